"""Reads a .gs model: declares its sets, parameters and variables, and grounds its constraints."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import chain, islice, pairwise, product
from typing import Any

from gsymex.errors import InputError, Place, suggest
from gsymex.formats.gs.context import Context
from gsymex.formats.gs.data import Datum
from gsymex.formats.gs.expressions import Compiler
from gsymex.formats.gs.functions import declare_definition
from gsymex.formats.gs.generators import bind, check_pattern, looping, pattern_names, refuse_repeats, set_name
from gsymex.formats.gs.nesting import Nesting
from gsymex.formats.gs.parser import parse
from gsymex.formats.gs.scope import OperandArray, Scope, Sort, brief
from gsymex.formats.gs.steps import Loop
from gsymex.formats.gs.syntax import Node, SourceText, Token, all_nodes, names_in, subtrees
from gsymex.formats.gs.syntax_hints import split_words
from gsymex.gc_pause import without_collection
from gsymex.limits import check_limit
from gsymex.model.domain import BOOLEAN, Domain
from gsymex.model.terms import Operand, variable
from gsymex.model.written import Axis, Declaration, Objective, Statement, Written, flatten, nest
from gsymex.numerals import decimal

_WIDEST = 64

_NO_VARIABLES = "a parameter is computed from numbers and parameters; 'def' names an expression on variables"


def read_gs(source: SourceText, data: Mapping[str, Datum], warnings: Sequence[str] = ()) -> Written:
    """The model as it was written, with its loops unrolled for this data."""
    with without_collection():
        statements: list[Node] = parse(source, "gs").children
        _refuse_unknown_data(statements, data)
        if not statements:
            warnings = [*warnings, f"{source.name}: the model is empty"]
        grounder = _Grounder(source, data, warnings)
        for statement in statements:
            grounder.run(statement)
        return grounder.written()


def _refuse_unknown_data(statements: Iterable[Node], data: Mapping[str, Datum]) -> None:
    kinds = {}
    for statement in statements if data else ():
        if statement.data in ("params", "sets", "variables"):
            kinds.update({str(item.children[0]): statement.data[:-1] for item in subtrees(statement)})
        elif statement.data == "definition":
            kinds[str(statement.children[0])] = statement.data
    params = [name for name, kind in kinds.items() if kind == "param"]
    for name, datum in data.items():
        if name not in kinds:
            hint = suggest(name, params, f"its parameters are: {', '.join(params) or 'none'}")
            raise InputError(f"the model has no parameter '{name}'", datum.place, hint)
        if name not in params:
            message = f"'{name}' is a {kinds[name]} of the model, not a parameter"
            raise InputError(message, datum.place, "data gives values only to names declared with 'param'")


class _Grounder:
    """Runs statements in order, and gathers their declarations and ground constraints."""

    def __init__(self, source: SourceText, data: Mapping[str, Datum], warnings: Sequence[str]) -> None:
        self._source = source
        self._data = data
        self._scope = Scope(source)
        self._compiler = Compiler(self._scope)
        self._nesting = Nesting(source)
        self._declarations: list[Declaration] = []
        self._statements: list[Statement] = []
        self._objective: Objective | None = None
        self._warnings = [*warnings, *_backward_arrows(source)]
        # The spans of the source that data overrides, each with the text that says the same.
        self._fillings: list[tuple[int, int, str]] = []

    def written(self) -> Written:
        text, pieces, position = self._source.text, [], 0
        for start, end, filling in self._fillings:
            pieces += [text[position:start], filling, "\n" * text.count("\n", start, end)]
            position = end
        filled = "".join([*pieces, text[position:]])
        sets = {name: symbol for name, symbol in self._scope.symbols.items() if isinstance(symbol, Domain)}
        parts = tuple(self._declarations), tuple(self._statements), self._objective
        return Written(*parts, filled, (*self._warnings, *self._scope.warnings.values()), sets=sets)

    def run(self, statement: Node) -> None:
        kind, children = statement.data, statement.children
        self._nesting.check(statement)
        self._scope.ended.clear()
        if kind == "variables":
            self._variables(children[0], children[1:])
        elif kind == "params":
            for item, separator in zip(children[1::2], children[2::2]):
                self._param(item, separator)
        elif kind == "sets":
            for item in children:
                self._named_set(item.children[0], item.children[2])
        elif kind == "definition":
            declare_definition(self._compiler, statement)
        elif kind == "objective":
            self._set_objective(children[0], children[1])
        else:
            for node, constraints in self._constraints(statement):
                self._statements.append(Statement(self._source.place(node), tuple(constraints())))

    def _constraints(self, statement: Node) -> list[tuple[Node, Callable[[], Iterable[Operand]]]]:
        """Each constraint in a statement, with a function that grounds it."""
        if statement.data == "constraint":
            return [(statement, self._conjuncts(statement.children[0]))]
        generators, *body = subtrees(statement)
        with self._scope.nested():
            loop = looping(self._compiler, generators.children)
            inner = [part for child in body for part in self._constraints(child)]
        return [(node, _chained(loop(constraints))) for node, constraints in inner]

    def _conjuncts(self, node: Node) -> Callable[[], Iterable[Operand]]:
        if not _is_forall(node):
            constraint = self._compiler.truth(node)
            return lambda: (constraint(),)
        _, generators, body = node.children
        with self._scope.nested():
            loop = looping(self._compiler, generators.children)
            return _chained(loop(self._conjuncts(body))) if _is_forall(body) else loop(self._compiler.truth(body))

    def _set_objective(self, word: Token, node: Node) -> None:
        if self._objective:
            message = f"the model already has an objective, on line {self._objective.place.line}"
            raise self._source.error(word, message, "combine the two in one weighted sum")
        term = self._compiler.scalar(node)()
        self._objective = Objective(self._source.place(word), term, word == "maximize")

    def _named_set(self, name: Token, node: Node) -> None:
        value = self._compiler.compile(node)
        self._scope.declare(name, value.ground() if value.sort is Sort.SUBSETS else self._compiler.set(node, value)())

    def _axis(self, node: Node) -> Axis:
        value = self._compiler.compile(node)
        if value.sort is Sort.NUMBER:
            size = node.children[0] if node.data in ("number", "name") else "n"
            raise self._source.error(node, "a set belongs here", f"give the indices, as in 1..{size}")
        if value.sort is not Sort.SUBSETS:
            return Axis(self._compiler.set(node, value)(), set_name(self._compiler, node))
        axis: Axis = value.ground()
        check_limit("variables", axis.size, self._source.place(node))
        self._compiler.spend(node, 0, max(axis.size, 1) * axis.subset_size)
        return axis

    def _variables(self, kind: Token, items: Sequence[Node]) -> None:
        widest = self._type_domain(kind)
        domains = self._scope.domains
        # A domain applies to every name before it that has none.
        given: list[Node | None] = []
        for item in reversed(items):
            given.append(item.children[2] or (given[-1] if given else None))
        for item, domain_node in zip(items, reversed(given)):
            name, axis_nodes = item.children[0], item.children[1].children
            for node in axis_nodes:
                if node.data == "binder":
                    hint = "give only the set; a constraint in a forall can narrow single entries"
                    raise self._source.error(node, "only a parameter's indices have names", hint)
            axes = tuple(map(self._axis, axis_nodes))
            domain, domain_name = widest, ""
            if domain_node is not None:
                values = self._compiler.set(domain_node)()
                domain = values if widest is None else values & widest
                domain_name = set_name(self._compiler, domain_node) if domain == values else ""
            if domain is None:
                indices = f"[{', '.join(axis.set_name or brief(axis) for axis in axes)}]" if axes else ""
                hint = f"write 'int {name}{indices} in 0..9', or give a width, as in 'int8 {name}{indices}'"
                raise self._source.error(name, f"'{name}' has no domain", hint)
            count = math.prod(axis.size for axis in axes)
            check_limit("variables", len(domains) + count, self._source.place(name))
            if count and not domain:
                self._warnings.append(f"{self._source.place(name)}: '{name}' has an empty domain, so nothing fits")
            declared = Declaration(str(name), axes, domain, len(domains), domain_name=domain_name)
            self._scope.declare(
                name, OperandArray.declared(map(variable, declared.variables), axes, domain.lo, domain.hi)
            )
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
        _refuse_unknown_names(self._compiler, item)
        axes = tuple(self._axis(node.children[1] if node.data == "binder" else node) for node in axes_node.children)
        evaluate_default = None if default is None else _default(self._compiler, item, axes)
        datum = self._data.get(name)
        if datum is None:
            if evaluate_default is None:
                hint = f"give it in a data file, or with -D {name}={'[...]' if axes else 'VALUE'}"
                raise self._source.error(name, f"the parameter '{name}' has no value", hint)
            datum = Datum(evaluate_default(), self._source.place(default))
        entries = _entries_of(name, datum, axes)
        self._scope.declare(
            name, OperandArray.declared(entries, axes, min(entries, default=0), max(entries, default=0))
        )
        if name in self._data:
            listed = ", ".join(map(decimal, entries))
            filling = ("= " if equals else " = ") + (f"[{listed}]" if axes else listed)
            self._fillings.append(((equals or separator).start_pos, separator.start_pos, filling))


def _backward_arrows(source: SourceText) -> list[str]:
    """Warns of MiniZinc's implication from right to left, which is valid here and means something else."""
    if " <- " not in source.text:
        return []
    starts = (start for word, start in zip(*split_words(source.text)) if word == "<")
    places = (Place.at(source.name, source.text, start) for start in starts if source.text.startswith("<- ", start))
    return [f"{place}: '<-' is read as '< -'; write an implication with '->'" for place in islice(places, 1)]


