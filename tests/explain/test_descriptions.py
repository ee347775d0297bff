import json
import re
from dataclasses import replace
from itertools import combinations, pairwise, permutations, product
from math import factorial, prod
from random import Random

import pytest
from support.claims import Space, claimed, then
from support.helpers import EXAMPLES, example, seeds
from sympy.combinatorics import Permutation, PermutationGroup

import gsymex
from gsymex.cli.main import main
from gsymex.detection.generated_group import generated
from gsymex.explain.description import describe, in_one_line
from gsymex.permgroups.permutation import sparse
from gsymex.symmetry.points import Points


def planted(text, generators):
    model = gsymex.parse(text)
    return generated(Points(model, set(model.variables)), list(filter(None, map(sparse, generators))), "")


def sympy_group(generators, degree):
    lists = [[g.get(k, k) for k in range(degree)] if isinstance(g, dict) else g for g in generators]
    return PermutationGroup([Permutation(images) for images in lists or [list(range(degree))]])


def scrambled(rng, generators):
    """Other generators of the same group."""
    generators = list(generators)
    for _ in range(6 * (len(generators) > 1)):
        one, other = rng.sample(range(len(generators)), 2)
        generators[one] = then(generators[one], generators[other])
    return generators


def random_generators(rng, space):
    """One kind of symmetry that has words, or a near miss of one."""
    sizes = space.sizes
    arrays = rng.choice([space.arrays, space.arrays, space.arrays[:1]])
    role = rng.randrange(len(sizes))
    alike = [k for k, size in enumerate(sizes) if size == sizes[role]]
    roles = rng.choice([[role], alike, rng.sample(alike, rng.randint(1, len(alike)))])
    members = list(range(1, sizes[role] + 1))
    turn = space.transposition(arrays, *rng.sample(alike, 2)) if len(alike) > 1 else space.reversal(arrays, role)
    shuffle = dict(zip(members, rng.sample(members, len(members))))
    outer = rng.randrange(len(sizes) - 1)
    corner = space.change(
        arrays, lambda at: [*at[:-2], {1: 2, 2: 1}.get(at[-2], at[-2]), at[-1]] if set(at[:-2]) <= {1} else at
    )
    nested = space.swaps(arrays, [role], members, (outer, 1)) if outer != role else [corner]
    kinds = [
        lambda: space.swaps(arrays, roles, members),
        lambda: space.swaps(arrays, roles, sorted(rng.sample(members, max(2, len(members) - 1)))),
        lambda: [then(swap, space.reversal(arrays, -1)) for swap in space.swaps(arrays, roles, members)],
        lambda: [space.rotation(arrays, roles, rng.choice([1, 1, 2]))],
        lambda: [space.rotation(arrays, roles), space.reversal(arrays, *roles)],
        lambda: [space.reversal(arrays, *rng.sample(range(len(sizes)), rng.randint(1, 2)))],
        lambda: [turn],
        lambda: [turn, space.reversal(arrays, role)],
        lambda: [then(turn, space.reversal(arrays, role))],
        lambda: [space.renaming(arrays, roles, shuffle)],
        lambda: [space.exchange()],
        lambda: [then(space.exchange(), turn)],
        lambda: nested,
        lambda: space.swaps(arrays, [outer], range(1, sizes[outer] + rng.randint(0, 1))) + nested,
    ]
    return rng.choice(kinds)()


def order_named(name):
    name = re.sub(r"C(\d+)", r"\1", re.sub(r"D(\d+)", r"(2*\1)", name)).replace(" x ", "*").replace("^", "**")
    name = re.sub(r" wr (\d)", r" wr S\1", name)
    return eval(re.sub(r"S(\d+)", r"f(\1)", re.sub(r" wr S(\d+)", r"**\1*S\1", name)), {"f": factorial})


