"""Derives from a CNF file a formula with its symmetry broken, by steps that a checker can follow.

Literals are fixed first. Each factor of the group that is left gets orbit clauses and sorting, within a budget.
"""

from __future__ import annotations

import math
from array import array
from collections import Counter
from collections.abc import Callable, Collection, Iterator, Sequence
from functools import partial

from gsymex.backends.options import Options
from gsymex.backends.result import Progress
from gsymex.backends.sat.encoding.formula import Formula
from gsymex.breaking.fixing import Fixing, Flips, Orbitope, Round, rounds_of_fixing
from gsymex.breaking.lex_order import by_coordinates, descending_variables
from gsymex.budgets import WorkBudget
from gsymex.detection.detect import detect
from gsymex.model.clauses import Clauses
from gsymex.model.expr import Var
from gsymex.model.model import Model
from gsymex.notes import Notes
from gsymex.numerals import counted
from gsymex.permgroups.interchangeable import Interchangeable
from gsymex.permgroups.permutation import deepest_first, is_involution, order_bound, product_of
from gsymex.proofs.drat import DratWriter
from gsymex.proofs.dsr import dsr_lines
from gsymex.proofs.orbit_clauses import OrbitChain
from gsymex.proofs.sorting import Sorter
from gsymex.proofs.steps import Deleted, Implied, Literals, ProofBudget, Simplified, Step, Substitution, Witnessed
from gsymex.symmetry.detected import Detected
from gsymex.symmetry.structure import Factor

# The witnesses of the orders may name this many variables, and one more for every two literals of the formula.
_LEAST_VARIABLES = 200_000
# In DSR a clause that a witness touches costs only the checker a visit. In DRAT it costs four lines.
_MOST_VISITS_IN_DSR = 30_000_000
_MOST_VISITS_IN_DRAT = 1_500_000
# Each column prunes about half as much as the one before, and takes as long to check.
_MOST_COLUMNS = 50


