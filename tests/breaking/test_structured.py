import itertools
from random import Random

import pytest
from support.helpers import example, listed, seeds
from support.value_models import piecewise_case

import gsymex
from benchmarks.shuffling import shuffled


@seeds(15)
def test_signature_keeps_exactly_one_solution_in_each_piecewise_class(seed):
    rng = Random(seed)
    case = piecewise_case(rng)
    left = set(listed(case.text, "signature", lex=rng.choice(["min", "max"])))
    seen = set()
    for start in case.solutions:
        members = [start] if start not in seen else []
        seen.update(members)
        for values in members:
            images = {planted(values) for planted in case.planted} - seen
            members += images
            seen |= images
        # A model may have more symmetry than was planted, and then some planted classes lose their solution.
        assert len(left.intersection(members)) <= 1, case.text
    assert bool(left) == bool(case.solutions)


def test_signature_counts_the_partitions_of_a_number():
    assert len(listed("int x[1..7] in 1..7; nvalue(x) >= 2;", "signature")) == 15 - 1


def test_precedence_counts_the_partitions_of_a_set():
    solutions = listed("int x[1..5] in 1..5; nvalue(x) >= 2;", "precede")
    assert len(solutions) == 52 - 1
    assert all(value <= 1 + max(row[:k], default=0) for row in solutions for k, value in enumerate(row))


@pytest.mark.parametrize("direction", ["min", "max"])
def test_double_lex_orders_rows_and_columns_and_nothing_else(direction):
    model = example("hamming", n=3, b=4, d=2)

    def is_ordered(values):
        rows = [values[k : k + 4] for k in range(0, 12, 4)]
        pairs = [*itertools.pairwise(rows), *itertools.pairwise(zip(*rows))]
        return all(a <= b if direction == "min" else a >= b for a, b in pairs)

    assert listed(model, "double-lex", lex=direction) == list(filter(is_ordered, listed(model)))


def test_the_published_double_lex_count_of_lee_codes():
    assert len(listed(example("lee_code"), "double-lex", lex="min")) == 87


def test_shuffled_names_are_broken_as_well_as_arrays():
    model = example("pigeons", pigeons=6, holes=6)
    assert len(listed(shuffled(model, Random(0))[0], "auto")) == len(listed(model, "auto")) == 1


def test_auto_fixes_a_clique_wherever_it_is_declared():
    edges = [[1, 2], [2, 3], [3, 7], [3, 4], *map(list, itertools.combinations(range(4, 8), 2))]
    result = gsymex.solve(example("colouring", n=7, m=len(edges), edge=edges), all_solutions=True)
    assert len({tuple(solution["colour"][3:]) for solution in result.solutions}) == 1
    assert "value precedence" in result.notes[0]


def test_auto_caps_what_it_adds():
    model = example("queens", n=40)
    auto, lex = ("".join(gsymex.compile(model, "gs", breaking=method).lines()) for method in ("auto", "lex"))
    assert len(auto) < len(lex)
    assert auto.count("==") <= 5000


@pytest.mark.parametrize(("direction", "values"), [("min", {1, 2, 3, 4}), ("max", {47, 48, 49, 50})])
def test_values_that_precedence_cannot_reach_cost_one_bound_for_each_variable(direction, values):
    model = gsymex.parse("int x[1..4] in 1..50; x[1] != x[2]; x[2] != x[3]; x[1] != x[3] || x[2] == x[4];")
    text = "".join(gsymex.compile(model, "gs", lex=direction).lines())
    assert text.count("\n") < 15
    assert len(listed(text)) == len(listed(model, "precede", lex=direction))
    assert {value for solution in listed(text) for value in solution} == values


def test_a_method_with_nothing_to_break_says_so():
    assert "nothing that 'precede' breaks" in gsymex.solve(example("circle"), breaking="precede").notes[0]
