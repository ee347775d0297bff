"""The images of variables and of constraints under a symmetry."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cache

from gsymex.model.domain import BOOLEAN
from gsymex.model.expr import Var
from gsymex.model.terms import Operand, Term, variable
from gsymex.permgroups.permutation import Permutation
from gsymex.symmetry.points import Points


def holds(points: Points, point: int) -> Term:
    return Term("==", (variable(points.owner[point].index), points.value[point]))


def image_of(constraints: Iterable[Operand], points: Points, symmetry: Permutation) -> list[Operand]:
    """Constraints that hold for the image of a solution just when these hold for the solution."""

    definitions = points.model.definitions

    @cache
    def source(index: int) -> Operand:
        return value_after(points, symmetry, definitions[index].support[0])

    def substituted(term: Operand) -> Operand:
        if isinstance(term, int):
            return term
        if term.op == "==" and isinstance(left := term.args[0], Term) and left.op == "var":
            # One assignment has one as its image, where the variable's image may be a sum over all of its values.
            var, value = definitions[left.data].support[0], term.args[1]
            if isinstance(value, int) and points.is_listed(var) and (point := points.point(var, value)) is not None:
                return holds(points, symmetry.get(point, point))
        return source(term.data) if term.op == "var" else Term(term.op, tuple(map(substituted, term.args)), term.data)

    return list(map(substituted, constraints))


def value_after(points: Points, source_of: Permutation, var: Var) -> Operand:
    """A variable's value in the assignment that takes each point's truth from its source."""
    if rigid := points.rigid_image(source_of, var):
        source, reflected = rigid
        term = variable(source.index)
        if not reflected:
            return term if var.lo == source.lo else Term("+", (term, var.lo - source.lo))
        # The text that `--to gs` writes is read against the declared domain, where ! needs a 0-1 variable.
        if var.is_boolean and points.model.written.domains[source.index] == BOOLEAN:
            return Term("!", (term,))
        return Term("+", (var.lo + source.hi, Term("neg", (term,))))
    sources = [(points.value[point], source_of.get(point, point)) for point in points.of[var]]
    owner = points.owner[sources[0][1]]
    if [source for _, source in sorted(sources, key=lambda pair: pair[1])] == list(points.of[owner]):
        base: Operand = variable(owner.index)
        changes = [(value - points.value[source], source) for value, source in sources]
    else:
        base, changes = var.lo, [(value - var.lo, source) for value, source in sources]
    return Term("+", (base, *(Term("*", (change, holds(points, source))) for change, source in changes if change)))
