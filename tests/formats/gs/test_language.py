import re

import pytest
from support.helpers import EXAMPLES, ROOT, example, listed

import gsymex


@pytest.mark.parametrize(
    ("expression", "value"),
    [
        ("1 + 2 * 3 - 4", 3),
        ("10 - 3 - 2", 5),
        ("100 / 7 / 2 * 3 % 4", 1),
        ("-7 % 3", -1),
        ("-7 / 2", -3),
        ("7 % -3", 1),
        ("- -2", 2),
        ("sum (i in 1..3) i * 2 + 1", 13),
        ("2 * sum (i in 1..3) sum (j in 1..i) j - 1", 19),
        ("sum (i, j in 1..3 where i < j, k in {i, j}) k", 12),
        ("sum (i in 3..1) i", 0),
        ("sum([i | i in S where i != 3])", 7),
        ("sum(t)", 10),
        ("t[2, 1]", 3),
        ("false -> false -> false", 1),
        ("true || false && false", 1),
        ("false && false <-> false", 1),
        ("true || true -> false", 0),
        ("!1 + 1", 1),
        ("0' + 1''", 2),
        ("1 + 1 in 1 + 1..3", 1),
        ("4 in S", 0),
        ("forall (i in S) i > 2 -> i % 2 == 1", 1),
        ("!exists (i in S) i == 2 || false", 0),
        ("forall (i in {}) false", 1),
        ("exists (i in 1..0) true", 0),
        ("forall (i in 1..2) i < 2 -> t[i + 1, 1] == 3", 1),
        ("exists (i in 0..2) i != 0 && 4 / i == 2", 1),
        ("min(3, 1, 2) + max([4, 5]) + max(t) + abs(-2)", 12),
        ("count([1, 2, 1], 1) + nvalue([5, 5, 6]) + nvalue([])", 4),
        ("alldifferent(t) + table([3, 4], t) + table([2, 3], t)", 2),
        ("lex_lt([1], [1, 0]) + lex_le([1, 0], [1]) + lex_le([], [])", 2),
        ("-2 ** 2 + 2 ** 3 ** 0 * 5 + 0 ** 0 + (-1) ** (10**30 + 1)", 6),
        ("1 < 2 ? 3 : 1 / 0", 3),
        ("false ? t[9, 9] : false ? 1 : 2", 2),
        ("true ? false ? 1 : 2 : 3", 2),
        ("forall (i in S) i > 2 ? i % 2 == 1 : true", 1),
        ("card(true ? S : {}) + sum(false ? [1] : t[1, ..])", 6),
        ("sum(t[.., 2]) * 10 + sum(t[2, 2..]) + sum(t[..1, {1, 2}]) + sum(t[3.., ..])", 67),
        ("t[2, ..][1] + [7, 8, 9][2]", 11),
        ("count(t ++ [4] ++ t[2, ..] ++ S, 4) + nvalue([] ++ [])", 3),
        ("table([5, 6], t ++ [[5, 6]]) + table([3, 4], [t[i, ..] | i in 1..2])", 2),
        ("max (i in S where i < 5) i * 2 + 1", 7),
        ("min (i, j in S where i < j, k in {j}) (k - i) - max (i in S) min (j in 1..i) 1", 0),
        ("max(0, 3 in S) - 1", 0),
        ("max(S) * 10 + min(4..10**20) + sum(S)", 64),
        ("card({i % 2 | i in S}) + card({i | i in {}})", 2),
        ("sum(union(S, 1..3, {9}))", 20),
        ("sum(intersect(S, 3..9)) * 10 + sum(diff(S, 3..9))", 82),
        ("card(diff(1..10**20, S)) - 10**20", -3),
        ("(S == {5, 3, 2}) + (diff(S, S) == {}) + (S != 2..5)", 3),
        ("card(subsets(1..7, 3)) + card(subsets(S, 4))", 35),
        ("sum ({i, j} in subsets(S, 2)) (j - i) * i", 14),
        ("sum (s, u in subsets(S, 2) where s != u) card(intersect(s, u))", 6),
        ("sum ({i} in subsets(S, 1)) i", 10),
        ("1 /* two */ + // three\n 4", 5),
    ],
)
def test_constant_expressions(expression, value):
    text = f"set S = {{2, 3, 5}}; param t[1..2, 1..2] = [[1, 2], [3, 4]]; int r in -99..99; r == ({expression});"
    assert listed(text) == [(value,)]


