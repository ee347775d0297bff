"""Breaking constraints for a model that stays in its user's hands."""

from __future__ import annotations

from itertools import takewhile

from gsymex.breaking.leader import LeaderConstraint
from gsymex.breaking.methods import Breaking, predicates
from gsymex.errors import SolverError
from gsymex.model.constraints.lex_less_equal import LexLessEqual
from gsymex.model.terms import Operand, Term, variables_in
from gsymex.notes import Notes
from gsymex.symmetry.detected import Detected

_DIRECTIONS = {"indomain_min": "min", "indomain_split": "min", "indomain_max": "max", "indomain_reverse_split": "max"}


def for_another_solver(group: Detected, breaking: Breaking, notes: Notes) -> list[Term]:
    """They lean the way that the user's search does, and mention no hidden variable."""
    _check_pins(group)
    written = group.points.model.written
    directions = {_DIRECTIONS.get(branching.value_choice) for branching in written.guide.branchings}
    if breaking.direction is None and len(directions) == 1:
        breaking = breaking._replace(direction=directions.pop())
    found = predicates(group, breaking, notes)
    if (shown := written.projection) is None:
        return found

    def is_shown(*terms: Operand) -> bool:
        return all(shown.issuperset(variables_in(term)) for term in terms)

    kept: list[Term] = []
    for predicate in found:
        if isinstance(predicate, LeaderConstraint):
            left, right = LexLessEqual.unpacked(predicate.args, predicate.data)
            depth = sum(takewhile(bool, map(is_shown, left, right)))
            kept.append(LeaderConstraint(LexLessEqual.term(left[:depth], right[:depth]), predicate.symmetry))
        elif is_shown(predicate):
            kept.append(predicate)
    return kept


def _check_pins(group: Detected) -> None:
    """Nothing checks the other solver's answers, so this is made sure of apart from detection."""
    points, model = group.points, group.points.model
    pinned = {var for s in model.written.statements for number in s.pinned for var in model.definitions[number].support}
    if pinned and any(points.owner[point] in pinned for generator in group.generators for point in generator):
        raise SolverError("detection gave a symmetry that moves a fixed variable")
