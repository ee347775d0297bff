"""Lines about whole arrays: boards that turn, axes that exchange roles, and arrays that trade places."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from itertools import combinations, pairwise, permutations, takewhile

from gsymex.model.written import Declaration
from gsymex.permgroups.chain import StabiliserChain
from gsymex.permgroups.permutation import Permutation, distinct, element_order
from gsymex.symmetry.naming import Names, axis_noun
from gsymex.symmetry.words.changes import Changes, Dimension, Turn, dimensions
from gsymex.symmetry.words.line import Line, new_feature, single_line
from gsymex.symmetry.words.nouns import noun, nouns, reflected, scope_of, turn_words
from gsymex.symmetry.words.renamings import symmetric_name

_MOST_AXES = 4
_MOST_ARRAYS = 8


class Turns:
    def __init__(
        self, arrays: Sequence[Declaration], changes: Changes, group: StabiliserChain, free: set[Dimension]
    ) -> None:
        self._changes = changes
        self._names = Names(changes.points)
        self._group = group
        self._free = free
        self._tears = not all(map(changes.points.keeps_variables_whole, group.generators))
        self._tried: dict[object, Permutation | None] = {}
        families: dict[object, list[Declaration]] = {}
        for array in arrays:
            if 0 < len(array.axes) <= _MOST_AXES:
                families.setdefault((array.shape, array.is_set), []).append(array)
        self._families = [family for family in families.values() if 1 < len(family) <= _MOST_ARRAYS]
        # The arrays that might change together: each alone, and all of one shape.
        self._choices = [[array] for family in families.values() for array in family[:_MOST_ARRAYS]] + self._families

    def _member(
        self, arrays: Sequence[Declaration], turn: Turn, targets: Sequence[Declaration] = ()
    ) -> Permutation | None:
        name = tuple(arrays), turn, tuple(targets)
        if name not in self._tried:
            found = self._changes.turning(arrays, turn, targets) if self._fits(arrays, turn) else None
            self._tried[name] = found if found and found in self._group else None
        return self._tried[name]

    def _fits(self, arrays: Sequence[Declaration], turn: Turn) -> bool:
        last = len(arrays[0].axes)
        if turn.order[last] != last and not self._tears:
            return False
        if last in turn.reversed and len({reflected(array, self._changes) for array in arrays}) > 1:
            return False
        touched = {k for k, source in enumerate(turn.order) if k != source} | turn.reversed
        pairs = [(Dimension(array, k), Dimension(array, turn.order[k])) for array in arrays for k in touched]
        return all(d.width == 1 and d.members.size == other.members.size > 1 for d, other in pairs)

    def slices(self) -> Iterator[Line]:
        """Each row, say, can be negated alone."""
        for array in (arrays[0] for arrays in self._choices if len(arrays) == 1 and len(arrays[0].axes) > 1):
            for axis in dimensions(array)[: len(array.axes)]:
                members = takewhile(lambda flip: flip and flip in self._group, self._changes.reflecting_slices(axis))
                flips, size = list(filter(None, members)), array.shape[axis.number]
                if len(flips) == size > 1 and axis.width == 1:
                    one, _ = axis_noun(array, axis.number)
                    text = f"{array.name}: each {one} can be {reflected(array, self._changes)}"
                    yield Line(new_feature("signs", text, size), flips)

    def _planes(self, arrays: Sequence[Declaration]) -> Iterator[tuple[int, int]]:
        array = arrays[0]
        numbers = range(2 if len(array.axes) == 1 else len(array.axes))
        if not array.is_set:
            yield from combinations([k for k in numbers if Dimension(array, k) not in self._free], 2)

    def boards(self, known: Callable[[], StabiliserChain]) -> Iterator[Line]:
        """Those that have no symmetry in common with `known`, which would make them a roundabout way to say less."""
        for arrays in self._choices:
            if len(arrays[0].axes) == 3 and (cube := self._cube(arrays, known())):
                yield cube
            for one, other in self._planes(arrays):
                if board := self._board(arrays, one, other, known()):
                    yield board

    def _cube(self, arrays: Sequence[Declaration], known: StabiliserChain) -> Line | None:
        turns = [Turn.of(arrays[0], (), 0), Turn.of(arrays[0], (0, 1)), Turn.of(arrays[0], (1, 2))]
        generators = [found for turn in turns if (found := self._member(arrays, turn)) and found not in known]
        if len(generators) < 3 or StabiliserChain(generators).order != 48:
            return None
        text = f"{scope_of(arrays)}: the 48 turns and reflections of the cube"
        return Line(new_feature("board", text, 48), generators, "S4 x C2", 48)

    def _board(self, arrays: Sequence[Declaration], one: int, other: int, known: StabiliserChain) -> Line | None:
        array, plane = arrays[0], (one, other)
        half, quarter = Turn.of(array, (), *plane), Turn.of(array, plane, one)
        mirrors = [Turn.of(array, (), one), Turn.of(array, (), other)]
        diagonals = [Turn.of(array, plane), Turn.of(array, plane, *plane)]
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
        groups += [(f"a half-turn of the {shape}", "C2", [half], 2)] * (len(groups) > 1)
        where = ""
        if len(array.axes) != 2:
            where = f" of {nouns(array, plane)}"
        for text, name, turns, order in groups if self._member(arrays, half) else ():
            found = [member for turn in turns if (member := self._member(arrays, turn))]
            if len(distinct(found)) == len(turns):
                # A list is hardly a board unless it has all eight, or nothing else is left to say.
                is_far_fetched = len(array.axes) == 1 and order < 8 and order * known.order < self._group.order
                if is_far_fetched or any(member in known for member in found):
                    return None
                text = text.replace(shape, shape + where) if order < 8 or len(array.axes) > 2 else text
                return Line(new_feature("board", f"{scope_of(arrays)}: {text}", order), found[-3:], name, order)
        return None

    def roles(self) -> Iterator[Line]:
        """Three or more dimensions that can take each other's places."""
        for arrays in self._choices:
            every = range(len(dimensions(arrays[0])))
            for chosen in (c for size in range(len(every), 2, -1) for c in combinations(every, size)):
                swaps = [self._member(arrays, Turn.of(arrays[0], pair)) for pair in pairwise(chosen)]
                if all(swaps) and len(generators := distinct(filter(None, swaps))) == len(swaps):
                    items = [[noun(Dimension(arrays[0], number))] for number in chosen]
                    ways = math.factorial(len(chosen))
                    text = f"{scope_of(arrays)}: the {nouns(arrays[0], chosen)} can exchange roles, in all {ways} ways"
                    feature = new_feature("roles", text, len(chosen), items)
                    yield Line(feature, generators, f"S{len(chosen)}", ways)

    def exchanges(self) -> Iterator[Line]:
        for family in self._families:
            classes: list[list[Declaration]] = []
            stay = Turn.of(family[0])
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
                yield Line(feature, swaps, symmetric_name(size), math.factorial(size))

    def singles(self) -> Iterator[Line]:
        """One symmetry at a time, the plainest first."""
        tries: list[tuple[int, list[Declaration], Turn, bool]] = []
        for arrays in self._choices:
            array = arrays[0]
            numbers = range(len(array.axes) + 1)
            moves = [(), *combinations(numbers, 2), *(c for c in permutations(numbers, 3) if c[0] == min(c))]
            unfree = [k for k in numbers if Dimension(array, k) not in self._free]
            flips = [chosen for size in range(len(unfree) + 1) for chosen in combinations(unfree, size)]
            for cycle, flip in ((cycle, flip) for cycle in moves for flip in flips if cycle or flip):
                if len(array.axes) <= 2 or not (cycle and flip):
                    turn, weight = Turn.of(array, cycle, *flip), len(cycle) * 3 // 4 + len(flip)
                    tries.append((weight, arrays, turn, False))
                    tries += [(weight + 1, arrays, turn, True)] * (len(arrays) == 2)
        for _, arrays, turn, trade in sorted(tries, key=lambda entry: entry[0]):
            if found := self._member(arrays, turn, arrays[::-1] if trade else ()):
                text = turn_words(arrays[0], turn, self._changes) + ", while the 2 arrays trade places" * trade
                text = text.replace(
                    "the matrix", "both matrices" if len(arrays) == 2 else "all matrices", len(arrays) > 1
                )
                kind = "permutation" if self._changes.points.keeps_variables_whole(found) else "variable-value"
                yield single_line(self._names, kind, f"{scope_of(arrays)}: {text}", found, element_order(found))
