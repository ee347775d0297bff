"""What to call an array's dimensions, and the changes to them."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from gsymex.model.domain import BOOLEAN
from gsymex.model.written import Declaration
from gsymex.symmetry.naming import axis_noun, joined, plural_of, shortened
from gsymex.symmetry.words.changes import Changes, Dimension, Turn, dimensions


def scope_of(arrays: Iterable[Declaration]) -> str:
    return shortened(list(dict.fromkeys(array.name for array in arrays)))


def role(dimension: Dimension) -> str:
    """Such as "rows", by its place in the array alone."""
    return "values" if dimension.is_values else axis_noun(dimension.array, dimension.number, by_set=False)[1]


def noun(dimension: Dimension) -> str:
    """Such as "weeks", if that tells it from the array's other dimensions."""
    names = [other.set_name for other in dimensions(dimension.array)]
    return (names.count(dimension.set_name) == 1 and plural_of(dimension.set_name)) or role(dimension)


def nouns(array: Declaration, numbers: Sequence[int]) -> str:
    """Such as "rows and columns", or "axes 1 and 3"."""
    found = [noun(Dimension(array, number)) for number in numbers]
    if len(found) > 1 and all(" of axis " in text for text in found):
        return f"axes {joined([str(number + 1) for number in numbers])}"
    return joined(found)


def things(renamed: Sequence[Dimension], changes: Changes) -> tuple[str, str]:
    """What the common members of the dimensions are, and words for where they occur, if that is left to say."""
    arrays = list(dict.fromkeys(dimension.array for dimension in renamed))
    name = renamed[0].set_name
    is_set = name and set(renamed) == {d for array in arrays for d in dimensions(array) if d.set_name == name}
    if is_set and plural_of(name):
        return plural_of(name), ""
    roles = [[role(dimension) for dimension in renamed if dimension.array == array] for array in arrays]
    is_uniform = all(found == roles[0] for found in roles)
    if is_uniform and len(roles[0]) == 1 and renamed[0].width == 1:
        return roles[0][0], ""
    has_values = any(dimension.is_values for dimension in renamed)
    members = f"members of {name}" if is_set else "elements" if has_values else "indices"
    if not has_values and len(renamed) == sum(len(array.axes) for array in arrays):
        if all(map(changes.is_graph, arrays)):
            return members, ", as the vertices of a graph"
        if is_set or not is_uniform or len(roles[0]) != 2:
            return members, "" if is_set or len(renamed) == 1 else ", on all axes at once"
    if is_uniform:
        return members, f", as {joined(roles[0])} at once"
    if is_set:
        return members, ""
    return members, f", as {joined([f'the {joined(r)} of {a.name}' for r, a in zip(roles, arrays)])} at once"


def some(noun: str, which: str) -> str:
    """Such as "members 2..6 of V"."""
    head, of, rest = noun.partition(" of ")
    return f"{head} {which}{of}{rest}"


def reflected(array: Declaration, changes: Changes) -> str:
    total = changes.mirror_sum(array)
    if array.domain == BOOLEAN:
        return "complemented"
    return "negated" if total == 0 else f"reflected, v -> {total} - v"


def turn_words(array: Declaration, turn: Turn, changes: Changes) -> str:
    """Such as "a half-turn"."""
    last = len(array.axes)
    moved = [number for number, source in enumerate(turn.order) if source != number]
    flipped = sorted(turn.reversed)
    parts = []
    if last in flipped and last not in moved:
        flipped.pop()
        parts.append(f"the values can be {reflected(array, changes)}")
    if last == 1 and moved:
        placed = "of the board whose rows are the indices and whose columns are the values"
        texts = [
            "it can be replaced by its inverse",
            f"a quarter-turn {placed}",
            f"the other diagonal's mirror {placed}",
        ]
        return texts[len(flipped)]
    if last == 2 and last not in moved and not array.is_set and (moved or len(flipped) == 2):
        if moved:
            texts = ["the matrix can be transposed", "a quarter-turn", "a reflection in the other diagonal"]
        parts.insert(0, texts[len(flipped)] if moved else "a half-turn")
    else:
        if moved:
            exchanged = nouns(array, moved)
            parts.insert(0, f"the {exchanged} can {'exchange' if len(moved) == 2 else 'rotate their'} roles")
        if flipped:
            names = nouns(array, flipped)
            parts.insert(0, "the list can be reversed" if last == 1 else f"the {names} can be reversed")
    return parts[0] if len(parts) == 1 else f"{parts[0]}, while {' and '.join(parts[1:]).replace('can be', 'are')}"
