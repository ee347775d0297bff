from random import Random

import pytest
from support.helpers import EXAMPLES, seeds

import gsymex


@pytest.mark.parametrize(
    ("text", "message", "hint"),
    [
        ("bool a‸\nbool b;", "missing ';'", "end each"),
        ("bool a; a‸", "missing ';'", "end each"),
        ("int3 x; x ‸= 3;", "unexpected '='", "'=='"),
        ("int3 x; 1 < x ‸< 3;", "unexpected '<'", "do not chain"),
        ("int3 x; forall (i in 1..2) i < x ‸< 3;", "do not chain", "&&"),
        ("bool a, b; a ‸and b;", "unexpected 'and'", "'&&'"),
        ("bool a, b; a ‸& b;", "unexpected character", "'&&'"),
        ("int3 x; 2‸x == 4;", "unexpected 'x'", "2 * x"),
        ("int3 x; minimise ‸x;", "unexpected 'x'", "minimize"),
        ("int3 x; (x + 1 == 2‸;", "unexpected ';'", "')'"),
        ("int3 x; x + ‸;", "unexpected ';'", "an expression"),
        ("int3 x; x < 1‸.5;", "only integers", "scale"),
        ("bool a; ‸/* a", "never ends", "*/"),
        ("bool ‸sum;", "unexpected 'sum'", "reserved"),
        ("forall (i in 1..2) { ‸bool b; }", "unexpected 'bool'", "only constraints"),
        ("bool colour; ‸color;", "not declared", "'colour'"),
        ("forall (i in 1..0) ‸y;", "not declared", "declare it"),
        ("bool a; int3 ‸a;", "already declared on line 1", "another name"),
        ("int ‸x;", "no domain", "int x in"),
        ("‸int65 x;", "int1 to int64", "LOW..HIGH"),
        ("‸int0 x;", "int1 to int64", "LOW..HIGH"),
        ("param ‸n;", "has no value", "-D n="),
        ("param w[1..3] = ‸[1, 2];", "a list of 3", "w[1..3]"),
        ("int3 x; ‸x;", "truth value", "!= 0"),
        ("int3 x; bool b; b || ‸x + 1;", "truth value", "!= 0"),
        ("int3 x; ‸x' == 1;", "truth value", "!= 0"),
        ("bool b; b && ‸2;", "the integer 2", "!= 0"),
        ("bool b[1..3]; forall (i in 1..3) b[‸i + 1];", "index 4 is outside 1..3, in 'b', for i = 3", "where"),
        ("bool b[1..2, 1..2]; int2 i; b[i, ‸3];", "index 3 is outside", "where"),
        ("bool b[1..2, 1..2]; ‸b[1];", "2 axes", "b[i, j]"),
        ("bool b; ‸b[1];", "not an array", "drop"),
        ("bool b[1..2]; ‸b == 1;", "the array 'b'", "b[i]"),
        ("int3 x; x ‸/ (2 - 2) == 1;", "division by zero", "where"),
        ("int3 x; forall (i in 1..‸x) x > i;", "must be constant", "parameters"),
        ("int3 x; forall (i in 1..3 where ‸x > i) x > 0;", "must be constant", "'->'"),
        ("int3 x; x == ‸1..3;", "a set stands", "in"),
        ("int3 x; x in ‸3;", "a set belongs", "1..n"),
        ("int3 x, y; ‸all_diferent([x, y]);", "no function", "all_different"),
        ("int3 x, y; ‸alldifferent(x, y);", "takes 1 argument", "[x, y, z]"),
        ("int3 x; x == ‸max([i | i in 1..0]);", "empty list", "where"),
        ("int3 x, y; table([x, y], ‸[[1, 2], [3]]);", "rows of 2", "two-dimensional"),
        ("int3 x; minimize x;\n‸maximize x;", "already has an objective", "weighted"),
        ("int3 x; x ** ‸-1 == 1;", "exponent -1 is negative", "integers"),
        ("param n = ‸2 ** 2 ** 100;", "limit of 1,048,576 bits", "exponent"),
        ("int3 x; ‸x ** 100000 > 1;", "limit of 1,024 bits", "exponent"),
        ("int64 x; ‸2 ** x > 1;", "limit of 1,024 bits", "domains"),
        ("bool b[1..2]; b[‸10 ** 9999];", "index 100000000000...000000000000 is outside", "where"),
        ("bool b; int2 x; ‸x == b ? 2 : 3;", "truth value", "'x == (c ? a : b)'"),
        ("bool b; int2 x; x == (b ? 1..2 : ‸2);", "a number, but the other is a set", "alike"),
        ("bool b; int2 x; x in (‸b ? 1..2 : {3});", "must be constant", "x in S"),
        ("bool b, c[1..2]; b ? c[‸3] : true;", "index 3 is outside", "where"),
        ("bool a, b; ‸a ++b;", "a list belongs", "one '+'"),
        ("bool b[1..3]; sum(b[‸2..4]) == 1;", "index 4 is outside", "narrow"),
        ("bool b[1..3]; ‸b[1..] == 1;", "a list stands", "sum"),
        ("bool b[1..3]; alldifferent(‸[b, b]);", "a list of lists", "++"),
        ("bool b[1..3]; b ‸== b;", "does not compare lists", "forall"),
        ("bool b[1..3]; card(‸b) == 3;", "not a list", "indexes it"),
        ("int2 x; 1 in {‸x};", "must be constant", "a list"),
        ("int2 x; sum (i in 1..2) x + ‸i == 3;", "not declared", "one product"),
        ("int2 x; ‸max (i in 1..2) -x * i == 3;", "no body", "brackets"),
        ("int2 x; minimize max(x, 1)\n‸x > 0;", "missing ';'", "end each"),
        ("int2 x; param n = ‸x + 1;", "must be constant", "'def'"),
        ("param d[i in 1..2, ‸1..2] = i;", "no name", "all or none"),
        ("param d[i in 1..2, ‸i in 1..2] = i;", "bound twice", "another name"),
        ("param ‸d[i in 1..10**6, j in 1..10**6] = i;", "past the limit", "--max-constraints"),
        ("int x[‸i in 1..2] in 0..1;", "only a parameter's", "forall"),
        ("param S = ‸1..3;", "not a set", "'set S"),
        ("sum(‸1..10**12) > 0;", "past the limit", "--max-constraints"),
        ("forall (i in 1..2) { true;‸", "never ends", "'}'"),
        ("bool ‸b[1..100000, 1..100000];", "past the limit", "--max-variables"),
    ],
)
def test_errors_give_the_place_the_cause_and_a_fix(text, message, hint):
    before = text[: text.index("‸")].split("\n")
    with pytest.raises(gsymex.InputError) as caught:
        gsymex.parse(text.replace("‸", ""))
    error = caught.value
    assert message in error.message
    assert hint in error.hint
    assert (error.place.line, error.place.column) == (len(before), len(before[-1]) + 1)


def test_an_error_shows_the_line_with_a_caret():
    with pytest.raises(gsymex.GsymexError) as caught:
        gsymex.parse("bool left;\n\tleft || lft;\n")
    assert str(caught.value).split("\n") == [
        "<model>:2:10: 'lft' is not declared",
        "     left || lft;",
        "             ^",
        "hint: did you mean 'left'?",
    ]


@seeds(30)
def test_a_damaged_model_loads_or_gives_a_placed_error(seed):
    rng = Random(seed)
    text = (EXAMPLES / rng.choice(["magic.gs", "bibd.gs", "sudoku.gs", "tour.gs", "graphs.gs"])).read_text()
    for _ in range(5):
        start = rng.randrange(len(text))
        damaged = (
            text[:start]
            + rng.choice(["", *"()[]{},;'!-*/|=<0x", "..", " in ", "?", ":"])
            + text[start + rng.randint(0, 3) :]
        )
        try:
            assert isinstance(gsymex.parse(damaged), gsymex.Model)
        except gsymex.InputError as error:
            assert error.place.line and error.hint, damaged
