"""def, computed arrays, and conditionals and powers on variables."""

import pytest
from support.helpers import listed

import gsymex


@pytest.mark.parametrize(
    ("definitions", "expression", "value"),
    [
        ("def f(a, b) = a - b;", "f(f(9, 1), f(3, 1)) * 2", 12),
        ("def total = sum(w); def one() = 1;", "total + total() + one()", 13),
        ("def odd(a) = a % 2 == 1;", "sum (i in 1..5 where odd(i)) i", 9),
        ("def upto(a) = 1..a; def both(a, b) = union(a, b);", "card(both(upto(2), {7}))", 3),
        ("def tail(a) = a[1..];", "sum(tail(w)) * 10 + tail(w)[2] + sum(tail([7]))", 60),
        ("def same(a) = a;", "same(2) + card(same({4, 5})) + same(w)[0] + same([8, 9])[2]", 14),
        ("def rows = [[1, 2], [3, 4]];", "table([3, 4], rows)", 1),
        ("def pairs(a) = subsets(a, 2);", "sum ({i, j} in pairs(1..3)) i * j", 11),
        # A body sees the n that was declared, and its counters do not catch the caller's.
        ("param n = 5; def f(a) = a + n;", "sum (n in 1..2) f(n)", 13),
        ("def f(a) = sum (i in 1..2) a * i;", "sum (i in 3..4) f(i)", 21),
        ("def f(w) = w + 1;", "sum (f in 1..2) f(f) + w[0]", 6),
        ("def f(i) = i <= 2 ? w[i] : 0;", "sum (i in 0..4) f(i)", 6),
        ("param d[i in 0..2, j in {3, 7}] = w[i] * j;", "d[2, 3] + d[0, 7]", 16),
        ("param i = 9, d[i in 1..2] = i, e[k in 1..0] = 1 / 0;", "i + d[2] + sum(e)", 11),
        ("param d[{a, b} in subsets(1..3, 2), s in subsets(1..2, 1)] = 10 * a + b + sum(s);", "d[3, 2, 1]", 24),
    ],
)
def test_values(definitions, expression, value):
    assert listed(f"param w[0..2] = [1, 2, 3]; {definitions} int r in 0..99; r == {expression};") == [(value,)]


@pytest.mark.parametrize(
    ("text", "line", "words"),
    [
        (
            "def f(a) = x[a];\nforall (i in 1..2) f(i + 1);",
            2,
            "in 'x', for a = 3, in 'f' as used at <model>:3:20, for i = 2",
        ),
        ("def f(a) = a + 1;\nf(x) > 0;", 2, "stands where a number belongs, in 'f' as used at <model>:3:1"),
        (
            "def f(a) = 6 / a;\ndef g(a) = f(a - 1);\ng(1) > 0;",
            2,
            "in 'f' as used at <model>:3:12, for a = 1, in 'g' as used at <model>:4:1",
        ),
        ("def f(a) = a;\nf(1, 2);", 3, "takes 1 argument, not 2\n.*\n.*\nhint: it is defined on line 2 as f\\(a\\)"),
        ("def f(a) = a > 0 ? f(a - 1) : 0;", 2, "cannot use itself"),
        ("def f(a) = g(a);\ndef g(a) = f(a);", 2, "no function 'g'"),
        ("def f(a) = x[i];\nforall (i in 1..2) f(i);", 2, "pass it to 'f' as an argument"),
        (
            "def f = sum (k in 1..2) 1 + k;\nparam k = 1;\nf > 0;",
            2,
            "'k' is not declared, in 'f' as used at <model>:4:1",
        ),
        ("def f(a, a) = a;", 2, "bound twice"),
        ("def x(a) = a;", 2, "already declared"),
        ("def lex_le(a, b) = true;", 2, "built-in"),
    ],
)
def test_errors_name_the_definition_and_the_use(text, line, words):
    with pytest.raises(gsymex.InputError, match=words) as caught:
        gsymex.parse("bool x[1..2];\n" + text)
    assert caught.value.place.line == line


@pytest.mark.parametrize(
    ("first", "step", "limit"),
    [
        ("a + 1", "f{0}(f{0}(a))", "nesting"),
        ("a", "f{0}(a) + f{0}(a)", "constraints"),
        ("a", "f{0}(a + a)", "constraints"),
    ],
)
def test_definitions_that_double_are_refused_before_they_run(first, step, limit):
    text = f"int2 x; def f0(a) = {first};" + "".join(f"def f{k + 1}(a) = {step.format(k)};" for k in range(60))
    with pytest.raises(gsymex.InputError, match=f"max-{limit}"):
        gsymex.parse(text + "f60(x) > 0;")


@pytest.mark.parametrize("solver", ["lcg", "cadical"])
@pytest.mark.parametrize(
    ("constraint", "values"),
    [
        ("(i != 0 ? 6 / i : 9) > 2", [0, 1, 2]),
        ("(i <= 0 ? 6 / i : 9) != 1", [-1, 1, 2, 3]),
        ("!((i <= 0 ? 6 / i : 9) != 1)", [0]),
        ("(i in 1..2 ? w[i] : i == 3 ? 12 / (i - 1) : 0) >= 5", [1, 2, 3]),
        ("(i > 0 ? w[w[i] - 4] : 5) == 5", [-1, 0, 1]),
        ("(b[i] ? 1 : 2) == 2", [-1, 0, 2, 3]),
        ("i > 0 ? b[i] : true", [-1, 0, 1]),
        ("!(i > 0 ? b[i] : true)", [2, 3]),
        ("(i > 0 ? b[i] : true) == 0", [2]),
        ("(i > 1 ? none[i] : 1) == 1", [-1, 0, 1]),
        ("(i > 1 ? i : 2) == 2", [-1, 0, 1, 2]),
        ("2 ** i < 5", [0, 1, 2]),
        ("i ** i != 4", [0, 1, 3]),
        ("w[i] ** 0 == 1", [1, 2]),
        ("b[1] ** 10**20 + i ** 3 <= 2", [-1, 0, 1]),
        ("[i, 6 / (i - 1), 7][i] < 7", [1, 2]),
    ],
)
def test_only_the_branch_that_is_taken_must_be_defined(constraint, values, solver):
    text = f"param w[1..2] = [5, 6]; bool b[1..2], none[1..0]; int i in -1..3; b[1]; !b[2]; {constraint};"
    assert [row[-1] for row in listed(text, solver=solver)] == values


def test_a_long_chain_of_conditionals_gives_a_term_in_proportion():
    def size(term):
        return 1 if isinstance(term, int) else 1 + sum(map(size, term.args))

    def objective(count):
        chain = "".join(f"x == {k} ? {k + 1} / y : " for k in range(count))
        return gsymex.parse(f"int x in 0..99, y in 0..1; minimize {chain} 0;").written.objective.term

    assert size(objective(40)) < 2.1 * size(objective(20))


def test_data_overrides_a_computed_array_and_the_source_reads_back():
    text = (
        "param n = 2, d[i in 1..n, j in 1..2] = i < j\n ? i : j;\ndef f(i) = d[i, ..]; int x in 0..99; x == sum(f(n));"
    )
    for params, value in (({}, 3), ({"n": 1}, 2), ({"d": [[1, 2], [30, 4]]}, 34), ({"n": 1, "d": [[7, 8]]}, 15)):
        model = gsymex.parse(text, params)
        assert listed(model) == listed(model.written.source) == [(value,)]
