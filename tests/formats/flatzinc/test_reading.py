import contextlib
import json
import re
import subprocess
from random import Random

import pytest
from support.helpers import GSYMEX, listed, seeds

import gsymex
from gsymex.cli.arguments import fitted_hint
from gsymex.cli.main import main
from gsymex.formats.flatzinc.reader import read_flatzinc
from gsymex.model.terms import variables_in

TEXT = """% A comment.
predicate p(array [int] of var int: x);
array [1..2] of int: w = [2, -0x1];
var {1, 3, 4}: x :: output_var; var 0..infinity: y :: output_var; var bool: b :: var_is_introduced;
var set of 1..2: s :: output_var; var 0..9: t :: is_defined_var :: mzn_path("a;b");
array [1..2] of var int: v :: output_array([0..1]) = [x, y];
constraint int_lin_eq(w, v, t) :: defines_var(t);
constraint int_le_reif(t, 2, b) :: defines_var(b);
constraint set_in_reif(x, s, b);
constraint array_var_int_element_nonshifted(1, v, y);
constraint set_le(s, {2});
solve :: seq_search([int_search([y, 3, t], first_fail, indomain_max, complete), unknown(1.5),
  set_search([s], input_order, indomain_max, complete), bool_search(nothing, a, b)])
  :: warm_start_array([warm_start([x], [3]), warm_start([s], [{2}])]) satisfy;
"""
JSON = {
    "version": "1.0",
    "variables": {
        "same": {"type": "int", "rhs": "x"},
        "x": {"type": "int", "domain": [[1, 1], [3, 4]]},
        "y": {"type": "int"},
        "b": {"type": "bool", "introduced": True, "defined": True},
        "s": {"type": "set of int", "domain": [[1, 2]]},
    },
    "arrays": {"w": {"a": [1, 1]}, "v": {"a": ["same", "y"]}, "flags": {"a": [True, "b"]}},
    "constraints": [
        {"id": "int_lin_eq", "args": ["w", "v", 4]},
        {"id": "int_le_reif", "args": ["y", 0, "b"], "defines": "b", "ann": [{"id": "n", "args": [{"string": "a"}]}]},
        {"id": "set_eq", "args": ["s", {"set": [[2, 2]]}]},
    ],
    "output": ["v", "s", "flags"],
    "solve": {"method": "maximize", "objective": "x"},
}


def test_search_annotations_become_a_guide():
    written = read_flatzinc("m", TEXT)

    def names(term):
        return sorted(written.names[index] for index in variables_in(term))

    assert [(list(map(names, step.terms)), *step[1:]) for step in written.guide.branchings] == [
        ([["y"], ["x", "y"]], "first_fail", "indomain_max"),
        ([["s{2}"], ["s{1}"]], "input_order", "indomain_max"),
    ]
    assert [(*names(term), value) for term, value in written.guide.warm_start] == [("x", 3), ("s{1}", 0), ("s{2}", 1)]


def test_unshifted_look_ups_use_the_index_sets_of_outputs():
    text = "var -1..6: i :: output_var; array [1..2] of var int: a :: output_array([4..5]) = [7, 8];"
    text += "array [1..4] of var int: m :: output_array([0..1, 4..5]) = [1, 2, 3, 4];"
    for constraint in ("element_nonshifted(i, a, 8)", "element2d_nonshifted(1, i, m, 4)"):
        model = gsymex.parse(f"{text} constraint array_var_int_{constraint}; solve satisfy;", format="fzn")
        assert [values[0] for values in listed(model)] == [5]
    with pytest.raises(gsymex.InputError, match=r"index sets .* are not known"):
        read_flatzinc("m", "constraint array_var_int_element2d_nonshifted(1, 1, [1], 1);")


def test_the_json_form(tmp_path, capsys):
    for name in ("m.fzn.json", "m.fzn"):
        (tmp_path / name).write_text(json.dumps(JSON, indent=1))
        assert gsymex.solve(gsymex.load(tmp_path / name)).solution == {"s": {2}, "v": [4, 0], "flags": [1, 1]}
    assert main(["flatzinc", str(tmp_path / "m.fzn.json")]) == 0
    lines = ["s = {2};", "v = array1d(1..2, [4, 0]);", "flags = array1d(1..2, [true, true]);", "-" * 10, "=" * 10]
    assert capsys.readouterr().out.splitlines() == lines


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        ('{"n": 8}', "'variables' is missing"),
        ('{"variables": {,', "m:1:16: this is not JSON"),
        (json.dumps(JSON).replace('"args": ["w"', '"args": ["w;"'), 'constraint 1 is malformed: "w;" is no name'),
        (json.dumps(JSON).replace('"bool"', '"float"'), "'b' is a float"),
    ],
)
def test_bad_json(text, complaint):
    with pytest.raises(gsymex.InputError, match=complaint):
        read_flatzinc("m", text)


def mutated(rng, text):
    tokens = re.findall(r"\w+|\.\.|::|\W", text)
    for _ in range(rng.randint(1, 3)):
        at = rng.randrange(len(tokens))
        odd = ["infinity", "-infinity", "9" * 30, "1e999", "{}", "[]", "1..0", "'", '"', "é", "\0", "null", " union "]
        tokens[at : at + rng.randint(0, 2)] = rng.choice([[], [rng.choice(tokens)], [rng.choice(odd)]])
    return "".join(tokens)


@seeds(2)
def test_damaged_files_are_read_or_refused(seed):
    rng, read = Random(seed), 0
    for _ in range(400):
        with contextlib.suppress(gsymex.InputError):
            gsymex.parse(mutated(rng, rng.choice([TEXT, json.dumps(JSON)])), format="fzn")
            read += 1
    assert 0 < read < 400


def test_the_time_limit_holds_while_the_file_is_read():
    words = [*GSYMEX, "flatzinc", "-t", "1", "-"]
    with subprocess.Popen(words, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as process:
        assert (process.wait(timeout=120), process.stdout.read()) == (0, "=====UNKNOWN=====\n")


@pytest.mark.parametrize(
    ("words", "hint"),
    [
        (["count"], "hint: narrow the domains\n"),
        (["solve", "--solver", "lcg"], "or use --solver cadical"),
        (["flatzinc", "--gsymex-solver", "lcg"], "or use --gsymex-solver cadical"),
    ],
)
def test_hints_name_only_the_options_of_the_command(words, hint, tmp_path, capsys):
    text = f"var 0..{2**200}: x; var 0..{2**200}: y; constraint int_lin_le([2, 3], [x, y], {2**200}); solve satisfy;"
    (tmp_path / "m.fzn").write_text(text)
    assert main([*words, str(tmp_path / "m.fzn")]) == 2
    assert hint in capsys.readouterr().err


def test_a_quoted_command_stays_in_a_hint():
    assert fitted_hint("try --engine x; or run 'count --list'", ()) == "run 'count --list'"
