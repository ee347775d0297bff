"""Whatever stops `detect` after the group is found, the group is given."""

import json
import time

import pytest

import gsymex
from gsymex.api import detecting, page_extras
from gsymex.cli.main import main
from gsymex.semantic import find_group
from gsymex.semantic.search import MeaningSearch

MODEL = """bool a[1..3];
bool b[1..4];
a[1];
b[1] || b[2] || b[3];
sum (i in 1..3) (a[i]) <= 2;
sum (i in 1..4) (b[i]) <= 2;
"""
CUT_SHORT = "not every statement was examined"


@pytest.fixture
def path(tmp_path):
    (tmp_path / "model.gs").write_text(MODEL)
    return tmp_path / "model.gs"


def at_detection(monkeypatch, number, deed):
    """The first detection is for the group, the second for `why` to compare with, and then one for each statement."""
    find, calls = detecting.find_group, []

    def counted(*args):
        calls.append(args)
        if len(calls) == number:
            deed(*args)
        return find(*args)

    monkeypatch.setattr(detecting, "find_group", counted)


def ctrl_c(*_, **__):
    raise KeyboardInterrupt


@pytest.mark.parametrize(("number", "lines"), [(2, []), (3, []), (4, [3]), (5, [3, 4])])
@pytest.mark.parametrize("as_json", [False, True])
def test_ctrl_c_keeps_the_group_and_the_statements_so_far(path, monkeypatch, capsys, number, lines, as_json):
    at_detection(monkeypatch, number, ctrl_c)
    page = path.with_suffix(".html")
    assert main(["detect", str(path), "--why", "--html", str(page), *(["--json"] if as_json else [])]) == 130
    out = capsys.readouterr().out
    if as_json:
        answer = json.loads(out)
        assert (answer["order"], answer["complete"], answer["why_complete"]) == ("12", True, False)
        assert [obstacle["line"] for obstacle in answer["why"]] == lines
    else:
        assert "order 12\n" in out and out.endswith("not every statement was examined\n")
        assert [line for line in (3, 4) if f"line {line}:" in out] == lines
    assert "interchangeable" in page.read_text() and ("a[1];" in page.read_text()) == bool(lines)
    assert CUT_SHORT in page.read_text() and "No single statement" not in page.read_text()


@pytest.fixture
def not_all_equal(tmp_path):
    """The graph shows 12 of its 36 symmetries."""
    (tmp_path / "model.gs").write_text("int x, y, z in 1..3; !(x == y && y == z);")
    return tmp_path / "model.gs"


@pytest.mark.parametrize("step", ["__init__", "seek", "group"])
def test_ctrl_c_in_the_search_by_meaning_keeps_the_graphs_group(not_all_equal, monkeypatch, capsys, step):
    monkeypatch.setattr(MeaningSearch, step, ctrl_c)
    with pytest.raises(gsymex.Interrupted) as stop:
        gsymex.detect(not_all_equal)
    assert (stop.value.result.order, stop.value.result.complete) == (12, False)
    assert main(["detect", str(not_all_equal)]) == 130
    assert "order 12, of a subgroup" in capsys.readouterr().out
    page = not_all_equal.with_suffix(".html")
    assert main(["detect", str(not_all_equal), "--why", "--json", "--html", str(page)]) == 130
    answer = json.loads(capsys.readouterr().out)
    assert (answer["order"], answer["complete"], answer["why_complete"]) == ("12", False, False)
    assert "interchangeable" in page.read_text()


def test_ctrl_c_before_the_graphs_group_gives_none(not_all_equal, monkeypatch, capsys):
    monkeypatch.setattr(find_group, "detect", ctrl_c)
    assert main(["detect", str(not_all_equal)]) == 130
    assert not capsys.readouterr().out


def test_ctrl_c_while_the_page_gets_its_solution(path, monkeypatch, capsys):
    monkeypatch.setattr(page_extras, "solve", ctrl_c)
    assert main(["detect", str(path), "--why", "--json", "--html", str(path.with_suffix(".html"))]) == 130
    answer = json.loads(capsys.readouterr().out)
    assert (answer["order"], answer["why_complete"], len(answer["why"])) == ("12", True, len(gsymex.why(path)))
    page = path.with_suffix(".html").read_text()
    assert "interchangeable" in page and "a[1];" in page and CUT_SHORT not in page


def test_a_time_limit_keeps_the_group_and_claims_no_more(path, monkeypatch, capsys):
    now = time.monotonic
    at_detection(monkeypatch, 2, lambda *_: monkeypatch.setattr(time, "monotonic", lambda: now() + 1000))
    assert main(["detect", str(path), "--why", "--time-limit", "100", "--html", str(path.with_suffix(".html"))]) == 1
    out = capsys.readouterr().out
    assert "order 12\n" in out and "no single statement" not in out and "not every statement" in out
    page = path.with_suffix(".html").read_text()
    assert "interchangeable" in page and CUT_SHORT in page
