from array import array
from collections.abc import Iterable, Sequence
from typing import Any

from gsymex.budgets import Deadline

class VertexStore:
    deadline: Deadline
    point_count: int
    def __init__(self, point_colours: Sequence[tuple[Any, ...]], deadline: Deadline) -> None: ...
    def vertex(self, colour: tuple[Any, ...], children: Iterable[int] = ()) -> int: ...
    def pairs(self, colour: tuple[Any, ...], children: list[int], shift: int) -> list[int]: ...
    def copies(
        self, roots: list[int], sources: list[range], targets: list[range], most_edges: int
    ) -> list[int] | None: ...
    def reached_from(
        self, roots: Iterable[int]
    ) -> tuple[array[int], list[tuple[tuple[Any, ...], bool]], tuple[array[int], array[int]]]: ...
