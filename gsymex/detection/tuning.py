"""The table of budgets, limits and thresholds for detection, and for the search by meaning in gsymex/semantic/.

No entry can make a symmetry false. Each trades time against how much of the group is found, or how well it is
described. Read an entry as `tuning.NAME`, so that an experiment can set it. What a step costs in units of work is a
fact about its code, and stands beside that code.
"""

# ---- The time limit

# The share that is kept for verifying: time for the search, against generators that go unchecked and so unused.
VERIFYING_SHARE = 0.15
# The least time for the order of a subgroup: running over the limit, against giving only a lower bound.
SUBGROUP_ORDER_SECONDS = 0.5
# bliss reads the clock only between search nodes, and is killed this long after the limit: lateness, against losing
# the generators that it has.
ENGINE_GRACE_SECONDS = 0.25

# ---- Which variables get a point for each value. Higher shows more permutations of values, in a larger graph.

MOST_LISTED_VALUES = 256
MOST_LISTED_VALUES_IF_UNUSED = 16
# Values times uses, over all variables. Beyond it, the first bound is halved until they fit.
MOST_LISTED_VALUE_USES = 1_000_000

# ---- How far expressions are spelt out. Higher shows symmetry under more spellings, in a larger graph. The verifier
# ---- reads these too, as it must spell out as much to accept what the graph shows.

# The assignments of an expression that is restated as its table of values.
MOST_TABLE_CELLS = 4096
# Plain arithmetic on two variables is smaller as it stands, unless its table is this tiny, or has at most so many
# exceptional cells for each value of the variables.
TINY_TABLE_CELLS = 64
SPARSE_CELLS_PER_VALUE = 4
# The cases into which a look-up in an array is split.
MOST_LOOK_UP_CASES = 4096
# A parity of up to so many truth values is listed by its patterns, which shows phase shifts, and doubles with each.
MOST_LISTED_PARITY = 8
# A product of up to so many factors is multiplied out, which shows reflections, and doubles with each.
MOST_CENTRED_FACTORS = 4

# ---- Fast paths in the graph and the verifier. They change only the time: a test, against building the long way.

# A table constraint over wide variables goes into a colour if it has so many rows, and no more orders of its columns.
LEAST_ROWS_OF_WIDE_TABLE = 64
MOST_READINGS_OF_WIDE_TABLE = 48
# A sum of so many 0-1 terms is built in bulk. Not below 4, as a shorter one may be a table or an equation.
LEAST_TERMS_COUNTED_AT_ONCE = 4
# A constraint up to this size is compared with earlier ones, to copy their work. Compiled loops read these at import.
LONGEST_REPEATED_OUTLINE = 500
MOST_REPEATED_NODES = 128
# The edges that are copied for one constraint. More are mostly those of a part that many constraints share.
MOST_COPIED_EDGES = 2000

# ---- The search for automorphisms

# Sweeps of hashing before colour refinement: passes in memory order, against more splits that jump about.
HASHING_SWEEPS = 3
# So many copies of a component of up to so many vertices are solved once: a canonical form for each, against an
# engine's cubic time.
LEAST_COPIES = 32
MOST_VERTICES_OF_COPY = 256
# An item is tried against so many of the latest classes, or against one if there are more than a few items: failed
# swaps, against leaving interleaved classes to the engine.
CLASSES_TRIED_FOR_SWAP = 16
FEW_ITEMS_TO_SWAP = 200
# nauty is quicker to import than bliss, but pynauty wraps only the dense one, whose cost grows with the square.
MOST_VERTICES_FOR_NAUTY = 1000
# The same where an engine is called thousands of times, or may have to be stopped, which only bliss can be.
MOST_VERTICES_FOR_NAUTY_OFTEN = 64

# ---- Probing CNF and OPB. Work is in visits of a vertex or an edge. More finds larger groups on hard graphs, and
# ---- delays the solver on those that have none.

LEAST_PROBING_WORK = 10_000_000
PROBING_WORK_PER_EDGE = 200
# After so many failed branches at one level, its orbit is left to the engine: cheap tries, against a full search.
MOST_PROBING_MISSES = 2
# For the engine's search nodes that lead to no generator, where the group only serves a solver.
ENGINE_WORK = 20_000_000
LEAST_ENGINE_NODES = 200
# Gaussian elimination for phase shifts, against leaving them to the engine: its memory, and its additions of vectors.
MOST_FLIP_MATRIX_BITS = 500_000_000
MOST_FLIP_STEPS = 1_000_000
# With so many independent phase shifts, a solver gets those alone: the rest, against an engine's cubic time.
MANY_FLIPS = 100

