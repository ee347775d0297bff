"""Lines about the members of dimensions: interchangeable, in bands, or in a ring."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from itertools import combinations, pairwise

from gsymex.model.domain import Domain
from gsymex.model.written import Declaration
from gsymex.permgroups.chain import StabiliserChain
from gsymex.permgroups.permutation import Permutation, element_order, exchange
from gsymex.records import replace
from gsymex.symmetry.naming import shortened
from gsymex.symmetry.words.changes import Changes, Dimension, dimensions
from gsymex.symmetry.words.line import Line, new_feature
from gsymex.symmetry.words.nouns import scope_of, some, things

_MOST_MEMBERS = 5000
# Up to so many dimensions with the same members, every choice among them is tried.
_FEW_DIMENSIONS = 6
# Up to so many members, each is compared with every class found so far, and not only with the last.
_FEW_MEMBERS = 12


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
    def __init__(
        self, arrays: Sequence[Declaration], changes: Changes, group: StabiliserChain, free: set[Dimension]
    ) -> None:
        """`free` has the dimensions whose members are known to be interchangeable alone, and gains more."""
        self._all_choices = choices_of_dimensions(arrays)
        self._changes = changes
        self._group = group
        self._free = free
        self._settled: set[tuple[Dimension, ...]] = set()
        self._found_classes: dict[tuple[Dimension, ...], list[list[int]]] = {}

    def _open(self, least: int) -> Iterator[tuple[tuple[Dimension, ...], list[int]]]:
        for renamed in self._all_choices:
            if self._free.isdisjoint(renamed) and renamed not in self._settled and renamed[0].members.size >= least:
                yield renamed, list(renamed[0].members)

    def _member(self, renamed: Sequence[Dimension], images: Mapping[int, int]) -> Permutation | None:
        found = self._changes.renaming(renamed, images)
        return found if found and found in self._group else None

    def _all_orders(self, renamed: Sequence[Dimension], members: Sequence[int]) -> list[Permutation]:
        """A swap and a rotation, if both are in the group."""
        swap = self._member(renamed, exchange(members[:1], members[1:2]))
        rotation = swap and (swap if len(members) == 2 else self._member(renamed, _rotation(members, 1)))
        if not swap or not rotation:
            return []
        # Four things also act through their three pairings, and three through their parity.
        is_faithful = len(members) > 4 or StabiliserChain([swap, rotation]).order == math.factorial(len(members))
        return [swap, rotation] if is_faithful else []

    def _line(
        self, renamed: Sequence[Dimension], kind: str, text: str, members: Sequence[int], generators: list[Permutation]
    ) -> Line:
        """In `text`, {} stands for the noun."""
        noun, ending = things(renamed, self._changes)
        if len(members) < renamed[0].members.size:
            noun = some(noun, str(Domain.of(members)))
        arrays = [dimension.array for dimension in renamed]
        if len(renamed) > 1 and any(map(self._changes.triangle, arrays)) and "graph" not in ending:
            ending += ", with the indices of each variable kept in order"
        claim, comma, more = text.replace("{}", noun).partition(", and so")
        words = f"{scope_of(arrays)}: {claim}{ending}{comma}{more}"
        feature = new_feature(kind, words, len(members), [[str(member)] for member in members])
        if not renamed[0].is_values:
            feature = replace(feature, array=arrays[0].name, axis=renamed[0].number + 1)
        return Line(feature, generators)

    def _symmetric(self, renamed: Sequence[Dimension], members: Sequence[int], text: str) -> Iterator[Line]:
        if generators := self._all_orders(renamed, members):
            line = self._line(renamed, "renaming", f"{text} are interchangeable", members, generators)
            yield line._replace(name=symmetric_name(len(members)), order=math.factorial(len(members)))

    def whole(self, least: int) -> Iterator[Line]:
        for renamed, members in self._open(least):
            if len(members) > self._group.order.bit_length() + 1:
                continue
            for line in self._symmetric(renamed, members, f"the {len(members)} {{}}"):
                self._settled.add(renamed)
                self._free.update(renamed if len(renamed) == 1 else ())
                yield line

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

    def parts(self, least: int) -> Iterator[Line]:
        """Where only some members are interchangeable, in bands or in classes of at least this size."""
        for renamed, members in self._open(3):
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

    def _bands(self, renamed: Sequence[Dimension], members: Sequence[int], classes: list[list[int]]) -> Line | None:
        count, size = len(classes), len(classes[0])
        if count < 2 or any(len(band) != size for band in classes) or count * size != len(members):
            return None
        inner = self._all_orders(renamed, classes[0])
        outer = [self._member(renamed, exchange(one, other)) for one, other in pairwise(classes)]
        if not inner or not all(outer):
            return None
        listing = shortened([str(Domain.of(band)) for band in classes])
        text = f"the {count} bands of {size} {{}} ({listing}) are interchangeable, and so are those within each band"
        line = self._line(renamed, "bands", text, members, [*inner, *filter(None, outer)])
        feature = replace(line.feature, size=count, items=tuple(tuple(map(str, band)) for band in classes))
        name = f"({symmetric_name(size)} wr {symmetric_name(count)})"
        return Line(feature, line.generators, name, math.factorial(size) ** count * math.factorial(count))

    def rings(self) -> Iterator[Line]:
        for renamed, members in self._open(3):
            size = len(members)
            steps = [step for step in range(1, size // 3 + 1) if size % step == 0]
            for step in (step for step in steps if self._group.order % (size // step) == 0):
                turn = self._member(renamed, _rotation(members, step))
                if turn and element_order(turn) == size // step:
                    yield self._ring(renamed, members, step, turn)
                    break

    def _ring(self, renamed: Sequence[Dimension], members: Sequence[int], step: int, turn: Permutation) -> Line:
        turns = len(members) // step
        mirror = self._member(renamed, dict(zip(members, members[::-1])))
        by = f" by {step} places at a time" * (step > 1)
        if mirror is None:
            text = f"the {len(members)} {{}} can be rotated{by}, as a ring (cyclic group of order {turns})"
            return self._line(renamed, "cyclic", text, members, [turn])._replace(name=f"C{turns}", order=turns)
        text = (
            f"the {len(members)} {{}} can be rotated{by} and reflected, as a ring (dihedral group of order {2 * turns})"
        )
        return self._line(renamed, "dihedral", text, members, [turn, mirror])._replace(
            name=f"D{turns}", order=2 * turns
        )


def _rotation(members: Sequence[int], step: int) -> dict[int, int]:
    return dict(zip(members, [*members[step:], *members[:step]]))


def symmetric_name(size: int) -> str:
    return "C2" if size == 2 else f"S{size}"
