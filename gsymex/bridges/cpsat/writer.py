"""Writes breaking constraints as clauses and linear constraints for CP-SAT. Each helper is a function of the rest."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from ortools.sat.python import cp_model

from gsymex.bridges.builder import MARK
from gsymex.model import expr as x
from gsymex.model.constraints.base import Global
from gsymex.model.constraints.lex import LexLessEqual
from gsymex.model.domain import Domain
from gsymex.model.linear import Linear, compare
from gsymex.model.logic import as_membership
from gsymex.model.model import Model
from gsymex.model.normalise import Normaliser
from gsymex.model.terms import Operand

_ZERO = Domain.of([0])


def is_record_of_fixed(kind: str, constraint: Any) -> bool:
    """Whether `record_fixed` made this constraint. It is known by its form, as a model can be stripped of its names."""
    return kind == "linear" and not any(constraint.linear.coeffs)


class CpSatWriter:
    """Collects additions to a proto, which it only reads. `indices` has the index there of each of our variables.

    Literals are the proto's: a variable's index, or ~index.
    """

    def __init__(self, proto: Any, model: Model, indices: Sequence[int]) -> None:
        self._proto = proto
        self._additions: Any = cp_model.CpModelProto()
        self._indices = indices
        self._pool = model.pool.copy()
        self._normaliser = Normaliser(self._pool, model.definitions.__getitem__)
        self._literals: dict[x.Expr, int] = {}
        # Each helper holds just when its literals all do, and its sum has one of these values.
        self._helpers: list[tuple[int, Sequence[int], dict[int, int], Domain]] = []

    def add(self, predicates: Iterable[Operand]) -> None:
        for predicate in predicates:
            self._require(self._normaliser.truth(predicate), [])

    def record_fixed(self, indices: Sequence[int]) -> None:
        """Adds a constraint that always holds, and tells a later call which variables to leave alone."""
        if indices:
            self._linear(dict.fromkeys(indices, 0), _ZERO, [])

    def hint(self, values: Mapping[int, int]) -> None:
        """Replaces the hint, by index. It covers the helpers too, as CP-SAT starts at once from a complete one."""
        hint, known = self._additions.solution_hint, dict(values)
        for helper, literals, weights, allowed in self._helpers:
            if all(max(index, ~index) in known for index in (*literals, *weights)):
                holds = all(known[literal] if literal >= 0 else not known[~literal] for literal in literals)
                known[helper] = int(holds and sum(known[index] * w for index, w in weights.items()) in allowed)
        hint.vars.extend(list(known))
        hint.values.extend(list(known.values()))

    def write_to(self, target: Any) -> None:
        """Appends all that was collected to a proto equal to the one that was read."""
        if self._additions.has_solution_hint():
            target.clear_solution_hint()
        target.merge_from(self._additions)

    def _require(self, constraint: x.Expr, conditions: list[int]) -> None:
        """Makes the constraint hold if all of the literals in `conditions` do."""
        if isinstance(constraint, x.Const):
            if not constraint.lo:
                self._clause([~literal for literal in conditions])
        elif isinstance(constraint, x.And):
            for part in constraint.args:
                self._require(part, conditions)
        elif isinstance(constraint, LexLessEqual):
            self._lex(constraint.pairs, conditions)
        elif isinstance(constraint, x.Not) and isinstance(constraint.args[0], x.And):
            self._clause([~literal for literal in (*conditions, *map(self._literal, constraint.args[0].args))])
        elif membership := as_membership(constraint):
            self._linear(*self._sum(*membership), conditions)
        else:
            self._clause([*(~literal for literal in conditions), self._literal(constraint)])

    def _lex(self, pairs: Sequence[tuple[x.Expr, x.Expr]], tied: list[int]) -> None:
        """A lexicographic comparison. A helper for each position says that the lists agree up to there."""
        pool = self._pool
        for position, (left, right) in enumerate(pairs, 1):
            is_last = position == len(pairs)
            if left.is_boolean and right.is_boolean:
                first, second = self._literal(left), self._literal(right)
                untied = [~literal for literal in tied]
                self._clause([*untied, ~first, second])
                if not is_last:
                    still = self._helper(tied, *self._sum(Linear([(left, 1), (right, -1)]).expr(pool), _ZERO))
                    self._clause([*untied, ~first, still])
                    self._clause([*untied, second, still])
                    self._clause([~still, first, ~second])
                    for literal in tied:
                        self._clause([~still, literal])
                    tied = [still]
            else:
                difference = Linear([(left, 1), (right, -1)])
                self._require(compare(pool, difference, "<="), tied)
                if not is_last:
                    tied = [self._all([*tied, self._literal(compare(pool, difference, ">="))])]

    def _literal(self, expr: x.Expr) -> int:
        if expr not in self._literals:
            self._literals[expr] = self._new_literal(expr)
        return self._literals[expr]

    def _new_literal(self, expr: x.Expr) -> int:
        if isinstance(expr, x.Not):
            return ~self._literal(expr.args[0])
        if isinstance(expr, x.Var):
            # It may be 0 or 1 only by the constraints, and CP-SAT goes by the declared domain.
            index = self._indices[expr.index]
            is_declared_so = list(self._proto.variables[index].domain) == [0, 1]
            return index if is_declared_so else self._member({index: 1}, Domain.of([1]))
        if isinstance(expr, x.Const):
            return self._all([]) if expr.lo else ~self._literal(self._pool.true)
        if isinstance(expr, x.And):
            return self._all([self._literal(arg) for arg in expr.args])
        if isinstance(expr, x.In):
            return self._member(*self._sum(expr.args[0], expr.data))
        if isinstance(expr, x.Sum):
            # Such as y - 1 for y in 1..2, which is a Boolean's image when the two swap.
            return self._member(*self._sum(expr, Domain.of([1])))
        if isinstance(expr, x.Xor):
            count = Linear((arg, 1) for arg in expr.args).expr(self._pool)
            return self._member(*self._sum(count, Domain.of(range(1, len(expr.args) + 1, 2))))
        if isinstance(expr, Global):
            return self._literal(expr.definition(self._pool))
        raise NotImplementedError(f"{type(expr).__name__} has no form in a breaking constraint for CP-SAT")

    def _sum(self, subject: x.Expr, values: Domain) -> tuple[dict[int, int], Domain]:
        """The same membership, for weights on the proto's variables."""
        linear = Linear([(subject, 1)])
        weights: dict[int, int] = {}
        constant = linear.constant
        for expr, weight in linear.weights.items():
            index = self._indices[expr.index] if isinstance(expr, x.Var) else self._literal(expr)
            if index < 0:
                index, weight, constant = ~index, -weight, constant + weight
            weights[index] = weights.get(index, 0) + weight
        return weights, values.preimage(1, constant)

    def _helper(self, literals: Sequence[int], weights: dict[int, int], values: Domain) -> int:
        index = len(self._proto.variables) + len(self._helpers)
        declared = self._additions.variables.add()
        declared.name = f"{MARK}_helper_{index}"
        declared.domain.extend([0, 1])
        self._helpers.append((index, literals, weights, values))
        return index

    def _all(self, literals: Sequence[int]) -> int:
        if len(literals) == 1:
            return literals[0]
        helper = self._helper(literals, {}, _ZERO)
        for literal in literals:
            self._clause([~helper, literal])
        self._clause([helper, *(~literal for literal in literals)])
        return helper

    def _member(self, weights: dict[int, int], values: Domain) -> int:
        helper = self._helper([], weights, values)
        self._linear(weights, values, [helper])
        self._linear(weights, values.complement(-(2**63), 2**63 - 1), [~helper])
        return helper

    def _new_constraint(self) -> Any:
        constraint = self._additions.constraints.add()
        constraint.name = MARK
        return constraint

    def _clause(self, literals: Sequence[int]) -> None:
        self._new_constraint().bool_or.literals.extend(literals)

    def _linear(self, weights: Mapping[int, int], values: Domain, conditions: Sequence[int]) -> None:
        constraint = self._new_constraint()
        constraint.enforcement_literal.extend(conditions)
        constraint.linear.vars.extend(list(weights))
        constraint.linear.coeffs.extend(list(weights.values()))
        constraint.linear.domain.extend([end for interval in values.intervals for end in interval])
