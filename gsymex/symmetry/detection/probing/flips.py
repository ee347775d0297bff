"""The symmetries of CNF that only negate variables, by linear algebra. Refinement is blind to parities; this is not.

Such a symmetry keeps each clause's variables. Among the clauses on the same variables, the negations that keep the set
of sign patterns are a vector space over GF(2), and the symmetries are what lies in all of those spaces.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from gsymex.deadline import Deadline
from gsymex.permgroups.permutation import Permutation
from gsymex.symmetry.detection.graph import ParseGraph


def flip_basis(graph: ParseGraph, points: Sequence[int], deadline: Deadline) -> list[Permutation]:
    """Independent generators of those that move only these ascending points. The graph is that of plain clauses."""
    # There, a variable's points are 2k and 2k + 1.
    place = {point: position // 2 for position, point in enumerate(points)}
    starts, parents = graph.parents
    patterns: dict[tuple[int, ...], set[int]] = {}
    for clause in sorted({parent for point in points for parent in parents[starts[point] : starts[point + 1]]}):
        literals = graph.lower_neighbours(clause)
        signs = [point & 1 for point in literals if point in place]
        scope = tuple([point & ~1 if point in place else point for point in literals])
        patterns.setdefault(scope, set()).add(sum(sign << bit for bit, sign in enumerate(signs)))
    equations = _Span()
    for scope, alike in patterns.items():
        deadline.check()
        places = [place[point] for point in scope if point in place]
        for equation in _keeping(alike).orthogonal(len(places)):
            equations.add(sum(1 << places[bit] for bit in _bits(equation)))
    flipped = ([points[2 * bit] for bit in _bits(flip)] for flip in equations.orthogonal(len(points) // 2))
    return [{point ^ side: point ^ side ^ 1 for point in falses for side in (0, 1)} for falses in flipped][::-1]


def _keeping(patterns: set[int]) -> _Span:
    span, first = _Span(), min(patterns)
    for change in (pattern ^ first for pattern in patterns):
        if span.reduced(change) and all(pattern ^ change in patterns for pattern in patterns):
            span.add(change)
    return span


def _bits(vector: int) -> Iterator[int]:
    while vector:
        yield (top := vector.bit_length() - 1)
        vector ^= 1 << top


class _Span:
    """Vectors are the bits of integers. No two of the basis have the same highest bit."""

    def __init__(self) -> None:
        self._basis: dict[int, int] = {}

    def reduced(self, vector: int) -> int:
        """Zero for a member."""
        while other := self._basis.get(vector.bit_length() - 1):
            vector ^= other
        return vector

    def add(self, vector: int) -> None:
        if rest := self.reduced(vector):
            self._basis[rest.bit_length() - 1] = rest

    def orthogonal(self, width: int) -> list[int]:
        """A basis of the vectors that share an even number of bits with every member."""
        found = {bit: 1 << bit for bit in range(width) if bit not in self._basis}
        pivots = sum(1 << bit for bit in self._basis)
        for top in sorted(self._basis):
            vector = self._basis[top]
            for bit in _bits(vector & pivots ^ 1 << top):
                vector ^= self._basis[bit]
            self._basis[top] = vector
            for bit in _bits(vector ^ 1 << top):
                found[bit] |= 1 << top
        return list(found.values())
