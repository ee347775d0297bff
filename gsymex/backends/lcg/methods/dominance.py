"""Dominance detection by signatures and matching, on the piecewise part of the group."""

from __future__ import annotations

from gsymex.backends.lcg import core
from gsymex.backends.lcg.methods import Setting
from gsymex.model.expr import Var
from gsymex.symmetry.structure import piecewise


def dominance(setting: Setting) -> None:
    problem = setting.problem
    parts = [piecewise(factor) for factor in setting.group.structure]
    classes = [members for part in parts for members in part.variables if problem.value_literals[members[0]]]
    class_of = {var: number for number, members in enumerate(classes) for var in members}
    # Each assignment's row in the tables: its value within a class of values, or else within its class of variables.
    rows: dict[tuple[Var, int], int] = {}
    class_ends = [0]
    for labels in (labels for part in parts for labels in part.values):
        rows.update({(var, v): class_ends[-1] + k for var in labels.variables for k, v in enumerate(labels.values)})
        class_ends.append(class_ends[-1] + len(labels.values))
    for members in classes:
        for value in members[0].domain:
            if len(members) > 1 and (members[0], value) not in rows:
                rows.update({(var, value): class_ends[-1] for var in members})
                class_ends.append(class_ends[-1] + 1)
    cells = {
        literal: rows[var, value] * len(classes) + number
        for var, number in class_of.items()
        for value, literal in zip(var.domain, problem.value_literals[var])
        if (var, value) in rows
    }
    if not all(part.is_whole for part in parts):
        setting.notes.append("dominance uses only the interchangeable variables and values, not the rest of the group")
    if len(classes) < sum(len(part.variables) for part in parts):
        setting.notes.append("dominance uses only variables with a literal for each value, and leaves out wider ones")
    setting.search_as_a_tree()
    problem.engine.use(core.Dominance(problem.engine, core.Signatures(class_ends[1:], len(classes)), cells))
