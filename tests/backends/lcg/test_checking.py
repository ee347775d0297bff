"""The explanation checker, and the assertions of the checked build."""

import itertools
import os
import signal
import subprocess
import sys
from array import array
from random import Random

import pytest
from support.helpers import seeds

import gsymex
from gsymex.backends.lcg import core
from gsymex.backends.lcg.builder import FALSE, TRUE, Builder
from gsymex.backends.lcg.checking import MAY_HOLD, ExplanationChecker
from gsymex.detection.search.adjacency import transposed
from gsymex.model.constraints import GLOBALS
from gsymex.model.domain import Domain
from gsymex.model.operators import divide

WIDE = 10**15


def long_sum(builder):
    views = [builder.integer(0, WIDE) for _ in range(40)]
    builder.at_least(TRUE, [(3, view) for view in views], 30 * WIDE)
    return [builder.engine.at_least_literal(view, WIDE // 4 - 1) ^ 1 for view in views[1:]]


def crowded_resource(builder):
    starts = [builder.integer(0, 3 * WIDE) for _ in range(12)]
    lengths = [builder.constant(length) for length in [*[WIDE] * 11, 5]]
    builder.post(core.CumulativeTimeTable, starts, lengths, [builder.constant(1)] * 12, builder.constant(11))
    return [builder.engine.at_least_literal(start, 2) ^ 1 for start in starts[:11]]


def crowded_machine(builder):
    starts = [builder.integer(0, 20 * WIDE) for _ in range(9)]
    builder.post(core.DisjunctiveEdgeFinding, starts, [builder.constant(WIDE)] * 9)
    return [builder.engine.at_least_literal(start, 7 * WIDE + 5) ^ 1 for start in starts[1:]]


def long_chain(builder):
    views = [builder.integer(1, 25) for _ in range(25)]
    builder.post(core.SubcircuitScc, views)
    arcs = [builder.engine.equals_literal(views[node], node + 2) for node in range(3)]
    return [*arcs, builder.engine.equals_literal(views[24], 25) ^ 1]


def cycle_of_sums(builder):
    views = [builder.integer(-WIDE, WIDE) for _ in range(30)]
    conditions = [builder.engine.new_literal() for _ in views]
    for place, condition in enumerate(conditions):
        builder.at_least(condition, [(1, views[place]), (-1, views[place - 1])], int(place == 0))
    return conditions


@pytest.mark.parametrize("state", [long_sum, crowded_resource, crowded_machine, long_chain, cycle_of_sums])
def test_a_planted_wrong_explanation_in_a_large_constraint_is_caught(state):
    builder = Builder()
    engine, checker = builder.engine, ExplanationChecker(builder)
    for literal in state(builder):
        if engine.truth_of(literal) is None:
            last = len(engine.log)
            engine.add_clause([literal]) if state is cycle_of_sums else engine.try_decision(literal)
    engine.search(1, 1) if state is cycle_of_sums else None
    steps = [step for step in engine.log[last:] if step[0] != -1]
    checker.check()
    assert checker.verified >= len(steps) > 0
    source, antecedents, literal, _ = max(steps, key=lambda step: len(step[1]))
    assert len(antecedents) >= 4
    assert literal != FALSE or state is cycle_of_sums
    engine.log = [(source, antecedents[:-1], literal, True)]
    with pytest.raises(gsymex.SolverError, match="an explanation of"):
        checker.check()


# Each propagator's meaning on values, and its arguments: a number of views, or one view, with their range.
MEANINGS = {
    core.CountBounds: (lambda literals, result: sum(literals) == result, [(3, 0, 1), (None, -1, 4)]),
    core.AllDifferentByValue: (GLOBALS["alldifferent"].holds, [(4, 0, 3)]),
    core.Different: (lambda condition, a, b: not condition or a != b, [(None, 0, 1), (None, 0, 2), (None, 0, 2)]),
    core.ElementBounds: (
        lambda chosen, entries, result: set(itertools.compress(entries, chosen)) == {result},
        [(2, 0, 1), (2, 0, 2), (None, 0, 2)],
    ),
    core.Maximum: (lambda views, result: max(views) == result, [(3, -2, 2), (None, -2, 2)]),
    core.Absolute: (lambda view, result: abs(view) == result, [(None, -3, 3)] * 2),
    core.ProductBounds: (lambda a, b, result: a * b == result, [(None, -3, 3)] * 3),
    core.Division: (lambda a, b, result: (divide(a, b) or 0) == result, [(None, -4, 4)] * 3),
    core.CumulativeTimeTable: (GLOBALS["cumulative"].holds, [(3, 0, 3), (3, 0, 3), (3, 0, 2), (None, -1, 3)]),
    core.DisjunctiveEdgeFinding: (GLOBALS["disjunctive"].holds, [(3, 0, 5), (3, 0, 3)]),
    core.SubcircuitScc: (GLOBALS["subcircuit"].holds, [(4, 1, 4)]),
}


@pytest.mark.parametrize("kind", MEANINGS, ids=lambda kind: kind.__name__)
@seeds(2)
def test_a_relaxation_is_exact_on_values_and_rules_out_no_solution(kind, seed):
    rng = Random(seed)
    holds, shapes = MEANINGS[kind]

    def arguments(flat):
        flat = iter(flat)
        return [list(itertools.islice(flat, count)) if count else next(flat) for count, _, _ in shapes]

    truths = set()
    for _ in range(60):
        ranges = [range(lo, hi + 1) for count, lo, hi in shapes for _ in range(count or 1)]
        box = [rng.sample(values, rng.choice([1, 1, 2])) for values in ranges]
        for values in itertools.islice(itertools.product(*box), 16):
            truths.add(truth := holds(*arguments(values)))
            assert MAY_HOLD[kind](*arguments(Domain.of([value]) for value in values)) == truth, values
            assert not truth or MAY_HOLD[kind](*arguments(map(Domain.of, box))), box
    assert truths == {False, True}


def test_every_propagator_has_a_relaxation():
    kinds = {kind for kind in vars(core).values() if isinstance(kind, type) and issubclass(kind, core.Propagator)}
    methods = {kind for kind in kinds if issubclass(kind, core.BreakingMethod)}
    assert kinds - methods - {core.Propagator, core.Arithmetic} == MAY_HOLD.keys()


needs_checks = pytest.mark.skipif(
    not (core.HAS_ASSERTIONS or os.environ.get("CI")), reason="only a build with GSYMEX_CHECKED=1 has the checks"
)


@needs_checks
@pytest.mark.parametrize(
    ("misuse", "complaint"),
    [
        ("engine.try_decision(1)", "lcg broke an invariant: only an open literal is assigned"),
        ("engine.first_bounds_of(0)", "ssertion"),
    ],
)
def test_the_checked_build_stops_at_a_broken_invariant_or_a_bad_index(misuse, complaint):
    script = (
        "import resource; resource.setrlimit(resource.RLIMIT_CORE, (0, 0)); "
        f"from gsymex.backends.lcg import core; engine = core.Engine(); {misuse}"
    )
    process = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, timeout=120)
    assert process.returncode == -signal.SIGABRT
    assert complaint in process.stderr


@needs_checks
def test_the_checked_build_has_cythons_bounds_checks():
    starts, members = array("i", [0, 0]), array("i", [2])
    with pytest.raises(IndexError, match="Out of bounds"):
        transposed((starts, members))
