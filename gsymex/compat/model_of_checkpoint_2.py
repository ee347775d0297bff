"""Reads a MiniZinc model as the release of checkpoint format 2 did, whose checkpoints hold a digest of that reading.

That release named the top-level variables in an output item, and matched the text of the output model to find
quoted and optional ones.
"""

from __future__ import annotations

import math
import os
import re
import shutil
import tempfile
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from itertools import product

from gsymex.formats.flatzinc.reader import read_flat_model
from gsymex.minizinc.configuration import LIBRARY
from gsymex.minizinc.reading.flatten import Flattened, Origin, flatten_for_printing
from gsymex.minizinc.reading.items import items, quoted
from gsymex.minizinc.reading.sources import Sources
from gsymex.minizinc.reading.variables import TopLevel
from gsymex.model.written import Written

_LATER_FILES = ("fzn_alldifferent_except.mzn", "fzn_alldifferent_except_reif.mzn")
_OPTIONAL = re.compile(r"reverse_map_var_opt\w*\((\w+),(\w+)\)")
_OPTIONAL_BOOLEAN = re.compile(r"reverse_map_var_opt_bool\((\w+),(X_INTRODUCED\w+)\)")
_AFTER_DECLARATIONS = re.compile(r"^(?=constraint |solve )", re.MULTILINE)
_RANGE = re.compile(r"(-?[0-9]+)\.\.(-?[0-9]+)")


def second_reading(written: Written) -> Written:
    """Any other than a MiniZinc model was read as it is now."""
    if not isinstance(written.origin, Origin):
        return written
    sources = written.origin.sources
    with tempfile.TemporaryDirectory(prefix="gsymex-") as folder:
        ignored = shutil.ignore_patterns(*_LATER_FILES)
        library = shutil.copytree(LIBRARY, os.path.join(folder, "library"), ignore=ignored)
        return read_flattened(sources, flatten_with_all_variables(sources, library))


def miscounts(written: Written) -> bool:
    """Whether a second reading lacks a top-level variable, or counts the value of an absent Boolean."""
    assert isinstance(written.origin, Origin)
    top_level = TopLevel(written.origin.sources)
    free = list(filter(top_level.is_free, top_level.declarations.values()))
    # A record's or a tuple's variables were left out, unless the output item had them.
    if not {item.name for item in free} <= {item.name for item in items(written.origin.output_model)}:
        return True
    has_booleans = any(leaf.is_optional and leaf.values == "bool" for item in free for leaf in top_level.leaves(item))
    return has_booleans and "reverse_map_var_opt_bool" not in written.origin.output_model


def flatten_with_all_variables(sources: Sources, library: str) -> Flattened:
    """An output item that prints nothing mentions all top-level variables."""
    shown = " + ".join(["0", *(f"string_length(show({quoted(name)}))" for name in _mentioned(sources))])
    mention = f'output [if {shown} < 0 then "?" else "" endif];\n'
    has_output_item = any(item.kind == "output" for item in sources.model_items)
    flags = () if has_output_item else ("--output-mode", "dzn", "--output-output-item")
    return flatten_for_printing(sources.with_file("(the top-level variables)", "mzn", mention), *flags, library=library)


def read_flattened(sources: Sources, flattened: Flattened) -> Written:
    stand_ins = _StandIns(flattened.output_model)
    flat = read_flat_model(f"{sources.files[0].name} (flattened)", stand_ins.with_masked_values(flattened.flatzinc))
    labels, written = stand_ins.labels(), flat.written
    # The output model knows nothing of the outputs that were added.
    mentioned = set(re.findall(r"\w+", flattened.output_model))
    outputs = [out for out in flat.outputs if out.name in mentioned or not out.name.startswith("X_INTRODUCED")]
    projection = written.projection
    if masked := {declared.first for declared in written.declarations if stand_ins.is_masked(declared.name)}:
        projection = frozenset(range(len(written.domains)) if projection is None else projection) - masked
    elif written.declarations and not flat.outputs:
        # FlatZinc without outputs shows other variables, but here the top-level ones are all fixed.
        projection = frozenset()
    declarations = tuple(
        d._replace(label=labels[d.name], is_helper=False)
        if d.name in labels
        else d._replace(is_helper=d.is_helper or d.name.startswith("X_INTRODUCED"))
        for d in written.declarations
    )
    origin = Origin(sources, flattened.output_model, outputs)
    return replace(written, declarations=declarations, projection=projection, origin=origin)


