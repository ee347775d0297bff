import itertools
from random import Random

from support.helpers import listed, seeds

import gsymex


@seeds(20)
def test_inequalities_on_bits_keep_their_solutions(seed):
    rng = Random(seed)
    weights = [rng.choice([-9, -5, -4, -3, -1, 1, 2, 4, 5, 6, 11]) for _ in range(5)]
    bound, sign = rng.randint(-10, 14), rng.choice([1, -1])
    total = " + ".join(f"({weight}) * x[{i}]" for i, weight in enumerate(weights))
    expected = [
        values
        for values in itertools.product((0, 1), repeat=5)
        if sign * sum(weight * value for weight, value in zip(weights, values)) >= sign * bound
    ]
    assert listed(f"bool x[0..4]; {total} {'>=' if sign > 0 else '<='} {bound};") == expected


@seeds(20)
def test_split_conditions_keep_their_solutions(seed):
    rng = Random(seed)
    k, function, op = rng.randint(-1, 4), rng.choice(["min", "max"]), rng.choice(["<", ">=", "==", "!="])
    statements = [
        f"{function}(x, y + a, 2 - b) {op} {k};",
        f"(a || x == {k}) -> (b && (c -> (y > 0 && x != y)));",
        f"(a + 3 * b - c + 2 * d + {k + 2}) % 2 == {seed % 2};",
    ]
    text = "bool a, b, c, d; int x, y in 0..3;" + "".join(rng.sample(statements, 2))
    model = gsymex.parse(text)
    everything = itertools.product(*[(0, 1)] * 4, range(4), range(4))
    assert listed(model) == [values for values in everything if model.is_solution(dict(zip("abcdxy", values)))], text


def test_many_conditions_on_one_variable_become_its_domain():
    model = gsymex.parse("int x in 0..100000; forall(i in 1..5000) x != 3 * i; exists(i in 1..5000) x == 2 * i;")
    assert list(model.variables[0].domain) == [value for value in range(2, 10001, 2) if value % 3]
