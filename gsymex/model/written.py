"""A model as it was written: its declarations, and its statements as ground terms."""

from __future__ import annotations

import math
import re
from bisect import bisect_right
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache
from itertools import combinations, compress, islice, product
from numbers import Integral
from typing import Any, NamedTuple, TypeAlias

from gsymex.caching import cached_property
from gsymex.errors import InputError, Place, suggest
from gsymex.model.clauses import Clauses
from gsymex.model.domain import BOOLEAN, Domain
from gsymex.model.terms import Operand

# Each declared name's value: an integer, a set of integers, or nested lists of those.
Solution: TypeAlias = dict[str, Any]


class Axis(NamedTuple):
    """One dimension of an array, indexed by `indices`, or else by their subsets of one size in lexicographic order."""

    indices: Domain
    set_name: str = ""
    # 0 for a plain axis.
    subset_size: int = 0

    @property
    def size(self) -> int:
        return math.comb(self.indices.size, self.subset_size) if self.subset_size else self.indices.size

    @property
    def width(self) -> int:
        """How many indices name a place."""
        return self.subset_size or 1

    @property
    def members(self) -> tuple[tuple[int, ...], ...]:
        """For each place its members, ascending. A plain axis has one at each."""
        return _members(self.indices, self.width)

    @property
    def places(self) -> Mapping[tuple[int, ...], int]:
        """The inverse of `members`."""
        return _places(self.indices, self.width)

    def exchanged(self, one: int, other: int) -> list[tuple[int, int]]:
        """The pairs of places that trade when two members do."""
        places = self.places
        if self.width == 1:
            return [(places[one,], places[other,])]
        rests = combinations([index for index in self.indices if index not in (one, other)], self.width - 1)
        return [(places[tuple(sorted((*rest, one)))], places[tuple(sorted((*rest, other)))]) for rest in rests]

    def __str__(self) -> str:
        return f"subsets({self.indices}, {self.subset_size})" if self.subset_size else str(self.indices)


@lru_cache(maxsize=16)
def _members(indices: Domain, width: int) -> tuple[tuple[int, ...], ...]:
    return tuple(combinations(indices, width)) if width <= indices.size else ()


@lru_cache(maxsize=16)
def _places(indices: Domain, width: int) -> dict[tuple[int, ...], int]:
    return {members: place for place, members in enumerate(_members(indices, width))}


class Declaration(NamedTuple):
    """A variable or an array. Variables are numbered in the order of declaration, row by row, from `first`."""

    name: str
    axes: tuple[Axis, ...]
    domain: Domain
    first: int
    # For sets: the last axis lists the possible members, and each has a 0-1 variable.
    is_set: bool = False
    # Made by a compiler, so that its name means nothing to the user.
    is_helper: bool = False
    # What descriptions call it, if a compiler has named it in place of something that the user declared.
    label: str = ""
    # The named set that is the domain, if one is.
    domain_name: str = ""
    # How an entry is spelt, with {} for each index, if not as the name with the indices after it: "p[{}].x".
    entry_name: str = ""

    @property
    def shape(self) -> tuple[int, ...]:
        return tuple(axis.size for axis in self.axes)

    @property
    def variables(self) -> range:
        return range(self.first, self.first + math.prod(self.shape))

    def stride(self, axis: int) -> int:
        return math.prod(self.shape[axis + 1 :])

    def slice(self, axis: int, place: int) -> list[int]:
        """The variables whose index is at this place along the axis."""
        stride = self.stride(axis)
        starts = self.variables[place * stride :: stride * self.shape[axis]]
        return [variable for start in starts for variable in range(start, start + stride)]

    def members_of(self, variable: int) -> list[tuple[int, ...]]:
        """For each axis, the members at the variable's place."""
        offset, found = variable - self.first, []
        for axis in reversed(self.axes):
            offset, place = divmod(offset, axis.size)
            found.append(axis.members[place] if axis.subset_size else (axis.indices.value_at(place),))
        return found[::-1]

    def names(self) -> list[str]:
        if not self.axes:
            return [self.name]
        if self.is_set:
            sets = self._replace(axes=self.axes[:-1], is_set=False).names()
            return [f"{name}{{{member}}}" for name in sets for member in self.axes[-1].indices]
        if not self.variables:
            return []
        labels = (
            [",".join(map(str, members)) for members in axis.members] if axis.subset_size else map(str, axis.indices)
            for axis in self.axes
        )
        if self.entry_name:
            return [self.entry_name.format(*indices) for indices in product(*labels)]
        return [f"{self.name}[{','.join(indices)}]" for indices in product(*labels)]

    def value(self, values: Sequence[int]) -> Any:
        """Its part of a solution, from one value for each variable of the model."""
        cells = values[self.first : self.variables.stop]
        if not self.is_set:
            return nest(cells, self.shape)
        *shape, width = self.shape
        members = list(self.axes[-1].indices)
        return nest(
            [set(compress(members, cells[k * width : (k + 1) * width])) for k in range(math.prod(shape))], shape
        )

    def cells(self, value: Any) -> list[int]:
        """The inverse of `value`."""
        if not self.is_set:
            return flatten(value, self.axes, self.name)
        universe = self.axes[-1].indices
        sets = [_as_set(part, self.name) for part in leaves(value, self.shape[:-1], self.name)]
        if strangers := [member for members in sets for member in members if member not in universe]:
            raise ImpossibleMember(f"this is no solution: '{self.name}' cannot hold {strangers[0]}")
        return [int(member in members) for members in sets for member in universe]


