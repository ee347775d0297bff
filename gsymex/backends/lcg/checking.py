"""Proves each explanation from its constraint alone. GSYMEX_CHECK_EXPLANATIONS=1 turns it on.

The explanation is right if the constraint has no solution in which the antecedents hold and the literal fails. A
search shows that: it halves domains until the constraint's relaxation rules each part out. No step is passed over.

A relaxation says whether its constraint may hold, judged from the domains of its arguments alone. It may say True too
often, but not once every domain is a single value. None shares code with the propagators. A literal's domain is
within 0..1.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from functools import cache, lru_cache
from itertools import product
from typing import Any

from gsymex.backends.lcg import core
from gsymex.backends.lcg.builder import Builder, View
from gsymex.errors import SolverError
from gsymex.model.domain import BOOLEAN, Domain
from gsymex.model.operators import divide

Domains = Sequence[Domain]
_MOST_PARTS = 20_000
_FALSE, _TRUE = Domain.of([0]), Domain.of([1])

# The domains that are narrower than at first: of integers by their numbers, and of plain variables as -1 - variable.
_Box = dict[int, Domain]


def _meets(result: Domain, extremes: Sequence[int]) -> bool:
    return bool(result & Domain.range(min(extremes), max(extremes)))


def _reaches(weights: Sequence[int], terms: Domains, bound: int) -> bool:
    return sum(weight * term.hi for weight, term in zip(weights, terms)) >= bound


def _all_different(views: Domains) -> bool:
    fixed = [view.lo for view in views if view.size == 1]
    taken = Domain.of(fixed)
    return taken.size == len(fixed) and all(view.size == 1 or view.size > len(fixed) or view - taken for view in views)


def _element(chosen: Domains, entries: Domains, result: Domain) -> bool:
    options = [(is_chosen.lo, bool(entry & result)) for is_chosen, entry in zip(chosen, entries) if is_chosen.hi]
    return any(fits for _, fits in options) and all(fits for is_sure, fits in options if is_sure)


def _table(rows: Sequence[Domains], rows_of: Sequence[tuple[Domain, Sequence[int]]]) -> bool:
    possible = {number for number, row in enumerate(rows) if all(cell.hi for cell in row)}
    return bool(possible) and all(not possible.isdisjoint(numbers) for literal, numbers in rows_of if literal.lo)


def _maximum(views: Domains, result: Domain) -> bool:
    return _meets(result, [max(view.lo for view in views), max(view.hi for view in views)])


def _absolute(view: Domain, result: Domain) -> bool:
    return _meets(result, [max(view.lo, -view.hi, 0), max(view.hi, -view.lo)])


def _product(left: Domain, right: Domain, result: Domain) -> bool:
    return _meets(result, [a * b for a, b in product((left.lo, left.hi), (right.lo, right.hi))])


def _division(left: Domain, right: Domain, result: Domain) -> bool:
    divisors = [value for value in (right.lo, -1, 0, 1, right.hi) if right.lo <= value <= right.hi]
    return _meets(result, [divide(a, b) or 0 for a, b in product((left.lo, left.hi), divisors)])


def _lex(condition: Domain, left: Domains, right: Domains, is_strict: bool) -> bool:
    least, greatest = [view.lo for view in left], [view.hi for view in right]
    return not condition.lo or least < greatest or (least == greatest and not is_strict)


def _cumulative(starts: Domains, durations: Domains, demands: Domains, capacity: Domain) -> bool:
    """Each task finds a place among the compulsory parts of the others."""
    tasks = [(s, d.lo, r.lo) for s, d, r in zip(starts, durations, demands) if d.lo > 0 and r.lo > 0]
    parts = {number: (s.hi, s.lo + d, r) for number, (s, d, r) in enumerate(tasks) if s.hi < s.lo + d}

    def fits(number: int, start: int) -> bool:
        _, length, height = tasks[number]
        others = [part for other, part in parts.items() if other != number]
        times = [start, *(first for first, _, _ in others if start < first < start + length)]
        return all(height + sum(r for first, end, r in others if first <= time < end) <= capacity.hi for time in times)

    ends = [end for _, end, _ in parts.values()]
    return min(amount.hi for amount in (*durations, *demands, capacity)) >= 0 and all(
        any(fits(number, start) for start in (s.lo, *ends) if s.lo <= start <= s.hi)
        for number, (s, _, _) in enumerate(tasks)
    )


def _disjunctive(starts: Domains, durations: Domains) -> bool:
    """Of any set of tasks one can come last, and one can come first."""
    tasks = [(s.lo, s.hi, d.lo) for s, d in zip(starts, durations) if d.lo > 0]
    mirrored = [(-latest - length, -earliest - length, length) for earliest, latest, length in tasks]
    return all(d.hi >= 0 for d in durations) and _can_be_peeled(sorted(tasks)) and _can_be_peeled(sorted(mirrored))


def _can_be_peeled(tasks: list[tuple[int, int, int]]) -> bool:
    def can_be_last(place: int) -> bool:
        done = tasks[0][0]
        for earliest, _, length in tasks[:place] + tasks[place + 1 :]:
            done = max(done, earliest) + length
        return done <= tasks[place][1]

    while tasks:
        last = next(filter(can_be_last, reversed(range(len(tasks)))), None)
        if last is None:
            return False
        del tasks[last]
    return True


def _subcircuit(views: Domains) -> bool:
    """The nodes that must move lie on one cycle of possible arcs."""
    nodes = Domain.range(1, len(views))
    successors = {node: set(view & nodes) for node, view in enumerate(views, 1)}
    moving = {node for node, heads in successors.items() if node not in heads}
    if not all(successors.values()) or not moving:
        return all(successors.values())
    predecessors = {node: {tail for tail, heads in successors.items() if node in heads} for node in successors}
    for neighbours in (successors, predecessors):
        reached, frontier = set[int](), {min(moving)}
        while frontier:
            reached |= frontier
            frontier = set().union(*map(neighbours.__getitem__, frontier)) - reached
        if not moving <= reached:
            return False
    # No node that moves leads to one that stays.
    return all(any(successors[head] != {head} for head in successors[node]) for node in moving)


MAY_HOLD: dict[type, Callable[..., bool]] = {
    core.PseudoBoolean: _reaches,
    core.LinearAtLeast: lambda condition, *inequality: not condition.lo or _reaches(*inequality),
    core.CountBounds: lambda literals, result: _meets(
        result, [sum(a.lo for a in literals), sum(a.hi for a in literals)]
    ),
    core.AllDifferentByValue: _all_different,
    core.Different: lambda condition, left, right: not condition.lo or _all_different([left, right]),
    core.ElementBounds: _element,
    core.TableResidues: _table,
    core.Maximum: _maximum,
    core.Absolute: _absolute,
    core.ProductBounds: _product,
    core.Division: _division,
    core.Lex: _lex,
    core.CumulativeTimeTable: _cumulative,
    core.DisjunctiveEdgeFinding: _disjunctive,
    core.SubcircuitScc: _subcircuit,
}
# The places of the arguments that are plain numbers.
NUMBERS: dict[type, tuple[int, ...]] = {core.PseudoBoolean: (0, 2), core.LinearAtLeast: (1, 3), core.Lex: (3,)}


@lru_cache(maxsize=4096)
def _through(view: View, domain: Domain) -> Domain:
    sign = -1 if view[0] & 1 else 1
    return domain.preimage(sign, -sign * view[1])


@lru_cache(maxsize=4096)
def _truth(values: Domain, domain: Domain) -> Domain:
    common = (values & domain).size
    return _TRUE if common == domain.size else BOOLEAN if common else _FALSE


class ExplanationChecker:
    """Reads the solver's log of propagation steps, and proves each explanation from its constraint."""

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
