"""Chooses which end of each variable's values the kept solutions lean to."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import chain, compress

from gsymex.model.expr import And, Not, Sum, Var
from gsymex.model.logic import as_membership
from gsymex.model.model import Model
from gsymex.permgroups.partition import orbits
from gsymex.symmetry.structure import Factor


def _rarity_of_ones(model: Model, variables: Iterable[Var]) -> dict[Var, float]:
    """For 0-1 variables, these at least, how hard the constraints push it to 0."""
    rarity: dict[Var, float] = defaultdict(float)
    if model.clauses:
        weights = model.clauses.weights(0.5)
        for var in variables:
            rarity[var] = 4 * (weights[2 * var.index] - weights[2 * var.index + 1])
    for constraint in model.constraints:
        if type(constraint) is Not and type(forbidden := constraint.args[0]) is And:
            push = 4 * 0.5 ** len(forbidden.args)
            for arg in forbidden.args:
                if type(arg) is Var:
                    rarity[arg] += push
                elif type(arg) is Not and type(negated := arg.args[0]) is Var:
                    rarity[negated] -= push
            continue
        subject, values = as_membership(constraint) or (None, None)
        if values and isinstance(subject, Sum):
            lean = (subject.lo + subject.hi) - (values.lo + values.hi)
            for arg, weight in subject.terms if lean else ():
                if type(arg) is Var:
                    rarity[arg] += 1 if lean * weight > 0 else -1
    return rarity


def descending_variables(model: Model, structure: Sequence[Factor]) -> set[Var]:
    """The 0-1 variables that should try 1 first. Integers count from their least value.

    The rarer value comes first: a few of those in front decide much, where a run of the other decides nothing.
    Literals that rows map onto each other are treated alike, whatever their signs.
    """
    rarity = _rarity_of_ones(model, chain.from_iterable(factor.variables for factor in structure))
    descending: set[Var] = set()
    for factor in structure:
        points = factor.points
        moving = factor.of_kind("variables", "rows", "vertices")
        alike = orbits([swap for item_set in moving for swap in item_set.swaps])
        booleans = [var for var in factor.variables if var.is_boolean]
        zeros, ones = map(alike.roots, points.bit_points(booleans))
        scores = dict.fromkeys(chain(zeros, ones), 0.0)
        for zero, one, score in zip(zeros, ones, map(rarity.get, booleans)):
            if score:
                scores[one] += score
                scores[zero] -= score
        first: dict[int, bool] = {}
        for zero, one in zip(zeros, ones):
            if one not in first:
                first[zero] = is_commoner = scores[one] < -1e-9
                first[one] = not is_commoner
        descending.update(compress(booleans, map(first.__getitem__, ones)))
    return descending
