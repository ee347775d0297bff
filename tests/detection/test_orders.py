import itertools
from math import factorial
from random import Random

import networkx
import pynauty
import pytest
from support.helpers import example, order_of, seeds
from support.random_models import as_tuple, symmetric_case
from support.value_models import value_case

import gsymex
from gsymex.budgets import Deadline
from gsymex.detection import detect as detection
from gsymex.detection import tuning
from gsymex.detection.graph.build import build_graph
from gsymex.detection.search import engines
from gsymex.detection.search.engines import Automorphisms, automorphisms
from gsymex.permgroups.chain import StabiliserChain
from gsymex.permgroups.permutation import elements


@pytest.mark.parametrize(
    ("name", "params", "order"),
    [
        ("circle", {}, 2),
        ("pigeons", {}, factorial(11) * factorial(10)),
        ("bibd", {"v": 8, "k": 4, "lambda": 3}, factorial(8) * factorial(14)),
        ("golfers", {"g": 3, "s": 3, "w": 4}, factorial(9) * factorial(4) * factorial(3) ** 4),
        ("golfers", {"g": 2, "s": 3, "w": 3}, factorial(6) * factorial(3) * 2**3),
        ("hamming", {"n": 5, "b": 6, "d": 3}, factorial(5) * factorial(6) * 2**6),
        ("triangle_free", {}, factorial(7)),
    ],
)
@pytest.mark.parametrize("engine", ["nauty", "bliss"])
def test_orders_of_the_examples(name, params, order, engine):
    group = gsymex.detect(example(name, **params), engine=engine)
    assert (group.order, group.complete) == (order, True)


SPELLINGS_OF_DIFFERENT = [
    "(A != B)",
    "(A * B' + A' * B)",
    "(A + B - 2 * A * B)",
    "(B - A) * (B - A)",
    "abs(A - B)",
    "((A || B) && !(A && B))",
    "(1 - (A <-> B))",
    "(A + B) % 2",
    "(max(A, B) - min(A, B))",
    "(A + B == 1)",
]


@seeds(10)
def test_spelling_hides_no_phase_shift(seed):
    rng = Random(seed)
    text = "bool x[1..3, 1..4];"
    for first, second in itertools.combinations((1, 2, 3), 2):
        terms = [
            rng.choice(SPELLINGS_OF_DIFFERENT).replace("A", f"x[{first}, {j}]").replace("B", f"x[{second}, {j}]")
            for j in rng.sample(range(1, 5), 4)
        ]
        text += rng.choice(["%s >= 2;", "1 < %s;", "!(3 * (%s) <= 5);", "0 - (%s) + 2 <= 0;"]) % " + ".join(terms)
    assert order_of(text) == factorial(3) * factorial(4) * 2**4


@pytest.mark.parametrize(
    ("text", "order"),
    [
        ("int8 a, b, c, d; a + (b + c) + d == 9;", 24),
        ("int8 a, b, c, d; a - (9 - (b + (c + d))) == 0;", 24),
        ("int8 a, b, c; a * (b * c) <= 70;", 6),
        ("int8 a, b, c; a * (b + c) + b * c == 11;", 6),
        ("int8 a, b, c, d; 2 * a + 4 * b <= 9; 4 >= 2 * d + c;", 2),
        ("int8 a, b, c, d; a + 2 * b <= 9; a + 2 * b <= 9; c + 2 * d <= 9;", 2),
        ("int8 a, b, c, d; a + 2 * b <= 9; a + 2 * b >= 9; c + 2 * d == 9;", 2),
        ("bool a, b, c, d, e, f; a || b || c; d + e + f >= 1;", 72),
        ("bool a, b, c, d; a -> b; !(c && d);", 8),
        ("bool a, b, c; a <-> b <-> c;", 24),
        ("bool a, b, c; (a != b) + (b + c - 2 * b * c) + (a * c' + c * a') >= 1; maximize a + b + c;", 6),
        ("int8 a, b; a - b == 3;", 2),
        ("int32 a, b; a - b >= 3; a + 3 * b <= 99999;", 1),
        ("int32 a, b; a * a + b == 4000;", 1),
        ("int32 a, b; a / b == 3;", 1),
        ("int32 a, b; a + b == 100; minimize a;", 1),
        ("int32 a, b; a + b >= 100; minimize max(a, b);", 2),
        ("int32 a, b; abs(a - b) >= 7;", 4),
        ("int32 a, b; (a - b) * (a - b) >= 7;", 4),
        ("int a, b in -900..900; a * b == 12;", 4),
        ("int8 a, b, c; c == 0; a + b + c * a <= 7;", 2),
        ("int8 a, b, c; a == c; a + c + 2 * b <= 70;", 2),
        ("bool a, b, c, d; a -> (b && c); a -> d;", 6),
        ("bool a, b, c, d; (a || b) -> d; c -> d;", 6),
        ("bool x[1..4]; sum(x) % 2 == 0;", 192),
        ("int8 a, b, c; max(a, b) <= 100; c <= 100; a + b + c == 200;", 6),
        ("int8 a, b, c; min(a, b) > 9; c >= 10; a + b + c == 200;", 6),
        ("bool a, b, c; 5 * a + 4 * b + 3 * c >= 7;", 6),
        ("bool a, b, c, d; 5 * a + 2 * b + c + d >= 2;", 4),
        ("bool a;", 2),
        ("", 1),
    ],
)
def test_orders(text, order):
    assert order_of(text) == order


