"""Solving on a cluster's workers at once, each under another symmetry of the breaking constraints.

Workers break differently, so nothing that one learns holds for another. Only answers and the best bound pass.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import closing
from dataclasses import dataclass, replace
from random import Random

from gsymex.backends.base import Incumbent, Solutions, Task
from gsymex.backends.options import Options
from gsymex.backends.result import Progress
from gsymex.backends.search import search
from gsymex.breaking.images import image_of
from gsymex.budgets import Deadline
from gsymex.detection.detect import points_of
from gsymex.errors import InputError, SolverError
from gsymex.model.model import Model
from gsymex.model.terms import Operand, Term
from gsymex.permgroups.chain import StabiliserChain
from gsymex.portfolio import tuning
from gsymex.portfolio.preparation import detect_and_break
from gsymex.portfolio.workers import start_workers
from gsymex.processes import Child, ready
from gsymex.symmetry.detected import Detected


@dataclass
class _PortfolioJob:
    group: Detected
    predicates: Sequence[Operand]
    options: Options

    def start(self) -> Callable[[int, int | None, float], tuple[list[list[int]], bool]]:
        group = self.group
        model = group.points.model
        chain = StabiliserChain(group.generators, order=group.order)

        def attempt(member: int, bound: int | None, seconds: float) -> tuple[list[list[int]], bool]:
            """The best solution that beats the bound, if any, and whether the search came to its end."""
            seed, name = self.options.seed + member, self.options.solver
            symmetry = chain.random_element(Random(seed)) if member and self.predicates else {}
            added = image_of(self.predicates, group.points, symmetry)
            if bound is not None and (objective := model.written.objective):
                added.append(Term(">" if objective.maximize else "<", (objective.term, bound)))
            options = replace(
                self.options,
                solver=tuning.CLUSTER_SOLVERS[member % len(tuning.CLUSTER_SOLVERS)] if name == "auto" else name,
                seed=seed,
                search=self.options.search._replace(seed=seed),
                jobs=1,
                deadline=Deadline(),
            )
            try:
                return _best_within(Task(model, options, added, group), seconds)
            except (InputError, SolverError):
                if name != "auto":
                    raise
                # It cannot take this model, and nobody asked for it.
                return _best_within(Task(model, replace(options, solver="cadical"), added, group), seconds)

        return attempt


def _best_within(task: Task, seconds: float) -> tuple[list[list[int]], bool]:
    deadline = Deadline(seconds)
    best: list[list[int]] = []
    with closing(Child(lambda line: search(task, line.send))) as child:
        while not child.is_done and not deadline.passed():
            for event in child.receive() if ready([child], deadline.remaining()) else ():
                if isinstance(event, Solutions | Incumbent):
                    best = event.assignments if isinstance(event, Solutions) else [list(event.values)]
        return best, child.is_done


def solve_on_a_cluster(model: Model, options: Options, progress: Progress) -> None:
    group, added = detect_and_break(model, options, progress)
    job = _PortfolioJob(group or Detected(points_of(model), (), 1, False), added, options)
    with progress.stage("solve"), closing(start_workers(job, options.jobs, options.scheduler)) as workers:
        members = workers.size if options.jobs == 1 else options.jobs
        way = "solvers" if options.solver == "auto" else "seeds"
        progress.notes.inform(f"running {members} searches with different {way}")
        # A search is stopped and started again, for twice as long, to take the best bound or to be let go.
        seconds = tuning.CLUSTER_FIRST_SECONDS
        running = {workers.submit(member, None, seconds): (member, seconds) for member in range(members)}
        while True:
            for future in workers.finished(running, options.deadline):
                member, seconds = running.pop(future)
                found, is_final = workers.result(future)
                progress.hear([Solutions(found)])
                if is_final:
                    return
                running[workers.submit(member, progress.best_objective, 2 * seconds)] = member, 2 * seconds
