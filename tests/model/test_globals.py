"""Every global constraint, against its plain meaning. tests/minizinc holds that meaning against Gecode."""

import itertools
from random import Random

import pytest
from support.helpers import listed, require, seeds
from support.random_globals import CONTEXTS, every_global, global_case

import gsymex
from gsymex.backends.lcg.problem import Problem
from gsymex.backends.sat.encoding.encoder import Encoder
from gsymex.model.constraints import cumulative
from gsymex.model.evaluator import Evaluator
from gsymex.model.expr import Pool
from gsymex.model.normalise import Normaliser
from gsymex.model.terms import Term

BACK_ENDS = {
    "cadical": {"solver": "cadical"},
    "binary": {"solver": "cadical", "int_encoding": "binary"},
    "exact": {"solver": "exact"},
    "lcg": {"solver": "lcg"},
    "cpsat": {"solver": "cpsat"},
}


@every_global
@pytest.mark.parametrize("context", ["plain", "negated", "implied"])
@seeds(1)
def test_on_every_back_end(constraint, context, seed, monkeypatch):
    require(module="exact")
    monkeypatch.setenv("GSYMEX_CHECK_EXPLANATIONS", "1")
    case = global_case(Random(f"{constraint.name} {context} {seed}"), constraint, context)
    model = gsymex.parse(case.text)
    for name, options in BACK_ENDS.items():
        assert listed(model, **options) == sorted(case.solutions), (name, case.text)


@every_global
@seeds(2)
def test_definitions_and_decompositions(constraint, seed, monkeypatch):
    """Small models are otherwise tabulated, taken whole, or decomposed by moments."""
    monkeypatch.setattr("gsymex.model.constraints.base.simplest", lambda pool, expr: expr)
    monkeypatch.setattr(cumulative, "_MOMENTS_PER_TASK", seed // 2 % 2 * 8)
    for lowering in (Encoder, Problem):
        monkeypatch.setattr(lowering, "required", {})
        monkeypatch.setattr(lowering, "reified", {})
    case = global_case(Random(f"{constraint.name} {seed}"), constraint, ["plain", "reified"][seed % 2])
    assert listed(case.text, solver=["cadical", "lcg"][seed // 4 % 2]) == sorted(case.solutions), case.text


@every_global
@seeds(2)
def test_written_as_gs_and_as_flatzinc(constraint, seed):
    rng = Random(f"{constraint.name} text {seed}")
    case = global_case(rng, constraint, ["plain", rng.choice(list(CONTEXTS))][seed % 2])
    model = gsymex.parse(case.text)
    from_text = gsymex.parse("".join(gsymex.compile(model, "fzn", breaking="none").lines()), format="fzn")
    shown = len(model.names)
    assert [values[:shown] for values in listed(from_text, solver="lcg")] == sorted(case.solutions), case.text
    for values in itertools.islice(itertools.product(*model.written.domains), 0, None, 7):
        assert model.is_solution(model.written.solution(values)) == (values in case.solutions)


def test_a_cumulative_does_not_grow_with_the_horizon():
    def clauses(horizon):
        model = gsymex.parse(f"int s[1..5] in 0..{horizon}; cumulative(s, [30, 30, 40, 50, 60], [1, 2, 2, 1, 2], 4);")
        return sum(1 for _ in gsymex.compile(model, breaking="none").lines())

    assert clauses(1_000_000) < 3 * clauses(1000)


def test_an_unknown_term_raises():
    with pytest.raises(NotImplementedError):
        Evaluator([[0]]).values(Term("unheard of", (1, 2)))
    with pytest.raises(NotImplementedError):
        Normaliser(Pool(), None).truth(Term("unheard of", (1, 2)))
