"""What the page's script draws: arrays, orbits, a solution, and its image under each generator."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import islice
from typing import Any

from gsymex.deadline import WorkBudget
from gsymex.model.domain import BOOLEAN, Domain
from gsymex.model.written import Declaration
from gsymex.numerals import decimal
from gsymex.permgroups.interchangeable import Interchangeable
from gsymex.permgroups.partition import Partition, orbits
from gsymex.permgroups.permutation import Permutation, closure, key
from gsymex.symmetry.detected import Detected
from gsymex.symmetry.points import Points
from gsymex.symmetry.structure import Factor
from gsymex.symmetry.symmetry import Symmetry
from gsymex.symmetry.words.labels import generator_words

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
        for generator, words in zip(generators, generator_words(group.structure[factor], generators, work)):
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
        return text + " ..." * (len(kept) < len(generator))
    return text[: text.rfind(")", 0, _LONGEST_CYCLES) + 1 or _LONGEST_CYCLES] + " ..."
