from itertools import pairwise, product
from random import Random

from pysat.solvers import Solver
from support.helpers import listed, seeds

from gsymex.backends.sat.encoding.formula import Formula
from gsymex.backends.sat.encoding.totalizer import Totalizer


@seeds(20)
def test_the_steps_spell_the_capped_sum(seed):
    rng, formula, is_exact = Random(seed), Formula(allows_linear=False), seed % 3 > 0
    addends = [[0, *sorted(rng.sample(range(1, rng.choice([3, 9])), rng.randint(0, 2)))] for _ in range(2 + seed % 4)]
    ladders = [[formula.fresh() for _ in values[1:]] for values in addends]
    tree = Totalizer(cap := rng.randint(1, 15))
    for values, steps in zip(addends, ladders):
        if len(steps) == 1:
            tree.add_truths(values[1:], steps)
        else:
            tree.add(values, steps)
    assert tree.fits(1000) and not tree.fits(1)
    sums, outputs = tree.encode(formula, is_exact)
    assert sums == sorted({min(cap, sum(row)) for row in product(*addends)})
    assert all(a < b for a, b in pairwise(outputs))
    with Solver(bootstrap_with=list(formula.clauses)) as solver:
        for row in product(*addends):
            given = [
                step if chosen >= value else -step
                for chosen, values, steps in zip(row, addends, ladders)
                for value, step in zip(values[1:], steps)
            ]
            for value, output in zip(sums[1:], outputs):
                assert solver.solve([*given, -output]) == (sum(row) < value)
                assert solver.solve([*given, output]) == (sum(row) >= value or not is_exact)


def test_a_unary_sum_may_pass_64_bits():
    total = f"{2**70} * a + {2**70 + 1} * b + 3 * c"
    rows = [(*row, 2**70 * row[0] + (2**70 + 1) * row[1] + 3 * row[2]) for row in product((0, 1), repeat=3)]
    bound = 2**70 + 3
    expected = [(*row[:3], int(row[3] >= bound)) for row in rows]
    assert listed(f"bool a, b, c, r; r <-> {total} >= {bound};", sum_encoding="unary") == expected
    assert listed(f"bool a, b, c; {total} >= {bound};", sum_encoding="unary") == [r[:3] for r in expected if r[3]]