def _is_forall(node: Node) -> bool:
    return node.data == "quantifier" and node.children[0] == "forall"


def _chained(loop: Loop) -> Callable[[], Iterable[Operand]]:
    return lambda: chain.from_iterable(loop())


def _refuse_unknown_names(context: Context, item: Node) -> None:
    """Refuses those names in a parameter's declaration for which the usual hint, to declare them, would mislead."""
    name, axes_node, _, node = item.children
    scope, axes = context.scope, axes_node.children
    for axis, following in pairwise(axes):
        if axis.data == "name" and following.data == "binder" and scope.find(axis.children[0]) is None:
            hint = f"give each index its set, as in {name}[i in S, j in S]"
            raise context.error(axis, f"'{axis.children[0]}' is not declared", hint)
    counters = [counter for axis in axes if axis.data == "binder" for counter in names_in(axis.children[0])]
    for used in (used for axis in axes if axis.data == "binder" for used in _free_ends(axis.children[1])):
        if used in counters and scope.find(used) is None:
            hint = "an array is rectangular; give the whole set, or index it by subsets(S, 2)"
            raise context.error(used, f"an axis cannot depend on the index '{used}'", hint)
    is_computed = counters and name not in counters and node is not None and scope.find(name) is None
    for part in all_nodes(node) if is_computed else ():
        if part.data == "access" and part.children[0] == name:
            raise context.error(part, f"'{name}' cannot use itself", "there is no recursion; use sum, min or max")


