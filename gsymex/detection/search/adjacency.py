# cython: language_level=3, wraparound=False
"""Compiled passes over a graph's adjacency lists: components, subgraphs for the engines, and hashes of vertices.

The lists are two flat arrays: the neighbours of v are members[starts[v]:starts[v + 1]]. An edge is listed at its
higher end.
"""

from array import array

import cython

from gsymex.detection import tuning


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
    """The components of up to `most` vertices, in the graph on just these ascending vertices."""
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


def binary_constraints(children: tuple, parents: tuple, colours: array, vertices: list, points: cython.int) -> array:
    """Flags the roots over two of these vertices' points, of the commonest colour, if they outnumber the points."""
    starts: cython.int[::1] = children[0]
    members: cython.int[::1] = children[1]
    parent_starts: cython.int[::1] = parents[0]
    colour: cython.int[::1] = colours
    result = zeros(len(colours), "b")
    is_flagged: cython.char[::1] = result
    is_kept_point: cython.char[::1] = zeros(len(colours), "b")
    counts: cython.int[::1] = zeros(len(colours))
    kept_points: cython.int = 0
    vertex: cython.int
    for vertex in vertices:
        first: cython.int = starts[vertex]
        if vertex < points:
            is_kept_point[vertex] = 1
            kept_points += 1
        elif starts[vertex + 1] == first + 2 and parent_starts[vertex] == parent_starts[vertex + 1]:
            is_flagged[vertex] = is_kept_point[members[first]] and is_kept_point[members[first + 1]]
            counts[colour[vertex]] += is_flagged[vertex]
    commonest: cython.int = -1
    most: cython.int = kept_points
    for vertex in range(colour.shape[0]):
        if is_flagged[vertex] and counts[colour[vertex]] > most:
            commonest, most = colour[vertex], counts[colour[vertex]]
    for vertex in range(colour.shape[0]):
        is_flagged[vertex] = is_flagged[vertex] and colour[vertex] == commonest
    return result


def induced(children: tuple, partners: array, cells: array, vertices: list, as_edges: array) -> tuple:
    """The colours and edges of these ascending vertices, numbered anew. Those flagged `as_edges` become edges.

    Partners are then joined through a further vertex, as edges for both would admit false symmetries.
    """
    starts: cython.int[::1] = children[0]
    members: cython.int[::1] = children[1]
    partner: cython.int[::1] = partners
    cell: cython.int[::1] = cells
    is_edge: cython.char[::1] = as_edges
    colours = zeros(len(vertices) + partner.shape[0])
    colour: cython.int[::1] = colours
    number: cython.int[::1] = array("i", [-1]) * len(cells)
    size: cython.int = 0
    room: cython.int = 2 * partner.shape[0]
    vertex: cython.int
    position: cython.int
    for vertex in vertices:
        room += starts[vertex + 1] - starts[vertex]
        if not is_edge[vertex]:
            number[vertex], colour[size] = size, cell[vertex]
            size += 1
    has_joints: cython.bint = size < len(vertices)
    highs: cython.int[::1] = zeros(room)
    lows: cython.int[::1] = zeros(room)
    count: cython.int = 0
    for vertex in vertices:
        if is_edge[vertex]:
            highs[count], lows[count] = number[members[starts[vertex] + 1]], number[members[starts[vertex]]]
            count += 1
            continue
        for position in range(starts[vertex], starts[vertex + 1]):
            if number[members[position]] >= 0:
                highs[count], lows[count] = number[vertex], number[members[position]]
                count += 1
        if vertex < partner.shape[0] and 0 <= partner[vertex] < vertex and number[partner[vertex]] >= 0:
            highs[count], lows[count] = size if has_joints else number[vertex], number[partner[vertex]]
            count += 1
            if has_joints:
                highs[count], lows[count], colour[size] = size, number[vertex], cell.shape[0]
                count += 1
                size += 1
    return colours[:size], _lists(highs, lows, count, size)


@cython.cfunc
def _lists(highs: cython.int[::1], lows: cython.int[::1], count: cython.int, size: cython.int) -> tuple:
    result = zeros(size + 1), zeros(count)
    starts: cython.int[::1] = result[0]
    members: cython.int[::1] = result[1]
    position: cython.int
    for position in range(count):
        starts[highs[position]] += 1
    for position in range(size):
        starts[position + 1] += starts[position]
    for position in range(count - 1, -1, -1):
        starts[highs[position]] -= 1
        members[starts[highs[position]]] = lows[position]
    return result


def independent_parts(lower: tuple, upper: tuple, cells: array, points: cython.int) -> list:
    """The equitable cells of the first vertices, in classes whose groups make a direct product.

    Two cells are tied if they are joined by some edges but not by all.
    """
    parent: cython.int[::1] = zeros(len(cells))
    cell: cython.int[::1] = cells
    sizes: cython.int[::1] = zeros(len(cells))
    counts: cython.int[::1] = zeros(len(cells))
    is_done: cython.char[::1] = zeros(len(cells), "b")
    met: cython.int[::1] = zeros(len(cells))
    lower_starts: cython.int[::1] = lower[0]
    lower_members: cython.int[::1] = lower[1]
    upper_starts: cython.int[::1] = upper[0]
    upper_members: cython.int[::1] = upper[1]
    vertex: cython.int
    position: cython.int
    other: cython.int
    for vertex in range(cell.shape[0]):
        sizes[cell[vertex]] += 1
        parent[vertex] = vertex
    for vertex in range(cell.shape[0]):
        if is_done[cell[vertex]]:
            continue
        is_done[cell[vertex]] = 1
        met_count: cython.int = 0
        below: cython.int = lower_starts[vertex + 1] - lower_starts[vertex]
        for position in range(below + upper_starts[vertex + 1] - upper_starts[vertex]):
            if position < below:
                other = cell[lower_members[lower_starts[vertex] + position]]
            else:
                other = cell[upper_members[upper_starts[vertex] + position - below]]
            if counts[other] == 0:
                met[met_count] = other
                met_count += 1
            counts[other] += 1
        for position in range(met_count):
            other = met[position]
            if not is_done[other] and counts[other] < sizes[other]:
                parent[_root(parent, other)] = _root(parent, cell[vertex])
            counts[other] = 0
    parts: dict = {}
    for vertex in range(points):
        if is_done[cell[vertex]]:
            is_done[cell[vertex]] = 0
            parts.setdefault(_root(parent, cell[vertex]), []).append(cell[vertex])
    return list(parts.values())


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _mixed(value: cython.ulonglong) -> cython.ulonglong:
    odd: cython.ulonglong = 0x5851F42D4C957F2D
    value = (value ^ value >> 31) * odd + 1
    value = (value ^ value >> 29) * odd
    return value ^ value >> 32


def first_alike(colours: array, children: tuple, partners: array) -> array:
    """A head start for colour refinement, by hashing in memory order.

    For each vertex, the first with its colour and its hash. A collision only leaves more to the refinement.
    """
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
    for _ in range(tuning.HASHING_SWEEPS):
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
