"""States a model in the solver: its tables, its functions, and what the search adds to it."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import permutations, product

from gsymex.backends.lcg import native_globals
from gsymex.backends.lcg.builder import TRUE, View
from gsymex.backends.lcg.leaves import Leaves
from gsymex.model import expr as x
from gsymex.model.constraints.lex import LexLessEqual
from gsymex.model.domain import Domain
from gsymex.model.model import Model
from gsymex.model.tabulate import Tabulator, cell_count
from gsymex.model.terms import Operand

_MOST_TABULATED_CELLS = 1024
_SPARSE_CELLS_PER_VALUE = 4


class Problem(Leaves):
    """A model, stated in the solver. Its variables are the solver's first integers, in their order."""

    required = native_globals.REQUIRED
    reified = native_globals.REIFIED

    def __init__(self, model: Model, is_free: bool = False) -> None:
        """A free search decides on any literal, and maps none. It needs literals only for the values that occur."""
        super().__init__(model, is_free)
        self._tabulator = Tabulator(_MOST_TABULATED_CELLS * 4)
        # For lists of variables, the integer that counts each value among them.
        self._counts: dict[frozenset[int], dict[int, View]] = {}
        if model.clauses:
            positive = {var.index + 1: literals[1] for var, literals in self.value_literals.items()}
            for clause in model.clauses.lists():
                self.add_clause([positive[abs(literal)] ^ (literal < 0) for literal in clause])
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

    def require_by_cells(self, constraint: x.Expr, condition: int) -> bool:
        if (cells := self._rare_cells(constraint)) and not cells[1]:
            for cell in cells[0]:
                self.add_clause([condition ^ 1, *(literal ^ 1 for literal in cell)])
        elif cells and condition == TRUE:
            every_cell = product(*(var.domain for var in constraint.support))
            rows = [cell for cell, holds in zip(every_cell, self._table(constraint)) if holds]
            native_globals.post_table(self.builder, [self.views[var] for var in constraint.support], rows)
        else:
            return False
        return True

    def _table(self, expr: x.Expr) -> Sequence[int]:
        """Its values over one or two small variables that are not both 0-1; else nothing."""
        support = expr.support
        if not 1 <= len(support) <= 2 or all(var.is_boolean for var in support):
            return ()
        return (
            self._tabulator.table(expr)
            if all(var.domain.size <= native_globals.MOST_LISTED_VALUES for var in support)
            else ()
        )

    def _rare_cells(self, condition: x.Expr) -> tuple[list[tuple[int, ...]], bool] | None:
        """If a condition on two variables nearly always has one truth value: the cells with the other, and that."""
        support = condition.support
        truth = self._table(condition)
        true_count = sum(truth)
        rare = 2 * true_count < len(truth)
        most = _SPARSE_CELLS_PER_VALUE * max(var.domain.size for var in support) // 2
        if not truth or min(true_count, len(truth) - true_count) > most:
            return None
        cells = product(*(self.engine.equals_literals(self.views[var], var.domain) for var in support))
        return [cell for cell, holds in zip(cells, truth) if holds == rare], rare

    def literal_by_cells(self, expr: x.Expr) -> int | None:
        cells = self._rare_cells(expr)
        return cells and self.builder.any(map(self.builder.all, cells[0])) ^ (not cells[1])

    def function(self, expr: x.Expr) -> View:
        if self._is_worth_tabulating(expr) and (view := self._tabulated(expr)):
            return view
        if isinstance(expr, x.Sum) or type(expr) in native_globals.COUNTS:
            return self.total(expr)
        native = native_globals.FUNCTIONS.get(type(expr))
        return native(self, expr) if native else self.view(self.definition(expr))

    def index_view(self, index: x.Expr) -> View:
        """The view of an array's index. One into rows and columns has holes, which bounds would not show."""
        has_holes = self.is_free and isinstance(index, x.Sum) and len(index.support) == 2
        return (has_holes and self._tabulated(index)) or self.view(index)

    def _is_worth_tabulating(self, expr: x.Expr) -> bool:
        if self.is_free:
            return not (isinstance(expr, x.Sum) or native_globals.beats_a_table(expr))
        return not (
            isinstance(expr, x.Sum) and len(expr.args) == len(expr.support) and all(a.is_boolean for a in expr.args)
        )

    def _tabulated(self, expr: x.Expr) -> View | None:
        if cell_count(expr.support) > _MOST_TABULATED_CELLS or not (results := self._table(expr)):
            return None
        return native_globals.tabulated(self.builder, [(self.views[v], list(v.domain)) for v in expr.support], results)

    def note_count(self, literals: Sequence[int], result: View) -> None:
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
