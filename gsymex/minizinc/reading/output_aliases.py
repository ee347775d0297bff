"""Gives FlatZinc outputs that are the model's own variables, under their own names and index sets.

Which names MiniZinc keeps in FlatZinc, and how it stores optional variables, differs from version to version. But a
predicate without a body always arrives as it was called. So each leaf of each variable is passed to such a marker,
and here the markers become output declarations. What MiniZinc's own outputs hold is then read off those.
"""

from __future__ import annotations

import math
import re
from collections.abc import Iterator, Mapping, Sequence
from itertools import product
from typing import NamedTuple

from gsymex.errors import InputError
from gsymex.formats.flatzinc.naming import Naming
from gsymex.formats.flatzinc.values import Output, is_identifier
from gsymex.minizinc.reading.sources import Sources
from gsymex.minizinc.reading.variables import Leaf, TopLevel, root_of
from gsymex.model.domain import Domain

_TYPES = {"bool": "bool", "int": "int", "set": "set of int"}
# A marker has the number of its leaf, the two ends of each index set, and the entries.
_ABOUT = "int: leaf, array [int] of int: ends"
_DEFINITIONS = "".join(
    f"predicate gsymex_marked_{kind}({_ABOUT}, array [int] of var {entry}: x);\n"
    f"predicate gsymex_mark({_ABOUT}, array [int] of var {entry}: x) = gsymex_marked_{kind}(leaf, ends, x);\n"
    for kind, entry in _TYPES.items()
) + (
    # Floats are refused unless they are fixed, so their marker lists only the others, each as a 0.
    f"predicate gsymex_marked_float({_ABOUT}, array [int] of int: x);\n"
    f"predicate gsymex_mark({_ABOUT}, array [int] of var float: x) =\n"
    "  gsymex_marked_float(leaf, ends, [0 | v in x where not is_fixed(v)]);\n"
    "function array [int] of int: gsymex_ends(set of int: s) = if s = {} then [1, 0] else [min(s), max(s)] endif;\n"
)

_LIST = r" *(\[[^\]]*\]|\w+)"
_MARKER = re.compile(rf"\nconstraint gsymex_marked_(\w+)\(([0-9]+),{_LIST},{_LIST}\)[^\n]*")
_MARKER_DECLARATION = re.compile(r"predicate gsymex_marked_[^\n]*\n")
# Every declaration but those of introduced variables that are no outputs, which are most.
_DECLARATION = re.compile(
    r"^(?P<type>array [^:\n]*|var [^:\n]*(?=: *(?!X_INTRODUCED_)\w|[^\n]*output_var)): *(?P<name>\w+)"
    r"(?P<annotations>[^=\n]*?)(?: *= *(?P<value>[^\n]*?))?;\n",
    re.MULTILINE,
)
_OUTPUT = re.compile(r"\s*::\s*output_(?:var\b|array\(\[([^\]]*)\]\))")
_FIRST_ITEM = re.compile(r"\n(?:constraint|solve) ")
_ENTRY = re.compile(r"\{[^}]*\}|[^,\s\[\]]+")
_RANGE = re.compile(r"(-?[0-9]+)\.\.(-?[0-9]+)|\{\}")
_RESHAPED = re.compile(r": *(\w+|'[^'\n]*') = (?:array[0-9]d\(([-0-9.,{} ]*), *)?(X_INTRODUCED_[0-9]+_)\)?;")


class Alias(NamedTuple):
    """Where a solution has the value of one of MiniZinc's outputs: under a name, or at one place of that."""

    output: str
    name: str
    place: int | None = None


class Renamed(NamedTuple):
    """FlatZinc with the model's variables as outputs."""

    flatzinc: str
    # The outputs that MiniZinc had asked for, to print solutions.
    outputs: list[Output]
    aliases: list[Alias]


class _Marked(NamedTuple):
    leaf: Leaf
    # It stands for `occurs` of an optional leaf, and else for the value, which is 0 or false when absent.
    is_presence: bool = False

    def expression(self, outer: int) -> str:
        if not self.leaf.is_optional:
            # By a comprehension, as the model may define its own array1d.
            return self.leaf.listed(lambda v: v, outer)
        absent = "false" if self.leaf.values == "bool" else "0"
        return self.leaf.listed(lambda v: f"occurs({v})" if self.is_presence else f"({v} default {absent})", outer)

    def naming(self, outer: Sequence[int] = ()) -> Naming:
        """Of the whole leaf, or of its part at these first indices."""
        leaf, form = self.leaf, "occurs({})" if self.is_presence else "{}"
        pieces = [piece.replace("{", "{{").replace("}", "}}") for piece in leaf.pieces()]
        indices = [*map(str, outer), *["{}"] * (len(pieces) - 1 - len(outer)), ""]
        entry = form.format("".join(piece + index for piece, index in zip(pieces, indices)))
        if outer:
            name = re.sub(r"\[[{},]*\]", "", entry)
            return Naming(name, name, entry)
        is_plain = len(leaf.steps) <= 1 and leaf.name == leaf.root and not self.is_presence
        return Naming(form.format(leaf.name), form.format(leaf.label), "" if is_plain else entry)


