"""Clauses and pseudo-Boolean constraints over numbered variables, and their text as DIMACS CNF or OPB."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple, TypeAlias

from gsymex.backends.sat.encoding import clause_store
from gsymex.backends.sat.encoding.clause_store import opb_sum
from gsymex.model.clauses import Clauses
from gsymex.numerals import decimal

TRUE, FALSE = clause_store.TRUE, clause_store.FALSE

Terms: TypeAlias = list[tuple[int, int]]
_PIECE = 10_000


class Weighted(NamedTuple):
    """A pseudo-Boolean sum: offset + the weights of the literals that hold. `terms` are (weight, literal)."""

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
    """Clauses, linear constraints and an objective. It only grows, so an incremental solver can take what is new."""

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


def formula_lines(
    formula: Formula,
    comments: Iterable[str] = (),
    units: Sequence[int] = (),
    with_objective: bool = True,
    directives: Iterable[str] = (),
) -> Iterator[str]:
    """OPB for a formula that allows linear constraints, else CNF. The `units` are stated too.

    The `directives` are comments that name variables, and so follow the header.
    """
    if not formula.allows_linear:
        return _cnf(formula, units, comments, directives)
    objective = formula.objective.terms if formula.objective and with_objective else []
    return _opb(formula, units, [*directives, *comments], objective)


def _cnf(formula: Formula, units: Sequence[int], comments: Iterable[str], directives: Iterable[str]) -> Iterator[str]:
    yield from (f"c {comment}\n" for comment in comments)
    yield f"p cnf {formula.variable_count} {len(formula.bulk or ()) + len(formula.clauses) + len(units)}\n"
    yield from (f"c {directive}\n" for directive in directives)
    for clauses in (formula.bulk, formula.clauses) if formula.bulk else (formula.clauses,):
        yield from (clauses.text(start, start + _PIECE) for start in range(0, len(clauses), _PIECE))
    yield from (f"{literal} 0\n" for literal in units)


def clause_as_linear(clause: Iterable[int]) -> LinearConstraint:
    terms, offset = Weighted([(1, literal) for literal in clause]).over_variables()
    return LinearConstraint(terms, 1 - offset)


def _opb(formula: Formula, units: Sequence[int], comments: Iterable[str], objective: Terms) -> Iterator[str]:
    count = len(formula.linear) + len(formula.clauses) + len(units)
    # Later competitions add fields to this header, but clasp refuses them.
    yield f"* #variable= {max(1, formula.variable_count)} #constraint= {max(1, count)}\n"
    yield from (f"* {comment}\n" for comment in comments)
    if objective:
        yield f"min: {_sum(objective)} ;\n"
    yield from map(_row, formula.linear)
    yield from (formula.clauses.opb_text(start, start + _PIECE) for start in range(0, len(formula.clauses), _PIECE))
    yield from (_row(clause_as_linear([literal])) for literal in units)
    # The format wants at least one constraint.
    if not count:
        yield "+1 x1 >= 0 ;\n"


def _row(constraint: LinearConstraint) -> str:
    return f"{_sum(constraint.terms)} {'=' if constraint.is_equality else '>='} {decimal(constraint.bound)} ;\n"


def _sum(terms: Terms) -> str:
    try:
        return opb_sum(terms)
    except OverflowError:
        return " ".join([f"{signed(weight)} x{variable}" for weight, variable in terms])


@lru_cache(maxsize=1024)
def signed(weight: int) -> str:
    return f"+{decimal(weight)}" if weight > 0 else decimal(weight)
