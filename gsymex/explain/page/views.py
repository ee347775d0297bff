"""The HTML of a group, as a page or in a notebook, and of a solution in a notebook."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from itertools import islice
from typing import Any, NamedTuple

from gsymex.explain.description import Description
from gsymex.explain.page.data import page_data
from gsymex.explain.page.markup import Markup, element, json_element, packaged, sequence
from gsymex.explain.why import Obstacle
from gsymex.formats.gs.writer import spell
from gsymex.model.terms import Operand
from gsymex.model.written import set_as_text
from gsymex.numerals import brief, counted
from gsymex.symmetry.detected import Detected

_MOST_LINES = 40
_LINES_IN_SIGHT = 12
_MOST_CONSTRAINTS = 200
_LONGEST_CONSTRAINT = 400
_HEAD = (
    '<meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">'
    '<meta http-equiv="Content-Security-Policy" '
    "content=\"default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'\">"
)

# For a solution.
_MOST_CELLS = 4000
_MOST_NAMES = 60
_MOST_ROWS = 50
_MOST_COLUMNS = 50
_MOST_SLICES = 24
_LIST_WIDTH = 25
_MOST_COLOURS = 24
_LONGEST_TEXT = 60


class Extras(NamedTuple):
    """What the view shows beside the group: a solution, the breaking constraints, and what costs symmetry."""

    # A value for each declared variable, and what kind of solution that is, or why there is none.
    solution: Sequence[int] | None = None
    solution_words: str = "No solution was sought."
    # What `compile` adds, and its notes on that, or why it cannot.
    constraints: Sequence[Operand] | None = None
    notes: Sequence[str] = ()
    obstacles: Sequence[Obstacle] | None = None


def group_page(group: Detected, description: Description, extras: Extras, title: str) -> str:
    head = element("head", Markup(_HEAD), element("title", f"Symmetry of {title}"))
    body = element("body", group_view(group, description, extras, title), of="gsymex-page")
    return f"<!DOCTYPE html>\n{element('html', head, body, lang='en')}\n"


def group_view(group: Detected, description: Description, extras: Extras, title: str = "") -> Markup:
    data = page_data(group, extras.solution)
    sections = [
        _heading(group, description, title),
        _words(group, description),
        _stage(group, extras, data.pop("generators"), data),
        *_obstacles(extras.obstacles),
        *_constraints(group, extras),
    ]
    view = element("div", *sections, of="gsymex gsymex-group tex2jax_ignore mathjax_ignore")
    script = packaged("script", "layout.js", "painting.js", "stage.js")
    return sequence([packaged("style", "common.css", "group.css"), view, script])


def _heading(group: Detected, description: Description, title: str) -> Markup:
    facts = [element("span", "order ", element("b", brief(group.order)), of="fact")]
    if description.name:
        facts.append(element("span", "group ", element("b", description.name.replace(" x ", " \u00d7 ")), of="fact"))
    if group.chosen_as:
        facts.append(element("span", group.chosen_as, of="fact"))
    elif not group.complete:
        facts.append(element("span", "a subgroup, as detection is incomplete", of="fact warning"))
    return element("header", element("h1", f"Symmetry of {title}" if title else "Symmetry"), *facts)


def _sentence(text: str) -> Markup:
    scope, colon, claim = text.partition(": ")
    return sequence([element("code", scope), " ", claim] if colon else [text])


def _badge(is_shown: bool) -> list[Markup]:
    title = "A solver proved it, as the form of the model does not show it."
    return [element("span", "proved by meaning", of="badge", title=title)] if is_shown else []


def _words(group: Detected, description: Description) -> Markup:
    sentences = description.marked_sentences
    items = [element("li", _sentence(text), *_badge(is_proved)) for text, is_proved in sentences[:_MOST_LINES]]
    if len(sentences) > len(items):
        items.append(element("li", f"and {len(sentences) - len(items)} more, which detect --full prints", of="aside"))
    if not group.structure:
        items = [element("li", "No symmetry was found.")]
    rest = items[_LINES_IN_SIGHT:]
    more = [element("details", element("summary", "more"), element("ul", *rest, of="words"))] if rest else []
    return element("section", element("ul", *items[:_LINES_IN_SIGHT], of="words"), *more)


def _stage(group: Detected, extras: Extras, generators: list[dict[str, object]], data: dict[str, object]) -> Markup:
    buttons = [
        element(
            "button",
            element("span", _sentence(str(generator.pop("words"))), *_badge(bool(generator.pop("byMeaning")))),
            element("small", str(generator.pop("cycles"))),
            type="button",
        )
        for generator in generators
    ]
    total = sum(len(factor.generators) for factor in group.structure)
    caption = counted(total, "generator") if total == len(buttons) else f"{len(buttons)} of {total} generators"
    choices = element("nav", element("h2", caption), element("div", *buttons, of="generators"))
    pictures = element(
        "div",
        element("h2", "Arrays, coloured by orbit"),
        element("p", element("span", extras.solution_words), " ", element("span", of="status", role="status")),
        element("div", element("noscript", "The grids need JavaScript."), of="arrays"),
        of="pictures",
    )
    script = json_element({**data, "generators": generators})
    return element("section", *([choices] if buttons else []), pictures, script, of="stage")


def _obstacles(obstacles: Sequence[Obstacle] | None) -> Iterator[Markup]:
    if obstacles is None:
        return
    entries = []
    for obstacle in obstacles[:_MOST_CONSTRAINTS]:
        subject = "the objective" if obstacle.is_objective else "this constraint"
        lost = list(dict.fromkeys(map(str, obstacle.lost)))[:_LINES_IN_SIGHT] or ["more symmetries of the kinds above"]
        entries.append(
            element(
                "div",
                element("pre", element("span", f"line {obstacle.line}", of="line"), obstacle.text),
                element("p", f"Without {subject} the order would be {brief(obstacle.order)}, and this would hold:"),
                element("ul", *(element("li", _sentence(text)) for text in lost), of="words"),
                of="obstacle",
            )
        )
    if len(obstacles) > len(entries):
        entries.append(element("p", f"And {len(obstacles) - len(entries)} more.", of="aside"))
    nothing = element("p", "No single statement was found to cost symmetry.")
    yield element("section", element("h2", "What costs symmetry"), *(entries or [nothing]), of="why")


def _constraints(group: Detected, extras: Extras) -> Iterator[Markup]:
    terms, names = extras.constraints, group.points.model.written.described.names
    if terms is None and not extras.notes:
        return
    lines = [spell(term, names) + ";" for term in (terms or ())[:_MOST_CONSTRAINTS]]
    lines = [line if len(line) <= _LONGEST_CONSTRAINT else f"{line[:_LONGEST_CONSTRAINT]} ..." for line in lines]
    if terms and len(terms) > len(lines):
        lines.append(f"// and {len(terms) - len(lines)} more, which compile --to gs writes")
    caption = "Breaking" if terms is None else f"compile would add {counted(len(terms), 'constraint')}"
    notes = [element("p", note, of="aside") for note in extras.notes]
    listing = [element("pre", "\n".join(lines), tabindex="0")] if lines else []
    yield element("section", element("h2", caption), *notes, *listing, of="constraints")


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
    return sequence([packaged("style", "common.css", "solution.css"), view])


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
