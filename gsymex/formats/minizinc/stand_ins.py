"""The outputs that FlatZinc has in place of optional variables and quoted names. The .ozn file says what they are."""

from __future__ import annotations

import math
import re
from collections import Counter
from itertools import product

from gsymex.formats.minizinc.items import items, quoted

_OPTIONAL = re.compile(r"reverse_map_var_opt\w*\((\w+),(\w+)\)")
_OPTIONAL_BOOLEAN = re.compile(r"reverse_map_var_opt_bool\((\w+),(X_INTRODUCED\w+)\)")
_AFTER_DECLARATIONS = re.compile(r"^(?=constraint |solve )", re.MULTILINE)
_RANGE = re.compile(r"(-?[0-9]+)\.\.(-?[0-9]+)")


class StandIns:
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
