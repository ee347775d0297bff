"""The vocabulary of descriptions: what to call an array's dimensions, their members, and the maps of an array.

Every noun that a description takes from the model's own names is chosen here.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence

from gsymex.explain.array_maps import ArrayMaps, Dimension, Isometry, Slices, dimensions
from gsymex.model.domain import BOOLEAN, Domain
from gsymex.model.expr import Var
from gsymex.model.written import Declaration
from gsymex.symmetry.names import Names, shortened


def joined(words: Sequence[str]) -> str:
    return f"{', '.join(words[:-1])} and {words[-1]}" if len(words) > 1 else words[0]


def plural_of(set_name: str) -> str:
    """Such as "points" for a set called Points. Empty if the name does not read as a plural noun."""
    return set_name.lower() if re.fullmatch(r"([A-Z]?[a-z]+[a-hj-rtv-z]s|[A-Z]{2,}[A-HJ-RTV-Z]S)", set_name) else ""


def axis_noun(array: Declaration, number: int, by_set: bool = True) -> tuple[str, str]:
    """What a person calls one index of the axis, and several."""
    names = [*(axis.set_name for axis in array.axes), array.domain_name]
    if by_set and names.count(names[number]) == 1 and (plural := plural_of(names[number])):
        return f"of the {plural}", plural
    if array.is_set and number == len(array.axes) - 1:
        return "member", "members"
    if len(array.axes) - array.is_set == 1:
        return ("set", "sets") if array.is_set else ("index", "indices")
    if len(array.axes) - array.is_set == 2 and all(axis.width == 1 for axis in array.axes):
        return ("column", "columns") if number else ("row", "rows")
    return f"index of axis {number + 1}", f"indices of axis {number + 1}"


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


def things(renamed: Sequence[Dimension], maps: ArrayMaps) -> tuple[str, str]:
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
        if all(map(maps.is_graph, arrays)):
            return members, ", as the vertices of a graph"
        if is_set or not is_uniform or len(roles[0]) != 2:
            return members, "" if is_set or len(renamed) == 1 else ", on all axes at once"
    if is_uniform:
        return members, f", as {joined(roles[0])} at once"
    if is_set:
        return members, ""
    return members, f", as {joined([f'the {joined(r)} of {a.name}' for r, a in zip(roles, arrays)])} at once"


def some(noun: str, which: str) -> str:
    """Some members of a dimension, such as "members 2..6 of V"."""
    head, of, rest = noun.partition(" of ")
    return f"{head} {which}{of}{rest}"


def slices_subject(slices: Slices, by_number: bool) -> str:
    """Such as "the 4 weeks" or "the rows 1..3", and by number "the 4 indices of axis 1 (Weeks)"."""
    if slices.are_members:
        return f"the members {slices.indices}"
    several = f"indices of {_numbered_axis(slices)}" if by_number else _slice_nouns(slices)[1]
    return f"the {slices.indices.size} {several}" if slices.is_all else f"the {some(several, str(slices.indices))}"


def one_slice(slices: Slices, by_number: bool) -> str:
    """What follows "within each", such as "row" or "of the weeks"."""
    if not slices.is_all and not slices.are_members:
        return f"of those {'indices' if by_number else _slice_nouns(slices)[1].partition(' of ')[0]}"
    if not by_number:
        return _slice_nouns(slices)[0]
    return "member" if slices.are_members else f"index of {_numbered_axis(slices)}"


def _slice_nouns(slices: Slices) -> tuple[str, str]:
    array = slices.axis.array
    one, several = axis_noun(array, slices.axis.number)
    is_clear = len(slices.array_names) == 1 or plural_of(slices.axis.set_name) == several
    return (one, several) if is_clear else (f"{one} of {array.name}", f"{several} of {array.name}")


def _numbered_axis(slices: Slices) -> str:
    axis = slices.axis
    of_array = f" of {axis.array.name}" if len(slices.array_names) > 1 else ""
    return f"axis {axis.number + 1}{of_array}" + (f" ({axis.set_name})" if axis.set_name else "")


def values_subject(values: Domain, whole: Dimension | None) -> str:
    """Such as "the values 1..4", or "the 4 colours" if they are the `whole` of an array's values and have a noun."""
    is_apart = whole and all(axis.set_name != whole.set_name for axis in whole.array.axes)
    if whole and is_apart and (plural := plural_of(whole.set_name)):
        return f"the {values.size} {plural}"
    return f"the values {values}"


def reflection_words(names: Names, variables: Sequence[Var]) -> str:
    """For the reflection of each of these variables."""
    if names.are_sets(variables):
        return "membership can be reversed"
    sums = {var.lo + var.hi for var in variables}
    return f"the values can be reflected, v -> {sums.pop() if len(sums) == 1 else 'lo + hi'} - v"


def reflected(array: Declaration, maps: ArrayMaps) -> str:
    total = maps.mirror_sum(array)
    if array.domain == BOOLEAN:
        return "complemented"
    return "negated" if total == 0 else f"reflected, v -> {total} - v"


def isometry_words(array: Declaration, turn: Isometry, maps: ArrayMaps) -> str:
    """Such as "a half-turn"."""
    last = len(array.axes)
    moved = [number for number, source in enumerate(turn.order) if source != number]
    flipped = sorted(turn.reversed)
    parts = []
    if last in flipped and last not in moved:
        flipped.pop()
        parts.append(f"the values can be {reflected(array, maps)}")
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
