"""Recognises subgroups and single permutations by their action alone, where the arrays have no words for them.

This is the recogniser's last stage.
"""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import islice

from gsymex.budgets import WorkBudget
from gsymex.caching import cached_property
from gsymex.explain.array_maps import ArrayMaps, Dimension, Isometry, dimensions
from gsymex.explain.feature import Claim, Feature, cycles_feature, cyclic_claim, new_feature
from gsymex.explain.vocabulary import (
    joined,
    noun,
    reflection_words,
    scope_of,
    some,
    things,
)
from gsymex.model.domain import Domain
from gsymex.model.written import Declaration
from gsymex.numerals import brief
from gsymex.permgroups.chain import StabiliserChain
from gsymex.permgroups.partition import orbits
from gsymex.permgroups.permutation import Permutation, commute, cycles, distinct, element_order
from gsymex.permgroups.recognition import Named, chosen_sizes, listed, recognised, symmetric_subgroups
from gsymex.symmetry.names import Names
from gsymex.symmetry.points import Points
from gsymex.symmetry.renaming import Move
from gsymex.symmetry.structure import Factor

_LONGEST_CYCLES = 48
_MOST_READ = 200
# By the sizes of the subsets that a point of the action is made of.
_NOUNS: dict[tuple[int, ...] | None, str] = {
    (1,): "members",
    (2,): "pairs",
    (1, 1): "ordered pairs",
    (3,): "triples",
    (1, 1, 1): "ordered triples",
    (4,): "quadruples",
}

# For some dimensions, the new name of each member that changes.
_Reading = dict[Dimension, Permutation]


