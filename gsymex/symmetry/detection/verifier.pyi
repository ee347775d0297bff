from array import array

from gsymex.symmetry.detection.adjacency import Adjacency

class Verifier:
    def __init__(self, colours: array[int], children: Adjacency, parents: Adjacency) -> None: ...
    def extends(self, permutation: dict[int, int], moves: dict[int, int] | None = None) -> bool: ...
