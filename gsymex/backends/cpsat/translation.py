"""States a model for CP-SAT."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import compress, product

from gsymex.backends.cpsat import native_globals
from gsymex.backends.cpsat.proto import TRUE, LinearExpr, Proto
from gsymex.backends.cpsat.variables import Variables, label_variables
from gsymex.backends.lowering import Lowering
from gsymex.model import expr as x
from gsymex.model.conditions import takes
from gsymex.model.domain import Domain
from gsymex.model.model import Model
from gsymex.model.tabulate import Tabulator, opposite

_MOST_TABULATED_CELLS = 128 * 128
_SPARSE_CELLS_PER_VALUE = 2


class Translation(Lowering):
    """The lowering of a model into CP-SAT's variables and constraints."""

    true = TRUE
    required = native_globals.REQUIRED

    def __init__(self, model: Model, is_listing: bool) -> None:
        super().__init__(model)
        self.is_listing = is_listing
        self.proto = Proto()
        self.variables = Variables(self.proto, label_variables(model.expressions))
        self._tabulator = Tabulator(_MOST_TABULATED_CELLS)
        self._forms: dict[x.Expr, LinearExpr] = {}
        self._affine_forms: dict[x.Expr, LinearExpr] = {}
        for clause in model.clauses.lists() if model.clauses else ():
            literals = [self.literal(model.definitions[abs(number) - 1]) for number in clause]
            self.add_clause(literal if number > 0 else ~literal for literal, number in zip(literals, clause))
        for constraint in model.constraints:
            self.require(constraint)
        self.cost = self.form(model.cost) if model.cost else None

    def negated(self, literal: int) -> int:
        return ~literal

    def add_clause(self, literals: Iterable[int]) -> None:
        self.proto.add_clause(literals)

    def all(self, literals: Sequence[int]) -> int:
        return self.proto.all(literals)

    def xor(self, first: int, second: int) -> int:
        return self.proto.xor(first, second)

    def declare_helper(self, helper: x.Var) -> None:
        self.variables.integer(helper)

    def bit(self, expr: x.Expr) -> int:
        if isinstance(expr, x.Var):
            return self.variables.integer(expr)
        return self.proto.member(self._function(expr), Domain.of([1]))

    def member(self, subject: x.Expr, values: Domain) -> int:
        if isinstance(subject, x.Var) and subject in self.variables.labels:
            return self.variables.among(subject, values)
        return self.proto.member(self.form(subject), values)

    def require_member(self, subject: x.Expr, values: Domain, condition: int) -> None:
        if subject in self.variables.labels:
            self.add_clause([~condition, self.member(subject, values)])
        else:
            self.proto.require_in(self.form(subject), values, condition)

    def _rare_cells(self, condition: x.Expr) -> tuple[list[tuple[int, ...]], bool] | None:
        """If a condition on two labels nearly always has one truth value: the cells with the other, and that."""
        pair = condition.support
        if len(pair) != 2 or not self.variables.labels.issuperset(pair):
            return None
        truth = self._tabulator.table(condition)
        true_count = sum(truth)
        rare = 2 * true_count < len(truth)
        if min(true_count, len(truth) - true_count) > _SPARSE_CELLS_PER_VALUE * max(var.domain.size for var in pair):
            return None
        cells = product(*(self.variables.literals(var).values() for var in pair))
        return list(compress(cells, truth if rare else opposite(truth))), rare

    def require_at_once(self, constraint: x.Expr, condition: int) -> bool:
        cells, are_allowed = self._rare_cells(constraint) or ([], True)
        for first, second in () if are_allowed else cells:
            self.add_clause([~condition, ~first, ~second])
        return not are_allowed

    def form(self, expr: x.Expr) -> LinearExpr:
        form = self._forms.get(expr)
        if form is None:
            if isinstance(expr, x.Const):
                form = LinearExpr({}, expr.lo)
            elif expr.is_boolean:
                form = LinearExpr.of_literal(self.literal(expr))
            else:
                form = (
                    LinearExpr({self.variables.integer(expr): 1}) if isinstance(expr, x.Var) else self._function(expr)
                )
            self._forms[expr] = form
        return form

    def affine(self, expr: x.Expr) -> LinearExpr:
        if expr not in self._affine_forms:
            form = self.form(expr)
            if len(form.weights) > 1:
                form, total = self.proto.integer(expr.lo, expr.hi), form
                self.proto.require_equal(form, total)
            self._affine_forms[expr] = form
        return self._affine_forms[expr]

    def _function(self, expr: x.Expr) -> LinearExpr:
        if isinstance(expr, x.Sum):
            return LinearExpr.total(zip([self.form(arg) for arg in expr.args], expr.data[0]), expr.constant)
        if len(expr.support) == 1 and expr.support[0] in self.variables.labels:
            literals = self.variables.literals(expr.support[0]).values()
            steps = zip(literals, self._tabulator.table(expr))
            form = self.proto.integer(expr.lo, expr.hi)
            self.proto.require_equal(
                form, LinearExpr({literal: value - expr.lo for literal, value in steps if value != expr.lo}, expr.lo)
            )
            return form
        native = native_globals.FUNCTIONS.get(type(expr))
        return native(self, expr) if native else self.form(self.definition(expr))

    def exclude(self, values: Sequence[int]) -> None:
        """Forbid one assignment of the shown variables."""
        self.add_clause([~self.literal(takes(self.pool, var, values[var.index])) for var in self.model.shown])
