"""`gsymex detect`: prints a model's symmetry group, and writes its page and its parse graph."""

from __future__ import annotations

import json
import os
from argparse import ArgumentParser, Namespace
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Any

import gsymex
from gsymex import Group, Model, Obstacle, Symmetry
from gsymex.budgets import Deadline
from gsymex.cli.exit_statuses import FINAL, INTERRUPTED, LIMIT
from gsymex.cli.printing import print_lines
from gsymex.cli.shared_options import (
    add_group_options,
    add_limit_options,
    add_model_options,
    add_run_options,
    chosen,
    chosen_group,
    load_model,
    refuse_overwriting,
)
from gsymex.detection.graph.export import dot_lines, graphml_lines
from gsymex.formats.files import display_name, write_text
from gsymex.model.expr import Const
from gsymex.notes import LOG
from gsymex.numerals import counted, decimal

if TYPE_CHECKING:
    from gsymex.explain.page.views import Extras

SUMMARY = "print the symmetry group"
EXAMPLE = "gsymex detect golfers.gs -D g=5"

_MOST_FEATURES = 30
_MOST_LOST = 4
_MOST_GENERATORS = 20
_GENERATOR_WIDTH = 100
_SOLVING_SECONDS = 4.0


def add_options(parser: ArgumentParser) -> None:
    add_model_options(parser)
    add = parser.add_argument_group("what to show").add_argument
    add("--full", action="store_true", help="print every generator, and all of its cycles")
    add("--why", action="store_true", help="name each statement without which the group would be larger")
    add("--html", metavar="FILE", help="write a page that shows the group, its orbits and its effect on a solution")
    add("--dot", metavar="FILE", help="write the parse graph for Graphviz, coloured by orbit")
    add("--graphml", metavar="FILE", help="write the parse graph as GraphML, with its orbits")
    add_run_options(parser)
    add_group_options(parser)
    add_limit_options(parser)


def run(options: Namespace) -> int:
    deadline = Deadline(options.time_limit)
    for path in filter(None, (options.dot, options.graphml, options.html)):
        refuse_overwriting(options, path)
    model = load_model(options, deadline)

    def limit() -> float:
        return float(min(options.detect_limit, deadline.remaining()))

    how = chosen(options, "engine", "meaning")
    is_interrupted = False
    try:
        group = gsymex.detect(model, group=chosen_group(options), detect_limit=limit(), **how)
    except gsymex.Interrupted as stop:
        group, is_interrupted = stop.result, True
    # Text comes at once. Whatever stops the later steps, the group is given.
    if not options.json:
        print_lines(_group_lines(model, group, options))
    status = FINAL if group.complete else LIMIT
    obstacles: list[Obstacle] | None = [] if options.why else None
    is_why_complete, found = False, None
    try:
        if is_interrupted:
            raise KeyboardInterrupt
        _write_graphs(model, group, options)
        if options.why:
            allowed = Deadline(limit())
            obstacles = gsymex.why(model, detect_limit=limit(), **how)
            is_why_complete = group.complete and not allowed.passed()
            status = status if is_why_complete else LIMIT
        if options.html:
            found = _page_extras(group, options, deadline)
    except KeyboardInterrupt as stop:
        if isinstance(stop, gsymex.Interrupted) and isinstance(stop.result, list):
            obstacles = stop.result
        status = INTERRUPTED
        LOG.warn("interrupted")
    try:
        if options.html:
            _write_page(group, found, obstacles, is_why_complete, options)
    finally:
        if options.json:
            ending = {"why_complete": is_why_complete} if options.why else {}
            print_lines([json.dumps({**group_json(group, obstacles), **ending})])
        elif obstacles is not None:
            print_lines(_why_lines(obstacles, is_why_complete, options.full))
    return status


def _group_lines(model: Model, group: Group, options: Namespace) -> list[str]:
    if options.quiet:
        return [order_line(group)]
    return [
        *_limited(_structure_lines(group), _MOST_FEATURES, options.full),
        order_line(group),
        *([f"group {group.name}"] if group.name else []),
        *generator_lines(model, group, options.full),
    ]


def _write_graphs(model: Model, group: Group, options: Namespace) -> None:
    if options.dot or options.graphml:
        graph = gsymex.parse_graph(model, group)
        for path, lines in ((options.dot, dot_lines), (options.graphml, graphml_lines)):
            if path:
                write_text(path, lines(graph))


