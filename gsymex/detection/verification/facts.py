"""States a model as facts: forms that are all true just in its solutions, and the form of its cost."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from itertools import combinations

from gsymex.caching import cached_property
from gsymex.detection.verification.arguments import AT_MOST_ONE, EXACTLY_ONE
from gsymex.detection.verification.binary_clauses import BinaryClauses
from gsymex.detection.verification.connectives import NOT_ALL, SOME, mentioning
from gsymex.detection.verification.forms import Forms
from gsymex.detection.verification.precedents import Precedents
from gsymex.detection.verification.store import Store
from gsymex.model import expr as x
from gsymex.model.constraints.base import Global
from gsymex.model.domain import Domain
from gsymex.model.linear import Linear
from gsymex.model.logic import different_pair
from gsymex.model.shapes import Distinct
from gsymex.permgroups.partition import Partition
from gsymex.symmetry.points import Points


class Facts:
    """Only what mentions a moved variable is stated, as the rest is its own image."""

    def __init__(self, points: Points, moved: Collection[x.Var], store: Store) -> None:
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
    def _forms(self) -> Forms:
        """Plain clauses need none."""
        return Forms(self._points, self._store)

    @cached_property
    def _precedents(self) -> Precedents:
        return Precedents(self._points, self._store)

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
        if (form := forms.connectives.truth(constraint, True)) >= 0:
            store.fact("holds", (form,))
            return
        if (form := self._precedents.form(constraint)) >= 0:
            self._state_form(form)
            return
        core = constraint.args[0] if isinstance(constraint, x.Not) else constraint
        if grid := forms.grids.of(constraint):
            forbidden = grid.cells_with.get(0, [])
            if 2 * len(forbidden) <= len(grid.values):
                store.facts_on_cells(NOT_ALL, forms.grids.first_points(grid), forbidden)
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
            self._precedents.note(constraint, form)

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
