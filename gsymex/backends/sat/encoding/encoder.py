"""Translates a model's expressions to a formula."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import product
from typing import NamedTuple

from gsymex.backends.sat.encoding import functions, relations
from gsymex.backends.sat.encoding.formula import FALSE, TRUE, Formula, Weighted
from gsymex.backends.sat.encoding.gates import Gates
from gsymex.backends.sat.encoding.integers import INTEGER_ENCODINGS, Number, Order, Unary, from_literal
from gsymex.backends.sat.encoding.sums import SUM_ENCODINGS, Addends, LinearSums, SumEncoding, SumsBySize
from gsymex.deadline import Deadline
from gsymex.errors import InputError, check_choice
from gsymex.model import expr as x
from gsymex.model.domain import Domain
from gsymex.model.linear import Linear
from gsymex.model.logic import as_membership, is_literal
from gsymex.model.model import Model
from gsymex.model.tabulate import Tabulator
from gsymex.model.uses import labels_in

_MOST_UNARY_AMOUNTS = 64
_MOST_UNARY_LABELS = 1024
_MOST_FORCED_UNARY_VALUES = 1_000_000
_MOST_TABULATED_CELLS = 4096
_SPARSE_CELLS_PER_VALUE = 4


class Encodings(NamedTuple):
    integers: str = "auto"
    sums: str = "auto"

    def check(self) -> None:
        check_choice("integer encoding", self.integers, ["auto", *INTEGER_ENCODINGS])
        check_choice("sum encoding", self.sums, ["auto", *SUM_ENCODINGS])


class Encoder:
    """Holds the model's formula, and can add to it as a search goes on."""

    def __init__(
        self, model: Model, allows_linear: bool, encodings: Encodings, deadline: Deadline, keeps_bulk: bool = False
    ) -> None:
        self.model = model
        self.formula = Formula(allows_linear)
        self._gates = Gates(self.formula)
        default_sums = LinearSums if allows_linear else SumsBySize
        self._sums: SumEncoding = SUM_ENCODINGS.get(encodings.sums, default_sums)(self._gates)
        self._keeps_sums = isinstance(self._sums, LinearSums)
        self._literals: dict[x.Expr, int] = {}
        self._numbers: dict[x.Expr, Number] = {}
        self._tabulator = Tabulator(_MOST_TABULATED_CELLS)
        self._exclusions: dict[tuple[x.Var, int], list[int]] = {}
        if model.written.keeps_numbers:
            self._declare_numbered()
        else:
            self._declare(encodings.integers)
        self.formula.declared_count = self.formula.variable_count
        if keeps_bulk:
            self.formula.bulk = model.clauses
        elif model.clauses:
            self.formula.clauses += model.clauses.lists()
        for constraint in model.constraints:
            deadline.check()
            self._require(constraint)
        if model.cost and allows_linear:
            self.formula.objective = terms, offset = self._addends(model.cost).weighted().over_variables()
            if model.written.keeps_numbers and (offset or not terms):
                # OPB has no constants, and a drop-in file must keep the objective's value.
                self.formula.add_clause([one := self.formula.fresh()])
                self.formula.objective = Weighted([*terms, (offset, one)])

    def variable_map(self) -> list[Weighted]:
        """Each declared variable's value in terms of the formula's variables."""
        if self.model.written.keeps_numbers:
            return [Weighted([(1, number)]) for number in range(1, self.formula.declared_count + 1)]
        return [self._number(definition).weighted().over_variables() for definition in self.model.definitions]

    def exclude(self, values: Sequence[int]) -> None:
        """Forbid one assignment of the declared variables."""
        clause = []
        shown = self.model.written.shown
        for var in self.model.variables:
            if shown is not None and var.data[0] >= shown:
                break
            key = var, values[var.data[0]]
            if key not in self._exclusions:
                self._exclusions[key] = [own for own in self._number(var).other_than(key[1]) if own != FALSE]
            clause += self._exclusions[key]
        self.formula.clauses.append(clause)

    def cost_at_most(self, bound: int) -> int:
        """The literal for that bound."""
        cost = self.model.cost
        assert cost is not None
        if self._keeps_sums:
            return self._sums.member(self._addends(cost), Domain.range(cost.lo, bound))
        return -self._number(cost).at_least(bound + 1)

    def _declare_numbered(self) -> None:
        """Every variable keeps its number, also one that is fixed or an alias."""
        self.formula.variable_count = len(self.model.definitions)
        for number, definition in enumerate(self.model.definitions, 1):
            if type(definition) is not x.Var or definition.data[0] + 1 != number:
                literal = self._literal(definition)
                self.formula.add_clause([-number, literal])
                self.formula.add_clause([number, -literal])

    def _declare(self, encoding: str) -> None:
        integers = any(not var.is_boolean for var in self.model.variables)
        labels = {var for expr in self.model.expressions for var in labels_in(expr)} if integers else set()
        for var in self.model.variables:
            name = "order" if var.domain.size == 2 else encoding
            if name == "auto":
                name = self._encoding_by_size(var.domain.size, var in labels)
            if name != "binary" and var.domain.size > _MOST_FORCED_UNARY_VALUES:
                message = f"'{self.model.names[var.index]}' has too many values for the {name} encoding"
                raise InputError(message, hint="use --int-encoding auto or binary")
            number = self._numbers[var] = INTEGER_ENCODINGS[name](self._gates, var.domain)
            if var.is_boolean:
                self._literals[var] = number.at_least(1)

    def _encoding_by_size(self, size: int, is_label: bool) -> str:
        if is_label and size <= _MOST_UNARY_LABELS:
            return "direct" if self._keeps_sums else "order"
        return "order" if size <= _MOST_UNARY_AMOUNTS and not self._keeps_sums else "binary"

    def _require(self, constraint: x.Expr) -> None:
        gates = self._gates
        if membership := as_membership(constraint):
            self._require_member(*membership)
        elif self._require_by_table(constraint):
            return
        elif isinstance(constraint, x.Not) and isinstance(constraint.args[0], x.And):
            gates.add_clause([-self._literal(arg) for arg in constraint.args[0].args])
        elif isinstance(constraint, x.AllDifferent):
            relations.require_all_different(gates, self._arguments(constraint))
        elif isinstance(constraint, x.Table):
            relations.require_table(gates, self._arguments(constraint), constraint.data)
        elif isinstance(constraint, x.Lex):
            relations.require_lex_at_most(gates, self._pairs(constraint))
        else:
            gates.add_clause([self._literal(constraint)])

    def _require_by_table(self, constraint: x.Expr) -> bool:
        """State a condition on two small variables by its forbidden pairs, if they are few."""
        if len(constraint.support) != 2 or self._keeps_sums or not (table := self._table(constraint)):
            return False
        inputs, truth = table
        if len(truth) - sum(truth) > _SPARSE_CELLS_PER_VALUE * sum(len(number.values) for number in inputs):
            return False
        for cell, holds in zip(product(*(number.values for number in inputs)), truth):
            if not holds:
                self._gates.add_clause([-number.equals(value) for number, value in zip(inputs, cell)])
        return True

    def _require_member(self, subject: x.Expr, values: Domain) -> None:
        if not isinstance(subject, x.Sum):
            self._gates.add_clause([self._number(subject).member(values)])
            return
        addends = self._addends(subject)
        comparison = self._comparison(addends, values)
        if comparison is None:
            self._sums.require(addends, values & Domain.range(*addends.bounds()))
        elif comparison[1] == "<=":
            relations.require_at_most(self._gates, comparison[0], comparison[2])
        else:
            relations.require_equal(self._gates, comparison[0], comparison[2], holds=comparison[1] == "==")

    def _member(self, subject: x.Expr, values: Domain) -> int:
        if not isinstance(subject, x.Sum):
            return self._number(subject).member(values)
        addends = self._addends(subject)
        comparison = self._comparison(addends, values)
        if comparison is None:
            return self._sums.member(addends, values & Domain.range(*addends.bounds()))
        left, op, right = comparison
        if op == "<=":
            return relations.at_most(self._gates, left, right)
        return relations.equal(self._gates, left, right) * (1 if op == "==" else -1)

    def _comparison(self, addends: Addends, values: Domain) -> tuple[Number, str, Number] | None:
        """A condition on two terms as "==", "!=" or "<=" between two numbers, which needs no adder."""
        if len(addends.terms) != 2:
            return None
        lo, hi = addends.bounds()
        inside, outside = values & Domain.range(lo, hi), values.complement(lo, hi)
        if len(inside.intervals) == 1 and (inside.lo == lo or inside.hi == hi):
            op, sign, target = ("<=", 1, inside.hi) if inside.lo == lo else ("<=", -1, inside.lo)
        elif 1 in (inside.size, outside.size):
            op, sign, target = ("==", 1, inside.lo) if inside.size == 1 else ("!=", 1, outside.lo)
        else:
            return None
        (left_weight, left), (right_weight, right) = addends.terms
        if (
            self._keeps_sums
            and op != "!="
            and (op == "<=" or not (isinstance(left, Unary) and isinstance(right, Unary)))
        ):
            return None
        return (
            left.scaled(sign * left_weight, sign * (addends.constant - target)),
            op,
            right.scaled(-sign * right_weight),
        )

    def _literal(self, expr: x.Expr) -> int:
        literal = self._literals.get(expr)
        if literal is None:
            literal = self._literals[expr] = self._new_literal(expr)
        return literal

    def _new_literal(self, expr: x.Expr) -> int:
        gates = self._gates
        if isinstance(expr, x.Var):
            return expr.index + 1
        if isinstance(expr, x.Not):
            return -self._literal(expr.args[0])
        if isinstance(expr, x.And):
            return gates.all([self._literal(arg) for arg in expr.args])
        if isinstance(expr, x.Const):
            return TRUE if expr.lo else FALSE
        if isinstance(expr, x.Xor):
            result = FALSE
            for arg in expr.args:
                result = gates.xor(result, self._literal(arg))
            return result
        if isinstance(expr, x.In):
            return self._member(expr.args[0], expr.data)
        if isinstance(expr, x.AllDifferent):
            return relations.all_different(gates, self._arguments(expr))
        if isinstance(expr, x.Table):
            return gates.any(relations.table_rows(gates, self._arguments(expr), expr.data))
        if isinstance(expr, x.Lex):
            return relations.lex_at_most(gates, self._pairs(expr))
        return self._function(expr).at_least(1)

    def _arguments(self, expr: x.Expr) -> list[Number]:
        return [self._number(arg) for arg in expr.args]

    def _pairs(self, expr: x.Lex) -> list[tuple[Number, Number]]:
        return [(self._number(left), self._number(right)) for left, right in expr.pairs]

    def _number(self, expr: x.Expr) -> Number:
        number = self._numbers.get(expr)
        if number is None:
            if isinstance(expr, x.Const):
                number = Order(self._gates, [expr.lo], [])
            else:
                number = from_literal(self._gates, self._literal(expr)) if expr.is_boolean else self._function(expr)
            self._numbers[expr] = number
        return number

    def _function(self, expr: x.Expr) -> Number:
        is_linear = isinstance(expr, x.Sum) and all(map(is_literal, expr.args))
        if isinstance(expr, x.Sum) and len(expr.args) == 1:
            return self._number(expr.args[0]).scaled(expr.data[0][0], expr.constant)
        if not is_linear and len(expr.support) <= 2 and (table := self._table(expr)):
            return functions.tabulated(self._gates, *table)
        if isinstance(expr, x.Sum | x.NValue):
            return self._sums.number(self._addends(expr))
        return functions.function(self._gates, expr, self._arguments(expr))

    def _addends(self, expr: x.Expr) -> Addends:
        linear = Linear([(expr, 1)])
        terms: list[tuple[int, Number]] = []
        for arg, weight in linear.weights.items():
            if isinstance(arg, x.NValue):
                counted = relations.distinct_values(self._gates, self._arguments(arg))
                terms += [(weight, number) for _, number in counted.terms]
            else:
                terms.append((weight, self._number(arg)))
        return Addends(terms, linear.constant)

    def _table(self, expr: x.Expr) -> tuple[list[Unary], Sequence[int]] | None:
        """The numbers of the expression's few variables and its results, if they have a literal for each value."""
        variables = expr.support
        inputs = [number for var in variables if isinstance(number := self._number(var), Unary)]
        if all(var.is_boolean for var in variables) or len(inputs) < len(variables):
            return None
        table = self._tabulator.table(expr)
        return (inputs, table) if table else None
