"""Finds the Booleans that only name a condition on other variables, as CP-SAT has no nested expressions.

They often outnumber the rest many times over. Putting the conditions in their place keeps every solution and spares
detection most of its work. No choice here depends on the order of the constraints, which would cost symmetry.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Any

from gsymex.formats.bridge.arrays import stem
from gsymex.formats.cpsat.constraints import domain_of
from gsymex.model.domain import BOOLEAN, Domain
from gsymex.records import NamedTuple


class Gate(NamedTuple):
    """`output` holds just when "all" of the inputs do, an "even" number of them, or a "linear" constraint.

    Or it is "forced": it holds just when one of its constraints would fail without it.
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
    """Iterating over a repeated field takes twice as long."""
    return list(map(field.__getitem__, range(len(field))))


def gates(constraints: Sequence[tuple[str, Any]], names: Sequence[str], domains: Sequence[Domain]) -> list[Gate]:
    """`constraints` come with their kinds. No gate's input is another's output."""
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
    """A clause with a literal that implies the negation of each of the others."""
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
                if spent := _spent(output, inputs, pairs, position):
                    yield Gate(output, "all", inputs, spent)


def _spent(output: int, inputs: list[int], pairs: dict[tuple[int, int], tuple[int, int]], clause: int) -> list[int]:
    """If the output implies each input: the clause's position, and those of the constraints that say no more."""
    spent = [clause]
    met: dict[int, int] = {}
    for literal in inputs:
        if (source := pairs.get((~output, literal))) is None:
            return []
        position, stated = source
        met[position] = met.get(position, 0) + 1
        if met[position] == stated:
            spent.append(position)
    return spent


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
    """Any literal is a function of the rest, so only one that is named unlike them is taken for the output."""
    literals = list(body.literals)
    stems = [stem(names[index_of(literal)]) for literal in literals]
    if len(literals) > 2 and len(set(stems)) == 2:
        for place, literal in enumerate(literals):
            if stems.count(stems[place]) == 1:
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
