"""Which symmetries get a lex-leader constraint."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import islice

from gsymex.permgroups.permutation import (
    Permutation,
    compose,
    deepest_first,
    distinct,
    elements,
    is_involution,
    order_bound,
)

SMALL_GROUP = 1000

_MOST_PRODUCTS = 200


def all_elements(generators: Sequence[Permutation], most: int) -> list[Permutation] | None:
    """Every element but the identity, if the group has no more than `most`."""
    if len(generators) == 1 and most > 1 and is_involution(generators[0]):
        return list(generators)
    if len(distinct(generators[: 2 * most])) >= most or order_bound(deepest_first(generators))[0] > most:
        return None
    found = list(islice(elements(generators), 1, most + 1))
    return found if len(found) < most else None


def lex_symmetries(generators: Sequence[Permutation]) -> list[Permutation]:
    """Every element of a small group; else the generators, and a bounded number of their products."""
    whole = all_elements(generators, SMALL_GROUP)
    return whole or distinct([*generators, *islice(_products(generators), _MOST_PRODUCTS)])


def _products(generators: Sequence[Permutation]) -> Iterator[Permutation]:
    """Those of generators that overlap, earliest variables first. Disjoint ones would add nothing."""
    earliest = sorted(generators, key=min)[:_MOST_PRODUCTS]
    for position, second in enumerate(earliest):
        for first in earliest[:position]:
            if not first.keys().isdisjoint(second):
                yield compose(first, second)
                yield compose(second, first)
