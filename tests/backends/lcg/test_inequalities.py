"""The steps that bring sums and tables into the solver, against brute force."""

from itertools import product
from random import Random

import pytest
from support.helpers import seeds

from gsymex.backends.lcg import core
from gsymex.backends.lcg.builder import FALSE, TRUE, Builder, negated, shifted
from gsymex.errors import InputError


def declared(bounds):
    builder = Builder()
    views = [builder.integer(lo, hi) for lo, hi in bounds]
    for view in views:
        builder.engine.declare(view, [])
    return builder, views


def with_bits(count, others=()):
    """Each literal and view comes with its meaning on a solution."""
    builder, views = declared([*[(0, 1)] * count, *others])
    literals = {TRUE: lambda _: 1, FALSE: lambda _: 0}
    for k, view in enumerate(views[:count]):
        literal = builder.engine.at_least_literal(view, 1)
        literals |= {literal: lambda cell, k=k: cell[k], literal ^ 1: lambda cell, k=k: 1 - cell[k]}
    cells = list(product(*[(0, 1)] * count, *(range(lo, hi + 1) for lo, hi in others)))
    return builder, views, literals, cells


def solutions(builder):
    return sorted(map(tuple, builder.engine.search(10**6, 10**6)))


@seeds(10)
def test_sums_with_repeats_constants_and_a_condition(seed):
    rng = Random(seed)
    for _ in range(30):
        builder, views, literals, cells = with_bits(3, [(-2, 1), (3, 3)])
        parts = dict(literals)
        for k, view in enumerate(views if rng.random() < 0.5 else ()):
            parts |= {view: lambda cell, k=k: cell[k], shifted(negated(view), 2): lambda cell, k=k: 2 - cell[k]}
        scale = rng.choice([1, 1, 2**57, 2**100])
        terms = [(rng.randint(-4, 4) * scale, rng.choice(list(parts))) for _ in range(rng.randint(0, 6))]
        condition, bound = rng.choice(list(literals)), rng.randint(-4, 5) * scale
        builder.at_least(condition, terms, bound)
        assert solutions(builder) == [
            cell
            for cell in cells
            if not literals[condition](cell) or sum(weight * parts[part](cell) for weight, part in terms) >= bound
        ]


@pytest.mark.parametrize("bits", [61, 62, 64, 66, 67, 127, 128, 200])
def test_a_sum_that_is_too_large_is_refused(bits):
    builder, views = declared([(0, 2**60)] * 2)
    with pytest.raises(InputError, match="122 bits"):
        builder.at_least(TRUE, [(2**bits, views[0]), (-(2**bits), views[1])], 1)


@seeds(10)
def test_tables_with_repeated_and_constant_literals(seed):
    rng = Random(seed)
    builder, _, literals, cells = with_bits(3)
    rows = [rng.choices(list(literals), k=3) for _ in range(rng.randint(0, 12))]
    builder.note(core.TableResidues(builder.engine, list(zip(*rows))))

    def is_solution(cell):
        """Some row holds, and each true literal of the table is in one that does."""
        holding = [row for row in rows if all(literals[literal](cell) for literal in row)]
        true = {literal for row in rows for literal in row if literal != TRUE and literals[literal](cell)}
        return holding and true <= {literal for row in holding for literal in row}

    assert solutions(builder) == list(filter(is_solution, cells))
