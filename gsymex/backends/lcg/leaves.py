# cython: language_level=3, annotation_typing=False, auto_pickle=False, binding=False, nonecheck=True
"""States variables, sums and comparisons in the solver: the steps that nearly every term takes."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from gsymex.backends.lcg import core
from gsymex.backends.lcg.builder import FALSE, TRUE, Builder, View, negated, scaled, shifted
from gsymex.backends.lcg.native_globals import COUNTS, MOST_LISTED_VALUES, lex_if
from gsymex.backends.lowering import Lowering
from gsymex.budgets import give_way
from gsymex.model.constraints.lex import LexLessEqual
from gsymex.model.domain import Domain
from gsymex.model.expr import And, Const, Expr, In, Sum, Var, Xor
from gsymex.model.linear import are_truths
from gsymex.model.logic import core_of
from gsymex.model.model import Model

# x - y is kept from each of up to this many values by itself.
_MOST_GAPS = 4
_MOST_MARKED_HOLES = 128

_Terms = list[tuple[int, int | View]]


class Leaves(Lowering):
    """The compiled part of the lowering into lcg. `Problem` supplies the rarer steps."""

    true = TRUE

    def __init__(self, model: Model, is_free: bool) -> None:
        super().__init__(model)
        self.is_free = is_free
        self.builder = Builder(is_mapped=not is_free)
        self.engine = self.builder.engine
        self.engine.fixes_wide_first = not is_free
        self._function_views: dict[Expr, View] = {}
        self.views: dict[Var, View] = {}
        for var in model.variables:
            give_way()
            self.views[var] = self.builder.integer(var.lo, var.hi)
        # For each variable with few values, the literal of each.
        self.value_literals: dict[Var, list[int]] = {}
        for var, view in self.views.items():
            give_way()
            self.engine.declare(view, self._list_values(var))
        for var in self.views:
            self._exclude_holes(var)

    def require_by_cells(self, constraint: Expr, condition: int) -> bool:
        """A chance to state a constraint on two variables by their pairs of values."""
        raise NotImplementedError

    def literal_by_cells(self, expr: Expr) -> int | None:
        raise NotImplementedError

    def function(self, expr: Expr) -> View:
        raise NotImplementedError

    def index_view(self, index: Expr) -> View:
        raise NotImplementedError

    def note_count(self, literals: Sequence[int], result: View) -> None:
        raise NotImplementedError

    def declare_helper(self, helper: Var) -> None:
        """It has no image under a symmetry, so a nogood that is to be mapped explains it away."""
        self.views[helper] = self.builder.integer(helper.lo, helper.hi)
        self._list_values(helper)
        self._exclude_holes(helper)

    def _list_values(self, var: Var) -> list[int]:
        is_listed = var.domain.size <= (2 if self.is_free else MOST_LISTED_VALUES)
        literals = self.engine.equals_literals(self.views[var], var.domain) if is_listed else []
        self.value_literals[var] = literals
        return literals

    def _exclude_holes(self, var: Var) -> None:
        if len(var.domain.intervals) > 1:
            give_way()
            holes = var.domain.complement(var.lo, var.hi)
            self.builder.exclude(self.views[var], holes)
            # Bounds that jump a hole do not make its equalities false, and the guide counts values by those.
            if self.is_free and holes.size <= _MOST_MARKED_HOLES:
                for literal in self.engine.equals_literals(self.views[var], holes):
                    self.add_clause([literal ^ 1])

    def negated(self, literal: int) -> int:
        return literal ^ 1

    def add_clause(self, literals: Iterable[int]) -> None:
        self.builder.add_clause(literals)

    def all(self, literals: Sequence[int]) -> int:
        return self.builder.all(literals)

    def xor(self, first: int, second: int) -> int:
        return self.builder.xor(first, second)

    def bit(self, expr: Expr) -> int:
        if type(expr) is Var:
            return self.value_literals[expr][1]
        return self.engine.at_least_literal(self._computed(expr), 1)

    def require_at_once(self, constraint: Expr, condition: int) -> bool:
        if self._may_go_by_cells(constraint) and self.require_by_cells(constraint, condition):
            return True
        inner = core_of(constraint)
        return type(inner) is LexLessEqual and lex_if(self, inner, condition, holds=inner is constraint)

    def literal_at_once(self, expr: Expr) -> int | None:
        return self.literal_by_cells(expr) if self._may_go_by_cells(expr) else None

    def _may_go_by_cells(self, condition: Expr) -> bool:
        if self.is_free and _is_linear_or_logical(core_of(condition)):
            return False
        support = condition.support
        return len(support) == 2 and not are_truths(support)

    def require_member(self, subject: Expr, values: Domain, condition: int) -> None:
        builder = self.builder
        gap_count = values.hi - values.lo + 1 - values.size
        sides = self._sides(subject) if values.size == 1 or 0 < gap_count <= _MOST_GAPS else None
        if sides and values.size == 1:
            builder.equal(condition, sides[0], shifted(sides[1], values.lo))
        elif values.size == 1 and condition == TRUE and self.is_free and (count := self._as_count(subject, values.lo)):
            builder.post(core.CountBounds, count[0], count[1])
        elif sides or (len(values.intervals) == 1 and (type(subject) is Sum or type(subject) in COUNTS)):
            if values.lo > subject.lo or values.hi < subject.hi:
                terms, constant = self._terms(subject)
                if values.lo > subject.lo:
                    builder.at_least(condition, terms, values.lo - constant)
                if values.hi < subject.hi:
                    builder.at_least(condition, scaled(terms, -1), constant - values.hi)
            if sides:
                for gap in values.complement(values.lo, values.hi):
                    builder.different(condition, sides[0], shifted(sides[1], gap))
        elif type(subject) is Sum:
            self.add_clause([condition ^ 1, self.member(subject, values)])
        else:
            builder.exclude(self.view(subject), values.complement(subject.lo, subject.hi), condition)

    def _as_count(self, expr: Expr, total: int) -> tuple[list[int], View] | None:
        """If the expression having this value says that a view counts some literals: those, and the view."""
        if type(expr) is not Sum or not set(expr.data[0]) <= {1, -1}:
            return None
        terms, constant = self._terms(expr)
        views = [part if weight < 0 else negated(part) for weight, part in terms if not isinstance(part, int)]
        if len(views) != 1:
            return None
        return [part for _, part in terms if isinstance(part, int)], shifted(views[0], total - constant)

    def _sides(self, expr: Expr) -> tuple[View, View] | None:
        """The two views, if the expression is the first minus the second."""
        if type(expr) is not Sum or expr.data[0] not in ((1, -1), (1, 1)) or are_truths(expr.args):
            return None
        left, right = self.view(expr.args[0]), self.view(expr.args[1])
        return shifted(left, expr.data[1]), right if expr.data[0][1] < 0 else negated(right)

    def member(self, subject: Expr, values: Domain) -> int:
        builder = self.builder
        if type(subject) is not Sum:
            return builder.member(self.view(subject), values)
        if self.is_free and values.size == 1 and (sides := self._sides(subject)):
            is_equal = self.engine.new_literal()
            builder.equal(is_equal, sides[0], shifted(sides[1], values.lo))
            builder.different(is_equal ^ 1, sides[0], shifted(sides[1], values.lo))
            return is_equal
        terms, constant = self._terms(subject)
        ranges = []
        for lo, hi in values.intervals:
            is_reached = self._reaches(subject, terms, constant, lo)
            ranges.append(builder.all([is_reached, self._reaches(subject, terms, constant, hi + 1) ^ 1]))
        return builder.any(ranges)

    def _reaches(self, total: Expr, terms: _Terms, constant: int, bound: int) -> int:
        if not total.lo < bound <= total.hi:
            return TRUE if bound <= total.lo else FALSE
        return self.builder.reaches(terms, bound - constant)

    def _terms(self, expr: Expr) -> tuple[_Terms, int]:
        """A sum's weighted literals and views, the literals with positive weights; and its constant."""
        args, (weights, constant) = (expr.args, expr.data) if type(expr) is Sum else ((expr,), ((1,), 0))
        terms: _Terms = []
        for at in range(len(args)):
            arg, weight = args[at], weights[at]
            is_count = type(arg) is not Var and type(arg) in COUNTS
            if is_count or arg.is_boolean:
                for literal in COUNTS[type(arg)](self, arg) if is_count else [self.literal(arg)]:
                    if weight > 0:
                        terms.append((weight, literal))
                    else:
                        terms.append((-weight, literal ^ 1))
                        constant += weight
            else:
                terms.append((weight, self.view(arg)))
        return terms, constant

    def view(self, expr: Expr) -> View:
        if type(expr) is Var:
            return self.views[expr]
        view = self._function_views.get(expr)
        if view is None:
            if type(expr) is Const:
                view = self.builder.constant(expr.lo)
            else:
                view = self.builder.as_view(self.literal(expr)) if expr.is_boolean else self._computed(expr)
            self._function_views[expr] = view
        return view

    def _computed(self, expr: Expr) -> View:
        if type(expr) is Sum and expr.data[0] in ((1,), (-1,)):
            inner = self.view(expr.args[0])
            return shifted(inner if expr.data[0][0] > 0 else negated(inner), expr.data[1])
        return self.total(expr) if type(expr) is Sum and self.is_free else self.function(expr)

    def total(self, expr: Expr) -> View:
        """The view of a sum, or of a function that counts literals."""
        builder = self.builder
        terms, constant = self._terms(expr)
        literals = [part for weight, part in terms if weight == 1 and isinstance(part, int)]

        def constrain(result: View) -> None:
            if len(literals) == len(terms):
                builder.post(core.CountBounds, literals, result)
                self.note_count(literals, result)
            else:
                builder.at_least(TRUE, [*terms, (-1, result)], 0)
                builder.at_least(TRUE, [*scaled(terms, -1), (1, result)], 0)

        return shifted(
            builder.defined_integer("sum", terms, expr.lo - constant, expr.hi - constant, constrain), constant
        )


def _is_linear_or_logical(condition: Expr) -> bool:
    if type(condition) is not In or type(total := condition.args[0]) is not Sum:
        return type(condition) is And or type(condition) is Xor
    for arg in total.args:  # noqa: SIM110
        if type(arg) is not Var and not arg.is_boolean:
            return False
    return True
