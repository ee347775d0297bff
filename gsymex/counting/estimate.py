"""How much of a search tree is left.

The trees are so lopsided that neither the share of the finished branches nor one random descent says much. So a sample
of paths goes down together: each is walked for a few nodes and then divided, and a random few parts stand for all.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from random import Random

from gsymex.counting.paths import Path, divided

_PARTS = 4


def nodes_below(
    probe: Callable[[Path], tuple[int, Path | None]], paths: Sequence[Path], width: int, seed: int
) -> float:
    rng = Random(seed)
    total, weight = 0.0, 1.0
    while paths:
        weight *= max(1.0, len(paths) / width)
        probed = list(map(probe, rng.sample(paths, min(width, len(paths)))))
        total += weight * sum(nodes + 1 for nodes, _ in probed)
        paths = [part for _, rest in probed if rest is not None for part in divided(rest, _PARTS)]
    return total
