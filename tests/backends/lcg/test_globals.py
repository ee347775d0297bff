"""Scheduling and tours against brute force, with every explanation checked."""

import itertools
from random import Random

import pytest
from support.helpers import classes, listed, seeds

import gsymex
from gsymex.backends.lcg import backend, builder, core, native_globals
from gsymex.backends.lcg.checking import ExplanationChecker
from gsymex.backends.lcg.options import DYNAMIC_METHODS
from gsymex.model.constraints import GLOBALS

NAMES = ["cumulative", "disjunctive", "disjunctive_strict", "circuit", "subcircuit"]


def drawn(rng, name):
    """The model's text, and its solutions."""
    domains = []

    def variable(values):
        domains.append(list(values))
        return len(domains) - 1

    def amounts(count, values):
        varying = rng.sample(range(count), rng.randint(0, 1))
        return [variable(range(3)) if place in varying else str(rng.choice(values)) for place in range(count)]

    if "circuit" in name:
        size = rng.randint(4, 6)
        arguments = [[variable(sorted(rng.sample(range(1, size + 1), 4))) for _ in range(size)]]
    else:
        size = rng.randint(3, 4)
        horizon = 4 if name == "cumulative" else 6
        starts = [variable(range(rng.choice([0, 0, 1]), horizon)) for _ in range(size)]
        arguments = [starts, amounts(size, [1, 1, 2, 2, 3])]
        if name == "cumulative":
            arguments += [amounts(size, [1, 1, 2]), *amounts(1, [2, 3])]

    def spelt(item):
        if isinstance(item, list):
            return f"[{', '.join(map(spelt, item))}]"
        return item if isinstance(item, str) else f"v{item}"

    def value(item, values):
        if isinstance(item, list):
            return [value(part, values) for part in item]
        return int(item) if isinstance(item, str) else values[item]

    text = "".join(f"int v{index} in {set(domain)};" for index, domain in enumerate(domains))
    solutions = [values for values in itertools.product(*domains) if GLOBALS[name].holds(*value(arguments, values))]
    return f"{text} {name}({spelt(arguments)[1:-1]});", solutions


@pytest.mark.parametrize("name", NAMES)
@seeds(3)
def test_listing_and_optimising_agree_with_brute_force(name, seed, monkeypatch):
    rng = Random(seed)
    monkeypatch.setattr(builder, "_NARROW_SPAN", rng.choice([1, 1024]))
    monkeypatch.setattr(native_globals, "_MOST_ORDERED_TASKS", rng.choice([2, 200, 200]))
    text, solutions = drawn(rng, name)
    assert listed(text, solver="lcg", learning=seed % 3 > 0, value_order="random", seed=seed) == solutions, text
    weights = [rng.randint(-3, 3) for _ in range(text.count("int "))]
    goal = " + ".join(f"{weight} * v{index}" for index, weight in enumerate(weights))
    best = min((sum(map(int.__mul__, weights, values)) for values in solutions), default=None)
    assert gsymex.solve(gsymex.parse(f"{text} minimize {goal};"), solver="lcg", breaking="none").objective == best, text


@pytest.mark.parametrize(
    "text",
    [
        "int s[1..4] in 0..3; cumulative(s, [2, 2, 2, 1], [1, 1, 1, 2], 2);",
        "int s[1..3] in 0..4; int d in 0..1; disjunctive(s, [2, 2, d]);",
        "int s[1..4] in 0..5; disjunctive_strict(s, [2, 2, 1, 1]);",
        "int x[1..4] in 1..4; circuit(x);",
        "int x[1..3] in 1..3; subcircuit(x);",
    ],
)
def test_every_method_keeps_a_solution_in_each_class(text):
    model = gsymex.parse(text)
    group, solutions = gsymex.detect(model), listed(model, solver="cadical")
    assert group.order > 1
    every_class = classes(model, group, solutions)
    for method in DYNAMIC_METHODS:
        left = listed(model, method)
        assert len(left) == len(set(left) & set(solutions)), method
        assert all(members.intersection(left) for members in every_class), method


@pytest.mark.parametrize("name", ["cumulative", "disjunctive"])
@seeds(3)
def test_a_wide_horizon_has_the_scaled_optimum(name, seed):
    rng = Random(seed)
    lengths, demands = ([rng.randint(1, most) for _ in range(5)] for most in (4, 3))
    releases = [rng.randint(0, 3) for _ in lengths]

    def makespan(unit, solver):
        durations = [unit * length for length in lengths]
        rest = f", {demands}, 4" if name == "cumulative" else ""
        text = f"int s[1..5] in 0..{25 * unit}; {name}(s, {durations}{rest});"
        text += "".join(f"s[{task}] >= {unit * release};" for task, release in enumerate(releases, 1))
        ends = ", ".join(f"s[{task}] + {duration}" for task, duration in enumerate(durations, 1))
        return gsymex.solve(gsymex.parse(f"{text} minimize max([{ends}]);"), solver=solver, breaking="none").objective

    assert makespan(10**9, "lcg") == 10**9 * makespan(1, "cadical")


def test_an_overloaded_machine_needs_no_search():
    model = gsymex.parse(f"int s[1..14] in 0..38; disjunctive(s, {[3] * 14});")
    result = gsymex.solve(model, solver="lcg", breaking="none")
    assert (result.status, result.stats["decisions"]) == ("UNSAT", 0)


def test_a_task_that_is_too_tall_is_seen_before_it_is_placed():
    text = "int40 s[1..2]; int c in 0..9; cumulative(s, [2, 3], [4, 6], c); minimize c;"
    assert gsymex.solve(gsymex.parse(text), solver="lcg", breaking="none", time_limit=60).objective == 6


@pytest.mark.parametrize("name", ["cumulative", "disjunctive", "subcircuit"])
@seeds(4)
def test_larger_constraints_explain_a_random_search(name, seed, monkeypatch):
    rng = Random(seed)
    monkeypatch.setattr(builder, "_NARROW_SPAN", 1024 if seed % 2 else 1)
    made = builder.Builder()
    checker, engine = ExplanationChecker(made), made.engine
    propagator, ranges = {
        "cumulative": (core.CumulativeTimeTable, [(0, 14), (0, 9), (0, 4)]),
        "disjunctive": (core.DisjunctiveEdgeFinding, [(0, 24), (0, 6)]),
        "subcircuit": (core.SubcircuitScc, [(1, 8)]),
    }[name]
    lists = [[made.integer(rng.randint(lo, lo + hi // 3), hi) for _ in range(8)] for lo, hi in ranges]
    capacity = [made.integer(3, 6)] if name == "cumulative" else []
    made.post(propagator, *lists, *capacity)
    views = [*itertools.chain(*lists), *capacity]
    if name == "subcircuit":
        made.post(core.AllDifferentByValue, views)
    for view in views:
        engine.declare(view, [])
    split = backend.VALUE_CHOICES.index("indomain_split_random")
    engine.add_stage(views, [0] * len(views), backend.VARIABLE_CHOICES.index("random_order"), split, False)
    engine.seed, engine.fixes_wide_first = seed, False
    for _ in range(8):
        engine.restart()
        for values in engine.search(8, 1):
            arguments = [values[first : first + 8] for first in range(0, 8 * len(lists), 8)]
            assert GLOBALS[name].holds(*arguments, *values[8 * len(lists) :])
    checker.check()
    assert checker.verified > 0
