# cython: language_level=3, wraparound=False
"""Adjacency lists as two flat arrays: the neighbours of v are members[starts[v]:starts[v + 1]]."""

from array import array

import cython


def zeros(count: int, typecode: str = "i") -> array:
    return array(typecode, [0]) * count


def transposed(adjacency: tuple) -> tuple:
    """The lists with every edge turned round."""
    starts: cython.int[::1] = adjacency[0]
    members: cython.int[::1] = adjacency[1]
    size: cython.int = starts.shape[0] - 1
    vertex: cython.int
    position: cython.int
    result = zeros(size + 1), zeros(members.shape[0])
    new_starts: cython.int[::1] = result[0]
    new_members: cython.int[::1] = result[1]
    for position in range(members.shape[0]):
        new_starts[members[position]] += 1
    for vertex in range(size):
        new_starts[vertex + 1] += new_starts[vertex]
    for vertex in range(size - 1, -1, -1):
        for position in range(starts[vertex], starts[vertex + 1]):
            new_starts[members[position]] -= 1
            new_members[new_starts[members[position]]] = vertex
    return result


def small_components(adjacency: tuple, partners: array, vertices: list, most: cython.int) -> list:
    """Those with up to `most` vertices, in the graph on just these ascending vertices. Edges lead downward."""
    starts: cython.int[::1] = adjacency[0]
    members: cython.int[::1] = adjacency[1]
    partner: cython.int[::1] = partners
    parent: cython.int[::1] = zeros(starts.shape[0])
    # For a root, its component's size; 0 for a vertex that is left out.
    size: cython.int[::1] = zeros(starts.shape[0])
    vertex: cython.int
    position: cython.int
    for vertex in vertices:
        parent[vertex], size[vertex] = vertex, 1
        for position in range(starts[vertex], starts[vertex + 1]):
            _join(parent, size, vertex, members[position])
        if vertex < partner.shape[0] and partner[vertex] >= 0:
            _join(parent, size, vertex, partner[vertex])
    found: dict = {}
    for vertex in vertices:
        if size[_root(parent, vertex)] <= most:
            found.setdefault(_root(parent, vertex), []).append(vertex)
    return list(found.values())


@cython.cfunc
def _root(parent: cython.int[::1], vertex: cython.int) -> cython.int:
    while parent[vertex] != vertex:
        parent[vertex] = parent[parent[vertex]]
        vertex = parent[vertex]
    return vertex


@cython.cfunc
def _join(parent: cython.int[::1], size: cython.int[::1], first: cython.int, second: cython.int) -> cython.void:
    if size[second]:
        first, second = _root(parent, first), _root(parent, second)
        if size[first] < size[second]:
            first, second = second, first
        if first != second:
            parent[second] = first
            size[first] += size[second]
