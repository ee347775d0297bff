import itertools
import json
import re
import subprocess
from random import Random

import pytest
from support.helpers import require, run, seeds

import gsymex
from gsymex.formats.flatzinc.builtins import BUILTINS

UNIVERSES = {"s": [1, 2, 4], "t": [0, 1, 2], "r": [1, 2, 4]}
HEAD = "".join(f"var set of {set(values)}: {name} :: output_var;\n" for name, values in UNIVERSES.items())
HEAD += "var 0..3: x :: output_var;\n"
# Each constraint, and what it says in Python.
CASES = {
    "set_in(x, s)": "x in s",
    "set_in(3, s)": "False",
    "set_card(s, x)": "len(s) == x",
    "set_card({1, 5}, x)": "x == 2",
    "set_eq(s, t)": "s == t",
    "set_eq(s, 1..1000000000)": "False",
    "set_ne(s, t)": "s != t",
    "set_subset(s, t)": "s <= t",
    "set_subset(s, 2..1000000000)": "1 not in s",
    "set_superset(s, t)": "s >= t",
    "set_le(s, t)": "sorted(s) <= sorted(t)",
    "set_le(1..9, s)": "list(range(1, 10)) <= sorted(s)",
    "set_lt(s, t)": "sorted(s) < sorted(t)",
    "set_lt(s, {-5, 2})": "not s",
    "set_lt({}, t)": "t",
    "set_union(s, t, r)": "s | t == r",
    "set_intersect(s, t, r)": "s & t == r",
    "set_diff(s, t, r)": "s - t == r",
    "set_diff(1..4, s, 2..3)": "s == {1, 4}",
    "set_symdiff(s, t, r)": "s ^ t == r",
    "array_set_element(x, [1..2, {}, {3}], r)": "x > 0 and [{1, 2}, set(), {3}][x - 1] == r",
    "array_var_set_element(x, [s, t], r)": "x in (1, 2) and [s, t][x - 1] == r",
    "array_var_set_element_nonshifted(x, 0..1, [s, t], r)": "x < 2 and [s, t][x] == r",
    "array_var_set_element2d_nonshifted(1, x, 0..1, 2..3, [{}, s, t, {4}], r)": "x > 1 and [t, {4}][x - 2] == r",
}


def fzn(text):
    return gsymex.parse(text, format="fzn")


def subsets(values):
    return [set(chosen) for size in range(len(values) + 1) for chosen in itertools.combinations(values, size)]


def assignments():
    return [dict(zip("strx", values)) for values in itertools.product(*map(subsets, UNIVERSES.values()), range(4))]


def spelt(solution, names="strx"):
    return str([sorted(v) if isinstance(v := solution[name], set) else v for name in names])


def solutions(model, **options):
    return gsymex.solve(model, all_solutions=True, **{"breaking": "none", "solver": "lcg"} | options).solutions


@pytest.mark.parametrize(("constraint", "meaning"), CASES.items())
def test_built_ins_reified(constraint, meaning):
    reified = constraint.replace("(", "_reif(", 1)[:-1] + ", b)"
    model = fzn(f"{HEAD}var bool: b :: output_var; constraint {reified}; solve satisfy;")
    code = compile(meaning, "", "eval")
    expected = [spelt({**values, "b": int(bool(eval(code, {}, values)))}, "strxb") for values in assignments()]
    assert sorted(spelt(solution, "strxb") for solution in solutions(model)) == sorted(expected)


def test_every_built_in_has_a_case():
    assert {name for name in BUILTINS if "set_" in name} == {constraint.partition("(")[0] for constraint in CASES}


def gecode(text, tmp_path):
    require("fzn-gecode")
    (tmp_path / "model.fzn").write_text(text)
    output = subprocess.run(["fzn-gecode", "-a", tmp_path / "model.fzn"], capture_output=True, text=True, check=True)

    def value(word):
        ends = re.fullmatch(r"(\d+)\.\.(\d+)", word)
        return set(range(int(ends[1]), int(ends[2]) + 1)) if ends else set() if word == "{}" else eval(word)

    blocks = output.stdout.split("----------\n")[:-1]
    return sorted(spelt({name: value(word) for name, word in re.findall(r"(\w+) = (.*);", b)}) for b in blocks)


