"""The group that given symmetries generate, with its structure and its order. It holds nothing else."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise

from gsymex.budgets import Deadline
from gsymex.detection import tuning
from gsymex.detection.search.decompose import decompose
from gsymex.permgroups.chain import StabiliserChain
from gsymex.permgroups.interchangeable import Interchangeable
from gsymex.permgroups.permutation import (
    Permutation,
    conjugate,
    deepest_first,
    distinct,
    exchange,
    is_involution,
    order_bound,
    product_of,
)
from gsymex.symmetry.detected import Detected
from gsymex.symmetry.points import Points
from gsymex.symmetry.structure import Factor, factors


def generated(points: Points, generators: Sequence[Permutation], words: str) -> Detected:
    """The group of these generators. The swaps of an interchangeable set are recognised if they come in order."""
    deadline = Deadline(tuning.SECONDS_FOR_STRUCTURE)
    runs = list(_runs(distinct(generators)))
    sets = [Interchangeable(run) for run in runs if _is_a_set(run)]
    in_sets = {id(swap) for found in sets for swap in found.swaps}
    others = [generator for run in runs for generator in run if id(generator) not in in_sets]
    structure: list[Factor] = []
    orders = []
    for part in factors(points, sets, others):
        order = _order_of_a_product(part)
        if order and all(found.size > 2 for found in part.sets):
            structure.append(part)
        else:
            chain = StabiliserChain(part.generators, order=order or None)
            order = order or chain.order
            guessed = [found for found in part.sets if found.size > 2]
            structure += _plainest(part, decompose(points, part.generators, guessed, chain.__contains__, deadline))
        orders.append(order)
    return Detected(points, tuple(structure), product_of(orders), True, chosen_as=words)


def _plainest(given: Factor, found: Sequence[Factor]) -> Sequence[Factor]:
    """The user's own generators, unless decomposition found larger sets or fewer generators."""

    def explained(parts: Sequence[Factor]) -> int:
        return product_of([math.factorial(items.size) for part in parts for items in part.sets if items.size > 2])

    is_no_worse = explained([given]) >= explained(found) and len(given.generators) <= sum(
        len(f.generators) for f in found
    )
    return [given] if is_no_worse else found


def _runs(generators: Sequence[Permutation]) -> Iterator[list[Permutation]]:
    """Stretches that satisfy the relations of the swaps of neighbours, and so generate an image of all permutations."""
    run: list[Permutation] = []
    for generator in generators:
        if run and not (
            is_involution(generator)
            and is_involution(run[-1])
            and conjugate(generator, run[-1]) == conjugate(run[-1], generator)
            and all(_commute(generator, earlier) for earlier in run[:-1])
        ):
            yield run
            run = []
        run.append(generator)
    if run:
        yield run


def _commute(one: Permutation, other: Permutation) -> bool:
    return one.keys().isdisjoint(other.keys()) or conjugate(one, other) == one


def _is_a_set(run: Sequence[Permutation]) -> bool:
    """Whether a run is the swaps of an interchangeable set. Disjoint items must trade places one for one."""
    if not is_involution(run[0]):
        return False
    found = Interchangeable(run)
    return not found.is_disjoint or all(exchange(*pair) == swap for pair, swap in zip(pairwise(found.items), run))


def _order_of_a_product(factor: Factor) -> int:
    """The order, if the factor is seen to be the direct product of its sets. Otherwise 0."""
    sets = factor.sets
    if factor.other_generators:
        return 0
    few = [found.few_generators() for found in sets]
    if not all(_commute(a, b) for k, ours in enumerate(few) for theirs in few[:k] for a in ours for b in theirs):
        return 0
    ceiling = product_of([math.factorial(found.size) for found in sets])
    # Commuting groups meet only in their centres, and only a set of two has one.
    is_direct = sum(found.size == 2 for found in sets) <= 2
    return ceiling if is_direct or order_bound(deepest_first(factor.generators))[0] == ceiling else 0