def _mentioned(sources: Sources) -> Iterator[str]:
    """The variables without a definition, or with one that reaches an anonymous variable or any `let`."""
    loose = {"_", "let"}
    functions = [item for item in sources.model_items if item.kind in ("function", "predicate")]
    while more := {f.name for f in functions if any(token.text.strip("'") in loose for token in f.value)} - loose:
        loose |= more
    aliases = [i.name for i in sources.model_items if i.kind == "type" and any(t.text == "var" for t in i.value)]
    for name, item in sources.declarations.items():
        is_variable = item.kind == "declaration" and item.has_in_type("var", "any", *aliases)
        if is_variable and (not item.value or any(token.text.strip("'") in loose for token in item.value)):
            yield name


class _StandIns:
    """The outputs that FlatZinc has in place of optional variables and quoted names."""

    def __init__(self, output_model: str) -> None:
        self._text = output_model
        declarations = [item for item in items(output_model) if item.kind == "declaration" and item.value]
        self._types = {item.name: "".join(token.text for token in item.type) for item in declarations}
        self._values = {item.name: "".join(token.text for token in item.value) for item in declarations}
        # An absent Boolean keeps a value that means nothing. For each such value, the variables that say "it occurs".
        self._masks: dict[str, list[str]] = {}

    def with_masked_values(self, flatzinc: str) -> str:
        """Adds an output "it occurs and is true" for each optional Boolean, to tell solutions apart by."""
        pairs = [(self._resolved(occurs), value) for occurs, value in _OPTIONAL_BOOLEAN.findall(self._text)]
        if not pairs:
            return flatzinc
        mentions = Counter(re.findall(r"\w+", self._text))
        known = {"false", *re.findall(r"^var bool: (\w+)", flatzinc, re.MULTILINE)}
        mentions.subtract(value for occurs, value in pairs if occurs in known)
        for occurs, value in dict.fromkeys(pairs):
            # Its declaration is one mention. With another, it shows in some other way too.
            if value in known and mentions[value] == 1:
                self._masks.setdefault(value, []).append(occurs)
        masked = [(occurs, value) for value, masks in self._masks.items() for occurs in masks]
        added = [f"var bool: {value}{occurs} :: output_var;\n" for occurs, value in masked]
        added += [f"constraint array_bool_and([{occurs},{value}],{value}{occurs});\n" for occurs, value in masked]
        return _AFTER_DECLARATIONS.sub("".join(added), flatzinc, count=1)

    def is_masked(self, name: str) -> bool:
        return name in self._masks

    def _resolved(self, name: str) -> str:
        while self._values.get(name, "").isidentifier():
            name = self._values[name]
        return name

    def labels(self) -> dict[str, str]:
        """For each stand-in, what it is in the model's words."""
        found: dict[str, str] = {}
        for name, value in self._values.items():
            if not name.startswith("X_INTRODUCED"):
                for label, entry in self._entries(name, value):
                    entry = self._resolved(entry)
                    if optional := _OPTIONAL.fullmatch(self._values.get(entry, entry)):
                        occurs, entry = map(self._resolved, optional.groups())
                        found.setdefault(occurs, f"occurs({label})")
                        entry += occurs * self.is_masked(entry)
                    found.setdefault(entry, label)
        return {name: label for name, label in found.items() if name.startswith("X_INTRODUCED")}

    def _entries(self, name: str, value: str) -> list[tuple[str, str]]:
        if "X_INTRODUCED" not in value or "[" not in value:
            return [(quoted(name), value)]
        head, _, rest = value.partition("[")
        entries = re.findall(r"[^,|\]()]+", rest)
        ranges = _RANGE.findall(head) or _RANGE.findall(self._types[name].partition("]")[0])
        axes = [range(int(lo), int(hi) + 1) for lo, hi in ranges]
        if not axes or math.prod(map(len, axes)) != len(entries):
            axes = [range(1, len(entries) + 1)]
        return [(f"{quoted(name)}[{','.join(map(str, at))}]", entry) for at, entry in zip(product(*axes), entries)]
