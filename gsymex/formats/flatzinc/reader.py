"""Reads FlatZinc: builds terms, inlines definitions, lays the variables out, and finds the bounds that are lacking."""

from __future__ import annotations

import math
import re
from dataclasses import replace
from typing import NamedTuple

from gsymex.errors import Place
from gsymex.formats.flatzinc.building import Builder, Variable
from gsymex.formats.flatzinc.inlining import inline, to_inline
from gsymex.formats.flatzinc.layout import Layout, Origin, variables_among
from gsymex.formats.flatzinc.naming import with_model_names
from gsymex.formats.flatzinc.search import guide_from
from gsymex.formats.flatzinc.values import Output as Output
from gsymex.garbage import without_collection
from gsymex.model.domain import Domain
from gsymex.model.mentions import mentioning
from gsymex.model.terms import Term
from gsymex.model.written import Objective, Statement, Written

# An integer without bounds gets at least those that Gecode gives it.
_LEAST_REACH = 2**31 - 2
_NUMBER = re.compile(r"(?<![A-Za-z0-9_])[0-9]{1,19}")
_JSON = re.compile(r'\s*\{\s*"')
_MOST_WARNINGS = 3


class FlatModel(NamedTuple):
    written: Written
    outputs: list[Output]
    origins: list[Origin]
    # Where in the source declarations and constraints can be added. None if other solvers may not read the source.
    joints: tuple[int, int] | None


def read_flatzinc(name: str, text: str) -> Written:
    return with_model_names(read_flat_model(name, text).written)


def read_flat_model(name: str, text: str, keeps_count: bool = True) -> FlatModel:
    """Without `keeps_count`, the variables are those of files that release 0.1.0 compiled."""
    with without_collection():
        if _JSON.match(text):
            from gsymex.formats.flatzinc.json_form import as_text

            name, text = f"{name} (as text)", as_text(name, text)
        return _read(name, text, keeps_count)


def _read(name: str, text: str, keeps_count: bool) -> FlatModel:
    builder = Builder(name, text)
    objective = _objective(builder)
    in_outputs = {term.data for _, entries in builder.outputs for term in variables_among(entries)}
    hidden = set()
    if keeps_count and not builder.outputs:
        hidden = {k for k, variable in enumerate(builder.variables) if variable.is_introduced}
    inlined = to_inline(builder, in_outputs, hidden)
    layout = Layout(name, builder, in_outputs, inlined)
    inline(builder, inlined)
    found, assumed = _lacking_domains(builder, layout, text)
    declarations, links = layout.declarations(found)
    statements = builder.statements()
    statements += [Statement(Place(name), tuple(links))] if links else []
    is_assumed = set(assumed)
    written = Written(
        tuple(declarations),
        tuple(statements),
        objective,
        text,
        format="fzn",
        projection=None if len(layout.shown) == len(layout.origins) else frozenset(layout.shown),
        guide=guide_from(builder.goal.annotations, lambda value: builder.resolve(value, builder.goal)),
        unbounded=tuple(k for k, origin in enumerate(layout.origins) if origin in is_assumed) if assumed else (),
    )
    warnings = [
        f"{_called(written, v.term.data)} has no bounds, so the answer holds for {found[v]} only"
        for v in assumed[:_MOST_WARNINGS]
    ]
    for power in builder.capped:
        which = "a power" if power.startswith("X_INTRODUCED") else f"the power '{power}'"
        warnings.append(f"{which} has no bounds, so its exponent is cut off at 64")
    written = replace(written, warnings=tuple(f"{name}: {text}" for text in dict.fromkeys(warnings[:_MOST_WARNINGS])))
    joints = (builder.declarations_end, builder.goal.start) if builder.is_standard else None
    return FlatModel(written, [output for output, _ in builder.outputs], layout.origins, joints)


def _called(written: Written, index: int) -> str:
    return "a helper variable" if written.names[index].startswith("X_INTRODUCED") else f"'{written.names[index]}'"


def _objective(builder: Builder) -> Objective | None:
    goal = builder.goal
    if goal.kind == "satisfy":
        return None
    cost = builder.resolve(goal.value, goal)
    if not isinstance(cost, int | Term):
        raise builder.error(goal.start, "the objective must be an integer")
    return Objective(builder.place(goal.start, goal.line), cost, goal.kind == "maximize")


def _lacking_domains(builder: Builder, layout: Layout, text: str) -> tuple[dict[Variable, Domain], list[Variable]]:
    """A domain for each variable that lacks one, and those variables for which it is only assumed."""
    lacking = layout.unbounded()
    if not lacking:
        return {}, []
    from gsymex.formats.flatzinc.bounds import derived_bounds

    numbers = [variable.term.data for variable in lacking]
    on_them = list(filter(mentioning(builder.constraints, set(numbers)).__contains__, builder.constraints))
    bounds = dict(zip(lacking, derived_bounds(on_them, layout.domains, numbers)))
    assumed = [variable for variable, (lo, hi) in bounds.items() if lo == -math.inf or hi == math.inf]
    reach = _reach(text) if assumed else 0
    for variable in assumed:
        lo, hi = bounds[variable]
        bounds[variable] = (
            lo if lo > -math.inf else min(hi, 0) - reach,
            hi if hi < math.inf else max(lo, 0) + reach,
        )
    return {variable: Domain.range(*ends) for variable, ends in bounds.items()}, assumed


def _reach(text: str) -> int:
    """Wide enough for any sum of products of two of the file's numbers."""
    numbers = list(map(int, _NUMBER.findall(text)))
    return max(_LEAST_REACH, max(numbers, default=0) * sum(numbers))
