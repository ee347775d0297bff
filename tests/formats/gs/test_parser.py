"""Lark's trees for the grammar's shortcuts, and the file in which it keeps its tables."""

import os
import re
from random import Random

import pytest
from support.helpers import seeds

import gsymex
from gsymex import InputError
from gsymex.formats.gs import parser
from gsymex.formats.gs.syntax import SourceText

CORNERS = [
    "forall (i in S) a < b < c; exists (i in S) x in {1, 2,} + 3'; forall (i in S) a..b..c;",
    "forall (i in S) forall (j, k in 1..3 where j < k, m in {}) { ; x; forall (n in T) { y' ; } }",
    "a <-> b <-> c -> d -> e || f && !g'' && -h * i / j % k - 1 >= 2; a<-1; x in S || y != z;",
    "sum (i in S) x[i] * 2 + sum(x) + sum([]);",
    "sum([x[i, 1] | i in S, j in T where true]) == f() + g({1}, [[1], [2,],]);",
    "param n, w[1..n, S] = [1, 2], k = 3; set S = {1}, T = 1..2; int8 a, b[S] in 0..3; bool é; minimize (a); // no end",
    "def f(a, b) = a ? {1} : b ? [a] ++ b : {i | i in S}; def /* c */ g = f()[1, ..]; def max() = -2 ** -x' ** 2 * 3;",
    "def in S; def // a\n == max; int def in 0..1; forall (i in def where def) min /* b */ (def, max) - max (1);",
    "max (i, j in S where c, {a, b} in T where d) !x * 2 + min (i in S) (y) - max(a, b in S) - 1 == {1} ? a : b;",
    "x[.., 1.., ..n + 1, 1..2, {1}, a ++ b.., c ? 1 : 2][3] + sum({1, 2}) + sum ({a} in S, b in T) sum(x[..]);",
    "param d[i in S, {a, b} in subsets(S, 2), T] = forall ({a, b} in E) a in S ? b : c; set U = c ? S : {};",
    "/* one */ x /* two\n */ / 2 == integer + int_8 + 007;;\r\n\tmaximize false;",
    "bool x[3], y [1,2] in 0..1; param w[2] = [1, 2], v[1]; x[1] + x [2] * y[1, 2][3] - [1][1] ++ a in[1] || b[2]';",
]
NUMERALS = re.compile(r"(\[[0-9]+(?:, ?[0-9]+)*)\](?!$)")
WORDS = [
    *("(", ")", "[", "]", "{", "}", ",", ";", "|", "'", "..", ".", "=", "==", "<", "<->", "->", "||", "&", "-", "!"),
    *("+", "*", "/", "1", "x", "in", "where", "sum", "forall", "set", "param", "int", "true", "def", "max", "?", ":"),
    *("**", "++", "x[1]", "[1, 2]", "y[1,2]", "[3]", "in[1]", "sum[2]", "int[3]", "max[4]"),
]


def spelt(tree):
    if tree is None or isinstance(tree, str):
        return tree and (str(tree), tree.start_pos)
    return tree.data, [spelt(child) for child in tree.children]


def outcome(text):
    try:
        return spelt(parser.parse(SourceText("text", text), "gs"))
    except InputError as error:
        return error.message, error.place.column, error.hint


def bracketed(tree):
    if isinstance(tree, str):
        return str(tree)
    parts = " ".join(map(bracketed, tree.children))
    return parts if tree.data == "name" else f"{tree.data}({parts})"


@pytest.mark.parametrize(
    ("text", "tree"),
    [
        ("a && b || c -> d <-> e", "equivalence(implication(disjunction(conjunction(a b) c) d) e)"),
        ("a <-> b -> c || d && e", "equivalence(a implication(b disjunction(c conjunction(d e))))"),
        ("a && b || c || d && e && f", "disjunction(conjunction(a b) c conjunction(d e f))"),
        ("a * b - c ++ d + e / f % g", "concatenation(addition(product(a * b) - c) addition(d + product(e / f % g)))"),
        ("a + b < c * d || e", "disjunction(comparison(addition(a + b) < product(c * d)) e)"),
    ],
)
def test_flat_lists_of_operators_get_their_precedence(text, tree):
    (statement,) = parser.parse(SourceText("text", f"{text};"), "gs").children
    assert bracketed(statement.children[0]) == tree


@seeds(2)
def test_tokens_of_several_words_change_no_tree_and_no_error(seed):
    """No token takes a tab along, so the second text has a token for each word, at the same offsets."""
    rng = Random(seed)
    texts = list(CORNERS)
    for _ in range(200):
        words = re.findall(r"\w*\[[0-9, ]+\]|\w+|<->|->|[=!<>]=|\|\||&&|\.\.|\*\*|\+\+|/\*|\*/|\S", rng.choice(CORNERS))
        at = rng.randrange(len(words))
        words[at : at + rng.choice([0, 1, 1, 999])] = rng.choices(WORDS + words, k=rng.randint(0, 2))
        texts.append(" ".join(words))
    kinds = set()
    for text in texts:
        joined = NUMERALS.sub(r"\1] ", text)
        apart = NUMERALS.sub(r"\1\t]", text).replace(" ", "\t")
        assert outcome(joined) == outcome(apart), text
        kinds.add(outcome(joined)[0].split()[0])
    assert {"start", "unexpected", "missing"} <= kinds


def test_the_corners_of_the_language_are_parsed():
    assert {outcome(text)[0] for text in ["", "(" * 100 + "[a]" + ")" * 100 + ";", *CORNERS]} == {"start"}


@pytest.fixture
def folders(tmp_path, monkeypatch):
    """Where bytecode goes, and the user's cache."""
    monkeypatch.setattr(parser, "cache_from_source", lambda _: str(tmp_path / "bytecode" / "dzn.pyc"))
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    return tmp_path / "bytecode", tmp_path / "gsymex"


def a_new_parser_works():
    return spelt(parser._parser.__wrapped__("dzn").parse("n = 3;")) == ("start", [("assignment", [("n", 0), ("3", 4)])])


def test_the_tables_are_built_once_and_again_if_damaged(folders):
    assert a_new_parser_works()
    (tables,) = folders[0].iterdir()
    os.utime(tables, (0, 0))
    assert a_new_parser_works() and tables.stat().st_mtime == 0
    tables.write_bytes(tables.read_bytes()[:200])
    assert a_new_parser_works() and tables.stat().st_size > 200
    assert not folders[1].exists()


def test_the_tables_stay_out_of_folders_where_strangers_write(folders):
    bytecode, personal = folders
    bytecode.mkdir()
    bytecode.chmod(0o777)
    assert a_new_parser_works()
    (tables,) = personal.iterdir()
    tables.unlink()
    personal.chmod(0o777)
    assert a_new_parser_works()
    assert not [*bytecode.iterdir(), *personal.iterdir()]


def test_statements_on_one_long_line_do_not_each_copy_it():
    text = "bool x[1..400]; " + " ".join(f"x[{k}] || x[{k + 1}];" for k in range(1, 400))
    places = [statement.place for statement in gsymex.parse(text).written.statements]
    assert [text[place.column - 1 :].split()[0] for place in places] == [f"x[{k}]" for k in range(1, 400)]
    assert places[-1].text == text
    assert len({id(place.text) for place in places}) == 1
