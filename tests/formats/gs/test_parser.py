"""The stored tables and the loop that runs them, against Lark's own parser."""

import re
from functools import cache
from random import Random

import pytest
from gsymex.grammar.generate import GRAMMARS, lark_parser, tables_text
from lark import UnexpectedCharacters, UnexpectedToken
from support.helpers import ROOT, seeds

import gsymex
from gsymex import InputError
from gsymex.formats.gs import syntax_hints
from gsymex.formats.gs.parser import parse
from gsymex.formats.gs.syntax import Source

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
]
DATA = [
    "n = 3; w = [1, -2, +3,]; ; b = true; /* c */ t = [| 1, 2 | 3, 4, |]; e = [||] % no end",
    "a = array2d(1..2, S, [1, 2, false, 4]); b = array1d(0..n, []); truer = [|1|2||];",
]
WORDS = [
    *("(", ")", "[", "]", "{", "}", ",", ";", "|", "'", "..", ".", "=", "==", "<", "<->", "->", "||", "&", "-", "!"),
    *("+", "*", "/", "/*", "//", "1", "٣", "x", "in", "where", "sum", "forall", "set", "param", "int", "true"),
    *("def", "max", "?", ":", "**", "++"),
]


def spelt(tree):
    if tree is None or isinstance(tree, str):
        return tree and (str(tree), tree.start_pos)
    return str(tree.data), [spelt(child) for child in tree.children]


@cache
def lark_for(grammar):
    return lark_parser(next(path for path in GRAMMARS if path.stem == grammar))


def by_lark(text, grammar):
    try:
        return spelt(lark_for(grammar).parse(text))
    except UnexpectedCharacters as error:
        return "stray", error.pos_in_stream
    except UnexpectedToken as error:
        return "unexpected", len(text) if error.token.type == "$END" else error.token.start_pos, error.accepts


@pytest.fixture
def by_tables(monkeypatch):
    monkeypatch.setattr(syntax_hints, "stray_character", lambda *given: InputError(("stray", given[2])))
    monkeypatch.setattr(
        syntax_hints, "unexpected_token", lambda *given: InputError(("unexpected", given[2].start_pos, given[4]))
    )

    def outcome(text, grammar):
        try:
            return spelt(parse(Source("text", text), grammar))
        except InputError as error:
            return error.message

    return outcome


@pytest.mark.parametrize("grammar", GRAMMARS, ids=lambda path: path.name)
def test_the_tables_are_those_of_the_grammar(grammar):
    is_current = grammar.with_suffix(".json").read_text() == tables_text(grammar)
    assert is_current, "run python -m gsymex.grammar.generate"


def test_the_examples_and_the_corners_give_larks_trees(by_tables):
    deep = "(" * 100 + "[a]" + ")" * 100 + ";"
    examples = [path.read_text() for path in (ROOT / "examples").glob("*.gs")]
    for grammar, texts in [("gs", ["", deep, *CORNERS, *examples]), ("dzn", ["", *DATA])]:
        for text in texts:
            tree = by_tables(text, grammar)
            assert tree == by_lark(text, grammar) and tree[0] == "start"


@seeds(2)
@pytest.mark.parametrize(("grammar", "texts"), [("gs", CORNERS), ("dzn", DATA)], ids=["gs", "dzn"])
def test_damaged_text_is_taken_or_refused_as_lark_does(by_tables, grammar, texts, seed):
    rng = Random(seed)
    outcomes = set()
    for _ in range(250):
        words = re.findall(r"\w+|<->|->|[=!<>]=|\|\||&&|\.\.|\*\*|\+\+|/\*|\*/|\[\||\|\]|\S", rng.choice(texts))
        for _ in range(rng.randint(1, 2)):
            at = rng.randrange(len(words))
            words[at : at + rng.choice([0, 1, 1, 2, 999])] = rng.choices(WORDS + words, k=rng.randint(0, 2)) or [" "]
        text = rng.choice([" ", " ", ""]).join(words)
        expected = by_lark(text, grammar)
        assert by_tables(text, grammar) == expected, text
        outcomes.add(expected[0])
    assert outcomes == {"start", "stray", "unexpected"}


def test_statements_on_one_long_line_do_not_each_copy_it():
    text = "bool x[1..400]; " + " ".join(f"x[{k}] || x[{k + 1}];" for k in range(1, 400))
    places = [statement.place for statement in gsymex.parse(text).written.statements]
    assert [text[place.column - 1 :].split()[0] for place in places] == [f"x[{k}]" for k in range(1, 400)]
    assert places[-1].text == text
    assert len({id(place.text) for place in places}) == 1