class ImpossibleMember(InputError):
    """A set holds what its declaration does not allow."""


class Statement(NamedTuple):
    """The ground constraints that one statement of the source stands for."""

    place: Place
    constraints: tuple[Operand, ...]
    # Variables that no symmetry may move or change.
    pinned: tuple[int, ...] = ()
    # The words for a constraint on those variables that could not be read.
    unread: str = ""


class Objective(NamedTuple):
    """The term that is to be minimised or maximised."""

    place: Place
    term: Operand
    maximize: bool


class Branching(NamedTuple):
    """One step of the search that the author asks for, with MiniZinc's names for the choices."""

    terms: tuple[Operand, ...]
    variable_choice: str = "input_order"
    value_choice: str = "indomain_min"


class Guide(NamedTuple):
    """Advice for the search. No answer depends on it."""

    branchings: tuple[Branching, ...] = ()
    # Terms with the values to try first.
    warm_start: tuple[tuple[Operand, int], ...] = ()


class Dialect(NamedTuple):
    """How a CNF or OPB file spelt things, so that what is written for it spells them alike."""

    projection_keywords: tuple[str, ...] = ()
    quoted_names: frozenset[str] = frozenset()


@dataclass(frozen=True, eq=False, repr=False)
class Written:
    """A model with its loops unrolled and nothing simplified: declarations, statements and an objective."""

    declarations: tuple[Declaration, ...]
    statements: tuple[Statement, ...]
    objective: Objective | None = None
    # Text in the model's format, with all data filled in, which reads back as this model. Empty for CNF and OPB.
    source: str = ""
    warnings: tuple[str, ...] = ()
    format: str = "gs"
    # A CNF file's clauses, which stand for its statements.
    clauses: Clauses | None = None
    # The variables whose values make a solution; the others only have to have some. None stands for all.
    projection: frozenset[int] | None = None
    guide: Guide = field(default_factory=Guide)
    dialect: Dialect = field(default_factory=Dialect)
    # The variables whose domains are assumed, as the model gives them no bounds.
    unbounded: tuple[int, ...] = ()
    # What a reader keeps in order to answer in the language that the model was translated from.
    origin: object = None
    # The sets that the model declares, by name.
    sets: Mapping[str, Domain] = field(default_factory=dict)
    # The variables whose values a chosen group permutes. Each value gets a point, however the model uses them.
    listed: frozenset[int] = frozenset()

    @property
    def is_cnf_or_opb(self) -> bool:
        """Such a file numbers its variables, and a compiled file must keep those numbers."""
        return self.format in ("cnf", "opb")

    @cached_property
    def domains(self) -> tuple[Domain, ...]:
        domains: list[Domain] = []
        for declared in self.declarations:
            domains += [declared.domain] * (len(declared.variables) if declared.axes else 1)
        return tuple(domains)

    @cached_property
    def names(self) -> tuple[str, ...]:
        return tuple(name for declared in self.declarations for name in declared.names())

    @cached_property
    def _numbers(self) -> dict[str, int]:
        return {name: index for names in (self.described.names, self.names) for index, name in enumerate(names)}

    @cached_property
    def _labelled(self) -> Written | None:
        if not any(declared.label for declared in self.declarations):
            return None
        return replace(
            self, declarations=tuple(d._replace(name=d.label or d.name, label="") for d in self.declarations)
        )

    @property
    def described(self) -> Written:
        """With the names that descriptions use."""
        return self._labelled or self

    def refuse_unread(self, deed: str) -> None:
        for statement in self.statements:
            if statement.unread:
                message = f"cannot {deed} a model with {statement.unread}, whose meaning is not known here"
                hint = "detect, why and break_symmetry work on this model, and keep that constraint's variables fixed"
                raise InputError(message, Place(statement.place.file, statement.place.line), hint)

    def number_of(self, name: str) -> int:
        index = self._numbers.get(name, self._numbers.get(self._in_order(name.replace(" ", ""))))
        if index is None:
            raise InputError(f"the model has no variable '{name}'", hint=suggest(name, self.names))
        return index

    def _in_order(self, name: str) -> str:
        """With the members of each subset ascending."""
        entry = re.fullmatch(r"(.+)\[(-?[0-9]{1,99}(?:,-?[0-9]{1,99})*)\]", name)
        axes = next((d.axes for d in self.declarations if entry and d.name == entry[1]), ())
        if not entry or sum(axis.width for axis in axes) != entry[2].count(",") + 1:
            return name
        indices = iter(entry[2].split(","))
        ordered = [index for axis in axes for index in sorted(islice(indices, axis.width), key=int)]
        return f"{entry[1]}[{','.join(ordered)}]"

    def declaration_of(self, index: int) -> Declaration:
        return self.declarations[bisect_right(self.declarations, index, key=lambda declared: declared.first) - 1]

    def solution(self, values: Sequence[int]) -> Solution:
        """From one value for each variable to the user's names and shapes."""
        return {d.name: d.value(values) for d in self.declarations}

    def values(self, solution: Mapping[str, Any]) -> list[int]:
        """The inverse of `solution`."""
        if not isinstance(solution, Mapping):
            raise InputError(f"a solution maps names to values; this is {repr(solution)[:40]}")
        known = {declared.name for declared in self.declarations}
        for name in solution:
            if name not in known:
                raise InputError(f"the model has no variable '{name}'", hint=suggest(str(name), known))
        values: list[int] = []
        for declared in self.declarations:
            if declared.name in solution:
                values += declared.cells(solution[declared.name])
            elif self.format == "fzn" and declared.domain.size == 1:
                values += [declared.domain.lo] * len(declared.variables)
            else:
                raise InputError(f"the solution has no value for '{declared.name}'")
        return values


