"""A MiniZinc model without each of its constraint items, which FlatZinc no longer tells apart."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

from gsymex.errors import Place
from gsymex.minizinc.reading.flatten import Origin, read_minizinc
from gsymex.minizinc.reading.items import Item, blanked, items
from gsymex.minizinc.reading.sources import Sources
from gsymex.model.written import Written


def without_each_item(written: Written) -> Iterator[tuple[Place, bool, Callable[[], Written]]]:
    """Each item's place, whether it is the objective, and a function that flattens the rest."""
    assert isinstance(written.origin, Origin)
    sources = written.origin.sources
    for number, file in enumerate(sources.files):
        for item in items(file.text) if file.is_model else ():
            if item.kind == "constraint" or (item.kind == "solve" and written.objective):
                text = " ".join(file.text[item.start : item.end].split())
                line = 1 + file.text.count("\n", 0, item.start)
                place = Place(file.name, line, 1, f"({file.name}) {text}" if number else text)
                yield place, item.kind == "solve", partial(_without, sources, number, item)


def _without(sources: Sources, number: int, item: Item) -> Written:
    files = list(sources.files)
    files[number] = files[number]._replace(text=blanked(files[number].text, [(item.start, item.end)]))
    return read_minizinc(replace(sources, files=tuple(files)))
