import itertools
from random import Random

import pytest
from support.helpers import seeds

import gsymex
from gsymex.formats.flatzinc.reader import read_flatzinc
from gsymex.model.evaluator import Evaluator

HEAD = "var int: x; var int: y; var -2..3: z; var bool: b;\n"
FORMS = [
    "int_lin_le([K, K, K], [V, V, V], K)",
    "int_lin_eq([K, K], [V, V], K)",
    *(f"int_{name}(V, V)" for name in ("le", "lt", "ne", "eq", "abs")),
    *(f"int_{name}(V, V, V)" for name in ("plus", "times", "times", "div", "mod", "min", "max")),
    "int_pow(V, 2, V)",
    "set_in(V, -3..4)",
    "array_var_int_element(V, [V, V, K], V)",
    "fzn_count_eq([V, V], V, V)",
    "gsymex_table([V, V], [K, K, K, K])",
    "gsymex_cumulative([V], [V], [V], V)",
    "gsymex_bin_packing_load([V, V], [V], [2])",
    "gsymex_inverse([V], [V])",
    "fzn_lex_less_int([V, V], [V, V])",
    *(f"gsymex_{name}([V, V, V])" for name in ("increasing", "all_equal", "subcircuit")),
]
POINTS = list(itertools.product(range(-7, 8), range(-7, 8), range(-2, 4), (0, 1)))


def fzn(text):
    return gsymex.parse(text, format="fzn")


def random_constraint(rng):
    form = rng.choice(FORMS)
    form = "".join(rng.choice("xxyyz2") if c == "V" else str(rng.randint(-3, 3)) if c == "K" else c for c in form)
    switch = rng.choice(["", "", "", "b", "false"])
    return f"constraint {form.replace('(', '_reif(', 1)[:-1] + f', {switch})' if switch else form};\n"


@seeds(5)
def test_derived_bounds_lose_no_solution(seed):
    rng = Random(seed)
    for _ in range(10):
        text = HEAD + "".join(random_constraint(rng) for _ in range(rng.randint(1, 4)))
        text += rng.choice(["", "constraint set_in(x, -5..6);", "constraint int_le(1, y);"])
        written = read_flatzinc("m", text + "solve satisfy;")
        evaluator = Evaluator(POINTS)
        truths = [evaluator.values(term) for statement in written.statements for term in statement.constraints]
        x, y = written.domains[:2]
        assert [p for p, *holds in zip(POINTS, *truths) if all(holds) and not (p[0] in x and p[1] in y)] == [], text


@pytest.mark.parametrize(
    ("constraints", "count"),
    [
        ("int_lt(0, x); int_lt(0, y); int_lin_eq([1, 2], [x, y], 9)", 4),
        ("int_times(x, y, 6)", 8),
        ("int_times(x, x, y); int_le(y, 10)", 7),
        ("int_pow(x, 3, y); set_in(y, -8..30)", 6),
        ("int_div(x, 3, y); int_abs(y, 1)", 6),
        ("int_max(x, y, 2); int_min(x, y, 0)", 2),
        ("array_int_element(x, [5, 7], y)", 2),
        ("gsymex_circuit([x, y, 1])", 1),
        ("gsymex_increasing([0, x, y, 2])", 6),
        (
            "int_eq_reif(x, 9, p) :: defines_var(p); int_eq_reif(x, -4, q) :: defines_var(q); bool_clause([p, q], []);"
            "int_eq(x, y)",
            2,
        ),
        ("int_lt(x, 0); int_lt(0, x)", 0),
    ],
)
def test_bounds_follow_from_the_constraints(constraints, count):
    head = "var int: x :: output_var; var int: y :: output_var; var bool: p; var bool: q;"
    model = fzn(head + "".join(f"constraint {c};" for c in constraints.split(";")) + "solve satisfy;")
    assert (model.warnings, gsymex.count(model).solutions) == ((), count)


def test_symmetric_variables_get_equal_bounds():
    text = "".join(f"var 1..infinity: {name};" for name in "abc") + "var int: t :: var_is_introduced;"
    text += "constraint int_times(a, b, t) :: defines_var(t); constraint int_times(t, c, 6000000);"
    count = gsymex.count(fzn(text + "constraint int_lin_eq([1, 1, 1], [a, b, c], 600); solve satisfy;"))
    assert (count.classes, count.solutions) == (1, 6)


def test_bounds_that_creep_stop():
    model = fzn("var 0..infinity: x; var int: y; constraint int_lt(x, y); constraint int_lt(y, x); solve satisfy;")
    assert "'x' has no bounds" in model.warnings[0]


@pytest.mark.parametrize("pair", ["h, x", "x, h"])
def test_what_is_unbounded_is_not_counted(pair):
    text = "var int: h; var 1..2: y; array [1..2] of var int: a :: output_array([1..2]) = [y, h];"
    model = fzn(f"var 3..4: x; {text} constraint int_lt({pair}); solve satisfy;")
    assert "'a[2]' has no bounds" in model.warnings[0]
    with pytest.raises(gsymex.InputError, match=r"'a\[2\]' has no bounds, so the solutions cannot be counted"):
        gsymex.count(model)


def test_what_only_a_search_shows_to_be_bounded_is_counted():
    sides = "".join(f"constraint int_lin_le([{a}, {b}], [x, y], 1);" for a in (1, -1) for b in (1, -1))
    model = fzn(f"var int: x; var int: y; {sides} solve satisfy;")
    assert model.warnings and gsymex.count(model).solutions == 5


def test_a_long_chain_of_squares_is_given_up():
    text = "var 2..3: t0;" + "".join(
        f"var int: t{k + 1}; constraint int_times(t{k}, t{k}, t{k + 1});" for k in range(80)
    )
    written = read_flatzinc("m", text + "solve satisfy;")
    assert (written.domains[3].lo, written.domains[3].hi, written.unbounded[-1]) == (2**8, 3**8, 80)


def test_infinity():
    text = "var -infinity..-5 union 3..infinity: x; var bool: b; constraint set_in(x, -6..4);"
    text += "constraint int_lin_le([1], [x], infinity); constraint int_lt_reif(x, -infinity, b); solve satisfy;"
    found = gsymex.solve(fzn(text), all_solutions=True, breaking="none").solutions
    assert sorted((s["x"], s["b"]) for s in found) == [(-6, 0), (-5, 0), (3, 0), (4, 0)]


def test_a_power_without_bounds_keeps_its_large_exponents():
    text = "var 0..100: e; var int: p; constraint int_pow(2, e, p) :: defines_var(p); solve maximize e;"
    assert gsymex.solve(fzn(text)).objective == 100
    assert "cut off" in fzn(text.replace("100", "300")).warnings[0]
