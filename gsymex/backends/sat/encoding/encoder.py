"""Translates a model's expressions to a formula."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import product
from operator import neg

from gsymex.backends.lowering import Lowering
from gsymex.backends.options import Encodings
from gsymex.backends.sat.encoding import native_globals, relations
from gsymex.backends.sat.encoding.formula import FALSE, TRUE, Formula, Weighted
from gsymex.backends.sat.encoding.gates import Gates
from gsymex.backends.sat.encoding.integers import INTEGER_ENCODINGS, Number, Order, Unary, from_literal
from gsymex.backends.sat.encoding.sums import SUM_ENCODINGS, Addends, LinearSums, SumEncoding, SumsBySize, Truths
from gsymex.budgets import Deadline
from gsymex.errors import InputError
from gsymex.model import expr as x
from gsymex.model.domain import BOOLEAN, Domain
from gsymex.model.labels_and_amounts import labels_in
from gsymex.model.linear import Linear, are_truths
from gsymex.model.logic import is_literal
from gsymex.model.model import Model
from gsymex.model.tabulate import Tabulator

_MOST_UNARY_AMOUNTS = 64
_MOST_UNARY_LABELS = 1024
_MOST_FORCED_UNARY_VALUES = 1_000_000
_MOST_TABULATED_CELLS = 4096
_SPARSE_CELLS_PER_VALUE = 4


class Encoder(Lowering):
    """Holds the model's formula, and can add to it as a search goes on."""

    true = TRUE
    required = native_globals.REQUIRED
    reified = native_globals.REIFIED

    def __init__(
        self, model: Model, allows_linear: bool, encodings: Encodings, deadline: Deadline, keeps_bulk: bool = False
    ) -> None:
        super().__init__(model)
        self.formula = Formula(allows_linear)
        self.gates = Gates(self.formula)
        default_sums = LinearSums if allows_linear else SumsBySize
        self._sums: SumEncoding = SUM_ENCODINGS.get(encodings.sums, default_sums)(self.gates)
        self._keeps_sums = isinstance(self._sums, LinearSums)
        self._numbers: dict[x.Expr, Number] = {}
        self._tabulator = Tabulator(_MOST_TABULATED_CELLS)
        self._exclusions: dict[tuple[x.Var, int], list[int]] = {}
        if model.written.is_cnf_or_opb:
            self._declare_numbered()
        else:
            self._declare(encodings.integers)
        self.formula.declared_count = self.formula.variable_count
        if keeps_bulk:
            self.formula.bulk = model.clauses
        elif model.clauses:
            self.formula.clauses.extend(model.clauses.lists())
        for constraint in model.constraints:
            deadline.check()
            self.require(constraint)
        if model.cost and allows_linear:
            self.formula.objective = terms, offset = self._weighted(model.cost).over_variables()
            if model.written.is_cnf_or_opb and (offset or not terms):
                # OPB has no constants, and a drop-in file must keep the objective's value.
                self.formula.add_clause([one := self.formula.fresh()])
                self.formula.objective = Weighted([*terms, (offset, one)])

    def literals_of_bits(self) -> list[int]:
        """At k, the literal of the k-th declared variable, from 1, if that is a 0-1 variable. At -k, its negation."""
        literals: Sequence[int] = range(1, self.formula.declared_count + 1)
        if not self.model.written.is_cnf_or_opb:
            literals = [self._literals.get(definition, 0) for definition in self.model.definitions]
        return [0, *literals, *map(neg, reversed(literals))]

    def variable_map(self) -> list[Weighted]:
        """Each declared variable's value in terms of the formula's variables."""
        if self.model.written.is_cnf_or_opb:
            return [Weighted([(1, number)]) for number in range(1, self.formula.declared_count + 1)]
        return [
            Weighted([(1, self._literals[definition])])
            if type(definition) is x.Var and definition.is_boolean
            else self._number(definition).weighted().over_variables()
            for definition in self.model.definitions
        ]

    def exclude(self, values: Sequence[int]) -> None:
        """Forbid one assignment of the declared variables."""
        clause = []
        for var in self.model.shown:
            key = var, values[var.data[0]]
            if key not in self._exclusions:
                self._exclusions[key] = [
                    literal for literal in self._number(var).other_than(key[1]) if literal != FALSE
                ]
            clause += self._exclusions[key]
        self.formula.add_clause(clause)

    def spelling(self, values: Sequence[int]) -> list[int]:
        """Literals that say that the declared variables have these values."""
        denials = (self._number(var).other_than(values[var.index]) for var in self.model.variables)
        return [-literal for clause in denials for literal in clause if abs(literal) != TRUE]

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
                literal = self.literal(definition)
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
            self._declare_variable(var, name)

    def _declare_variable(self, var: x.Var, encoding: str) -> None:
        if var.is_boolean:
            self._literals[var] = self.formula.fresh()
        else:
            self._numbers[var] = INTEGER_ENCODINGS["order" if var.domain.size == 2 else encoding](
                self.gates, var.domain
            )

    def _encoding_by_size(self, size: int, is_label: bool) -> str:
        if is_label and size <= _MOST_UNARY_LABELS:
            return "direct" if self._keeps_sums else "order"
        return "order" if size <= _MOST_UNARY_AMOUNTS and not self._keeps_sums else "binary"

    def negated(self, literal: int) -> int:
        return -literal

    def add_clause(self, literals: Iterable[int]) -> None:
        self.formula.add_clause(literals)

    def all(self, literals: Sequence[int]) -> int:
        return self.gates.all(literals)

    def xor(self, first: int, second: int) -> int:
        return self.gates.xor(first, second)

    def declare_helper(self, helper: x.Var) -> None:
        self._declare_variable(helper, self._encoding_by_size(helper.domain.size, is_label=True))

    def bit(self, expr: x.Expr) -> int:
        return expr.index + 1 if isinstance(expr, x.Var) else self._function(expr).at_least(1)

    def require_at_once(self, constraint: x.Expr, condition: int) -> bool:
        """A clause; or a condition on two small variables, if it is no comparison and forbids few pairs."""
        core = constraint.args[0] if type(constraint) is x.Not else constraint
        if type(core) is x.And and core is not constraint and all(map(is_literal, core.args)):
            self.formula.add_clause([-condition, *[-self.literal(arg) for arg in core.args]])
            return True
        if type(core) is x.In or len(constraint.support) != 2 or self._keeps_sums:
            return False
        inputs, truth = self._table(constraint) or ([], ())
        if not truth or len(truth) - sum(truth) > _SPARSE_CELLS_PER_VALUE * sum(len(n.values) for n in inputs):
            return False
        for cell, holds in zip(product(*(number.values for number in inputs)), truth):
            if not holds:
                self.add_clause([-condition, *(-number.equals(value) for number, value in zip(inputs, cell))])
        return True

    def require_member(self, subject: x.Expr, values: Domain, condition: int) -> None:
        if isinstance(subject, x.Sum):
            if condition == TRUE and self._require_of_truths(subject, values):
                return
            addends = self._addends(subject)
            if comparison := self._comparison(addends, values):
                left, op, right = comparison
                if op == "<=":
                    relations.require_at_most(self.gates, left, right, [-condition])
                else:
                    relations.require_equal(self.gates, left, right, op == "==", [-condition])
                return
            if condition == TRUE:
                self._sums.require(addends, values & Domain.range(*addends.bounds()))
                return
        self.add_clause([-condition, self.member(subject, values)])

    def _require_of_truths(self, total: x.Sum, values: Domain) -> bool:
        """The commonest sum."""
        if len(total.args) < 3 or not are_truths(total.args):
            return False
        counts = (values & x.possible_values(total)).preimage(1, total.lo)
        is_at_most_one = counts == BOOLEAN and type(self._sums) is SumsBySize and not self.formula.allows_linear
        if is_at_most_one and self.gates.at_most_one_product(total, self._literals):
            return True
        literals = self.gates.counted(total, self._literals, self.literal)
        return self._sums.require_of_truths(Truths(list(map(abs, total.data[0])), literals), counts)

    def member(self, subject: x.Expr, values: Domain) -> int:
        if not isinstance(subject, x.Sum):
            return self._number(subject).member(values)
        addends = self._addends(subject)
        comparison = self._comparison(addends, values)
        if comparison is None:
            return self._sums.member(addends, values & Domain.range(*addends.bounds()))
        left, op, right = comparison
        if op == "<=":
            return relations.at_most(self.gates, left, right)
        return relations.equal(self.gates, left, right) * (1 if op == "==" else -1)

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

    def arguments(self, expr: x.Expr) -> list[Number]:
        return [self._number(arg) for arg in expr.args]

    def _number(self, expr: x.Expr) -> Number:
        number = self._numbers.get(expr)
        if number is None:
            if type(expr) is x.Const:
                number = Order(self.gates, [expr.lo], [])
            else:
                number = from_literal(self.gates, self.literal(expr)) if expr.is_boolean else self._function(expr)
            self._numbers[expr] = number
        return number

    def _function(self, expr: x.Expr) -> Number:
        is_linear = isinstance(expr, x.Sum) and all(map(is_literal, expr.args))
        if isinstance(expr, x.Sum) and len(expr.args) == 1:
            return self._number(expr.args[0]).scaled(expr.data[0][0], expr.constant)
        if not is_linear and len(expr.support) <= 2 and (table := self._table(expr)):
            return native_globals.tabulated(self.gates, *table)
        if isinstance(expr, x.Sum) or type(expr) in native_globals.SUMS:
            return self._sums.number(self._addends(expr))
        if native := native_globals.FUNCTIONS.get(type(expr)):
            return native(self.gates, expr, self.arguments(expr))
        return self._number(self.definition(expr))

    def _weighted(self, expr: x.Expr) -> Weighted:
        if type(expr) is x.Sum and expr.is_of_bits:
            return Weighted(list(zip(expr.data[0], map(self.literal, expr.args))), expr.constant)
        return self._addends(expr).weighted()

    def _addends(self, expr: x.Expr) -> Addends:
        linear = Linear([(expr, 1)])
        terms: list[tuple[int, Number]] = []
        constant = linear.constant
        for arg, weight in linear.weights.items():
            if type(arg) in native_globals.SUMS:
                counted = native_globals.SUMS[type(arg)](self.gates, self.arguments(arg))
                terms += [(weight * inner, number) for inner, number in counted.terms]
                constant += weight * counted.constant
            else:
                terms.append((weight, self._number(arg)))
        return Addends(terms, constant)

    def _table(self, expr: x.Expr) -> tuple[list[Unary], Sequence[int]] | None:
        """The numbers of the expression's few variables and its results, if they have a literal for each value."""
        variables = expr.support
        if are_truths(variables):
            return None
        inputs = [number for var in variables if isinstance(number := self._number(var), Unary)]
        if len(inputs) < len(variables):
            return None
        table = self._tabulator.table(expr)
        return (inputs, table) if table else None
