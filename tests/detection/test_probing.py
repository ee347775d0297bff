import itertools
from array import array
from collections import Counter
from math import factorial
from random import Random

import pynauty
import pytest
from pysat.solvers import Solver
from support.helpers import seeds
from support.random_formulas import colouring, dimacs, disguised, parities, pigeons, random_formula

import gsymex
from gsymex.budgets import Deadline
from gsymex.detection import detect as detection
from gsymex.detection import tuning
from gsymex.detection.graph.build import build_graph
from gsymex.detection.search.adjacency import independent_parts, transposed
from gsymex.detection.search.engines import FlatCore
from gsymex.detection.search.probing import probe, search_tree
from gsymex.detection.search.probing.phase_shifts import flip_basis
from gsymex.detection.search.refinement import Refinement
from gsymex.permgroups.chain import StabiliserChain
from gsymex.permgroups.interchangeable import Interchangeable, Rows
from gsymex.permgroups.partition import Partition
from gsymex.permgroups.permutation import elements, exchange, key


def cnf(formula):
    return gsymex.parse(dimacs(*formula), format="cnf")


def ramsey(vertices, red, blue):
    edges = {edge: number for number, edge in enumerate(itertools.combinations(range(vertices), 2), 1)}
    return len(edges), [
        [sign * edges[edge] for edge in itertools.combinations(clique, 2)]
        for sign, size in ((1, red), (-1, blue))
        for clique in itertools.combinations(range(vertices), size)
    ]


def side_by_side(*formulas):
    count, clauses = 0, []
    for size, part in formulas:
        clauses += [[literal + count * (1 if literal > 0 else -1) for literal in clause] for clause in part]
        count += size
    return count, clauses


def rings(*sizes):
    """Refinement cannot tell rings of different sizes apart."""
    return side_by_side(*((size, [[k + 1, (k + 1) % size + 1] for k in range(size)]) for size in sizes))


def random_parities(rng, count):
    """Each variable is in three equations of three, which refinement is blind to."""
    while True:
        rows = list(zip(*(rng.sample(range(1, count + 1), count) for _ in range(3))))
        if all(len(set(row)) == 3 for row in rows):
            return count, parities([(row, rng.randrange(2)) for row in rows])


def random_part(rng):
    size = rng.randint(3, 6)
    edges = [edge for edge in itertools.combinations(range(size), 2) if rng.random() < 0.5]
    return rng.choice(
        [
            random_formula(rng),
            pigeons(size, rng.randint(2, 4)),
            ramsey(size + 1, 3, rng.choice([3, 4])),
            colouring(size, rng.randint(2, 4), edges, exclusive=rng.random() < 0.5),
            rings(*rng.choices([3, 4, 6], k=3)),
            random_parities(rng, size + 2),
        ]
    )


@seeds(13)
def test_the_group_is_the_one_that_bliss_finds(seed, monkeypatch):
    rng = Random(seed)
    # Half of the cases are taken as large ones are, and some run out of work.
    monkeypatch.setattr(tuning, "MOST_POINTS_TO_DECOMPOSE", rng.choice([0, 1000]))
    if rng.random() < 0.2:
        monkeypatch.setattr(tuning, "LEAST_PROBING_WORK", rng.randrange(20_000))
        monkeypatch.setattr(tuning, "PROBING_WORK_PER_EDGE", 0)
    if seed % 3 == 0:
        monkeypatch.setattr(tuning, "LEAST_DECOMPOSING_WORK", 20 * seed)
        monkeypatch.setattr(tuning, "DECOMPOSING_WORK_PER_EDGE", 0)
    parts = [random_part(rng) for _ in range(rng.randint(1, 2))]
    model = cnf(disguised(rng, *side_by_side(*parts, *parts[: rng.randrange(2)])))
    group = detection.detect(model, detection.Detection())
    assert group.complete and group.order == gsymex.detect(model, engine="bliss").order
    assert StabiliserChain(group.generators).order == group.order
    variables = [var for factor in group.structure for var in factor.variables]
    assert len(variables) == len(set(variables))


