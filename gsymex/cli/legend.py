"""A comment that says which subsets the values of an array belong to, as nobody counts places in that order."""

from __future__ import annotations

from itertools import product
from typing import Any

from gsymex.model.domain import BOOLEAN
from gsymex.model.written import Declaration, set_as_text
from gsymex.numerals import decimal


def legend(declared: Declaration, value: Any) -> str:
    if not declared.variables:
        return ""
    labels = [
        [set_as_text(set(members)) if axis.subset_size else decimal(members[0]) for members in axis.members]
        for axis in declared.axes
    ]
    places = (parts[0] if len(parts) == 1 else f"[{', '.join(parts)}]" for parts in product(*labels))
    cells = zip(places, declared.cells(value))
    if declared.domain == BOOLEAN:
        return f"  // 1 at {', '.join(place for place, cell in cells if cell) or 'none'}"
    return f"  // {', '.join(f'{place}: {decimal(cell)}' for place, cell in cells)}"
