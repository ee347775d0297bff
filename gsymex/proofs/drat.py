"""Writes the steps of a proof as plain DRAT, which has no witnesses.

A witnessed clause is expanded into definitions: each variable that the witness changes gets a successor, which is its
image if the clause fails and itself otherwise. The clauses on those variables are derived again on the successors.

Checkers ignore the deletion of a clause that has propagated, so a variable that has been in use is never known to be
free again. The formula therefore moves to scratch variables before the first step, and back only after the last.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import TypeAlias, assert_never

from gsymex.model.clauses import Clauses
from gsymex.proofs.steps import Deleted, Implied, Simplified, Step, Witnessed

_Clause: TypeAlias = tuple[int, ...]


class DratWriter:
    """Writes steps as DRAT, and tracks the clauses that a checker holds, from `clauses` on.

    Scratch variables are numbered after `variable_count`.
    """

    def __init__(self, clauses: Clauses, variable_count: int) -> None:
        self.variable_count = variable_count
        self._start = clauses
        # The checker holds one copy of each clause until the end, and this is its line.
        self._lines: dict[_Clause, str] = {}
        self._copies: Counter[_Clause] = Counter()
        self._containing: dict[int, dict[_Clause, None]] = defaultdict(dict)
        # The word that now stands for each literal.
        self._words: dict[int, str] = {}

    def lines(self, steps: Sequence[Step]) -> Iterator[str]:
        if not steps:
            return
        for clause in self._start.lists():
            self._add(clause)
        yield from self._renamed({variable: self._fresh() for variable in self._containing})
        for step in steps:
            if isinstance(step, Witnessed):
                yield self._expanded(step)
            elif isinstance(step, Implied):
                yield self._add(step.clause)
                if not step.clause:
                    return
            elif isinstance(step, Deleted):
                yield self._delete(step.clause)
            elif isinstance(step, Simplified):
                added, removed = step.clauses.changes(step.values)
                yield from (self._add([unit]) for unit in step.units)
                yield from map(self._add, added.lists())
                yield from map(self._delete, removed.lists())
            else:
                assert_never(step)
        moved = [variable for variable, held in self._containing.items() if held and self._number(variable) != variable]
        yield from self._renamed(dict(zip(moved, moved)))
        # A solver may delete each copy that it is given.
        yield from (self._lines[clause] * (count - 1) for clause, count in self._copies.items() if count > 1)

    def _fresh(self) -> int:
        self.variable_count += 1
        return self.variable_count

    def _number(self, literal: int) -> int:
        return int(self._words[literal])

    def _name(self, variable: int, number: int) -> None:
        self._words[variable], self._words[-variable] = f"{number} ", f"{-number} "

    def _line(self, clause: Iterable[int]) -> str:
        return "".join(map(self._words.__getitem__, clause)) + "0\n"

    def _add(self, literals: Sequence[int]) -> str:
        clause = tuple(sorted(literals))
        self._copies[clause] += 1
        if clause in self._lines:
            return ""
        for variable in map(abs, clause):
            self._containing[variable][clause] = None
            if variable not in self._words:
                self._name(variable, variable)
        self._lines[clause] = self._line(literals)
        return self._lines[clause]

    def _delete(self, literals: Sequence[int]) -> str:
        clause = tuple(sorted(literals))
        self._copies[clause] -= 1
        if self._copies[clause]:
            return ""
        del self._copies[clause]
        for literal in clause:
            del self._containing[abs(literal)][clause]
        return f"d {self._lines.pop(clause)}"

    def _rewritten(self, numbers: dict[int, int]) -> tuple[list[str], list[str]]:
        """Gives variables other numbers. The lines of the clauses that hold them, before and after."""
        touched: dict[_Clause, None] = {}
        for variable, number in numbers.items():
            touched.update(self._containing[variable])
            self._name(variable, number)
        word = self._words.__getitem__
        old = list(map(self._lines.__getitem__, touched))
        new = ["".join(map(word, clause)) + "0\n" for clause in touched]
        self._lines.update(zip(touched, new))
        return old, new

    def _renamed(self, numbers: dict[int, int]) -> Iterator[str]:
        """No clause may have the new numbers yet."""
        pairs = [(number, self._number(variable)) for variable, number in numbers.items()]
        definitions = [f"{sign * new} {-sign * old} 0\n" for new, old in pairs for sign in (1, -1)]
        old_lines, new_lines = self._rewritten(numbers)
        yield from definitions
        yield from new_lines
        yield _deletions([*old_lines, *definitions])

    def _expanded(self, step: Witnessed) -> str:
        pivot, number = step.clause[0], self._number
        images = step.substitution()
        images.pop(abs(pivot), None)
        if pivot not in self._words:
            self._name(abs(pivot), self._fresh())
        fails = self._fresh()
        definitions = [f"{-fails} {-number(literal)} 0\n" for literal in step.clause]
        definitions.append(f"{fails} {self._line(step.clause)}")
        successors = {variable: self._fresh() for variable in (abs(pivot), *images)}
        new, old = successors[abs(pivot)] * (1 if pivot > 0 else -1), number(pivot)
        definitions += [f"{new} {-fails} 0\n", f"{new} {-old} 0\n", f"{-new} {fails} {old} 0\n"]
        for variable, image in images.items():
            new, old, other = successors[variable], number(variable), number(image)
            definitions += [
                f"{new} {-fails} {-other} 0\n",
                f"{new} {fails} {-old} 0\n",
                f"{-new} {-fails} {other} 0\n",
                f"{-new} {fails} {old} 0\n",
            ]
        old_lines, new_lines = self._rewritten(successors)
        new_lines += filter(None, [self._add(step.clause)])
        # Propagation finds each clause once it is known for the case that the witness applies.
        case = f"{-fails} "
        derived = [f"{case}{text}{text}d {case}{text}" for text in new_lines]
        return "".join([*definitions, *derived, _deletions([*old_lines, *definitions])])


def _deletions(lines: Sequence[str]) -> str:
    return "d ".join(["", *lines])
