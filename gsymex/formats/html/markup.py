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


def style(package: str, file_name: str) -> Markup:
    """The style that all views share, and that in a file of the package."""
    return element("style", Markup(_read(__package__, "common.css") + _read(package, file_name)))


def script(package: str, *file_names: str) -> Markup:
    """One script from files of the package. Several views share a notebook, so it declares nothing there."""
    text = "".join(_read(package, file_name) for file_name in file_names)
    return element("script", Markup(f'(() => {{\n"use strict";\n{text}}})();'))


def _read(package: str, file_name: str) -> str:
    return files(package).joinpath(file_name).read_text("ascii")
