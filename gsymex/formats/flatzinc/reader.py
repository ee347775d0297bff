"""Reads FlatZinc: builds terms, inlines definitions, numbers the variables, and finds the bounds that are lacking."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import Any, NamedTuple

from gsymex.errors import InputError, Place
from gsymex.formats.flatzinc.building import TermBuilder, Variable
from gsymex.formats.flatzinc.inlining import inline, to_inline
from gsymex.formats.flatzinc.naming import with_model_names
from gsymex.formats.flatzinc.numbering import Numbering, Origin, variables_among
from gsymex.formats.flatzinc.values import Call, Identifier, Output, SetVariable
from gsymex.gc_pause import without_collection
from gsymex.model.domain import Domain
from gsymex.model.mentions import mentioning
from gsymex.model.terms import Operand, Term
from gsymex.model.written import Branching, Guide, Objective, Statement, Written

# An integer without bounds gets at least those that Gecode gives it.
_LEAST_REACH = 2**31 - 2
_NUMBER = re.compile(r"(?<![A-Za-z0-9_])[0-9]{1,19}")
_JSON = re.compile(r'\s*\{\s*"')
_MOST_WARNINGS = 3


class FlatModel(NamedTuple):
    """A FlatZinc model, with what is needed to print its solutions and to add constraints to its text."""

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
    builder = TermBuilder(name, text)
    objective = _objective(builder)
    in_outputs = {term.data for _, entries in builder.outputs for term in variables_among(entries)}
    hidden = set()
    if keeps_count and not builder.outputs:
        hidden = {k for k, variable in enumerate(builder.variables) if variable.is_introduced}
    inlined = to_inline(builder, in_outputs, hidden)
    numbering = Numbering(name, builder, in_outputs, inlined)
    inline(builder, inlined)
    found, assumed = _lacking_domains(builder, numbering, text)
    declarations, links = numbering.declarations(found)
    statements = builder.statements()
    statements += [Statement(Place(name), tuple(links))] if links else []
    is_assumed = set(assumed)
    written = Written(
        tuple(declarations),
        tuple(statements),
        objective,
        text,
        format="fzn",
        projection=None if len(numbering.shown) == len(numbering.origins) else frozenset(numbering.shown),
        guide=_guide_from(builder.goal.annotations, lambda value: builder.resolve(value, builder.goal)),
        unbounded=tuple(k for k, origin in enumerate(numbering.origins) if origin in is_assumed) if assumed else (),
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
    return FlatModel(written, [output for output, _ in builder.outputs], numbering.origins, joints)


def _called(written: Written, index: int) -> str:
    return "a helper variable" if written.names[index].startswith("X_INTRODUCED") else f"'{written.names[index]}'"


def _objective(builder: TermBuilder) -> Objective | None:
    goal = builder.goal
    if goal.kind == "satisfy":
        return None
    cost = builder.resolve(goal.value, goal)
    if not isinstance(cost, int | Term):
        raise builder.error(goal.start, "the objective must be an integer")
    return Objective(builder.place(goal.start, goal.line), cost, goal.kind == "maximize")


def _lacking_domains(
    builder: TermBuilder, numbering: Numbering, text: str
) -> tuple[dict[Variable, Domain], list[Variable]]:
    """A domain for each variable that lacks one, and those variables for which it is only assumed."""
    lacking = numbering.unbounded()
    if not lacking:
        return {}, []
    from gsymex.formats.flatzinc.bounds import derived_bounds

    numbers = [variable.term.data for variable in lacking]
    on_them = list(filter(mentioning(builder.constraints, set(numbers)).__contains__, builder.constraints))
    bounds = dict(zip(lacking, derived_bounds(on_them, numbering.domains, numbers)))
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


def _guide_from(annotations: Iterable[Any], resolve: Callable[[Any], Any]) -> Guide:
    """The solve item's annotations as advice for the search. What is unknown or malformed is passed over."""
    branchings: list[Branching] = []
    warm_start: list[tuple[Operand, int]] = []

    def entries(value: Any) -> list[Any]:
        try:
            found = resolve(value)
        except InputError:
            return []
        return found if isinstance(found, list) else []

    pending = list(annotations)[::-1]
    while pending:
        call = pending.pop()
        if not isinstance(call, Call) or not call.args:
            continue
        if call.name in ("seq_search", "warm_start_array") and isinstance(call.args[0], list):
            pending += call.args[0][::-1]
        elif call.name in ("int_search", "bool_search"):
            choices = [choice.text if isinstance(choice, Identifier) else "" for choice in call.args[1:3]]
            terms = tuple(entry for entry in entries(call.args[0]) if isinstance(entry, Term))
            if terms and len(choices) == 2 and all(choices):
                branchings.append(Branching(terms, *choices))
        elif call.name == "set_search" and len(call.args) > 2 and isinstance(call.args[2], Identifier):
            branchings += _on_members(entries(call.args[0]), call.args[2].text)
        elif call.name == "warm_start" and len(call.args) == 2:
            for entry, value in zip(*map(entries, call.args)):
                if isinstance(entry, Term) and isinstance(value, int):
                    warm_start.append((entry, value))
                elif isinstance(entry, SetVariable) and isinstance(value, Domain):
                    warm_start += [(held, int(member in value)) for member, held in entry.members.items()]
    return Guide(tuple(branchings), tuple(warm_start))


def _on_members(entries: Iterable[Any], choice: str) -> list[Branching]:
    """The sets are taken in their order. indomain_min puts the least value in, and outdomain_min leaves it out."""
    step = -1 if choice.endswith("_max") else 1
    holders = [entry for entry in entries if isinstance(entry, SetVariable)]
    terms = tuple(held for holder in holders for held in list(holder.members.values())[::step])
    value_choice = "indomain_min" if choice.startswith("outdomain") else "indomain_max"
    return [Branching(terms, "input_order", value_choice)] if terms else []
