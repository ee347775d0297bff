"""Hands the solver what is known about where good solutions lie: the author's advice, and the objective's signs."""

from __future__ import annotations

from collections import Counter

from gsymex.backends.lcg.builder import negated
from gsymex.backends.lcg.problem import Problem
from gsymex.model import expr as x
from gsymex.model.linear import Linear

# The compiled solver numbers the choices by their places here.
VARIABLE_CHOICES = (
    "input_order",
    "first_fail",
    "anti_first_fail",
    "smallest",
    "largest",
    "smallest_largest",
    "largest_smallest",
    "occurrence",
    "most_constrained",
    "max_regret",
    "dom_w_deg",
    "random_order",
)
VALUE_CHOICES = (
    "indomain_min",
    "indomain_split",
    "indomain_interval",
    "indomain_median",
    "indomain_middle",
    "indomain_random",
    "indomain_split_random",
    "outdomain_min",
    "outdomain_median",
    "outdomain_random",
)
# Each is another choice on the negated variable.
MIRRORED = {
    "indomain_max": "indomain_min",
    "indomain_reverse_split": "indomain_split",
    "outdomain_max": "outdomain_min",
}
_BY_DEGREE = ("occurrence", "most_constrained", "dom_w_deg")


def follow_guide(problem: Problem) -> None:
    """No answer depends on advice, so an unknown choice falls back on a usual one."""
    guide, engine = problem.model.written.guide, problem.engine
    needs_degrees = any(branching.variable_choice in _BY_DEGREE for branching in guide.branchings)
    degrees = Counter(arg for expr in problem.model.expressions for arg in expr.args) if needs_degrees else Counter()
    for terms, variable_choice, value_choice in guide.branchings:
        exprs = [expr for expr in map(problem.expression, terms) if not isinstance(expr, x.Const)]
        plain = MIRRORED.get(value_choice, value_choice)
        engine.add_stage(
            list(map(problem.view, exprs)),
            [degrees[expr] for expr in exprs],
            VARIABLE_CHOICES.index(variable_choice if variable_choice in VARIABLE_CHOICES else "dom_w_deg"),
            VALUE_CHOICES.index(plain if plain in VALUE_CHOICES else "indomain_min"),
            value_choice in MIRRORED,
        )
    start = [(problem.expression(term), value) for term, value in guide.warm_start]
    if usable := {problem.view(expr): value for expr, value in start if expr.lo <= value <= expr.hi}:
        engine.hint(list(usable), list(usable.values()))


def lean_to_low_cost(problem: Problem, cost: x.Expr) -> None:
    for expr, weight in Linear([(cost, 1)]).weights.items():
        if expr.is_boolean:
            problem.engine.lean_to(problem.literal(expr) ^ (weight > 0))
        elif not isinstance(expr, x.NValue):
            problem.engine.lean_down(problem.view(expr) if weight > 0 else negated(problem.view(expr)))
