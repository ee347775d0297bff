"""What the picture of a group shows beside the group: a solution, and the constraints that break it."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from gsymex.api.compiling import compile
from gsymex.api.solving import solve
from gsymex.backends.result import Result
from gsymex.budgets import Deadline
from gsymex.errors import GsymexError
from gsymex.explain.page.views import Extras
from gsymex.model.model import Model
from gsymex.notes import LOG
from gsymex.numerals import brief
from gsymex.usergroups.specification import GivenGroup

# The part of the time for a solver that picks values at random, as the least solution is often its own image.
_RANDOM_SHARE = 0.4
# In variables and constraints. A solver has to read them before it can search.
_SIZE_THAT_DOUBLES = 20_000


def extras(group: GivenGroup, seconds: float, most: float, /, seed: int = 0, **detection: Any) -> Extras:
    """Solves and compiles the group's model, with the keywords `detection` for `compile`.

    A solution gets `seconds`, and up to `most` in a large model.
    """
    model = group._points.model
    size = len(model.variables) + len(model.constraints)
    with _silenced():
        solution, words = _solution(model, group, Deadline(min(most, seconds * (1 + size / _SIZE_THAT_DOUBLES))), seed)
        try:
            compiled = compile(model, "gs", **detection)
        except GsymexError as error:
            return Extras(solution, words, None, [error.message])
    notes = [note for note in compiled.notes if ".gs file" not in note]
    return Extras(solution, words, compiled._predicates, notes)


@contextmanager
def _silenced() -> Iterator[None]:
    """The remarks on these runs are not about what the user asked for."""
    was_silenced, LOG.is_silenced = LOG.is_silenced, True
    try:
        yield
    finally:
        LOG.is_silenced = was_silenced


def _solution(model: Model, group: GivenGroup, deadline: Deadline, seed: int) -> tuple[Sequence[int] | None, str]:
    seconds = deadline.remaining()
    try:
        limit = seconds * _RANDOM_SHARE
        results = [solve(model, solver="lcg", breaking="none", value_order="random", time_limit=limit, seed=seed)]
        if not results[0].complete:
            results.append(solve(model, group=group, time_limit=deadline.remaining(), seed=seed))
    except GsymexError as error:
        return None, f"There is no solution to show: {error.message}."
    sign = -1 if model.written.objective and model.written.objective.maximize else 1
    best = min(results, key=lambda r: (not r.complete, r.solution is None, sign * (r.objective or 0)))
    return None if best.solution is None else model.written.values(best.solution), _solution_words(best)


def _solution_words(result: Result) -> str:
    if result.solution is None:
        return "The model has no solution." if result.complete else "A short search found no solution."
    if result.objective is None:
        return "The grids show a solution."
    return (
        f"The grids show {'an optimal' if result.complete else 'a'} solution, with objective {brief(result.objective)}."
    )