def regular_graph(rng, size, degree):
    while True:
        ends = rng.sample(range(size), size * degree, counts=[degree] * size)
        edges = {tuple(sorted(pair)) for pair in zip(ends[::2], ends[1::2]) if pair[0] != pair[1]}
        if 2 * len(edges) == size * degree:
            return size, sorted(edges)


def random_graph(rng):
    """Refinement learns nothing from a regular graph, and little from a circulant or from copies."""
    size, kind = rng.randint(6, 16), rng.randrange(6)
    if kind < 3:
        size, edges = regular_graph(rng, size & ~1, rng.choice([2, 3, 3, 3, 4]))
    elif kind == 3:
        steps = rng.sample(range(1, size // 2 + 1), 2)
        edges = sorted({tuple(sorted((k, (k + step) % size))) for k in range(size) for step in steps})
    else:
        density = rng.choice([0.15, 0.3, 0.5])
        edges = [(0, 1), *(pair for pair in itertools.combinations(range(1, size), 2) if rng.random() < density)]
    if rng.random() < 0.3:
        more, others = rng.choice([(size, edges), regular_graph(rng, 8, 3)])
        size, edges = size + more, edges + [(one + size, other + size) for one, other in others]
    if rng.random() < 0.2:
        edges = sorted(set(itertools.combinations(range(size), 2)) - set(edges))
    names = rng.sample(range(size), size)
    return size, [(names[one], names[other]) for one, other in edges]


def check_against_nauty(size, edges):
    """A clause for each edge. A variable that is in none can also be negated."""
    neighbours = {vertex: [other for one, other in edges if one == vertex] for vertex in range(size)}
    _, mantissa, exponent, _, _ = pynauty.autgrp(pynauty.Graph(size, adjacency_dict=neighbours))
    wanted = mantissa * 10**exponent * 2 ** (size - len(set().union(*edges)))
    group = detection.detect(cnf((size, [[one + 1, other + 1] for one, other in edges])), detection.Detection())
    assert group.complete and group.order == pytest.approx(wanted, rel=1e-9)
    assert StabiliserChain(group.generators).order == group.order


@seeds(10)
def test_the_group_of_a_graph_is_the_one_that_nauty_finds(seed):
    rng = Random(seed)
    for _ in range(10):
        check_against_nauty(*random_graph(rng))


def graph_of(text):
    edges = [tuple(map(int, edge.split("-"))) for edge in text.split()]
    return 1 + max(map(max, edges)), edges


CUBIC = graph_of("8-7 8-2 8-6 9-5 9-7 9-1 5-3 5-4 4-0 4-2 7-1 2-3 1-0 3-6 6-0")


@pytest.mark.parametrize(
    "graph",
    [
        CUBIC,
        graph_of(
            "6-9 6-2 6-0 9-17 9-2 4-10 4-14 4-2 1-17 1-10 1-14 17-11 11-14 11-0 10-0 7-3 7-13 7-12 3-5 3-8 5-13 5-15 "
            "13-12 12-16 16-15 16-8 15-8"
        ),
        graph_of("3-12 3-11 3-4 2-13 2-10 2-7 0-1 0-8 0-7 12-9 12-6 9-1 9-11 13-10 13-6 10-11 6-4 1-5 5-8 5-7 8-4"),
    ],
)
def test_a_failed_rotation_loses_no_symmetry(graph):
    check_against_nauty(*graph)


def test_the_classes_of_a_cubic_graphs_vertex_covers():
    size, edges = CUBIC
    counted = gsymex.count(cnf((size, [[one + 1, other + 1] for one, other in edges])))
    assert (counted.order, counted.classes, counted.solutions) == (2, 42, 76)


@pytest.mark.parametrize(
    ("formula", "sets"),
    [
        (colouring(6, 5, [(0, 1), (1, 2), (2, 3), (3, 4), (1, 3), (4, 5)]), [("rows", 5)]),
        (pigeons(9, 7), [("rows", 7), ("rows", 9)]),
        (ramsey(9, 3, 4), [("vertices", 9)]),
    ],
    ids=["rows", "rows and columns", "edges"],
)
@seeds(3)
def test_structure_needs_neither_an_engine_nor_decomposing(formula, sets, seed, monkeypatch):
    monkeypatch.delattr(probe, "engine_automorphisms")
    monkeypatch.delattr("gsymex.detection.search.decompose._decompose")
    (factor,) = detection.detect(cnf(disguised(Random(seed), *formula)), detection.Detection()).structure
    assert sorted((kind, found.size) for found, kind in factor.kinds.items()) == sets
    assert not factor.other_generators


@seeds(3)
def test_many_open_flips_go_to_a_solver_without_an_engine(seed, monkeypatch):
    """A ring of parities, which can also be turned. Each variable is in two, so their sum must be even."""
    rng, size = Random(seed), 12
    odd = [rng.randrange(2) for _ in range(size)]
    rows = [((k + 1, (k + 1) % size + 1, size + 1 + k % (size // 2)), odd[k]) for k in range(size)]
    model = cnf(disguised(rng, *side_by_side((size + size // 2, parities(rows)), pigeons(3, 3))))
    monkeypatch.setattr(tuning, "MANY_FLIPS", 5)
    monkeypatch.setattr(tuning, "LEAST_PROBING_WORK", 0)
    monkeypatch.setattr(tuning, "PROBING_WORK_PER_EDGE", 0)
    with monkeypatch.context() as patch:
        patch.delattr(probe, "engine_automorphisms")
        group = detection.detect(model, detection.Detection(skips_unused=True))
    assert detection.detect(model, detection.Detection()).complete
    assert not group.complete and group.order == 2 ** (size // 2 + 1)
    with Solver() as solver:
        for line in "".join(gsymex.compile(model).lines()).splitlines():
            if line[0] not in "cp":
                solver.add_clause(list(map(int, line.split()[:-1])))
        assert solver.solve() == (sum(odd) % 2 == 0)


def test_a_spent_budget_keeps_what_was_verified_and_repeats(monkeypatch):
    monkeypatch.setattr(tuning, "MOST_PROBING_MISSES", 1)
    model = cnf(side_by_side(random_parities(Random(0), 250), pigeons(6, 5)))
    first, second = (detection.detect(model, detection.Detection(limit=None)) for _ in range(2))
    assert not first.complete and first.generators == second.generators
    assert StabiliserChain(first.generators).order % (factorial(6) * factorial(5)) == 0
    assert any("budget of work" in note for note in gsymex.compile(model).notes)


def edges_of(core):
    starts, members = core.edges
    return [(high, low) for high in range(len(core.colours)) for low in members[starts[high] : starts[high + 1]]]


def plain_refinement(colours, edges):
    """The cells, as a set of sets."""
    while True:
        seen = [Counter() for _ in colours]
        for one, other in edges:
            seen[one][colours[other]] += 1
            seen[other][colours[one]] += 1
        names = {}
        finer = [names.setdefault((c, frozenset(s.items())), len(names)) for c, s in zip(colours, seen)]
        if len(names) == len(set(colours)):
            return as_cells(colours)
        colours = finer


def as_cells(colours):
    return {frozenset(v for v, colour in enumerate(colours) if colour == wanted) for wanted in set(colours)}


def core_of(rng):
    graph = build_graph(detection.points_of(cnf(side_by_side(random_part(rng), pigeons(3, 2)))), Deadline())
    return graph, FlatCore.of(graph)


@seeds(15)
def test_individualising_and_undoing_against_plain_refinement(seed):
    rng = Random(seed)
    _, core = core_of(rng)
    refinement = Refinement(core.colours, core.edges, transposed(core.edges), array("i"), is_acyclic=False)
    colours, history = list(core.colours), []
    for vertex in rng.sample(range(len(colours)), 3):
        before, mark = refinement.cells(), refinement.mark
        refinement.individualise(vertex)
        history.append((vertex, before, mark, refinement.trace, after := refinement.cells()))
        colours[vertex] = -1 - vertex
        assert as_cells(after) == plain_refinement(colours, edges_of(core))
        new = {
            after[min(cell)]: len(cell) for cell in as_cells(after) - as_cells(before) if min(cell) < len(core.points)
        }
        wanted = [cell for cell, size in sorted(new.items()) if size > 1]
        assert sorted(refinement.open_cells_since(mark, len(core.points))) == wanted
    for vertex, before, mark, trace, after in reversed(history):
        refinement.undo(mark)
        assert refinement.cells() == before
        refinement.individualise(vertex)
        assert (refinement.trace, refinement.cells()) == (trace, after)


@seeds(15)
def test_the_core_against_the_graph(seed):
    graph, core = core_of(Random(seed))
    count, movable = len(core.points), set(graph.movable)
    inner = [[core.points[low] for high, low in edges_of(core) if high == v] for v in range(count, len(core.colours))]
    plain_edges = [[core.points[low], core.points[high]] for high, low in edges_of(core) if high < count]
    wanted = [[low for low in graph.lower_neighbours(v) if low in movable] for v in movable if v >= graph.point_count]
    wanted += [[point, point + 1] for point in core.points[::2]]
    assert sorted(inner + plain_edges) == sorted(wanted)

    upper = transposed(core.edges)
    cells = Refinement(core.colours, core.edges, upper, array("i"), is_acyclic=False).cells()
    sizes, joins = Counter(cells), Counter(frozenset((cells[one], cells[other])) for one, other in edges_of(core))
    tied = {pair for pair, edges in joins.items() if len(pair) == 2 and edges < sizes[min(pair)] * sizes[max(pair)]}
    parts = Partition(map(tuple, tied)).classes(dict.fromkeys(cells[:count]))
    assert independent_parts(core.edges, upper, cells, count) == parts


@seeds(30)
def test_flips_against_trying_every_one(seed):
    rng = Random(seed)
    model = cnf(rng.choice([random_formula(rng), random_parities(rng, 8), (6, parities([(range(1, 6), 1)]))]))
    model = cnf(random_parities(rng, 7)) if model.is_contradictory else model
    graph = build_graph(detection.points_of(model), Deadline())
    free = [point for point in range(0, graph.point_count, 2) if rng.random() < 0.9]
    clauses = {frozenset(graph.lower_neighbours(vertex)) for vertex in range(graph.point_count, len(graph))}
    every = (
        frozenset(point + side for point in some for side in (0, 1))
        for size in range(len(free) + 1)
        for some in itertools.combinations(free, size)
    )
    wanted = {flip for flip in every if {frozenset(p ^ (p in flip) for p in clause) for clause in clauses} == clauses}
    basis = flip_basis(graph, [point + side for point in free for side in (0, 1)], Deadline())
    assert set(map(frozenset, elements(basis))) == wanted and len(wanted) == 2 ** len(basis)


@seeds(3)
def test_parities_on_a_graph_need_no_engine(seed, monkeypatch):
    """Each cycle of the graph can be negated."""
    rng, vertices = Random(seed), 40
    edges = [(rng.randrange(vertex), vertex) for vertex in range(1, vertices)]
    edges += rng.sample(sorted(set(itertools.combinations(range(vertices), 2)) - set(edges)), 25)
    stars = [[number for number, edge in enumerate(edges, 1) if vertex in edge] for vertex in range(vertices)]
    model = cnf(disguised(rng, len(edges), parities([(star, rng.randrange(2)) for star in stars])))
    wanted = gsymex.detect(model, engine="bliss").order
    monkeypatch.delattr(probe, "engine_automorphisms")
    assert gsymex.detect(model).order == wanted >= 2**25


@seeds(3)
def test_parities_that_look_alike_everywhere_need_no_engine(seed, monkeypatch):
    model = cnf(disguised(Random(seed), *random_parities(Random(seed), 30)))
    wanted = gsymex.detect(model, engine="bliss").order
    monkeypatch.delattr(probe, "engine_automorphisms")
    assert gsymex.detect(model).order == wanted


def test_the_engine_keeps_the_whole_group_when_it_gets_a_colour_for_lookalikes(monkeypatch):
    """Refinement cannot tell the 4 by 4 rook's graph from Shrikhande's, but it can tell either from a clique of 7."""
    cells = list(itertools.product(range(4), repeat=2))
    rook, shrikhande = [(0, 1), (0, 2), (1, 0), (2, 0)], [(0, 1), (1, 0), (1, 1)]
    edges = [
        [first + 4 * a + b, first + (a + c) % 4 * 4 + (b + d) % 4]
        for first, steps in ((1, rook), (17, shrikhande))
        for a, b in cells
        for c, d in steps
    ]
    edges += map(list, itertools.combinations(range(33, 40), 2))
    search_chain, are_fewer = search_tree.OrbitSearch.search, []

    def watched(chain, cells):
        search_chain(chain, cells)
        are_fewer.append(bool(chain.lookalikes) and len(chain.lookalikes) < chain.levels[chain.open_depth].size)

    monkeypatch.setattr(search_tree.OrbitSearch, "search", watched)
    for seed in range(6):
        model = cnf(disguised(Random(seed), 39, [*edges, list(range(-39, 0))]))
        assert gsymex.detect(model).order == 1152 * 192 * factorial(7)
    assert any(are_fewer)


@seeds(10)
def test_union_find_against_merging_sets(seed):
    rng, partition, class_of = Random(seed), Partition(), {point: {point} for point in range(30)}
    for one, other in (rng.choices(range(30), k=2) for _ in range(25)):
        assert partition.join(one, other) == (other not in class_of[one])
        class_of.update(dict.fromkeys(joined := class_of[one] | class_of[other], joined))
        assert partition.size(one) == len(joined)
    assert partition.unite({3, 1}, [0, 5, 0, 6]) == 5
    class_of.update(dict.fromkeys(joined := class_of[5] | class_of[6], joined))
    assert partition.roots(range(30)) == list(map(partition.find, range(30)))
    assert all(set(members) == class_of[members[0]] for members in partition.classes(range(30)))


@seeds(20)
def test_looking_clauses_up_against_a_set(seed):
    rng = Random(seed)
    clauses = cnf(random_part(rng)).clauses or cnf(pigeons(3, 3)).clauses
    present = clauses.lists()
    wanted = [rng.sample(clause, rng.randint(len(clause) - 1, len(clause))) for clause in rng.choices(present, k=20)]
    wanted += [[-clause[0], *clause[1:]] for clause in present]
    assert clauses.contains(wanted) == [frozenset(clause) in set(map(frozenset, present)) for clause in wanted]


@seeds(20)
def test_simplified_clauses_against_lists(seed):
    rng = Random(seed)
    scopes = (sorted(rng.sample(range(1, 7), rng.randint(3, 4))) for _ in range(30))
    clauses = cnf((6, [[n if rng.random() < 0.9 else -n for n in scope] for scope in scopes])).clauses
    values, rest = clauses.simplified([-rng.randint(1, 6)], is_normal=True)
    left = [c for c in clauses.lists() if all(n * values[abs(n) - 1] <= 0 for n in c)]
    wanted = dict.fromkeys(tuple(n for n in clause if not values[abs(n) - 1]) for clause in left)
    assert rest.lists() == list(map(list, wanted))


def test_rows_are_what_their_swaps_would_give():
    for items in ([[5, 0], [1, 7], [2, 3], [9, 8]], [[2, 4, 0], [1, 3, 5], [8, 7, 6]]):
        rows = Rows(items)
        plain = Interchangeable(rows.swaps)
        assert rows.swaps == [exchange(*pair) for pair in itertools.pairwise(items)]
        assert (rows.items, rows.points, rows.is_disjoint) == (plain.items, plain.points, plain.is_disjoint)
        assert set(map(key, elements(rows.few_generators()))) == set(map(key, elements(rows.swaps)))


def test_unused_variables_count_in_the_group_but_are_not_compiled():
    model = cnf((100, [[1, 2]]))
    assert gsymex.detect(model).order == 2 * factorial(98) * 2**98
    assert len(gsymex.solve(model, all_solutions=True).solutions) == 2
    clauses = [line for line in "".join(gsymex.compile(model).lines()).splitlines() if line[0] not in "cp"]
    assert clauses and all(abs(int(word)) <= 2 for line in clauses for word in line.split())


@pytest.mark.parametrize("formula", [pigeons(7, 5), ramsey(7, 3, 4)], ids=["rows", "vertices"])
def test_two_generators_stand_for_a_sets_swaps(formula):
    group = detection.detect(cnf(formula), detection.Detection())
    for found in group.structure[0].sets:
        chain = StabiliserChain(few := found.few_generators())
        assert len(few) == 2 and chain.order == factorial(found.size) and all(swap in chain for swap in found.swaps)
