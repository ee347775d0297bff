# cython: language_level=3, annotation_typing=False, auto_pickle=False, binding=False, nonecheck=True
"""Checks assignments against a model as it was written. It shares nothing with the normal form."""

from __future__ import annotations

import operator
from collections.abc import Callable, Sequence
from typing import Any

from gsymex.budgets import give_way
from gsymex.errors import SolverError
from gsymex.model.meaning import MEANINGS, RELATIONS, meaning
from gsymex.model.operators import COMPARISONS, CONNECTIVES
from gsymex.model.terms import Lookup, Operand, Term
from gsymex.model.written import Written

_BINARY: dict[str, Callable[[int, int], int]] = {"*": operator.mul, "+": operator.add, **COMPARISONS}
_STEPS_BETWEEN_PAUSES = 4096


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
        entry = _chosen(lookup, indices)
        return int(self.columns[entry.data][assignment]) if isinstance(entry, Term) else entry

    def holds(self, term: Operand) -> bool:
        return all(self.values(term))

    def is_defined(self, term: Operand) -> bool:
        return None not in self.values(term)


class SingleEvaluator:
    """Evaluates terms under one assignment, which takes no list for each value."""

    def __init__(self, assignment: Sequence[int]) -> None:
        self._assignment = assignment
        self._steps = 0
        # The values of long terms, which may be parts of many others.
        self._known: dict[Term, int | None] = {}

    def value(self, operand: Operand) -> int | None:
        """None where it is undefined."""
        if isinstance(operand, int):
            return operand
        term = operand
        op, assignment = term.op, self._assignment
        if op == "var":
            index: int = term.data
            return assignment[index]
        self._steps += 1
        if self._steps % _STEPS_BETWEEN_PAUSES == 0:
            give_way()
        is_long = len(term.args) > 2
        if is_long and term in self._known:
            return self._known[term]
        row: list[Any] = [self.value(arg) for arg in term.args]
        result: int | None
        if op == "element":
            entry = _chosen(term.data, row)
            result = None if entry is None else self.value(entry)
        elif _has_undefined(row) and op not in CONNECTIVES:
            result = 0 if op in RELATIONS else None
        elif len(row) == 2 and op in _BINARY:
            result = _BINARY[op](row[0], row[1])
        elif op == "in":
            result = row[0] in term.data
        else:
            result = (MEANINGS.get(op) or meaning(op, term.data))(row)
        if is_long:
            self._known[term] = result
        return result

    def holds(self, term: Operand) -> bool:
        return bool(self.value(term))

    def is_defined(self, term: Operand) -> bool:
        return self.value(term) is not None


def _has_undefined(row: list[int | None]) -> bool:
    for value in row:  # noqa: SIM110
        if value is None:
            return True
    return False


def _chosen(lookup: Lookup, indices: Sequence[int | None]) -> Operand | None:
    offset = 0
    for axis, index in zip(lookup.axes, indices):
        position = None if index is None else axis.position(index)
        if position is None:
            return None
        offset = offset * axis.size + position
    return lookup.entries[offset]


def violation(written: Written, assignments: Sequence[Sequence[int]]) -> str | None:
    """What one of the assignments gets wrong, or None if all are solutions."""
    for index, (column, domain) in enumerate(zip(zip(*assignments), written.domains)):
        for value in set(column):
            if value not in domain:
                return f"{written.names[index]} = {value} is outside {domain}"
    for values in assignments if written.clauses else ():
        if written.clauses and (violated := written.clauses.first_violated(bytes(values))) >= 0:
            return f"clause {violated + 1} does not hold"
    evaluator = SingleEvaluator(assignments[0]) if len(assignments) == 1 else Evaluator(assignments)
    for statement in written.statements:
        give_way()
        if not all(map(evaluator.holds, statement.constraints)):
            return f"the constraint at {statement.place} does not hold"
    if written.objective and not evaluator.is_defined(written.objective.term):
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
    value = SingleEvaluator(values).value(objective.term)
    if value is None:
        raise SolverError(f"the solver's answer does not check: the objective at {objective.place} is undefined")
    return -int(value) if objective.maximize else int(value)
