"""Steps as DSR, which is DRAT with a witness on some lines."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import chain
from typing import assert_never

from gsymex.formats.proofs.steps import Deleted, Implied, Simplified, Step, Witnessed, line

_PIECE = 10_000


def dsr_lines(steps: Iterable[Step]) -> Iterator[str]:
    for step in steps:
        if isinstance(step, Witnessed):
            yield _witnessed(step)
        elif isinstance(step, Implied):
            yield line(step.clause)
        elif isinstance(step, Deleted):
            yield f"d {line(step.clause)}"
        elif isinstance(step, Simplified):
            yield from _simplified(step)
        else:
            assert_never(step)


def _witnessed(step: Witnessed) -> str:
    """The clause; its first literal again, and the literals made true; that literal once more, and the pairs."""
    pivot, pairs = step.clause[0], step.substitution()
    pairs.pop(abs(pivot), None)
    # The pivot was false, so what takes its place becomes a constant. The pivot then stands only where it divides.
    made_true = [
        variable if image == -pivot else -variable for variable, image in pairs.items() if image in (pivot, -pivot)
    ]
    for literal in made_true:
        del pairs[abs(literal)]
    if not pairs:
        return line([*step.clause, pivot, *made_true] if made_true else step.clause)
    numbers = (*step.clause, pivot, *made_true, pivot, *chain.from_iterable(pairs.items()))
    return "%d " * len(numbers) % numbers + "0\n"


def _simplified(step: Simplified) -> Iterator[str]:
    added, removed = step.clauses.changes(step.values)
    yield "".join([f"{unit} 0\n" for unit in step.units])
    yield from (added.text(start, start + _PIECE) for start in range(0, len(added), _PIECE))
    for start in range(0, len(removed), _PIECE):
        yield "d " + removed.text(start, start + _PIECE)[:-1].replace("\n", "\nd ") + "\n"
