"""Solving with several solvers at once, each under another symmetry of the breaking constraints.

Workers break differently, so nothing that one learns holds for another. Only answers and the best bound pass.
"""

from __future__ import annotations

from collections.abc import Callable, Generator, Sequence
from contextlib import closing
from dataclasses import dataclass
from functools import cache
from random import Random

from gsymex.backends.lcg.options import DYNAMIC_METHODS, Search
from gsymex.backends.sat.solvers.choice import SolverChoice, choose_solver
from gsymex.breaking.images import image_of
from gsymex.deadline import Deadline, OutOfTime
from gsymex.errors import InputError
from gsymex.events import Event, Solutions
from gsymex.model.model import Model
from gsymex.model.terms import Operand, Term
from gsymex.permgroups.chain import StabiliserChain
from gsymex.processes import isolated
from gsymex.run.packing import Packed
from gsymex.run.result import Progress, Result
from gsymex.run.solve import Plan, detect_and_break, follow, search_events
from gsymex.run.workers import start_workers
from gsymex.symmetry.detected import Detected
from gsymex.symmetry.detection.detect import points_of

_SOLVERS = ("cadical", "lcg", "glucose4", "cadical153")
_FIRST_SECONDS = 1.0


@dataclass
class _PortfolioJob:
    packed: Packed
    predicates: Sequence[Operand]
    plan: Plan
    # The user's choice, for all workers; None for a mixture.
    solver: str | Search | None
    seed: int

    def start(self) -> Callable[[int, int | None, float | None], tuple[list[list[int]], bool]]:
        group = self.packed.group
        model = group.points.model
        chain = cache(lambda: StabiliserChain(group.generators, len(group.points), order=1))

        def attempt(member: int, bound: int | None, seconds: float | None) -> tuple[list[list[int]], bool]:
            """The best solution that beats the bound, if any, and whether the search came to its end."""
            symmetry = chain().random_element(Random(self.seed + member)) if member and self.predicates else {}
            added = image_of(self.predicates, group.points, symmetry)
            if bound is not None and (objective := model.written.objective):
                added.append(Term(">" if objective.maximize else "<", (objective.term, bound)))
            best: list[list[int]] = []
            try:
                for batch in self._search(model, added, member, Deadline(seconds)):
                    best = next((e.assignments[-1:] for e in reversed(batch) if isinstance(e, Solutions)), best)
            except OutOfTime:
                return best, False
            return best, True

        return attempt

    def _search(
        self, model: Model, added: Sequence[Operand], member: int, deadline: Deadline
    ) -> Generator[list[Event], None, None]:
        def run(solver: SolverChoice | Search) -> Generator[list[Event], None, None]:
            group = self.packed.group
            return isolated(lambda: search_events(model, group, added, self.plan, solver, False, deadline), deadline)

        seed, name = self.seed + member, self.solver or _SOLVERS[member % len(_SOLVERS)]
        if isinstance(name, Search):
            yield from run(name._replace(seed=seed))
            return
        try:
            yield from run(Search(seed=seed) if name == "lcg" else choose_solver(name, None, None, seed))
        except InputError:
            if name != "lcg":
                raise
            # Its numbers are bounded, and nobody asked for it.
            yield from run(choose_solver(None, None, None, seed))


def solve_by_portfolio(
    model: Model,
    plan: Plan,
    solver: str | Search | None,
    seed: int,
    jobs: int,
    scheduler: str | None,
    progress: Progress,
    deadline: Deadline,
) -> Result:
    def batches() -> Generator[list[Event], None, None]:
        group, added = detect_and_break(model, plan, progress, deadline, keeps_classes=False)
        job = _PortfolioJob(Packed(group or Detected(points_of(model), (), 1, False)), added, plan, solver, seed)
        with progress.stage("solve"), closing(start_workers(job, jobs, scheduler)) as workers:
            members = workers.size if jobs == 1 else jobs
            way = "seeds" if plan.breaking.method in DYNAMIC_METHODS or solver else "solvers"
            progress.notes.inform(f"running {members} searches with different {way}")
            # A search is stopped and started again, for twice as long, to take the best bound or to be let go.
            first = None if workers.stops_tasks and not model.cost else _FIRST_SECONDS
            running = {workers.submit(member, None, first): (member, first) for member in range(members)}
            while True:
                for future in workers.finished(running, deadline):
                    member, seconds = running.pop(future)
                    found, is_final = workers.result(future)
                    yield [Solutions(found)]
                    if is_final:
                        return
                    seconds = seconds and 2 * seconds
                    running[workers.submit(member, progress.best_objective, seconds)] = member, seconds

    return follow(batches, progress, deadline)
