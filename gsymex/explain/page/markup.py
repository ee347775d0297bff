"""HTML in which a plain string is always text."""

from __future__ import annotations

import html
import json
from collections.abc import Iterable
from importlib.resources import files
from typing import Any


class Markup(str):
    """A string that is HTML already, and so is not escaped."""


def _escaped(text: str) -> str:
    # ASCII survives any encoding, and a file's name may hold bytes that UTF-8 cannot write.
    return text if isinstance(text, Markup) else html.escape(text).encode("ascii", "xmlcharrefreplace").decode()


def sequence(parts: Iterable[str]) -> Markup:
    return Markup("".join(map(_escaped, parts)))


def element(name: str, *children: str, **attributes: str) -> Markup:
    """An HTML element. `of` stands for the attribute class."""
    spelt = "".join(f' {"class" if key == "of" else key}="{_escaped(value)}"' for key, value in attributes.items())
    return Markup(f"<{name}{spelt}>{sequence(children)}</{name}>")


def json_element(data: Any) -> Markup:
    text = json.dumps(data, separators=(",", ":")).replace("<", "\\u003c").replace(">", "\\u003e")
    return element("script", Markup(text), type="application/json")


def packaged(name: str, *file_names: str) -> Markup:
    """A style or a script, from the files beside this one."""
    text = "".join(files(__package__).joinpath(file_name).read_text("ascii") for file_name in file_names)
    # Several views share a notebook, and so must declare nothing in it.
    return element(name, Markup(f'(() => {{\n"use strict";\n{text}}})();' if name == "script" else text))
