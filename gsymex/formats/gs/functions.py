"""Compiles calls of the built-in functions, and constant arrays."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from typing import Any, Protocol

from lark import Token

from gsymex.errors import InputError, suggest
from gsymex.formats.gs.folding import apply
from gsymex.formats.gs.scope import Array, Scope
from gsymex.formats.gs.syntax import Node
from gsymex.model.terms import Operand
from gsymex.model.written import nest

_SIGNATURES = {
    "abs": ["E"],
    "min": ["LIST"],
    "max": ["LIST"],
    "sum": ["LIST"],
    "count": ["LIST", "E"],
    "nvalue": ["LIST"],
    "alldifferent": ["LIST"],
    "table": ["LIST", "ROWS"],
    "lex_le": ["LIST", "LIST"],
    "lex_lt": ["LIST", "LIST"],
}


class Compiler(Protocol):
    """What compiles the arguments."""

    scope: Scope

    def scalar(self, node: Node) -> Callable[[], Operand]: ...
    def constant(self, node: Node) -> Callable[[], int]: ...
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
    if name == "abs":
        operand = compiler.scalar(args[0])
        return lambda: apply(name, (operand(),))
    items = compiler.items(args[0])
    if name == "count":
        value = compiler.scalar(args[1])
        return lambda: apply(name, (*items(), value()))
    if name == "table":
        return _table(compiler, items, args[1])
    if name in ("lex_le", "lex_lt"):
        others = compiler.items(args[1])
        return lambda: apply(name, (*(left := items()), *others()), len(left))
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


def _table(compiler: Compiler, items: Callable[[], Sequence[Operand]], node: Node) -> Callable[[], Operand]:
    constants = nested_constants(compiler, node)

    def table() -> Operand:
        operands, rows = tuple(items()), constants()
        if not isinstance(rows, list) or any(
            not isinstance(row, list) or len(row) != len(operands) or any(isinstance(v, list) for v in row)
            for row in rows
        ):
            message = f"the table needs rows of {len(operands)} integers, one for each item of the list"
            raise compiler.scope.source.error(
                node, message, "write [[0, 1], [1, 0]], or name a two-dimensional parameter"
            )
        return apply("table", operands, frozenset(map(tuple, rows)))

    return table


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
