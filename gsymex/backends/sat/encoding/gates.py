# cython: language_level=3, annotation_typing=False, auto_pickle=False, binding=False, nonecheck=True
"""Logic gates as clauses. Constants are folded, and equal gates are shared."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence

from gsymex.backends.sat.encoding.formula import FALSE, TRUE, Formula, Weighted
from gsymex.model.expr import And, Expr, Sum, Var

# The same, as an integer of C.
_TRUE = TRUE


class Gates:
    """Adds Tseitin gates to a formula, and gives their output literals."""

    def __init__(self, formula: Formula) -> None:
        self.formula = formula
        self.add_clause = formula.add_clause
        self._clauses = formula.clauses
        self._ands: dict[frozenset[int], int] = {}
        self._xors: dict[tuple[int, int], int] = {}
        self._choices: dict[tuple[int, int, int], int] = {}
        self._majorities: dict[tuple[int, int, int], int] = {}

    def fresh(self) -> int:
        self.formula.variable_count = variable = self.formula.variable_count + 1
        return variable

    def all(self, literals: Iterable[int]) -> int:
        inputs = frozenset(literals)
        if TRUE in inputs:
            inputs -= {TRUE}
        if len(inputs) <= 1:
            return next(iter(inputs), TRUE)
        output = self._ands.get(inputs)
        if output is None:
            if FALSE in inputs:
                return FALSE
            for literal in inputs:
                if -literal in inputs:
                    return FALSE
            output = self._ands[inputs] = self.fresh()
            self._clauses.add_conjunction(output, inputs)
        return output

    def any(self, literals: Iterable[int]) -> int:
        return -self.all([-literal for literal in literals])

    def counted(self, total: Sum, known: dict[Expr, int], literal_of: Callable[[Expr], int]) -> list[int]:
        """For a sum of truth values, the literals that raise it. Many sums are mostly products of two variables."""
        literals = []
        for arg, weight in zip(total.args, total.data[0]):
            literal = known.get(arg)
            if literal is None and type(arg) is And and len(arg.args) == 2:
                first, second = arg.args
                if type(first) is Var and type(second) is Var and first in known and second in known:
                    literal = known[arg] = self.all((known[first], known[second]))
            if literal is None:
                literal = literal_of(arg)
            literals.append(literal if weight > 0 else -literal)
        return literals

    def xor(self, first: int, second: int) -> int:
        sign = 1 if (first > 0) == (second > 0) else -1
        a, b = min(abs(first), abs(second)), max(abs(first), abs(second))
        if a == b:
            return sign * -_TRUE
        if b == _TRUE:
            return sign * -a
        output = self._xors.get(key := (a, b))
        if output is None:
            output = self._xors[key] = self.fresh()
            self._clauses.add_xor(output, a, b)
        return sign * output

    def choose(self, condition: int, then: int, otherwise: int) -> int:
        if condition < 0:
            condition, then, otherwise = -condition, otherwise, then
        if condition == _TRUE or then == otherwise:
            return then
        if then == -otherwise:
            return self.xor(condition, otherwise)
        if abs(then) in (_TRUE, condition) or abs(otherwise) in (_TRUE, condition):
            return self.any([self.all([condition, then]), self.all([-condition, otherwise])])
        output = self._choices.get(key := (condition, then, otherwise))
        if output is None:
            output = self._choices[key] = self.fresh()
            self._clauses.add_choice(output, condition, then, otherwise)
        return output

    def majority(self, a: int, b: int, c: int) -> int:
        if abs(a) > abs(b):
            a, b = b, a
        if abs(b) > abs(c):
            b, c = c, b
        if abs(a) > abs(b):
            a, b = b, a
        if abs(a) == abs(b):
            return a if a == b else c
        if abs(b) == abs(c):
            return b if b == c else a
        if abs(c) == _TRUE:
            return -self.all((-a, -b)) if c == _TRUE else self.all((a, b))
        output = self._majorities.get(key := (a, b, c))
        if output is None:
            output = self._majorities[key] = self.fresh()
            self._clauses.add_majority(output, a, b, c)
        return output

    def ripple(self, left: list[int], right: list[int], carry: int) -> list[int]:
        """The bits of a sum, least significant first, without the last carry."""
        total = []
        for at in range(len(left)):
            a, b = left[at], right[at]
            total.append(self.xor(self.xor(a, b), carry))
            if at + 1 < len(left):
                carry = self.majority(a, b, carry)
        return total

    def at_most_one(self, literals: Sequence[int]) -> None:
        if self.formula.allows_linear:
            self.formula.add_linear(Weighted([(-1, literal) for literal in literals]), -1)
        else:
            self.formula.variable_count = self._clauses.add_at_most_one(list(literals), self.formula.variable_count)

    def at_most_one_product(self, total: Sum, known: dict[Expr, int]) -> bool:
        """For a sum of products of two variables, none twice. With no literal for each, it takes half the clauses."""
        firsts, seconds = [], []
        for arg in total.args:
            if type(arg) is not And or len(arg.args) != 2 or arg in known:
                return False
            first, second = arg.args
            if type(first) is not Var or type(second) is not Var or first not in known or second not in known:
                return False
            firsts.append(known[first])
            seconds.append(known[second])
        if len({*firsts, *seconds}) < 2 * len(firsts) or total.data[0].count(1) < len(firsts):
            return False
        self.formula.variable_count = self._clauses.add_at_most_one(firsts, self.formula.variable_count, seconds)
        return True

    def lex_at_most(self, lefts: Sequence[int], rights: Sequence[int]) -> None:
        self.formula.variable_count = self._clauses.add_lex_chain(lefts, rights, self.formula.variable_count)
