"""Asks a solver what must be known before a count: whether variables are bounded, and whether a projection matters."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cache

from gsymex.backends.options import Options
from gsymex.backends.result import Progress, Result
from gsymex.breaking.options import Breaking
from gsymex.budgets import Deadline
from gsymex.errors import Place
from gsymex.model.model import Model
from gsymex.model.terms import Operand, Term, clause, variable
from gsymex.model.written import Declaration, Statement, Written
from gsymex.portfolio.solve import solve

# No assumed bound is nearer to 0.
_NEAREST_ASSUMED = 2**31 - 2


def unbounded_variable(written: Written, deadline: Deadline) -> int | None:
    """A variable of the solutions that may go far out in the range that is only assumed for it."""
    assumed = [index for index in written.unbounded if written.projection is None or index in written.projection]
    inner = {}
    for index in assumed:
        lo, hi = written.domains[index].lo, written.domains[index].hi
        least = (lo + min(hi, 0)) // 2 if lo <= -_NEAREST_ASSUMED else lo
        inner[index] = least, (hi + max(lo, 0)) // 2 if hi >= _NEAREST_ASSUMED else hi
    if not inner:
        return None
    beyond = [Term(op, (variable(index), end)) for index, ends in inner.items() for op, end in zip("<>", ends)]
    result = _solved(written.declarations, [*_conditions(written), Term("||", tuple(beyond))], deadline)
    if result.solution is None:
        return None if result.complete else assumed[0]
    values = written.values(result.solution)
    return next(index for index, (least, most) in inner.items() if not least <= values[index] <= most)


def is_determined(written: Written, deadline: Deadline) -> bool | None:
    """Whether no two assignments agree on the projection, so that it changes no count. None if time runs out."""
    size, shown = len(written.domains), written.projection
    hidden = [] if shown is None else [index for index in range(size) if index not in shown]
    if not hidden:
        return True
    twins = {index: variable(size + place) for place, index in enumerate(hidden)}

    @cache
    def twin(term: Operand) -> Operand:
        if isinstance(term, int):
            return term
        if term.op == "var":
            return twins.get(term.data, term)
        data = term.data._replace(entries=tuple(map(twin, term.data.entries))) if term.op == "element" else term.data
        return Term(term.op, tuple(map(twin, term.args)), data)

    added = [Declaration(f"twin of {k}", (), written.domains[k], term.data) for k, term in twins.items()]
    conditions = _conditions(written)
    differ = Term("||", tuple(Term("!=", (variable(index), term)) for index, term in twins.items()))
    result = _solved([*written.declarations, *added], [*conditions, *map(twin, conditions), differ], deadline)
    return result.solution is None if result.complete else None


def _conditions(written: Written) -> list[Operand]:
    """All that makes an assignment a solution."""
    terms = [constraint for statement in written.statements for constraint in statement.constraints]
    terms += map(clause, written.clauses.lists()) if written.clauses else ()
    return [*terms, *([Term("==", (written.objective.term,) * 2)] if written.objective else [])]


def _solved(declarations: Iterable[Declaration], constraints: Iterable[Operand], deadline: Deadline) -> Result:
    written = Written(tuple(declarations), (Statement(Place(""), tuple(constraints)),))
    options = Options(solver="cadical", deadline=deadline, breaking=Breaking("none"))
    return solve(Model.normalise(written), options, Progress(written))
