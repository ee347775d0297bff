"""Exact, a cutting-planes solver for pseudo-Boolean constraints. It is AGPL, and so an optional extra."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from importlib.util import find_spec

from gsymex.backends.sat.encoding.formula import Formula, Terms, clause_as_linear
from gsymex.backends.sat.solvers.base import Solver
from gsymex.errors import SolverError


def check_installed() -> None:
    if find_spec("exact") is None:
        raise SolverError("the solver Exact is not installed", hint="run 'pip install exact'")


def _named(terms: Terms) -> list[tuple[int, str]]:
    return [(weight, str(variable)) for weight, variable in terms]


class ExactSolver(Solver):
    """Exact, through its Python package. It takes pseudo-Boolean constraints, and optimises by itself."""

    def __init__(self, formula: Formula, seed: int) -> None:
        import exact

        super().__init__(formula)
        # Exact's own reasoning by purity and dominance is wrong for a formula that grows.
        options = {"verbosity": 0, "seed": 1 + seed % 2**30, "inp-purelits": 0, "inp-dombreaklim": 0}
        self._native = exact.Exact([(name, str(value)) for name, value in options.items()])
        self._names: list[str] = []
        self._clauses = self._linear = 0
        self._contradicted = False

    def _load(self) -> None:
        formula = self.formula
        for variable in range(len(self._names), formula.variable_count):
            self._names.append(str(variable + 1))
            self._native.addVariable(self._names[-1])
        new = [*formula.linear[self._linear :], *map(clause_as_linear, formula.clauses.since(self._clauses))]
        self._clauses, self._linear = len(formula.clauses), len(formula.linear)
        for terms, bound, is_equality in new:
            if terms:
                self._native.addConstraint(_named(terms), True, bound, is_equality, bound)
            else:
                self._contradicted |= bound > 0

    def _assignment(self) -> set[int]:
        values = self._native.getLastSolutionFor(self._names[: self.formula.declared_count])
        return {number for number, value in enumerate(values, 1) if value}

    def _run(self) -> bool:
        if self._contradicted:
            return False
        while (state := self._native.runOnce()) in ("INPROCESSED", "PAUSED"):
            pass
        if state not in ("SAT", "UNSAT", "INCONSISTENT"):
            raise SolverError(f"Exact stopped in the state {state}")
        return bool(state == "SAT")

    def solve(self, assumptions: Sequence[int] = ()) -> set[int] | None:
        self._load()
        self._native.clearAssumptions()
        self._native.setAssumptions([(str(abs(literal)), int(literal > 0)) for literal in assumptions])
        return self._assignment() if self._run() else None

    def minimise(self) -> Iterator[set[int]]:
        assert self.formula.objective
        self._load()
        self._native.setObjective(_named(self.formula.objective.terms))
        while self._run():
            yield self._assignment()
            self._native.boundObjByLastSol()
