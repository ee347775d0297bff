import subprocess

import networkx
import pytest
from support.helpers import require

from gsymex.cli.main import main

SQUARE = "set V = 1..{n}; bool e[V, V]; forall (i in V) !e[i, i]; forall (i, j in V) e[i, j] == e[j, i];"
TRIANGLE_FREE = """
set V = 1..{n};
bool e[subsets(V, 2)];
forall (i, j, k in V where i < j && j < k) !(e[i, j] && e[i, k] && e[j, k]);
"""
TOURNAMENTS = "set V = 1..{n}; bool e[V, V]; forall (i, j in V) e[i, j] + e[j, i] == (i != j);"


def listed(tmp_path, capsys, text, *words, status=0):
    (tmp_path / "model.gs").write_text(text)
    assert main(["count", str(tmp_path / "model.gs"), "--list", *words]) == status
    printed = capsys.readouterr()
    return printed.err if status else printed.out


def nauty(program, *words, text=None):
    require(f"nauty-{program}")
    return subprocess.run(
        [f"nauty-{program}", "-q", *words], input=text, capture_output=True, text=True, check=True
    ).stdout


@pytest.mark.parametrize(
    ("text", "format", "peer"),
    [
        (SQUARE.format(n=5), "graph6", ["geng", "5"]),
        (TRIANGLE_FREE.format(n=7), "graph6", ["geng", "-t", "7"]),
        (TOURNAMENTS.format(n=5), "digraph6", ["gentourng", "-z", "5"]),
    ],
)
def test_the_graphs_are_nauty_s(tmp_path, capsys, text, format, peer):
    ours = nauty("labelg", text=listed(tmp_path, capsys, text, "--up-to", "V", "--to", format)).split()
    assert len(ours) > 10
    assert sorted(ours) == sorted(nauty("labelg", text=nauty(*peer)).split())


def test_arcs_and_loops(tmp_path, capsys):
    text = "bool e[0..2, 0..2]; e[0, 1] && e[2, 2] && e[2, 0] && sum(e) == 3;"
    assert listed(tmp_path, capsys, text, "--to", "digraph6") == "&BOg\n"
    assert "use --to digraph6" in listed(tmp_path, capsys, text, "--to", "graph6", status=2)


def test_many_vertices_and_half_a_matrix(tmp_path, capsys):
    text = "set V = 1..64; bool e[V, V]; forall (i, j in V) e[i, j] == (j == i + 1);"
    graph = networkx.from_graph6_bytes(listed(tmp_path, capsys, text, "--to", "graph6").strip().encode())
    assert sorted(graph.edges) == sorted(networkx.path_graph(64).edges)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("bool e[1..2, 1..3];", "no array of the model is a graph"),
        ("bool a[1..2, 1..2], b[1..2, 1..2];", "both 'a' and 'b'"),
    ],
)
def test_what_is_not_one_graph(tmp_path, capsys, text, message):
    assert message in listed(tmp_path, capsys, text, "--to", "graph6", status=2)
