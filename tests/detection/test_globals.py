from math import factorial
from random import Random

import pytest
from support.helpers import seeds
from support.random_globals import CONTEXTS, every_global, global_case
from support.symmetries import keeps_solutions

import gsymex
from gsymex.budgets import Deadline, OutOfTime
from gsymex.detection import tuning
from gsymex.detection.detect import detect, points_of
from gsymex.detection.graph.build import build_graph
from gsymex.detection.options import Detection


@every_global
@pytest.mark.parametrize("context", CONTEXTS)
@seeds(2)
def test_generators_map_the_solutions_onto_themselves(constraint, context, seed):
    case = global_case(Random(f"{context} {seed}"), constraint, context)
    group = detect(gsymex.parse(case.text), Detection())
    # Otherwise the verifier has dropped something that the graph showed.
    assert group.complete, case.text
    assert all(keeps_solutions(group.points, generator, case.solutions) for generator in group.generators), case.text


@pytest.mark.parametrize(
    ("text", "order"),
    [
        *((f"int x[1..{n}] in 1..{n}; circuit(x);", 2 * factorial(n)) for n in (4, 5, 12)),
        ("int x[1..6] in 1..6; circuit(x); x[6] == 1;", 2 * 24),
        ("int x[1..8] in 1..8; circuit(x); x[6] == 1; x[7] == 2;", 2 * 2 * 24),
        # Only a permutation has a reverse.
        ("int x[1..5] in 1..5; bool b; b -> circuit(x);", 120),
        ("int x[1..5] in 1..5; !circuit(x);", 120),
        ("int x[1..5] in 1..5; subcircuit(x);", 2 * 120),
        ("int x[1..6] in 1..6; subcircuit(x); x[5] == 5; x[6] == 6;", 2 * 24),
        ("int f[1..4], g[1..4] in 1..4; inverse(f, g);", 2 * 24 * 24),
        ("int f[1..4] in 1..4; inverse(f, f);", 24),
        # Time can run backward where all tasks have one deadline.
        ("int s[1..4] in 0..9; cumulative(s, [2, 2, 2, 2], [1, 1, 1, 1], 2);", 2 * 24),
        ("int s[1..4] in 0..9; cumulative(s, [2, 2, 3, 3], [1, 1, 1, 1], 2);", 4),
        ("int s[1..4] in 0..9; cumulative(s, [2, 2, 2, 2], [1, 1, 1, 2], 3);", 2 * 6),
        ("int a, b in 0..9; int c, d in 0..8; cumulative([a, b, c, d], [2, 2, 3, 3], [1, 1, 1, 1], 2);", 2 * 4),
        ("int s[1..4] in 0..9; disjunctive(s, [2, 2, 2, 2]);", 2 * 24),
        ("int s[1..3] in 0..9; int d[1..3] in 0..2; disjunctive(s, d);", 6),
        ("int x[1..3], y[1..3] in 0..5; diffn(x, y, [2, 2, 2], [2, 2, 2]);", 8 * 6),
        ("int x[1..3], y[1..3] in 0..5; diffn(x, y, [2, 2, 2], [3, 3, 3]);", 4 * 6),
        # No symbol twice running; and no 3 twice running, where 1 and 2 are alike at each place.
        ("int x[1..4] in 1..3; regular(x, 4, 3, [[2, 3, 4], [0, 3, 4], [2, 0, 4], [2, 3, 0]], 1, 1..4);", 6),
        ("int x[1..4] in 1..3; regular(x, 2, 3, [[1, 1, 2], [1, 1, 0]], 1, 1..2);", 2**4),
        ("int x[1..5] in 1..3; bin_packing(4, x, [2, 2, 2, 1, 1]);", 6 * 2 * 6),
        ("int x[1..5] in 1..3; int load[1..3] in 0..4; bin_packing_load(load, x, [2, 2, 2, 1, 1]);", 6 * 2 * 6),
        ("int x[1..4] in 1..3; all_equal(x);", 24 * 6),
        ("int x[1..4] in 1..1000; all_equal(x);", 24 * 2),
        ("int x[1..4] in 0..3; alldifferent_except_0(x);", 24 * 6),
        ("int x[1..4] in 0..1000; alldifferent_except_0(x);", 24),
        ("int x[1..4] in 0..5; increasing(x);", 2),
        ("int x[1..4] in 1..5; value_precede_chain([1, 2, 3], x);", 2**4),
        ("int x[1..3], y[1..3] in 0..4; lex_le(x, y);", 2**3),
        ("bool m[1..3, 1..4]; int i in 1..3; int j in 1..4; m[i, j];", 6 * 24),
        ("int m[1..3, 1..3] in 1..4; int i, j in 1..3; int z in 1..4; m[i, j] == z;", 2 * 6 * 6 * 24),
        ("int m[1..3, 1..3] in 0..399; int i, j in 1..3; int z in 0..399; m[i, j] == z;", 2 * 6 * 6 * 2),
        ("int m[1..9, 1..9] in 0..399; int i, j in 1..9; m[i, j] >= 300;", 2 * factorial(9) ** 2),
        ("param c[1..3, 1..3] = [[0, 5, 5], [5, 0, 5], [5, 5, 0]]; int i, j in 1..3; minimize c[i, j];", 2 * 6),
    ],
)
def test_orders(text, order):
    group = detect(gsymex.parse(text), Detection())
    assert (group.order, group.complete) == (order, True)


