"""Proves each explanation from its constraint alone. GSYMEX_CHECK_EXPLANATIONS=1 turns it on.

The explanation is right if the constraint has no solution in which the antecedents hold and the literal fails. A
search shows that: it halves domains until `relaxations` rules each part out. No step is passed over.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import cache, lru_cache
from typing import Any

from gsymex.backends.lcg.builder import Builder, View
from gsymex.backends.lcg.relaxations import MAY_HOLD, NUMBERS
from gsymex.errors import SolverError
from gsymex.model.domain import BOOLEAN, Domain

_MOST_PARTS = 20_000
_FALSE, _TRUE = Domain.of([0]), Domain.of([1])

# The domains that are narrower than at first: of integers by their numbers, and of plain variables as -1 - variable.
_Box = dict[int, Domain]


@lru_cache(maxsize=4096)
def _through(view: View, domain: Domain) -> Domain:
    sign = -1 if view[0] & 1 else 1
    return domain.preimage(sign, -sign * view[1])


@lru_cache(maxsize=4096)
def _truth(values: Domain, domain: Domain) -> Domain:
    common = (values & domain).size
    return _TRUE if common == domain.size else BOOLEAN if common else _FALSE


class Checker:
    def __init__(self, builder: Builder) -> None:
        self._builder = builder
        self._engine = builder.engine
        self._engine.log = []
        self._seen: set[tuple[object, frozenset[int], int]] = set()
        self._first_domain = cache(self._find_first_domain)
        self._claim = cache(self._find_claim)
        self.verified = 0

    def check(self) -> None:
        """All steps since the last call. Those of facts and of breaking methods have no constraint to follow from."""
        log, self._engine.log = self._engine.log or [], []
        for audit in self._builder.audits:
            audit()
        for source, antecedents, literal, all_held in log:
            if not all_held:
                raise SolverError(f"propagator {source} gave a reason that did not hold")
            step = source, frozenset(antecedents), literal
            if step in self._seen or not (isinstance(source, tuple) or source in self._builder.posted):
                continue
            self._seen.add(step)
            box: _Box = {}
            for unknown, values in map(self._claim, [literal ^ 1, *antecedents]):
                box[unknown] = box[unknown] & values if unknown in box else values
            if all(box.values()):
                if isinstance(source, tuple):
                    self._refute_cycle(source, box)
                else:
                    self._refute(*self._builder.posted[source], box)
            self.verified += 1

    def _refute(self, kind: type, args: tuple[Any, ...], whole: _Box) -> None:
        plain = NUMBERS.get(kind, ())
        boxes = [whole]
        for _ in range(_MOST_PARTS):
            box = boxes.pop()
            if MAY_HOLD[kind](*(arg if k in plain else self._values(arg, box) for k, arg in enumerate(args))):
                scope = self._unknowns([arg for k, arg in enumerate(args) if k not in plain])
                domains = {unknown: self._domain(unknown, box) for unknown in scope}
                unknown = max(domains, key=lambda unknown: (domains[unknown].size > 1, unknown in whole))
                if (domain := domains[unknown]).size == 1:
                    solution = {unknown: domain.lo for unknown, domain in domains.items()}
                    raise SolverError(f"an explanation of {kind.__name__}{args} is wrong: {whole} allows {solution}")
                lower = domain & Domain.range(domain.lo, (domain.lo + domain.hi) // 2)
                boxes += [{**box, unknown: lower}, {**box, unknown: domain - lower}]
            if not boxes:
                return
        raise SolverError(f"an explanation of {kind.__name__}{args} could not be proved: {whole}")

    def _refute_cycle(self, cycle: Sequence[tuple[int, int, int]], box: _Box) -> None:
        """Each sum gives an inequality on two of its terms. Added up, these must say that 0 is positive."""
        coefficients: Counter[int] = Counter()
        total, is_sound = 0, True
        for number, *pair in cycle:
            condition, weights, views, bound = self._builder.posted[number][1]
            is_sound &= self._values(condition, box) == _TRUE and weights[pair[0]] == weights[pair[1]]
            rest = sum(
                w * self._values(view, box).hi for k, (w, view) in enumerate(zip(weights, views)) if k not in pair
            )
            total -= (rest - bound) // weights[pair[0]]
            for side, offset in map(views.__getitem__, pair):
                coefficients[side // 2] += -1 if side & 1 else 1
                total -= offset
        if not is_sound or total <= 0 or any(coefficients.values()):
            raise SolverError(f"an explanation of a cycle of sums is wrong: {cycle} under {box}")

    def _find_first_domain(self, unknown: int) -> Domain:
        if unknown >= 0:
            return Domain.range(*self._engine.first_bounds_of(unknown))
        return _TRUE if unknown == -1 else BOOLEAN

    def _domain(self, unknown: int, box: _Box) -> Domain:
        return box.get(unknown) or self._first_domain(unknown)

    def _find_claim(self, literal: int) -> tuple[int, Domain]:
        """The unknown that the literal speaks of, and the values for which it holds."""
        unknown, op, value = self._engine.meaning_of(literal) or (-1 - literal // 2, "==", 1)
        domain = self._first_domain(unknown)
        values = Domain.range(value, value if op == "==" else domain.hi)
        return unknown, domain - values if literal & 1 else domain & values

    def _unknowns(self, item: Any) -> Iterator[int]:
        if isinstance(item, int):
            yield self._claim(item)[0]
        elif isinstance(item, tuple):
            yield item[0] // 2
        else:
            for part in item:
                yield from self._unknowns(part)

    def _values(self, item: int | View | list[Any] | dict[int, Any], box: _Box) -> Any:
        """The argument with domains in place of its literals and views."""
        if isinstance(item, int):
            unknown, values = self._claim(item)
            return _truth(values, self._domain(unknown, box))
        if isinstance(item, tuple):
            return _through(item, self._domain(item[0] // 2, box))
        if isinstance(item, dict):
            return [(self._values(literal, box), rows) for literal, rows in item.items()]
        return [self._values(part, box) for part in item]
