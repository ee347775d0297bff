"""Plans the breaking constraints that `break_symmetry` adds to a user's CP-SAT or CPMpy model."""

from __future__ import annotations

from collections.abc import Set

from gsymex.breaking.lex_leader import LeaderConstraint
from gsymex.breaking.lex_symmetries import SMALL_GROUP
from gsymex.breaking.methods import predicates
from gsymex.breaking.options import Breaking
from gsymex.errors import SolverError
from gsymex.model.constraints.lex import LexLessEqual
from gsymex.model.terms import Term, variables_in
from gsymex.notes import Notes
from gsymex.permgroups.partition import Partition
from gsymex.symmetry.detected import Detected

_LEAST_DEPTH = 8
_LEAST_PAIRS, _PAIRS_PER_VARIABLE = 500, 4
_DIRECTIONS = {"indomain_min": "min", "indomain_split": "min", "indomain_max": "max", "indomain_reverse_split": "max"}


def for_another_solver(group: Detected, breaking: Breaking, notes: Notes) -> list[Term]:
    """They lean the way that the user's search does, and mention no hidden variable."""
    _check_pins(group)
    written = group.points.model.written
    directions = {_DIRECTIONS.get(branching.value_choice) for branching in written.guide.branchings}
    if breaking.direction is None and len(directions) == 1:
        breaking = breaking._replace(direction=directions.pop())
    hidden = set() if written.projection is None else set(range(len(written.domains))) - written.projection
    derived = _derived(group)
    kept: list[Term] = []
    found = list(predicates(group, breaking, notes))
    most = None
    if breaking.method == "auto" and breaking.depth is None and found and group.order <= SMALL_GROUP:
        # Every element of a small group has a constraint, and in full those would dwarf the model.
        most = max(_LEAST_DEPTH, max(_LEAST_PAIRS, _PAIRS_PER_VARIABLE * len(written.domains)) // len(found))
    for predicate in found:
        if isinstance(predicate, LeaderConstraint):
            kept.append(_truncated(predicate, hidden, derived, most))
        elif hidden.isdisjoint(variables_in(predicate)):
            kept.append(predicate)
    return kept


def _truncated(predicate: LeaderConstraint, hidden: Set[int], derived: Set[int], most: int | None) -> LeaderConstraint:
    """Lists that tie on what the derived variables come from are seldom told apart by those, and they are many."""
    left, right = LexLessEqual.unpacked(predicate.args, predicate.data)
    depth, has_sources = 0, False
    for pair in zip(left[:most], right):
        numbers = {number for term in pair for number in variables_in(term)}
        if not hidden.isdisjoint(numbers) or (has_sources and depth >= _LEAST_DEPTH and numbers <= derived):
            break
        depth, has_sources = depth + 1, has_sources or not numbers <= derived
    return LeaderConstraint(left[:depth], right[:depth], predicate.symmetry)


def _derived(group: Detected) -> set[int]:
    """The Booleans that a small constraint ties to earlier variables, all of other orbits. Any answer is sound."""
    owner = group.points.owner
    alike = Partition({(owner[p].index, owner[q].index) for moves in group.generators for p, q in moves.items()})
    found = set()
    for constraint in group.points.model.constraints:
        if len(constraint.support) > 1:
            *earlier, last = sorted(var.index for var in constraint.support)
            if group.points.model.definitions[last].is_boolean and alike.find(last) not in map(alike.find, earlier):
                found.add(last)
    return found


def _check_pins(group: Detected) -> None:
    """Nothing checks the other solver's answers, so this is made sure of apart from detection."""
    points, model = group.points, group.points.model
    pinned = {var for s in model.written.statements for number in s.pinned for var in model.definitions[number].support}
    if pinned and any(points.owner[point] in pinned for generator in group.generators for point in generator):
        raise SolverError("detection gave a symmetry that moves a fixed variable")