def test_a_long_regular_is_not_too_deep():
    model = gsymex.parse("int x[1..6000] in 1..2; regular(x, 3, 2, [[2, 3], [0, 3], [2, 0]], 1, 1..3);")
    group = gsymex.detect(model, detect_limit=None)
    assert (group.order, group.complete) == (2, True)


def test_large_arrays_of_constants_are_told_apart_without_a_vertex_for_each():
    def text(last):
        entries = [place * place % 409 for place in range(399)]
        arrays = f"param a[0..399] = {[*entries, 5]}, b[0..399] = {[*entries, last]};"
        return f"{arrays} int i, j in 0..399; a[i] + b[j] == 77;"

    assert [gsymex.detect(gsymex.parse(text(last))).order for last in (5, 6)] == [2, 1]
    assert len(gsymex.parse_graph(gsymex.parse(text(6)))) < 50


@seeds(6)
def test_a_long_table_over_wide_variables_shows_the_same_group_without_vertices_for_its_rows(seed, monkeypatch):
    rng = Random(seed)
    moves = [
        lambda a, b, c, k: (b, a, c, k),
        lambda a, b, c, k: (b, c, a, k),
        lambda a, b, c, k: (300 - a, b, c, k),
        lambda a, b, c, k: (a, 300 - c, 300 - b, 3 - k),
    ]
    rows = {(*rng.choices(range(301), k=3), rng.randint(1, 2)) for _ in range(4)}
    for move in rng.sample(moves, rng.randint(1, 2)) * 6:
        rows |= {move(*row) for row in rows}
    copy = [[c, 300 - b, a, k] for a, b, c, k in rows]
    # Each column keeps its contents, but the rows may no longer match.
    if seed % 3 == 0:
        copy[0][0], copy[1][0] = copy[1][0], copy[0][0]
    tables = f"table([a, b, c, k], {list(map(list, rows))}); table([d, e, f, m], {copy});"
    model = gsymex.parse(f"int a, b, c, d, e, f in 0..300; int k, m in 1..2; {tables}")
    found = []
    for least in (1, 10**9):
        monkeypatch.setattr(tuning, "LEAST_ROWS_OF_WIDE_TABLE", least)
        group = gsymex.detect(model)
        found.append((group.order, group.complete))
    assert found[0] == found[1] == (found[1][0], True)
    assert found[0][0] > 1


def test_the_rows_of_a_long_table_get_no_vertices():
    rows = [[row, row * row % 401] for row in range(400)]
    assert len(gsymex.parse_graph(gsymex.parse(f"int x[1..2] in 0..400; table(x, {rows});"))) < 20


class SecondLook(Deadline):
    """It has passed when it is asked for the second time."""

    looks = 0

    def check(self):
        self.looks += 1
        if self.looks > 1:
            raise OutOfTime


def test_the_deadline_is_heeded_inside_one_constraint():
    rows = [[row % 200, row // 200, row % 7, row % 11] for row in range(700)]
    points = points_of(gsymex.parse(f"int x[1..4] in 0..199; table(x, {rows});"))
    with pytest.raises(OutOfTime) as raised:
        build_graph(points, SecondLook())
    assert "required" in [entry.name for entry in raised.traceback]
