"""States a model in the solver."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import cache, partial
from itertools import permutations, product

from gsymex.backends.lcg import core, functions, whole
from gsymex.backends.lcg.builder import FALSE, TRUE, Builder, View, negated, shifted
from gsymex.backends.lowering import Lowering
from gsymex.model import expr as x
from gsymex.model.constraints.lex_less_equal import LexLessEqual
from gsymex.model.domain import Domain
from gsymex.model.linear import Linear, relate
from gsymex.model.model import Model
from gsymex.model.normalise import Normaliser
from gsymex.model.tabulate import Tabulator
from gsymex.model.terms import Operand

_MOST_LISTED_VALUES = 1024
_MOST_TABULATED_CELLS = 1024
_SPARSE_CELLS_PER_VALUE = 4
_WIDE_DIFFERENCE = 10_000

_Terms = list[tuple[int, int | View]]


def _is_open_sum(expr: x.Expr) -> bool:
    """Whether conditions on it are stated on its terms.

    A wide difference gets an integer instead. Otherwise x < y and y < x would move the bounds in by one at a time.
    """
    return isinstance(expr, x.Sum) and (len(expr.args) != 2 or expr.hi - expr.lo <= _WIDE_DIFFERENCE)


class Problem(Lowering):
    """The model's variables are the solver's first integers, in their order."""

    true = TRUE
    required = whole.REQUIRED
    reified = whole.REIFIED

    def __init__(self, model: Model) -> None:
        super().__init__(model)
        self.builder = builder = Builder()
        self.engine = builder.engine
        self._normaliser = Normaliser(self.pool, model.definitions.__getitem__)
        self._tabulator = Tabulator(_MOST_TABULATED_CELLS * 4)
        self.view = cache(self._view)
        self.views = {var: builder.integer(var.lo, var.hi) for var in model.variables}
        # For each variable with few values, the literal of each.
        self.value_literals: dict[x.Var, list[int]] = {}
        # For lists of variables, the integer that counts each value among them.
        self._counts: dict[frozenset[int], dict[int, View]] = {}
        for var, view in self.views.items():
            few = var.domain if var.domain.size <= _MOST_LISTED_VALUES else ()
            self.value_literals[var] = [self.engine.equals_literal(view, value) for value in few]
            self.engine.declare(view, self.value_literals[var])
        for var, view in self.views.items():
            self._exclude(view, var.domain.complement(var.lo, var.hi))
        if model.clauses:
            positive = {var.index + 1: literals[1] for var, literals in self.value_literals.items()}
            for clause in model.clauses.lists():
                builder.add_clause([positive[abs(own)] ^ (own < 0) for own in clause])
        for constraint in model.constraints:
            self.require(constraint)
        self.cost = self.view(model.cost) if model.cost else None

    def orders(self, lists: Sequence[Sequence[Operand]]) -> dict[tuple[int, int], int]:
        """For each two of the lists, the literal for the first being lexicographically at most the second."""
        exprs = [[self._normaliser.partial(term)[0] for term in own] for own in lists]
        pairs = permutations(range(len(lists)), 2)
        return {(a, b): self.literal(LexLessEqual.normal(self.pool, exprs[a], exprs[b])) for a, b in pairs}

    def constrain(self, terms: Iterable[Operand], condition: int = TRUE) -> None:
        """At level 0: more constraints, which hold if the condition does."""
        for term in terms:
            self.require(self._normaliser.truth(term), condition)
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

    def _exclude(self, view: View, values: Domain, condition: int = TRUE) -> None:
        at_least = partial(self.engine.at_least_literal, view)
        for lo, hi in values.intervals:
            if lo == hi:
                self.builder.add_clause([condition ^ 1, self.engine.equals_literal(view, lo) ^ 1])
            else:
                self.builder.add_clause([condition ^ 1, at_least(lo) ^ 1, at_least(hi + 1)])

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
        view = self.views[helper] = self.builder.integer(helper.lo, helper.hi)
        few = helper.domain if helper.domain.size <= _MOST_LISTED_VALUES else ()
        self.value_literals[helper] = [self.engine.equals_literal(view, value) for value in few]
        self._exclude(view, helper.domain.complement(helper.lo, helper.hi))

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
        if (_is_open_sum(subject) or isinstance(subject, x.NValue)) and len(values.intervals) == 1:
            terms, constant = self._terms(subject)
            for sign, bound, is_loose in (
                (1, values.lo, values.lo <= subject.lo),
                (-1, values.hi, values.hi >= subject.hi),
            ):
                if not is_loose:
                    self.builder.at_least(condition, [(sign * w, part) for w, part in terms], sign * (bound - constant))
        elif not _is_open_sum(subject):
            self._exclude(self.view(subject), values.complement(subject.lo, subject.hi), condition)
        else:
            self.add_clause([condition ^ 1, self.member(subject, values)])

    def _table(self, expr: x.Expr) -> Sequence[int]:
        """Its values over one or two small variables that are not both 0-1; else nothing."""
        support = expr.support
        if not 1 <= len(support) <= 2 or all(var.is_boolean for var in support):
            return ()
        return self._tabulator.table(expr) if all(self.value_literals[var] for var in support) else ()

    def _rare_cells(self, condition: x.Expr) -> tuple[list[tuple[int, ...]], bool] | None:
        """If a condition on two variables nearly always has one truth value: the cells with the other, and that."""
        truth = self._table(condition) if len(condition.support) == 2 else ()
        rare = 2 * sum(truth) < len(truth)
        cells = zip(product(*(self.value_literals[var] for var in condition.support)), truth)
        found = [cell for cell, holds in cells if holds == rare]
        if not truth or len(found) > _SPARSE_CELLS_PER_VALUE * max(var.domain.size for var in condition.support) // 2:
            return None
        return found, rare

    def literal_at_once(self, expr: x.Expr) -> int | None:
        cells = self._rare_cells(expr)
        return cells and self.builder.any(map(self.builder.all, cells[0])) ^ (not cells[1])

    def member(self, subject: x.Expr, values: Domain) -> int:
        builder = self.builder
        if not _is_open_sum(subject):
            return builder.member(self.view(subject), values)
        terms, constant = self._terms(subject)

        def at_least(bound: int) -> int:
            def constrain(literal: int) -> None:
                builder.at_least(literal, terms, bound - constant)
                builder.at_least(literal ^ 1, [(-weight, part) for weight, part in terms], 1 + constant - bound)

            if not subject.lo < bound <= subject.hi:
                return TRUE if bound <= subject.lo else FALSE
            return builder.defined_literal(("at least", bound - constant), terms, constrain)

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
        is_count = (
            isinstance(expr, x.Sum) and len(expr.args) == len(expr.support) and all(a.is_boolean for a in expr.args)
        )
        if not is_count and 0 < len(results := self._table(expr)) <= _MOST_TABULATED_CELLS:
            return functions.tabulated(self.builder, [(self.views[v], list(v.domain)) for v in expr.support], results)
        if isinstance(expr, x.Sum | x.NValue):
            return self._total(expr)
        return functions.function(self.builder, expr, list(map(self.view, expr.args)))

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
