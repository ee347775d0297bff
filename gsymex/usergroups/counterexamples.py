"""Solutions that show a change to be no symmetry, in the cases that the prover of permutations cannot take."""

from __future__ import annotations

import math
from bisect import bisect_left
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from gsymex.backends.options import Options
from gsymex.backends.result import Progress
from gsymex.breaking.options import Breaking
from gsymex.budgets import Deadline, OutOfTime, WorkBudget
from gsymex.errors import Place
from gsymex.model.domain import Domain
from gsymex.model.evaluator import SingleEvaluator
from gsymex.model.expr import Const, Not
from gsymex.model.model import Model
from gsymex.model.normalise import Normaliser
from gsymex.model.terms import Operand, Term, clause, variable, variables_in
from gsymex.model.written import Statement, Written
from gsymex.notes import Notes
from gsymex.portfolio.solve import solve
from gsymex.symmetry.points import Points
from gsymex.symmetry.renaming import Change, Move, follows_along, point_of

_SAMPLES = 50
_LONGEST_CLAUSE = 8


class Fault(NamedTuple):
    """Why a change is no symmetry, for the error that refuses it."""

    # A clause that starts with "it".
    reason: str
    place: Place | None = None


class _Requirement(NamedTuple):
    term: Operand
    fault: Fault


def needed_facts(points: Points, change: Change) -> list[Operand]:
    """What a solution must satisfy, if its image is to have the fixed values, domains and ties of the normal form."""
    model = points.model
    moves = dict(change.moves)
    if not change.aliases_follow:
        staying = (k for k in range(len(model.definitions)) if k not in moves and not follows_along(model.written, k))
        moves |= {index: Move(index) for index in staying}
    facts: list[Operand] = []
    sources: dict[object, Operand] = {}
    for index, move in moves.items():
        target = model.definitions[move.target]
        allowed = Domain.range(target.lo, target.lo) if isinstance(target, Const) else target.support[0].domain
        facts.append(Term("in", (variable(index),), _preimage(move, allowed)))
        if not isinstance(target, Const):
            image = _image(index, move)
            image = Term("+", (1, Term("neg", (image,)))) if isinstance(target, Not) else image
            if (first := sources.setdefault(target.support[0], image)) is not image:
                facts.append(Term("==", (first, image)))
    for (index, value), assignment in change.assignments.items():
        holds, point = Term("==", (variable(index), value)), point_of(points, assignment)
        if isinstance(point, bool):
            facts.append(holds if point else Term("!", (holds,)))
        elif (first := sources.setdefault(point, holds)) is not holds:
            facts.append(Term("==", (first, holds)))
    return facts


def _preimage(move: Move, values: Domain) -> Domain:
    plain = values.preimage(move.sign, move.shift) - Domain.of(move.values)
    return Domain([*plain.intervals, *((value, value) for value, image in move.values.items() if image in values)])


def _image(index: int, move: Move) -> Term:
    source = variable(index)
    corrections = [
        Term("*", (image - move.sign * value - move.shift, Term("==", (source, value))))
        for value, image in move.values.items()
    ]
    return Term("+", (Term("*", (move.sign, source)), move.shift, *corrections))


def against_facts(model: Model, change: Change, facts: Sequence[Operand], deadline: Deadline) -> Fault | None:
    """None if all solutions satisfy the facts."""
    written = model.written
    requirements = list(_requirements(written))
    denial = Term("!", (Term("&&", tuple(facts)),))
    values = _solution(written, [*(r.term for r in requirements), denial], deadline)
    if values is None:
        return None
    image = _changed(model, change, values)
    return image if isinstance(image, Fault) else _first_broken(written, requirements, image, deadline)


