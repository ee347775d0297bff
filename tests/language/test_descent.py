"""The quick parser against Lark, which works from the grammar."""

import re
from random import Random

from support.helpers import ROOT, seeds

import gsymex
from gsymex import InputError
from gsymex.formats.gs import descent
from gsymex.formats.gs.grammars import GrammarParser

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
WORDS = [
    "(",
    ")",
    "[",
    "]",
    "{",
    "}",
    ",",
    ";",
    "|",
    "'",
    "..",
    ".",
    "=",
    "==",
    "<",
    "<->",
    "->",
    "||",
    "&",
    "-",
    "!",
    "+",
    "*",
    "/",
    "/*",
    "//",
    "1",
    "٣",
    "x",
    "in",
    "where",
    "sum",
    "forall",
    "set",
    "param",
    "int",
    "true",
    *["def", "max", "?", ":", "**", "++"],
]


def spelt(tree):
    if tree is None or isinstance(tree, str):
        return tree and (str(tree), tree.start_pos)
    return str(tree.data), [spelt(child) for child in tree.children]


def by_grammar(text):
    try:
        return spelt(GrammarParser("text", text).parse("gs"))
    except InputError:
        return None


def test_the_examples_and_the_corners_give_larks_trees():
    for text in ["", *CORNERS, *(path.read_text() for path in (ROOT / "examples").glob("*.gs"))]:
        assert spelt(descent.parse(text)) == by_grammar(text) is not None


@seeds(2)
def test_damaged_text_is_taken_or_refused_as_lark_does(seed):
    rng = Random(seed)
    outcomes = set()
    for _ in range(250):
        words = re.findall(r"\w+|<->|->|[=!<>]=|\|\||&&|\.\.|\*\*|\+\+|/\*|\*/|\S", rng.choice(CORNERS))
        for _ in range(rng.randint(1, 2)):
            at = rng.randrange(len(words))
            words[at : at + rng.choice([0, 1, 1, 2, 999])] = rng.choices(WORDS + words, k=rng.randint(0, 2)) or [" "]
        text = rng.choice([" ", " ", ""]).join(words)
        expected = by_grammar(text)
        assert spelt(descent.parse(text)) == expected, text
        outcomes.add(expected is None)
    assert outcomes == {True, False}


def test_statements_on_one_long_line_do_not_each_copy_it():
    text = "bool x[1..400]; " + " ".join(f"x[{k}] || x[{k + 1}];" for k in range(1, 400))
    places = [statement.place for statement in gsymex.parse(text).written.statements]
    assert [text[place.column - 1 :].split()[0] for place in places] == [f"x[{k}]" for k in range(1, 400)]
    assert places[-1].text == text
    assert len({id(place.text) for place in places}) == 1
