"""The SAT solvers that PySAT embeds."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from gsymex.backends.sat.encoding.formula import Formula
from gsymex.backends.sat.solvers.base import Solver
from gsymex.errors import SolverError

_DEFAULT_CADICAL = "cadical195"


def pysat_names() -> list[str]:
    from pysat.solvers import SolverNames

    families = {family: names for family, names in vars(SolverNames).items() if not family.startswith("_")}
    return list(dict.fromkeys(["cadical", *families, *(name for names in families.values() for name in names)]))


class PysatSolver(Solver):
    def __init__(self, formula: Formula, name: str, seed: int) -> None:
        super().__init__(formula)
        self._name = _DEFAULT_CADICAL if name == "cadical" else name
        self._seed = seed
        self._start()

    def _start(self) -> None:
        from pysat import solvers

        try:
            # The wrapper frees the solver when it goes.
            self._wrapper = solvers.Solver(name=self._name)
        except (solvers.NoSuchSolverError, AssertionError, ImportError) as error:
            raise SolverError(f"PySAT cannot start '{self._name}': {error}") from None
        self._native: Any = self._wrapper.solver
        kind = type(self._native).__name__
        self._is_incremental = not kind.startswith("Kissat")
        if self._seed and kind.startswith("Cadical") and hasattr(self._native, "configure"):
            self._native.configure({"seed": self._seed % 2**30, "shuffle": 1, "shufflerandom": 1})
        self._loaded = 0

    def solve(self, assumptions: Sequence[int] = ()) -> set[int] | None:
        if not self.formula.clauses and not assumptions:
            # MapleSAT crashes on a formula without variables.
            return set()
        if not self._is_incremental:
            self._start()
        add_clause = self._native.add_clause
        for clause in self.formula.clauses[self._loaded :]:
            if not clause:
                return None
            add_clause(clause)
        self._loaded = len(self.formula.clauses)
        if not self._is_incremental:
            for literal in assumptions:
                add_clause([literal])
            assumptions = ()
        is_satisfiable = self._native.solve(list(assumptions))
        if is_satisfiable is None:
            raise SolverError(f"'{self._name}' gave no answer")
        return set((self._native.get_model() or [])[: self.formula.declared_count]) if is_satisfiable else None
