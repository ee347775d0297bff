from array import array

from gsymex.detection.search.adjacency import Adjacency

def binary_constraints(
    children: Adjacency, parents: Adjacency, colours: array[int], vertices: list[int], points: int
) -> array[int]: ...
def induced(
    children: Adjacency, partners: array[int], cells: array[int], vertices: list[int], as_edges: array[int]
) -> tuple[array[int], Adjacency]: ...
def independent_parts(lower: Adjacency, upper: Adjacency, cells: array[int], points: int) -> list[list[int]]: ...
