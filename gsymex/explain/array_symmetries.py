"""Tries the symmetries that arrays have words for, and keeps those that are members of the group.

This is the recogniser's second stage. It finds what detection's generators need not show, such as a board's turns.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import combinations, pairwise, permutations, takewhile

from gsymex.explain.array_maps import ArrayMaps, Dimension, Isometry, dimensions
from gsymex.explain.feature import Claim, cycles_feature, cyclic_claim, new_feature, symmetric_name
from gsymex.explain.vocabulary import (
    axis_noun,
    isometry_words,
    noun,
    nouns,
    reflected,
    scope_of,
    some,
    things,
)
from gsymex.model.domain import Domain
from gsymex.model.written import Declaration
from gsymex.permgroups.chain import StabiliserChain
from gsymex.permgroups.permutation import Permutation, distinct, element_order, exchange
from gsymex.symmetry.names import Names, shortened

_MOST_MEMBERS = 5000
# Up to so many dimensions with the same members, every choice among them is tried.
_FEW_DIMENSIONS = 6
# Up to so many members, each is compared with every class found so far, and not only with the last.
_FEW_MEMBERS = 12
_MOST_AXES = 4
_MOST_ARRAYS = 8


def choices_of_dimensions(arrays: Sequence[Declaration]) -> list[tuple[Dimension, ...]]:
    """Sets of dimensions that might be renamed together, the smallest first."""
    alike: dict[Domain, list[Dimension]] = {}
    for dimension in (dimension for array in arrays for dimension in dimensions(array)):
        if 2 <= dimension.members.size <= _MOST_MEMBERS and (dimension.array.axes or dimension.set_name):
            alike.setdefault(dimension.members, []).append(dimension)
    found: list[tuple[Dimension, ...]] = []
    for every in alike.values():
        if len(every) <= _FEW_DIMENSIONS:
            found += (chosen for size in range(len(every)) for chosen in combinations(every, size + 1))
            continue
        sorts: dict[object, list[Dimension]] = {}
        for d in every:
            for sort in (d, (), d.set_name, d.number, ("values", d.is_values), d.array, (d.array, d.is_values, 0)):
                sorts.setdefault(sort, []).append(d)
        found += dict.fromkeys(map(tuple, sorts.values()))
    return sorted(found, key=len)


class Renamings:
    """Finds the dimensions whose members are interchangeable, lie in interchangeable bands, or form a ring."""

    def __init__(
        self, arrays: Sequence[Declaration], maps: ArrayMaps, group: StabiliserChain, free: set[Dimension]
    ) -> None:
        """`free` has the dimensions whose members are known to be interchangeable alone, and gains more."""
        self._all_choices = choices_of_dimensions(arrays)
        self._maps = maps
        self._group = group
        self._free = free
        self._settled: set[tuple[Dimension, ...]] = set()
        self._found_classes: dict[tuple[Dimension, ...], list[list[int]]] = {}

    def _unsettled(self, least: int) -> Iterator[tuple[tuple[Dimension, ...], list[int]]]:
        for renamed in self._all_choices:
            if self._free.isdisjoint(renamed) and renamed not in self._settled and renamed[0].members.size >= least:
                yield renamed, list(renamed[0].members)

    def _member(self, renamed: Sequence[Dimension], images: Mapping[int, int]) -> Permutation | None:
        found = self._maps.renaming(renamed, images)
        return found if found and found in self._group else None

    def _symmetric_generators(self, renamed: Sequence[Dimension], members: Sequence[int]) -> list[Permutation]:
        """A swap and a rotation, if both are in the group."""
        swap = self._member(renamed, exchange(members[:1], members[1:2]))
        rotation = swap and (swap if len(members) == 2 else self._member(renamed, _rotation(members, 1)))
        if not swap or not rotation:
            return []
        # Four things also act through their three pairings, and three through their parity.
        is_faithful = len(members) > 4 or StabiliserChain([swap, rotation]).order == math.factorial(len(members))
        return [swap, rotation] if is_faithful else []

    def _claim(
        self, renamed: Sequence[Dimension], kind: str, text: str, members: Sequence[int], generators: list[Permutation]
    ) -> Claim:
        """In `text`, {} stands for the noun."""
        noun, ending = things(renamed, self._maps)
        if len(members) < renamed[0].members.size:
            noun = some(noun, str(Domain.of(members)))
        arrays = [dimension.array for dimension in renamed]
        if len(renamed) > 1 and any(map(self._maps.triangle, arrays)) and "graph" not in ending:
            ending += ", with the indices of each variable kept in order"
        head, comma, more = text.replace("{}", noun).partition(", and so")
        words = f"{scope_of(arrays)}: {head}{ending}{comma}{more}"
        feature = new_feature(kind, words, len(members), [[str(member)] for member in members])
        if not renamed[0].is_values:
            feature = replace(feature, array=arrays[0].name, axis=renamed[0].number + 1)
        return Claim(feature, generators)

    def _symmetric(self, renamed: Sequence[Dimension], members: Sequence[int], text: str) -> Iterator[Claim]:
        if generators := self._symmetric_generators(renamed, members):
            claim = self._claim(renamed, "renaming", f"{text} are interchangeable", members, generators)
            yield claim._replace(name=symmetric_name(len(members)), order=math.factorial(len(members)))

    def whole(self, least: int) -> Iterator[Claim]:
        """Where all members are interchangeable, and are at least so many."""
        for renamed, members in self._unsettled(least):
            if len(members) > self._group.order.bit_length() + 1:
                continue
            for claim in self._symmetric(renamed, members, f"the {len(members)} {{}}"):
                self._settled.add(renamed)
                self._free.update(renamed if len(renamed) == 1 else ())
                yield claim

    def _classes(self, renamed: Sequence[Dimension], members: Sequence[int]) -> list[list[int]]:
        classes: list[list[int]] = []
        # Each swap that is found at least doubles the order, so a small group has few.
        if len(members) > _FEW_MEMBERS * self._group.order.bit_length() // 4 + _FEW_MEMBERS:
            return []
        for member in members:
            near = classes[::-1] if len(members) <= _FEW_MEMBERS else classes[-1:]
            home = next((c for c in near if self._member(renamed, exchange([member], c[-1:]))), None)
            if home is None:
                classes.append([member])
            else:
                home.append(member)
        return [found for found in classes if len(found) > 1]

    def parts(self, least: int) -> Iterator[Claim]:
        """Where only some members are interchangeable, in bands or in classes of at least this size."""
        for renamed, members in self._unsettled(3):
            if renamed not in self._found_classes:
                self._found_classes[renamed] = self._classes(renamed, members)
            classes = self._found_classes[renamed]
            # Two pairs that lie crosswise, or one inside the other, are a ring or the mirrors of a board.
            is_roundabout = least > 2 and len(members) == 4 and classes[:1] != [members[:2]]
            if classes and not is_roundabout and (bands := self._bands(renamed, members, classes)):
                self._settled.add(renamed)
                yield bands
            for found in (found for found in classes if len(found) >= least):
                yield from self._symmetric(renamed, found, "the {}")

    def _bands(self, renamed: Sequence[Dimension], members: Sequence[int], classes: list[list[int]]) -> Claim | None:
        count, size = len(classes), len(classes[0])
        if count < 2 or any(len(band) != size for band in classes) or count * size != len(members):
            return None
        inner = self._symmetric_generators(renamed, classes[0])
        outer = [self._member(renamed, exchange(one, other)) for one, other in pairwise(classes)]
        if not inner or not all(outer):
            return None
        listing = shortened([str(Domain.of(band)) for band in classes])
        text = f"the {count} bands of {size} {{}} ({listing}) are interchangeable, and so are those within each band"
        claim = self._claim(renamed, "bands", text, members, [*inner, *filter(None, outer)])
        feature = replace(claim.feature, size=count, items=tuple(tuple(map(str, band)) for band in classes))
        name = f"({symmetric_name(size)} wr {symmetric_name(count)})"
        return Claim(feature, claim.generators, name, math.factorial(size) ** count * math.factorial(count))

    def rings(self) -> Iterator[Claim]:
        """Where the members can be rotated, by the least step, and perhaps reflected."""
        for renamed, members in self._unsettled(3):
            size = len(members)
            steps = [step for step in range(1, size // 3 + 1) if size % step == 0]
            for step in (step for step in steps if self._group.order % (size // step) == 0):
                turn = self._member(renamed, _rotation(members, step))
                if turn and element_order(turn) == size // step:
                    yield self._ring(renamed, members, step, turn)
                    break

    def _ring(self, renamed: Sequence[Dimension], members: Sequence[int], step: int, turn: Permutation) -> Claim:
        turns = len(members) // step
        mirror = self._member(renamed, dict(zip(members, members[::-1])))
        by = f" by {step} places at a time" if step > 1 else ""
        if mirror is None:
            kind, verbs, generators, name, order = "cyclic", f"rotated{by}", [turn], f"C{turns}", turns
        else:
            kind, verbs, generators = "dihedral", f"rotated{by} and reflected", [turn, mirror]
            name, order = f"D{turns}", 2 * turns
        text = f"the {len(members)} {{}} can be {verbs}, as a ring ({kind} group of order {order})"
        return self._claim(renamed, kind, text, members, generators)._replace(name=name, order=order)


def _rotation(members: Sequence[int], step: int) -> dict[int, int]:
    return dict(zip(members, [*members[step:], *members[:step]]))


class Isometries:
    """Finds boards that turn, dimensions that exchange roles, and arrays that trade places."""

    def __init__(
        self, arrays: Sequence[Declaration], maps: ArrayMaps, group: StabiliserChain, free: set[Dimension]
    ) -> None:
        self._maps = maps
        self._names = Names(maps.points)
        self._group = group
        self._free = free
        self._tears = not all(map(maps.points.keeps_variables_whole, group.generators))
        self._tried: dict[object, Permutation | None] = {}
        families: dict[object, list[Declaration]] = {}
        for array in arrays:
            if 0 < len(array.axes) <= _MOST_AXES:
                families.setdefault((array.shape, array.is_set), []).append(array)
        self._families = [family for family in families.values() if 1 < len(family) <= _MOST_ARRAYS]
        # The arrays that might change together: each alone, and all of one shape.
        self._choices = [[array] for family in families.values() for array in family[:_MOST_ARRAYS]] + self._families

    def _member(
        self, arrays: Sequence[Declaration], turn: Isometry, targets: Sequence[Declaration] = ()
    ) -> Permutation | None:
        name = tuple(arrays), turn, tuple(targets)
        if name not in self._tried:
            found = self._maps.isometry(arrays, turn, targets) if self._fits(arrays, turn) else None
            self._tried[name] = found if found and found in self._group else None
        return self._tried[name]

    def _fits(self, arrays: Sequence[Declaration], turn: Isometry) -> bool:
        last = len(arrays[0].axes)
        if turn.order[last] != last and not self._tears:
            return False
        if last in turn.reversed and len({reflected(array, self._maps) for array in arrays}) > 1:
            return False
        touched = {k for k, source in enumerate(turn.order) if k != source} | turn.reversed
        pairs = [(Dimension(array, k), Dimension(array, turn.order[k])) for array in arrays for k in touched]
        return all(d.width == 1 and d.members.size == other.members.size > 1 for d, other in pairs)

    def signs(self) -> Iterator[Claim]:
        """Axes of which each slice can be reflected alone, as each row of a Hadamard matrix can be negated."""
        for array in (arrays[0] for arrays in self._choices if len(arrays) == 1 and len(arrays[0].axes) > 1):
            for axis in dimensions(array)[: len(array.axes)]:
                members = takewhile(lambda flip: flip and flip in self._group, self._maps.reflecting_slices(axis))
                flips, size = list(filter(None, members)), array.shape[axis.number]
                if len(flips) == size > 1 and axis.width == 1:
                    one, _ = axis_noun(array, axis.number)
                    text = f"{array.name}: each {one} can be {reflected(array, self._maps)}"
                    yield Claim(new_feature("signs", text, size), flips)

    def _planes(self, arrays: Sequence[Declaration]) -> Iterator[tuple[int, int]]:
        array = arrays[0]
        numbers = range(2 if len(array.axes) == 1 else len(array.axes))
        if not array.is_set:
            yield from combinations([k for k in numbers if Dimension(array, k) not in self._free], 2)

    def boards(self, known: Callable[[], StabiliserChain]) -> Iterator[Claim]:
        """The turns and reflections of squares, rectangles and cubes, unless they share a symmetry with `known`."""
        for arrays in self._choices:
            if len(arrays[0].axes) == 3 and (cube := self._cube(arrays, known())):
                yield cube
            for one, other in self._planes(arrays):
                if board := self._board(arrays, one, other, known()):
                    yield board

    def _cube(self, arrays: Sequence[Declaration], known: StabiliserChain) -> Claim | None:
        turns = [Isometry.of(arrays[0], (), 0), Isometry.of(arrays[0], (0, 1)), Isometry.of(arrays[0], (1, 2))]
        generators = [found for turn in turns if (found := self._member(arrays, turn)) and found not in known]
        if len(generators) < 3 or StabiliserChain(generators).order != 48:
            return None
        text = f"{scope_of(arrays)}: the 48 turns and reflections of the cube"
        return Claim(new_feature("board", text, 48), generators, "S4 x C2", 48)

    def _board(self, arrays: Sequence[Declaration], one: int, other: int, known: StabiliserChain) -> Claim | None:
        array, plane = arrays[0], (one, other)
        half, quarter = Isometry.of(array, (), *plane), Isometry.of(array, plane, one)
        mirrors = [Isometry.of(array, (), one), Isometry.of(array, (), other)]
        diagonals = [Isometry.of(array, plane), Isometry.of(array, plane, *plane)]
        is_square = Dimension(array, one).members.size == Dimension(array, other).members.size
        shape = "square" if is_square else "rectangle"
        groups = [
            ("the 8 turns and reflections of the square", "D4", [half, quarter, *mirrors, *diagonals], 8),
            ("the 4 turns of the square", "C4", [half, quarter], 4),
            ("the half-turn of the square, and the reflections in its 2 diagonals", "C2 x C2", [half, *diagonals], 4),
        ]
        # Reversing a list, or reflecting its values, is better said so.
        if len(array.axes) > 1:
            groups.append((f"the half-turn and the 2 reflections of the {shape}", "C2 x C2", [half, *mirrors], 4))
        elif any(self._member(arrays, turn) for turn in mirrors):
            groups = groups[:1]
        if len(groups) > 1:
            groups.append((f"a half-turn of the {shape}", "C2", [half], 2))
        where = "" if len(array.axes) == 2 else f" of {nouns(array, plane)}"
        for text, name, turns, order in groups if self._member(arrays, half) else ():
            found = [member for turn in turns if (member := self._member(arrays, turn))]
            if len(distinct(found)) == len(turns):
                # A list is hardly a board unless it has all eight, or nothing else is left to say.
                is_far_fetched = len(array.axes) == 1 and order < 8 and order * known.order < self._group.order
                if is_far_fetched or any(member in known for member in found):
                    return None
                text = text.replace(shape, shape + where) if order < 8 or len(array.axes) > 2 else text
                return Claim(new_feature("board", f"{scope_of(arrays)}: {text}", order), found[-3:], name, order)
        return None

    def roles(self) -> Iterator[Claim]:
        """Three or more dimensions that can take each other's places."""
        for arrays in self._choices:
            every = range(len(dimensions(arrays[0])))
            for chosen in (c for size in range(len(every), 2, -1) for c in combinations(every, size)):
                swaps = [self._member(arrays, Isometry.of(arrays[0], pair)) for pair in pairwise(chosen)]
                if all(swaps) and len(generators := distinct(filter(None, swaps))) == len(swaps):
                    items = [[noun(Dimension(arrays[0], number))] for number in chosen]
                    ways = math.factorial(len(chosen))
                    text = f"{scope_of(arrays)}: the {nouns(arrays[0], chosen)} can exchange roles, in all {ways} ways"
                    feature = new_feature("roles", text, len(chosen), items)
                    yield Claim(feature, generators, f"S{len(chosen)}", ways)

    def exchanges(self) -> Iterator[Claim]:
        """Whole arrays that are interchangeable."""
        for family in self._families:
            classes: list[list[Declaration]] = []
            stay = Isometry.of(family[0])
            for array in family:
                home = next((c for c in classes if self._member([c[-1], array], stay, [array, c[-1]])), None)
                if home is None:
                    classes.append([array])
                else:
                    home.append(array)
            for arrays in (found for found in classes if len(found) > 1):
                swaps = [swap for pair in pairwise(arrays) if (swap := self._member(pair, stay, pair[::-1]))]
                size = len(arrays)
                text = f"{scope_of(arrays)}: the {size} arrays are interchangeable"
                feature = new_feature("arrays", text, size, [[array.name] for array in arrays])
                yield Claim(feature, swaps, symmetric_name(size), math.factorial(size))

    def singles(self) -> Iterator[Claim]:
        """One symmetry at a time, the plainest first."""
        tries: list[tuple[int, list[Declaration], Isometry, bool]] = []
        for arrays in self._choices:
            array = arrays[0]
            numbers = range(len(array.axes) + 1)
            moves = [(), *combinations(numbers, 2), *(c for c in permutations(numbers, 3) if c[0] == min(c))]
            unfree = [k for k in numbers if Dimension(array, k) not in self._free]
            flips = [chosen for size in range(len(unfree) + 1) for chosen in combinations(unfree, size)]
            for cycle, flip in ((cycle, flip) for cycle in moves for flip in flips if cycle or flip):
                if len(array.axes) <= 2 or not (cycle and flip):
                    turn, weight = Isometry.of(array, cycle, *flip), len(cycle) * 3 // 4 + len(flip)
                    tries.append((weight, arrays, turn, False))
                    if len(arrays) == 2:
                        tries.append((weight + 1, arrays, turn, True))
        for _, arrays, turn, trade in sorted(tries, key=lambda entry: entry[0]):
            if found := self._member(arrays, turn, arrays[::-1] if trade else ()):
                text = isometry_words(arrays[0], turn, self._maps)
                if trade:
                    text += ", while the 2 arrays trade places"
                if len(arrays) > 1:
                    text = text.replace("the matrix", "both matrices" if len(arrays) == 2 else "all matrices", 1)
                kind = "permutation" if self._maps.points.keeps_variables_whole(found) else "variable-value"
                yield cyclic_claim(cycles_feature(self._names, kind, f"{scope_of(arrays)}: {text}", found), found)
