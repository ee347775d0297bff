"""The HTML of a group, as a page or in a notebook."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from gsymex.explain.description import Description
from gsymex.explain.page.data import page_data
from gsymex.explain.why import Obstacle
from gsymex.formats.gs.writer import spell
from gsymex.formats.html.markup import Markup, element, json_element, script, sequence, style
from gsymex.model.terms import Operand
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


class Extras(NamedTuple):
    """What the view shows beside the group: a solution, the breaking constraints, and what costs symmetry."""

    # A value for each declared variable, and what kind of solution that is, or why there is none.
    solution: Sequence[int] | None = None
    solution_words: str = "No solution was sought."
    # What `compile` adds, and its notes on that, or why it cannot.
    constraints: Sequence[Operand] | None = None
    notes: Sequence[str] = ()
    # What `why` found, and whether it examined every statement.
    obstacles: Sequence[Obstacle] | None = None
    has_all_obstacles: bool = True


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
        *_obstacles(extras.obstacles, extras.has_all_obstacles),
        *_constraints(group, extras),
    ]
    view = element("div", *sections, of="gsymex gsymex-group tex2jax_ignore mathjax_ignore")
    return sequence(
        [style(__package__, "group.css"), view, script(__package__, "layout.js", "painting.js", "stage.js")]
    )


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


def _obstacles(obstacles: Sequence[Obstacle] | None, is_complete: bool) -> Iterator[Markup]:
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
    if not is_complete:
        entries.append(element("p", "The search was cut short, so not every statement was examined."))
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
