"""Reads the values of `--up-to`, `--group` and `group=`, as proposed symmetries that are still to be verified."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple, Protocol, TypeAlias, runtime_checkable

from gsymex.errors import InputError, Place, suggest
from gsymex.formats.files import display_name, read_text
from gsymex.model.model import Model
from gsymex.model.written import Written
from gsymex.numerals import counted
from gsymex.symmetry.detected import Detected
from gsymex.symmetry.fingerprint import are_same
from gsymex.symmetry.points import Points
from gsymex.symmetry.renaming import Change, NoPermutation, renaming_moves, uses_of
from gsymex.symmetry.symmetry import HELPERS_ALONE, Symmetry, check_nothing_is_freed
from gsymex.usergroups.cycle_notation import Notation, generator_lines


@runtime_checkable
class GivenGroup(Protocol):
    """What is needed of the public `Group`, which stands in a higher layer."""

    _detected: Detected
    _points: Points

    @property
    def generators(self) -> Sequence[Symmetry]: ...


_Item: TypeAlias = "str | os.PathLike[str] | Symmetry | Mapping[str, str]"
# Names of sets, generators, and files of generators.
Generators: TypeAlias = "_Item | GivenGroup | Iterable[_Item | GivenGroup]"

_USE_GENERATORS = "give generators instead, with --group FILE or group="
_LONGEST_QUOTE = 60


class Proposal(NamedTuple):
    """A change that the user says is a symmetry."""

    change: Change
    # For errors, as in "exchanging 1 and 2 of V".
    words: str


@dataclass
class Specification:
    """All that the user said of the group."""

    proposals: list[Proposal] = field(default_factory=list)
    # Whether the symmetries of helper variables alone belong to the group.
    has_helpers_alone: bool = False
    # For the whole group.
    words: str = ""


def read_specification(model: Model, generators: Generators) -> Specification:
    specification, notation = Specification(), Notation(model)
    set_names: dict[str, None] = {}
    files, given = [], 0

    def read(line: Place, words: str) -> None:
        if line.text.strip() == HELPERS_ALONE:
            specification.has_helpers_alone = True
        else:
            specification.proposals.append(Proposal(notation.read(line), words))

    for item in _items(model, generators):
        if isinstance(item, os.PathLike) or (isinstance(item, str) and _is_file(item)):
            files.append(display_name(item))
            for line in generator_lines(files[-1], read_text(item)):
                read(line, f"the generator at {line}")
        elif isinstance(item, str) and not _is_notation(item):
            set_names.update(dict.fromkeys(name.strip() for name in item.split(",")))
        elif isinstance(item, str):
            for line in generator_lines("<group>", item):
                read(line, f"the generator {_quoted(line.text)}")
                given += 1
        else:
            is_mapping = isinstance(item, Mapping)
            change = notation.of_mapping(item, Place("<group>")) if isinstance(item, Mapping) else item._change(model)
            given += 1
            specification.proposals.append(
                Proposal(change, f"the generator {_quoted(str(item))}" if is_mapping else f"generator {given}")
            )
    specification.proposals += _renamings(model.written, list(set_names)) if set_names else []
    parts = [f"renamings of {_listed(list(set_names))}"] if set_names else []
    parts += [f"the generators in {_listed(files)}"] if files else []
    parts += [counted(given, "given generator")] if given else []
    specification.words = ", and ".join(parts) or "the identity alone"
    return specification


def _items(model: Model, generators: Generators) -> list[_Item]:
    kinds = str, os.PathLike, Symmetry, Mapping
    is_list = isinstance(generators, Iterable) and not isinstance(generators, kinds)
    items: Iterable[object] = generators if isinstance(generators, Iterable) and is_list else [generators]
    checked: list[_Item] = []
    for item in items:
        if isinstance(item, GivenGroup):
            # Each generator is checked as it is carried over. A group may have none just because its model fixes all.
            if not item.generators and not are_same(item._points.model.written, model.written):
                check_nothing_is_freed(item._points.model, model)
            checked += item.generators
        elif isinstance(item, kinds):
            checked.append(item)
        else:
            hint = 'give a Group, names of sets such as "V", generators such as "(x y)", or a file of generators'
            raise InputError(f"{repr(item)[:40]} names no symmetry", hint=hint)
    return checked


def _is_notation(text: str) -> bool:
    return "(" in text or "\n" in text


def _is_file(text: str) -> bool:
    """A set's name has neither a dot nor a slash."""
    if "\n" in text or text.lstrip().startswith("("):
        return False
    return text == "-" or "/" in text or os.sep in text or ("." in text and ".." not in text)


def _quoted(text: str) -> str:
    text = text.strip()
    return text if len(text) <= _LONGEST_QUOTE else text[: _LONGEST_QUOTE - 3] + "..."


def _listed(names: Sequence[str]) -> str:
    return " and ".join(filter(None, [", ".join(names[:-1]), names[-1]]))


def _renamings(written: Written, names: Sequence[str]) -> Iterator[Proposal]:
    written = _with_sets(written, names)
    for name in names:
        if not uses_of(written, name):
            hint = f"declare the variables with {name} itself, and not with a range that equals it"
            raise InputError(f"the set '{name}' indexes no array of variables, and is no variable's domain", hint=hint)
        for one, other in pairwise(written.sets[name]):
            words = f"exchanging {one} and {other} of {name}"
            moves = renaming_moves(written, name, {one: other, other: one})
            if isinstance(moves, NoPermutation):
                raise InputError(f"{words} is no symmetry of the model as it is flattened: {moves.reason}")
            yield Proposal(Change(moves, aliases_follow=False), words)


def _with_sets(written: Written, names: Sequence[str]) -> Written:
    if written.origin is None:
        if written.format != "gs":
            raise InputError(f"only .gs and .mzn models have named sets, so '{names[0]}' is none", hint=_USE_GENERATORS)
        _check_names(names, list(written.sets))
        return written
    from gsymex.minizinc.reading.flatten import Origin
    from gsymex.minizinc.reading.named_sets import set_names, with_named_sets

    assert isinstance(written.origin, Origin)
    _check_names(names, set_names(written.origin.sources))
    return with_named_sets(written, written.origin.sources, names)


def _check_names(names: Sequence[str], known: Sequence[str]) -> None:
    for name in names:
        if name not in known:
            otherwise = f"it names no set at all; name one and declare the variables with it, or {_USE_GENERATORS}"
            hint = f"{suggest(name, known)} its sets are {', '.join(known)}".strip() if known else otherwise
            raise InputError(f"the model has no set '{name}'", hint=hint)
