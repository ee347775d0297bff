"""A CP-SAT model as the text of its protocol buffer, which loads far quicker than calls into OR-Tools would build it.

A literal is a variable's number, or the complement ~ of that. Variable 0 is true.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import NamedTuple

from gsymex.errors import InputError
from gsymex.model.domain import BOOLEAN, Domain

TRUE, FALSE = 0, ~0
_LARGEST = 2**62


def too_wide() -> InputError:
    message = "the model needs numbers beyond the 64 bits of the solver cpsat"
    return InputError(message, hint="narrow the domains, or use the solver auto or cadical, which have no such limit")


class LinearExpr(NamedTuple):
    """A constant plus weighted variables."""

    weights: dict[int, int]
    constant: int = 0

    @staticmethod
    def of_literal(literal: int) -> LinearExpr:
        if literal in (TRUE, FALSE):
            return LinearExpr({}, int(literal == TRUE))
        return LinearExpr({literal: 1}) if literal >= 0 else LinearExpr({~literal: -1}, 1)

    @staticmethod
    def total(terms: Iterable[tuple[LinearExpr, int]], constant: int = 0) -> LinearExpr:
        weights: dict[int, int] = {}
        for form, factor in terms:
            constant += factor * form.constant
            for variable, weight in form.weights.items():
                weights[variable] = weights.get(variable, 0) + factor * weight
        return LinearExpr({variable: weight for variable, weight in weights.items() if weight}, constant)

    def plus(self, other: LinearExpr, factor: int = 1) -> LinearExpr:
        return LinearExpr.total([(self, 1), (other, factor)])

    @property
    def terms(self) -> str:
        return f"vars:{list(self.weights)} coeffs:{numbers(self.weights.values())}"

    def __str__(self) -> str:
        return f"{{{self.terms} offset:{numbers([self.constant])[1:-1]}}}"


def numbers(values: Iterable[int]) -> str:
    listed = list(values)
    if listed and max(max(listed), -min(listed)) >= _LARGEST:
        raise too_wide()
    return str(listed)


def field(name: str, forms: Iterable[LinearExpr]) -> str:
    return " ".join(f"{name}{form}" for form in forms)


@lru_cache(maxsize=4096)
def _ends(values: Domain) -> str:
    return numbers(end for interval in values.intervals for end in interval)


class Proto:
    """A CP-SAT model under construction: its variables and constraints, as text."""

    def __init__(self) -> None:
        self.domains = [Domain.of([1])]
        self._constraints: list[str] = []
        self._conjunctions: dict[frozenset[int], int] = {}

    def text(self) -> str:
        spelt = {domain: f"variables{{domain:{_ends(domain)}}}" for domain in set(self.domains)}
        return "\n".join([*map(spelt.__getitem__, self.domains), *self._constraints])

    def variable(self, values: Domain = BOOLEAN) -> int:
        self.domains.append(values)
        return len(self.domains) - 1

    def integer(self, lo: int, hi: int) -> LinearExpr:
        return LinearExpr({self.variable(Domain.range(lo, hi)): 1})

    def bounds(self, form: LinearExpr) -> tuple[int, int]:
        lo = hi = form.constant
        for variable, weight in form.weights.items():
            domain = self.domains[variable]
            lo += weight * (domain.lo if weight > 0 else domain.hi)
            hi += weight * (domain.hi if weight > 0 else domain.lo)
        return lo, hi

    def add(self, kind: str, fields: str, condition: int = TRUE) -> int:
        """Gives the constraint's number."""
        enforcement = "" if condition == TRUE else f"enforcement_literal:{condition} "
        self._constraints.append(f"constraints{{{enforcement}{kind}{{{fields}}}}}")
        return len(self._constraints) - 1

    def add_clause(self, literals: Iterable[int]) -> None:
        clause = list(literals)
        if TRUE not in clause:
            if FALSE in clause:
                clause = [literal for literal in clause if literal != FALSE]
            self._constraints.append(f"constraints{{bool_or{{literals:{clause}}}}}")

    def require_in(self, form: LinearExpr, values: Domain, condition: int = TRUE) -> None:
        lo, hi = self.bounds(form)
        values &= Domain.range(lo, hi)
        if not values:
            self.add_clause([~condition])
        elif values.size <= hi - lo and condition != FALSE:
            self.add("linear", f"{form.terms} domain:{_ends(values.preimage(1, form.constant))}", condition)

    def tie(self, literal: int, form: LinearExpr, inside: Domain, outside: Domain) -> None:
        """The literal says which of two sets the form is in. They split its range, and neither is empty."""
        terms = form.terms
        for values, condition in ((inside, literal), (outside, ~literal)):
            self.add("linear", f"{terms} domain:{_ends(values.preimage(1, form.constant))}", condition)

    def require_equal(self, left: LinearExpr, right: LinearExpr, condition: int = TRUE) -> None:
        self.require_in(left.plus(right, -1), _ZERO, condition)

    def member(self, form: LinearExpr, values: Domain) -> int:
        lo, hi = self.bounds(form)
        inside, outside = values & Domain.range(lo, hi), values.complement(lo, hi)
        if not inside or not outside:
            return TRUE if inside else FALSE
        literal = self.variable()
        self.tie(literal, form, inside, outside)
        return literal

    def all(self, literals: Sequence[int]) -> int:
        inputs = frozenset(literals) - {TRUE}
        if FALSE in inputs or len(inputs) <= 1:
            return FALSE if FALSE in inputs else next(iter(inputs), TRUE)
        if inputs not in self._conjunctions:
            output = self._conjunctions[inputs] = self.variable()
            self.add("bool_and", f"literals:{sorted(inputs)}", output)
            self.add_clause([output, *(~literal for literal in sorted(inputs))])
        return self._conjunctions[inputs]

    def any(self, literals: Iterable[int]) -> int:
        return ~self.all([~literal for literal in literals])

    def xor(self, first: int, second: int) -> int:
        if FALSE in (first, second):
            return first if second == FALSE else second
        output = self.variable()
        for a, b, c in (
            (~first, ~second, ~output),
            (first, second, ~output),
            (~first, second, output),
            (first, ~second, output),
        ):
            self.add_clause([a, b, c])
        return output

    def affine(self, form: LinearExpr) -> LinearExpr:
        """The same value with at most one variable, as most of CP-SAT's constraints want it."""
        if len(form.weights) <= 1:
            return form
        result = self.integer(*self.bounds(form))
        self.require_equal(result, form)
        return result


_ZERO = Domain.of([0])
