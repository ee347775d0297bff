"""Which searches run on a model, and what share of the time each gets. It goes by constraints, domains and group."""

from __future__ import annotations

from enum import Enum
from itertools import count, cycle
from typing import NamedTuple

from gsymex.backends.options import Options
from gsymex.model.functions.division import Div, Mod
from gsymex.model.functions.product import Product
from gsymex.model.model import Model
from gsymex.portfolio import tuning

_NON_LINEAR = frozenset([Product, Div, Mod])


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

    def shares(self, role: BreakingRole, has_solution: bool = False, is_finder_early: bool = False) -> Shares:
        """The opener comes first. The finder is its copy without breaking, and is early while it has hardly run."""
        solvers = self.solvers
        if self._optimises and not has_solution and len(solvers) > 1:
            solvers = solvers | {"cadical": solvers["cadical"] * tuning.FIRST_SOLUTION_SAT_FACTOR}
        is_broken = role is not BreakingRole.NONE
        shares = {SearchSpec(name, is_broken, 0, self._workers_of_each): share for name, share in solvers.items()}
        if role is BreakingRole.HELPFUL:
            shares = self._for_a_small_group(shares)
        elif role is BreakingRole.ESSENTIAL:
            shares = self._for_a_large_group(shares, is_finder_early)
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

    def _for_a_large_group(self, broken: Shares, is_finder_early: bool) -> Shares:
        """Every solver breaks. That can hide good solutions from a search, so one more goes without it."""
        prover = next(iter(broken))
        if self._optimises and len(broken) > 1:
            cpsat = SearchSpec("cpsat", is_broken=True)
            return broken | {
                prover: tuning.PROVER_FACTOR * broken[prover],
                cpsat._replace(is_broken=False): tuning.UNBROKEN_CPSAT_FACTOR * broken[cpsat],
                cpsat: tuning.BROKEN_CPSAT_FACTOR * broken[cpsat],
            }
        late = tuning.FINDER_SHARE_TO_OPTIMISE if self._optimises else tuning.FINDER_SHARE_TO_SATISFY
        return broken | {self.opener: (tuning.EARLY_FINDER_SHARE if is_finder_early else late) * broken[prover]}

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
    widest = max((var.domain.size for var in model.variables), default=2)
    is_wide = widest > tuning.WIDE_DOMAIN or any(
        type(node) in _NON_LINEAR and node.hi - node.lo > tuning.WIDE_PRODUCT for node in model.expressions
    )
    shares = tuning.SHARES_TO_OPTIMISE if model.cost else tuning.SHARES_TO_SATISFY
    if is_wide:
        return shares | {"cadical": shares["cadical"] * tuning.WIDE_SAT_FACTOR}
    return tuning.SHARES_TO_SATISFY_BITS if widest == 2 and not model.cost else shares
