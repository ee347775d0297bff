"""One step of reasoning on bounds: up through a term to its value, and down from a constraint to its variables."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence
from functools import reduce
from math import inf
from typing import Any

from gsymex.formats.flatzinc import intervals
from gsymex.formats.flatzinc.implied import implied_by
from gsymex.formats.flatzinc.intervals import EVERYTHING, Interval, clamped, has_zero, hull, magnitude
from gsymex.model.functions import FUNCTIONS
from gsymex.model.meaning import RELATIONS
from gsymex.model.operators import COMPARISONS, CONNECTIVES
from gsymex.model.terms import Operand, Term

_OPPOSITES = {"==": "!=", "!=": "==", "<": ">=", "<=": ">", ">": "<=", ">=": "<"}
# Each level of equivalences doubles the work.
_MOST_NESTED_CASES = 4


class Impossible(Exception):
    """No values within the bounds satisfy the constraint."""


class Narrowing:
    def __init__(self, bounds: dict[int, Interval]) -> None:
        self._bounds = bounds
        self._values: dict[Term, Interval] = {}
        # By the identity of a look-up's entries, which many terms may share.
        self._entries: dict[int, Interval] = {}
        self._totals: dict[Term, bool] = {}
        self._found: dict[int, Interval] = {}
        self._nested_cases = 0

    def under(self, constraints: Iterable[Operand]) -> dict[int, Interval]:
        """The bounds that the constraints narrow."""
        for constraint in constraints:
            self._require(constraint, True)
        return self._found

    def _value(self, term: Operand) -> Interval:
        """Wherever it is defined."""
        if isinstance(term, int):
            return clamped(term, term)
        if term.op == "var":
            return self._bounds[term.data]
        if term not in self._values:
            self._values[term] = self._computed(term)
        return self._values[term]

    def _computed(self, term: Term) -> Interval:
        op = term.op
        if op in COMPARISONS and isinstance(term.args[0], int) and isinstance(term.args[1], int):
            truth = int(COMPARISONS[op](term.args[0], term.args[1]))
            return truth, truth
        if op in CONNECTIVES or op in RELATIONS:
            return 0, 1
        if op == "element":
            entries = term.data.entries
            if id(entries) not in self._entries:
                self._entries[id(entries)] = hull(map(self._value, entries or (0,)))
            return self._entries[id(entries)]
        if op == "*":
            return self._product(Counter(term.args))
        args = list(map(self._value, term.args))
        if op == "+":
            return clamped(sum(lo for lo, _ in args), sum(hi for _, hi in args))
        if op == "neg":
            return -args[0][1], -args[0][0]
        if function := FUNCTIONS.get(op):
            return clamped(*function.bounds(*function.unpacked(args, term.data)))
        if op in ("/", "%"):
            return (intervals.quotient if op == "/" else intervals.remainder)(*args)
        raise NotImplementedError(f"the operator '{op}' has no bounds")

    def _is_total(self, term: Operand) -> bool:
        if isinstance(term, int) or not term.args:
            return True
        if term not in self._totals:
            self._totals[term] = term.op not in ("/", "%", "element") and all(map(self._is_total, term.args))
        return self._totals[term]

    def _product(self, factors: Counter[Operand], without: Operand | None = None) -> Interval:
        powers = (intervals.power(self._value(base), count) for base, count in factors.items() if base is not without)
        return reduce(intervals.product, powers, (1, 1))

    def _narrow(self, term: Operand, lo: Any, hi: Any) -> None:
        """The term is defined, and has a value in lo..hi."""
        least, most = self._value(term)
        if lo <= least and most <= hi and self._is_total(term):
            return
        lo, hi = clamped(max(lo, least), min(hi, most))
        if lo > hi:
            raise Impossible
        if isinstance(term, int):
            return
        op, args = term.op, term.args
        if op == "var":
            least, most = self._found.get(term.data, EVERYTHING)
            if lo > most or hi < least:
                raise Impossible
            self._found[term.data] = max(lo, least), min(hi, most)
        elif op in CONNECTIVES or op in RELATIONS:
            if lo == hi:
                self._require(term, bool(lo))
        elif op == "+":
            self._narrow_sum(args, lo, hi)
        elif op == "*":
            factors = Counter(args)
            for base, count in factors.items():
                if isinstance(base, Term):
                    self._narrow(base, *intervals.root(intervals.factor((lo, hi), self._product(factors, base)), count))
        elif op == "neg":
            self._narrow(args[0], -hi, -lo)
        elif op == "/":
            dividend, divisor = map(self._value, args)
            least, most = intervals.product((lo, hi), divisor)
            self._narrow(args[0], least - magnitude(divisor), most + magnitude(divisor))
            if not has_zero((lo, hi)):
                self._narrow(args[1], -magnitude(dividend), magnitude(dividend))
        elif op == "element":
            for index, axis in zip(args, term.data.axes):
                self._narrow(index, axis.lo, axis.hi)
        elif function := FUNCTIONS.get(op):
            for position, bounds in function.operand_bounds((lo, hi), list(map(self._value, args))):
                self._narrow(args[position], *bounds)

    def _narrow_sum(self, parts: Sequence[Operand], lo: Any, hi: Any) -> None:
        values = list(map(self._value, parts))
        least_of_rest = _sums_of_the_rest([least for least, _ in values], -inf)
        most_of_rest = _sums_of_the_rest([most for _, most in values], inf)
        for part, least, most in zip(parts, least_of_rest, most_of_rest):
            self._narrow(part, lo - most, hi - least)

    def _require(self, term: Operand, truth: bool) -> None:
        if isinstance(term, int):
            if bool(term) != truth:
                raise Impossible
        elif term.op in CONNECTIVES:
            self._connective(term.op, term.args, truth)
        elif not truth and not self._is_total(term):
            # It may be false by being undefined.
            return
        elif term.op in COMPARISONS:
            self._compare(term.op if truth else _OPPOSITES[term.op], *term.args)
        elif term.op not in RELATIONS:
            self._compare("!=" if truth else "==", term, 0)
        elif truth and term.op == "in":
            self._narrow(term.args[0], term.data.lo, term.data.hi)
        elif truth:
            self.under(implied_by(term))

    def _compare(self, op: str, left: Operand, right: Operand) -> None:
        if op in (">", ">="):
            op, left, right = op.replace(">", "<"), right, left
        for term, other, is_left in ((left, right, True), (right, left, False)):
            lo, hi = self._value(other)
            if op == "!=":
                least, most = self._value(term)
                lo, hi = least + (least == lo == hi), most - (most == lo == hi)
            elif op != "==":
                lo, hi = (-inf, hi - (op == "<")) if is_left else (lo + (op == "<"), inf)
            self._narrow(term, lo, hi)

    def _connective(self, op: str, args: Sequence[Operand], truth: bool) -> None:
        if op == "<->":
            if len(args) == 2:
                self._either([[(args[0], side), (args[1], side == truth)] for side in (False, True)])
            return
        wanted = [(arg, truth != (op == "!" or (op == "->" and k < len(args) - 1))) for k, arg in enumerate(args)]
        if (op == "&&") == truth or len(args) == 1:
            for pair in wanted:
                self._require(*pair)
        else:
            self._either([[pair] for pair in wanted])

    def _either(self, cases: Iterable[Sequence[tuple[Operand, bool]]]) -> None:
        """A bound holds if each of the possible cases gives it."""
        if self._nested_cases == _MOST_NESTED_CASES:
            return
        outer, possible = self._found, []
        self._nested_cases += 1
        for case in cases:
            self._found = {}
            try:
                for pair in case:
                    self._require(*pair)
            except Impossible:
                continue
            possible.append(self._found)
            if not self._found:
                break
        self._found = outer
        self._nested_cases -= 1
        if not possible:
            raise Impossible
        for index in set(possible[0]).intersection(*possible):
            self._narrow(Term("var", (), index), *hull(found[index] for found in possible))


def _sums_of_the_rest(ends: Sequence[Any], infinite: float) -> list[Any]:
    total, infinities = sum(end for end in ends if end != infinite), ends.count(infinite)
    return [infinite if infinities > (end == infinite) else total if infinities else total - end for end in ends]
