"""Each global constraint of our library means what Gecode finds with the standard one, and arrives whole.

Starting MiniZinc is dear, so all cases share a model. Each has a row of variables, and only one row is free at a time.
"""

import json
import re
import subprocess
from functools import cache
from itertools import product

import pytest
from support.helpers import require

import gsymex

AUTOMATON = "[2, 1, 0, 3, 2, 1, 3, 0, 2]"
CASES = [
    ("cumulative", "cumulative([A, B, 1], [2, C, 1], [1, 2, 1], 2)"),
    ("cumulative", "cumulative(array1d(0..1, [A, 1]), array1d(0..1, [2, 2]), array1d(0..1, [B, 1]), C)"),
    ("disjunctive", "disjunctive([A, B, 1], [2, C - 1, 0])"),
    ("disjunctive_strict", "disjunctive_strict([A, B, 1], [2, C, 0])"),
    ("diffn", "diffn([A, 1], [B, 1], [C, 2], [2, 1])"),
    ("circuit", "circuit([A, B, C])"),
    ("circuit", "circuit(array1d(0..3, [A, B, C, 1]))"),
    ("subcircuit", "subcircuit([A, B, C])"),
    ("subcircuit", "subcircuit(array1d(0..3, [A, B, C, 2]))"),
    ("inverse", "inverse([A, B], [C, 1])"),
    ("inverse", "inverse(array1d(0..1, [A, B]), array1d(2..3, [C, 0]))"),
    ("regular", f"regular([A, B, C], 3, 3, array2d(1..3, 1..3, {AUTOMATON}), 1, {{1, 3}})"),
    ("regular", f"regular([A, B, C], 3, 0..2, array2d(1..3, 0..2, {AUTOMATON}), 2, 2..3)"),
    ("bin_packing", "bin_packing(4, [A, B, C], [2, 2, 3])"),
    ("bin_packing_load", "bin_packing_load(array1d(0..1, [A, 2]), [B, C], [2, 1])"),
    ("bin_packing", "bin_packing_capa(array1d(0..2, [4, 0, 3]), [A, B, C], [2, 1, 3])"),
    ("all_equal", "all_equal([A, B, C])"),
    ("alldifferent_except_0", "alldifferent_except_0([A, B, C])"),
    ("increasing", "increasing(array1d(5..7, [A, B, C]))"),
    ("increasing", "decreasing([A, B, C])"),
    ("increasing", "increasing([A > 1, B > 0, C > 2])"),
    ("increasing", "decreasing([A > 1, B > 0, C > 2])"),
    ("value_precede_chain", "value_precede_chain([2, 0, 3], [A, B, C])"),
    ("value_precede_chain", "value_precede(3, 1, array1d(0..2, [A, B, C]))"),
    ("value_precede_chain", "seq_precede_chain([A, B, C])"),
    ("value_precede_chain", "seq_precede_chain([A - 1, B + 1])"),
    ("table", "table([A, B, C], [| 0, 1, 2 | 3, 3, 1 | 7, 0, 0 |])"),
    ("table", "table([A > 1, B > 1, C = 0], [| true, false, true | false, false, false |])"),
    ("lex_less_int", "lex_less([A, B], [C, 2, 0])"),
    ("lex_lesseq_int", "lex_lesseq([A, B, 1], [C, 2])"),
    ("lex_less_bool", "lex_less([A > 1, B > 1], [C > 1, A > 0])"),
    ("lex_lesseq_bool", "lex_lesseq([A > 1, B > 1], [C > 1, A = 1])"),
]
EMPTY = [
    "circuit(none)",
    "subcircuit(none)",
    "inverse(none, none)",
    "increasing(none)",
    "decreasing(none)",
    "alldifferent_except_0(none)",
    "diffn(none, none, none, none)",
    "disjunctive_strict(none, none)",
    "seq_precede_chain(none)",
    "value_precede_chain([1, 2], none)",
    "regular(none, 1, 1, [| 1 |], 1, {1})",
    "not regular(none, 2, 1, [| 1 | 2 |], 1, {2})",
]
# Reading all of globals.mzn takes MiniZinc as long again.
INCLUDES = "".join(
    f'include "{name}.mzn";' for name in sorted({case.removeprefix("not ").partition("(")[0] for _, case in CASES})
)
EVERY = set(product(range(4), repeat=3))


