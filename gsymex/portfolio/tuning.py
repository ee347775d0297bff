"""The table of all that tunes the race. No entry can change an answer, only the time until it comes.

Each entry says what it trades. Where it stands for a rule that the race could do without, "Off" gives the value that
switches the rule off. Read an entry as `tuning.NAME`, so that an experiment can set it.
"""

from __future__ import annotations

from typing import NamedTuple


class Duration(NamedTuple):
    """Some seconds, and some multiple of the opener's set-up time, which measures the model's size on this machine."""

    seconds: float
    set_ups: float

    def after(self, set_up: float) -> float:
        return self.seconds + self.set_ups * set_up


NO_TIME = Duration(0, 0)

# ---- Each solver's share of the time. The first named is the opener. One solver's share is the others' loss.

SHARES_TO_SATISFY = {"lcg": 2.0, "cadical": 1.5, "cpsat": 1.0}
# Where all variables have two values: SAT's strength on those, against lcg's quicker start. Off: the line above.
SHARES_TO_SATISFY_BITS = {"cadical": 4.0, "lcg": 0.6, "cpsat": 0.4}
SHARES_TO_OPTIMISE = {"lcg": 2.5, "cpsat": 2.5, "cadical": 0.6}
# lcg lists far faster, and CaDiCaL is the better at finding that there is nothing to list.
SHARES_TO_LIST = {"lcg": 1.0, "cadical": 0.45}
# CaDiCaL's share is multiplied until there is a solution: a hard first one, against improving an easy one. Off: 1.
FIRST_SOLUTION_SAT_FACTOR = 3.0

# ---- The opening, in which one search runs alone. Longer saves an easy model detection and the other solvers'
# ---- set-up, and delays every hard one.

# Off: NO_TIME for all three durations, and 0 for the seconds.
OPENING = Duration(0.03, 1.4)
# How long the opener may take to set up.
OPENING_SET_UP_SECONDS = 1.5
# While it has had fewer failures than this, it is probably on its way to a solution. Off: NO_TIME.
FEW_FAILURES = 400
OPENING_WITH_FEW_FAILURES = Duration(0.09, 4.2)
# So it is, without an objective, while it has fewer failures than this for each decision. Off: NO_TIME.
FEW_FAILURES_PER_DECISION = 0.1
OPENING_WITH_MANY_DECISIONS = Duration(0.24, 11.2)
# These pause to take the predicates: no second set-up, against what was learnt without breaking. Off: none.
OPENERS_THAT_TAKE_PREDICATES: tuple[str, ...] = ("lcg", "cadical")

# ---- Detection. More for it brings the predicates sooner, and is lost on a model with no useful symmetry.

# So long it goes first, and no further search starts. Off: NO_TIME for both.
DETECTION_FIRST = Duration(0.2, 2)
# The same, once it has said that symmetry is likely. Off: NO_TIME.
LIKELY_DETECTION_FIRST = Duration(0.8, 8)
# Its share while it goes first, against the strongest search's.
DETECTION_FIRST_SHARE = 30.0
# Until then a detection that has said so gets as much time as all searches together. Off: NO_TIME.
LIKELY_DETECTION_AS_EQUAL = Duration(3.2, 32)
# It is favoured in these ways for at most this part of the time that is left: an answer within a short limit, against
# the predicates. Off: infinity.
DETECTION_PART_OF_TIME_LEFT = 0.25
# Its share after that, against all searches together.
LATE_DETECTION_SHARE = 0.15

# ---- Symmetry by meaning, which detection seeks after the graph's. More for it finds a hidden group sooner, and
# ---- slows each run that has none. Shares are against all searches together.

# How long it waits for the strongest search. Off: NO_TIME.
MEANING_DELAY = Duration(0.5, 3)
# So long it has the early share, as most proofs are short. Off: NO_TIME.
EARLY_MEANING = Duration(0.4, 4)
EARLY_MEANING_SHARE = 0.25
# It would never run with less than SLICE_PART_OF_TIME_SPENT.
LATE_MEANING_SHARE = 0.08
# Its work for each second of --detect-limit. It is paused most of the time, so seconds cannot limit it.
MEANING_WORK_PER_SECOND = 400_000
# A larger group restarts the searches that break, if it is so many times as large or they have run for no longer than
# this: stronger predicates, against what they have learnt. Off: a gain of 1.
RESTART_GAIN = 8
CHEAP_RESTART = Duration(2.0, 12)

# ---- With and without breaking. Predicates shorten a proof, and can hide a solution from a search.

# From this order on, a proof depends on breaking, and every solver breaks. Below it only the opener does. Off: 1.
LARGE_GROUP = 1000
# The share of the "finder", a copy of the opener without breaking, against the opener's. Off: 0 for all three.
FINDER_SHARE_TO_SATISFY = 0.1
FINDER_SHARE_TO_OPTIMISE = 0.5
FINDER_SHARE_WITH_SMALL_GROUP = 0.5
# With an objective and a large group, CP-SAT is the finder, as predicates spoil its linear relaxation.
# The opener's share is then multiplied, as the proof rests on it: a sooner proof, against better solutions. Off: 1.
PROVER_FACTOR = 1.4
# Whether another search's solution is mapped into the part that the predicates keep, to serve as a hint: a good place
# to search, against the time for the mapping. Off: False.
MAPS_HINTS = True

# ---- The orderly search: lcg with the minimality check. It refutes graphs and designs that predicates leave
# ---- hopeless, and takes its share from the others on every other model with a large group.

# Against the strongest search's share. Off: 0.
ORDERLY_SHARE_TO_SATISFY = 0.35
ORDERLY_SHARE_TO_OPTIMISE = 0.15
# Its decisions follow a fixed order, which gets nowhere in a larger model.
ORDERLY_MOST_VARIABLES = 10_000

# ---- Sharing the cores.

# How long a weaker search waits for the strongest: a short run sets up one solver, and a run that needs another
# starts it late. Off: NO_TIME.
HEAD_START = Duration(0.5, 3)
# A search with at least half of the strongest's share waits only for this part of that. Off: 1.
RIVAL_PART_OF_HEAD_START = 0.4
# Short slices keep to the shares, and long ones keep the caches warm. They grow with the time spent. Off: a part of 0.
SHORTEST_SLICE_SECONDS = 0.03
SLICE_PART_OF_TIME_SPENT = 0.05
# With an objective, whether cores that no search needs become workers of CP-SAT, or run copies of searches. Off: False.
SPARE_CORES_GO_TO_CPSAT = True
# Whether a copy of a search takes a random image of the predicates: more variety, against a worse fit to the order
# of the search. Off: False.
COPIES_TAKE_IMAGES = True

# ---- Taking in solutions.

# Checking may take this part of the time, and a solution that is overtaken while it waits is never checked: time for
# the searches, against the delay until a bound is shared. Off: 1.
CHECKING_PART_OF_TIME = 0.1
# The pause in a listing whose solutions trickle in: cheaper checks in bulk, against a later output. Off: 0.
GATHERING_SECONDS = 0.02
# If another solver is first to list a solution, the opener may take these seconds and this multiple of its time so
# far to find one too: a far faster listing, against a later start. Off: 0 for both.
OVERTAKING_SECONDS = 1.0
OVERTAKING_FACTOR = 5.0

# ---- On a cluster.

# The workers take these in turn: variety, against copies of the best.
CLUSTER_SOLVERS = ("cadical", "lcg", "cpsat", "glucose4")
# The length of a worker's first search, which then doubles: a fresher bound, against what a restart loses.
CLUSTER_FIRST_SECONDS = 1.0
