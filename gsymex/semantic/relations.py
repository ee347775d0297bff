"""Small expressions as their tables of values, and the image of any expression under a permutation of the points."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from itertools import combinations, product
from operator import attrgetter
from typing import NamedTuple, TypeAlias

from gsymex.budgets import WorkBudget
from gsymex.caching import cached_property
from gsymex.detection import tuning
from gsymex.model import expr as x
from gsymex.model.constraints.base import Global
from gsymex.model.domain import Domain
from gsymex.model.functions.base import Function
from gsymex.model.linear import Linear, member, relate, total
from gsymex.model.logic import conjunction, parity, value_in
from gsymex.model.model import Model
from gsymex.model.pinned import Pinned
from gsymex.model.tabulate import cell_count, shape, tabulate
from gsymex.permgroups.permutation import Permutation, inverse
from gsymex.symmetry.points import Points

# Variables in the order of declaration.
Scope: TypeAlias = tuple[x.Var, ...]
# A value for each assignment of a scope, the last variable changing fastest. Truth values are bytes.
Tabulated: TypeAlias = bytes | tuple[int, ...]

_INDEX = attrgetter("index")
_NEGATION = bytes.maketrans(b"\0\1", b"\1\0")
_WORK_PER_NODE, _WORK_PER_CELL = 1.0, 0.06
_WORK_PER_LOOK_UP = 3
_WORK_PER_REWRITTEN_NODE, _WORK_PER_REWRITTEN_ARGUMENT = 10, 1.5


class ValueSource(NamedTuple):
    """Where a variable gets its value from, when a permutation of the points is applied to an assignment."""

    # For each of the variable's points, the one whose truth it takes.
    points: Sequence[int]
    # The variable that has all of those; None if the permutation tears variables apart.
    var: x.Var | None
    # 1 if it is that variable shifted, -1 if reflected, and else 0.
    sign: int
    # For each value of that variable, the position of the value that it becomes.
    positions: Sequence[int]


def sources_of(points: Points, permutation: Permutation) -> dict[x.Var, ValueSource] | None:
    """The source of each variable that changes.

    None for what is no permutation, or matches ends of unlike variables.
    """
    if permutation.keys() != set(permutation.values()) or not all(0 <= point < len(points) for point in permutation):
        return None
    source_of = inverse(permutation)
    sources = {}
    for target in points.variables_of(permutation):
        span = points.of[target]
        taken = list(map(source_of.get, span, span))
        var = points.owner[taken[0]]
        if sorted(taken) != list(points.of[var]):
            if not all(map(points.is_listed, {target, *map(points.owner.__getitem__, taken)})):
                return None
            sources[target] = ValueSource(taken, None, 0, ())
            continue
        sign = _sign(points, taken, var, target)
        if points.is_listed(var) and points.is_listed(target):
            sources[target] = ValueSource(taken, var, sign, tuple(sorted(range(len(span)), key=taken.__getitem__)))
        elif sign:
            sources[target] = ValueSource(taken, var, sign, range(var.domain.size)[::sign])
        else:
            return None
    return sources


def _sign(points: Points, taken: list[int], var: x.Var, target: x.Var) -> int:
    for sign in (1, -1):
        if (
            taken == list(points.of[var][::sign])
            and target.domain.preimage(sign, shift(var, target, sign)) == var.domain
        ):
            return sign
    return 0


def shift(var: x.Var, target: x.Var, sign: int) -> int:
    """The constant of `target = sign * var + constant`."""
    return target.lo - var.lo if sign > 0 else target.lo + var.hi


class Relations:
    """The tables of a model's small expressions, made on demand, once for each shape, and paid from `budget`."""

    def __init__(self, model: Model, budget: WorkBudget) -> None:
        self.model = model
        self.budget = budget
        # Of the small expressions.
        self.scopes: dict[x.Expr, Scope] = {}
        self._nodes: dict[x.Expr, int] = {}
        self._tables: dict[x.Expr, Tabulated] = {}
        self._by_shape: dict[Hashable, Tabulated] = {}
        self._laid_out: dict[Hashable, Tabulated] = {}
        self._allowed: dict[Scope, bytes] = {}
        self.note(model.expressions)

    def note(self, expressions: Sequence[x.Expr]) -> None:
        """Find out which are small. Arguments come first."""
        self.budget.spend(2 * _WORK_PER_NODE * len(expressions))
        scopes, nodes = self.scopes, self._nodes
        for expr in expressions:
            if (
                len(expr.args) > tuning.MOST_RELATION_NODES
                or isinstance(expr, Pinned)
                or not all(map(scopes.__contains__, expr.args))
            ):
                continue
            scope = (expr,) if isinstance(expr, x.Var) else in_order(var for arg in expr.args for var in scopes[arg])
            size = 1 + sum(map(nodes.__getitem__, expr.args))
            if (
                size <= tuning.MOST_RELATION_NODES
                and len(scope) <= tuning.MOST_RELATION_VARIABLES
                and cell_count(scope) <= tuning.MOST_RELATION_CELLS
            ):
                scopes[expr], nodes[expr] = scope, size

    def table(self, expr: x.Expr) -> Tabulated:
        if expr not in self._tables:
            scope, nodes = self.scopes[expr], self._nodes[expr]
            self.budget.spend(_WORK_PER_NODE * nodes)
            key = shape(expr, scope)
            if key not in self._by_shape:
                self.budget.spend(nodes * (4 * _WORK_PER_NODE + _WORK_PER_CELL * cell_count(scope)))
                self._by_shape[key] = (bytes if expr.is_boolean else tuple)(tabulate(expr, scope))
            self._tables[expr] = self._by_shape[key]
        return self._tables[expr]

    def image(self, expr: x.Expr, sources: Mapping[x.Var, ValueSource]) -> tuple[Scope, Tabulated] | None:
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

    def _lay_out(self, expr: x.Expr, scope: Scope, moves: Mapping[x.Var, tuple[x.Var, Sequence[int]]]) -> Tabulated:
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

    def representative(self, scope: Scope, table: Tabulated) -> tuple[x.Expr, bool] | None:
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
    """The small ones among some expressions, indexed by their variables."""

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


