"""The back end that the user's options name."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from gsymex.backends.base import Backend
from gsymex.backends.lcg.options import SBDS_METHODS, Search
from gsymex.backends.options import Encodings, Options
from gsymex.errors import InputError, check_choice

_NAMES = ("auto", "cpsat", "lcg", "exact")


def backend_for(options: Options) -> type[Backend]:
    """Each is imported only now, as some take long to."""
    if options.solver == "lcg":
        from gsymex.backends.lcg.backend import LcgBackend

        return LcgBackend
    if options.solver == "cpsat":
        from gsymex.backends.cpsat.backend import CpSatBackend

        return CpSatBackend
    from gsymex.backends.sat.backend import SatBackend

    return SatBackend


def with_solver(options: Options, name: str | None, command: str | Sequence[str] | None) -> Options:
    """The options with the solver that they ask for or imply. "auto" is left only where nothing narrows the choice."""
    if options.to is not None:
        check_choice("solver input", options.to, ["cnf", "opb"])
    is_open = name in (None, "auto")
    if name == "lcg" or options.breaks_during_search or options.search != Search(seed=options.seed):
        _check_lcg(options, (is_open or name == "lcg") and command is None and options.to is None)
        return replace(options, solver="lcg")
    if command is not None:
        from gsymex.backends.sat.solvers.command import command_words

        if not is_open:
            raise InputError("a solver and a solver command are both given", hint="keep one of them")
        return replace(options, solver="command", command=tuple(command_words(command)))
    if name is None or is_open:
        name = "auto" if options.to is None and options.encodings == Encodings() else "cadical"
    _check_name(name)
    if options.to == "opb" and name != "exact":
        raise InputError(f"'{name}' does not read OPB", hint="use --solver exact or a --solver-command")
    return replace(options, solver=name)


def _check_lcg(options: Options, is_alone: bool) -> None:
    method = options.breaking.method
    if not is_alone:
        subject = f"'{method}' needs" if options.breaks_during_search else "these options need"
        raise InputError(f"{subject} the solver lcg alone", hint="drop --solver, --solver-command and --to")
    if options.search.nogoods and method not in SBDS_METHODS:
        raise InputError(f"'{method}' has no nogood filter", hint=f"use --nogoods with {', '.join(SBDS_METHODS)}")


def _check_name(name: str) -> None:
    if name == "exact":
        from gsymex.backends.sat.solvers.exact_solver import check_installed

        check_installed()
    elif name not in (*_NAMES, "cadical"):
        from gsymex.backends.sat.solvers.pysat_solver import offered_names, pysat_names

        if name not in pysat_names():
            check_choice("solver", name, [*_NAMES, *offered_names()])
