"""Reads FlatZinc."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import Any, NamedTuple

from gsymex.caching import cached_property
from gsymex.errors import Place, suggest
from gsymex.formats.flatzinc.builtins import BUILTINS, Builtin
from gsymex.formats.flatzinc.inlining import Inliner, definition_in, with_entries, within
from gsymex.formats.flatzinc.search import guide_from
from gsymex.formats.flatzinc.syntax import Call, Item, Name, Parser
from gsymex.limits import check_limit
from gsymex.model.constraints.base import Mismatch
from gsymex.model.domain import Domain
from gsymex.model.terms import Operand, Term, variable
from gsymex.model.written import Axis, Declaration, Objective, Statement, Written

# An integer without bounds gets at least those that Gecode gives it.
_LEAST_REACH = 2**31 - 2
_NUMBER = re.compile(r"(?<![A-Za-z0-9_])[0-9]{1,19}")


class Output(NamedTuple):
    name: str
    axes: tuple[Domain, ...] | None
    is_bool: bool


class FlatModel(NamedTuple):
    written: Written
    items: list[Item]
    outputs: list[Output]
    # For each declared variable of `written`: its FlatZinc name or its constant value, and whether it is a Boolean.
    origins: list[tuple[str | int, bool]]


def read_flatzinc(name: str, text: str) -> Written:
    return read_flat_model(name, text).written


def read_flat_model(name: str, text: str) -> FlatModel:
    return _Reader(name, text).read()


def _annotation(item: Item, name: str) -> Call | None:
    for own in item.annotations:
        if isinstance(own, Name | Call) and own[0] == name:
            return own if isinstance(own, Call) else Call(name, [])
    return None


class _Reader:
    """Variables are numbered as they come, and again at the end, so that each output array is in one piece."""

    def __init__(self, name: str, text: str) -> None:
        self._name = name
        self._text = text
        self._parser = Parser(name, text)
        self._symbols: dict[str, Any] = {}
        self._variables: list[Item] = []
        self._constraints: list[tuple[Item, Operand]] = []
        self._definitions: dict[int, tuple[Operand, int]] = {}
        self._outputs: list[tuple[Output, list[Operand]]] = []

    def read(self) -> FlatModel:
        items = list(self._parser.items())
        for item in items:
            if item.kind in ("parameter", "variable"):
                self._declare(item)
            elif item.kind == "constraint":
                self._constrain(item)
        check_limit("variables", len(self._variables), Place(self._name))
        check_limit("constraints", len(self._constraints), Place(self._name))
        goals = [item for item in items if item.kind in ("satisfy", "minimize", "maximize")]
        if len(goals) != 1:
            at = goals[1].start if goals else len(self._text)
            raise self._parser.error(at, "a model needs exactly one solve item", "the file may be cut short")
        return self._finish(items, goals[0])

    def _resolve(self, value: Any, item: Item) -> Any:
        if isinstance(value, list):
            return [self._resolve(part, item) for part in value]
        if isinstance(value, Name):
            if value.text not in self._symbols:
                raise self._parser.error(
                    value.offset, f"'{value.text}' is not declared", suggest(value.text, self._symbols)
                )
            return self._symbols[value.text]
        if isinstance(value, Call) and value.name == "[]":
            array, *indices = self._resolve(value.args, item)
            if isinstance(array, list) and len(indices) == 1 and indices[0] in range(1, len(array) + 1):
                return array[indices[0] - 1]
        if not isinstance(value, int | Domain):
            raise self._parser.error(item.start, "only integers, Booleans, sets of constants and arrays are supported")
        return value

    def _declare(self, item: Item) -> None:
        error = self._parser.error
        if item.name in self._symbols:
            raise error(item.start, f"'{item.name}' is declared twice")
        if item.value is None and (item.kind == "parameter" or item.length is not None):
            raise error(item.start, f"'{item.name}' has no value", "FlatZinc gives every parameter and array one")
        if item.value is None:
            value: Any = variable(len(self._variables))
            self._variables.append(item)
        else:
            value = self._resolve(item.value, item)
        self._symbols[item.name] = value
        if item.kind == "parameter":
            return
        entries = value if item.length is not None else [value]
        if not _fits("V", entries) or len(entries) != (1 if item.length is None else item.length):
            raise error(item.start, f"the value of '{item.name}' does not fit its type")
        if item.value is not None and item.domain is not None:
            self._constraints += [
                (item, within(e, item.domain)) for e in entries if not self._is_within(e, item.domain)
            ]
        if shape := _annotation(item, "output_array"):
            axes = shape.args[0] if shape.args else None
            if not isinstance(axes, list) or not axes or not all(isinstance(axis, Domain) for axis in axes):
                raise error(item.start, "output_array needs a list of ranges")
            if len(Declaration("", tuple(map(Axis, axes)), Domain(), 0).variables[: len(entries) + 1]) != len(entries):
                raise error(item.start, f"the ranges of output_array do not fit the length of '{item.name}'")
            self._outputs.append((Output(item.name, tuple(axes), item.is_bool), entries))
        elif _annotation(item, "output_var") and item.length is None:
            self._outputs.append((Output(item.name, None, item.is_bool), entries))

    @cached_property
    def _assumed(self) -> Domain:
        """Wide enough for any sum of products of two of the file's numbers."""
        numbers = list(map(int, _NUMBER.findall(self._text)))
        reach = max(_LEAST_REACH, max(numbers, default=0) * sum(numbers))
        return Domain.range(-reach, reach)

    def _declared(self, value: Operand) -> Domain | None:
        return Domain.of([value]) if isinstance(value, int) else self._variables[value.data].domain

    def _domain(self, value: Operand) -> Domain:
        declared = self._declared(value)
        return self._assumed if declared is None else declared

    def _is_within(self, value: Operand, domain: Domain) -> bool:
        return not self._domain(value) - domain

    def _constrain(self, item: Item) -> None:
        name, args = item.value.name, self._resolve(item.value.args, item)
        if name.endswith("_nonshifted") and len(args) == 3 + ("2d" in name):
            args[-2:-2] = self._axes(item, args)
        base, _, suffix = name.rpartition("_")
        link = {"reif": "<->", "imp": "->"}.get(suffix) if base in BUILTINS else None
        builtin = BUILTINS.get(base if link else name)
        if builtin is None:
            kind = "float" if "float" in name else "set variable" if name.startswith("set_") else ""
            hint = f"gsymex has no {kind}s" if kind else "flatten with 'minizinc -c --solver gsymex', or with '-G std'"
            raise self._parser.error(item.start, f"the constraint '{name}' is not supported", hint)
        # The Boolean functions are half reified without a further argument, and bool_xor also stands alone.
        if builtin.is_function and len(args) + bool(not link) == len(builtin.signature) and "bool" in name:
            builtin = Builtin(builtin.signature[:-1], builtin.build)
        signature = builtin.signature + "v" * bool(link)
        if len(args) != len(signature) or not all(map(_fits, signature, args)):
            raise self._parser.error(item.start, f"the arguments do not fit '{name}'", "compare with its definition")
        try:
            constraint = self._build(name, builtin, args[:-1] if link else args)
        except Mismatch as mismatch:
            raise self._parser.error(item.start, f"'{name}' is malformed: {mismatch}") from None
        constraint = Term(link, (args[-1], constraint)) if link else constraint
        defines = _annotation(item, "defines_var")
        target = self._resolve(defines.args[0], item) if defines and defines.args else None
        if isinstance(target, Term) and (value := definition_in(constraint, target.data)) is not None:
            self._definitions.setdefault(target.data, (value, len(self._constraints)))
        self._constraints.append((item, constraint))

    def _axes(self, item: Item, args: list[Any]) -> tuple[Domain, ...]:
        """FlatZinc keeps an array's index sets only in its output annotation."""
        array = item.value.args[-2]
        for output, _ in self._outputs:
            if isinstance(array, Name) and output.name == array.text and len(output.axes or ()) == len(args) - 2:
                return output.axes or ()
        if len(args) == 4:
            hint = "pass them before the array: (i, j, rows, columns, array, result)"
            raise self._parser.error(item.start, "the index sets of this look-up's array are not known", hint)
        return (Domain.range(1, len(args[1]) if isinstance(args[1], list) else 0),)

    def _build(self, name: str, builtin: Builtin, args: Sequence[Any]) -> Operand:
        if not builtin.is_function:
            return builtin.build(*args)
        extra = [self._domain(args[1]), self._declared(args[2])] if name.startswith("int_pow") else []
        return Term("==", (args[-1], builtin.build(*args[:-1], *extra)))

    def _finish(self, items: list[Item], goal: Item) -> FlatModel:
        shown = {entry.data for _, entries in self._outputs for entry in entries if isinstance(entry, Term)}
        introduced = {k for k, item in enumerate(self._variables) if _annotation(item, "var_is_introduced")}
        bodies = [constraint for _, constraint in self._constraints]
        inliner = Inliner(self._definitions, bodies, shown, set() if self._outputs else introduced)
        constraints = self._constraints.copy()
        for index, value in inliner.values.items():
            position = self._definitions[index][1]
            constraints[position] = constraints[position][0], within(value, self._variables[index].domain)
        layout = _Layout(self._variables, self._domain)
        for output, entries in self._outputs:
            layout.add(output.name, output.axes or (), entries, output.is_bool)
        projection = set(range(len(layout.origins)))
        for index, item in enumerate(self._variables):
            if index not in inliner.values and index not in shown:
                if not self._outputs and index not in introduced:
                    projection.add(len(layout.origins))
                layout.add(item.name, (), [variable(index)], item.is_bool)

        def final(term: Operand) -> Operand:
            return with_entries(inliner.substituted(term), layout.renumbered)

        lines = _Lines(self._name, self._text)
        statements = [Statement(lines.place(item.start), (final(term),)) for item, term in constraints if term != 1]
        objective = None
        if goal.kind != "satisfy":
            cost = self._resolve(goal.value, goal)
            if not _fits("v", cost):
                raise self._parser.error(goal.start, "the objective must be an integer")
            objective = Objective(lines.place(goal.start), final(cost), goal.kind == "maximize")
        unbounded = [
            item.name for k, item in enumerate(self._variables) if item.domain is None and k not in inliner.values
        ]
        warnings = [
            f"{self._name}: '{name}' has no bounds, so the answer holds for {self._assumed} only"
            for name in unbounded[:3]
        ]
        statements += [Statement(Place(self._name), tuple(layout.links))] if layout.links else []
        written = Written(
            tuple(layout.declarations),
            tuple(statements),
            objective,
            self._text,
            tuple(warnings),
            "fzn",
            projection=None if len(projection) == len(layout.origins) else frozenset(projection),
            guide=guide_from(goal.annotations, lambda value: self._resolve(value, goal), final),
        )
        return FlatModel(written, items, [output for output, _ in self._outputs], layout.origins)


