"""The part of a detected group that holds for the Model."""

from __future__ import annotations

from contextlib import suppress
from itertools import groupby
from typing import NamedTuple

from gsymex.budgets import Deadline, OutOfTime
from gsymex.detection.verification.verifier import ModelVerifier
from gsymex.permgroups.interchangeable import Interchangeable
from gsymex.symmetry.points import Points
from gsymex.symmetry.structure import Factor, factors


class Verified(NamedTuple):
    structure: tuple[Factor, ...]
    # How many generators were left out because they failed, and because the time was up.
    refused: int
    unexamined: int


def verified(points: Points, structure: tuple[Factor, ...], deadline: Deadline) -> Verified:
    generators = [generator for factor in structure for generator in factor.generators]
    verdicts: list[bool] = []
    if generators:
        with suppress(OutOfTime):
            verifier = ModelVerifier(points, generators, deadline)
            for generator in generators:
                verdicts.append(verifier.is_symmetry(generator))
    if sum(verdicts) == len(generators):
        return Verified(structure, 0, 0)
    kept = {id(generator) for generator, holds in zip(generators, verdicts) if holds}
    sets = [
        Interchangeable(list(run))
        for factor in structure
        for items in factor.sets
        for holds, run in groupby(items.swaps, lambda swap: id(swap) in kept)
        if holds
    ]
    others = [generator for factor in structure for generator in factor.other_generators if id(generator) in kept]
    return Verified(factors(points, sets, others), verdicts.count(False), len(generators) - len(verdicts))