class Subgroups:
    """Finds subgroups that are cyclic, dihedral, symmetric or products of those, and words for what is left."""

    def __init__(self, arrays: Sequence[Declaration], maps: ArrayMaps, group: StabiliserChain) -> None:
        self._arrays = arrays
        self._maps = maps
        self._points = maps.points
        self._names = Names(maps.points)
        self._group = group

    def _keeps_variables(self, permutation: Permutation) -> bool:
        owner = self._points.owner
        return all(owner[point] is owner[image] for point, image in permutation.items())

    def _keeps_values(self, permutation: Permutation) -> bool:
        value = self._points.value
        is_same = all(value[point] == value[image] for point, image in permutation.items())
        return is_same and self._points.keeps_variables_whole(permutation)

    def _renames(self, permutation: Permutation) -> bool:
        """Whether it gives the same new names to the indices and the values of the only array."""
        reading = self._reading(permutation) if len(self._arrays) == 1 else {}
        if not reading or len({d.members for d in reading}) > 1 or list(reading) != dimensions(self._arrays[0]):
            return False
        return len(distinct(reading.values())) == 1 and self._maps.reordering(reading) == permutation

    def _plain_parts(self, generator: Permutation) -> Iterator[Permutation]:
        """It, and its moves of variables without its changes to their values, if that too is in the group."""
        yield generator
        points = self._points
        if points.keeps_variables_whole(generator):
            targets = {points.owner[point].index: points.owner[image].index for point, image in generator.items()}
            plain = self._maps.permutation({index: Move(target) for index, target in targets.items()})
            if plain and plain in self._group:
                yield plain

    @cached_property
    def _elements(self) -> list[Permutation]:
        return listed(self._group.generators)[1:]

    def _pool(self, known: StabiliserChain) -> list[Permutation]:
        """All of a small group, and else the generators that are still missing."""
        missing = (generator for generator in self._group.generators if generator not in known)
        return self._elements or distinct(part for generator in missing for part in self._plain_parts(generator))

    def of_one_sort(self, known: Callable[[], StabiliserChain], least: int) -> Iterator[Claim]:
        """Those of at least this order that change only values, only places, or only names.

        `known` gives what the lines chosen so far generate.
        """
        pool = self._pool(known()) if self._group.order >= least * known().order else []
        sorts = [
            (self._keeps_variables, "the values can be permuted"),
            (self._keeps_values, "the {} variables can be permuted"),
            *([(self._renames, "")] if len(pool) <= _MOST_READ else []),
        ]
        for is_of_sort, predicate in sorts:
            of_sort = list(filter(is_of_sort, pool))
            # Those that commute with what is known may be the other factor of a product.
            for found in (of_sort, [element for element in of_sort if commute([element], known().generators)]):
                claim = None if known().holds(found) else self._subgroup(_few(found), predicate, known())
                if claim and claim.order >= least and (claim.name or least <= 2):
                    yield claim

    def claims(self, known: Callable[[], StabiliserChain]) -> Iterator[Claim]:
        """Ever less telling claims, which in the end generate all that `known` lacks."""
        yield from self.of_one_sort(known, 2)
        missing = [generator for generator in self._group.generators if generator not in known()]
        for named in symmetric_subgroups(self._group.generators) if len(missing) > 1 else ():
            if named.degree > 4:
                yield self._symmetric(named)
        pool = [element for element in self._pool(known()) if element not in known()]
        readable = [(words, element) for element in islice(pool, _MOST_READ) if (words := self._cycles_words(element))]
        for words, element in sorted(readable, key=lambda pair: (element_order(pair[1]), len(pair[0]))):
            yield cyclic_claim(cycles_feature(self._names, "permutation", words, element), element)
        rest = _few([generator for generator in missing if generator not in known()])
        predicate = "the {} variables can be permuted"
        if not all(map(self._points.keeps_variables_whole, rest)):
            predicate = "the assignments can be permuted"
        elif not all(map(self._keeps_values, rest)):
            predicate += ", with changes of value,"
        is_one = len(rest) == 1 and permutation_feature(self._names, rest[0]).kind != "permutation"
        if rest and not is_one and (claim := self._subgroup(rest, predicate, StabiliserChain([]))):
            yield claim
        yield from map(self.single, rest)

    def _subgroup(self, generators: Sequence[Permutation], predicate: str, known: StabiliserChain) -> Claim | None:
        """The claim for what they generate. None if that overlaps with `known`, and is better told by what it adds."""
        span = StabiliserChain(generators)
        if known.generators and StabiliserChain([*known.generators, *generators]).order < known.order * span.order:
            return None
        if span.order == 2:
            return self.single(generators[0])
        named = recognised(generators)
        if named and len(named) == 1 and named[0].family == "symmetric" and predicate:
            return self._symmetric(named[0])
        variables = self._points.variables_of(set().union(*generators))
        scope, order = self._names.scope(variables), math.prod(part.order for part in named) if named else span.order
        if not predicate:
            members, ending = things(dimensions(self._arrays[0]), self._maps)
            scope, predicate = self._arrays[0].name, f"the {members} can be renamed{ending}{',' if ending else ''}"
        text = f"{scope}: {predicate.format(len(variables))} in {brief(order)} ways"
        if not named:
            return Claim(new_feature("group", text, order), generators, "", order)
        name = " x ".join(map(str, named))
        if len(named) > 1:
            return Claim(new_feature("product", f"{text}, by the group {name}", order), generators, name, order)
        (ring,) = named
        text += f", by the {ring.family} group {name}"
        moves = self._on_variables(ring.generators[0])
        if self._keeps_values(ring.generators[0]) and ring.family != "symmetric" and len(variables) == ring.degree:
            circle = next(cycles(moves))
            if len(circle) == ring.degree:
                verbs = "rotated and reflected" if ring.family == "dihedral" else "rotated"
                text = f"{scope}: the {ring.degree} variables can be {verbs}, as a ring"
                text += f" ({ring.family} group of order {order})"
                items = [[self._points.model.written.described.names[index]] for index in circle]
                return Claim(new_feature(ring.family, text, ring.degree, items), generators, name, order)
        return Claim(new_feature(ring.family, text, ring.degree), generators, name, order)

    def _on_variables(self, permutation: Permutation) -> Permutation:
        owner = self._points.owner
        return {owner[p].index: owner[q].index for p, q in permutation.items() if owner[p] is not owner[q]}

    def _symmetric(self, named: Named) -> Claim:
        scope = self._names.scope(self._points.variables_of(set().union(*named.generators)))
        text = f"{scope}: {action_words(self._points, named.generators)}"
        return Claim(new_feature("symmetric", text, named.degree), named.generators, str(named), named.order)

    def single(self, permutation: Permutation) -> Claim:
        """The claim for one permutation, as a renaming or as a swap of variables if it is one."""
        feature = permutation_feature(self._names, permutation)
        words = self._cycles_words(permutation, is_anywhere=True) if feature.kind == "permutation" else None
        if not words and self._keeps_values(permutation) and element_order(permutation) == 2:
            moves = list(cycles(self._on_variables(permutation)))
            names = self._points.model.written.described.names
            scope = self._names.scope(self._points.variables_of(permutation))
            pair = " with ".join(names[index] for index in moves[0])
            words = f"{scope}: {len(moves)} pairs of variables can trade places at once, such as {pair}"
            words = words if len(moves) > 1 else f"{scope}: the 2 variables are interchangeable"
        return cyclic_claim(replace(feature, description=words) if words else feature, permutation)

    def _reading(self, permutation: Permutation) -> _Reading:
        """What it does to the variables that it moves, as a renaming of each dimension. Empty if it is none."""
        points, written = self._points, self._points.model.written.described
        found: _Reading = {}
        for var in points.variables_of(permutation):
            array = written.declaration_of(var.index)
            before = array.members_of(var.index)
            for point in points.of[var]:
                image = permutation.get(point, point)
                target, values = points.owner[image].index, (points.value[point], points.value[image])
                if (
                    target not in array.variables
                    or not array.axes
                    or not (points.is_listed(var) or len(set(values)) == 1)
                ):
                    return {}
                places = zip([*before, values[:1]], [*array.members_of(target), values[1:]])
                for number, (old, new) in enumerate(places):
                    images = found.setdefault(Dimension(array, number), {})
                    if len(old) > 1 or images.setdefault(old[0], new[0]) != new[0]:
                        return {}
        found = {d: moved for d, images in found.items() if (moved := {a: b for a, b in images.items() if a != b})}
        return found if all(images.keys() == set(images.values()) for images in found.values()) else {}

    def _cycles_words(self, permutation: Permutation, is_anywhere: bool = False) -> str | None:
        """A renaming as cycles of members. With `is_anywhere`, also one within a part of an array."""
        reading = self._reading(permutation)
        arrays = list(dict.fromkeys(dimension.array for dimension in reading))
        by_cycles: dict[str, list[str]] = {}
        for dimension, images in reading.items():
            text = "".join(f"({' '.join(map(str, cycle))})" for cycle in cycles(images))
            where = f" of {dimension.array.name}" if len(arrays) > 1 else ""
            by_cycles.setdefault(text, []).append(noun(dimension) + where)
        if not reading or sum(map(len, by_cycles)) > _LONGEST_CYCLES:
            return None
        scope = scope_of(arrays)
        if self._maps.reordering(reading) != permutation:
            scope = self._names.scope(self._points.variables_of(permutation))
            if not is_anywhere or len(arrays) > 1 or not re.fullmatch(r"[^\[\]]+\[[^\[\]]+\]", scope):
                return None
        (first, nouns), *others = by_cycles.items()
        if len(reading) == 1 and first.count(" ") == 1:
            return f"{scope}: the {some(nouns[0], first[1:-1].replace(' ', ' and '))} can be exchanged"
        rest = "".join(f", with the {joined(nouns)} by {text}" for text, nouns in others)
        return f"{scope}: the {joined(nouns)} can be permuted{' together' if len(nouns) > 1 else ''} by {first}{rest}"


