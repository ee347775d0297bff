"""Probes each independent part of a graph, asks an engine about what that leaves open, and names the structure."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from contextlib import suppress
from operator import eq
from typing import NamedTuple

from gsymex.budgets import Deadline, OutOfTime, WorkBudget
from gsymex.detection import tuning
from gsymex.detection.graph.parse_graph import ParseGraph
from gsymex.detection.search.adjacency import independent_parts, transposed, zeros
from gsymex.detection.search.decompose import decompose, plainest_generators
from gsymex.detection.search.engines import Automorphisms, FlatCore, engine_automorphisms
from gsymex.detection.search.probing.phase_shifts import flip_basis
from gsymex.detection.search.probing.search_tree import OrbitSearch, Prober
from gsymex.detection.search.refinement import Refinement
from gsymex.permgroups.interchangeable import Interchangeable, completed, needed_links
from gsymex.permgroups.permutation import Permutation, product_of
from gsymex.symmetry.points import Points
from gsymex.symmetry.structure import Factor, factors


class ProbedGroup(NamedTuple):
    """The group that probing found. The order is None if a budget or the deadline ended the search."""

    structure: tuple[Factor, ...]
    order: int | None


def probe(points: Points, graph: ParseGraph, deadline: Deadline, is_thorough: bool, will_fix: bool) -> ProbedGroup:
    """Finds the graph's group. If the caller `will_fix` literals and then ask again, negations alone may do."""
    if not graph.movable:
        return ProbedGroup((), 1)
    core = FlatCore.of(graph)
    upper = transposed(core.edges)
    refinement = Refinement(core.colours, core.edges, upper, zeros(0), is_acyclic=False)
    budget = tuning.LEAST_PROBING_WORK + tuning.PROBING_WORK_PER_EDGE * core.size
    prober = Prober(refinement, core.points, WorkBudget(budget, deadline))
    chains: list[OrbitSearch] = []
    for cells in sorted(independent_parts(core.edges, upper, refinement.cells(), len(core.points)), key=len):
        chains.append(OrbitSearch(prober))
        with suppress(OutOfTime):
            chains[-1].search(cells)
        refinement.undo(0)
    rest, chains = _rest(
        graph, core, refinement, chains, points.model.clauses is not None, deadline, is_thorough, will_fix
    )

    def is_symmetry(permutation: Permutation) -> bool:
        deadline.check()
        return graph.is_symmetry(permutation)

    structure = _structure(points, core, chains, rest, is_symmetry, deadline, is_thorough)
    if rest.order is None:
        return ProbedGroup(structure, None)
    sizes = [chain.orbit_sizes[depth] for chain in chains for depth in range(len(chain.levels))[: chain.open_depth]]
    return ProbedGroup(structure, rest.order * product_of(sizes))


def _rest(
    graph: ParseGraph,
    core: FlatCore,
    refinement: Refinement,
    chains: list[OrbitSearch],
    is_cnf: bool,
    deadline: Deadline,
    is_thorough: bool,
    will_fix: bool,
) -> tuple[Automorphisms, list[OrbitSearch]]:
    """The stabiliser of the levels that probing has settled, and the chains that go with it."""
    open_chains = [chain for chain in chains if chain.open_depth is not None]
    if not open_chains:
        return Automorphisms([], 1), chains
    if deadline.passed():
        return Automorphisms([], None), chains
    for chain in chains:
        for level in chain.levels[: chain.open_depth]:
            refinement.individualise(level.vertex)
        refinement.set_apart(chain.lookalikes)
    rest = core.within(refinement.cells(), refinement.movable())
    with suppress(OutOfTime):
        if is_cnf and _can_only_flip(rest):
            flips = flip_basis(graph, rest.points, deadline)
            return Automorphisms(flips, 1 << len(flips)), chains
        if is_cnf and will_fix and _may_flip(rest) >= tuning.MANY_FLIPS:
            flips = flip_basis(graph, rest.points, deadline)
            if len(flips) >= tuning.MANY_FLIPS:
                return Automorphisms(flips, None), [chain for chain in chains if chain.open_depth is None]
    depth = sum(len(chain.levels[chain.open_depth :]) for chain in open_chains)
    most_nodes = math.inf if is_thorough else tuning.LEAST_ENGINE_NODES + tuning.ENGINE_WORK // (rest.size + 1) + depth
    return engine_automorphisms(rest, "auto", deadline, most_nodes, nodes_per_generator=depth), chains


