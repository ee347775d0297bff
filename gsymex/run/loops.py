"""The searches over a SAT or pseudo-Boolean solver. Each yields values for the declared variables."""

from __future__ import annotations

from collections.abc import Iterator

from gsymex.backends.sat.encoding.encoder import Encoder
from gsymex.backends.sat.encoding.formula import FALSE, TRUE
from gsymex.backends.sat.encoding.variable_map import decode
from gsymex.backends.sat.solvers.base import Solver
from gsymex.errors import SolverError
from gsymex.model.evaluator import checked_objectives

# Most searches end within a few improvements, and each overshoot costs a proof.
_SINGLE_STEPS = 4


def every_solution(encoder: Encoder, solver: Solver) -> Iterator[list[int]]:
    variable_map = encoder.variable_map()
    previous = None
    while (assignment := solver.solve()) is not None:
        values = decode(variable_map, assignment)
        if values == previous:
            raise SolverError("the solver repeats a solution that was excluded")
        yield values
        encoder.exclude(previous := values)


def improving_solutions(encoder: Encoder, solver: Solver) -> Iterator[list[int]]:
    """Ever better solutions up to an optimal one. Steps double while they succeed, so wide ranges cost little."""
    model, variable_map = encoder.model, encoder.variable_map()
    assert model.cost and model.written.objective
    objective = encoder.formula.objective
    if objective and objective.terms and (assignments := solver.minimise()) is not None:
        yield from (decode(variable_map, assignment) for assignment in assignments)
        return
    sign = -1 if model.written.objective.maximize else 1
    assignment = solver.solve()
    lowest, target, successes = model.cost.lo, model.cost.hi, 0
    while assignment is not None:
        values = decode(variable_map, assignment)
        best = sign * (checked_objectives(model.written, [values])[0] or 0)
        if best > target:
            raise SolverError("the solver's answer does not check: it is no better than the last")
        yield values
        assignment = None
        while assignment is None and lowest < best:
            target = max(best - 2 ** max(0, successes - _SINGLE_STEPS), (lowest + best - 1) // 2)
            bound = encoder.cost_at_most(target)
            if target == best - 1:
                encoder.formula.add_clause([bound])
                bound = TRUE
            assignment = None if bound == FALSE else solver.solve([] if bound == TRUE else [bound])
            if assignment is None:
                lowest, successes = target + 1, successes - 2
            else:
                successes += 1