def _few(elements: Sequence[Permutation]) -> list[Permutation]:
    chosen = StabiliserChain([])
    for element in elements:
        if element not in chosen:
            chosen = StabiliserChain([*chosen.generators, element])
    return chosen.generators


def permutation_feature(names: Names, permutation: Permutation) -> Feature:
    """One permutation, by whether it moves variables, values or both."""
    points = names.points
    variables = points.variables_of(permutation)
    if any(points.owner[point] is not points.owner[image] for point, image in permutation.items()):
        if not points.keeps_variables_whole(permutation):
            kind, text = "variable-value", "variables can be exchanged with values"
        elif all(points.value[point] == points.value[image] for point, image in permutation.items()):
            kind, text = "permutation", "the variables can be permuted"
        else:
            kind, text = "permutation", "the variables can be permuted, and their values with them"
    elif is_reflection(points, permutation):
        kind, text = "reflection", reflection_words(names, variables)
    elif step := _shift(points, permutation):
        kind, text = "shift", f"the values can be shifted cyclically by {step}"
    else:
        kind, text = "permutation", "the values can be permuted"
    sentence = mirror_words(points, permutation) or f"{names.scope(variables)}: {text}"
    return cycles_feature(names, kind, sentence, permutation)


def is_reflection(points: Points, permutation: Permutation) -> bool:
    return all(points.rigid_image(permutation, var) == (var, True) for var in points.variables_of(permutation))


