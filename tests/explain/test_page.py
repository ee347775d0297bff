"""detect --html and the notebook's views, as a browser shows them."""

import re

import pytest
from support.browser import in_chromium
from support.helpers import EXAMPLES, example

import gsymex
from gsymex.cli.main import main

# What each view shows at first, after a click on each generator, and after a second click on the last.
LOOK = """(document, window) => {
  const texts = (root, query) => [...root.querySelectorAll(query)].map((node) => node.textContent);
  const cells = (root, side) => [...root.querySelectorAll(`svg.${side} .cell`)];
  const values = (root, side) => cells(root, side).map((cell) => cell.textContent || +!!cell.querySelector("circle"));
  const state = (root) => ({
    original: values(root, "original"),
    image: values(root, "image"),
    faded: cells(root, "original").map((cell) => cell.getAttribute("opacity") < 1),
    canvases: [...root.querySelectorAll("canvas")].map((canvas) => canvas.toDataURL()),
    status: root.querySelector(".pictures > p").textContent,
  });
  const views = [...document.querySelectorAll(".gsymex-group")].map((root) => {
    const first = state(root);
    const buttons = [...root.querySelectorAll(".generators button")].slice(0, first.canvases.length ? 1 : 99);
    const clicked = buttons.map((button) => (button.click(), state(root)));
    const pointed = cells(root, "original")[1];
    if (pointed) {
      const { x, y } = pointed.querySelector("rect").getBoundingClientRect();
      pointed.dispatchEvent(new window.PointerEvent("pointermove", { clientX: x + 4, clientY: y + 4, bubbles: true }));
    }
    const tip = root.querySelector(".tip").textContent;
    const images = document.querySelectorAll(".image").length - root.querySelectorAll(".image").length;
    buttons.at(-1)?.click();
    const colours = cells(root, "original").map((cell) => cell.querySelector("rect").getAttribute("fill"));
    const places = cells(root, "original").map(({ firstChild: { x, y } }) => `${x.baseVal.value} ${y.baseVal.value}`);
    const parts = { words: texts(root, ".words li"), listings: texts(root, "pre"), title: texts(root, "h1")[0] };
    return { first, clicked, tip, imagesElsewhere: images, last: state(root), colours, places, ...parts };
  });
  return {
    views,
    grids: [...document.querySelectorAll(".gsymex-solution .grid")].map((grid) => texts(grid, "span")),
    elements: document.querySelectorAll("*").length,
    isIntact: !document.querySelector("img, i") && !window.wasRun,
    loaded: window.performance.getEntriesByType("resource").length,
    overflows: document.documentElement.scrollWidth > window.innerWidth,
  };
}"""
MARKUP = "</script><img src=x onerror=wasRun=1><i>&amp;"
MODELS = {
    "cube.gs": "int x[1..2, 1..3, 1..2] in 1..40; alldifferent(x); forall (i in 1..2) sum (j in 1..3) x[i, j, 1] == 50;"
    " forall (i in 1..2, j in 1..3) x[i, j, 2] == x[i, j, 1] + 1;",
    "graph.gs": "set V = 1..5; bool e[subsets(V, 2)]; int a, b in 1..9; a + b == 5;"
    " forall (i in V) sum (j in V where j != i) e[i, j] == 2;",
    "none.gs": "int x[1..4] in 1..3; int y in 1..5; y >= 2; forall (i, j in 1..4 where i < j) x[i] != x[j];",
    "sets.fzn": "var set of 1..3: s :: output_var; constraint set_card(s, 1); solve satisfy;",
    "formula.cnf": "p cnf 4 3\n1 2 3 0\n-1 -2 -3 0\n4 0\n",
    "<i>&.gs": f"int x[1..3] in 1..4;\nalldifferent(x);\nx[1] >= 2; // {MARKUP}\n",
    "large.cnf": "p cnf 100000 99991\n1 2 3 4 5 6 7 8 9 10 0\n" + "".join(f"{k} 0\n" for k in range(11, 100_001)),
}


def page_of(folder, *words):
    assert main(["detect", *map(str, words), "-q", "--html", str(folder / "page.html")]) == 0
    return (folder / "page.html").read_text()


@pytest.fixture(scope="module")
def shown(tmp_path_factory):
    folder = tmp_path_factory.mktemp("pages")
    pages = {"queens": page_of(folder, EXAMPLES / "queens.gs", "-Dn=6")}
    for name, text in MODELS.items():
        (folder / name).write_text(text)
        pages[name] = page_of(folder, folder / name, *["--why"] * ("&" in name))
    groups = [gsymex.detect(example("queens", n=5)), gsymex.detect(gsymex.parse(MODELS["graph.gs"]))]
    result = gsymex.Result(
        "SAT", {MARKUP: [[1, 2, 3], [4, 5, 6]], "s": [{1, 2}, set()], "c": [[[0, 1]], [[1, 1]]], "k": 7}
    )
    pages["notebook"] = "".join(f"<div>{output._repr_html_()}</div>" for output in (*groups, result, groups[0]))
    return dict(zip(pages, in_chromium(pages.values(), LOOK, folder)))


