import pickle
from array import array
from itertools import combinations, product
from random import Random

import pytest
from pysat.solvers import Solver
from support.helpers import seeds

import gsymex
from gsymex.backends.sat.encoding.clause_store import FALSE, TRUE, ClauseStore
from gsymex.backends.sat.encoding.formula import clause_as_linear


@seeds(10)
def test_the_store_holds_what_plain_lists_would(seed):
    rng = Random(seed)
    store, given = ClauseStore(), []
    for _ in range(60):
        drawn = [rng.choice([1, -1]) * n for n in rng.choices([1, 9, 10, 99, 2**31 - 1, TRUE], k=rng.randint(0, 4))]
        kind = rng.randrange(4)
        if kind == 0:
            store.add(iter(drawn))
            given.append(drawn)
        elif kind == 1:
            assert store.add_at_most_one(drawn, 5) == 5
            given += [[-a, -b] for a, b in combinations(drawn, 2)]
        elif kind == 2:
            store.add_conjunction(7, inputs := frozenset(drawn))
            given += [*([-7, literal] for literal in inputs), [7, *(-literal for literal in inputs)]]
        else:
            store.add_triples(array("q", six := [*drawn, 3, 4, 5, 6, 7, 8][:6]).tobytes())
            given += [six[:3], six[3:]]
    expected = [[literal for literal in clause if literal != FALSE] for clause in given if TRUE not in clause]
    assert list(store) == list(pickle.loads(pickle.dumps(store))) == expected
    assert len(store) == len(expected)
    for first, end in ((0, 10**6), (3, 17), (5, 5), (10**6, 10**7)):
        assert list(store.since(first)) == expected[first:]
        assert store.text(first, end) == "".join(" ".join(map(str, [*c, "0\n"])) for c in expected[first:end])


@seeds(5)
def test_clauses_as_opb_against_the_plain_translation(seed):
    rng = Random(seed)
    clauses = [rng.choices([1, -1, 2, -2, 30, -700], k=rng.randint(0, 5)) for _ in range(40)]
    rows = []
    for terms, bound, _ in map(clause_as_linear, clauses):
        text = "".join(f"{weight:+} x{variable} " for weight, variable in terms)
        rows.append(f"{text}>= {bound} ;\n" if terms else f"+1 x1 >= {2 * (bound > 0)} ;\n")
    assert ClauseStore(clauses).opb_text(3, 99) == "".join(rows[3:])


def allowed(store, count):
    with Solver(bootstrap_with=list(store)) as solver:
        every = product((False, True), repeat=count)
        return [bits for bits in every if solver.solve([k if bit else -k for k, bit in enumerate(bits, 1)])]


@pytest.mark.parametrize("count", [0, 7, 8, 9, 10])
def test_at_most_one_of_a_long_list(count):
    store = ClauseStore()
    assert store.add_at_most_one(list(range(1, count + 1)), count) == count + (count > 7) + (count > 9)
    assert allowed(store, count) == [bits for bits in product((False, True), repeat=count) if sum(bits) <= 1]


@pytest.mark.parametrize("count", [2, 7, 8, 11, 14])
def test_at_most_one_of_a_long_list_of_products(count):
    store, rng = ClauseStore(), Random(count)
    store.add_at_most_one(list(range(1, count + 1)), 2 * count, list(range(count + 1, 2 * count + 1)))
    with Solver(bootstrap_with=list(store)) as solver:
        for holding in [(), *combinations(range(count), 1), *combinations(range(count), 2)]:
            pairs = [(1, 1) if at in holding else rng.choice([(1, -1), (-1, 1), (-1, -1)]) for at in range(count)]
            assumed = [
                sign * (at + 1 + side * count) for at, pair in enumerate(pairs) for side, sign in enumerate(pair)
            ]
            assert solver.solve(assumed) == (len(holding) <= 1)


@pytest.mark.parametrize("more", ["", " + b[1] * b[4]", " + b[7]", " + 2 * b[7] * b[8]", " - b[7] * b[8]"])
def test_at_most_one_product_keeps_the_solutions(more):
    model = gsymex.parse(f"bool b[1..8]; b[1] * b[2] + b[3] * b[4] + b[5] * b[6]{more} <= 1;")
    expected = [list(bits) for bits in product((0, 1), repeat=8) if model.is_solution({"b": list(bits)})]
    found = gsymex.solve(model, solver="cadical", breaking="none", all_solutions=True).solutions
    assert sorted(solution["b"] for solution in found) == expected


@seeds(10)
def test_a_lex_chain_compares_as_lists_do(seed):
    rng = Random(seed)
    lefts, rights = (rng.choices([1, 2, 3, 4, 5, -1, -2, -3], k=seed % 5 + 1) for _ in range(2))
    store = ClauseStore()
    assert store.add_lex_chain(lefts, rights, 5) == 4 + len(lefts)

    def values(literals, bits):
        return [bits[abs(literal) - 1] == (literal > 0) for literal in literals]

    every = product((False, True), repeat=5)
    assert allowed(store, 5) == [bits for bits in every if values(lefts, bits) <= values(rights, bits)]


def test_a_clause_may_add_others_as_its_literals_are_made():
    store = ClauseStore()
    store.add(store.add([-number]) or number for number in (1, 2))
    assert list(store) == [[-1], [-2], [1, 2]]


def test_a_literal_beyond_32_bits_is_never_cut_down():
    with pytest.raises(MemoryError):
        ClauseStore([[2**31]])
