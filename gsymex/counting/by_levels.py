"""Counts by extending partial solutions level by level, in the order of the lex-leader constraints.

The workers share the cubes of each level, and what they find is merged. This serves groups that by_tree.py refuses.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from itertools import accumulate, chain
from typing import Any, NamedTuple, TypeAlias

from gsymex.backends.lcg.backend import prepared
from gsymex.backends.lcg.options import VARIABLE_ORDERS, Search
from gsymex.breaking.lex_leader import Leader
from gsymex.breaking.lex_order import descending_variables
from gsymex.breaking.lex_symmetries import SMALL_GROUP, all_elements, swaps_and_bounds
from gsymex.breaking.plan_auto import variable_orders
from gsymex.budgets import Deadline
from gsymex.counting.checkpoints import Checkpoint
from gsymex.counting.method import Listed, Method, bar
from gsymex.detection.canonical_form import Canoniser
from gsymex.model.evaluator import checked_objectives
from gsymex.model.expr import Var
from gsymex.model.terms import Term
from gsymex.notes import LOG, PROGRESS
from gsymex.numerals import decimal, integer
from gsymex.portfolio.workers import Workers
from gsymex.symmetry.detected import Detected

# The values of the first variables in the order.
Cube: TypeAlias = tuple[int, ...]

_TASKS_PER_LEVEL = 128
_LEAST_CUBE_ASSIGNMENTS = 4096
_AT_A_TIME = 2000
# A checkpoint that is exact must stay so, whatever counts as a small group when it is read.
_ANY_GROUP = 1 << 30


class ByLevels(Method):
    """Hands each level's cubes to the workers, and keeps one of each class of their extensions."""

    name = "levels"
    job: LevelsJob

    def __init__(self, job: LevelsJob) -> None:
        self.job = job
        self._level = 0
        # The cubes of this level that are not yet extended.
        self._pending: list[Cube] = [()]
        # What they have given so far: the next level's cubes by key; at the last level, the solutions that have one.
        self._found: dict[bytes, Cube] = {}

    @staticmethod
    def start(group: Detected, listing: bool) -> ByLevels:
        return ByLevels(LevelsJob(group, CubeOrder.choose(group), listing))

    @staticmethod
    def resume(group: Detected, listing: bool, checkpoint: Checkpoint) -> ByLevels:
        state = checkpoint.state
        cube_order = CubeOrder(list(map(tuple, state["order"])), state["levels"], state["exact"])
        method = ByLevels(LevelsJob(group, cube_order, listing))
        method._level, method._pending = state["level"], list(map(tuple, state["pending"]))
        method._found = method.job.keyed(list(map(tuple, state["found"])))
        method.classes, method.solutions = state["classes"], integer(state["solutions"])
        return method

    def state(self) -> dict[str, Any]:
        """Without the keys: canonical forms differ between versions of the engines."""
        return {
            "order": self.job.order,
            "levels": self.job.levels,
            "exact": self.job.is_exact,
            "level": self._level,
            "pending": self._pending,
            "found": list(self._found.values()),
            "classes": self.classes,
            "solutions": decimal(self.solutions),
        }

    @property
    def is_done(self) -> bool:
        return self._level == len(self.job.levels)

    @property
    def has_progress(self) -> bool:
        return bool(self._level or self.classes)

    def run(self, workers: Workers, deadline: Deadline) -> Iterator[Listed]:
        while not self.is_done:
            yield from self._extend(workers, deadline)
            with self.merging():
                self._level += 1
                self._pending = [] if self.is_done else sorted(self._found.values(), key=self.job.rank)
                self._found = {}

    def _extend(self, workers: Workers, deadline: Deadline) -> Iterator[Listed]:
        count = min(_TASKS_PER_LEVEL, len(self._pending))
        shares = [self._pending[start::count] for start in range(count)]
        running = {workers.submit(self._level, share): share for share in shares}
        while running:
            for future in workers.finished(running, deadline):
                extended = workers.result(future)
                yield self._new_classes(extended) if self.job.listing else ()
                with self.merging():
                    self._merge(extended)
                    del running[future]
                    self._pending = [cube for share in running.values() for cube in share]
            step = f"level {self._level + 1} of {len(self.job.levels)} {bar(1 - len(running) / count)}"
            LOG.tell(PROGRESS, f"{step} {len(self._pending):,} cubes left, {self.classes:,} classes")

    def _new_classes(self, extended: Extended) -> Listed:
        new = [(values, size) for key, values, size in extended.found if size and key not in self._found]
        return [(self.job.declared_values(values), size) for values, size in new]

    def _merge(self, extended: Extended) -> None:
        found = self._found
        self.classes += extended.classes
        self.solutions += extended.solutions
        for key, values, size in extended.found:
            if not size:
                key = key or serial_key(len(found))
                found[key] = min(values, found.get(key, values), key=self.job.rank)
            elif key not in found:
                found.update({key: values} if key else {})
                self.classes, self.solutions = self.classes + 1, self.solutions + size


class Extension(NamedTuple):
    """A cube extended to the next level. Equivalent ones have one key. At the last, `size` is that of the class."""

    key: bytes
    values: Cube
    size: int = 0


class Extended(NamedTuple):
    """The result of a task: what its cubes extend to."""

    found: list[Extension]
    # Classes that are known to be distinct need no key, and unless they are listed, are only counted.
    classes: int = 0
    solutions: int = 0


def serial_key(number: int) -> bytes:
    return number.to_bytes(8, "big")


class CubeOrder(NamedTuple):
    """The order and the levels that give a cube its meaning. Any lex-leader constraints in it can go on from one."""

    # The declared variables' numbers, with -1 for those that count down.
    order: list[tuple[int, int]]
    # The number of variables at each level; the last has all.
    levels: list[int]
    # Whether every element of each factor gets a constraint, which leaves just one solution in each class.
    is_exact: bool

    @staticmethod
    def choose(group: Detected) -> CubeOrder:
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
        return CubeOrder(signs, sorted(ends), not large)


class LevelsJob:
    """What each worker is sent once: the group, the order, and the lex-leader constraints in that order."""

    def __init__(self, group: Detected, cube_order: CubeOrder, listing: bool) -> None:
        self.group = group
        self.order, self.levels, self.is_exact = cube_order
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
    def __init__(self, job: LevelsJob) -> None:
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
        found: dict[bytes | int, Extension] = {}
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
                    found[key or len(found)] = Extension(key, values, size)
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
