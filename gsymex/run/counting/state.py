"""How far a count has got, and the checkpoint file that keeps it. docs/counting.md describes the format."""

from __future__ import annotations

import hashlib
import json
import os
from dataclasses import dataclass, field
from typing import Any

from gsymex.errors import InputError, Place
from gsymex.formats.files import Path, read_text, write_text
from gsymex.formats.gs.writer import gs_lines
from gsymex.model.written import Written
from gsymex.numerals import decimal, integer
from gsymex.run.counting.levels import CountingJob, Cube, Layout
from gsymex.symmetry.detected import Detected

FORMAT_VERSION = 1

_KIND = "gsymex checkpoint"
_START_AGAIN = "name another file, or delete this one to start again"


@dataclass
class State:
    level: int = 0
    # The cubes of this level that are not yet extended.
    pending: list[Cube] = field(default_factory=lambda: [()])
    # What they have given so far: the next level's cubes by key; at the last level, the solutions that have one.
    found: dict[bytes, Cube] = field(default_factory=dict)
    classes: int = 0
    solutions: int = 0


def fingerprints(group: Detected) -> dict[str, str]:
    """Of the model with its data and projection, and of the group. Only a search cut short gives two of one order."""
    model = group.points.model
    generators = [] if group.complete else [sorted(generator.items()) for generator in group.generators]
    about_group = [decimal(group.order), [var.index for var in model.variables], generators]
    return {"model": model_digest(model.written), "group": _digest(json.dumps(about_group))}


def model_digest(written: Written) -> str:
    projection = "" if written.projection is None else json.dumps(sorted(written.projection))
    return _digest("".join(gs_lines(written, [])) + projection)


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode(errors="replace")).hexdigest()


def save(path: Path, job: CountingJob, state: State, identity: dict[str, str]) -> None:
    """Without the keys: canonical forms differ between versions of the engines."""
    body = {
        "order": job.order,
        "levels": job.levels,
        "exact": job.is_exact,
        "level": state.level,
        "pending": state.pending,
        "found": list(state.found.values()),
        "classes": state.classes,
        "solutions": decimal(state.solutions),
    }
    content = {"kind": _KIND, "version": FORMAT_VERSION, **identity, "checksum": _checksum(body), "state": body}
    write_text(path, [json.dumps(content), "\n"])


def _checksum(body: object) -> str:
    return _digest(json.dumps(body, sort_keys=True))


def read_checkpoint(path: Path) -> dict[str, Any]:
    place = Place(os.fspath(path))
    try:
        content = json.loads(read_text(path))
    except (ValueError, RecursionError):
        content = None
    if not isinstance(content, dict) or content.get("kind") != _KIND:
        raise InputError("this is no checkpoint", place, _START_AGAIN)
    if content.get("version") != FORMAT_VERSION:
        message = f"the checkpoint has format version {content.get('version')}, and this gsymex reads {FORMAT_VERSION}"
        raise InputError(message, place, "upgrade gsymex")
    return content


def restore(path: Path, group: Detected, identity: dict[str, str], listing: bool) -> tuple[CountingJob, State]:
    content, place, hint = read_checkpoint(path), Place(os.fspath(path)), _START_AGAIN
    if content.get("model") != identity["model"]:
        raise InputError("the checkpoint is for a different model, or different data", place, hint)
    if content.get("group") != identity["group"]:
        hint = f"a limit cut detection short, then or now; raise --detect-limit and --time-limit, or {hint}"
        raise InputError("the checkpoint was made under another group", place, hint)
    body = content.get("state")
    if not isinstance(body, dict) or content.get("checksum") != _checksum(body):
        raise InputError("the checkpoint is damaged", place, hint)
    job = CountingJob(group, Layout(list(map(tuple, body["order"])), body["levels"], body["exact"]), listing)
    pending, found = (list(map(tuple, body[name])) for name in ("pending", "found"))
    return job, State(body["level"], pending, job.keyed(found), body["classes"], integer(body["solutions"]))
