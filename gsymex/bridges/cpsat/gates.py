"""Gate extraction: finds the Booleans that only name a condition, as CP-SAT has no nested expressions.

They often outnumber the other variables many times over, so putting the conditions in their place spares detection
most of its work. No choice here depends on the order of the constraints, which would cost symmetry.

A gate's output is equivalent to its condition, as in Tseitin's encoding, and replacing it keeps every solution.
A half gate's output is only implied by its condition, as in Plaisted and Greenbaum's, while all else in the model
would rather have it false. Replacing it keeps each feasible assignment of the other variables, with its best objective.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence, Set
from typing import Any, NamedTuple

from gsymex.bridges.arrays import name_pattern
from gsymex.bridges.cpsat.constraints import domain_of
from gsymex.model.domain import BOOLEAN, Domain

# The kinds that are examined for half gates. The caller must rule out the variables of all others.
MONOTONE_KINDS = ("bool_or", "bool_and", "at_most_one", "linear")
# One variable that implies another is more likely a rule of the problem than a half gate.
_LEAST_INPUTS = 2


class Gate(NamedTuple):
    """A Boolean and its definition.

    By its `kind`, `output` holds just when "all" of the inputs do, an "even" number of them, or a "linear" constraint.
    A half gate is "forced": it holds just when one of its constraints would fail without it.
    """

    output: int
    kind: str
    # Literals; for "linear" and "forced", variables.
    inputs: Sequence[int]
    # The positions of the constraints that say so and no more. For "linear", the first is that constraint.
    positions: Sequence[int]


def index_of(literal: int) -> int:
    return literal if literal >= 0 else ~literal


def listed(field: Any) -> list[Any]:
    """A repeated field as a list. Iterating over the field takes twice as long."""
    return list(map(field.__getitem__, range(len(field))))


def find_gates(constraints: Sequence[tuple[str, Any]], names: Sequence[str], domains: Sequence[Domain]) -> list[Gate]:
    """The gates among constraints that come with their kinds. No gate's input is another's output."""
    found = [*_by_clauses(constraints), *_by_linear_pairs(constraints, domains)]
    for position, (kind, constraint) in enumerate(constraints):
        if kind in ("int_prod", "lin_max", "bool_xor") and not len(constraint.enforcement_literal):
            body = getattr(constraint, kind)
            found += (
                _by_xor(body, position, names) if kind == "bool_xor" else _by_function(kind, body, position, domains)
            )
    outputs = Counter(index_of(gate.output) for gate in found)
    return [
        gate
        for gate in found
        if outputs[index := index_of(gate.output)] == 1
        and domains[index] == BOOLEAN
        and outputs.keys().isdisjoint(map(index_of, gate.inputs))
    ]


def _by_clauses(constraints: Sequence[tuple[str, Any]]) -> Iterator[Gate]:
    """And-gates: a clause with a literal that implies the negation of each of the others."""
    clauses: list[tuple[int, list[int]]] = []
    # For two literals of which one must hold: the constraint that says so, and how many such pairs it states.
    pairs: dict[tuple[int, int], tuple[int, int]] = {}
    for position, (kind, constraint) in enumerate(constraints):
        if kind in ("bool_or", "bool_and"):
            conditions = constraint.enforcement_literal
            unless = [~conditions[place] for place in range(len(conditions))]
            literals = listed(getattr(constraint, kind).literals)
            parts = [unless + literals] if kind == "bool_or" else [[*unless, literal] for literal in set(literals)]
            for clause in parts:
                if len(clause) == 2:
                    pairs[clause[0], clause[1]] = pairs[clause[1], clause[0]] = position, len(parts)
                elif len(clause) > 2 and len(parts) == 1:
                    clauses.append((position, clause))
    for position, clause in clauses:
        literals = list(dict.fromkeys(clause))
        for output in set(clause) if len(literals) > 2 else ():
            # One pair rules most outputs out, which keeps a long clause from costing its square.
            if (~output, ~literals[literals[0] == output]) in pairs:
                inputs = [~literal for literal in literals if literal != output]
                if replaced := _defining_positions(output, inputs, pairs, position):
                    yield Gate(output, "all", inputs, replaced)


def _defining_positions(
    output: int, inputs: list[int], pairs: dict[tuple[int, int], tuple[int, int]], clause: int
) -> list[int]:
    """If the output implies each input: the clause's position, and those of the constraints that say no more."""
    replaced = [clause]
    met: dict[int, int] = {}
    for literal in inputs:
        if (source := pairs.get((~output, literal))) is None:
            return []
        position, stated = source
        met[position] = met.get(position, 0) + 1
        if met[position] == stated:
            replaced.append(position)
    return replaced


