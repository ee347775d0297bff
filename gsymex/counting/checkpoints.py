"""Saves and loads checkpoints, which keep a count's group and how far it has got. docs/counting.md has the format."""

from __future__ import annotations

import hashlib
import json
import os
from collections import Counter
from typing import Any

from gsymex.errors import InputError, Place
from gsymex.formats.files import Path, read_text, write_text
from gsymex.formats.gs.writer import gs_lines
from gsymex.model.model import Model
from gsymex.model.written import Written
from gsymex.numerals import decimal, integer
from gsymex.permgroups.chain import StabiliserChain
from gsymex.permgroups.interchangeable import Interchangeable
from gsymex.permgroups.permutation import Permutation, cycles
from gsymex.symmetry.detected import Detected
from gsymex.symmetry.minimal_images import ScanPlan
from gsymex.symmetry.points import Points
from gsymex.symmetry.structure import Factor

FORMAT_VERSION = 3

_KIND = "gsymex checkpoint"
_START_AGAIN = "name another file, or delete this one to start again"


def model_digest(written: Written) -> str:
    projection = "" if written.projection is None else json.dumps(sorted(written.projection))
    return _digest("".join(gs_lines(written, [])) + projection)


def group_digest(group: Detected) -> str:
    """What format 1 has of its group. Only a search cut short gives two groups of one order."""
    generators = [] if group.complete else [sorted(generator.items()) for generator in group.generators]
    return _digest(json.dumps([decimal(group.order), [var.index for var in group.points.model.variables], generators]))


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode(errors="replace")).hexdigest()


def _checksum(body: object) -> str:
    return _digest(json.dumps(body, sort_keys=True))


def _as_cycles(permutations: Any) -> list[list[list[int]]]:
    return [list(cycles(permutation)) for permutation in permutations]


def _from_cycles(permutations: list[list[list[int]]]) -> list[Permutation]:
    return [{ring[k - 1]: point for ring in rings for k, point in enumerate(ring)} for rings in permutations]


def stored_plan(plan: ScanPlan) -> dict[str, Any]:
    return {"axes": list(map(_as_cycles, plan.axes)), "turns": plan.turns}


def read_plan(stored: dict[str, Any]) -> ScanPlan:
    return ScanPlan(list(map(_from_cycles, stored["axes"])), stored["turns"])


def _stored_group(group: Detected) -> dict[str, Any]:
    return {
        "points": list(group.points.layout),
        "factors": [
            {"sets": [_as_cycles(items.swaps) for items in factor.sets], "others": _as_cycles(factor.other_generators)}
            for factor in group.structure
        ],
        "order": decimal(group.order),
        "complete": group.complete,
        "with_cells": group.with_cells,
        "by_meaning": _as_cycles(group.by_meaning),
        "chosen_as": group.chosen_as,
    }


class CheckpointWriter:
    """Saves the states of one count to its file, each with the group and a checksum."""

    def __init__(self, path: Path, group: Detected) -> None:
        self._path = path
        self._head = {"kind": _KIND, "version": FORMAT_VERSION, "model": model_digest(group.points.model.written)}
        self._group = _stored_group(group)

    def save(self, method: str, state: dict[str, Any]) -> None:
        body = {"group": self._group, "method": method, "state": state}
        write_text(self._path, [json.dumps({**self._head, "checksum": _checksum(body), **body}), "\n"])


class Checkpoint:
    """A checkpoint as it is read from its file. It raises InputError for one that is damaged or too new."""

    def __init__(self, path: Path) -> None:
        self.place = Place(os.fspath(path))
        try:
            content = json.loads(read_text(path))
        except (ValueError, RecursionError):
            content = None
        if not isinstance(content, dict) or content.get("kind") != _KIND:
            raise self.refusal("this is no checkpoint")
        self.version: Any = content.get("version")
        if self.version not in range(1, FORMAT_VERSION + 1):
            message = f"the checkpoint has format version {self.version}, and this gsymex reads up to {FORMAT_VERSION}"
            raise InputError(message, self.place, "upgrade gsymex")
        body = {name: content.get(name) for name in ("group", "method", "state")}
        checked = body["state"] if self.version == 1 else body
        if not isinstance(body["state"], dict) or content.get("checksum") != _checksum(checked):
            raise self.refusal("the checkpoint is damaged")
        self.model = content.get("model")
        self.group: Any = content.get("group")
        self.method = "levels" if self.version == 1 else body["method"]
        self.state: dict[str, Any] = body["state"]

    def refusal(self, message: str, hint: str = "") -> InputError:
        return InputError(message, self.place, f"{hint}, or {_START_AGAIN}" if hint else _START_AGAIN)

    def check_model(self, model: Model) -> None:
        if self.model != model_digest(model.written):
            is_flattened = model.written.origin is not None and model.written.format == "fzn"
            hint = "if MiniZinc has changed since, go on under the earlier version" if is_flattened else ""
            raise self.refusal("the checkpoint is for a different model, or different data", hint)

    def check_choice(self, chosen_as: str) -> None:
        stored = "" if self.version == 1 else self.group["chosen_as"]
        if bool(stored) != bool(chosen_as):
            raise self._another_group()

    def _another_group(self) -> InputError:
        stored = (self.version > 1 and self.group["chosen_as"]) or "the detected group"
        return self.refusal(f"the checkpoint was made under another group: {stored}", "count under that")

    def stored_group(self, model: Model) -> Detected:
        """Format 1 has none."""
        stored = self.group
        sizes = Counter(stored["points"][0])
        points = Points(model, {var for var in model.variables if sizes[var.index] > 2})
        if list(points.layout) != stored["points"]:
            raise self.refusal("the checkpoint is from a release that saw the model otherwise")
        structure = tuple(
            Factor(points, [Interchangeable(_from_cycles(s)) for s in factor["sets"]], _from_cycles(factor["others"]))
            for factor in stored["factors"]
        )
        order, by_meaning = integer(stored["order"]), tuple(_from_cycles(stored["by_meaning"]))
        return Detected(
            points, structure, order, stored["complete"], stored["with_cells"], by_meaning, stored["chosen_as"]
        )

    def group_for(self, wanted: Detected) -> Detected:
        """The group to go on under: the wanted one, with the generators that the state refers to."""
        self.check_choice(wanted.chosen_as)
        self.check_model(wanted.points.model)
        if self.version == 1:
            if self.group != group_digest(wanted):
                hint = "a limit cut detection short, then or now; raise --detect-limit and --time-limit"
                raise self.refusal("the checkpoint was made under another group", hint)
            return wanted
        if _stored_group(wanted) == self.group:
            return wanted
        if list(wanted.points.layout) == self.group["points"] and decimal(wanted.order) == self.group["order"]:
            stored = self.stored_group(wanted.points.model)
            chain = StabiliserChain(wanted.generators, order=wanted.order if wanted.complete else None)
            if chain.holds(stored.generators):
                return stored
        raise self._another_group()