class Derivation:
    """The formula with its symmetry broken, and the lines of proof that lead to it.

    After its `lines` a checker holds just the clauses of `formula`, and perhaps more copies of the units.
    """

    def __init__(self, model: Model, options: Options, progress: Progress, as_drat: bool) -> None:
        assert model.written.clauses is not None
        self._given, self._normal = model.written.clauses, model.clauses
        self._as_drat = as_drat
        self._rounds: list[Round] = []
        self._ordering: list[Step] = []
        self.formula = Formula(allows_linear=False)
        self.formula.variable_count = self.formula.declared_count = len(model.definitions)
        rest = model
        if options.breaking.method != "none":
            with progress.stage("detect"):
                group = detect(model, options.detection.within(options.deadline), progress.notes)
            with progress.stage("break"):
                detection = options.detection.within(options.deadline)
                self._rounds, group = rounds_of_fixing(group, detection, progress.notes, takes_every_flip=True)
                self._ordering = list(self._orders(group, options, progress.notes))
            rest = group.points.model
        self.is_refutation = rest.clauses is None
        self.formula.bulk = rest.clauses
        self.formula.clauses.extend([[]] if self.is_refutation else [*_units(rest), *_remaining(self._ordering)])

    def _orders(self, group: Detected, options: Options, notes: Notes) -> Iterator[Step]:
        model, direction = group.points.model, options.breaking.direction
        if not model.clauses or not group.structure:
            return iter(())
        if direction is None:
            descending = descending_variables(model, group.structure)
        else:
            descending = set(model.variables if direction == "max" else ())
        visits = _MOST_VISITS_IN_DRAT if self._as_drat else _MOST_VISITS_IN_DSR
        budget = ProofBudget(WorkBudget(_LEAST_VARIABLES + len(model.clauses.literals) // 2), WorkBudget(visits))
        literals = Literals(group.points, model.clauses)
        return _ordering_steps(group, literals, descending, options.breaking.depth, budget, self.formula.fresh, notes)

    def lines(self) -> Iterator[str]:
        """For DRAT, this raises the formula's count of variables past the scratch ones, which no solver may reuse."""
        yield from dsr_lines(_normalising(self._given))
        if self._as_drat and self._normal is not None:
            writer = DratWriter(self._normal, self.formula.variable_count)
            yield from writer.lines(list(self._breaking()))
            self.formula.variable_count = writer.variable_count
        else:
            yield from dsr_lines(self._breaking())

    def _breaking(self) -> Iterator[Step]:
        for done in self._rounds:
            literals = Literals(done.points, done.clauses)
            for fixing in done.fixings:
                yield from _fixing_steps(fixing, literals)
            yield Implied(()) if done.values is None else Simplified(done.clauses, done.values)
        yield from self._ordering


def _normalising(given: Clauses) -> Iterator[Step]:
    """What the model did to the file. Repeated literals go first, as they can hide a unit from a checker."""
    nothing = array("i", [0]) * given.variable_count
    yield Simplified(given, nothing)
    tidy = given.tidied()
    if not (simplified := tidy.simplified([], is_normal=True)):
        yield Implied(())
    elif any(simplified[0]):
        yield Simplified(tidy, simplified[0])


def _units(model: Model) -> Iterator[list[int]]:
    signs = {model.pool.true: 1, model.pool.false: -1}
    return ([number * signs[it]] for number, it in enumerate(model.definitions, 1) if it in signs)


def _remaining(steps: Sequence[Step]) -> Iterator[list[int]]:
    added = Counter(tuple(step.clause) for step in steps if isinstance(step, Implied | Witnessed))
    deleted = Counter(tuple(step.clause) for step in steps if isinstance(step, Deleted))
    return map(list, (added - deleted).elements())


def _fixing_steps(fixing: Fixing, literals: Literals) -> Iterator[Step]:
    if isinstance(fixing, Flips):
        for flip, literal in zip(fixing.flips, fixing.literals):
            yield Witnessed([literal], partial(literals.substitution, flip))
    else:
        yield from _orbitope_steps(fixing, literals)


def _orbitope_steps(orbitope: Orbitope, literals: Literals) -> Iterator[Step]:
    """If a row is true in a later item, a swap makes it true in its own. The rows above keep it out of the earlier."""

    def swap(first: int, second: int) -> Substitution:
        return literals.substitution(orbitope.items.swap(first, second))

    for position, row in enumerate(orbitope.rows):
        clauses = {later: (row[position], -row[later]) for later in range(position + 1, len(row))}
        yield from (Witnessed(clause, partial(swap, position, later)) for later, clause in clauses.items())
        yield Implied([row[position]])
        yield from map(Deleted, clauses.values())
    yield from (Witnessed([literal]) for literal in orbitope.spare)


def _ordering_steps(
    group: Detected,
    literals: Literals,
    descending: Collection[Var],
    depth: int | None,
    budget: ProofBudget,
    fresh: Callable[[], int],
    notes: Notes,
) -> Iterator[Step]:
    levels = columns = 0
    smallest_first = sorted(group.structure, key=lambda factor: len(factor.variables))
    for done, factor in enumerate(smallest_first):
        share = budget.split(len(smallest_first) - done)
        points = [group.points.of[var][var in descending] for var in _variable_order(factor)]
        points = list(filter(literals.is_used, points))
        chain = OrbitChain(factor.generators, literals, share)
        yield from chain.steps(_base_candidates(factor, points))
        swaps = {id(swap) for items in factor.sets for swap in items.swaps}
        pairs = [Interchangeable([it]) for it in chain.generators if id(it) not in swaps and is_involution(it)]
        sorter = Sorter([*factor.sets, *pairs], chain.base, depth or _MOST_COLUMNS, literals, share, fresh)
        yield from sorter.steps(points)
        levels += len(chain.base)
        columns += sorter.column_count
    ways = [f"the clauses of {counted(levels, 'orbit')}"] if levels else []
    if columns:
        ways.append(f"sorting {counted(columns, 'column')}")
    if ways:
        notes.inform(f"breaking by {' and '.join(ways)}")


def _variable_order(factor: Factor) -> list[Var]:
    """A matrix goes by its first row, its first column, its second row and so on, so that both get sorted."""
    nearest: dict[Var, int] = {}
    for items in factor.sets:
        for position, item in enumerate(items.items if items.size > 2 else ()):
            for var in map(factor.points.owner.__getitem__, item):
                nearest[var] = min(position, nearest.get(var, position))
    return sorted(by_coordinates(factor), key=lambda var: nearest.get(var, 0))


def _base_candidates(factor: Factor, points: list[int]) -> list[int]:
    """A level of orbit clauses spends the swaps that move its point. Where they are most of the group, they stay."""
    if not factor.other_generators:
        return []
    in_sets: set[int] = set().union(*(items.points for items in factor.sets))
    outside = [point for point in points if point not in in_sets]
    explained = product_of([math.factorial(items.size) for items in factor.sets])
    if explained**2 > order_bound(deepest_first(factor.generators))[0]:
        return outside
    return [*outside, *filter(in_sets.__contains__, points)]
