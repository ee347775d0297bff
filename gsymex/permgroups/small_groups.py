"""Groups small enough to list."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import combinations_with_replacement, islice

from gsymex.permgroups.partition import Partition
from gsymex.permgroups.permutation import Permutation, conjugate, elements, key
from gsymex.permgroups.span import Span

_MOST_ELEMENTS = 1500
# In elements times points times generators.
_MOST_WORK = 600_000
_MOST_CLASSES = 80
_MOST_SPLITS = 12


def listed(generators: Sequence[Permutation]) -> list[Permutation]:
    """All elements, the identity first; none if that would take long."""
    most = min(_MOST_ELEMENTS, _MOST_WORK // max(1, len(set().union(*generators)) * len(generators)))
    return list(elements(generators)) if most > 1 and Span(generators).least_order <= most else []


def direct_splits(generators: Sequence[Permutation]) -> Iterator[tuple[list[Permutation], list[Permutation]]]:
    """Generators of two normal subgroups whose direct product the group is, with the largest first factors first."""
    group = listed(generators)
    number = {key(element): place for place, element in enumerate(group)}
    joined = Partition((k, number[key(conjugate(g, by))]) for k, g in enumerate(group) for by in generators)
    classes = [[group[k] for k in members] for members in joined.classes(range(len(group)))]
    if not 1 < len(classes) <= _MOST_CLASSES:
        return
    products = _class_products(classes)

    def closure(start: frozenset[int]) -> frozenset[int]:
        found = start
        while (wider := found.union(*(products[one][other] for one in found for other in start))) != found:
            found = wider
        return found

    def size(subgroup: frozenset[int]) -> int:
        return sum(len(classes[k]) for k in subgroup)

    def generators_of(subgroup: frozenset[int]) -> list[Permutation]:
        chosen = Span([])
        for element in sorted((element for k in subgroup for element in classes[k]), key=len):
            if element not in chosen:
                chosen = Span([*chosen.generators, element])
        return chosen.generators

    def splits() -> Iterator[tuple[frozenset[int], frozenset[int]]]:
        single = {closure(frozenset({0, k})): k for k in range(1, len(classes))}
        normal = {closure(frozenset({0, *pair})) for pair in combinations_with_replacement(single.values(), 2)}
        for first in sorted(normal, key=lambda subgroup: (-size(subgroup), sorted(subgroup))):
            rest = frozenset({0})
            for other in sorted(single, key=size, reverse=True) if len(group) > size(first) else ():
                if first & other == {0} and first & (wider := closure(rest | other)) == {0}:
                    rest = wider
            if len(rest) > 1 and size(first) * size(rest) == len(group):
                yield first, rest

    for first, rest in islice(splits(), _MOST_SPLITS):
        yield generators_of(first), generators_of(rest)


def _class_products(classes: Sequence[Sequence[Permutation]]) -> list[list[set[int]]]:
    """For two conjugacy classes, those that their products fall in. The images of a base tell elements apart."""
    base: list[int] = []
    unmoved = [element for members in classes for element in members if element]
    while unmoved:
        base.append(min(unmoved[0]))
        unmoved = [element for element in unmoved if base[-1] not in element]
    class_of = {tuple(map(g.get, base, base)): k for k, members in enumerate(classes) for g in members}
    firsts = [list(map(members[0].get, base, base)) for members in classes]
    return [[{class_of[tuple(map(g.get, at, at))] for g in members} for members in classes] for at in firsts]
