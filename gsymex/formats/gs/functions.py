"""Compiles calls of the built-in functions, and constant arrays."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from typing import Any, Protocol

from gsymex.errors import InputError, suggest
from gsymex.formats.gs.folding import apply
from gsymex.formats.gs.scope import Array, Scope
from gsymex.formats.gs.trees import Node, Token
from gsymex.model.constraints import GLOBALS
from gsymex.model.constraints.base import Kind, Mismatch
from gsymex.model.domain import Domain
from gsymex.model.terms import Operand, Term
from gsymex.model.written import nest

_GLOBALS = {name: constraint for constraint in GLOBALS.values() for name in (constraint.name, *constraint.synonyms)}
_ROWS_HINT = "write [[0, 1], [1, 0]], or name a two-dimensional parameter"
_PLACEHOLDERS = {
    Kind.AMOUNT: "E",
    Kind.AMOUNTS: "LIST",
    Kind.LABELS: "LIST",
    Kind.NUMBER: "N",
    Kind.NUMBERS: "LIST",
    Kind.SET: "SET",
    Kind.ROWS: "ROWS",
}
_SIGNATURES = {
    "abs": ["E"],
    "min": ["LIST"],
    "max": ["LIST"],
    "sum": ["LIST"],
    "count": ["LIST", "E"],
    "nvalue": ["LIST"],
    **{name: [_PLACEHOLDERS[kind] for kind in constraint.signature.values()] for name, constraint in _GLOBALS.items()},
}


class Compiler(Protocol):
    """What compiles the arguments."""

    scope: Scope

    def scalar(self, node: Node) -> Callable[[], Operand]: ...
    def constant(self, node: Node) -> Callable[[], int]: ...
    def set(self, node: Node) -> Callable[[], Domain]: ...
    def items(self, node: Node) -> Callable[[], Sequence[Operand]]: ...
    def bindings(self, generators: Sequence[Node]) -> Callable[[], Iterator[None]]: ...
    def named_array(self, node: Node) -> Array | None: ...
    def is_list(self, node: Node) -> bool: ...
    def not_constant(self, node: Node) -> InputError: ...


def call(compiler: Compiler, token: Token, args: Sequence[Node]) -> Callable[[], Operand]:
    name = str(token)
    if name not in _SIGNATURES:
        hint = suggest(name, _SIGNATURES, f"arrays are indexed as {name}[i]; functions are {', '.join(_SIGNATURES)}")
        raise compiler.scope.source.error(token, f"there is no function '{name}'", hint)
    if name in ("min", "max") and args:
        return _extreme(compiler, token, args)
    signature = _SIGNATURES[name]
    if len(args) != len(signature):
        message = f"'{name}' takes {len(signature)} argument{'s' * (len(signature) > 1)}, not {len(args)}"
        raise compiler.scope.source.error(
            token, message, f"write {name}({', '.join(signature)}), with a list as [x, y, z]"
        )
    if name in _GLOBALS:
        return _global(compiler, token, args)
    if name == "abs":
        operand = compiler.scalar(args[0])
        return lambda: apply(name, (operand(),))
    items = compiler.items(args[0])
    if name == "count":
        value = compiler.scalar(args[1])
        return lambda: apply(name, (*items(), value()))
    op = "+" if name == "sum" else name
    return lambda: apply(op, tuple(items()))


def _extreme(compiler: Compiler, token: Token, args: Sequence[Node]) -> Callable[[], Operand]:
    name = str(token)
    if len(args) > 1 or not compiler.is_list(args[0]):
        operands = [compiler.scalar(arg) for arg in args]
        return lambda: apply(name, tuple(operand() for operand in operands))
    items = compiler.items(args[0])

    def extreme() -> Operand:
        operands = tuple(items())
        if not operands:
            raise compiler.scope.source.error(token, f"'{name}' of an empty list has no value", "guard it with 'where'")
        return apply(name, operands)

    return extreme


def _global(compiler: Compiler, token: Token, args: Sequence[Node]) -> Callable[[], Operand]:
    constraint = _GLOBALS[str(token)]
    kinds = list(constraint.signature.values())
    arguments = [_argument(compiler, kind, node) for kind, node in zip(kinds, args)]

    def ground() -> Operand:
        try:
            term = constraint.term(*(argument() for argument in arguments))
        except Mismatch as mismatch:
            place: Node | Token = token
            hint = f"write {token}({', '.join(constraint.signature)})"
            if Kind.ROWS in kinds:
                place, hint = args[kinds.index(Kind.ROWS)], f"{hint}; for its rows, {_ROWS_HINT}"
            raise compiler.scope.source.error(place, f"'{token}' is malformed: {mismatch}", hint) from None
        return apply(term.op, term.args, term.data)

    return ground


def _argument(compiler: Compiler, kind: Kind, node: Node) -> Callable[[], Any]:
    if kind.is_list:
        return compiler.items(node)
    if kind is Kind.NUMBERS:
        return _numbers(compiler, node)
    if kind is Kind.ROWS:
        return _rows(compiler, node)
    single: dict[Kind, Callable[[Node], Callable[[], Any]]] = {
        Kind.AMOUNT: compiler.scalar,
        Kind.NUMBER: compiler.constant,
        Kind.SET: compiler.set,
    }
    return single[kind](node)


def _numbers(compiler: Compiler, node: Node) -> Callable[[], Sequence[Operand]]:
    items = compiler.items(node)

    def numbers() -> Sequence[Operand]:
        found = items()
        if any(isinstance(item, Term) for item in found):
            raise compiler.not_constant(node)
        return found

    return numbers


def _rows(compiler: Compiler, node: Node) -> Callable[[], list[list[int]]]:
    constants = nested_constants(compiler, node)

    def rows() -> list[list[int]]:
        found = constants()
        if not isinstance(found, list) or any(
            not isinstance(row, list) or any(isinstance(value, list) for value in row) for row in found
        ):
            raise compiler.scope.source.error(node, "the table needs rows of integers", _ROWS_HINT)
        return found

    return rows


def nested_constants(compiler: Compiler, node: Node) -> Callable[[], Any]:
    """A function that gives a constant: an integer, or lists of them to any depth."""
    if array := compiler.named_array(node):
        if not array.is_constant:
            raise compiler.not_constant(node)
        entries: Any = array.entries
        nested = nest(entries, [axis.size for axis in array.axes])
        return lambda: nested
    if node.data == "list":
        parts = [nested_constants(compiler, child) for child in node.children[1:]]
        return lambda: [part() for part in parts]
    if node.data == "comprehension":
        with compiler.scope.nested():
            bindings, part = compiler.bindings(node.children[2:]), nested_constants(compiler, node.children[1])
        return lambda: [part() for _ in bindings()]
    return compiler.constant(node)
