"""Which searches run on a model, and what share of the time each gets. It goes by constraints, domains and group."""

from __future__ import annotations

from enum import Enum
from itertools import count, cycle
from typing import NamedTuple

from gsymex.backends.options import Options
from gsymex.model.model import Model
from gsymex.portfolio import tuning


class BreakingRole(Enum):
    """What breaking means to the race, by what is known of the model's group."""

    NONE = "there is nothing to break, or it is not known yet"
    HELPFUL = "the group is small, and breaking helps a proof a little"
    ESSENTIAL = "the group is large, and a proof depends on breaking"
    IMPOSED = "the user asks that every solution keep to the breaking"

    @staticmethod
    def of_order(order: int) -> BreakingRole:
        return BreakingRole.ESSENTIAL if order >= tuning.LARGE_GROUP else BreakingRole.HELPFUL


class SearchSpec(NamedTuple):
    """Tells one search of a race from the others. As a string it is the search's name in the notes."""

    solver: str
    is_broken: bool
    # Searches that are otherwise alike get another seed, and another image of the breaking constraints.
    copy: int = 0
    workers: int = 1

    def __str__(self) -> str:
        return self.solver + (f" {self.copy + 1}" if self.copy else "") + (" with breaking" if self.is_broken else "")


# lcg with the minimality check.
ORDERLY = SearchSpec("orderly lcg", is_broken=True)

Shares = dict[SearchSpec, float]


class LineUp:
    """Gives the searches for a model, each with its share of the time, as the race learns more."""

    def __init__(self, model: Model, options: Options) -> None:
        self._optimises = bool(model.cost) and not options.listing
        self._workers_of_each = options.jobs if options.solver == "cpsat" else 1
        self._may_be_orderly = (
            options.solver == "auto" and not options.listing and len(model.variables) <= tuning.ORDERLY_MOST_VARIABLES
        )
        # How many searches run at once.
        self.cores = options.jobs // self._workers_of_each
        self.solvers = solver_shares(model, options.listing) if options.solver == "auto" else {options.solver: 1.0}
        # It runs alone at first, as an easy model needs no more.
        self.opener = SearchSpec(next(iter(self.solvers)), is_broken=False, workers=self._workers_of_each)

    def shares(self, role: BreakingRole, has_solution: bool = False) -> Shares:
        """Each search with its share. The opener comes first."""
        solvers = self.solvers
        if self._optimises and not has_solution and len(solvers) > 1:
            solvers = solvers | {"cadical": solvers["cadical"] * tuning.FIRST_SOLUTION_SAT_FACTOR}
        is_broken = role is not BreakingRole.NONE
        shares = {SearchSpec(name, is_broken, 0, self._workers_of_each): share for name, share in solvers.items()}
        if role is BreakingRole.HELPFUL:
            shares = self._for_a_small_group(shares)
        elif role is BreakingRole.ESSENTIAL:
            shares = self._for_a_large_group(shares)
        shares = self._filling_the_cores({spec: share for spec, share in shares.items() if share})
        if role is BreakingRole.ESSENTIAL and (orderly := self._orderly_share(has_solution)):
            shares[ORDERLY] = orderly * max(shares.values())
        return shares

    def _for_a_small_group(self, broken: Shares) -> Shares:
        """Only the opener breaks."""
        first, *others = broken.items()
        if not others:
            return broken | {self.opener: tuning.FINDER_SHARE_WITH_SMALL_GROUP}
        return dict([first, *((spec._replace(is_broken=False), share) for spec, share in others)])

    def _for_a_large_group(self, broken: Shares) -> Shares:
        """Breaking can hide good solutions from a search, so one goes without it, as the finder."""
        prover = next(iter(broken))
        if self._optimises and len(broken) > 1:
            shares = {spec._replace(is_broken=spec.solver != "cpsat"): share for spec, share in broken.items()}
            return shares | {prover: tuning.PROVER_FACTOR * broken[prover]}
        finder = tuning.FINDER_SHARE_TO_OPTIMISE if self._optimises else tuning.FINDER_SHARE_TO_SATISFY
        return broken | {self.opener: finder * broken[prover]}

    def _filling_the_cores(self, shares: Shares) -> Shares:
        spare = self.cores - len(shares)
        if spare > 0 and self._optimises and "cpsat" in self.solvers and tuning.SPARE_CORES_GO_TO_CPSAT:
            chosen = max((spec for spec in shares if spec.solver == "cpsat"), key=shares.__getitem__)
            return {it._replace(workers=1 + spare) if it == chosen else it: share for it, share in shares.items()}
        strongest = sorted(shares.items(), key=lambda pair: -pair[1])
        copies = zip(range(spare), count(1), cycle(strongest))
        return shares | {spec._replace(copy=copy): share for _, copy, (spec, share) in copies}

    def _orderly_share(self, has_solution: bool) -> float:
        """With an objective it joins once there is a bound to prove."""
        if not self._may_be_orderly or (self._optimises and not has_solution):
            return 0.0
        return tuning.ORDERLY_SHARE_TO_OPTIMISE if self._optimises else tuning.ORDERLY_SHARE_TO_SATISFY


def solver_shares(model: Model, listing: bool) -> dict[str, float]:
    """Each solver's share of the time. The first runs alone at the start."""
    if model.clauses is not None:
        return {"cadical": 1.0}
    if listing:
        return tuning.SHARES_TO_LIST
    if model.cost:
        return tuning.SHARES_TO_OPTIMISE
    has_only_bits = all(var.domain.size == 2 for var in model.variables)
    return tuning.SHARES_TO_SATISFY_BITS if has_only_bits else tuning.SHARES_TO_SATISFY
