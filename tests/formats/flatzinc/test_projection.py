import itertools
from random import Random

from support.helpers import seeds

import gsymex
from gsymex.cli.main import main
from gsymex.formats.flatzinc.reader import read_flat_model

NAMES = "pqrst"
FORMS = {
    "int_ne({}, {})": lambda a, b, _: a != b,
    "int_le({}, {})": lambda a, b, _: a <= b,
    "int_plus({0}, {1}, {2}) :: defines_var({2})": lambda a, b, c: a + b == c,
    "int_max({0}, {1}, {2}) :: defines_var({2})": lambda a, b, c: max(a, b) == c,
    "int_eq({0}, {1}) :: defines_var({1})": lambda a, b, _: a == b,
    "array_var_int_element({0}, [{1}, 0], {2}) :: defines_var({2})": lambda a, b, c: a > 0 and [b, 0][a - 1] == c,
    "fzn_all_different_int([{}, {}, {}])": lambda a, b, c: len({a, b, c}) == 3,
}


def random_case(rng):
    """A text, and its solutions projected by brute force."""
    marked = rng.sample(NAMES, rng.randint(1, 4))
    mark = rng.choice(["output_var", "var_is_introduced"])
    shown = [k for k, name in enumerate(NAMES) if (name in marked) == (mark == "output_var")]
    chosen = [(rng.choice(list(FORMS)), rng.sample(range(5), 3)) for _ in range(rng.randint(1, 3))]
    text = "".join(f"var 0..2: {name}{f' :: {mark}' * (name in marked)};\n" for name in NAMES)
    text += "".join(f"constraint {form.format(*(NAMES[k] for k in places))};\n" for form, places in chosen)
    points = itertools.product(range(3), repeat=5)
    solutions = [p for p in points if all(FORMS[form](*(p[k] for k in places)) for form, places in chosen)]
    return text + "solve satisfy;\n", {tuple(p[k] for k in shown) for p in solutions}


@seeds(4)
def test_projected_counts_against_brute_force(seed, tmp_path, capsys):
    text, expected = random_case(Random(seed))
    model = gsymex.parse(text, format="fzn")
    assert gsymex.count(model).solutions == len(expected)
    for solver in ("cadical", "lcg"):
        assert gsymex.solve(model, all_solutions=True, breaking="none", solver=solver).solution_count == len(expected)
    (tmp_path / "m.fzn").write_text(text)
    assert main(["flatzinc", "-a", str(tmp_path / "m.fzn")]) == 0
    assert capsys.readouterr().out.count("-" * 10) == len(expected)
    written = gsymex.parse("".join(gsymex.compile(model, "fzn", breaking="none").lines()), format="fzn")
    assert gsymex.count(written).solutions == len(expected)


def test_written_flatzinc_keeps_the_projection_of_cnf():
    model = gsymex.parse("p cnf 3 1\nc p show 2 0\n1 2 3 0\n", format="cnf")
    written = gsymex.parse("".join(gsymex.compile(model, "fzn", breaking="none").lines()), format="fzn")
    assert gsymex.count(written).solutions == 2


def test_a_declared_variable_stays_if_a_helper_is_needed_to_settle_it():
    text = "var 1..3: p; var 1..3: h :: var_is_introduced; var 2..6: q;"
    text += "constraint int_plus(p, h, q) :: defines_var(q); solve satisfy;"
    assert gsymex.count(gsymex.parse(text, format="fzn")).solutions == 9
    assert read_flat_model("m", text, keeps_count=False).written.names == ("p", "h")


def test_gs_warns_that_it_has_no_projection():
    model = gsymex.parse(
        "var 1..3: p :: output_var; var 1..3: h; constraint int_le(p, h); solve satisfy;", format="fzn"
    )
    assert any("no projection" in note for note in gsymex.compile(model, "gs").notes)


def test_why_speaks_of_the_outputs():
    text = "var 1..3: X_INTRODUCED_0_; var 1..3: X_INTRODUCED_1_;"
    text += "array [1..2] of var int: x :: output_array([1..2]) = [X_INTRODUCED_0_, X_INTRODUCED_1_];"
    model = gsymex.parse(f"{text}\nconstraint int_le(X_INTRODUCED_0_, X_INTRODUCED_1_);\nsolve satisfy;", format="fzn")
    assert [(found.line, found.text) for found in gsymex.why(model)] == [(2, "x[1] <= x[2];")]
