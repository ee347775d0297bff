# cython: language_level=3, wraparound=False, cdivision=True
"""A head start for colour refinement: sweeps in memory order tell most vertices of a large graph apart."""

from array import array

import cython

from gsymex.detection.search.adjacency import zeros

_SWEEPS = 3


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _mixed(value: cython.ulonglong) -> cython.ulonglong:
    odd: cython.ulonglong = 0x5851F42D4C957F2D
    value = (value ^ value >> 31) * odd + 1
    value = (value ^ value >> 29) * odd
    return value ^ value >> 32


def first_alike(colours: array, children: tuple, partners: array) -> array:
    """For each vertex, the first with its colour and its hash. A collision only leaves more to the refinement."""
    colour: cython.int[::1] = colours
    hashes: cython.ulonglong[::1] = _hashes(colours, children, partners)
    size: cython.int = len(colours)
    result = zeros(size)
    first: cython.int[::1] = result
    mask: cython.ulonglong = (2 << len(colours).bit_length()) - 1
    # Open addressing; an entry is a vertex plus one.
    table: cython.int[::1] = zeros(mask + 1)
    vertex: cython.int
    for vertex in range(size):
        slot: cython.ulonglong = hashes[vertex] & mask
        while table[slot] and (hashes[table[slot] - 1] != hashes[vertex] or colour[table[slot] - 1] != colour[vertex]):
            slot = (slot + 1) & mask
        if not table[slot]:
            table[slot] = vertex + 1
        first[vertex] = table[slot] - 1
    return result


def _hashes(colours: array, children: tuple, partners: array) -> array:
    """Numbers that every automorphism keeps. Children come before their parents."""
    colour: cython.int[::1] = colours
    starts: cython.int[::1] = children[0]
    members: cython.int[::1] = children[1]
    partner: cython.int[::1] = partners
    size: cython.int = len(colours)
    result = zeros(size, "Q")
    hashes: cython.ulonglong[::1] = result
    received: cython.ulonglong[::1] = zeros(size, "Q")
    vertex: cython.int
    edge: cython.int
    total: cython.ulonglong
    for vertex in range(size):
        hashes[vertex] = _mixed(colour[vertex])
    for _ in range(_SWEEPS):
        for vertex in range(size - 1, -1, -1):
            total = _mixed(_mixed(hashes[vertex]) + received[vertex])
            hashes[vertex], received[vertex] = total, 0
            for edge in range(starts[vertex], starts[vertex + 1]):
                received[members[edge]] += total
        for vertex in range(partner.shape[0]):
            if partner[vertex] >= 0:
                received[vertex] = hashes[partner[vertex]]
        for vertex in range(size):
            total, received[vertex] = received[vertex], 0
            for edge in range(starts[vertex], starts[vertex + 1]):
                total += hashes[members[edge]]
            hashes[vertex] = _mixed(_mixed(hashes[vertex]) + total)
    return result
