"""Files that earlier releases wrote. Each checkpoint holds a count that was stopped part of the way."""

import json
import shutil
from itertools import combinations, product

import pytest
from support.helpers import ROOT, require
from support.minizinc import version

import gsymex

STORED = ROOT / "tests" / "minizinc" / "stored"


def resumed(name, folder, group=None, **params):
    require("minizinc" if name.endswith(".mzn") else None)
    checkpoint = shutil.copy(STORED / f"{name}.checkpoint", folder)
    model, listed = gsymex.load(STORED / name, params=params), []
    result = gsymex.count(model, group=group, checkpoint=checkpoint, on_class=listed.append)
    before = json.loads((STORED / f"{name}.checkpoint").read_text())["state"]["classes"]
    assert before + len(listed) == result.classes and result.complete
    return result, model, checkpoint


def resumed_under_this_minizinc(name, folder, **options):
    """These were written under MiniZinc 2.6. If another version flattens the model otherwise, the error says so."""
    require("minizinc")
    try:
        return resumed(name, folder, **options)
    except gsymex.InputError as error:
        assert version() != (2, 6) and "if MiniZinc has changed" in str(error)
        model, checkpoint = gsymex.load(STORED / name, params={"n": 5}), folder / "new.checkpoint"
        return gsymex.count(model, group=options.get("group"), checkpoint=checkpoint), model, checkpoint


@pytest.mark.parametrize(
    ("name", "group", "expected"),
    [("optional.mzn", None, 9 * sum(sum(x) != 9 for x in product(range(1, 5), repeat=5))), ("fixed.mzn", "V", 2**10)],
)
def test_a_checkpoint_resumes_though_the_variables_have_other_names(name, group, expected, tmp_path):
    assert resumed_under_this_minizinc(name, tmp_path, group=group, n=5)[0].solutions == expected


def test_a_checkpoint_resumes_though_the_library_and_the_outputs_differ(tmp_path):
    result, model, checkpoint = resumed_under_this_minizinc("globals.mzn", tmp_path, n=5)
    xs = [sum(x) for x in product(range(5), repeat=5) if all(x.count(v) < 2 for v in range(1, 5))]
    ys = [a + b + c for a, c in [(1, 3), (2, 4), (1, 4)] for b in range(a, c + 1)]
    assert result.solutions == sum(x != y for x in xs for y in ys)
    assert gsymex.count(model, checkpoint=checkpoint).classes == result.classes


def test_a_checkpoint_resumes_though_bounds_are_derived(tmp_path):
    result, _, _ = resumed("unbounded.fzn", tmp_path)
    assert result.solutions == 30 * sum(a * b <= 40 for a, b in product(range(1, 31), repeat=2))


def test_a_checkpoint_resumes_under_its_group_though_the_group_has_grown(tmp_path):
    result, model, _ = resumed("cells.gs", tmp_path)
    assert result.solutions == 9 * 9
    assert result.order < gsymex.detect(model).order and "found a group of order" in result.notes[0]


def test_a_checkpoint_resumes_if_the_solutions_determine_the_helpers_that_it_counted(tmp_path):
    expected = sum(x * y + 3 * z <= 60 for x, y, z in product(range(1, 31), repeat=3))
    assert resumed("determined.fzn", tmp_path)[0].solutions == expected
    expected = sum((a and b) or d or e for a, b, d, e in product((0, 1), repeat=4))
    assert resumed("determined.cnf", tmp_path)[0].solutions == expected


def test_an_answer_to_compiled_flatzinc_without_outputs_decodes():
    solution = gsymex.decode(STORED / "unmarked.fzn.cnf", STORED / "unmarked.fzn.answer").solution
    assert solution.keys() == {"p", "h"} and solution["p"] + solution["h"] >= 5


@pytest.mark.parametrize("name", ["helpers.mzn", "unused.mzn"])
def test_a_checkpoint_of_a_wrong_count_is_refused(name, tmp_path):
    with pytest.raises(gsymex.InputError, match="counted other variables"):
        resumed(name, tmp_path)


def test_a_checkpoint_for_other_data_is_still_refused(tmp_path):
    with pytest.raises(gsymex.InputError, match="different data"):
        resumed("globals.mzn", tmp_path, n=4)


@pytest.mark.parametrize("name", ["compiled.fzn", "compiled.gs"])
def test_compiled_models(name):
    """They say that x has three different values of 1..4 with a sum above 6, and break the symmetry."""
    found = gsymex.solve(gsymex.load(STORED / name), all_solutions=True, breaking="none").solutions
    assert sorted(s["x"] for s in found) == [list(x) for x in combinations(range(1, 5), 3) if sum(x) > 6]
