"""Lines for what the arrays have no words for. They come from the group's action alone."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Iterator, Sequence
from itertools import islice

from gsymex.caching import cached_property
from gsymex.model.written import Declaration
from gsymex.numerals import brief
from gsymex.permgroups.chain import StabiliserChain
from gsymex.permgroups.permutation import Permutation, commute, cycles, distinct, element_order
from gsymex.permgroups.recognition import Named, listed, recognised, symmetric_subgroups
from gsymex.symmetry.actions import action_words
from gsymex.symmetry.features import single_feature
from gsymex.symmetry.naming import Names, joined
from gsymex.symmetry.renaming import Move
from gsymex.symmetry.words.changes import Changes, Dimension, dimensions
from gsymex.symmetry.words.line import Line, new_feature, single_line
from gsymex.symmetry.words.nouns import noun, scope_of, some, things

_LONGEST_CYCLES = 48
_MOST_READ = 200

# For some dimensions, the new name of each member that changes.
_Reading = dict[Dimension, Permutation]


class Unnamed:
    def __init__(self, arrays: Sequence[Declaration], changes: Changes, group: StabiliserChain) -> None:
        self._arrays = arrays
        self._changes = changes
        self._points = changes.points
        self._names = Names(changes.points)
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
        return len(distinct(reading.values())) == 1 and self._changes.reordering(reading) == permutation

    def _plain_parts(self, generator: Permutation) -> Iterator[Permutation]:
        """It, and its moves of variables without its changes to their values, if that too is in the group."""
        yield generator
        points = self._points
        if points.keeps_variables_whole(generator):
            targets = {points.owner[point].index: points.owner[image].index for point, image in generator.items()}
            plain = self._changes.permutation({index: Move(target) for index, target in targets.items()})
            if plain and plain in self._group:
                yield plain

    @cached_property
    def _elements(self) -> list[Permutation]:
        return listed(self._group.generators)[1:]

    def _pool(self, known: StabiliserChain) -> list[Permutation]:
        """All of a small group, and else the generators that are still missing."""
        missing = (generator for generator in self._group.generators if generator not in known)
        return self._elements or distinct(part for generator in missing for part in self._plain_parts(generator))

    def subgroups(self, known: Callable[[], StabiliserChain], least: int) -> Iterator[Line]:
        """Those of at least this order that change only values, only places, or only names.

        `known` gives what the lines chosen so far generate.
        """
        pool = self._pool(known()) if self._group.order >= least * known().order else []
        sorts = [
            (self._keeps_variables, "the values can be permuted"),
            (self._keeps_values, "the {} variables can be permuted"),
            *([(self._renames, "")] if len(pool) <= _MOST_READ else []),
        ]
        for is_of_sort, claim in sorts:
            of_sort = list(filter(is_of_sort, pool))
            # Those that commute with what is known may be the other factor of a product.
            for found in (of_sort, [element for element in of_sort if commute([element], known().generators)]):
                line = None if known().holds(found) else self._subgroup(_few(found), claim, known())
                if line and line.order >= least and (line.name or least <= 2):
                    yield line

    def lines(self, known: Callable[[], StabiliserChain]) -> Iterator[Line]:
        yield from self.subgroups(known, 2)
        missing = [generator for generator in self._group.generators if generator not in known()]
        for named in symmetric_subgroups(self._group.generators) if len(missing) > 1 else ():
            if named.degree > 4:
                yield self._symmetric(named)
        pool = [element for element in self._pool(known()) if element not in known()]
        readable = [(words, element) for element in islice(pool, _MOST_READ) if (words := self._cycles_words(element))]
        for words, element in sorted(readable, key=lambda pair: (element_order(pair[1]), len(pair[0]))):
            yield single_line(self._names, "permutation", words, element, element_order(element))
        rest = _few([generator for generator in missing if generator not in known()])
        claim = "the {} variables can be permuted" + ", with changes of value," * (
            not all(map(self._keeps_values, rest))
        )
        if rest and not all(map(self._points.keeps_variables_whole, rest)):
            claim = "the assignments can be permuted"
        is_one = len(rest) == 1 and single_feature(self._names, rest[0]).kind != "permutation"
        if rest and not is_one and (line := self._subgroup(rest, claim, StabiliserChain([]))):
            yield line
        yield from map(self.single, rest)

    def _subgroup(self, generators: Sequence[Permutation], claim: str, known: StabiliserChain) -> Line | None:
        """None if it overlaps with what is known, and so is better told by what it adds."""
        span = StabiliserChain(generators)
        if known.generators and StabiliserChain([*known.generators, *generators]).order < known.order * span.order:
            return None
        if span.order == 2:
            return self.single(generators[0])
        named = recognised(generators)
        if named and len(named) == 1 and named[0].family == "symmetric" and claim:
            return self._symmetric(named[0])
        variables = self._points.variables_of(set().union(*generators))
        scope, order = self._names.scope(variables), math.prod(part.order for part in named) if named else span.order
        if not claim:
            members, ending = things(dimensions(self._arrays[0]), self._changes)
            scope, claim = self._arrays[0].name, f"the {members} can be renamed{ending}{',' * bool(ending)}"
        text = f"{scope}: {claim.format(len(variables))} in {brief(order)} ways"
        if not named:
            return Line(new_feature("group", text, order), generators, "", order)
        name = " x ".join(map(str, named))
        if len(named) > 1:
            return Line(new_feature("product", f"{text}, by the group {name}", order), generators, name, order)
        (ring,) = named
        text += f", by the {ring.family} group {name}"
        moves = self._on_variables(ring.generators[0])
        if self._keeps_values(ring.generators[0]) and ring.family != "symmetric" and len(variables) == ring.degree:
            circle = next(cycles(moves))
            if len(circle) == ring.degree:
                verbs = "rotated" + " and reflected" * (ring.family == "dihedral")
                text = f"{scope}: the {ring.degree} variables can be {verbs}, as a ring"
                text += f" ({ring.family} group of order {order})"
                items = [[self._points.model.written.described.names[index]] for index in circle]
                return Line(new_feature(ring.family, text, ring.degree, items), generators, name, order)
        return Line(new_feature(ring.family, text, ring.degree), generators, name, order)

    def _on_variables(self, permutation: Permutation) -> Permutation:
        owner = self._points.owner
        return {owner[p].index: owner[q].index for p, q in permutation.items() if owner[p] is not owner[q]}

    def _symmetric(self, named: Named) -> Line:
        scope = self._names.scope(self._points.variables_of(set().union(*named.generators)))
        text = f"{scope}: {action_words(self._points, named.generators)}"
        return Line(new_feature("symmetric", text, named.degree), named.generators, str(named), named.order)

    def single(self, permutation: Permutation) -> Line:
        order = element_order(permutation)
        feature = single_feature(self._names, permutation)
        words = self._cycles_words(permutation, is_anywhere=True) if feature.kind == "permutation" else None
        if not words and self._keeps_values(permutation) and order == 2:
            moves = list(cycles(self._on_variables(permutation)))
            names = self._points.model.written.described.names
            scope = self._names.scope(self._points.variables_of(permutation))
            pair = " with ".join(names[index] for index in moves[0])
            words = f"{scope}: {len(moves)} pairs of variables can trade places at once, such as {pair}"
            words = words if len(moves) > 1 else f"{scope}: the 2 variables are interchangeable"
        return single_line(self._names, feature.kind, words or feature.description, permutation, order)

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
        """With `is_anywhere`, also for a renaming within a part of the arrays."""
        reading = self._reading(permutation)
        arrays = list(dict.fromkeys(dimension.array for dimension in reading))
        by_cycles: dict[str, list[str]] = {}
        for dimension, images in reading.items():
            text = "".join(f"({' '.join(map(str, cycle))})" for cycle in cycles(images))
            where = f" of {dimension.array.name}" * (len(arrays) > 1)
            by_cycles.setdefault(text, []).append(noun(dimension) + where)
        if not reading or sum(map(len, by_cycles)) > _LONGEST_CYCLES:
            return None
        scope = scope_of(arrays)
        if self._changes.reordering(reading) != permutation:
            scope = self._names.scope(self._points.variables_of(permutation))
            if not is_anywhere or len(arrays) > 1 or not re.fullmatch(r"[^\[\]]+\[[^\[\]]+\]", scope):
                return None
        (first, nouns), *others = by_cycles.items()
        if len(reading) == 1 and first.count(" ") == 1:
            return f"{scope}: the {some(nouns[0], first[1:-1].replace(' ', ' and '))} can be exchanged"
        rest = "".join(f", with the {joined(nouns)} by {text}" for text, nouns in others)
        return f"{scope}: the {joined(nouns)} can be permuted{' together' * (len(nouns) > 1)} by {first}{rest}"


def _few(elements: Sequence[Permutation]) -> list[Permutation]:
    chosen = StabiliserChain([])
    for element in elements:
        if element not in chosen:
            chosen = StabiliserChain([*chosen.generators, element])
    return chosen.generators
