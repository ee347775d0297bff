"""From generators to structure: the interchangeable sets, and the few other generators that the group still needs."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from itertools import islice
from random import Random

from gsymex.budgets import Deadline, OutOfTime, WorkBudget
from gsymex.detection import tuning
from gsymex.permgroups.chain import StabiliserChain
from gsymex.permgroups.coordinates import interchangeable_sets
from gsymex.permgroups.interchangeable import Interchangeable, swaps_of
from gsymex.permgroups.permutation import (
    Permutation,
    compose,
    distinct,
    elements,
    key,
    local,
    order_bound,
    product_of,
    random_elements,
    sparse,
    tables,
)
from gsymex.symmetry.points import Points
from gsymex.symmetry.structure import Factor, factors


def _explained(sets: Sequence[Interchangeable]) -> int:
    return product_of([math.factorial(found.size) for found in sets])


def decompose(
    points: Points,
    generators: Sequence[Permutation],
    guessed: Sequence[Interchangeable],
    is_symmetry: Callable[[Permutation], bool],
    deadline: Deadline,
    most_work: float = math.inf,
) -> tuple[Factor, ...]:
    """Splits a group into factors, and finds the interchangeable sets of each.

    Where the time or the budget runs out, it is the guessed sets and all the generators.
    """
    budget = WorkBudget(most_work, deadline)
    sets: list[Interchangeable] = []
    others: list[Permutation] = []
    for part in factors(points, guessed, generators):
        try:
            found, needed = _decompose(part, is_symmetry, budget)
        except OutOfTime:
            found, needed = part.sets, part.other_generators
        sets += found
        others += needed
    return factors(points, sets, others)


def _decompose(
    part: Factor, is_symmetry: Callable[[Permutation], bool], budget: WorkBudget
) -> tuple[Sequence[Interchangeable], Sequence[Permutation]]:
    budget.deadline.check()
    generators = part.other_generators or part.generators
    sets = max(interchangeable_sets(generators, is_symmetry, budget), part.sets, key=_explained)
    others = _still_needed(sets, part.generators, budget)
    if others and order_bound(generators)[0] > _explained(sets) * 6:
        # A transposition mixes rows with columns, and hides both. Powers of the elements no longer transpose.
        for exponent in (2, 6):
            hidden = interchangeable_sets(_powers(generators, exponent), is_symmetry, budget)
            if _explained(hidden) > _explained(sets):
                sets, others = hidden, _still_needed(hidden, part.generators, budget)
                break
    return sets, others


def _powers(generators: Sequence[Permutation], exponent: int) -> list[Permutation]:
    moved, renumbered = local(generators)
    powers = []
    for images in islice(random_elements(renumbered, len(moved), Random(0)), tuning.SAMPLED_POWERS):
        power = element = sparse(images)
        for _ in range(exponent - 1):
            power = compose(power, element)
        powers.append({moved[point]: moved[image] for point, image in power.items()})
    return distinct(powers)


def _still_needed(
    sets: Sequence[Interchangeable], generators: Sequence[Permutation], budget: WorkBudget
) -> list[Permutation]:
    """Generators that make up the rest of the group, as simple as can be found."""
    swaps = swaps_of(sets)
    known = set(map(key, swaps))
    others = [generator for generator in generators if key(generator) not in known]
    degree = len(set().union(*swaps, *others))
    # The chain is not completed, which only lets a needless generator through.
    chain = StabiliserChain(swaps)
    needed = []
    for generator in others:
        budget.spend(degree)
        if residue := chain.add_generator(generator):
            needed.append(min(generator, residue, key=len))
    return needed


def plainest_generators(factor: Factor, least_order: int = 1) -> Factor:
    """A small factor with its other generators chosen to read well: shifts and reflections before mixtures."""
    if (
        not factor.other_generators
        or least_order > tuning.MOST_ELEMENTS_TO_LIST
        or order_bound(factor.generators)[0] > tuning.MOST_ELEMENTS_TO_LIST
    ):
        return factor
    group = list(islice(elements(factor.generators), tuning.MOST_ELEMENTS_TO_LIST + 1))
    if len(group) > tuning.MOST_ELEMENTS_TO_LIST:
        return factor
    points = factor.points
    moved = sorted(set().union(*factor.generators))
    widths = {point: len(points.of[points.owner[point]]) for point in moved}

    def complexity(element: Permutation) -> tuple[bool, bool, bool, int, int]:
        moves_variables = any(points.owner[point] is not points.owner[image] for point, image in element.items())
        changes_values = any(points.value[point] != points.value[image] for point, image in element.items())
        steps = {(image - point) % widths[point] for point, image in element.items()}
        tears = not points.keeps_variables_whole(element)
        return tears, moves_variables and changes_values, moves_variables, len(steps), min(steps)

    chosen: list[Permutation] = []
    # Two rows that trade places only with changed values say less than the plain generators that give them.
    sets = [found for found in factor.sets if found.size > 2 or not complexity(found.swaps[0])[1]]
    swaps = swaps_of(sets)
    reached = {images for images, _, _ in tables(swaps, moved)}
    for element in sorted(group[1:], key=complexity):
        if tuple(map(element.get, moved, moved)) not in reached:
            chosen.append(element)
            reached = {images for images, _, _ in tables([*swaps, *chosen], moved)}
    return Factor(points, sets, chosen)
