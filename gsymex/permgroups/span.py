"""The group that some permutations generate, for questions of membership."""

from __future__ import annotations

from collections.abc import Sequence
from random import Random

from gsymex.caching import cached_property
from gsymex.permgroups.chain import StabiliserChain
from gsymex.permgroups.order import deepest_first
from gsymex.permgroups.permutation import Permutation, distinct, key, local, sparse
from gsymex.permgroups.sampling import random_elements

_CONVINCING_RUN = 8


class Span:
    """A yes is a proof. A no is rarely wrong, and so suits only a caller for whom it costs no more than a chance."""

    def __init__(self, generators: Sequence[Permutation]) -> None:
        self.generators = distinct(generators)
        self._keys = set(map(key, self.generators))
        moved, self._local = local(deepest_first(self.generators))
        self._place = {point: place for place, point in enumerate(moved)}

    @cached_property
    def _chain(self) -> StabiliserChain:
        chain = StabiliserChain(self._local, len(self._place), order=1)
        samples, run = random_elements(self._local, len(self._place), Random(0)), 0
        while run < _CONVINCING_RUN:
            run = 0 if chain.absorb(sparse(next(samples))) else run + 1
        return chain

    @cached_property
    def order(self) -> int:
        """From a chain that is checked far longer."""
        return StabiliserChain(self._local, len(self._place)).order

    @property
    def least_order(self) -> int:
        """Nearly always the order, and never more."""
        return self._chain.order

    def __contains__(self, permutation: Permutation) -> bool:
        if not permutation or key(permutation) in self._keys:
            return True
        place = self._place
        if not permutation.keys() <= place.keys():
            return False
        return {place[point]: place[image] for point, image in permutation.items()} in self._chain

    def holds(self, permutations: Sequence[Permutation]) -> bool:
        return all(permutation in self for permutation in permutations)
