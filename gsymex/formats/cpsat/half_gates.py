"""Finds the Booleans that a condition forces one way, while all else in the model would rather have them the other.

Such a Boolean may as well hold just when it is forced. That keeps every assignment of the other variables that was
part of a solution, and its best objective value.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence, Set
from typing import Any

from gsymex.formats.bridge.arrays import stem
from gsymex.formats.cpsat.constraints import domain_of
from gsymex.formats.cpsat.gates import Gate, index_of, listed
from gsymex.model.domain import BOOLEAN, Domain

# The kinds that are examined here. The caller must rule out the variables of all others.
MONOTONE_KINDS = ("bool_or", "bool_and", "at_most_one", "linear")
# One variable that implies another is more likely a rule of the problem than a name for a condition.
_LEAST_INPUTS = 2


def half_gates(
    constraints: Sequence[tuple[str, Any]],
    proto: Any,
    names: Sequence[str],
    domains: Sequence[Domain],
    barred: Set[int],
) -> list[Gate]:
    """No output is in `barred`, nor an input of another. Constraints of the kind "" are passed over."""
    forcing: dict[int, list[tuple[int, set[int]]]] = defaultdict(list)
    # Literals that some constraint, or the objective, may need to be true, though that alone would not satisfy it.
    needed = set(_wanted_by_objective(proto))
    for position, (kind, constraint) in enumerate(constraints):
        if kind in MONOTONE_KINDS:
            wanted = list(_wanted(kind, constraint, domains))
            scope = {index_of(literal) for literal, _ in wanted}
            is_gate_like = len(scope) > _LEAST_INPUTS
            if len(scope) < len(wanted):
                repeated = {index for index, count in Counter(index_of(at) for at, _ in wanted).items() if count > 1}
                needed.update(repeated, (~index for index in repeated))
            for literal, suffices in wanted:
                if suffices and is_gate_like:
                    forcing[literal].append((position, scope))
                else:
                    needed.add(literal)
    outputs = {literal for literal in forcing.keys() - needed if domains[index_of(literal)] == BOOLEAN}
    stems = list(map(stem, names)) if outputs else []
    found = []
    for output in sorted(outputs):
        index = index_of(output)
        positions = {position for position, _ in forcing[output]}
        inputs = set().union(*(scope for _, scope in forcing[output])) - {index}
        if (
            index not in barred
            and ~output not in outputs
            and not any(other in outputs or ~other in outputs for other in inputs)
            and not (names[index] and any(stems[other] == stems[index] for other in inputs))
        ):
            found.append(Gate(output, "forced", sorted(inputs), sorted(positions)))
    return found


def _wanted(kind: str, constraint: Any, domains: Sequence[Domain]) -> Iterator[tuple[int, bool]]:
    """The literals whose truth can help a constraint, and whether it satisfies it. Integers stand as Booleans do."""
    for literal in listed(constraint.enforcement_literal):
        yield ~literal, True
    if kind != "linear":
        literals = listed(getattr(constraint, kind).literals)
        for literal in literals:
            yield (~literal, False) if kind == "at_most_one" else (literal, kind == "bool_or" or len(literals) == 1)
        return
    terms = list(_terms(constraint.linear))
    ends = [sorted((weight * domains[index].lo, weight * domains[index].hi)) for index, weight in terms]
    lo, hi = sum(end[0] for end in ends), sum(end[1] for end in ends)
    allowed = domain_of(constraint.linear.domain) & Domain.range(lo, hi)
    is_range = len(allowed.intervals) == 1
    for index, weight in terms:
        raising = index if weight > 0 else ~index
        if is_range and allowed.hi == hi:
            yield raising, lo + abs(weight) >= allowed.lo
        elif is_range and allowed.lo == lo:
            yield ~raising, hi - abs(weight) <= allowed.hi
        else:
            yield from ((index, False), (~index, False))


def _terms(linear: Any) -> Iterator[tuple[int, Any]]:
    """A negative reference stands for minus the variable."""
    return ((index_of(at), w if at >= 0 else -w) for at, w in zip(listed(linear.vars), listed(linear.coeffs)))


def _wanted_by_objective(proto: Any) -> Iterator[int]:
    """The proto's sum is always minimised, whatever the scaling."""
    if proto.has_objective():
        for index, weight in _terms(proto.objective):
            yield from (index, ~index) if len(proto.objective.domain) else (~index if weight > 0 else index,)
    if proto.has_floating_point_objective():
        objective = proto.floating_point_objective
        yield from (~index if (weight > 0) != objective.maximize else index for index, weight in _terms(objective))
