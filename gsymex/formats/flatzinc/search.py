"""The solve item's annotations as advice for the search."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import Any

from gsymex.errors import InputError
from gsymex.formats.flatzinc.values import Call, Name, SetVariable
from gsymex.model.domain import Domain
from gsymex.model.terms import Operand, Term
from gsymex.model.written import Branching, Guide


def guide_from(annotations: Iterable[Any], resolve: Callable[[Any], Any]) -> Guide:
    """Whatever is unknown or malformed is passed over, as no answer depends on it."""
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
            choices = [choice.text if isinstance(choice, Name) else "" for choice in call.args[1:3]]
            terms = tuple(entry for entry in entries(call.args[0]) if isinstance(entry, Term))
            if terms and len(choices) == 2 and all(choices):
                branchings.append(Branching(terms, *choices))
        elif call.name == "set_search" and len(call.args) > 2 and isinstance(call.args[2], Name):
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