def against_samples(model: Model, change: Change, deadline: Deadline) -> Fault | None:
    """Tries some solutions, and lets the helpers take any values in their images. None proves nothing."""
    from gsymex.semantic.oracle import Oracle

    written, allowance = model.written, WorkBudget(math.inf, deadline)
    oracle = Oracle(model.expanded(), allowance)
    normaliser = Normaliser(oracle.pool, model.definitions.__getitem__)
    for _ in range(_SAMPLES):
        values = oracle.solution(allowance, is_random=True)
        image = None if values is None else _changed(model, change, values)
        if values is None or not isinstance(image, list):
            return image if isinstance(image, Fault) else None
        same_cost = []
        if objective := written.objective:
            cost = SingleEvaluator(values).value(objective.term) or 0
            fault = Fault("it takes a solution to one with another value of this objective", objective.place)
            same_cost = [_Requirement(Term("==", (objective.term, cost)), fault)]
        conditions = [normaliser.truth(term) for term in (*_fixing(written, image), *(r.term for r in same_cost))]
        if oracle.search(oracle.literals(conditions, allowance), allowance) is None:
            return _first_broken(written, [*_requirements(written), *same_cost], image, deadline)
    return None


def _changed(model: Model, change: Change, values: Sequence[int]) -> list[int] | Fault:
    names = model.written.described.names
    given = {move.target: move.image(values[index]) for index, move in change.moves.items()}
    for (index, value), (target, image) in change.assignments.items():
        if values[index] == value:
            stays = (target, values[target]) not in change.assignments
            if stays or given.setdefault(target, image) != image:
                return Fault(f"it gives {names[target]} two values in the image of a solution")
    for index, value in change.assignments:
        if values[index] == value and index not in given:
            return Fault(f"it gives {names[index]} no value in the image of a solution")
    for index, value in given.items():
        if value not in model.written.domains[index]:
            return Fault(f"it gives {names[index]} the value {value}, outside {model.written.domains[index]}")
    result = [given.get(index, value) for index, value in enumerate(values)]
    if change.aliases_follow:
        ties = {k: (e.support[0], isinstance(e, Not)) for k, e in enumerate(model.definitions) if e.support}
        roots = {ties[k][0]: 1 - value if ties[k][1] else value for k, value in given.items() if k in ties}
        mentioned = change.variables
        for index, (root, is_opposite) in ties.items():
            if root in roots and index not in mentioned:
                result[index] = 1 - roots[root] if is_opposite else roots[root]
    return result


def _first_broken(
    written: Written, requirements: Sequence[_Requirement], image: Sequence[int], deadline: Deadline
) -> Fault:
    """For an image that is no solution, whatever the helpers are."""
    evaluator = SingleEvaluator(image)
    for term, fault in requirements:
        if not evaluator.holds(term) and not any(follows_along(written, index) for index in variables_in(term)):
            return fault
    fixing = _fixing(written, image)

    def fails(last: int) -> bool:
        return _solution(written, [*fixing, *(r.term for r in requirements[: last + 1])], deadline) is None

    unplaced = Fault("it takes a solution to something that is none")
    try:
        found = bisect_left(range(len(requirements)), True, key=fails)
    except OutOfTime:
        return unplaced
    return requirements[found].fault if found < len(requirements) else unplaced


def _fixing(written: Written, values: Sequence[int]) -> list[Operand]:
    return [Term("==", (variable(k), value)) for k, value in enumerate(values) if not follows_along(written, k)]


def _requirements(written: Written) -> Iterator[_Requirement]:
    for statement in written.statements:
        fault = Fault("it takes a solution to an assignment that breaks this constraint", statement.place)
        yield from (_Requirement(term, fault) for term in statement.constraints)
    for number, literals in enumerate(written.clauses.lists() if written.clauses else (), 1):
        shown = " ".join(map(str, literals[:_LONGEST_CLAUSE])) + (" ..." if len(literals) > _LONGEST_CLAUSE else "")
        reason = f"it takes a solution to an assignment that breaks clause {number}, '{shown}'"
        yield _Requirement(clause(literals), Fault(reason))
    if objective := written.objective:
        fault = Fault("it takes a solution to an assignment for which this objective is undefined", objective.place)
        yield _Requirement(Term("==", (objective.term, objective.term)), fault)


def _solution(written: Written, terms: Iterable[Operand], deadline: Deadline) -> list[int] | None:
    question = Written(written.declarations, (Statement(Place(""), tuple(terms)),))
    options = Options(solver="lcg", deadline=deadline, breaking=Breaking("none"))
    progress = Progress(question)
    progress.notes = Notes(is_logged=False)
    result = solve(Model.normalise(question), options, progress)
    if not result.complete:
        raise OutOfTime
    return None if result.solution is None else question.values(result.solution)
