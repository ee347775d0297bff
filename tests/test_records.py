from __future__ import annotations

import copy
import dataclasses
import inspect
import pickle
import subprocess
import sys
import typing

import pytest
from support.helpers import ROOT

import gsymex
from gsymex.records import NamedTuple, Record, field, replace


class Light(Record):
    name: str
    size: int = 3
    parts: list[int] = field(default_factory=list)


@dataclasses.dataclass(frozen=True)
class Heavy:
    name: str
    size: int = 3
    parts: list[int] = dataclasses.field(default_factory=list)


class Pair(NamedTuple):
    """Two."""

    first: int
    second: str = "b"

    @property
    def both(self):
        return f"{self.first}{self.second}"


def test_a_named_tuple_has_its_defaults_and_its_methods():
    pair = pickle.loads(pickle.dumps(Pair(1)))
    assert (type(pair), pair, pair._replace(first=2).both, Pair.__doc__) == (Pair, (1, "b"), "2b", "Two.")


def outcome(deed):
    try:
        return dataclasses.asdict(deed())
    except (TypeError, dataclasses.FrozenInstanceError) as error:
        return type(error)


@pytest.mark.parametrize(
    "deed",
    [
        lambda kind: kind("a"),
        lambda kind: kind("a", 4, [1]),
        lambda kind: kind(parts=[2], name="b"),
        lambda kind: kind(),
        lambda kind: kind("a", 4, [1], 5),
        lambda kind: kind("a", name="b"),
        lambda kind: kind("a", colour=1),
        lambda kind: replace(kind("a", 4), name="b"),
        lambda kind: replace(kind("a"), colour=1),
        lambda kind: dataclasses.replace(kind("a", 4), parts=[7]),
        lambda kind: setattr(kind("a"), "size", 1),
        lambda kind: delattr(kind("a"), "size"),
        lambda kind: pickle.loads(pickle.dumps(kind("a", 5))),
        lambda kind: copy.deepcopy(kind("a", 5, [1])),
    ],
)
def test_a_record_behaves_as_a_frozen_dataclass(deed):
    assert outcome(lambda: deed(Light)) == outcome(lambda: deed(Heavy))


def test_a_record_shows_its_fields_to_help_and_to_type_hints():
    assert str(inspect.signature(Light)) == str(inspect.signature(Heavy))
    assert typing.get_type_hints(Light) == typing.get_type_hints(Heavy)


def test_each_record_gets_its_own_list():
    assert Light("a").parts is not Light("a").parts


def test_a_result_is_a_dataclass_that_compares_by_value():
    result = gsymex.solve(gsymex.parse("bool x; x;"))
    assert dataclasses.is_dataclass(result)
    assert dataclasses.asdict(result)["solution"] == {"x": 1}
    assert dataclasses.replace(result) == result != dataclasses.replace(result, complete=False)


@pytest.mark.parametrize(
    "words", [["solve"], ["solve", "--break", "lex"], ["compile", "-o", "/dev/null", "--to", "cnf"]]
)
def test_a_plain_run_leaves_out_what_is_slow_to_import(words):
    command = [sys.executable, "-X", "importtime", "-m", "gsymex", *words, ROOT / "examples" / "bibd.gs"]
    lines = subprocess.run(command, capture_output=True, text=True, check=True).stderr.splitlines()
    imported = {line.rpartition("|")[2].strip() for line in lines}
    assert "gsymex.records" in imported
    assert not imported & {"dataclasses", "logging", "lark", "numpy"}