@seeds(2)
def test_random_models_against_gecode_and_as_written_flatzinc(seed, tmp_path):
    rng = Random(seed)
    operations = ["union", "intersect", "diff", "symdiff"]
    text = HEAD + "var set of 0..4: h :: var_is_introduced; var 0..2: n :: var_is_introduced;\n"
    chosen = [
        f"set_{rng.choice(operations)}(s, t, h)",
        rng.choice(["set_card(h, n)", "set_subset(r, h)", "set_in(x, h)", "array_var_set_element(x, [h, t], r)"]),
        rng.choice([c for c in CASES if not re.search("nonshifted|set_l|1000|3, s", c)]),
    ]
    text += "".join(f"constraint {constraint};\n" for constraint in chosen)
    expected = sorted(set(gecode(text + "solve satisfy;", tmp_path)))
    # The second text has a global constraint, so it is written anew.
    for ending in ("solve satisfy;", "constraint fzn_all_different_int([x]); solve satisfy;"):
        model = fzn(text + ending)
        assert sorted(map(spelt, solutions(model, solver="cadical"))) == expected
        kept = sorted(map(spelt, solutions(model, breaking="auto")))
        assert sorted(set(gecode("".join(gsymex.compile(model, "fzn").lines()), tmp_path))) == kept
    assert gsymex.count(model).solutions == len(expected)


PAIRS = """
var set of 1..4: X_INTRODUCED_0_; var set of 1..4: X_INTRODUCED_1_;
var set of 1..4: X_INTRODUCED_2_ :: var_is_introduced;
array [1..2] of var set of int: team :: output_array([1..2]) = [X_INTRODUCED_0_, X_INTRODUCED_1_];
constraint set_card(X_INTRODUCED_0_, 2); constraint set_card(X_INTRODUCED_1_, 2);
constraint set_intersect(X_INTRODUCED_0_, X_INTRODUCED_1_, X_INTRODUCED_2_);
constraint set_card(X_INTRODUCED_2_, 1);
solve satisfy;
"""


def test_sets_show_their_symmetry_and_are_values():
    model = fzn(PAIRS)
    group = gsymex.detect(model, engine="bliss")
    assert (group.order, gsymex.count(model).classes, gsymex.count(model).solutions) == (48, 1, 24)
    assert "team: the members 1..4 are interchangeable" in map(str, group.structure)
    assert {"team[1]": "team[2]", "team[2]": "team[1]"} in group
    solution = {"team": [{1, 2}, {2, 3}]}
    assert len(list(group.images(solution))) == 24
    assert all(model.is_solution(generator.apply(solution)) for generator in group.generators)
    assert model.is_solution({"team": [{"set": [1, 2]}, (2, 3)]})
    assert not model.is_solution({"team": [{1, 2}, {3, 4}]})
    assert not model.is_solution({"team": [{1, 2}, {2, 3, 9}]})
    with pytest.raises(gsymex.InputError, match="needs a set"):
        model.is_solution({"team": [1, 2]})


def test_sets_through_every_target_and_command(tmp_path):
    model = fzn(PAIRS)
    for target in ("gs", "opb"):
        again = gsymex.parse("".join(gsymex.compile(model, target, breaking="none").lines()), format=target)
        assert len(solutions(again)) == 24
    (path := tmp_path / "m.fzn").write_text(PAIRS)
    pair = r"\[\{\d, \d\}, \{\d, \d\}\]"
    assert re.match(rf"team = array1d\(1..2, {pair}\);\n-{{10}}\n", run("flatzinc", "-p", "0", path).stdout)
    assert re.match(rf"team = {pair};\n", run("count", "--list", path).stdout)
    require("cadical")
    gsymex.compile(model).write(tmp_path / "m.cnf")
    answer = subprocess.run(["cadical", tmp_path / "m.cnf"], capture_output=True, text=True).stdout
    assert model.is_solution(
        json.loads(run("decode", tmp_path / "m.cnf", "-", "--json", input=answer).stdout)["solution"]
    )


def test_ordering_large_sets_takes_a_helper_and_stays_right():
    model = fzn("var set of 1..60: s :: output_var; constraint set_lt({58, 59}, s); solve satisfy;")
    assert sorted(sorted(solution["s"]) for solution in solutions(model)) == [
        [58, 59, 60],
        [58, 60],
        [59],
        [59, 60],
        [60],
    ]


def test_helpers_follow_along_unnamed():
    text = "var 1..3: a :: output_var; var 1..3: b :: output_var;"
    text += "".join(f"var 1..{3 + k // 2}: X_INTRODUCED_{k}_ :: var_is_introduced;" for k in range(4))
    pairs = ["a, X_INTRODUCED_0_", "b, X_INTRODUCED_1_"]
    text += "".join(f"constraint int_lin_le([1, 2], [{pair}], 6);" for pair in pairs)
    model = fzn(text + "constraint int_lin_le([1, 1], [X_INTRODUCED_2_, X_INTRODUCED_3_], 4); solve satisfy;")
    group = gsymex.detect(model)
    assert list(map(str, group.structure)) == [
        "a, b: the 2 variables are interchangeable",
        "a symmetry of helper variables alone",
    ]
    assert list(map(str, group.generators)) == ["(a b)", "(helper variables alone)"]
    assert group.orbits() == [["a", "b"]]
    notes = gsymex.compile(model).notes
    assert "a, b" in notes[0]
    assert "INTRODUCED" not in str(notes)