@seeds(13)
def test_lines_claim_the_planted_group_and_no_more(seed):
    rng = Random(seed)
    shape, values = rng.choice(
        [((4,), 4), ((6,), 3), ((5,), 5), ((3, 3), 3), ((4, 4), 2), ((3, 4), 2), ((2, 6), 2), ((3, 3, 3), 2)]
    )
    space = Space(["x", "y"][: rng.choice([1, 1, 2]) if prod(shape) < 17 else 1], shape, values)
    generators = scrambled(rng, [g for _ in range(rng.randint(1, 3)) for g in random_generators(rng, space)])
    degree = len(space.assignments)
    truth = sympy_group(generators, degree)
    description = describe(planted(space.text, generators))
    # What is carried along is left out of the claims.
    carried = {name for f in description.features if f.kind == "followers" for name in f.description[0]}
    spoken = {k for k, (name, *_) in enumerate(space.assignments) if name not in carried}

    def on_spoken(images):
        return [images[k] if k in spoken else k for k in range(degree)]

    visible = sympy_group(list(map(on_spoken, generators)), degree)
    assert visible.order() == truth.order()
    said = []
    for line in description.claims:
        sentence = line.feature.description
        stood_for = [on_spoken([g.get(k, k) for k in range(degree)]) for g in line.generators]
        if (claim := claimed(space, sentence)) is None:
            ways = re.search(r"in (\d+) ways|of order (\d+)", sentence)
            claim = stood_for, ways and int(ways[1] or ways[2])
        images, order = claim
        assert all(visible.contains(Permutation(on_spoken(g))) for g in images), sentence
        assert not order or sympy_group(images, degree).order() == order, sentence
        said += map(on_spoken, images)
    assert sympy_group(said, degree).order() == truth.order(), description.sentences
    assert not description.name or order_named(description.name) == truth.order()


def standard_generators(family, n):
    turn = [*range(1, n), 0]
    return {"C": [turn], "D": [turn, list(range(n))[::-1]], "S": [turn, [1, 0, *range(2, n)]]}[family]


def on_scalars(rng, things, actions):
    """The group on 0-1 variables, one for each thing, in a random order."""
    things = rng.sample(things, len(things))
    place = {thing: k for k, thing in enumerate(things)}
    generators = [[2 * place[act(thing)] + value for thing in things for value in (0, 1)] for act in actions]
    return planted("".join(f"bool v{k};" for k in range(len(things))), scrambled(rng, generators))


@pytest.mark.parametrize(
    ("n", "choose", "size", "noun"),
    [
        (6, combinations, 2, "pairs"),
        (5, permutations, 2, "ordered pairs"),
        (7, combinations, 3, "triples"),
        (9, combinations, 3, "triples"),
        (5, permutations, 3, "ordered triples"),
    ],
)
def test_a_symmetric_group_is_known_by_its_action(n, choose, size, noun):
    kept = sorted if choose is combinations else list
    things = list(choose(range(n), size))
    actions = [lambda thing, g=g: tuple(kept(g[k] for k in thing)) for g in standard_generators("S", n)]
    description = describe(on_scalars(Random(n), things, actions))
    (sentence,) = description.sentences
    assert sentence.endswith(f"the {len(things)} variables stand for the {noun} of a set of {n} interchangeable things")
    assert description.name == f"S{n}"


@pytest.mark.parametrize("name", ["C7", "C12", "D5", "D12", "D5 x D7", "C3 x D5", "S4 x D5", "C4 x C4", "S5 x C7"])
def test_rings_and_products_are_known_on_shuffled_variables(name):
    parts = [(part[0], int(part[1:])) for part in name.split(" x ")]
    actions = [
        lambda thing, k=k, g=g: (*thing[:k], g[thing[k]], *thing[k + 1 :])
        for k, part in enumerate(parts)
        for g in standard_generators(*part)
    ]
    found = describe(on_scalars(Random(0), list(product(*(range(n) for _, n in parts))), actions)).name
    assert sorted(found.split(" x ")) == sorted(name.split(" x "))


