"""Finds the breaking constraints that the solver gsymex-NAME adds to a model.

The symmetries are those of the whole FlatZinc, its objective and its hidden variables too. The constraints name only
outputs, which come first in the order that they follow, and so they keep a solution of every class.
"""

from __future__ import annotations

import tempfile
from collections.abc import Mapping

from gsymex.breaking.options import Breaking
from gsymex.breaking.plan_for_minizinc import constraints_by_feature
from gsymex.budgets import Deadline
from gsymex.detection.options import DEFAULT_LIMIT, Detection
from gsymex.errors import InputError
from gsymex.formats.files import read_text, write_text
from gsymex.formats.flatzinc.reader import FlatModel, read_flat_model
from gsymex.minizinc.breaking_file.loops import IndexExpression
from gsymex.minizinc.breaking_file.spelling import Cell, Speller
from gsymex.minizinc.configuration import write_configuration
from gsymex.minizinc.program import run_minizinc
from gsymex.minizinc.relay.launch import BreakingText
from gsymex.minizinc.relay.unflatten import Relayed
from gsymex.model.model import Model
from gsymex.processes import isolated
from gsymex.semantic.find_group import find_group

# Of the time limit, for reading and detection together.
_SHARE = 0.25


def find_breaking(flatzinc: str, relayed: Relayed, deadline: Deadline) -> BreakingText:
    """It works in a child, which can crash or overrun without harm. The error then says why there are none."""
    unknown = relayed.foreign | {use.name for use in relayed.annotations() if use.may_constrain}
    if unknown:
        raise InputError(f"only the solver knows what '{min(unknown)}' means")
    share = Deadline(min(2 * DEFAULT_LIMIT, _SHARE * deadline.remaining()))
    with tempfile.TemporaryDirectory(prefix="gsymex-") as folder:
        return isolated(lambda: _breaking(flatzinc, relayed, folder, share), share)


def _breaking(flatzinc: str, relayed: Relayed, folder: str, deadline: Deadline) -> BreakingText:
    names = relayed.names
    if relayed.has_carried:
        flatzinc, names = _decomposed(relayed, folder), {name: name for name in names.values()}
    flat = read_flat_model("the flattened model", flatzinc)
    cells = _output_cells(flat, names)
    speller = Speller(cells, {}, ())
    group = find_group(Model.normalise(flat.written), Detection().within(deadline))
    sections = constraints_by_feature(group, cells, Breaking())
    constraints = "".join(f"constraint {text};\n" for _, terms in sections for text in speller.constraints(terms))
    return BreakingText(constraints, frozenset(speller.used))


def _decomposed(relayed: Relayed, folder: str) -> str:
    """FlatZinc that we can read. Its outputs are variables of the relayed model, under their names there."""
    model, flat = f"{folder}/relayed-model.mzn", f"{folder}/relayed-model.fzn"
    write_text(model, [relayed.text(relayed.standard, ["globals"])])
    flags = ("--compile", "--no-chain-compression", "--no-output-ozn", "--fzn", flat)
    succeeded, _, complaint = run_minizinc("--solver", write_configuration(folder), *flags, model)
    if not succeeded:
        raise InputError(f"MiniZinc cannot decompose the solver's global constraints: {' '.join(complaint.split())}")
    return read_text(flat)


def _output_cells(flat: FlatModel, names: Mapping[str, str]) -> dict[int, Cell]:
    """How the relayed model spells the variables of the outputs that it has `names` for. Its arrays have one axis."""
    cells = {}
    for declared, output in zip(flat.written.declarations, flat.outputs):
        name = names.get(output.name) or names.get(f"'{output.name}'")
        members = list(declared.axes[-1].indices) if declared.is_set else [0]
        for position, index in enumerate(declared.variables if name else ()):
            entry, member = divmod(position, len(members))
            text = (str(name), *(("[", IndexExpression(entry + 1), "]") if output.axes else ()))
            if declared.is_set:
                cells[index] = Cell((IndexExpression(members[member]), " in ", *text), is_bool=True, is_atomic=False)
            else:
                cells[index] = Cell(text, output.is_bool)
    return cells
