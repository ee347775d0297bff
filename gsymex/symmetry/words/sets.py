"""Lines for the interchangeable sets that detection found."""

from __future__ import annotations

import math
from collections.abc import Sequence

from gsymex.permgroups.interchangeable import Interchangeable
from gsymex.permgroups.permutation import all_commute, element_order
from gsymex.records import NamedTuple
from gsymex.symmetry.features import Part, factor_parts
from gsymex.symmetry.structure import Factor
from gsymex.symmetry.words.changes import Dimension
from gsymex.symmetry.words.line import Line
from gsymex.symmetry.words.renamings import symmetric_name

_MOST_COMPARED = 12


class Tree(NamedTuple):
    """A set with those nested in it. The first line has the name and the order of them all."""

    lines: list[Line]
    size: int
    # Whether a person could not say it better.
    is_plain: bool
    # The dimension, if the things are all of its members and nothing else moves.
    free: list[Dimension]


def trees_and_singles(factor: Factor) -> tuple[list[Tree], list[Line]]:
    parts = factor_parts(factor, is_familiar=True)
    children: dict[int | None, list[int]] = {}
    for number, part in enumerate(parts):
        children.setdefault(part.feature.within, []).append(number)
    trees, singles = [], []
    for number in children.get(None, ()):
        feature, source, _, whole = parts[number]
        if isinstance(source, Interchangeable):
            lines, is_plain = _lines(parts, children, number)
            trees.append(Tree(lines, source.size, is_plain, [Dimension(*whole)] if whole else []))
        else:
            order = element_order(source)
            singles.append(Line(feature, [source], f"C{order}", order))
    return trees, singles


def _lines(parts: Sequence[Part], children: dict[int | None, list[int]], number: int) -> tuple[list[Line], bool]:
    feature, things, is_plain, _ = parts[number]
    assert isinstance(things, Interchangeable)
    name, order = symmetric_name(things.size), math.factorial(things.size)
    below = [_lines(parts, children, child) for child in children.get(number, ())]
    inner = [lines for lines, _ in below]
    if inner:
        generators = [[g for line in lines for g in line.few_generators] for lines in inner]
        if len(inner) <= _MOST_COMPARED and all(lines[0].name for lines in inner) and all_commute(generators):
            product = " x ".join(lines[0].name for lines in inner)
            name = f"({product if len(inner) == 1 else f'({product})'} wr {name})"
            order *= math.prod(lines[0].order for lines in inner) ** things.size
        else:
            name, order = "", 0
    nested = [line._replace(name="", order=1) for lines in inner for line in lines]
    return [Line(feature, things.swaps, name, order, things), *nested], is_plain and all(plain for _, plain in below)