def test_every_page_stands_alone_and_keeps_text_as_text(shown):
    assert {(page["loaded"], page["isIntact"], page["overflows"]) for page in shown.values()} == {(0, True, False)}
    (view,) = shown["<i>&.gs"]["views"]
    assert view["title"] == "Symmetry of <i>&.gs"
    assert f"line 3x[1] >= 2; // {MARKUP}" in view["listings"]


@pytest.mark.parametrize("name", ["cube.gs", "graph.gs", "sets.fzn", "formula.cnf"])
def test_a_click_shows_the_image_of_a_solution(shown, name, tmp_path):
    (tmp_path / name).write_text(MODELS[name])
    model = gsymex.load(tmp_path / name)
    group, written, (view,) = gsymex.detect(model), model.written, shown[name]["views"]
    solution = written.solution(list(map(int, view["first"]["original"])))
    assert model.is_solution(solution)
    images = [list(map(int, state["image"])) for state in view["clicked"]]
    assert images == [written.values(generator.apply(solution)) for generator in group.generators]
    assert any(image != written.values(solution) for image in images)
    assert view["last"] == view["first"]
    assert view["first"]["image"] == []
    colour_of = dict(zip(model.names, view["colours"]))
    orbits = [orbit for orbit in group.orbits() if len(orbit) > 1]
    assert [len({colour_of[name] for name in orbit}) for orbit in orbits] == [1] * len(orbits)
    assert len({colour_of[orbit[0]] for orbit in orbits}) == len(orbits)


def test_cells_do_not_overlap_and_are_named_when_pointed_at(shown):
    (view,) = shown["cube.gs"]["views"]
    assert len(set(view["places"])) == 12
    assert view["tip"].startswith(f"x[1,1,2] = {view['first']['original'][1]}\nin an orbit of 6")
    assert shown["graph.gs"]["views"][0]["tip"].startswith("e[1,3] = ")


def test_queens_are_on_a_board_with_the_words_and_the_constraints(shown):
    (view,), model = shown["queens"]["views"], example("queens", n=6)
    assert view["words"] == ["column the 8 turns and reflections of the square"]
    assert len(set(view["colours"])) == 6
    for state in view["clicked"]:
        assert model.is_solution({"column": [k % 6 + 1 for k, dot in enumerate(state["image"]) if dot]})
    added = "".join(gsymex.compile(model, "gs").lines()).partition("this data only.\n")[2].splitlines()
    assert [line[:400] for line in view["listings"][0].splitlines()] == [line[:400] for line in added]


def test_without_a_solution_a_click_shows_what_moves(shown):
    (view,) = shown["none.gs"]["views"]
    assert view["first"]["status"].startswith("The model has no solution.")
    assert [False, False, True, True, True] in [state["faded"] for state in view["clicked"]]


def test_100_000_variables_take_few_elements(shown):
    (view,) = shown["large.cnf"]["views"]
    assert shown["large.cnf"]["elements"] < 1000
    assert (len(view["first"]["canvases"]), len(view["clicked"][0]["canvases"])) == (1, 2)
    assert view["clicked"][0]["canvases"][0] != view["first"]["canvases"][0]


def test_views_in_a_notebook_leave_each_other_alone(shown):
    views = shown["notebook"]["views"]
    assert [(len(view["clicked"][0]["image"]), view["imagesElsewhere"]) for view in views] == [
        (25, 0),
        (12, 0),
        (25, 0),
    ]
    assert shown["notebook"]["grids"] == [list("123456"), ["{1, 2}", "{}"], ["0", "1"], ["1", "1"], ["7"]]


def test_a_hard_model_does_not_hold_up_a_notebook(monkeypatch):
    monkeypatch.setattr("gsymex.api.group._NOTEBOOK_SECONDS", 0.0)
    assert "A short search found no solution." in gsymex.detect(example("golfers"))._repr_html_()


def test_a_large_result_is_cut_short():
    view = gsymex.Result("SAT", {"x": [list(range(300))] * 300})._repr_html_()
    assert len(re.findall("<span", view)) == 2500
    assert "the first 2500 of 300 &#215; 300 entries" in view


def test_the_page_is_written_whole_and_never_over_the_model(tmp_path, capsys, monkeypatch):
    model, page = tmp_path / "m.gs", tmp_path / "page.html"
    model.write_text("bool a, b; a || b;")
    assert main(["detect", str(model), "--html", str(model)]) == 2
    assert main(["detect", str(model), "--html", str(tmp_path / "missing" / "page.html")]) == 2
    assert "missing/page.html" in capsys.readouterr().err
    page.write_text("old")

    def interrupt(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr("gsymex.explain.page.views.page_data", interrupt)
    assert main(["detect", str(model), "--html", str(page)]) == 130
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == {
        "m.gs": "bool a, b; a || b;",
        "page.html": "old",
    }