# ---- Recovering a group's structure. More gives stronger breaking and plainer words, later.

# After probing, in images of a point.
LEAST_DECOMPOSING_WORK = 600_000
DECOMPOSING_WORK_PER_EDGE = 10
# A larger factor is broken as probing found it.
MOST_POINTS_TO_DECOMPOSE = 1500
# For a group that the user has chosen.
SECONDS_FOR_STRUCTURE = 10.0
# The random elements whose powers are searched for the rows and columns that a transposition hides.
SAMPLED_POWERS = 8
# A factor up to this order is listed in full, to choose the generators that read best.
MOST_ELEMENTS_TO_LIST = 256

# ---- Canonical forms

# Up to this order, the least image is found by walking the orbit: its length, against the set-up of an engine.
MOST_ELEMENTS_FOR_IMAGES = 200
# The pairs of a variable and a value whose marks are cached: memory, against working them out again.
REMEMBERED_ASSIGNMENTS = 1 << 16

# ---- The budget of the search by meaning, in units of about a microsecond. More proves harder guesses, and is lost
# ---- on a model whose graph shows everything.

# Where the group only serves a solver, and where it is itself the answer.
BRIEF_WORK = 120_000
THOROUGH_WORK = 1_000_000
# From one round of `solve` to the next: fewer repeated stages, against a longer wait for each result.
WORK_GROWTH = 4
# With less than this for each variable and constraint, the search does not start: a late chance, against a vain start.
LEAST_WORK_PER_ITEM = 10
# Of the time: more guesses, against the order and the structure of what is proved.
SEEKING_SHARE = 0.75
# Shares of what is left of the budget. Each step's gain is the loss of those after it.
RESTATING_SHARE = 0.6
GUESS_SHARE = 0.5
REDUNDANCY_SHARE = 0.1
REDUNDANCY_SHARE_PER_CONSTRAINT = 0.1
ELIMINATING_SHARE = 0.3
SAMPLING_SHARE = 0.5
# For a guess while no solution is known, when a false one is as hard to refute as the model is to solve.
BLIND_SHARE = 0.1

# ---- Guesses. Higher tries more of them, and leaves less of the budget for each.

# An expression is tabulated up to so many assignments, variables and nodes, with a shared part counted each time.
MOST_RELATION_CELLS = 1024
MOST_RELATION_VARIABLES = 8
MOST_RELATION_NODES = 300
# Variables with up to so many values are tested for being mere labels, within this work.
MOST_LABEL_VALUES = 10
LABEL_WORK = 20_000
# A larger domain is only reflected.
MOST_GUESSED_VALUES = 256
# Where up to so many axes and domains have one size, every pair of them is renamed together.
FEW_USES_OF_SET = 3
# A set is given up when so many swaps of neighbours fail in a row, unless it is small enough to try every pair.
MOST_FAILED_SWAPS = 3
MOST_MEMBERS_FOR_ALL_PAIRS = 24
# The guesses that fail alone and are tried in pairs.
MOST_FACTORS_OF_PRODUCTS = 16
# A larger model is not searched for implied constraints.
MOST_CONSTRAINTS_FOR_REDUNDANCY = 500

# ---- Proofs of guesses. Higher settles more guesses without the solver, at a cost for each guess.

# The solutions that are sought at first, and the most work for that.
SAMPLED_SOLUTIONS = 5
MOST_SAMPLING_WORK = 2_000_000
# The solutions that are kept, and how many of their images are evaluated on every affected constraint.
MOST_KNOWN_SOLUTIONS = 12
SOLUTIONS_CHECKED_IN_FULL = 2
# The constraints that refuted the latest guesses, which are evaluated first.
MOST_KILLER_CONSTRAINTS = 6
# The families of large constraints that get a verifier of their own.
MOST_VERIFIED_FAMILIES = 12
# The solver's steps between two looks at the clock: fewer calls, against running over the limit.
MOST_SOLVER_STEPS_AT_A_TIME = 500_000