def model_text(form, resting=None):
    lines = [INCLUDES, f"array [1..{len(CASES)}, 1..3] of var 0..3: x; var 1..{len(CASES)}: free;"]
    for k, (_, case) in enumerate(CASES, 1):
        case = re.sub(r"\b[ABC]\b", lambda name: f"x[{k}, {'ABC'.index(name[0]) + 1}]", case)  # noqa: B023
        lines.append(f"constraint {form.format(case=case, k=k)};")
        if resting:
            lines.append(f"constraint free != {k} -> row(x, {k}) = {list(resting[k - 1])};")
    return "\n".join(lines)


def by_case(solutions):
    found = [set() for _ in CASES]
    for solution in solutions:
        found[solution["free"] - 1].add(tuple(solution["x"][solution["free"] - 1]))
    return dict(zip(CASES, found))


def gecode(text, *flags):
    words = ["minizinc", "--solver", "gecode", "-G", "std", "--output-mode", "json", *flags, "-"]
    output = subprocess.run(words, input=text, capture_output=True, text=True, check=True, timeout=120).stdout
    return [json.loads(part) for part in output.split("----------")[:-1]]


def rows_by_gecode(text):
    """Only the free row is printed, as printing would take most of the time."""
    text += """array [1..4] of var int: shown :: add_to_output;
    constraint shown = [free] ++ [array1d(x)[3 * free - 3 + i] | i in 1..3];"""
    shown = (solution["shown"] for solution in gecode(text, "-a"))
    return by_case({"free": free, "x": {free - 1: row}} for free, *row in shown)


@pytest.fixture(scope="module")
def meanings():
    require("minizinc")
    return rows_by_gecode(model_text("{case}", gecode(model_text("{case}"))[0]["x"]))


@pytest.fixture(scope="module")
def loaded(meanings, tmp_path_factory):
    """For a form, the rows that it allows and our model."""

    @cache
    def load(form):
        is_positive = form.endswith("{case}") and "not" not in form
        expected = {case: rows if is_positive else EVERY - rows for case, rows in meanings.items()}
        path = tmp_path_factory.mktemp("library") / "all.mzn"
        path.write_text(model_text(form, [min(rows) for rows in expected.values()]))
        return expected, gsymex.load(path)

    return load


@pytest.mark.parametrize("form", ["{case}", "not {case}", "free = {k} -> {case}", "{case} -> free != {k}"])
def test_meanings(loaded, form):
    expected, model = loaded(form)
    for name, _ in CASES:
        assert re.search(
            rf"constraint (gsymex|fzn)_{name}{'' if form == '{case}' else '_reif'}\(", model.written.source
        )
    assert by_case(gsymex.solve(model, all_solutions=True, breaking="none", solver="cadical").solutions) == expected


def test_empty_arrays(tmp_path):
    require("minizinc")
    text = INCLUDES + "array [1..0] of var 1..2: none; var bool: b;"
    (tmp_path / "empty.mzn").write_text(text + "".join(f"constraint {case}; constraint b -> {case};" for case in EMPTY))
    assert gsymex.count(gsymex.load(tmp_path / "empty.mzn")).solutions == 2


def test_a_look_up_with_two_indices_stays_whole(tmp_path):
    require("minizinc")
    (tmp_path / "m.mzn").write_text("""array [0..1, 2..3] of var 1..2: m; array [0..1, 2..3] of var bool: b;
    var -1..1: i; var 2..4: j; constraint m[i, j] = 2 \\/ i < 0; constraint b[i, j] <-> m[0, 2] = 1;""")
    model = gsymex.load(tmp_path / "m.mzn")
    assert "gsymex_element2d(" in model.written.source
    assert gsymex.count(model).solutions == len(gecode((tmp_path / "m.mzn").read_text(), "-a"))