def _page_extras(group: Group, options: Namespace, deadline: Deadline) -> Extras:
    from gsymex.api.page_extras import extras

    most = min(8 * _SOLVING_SECONDS, deadline.remaining() / 2)
    limit = min(options.detect_limit, deadline.remaining() / 2)
    given = None if chosen_group(options) is None else group
    how = chosen(options, "engine", "meaning")
    return extras(group, _SOLVING_SECONDS, most, options.seed, group=given, detect_limit=limit, **how)


def _write_page(
    group: Group, found: Extras | None, obstacles: Sequence[Obstacle] | None, is_complete: bool, options: Namespace
) -> None:
    from gsymex.explain.page.views import Extras, group_page

    shown = (found or Extras())._replace(obstacles=obstacles, has_all_obstacles=is_complete)
    title = os.path.basename(display_name(options.model))
    write_text(options.html, [group_page(group._detected, group._described, shown, title)])


def group_json(group: Group, obstacles: Sequence[Obstacle] | None) -> dict[str, Any]:
    why = [{**vars(o), "order": decimal(o.order), "lost": list(map(vars, o.lost))} for o in obstacles or ()]
    return {
        "order": decimal(group.order),
        "complete": group.complete,
        "generators": [generator.cycles() for generator in group.generators],
        "description": group.description,
        "name": group.name,
        "structure": list(map(vars, group.structure)),
        **({} if obstacles is None else {"why": why}),
    }


def _limited(lines: Sequence[str], most: int, full: bool, indent: str = "") -> list[str]:
    more = [f"... and {len(lines) - most} more (--full prints all)"]
    return [indent + line for line in (lines if full or len(lines) <= most + 1 else [*lines[:most], *more])]


def _structure_lines(group: Group) -> list[str]:
    factors = len(group._detected.structure)
    return [*([f"{factors} independent factors"] if factors > 1 else []), *group.description]


def _why_lines(obstacles: Sequence[Obstacle], is_complete: bool, full: bool) -> Iterator[str]:
    if is_complete and not obstacles:
        yield "no single statement was found to cost symmetry"
    for obstacle in obstacles:
        yield f"line {obstacle.line}: {obstacle.text}"
        subject = "the objective" if obstacle.is_objective else "this constraint"
        yield f"  without {subject} the order would be {_rounded(decimal(obstacle.order))}; it stops this from holding:"
        lost = list(dict.fromkeys(map(str, obstacle.lost))) or ["more symmetries of the kinds above"]
        yield from _limited(lost, _MOST_LOST, full, "    ")
    if not is_complete:
        yield "not every statement was examined"


def _rounded(digits: str) -> str:
    return f"about {digits[0]}.{digits[1:3]}e{len(digits) - 1}" if len(digits) > 9 else digits


def order_line(group: Group) -> str:
    digits = decimal(group.order)
    rounded = "" if _rounded(digits) == digits else f" ({_rounded(digits)})"
    return f"order {digits}{rounded}" + ("" if group.complete else ", of a subgroup, as detection is incomplete")


def generator_lines(model: Model, group: Group, full: bool) -> Iterator[str]:
    generators = group.generators
    if not generators:
        yield "no symmetry found"
        return
    fixed = sum(isinstance(definition, Const) for definition in model.definitions)
    if aliases := len(model.definitions) - len(model.variables) - fixed:
        yield f"left out: {counted(aliases, 'variable')} that the model makes equal or opposite to an earlier one"
    yield f"{counted(len(generators), 'generator')}:"
    shown = generators if full else generators[:_MOST_GENERATORS]
    yield from (f"  {generator if full else _shortened(generator)}" for generator in shown)
    if len(shown) < len(generators):
        yield f"  ... and {len(generators) - len(shown)} more (--full prints all)"


def _shortened(generator: Symmetry) -> str:
    text = str(generator)
    if len(text) <= _GENERATOR_WIDTH:
        return text
    cut = text.rfind(")", 0, _GENERATOR_WIDTH) + 1 or text.rfind(" ", 0, _GENERATOR_WIDTH)
    return f"{text[:cut]} ... {counted(text.count('('), 'cycle')} in all"
