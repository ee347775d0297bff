from array import array

from gsymex.model.clauses import Clauses
from gsymex.permgroups.permutation import Permutation

class BinaryClauses:
    def __init__(self, clauses: Clauses, firsts: array[int], point_count: int) -> None: ...
    def are_kept(self, permutation: Permutation) -> bool: ...
