"""The graph's flat storage against lists and dictionaries, and the short ways for bits against truth tables."""

from itertools import pairwise, product
from random import Random
from types import SimpleNamespace

import pytest
from support.helpers import seeds

import gsymex
from gsymex.budgets import Deadline, OutOfTime
from gsymex.detection.graph.fast_paths import BooleanVertices, plain_terms
from gsymex.detection.graph.parse_graph import ALL
from gsymex.detection.graph.vertex_store import VertexStore
from gsymex.detection.verification import fast_paths
from gsymex.model.linear import Linear
from gsymex.model.logic import conjunction, parity
from gsymex.model.tabulate import tabulate
from gsymex.symmetry.points import Points


@seeds(12)
def test_the_store_against_plain_lists(seed):
    rng = Random(seed)
    vertices = [(("point", rng.randrange(2)), ()) for _ in range(seed % 6)]
    store, points, made = VertexStore([colour for colour, _ in vertices], Deadline()), len(vertices), {}
    for _ in range(rng.choice([0, 30, 3000])):
        colour = ("kind", rng.choice([0, 1, 2**80]))
        children = rng.choices(range(min(len(vertices), rng.choice([5, 9999]))), k=rng.randrange(4)) if vertices else []
        key = colour, tuple(sorted(set(children)))
        if made.setdefault(key, len(vertices)) == len(vertices):
            vertices.append(key)
        assert store.vertex(colour, iter(children)) == made[key]
    roots = rng.sample(range(len(vertices)), len(vertices) // 4)
    reached, heights = {*roots, *range(points)}, []
    for vertex in reversed(range(len(vertices))):
        reached.update(vertices[vertex][1] if vertex in reached else ())
    for _, children in vertices:
        heights.append(1 + max(map(heights.__getitem__, children), default=-1))
    kept = sorted(reached)
    colours, legend, (starts, members) = store.reached_from(roots)
    assert [tuple(kept[at] for at in members[a:b]) for a, b in pairwise(starts)] == [vertices[v][1] for v in kept]
    assert [legend[colour] for colour in colours] == [(vertices[v][0], v in roots) for v in kept]
    numbers = {}
    assert list(colours) == [numbers.setdefault((heights[v], vertices[v][0], v in roots), len(numbers)) for v in kept]


def test_the_store_refuses_unknown_vertices_and_keeps_the_deadline():
    store = VertexStore([("point",)], Deadline(0))
    for vertex in (-1, 1):
        with pytest.raises(IndexError):
            store.vertex(ALL, [vertex])
        with pytest.raises(IndexError):
            store.reached_from([vertex])
    with pytest.raises(OutOfTime):
        for _ in range(1000):
            store.vertex(ALL, [0])


@seeds(10)
def test_sums_of_bits_keep_their_values_in_the_graph_and_in_the_verifier(seed):
    rng, model = Random(seed), gsymex.parse("bool b[1..5];")
    pool, bits, points = model.pool.copy(), rng.sample(model.variables, 5), Points(model, ())
    terms = [bits[0], *(rng.choice([conjunction(pool, two), parity(pool, two, True)]) for two in (bits[1:3], bits[3:]))]
    linear = Linear([(term, rng.choice([-2, 2, 6, 2**70])) for term in terms])
    total = linear.expr(pool)
    columns = [[cell[at] == value for cell in product((0, 1), repeat=5)] for at in range(5) for value in (0, 1)]

    def node(label, parts):
        join = all if label in (ALL, fast_paths.ALL) else any
        columns.append(list(map(join, zip(*map(columns.__getitem__, parts)))))
        return len(columns) - 1

    for upward in (True, False):
        of_graph = BooleanVertices(points, SimpleNamespace(vertex=node)).weights(plain_terms(linear), upward, 2, None)
        of_verifier = fast_paths.BooleanForms(points, SimpleNamespace(form=node)).parts(total.terms, 2, upward, None)
        expected = [value - total.lo if upward else total.hi - value for value in tabulate(total, model.variables)]
        for weights in (of_graph, of_verifier):
            assert [2 * sum(w * columns[at][cell] for at, w in weights.items()) for cell in range(32)] == expected
    assert fast_paths.is_of_separate_bits(total)
    linear.add(bits[rng.randrange(1, 5)], 1)
    assert plain_terms(linear) is None
    assert not fast_paths.is_of_separate_bits(linear.expr(pool))
