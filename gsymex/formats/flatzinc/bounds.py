"""Derives bounds for the variables that are declared without, by propagating intervals through the constraints.

An interval's ends may be infinite, and it holds every value that can come.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from functools import reduce
from itertools import pairwise
from math import inf, isqrt
from typing import Any

from gsymex.model.constraints import GLOBALS
from gsymex.model.domain import Domain
from gsymex.model.functions import FUNCTIONS
from gsymex.model.functions.absolute import Abs
from gsymex.model.functions.base import Interval
from gsymex.model.meaning import RELATIONS
from gsymex.model.operators import COMPARISONS, CONNECTIVES
from gsymex.model.terms import Operand, Term

_EVERYTHING: Interval = (-inf, inf)
# Greater ends are given up: repeated squaring would fill the memory, and they could not be added to a float.
_GREATEST = 2**900
_OPPOSITES = {"==": "!=", "!=": "==", "<": ">=", "<=": ">", ">": "<=", ">=": "<"}
# Each level of equivalences doubles the work.
_MOST_NESTED_CASES = 4
# x < y and y < x would raise each other's bounds for ever.
_MOST_TIGHTENINGS = 4


def _clamped(lo: Any, hi: Any) -> Interval:
    return -inf if lo < -_GREATEST else min(lo, _GREATEST), inf if hi > _GREATEST else max(hi, -_GREATEST)


def _hull(intervals: Iterable[Interval]) -> Interval:
    los, his = zip(*intervals)
    return min(los), max(his)


def _magnitude(interval: Interval) -> Any:
    return max(-interval[0], interval[1])


def _has_zero(interval: Interval) -> bool:
    return bool(interval[0] <= 0 <= interval[1])


def _product(left: Interval, right: Interval) -> Interval:
    corners = [a * b if a and b else 0 for a in left for b in right]
    return _clamped(min(corners), max(corners))


def _power(base: Interval, exponent: int) -> Interval:
    base, result = base if exponent % 2 else Abs.bounds(base), (1, 1)
    for _ in range(exponent):
        result = _product(result, base)
    return result


def _root(result: Interval, exponent: int) -> Interval:
    if exponent == 1:
        return result
    most = _magnitude(result)
    return _EVERYTHING if most == inf else (-isqrt(most), isqrt(most))


def _ratios(dividend: Interval, divisor: Interval) -> list[Interval]:
    """The floor and the ceiling of each quotient that may be extreme. The divisor is not 0."""
    divisors = [d for d in (divisor[0], -1, 1, divisor[1]) if d and divisor[0] <= d <= divisor[1]]
    return [
        (0, 0) if abs(d) == inf else (n * d, n * d) if abs(n) == inf else (n // d, -(-n // d))
        for n in dividend
        for d in divisors
    ] or [(0, 0)]


def _quotient(dividend: Interval, divisor: Interval) -> Interval:
    truncated = [min(pair, key=abs) for pair in _ratios(dividend, divisor)]
    return min(truncated), max(truncated)


def _factor(result: Interval, other: Interval) -> Interval:
    """The integers that give the result when they are multiplied by the other."""
    if _has_zero(result) and _has_zero(other):
        return _EVERYTHING
    floors, ceilings = zip(*_ratios(result, other))
    return min(ceilings), max(floors)


def _remainder(dividend: Interval, divisor: Interval) -> Interval:
    most = max(_magnitude(divisor) - 1, 0)
    return max(-most, min(dividend[0], 0)), min(most, max(dividend[1], 0))


def _within(values: Iterable[Operand], lo: int, hi: int) -> list[Term]:
    domain = Domain.range(lo, hi)
    return [Term("in", (value,), domain) for value in values]


def _chain(op: str, values: Iterable[Operand]) -> list[Term]:
    return [Term(op, pair) for pair in pairwise(values)]


def _ascending(values: Sequence[Operand]) -> list[Term]:
    """The ends bound all the rest at once, where a chain would take a round for each link."""
    ends = [term for value in values for term in _chain("<=", (values[0], value, values[-1]))]
    return ends + _chain("<=", values)


def _loads(loads: Sequence[Operand], bins: Sequence[Operand], weights: Sequence[int]) -> list[Term]:
    lightest, heaviest = (sum(pick(weight, 0) for weight in weights) for pick in (min, max))
    return _within(bins, 1, len(loads)) + _within(loads, lightest, heaviest)


def _resource(_: Any, durations: Sequence[Operand], demands: Sequence[Operand], capacity: Operand) -> list[Term]:
    if not durations:
        return []
    fits = [Term("->", (Term(">", (d, 0)), Term("<=", (r, capacity)))) for d, r in zip(durations, demands)]
    return [Term(">=", (amount, 0)) for amount in (*durations, *demands, capacity)] + fits


# What the global constraints imply for the bounds of their arguments.
_IMPLIED: dict[str, Callable[..., Iterable[Term]]] = {
    "table": lambda x, rows: [Term("in", (value,), Domain.of(set(column))) for value, column in zip(x, zip(*rows))],
    "inverse": lambda f, g: _within(f, 1, len(g)) + _within(g, 1, len(f)),
    "circuit": lambda x: _within(x, 1, len(x)),
    "subcircuit": lambda x: _within(x, 1, len(x)),
    "regular": lambda x, _, symbols, *__: _within(x, 1, symbols),
    "bin_packing_load": _loads,
    "cumulative": _resource,
    "all_equal": lambda x: [Term("<=", (Term("max", x), Term("min", x)))] if x else [],
    "increasing": _ascending,
    "lex_le": lambda left, right: _chain("<=", left[:1] + right[:1]),
    "lex_lt": lambda left, right: _chain("<=", left[:1] + right[:1]),
}


def _implied_by(term: Term) -> Iterable[Term]:
    """Nothing for a constraint that leaves its arguments free to be as large as they like."""
    rule = _IMPLIED.get(term.op)
    return rule(*GLOBALS[term.op].unpacked(term.args, term.data)) if rule else ()


class _Impossible(Exception):
    """No values within the bounds satisfy the constraint."""


class _Narrowing:
    """One round: up through each term to its value, and down from each constraint to its variables."""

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
            return _clamped(term, term)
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
                self._entries[id(entries)] = _hull(map(self._value, entries or (0,)))
            return self._entries[id(entries)]
        if op == "*":
            return self._product_of(Counter(term.args))
        args = list(map(self._value, term.args))
        if op == "+":
            return _clamped(sum(lo for lo, _ in args), sum(hi for _, hi in args))
        if op == "neg":
            return -args[0][1], -args[0][0]
        if function := FUNCTIONS.get(op):
            return _clamped(*function.bounds(*function.unpacked(args, term.data)))
        if op in ("/", "%"):
            return (_quotient if op == "/" else _remainder)(*args)
        raise NotImplementedError(f"the operator '{op}' has no bounds")

    def _is_total(self, term: Operand) -> bool:
        if isinstance(term, int) or not term.args:
            return True
        if term not in self._totals:
            self._totals[term] = term.op not in ("/", "%", "element") and all(map(self._is_total, term.args))
        return self._totals[term]

    def _product_of(self, factors: Counter[Operand], without: Operand | None = None) -> Interval:
        powers = (_power(self._value(base), count) for base, count in factors.items() if base is not without)
        return reduce(_product, powers, (1, 1))

    def _narrow(self, term: Operand, lo: Any, hi: Any) -> None:
        """The term is defined, and has a value in lo..hi."""
        least, most = self._value(term)
        if lo <= least and most <= hi and self._is_total(term):
            return
        lo, hi = _clamped(max(lo, least), min(hi, most))
        if lo > hi:
            raise _Impossible
        if isinstance(term, int):
            return
        op, args = term.op, term.args
        if op == "var":
            least, most = self._found.get(term.data, _EVERYTHING)
            if lo > most or hi < least:
                raise _Impossible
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
                    self._narrow(base, *_root(_factor((lo, hi), self._product_of(factors, base)), count))
        elif op == "neg":
            self._narrow(args[0], -hi, -lo)
        elif op == "/":
            dividend, divisor = map(self._value, args)
            least, most = _product((lo, hi), divisor)
            self._narrow(args[0], least - _magnitude(divisor), most + _magnitude(divisor))
            if not _has_zero((lo, hi)):
                self._narrow(args[1], -_magnitude(dividend), _magnitude(dividend))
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
                raise _Impossible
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
            self.under(_implied_by(term))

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
            except _Impossible:
                continue
            possible.append(self._found)
            if not self._found:
                break
        self._found = outer
        self._nested_cases -= 1
        if not possible:
            raise _Impossible
        for index in set(possible[0]).intersection(*possible):
            self._narrow(Term("var", (), index), *_hull(found[index] for found in possible))


def _sums_of_the_rest(ends: Sequence[Any], infinite: float) -> list[Any]:
    total, infinities = sum(end for end in ends if end != infinite), ends.count(infinite)
    return [infinite if infinities > (end == infinite) else total if infinities else total - end for end in ends]


class _Agenda:
    """Large constraints wait until the small ones are done, or each step along a chain would go through them again."""

    def __init__(self, constraints: Sequence[Operand]) -> None:
        self._constraints = constraints
        self._ranks: list[int] = []
        # The constraints on each variable; and on each array of a look-up, by its identity, as many may share it.
        self._on_variable: dict[int, list[int]] = {}
        self._on_array: dict[int, list[int]] = {}
        self._arrays_with: dict[int, list[int]] = {}
        self._waiting: dict[int, set[int]] = {}
        for position, constraint in enumerate(constraints):
            self._ranks.append(self._watch(position, constraint).bit_length() // 2)
            self._waiting.setdefault(self._ranks[-1], set()).add(position)

    def _watch(self, position: int, constraint: Operand) -> int:
        """Gives the number of its variables."""
        count, seen, pending = 0, set(), [constraint]
        while pending:
            term = pending.pop()
            if isinstance(term, int) or term in seen:
                continue
            seen.add(term)
            pending += term.args
            if term.op == "var":
                count += 1
                self._on_variable.setdefault(term.data, []).append(position)
            elif term.op == "element":
                entries = term.data.entries
                count += len(entries)
                for entry in () if id(entries) in self._on_array else entries:
                    if isinstance(entry, Term):
                        self._arrays_with.setdefault(entry.data, []).append(id(entries))
                self._on_array.setdefault(id(entries), []).append(position)
        return count

    def variables(self) -> set[int]:
        return {*self._on_variable, *self._arrays_with}

    def next_round(self) -> list[Operand]:
        return [self._constraints[k] for k in self._waiting.pop(min(self._waiting))] if self._waiting else []

    def wake(self, changed: Sequence[int]) -> None:
        arrays = {array for index in changed for array in self._arrays_with.get(index, ())}
        for positions in (*map(self._on_array.get, arrays), *map(self._on_variable.get, changed)):
            for position in positions or ():
                self._waiting.setdefault(self._ranks[position], set()).add(position)


def derived_bounds(
    constraints: Sequence[Operand], domains: Sequence[Domain | None], wanted: Sequence[int]
) -> list[Interval]:
    """Bounds that hold in every solution.

    The constraints of a round all see the bounds of the last, so symmetric variables get equal bounds.
    """
    agenda = _Agenda(constraints)
    bounds: dict[int, Interval] = {}
    for index in agenda.variables():
        domain = domains[index]
        bounds[index] = _EVERYTHING if domain is None else _clamped(domain.lo, max(domain.lo, domain.hi))
    tightenings: Counter[int] = Counter()
    while due := agenda.next_round():
        try:
            found = _Narrowing(bounds).under(due)
        except _Impossible:
            # Any bounds hold in every solution.
            return [(0, 0)] * len(wanted)
        changed = []
        for index, ends in found.items():
            is_first = any(old in _EVERYTHING and old != new for old, new in zip(bounds[index], ends))
            if ends != bounds[index] and (is_first or tightenings[index] < _MOST_TIGHTENINGS):
                tightenings[index] += not is_first
                bounds[index] = ends
                changed.append(index)
        agenda.wake(changed)
    return [bounds.get(index, _EVERYTHING) for index in wanted]
