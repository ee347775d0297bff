"""Which searches run on a model, and what share of the time each gets. It goes by constraints, domains and group."""

from __future__ import annotations

from enum import Enum
from itertools import count, cycle

from gsymex.backends.options import Options
from gsymex.model import expr as x
from gsymex.model.model import Model
from gsymex.records import NamedTuple

# Above this many values an integer is spelt in bits for a SAT solver, which then sees little of its arithmetic.
_MOST_VALUES_FOR_SAT = 1024
# A group this large makes a proof without breaking hopeless.
_LARGE_GROUP = 1000
# With a large group, the share of the search without breaking against the best one's with it.
_FINDING_SHARE = {"satisfy": 0.1, "optimise": 0.5}
# A search for a solution is often short or very long, by luck. So a second try has this share for a short while.
_EARLY_FINDING_SHARE = 0.5
_PROVING_BOOST = 1.4
_FIRST_SOLUTION_BOOST = 3
_NON_LINEAR = frozenset([x.Product, x.Div, x.Mod])


class Symmetry(Enum):
    """What is known of the model's group."""

    NONE = "there is nothing to break, or it is not known yet"
    SMALL = "breaking helps a proof a little"
    LARGE = "a proof depends on breaking"
    IMPOSED = "the user asks that every solution keep to the breaking"

    @staticmethod
    def of_order(order: int) -> Symmetry:
        return Symmetry.LARGE if order >= _LARGE_GROUP else Symmetry.SMALL


class Entry(NamedTuple):
    solver: str
    is_broken: bool
    # Searches that are otherwise alike get another seed, and another image of the breaking constraints.
    copy: int = 0
    workers: int = 1

    def __str__(self) -> str:
        return self.solver + (f" {self.copy + 1}" if self.copy else "") + (" with breaking" if self.is_broken else "")


class Plan:
    def __init__(self, model: Model, options: Options) -> None:
        self._options = options
        self._goal = "optimise" if model.cost and not options.listing else "satisfy"
        self.shares = {options.solver: 1.0} if options.solver != "auto" else _shares(model, self._goal, options.listing)
        # It runs alone at first, as an easy model needs no more.
        self.opener = Entry(next(iter(self.shares)), is_broken=False, workers=self.workers_of_each)
        # Whether the opener can pause to take predicates, and so need not be set up a second time with them.
        self.opener_goes_on = self.opener.solver in ("lcg", "cadical")

    @property
    def workers_of_each(self) -> int:
        return self._options.jobs if self._options.solver == "cpsat" else 1

    @property
    def cores(self) -> int:
        return self._options.jobs // self.workers_of_each

    def line_up(self, symmetry: Symmetry, has_solution: bool = False, is_early: bool = False) -> dict[Entry, float]:
        """Each search with its share. It is early while the opener without breaking has hardly run."""
        is_broken = symmetry is not Symmetry.NONE
        shares = self.shares
        if self._goal == "optimise" and not has_solution and len(shares) > 1:
            # A SAT solver is poor at improving a solution, but good at finding a hard first one.
            shares = shares | {"cadical": shares["cadical"] * _FIRST_SOLUTION_BOOST}
        entries = {Entry(name, is_broken, 0, self.workers_of_each): share for name, share in shares.items()}
        if symmetry in (Symmetry.SMALL, Symmetry.LARGE):
            entries = self._with_a_finder(entries, symmetry, is_early)
        return self._filling_the_cores(entries)

    def _with_a_finder(self, provers: dict[Entry, float], symmetry: Symmetry, is_early: bool) -> dict[Entry, float]:
        """Breaking can hide good solutions from a search, so one goes without it."""
        finding = _EARLY_FINDING_SHARE if is_early else _FINDING_SHARE[self._goal]
        if len(provers) == 1:
            return {**provers, self.opener: finding if symmetry is Symmetry.LARGE else 0.5}
        first, *others = provers.items()
        if symmetry is Symmetry.SMALL:
            return dict([first, *((entry._replace(is_broken=False), share) for entry, share in others)])
        if self._goal == "satisfy":
            return {**provers, self.opener: finding * first[1]}
        # Predicates spoil CP-SAT's linear relaxation, so it is the one that finds, and proves only on the side.
        relaxation = Entry("cpsat", is_broken=True)
        share = provers[relaxation]
        return {
            **provers,
            first[0]: _PROVING_BOOST * first[1],
            relaxation._replace(is_broken=False): share,
            relaxation: share / 6,
        }

    def _filling_the_cores(self, entries: dict[Entry, float]) -> dict[Entry, float]:
        spare = self.cores - len(entries)
        if spare > 0 and "cpsat" in self.shares and self._goal == "optimise":
            chosen = max((entry for entry in entries if entry.solver == "cpsat"), key=entries.__getitem__)
            return {e._replace(workers=1 + spare) if e == chosen else e: share for e, share in entries.items()}
        strongest = sorted(entries.items(), key=lambda pair: -pair[1])
        copies = zip(range(spare), count(1), cycle(strongest))
        return entries | {entry._replace(copy=copy): share for _, copy, (entry, share) in copies}


def _shares(model: Model, goal: str, listing: bool) -> dict[str, float]:
    """The first opens."""
    if model.clauses is not None:
        return {"cadical": 1.0}
    if listing:
        # Whichever finds the first solution lists them all, and lcg lists far faster, so it gets the head start.
        return {"lcg": 1.0, "cadical": 0.45}
    widest = max((var.domain.size for var in model.variables), default=2)
    has_wide_products = any(
        type(node) in _NON_LINEAR and node.hi - node.lo > _MOST_VALUES_FOR_SAT for node in model.expressions
    )
    sat = 0.05 if widest > _MOST_VALUES_FOR_SAT or has_wide_products else 1.0
    if goal == "optimise":
        return {"lcg": 2.5, "cpsat": 2.5, "cadical": 0.6 * sat}
    if widest == 2 and sat == 1:
        return {"cadical": 4.0, "lcg": 0.6, "cpsat": 0.4}
    return {"lcg": 2.0, "cadical": 1.5 * sat, "cpsat": 1.0}
