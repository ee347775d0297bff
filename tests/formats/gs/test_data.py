import bz2
import gzip
import lzma

import pytest
from support.helpers import listed

import gsymex

MODEL = "param n = 1, w[1..2, 1..3]; // café\nint r in -99..99;\nr == n + w[2, 1] * w[1, 3];\n"
GRAPH = (
    "param n, m, edge[1..m, 1..2]; int r[1..2] in 0..999; r[1] == n; r[2] == sum (e in 1..m) edge[e, 1] * edge[e, 2];"
)


@pytest.fixture
def load(tmp_path):
    def load(files, model=MODEL, **params):
        for name, text in {"m.gs": model, **files}.items():
            (tmp_path / name).write_text(text, encoding="utf-8")
        return gsymex.load(tmp_path / "m.gs", *(tmp_path / name for name in files), params=params)

    return load


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("d.json", '{"n": 5, "w": [[1, 2, 3], [-4, 5, 6]]}'),
        ("d.JSON", '{"n": 5.0, "w": [true, 2, 3, -4, 5, 6]}'),
        ("d.dzn", "% data\nn = 5;\nw = [| 1, 2, 3 | -4, 5, 6 |];"),
        ("d.dzn", "w = [| 1, 2, 3,\n | -4, 5, 6,\n |]; /* last */ n = +5"),
        ("d.dzn", "n = 5; w = array2d(1..2, 1..3, [true, 2, 3, -4, 5, 6,]);"),
    ],
)
def test_data_files(load, name, text):
    assert listed(load({name: text})) == [(-7,)]


def test_params_override_files_which_override_defaults(load):
    weights = '"w": [[0, 0, 1], [1, 0, 0]]'
    assert listed(load({"d.json": f"{{{weights}}}"})) == [(2,)]
    model = load({"d.json": f'{{"n": 5, {weights}}}'}, n=7)
    assert listed(model) == listed("".join(gsymex.compile(model, "gs").lines())) == [(8,)]


def test_a_graph_merges_repeated_edges_and_drops_loops(load):
    model = load({"g.col": "c a graph\np edge 4 4\ne 1 2\ne 2 1\n\ne 3 3\ne 4 3\n"}, GRAPH)
    assert listed(model) == [(4, 14)]
    assert ["g.col:6:1: dropped a loop" in warning for warning in model.warnings] == [True]


def test_a_graph_without_edges_and_a_wrong_header(load):
    model = load({"g.col": "p edge 3 2\n"}, GRAPH)
    assert listed(model) == [(3, 0)]
    assert "promises 2 edges" in model.warnings[0]


@pytest.mark.parametrize(
    ("name", "text", "complaint"),
    [
        ("d.json", '{\n"nn": 5}', r"d.json:2:1: the model has no parameter 'nn'(.|\n)*did you mean 'n'"),
        ("d.json", '{"r": 5}', "a variable of the model"),
        ("d.json", '{"n": 5,}', "d.json:1:.*bad JSON"),
        ("d.json", "[1]", "one JSON object"),
        ("d.json", '{"n": 1.5}', "needs an integer"),
        ("d.json", '{"n": "5"}', "needs an integer"),
        ("d.json", '{"n": 1, "n": 2}', "another value"),
        ("d.json", '{"w": [[1, 2, 3], [4, 5]]}', "a list of 3, not a list of 2"),
        ("d.json", '{"w": [[1, 2], [3, 4], [5, 6]]}', "a list of 2, not a list of 3"),
        ("d.json", '{"w": [{"a": 1}, {"b": 2}]}', "needs a list"),
        ("d.dzn", "w = array2d(1..3, 1..2, [1, 2, 3, 4, 5, 6]);", "index sets"),
        ("d.dzn", "n = 5\nw = [];", "d.dzn:1:6: missing ';'"),
        ("d.dzn", "n = {1, 2};", "d.dzn:1:5"),
        ("g.col", "e 1 2", "g.col:1:1: the graph's header"),
        ("g.col", "p edge 2 1\ne 1 3", "g.col:2:1: the vertices are 1..2"),
        ("g.col", "p edge 2 1\ne 1 x", "no edge"),
        ("d.csv", "", "no data file"),
    ],
)
def test_bad_data(load, name, text, complaint):
    with pytest.raises(gsymex.InputError, match=complaint):
        load({name: text})


@pytest.mark.parametrize(
    ("name", "content"),
    [
        *(("m.gs", MODEL.encode(name)) for name in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32", "latin-1")),
        *(("m.gs", MODEL.replace("\n", end).encode()) for end in ("\r\n", "\r")),
        ("m.gs", MODEL.replace(" ", "\u00a0").encode() + b"\x1a"),
        ("m.gs.gz", gzip.compress(MODEL.encode(), mtime=0)),
        ("m.gs.xz", lzma.compress(MODEL.encode())),
        ("m.gs.bz2", bz2.compress(MODEL.encode())),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_files_as_people_save_them(tmp_path, name, content):
    (tmp_path / name).write_bytes(content)
    assert listed(gsymex.load(tmp_path / name, params={"w": [[0, 0, 2], [3, 0, 0]]})) == [(7,)]


def test_a_damaged_archive(tmp_path):
    (tmp_path / "m.gs.gz").write_bytes(gzip.compress(MODEL.encode())[:-12])
    with pytest.raises(gsymex.InputError, match="damaged"):
        gsymex.load(tmp_path / "m.gs.gz")
