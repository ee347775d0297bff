"""The solve item's annotations as advice for the search."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import Any

from gsymex.errors import InputError
from gsymex.formats.flatzinc.syntax import Call, Name
from gsymex.model.terms import Operand, Term
from gsymex.model.written import Branching, Guide


def guide_from(annotations: Iterable[Any], resolve: Callable[[Any], Any], final: Callable[[Operand], Operand]) -> Guide:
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
            terms = tuple(final(entry) for entry in entries(call.args[0]) if isinstance(entry, Term))
            if terms and len(choices) == 2 and all(choices):
                branchings.append(Branching(terms, *choices))
        elif call.name == "warm_start" and len(call.args) == 2:
            pairs = zip(*map(entries, call.args))
            warm_start += [(final(t), value) for t, value in pairs if isinstance(t, Term) and isinstance(value, int)]
    return Guide(tuple(branchings), tuple(warm_start))