@pytest.mark.parametrize(
    "generators",
    [
        # The quaternions, A4, A5, the Frobenius group of order 20 and PSL(2, 7) have orders that named groups have.
        [[1, 2, 3, 0, 5, 6, 7, 4], [4, 7, 6, 5, 2, 1, 0, 3]],
        [[1, 2, 0, 3], [1, 0, 3, 2]],
        [[1, 2, 3, 4, 0], [1, 2, 0, 3, 4]],
        [[1, 2, 3, 4, 0], [0, 2, 4, 1, 3]],
        [[1, 2, 3, 4, 5, 6, 0], [4, 1, 3, 2, 0, 5, 6]],
        # SL(2, 3), on the vectors other than 0, has the order of S4.
        [[3, 7, 2, 6, 1, 5, 0, 4], [5, 2, 0, 6, 3, 1, 7, 4]],
    ],
)
def test_other_groups_get_no_name(generators):
    group = on_scalars(Random(0), list(range(len(generators[0]))), [g.__getitem__ for g in generators])
    description = describe(group)
    assert description.name == ""
    assert f"in {sympy_group(generators, len(generators[0])).order()} ways" in description.sentences[-1]


STEINER = "set Points = 1..9; bool t[%s]; %s forall (a, b in Points where a < b) sum (c in Points where %s) %s == 1;"
LATIN = "forall (i in N) { alldifferent([%s[i, j] | j in N]); alldifferent([%s[j, i] | j in N]); }"
FULL = "forall (a, b, c in Points) { t[a, b, c] == t[b, a, c]; t[a, b, c] == t[a, c, b]; !t[a, a, b]; }"
UPPER = "forall (a, b, c in Points where a >= b || b >= c) !t[a, b, c];"


@pytest.mark.parametrize(
    ("text", "lines"),
    [
        (
            STEINER % ("subsets(Points, 3)", "", "c != a && c != b", "t[a, b, c]"),
            ["t: the 9 points are interchangeable"],
        ),
        (STEINER % ("Points, Points, Points", FULL, "true", "t[a, b, c]"), ["t: the 9 points are interchangeable"]),
        (
            STEINER % ("Points, Points, Points", UPPER, "true", "(t[a, b, c] + t[a, c, b] + t[c, a, b])"),
            ["t: the 9 points are interchangeable, with the indices of each variable kept in order"],
        ),
        ((EXAMPLES / "queens.gs").read_text(), ["column: the 8 turns and reflections of the square"]),
        (
            "bool x[1..4, 1..5]; forall (i in 1..3, j in 1..4) { x[i, j] + x[i + 1, j + 1] <= 1;"
            " x[i, j] + x[i, j + 1] + x[i + 1, j] + x[i + 1, j + 1] >= 1; }",
            ["x: a half-turn of the rectangle"],
        ),
        (
            "set N = 1..4; int h[N, N] in {-1, 1}; forall (i, j in N where i < j) {"
            " sum (k in N) h[i, k] * h[j, k] == 0; sum (k in N) h[k, i] * h[k, j] == 0; }",
            [
                "h: the 4 rows are interchangeable",
                "h: the 4 columns are interchangeable",
                "h: each row can be negated",
                "h: each column can be negated",
                "h: the matrix can be transposed",
            ],
        ),
        (
            f"set N = 1..4; int a[N, N] in N; int b[N, N] in N; {LATIN % ('a', 'a')} {LATIN % ('b', 'b')}"
            " forall (i, j, k, l in N where 4 * i + j < 4 * k + l) a[i, j] != a[k, l] || b[i, j] != b[k, l];",
            [
                "a: the values 1..4 are interchangeable",
                "b: the values 1..4 are interchangeable",
                "a, b: the 4 rows are interchangeable",
                "a, b: the 4 columns are interchangeable",
                "a, b: the 2 arrays are interchangeable",
                "a, b: both matrices can be transposed",
            ],
        ),
        (
            f"set N = 1..4; set Symbols = 1..4; int c[N, N] in Symbols; {LATIN % ('c', 'c')}",
            [
                "c: the 4 rows are interchangeable",
                "c: the 4 columns are interchangeable",
                "c: the 4 symbols are interchangeable",
                "c: the rows, columns and symbols can exchange roles, in all 6 ways",
            ],
        ),
        (
            "set E = 1..3; int m[E, E] in E; forall (a, b, c in E) m[m[a, b], c] == m[a, m[b, c]];",
            [
                "m: the 3 members of E are interchangeable, as rows, columns and values at once",
                "m: the matrix can be transposed",
            ],
        ),
        (
            "int x[1..6] in 0..5; int d[1..5] in 1..5; alldifferent(x); alldifferent(d);"
            " forall (i in 1..5) d[i] == abs(x[i + 1] - x[i]);",
            [
                "x: the values can be reflected, v -> 5 - v",
                "x: the list can be reversed",
                "d: carried along by these symmetries",
            ],
        ),
    ],
    ids=lambda value: str(value)[-30:],
)
def test_textbook_models(text, lines):
    assert sorted(gsymex.detect(gsymex.parse(text), engine="bliss").description) == sorted(lines)


