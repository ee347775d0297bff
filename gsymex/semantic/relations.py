"""Expressions on a few small variables as their tables of values, which no spelling can change."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping, Sequence
from itertools import combinations, product
from operator import attrgetter
from typing import TypeAlias

from gsymex.budgets import WorkBudget
from gsymex.caching import cached_property
from gsymex.model import expr as x
from gsymex.model.model import Model
from gsymex.model.pinned import Pinned
from gsymex.model.tabulate import cell_count, shape, tabulate
from gsymex.semantic.sources import Source

# Variables in the order of declaration.
Scope: TypeAlias = tuple[x.Var, ...]
# A value for each assignment of a scope, the last variable changing fastest. Truth values are bytes.
Table: TypeAlias = bytes | tuple[int, ...]

MOST_CELLS = 1024
_MOST_VARIABLES = 8
# With shared parts counted as often as they occur.
_MOST_NODES = 300
_INDEX = attrgetter("index")
_NEGATION = bytes.maketrans(b"\0\1", b"\1\0")
_WORK_PER_NODE, _WORK_PER_CELL = 1.0, 0.06
_WORK_PER_LOOK_UP = 3


class Relations:
    """Tables are made on demand, once for each shape, and paid from `budget`."""

    def __init__(self, model: Model, budget: WorkBudget) -> None:
        self.model = model
        self.budget = budget
        # Of the small expressions.
        self.scopes: dict[x.Expr, Scope] = {}
        self._nodes: dict[x.Expr, int] = {}
        self._tables: dict[x.Expr, Table] = {}
        self._by_shape: dict[Hashable, Table] = {}
        self._laid_out: dict[Hashable, Table] = {}
        self._allowed: dict[Scope, bytes] = {}
        self.note(model.expressions)

    def note(self, expressions: Sequence[x.Expr]) -> None:
        """Find out which are small. Arguments come first."""
        self.budget.spend(2 * _WORK_PER_NODE * len(expressions))
        scopes, nodes = self.scopes, self._nodes
        for expr in expressions:
            if len(expr.args) > _MOST_NODES or isinstance(expr, Pinned) or not all(map(scopes.__contains__, expr.args)):
                continue
            scope = (expr,) if isinstance(expr, x.Var) else in_order(var for arg in expr.args for var in scopes[arg])
            size = 1 + sum(map(nodes.__getitem__, expr.args))
            if size <= _MOST_NODES and len(scope) <= _MOST_VARIABLES and cell_count(scope) <= MOST_CELLS:
                scopes[expr], nodes[expr] = scope, size

    def table(self, expr: x.Expr) -> Table:
        if expr not in self._tables:
            scope, nodes = self.scopes[expr], self._nodes[expr]
            self.budget.spend(_WORK_PER_NODE * nodes)
            key = shape(expr, scope)
            if key not in self._by_shape:
                self.budget.spend(nodes * (4 * _WORK_PER_NODE + _WORK_PER_CELL * cell_count(scope)))
                self._by_shape[key] = (bytes if expr.is_boolean else tuple)(tabulate(expr, scope))
            self._tables[expr] = self._by_shape[key]
        return self._tables[expr]

    def image(self, expr: x.Expr, sources: Mapping[x.Var, Source]) -> tuple[Scope, Table] | None:
        """The expression's value after a permutation, by the assignment before. None if that tears a variable."""
        moves: dict[x.Var, tuple[x.Var, Sequence[int]]] = {}
        for var in self.scopes[expr]:
            source = sources.get(var)
            if source is None:
                moves[var] = var, range(var.domain.size)
            elif source.var is None:
                return None
            else:
                moves[source.var] = var, source.positions
        scope = in_order(moves)
        return scope, self._lay_out(expr, scope, moves)

    def _lay_out(self, expr: x.Expr, scope: Scope, moves: Mapping[x.Var, tuple[x.Var, Sequence[int]]]) -> Table:
        """The table over another scope. `moves` says which variable each stands for there, and with which values."""
        self.budget.spend(_WORK_PER_LOOK_UP + len(scope))
        table, inner = self.table(expr), self.scopes[expr]
        axes = tuple(
            [(inner.index(moves[var][0]), moves[var][1]) if var in moves else var.domain.size for var in scope]
        )
        if (table, axes) not in self._laid_out:
            self.budget.spend(3 * _WORK_PER_CELL * cell_count(scope))
            steps = [
                [0] * axis if isinstance(axis, int) else [cell_count(inner[axis[0] + 1 :]) * at for at in axis[1]]
                for axis in axes
            ]
            self._laid_out[table, axes] = type(table)(map(table.__getitem__, map(sum, product(*steps))))
        return self._laid_out[table, axes]

    def conjunction(self, scope: Scope, constraints: Iterable[x.Expr]) -> bytes:
        """Where all hold. Each has only variables of the scope."""
        cells = cell_count(scope)
        allowed = as_number(b"\1" * cells)
        for constraint in constraints:
            unmoved = {var: (var, range(var.domain.size)) for var in self.scopes[constraint]}
            allowed &= as_number(self._lay_out(constraint, scope, unmoved))
        return allowed.to_bytes(cells, "little")

    def allowed(self, scope: Scope) -> bytes:
        """The assignments that break no constraint on these variables alone."""
        if scope not in self._allowed:
            self._allowed[scope] = self.conjunction(scope, self._constraints.within(scope, self.budget))
        return self._allowed[scope]

    @cached_property
    def _constraints(self) -> ByScope:
        return ByScope(self.scopes, self.model.constraints)

    def representative(self, scope: Scope, table: Table) -> tuple[x.Expr, bool] | None:
        """The model's first expression with this table or with its negation, and whether it is the negation."""
        negation = negated(table) if isinstance(table, bytes) else None
        for expr in self._expressions.on.get(scope, ()):
            self.budget.spend(_WORK_PER_NODE)
            if (found := self.table(expr)) in (table, negation):
                return expr, found != table
        return None

    @cached_property
    def _expressions(self) -> ByScope:
        return ByScope(self.scopes, [expr for expr in self.model.expressions if not isinstance(expr, x.Not | x.Sum)])


class ByScope:
    """The small ones among some expressions."""

    def __init__(self, scopes: Mapping[x.Expr, Scope], expressions: Iterable[x.Expr]) -> None:
        self.on: dict[Scope, list[x.Expr]] = {}
        for expr in expressions:
            if expr in scopes:
                self.on.setdefault(scopes[expr], []).append(expr)
        self._lengths = sorted(set(map(len, self.on)))

    def within(self, scope: Scope, budget: WorkBudget) -> list[x.Expr]:
        parts = [part for length in self._lengths for part in combinations(scope, length)]
        budget.spend(_WORK_PER_LOOK_UP + len(parts) / 4)
        return [expr for part in parts for expr in self.on.get(part, ())]


def in_order(variables: Iterable[x.Var]) -> Scope:
    return tuple(sorted(set(variables), key=_INDEX))


def as_number(truth: Table) -> int:
    """With a byte for each cell, so that one operation on integers does them all."""
    return int.from_bytes(truth, "little")


def negated(truth: bytes) -> bytes:
    return truth.translate(_NEGATION)
