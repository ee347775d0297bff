"""Verifies that generators are symmetries of the Model, which it restates as a set of facts.

If the image of every fact follows from the facts, the permutation's inverse maps each solution to a solution of the
same cost. There are finitely many, so it permutes them, and so does the permutation itself.
"""

from __future__ import annotations

from collections.abc import Collection, Hashable, Iterator, Sequence
from contextlib import suppress
from itertools import combinations, groupby, starmap
from typing import NamedTuple

from gsymex.budgets import Deadline, OutOfTime
from gsymex.caching import cached_property
from gsymex.detection.verification.binary_clauses import BinaryClauses
from gsymex.detection.verification.constraint_forms import AT_MOST_ONE, EXACTLY_ONE, ExpressionForms
from gsymex.detection.verification.fast_paths import NOT_ALL, SOME, RepeatedForms, mentioning
from gsymex.detection.verification.form_store import FormStore
from gsymex.model import expr as x
from gsymex.model.constraints.base import Global
from gsymex.model.domain import Domain
from gsymex.model.linear import Linear
from gsymex.model.logic import different_pair
from gsymex.model.shapes import Distinct
from gsymex.permgroups.interchangeable import Interchangeable
from gsymex.permgroups.partition import Partition
from gsymex.permgroups.permutation import Permutation
from gsymex.symmetry.points import Points
from gsymex.symmetry.structure import Factor, factors


class VerifiedGroup(NamedTuple):
    """The part of a detected group that holds for the Model."""

    structure: tuple[Factor, ...]
    # How many generators were left out because they failed, and because the time was up.
    refused: int
    unexamined: int


def verified(points: Points, structure: tuple[Factor, ...], deadline: Deadline) -> VerifiedGroup:
    """Checks every generator, and leaves out those that fail or that the time does not reach."""
    generators = [generator for factor in structure for generator in factor.generators]
    verdicts: list[bool] = []
    if generators:
        with suppress(OutOfTime):
            verifier = ModelVerifier(points, generators, deadline)
            for generator in generators:
                verdicts.append(verifier.is_symmetry(generator))
    if sum(verdicts) == len(generators):
        return VerifiedGroup(structure, 0, 0)
    kept = {id(generator) for generator, holds in zip(generators, verdicts) if holds}
    sets = [
        Interchangeable(list(run))
        for factor in structure
        for items in factor.sets
        for holds, run in groupby(items.swaps, lambda swap: id(swap) in kept)
        if holds
    ]
    others = [generator for factor in structure for generator in factor.other_generators if id(generator) in kept]
    return VerifiedGroup(factors(points, sets, others), verdicts.count(False), len(generators) - len(verdicts))


class ModelVerifier:
    """Tests whether permutations of the points are symmetries of the Model.

    They may move no other points than the candidates do. Raises OutOfTime past the deadline.
    """

    def __init__(self, points: Points, candidates: Sequence[Permutation], deadline: Deadline) -> None:
        self._deadline = deadline
        self._movable = set(filter(range(len(points)).__contains__, set().union(*candidates)))
        self._store = FormStore(len(points), deadline)
        moved = dict.fromkeys(map(points.owner.__getitem__, sorted(self._movable)))
        self._facts = ConstraintFacts(points, moved, self._store)
        self._exclusions: dict[int, set[int]] = {}

    def is_symmetry(self, permutation: Permutation) -> bool:
        self._deadline.check()
        unmatched = self._store.unmatched(permutation) if self._movable.issuperset(permutation) else None
        if unmatched is None or ((binary := self._facts.binary_clauses) and not binary.are_kept(permutation)):
            return False
        return all(starmap(self._follows, unmatched))

    def _follows(self, label: Hashable, parts: list[int]) -> bool:
        """Whether a fact that is not stated follows from those that say which pairs exclude each other."""
        self._deadline.check()
        if label == EXACTLY_ONE:
            return frozenset(parts) in self._facts.filled and self._are_exclusive(parts)
        return (label == AT_MOST_ONE or (label == NOT_ALL and len(parts) == 2)) and self._are_exclusive(parts)

    def _are_exclusive(self, parts: list[int]) -> bool:
        exclusions = list(map(self._exclusions_of, parts))
        return bool(set.intersection(*exclusions)) or not any(a.isdisjoint(b) for a, b in combinations(exclusions, 2))

    def _exclusions_of(self, form: int) -> set[int]:
        """The facts by which it excludes all their other parts."""
        if form not in self._exclusions:
            self._exclusions[form] = set(filter(self._is_exclusion, self._store.facts_about(form)))
        return self._exclusions[form]

    def _is_exclusion(self, fact: int) -> bool:
        label = self._store.label(fact)
        return len(self._store.parts(fact)) == 2 if label == NOT_ALL else label in (AT_MOST_ONE, EXACTLY_ONE)