def test_values_that_are_free_in_part_of_a_row_are_not_claimed_for_all_of_it():
    space = Space(["x"], (3, 2), 3)
    one_cell = space.change(["x"], lambda at: [*at[:2], {1: 2, 2: 1}.get(at[2], 3)] if at[:2] == [1, 2] else at)
    sentences = describe(planted(space.text, [*space.swaps(["x"], [0], [1, 2, 3]), one_cell])).sentences
    assert "x: within each row, the values 1..2 are interchangeable, in the first just for x[1, 2]" in sentences


@pytest.mark.parametrize("n", [5, 6])
def test_the_item_of_a_vertex_has_the_edges_at_it(n):
    (feature,) = gsymex.detect(example("triangle_free", n=n)).structure
    shared = [set.intersection(*(set(re.findall(r"\d", name)) for name in item)) for item in feature.items]
    assert [len(item) for item in feature.items] == [n - 1] * n
    assert sorted(vertex for vertices in shared for vertex in vertices) == list("123456"[:n])


def test_programs_get_the_description_and_the_released_features(capsys):
    assert main(["detect", str(EXAMPLES / "queens.gs"), "--json"]) == 0
    answer = json.loads(capsys.readouterr().out)
    assert (answer["description"], answer["name"]) == (["column: the 8 turns and reflections of the square"], "D4")
    assert [f["kind"] for f in answer["structure"]] == ["reflection", "permutation", "variable-value", "board"]


def test_one_line():
    assert in_one_line(gsymex.detect(example("pigeons", pigeons=4, holes=3))._detected).count("sits") == 1
    many = "int8 x[1..40];" + "".join(f"x[{a}] + x[{b}] <= {a};" for a, b in list(pairwise(range(1, 41)))[::2])
    line = in_one_line(gsymex.detect(gsymex.parse(many))._detected)
    assert len(line) < 260
    assert line.endswith(f"more kinds, for an order of {2**20}")


def test_a_set_that_runs_from_one_variable_into_another_is_not_called_values():
    assignments = [[*range(k), k + 1, k, *range(k + 2, 6)] for k in range(5)]
    group = planted("int x[1..2] in 1..3;", assignments)
    assert [kind for factor in group.structure for kind in factor.kinds.values()] == ["mixed"]
    assert not any("values" in sentence for sentence in describe(group).sentences)


def test_a_flattened_board_is_not_taken_for_a_reversed_list():
    cells = list(product(range(4), repeat=2))
    pairs = [(a, b) for a, b in combinations(range(16), 2) if sum(abs(p - q) for p, q in zip(cells[a], cells[b])) == 1]
    text = "bool x[0..15];" + "".join(f"x[{a}] || x[{b}];" for a, b in pairs)
    group = gsymex.detect(gsymex.parse(text), engine="bliss")
    assert group.description == ("x: the 16 variables can be permuted in 8 ways, by the dihedral group D4",)


def test_the_lines_that_rest_on_a_proof_say_so():
    space = Space(["x"], (4, 3), 2)
    rows, columns = space.swaps(["x"], [0], [1, 2, 3, 4]), space.swaps(["x"], [1], [1, 2, 3])
    group = planted(space.text, [*rows, *columns])
    proved = tuple(generator for generator in group.generators if generator in map(sparse, columns[1:]))
    assert set(describe(replace(group, by_meaning=proved)).sentences) == {
        "x: the 4 rows are interchangeable",
        "x: the 3 columns are interchangeable (proved by meaning)",
    }
