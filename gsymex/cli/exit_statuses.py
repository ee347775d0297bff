"""The statuses with which a command exits. main.py says which error gives which."""

# The answer is final, whether or not there is a solution.
FINAL = 0
# A limit on time or memory came first.
LIMIT = 1
BAD_INPUT = 2
SOLVER_FAILED = 3
# As a shell reports SIGINT and SIGPIPE.
INTERRUPTED = 130
BROKEN_PIPE = 141

# With --competition, each result's line and status. Any other result is UNKNOWN, with 0.
COMPETITION_ANSWERS = {"SAT": ("SATISFIABLE", 10), "UNSAT": ("UNSATISFIABLE", 20), "OPTIMAL": ("OPTIMUM FOUND", 30)}
