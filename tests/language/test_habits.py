"""What people write out of habit gets the hint that leads to a working model."""

import pytest
from support.helpers import listed

import gsymex

DECLARATIONS = "param n = 3; set S = 1..n; int x[S] in 0..1, y in 0..3; bool a, b, m[1..1, 1..2];\n"

# What was written, a part of the hint, and what following the hint gives.
HABITS = [
    (r"a /\ b;", "'&&'", "a && b;"),
    (r"a \/ b;", "'||'", "a || b;"),
    ("y = 3;", "'=='", "y == 3;"),
    ("exists(i in S)(x[i] = 1);", "'=='", "exists(i in S)(x[i] == 1);"),
    ("k = 3;", "'param k =", "param k = 3;"),
    ("var 1..9: z;", "'int x in 1..9;'", "int z in 1..9;"),
    ("var bool: z;", "'bool b;'", "bool z;"),
    ("int: k = 5;", "'param n = 8;'", "param k = 5;"),
    ("array[S] of var 1..n: q;", "'int x[1..n] in 1..9;'", "int q[S] in 1..n;"),
    ("set of int: T = 1..n;", "'set S = 1..n;'", "set T = 1..n;"),
    ("constraint y > 1;", "no keyword", "y > 1;"),
    ("constraint (y > 1);", "no keyword", "(y > 1);"),
    ("constraint -y < 1;", "no keyword", "-y < 1;"),
    ("constraint forall(i in S)(x[i] > 0);", "no keyword", "forall(i in S)(x[i] > 0);"),
    ("solve minimize y;", "without 'solve'", "minimize y;"),
    ("solve satisfy;", "nothing for", ""),
    ('include "globals.mzn";', "drop it", ""),
    ('output ["y"];', "drop it", ""),
    ("y > 1; % at least two", "'//'", "y > 1; // at least two"),
    ("y > 1 % at least two\n;", "'//'", "y > 1 // at least two\n;"),
    ("y == if a then 1 else 2 endif;", "c ? a : b", "y == (a ? 1 : 2);"),
    ("if (a) { b; }", "c -> d", "a -> b;"),
    ("predicate p(var int: z) = z > 1;", "'def name(a, b)", "def p(z) = z > 1;"),
    ("y mod 2 == 1;", "'%'", "y % 2 == 1;"),
    ("y ^ 2 == 4;", "'**'", "y ** 2 == 4;"),
    ("set T = S union {5};", "union(A, B)", "set T = union(S, {5});"),
    ("set T = S - {1};", "diff(A, B)", "set T = diff(S, {1});"),
    ("set T = S - S;", "diff", "set T = diff(S, S);"),
    ("bool2int(a) == 1;", "drop it", "a == 1;"),
    ("forall([a, b]);", "generators and a body", "forall (i in S) x[i];"),
    ("alldifferent(i in S)(x[i]);", "alldifferent([E | i in S])", "alldifferent([x[i] | i in S]);"),
    ("param t[1..1, 1..2] = [| 1, 2 |];", "[[0, 1]", "param t[1..1, 1..2] = [[1, 2]];"),
    ("a and b;", "'&&'", "a && b;"),
    ("a && not b;", "'!'", "a && !b;"),
    ("not (a);", "'!'", "!(a);"),
    ("y not in S;", "!(x in S)", "!(y in S);"),
    ("for i in range(n):\n  x[i] > 0", "'forall (i in 1..n)", "forall (i in 1..n) x[i] > 0;"),
    ("for (i in S) x[i] > 0;", "'forall (i in 1..n)", "forall (i in S) x[i] > 0;"),
    ("sum(x[i] for i in S) == 1;", "'sum (i in S) E'", "sum (i in S) x[i] == 1;"),
    ("forall (i in range(n)) y > i;", "0..n - 1", "forall (i in 0..n - 1) y > i;"),
    ("forall (i in S if i > 1) x[i];", "'where'", "forall (i in S where i > 1) x[i];"),
    ("forall i in S: x[i];", "in brackets", "forall (i in S) x[i];"),
    ("forall (i in S): x[i];", "drop the colon", "forall (i in S) x[i];"),
    ("forall (i = 1..n) x[i];", "write 'in'", "forall (i in 1..n) x[i];"),
    ("y == (1 if a else 2);", "'c ? a : b'", "y == (a ? 1 : 2);"),
    ("def f(v): return v + 1", "= EXPRESSION", "def f(v) = v + 1;"),
    ("# a comment", "'//'", "// a comment"),
    ("a == True;", "'true'", "a == true;"),
    ("m[1][2];", "m[i, j]", "m[1, 2];"),
    ("sum(m[1, :]) == 1;", "x[i, ..]", "sum(m[1, ..]) == 1;"),
    ("x[0];", "start at 1", "x[1];"),
    ("len(x) == y;", "card(S)", "card(S) == y;"),
    ("y // 2 == 1;\na;", "divide with '/'", "y / 2 == 1;\na;"),
    ("y > 1 // at least two\ny < 3;", "end each statement", "y > 1; // at least two\ny < 3;"),
    ("alldifferent(m)\nalldifferent(m);", "end each statement", "alldifferent(m);\nalldifferent(m);"),
    ("int z[10] in 0..1;", "1..10", "int z[1..10] in 0..1;"),
    ("int z in [1..5];", "drop the brackets", "int z in 1..5;"),
    ("int z in {1..5};", "drop the braces", "int z in 1..5;"),
    ("int z[S];", "'int z[S] in 0..9'", "int z[S] in 0..9;"),
    ("x(1);", "indexed as x[i]", "x[1];"),
    ("y(y + 1) == 2;", "y * (...)", "y * (y + 1) == 2;"),
    ("foral (i in S) x[i];", "'forall'", "forall (i in S) x[i];"),
    ("y in S | a;", "'||'", "y in S || a;"),
    ("z > 1;", "declare it", "param z = 2; z > 1;"),
]


@pytest.mark.parametrize(("written", "hint", "mended"), HABITS, ids=[written for written, _, _ in HABITS])
def test_the_hint_leads_to_a_model(written, hint, mended):
    with pytest.raises(gsymex.InputError) as caught:
        gsymex.parse(DECLARATIONS + written)
    assert hint in caught.value.hint
    assert caught.value.place.line > 1
    assert gsymex.parse(DECLARATIONS + mended).warnings == ()


def test_minizincs_backward_implication_gets_a_warning():
    (warning,) = gsymex.parse("bool a, b; // a <- b\na <-1 || a <- b;").warnings
    assert warning.startswith("<model>:2:12: '<-' is read as '< -'")


@pytest.mark.parametrize("word", ["def", "card", "union", "diff", "subsets", "circuit", "max", "var", "for", "not"])
def test_no_new_word_is_reserved(word):
    assert listed(f"int2 {word}; {word} in 1..3; {word} // it\n > 1; max({word}, 2 in 1..2) - 1 < 2;") == [(2,)]
    assert listed(f"param {word}[1..2] = [3, 1]; int2 x; x == {word}[2] + sum({word}) - max({word});") == [(2,)]
    assert listed(f"set {word} = 1..2; int x in {word}; forall (i in {word} where i > 1) x < i;") == [(1,)]
    assert listed(f"int2 x; forall ({word} in 1..2) x != {word};") == [(0,), (3,)]


def test_a_declared_name_is_not_taken_for_a_habit():
    with pytest.raises(gsymex.InputError) as caught:
        gsymex.parse("int2 var; var + ;")
    assert caught.value.hint == "an expression belongs here"