class ConstraintFacts:
    """States a model as facts: forms that are all true just in its solutions, and the form of its cost.

    Only what mentions a moved variable is stated, as the rest is its own image.
    """

    def __init__(self, points: Points, moved: Collection[x.Var], store: FormStore) -> None:
        self._points = points
        self._store = store
        # The takers of each value where there are just enough values to go round, so that one of them must take it.
        self._filled: set[frozenset[int]] = set()
        # The sets of variables that must differ.
        self._scopes: list[tuple[x.Expr, ...]] = []
        model = points.model
        self.binary_clauses: BinaryClauses | None = None
        for var in moved:
            if var.is_boolean and not model.hidden:
                store.fact(EXACTLY_ONE, (first := points.firsts[var.index], first + 1))
            else:
                self._state_variable(var, var in model.hidden)
        affected = mentioning(moved, model.expressions)
        self._constraints = [constraint for constraint in model.constraints if constraint in affected]
        for constraint in self._constraints:
            self._state(constraint)
        if model.cost and model.cost in affected:
            store.fact("cost", [self._forms.value(model.cost)])
        if model.clauses is not None:
            firsts, is_moved = points.firsts, bytearray(len(model.definitions))
            for var in moved:
                is_moved[var.index] = 1
            store.facts_on_clauses(SOME, model.clauses, firsts, is_moved)
            self.binary_clauses = BinaryClauses(model.clauses, firsts, len(points))

    @cached_property
    def _forms(self) -> ExpressionForms:
        """Plain clauses need none."""
        return ExpressionForms(self._points, self._store)

    @cached_property
    def _repeated(self) -> RepeatedForms:
        return RepeatedForms(self._points, self._store)

    def _state_variable(self, var: x.Var, is_hidden: bool) -> None:
        """These facts make the image of a solution an assignment, also where variables are torn apart."""
        span, store = self._points.of[var], self._store
        if len(span) == var.domain.size:
            store.fact(EXACTLY_ONE, span)
            for point in span if is_hidden else ():
                store.mark(point, "hidden")
        else:
            store.fact("ends", span)
            for point, sign, end in zip(span, (1, -1), (var.lo, var.hi), strict=True):
                store.mark(point, ("distances", var.domain.preimage(sign, end), is_hidden))

    def _state(self, constraint: x.Expr) -> None:
        """A forbidden combination of values is a fact by itself, as a symmetry may regroup them."""
        forms, store = self._forms, self._store
        if (form := forms.booleans.truth(constraint, True)) >= 0:
            store.fact("holds", (form,))
            return
        if (form := self._repeated.form(constraint)) >= 0:
            self._state_form(form)
            return
        core = constraint.args[0] if isinstance(constraint, x.Not) else constraint
        if table := forms.tables.of(constraint):
            forbidden = table.cells_with.get(0, [])
            if 2 * len(forbidden) <= len(table.values):
                store.facts_on_cells(NOT_ALL, forms.tables.first_points(table), forbidden)
            else:
                self._state_form(forms.truth(constraint, True))
        elif isinstance(constraint, Global):
            shape = constraint.shape()
            if not isinstance(shape, Distinct) or not self._state_distinct(tuple(shape.exprs)):
                self._state_form(forms.constraint(constraint, shape, True))
        elif isinstance(core, x.In) and (found := forms.coincidence(core)) and found[1] != (core is constraint):
            for pair in found[0]:
                store.fact(NOT_ALL, pair)
        else:
            self._state_form(form := forms.truth(constraint, True))
            self._repeated.note(constraint, form)

    def _state_form(self, form: int) -> None:
        if self._store.label(form) not in (NOT_ALL, AT_MOST_ONE, EXACTLY_ONE) or not self._store.restate(form):
            self._store.fact("holds", [form])

    def _state_distinct(self, exprs: tuple[x.Expr, ...]) -> bool:
        """False if it is better left in one piece."""
        forms = self._forms
        takers = forms.takers(exprs)
        for rivals in takers:
            if len(rivals) > 1:
                self._state_form(forms.at_most_one(rivals))
            if len(takers) == len(exprs):
                self._filled.add(frozenset(rivals))
        if not all(isinstance(expr, x.Var) for expr in exprs):
            return bool(takers)
        self._scopes.append(exprs)
        if takers or not self._pairs:
            return bool(takers)
        # Differences that are written in pairs may be the images of these.
        for left, right in combinations(exprs, 2):
            if forms.outcomes(left) and forms.outcomes(right):
                self._state_distinct((left, right))
            else:
                difference = Linear([(left, 1), (right, -1)])
                self._state_form(forms.total_in(difference, Domain.of([0]).complement(*difference.bounds())))
        return True

    @cached_property
    def _pairs(self) -> list[tuple[x.Expr, ...]]:
        """The variables of each x != y."""
        return [pair for constraint in self._constraints if (pair := different_pair(constraint))]

    @cached_property
    def filled(self) -> set[frozenset[int]]:
        """Sets of forms of which one is true in every solution, as there are no more values than variables."""
        return self._filled.union(*map(self._filled_by, self._cliques()))

    def _filled_by(self, clique: list[x.Expr]) -> list[frozenset[int]]:
        takers = self._forms.takers(clique)
        return list(map(frozenset, takers)) if len(takers) == len(clique) else []

    def _cliques(self) -> Iterator[list[x.Expr]]:
        """The connected sets of variables in which every two must differ."""
        rivals: dict[x.Expr, set[x.Expr]] = {}
        scopes = [*self._pairs, *self._scopes]
        for scope in scopes:
            for var in scope:
                rivals.setdefault(var, set()).update(scope)
        by_id = {var.id: var for var in rivals}
        for ids in Partition((scope[0].id, var.id) for scope in scopes for var in scope).classes(by_id):
            members = [by_id[number] for number in ids]
            if all(rivals[var].issuperset(members) for var in members):
                yield members