@seeds(20)
def test_a_planted_permutation_is_found(seed):
    case = symmetric_case(Random(seed), optimise=seed % 3 == 0, reflections=False)
    model = gsymex.parse(case.text)
    group = gsymex.detect(model)
    for values in list(case.solutions)[:3]:
        assert case.planted[0](values) in map(as_tuple, group.images(model.written.solution(values))), case.text


@seeds(10)
def test_the_engines_agree_with_each_other_and_with_the_closure(seed):
    points = detection.points_of(gsymex.parse(symmetric_case(Random(seed)).text))
    graph = build_graph(points, Deadline())
    nauty, bliss = (automorphisms(graph, engine, Deadline()) for engine in ("nauty", "bliss"))
    assert nauty.order == bliss.order <= graph.order_ceiling([])
    whole = gsymex.parse_graph(points.model)
    cells = [{vertex for vertex in whole if whole.nodes[vertex]["colour"] == c} for c in range(len(graph.legend))]
    _, mantissa, exponent, *_ = pynauty.autgrp(pynauty.Graph(len(whole), False, dict(whole.adj), cells))
    assert mantissa * 10**exponent == pytest.approx(nauty.order)
    assert len(list(itertools.islice(elements(nauty.generators), 2000))) == min(nauty.order, 2000)


@seeds(23)
def test_the_verifier_accepts_just_the_group(seed):
    rng = Random(seed)
    points = detection.points_of(gsymex.parse(symmetric_case(rng).text))
    graph = build_graph(points, Deadline())
    found = automorphisms(graph, "nauty", Deadline())
    chain = StabiliserChain(found.generators, order=found.order)
    indices = [var.index for var in points.of]
    for _ in range(20):
        reflected = rng.sample(indices, rng.randint(0, len(indices)) * rng.randint(0, 1))
        candidate = points.moving(dict(zip(indices, rng.sample(indices, len(indices)))), reflected) or {}
        assert graph.is_symmetry(candidate) == (candidate in chain)
        assert graph.is_symmetry(chain.random_element(rng))


@seeds(15)
def test_setting_copies_aside_changes_no_group(seed, monkeypatch):
    monkeypatch.setattr(tuning, "LEAST_COPIES", 2)
    model = gsymex.parse((symmetric_case if seed % 2 else value_case)(Random(seed)).text)
    ours, whole = (detection.detect(model, detection.Detection(engine)) for engine in ("auto", "nauty"))
    assert ours.order == whole.order == StabiliserChain(ours.generators).order


def test_thousands_of_copies_and_of_unused_variables_need_no_engine(tmp_path, monkeypatch):
    monkeypatch.setattr(engines, "automorphisms", None)
    clauses = "".join(f"{3 * k + 1} {-3 * k - 2} {3 * k + 3} 0\n" for k in range(1000))
    (tmp_path / "copies.cnf").write_text(f"p cnf 5000 1000\n{clauses}")
    group = gsymex.detect(gsymex.load(tmp_path / "copies.cnf"))
    assert group.order == factorial(1000) * 6**1000 * factorial(2000) * 2**2000


def test_copies_that_refinement_cannot_tell_apart_are_not_mixed(monkeypatch):
    monkeypatch.setattr(tuning, "LEAST_COPIES", 2)
    prism, bipartite = networkx.circular_ladder_graph(3), networkx.complete_bipartite_graph(3, 3)
    graph = networkx.disjoint_union_all([prism, bipartite, prism, bipartite, bipartite, networkx.complete_graph(4)])
    text = f"bool x[0..{len(graph) - 1}];" + "".join(f"x[{a}] || x[{b}];" for a, b in graph.edges)
    assert order_of(text) == 2 * 12**2 * 6 * 72**3 * 24


def test_a_false_generator_is_refused(monkeypatch, caplog):
    monkeypatch.setattr(engines, "automorphisms", lambda *_: Automorphisms([{0: 2, 2: 0, 1: 3, 3: 1}], 2))
    group = gsymex.detect(gsymex.parse("int8 x, y; x + 2 * y <= 9;"), engine="nauty")
    assert (group.order, group.generators, group.complete) == (1, (), False)
    assert "failed the check against the model" in caplog.text


def test_the_parse_graph_has_as_many_automorphisms_as_the_group():
    model = example("pigeons", pigeons=3, holes=3)
    graph = gsymex.parse_graph(model)
    matcher = networkx.isomorphism.GraphMatcher(graph, graph, node_match=lambda a, b: a["colour"] == b["colour"])
    assert len(list(matcher.isomorphisms_iter())) == gsymex.detect(model, engine="bliss").order == 36
    assert "sits[2,3]=1" in dict(graph.nodes(data="label")).values()
