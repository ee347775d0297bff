"""A model's names for outputs that FlatZinc cannot spell, which comments in the text hold."""

from __future__ import annotations

import json
import re
from dataclasses import replace
from typing import NamedTuple

from gsymex.model.written import Declaration, Written

_COMMENT = re.compile(r'% gsymex name (\w+) (\[(?:"(?:[^"\\\n]|\\["\\nt]|\\u[0-9a-f]{4})*"(?:, )?){3}\])\n')


class Naming(NamedTuple):
    """What an output is called in solutions, in descriptions, and with `{}` for each index."""

    name: str
    label: str
    entry_name: str = ""

    def comment(self, identifier: str) -> str:
        is_plain = self == Naming(identifier, identifier)
        return "" if is_plain else f"% gsymex name {identifier} {json.dumps(self)}\n"

    def given_to(self, declared: Declaration) -> Declaration:
        label = "" if self.label == self.name else self.label
        return declared._replace(name=self.name, label=label, entry_name=self.entry_name)


def with_model_names(written: Written) -> Written:
    namings = {identifier: Naming(*json.loads(text)) for identifier, text in _COMMENT.findall(written.source)}
    if not namings:
        return written
    named = (namings[d.name].given_to(d) if d.name in namings else d for d in written.declarations)
    return replace(written, declarations=tuple(named))
