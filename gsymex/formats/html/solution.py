"""A solution as grids, for a notebook."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from itertools import islice
from typing import Any

from gsymex.formats.html.markup import Markup, element, sequence, style
from gsymex.model.written import set_as_text
from gsymex.numerals import brief

_MOST_CELLS = 4000
_MOST_NAMES = 60
_MOST_ROWS = 50
_MOST_COLUMNS = 50
_MOST_SLICES = 24
_LIST_WIDTH = 25
_MOST_COLOURS = 24
_LONGEST_TEXT = 60


def solution_view(heading: str, solution: Mapping[str, Any] | None) -> Markup:
    """A solution's arrays as grids. It needs no script."""
    figures, left = [], _MOST_CELLS
    for name, value in islice((solution or {}).items(), _MOST_NAMES):
        if left <= 0:
            break
        grids, cells = _grids(value, left)
        figures.append(element("figure", element("figcaption", element("code", name)), *grids))
        left -= cells
    if hidden := len(solution or ()) - len(figures):
        figures.append(element("p", f"and {hidden} more", of="aside"))
    parts = element("header", element("b", heading, of="fact")), element("div", *figures, of="figures")
    view = element("div", *parts, of="gsymex gsymex-solution tex2jax_ignore mathjax_ignore")
    return sequence([style(__package__, "solution.css"), view])


def _shape(value: Any) -> list[int]:
    return [len(value), *_shape(value[0] if value else 0)] if isinstance(value, list) else []


def _matrices(value: Any, depth: int) -> Iterator[Sequence[Sequence[Any]]]:
    if depth > 2:
        yield from (matrix for part in value for matrix in _matrices(part, depth - 1))
    elif depth == 2:
        yield value
    else:
        cells = value if depth else [value]
        yield [cells[start : start + _LIST_WIDTH] for start in range(0, len(cells), _LIST_WIDTH)]


def _grids(value: Any, room: int) -> tuple[list[Markup], int]:
    """The grids for a value, and how many cells they have. Each matrix within an array has its own."""
    shape = _shape(value)
    shown: list[list[Sequence[Any]]] = []
    total = cells = 0
    for matrix in _matrices(value, len(shape)):
        total += sum(map(len, matrix))
        if cells < room and len(shown) < _MOST_SLICES:
            shown.append([row[:_MOST_COLUMNS] for row in matrix[:_MOST_ROWS]])
            cells += sum(map(len, shown[-1]))
    numbers = sorted({cell for rows in shown for row in rows for cell in row if isinstance(cell, int)})
    hues = {n: k * 137 % 360 for k, n in enumerate(numbers)} if shape and len(numbers) <= _MOST_COLOURS else {}
    is_boolean = bool(shape) and set(numbers) <= {0, 1}

    def cell_element(cell: Any) -> Markup:
        if isinstance(cell, set):
            text = set_as_text(cell)
            return element("span", text if len(text) <= _LONGEST_TEXT else f"{text[:_LONGEST_TEXT]} ...", of="set")
        if is_boolean:
            return element("span", str(cell), of="true" if cell else "false")
        return element("span", brief(cell), **({"style": f"background:hsl({hues[cell]},65%,87%)"} if hues else {}))

    grids = []
    for rows in filter(None, shown):
        columns = f"grid-template-columns:repeat({max(1, len(rows[0]))},auto)"
        grids.append(element("div", *(cell_element(cell) for row in rows for cell in row), of="grid", style=columns))
    size = " \u00d7 ".join(map(str, shape))
    rest = [element("p", f"the first {cells} of {size} entries", of="aside")] if cells < total else []
    return [element("div", *grids, of="slices"), *rest], cells