class _OutputArray(NamedTuple):
    """An output with its entries as FlatZinc spells them. One without axes is a single variable."""

    kind: str
    axes: tuple[Domain, ...]
    entries: list[str]


class Markers:
    """Marks the free variables of a model before it is flattened, and makes outputs of the marks afterwards."""

    def __init__(self, top_level: TopLevel) -> None:
        self._top_level = top_level
        self._marked = [
            _Marked(leaf, is_presence)
            for item in top_level.declarations.values()
            if top_level.is_free(item)
            for leaf in top_level.leaves(item)
            if leaf.is_variable
            for is_presence in ([False, True] if leaf.is_optional else [False])
        ]

    def added_to(self, sources: Sources) -> Sources:
        """The model with a file of markers. Arrays within arrays may differ in size, so each has its own mark."""
        lines = [_DEFINITIONS]
        for number, marked in enumerate(self._marked):
            loops, outer = marked.leaf.loops(), _outer_axes(marked.leaf)
            ranges = [f"{{{index}}}" for index, _ in loops[:outer]] + [values for _, values in loops[outer:]]
            ends = " ++ ".join(f"gsymex_ends({values})" for values in ranges) or "[]"
            call = f"gsymex_mark({number}, {ends}, {marked.expression(outer)})"
            generators = ", ".join(f"{index} in {values}" for index, values in loops[:outer])
            lines.append(f"constraint forall ({generators}) ({call});\n" if outer else f"constraint {call};\n")
        return sources.with_file("(the top-level variables)", "mzn", "".join(lines))

    def rename(self, flatzinc: str, output_model: str) -> Renamed:
        flatzinc = "\n" + flatzinc
        first = _FIRST_ITEM.search(flatzinc)
        cut = first.start() if first else len(flatzinc)
        head, tail = _Declarations(_MARKER_DECLARATION.sub("", flatzinc[1 : cut + 1])), flatzinc[cut:]
        if not head.has_variables and not _MARKER.search(tail):
            # MiniZinc has found that there is no solution, or the model has no variables.
            return Renamed(flatzinc[1:], [], [])
        named = list(self._named_arrays(_MARKER.findall(tail), head))
        named += self._defined(head, output_model, {naming.name for naming, _ in named})
        order = {name: number for number, name in enumerate(self._top_level.declarations)}
        named.sort(key=lambda pair: order.get(pair[0].name, order.get(root_of(pair[0].name), 0)))
        comments = "".join([naming.comment(head.declare_output(naming, array)) for naming, array in named])
        aliases = list(head.replace_outputs(named))
        return Renamed(head.text() + comments + _MARKER.sub("", tail)[1:], head.outputs, aliases)

    def _named_arrays(
        self, markers: Sequence[tuple[str, str, str, str]], head: _Declarations
    ) -> Iterator[tuple[Naming, _OutputArray]]:
        parts: list[list[_OutputArray]] = [[] for _ in self._marked]
        for kind, number, ends, entries in markers:
            bounds = list(map(int, head.entries(ends)))
            axes = tuple(map(Domain.range, bounds[::2], bounds[1::2]))
            parts[int(number)].append(_OutputArray(kind, axes, head.entries(entries)))
        for marked, found in zip(self._marked, parts):
            leaf, outer = marked.leaf, _outer_axes(marked.leaf)
            if not found and not outer:
                raise self._top_level.untraced(leaf.root, "the flattened model does not show it")
            if any(part.kind == "float" for part in found):
                if any(part.kind == "float" and part.entries for part in found):
                    message = f"'{leaf.label}' is a float variable, and gsymex has only integers"
                    raise InputError(message, self._top_level.place_of(leaf.root), "scale it to an integer")
                continue
            if any(len(part.entries) != math.prod(axis.size for axis in part.axes) for part in found):
                raise self._top_level.untraced(
                    leaf.root, "its entries in the flattened model do not fit its index sets"
                )
            found.sort(key=lambda part: [axis.lo for axis in part.axes[:outer]])
            if whole := _joined(found, outer):
                yield marked.naming(), whole
                continue
            for part in found:
                yield marked.naming([axis.lo for axis in part.axes[:outer]]), part._replace(axes=part.axes[outer:])

    def _defined(
        self, head: _Declarations, output_model: str, taken: set[str]
    ) -> Iterator[tuple[Naming, _OutputArray]]:
        """The variables that have a definition, but whose values MiniZinc needs for printing.

        The free ones settle them. So where the output model does not show which they are, only a name is lost.
        """
        declarations = self._top_level.declarations
        for output in head.outputs:
            if output.name in declarations and output.name not in taken:
                yield Naming(output.name, output.name), head.array(output)
        outputs = {output.name: output for output in head.outputs}
        for label, ranges, identifier in _RESHAPED.findall(output_model):
            name = label.strip("'")
            if name in declarations and name not in taken and identifier in outputs:
                array = head.array(outputs[identifier])
                if not self._top_level.leaves(declarations[name])[0].is_optional:
                    yield Naming(name, label), array._replace(axes=_axes(ranges) or array.axes)