def mirror_words(points: Points, permutation: Permutation) -> str:
    """Words for a permutation that transposes a matrix, or reverses one axis of an array. Empty for any other."""
    first = min(permutation)
    source, target = points.owner[first].index, points.owner[permutation[first]].index
    array = points.model.written.described.declaration_of(source)
    if array.is_helper or source == target or target not in array.variables:
        return ""
    # Where the first cell goes rules out nearly every permutation, before a map of the whole array is built.
    cell, image = array.members_of(source), array.members_of(target)
    maps = ArrayMaps(Factor(points, [], [permutation]), WorkBudget(math.inf))
    is_square = len(array.axes) == 2 and array.axes[0].indices == array.axes[1].indices
    if is_square and image == cell[::-1] and maps.isometry([array], Isometry.of(array, (0, 1))) == permutation:
        change = "indices and members can be exchanged" if array.is_set else "the matrix can be transposed"
        return f"{array.name}: {change}"
    changed = [number for number in range(len(cell)) if cell[number] != image[number]]
    axis = Dimension(array, changed[0])
    if len(changed) > 1 or not _are_opposite(axis.members, cell[axis.number][0], image[axis.number][-1]):
        return ""
    members = list(axis.members)
    if len(members) <= 2 or maps.renaming([axis], dict(zip(members, members[::-1]))) != permutation:
        return ""
    are_members = array.is_set and axis.number == len(array.axes) - 1
    return f"{array.name}: the {'members' if are_members else f'indices of axis {axis.number + 1}'} can be reversed"


def _are_opposite(indices: Domain, one: int, other: int) -> bool:
    return (indices.position(one) or 0) + (indices.position(other) or 0) == indices.size - 1


def _shift(points: Points, permutation: Permutation) -> int:
    """The step, if every moved variable's values are turned round by the same one. Otherwise 0."""
    steps = {
        (permutation.get(point, point) - point) % len(points.of[var])
        for var in points.variables_of(permutation)
        for point in points.of[var]
    }
    return steps.pop() if len(steps) == 1 else 0


def _acted_on(points: Points, swaps: Sequence[Permutation]) -> tuple[str, Sequence[Permutation]]:
    owner = points.owner
    if all(map(points.keeps_variables_whole, swaps)):
        moves = [{owner[p].index: owner[q].index for p, q in s.items() if owner[p] is not owner[q]} for s in swaps]
        if all(moves) and (len(swaps) < 2 or moves[0] != moves[1]):
            return "variables", moves
    return "assignments", swaps


def _orbit_nouns(swaps: Sequence[Permutation]) -> list[str | None]:
    found = orbits(swaps).classes(sorted(set().union(*swaps)))
    return list(dict.fromkeys(_NOUNS.get(chosen_sizes(swaps, orbit)) for orbit in found))


def acts_on_edges(points: Points, swaps: Sequence[Permutation]) -> bool:
    """Whether all that moves stands for vertices, edges or arcs."""
    return set(_orbit_nouns(_acted_on(points, swaps)[1])) <= {"members", "pairs", "ordered pairs"}


def action_words(points: Points, swaps: Sequence[Permutation]) -> str:
    """What a symmetric group acts on: its things, their pairs or their triples. `swaps` are those of neighbours."""
    size = len(swaps) + 1
    subject, moves = _acted_on(points, swaps)
    count = len(set().union(*moves))
    changes_values = any(points.value[p] != points.value[q] for swap in swaps for p, q in swap.items())
    ending = ", with changes of value" if subject == "variables" and changes_values else ""
    sorts = _orbit_nouns(moves)
    if None in sorts:
        return f"the {count} {subject} can be permuted by the symmetric group S{size}{ending}"
    if sorts == ["members"]:
        lists = f"{size} lists of {count // size}" if count > size else f"the {size}"
        return f"{lists} {subject} are interchangeable{ending}"
    of = joined([sort for sort in sorts if sort])
    return f"the {count} {subject} stand for the {of} of a set of {size} interchangeable things{ending}"
