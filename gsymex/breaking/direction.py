"""Chooses which end of each variable's values the kept solutions lean to."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence

from gsymex.model.expr import And, Not, Sum, Var
from gsymex.model.logic import as_membership, is_literal
from gsymex.model.model import Model
from gsymex.permgroups.partition import orbits
from gsymex.symmetry.structure import Factor


def _rarity_of_ones(model: Model, variables: Iterable[Var]) -> dict[Var, float]:
    """For 0-1 variables, these at least, how hard the constraints push it to 0."""
    rarity: dict[Var, float] = defaultdict(float)
    if model.clauses:
        weights = model.clauses.weights(0.5)
        rarity.update((var, 4 * (weights[2 * var.index] - weights[2 * var.index + 1])) for var in variables)
    for constraint in model.constraints:
        subject, values = as_membership(constraint) or (None, None)
        if values and isinstance(subject, Sum):
            lean = (subject.lo + subject.hi) - (values.lo + values.hi)
            for arg, weight in subject.terms if lean else ():
                if isinstance(arg, Var):
                    rarity[arg] += 1 if lean * weight > 0 else -1
        elif isinstance(constraint, Not) and isinstance(forbidden := constraint.args[0], And):
            for literal in filter(is_literal, forbidden.args):
                rarity[literal.support[0]] += (-4 if isinstance(literal, Not) else 4) * 0.5 ** len(forbidden.args)
    return rarity


def descending_variables(model: Model, structure: Sequence[Factor]) -> set[Var]:
    """The 0-1 variables that should try 1 first. Integers count from their least value.

    The rarer value comes first: a few of those in front decide much, where a run of the other decides nothing.
    Literals that rows map onto each other are treated alike, whatever their signs.
    """
    rarity = _rarity_of_ones(model, (var for factor in structure for var in factor.variables))
    descending = set()
    for factor in structure:
        points = factor.points
        moving = factor.of_kind("variables", "rows", "vertices")
        alike = orbits([swap for item_set in moving for swap in item_set.swaps])
        booleans = [var for var in factor.variables if var.is_boolean]
        scores: dict[int, float] = defaultdict(float)
        for var in booleans:
            scores[alike.find(points.of[var][1])] += rarity.get(var, 0)
            scores[alike.find(points.of[var][0])] -= rarity.get(var, 0)
        first: dict[int, bool] = {}
        for var in booleans:
            zero, one = map(alike.find, points.of[var])
            if one not in first:
                first[zero] = scores[one] < -1e-9
                first[one] = scores[one] >= -1e-9
            if first[one]:
                descending.add(var)
    return descending
