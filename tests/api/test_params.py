import networkx
import numpy
import pytest
from support.helpers import EXAMPLES, require

import gsymex

COLOURINGS = """
param n, adjacent[{axes}];
int colour[1..n] in 1..3;
forall (i, j in 1..n where i < j && adjacent[i, j]) colour[i] != colour[j];
"""


def solutions(model):
    return gsymex.solve(model, all_solutions=True, breaking="none").solutions


@pytest.mark.parametrize(
    "value", [numpy.arange(3), numpy.arange(3.0), range(3), [numpy.int8(0), numpy.True_, numpy.float32(2)]], ids=repr
)
def test_arrays_and_ranges(value):
    model = gsymex.parse("param n, w[1..n]; int x in 0..99; x == sum(w) + w[2];", {"n": numpy.int64(3), "w": value})
    assert solutions(model) == [{"x": 4}]


def test_a_fraction_is_not_rounded():
    with pytest.raises(gsymex.InputError, match=r"needs an integer, not 0\.5"):
        gsymex.parse("param w[1..2]; bool x;", {"w": numpy.array([1, 0.5])})


@pytest.mark.parametrize("axes", ["1..n, 1..n", "subsets(1..n, 2)"])
def test_a_graph_as_a_matrix(axes):
    # The chromatic polynomial of a cycle of five is (k - 1)^5 - (k - 1).
    model = gsymex.parse(COLOURINGS.format(axes=axes), {"adjacent": networkx.cycle_graph("abcde")})
    assert len(solutions(model)) == 30


def test_integer_nodes_keep_their_order_and_arcs_their_direction():
    text = "param n, arc[1..n, 1..n]; int i in 1..n; int j in 1..n; arc[i, j] == 1;"
    assert solutions(gsymex.parse(text, {"arc": networkx.DiGraph([(7, 0)])})) == [{"i": 2, "j": 1}]


@pytest.mark.parametrize("model", ["colouring.gs", "minizinc/colouring.mzn"])
def test_a_graph_as_a_list_of_edges(model):
    require("minizinc" if model.endswith("mzn") else None)
    assert gsymex.solve(gsymex.load(EXAMPLES / model, params=networkx.wheel_graph(6))).objective == 4
    assert gsymex.solve(gsymex.load(EXAMPLES / model, params={"edge": networkx.path_graph(3)})).objective == 2


def test_minizinc_gets_the_types_that_it_declares(tmp_path):
    require("minizinc")
    (tmp_path / "m.mzn").write_text(
        "int: n; set of int: S; float: f; array [0..2] of int: w; array [1..2] of bool: flags;"
        "array [1..2] of set of int: parts;"
        "array [1..n, 1..n] of bool: joined; array [1..n] of set of int: near;"
        "var 0..99999: x; constraint x = sum(S) + 10 * w[2] + 100 * sum(joined) + 1000 * sum(near[2])"
        " + 10000 * (flags[2] /\\ f = 2.0 /\\ parts[2] = 3..4);"
    )
    path = networkx.path_graph(3)
    params = {"n": 3, "S": range(1, 4), "f": 2.0, "w": numpy.arange(3), "flags": numpy.array([0, 1])}
    params |= {"joined": path, "near": path, "parts": [range(2), range(3, 5)]}
    assert solutions(gsymex.load(tmp_path / "m.mzn", params=params)) == [{"x": 14426}]


def test_whole_floats_in_a_dictionary():
    model = gsymex.parse("param w[subsets(1..3, 2)]; minimize w[1, 3];", {"w": {(1, 2): 1, (3, 1): 5.0, (2, 3): 2}})
    assert gsymex.solve(model).objective == 5
