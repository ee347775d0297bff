"""What MiniZinc starts for the solver gsymex-NAME: it adds breaking constraints, and has that other solver answer.

Its arguments are the other solver, a word that is not read, that solver's flags, and the FlatZinc. Stored launchers
name this module and give those.
"""

from __future__ import annotations

import gc
import sys

from gsymex.budgets import Deadline
from gsymex.minizinc.relay.launch import BreakingText, relay
from gsymex.minizinc.relay.unflatten import Relayed


def _find_breaking(flatzinc: str, relayed: Relayed, deadline: Deadline) -> BreakingText:
    # Imported here, so that the solver still answers if a compiled module or a dependency does not load.
    from gsymex.minizinc.relay.breaking import find_breaking

    return find_breaking(flatzinc, relayed, deadline)


if __name__ == "__main__":
    gc.disable()
    sys.exit(relay(sys.argv[1], sys.argv[3:], _find_breaking))