class _Declarations:
    """The declarations of a FlatZinc text, with one to a line, whose outputs can be changed."""

    def __init__(self, text: str) -> None:
        self._text = text
        self.has_variables = text.startswith("var ") or "\nvar " in text
        self._found = {match["name"]: match for match in _DECLARATION.finditer(text)}
        self.outputs = [
            Output(name, None if mark[1] is None else _axes(mark[1]), _kind(match) == "bool", _kind(match) == "set")
            for name, match in self._found.items()
            if (mark := _OUTPUT.search(match["annotations"]))
        ]
        self._changed: dict[str, str] = {}
        self._scalars: list[str] = []
        self._arrays: list[str] = []
        self._taken = set(self._found)

    def entries(self, argument: str) -> list[str]:
        """Of a list, or of the array with this name."""
        match = self._found.get(argument)
        return _ENTRY.findall(argument if argument.startswith("[") else (match and match["value"]) or "")

    def array(self, output: Output) -> _OutputArray:
        entries = [output.name] if output.axes is None else self.entries(output.name)
        return _OutputArray(_kind(self._found[output.name]), output.axes or (), entries)

    def declare_output(self, naming: Naming, array: _OutputArray) -> str:
        """Gives its identifier. Arrays go to the end, so that their order is the same under every MiniZinc."""
        name, match = naming.name, self._found.get(naming.name)
        if match and match["type"].startswith("array") and array.axes and self.entries(name) == array.entries:
            self._changed[name] = ""
        elif match and not array.axes and array.entries[0] in (name, match["value"]):
            self._changed[name] = _respelt(match, " :: output_var")
            return name
        else:
            name = name if is_identifier(name) else "v_" + re.sub("[^A-Za-z0-9]+", "_", name).strip("_")
            while name in self._taken:
                name += "_"
            self._taken.add(name)
        kind = _TYPES.get(array.kind, array.kind)
        if array.axes:
            ranges = ",".join(map(_range, array.axes))
            start = f"array [1..{len(array.entries)}] of var {kind}: {name} :: output_array([{ranges}])"
            self._arrays.append(f"{start} = [{','.join(array.entries)}];\n")
        else:
            self._scalars.append(f"var {kind}: {name} :: output_var = {array.entries[0]};\n")
        return name

    def replace_outputs(self, named: Sequence[tuple[Naming, _OutputArray]]) -> Iterator[Alias]:
        """Unmarks each of MiniZinc's outputs whose value one of these holds. The others stay, as helpers."""
        arrays = {(array.kind, *array.entries): naming.name for naming, array in named}
        places: Mapping[str, tuple[str, int]] = {}
        if any(output.axes is None and output.name not in self._changed for output in self.outputs):
            places = {entry: (naming.name, at) for naming, array in named for at, entry in enumerate(array.entries)}
        for output in self.outputs:
            array = self.array(output)
            if name := arrays.get((array.kind, *array.entries)):
                yield Alias(output.name, name)
            elif output.axes is None and output.name in places:
                yield Alias(output.name, *places[output.name])
            else:
                continue
            self._changed.setdefault(output.name, _respelt(self._found[output.name], ""))

    def text(self) -> str:
        pieces, done = [], 0
        for name, match in self._found.items():
            if name in self._changed:
                pieces += [self._text[done : match.start()], self._changed[name]]
                done = match.end()
        return "".join([*pieces, self._text[done:], *self._scalars, *self._arrays])


def _kind(declaration: re.Match[str]) -> str:
    entry = declaration["type"].rpartition("] of ")[2]
    return next((kind for kind in ("set", "bool", "float") if kind in entry), "int")


def _respelt(declaration: re.Match[str], mark: str) -> str:
    annotations = _OUTPUT.sub("", declaration["annotations"])
    value = f" = {declaration['value']}" if declaration["value"] else ""
    return f"{declaration['type']}: {declaration['name']}{mark}{annotations}{value};\n"


def _axes(ranges: str) -> tuple[Domain, ...]:
    return tuple(Domain.range(int(lo or 1), int(hi or 0)) for lo, hi in _RANGE.findall(ranges))


def _range(axis: Domain) -> str:
    return f"{axis.lo}..{axis.hi}" if axis.size else "1..0"


def _outer_axes(leaf: Leaf) -> int:
    """How many axes belong to the arrays around the innermost one."""
    return sum([len(step) for step in leaf.steps if not isinstance(step, str)][:-1])


def _joined(parts: Sequence[_OutputArray], outer: int) -> _OutputArray | None:
    """The parts, in the order of their outer indices, as one array. None if they do not make a rectangle."""
    if not parts or any(part.axes[outer:] != parts[0].axes[outer:] for part in parts):
        return None
    axes = [Domain.range(first.lo, last.lo) for first, last in zip(parts[0].axes[:outer], parts[-1].axes)]
    if [tuple(axis.lo for axis in part.axes[:outer]) for part in parts] != list(product(*axes)):
        return None
    kind = next((part.kind for part in parts if part.entries), parts[0].kind)
    return _OutputArray(kind, (*axes, *parts[0].axes[outer:]), [entry for part in parts for entry in part.entries])
