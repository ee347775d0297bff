"""The least combinations of values that a relation forbids. They are the same however it is spelt."""

from __future__ import annotations

import math
from functools import lru_cache
from itertools import compress, product
from typing import TypeAlias

from gsymex.semantic.relations import as_number

# Some axes of a table, each with the position of a value.
Nogood: TypeAlias = tuple[tuple[int, int], ...]


@lru_cache(maxsize=256)
def least_nogoods(allowed: bytes, sizes: tuple[int, ...]) -> list[Nogood]:
    """Those that no allowed cell extends, and of which no part is such."""
    cells = list(product(*map(range, sizes)))
    at_first = [as_number(bytes(cell[axis] == 0 for cell in cells)) for axis in range(len(sizes))]
    # For each set of axes that are left open, as bits: the cells that can be changed along those to be allowed.
    possible = [as_number(allowed)]
    for axis, size in enumerate(sizes):
        shifts = [8 * math.prod(sizes[axis + 1 :]) * position for position in range(size)]
        for truth in possible.copy():
            some = 0
            for shift in shifts:
                some |= truth >> shift & at_first[axis]
            possible.append(sum(some << shift for shift in shifts))
    everywhere = as_number(b"\1" * len(cells))
    found = []
    for open_axes, truth in enumerate(possible):
        least = everywhere & ~truth
        for axis in range(len(sizes)):
            least &= at_first[axis] if open_axes >> axis & 1 else possible[open_axes | 1 << axis]
        if least:
            kept = [axis for axis in range(len(sizes)) if not open_axes >> axis & 1]
            chosen = compress(cells, least.to_bytes(len(cells), "little"))
            found += [tuple((axis, cell[axis]) for axis in kept) for cell in chosen]
    return found
