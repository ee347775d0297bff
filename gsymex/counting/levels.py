"""Extends partial solutions level by level, in the order of the lex-leader constraints.

The first solution of a class has, at every level, the first partial solution among all that are equivalent to it. So
of equivalent partial solutions only the first need be extended.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from itertools import accumulate, chain
from typing import NamedTuple, TypeAlias

from gsymex.backends.lcg.backend import prepared
from gsymex.backends.lcg.options import VARIABLE_ORDERS, Search
from gsymex.breaking.lex_leader import Leader
from gsymex.breaking.lex_order import descending_variables
from gsymex.breaking.lex_symmetries import SMALL_GROUP, all_elements, swaps_and_bounds
from gsymex.breaking.plan_auto import variable_orders
from gsymex.detection.canonical_form import Canoniser
from gsymex.model.evaluator import checked_objectives
from gsymex.model.expr import Var
from gsymex.model.terms import Term
from gsymex.symmetry.detected import Detected

# The values of the first variables in the order.
Cube: TypeAlias = tuple[int, ...]

_LEAST_CUBE_ASSIGNMENTS = 4096
_AT_A_TIME = 2000
# A checkpoint that is exact must stay so, whatever counts as a small group when it is read.
_ANY_GROUP = 1 << 30


class Found(NamedTuple):
    """Equivalent ones have one key. At the last level, `size` is that of the class."""

    key: bytes
    values: Cube
    size: int = 0


class Extended(NamedTuple):
    found: list[Found]
    # Classes that are known to be distinct need no key, and unless they are listed, are only counted.
    classes: int = 0
    solutions: int = 0


def serial_key(number: int) -> bytes:
    return number.to_bytes(8, "big")


class Layout(NamedTuple):
    """All that gives a cube its meaning. Any lex-leader constraints in this order can go on from it."""

    # The declared variables' numbers, with -1 for those that count down.
    order: list[tuple[int, int]]
    # The number of variables at each level; the last has all.
    levels: list[int]
    # Whether every element of each factor gets a constraint, which leaves just one solution in each class.
    is_exact: bool

    @staticmethod
    def choose(group: Detected) -> Layout:
        model = group.points.model
        descending = descending_variables(model, group.structure)
        orders = variable_orders(group)
        order = [var for var in dict.fromkeys(chain(*orders, model.variables)) if var not in model.hidden]
        rank = {var: position for position, var in enumerate(order)}
        levels: set[int] = set()
        large = [factor for factor in group.structure if not all_elements(factor.generators, SMALL_GROUP)]
        for factor in large:
            for item_set in factor.of_kind("rows", "vertices", "variables"):
                ends = {
                    1 + max(rank.get(group.points.owner[point], -1) for point in item) for item in item_set.items
                } - {0}
                # The items of an inner axis all end within the last row.
                if ends and item_set not in factor.parents and 2 * min(ends) <= len(order) + 1:
                    levels |= ends
        if not levels:
            sizes = accumulate((math.log(var.domain.size) for var in order), initial=0.0)
            levels = {sum(size < math.log(_LEAST_CUBE_ASSIGNMENTS) for size in sizes)}
        signs = [(var.index, -1 if var in descending else 1) for var in order]
        ends = {end for end in levels if end < len(order)} | {len(order)}
        return Layout(signs, sorted(ends), not large)


class CountingJob:
    def __init__(self, group: Detected, layout: Layout, listing: bool) -> None:
        self.group = group
        self.order, self.levels, self.is_exact = layout
        self.listing = listing
        variables = self.variables()
        # At the last level a cube goes on with values for the hidden variables, which show that it is a solution.
        every_variable = list(dict.fromkeys([*variables, *group.points.model.variables]))
        self.indices = [var.index for var in every_variable]
        leader = Leader(
            group.points, every_variable, {var for var, (_, sign) in zip(variables, self.order) if sign < 0}
        )
        self.predicates: list[Term] = []
        for factor in group.structure:
            symmetries = all_elements(factor.generators, _ANY_GROUP if self.is_exact else SMALL_GROUP)
            if symmetries is None:
                swaps, bounds = swaps_and_bounds(leader, factor)
                symmetries = [*swaps, *factor.other_generators]
                self.predicates += bounds
            self.predicates += map(leader.constraint, symmetries)

    def variables(self) -> list[Var]:
        return [self.group.points.model.definitions[index].support[0] for index, _ in self.order]

    def keyed(self, cubes: Sequence[Cube]) -> dict[bytes, Cube]:
        """Cubes that are not equivalent to each other, under the keys that workers give."""
        if self.is_exact or not cubes:
            return {serial_key(number): cube for number, cube in enumerate(cubes)}
        canoniser, variables = Canoniser(self.group, is_partial=True), self.variables()
        return {canoniser.key(canoniser.marks(variables, cube)): cube for cube in cubes}

    def rank(self, values: Cube) -> list[int]:
        return [value * sign for value, (_, sign) in zip(values, self.order)]

    def declared_values(self, values: Cube) -> list[int]:
        model = self.group.points.model
        spread = [0] * len(model.definitions)
        for value, index in zip(values, self.indices):
            spread[index] = value
        return model.completed(spread)

    def start(self) -> Callable[[int, Sequence[Cube]], Extended]:
        return _Extender(self).extend


class _Extender:
    def __init__(self, job: CountingJob) -> None:
        self._job = job
        self._model = model = job.group.points.model
        self._canoniser = Canoniser(job.group, is_partial=True)
        self._problem = prepared(model, job.predicates, Search())
        self._problem.engine.is_projecting = self._problem.engine.is_chronological = True
        # Rows are filled in the order of their constraints.
        self._problem.engine.variable_order = VARIABLE_ORDERS.index("min-domain" if job.is_exact else "input")
        self._variables = job.variables()
        self._numbers = [self._problem.view(model.definitions[index])[0] // 2 for index in job.indices]

    def extend(self, level: int, cubes: Sequence[Cube]) -> Extended:
        job, canoniser = self._job, self._canoniser
        is_last = level + 1 == len(job.levels)
        found: dict[bytes | int, Found] = {}
        classes = solutions = 0
        for batch in (batch for cube in cubes for batch in self._extensions(cube, job.levels[level])):
            if is_last and job.is_exact:
                self._check(batch)
            for values in batch:
                marks = canoniser.marks(self._variables, values) if canoniser.order > 1 else ()
                key = b"" if job.is_exact else canoniser.key(marks)
                if key in found:
                    found[key] = min(
                        found[key], found[key]._replace(values=values), key=lambda entry: job.rank(entry.values)
                    )
                    continue
                size = canoniser.order // canoniser.stabiliser(marks)[1] if is_last else 0
                if key or job.listing or not is_last:
                    found[key or len(found)] = Found(key, values, size)
                else:
                    classes, solutions = classes + 1, solutions + size
        if is_last and found and not job.is_exact:
            self._check([entry.values for entry in found.values()])
        return Extended(list(found.values()), classes, solutions)

    def _check(self, solutions: Sequence[Cube]) -> None:
        checked_objectives(self._model.written, list(map(self._job.declared_values, solutions)))

    def _extensions(self, cube: Cube, length: int) -> Iterator[list[Cube]]:
        engine = self._problem.engine
        engine.completes_once = len(self._variables) == length < len(self._numbers)
        numbers = self._numbers if engine.completes_once else self._numbers[:length]
        # What the solver learns from having listed a part holds only for this call, and goes with the guard.
        guard = engine.new_literal(is_decision=False)
        assumed = [engine.equals_literal(self._problem.views[var], value) for var, value in zip(self._variables, cube)]
        engine.reorder(numbers[:length])
        engine.restart([guard, *assumed])
        while not engine.is_finished:
            if found := engine.search(_AT_A_TIME, _AT_A_TIME):
                yield [tuple(map(values.__getitem__, numbers)) for values in found]
        engine.restart()
        engine.add_clause([guard ^ 1])
