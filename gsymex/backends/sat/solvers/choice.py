"""Picks the solver that the user named."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import NamedTuple

from gsymex.backends.sat.encoding.formula import Formula
from gsymex.backends.sat.solvers.base import Solver
from gsymex.deadline import Deadline
from gsymex.errors import InputError, check_choice


class SolverChoice(NamedTuple):
    start: Callable[[Formula, Deadline], Solver]
    takes_linear: bool
    # A solver inside this process cannot be interrupted, and so needs a process of its own.
    is_embedded: bool


def choose_solver(name: str | None, command: str | Sequence[str] | None, to: str | None, seed: int) -> SolverChoice:
    if to is not None:
        check_choice("solver input", to, ["cnf", "opb"])
    if command is not None:
        from gsymex.backends.sat.solvers.command import CommandSolver, command_words

        if name is not None:
            raise InputError("a solver and a solver command are both given", hint="keep one of them")
        words = command_words(command)
        return SolverChoice(lambda formula, deadline: CommandSolver(formula, words, deadline), to == "opb", False)
    if name == "exact":
        from gsymex.backends.sat.solvers.exact_solver import ExactSolver, check_installed

        check_installed()
        return SolverChoice(lambda formula, _: ExactSolver(formula, seed), to != "cnf", True)
    from gsymex.backends.sat.solvers.pysat_solver import PysatSolver, pysat_names

    chosen = "cadical" if name is None else name
    names = pysat_names()
    if chosen not in names:
        check_choice("solver", chosen, ["exact", "lcg", *(known for known in names if len(known) > 6)])
    if to == "opb":
        raise InputError(f"'{chosen}' does not read OPB", hint="use --solver exact or a --solver-command")
    return SolverChoice(lambda formula, _: PysatSolver(formula, chosen, seed), False, True)
