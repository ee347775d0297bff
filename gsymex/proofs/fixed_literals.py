"""Why literals may be fixed."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

from gsymex.breaking.fixing import Fixing, Flips, Orbitope
from gsymex.proofs.literals import Literals
from gsymex.proofs.steps import Deleted, Implied, Step, Substitution, Witnessed


def fixing_steps(fixing: Fixing, literals: Literals) -> Iterator[Step]:
    if isinstance(fixing, Flips):
        for flip, literal in zip(fixing.flips, fixing.literals):
            yield Witnessed([literal], partial(literals.substitution, flip))
    else:
        yield from _orbitope_steps(fixing, literals)


def _orbitope_steps(orbitope: Orbitope, literals: Literals) -> Iterator[Step]:
    """If a row is true in a later item, a swap makes it true in its own. The rows above keep it out of the earlier."""

    def swap(first: int, second: int) -> Substitution:
        return literals.substitution(orbitope.items.swap(first, second))

    for position, row in enumerate(orbitope.rows):
        clauses = {later: (row[position], -row[later]) for later in range(position + 1, len(row))}
        yield from (Witnessed(clause, partial(swap, position, later)) for later, clause in clauses.items())
        yield Implied([row[position]])
        yield from map(Deleted, clauses.values())
    yield from (Witnessed([literal]) for literal in orbitope.spare)
