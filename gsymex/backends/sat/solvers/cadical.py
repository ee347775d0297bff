"""PySAT's CaDiCaL 1.9.5, with the methods of PySAT's own class.

It calls the extension directly: importing the Python layer takes longer than a small search, and each clause would
pass through it.
"""

from __future__ import annotations

import contextlib
import os
import threading
from collections.abc import Iterator, Mapping
from functools import partial
from typing import IO

import pysolvers


def _handles_ctrl_c() -> int:
    return int(threading.current_thread() is threading.main_thread())


class Cadical:
    def __init__(self) -> None:
        self._handle = pysolvers.cadical195_new()
        self._free = partial(pysolvers.cadical195_del, self._handle, None)
        self.add_clause = partial(pysolvers.cadical195_add_cl, self._handle)
        self.conf_budget = partial(pysolvers.cadical195_cbudget, self._handle)
        self.get_model = partial(pysolvers.cadical195_model, self._handle)

    def __del__(self) -> None:
        self._free()

    def configure(self, options: Mapping[str, int]) -> None:
        for name, value in options.items():
            pysolvers.cadical195_set(self._handle, name, value)

    def solve(self, assumptions: list[int]) -> bool:
        return bool(pysolvers.cadical195_solve(self._handle, assumptions, _handles_ctrl_c()))

    def solve_limited(self, assumptions: list[int]) -> bool | None:
        """None when the budget ends."""
        sign: int = pysolvers.cadical195_solve_lim(self._handle, assumptions, _handles_ctrl_c())
        return sign > 0 if sign else None

    def set_phases(self, literals: list[int]) -> None:
        # Its first tries with all false and all true would ignore them.
        self.configure({"lucky": 0})
        pysolvers.cadical195_setphases(self._handle, literals)

    @contextlib.contextmanager
    def tracing_to(self, pipe: IO[bytes]) -> Iterator[None]:
        """Before it has any clause: its proof goes there, in binary DRAT."""
        # The extension wants a file that it could read.
        with open(os.devnull, "w+b", buffering=0) as file:
            trace = pysolvers.cadical195_tracepr(self._handle, file)
            os.dup2(pipe.fileno(), file.fileno())
            yield
            pysolvers.flushpr(trace)
