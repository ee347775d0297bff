"""`decode`: the way back from a solver's answer to a compiled file."""

from __future__ import annotations

from collections.abc import Container, Mapping
from dataclasses import replace

from gsymex.api.loading import read_model
from gsymex.backends.result import Progress, Result
from gsymex.backends.sat.encoding import variable_map
from gsymex.errors import InputError, Place, SolverError
from gsymex.formats.files import Path, display_name, read_text
from gsymex.formats.solver_output import read_answer
from gsymex.limits import limited
from gsymex.model.domain import BOOLEAN
from gsymex.model.written import Declaration, Written, numbered_booleans


def decode(compiled: Path, solver_output: Path, *, limits: Mapping[str, int] | None = None) -> Result:
    """A solver's answer to a compiled file, checked and in the model's own names."""
    name, output = display_name(compiled), Place(display_name(solver_output))
    with limited(limits):
        text = read_text(compiled)
        carried = variable_map.read_comments(name, text)
        if carried.is_cnf_or_opb:
            written = read_model(name, text, "opb" if carried.is_opb else "cnf")
        else:
            written = read_model(f"{name} (its model)", carried.source, carried.format)
        if carried.format == "fzn" and len(written.domains) != carried.size:
            from gsymex.formats.flatzinc.reader import read_flat_model

            # The first release put more variables back into their definitions.
            written = read_flat_model(f"{name} (its model)", carried.source, keeps_count=False).written
        status, true_variables = read_answer(output.file, read_text(solver_output))
    size = len(written.domains)
    if carried.size > size if carried.is_cnf_or_opb else len(carried.variable_map) != size:
        raise InputError("the variable map does not fit the model", Place(name), "compile the model again")
    if status is None and true_variables is None:
        raise InputError("there is no answer here", output, "a solver prints a line such as 's SATISFIABLE'")
    if status == "UNSUPPORTED":
        raise SolverError("the solver does not support this file", output)
    progress = Progress(written)
    if status == "UNSAT" or (status == "UNKNOWN" and true_variables is None):
        return progress.result(complete=status == "UNSAT")
    if true_variables is None and size:
        raise SolverError("the solver found a solution, but printed no v line", output)
    values = _values(carried, size, true_variables or ())
    progress.accept([values])
    result = progress.result(complete=written.objective is None or (status == "OPTIMAL" and carried.is_opb))
    # A SAT solver has said all that it can, though nothing is proved optimal.
    result = replace(result, complete=result.complete or not carried.is_opb)
    return _of_the_input(result, carried, values) if carried.is_cnf_or_opb else result


def _values(carried: variable_map.Carried, size: int, true_variables: Container[int]) -> list[int]:
    if carried.is_cnf_or_opb:
        return [int(number in true_variables) for number in range(1, size + 1)]
    return variable_map.decode(carried.variable_map, true_variables)


def _of_the_input(result: Result, carried: variable_map.Carried, values: list[int]) -> Result:
    """A drop-in file is checked as it stands, since it implies its input. This drops what it added."""
    named = tuple(Declaration(name, (), BOOLEAN, number) for number, name in enumerate(carried.names))
    solution = Written(named or numbered_booleans(carried.size), ()).solution(values)
    objective = -result.objective if carried.maximizes and result.objective else result.objective
    return replace(result, solution=solution, objective=objective)