def as_number(truth: Tabulated) -> int:
    """A truth table as an integer with a byte for each cell, so that one operation does them all."""
    return int.from_bytes(truth, "little")


def negated(truth: bytes) -> bytes:
    return truth.translate(_NEGATION)


def rewriter(
    pool: x.Pool, budget: WorkBudget, replacement: Callable[[x.Expr], x.Expr | None]
) -> Callable[[x.Expr], x.Expr]:
    """A function that rebuilds expressions with some of their parts replaced.

    `replacement` is asked from the top down. What it leaves is put together from its rewritten arguments.
    """
    known: dict[x.Expr, x.Expr] = {}

    def rewritten(expr: x.Expr) -> x.Expr:
        if expr not in known:
            found = replacement(expr)
            if found is None and expr.args:
                budget.spend(_WORK_PER_REWRITTEN_NODE + _WORK_PER_REWRITTEN_ARGUMENT * len(expr.args))
                args = tuple(map(rewritten, expr.args))
                found = expr if args == expr.args else _with_arguments(pool, expr, args)
            known[expr] = found or expr
        return known[expr]

    return rewritten


def _with_arguments(pool: x.Pool, expr: x.Expr, args: Sequence[x.Expr]) -> x.Expr:
    if isinstance(expr, x.Not | x.And | x.Xor):
        # The bounds of a rewritten truth value may be looser than its values.
        truths = [arg if arg.is_boolean else relate(pool, arg, "!=", pool.false) for arg in args]
        if isinstance(expr, x.Not):
            return pool.negate(truths[0])
        return conjunction(pool, truths) if isinstance(expr, x.And) else parity(pool, truths, odd=True)
    if isinstance(expr, x.In):
        return member(pool, Linear([(args[0], 1)]), expr.data)
    if isinstance(expr, x.Sum):
        return total(pool, Linear(zip(args, expr.data[0]), expr.constant))
    if isinstance(expr, Global | Function):
        return expr.normal(pool, *expr.unpacked(args, expr.data))
    raise NotImplementedError(f"{type(expr).__name__} cannot be rewritten")


def holds(pool: x.Pool, points: Points, point: int) -> x.Expr:
    """The condition that a listed variable takes this point's value."""
    return value_in(pool, points.owner[point], Domain.of([points.value[point]]))


def image_maker(
    pool: x.Pool,
    relations: Relations,
    sources: Mapping[x.Var, ValueSource],
    stand_in: Callable[[x.Var], x.Expr],
) -> Callable[[x.Expr], x.Expr]:
    """From an expression to the one that has, in each assignment, its value in that assignment's image.

    A small part becomes the model's first with its table. `stand_in` gives a variable whose values are mixed up.
    """

    def replacement(expr: x.Expr) -> x.Expr | None:
        if isinstance(expr, x.Var):
            source = sources.get(expr)
            if source is None:
                return expr
            if source.var and source.sign:
                return Linear([(source.var, source.sign)], shift(source.var, expr, source.sign)).expr(pool)
            return stand_in(expr)
        if expr in relations.scopes and not isinstance(expr, x.Const | x.Not | x.Sum):
            image = relations.image(expr, sources)
            if image and (found := relations.representative(*image)):
                return pool.negate(found[0]) if found[1] else found[0]
        return None

    return rewriter(pool, relations.budget, replacement)
