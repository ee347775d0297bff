"""The SAT solvers that PySAT embeds."""

from __future__ import annotations

import contextlib
import importlib.util
import os
from collections.abc import Iterator, Sequence
from typing import IO, Any

from pysat import solvers

from gsymex.backends.sat.encoding.formula import Formula
from gsymex.backends.sat.solvers.base import Paused, Solver
from gsymex.errors import SolverError

_CONFLICTS_BETWEEN_PAUSES = 300


def pysat_names() -> list[str]:
    """Every name that PySAT has for a solver, also for those that this installation cannot start."""
    return ["cadical", *_families(), *(name for names in _families().values() for name in names)]


def offered_names() -> list[str]:
    """One name for each solver that starts."""
    offered = ["cadical"]
    for family, names in _families().items():
        with contextlib.suppress(solvers.NoSuchSolverError, AssertionError, ImportError):
            _started(names[-1]).delete()
            offered.append(family)
    return offered


def _started(name: str) -> Any:
    # PySAT refuses this too, but then prints a traceback as it frees what it had begun.
    if name in _families().get("cryptosat", ()) and not importlib.util.find_spec("pycryptosat"):
        raise ImportError("the package pycryptosat is not installed")
    return solvers.Solver(name=name)


def _families() -> dict[str, tuple[str, ...]]:
    """PySAT takes the names in each list, but not always the family's own."""
    return {family: names for family, names in vars(solvers.SolverNames).items() if not family.startswith("_")}


def _wrapper(name: str) -> Any:
    name = _families().get(name, [name])[-1]
    try:
        return _started(name)
    except (solvers.NoSuchSolverError, AssertionError, ImportError) as error:
        hint = f"these start: {', '.join(offered_names())}"
        raise SolverError(f"PySAT cannot start '{name}': {error}", hint=hint) from None


class PysatSolver(Solver):
    """One of PySAT's incremental solvers, chosen by its name."""

    def __init__(self, formula: Formula, name: str, seed: int, is_encoded: bool = False) -> None:
        """`is_encoded` says that the formula has a model's variables first, and then helpers."""
        super().__init__(formula)
        self._is_encoded = is_encoded
        self._name = name
        self._seed = seed
        self._start()

    def _start(self) -> None:
        # The wrapper frees the solver when it goes.
        self._wrapper = None if self._name == "cadical" else _wrapper(self._name)
        self._native: Any = self._wrapper.solver if self._wrapper else solvers.Cadical195()
        kind = type(self._native).__name__
        self._is_incremental = not kind.startswith("Kissat")
        self._can_pause = kind.startswith(("Cadical195", "Glucose", "Minisat22"))
        if self._seed and kind.startswith("Cadical") and hasattr(self._native, "configure"):
            self._native.configure({"seed": self._seed % 2**30, "shuffle": 1, "shufflerandom": 1})
        if self._is_encoded and self._wrapper is None:
            # It would first decide the last helpers. The model's variables, in their order, suit lex constraints too.
            self._native.configure({"reverse": 1})
        self._loaded = 0

    @contextlib.contextmanager
    def tracing_to(self, pipe: IO[bytes]) -> Iterator[None]:
        """Before CaDiCaL has any clause: its proof goes to the pipe, in binary DRAT."""
        # PySAT's public call gives a proof only whole and in memory. These private ones are why its version is capped.
        import pysolvers

        assert isinstance(self._native, solvers.Cadical195)
        # The extension wants a file that it could read.
        with open(os.devnull, "w+b", buffering=0) as file:
            trace = pysolvers.cadical195_tracepr(self._native.cadical, file)
            os.dup2(pipe.fileno(), file.fileno())
            yield
            pysolvers.flushpr(trace)

    def solve(self, assumptions: Sequence[int] = ()) -> set[int] | None:
        if not self.formula.clauses and not assumptions:
            # MapleSAT crashes on a formula without variables.
            return set()
        if not self._is_incremental:
            self._start()
        add_clause = self._native.add_clause
        for clause in self.formula.clauses.since(self._loaded):
            # Not every solver takes an empty clause.
            if not clause:
                return None
            add_clause(clause)
        self._loaded = len(self.formula.clauses)
        if not self._is_incremental:
            for literal in assumptions:
                add_clause([literal])
            assumptions = ()
        is_satisfiable = self._run(list(assumptions))
        if is_satisfiable is None:
            raise SolverError(f"'{self._name}' gave no answer")
        return set((self._native.get_model() or [])[: self.formula.declared_count]) if is_satisfiable else None

    def _run(self, assumptions: list[int]) -> Any:
        native = self._native
        if self.is_due is None or not self._can_pause:
            return native.solve(assumptions)
        budget = _CONFLICTS_BETWEEN_PAUSES
        while True:
            native.conf_budget(budget)
            if (answer := native.solve_limited(assumptions)) is not None:
                return answer
            if self.is_due():
                raise Paused
            # Each call starts the solver's schedules afresh, so they must grow rarer.
            budget += budget // 2

    def prefer(self, literals: Sequence[int]) -> None:
        if self._can_pause and self._loaded:
            self._native.set_phases(list(literals))