def numbered_booleans(count: int) -> tuple[Declaration, ...]:
    """The variables of a CNF or OPB file."""
    return (Declaration("x", (Axis(Domain.range(1, count)),), BOOLEAN, 0),)


def nest(values: Sequence[Any], shape: Sequence[int]) -> Any:
    if not shape:
        return values[0]
    if len(shape) == 1:
        return list(values)
    step = math.prod(shape[1:])
    return [nest(values[row * step : (row + 1) * step], shape[1:]) for row in range(shape[0])]


def flatten(value: Any, axes: Sequence[Axis], name: str) -> list[int]:
    """The inverse of `nest`. It also takes tuples, numpy arrays, and the other forms of an axis over subsets."""
    parts = [value]
    for count, axis in enumerate(axes, 1):
        if axis.subset_size:
            parts = [_by_place(part, axis, name, count == len(axes)) for part in parts]
        parts = [leaf for part in parts for leaf in leaves(part, [axis.size], name)]
    return [part if type(part) is int else _as_integer(leaves(part, (), name)[0], name) for part in parts]


def _by_place(value: Any, axis: Axis, name: str, is_last: bool) -> Any:
    """From a dictionary with an entry for each subset, or for pairs from a symmetric matrix."""
    if isinstance(value, Mapping):
        found: dict[tuple[int, ...], Any] = {}
        for key, entry in value.items():
            members = tuple(sorted(_as_set(key, name)))
            if members not in axis.places or len(members) != len(key):
                raise InputError(f"'{name}' has no entry for {key!r}, which is not in {axis}")
            if found.setdefault(members, entry) is not entry and found[members] != entry:
                raise InputError(f"'{name}' has two values for {set_as_text(set(members))}")
        if missing := next((members for members in axis.members if members not in found), None):
            raise InputError(f"'{name}' has no value for {set_as_text(set(missing))}")
        return [found[members] for members in axis.members]
    (rows,) = leaves(value, (), name)
    if axis.subset_size != 2 or not is_last or not isinstance(rows, list | tuple) or not rows:
        return rows
    if not isinstance(leaves(rows[0], (), name)[0], list | tuple):
        return rows
    plain = Axis(axis.indices)
    matrix = dict(zip(product(axis.indices, repeat=2), flatten(rows, [plain, plain], name)))
    for i, j in axis.members:
        if matrix[i, j] != matrix[j, i]:
            raise InputError(f"'{name}' needs a symmetric matrix, but the entries [{i}, {j}] and [{j}, {i}] differ")
    return [matrix[i, j] for i, j in axis.members]


def leaves(value: Any, shape: Sequence[int], name: str) -> list[Any]:
    if hasattr(value, "tolist"):
        value = value.tolist()
    if not shape:
        return [value]
    is_list = isinstance(value, list | tuple | range)
    if not is_list or len(value) != shape[0]:
        found = f"a list of {len(value)}" if is_list else repr(value)[:40]
        raise InputError(f"'{name}' needs a list of {shape[0]}, not {found}")
    return [leaf for part in value for leaf in leaves(part, shape[1:], name)]


def _as_integer(value: Any, name: str) -> int:
    if not isinstance(value, int | Integral):
        found = "a list" if isinstance(value, list | tuple | range) else repr(value)[:40]
        raise InputError(f"'{name}' needs an integer, not {found}")
    return int(value)


def _as_set(value: Any, name: str) -> set[int]:
    if isinstance(value, Mapping) and value.keys() == {"set"}:
        value = value["set"]
    if not isinstance(value, set | frozenset | list | tuple | range):
        raise InputError(f"'{name}' needs a set, not {repr(value)[:40]}")
    return {_as_integer(member, name) for member in value}


def set_as_json(members: set[int]) -> dict[str, list[int]]:
    """For the `default` of `json.dumps`. This is MiniZinc's form."""
    return {"set": sorted(members)}


def set_as_text(members: set[int]) -> str:
    return "{" + ", ".join(map(str, sorted(members))) + "}"
