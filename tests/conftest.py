import gc
import importlib
import importlib.util

import pytest

# Each forked solver would otherwise import these again.
SOLVERS = ("ortools.sat.python.cp_model_helper", "pysat.solvers", "pysat.card", "pynauty", "pybliss", "exact")
BACK_ENDS = ("cpsat.backend", "lcg.backend", "sat.backend", "sat.solvers.pysat_solver", "sat.solvers.exact_solver")


@pytest.fixture(autouse=True, scope="session")
def cheap_forks():
    for name in (*SOLVERS, *(f"gsymex.backends.{name}" for name in BACK_ENDS)):
        if importlib.util.find_spec(name):
            importlib.import_module(name)
    # Otherwise each forked solver's garbage collector walks, and so copies, all that pytest has collected.
    gc.freeze()