class _Layout:
    """Declarations for arrays whose entries may be constants, repeats, or variables of narrower domains."""

    def __init__(self, variables: Sequence[Item], domain_of: Any) -> None:
        self._variables = variables
        self._domain_of = domain_of
        self.declarations: list[Declaration] = []
        self.renumbered: list[Operand] = [0] * len(variables)
        self.origins: list[tuple[str | int, bool]] = []
        self.links: list[Operand] = []

    def add(self, name: str, axes: Sequence[Domain], entries: Sequence[Operand], is_bool: bool) -> None:
        domains = list(map(self._domain_of, entries))
        union = Domain(interval for domain in set(domains) for interval in domain.intervals)
        self.declarations.append(Declaration(name, tuple(map(Axis, axes)), union, len(self.origins)))
        for entry, domain in zip(entries, domains):
            own = variable(len(self.origins))
            if isinstance(entry, int):
                self.origins.append((entry, is_bool))
            else:
                self.origins.append((self._variables[entry.data].name, self._variables[entry.data].is_bool))
                if self.renumbered[entry.data] == 0:
                    self.renumbered[entry.data] = own
                else:
                    self.links.append(Term("==", (own, self.renumbered[entry.data])))
            if domain != union:
                self.links.append(Term("in", (own,), domain))


class _Lines:
    """Places for offsets that mostly ascend, without counting the lines anew for each."""

    def __init__(self, name: str, text: str) -> None:
        self._name, self._text, self._offset, self._line = name, text, 0, 1

    def place(self, offset: int) -> Place:
        self._line += self._text.count("\n", self._offset, offset) - self._text.count("\n", offset, self._offset)
        self._offset = offset
        return Place(self._name, self._line, 1, self._text[offset : offset + 100].partition("\n")[0])


def _fits(letter: str, value: Any) -> bool:
    if letter.isupper():
        return isinstance(value, list) and all(_fits(letter.lower(), part) for part in value)
    return isinstance(value, Domain if letter == "s" else int) or (letter == "v" and isinstance(value, Term))
