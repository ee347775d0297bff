"""States a model in the solver."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import cache
from itertools import permutations, product

from gsymex.backends.lcg import core, functions, whole
from gsymex.backends.lcg.builder import FALSE, TRUE, Builder, View, negated, shifted
from gsymex.backends.lowering import Lowering
from gsymex.model import expr as x
from gsymex.model.constraints.lex_less_equal import LexLessEqual
from gsymex.model.domain import Domain
from gsymex.model.linear import Linear, relate
from gsymex.model.model import Model
from gsymex.model.tabulate import Tabulator, cell_count
from gsymex.model.terms import Operand

_MOST_LISTED_VALUES = 1024
_MOST_TABULATED_CELLS = 1024
_SPARSE_CELLS_PER_VALUE = 4
# x - y is kept from each of up to this many values by itself.
_MOST_GAPS = 4
_MOST_MARKED_HOLES = 128

_Terms = list[tuple[int, int | View]]


def _is_linear_or_logical(condition: x.Expr) -> bool:
    inner = condition.args[0] if isinstance(condition, x.Not) else condition
    if isinstance(inner, x.In) and isinstance(inner.args[0], x.Sum):
        return all(isinstance(arg, x.Var) or arg.is_boolean for arg in inner.args[0].args)
    return isinstance(inner, x.And | x.Xor)


class Problem(Lowering):
    """The model's variables are the solver's first integers, in their order."""

    true = TRUE
    required = whole.REQUIRED
    reified = whole.REIFIED

    def __init__(self, model: Model, is_free: bool = False) -> None:
        """A free search decides on any literal, and maps none. It needs literals only for the values that occur."""
        super().__init__(model)
        self.is_free = is_free
        self.builder = builder = Builder(is_mapped=not is_free)
        self.engine = builder.engine
        self.engine.fixes_wide_first = not is_free
        self._tabulator = Tabulator(_MOST_TABULATED_CELLS * 4)
        self.view = cache(self._view)
        self.views = {var: builder.integer(var.lo, var.hi) for var in model.variables}
        # For each variable with few values, the literal of each.
        self.value_literals: dict[x.Var, list[int]] = {}
        # For lists of variables, the integer that counts each value among them.
        self._counts: dict[frozenset[int], dict[int, View]] = {}
        for var, view in self.views.items():
            self.engine.declare(view, self._list_values(var))
        for var in self.views:
            self._exclude_holes(var)
        if model.clauses:
            positive = {var.index + 1: literals[1] for var, literals in self.value_literals.items()}
            for clause in model.clauses.lists():
                builder.add_clause([positive[abs(literal)] ^ (literal < 0) for literal in clause])
        for constraint in model.constraints:
            self.require(constraint)
        self.cost = self.view(model.cost) if model.cost else None

    def expression(self, term: Operand) -> x.Expr:
        return self.normaliser.partial(term)[0]

    def orders(self, lists: Sequence[Sequence[Operand]]) -> dict[tuple[int, int], int]:
        """For each two of the lists, the literal for the first being lexicographically at most the second."""
        exprs = [list(map(self.expression, terms)) for terms in lists]
        pairs = permutations(range(len(lists)), 2)
        return {(a, b): self.literal(LexLessEqual.normal(self.pool, exprs[a], exprs[b])) for a, b in pairs}

    def constrain(self, terms: Iterable[Operand], condition: int | None = None) -> None:
        """At level 0: more constraints, which hold if the condition does."""
        super().constrain(terms, condition)
        self._link_counts()

    def put_first(self, variables: Sequence[x.Var]) -> None:
        """In the order that counts as the input's."""
        left_out = self.model.hidden if self.engine.completes_once else ()
        order = dict.fromkeys([*variables, *self.model.variables])
        self.engine.reorder([self.views[var][0] // 2 for var in order if var not in left_out])

    def declared_values(self, values: Sequence[int]) -> list[int]:
        """From the solver's solution to one with fixed variables and aliases."""
        if len(values) == len(self.model.definitions):
            return list(values)
        spread = [0] * len(self.model.definitions)
        for var, value in zip(self.model.variables, values):
            spread[var.index] = value
        return self.model.completed(spread)

    def _list_values(self, var: x.Var) -> list[int]:
        is_listed = var.domain.size <= (2 if self.is_free else _MOST_LISTED_VALUES)
        self.value_literals[var] = self.engine.equals_literals(self.views[var], var.domain) if is_listed else []
        return self.value_literals[var]

    def _exclude_holes(self, var: x.Var) -> None:
        if len(var.domain.intervals) > 1:
            holes = var.domain.complement(var.lo, var.hi)
            self.builder.exclude(self.views[var], holes)
            # Bounds that jump a hole do not make its equalities false, and the guide counts values by those.
            if self.is_free and holes.size <= _MOST_MARKED_HOLES:
                for literal in self.engine.equals_literals(self.views[var], holes):
                    self.add_clause([literal ^ 1])

    def negated(self, literal: int) -> int:
        return literal ^ 1

    def add_clause(self, literals: Iterable[int]) -> None:
        self.engine.add_clause(literals)

    def all(self, literals: Sequence[int]) -> int:
        return self.builder.all(literals)

    def xor(self, first: int, second: int) -> int:
        return self.builder.xor(first, second)

    def declare_helper(self, helper: x.Var) -> None:
        """It has no image under a symmetry, so a nogood that is to be mapped explains it away."""
        self.views[helper] = self.builder.integer(helper.lo, helper.hi)
        self._list_values(helper)
        self._exclude_holes(helper)

    def bit(self, expr: x.Expr) -> int:
        if isinstance(expr, x.Var):
            return self.value_literals[expr][1]
        return self.engine.at_least_literal(self._function(expr), 1)

    def require_at_once(self, constraint: x.Expr, condition: int) -> bool:
        core_part = constraint.args[0] if isinstance(constraint, x.Not) else constraint
        if (cells := self._rare_cells(constraint)) and not cells[1]:
            for cell in cells[0]:
                self.add_clause([condition ^ 1, *(literal ^ 1 for literal in cell)])
        elif cells and condition == TRUE:
            every_cell = product(*(var.domain for var in constraint.support))
            rows = [cell for cell, holds in zip(every_cell, self._table(constraint)) if holds]
            functions.table(self.builder, [self.views[var] for var in constraint.support], rows)
        elif isinstance(core_part, LexLessEqual):
            whole.lex_if(self, core_part, condition, holds=core_part is constraint)
        else:
            return False
        return True

    def require_member(self, subject: x.Expr, values: Domain, condition: int) -> None:
        builder = self.builder
        gap_count = values.hi - values.lo + 1 - values.size
        sides = self._sides(subject) if values.size == 1 or 0 < gap_count <= _MOST_GAPS else None
        if sides and values.size == 1:
            builder.equal(condition, sides[0], shifted(sides[1], values.lo))
        elif values.size == 1 and condition == TRUE and self.is_free and (count := self._as_count(subject, values.lo)):
            builder.post(core.Count, *count)
        elif sides or (isinstance(subject, x.Sum | x.NValue) and len(values.intervals) == 1):
            for sign, bound, is_loose in (
                (1, values.lo, values.lo <= subject.lo),
                (-1, values.hi, values.hi >= subject.hi),
            ):
                if not is_loose:
                    terms, constant = self._terms(subject)
                    builder.at_least(condition, [(sign * w, part) for w, part in terms], sign * (bound - constant))
            if sides:
                for gap in values.complement(values.lo, values.hi):
                    builder.different(condition, sides[0], shifted(sides[1], gap))
        elif isinstance(subject, x.Sum):
            self.add_clause([condition ^ 1, self.member(subject, values)])
        else:
            builder.exclude(self.view(subject), values.complement(subject.lo, subject.hi), condition)

    def _as_count(self, expr: x.Expr, total: int) -> tuple[list[int], View] | None:
        """If the expression having this value says that a view counts some literals: those, and the view."""
        if not isinstance(expr, x.Sum) or any(abs(weight) != 1 for weight in expr.data[0]):
            return None
        terms, constant = self._terms(expr)
        views = [part if weight < 0 else negated(part) for weight, part in terms if not isinstance(part, int)]
        if len(views) != 1:
            return None
        return [part for _, part in terms if isinstance(part, int)], shifted(views[0], total - constant)

    def _sides(self, expr: x.Expr) -> tuple[View, View] | None:
        """The two views, if the expression is the first minus the second."""
        if not isinstance(expr, x.Sum) or expr.data[0] not in ((1, -1), (1, 1)):
            return None
        if all(arg.is_boolean for arg in expr.args):
            return None
        left, right = map(self.view, expr.args)
        return shifted(left, expr.constant), right if expr.data[0][1] < 0 else negated(right)

    def _table(self, expr: x.Expr) -> Sequence[int]:
        """Its values over one or two small variables that are not both 0-1; else nothing."""
        support = expr.support
        if not 1 <= len(support) <= 2 or all(var.is_boolean for var in support):
            return ()
        return self._tabulator.table(expr) if all(var.domain.size <= _MOST_LISTED_VALUES for var in support) else ()

    def _rare_cells(self, condition: x.Expr) -> tuple[list[tuple[int, ...]], bool] | None:
        """If a condition on two variables nearly always has one truth value: the cells with the other, and that."""
        if (self.is_free and _is_linear_or_logical(condition)) or len(support := condition.support) != 2:
            return None
        truth = self._table(condition)
        true_count = sum(truth)
        rare = 2 * true_count < len(truth)
        most = _SPARSE_CELLS_PER_VALUE * max(var.domain.size for var in support) // 2
        if not truth or min(true_count, len(truth) - true_count) > most:
            return None
        cells = product(*(self.engine.equals_literals(self.views[var], var.domain) for var in support))
        return [cell for cell, holds in zip(cells, truth) if holds == rare], rare

    def literal_at_once(self, expr: x.Expr) -> int | None:
        cells = self._rare_cells(expr)
        return cells and self.builder.any(map(self.builder.all, cells[0])) ^ (not cells[1])

    def member(self, subject: x.Expr, values: Domain) -> int:
        builder = self.builder
        if not isinstance(subject, x.Sum):
            return builder.member(self.view(subject), values)
        if self.is_free and values.size == 1 and (sides := self._sides(subject)):
            is_equal = self.engine.new_literal()
            builder.equal(is_equal, sides[0], shifted(sides[1], values.lo))
            builder.different(is_equal ^ 1, sides[0], shifted(sides[1], values.lo))
            return is_equal
        terms, constant = self._terms(subject)

        def at_least(bound: int) -> int:
            if not subject.lo < bound <= subject.hi:
                return TRUE if bound <= subject.lo else FALSE
            return builder.reaches(terms, bound - constant)

        return builder.any(builder.all([at_least(lo), at_least(hi + 1) ^ 1]) for lo, hi in values.intervals)

    def _terms(self, expr: x.Expr) -> tuple[_Terms, int]:
        """A sum's weighted literals and views, the literals with positive weights; and its constant."""
        linear = Linear([(expr, 1)])
        terms: _Terms = []
        constant = linear.constant
        for arg, weight in linear.weights.items():
            if isinstance(arg, x.NValue) or arg.is_boolean:
                for literal in self._first_takers(arg.args) if isinstance(arg, x.NValue) else [self.literal(arg)]:
                    terms.append((abs(weight), literal ^ (weight < 0)))
                    constant += min(weight, 0)
            else:
                terms.append((weight, self.view(arg)))
        return terms, constant

    def _first_takers(self, args: Sequence[x.Expr]) -> list[int]:
        """Literals of which as many hold as there are distinct values."""
        builder = self.builder
        values = Domain(interval for arg in args for interval in x.possible_values(arg).intervals)
        if values.size <= _MOST_LISTED_VALUES:
            views = list(map(self.view, args))
            return [builder.any(self.engine.equals_literal(view, value) for view in views) for value in values]
        return [
            builder.all(self.literal(relate(self.pool, earlier, "!=", arg)) for earlier in args[:position])
            for position, arg in enumerate(args)
        ]

    def _view(self, expr: x.Expr) -> View:
        if isinstance(expr, x.Var):
            return self.views[expr]
        if isinstance(expr, x.Const):
            return self.builder.constant(expr.lo)
        return self.builder.as_view(self.literal(expr)) if expr.is_boolean else self._function(expr)

    def _function(self, expr: x.Expr) -> View:
        if isinstance(expr, x.Sum) and expr.data[0] in ((1,), (-1,)):
            inner = self.view(expr.args[0])
            return shifted(inner if expr.data[0][0] > 0 else negated(inner), expr.constant)
        if self._is_worth_tabulating(expr) and (view := self._tabulated(expr)):
            return view
        if isinstance(expr, x.Sum | x.NValue):
            return self._total(expr)
        if self.is_free and isinstance(expr, x.Element) and isinstance(index := expr.args[0], x.Sum):
            # An index into rows and columns has holes that bounds would not show.
            place = (len(index.support) == 2 and self._tabulated(index)) or self.view(index)
            return functions.function(self.builder, expr, [place, *map(self.view, expr.args[1:])])
        return functions.function(self.builder, expr, list(map(self.view, expr.args)))

    def _is_worth_tabulating(self, expr: x.Expr) -> bool:
        if self.is_free:
            is_switched = isinstance(expr, x.Product) and any(arg.is_boolean for arg in expr.args)
            return not (is_switched or isinstance(expr, x.Sum | x.Element | x.Min | x.Max))
        return not (
            isinstance(expr, x.Sum) and len(expr.args) == len(expr.support) and all(a.is_boolean for a in expr.args)
        )

    def _tabulated(self, expr: x.Expr) -> View | None:
        if cell_count(expr.support) > _MOST_TABULATED_CELLS or not (results := self._table(expr)):
            return None
        return functions.tabulated(self.builder, [(self.views[v], list(v.domain)) for v in expr.support], results)

    def _total(self, expr: x.Expr) -> View:
        builder = self.builder
        terms, constant = self._terms(expr)
        literals = [part for weight, part in terms if weight == 1 and isinstance(part, int)]

        def constrain(result: View) -> None:
            if len(literals) == len(terms):
                builder.post(core.Count, literals, result)
                self._note_count(literals, result)
            else:
                for sign in (1, -1):
                    builder.at_least(TRUE, [*((sign * weight, part) for weight, part in terms), (-sign, result)], 0)

        return shifted(
            builder.defined_integer("sum", terms, expr.lo - constant, expr.hi - constant, constrain), constant
        )

    def _note_count(self, literals: Sequence[int], result: View) -> None:
        meanings = [self.engine.meaning_of(literal) for literal in literals if not literal & 1]
        takers = {meaning[0]: meaning[2] for meaning in meanings if meaning and meaning[1] == "=="}
        if len(takers) == len(literals) and len(set(takers.values())) == 1:
            self._counts.setdefault(frozenset(takers), {})[min(takers.values())] = result

    def _link_counts(self) -> None:
        """Global cardinality: the counts of different values among the same variables share those variables."""
        for integers, counts in self._counts.items():
            if len(counts) > 1:
                self.builder.at_least(TRUE, [(-1, view) for view in counts.values()], -len(integers))
                spans = Domain(map(self.engine.first_bounds_of, integers))
                if spans == Domain.of(counts):
                    self.builder.at_least(TRUE, [(1, view) for view in counts.values()], len(integers))
        self._counts.clear()
