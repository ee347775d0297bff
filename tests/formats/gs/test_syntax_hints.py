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
    ("forall (i in S | i > 1) x[i];", "'where'", "forall (i in S where i > 1) x[i];"),
    ("forall (i in S: i > 1) x[i];", "'where'", "forall (i in S where i > 1) x[i];"),
    ("forall (i, j in S, i < j) x[i];", "'where'", "forall (i, j in S where i < j) x[i];"),
    ("forall (i < j in S) x[i];", "'where'", "forall (i, j in S where i < j) x[i];"),
    ("forall (i in S where i < 2 | i > 2) x[i];", "'||'", "forall (i in S where i < 2 || i > 2) x[i];"),
    ("forall (i in 1:n) x[i];", "1..n", "forall (i in 1..n) x[i];"),
    ("set T = {i in S | i > 1};", "{i | i in S where", "set T = {i | i in S where i > 1};"),
    ("sum(x[i] | i in S) == 1;", "sum([E | i in S])", "sum([x[i] | i in S]) == 1;"),
    ("max(x[i] | i in S) == 1;", "max([E | i in S])", "max([x[i] | i in S]) == 1;"),
    ("abs(a | y in S) == 1;", "'||'", "abs(a || y in S) == 1;"),
    ("max(a, b) | a;", "'||'", "max(a, b) || a;"),
    ("y == max(a, b));", "expected ';'", "y == max(a, b);"),
    ("|y - 1| > 1;", "abs(E)", "abs(y - 1) > 1;"),
    ("a;\n) b;", "a statement belongs here", "a;\nb;"),
    ("y !in S;", "!(x in S)", "!(y in S);"),
    (r"set T = S \ {1};", "diff(A, B)", "set T = diff(S, {1});"),
    ("count (i in S) (x[i] > 0) == 1;", "'sum (i in S) (CONDITION)'", "sum (i in S) (x[i] > 0) == 1;"),
    ("count([a, b]) == 1;", "sum(LIST)", "sum([a, b]) == 1;"),
    ("prod (i in 1..2) x[i] == 1;", "factors", "x[1] * x[2] == 1;"),
    ("distinct(x);", "all_different(LIST)", "all_different(x);"),
    ("sum(m[1, _]) == 1;", "'..'", "sum(m[1, ..]) == 1;"),
    ("sum(m[1, *]) == 1;", "'..'", "sum(m[1, ..]) == 1;"),
    ("[1, 2][1, 2] == y;", "LIST[i]", "[1, 2][1] == y;"),
    ("int z[S][S] in S;", "one pair of brackets", "int z[S, S] in S;"),
    ("int z = y + 1;", "'def'", "def z = y + 1;"),
    ("def f = forall (i in S) { x[i]; };", "'&&'", "def f = forall (i in S) x[i];"),
    ("param d[i, j in S] = i + j;", "d[i in S, j in S]", "param d[i in S, j in S] = i + j;"),
    ("param d[i in S, j in 1..i] = j;", "rectangular", "param d[i in S, j in S] = j;"),
    ("param d[i in S] = i > 1 ? d[i - 1] + i : 1;", "no recursion", "param d[i in S] = sum (j in 1..i) j;"),
    ("forall ((i, j) in subsets(S, 2)) x[i];", "{i, j} in", "forall ({i, j} in subsets(S, 2)) x[i];"),
    ("forall (i, j in subsets(S, 2)) x[i];", "{i, j} in", "forall ({i, j} in subsets(S, 2)) x[i];"),
    ("forall (i, j in subsets(S, 2)) x[i] != x[j];", "{i, j} in", "forall ({i, j} in subsets(S, 2)) x[i] != x[j];"),
    ("forall (i, j in subsets(S, 2)) y != j - i;", "{i, j} in", "forall ({i, j} in subsets(S, 2)) y != j - i;"),
    ("forall (s in subsets(S, 2)) x[s[1]];", "{i, j} in", "forall ({i, j} in subsets(S, 2)) x[i];"),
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


@pytest.mark.parametrize(
    ("written", "warning", "mended"),
    [
        ("y == a ? 0 : 1;", "the whole comparison is the condition", "y == (a ? 0 : 1);"),
        ("def f(i) = max (i in S) -x[i]; f(1) == f(y);", "of one truth value", "def f(i) = max (i in S) (-x[i]);"),
    ],
)
def test_what_reads_otherwise_than_it_looks_gets_a_warning(written, warning, mended):
    (found,) = gsymex.parse(DECLARATIONS + written).warnings
    assert warning in found and found.startswith("<model>:2:")
    assert gsymex.parse(DECLARATIONS + mended).warnings == ()


def test_an_empty_model_gets_a_warning():
    model = gsymex.parse("// to do\n")
    assert (model.warnings, gsymex.solve(model).status) == (("<model>: the model is empty",), "SAT")


def test_the_hint_for_a_slice_at_a_variable_keeps_the_solutions():
    graph = "set S = 1..3; int v in S; bool edge[subsets(S, 2)];"
    with pytest.raises(gsymex.InputError) as caught:
        gsymex.parse(graph + "sum(edge[v, ..]) == 2;")
    comprehension = caught.value.hint.partition("as in ")[2]
    assert len(listed(f"{graph} sum({comprehension}) == 2;")) == 3 * 2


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
