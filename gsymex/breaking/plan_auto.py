"""Plans `--break auto`: an order of the variables and a method for each factor of the group, within a budget."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Collection, Mapping, Sequence
from functools import cache

from gsymex.breaking.lex_leader import Leader
from gsymex.breaking.lex_order import by_coordinates, clique_first, rivalries
from gsymex.breaking.lex_symmetries import all_elements, independent_flips, is_flip, orbit_clauses, swaps_and_bounds
from gsymex.model.expr import Var
from gsymex.model.terms import Term
from gsymex.notes import Notes
from gsymex.numerals import counted
from gsymex.permgroups.permutation import Permutation
from gsymex.symmetry.detected import Detected
from gsymex.symmetry.names import Names
from gsymex.symmetry.structure import Factor, value_classes

_WHOLE_GROUP = 64
_ITEMS_PAST_THE_WHOLE_GROUP = 5
# Predicates may compare this many terms, or as many as the model has if that is more.
_LEAST_BUDGET = 5000
_LEAST_DEPTH = 8
# Each position of a constraint prunes half as much as the one before, and costs as much to write.
_MOST_DEPTH_FOR_CLAUSES = 1000
_MOST_NOTES = 5
_MOST_VARIABLES_TO_NAME = 10_000


def auto_predicates(group: Detected, descending: Collection[Var], depth: int | None, notes: Notes) -> list[Term]:
    points, model = group.points, group.points.model
    chosen: list[tuple[Leader, Permutation]] = []
    constraints: list[Term] = []
    picks: list[tuple[Factor, str]] = []
    for factor, order in zip(group.structure, variable_orders(group)):
        leader = Leader(points, order, descending)
        is_large = any(item_set.size >= _ITEMS_PAST_THE_WHOLE_GROUP for item_set in factor.sets)
        symmetries = whole = None if is_large else all_elements(factor.generators, _WHOLE_GROUP)
        if symmetries is None:
            symmetries, bounds = swaps_and_bounds(leader, factor)
            constraints += bounds
            symmetries += factor.other_generators
            # Flips commute, so no set of three or more is made of them.
            pairs = [item_set.swaps[0] for item_set in factor.sets if item_set.size == 2]
            if any(is_flip(points, symmetry) for symmetry in (*pairs, *factor.other_generators)):
                symmetries = independent_flips(leader, symmetries) + [s for s in symmetries if not is_flip(points, s)]
            if _has_unexplained_booleans(factor):
                constraints += orbit_clauses(leader, factor.generators)
        chosen += [(leader, symmetry) for symmetry in symmetries]
        picks.append((factor, "lex on all of its symmetries" if whole else _method_names(factor)))
    size = len(model.clauses.literals) if model.clauses else sum(len(expr.args) for expr in model.expressions)
    budget = max(_LEAST_BUDGET, size)
    depth = depth or (_MOST_DEPTH_FOR_CLAUSES if model.clauses else None)
    depths = _depths([symmetry for _, symmetry in chosen], group, budget)
    constraints += [leader.constraint(s, min(length, depth or length)) for (leader, s), length in zip(chosen, depths)]
    names = Names(points)
    for factor, method in picks[:_MOST_NOTES]:
        is_vast = model.clauses and len(factor.variables) > _MOST_VARIABLES_TO_NAME
        scope = counted(len(factor.variables), "variable") if is_vast else names.scope(factor.variables)
        notes.inform(f"breaking {scope} by {method}")
    for method, count in Counter(method for _, method in picks[_MOST_NOTES:]).items():
        notes.inform(f"breaking {counted(count, 'more independent factor')} by {method}")
    return constraints


def _has_unexplained_booleans(factor: Factor) -> bool:
    """Swaps of neighbours imply their orbits' clauses, and independent flips do too."""
    is_explained = all(is_flip(factor.points, generator) for generator in factor.other_generators)
    return not is_explained and all(var.domain.size == 2 for var in factor.variables)


def variable_orders(group: Detected) -> list[list[Var]]:
    rivals = cache(lambda: rivalries(group.points.model))
    return [_variable_order(factor, rivals) for factor in group.structure]


def _variable_order(factor: Factor, rivals: Callable[[], Mapping[Var, set[Var]]]) -> list[Var]:
    """Row by row where rows span the factor; else, for interchangeable values, a clique first."""
    if factor.points.model.written.is_cnf_or_opb or not factor.of_kind("values"):
        return by_coordinates(factor)
    point_count = sum(len(factor.points.of[var]) for var in factor.variables)
    is_matrix = any(
        item_set.size > 2 and 2 * len(item_set.points) > point_count for item_set in factor.of_kind("rows", "vertices")
    )
    if not is_matrix and any(not value_class.variables[0].is_boolean for value_class in value_classes(factor)):
        return clique_first(factor.variables, rivals())
    return by_coordinates(factor)


def _method_names(factor: Factor) -> str:
    names = {
        "rows": "double-lex" if len(factor.of_kind("rows")) > 1 else "ordered rows",
        "variables": "ordered variables",
        "vertices": "lex on swaps of vertices",
        "values": "value precedence",
        "mixed": "lex on swaps",
    }
    used = [name for kind, name in names.items() if kind in factor.kinds.values()]
    others = len(factor.other_generators)
    return " and ".join([*used, *([f"lex on {counted(others, 'generator')}"] if others else [])])


def _depths(symmetries: Sequence[Permutation], group: Detected, budget: int) -> list[int]:
    """How many positions each constraint may compare, so that all fit the budget. The long ones give way first."""
    points = group.points
    if max(map(len, symmetries), default=0) <= _LEAST_DEPTH:
        return [_LEAST_DEPTH] * len(symmetries)
    lengths = [len(set(map(points.owner.__getitem__, symmetry))) for symmetry in symmetries]
    if max(lengths, default=0) <= _LEAST_DEPTH:
        return lengths
    # A variable that is torn apart takes a term for each of its values.
    widths = [
        1 if points.keeps_variables_whole(symmetry) else len(symmetry) // length
        for symmetry, length in zip(symmetries, lengths)
    ]
    depths = lengths.copy()
    cheapest_first = sorted(range(len(symmetries)), key=lambda number: lengths[number] * widths[number])
    for done, number in enumerate(cheapest_first):
        share = max(0, budget) // (len(symmetries) - done)
        depths[number] = min(lengths[number], max(_LEAST_DEPTH, share // widths[number]))
        budget -= depths[number] * widths[number]
    return depths
