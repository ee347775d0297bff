"""The symmetries of CNF that only negate variables, by linear algebra. Refinement is blind to parities; this is not.

Such a symmetry keeps each clause's variables. Among the clauses on the same variables, the negations that keep the set
of sign patterns are a vector space over GF(2), and the symmetries are what lies in all of those spaces. Vectors are the
bits of integers.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from gsymex.budgets import Deadline, OutOfTime, WorkBudget
from gsymex.detection import tuning
from gsymex.detection.graph.parse_graph import ParseGraph
from gsymex.permgroups.permutation import Permutation


def flip_basis(graph: ParseGraph, points: Sequence[int], deadline: Deadline) -> list[Permutation]:
    """Independent generators of the phase shifts that move only these ascending points.

    The graph is that of plain clauses, where a variable's points are 2k and 2k + 1. Raises OutOfTime at the deadline,
    or if the elimination is too large.
    """
    equations = _equations(graph, points, deadline)
    pinned = {equation[0] for equation in equations if len(equation) == 1}
    columns = {point: 0 for point in points[::2] if point not in pinned}
    rows = sorted(equation for equation in equations if not pinned.issuperset(equation))
    if len(columns) * (len(rows) + len(columns)) > tuning.MOST_FLIP_MATRIX_BITS:
        raise OutOfTime
    for number, row in enumerate(rows):
        for point in columns.keys() & row:
            columns[point] |= 1 << number
    falses = list(columns)
    return [
        {falses[bit] + side: falses[bit] + 1 - side for bit in _bits(flip) for side in (0, 1)}
        for flip in _kernel(list(columns.values()), deadline)
    ]


def _equations(graph: ParseGraph, points: Sequence[int], deadline: Deadline) -> set[tuple[int, ...]]:
    """Sets of variables, by their first points, of which a symmetry must negate an even number."""
    is_free = set(points).__contains__
    starts, parents = graph.parents
    patterns: dict[tuple[int, ...], set[int]] = {}
    for clause in {parent for point in points for parent in parents[starts[point] : starts[point + 1]]}:
        literals = graph.lower_neighbours(clause)
        scope = tuple([point & ~1 if is_free(point) else point for point in literals])
        signs = "".join(["01"[point & 1] for point in filter(is_free, literals)])
        patterns.setdefault(scope, set()).add(int(signs[::-1], 2))
    equations: set[tuple[int, ...]] = set()
    for scope, alike in patterns.items():
        deadline.check()
        free = list(filter(is_free, scope))
        if changes := _keeping(alike):
            columns = [sum((change >> bit & 1) << k for k, change in enumerate(changes)) for bit in range(len(free))]
            equations.update(tuple(map(free.__getitem__, _bits(row))) for row in _kernel(columns, deadline))
        else:
            equations.update(zip(free))
    return equations


def _keeping(patterns: set[int]) -> list[int]:
    """A basis of the changes that map these sign patterns to each other."""
    basis, first = [], min(patterns)
    reached = {first}
    for other in sorted(patterns):
        change = other ^ first
        if other not in reached and all(pattern ^ change in patterns for pattern in patterns):
            basis.append(change)
            reached |= {pattern ^ change for pattern in reached}
    return basis


def _kernel(columns: Sequence[int], deadline: Deadline) -> Iterator[int]:
    """A basis of the sets of columns that add up to zero. Each starts at an earlier column than the one before."""
    # By its highest bit: a sum of columns, and which they are.
    sums: dict[int, tuple[int, int]] = {}
    previous, budget = 0, WorkBudget(tuning.MOST_FLIP_STEPS, deadline)
    for number in reversed(range(len(columns))):
        total, chosen, steps = columns[number], 1 << number, 0
        while known := sums.get(total.bit_length()):
            total, chosen = total ^ known[0], chosen ^ known[1]
            steps += 1
        if total:
            sums[total.bit_length()] = total, chosen
        else:
            # Along a chain of parities, each set is nearly the one before.
            yield (shortest := min(chosen, chosen ^ previous, key=int.bit_count))
            previous, steps = chosen, steps + shortest.bit_count()
        budget.spend(steps)


def _bits(vector: int) -> Iterator[int]:
    while vector:
        yield (top := vector.bit_length() - 1)
        vector ^= 1 << top