def _free_ends(node: Node) -> list[Token]:
    """The names in a range that has no generators of its own."""
    is_plain = not any(part.data in ("generator", "extreme") for part in all_nodes(node))
    return names_in(node) if node.data == "span" and is_plain else []


def _default(context: Context, item: Node, axes: Sequence[Axis]) -> Callable[[], Any]:
    """A function that gives the value that the model states, as `Datum.value` would."""
    name, axes_node, _, node = item.children
    binders = [child.children[0] for child in axes_node.children if child.data == "binder"]
    if not binders:
        value = context.compile(node)
        if value.sort in (Sort.SET, Sort.SUBSETS):
            hint = "write a list, as in [i | i in 1..n]" if axes else f"declare it with 'set {name} = ...;'"
            raise context.error(node, "a parameter holds integers, not a set", hint)
        return context.constants(node, value, _NO_VARIABLES)
    if len(binders) < len(axes):
        unnamed = next(child for child in axes_node.children if child.data != "binder")
        raise context.error(unnamed, "this index has no name", f"name all or none, as in {name}[i in S, j in T]")
    groups = [_index_names(context, binder, axis) for binder, axis in zip(binders, axes)]
    are_sets = [axis.subset_size > 0 and binder.data == "name" for binder, axis in zip(binders, axes)]
    with context.scope.nested():
        refuse_repeats(context, list(chain.from_iterable(groups)))
        slots = [bind(context, names, Sort.SET if is_set else Sort.NUMBER) for names, is_set in zip(groups, are_sets)]
        uses = context.scope.local_uses
        value = context.compile(node)
    # Data that has been filled in stands here as one list.
    if value.sort in (Sort.LIST, Sort.ROWS) and uses == context.scope.local_uses:
        return context.constants(node, value)
    entry = context.constant(node, context.number(node, value).ground, _NO_VARIABLES)

    def entries() -> list[int]:
        count = math.prod(axis.size for axis in axes)
        context.spend(name, count)
        found = []
        for cell in product(*(axis.members for axis in axes)) if count else ():
            for group, members, is_set in zip(slots, cell, are_sets):
                for slot, member in zip(group, [Domain.of(members)] if is_set else members):
                    slot.value = member
            found.append(entry())
        return found

    return entries


def _index_names(context: Context, binder: Node, axis: Axis) -> list[Token]:
    if binder.data == "name":
        return binder.children
    names = pattern_names(context, binder)
    check_pattern(context, binder, axis)
    return names


def _entries_of(name: str, datum: Datum, axes: Sequence[Axis]) -> list[int]:
    """A parameter's entries, row by row. One flat list may stand for an array of any rank."""
    declared = f"it is declared as {name}" + (f"[{', '.join(map(brief, axes))}]" if axes else "")
    value = datum.value.tolist() if hasattr(datum.value, "tolist") else datum.value
    if datum.axes:
        index_sets = [Domain.range(1, axis.size) if axis.subset_size else axis.indices for axis in axes]
        is_matrix = len(datum.axes) == 2 and [axis.subset_size for axis in axes] == [2]
        expected = [axes[0].indices] * 2 if is_matrix else index_sets
        if len(datum.axes) != len(expected) or any(a not in (None, b) for a, b in zip(datum.axes, expected)):
            raise InputError(f"the index sets of '{name}' differ from the model's", datum.place, declared)
        if is_matrix and len(value) == expected[0].size ** 2:
            value = nest(value, [expected[0].size] * 2)
    is_flat = isinstance(value, list | tuple) and all(isinstance(part, int) for part in value)
    if len(axes) > 1 and is_flat and len(value) == math.prod(axis.size for axis in axes):
        axes = [Axis(Domain.range(1, len(value)))]
    try:
        return flatten(value, axes, name)
    except InputError as error:
        raise InputError(error.message, datum.place, error.hint or declared) from None
