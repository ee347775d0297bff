"""Clauses and pseudo-Boolean constraints over numbered variables."""

from __future__ import annotations

from typing import TypeAlias

from gsymex.backends.sat.encoding import clause_store
from gsymex.model.clauses import Clauses
from gsymex.records import NamedTuple

TRUE, FALSE = clause_store.TRUE, clause_store.FALSE

Terms: TypeAlias = list[tuple[int, int]]


class Weighted(NamedTuple):
    """offset + the weights of the literals that hold. `terms` are (weight, literal)."""

    terms: Terms
    offset: int = 0

    def over_variables(self) -> Weighted:
        """The same sum with each variable once, never negated, and without constants."""
        weights: dict[int, int] = {}
        offset = self.offset
        for weight, literal in self.terms:
            if literal < 0:
                offset, weight, literal = offset + weight, -weight, -literal
            weights[literal] = weights.get(literal, 0) + weight
        offset += weights.pop(TRUE, 0)
        return Weighted([(weight, variable) for variable, weight in weights.items() if weight], offset)


class LinearConstraint(NamedTuple):
    """The sum of (weight, variable) terms is at least, or exactly, the bound."""

    terms: Terms
    bound: int
    is_equality: bool = False


class Formula:
    """It only grows, so an incremental solver can take what is new."""

    def __init__(self, allows_linear: bool) -> None:
        self.allows_linear = allows_linear
        self.variable_count = 0
        # The first variables spell the model's own. A solver need not report the others.
        self.declared_count = 0
        self.clauses = clause_store.ClauseStore()
        self.add_clause = self.clauses.add
        # More clauses, which only the writer of CNF takes in this form.
        self.bulk: Clauses | None = None
        self.linear: list[LinearConstraint] = []
        # To be minimised. Only a formula that allows linear constraints has one.
        self.objective: Weighted | None = None

    @property
    def has_wide_numbers(self) -> bool:
        """Whether the weights of some sum pass 32 bits in all, which solvers such as clasp refuse."""
        sums = [*(constraint.terms for constraint in self.linear), self.objective.terms if self.objective else []]
        return any(sum(abs(weight) for weight, _ in terms) >= 1 << 31 for terms in sums)

    def fresh(self) -> int:
        self.variable_count += 1
        return self.variable_count

    def add_linear(self, total: Weighted, bound: int, is_equality: bool = False) -> None:
        terms, offset = total.over_variables()
        if terms:
            self.linear.append(LinearConstraint(terms, bound - offset, is_equality))
        elif offset < bound or (is_equality and offset != bound):
            self.add_clause([])
