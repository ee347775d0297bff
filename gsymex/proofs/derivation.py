"""From a CNF file to a formula with its symmetry broken, by steps that a checker can follow."""

from __future__ import annotations

from array import array
from collections import Counter
from collections.abc import Iterator, Sequence

from gsymex.backends.options import Options
from gsymex.backends.result import Progress
from gsymex.backends.sat.encoding.formula import Formula
from gsymex.breaking.direction import descending_variables
from gsymex.breaking.rounds import Round, rounds_of_fixing
from gsymex.budgets import WorkBudget
from gsymex.detection.detect import detect
from gsymex.model.clauses import Clauses
from gsymex.model.model import Model
from gsymex.notes import Notes
from gsymex.proofs.drat import Expansion
from gsymex.proofs.dsr import dsr_lines
from gsymex.proofs.fixed_literals import fixing_steps
from gsymex.proofs.literals import Literals, ProofBudget
from gsymex.proofs.planning import ordering_steps
from gsymex.proofs.steps import Deleted, Implied, Simplified, Step, Witnessed
from gsymex.symmetry.detected import Detected

# The witnesses of the orders may name this many variables, and one more for every two literals of the formula.
_LEAST_VARIABLES = 200_000
# In DSR a clause that a witness touches costs only the checker a visit. In DRAT it costs four lines.
_MOST_VISITS_IN_DSR = 30_000_000
_MOST_VISITS_IN_DRAT = 1_500_000


class Derivation:
    """After its `lines` a checker holds just the clauses of `formula`, and perhaps more copies of the units."""

    def __init__(self, model: Model, options: Options, progress: Progress, as_drat: bool) -> None:
        assert model.written.clauses is not None
        self._given, self._normal = model.written.clauses, model.clauses
        self._as_drat = as_drat
        self._rounds: list[Round] = []
        self._ordering: list[Step] = []
        self.formula = Formula(allows_linear=False)
        self.formula.variable_count = self.formula.declared_count = len(model.definitions)
        rest = model
        if options.breaking.method != "none":
            with progress.stage("detect"):
                group = detect(model, options.detection.within(options.deadline), progress.notes)
            with progress.stage("break"):
                detection = options.detection.within(options.deadline)
                self._rounds, group = rounds_of_fixing(group, detection, progress.notes, takes_every_flip=True)
                self._ordering = list(self._orders(group, options, progress.notes))
            rest = group.points.model
        self.is_refutation = rest.clauses is None
        self.formula.bulk = rest.clauses
        self.formula.clauses.extend([[]] if self.is_refutation else [*_units(rest), *_remaining(self._ordering)])

    def _orders(self, group: Detected, options: Options, notes: Notes) -> Iterator[Step]:
        model, direction = group.points.model, options.breaking.direction
        if not model.clauses or not group.structure:
            return iter(())
        if direction is None:
            descending = descending_variables(model, group.structure)
        else:
            descending = set(model.variables if direction == "max" else ())
        visits = _MOST_VISITS_IN_DRAT if self._as_drat else _MOST_VISITS_IN_DSR
        budget = ProofBudget(WorkBudget(_LEAST_VARIABLES + len(model.clauses.literals) // 2), WorkBudget(visits))
        literals = Literals(group.points, model.clauses)
        return ordering_steps(group, literals, descending, options.breaking.depth, budget, self.formula.fresh, notes)

    def lines(self) -> Iterator[str]:
        """For DRAT, this raises the formula's count of variables past the scratch ones, which no solver may reuse."""
        yield from dsr_lines(_normalising(self._given))
        if self._as_drat and self._normal is not None:
            expansion = Expansion(self._normal, self.formula.variable_count)
            yield from expansion.lines(list(self._breaking()))
            self.formula.variable_count = expansion.variable_count
        else:
            yield from dsr_lines(self._breaking())

    def _breaking(self) -> Iterator[Step]:
        for done in self._rounds:
            literals = Literals(done.points, done.clauses)
            for fixing in done.fixings:
                yield from fixing_steps(fixing, literals)
            yield Implied(()) if done.values is None else Simplified(done.clauses, done.values)
        yield from self._ordering


def _normalising(given: Clauses) -> Iterator[Step]:
    """What the model did to the file. Repeated literals go first, as they can hide a unit from a checker."""
    nothing = array("i", [0]) * given.variable_count
    yield Simplified(given, nothing)
    tidy = given.tidied()
    if not (simplified := tidy.simplified([], is_normal=True)):
        yield Implied(())
    elif any(simplified[0]):
        yield Simplified(tidy, simplified[0])


def _units(model: Model) -> Iterator[list[int]]:
    signs = {model.pool.true: 1, model.pool.false: -1}
    return ([number * signs[it]] for number, it in enumerate(model.definitions, 1) if it in signs)


def _remaining(steps: Sequence[Step]) -> Iterator[list[int]]:
    added = Counter(tuple(step.clause) for step in steps if isinstance(step, Implied | Witnessed))
    deleted = Counter(tuple(step.clause) for step in steps if isinstance(step, Deleted))
    return map(list, (added - deleted).elements())
