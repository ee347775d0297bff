from collections.abc import Iterable, Sequence

from gsymex.permgroups.permutation import Permutation
from gsymex.permgroups.splitting import Parts

class Transversals:
    def __init__(self, degree: int, strong_generators: Iterable[Permutation]) -> None: ...
    def orbit_sizes(self) -> dict[int, int]: ...
    def last_movers(self) -> list[int]: ...

class ImageSearch:
    is_binary: bool
    budget: int
    share: float
    follows_stages: bool
    def __init__(
        self,
        degree: int,
        axis_sizes: Sequence[int],
        has_signs: bool,
        tables: Sequence[Sequence[int]],
        chain: Transversals,
        cosets: Sequence[Sequence[int]],
        conjugations: Sequence[Sequence[int]],
    ) -> None: ...
    @property
    def work(self) -> int: ...
    def choose_item(self, item: int) -> None: ...
    def choose_offset(self, offset: int) -> None: ...
    def add_run(
        self, offset: int, fixed: Iterable[tuple[int, int]], first: int, stride: int, shift: int, points: Sequence[int]
    ) -> None: ...
    def to_least(self, keys: Sequence[int]) -> list[int]: ...
    def stabiliser_of_least(self, keys: Sequence[int]) -> tuple[list[Parts], list[int], list[int]]: ...
