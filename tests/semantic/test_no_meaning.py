"""--no-meaning and its keyword, in each place that takes them."""

import json
from types import SimpleNamespace

import pytest

import gsymex
from gsymex.backends.options import Options
from gsymex.cli.main import main
from gsymex.detection.options import Detection
from gsymex.portfolio import tasks
from gsymex.portfolio.messages import GroupFound

# The graph shows the swap of x and z, and all renamings of the values. By meaning, y is like x and z.
TEXT = "int x, y, z in 1..3; !(x == y && y == z);"
CASES = pytest.mark.parametrize(("meaning", "order"), [(True, 36), (False, 12)])


@CASES
def test_the_keyword(meaning, order):
    model = gsymex.parse(TEXT)
    assert gsymex.detect(model, meaning=meaning).order == gsymex.count(model, meaning=meaning).order == order
    # All values differ, or two are equal: and then the graph tells whether those are x and z.
    assert len(list(gsymex.classes(model, meaning=meaning))) == (2 if meaning else 3)
    redundant = gsymex.parse("int x[1..3] in 0..20;\nsum(x) == 12;\nx[1] + x[2] <= 12;")
    assert (3 in [obstacle.line for obstacle in gsymex.why(redundant, meaning=meaning)]) != meaning


@CASES
def test_breaking_a_python_model(meaning, order):
    cpmpy = pytest.importorskip("cpmpy")
    x, y, z = cpmpy.intvar(1, 3, shape=3)
    assert gsymex.break_symmetry(cpmpy.Model(~((x == y) & (y == z))), meaning=meaning).order == order


@CASES
def test_the_flag(meaning, order, tmp_path, capsys):
    def output(command, *words):
        assert main([command, str(tmp_path / "m.gs"), *words, *([] if meaning else ["--no-meaning"])]) == 0
        return capsys.readouterr().out

    (tmp_path / "m.gs").write_text(TEXT)
    assert [json.loads(output(command, "--json"))["order"] for command in ("detect", "count")] == [str(order)] * 2
    classes = 2 if meaning else 3
    assert json.loads(output("solve", "--all", "--break", "lex", "-q", "--json"))["solution_count"] == classes
    compiled = gsymex.parse(output("compile", "--break", "lex", "--to", "gs"))
    assert gsymex.solve(compiled, all_solutions=True, breaking="none").solution_count == classes


def test_a_chosen_group_is_still_proved():
    assert gsymex.detect(gsymex.parse(TEXT), group="(x y)", meaning=False).order == 2


@pytest.mark.parametrize("meaning", [True, False])
def test_the_detector_of_a_race(meaning):
    options = Options(detection=Detection(meaning=meaning))
    sent = []
    tasks.run_detection(gsymex.parse(TEXT), options, SimpleNamespace(send=sent.append, receive=lambda: None))
    assert [message.order for message in sent if isinstance(message, GroupFound)][-1] == (36 if meaning else 12)
