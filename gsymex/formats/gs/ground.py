"""Runs the statements of a .gs text, giving the model as it was written."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import Any

from gsymex.errors import InputError, suggest
from gsymex.formats.gs.compiler import Compiler
from gsymex.formats.gs.data import Datum
from gsymex.formats.gs.functions import nested_constants
from gsymex.formats.gs.scope import Array, Scope
from gsymex.formats.gs.syntax import Source
from gsymex.formats.gs.trees import Node, Token, subtrees
from gsymex.limits import check_limit, limit, over_limit
from gsymex.model.domain import BOOLEAN, Domain
from gsymex.model.terms import Operand, variable
from gsymex.model.written import Axis, Declaration, Objective, Statement, Written, flatten
from gsymex.numerals import decimal

_WIDEST = 64


def ground(source: Source, data: Mapping[str, Datum], warnings: Sequence[str] = ()) -> Written:
    statements: list[Node] = source.parse("gs").children
    _refuse_unknown_data(statements, data)
    grounder = _Grounder(source, data, warnings)
    for statement in statements:
        _refuse_deep_nesting(source, statement)
        grounder.run(statement)
    return grounder.written()


def _refuse_deep_nesting(source: Source, statement: Node) -> None:
    most = limit("nesting")
    pending: list[tuple[list[Any], int]] = [([statement], 0)]
    while pending:
        nodes, above = pending.pop()
        for node in nodes:
            if node is None or isinstance(node, str):
                continue
            kind, depth = node.data, above
            if kind == "product":
                depth += sum([op != "*" for op in node.children[1::2]])
            elif kind in ("generators", "comprehension"):
                depth += sum(len(child.children[0].children) for child in subtrees(node) if child.data == "generator")
            if depth > most:
                raise over_limit("nesting", source.place(statement))
            if kind not in ("number", "name"):
                pending.append((node.children, depth + 1))


def _refuse_unknown_data(statements: Iterable[Node], data: Mapping[str, Datum]) -> None:
    kinds = {
        str(item.children[0]): statement.data
        for statement in statements
        if statement.data in ("params", "sets", "variables")
        for item in subtrees(statement)
    }
    params = [name for name, kind in kinds.items() if kind == "params"]
    for name, datum in data.items():
        if name not in kinds:
            hint = suggest(name, params, f"its parameters are: {', '.join(params) or 'none'}")
            raise InputError(f"the model has no parameter '{name}'", datum.place, hint)
        if name not in params:
            message = f"'{name}' is a {kinds[name][:-1]} of the model, not a parameter"
            raise InputError(message, datum.place, "data gives values only to names declared with 'param'")


class _Grounder:
    def __init__(self, source: Source, data: Mapping[str, Datum], warnings: Sequence[str]) -> None:
        self._source = source
        self._data = data
        self._scope = Scope(source)
        self._compiler = Compiler(self._scope)
        self._declarations: list[Declaration] = []
        self._statements: list[Statement] = []
        self._sets: dict[str, Domain] = {}
        self._objective: Objective | None = None
        self._warnings = list(warnings)
        # The spans of the source that data overrides, each with the text that says the same.
        self._fillings: list[tuple[int, int, str]] = []

    def written(self) -> Written:
        text, pieces, position = self._source.text, [], 0
        for start, end, filling in self._fillings:
            pieces += [text[position:start], filling, "\n" * text.count("\n", start, end)]
            position = end
        filled = "".join([*pieces, text[position:]])
        return Written(
            tuple(self._declarations),
            tuple(self._statements),
            self._objective,
            filled,
            tuple(self._warnings),
            sets=self._sets,
        )

    def run(self, statement: Node) -> None:
        if statement.data == "variables":
            self._variables(statement.children[0], statement.children[1:])
        elif statement.data == "params":
            for item, separator in zip(statement.children[1::2], statement.children[2::2]):
                self._param(item, separator)
        elif statement.data == "sets":
            for item in statement.children:
                self._sets[str(item.children[0])] = members = self._compiler.set(item.children[2])()
                self._scope.declare(item.children[0], members)
        elif statement.data == "objective":
            self._set_objective(*statement.children)
        else:
            for node, constraints in self._constraints(statement):
                self._statements.append(Statement(self._source.place(node), tuple(constraints())))

    def _constraints(self, statement: Node) -> list[tuple[Node, Callable[[], Iterable[Operand]]]]:
        """Each constraint in a statement, with a function that grounds it."""
        if statement.data == "constraint":
            return [(statement, self._conjuncts(statement.children[0]))]
        generators, *body = subtrees(statement)
        with self._scope.nested():
            bindings = self._compiler.bindings(generators.children)
            inner = [part for child in body for part in self._constraints(child)]
        return [(node, _repeated(bindings, constraints)) for node, constraints in inner]

    def _conjuncts(self, node: Node) -> Callable[[], Iterable[Operand]]:
        if node.data == "quantifier" and node.children[0] == "forall":
            with self._scope.nested():
                bindings = self._compiler.bindings(node.children[1].children)
                return _repeated(bindings, self._conjuncts(node.children[2]))
        constraint = self._compiler.truth(node)
        return lambda: (constraint(),)

    def _set_objective(self, word: Token, node: Node) -> None:
        if self._objective:
            message = f"the model already has an objective, on line {self._objective.place.line}"
            raise self._source.error(word, message, "combine the two in one weighted sum")
        self._objective = Objective(self._source.place(word), self._compiler.scalar(node)(), word == "maximize")

    def _axes(self, node: Node) -> tuple[Axis, ...]:
        return tuple(map(self._axis, node.children))

    def _axis(self, node: Node) -> Axis:
        size = 0
        if node.data == "call" and node.children[0] == "subsets" and len(node.children) == 3:
            node, size = node.children[1], self._compiler.constant(node.children[2])()
        return Axis(self._compiler.set(node)(), str(node.children[0]) if node.data == "name" else "", size)

    def _variables(self, kind: Token, items: Sequence[Node]) -> None:
        widest = self._type_domain(kind)
        domains = self._scope.domains
        # A domain applies to every name before it that has none.
        given: list[Node | None] = []
        for item in reversed(items):
            given.append(item.children[2] or (given[-1] if given else None))
        for item, domain_node in zip(items, reversed(given)):
            name, axes = item.children[0], self._axes(item.children[1])
            domain = widest
            if domain_node is not None:
                values = self._compiler.set(domain_node)()
                domain = values if widest is None else values & widest
            if domain is None:
                hint = f"write 'int {name} in 0..9', or give a width, as in 'int8 {name}'"
                raise self._source.error(name, f"'{name}' has no domain", hint)
            count = math.prod(axis.size for axis in axes)
            check_limit("variables", len(domains) + count, self._source.place(name))
            if count and not domain:
                self._warnings.append(f"{self._source.place(name)}: '{name}' has an empty domain, so nothing fits")
            is_named = domain_node is not None and domain_node.data == "name" and domain == values
            domain_name = str(domain_node.children[0]) if domain_node and is_named else ""
            declared = Declaration(str(name), axes, domain, len(domains), domain_name=domain_name)
            entries = tuple(map(variable, declared.variables))
            self._scope.declare(name, Array(tuple(axis.indices for axis in axes), entries, False, axes))
            self._declarations.append(declared)
            domains += [domain] * count

    def _type_domain(self, kind: Token) -> Domain | None:
        if kind in ("bool", "int"):
            return BOOLEAN if kind == "bool" else None
        if len(kind) > 8 or not 1 <= int(kind[3:]) <= _WIDEST:
            hint = "for any other range, write 'int x in LOW..HIGH'"
            raise self._source.error(kind, f"widths run from int1 to int{_WIDEST}", hint)
        return Domain.range(0, 2 ** int(kind[3:]) - 1)

    def _param(self, item: Node, separator: Token) -> None:
        name, axes_node, equals, default = item.children
        axes = tuple(axis.indices for axis in self._axes(axes_node))
        evaluate_default = None if default is None else nested_constants(self._compiler, default)
        datum = self._data.get(name)
        if datum is None:
            if evaluate_default is None:
                hint = f"give it in a data file, or with -D {name}={'[...]' if axes else 'VALUE'}"
                raise self._source.error(name, f"the parameter '{name}' has no value", hint)
            datum = Datum(evaluate_default(), self._source.place(default))
        entries = _entries(name, datum, axes)
        self._scope.declare(name, Array(axes, tuple(entries), is_constant=True))
        if name in self._data:
            listed = ", ".join(map(decimal, entries))
            filling = ("= " if equals else " = ") + (f"[{listed}]" if axes else listed)
            self._fillings.append(((equals or separator).start_pos, separator.start_pos, filling))


def _repeated(
    bindings: Callable[[], Iterator[None]], constraints: Callable[[], Iterable[Operand]]
) -> Callable[[], Iterable[Operand]]:
    return lambda: (constraint for _ in bindings() for constraint in constraints())


def _entries(name: str, datum: Datum, axes: Sequence[Domain]) -> list[int]:
    """A parameter's values, row by row. One flat list may stand for an array of any rank."""
    declared = f"it is declared as {name}" + (f"[{', '.join(map(str, axes))}]" if axes else "")
    if datum.axes and (len(datum.axes) != len(axes) or any(a not in (None, b) for a, b in zip(datum.axes, axes))):
        raise InputError(f"the index sets of '{name}' differ from the model's", datum.place, declared)
    shape = [axis.size for axis in axes]
    value = datum.value.tolist() if hasattr(datum.value, "tolist") else datum.value
    is_flat = isinstance(value, list | tuple) and all(isinstance(part, int) for part in value)
    if len(shape) > 1 and is_flat and len(value) == math.prod(shape):
        shape = [len(value)]
    try:
        return flatten(value, shape, name)
    except InputError as error:
        raise InputError(error.message, datum.place, declared) from None