def _by_linear_pairs(constraints: Sequence[tuple[str, Any]], domains: Sequence[Domain]) -> Iterator[Gate]:
    """A linear constraint under a literal, and its opposite under the negation."""
    halves: dict[tuple[int, tuple[tuple[int, int], ...]], tuple[int, Domain]] = {}
    for position, (kind, constraint) in enumerate(constraints):
        if kind == "linear" and len(conditions := constraint.enforcement_literal) == 1:
            linear = constraint.linear
            halves[conditions[0], tuple(zip(linear.vars, linear.coeffs))] = position, domain_of(linear.domain)
    for (literal, terms), (position, values) in halves.items():
        if literal >= 0 and terms and (opposite := halves.get((~literal, terms))):
            ends = [sorted((weight * domains[index].lo, weight * domains[index].hi)) for index, weight in terms]
            lo, hi = map(sum, zip(*ends))
            if values.complement(lo, hi) == opposite[1] & Domain.range(lo, hi):
                yield Gate(literal, "linear", [index for index, _ in terms], [position, opposite[0]])


def _by_xor(body: Any, position: int, names: Sequence[str]) -> Iterator[Gate]:
    """Xor-gates. Any literal is a function of the rest, so the output is one that is named unlike them."""
    literals = list(body.literals)
    patterns = [name_pattern(names[index_of(literal)]) for literal in literals]
    if len(literals) > 2 and len(set(patterns)) == 2:
        for place, literal in enumerate(literals):
            if patterns.count(patterns[place]) == 1:
                yield Gate(literal, "even", literals[:place] + literals[place + 1 :], [position])


def _by_function(kind: str, body: Any, position: int, domains: Sequence[Domain]) -> Iterator[Gate]:
    """A product, maximum or minimum of literals."""
    sign = -1 if kind == "lin_max" and list(body.target.coeffs) == [-1] and not body.target.offset else 1
    found = [_literal(linear, sign, domains) for linear in (body.target, *body.exprs)]
    literals = [literal for literal in found if literal is not None]
    if len(literals) == len(found) > 2:
        output, *inputs = [~literal for literal in literals] if kind == "lin_max" and sign > 0 else literals
        yield Gate(output, "all", inputs, [position])


def _literal(linear: Any, sign: int, domains: Sequence[Domain]) -> int | None:
    if len(indices := linear.vars) != 1 or domains[index := indices[0]] != BOOLEAN:
        return None
    return {(1, 0): index, (-1, 1): ~index}.get((sign * linear.coeffs[0], sign * linear.offset))


def find_half_gates(
    constraints: Sequence[tuple[str, Any]],
    proto: Any,
    names: Sequence[str],
    domains: Sequence[Domain],
    excluded: Set[int],
) -> list[Gate]:
    """The half gates. No output is `excluded`, or an input of another. Constraints of the kind "" are passed over."""
    forcing: dict[int, list[tuple[int, set[int]]]] = defaultdict(list)
    # Literals that some constraint, or the objective, may need to be true, though that alone would not satisfy it.
    needed = set(_helpful_to_objective(proto))
    for position, (kind, constraint) in enumerate(constraints):
        if kind in MONOTONE_KINDS:
            helpful = list(_helpful_literals(kind, constraint, domains))
            scope = {index_of(literal) for literal, _ in helpful}
            is_gate_like = len(scope) > _LEAST_INPUTS
            if len(scope) < len(helpful):
                repeated = {index for index, count in Counter(index_of(at) for at, _ in helpful).items() if count > 1}
                needed.update(repeated, (~index for index in repeated))
            for literal, suffices in helpful:
                if suffices and is_gate_like:
                    forcing[literal].append((position, scope))
                else:
                    needed.add(literal)
    outputs = {literal for literal in forcing.keys() - needed if domains[index_of(literal)] == BOOLEAN}
    patterns = list(map(name_pattern, names)) if outputs else []
    found = []
    for output in sorted(outputs):
        index = index_of(output)
        positions = {position for position, _ in forcing[output]}
        inputs = set().union(*(scope for _, scope in forcing[output])) - {index}
        if (
            index not in excluded
            and ~output not in outputs
            and not any(other in outputs or ~other in outputs for other in inputs)
            and not (names[index] and any(patterns[other] == patterns[index] for other in inputs))
        ):
            found.append(Gate(output, "forced", sorted(inputs), sorted(positions)))
    return found


def _helpful_literals(kind: str, constraint: Any, domains: Sequence[Domain]) -> Iterator[tuple[int, bool]]:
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
    """A sum's variables and weights. A negative reference stands for minus the variable."""
    return ((index_of(at), w if at >= 0 else -w) for at, w in zip(listed(linear.vars), listed(linear.coeffs)))


def _helpful_to_objective(proto: Any) -> Iterator[int]:
    """The literals whose truth can improve the objective. An integer objective is minimised, whatever its scaling."""
    if proto.has_objective():
        for index, weight in _terms(proto.objective):
            yield from (index, ~index) if len(proto.objective.domain) else (~index if weight > 0 else index,)
    if proto.has_floating_point_objective():
        objective = proto.floating_point_objective
        yield from (~index if (weight > 0) != objective.maximize else index for index, weight in _terms(objective))
