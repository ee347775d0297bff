"""The compiled parts of the normal form, against plain walks and tables."""

import pickle
from itertools import product
from random import Random

from support.helpers import seeds
from support.random_models import random_case

import gsymex
from gsymex.model import expr as x
from gsymex.model.constraints.lex import LexLessEqual
from gsymex.model.constraints.table import Table
from gsymex.model.domain import BOOLEAN, Domain
from gsymex.model.functions.absolute import Abs
from gsymex.model.linear import Linear, compare
from gsymex.model.logic import conjunction, pair_table, parity, value_in
from gsymex.model.operators import COMPARISONS
from gsymex.model.tabulate import tabulate


def plain_support(expr):
    variables = [node for node in x.reachable([expr]) if type(node) is x.Var]
    parts = [arg for arg in expr.args if type(arg) is not x.Const]
    return tuple(variables) if len(variables) <= 3 and all(map(plain_support, parts)) else ()


@seeds(15)
def test_supports_are_those_of_a_plain_walk(seed):
    rng = Random(seed)
    exprs = list(gsymex.parse(random_case(rng).text).expressions)
    rng.shuffle(exprs)
    assert [expr.support for expr in exprs] == list(map(plain_support, exprs))


def test_a_deep_expression_has_a_support_and_pickles():
    pool = x.Pool()
    var = expr = pool.var(0, Domain.range(-5, 5))
    for _ in range(50_000):
        expr = pool.make(Abs, (expr,), None, 0, 5)
    assert expr.support == (var,)
    other_pool, other = pickle.loads(pickle.dumps((pool, expr)))
    assert other_pool.make(Abs, other.args, None, 0, 5) is other
    assert other.support == (other_pool.var(0, var.domain),)


@seeds(10)
def test_sorting_by_id(seed):
    rng, pool = Random(seed), x.Pool()
    constants = list(map(pool.const, range(30)))
    for count in range(20):
        chosen = rng.choices(constants, k=count)
        for exprs in (chosen, sorted(chosen[1:], key=lambda expr: expr.id) + chosen[:1]):
            assert list(x.by_id(exprs)) == sorted(exprs, key=lambda expr: expr.id)


@seeds(10)
def test_the_short_way_to_a_table_of_two_bits(seed):
    rng, pool = Random(seed), x.Pool()
    pair = pool.var(0, BOOLEAN), pool.var(1, BOOLEAN)
    literals = list(product(*[(var, pool.negate(var)) for var in pair]))
    gates = [gate for both in literals for gate in (conjunction(pool, both), parity(pool, both, True))]
    gates.append(pool.make(x.And, x.by_id([gates[1], pair[0]])))
    truths = [*pair, *gates, *map(pool.negate, gates)]
    sums = [Linear([(t, rng.choice([-3, 1, 2**70])) for t in rng.sample(truths, 3)], seed).expr(pool) for _ in range(9)]
    comparisons = [value_in(pool, total, Domain.of([rng.choice(tabulate(total, pair))])) for total in sums]
    for expr in truths + sums + comparisons:
        assert list(pair_table(expr, pair)) == list(tabulate(expr, pair))


@seeds(10)
def test_comparisons_of_numbers_beyond_64_bits(seed):
    rng, pool = Random(seed), x.Pool()
    base = rng.choice([2**31, 2**63, -(2**64), 10**30])
    variables = [pool.var(0, Domain.range(base - 1, base + 1)), pool.var(1, Domain.of([-base, 0, base]))]
    variables.append(pool.var(2, BOOLEAN))
    weights = [rng.choice([1, -1, base, -2 * base]) for _ in variables]
    totals = [sum(map(int.__mul__, weights, cell)) for cell in product(*[var.domain for var in variables])]
    bound = rng.choice(totals)
    for op, holds in (("==", int.__eq__), ("<", int.__lt__), (">=", int.__ge__)):
        condition = compare(pool, Linear(zip(variables, weights), -bound), op)
        assert list(tabulate(condition, variables)) == [holds(total, bound) for total in totals]


@seeds(10)
def test_constraints_that_share_rows_each_get_their_own_table(seed):
    rng, pool = Random(seed), x.Pool()
    variables = [pool.var(index, Domain.of(rng.sample(range(4), 3))) for index in range(3)]
    rows = [tuple(rng.choices(range(4), k=3)) for _ in range(30)]
    for _ in range(8):
        columns = rng.choices([*variables, pool.const(1)], k=3)
        expected = [row in rows for row in zip(*[tabulate(column, variables) for column in columns])]
        assert list(tabulate(Table.normal(pool, columns, rows), variables)) == expected


def test_a_long_comparison_of_lists_has_a_definition():
    pool = x.Pool()
    bits = [pool.var(index, BOOLEAN) for index in range(6000)]
    assert LexLessEqual.normal(pool, bits[::2], bits[1::2]).definition(pool).support == ()


@seeds(10)
def test_comparisons_of_multiples(seed):
    rng, pool = Random(seed), x.Pool()
    domains = [Domain.range(0, 1), Domain.range(0, 1), Domain.range(-2, 2), Domain.of([-1, 1, 4])]
    variables = [pool.var(index, domain) for index, domain in enumerate(domains)]
    for op, holds in COMPARISONS.items():
        factor, constant = rng.choice([-3, -1, 1, 2]), rng.randint(-7, 7)
        terms = [(var, factor * rng.randint(-2, 2)) for var in rng.sample(variables, rng.randint(0, 3))]
        sums = [sum(weight * cell[var.index] for var, weight in terms) for cell in product(*domains)]
        condition = compare(pool, Linear(terms, constant), op)
        assert list(tabulate(condition, variables)) == [holds(total + constant, 0) for total in sums]
