"""Maps a solution that is a hint to a symmetric one which the breaking constraints allow."""

from __future__ import annotations

from collections.abc import Sequence, Set
from itertools import combinations, islice

from gsymex.breaking.lex_leader import LeaderConstraint
from gsymex.errors import InputError
from gsymex.model.constraints.lex import LexLessEqual
from gsymex.model.evaluator import Evaluator
from gsymex.model.expr import Var
from gsymex.model.terms import Operand, Term, variables_in
from gsymex.notes import Notes
from gsymex.permgroups.permutation import Permutation
from gsymex.symmetry.detected import Detected
from gsymex.symmetry.points import Points

_MOST_PASSES = 1000
_MOST_TRIED_SWAPS = 2000
_TERMS_DURING_A_SEARCH = 30_000


class _Assignment:
    """Values for all declared variables, of which only those of `known` count."""

    def __init__(self, points: Points, values: Sequence[int], known: Set[Var]) -> None:
        self._points = points
        self.values = values
        self._known = known
        self._evaluator = Evaluator([values])

    def knows(self, number: int) -> bool:
        return all(var in self._known for var in self._points.model.definitions[number].support)

    def point_of(self, var: Var) -> int:
        points = self._points
        position = var.domain.position(self.values[var.index]) if points.is_listed(var) else 0
        return points.of[var][position or 0]

    def _value(self, term: Operand) -> int | None:
        return self._evaluator.values(term)[0] if all(map(self.knows, variables_in(term))) else None

    def violates(self, predicate: Term) -> bool:
        if predicate.op != LexLessEqual.name:
            return self._value(predicate) == 0
        for pair in zip(*LexLessEqual.unpacked(predicate.args, predicate.data)):
            left, right = map(self._value, pair)
            if left is None or right is None or left != right:
                return left is not None and right is not None and left > right
        return False

    def image(self, symmetry: Permutation) -> _Assignment:
        try:
            values = self._points.act(symmetry, self.values)
        except InputError:
            # A symmetry that exchanges variables with values has an image only for solutions.
            return self
        known = {self._points.owner[symmetry.get(point, point)] for point in map(self.point_of, self._known)}
        return _Assignment(self._points, values, known)


def kept_hint(group: Detected, predicates: Sequence[Term], notes: Notes) -> dict[int, int]:
    """The model's hint, by the variables' numbers, or an image of it."""
    model = group.points.model
    hint = {term.data: value for term, value in model.written.guide.warm_start if isinstance(term, Term)}
    if not hint:
        return hint
    values, known = [definition.lo for definition in model.definitions], set()
    for number, value in hint.items():
        for var in model.definitions[number].support:
            if (meant := value if model.definitions[number] is var else 1 - value) in var.domain:
                known.add(var)
                values[var.index] = meant
    given = _Assignment(group.points, values, known)
    if not any(map(given.violates, predicates)):
        return hint
    bounds = [predicate for predicate in predicates if not isinstance(predicate, LeaderConstraint)]
    moved = _descended(_within(group, given, bounds), [p for p in predicates if isinstance(p, LeaderConstraint)])
    if any(map(moved.violates, predicates)):
        notes.warn("the breaking constraints cut off the hint, which stays as advice")
        return hint
    notes.inform("the hint is replaced by a symmetric one, which the breaking constraints keep")
    return {number: value for number, value in enumerate(model.completed(moved.values)) if moved.knows(number)}


def allowed_image(points: Points, predicates: Sequence[Operand], values: Sequence[int]) -> Sequence[int] | None:
    """For a whole solution, during a search: None if the way there is too long, or needs more than lex-leaders."""
    terms = [predicate for predicate in predicates if isinstance(predicate, Term)]
    steps = [term for term in terms if isinstance(term, LeaderConstraint)]
    passes = _TERMS_DURING_A_SEARCH // (1 + sum(len(step.args) + len(values) // 10 for step in steps))
    moved = _descended(_Assignment(points, values, set(points.of)), steps, passes)
    return None if any(map(moved.violates, terms)) else moved.values


def _descended(assignment: _Assignment, steps: Sequence[LeaderConstraint], passes: int = _MOST_PASSES) -> _Assignment:
    """Each step gives an earlier assignment in the leader's order, so this ends."""
    for _ in range(passes):
        before = assignment
        for step in steps:
            if assignment.violates(step):
                assignment = assignment.image(step.symmetry)
        if assignment is before:
            break
    return assignment


def _within(group: Detected, assignment: _Assignment, bounds: Sequence[Term]) -> _Assignment:
    """These constraints name no symmetry that mends them, so swaps are tried."""
    swaps = (
        alike.swap(*pair)
        for factor in group.structure
        for alike in factor.sets
        for pair in combinations(range(alike.size), 2)
    )
    violated = sum(map(assignment.violates, bounds))
    for swap in islice(swaps, _MOST_TRIED_SWAPS):
        if not violated:
            break
        image = assignment.image(swap)
        if (count := sum(map(image.violates, bounds))) < violated:
            assignment, violated = image, count
    return assignment
