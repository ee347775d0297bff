"""Reads generators in the notation that `detect --full` prints."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

from gsymex.caching import cached_property
from gsymex.errors import InputError, Place
from gsymex.model.domain import Domain
from gsymex.model.expr import Const
from gsymex.model.model import Model
from gsymex.numerals import integer
from gsymex.symmetry.renaming import Assignment, Change, Move

_NAME = re.compile(r"\w+(?:\[[^\[\]()]*\])*(?:\{[^{}()]*\})?")
_NUMBERED = re.compile(r"x?([0-9]{1,18})")
_SUFFIX = re.compile(r"(')|\s*=\s*(-?[0-9]+|true\b|false\b)|")
_GAP = re.compile(r"[\s,]*")
_COMMENT = re.compile(r"#|%|//")
_HEADING = re.compile(r"[0-9,]+ generators?:|no symmetry found.*")
_EXAMPLE = "a generator is a line of cycles, such as (x[1] x[2])(y y')(z=1 z=3)"


class _Member(NamedTuple):
    """One entry of a cycle. A set variable stands for several variables."""

    variables: Sequence[int]
    is_reflected: bool
    value: int | None
    place: Place


def generator_lines(name: str, text: str) -> list[Place]:
    """The lines of a file that hold generators. What `detect` prints above its generators is passed over."""
    lines = text.split("\n")
    headings = [number for number, line in enumerate(lines, 1) if _HEADING.fullmatch(line.strip())]
    first = headings[0] if headings else 0
    places = (Place(name, number, 0, line) for number, line in enumerate(lines[first:], first + 1))
    found = [place for place in places if place.text.strip() and not _COMMENT.match(place.text.strip())]
    if not found and not headings:
        raise InputError("there is no generator here", Place(name), "write () for the identity alone")
    return found


class Notation:
    """Reads a generator of one model, from cycles or from a mapping of names, as a Change."""

    def __init__(self, model: Model) -> None:
        self._model = model
        self._written = written = model.written
        self._has_numbered_variables = written.is_cnf_or_opb and any(d.axes for d in written.declarations)

    def read(self, line: Place) -> Change:
        if " ... " in line.text:
            column = line.text.index(" ... ") + 2
            hint = "'detect --full' prints every generator whole"
            raise InputError("this is cut short", line._replace(column=column), hint)
        return self._change([pair for cycle in self._cycles(line) for pair in pairwise([*cycle, *cycle[:1]])])

    def of_mapping(self, images: Mapping[str, str], place: Place) -> Change:
        """For {"x": "y", "y": "x"} and the like."""

        def member(text: object) -> _Member:
            found, end = self._member(place._replace(text=str(text)), 0)
            if end < len(str(text)):
                raise InputError(f"the model has no variable '{text}'")
            return found

        change = self._change([(member(name), member(image)) for name, image in images.items()])
        targets = {move.target for move in change.moves.values()}
        if targets != change.moves.keys() or set(change.assignments.values()) != change.assignments.keys():
            raise InputError("this is no permutation", hint="name every moved variable once on each side")
        return change

    def _cycles(self, line: Place) -> Iterator[list[_Member]]:
        text = line.text
        at = _after_gap(text, 0)
        while at < len(text) and not _COMMENT.match(text, at):
            if text[at] != "(":
                raise InputError("a cycle in parentheses belongs here", line._replace(column=at + 1), _EXAMPLE)
            start, at, cycle = at, _after_gap(text, at + 1), []
            while not text.startswith(")", at):
                if at == len(text):
                    raise InputError("this cycle is not closed", line._replace(column=start + 1), _EXAMPLE)
                member, end = self._member(line, at)
                cycle.append(member)
                at = _after_gap(text, end)
            yield cycle
            at = _after_gap(text, at + 1)

    def _member(self, line: Place, at: int) -> tuple[_Member, int]:
        text, place = line.text, line._replace(column=at + 1)
        names, lengths = self._odd_names
        name = next((text[at : at + length] for length in lengths if text[at : at + length] in names), "")
        plain = _NAME.match(text, at)
        if plain and len(plain[0]) >= len(name):
            name = plain[0]
        if self._written.is_cnf_or_opb and not name and text[at : at + 1] in ("-", "~"):
            member, end = self._member(line, at + 1) if text[at + 1 : at + 2].isalnum() else (None, at)
            if member and member.value is None:
                return member._replace(is_reflected=not member.is_reflected), end
        if not name:
            raise InputError("a variable's name belongs here", place, _EXAMPLE)
        variables = self._variables(name, place)
        suffix = _SUFFIX.match(text, at + len(name))
        assert suffix
        value = None if suffix[2] is None else integer({"true": "1", "false": "0"}.get(suffix[2], suffix[2]))
        if value is not None and (len(variables) > 1 or value not in self._written.domains[variables[0]]):
            hint = f"write {name}{{{value}}} for a member" if len(variables) > 1 else ""
            raise InputError(f"{name} cannot be {value}", place, hint)
        return _Member(variables, bool(suffix[1]), value, place), suffix.end()

    def _variables(self, name: str, place: Place) -> Sequence[int]:
        count = len(self._written.domains)
        if (numbered := _NUMBERED.fullmatch(name)) and self._has_numbered_variables:
            if not 1 <= int(numbered[1]) <= count:
                raise InputError(f"the variables are 1..{count}", place)
            return [int(numbered[1]) - 1]
        if (members := self._sets.get(name, self._sets.get(name.replace(" ", "")))) is not None:
            return members
        try:
            return [self._written.number_of(name)]
        except InputError as error:
            raise InputError(error.message, place, error.hint) from None

    @cached_property
    def _sets(self) -> dict[str, list[int]]:
        members: dict[str, list[int]] = {}
        for declared in self._written.described.declarations:
            for name, index in zip(declared.names(), declared.variables) if declared.is_set else ():
                members.setdefault(name.rpartition("{")[0], []).append(index)
        return members

    @cached_property
    def _odd_names(self) -> tuple[set[str], list[int]]:
        """Those with spaces, parentheses and the like; and their lengths, the longest first."""
        declarations = (d for d in self._written.described.declarations if not _NAME.fullmatch(d.name))
        names = {name for declared in declarations for name in declared.names()}
        names.update(name for name in self._sets if not _NAME.fullmatch(name))
        return names, sorted(set(map(len, names)), reverse=True)

    def _change(self, pairs: Sequence[tuple[_Member, _Member]]) -> Change:
        moves: dict[int, Move] = {}
        assignments: dict[Assignment, Assignment] = {}
        names = self._written.described.names
        for one, other in pairs:
            if (one.value is None) != (other.value is None):
                raise InputError("a cycle holds either variables or values of variables", one.place, _EXAMPLE)
            if len(one.variables) != len(other.variables):
                raise InputError("a set can go only to a set with as many possible members", one.place)
            for index, target in zip(one.variables, other.variables):
                if one.value is None or other.value is None:
                    move = self._move(index, target, one.is_reflected != other.is_reflected)
                    is_clear = moves.setdefault(index, move) == move
                else:
                    image = target, other.value
                    is_clear = assignments.setdefault((index, one.value), image) == image
                if not is_clear:
                    hint = "the cycles of a generator have no member in common; give each generator a line"
                    raise InputError(f"{names[index]} goes to two places", one.place, hint)
        for one, _ in pairs:
            if one.value is not None and one.variables[0] in moves:
                message = f"{names[one.variables[0]]} moves as a whole, so its values cannot move singly too"
                raise InputError(message, one.place, "write all of it with values, as in (x=1 y=2)(x=2 y=1)")
        return Change(moves, assignments)

    def _move(self, index: int, target: int, is_reflected: bool) -> Move:
        """Values keep their order and distances: in the domains that the normal form leaves, if those are alike."""
        ends = [self._model.definitions[number] for number in (index, target)]
        choices: list[Sequence[Domain]] = [[self._written.domains[number] for number in (index, target)]]
        if not any(isinstance(end, Const) for end in ends):
            choices.insert(0, [end.support[0].domain for end in ends])
        sign = -1 if is_reflected else 1
        for source, image in choices:
            shift = (image.hi if is_reflected else image.lo) - sign * source.lo
            if image.preimage(sign, shift) == source:
                return Move(target, sign=sign, shift=shift)
        return Move(target, sign=sign, shift=shift if is_reflected else 0)


def _after_gap(text: str, at: int) -> int:
    gap = _GAP.match(text, at)
    assert gap
    return gap.end()
