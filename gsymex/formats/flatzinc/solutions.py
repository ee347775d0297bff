"""Solutions as a FlatZinc solver prints them."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from gsymex.formats.flatzinc.values import Output
from gsymex.model.written import Solution, leaves, set_as_text


def assignments(outputs: Iterable[Output], solution: Solution) -> Iterator[str]:
    for name, axes, is_bool, is_set in outputs:
        values = leaves(solution[name], [axis.size for axis in axes or ()], name)
        text = ", ".join(map(set_as_text if is_set else _truth if is_bool else str, values))
        if axes is not None:
            text = f"array{len(axes)}d({', '.join(map(str, axes))}, [{text}])"
        yield f"{name} = {text};"


def _truth(value: int) -> str:
    return "true" if value else "false"
