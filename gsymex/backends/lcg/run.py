"""Runs the solver on a model, with breaking before or during the search."""

from __future__ import annotations

import time
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import repeat

from gsymex.backends.lcg import checking
from gsymex.backends.lcg.methods.dominance import dominance
from gsymex.backends.lcg.methods.forced import forced
from gsymex.backends.lcg.methods.ldsb import ldsb
from gsymex.backends.lcg.methods.one_uip import one_uip
from gsymex.backends.lcg.methods.restarts import restarts
from gsymex.backends.lcg.methods.sbds import sbds, sbds_choice
from gsymex.backends.lcg.methods.setting import Method, Setting
from gsymex.backends.lcg.options import VALUE_ORDERS, VARIABLE_ORDERS, Search
from gsymex.backends.lcg.problem import Problem
from gsymex.events import Event, Remark, Solutions, Statistics
from gsymex.model.model import Model
from gsymex.model.terms import Operand
from gsymex.symmetry.detected import Detected

METHODS: dict[str, Method] = {
    "sbds-1uip": partial(one_uip, False),
    "sbds-crippled": partial(one_uip, True),
    "sbds-choice": sbds_choice,
    **{name: partial(sbds, name) for name in ("sbds", "resbds", "lresbds")},
    "ldsb": ldsb,
    "dominance": dominance,
    "restarts": restarts,
    "forced": forced,
}

# The solver comes back to Python this often, to pass on solutions and statistics.
_FAILURES_AT_A_TIME = 2000
_SOLUTIONS_AT_A_TIME = 500


def prepared(model: Model, predicates: Sequence[Operand], search: Search, listing: bool = False) -> Problem:
    problem = Problem(model)
    problem.require(predicates)
    engine = problem.engine
    engine.learning, engine.seed = search.learning, search.seed % 2**64
    # Without learning there is no activity to follow, and a listing has to walk the whole tree anyway.
    default = "activity" if search.learning and not listing else "min-domain"
    engine.variable_order = VARIABLE_ORDERS.index(search.var_order or default)
    engine.value_order = 1 + VALUE_ORDERS.index(search.value_order) if search.value_order else 0
    return problem


def lcg_events(
    model: Model, predicates: Sequence[Operand], dynamic: tuple[str, Detected] | None, search: Search, listing: bool
) -> Iterator[Event]:
    start = time.perf_counter()
    problem = prepared(model, predicates, search, listing)
    engine = problem.engine
    checker = checking.Checker(problem.builder) if checking.is_enabled() else None
    rounds = None
    if dynamic and dynamic[1].structure:
        setting = Setting(problem, dynamic[1], search, listing)
        rounds = METHODS[dynamic[0]](setting)
        yield from map(Remark, setting.notes)
    if problem.cost and not listing:
        engine.minimise_view(problem.cost)
    yield Statistics({"encode": time.perf_counter() - start})
    for failures in rounds or repeat(_FAILURES_AT_A_TIME):
        end = engine.failures + failures
        while engine.failures < end:
            found = engine.search(end - engine.failures, _SOLUTIONS_AT_A_TIME if listing else 1)
            if checker:
                checker.check()
            counts = {"failures": engine.failures, "decisions": engine.decision_count}
            yield Statistics({**counts, "propagations": engine.propagations})
            if found:
                yield Solutions(list(map(problem.declared_values, found)))
            if engine.is_finished or (found and not listing and not problem.cost):
                return
