"""Checks assignments against a model as it was written. It shares nothing with the normal form."""

from __future__ import annotations

import operator
from collections.abc import Callable, Sequence
from typing import Any

from gsymex.errors import SolverError
from gsymex.model.meaning import RELATIONS, meaning
from gsymex.model.operators import COMPARISONS, CONNECTIVES
from gsymex.model.terms import Lookup, Operand
from gsymex.model.written import Written

_BINARY: dict[str, Callable[[int, int], int]] = {"*": operator.mul, "+": operator.add, **COMPARISONS}


class Evaluator:
    """Evaluates terms under several assignments at once, which keeps the listing of solutions fast."""

    def __init__(self, assignments: Sequence[Sequence[int]]) -> None:
        self._count = len(assignments)
        self.columns = list(zip(*assignments))
        self._met_undefined = False

    def values(self, term: Operand) -> Sequence[Any]:
        """The term's value under each assignment: an integer, or None where it is undefined."""
        if isinstance(term, int):
            return [term] * self._count
        op = term.op
        if op == "var":
            column: Sequence[int] = self.columns[term.data]
            return column
        columns = [self.values(arg) for arg in term.args]
        if len(columns) == 2 and op in _BINARY and not self._met_undefined:
            return list(map(_BINARY[op], *columns))
        rows = zip(*columns) if columns else [()] * self._count
        if op == "element":
            self._met_undefined = True
            return [self._entry(term.data, row, number) for number, row in enumerate(rows)]
        function = meaning(op, term.data)
        self._met_undefined |= op in ("/", "%")
        if self._met_undefined and op not in CONNECTIVES:
            otherwise = 0 if op in RELATIONS else None
            return [otherwise if None in row else function(row) for row in rows]
        return list(map(function, rows))

    def _entry(self, lookup: Lookup, indices: Sequence[int | None], assignment: int) -> int | None:
        offset = 0
        for axis, index in zip(lookup.axes, indices):
            position = None if index is None else axis.position(index)
            if position is None:
                return None
            offset = offset * axis.size + position
        entry = lookup.entries[offset]
        return entry if isinstance(entry, int) else int(self.columns[entry.data][assignment])


def violation(written: Written, assignments: Sequence[Sequence[int]]) -> str | None:
    """What one of the assignments gets wrong, or None if all are solutions."""
    evaluator = Evaluator(assignments)
    for index, (column, domain) in enumerate(zip(evaluator.columns, written.domains)):
        for value in set(column):
            if value not in domain:
                return f"{written.names[index]} = {value} is outside {domain}"
    for values in assignments if written.clauses else ():
        if written.clauses and (violated := written.clauses.first_violated(bytes(values))) >= 0:
            return f"clause {violated + 1} does not hold"
    for statement in written.statements:
        if not all(all(evaluator.values(constraint)) for constraint in statement.constraints):
            return f"the constraint at {statement.place} does not hold"
    if written.objective and None in evaluator.values(written.objective.term):
        return f"the objective at {written.objective.place} is undefined"
    return None


def checked_objectives(written: Written, assignments: Sequence[Sequence[int]]) -> list[int | None]:
    """The objective of each of a solver's answers, None if the model has none. A wrong answer is an error."""
    problem = violation(written, assignments)
    if problem:
        raise SolverError(f"the solver's answer does not check: {problem}")
    if written.objective is None:
        return [None] * len(assignments)
    return [int(value) for value in Evaluator(assignments).values(written.objective.term)]


def cost_of(written: Written, values: Sequence[int]) -> int:
    """The objective, negated if it is to be maximised. The constraints are not looked at."""
    objective = written.objective
    assert objective
    value = Evaluator([values]).values(objective.term)[0]
    if value is None:
        raise SolverError(f"the solver's answer does not check: the objective at {objective.place} is undefined")
    return -int(value) if objective.maximize else int(value)