def _can_only_flip(core: FlatCore) -> bool:
    """Whether each variable's two literals are a cell."""
    cells = core.colours[: len(core.points)]
    return cells[::2] == cells[1::2] and len(set(cells)) == len(cells) // 2


def _may_flip(core: FlatCore) -> int:
    """How many variables have both literals in one cell."""
    cells = core.colours[: len(core.points)]
    return sum(map(eq, cells[::2], cells[1::2]))


def _structure(
    points: Points,
    core: FlatCore,
    chains: Sequence[OrbitSearch],
    rest: Automorphisms,
    is_symmetry: Callable[[Permutation], bool],
    deadline: Deadline,
    is_thorough: bool,
) -> tuple[Factor, ...]:
    """The runs are taken as they are where they explain a factor. Elsewhere its generators are decomposed."""
    sets: list[Interchangeable] = []
    links = list(rest.generators)
    strong = list(rest.generators)
    orbit_sizes: dict[int, int] = {}
    for chain in chains:
        base = [core.points[level.vertex] for level in chain.levels]
        runs = completed(chain.runs, chain.links)
        sets += [run.as_set for run in runs if run.has_plain_items()]
        links += [swap for run in runs if not run.has_plain_items() for swap in run.swaps]
        links += needed_links(base, runs, chain.links)
        # An engine that finished has generators of its own for the open levels.
        end = chain.open_depth if rest.order and chain.open_depth is not None else len(base)
        strong += [generator for depth, generator in chain.generators if depth < end]
        orbit_sizes.update((base[depth], size) for depth, size in chain.orbit_sizes.items())

    def sizes_within(moved: set[int]) -> list[int]:
        return list(map(orbit_sizes.__getitem__, filter(orbit_sizes.__contains__, moved)))

    # Negations have no structure to recover.
    by_engine = set().union(*(g for g in rest.generators if any(point ^ 1 != image for point, image in g.items())))
    kept: list[Factor] = []
    guessed: list[Interchangeable] = []
    unexplained: set[int] = set()
    for factor in factors(points, sets, links):
        moved = set().union(*factor.generators)
        is_large = len(moved) > tuning.MOST_POINTS_TO_DECOMPOSE and not is_thorough and by_engine.isdisjoint(moved)
        if is_large or _is_product(factor, sizes_within(moved)):
            kept.append(factor)
        else:
            guessed += [found for found in factor.sets if found.size > 2]
            unexplained |= moved
    generators = [generator for generator in strong if not unexplained.isdisjoint(generator)]
    if not all(map(unexplained.issuperset, generators)):
        # A link that the runs made needless may reach into a factor that is kept.
        every = [*(swap for found in sets for swap in found.swaps), *links]
        generators = list(filter(unexplained.issuperset, every))
    most_work = (
        math.inf if is_thorough else tuning.LEAST_DECOMPOSING_WORK + tuning.DECOMPOSING_WORK_PER_EDGE * core.size
    )
    kept += decompose(points, generators, guessed, is_symmetry, deadline, most_work)

    def plainest(factor: Factor) -> Factor:
        if not factor.other_generators:
            return factor
        return plainest_generators(factor, product_of(sizes_within(set().union(*factor.generators))))

    return tuple(sorted(map(plainest, kept), key=lambda factor: min(map(min, factor.generators))))


def _is_product(factor: Factor, orbit_sizes: Sequence[int]) -> bool:
    """Whether it is just a direct product of its sets. Several swaps need not commute, though their orders fit."""
    sizes = [found.size for found in factor.sets]
    if factor.other_generators or (len(sizes) > 1 and min(sizes) == 2):
        return False
    return product_of(orbit_sizes) == product_of(list(map(math.factorial, sizes)))
