"""What the page's script draws: arrays, orbits, a solution, and its image under each generator."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import islice, pairwise
from typing import Any

from gsymex.budgets import WorkBudget
from gsymex.explain.array_maps import ArrayMaps
from gsymex.explain.array_symmetries import Isometries, choices_of_dimensions
from gsymex.explain.description import FaithfulAction, faithful_actions, restricted
from gsymex.explain.interchangeable import without_helpers
from gsymex.explain.subgroups import Subgroups
from gsymex.explain.vocabulary import (
    scope_of,
    some,
    things,
)
from gsymex.model.domain import BOOLEAN, Domain
from gsymex.model.written import Declaration
from gsymex.numerals import decimal
from gsymex.permgroups.chain import StabiliserChain
from gsymex.permgroups.interchangeable import Interchangeable
from gsymex.permgroups.partition import Partition, orbits
from gsymex.permgroups.permutation import Permutation, closure, exchange, key
from gsymex.symmetry.detected import Detected
from gsymex.symmetry.points import Points
from gsymex.symmetry.structure import Factor
from gsymex.symmetry.symmetry import Symmetry

# In place of an orbit's number.
_UNMOVED, _FIXED = -1, -2

_MOST_GENERATORS = 60
# For all generators together: in variables visited, and in variables moved.
_MOST_VISITS = 3_000_000
_MOST_MOVES = 400_000
_WORDS_WORK = 300_000
_VARIABLES_IN_CYCLES = 12
_LONGEST_CYCLES = 90
_LARGEST_BOARD = 64
_MOST_MEMBERS = 40


def page_data(group: Detected, solution: Sequence[int] | None) -> dict[str, Any]:
    points = group.points
    written = points.model.written.described
    shown = [array for array in written.declarations if not array.is_helper and array.variables]
    tearing = [g for factor in group.structure for g in factor.generators if not points.keeps_variables_whole(g)]
    torn = {points.owner[point].index for generator in tearing for point in generator}
    mixed = orbits(group.generators if torn else ())
    return {
        "arrays": [_array(array, _board(array, points, torn, mixed)) for array in shown],
        "orbits": _variable_orbits(group, shown),
        "solution": solution and list(map(_exact, solution)),
        "generators": list(_generators(group, solution)),
    }


def _exact(number: int) -> int | str:
    """JavaScript rounds long numbers."""
    return number if abs(number) < 2**50 else decimal(number)


def _members(indices: Domain) -> Any:
    is_range = len(indices.intervals) == 1 and isinstance(_exact(indices.lo), int)
    return {"from": indices.lo} if is_range else list(map(_exact, indices))


def _array(array: Declaration, board: dict[str, Any] | None) -> dict[str, Any]:
    if not array.axes:
        return {"name": array.name, "first": array.first, "axes": []}
    axes = [
        {"name": a.set_name, "size": a.indices.size, "members": _members(a.indices), "width": a.width}
        for a in array.axes
    ]
    kind = "set" if array.is_set else "bool" if array.domain == BOOLEAN else "int"
    return {"name": array.name, "first": array.first, "axes": axes, "kind": kind, "board": board}


def _board(array: Declaration, points: Points, torn: set[int], mixed: Partition) -> dict[str, Any] | None:
    """A list whose variables are exchanged with values is drawn with a cell for each assignment."""
    if [axis.width for axis in array.axes] != [1] or max(array.shape[0], array.domain.size) > _LARGEST_BOARD:
        return None
    cells = points.model.definitions[array.first : array.variables.stop]
    variables = [var for cell in cells for var in cell.support]
    if array.domain.size < 3 or torn.isdisjoint(var.index for var in variables):
        return None
    numbers: dict[int, int] = {}

    def orbit(point: int | None) -> int:
        if point is None or mixed.size(point) == 1:
            return _FIXED if point is None else _UNMOVED
        return numbers.setdefault(mixed.find(point), len(numbers))

    listed = [next((var for var in cell.support if points.is_listed(var)), None) for cell in cells]
    found = [orbit(points.point(var, value) if var else None) for var in listed for value in array.domain]
    return {"size": array.domain.size, "members": _members(array.domain), "orbits": found}


def _variable_orbits(group: Detected, shown: Sequence[Declaration]) -> list[int]:
    """For each declared variable. Orbits are numbered as they first appear."""
    owner, definitions = group.points.owner, group.points.model.definitions
    pairs = {(owner[p].index, owner[q].index) for f in group.structure for g in f.generators for p, q in g.items()}
    mixed, moved = Partition(pairs), {index for index, _ in pairs}
    numbers: dict[int, int] = {}
    found = [_FIXED] * len(definitions)
    for index in (index for array in shown for index in array.variables):
        for var in definitions[index].support:
            found[index] = numbers.setdefault(mixed.find(var.index), len(numbers)) if var.index in moved else _UNMOVED
    return found


def _generators(group: Detected, solution: Sequence[int] | None) -> Iterator[dict[str, Any]]:
    points, model = group.points, group.points.model
    count = min(_MOST_GENERATORS, max(4, _MOST_VISITS // max(1, len(model.definitions))))
    proved, work, moves = set(map(key, group.by_meaning)), WorkBudget(_WORDS_WORK), 0
    aliases: dict[int, list[int]] = {}
    for index, definition in enumerate(model.definitions):
        for var in definition.support:
            aliases.setdefault(var.index, []).append(index)
    for factor, generators in _chosen(group, count):
        for generator, words in zip(generators, _generator_words(group.structure[factor], generators, work)):
            if moves > _MOST_MOVES:
                return
            targets: dict[int, int | None] = {}
            for point, image in generator.items():
                source, target = points.owner[point].index, points.owner[image].index
                targets[source] = target if targets.get(source, target) == target else None
            moved = [index for source in targets for index in aliases[source]]
            moves += len(moved)
            image_values = solution and points.act(generator, solution)
            yield {
                "words": words,
                "cycles": _first_cycles(points, generator),
                "byMeaning": key(generator) in proved,
                "moved": moved,
                "targets": [targets[source] for source in targets for _ in aliases[source]],
                "values": image_values and [_exact(image_values[index]) for index in moved],
            }


def _chosen(group: Detected, count: int) -> Iterator[tuple[int, list[Permutation]]]:
    """If the generators are too many, a few from each interchangeable set, so that every kind is seen."""
    factors = group.structure[:count]
    is_all = sum(len(factor.generators) for factor in group.structure) <= count
    sets = [factor.sets if is_all else _without_copies(factor) for factor in factors]
    kinds = sum(map(len, sets))
    each = None if is_all else max(1, count // (2 * kinds or 1))
    for number, factor in enumerate(factors):
        others = factor.other_generators[: max(1, count // 2) if factor.sets and not is_all else count]
        swaps = [swap for things in sets[number] for swap in things.swaps[:each]]
        if generators := [*swaps[: max(0, count - len(others))], *others]:
            yield number, generators
        count -= len(generators)
        if count <= 0:
            return


def _without_copies(factor: Factor) -> list[Interchangeable]:
    """The sets that are nested in the first item stand for those in the others."""
    firsts = {parent: set(parent.items[0]) for parent in set(factor.parents.values())}
    return [s for s in factor.sets if s not in factor.parents or min(s.points) in firsts[factor.parents[s]]]


def _first_cycles(points: Points, generator: Permutation) -> str:
    variables = islice(dict.fromkeys(points.owner[point] for point in sorted(generator)), _VARIABLES_IN_CYCLES)
    kept = closure((point for var in variables for point in points.of[var] if point in generator), [generator])
    text = str(Symmetry(points, {point: generator[point] for point in kept}))
    if len(text) <= _LONGEST_CYCLES:
        return f"{text} ..." if len(kept) < len(generator) else text
    return text[: text.rfind(")", 0, _LONGEST_CYCLES) + 1 or _LONGEST_CYCLES] + " ..."


def _generator_words(factor: Factor, generators: Sequence[Permutation], work: WorkBudget) -> list[str]:
    """A label for each of these generators of the factor."""
    named, _ = without_helpers(factor)
    if not named.generators:
        return ["helper variables alone"] * len(generators)
    seen = set().union(*named.generators)
    maps = ArrayMaps(named, work)
    is_small = work.try_spend(len(seen) * len(named.generators))
    found: dict[int, str] = {}
    for action in faithful_actions(named) if is_small else ():
        parts = [restricted([generator], action.points) for generator in generators]
        wanted = {key(part[0]): number for number, part in enumerate(parts) if part and number not in found}
        for permutation, words in _worded_symmetries(
            action, maps, StabiliserChain(restricted(named.generators, action.points))
        ):
            if not wanted:
                break
            if (number := wanted.pop(key(permutation), None)) is not None:
                found[number] = words
    subgroups = Subgroups([], maps, StabiliserChain([]))
    for number, generator in enumerate(generators):
        if number not in found:
            part = restricted([generator], seen)
            found[number] = subgroups.single(part[0]).feature.description if part else "helper variables alone"
    return [found[number] for number in range(len(generators))]


def _worded_symmetries(
    action: FaithfulAction, maps: ArrayMaps, group: StabiliserChain
) -> Iterator[tuple[Permutation, str]]:
    for renamed in choices_of_dimensions(action.arrays):
        members = renamed[0].members
        # One dimension's swaps can be read off the generator, unless variables are tied together.
        if members.size <= _MOST_MEMBERS and (len(renamed) > 1 or renamed[0].width > 1):
            noun, ending = things(renamed, maps)
            scope = scope_of(dimension.array for dimension in renamed)
            for one, other in pairwise(members):
                swap = maps.renaming(renamed, exchange([one], [other]))
                if swap:
                    yield swap, f"{scope}: the {some(noun, f'{one} and {other}')} can be exchanged{ending}"
    for claim in Isometries(action.arrays, maps, group, set()).singles():
        yield claim.generators[0], claim.feature.description
