"""Keeps the meaning of a breaking file, whatever functions the model defines.

MiniZinc has one space of names, and calls whichever overload fits best. So a model's own `increasing` would take the
place of the library's, and so would its `reverse` within the library's `decreasing`.
"""

from __future__ import annotations

import os
from collections.abc import Iterator

from gsymex.errors import InputError
from gsymex.formats.files import read_text
from gsymex.minizinc.configuration import shipped_folder
from gsymex.minizinc.reading.items import bracketed, called_names, calls, items, quoted, split, tokens, words
from gsymex.minizinc.reading.sources import Sources

_LIST = "array [int] of var int"
# The parameters and the body of each global that breaking uses. All lists count from 1.
_DEFINITIONS = {
    "increasing": f"({_LIST}: x) =\n  forall (i in 2..length(x)) (x[i - 1] <= x[i]);",
    "decreasing": f"({_LIST}: x) =\n  forall (i in 2..length(x)) (x[i - 1] >= x[i]);",
    "lex_lesseq": f"""({_LIST}: x, {_LIST}: y) =
  let {{ array [1..length(x) + 1] of var bool: tied }} in
  tied[1] /\\ forall (i in 1..length(x)) ((tied[i] -> x[i] <= y[i]) /\\ (tied[i + 1] <-> tied[i] /\\ x[i] = y[i]));""",
    "value_precede_chain": f"""(array [int] of int: chain, {_LIST}: x) =
  forall (k in 2..length(chain)) (
    let {{ array [0..length(x)] of var bool: seen }} in
    not seen[0] /\\ forall (i in 1..length(x)) (
      (x[i] = chain[k] -> seen[i - 1]) /\\ (seen[i] <-> seen[i - 1] \\/ x[i] = chain[k - 1])
    )
  );""",
}
# No call of ours fits an overload that takes one of these.
_OTHER_TYPES = {"record", "tuple", "float", "ann"}


class OwnNames:
    """Chooses between the library's globals and definitions under new names, and refuses what it cannot avoid."""

    def __init__(self, sources: Sources) -> None:
        self._sources = sources
        self.functions = [item for item in sources.model_items if item.kind in ("function", "predicate", "test")]
        self._taken = {item.name for item in sources.model_items}

    def defines(self, name: str) -> bool:
        return any(function.name == name for function in self.functions)

    def unused(self, name: str) -> str:
        while name in self._taken:
            name += "_too"
        return name

    def new_name(self, name: str) -> str:
        """What the file calls its own definition of a global."""
        return self.unused(f"gsymex_own_{name}")

    def of_globals(self) -> dict[str, str]:
        """A new name for each global whose files in the library define or call a function that the model defines."""
        if not self.functions:
            return {}
        standard = os.path.join(shipped_folder(), "std")
        ours = {function.name for function in self.functions}
        unsafe = [name for name in _DEFINITIONS if not ours.isdisjoint(_library_names(standard, f"{name}.mzn"))]
        return {name: self.new_name(name) for name in unsafe}

    def check(self, text: str) -> None:
        """Raises an error if a call or an operator in the text may reach a function of the model."""
        found = list(tokens(text)) if self.functions else []
        called, spelt = set(calls(found)), {token.text for token in found}
        aliases = (item for item in self._sources.model_items if item.kind == "type")
        other_types = _OTHER_TYPES | {item.name for item in aliases if not _OTHER_TYPES.isdisjoint(words(item.value))}
        for function in self.functions:
            parameters = bracketed(function.annotations, 0) if function.annotations else []
            is_operator = not function.name.isidentifier() or quoted(function.name) != function.name
            is_called = (
                function.name in spelt if is_operator else (function.name, len(split(parameters, ","))) in called
            )
            if is_called and other_types.isdisjoint(words(parameters)):
                message = f"the model defines its own '{function.name}', which would change the breaking constraints"
                raise InputError(message, self._sources.place_of(function), "give it another name")


def definition(name: str, called: str) -> str:
    """The global `name` as a predicate that needs no other file."""
    return f"predicate {called}{_DEFINITIONS[name]}\n"


def _library_names(folder: str, file: str) -> Iterator[str]:
    """The functions that a file of the library, and all that it includes, define or call."""
    files = [file]
    for name in files:
        if os.path.isfile(path := os.path.join(folder, name)):
            for item in items(read_text(path)):
                if item.kind != "include":
                    yield from (item.name, *called_names(item.value))
                elif item.name not in files:
                    files.append(item.name)