def test_a_domain_applies_to_the_names_before_it():
    model = gsymex.parse("set S = {4, 6}; int a, b in 0..1, c[1..2] in S; int2 d; int3 e in 6..20; bool f;")
    assert [list(domain) for domain in model.written.domains] == [
        *([[0, 1]] * 2),
        *([[4, 6]] * 2),
        [0, 1, 2, 3],
        [6, 7],
        [0, 1],
    ]


def test_solutions_have_the_declared_shapes():
    text = """
        int x[{2, 5}, 0..2] in 0..99; bool none[1..0], hollow[1..2, 1..0]; int count in 3..3;
        forall (i in {2, 5}) forall (j in 0..2) { x[i, j] >= 10 * i + j;
            forall (k in 1..1) { x[i, j] < 10 * i + j + k; } }
    """
    expected = {"x": [[20, 21, 22], [50, 51, 52]], "none": [], "hollow": [[], []], "count": 3}
    assert gsymex.solve(gsymex.parse(text)).solution == expected


@pytest.mark.parametrize(
    ("constraint", "indices"),
    [("b[i]", [1]), ("!b[i]", [0, 2, 3]), ("b[i]'", [0, 2, 3]), ("b[i] == 0", [2]), ("b[i] + (b[i] < 5) >= 0", [1, 2])],
)
def test_an_undefined_value_falsifies_the_nearest_truth_value(constraint, indices):
    assert [row[-1] for row in listed(f"bool b[1..2]; int2 i; b[1]; !b[2]; {constraint};")] == indices


def test_a_solution_defines_the_objective():
    assert gsymex.solve(gsymex.parse("int2 x; minimize 6 / x;")).objective == 2


def test_an_empty_domain_is_unsatisfiable_with_a_warning():
    model = gsymex.parse("int x in 1..0; bool b; b -> x == 1;")
    assert "empty domain" in model.warnings[0]
    assert gsymex.solve(model).status == "UNSAT"


def test_numbers_of_any_length():
    huge = "9" * 5000
    model = gsymex.parse(f"int2 x, y; {huge} * x + y == {huge} + 2;")
    assert listed(model) == [(1, 2)]
    assert "1" + "0" * 4999 + "1" in "".join(gsymex.compile(model, "opb").lines())


@pytest.mark.parametrize("template", ["abs(%s - y)", "(%s + 1) / y", "max(%s, y + 1) - 1", "(b -> %s > 0)"])
def test_deep_nesting_works_up_to_the_limit(template):
    def nested(depth):
        expression = "x"
        for _ in range(depth):
            expression = template % expression
        return f"int2 x, y, z, w; bool b; {expression} + z + w >= 2;"

    assert gsymex.solve(gsymex.parse(nested(240))).status == "SAT"
    with pytest.raises(gsymex.InputError, match="levels of nesting"):
        gsymex.parse(nested(1100))


@pytest.mark.parametrize("path", sorted(EXAMPLES.glob("*.gs")), ids=lambda path: path.stem)
def test_every_example_solves(path):
    small = {
        "colouring": {"n": 3, "m": 1, "edge": [[1, 2]]},
        **{name: {"n": n} for name, n in (("steiner", 7), ("regular_graphs", 6), ("ramsey_graphs", 6), ("latin", 3))},
        **{name: {"n": 3} for name in ("semigroups", "posets", "peaceable_queens", "ramsey_colours", "costas")},
        "concert": {"n": 2, "halls": 1, "start": [1, 2], "end": [2, 3], "price": [5, 7]},
    }
    model = example(path.stem, **small.get(path.stem, {}))
    result = gsymex.solve(model)
    assert result.status == "UNSAT" if path.stem == "pigeons" else model.is_solution(result.solution)


def test_the_manuals_first_model_and_the_tutorials_are_examples():
    def models(page):
        return re.findall(r"^```c\n(.*?)^```", (ROOT / "docs" / page).read_text(), re.MULTILINE | re.DOTALL)

    assert len(listed(gsymex.parse(models("language.md")[0], {"k": 2}), solver="lcg")) == 288
    for text, name in zip(models("tutorial.md"), ["bin_packing", "regular_graphs"], strict=True):
        assert (EXAMPLES / f"{name}.gs").read_text().endswith(text)
