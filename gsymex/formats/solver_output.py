"""Reads what a SAT or pseudo-Boolean solver prints, by the competitions' protocol."""

from __future__ import annotations

import re
from typing import NamedTuple

from gsymex.errors import InputError, Place

_STATUSES = {
    "SATISFIABLE": "SAT",
    "UNSATISFIABLE": "UNSAT",
    "OPTIMUM FOUND": "OPTIMAL",
    "UNKNOWN": "UNKNOWN",
    "UNSUPPORTED": "UNSUPPORTED",
    # MiniSat's result file has these alone on a line, and then bare literals.
    "SAT": "SAT",
    "UNSAT": "UNSAT",
    "INDET": "UNKNOWN",
}
_LITERAL = re.compile(r"([-~]?)x?([0-9]{1,18})")


class Answer(NamedTuple):
    """The status that a solver printed, if any, and the true variables of its last assignment, if any."""

    status: str | None
    true_variables: set[int] | None


def read_answer(name: str, text: str) -> Answer:
    status = None
    assignment: dict[int, bool] | None = None
    ended = False
    for number, line in enumerate(text.split("\n"), 1):
        words = line.split()
        stated = " ".join(words[1:] if words[:1] == ["s"] else words)
        if stated in _STATUSES:
            status = _STATUSES[stated]
        elif words[:1] == ["v"] or (words and status == "SAT" and all(map(_LITERAL.fullmatch, words))):
            assignment = assignment or {}
            for word in words[words[0] == "v" :]:
                literal = _LITERAL.fullmatch(word)
                if not literal:
                    place = Place(name, number, line.index(word) + 1, line)
                    raise InputError(f"'{word[:40]}' is no literal", place, "a v line holds literals such as -3 or x7")
                variable = int(literal[2])
                if variable and (ended or variable in assignment):
                    assignment = {}
                ended = not variable
                if variable:
                    assignment[variable] = not literal[1]
    return Answer(status, None if assignment is None else {variable for variable, holds in assignment.items() if holds})
