"""Listing where the objective uses hidden variables: each solution counts with their best values."""

import itertools
from random import Random

import pytest
from support.helpers import last_json, require, run, seeds

import gsymex
from gsymex.backends.lcg.options import DYNAMIC_METHODS
from gsymex.breaking.options import METHOD_NAMES


def random_opb(rng, unit=1):
    """Three alike blocks of a shown and two hidden variables, and the least cost of each shown assignment."""
    blocks = [(i, 3 + i, 6 + i) for i in range(3)]
    row, price = [rng.choice([-2, -1, 1, 2]) for _ in range(3)], [unit * rng.choice([-3, -1, 2, 5]) for _ in range(3)]
    least = rng.choice([-1, 0])
    rules = [(dict(zip(block, row)), least) for block in blocks] + [
        (dict.fromkeys(range(3, 9), -1), -rng.randint(3, 5))
    ]
    cost = {index: weight for block in blocks for index, weight in zip(block, price)}
    cost[3] += unit > 1

    def spelt(terms):
        return " ".join(f"{weight:+} x{index + 1}" for index, weight in terms.items())

    def value(terms, values):
        return sum(weight * values[index] for index, weight in terms.items())

    best = {}
    for values in itertools.product((0, 1), repeat=9):
        if all(value(terms, values) >= bound for terms, bound in rules):
            best[values[:3]] = min(value(cost, values), best.get(values[:3], 10**99))
    lines = ["* ind 1 2 3 0", f"min: {spelt(cost)} ;", *(f"{spelt(terms)} >= {bound} ;" for terms, bound in rules)]
    return gsymex.parse("\n".join(lines), format="opb"), best


def check_listing(model, best, **options):
    found = []
    result = gsymex.solve(
        model, all_solutions=True, on_solution=lambda s, cost: found.append((tuple(s["x"][:3]), cost)), **options
    )
    assert (result.status, result.objective) == ("OPTIMAL", min(best.values())), options
    assert len(set(found)) == len(found) and set(found) <= set(best.items()), options
    assert {sum(shown) for shown, _ in found} == set(map(sum, best)), options
    assert options["breaking"] != "none" or len(found) == len(best), options


@seeds(3)
@pytest.mark.parametrize("solver", ["auto", "lcg", "cadical", "cpsat", "glucose4"])
def test_each_back_end(solver, seed):
    model, best = random_opb(Random(f"{solver} {seed}"))
    check_listing(model, best, solver=solver, breaking="none")
    check_listing(model, best, solver=solver, breaking="auto")


@seeds(2)
def test_each_method_and_the_count(seed):
    model, best = random_opb(Random(seed))
    for method in [*METHOD_NAMES, *DYNAMIC_METHODS]:
        check_listing(model, best, solver="lcg", breaking=method)
    assert gsymex.count(model).solutions == len(best)


def test_an_outside_program():
    require("cadical")
    check_listing(*random_opb(Random(0)), solver_command="cadical", breaking="none")


def test_costs_too_large_for_lcg():
    check_listing(*random_opb(Random(1), 2**130), solver="cadical", breaking="none")


@pytest.mark.parametrize("solver", ["lcg", "cadical", "cpsat"])
def test_wide_helpers_in_flatzinc(solver):
    model = gsymex.parse(
        """var 1000000..9000000: x :: output_var; var 0..1000000000: y :: var_is_introduced;
        constraint set_in(x, {1000000, 5000001, 9000000}); constraint int_lin_le([1, -7], [y, x], 3);
        solve maximize y;""",
        format="fzn",
    )
    found = {}
    gsymex.solve(model, solver=solver, all_solutions=True, on_solution=lambda s, value: found.update({s["x"]: value}))
    assert found == {x: 7 * x + 3 for x in (1000000, 5000001, 9000000)}


def test_a_local_variable_in_minizinc(tmp_path):
    require("minizinc")
    path = tmp_path / "local.mzn"
    path.write_text("var 1..2: x; solve maximize let { var 0..5: y; constraint y <= 2 * x } in y;")
    answer = last_json(run("solve", path, "--all", "--json"))
    assert (answer["status"], answer["objective"], answer["solution_count"]) == ("OPTIMAL", 4, 2)
