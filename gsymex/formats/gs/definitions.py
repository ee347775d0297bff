"""Compiles `def` and its uses. A body is compiled for the sorts of its arguments, and sees no name of the caller's."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from gsymex.errors import InputError
from gsymex.formats.gs.context import Context
from gsymex.formats.gs.functions import NAMES, unknown_function
from gsymex.formats.gs.generators import refuse_repeats
from gsymex.formats.gs.scope import Definition, Sort, Value, bindings_text
from gsymex.formats.gs.steps import Listed, Slot
from gsymex.formats.gs.trees import Node, Token, all_nodes, names_in
from gsymex.numerals import counted


def define(context: Context, node: Node) -> None:
    name, parameters, body = node.children
    if name in NAMES:
        raise context.error(name, f"'{name}' is a built-in function", "give this one another name")
    refuse_repeats(context, parameters.children)
    definition = Definition(name, parameters.children, body)
    _refuse_unknown_names(context, definition)
    context.scope.declare(name, definition)


def _refuse_unknown_names(context: Context, definition: Definition) -> None:
    """Also in a definition that is never used. Each use checks the names again, and where counters are known."""
    scope = context.scope
    bound: set[str] = set(definition.parameters)
    for node in all_nodes(definition.body):
        if node.data == "generator":
            for target in node.children[:-2]:
                bound.update([target] if isinstance(target, str) else names_in(target))
        elif node.data == "extreme" and node.children[-1] is not None:
            for clause in node.children[1:-1]:
                clause = clause.children[0] if clause.data == "filtered" else clause
                bound.update(names_in(clause.children[0] if clause.data == "membership" else clause))
    for node in all_nodes(definition.body):
        name, is_call = node.children[0] if node.children else None, node.data == "call"
        if (
            node.data not in ("name", "access", "call")
            or name in scope.symbols
            or name in (NAMES if is_call else bound)
        ):
            continue
        assert name
        if name == definition.name:
            raise context.error(name, f"'{name}' cannot use itself", "there is no recursion; use sum, forall or exists")
        with scope.inside(definition, [Value(Sort.NUMBER, Slot())] * len(definition.parameters)):
            raise unknown_function(context, name) if is_call else scope.undeclared(name)


def use(context: Context, definition: Definition, token: Token, args: Sequence[Node]) -> Value:
    name, place = definition.name, context.scope.source.place
    if len(args) != len(definition.parameters):
        message = f"'{name}' takes {counted(len(definition.parameters), 'argument')}, not {len(args)}"
        hint = f"it is defined on line {place(name).line} as {name}({', '.join(definition.parameters)})"
        raise context.error(token, message, hint)

    def at_this_use(error: InputError, bindings: str = "") -> InputError:
        return InputError(f"{error.message}, in '{name}' as used at {place(token)}{bindings}", error.place, error.hint)

    arguments = list(map(context.compile, args))
    key = tuple((argument.sort, argument.is_truth, argument.array) for argument in arguments)
    if key not in definition.instances:
        slots = [Slot() for _ in arguments]
        try:
            with context.scope.inside(
                definition, (Value(a.sort, slot, a.is_truth, a.array) for a, slot in zip(arguments, slots))
            ):
                definition.instances[key] = slots, context.compile(definition.body)
        except InputError as error:
            raise at_this_use(error) from None
    slots, result = definition.instances[key]
    values, body = Listed([argument.ground for argument in arguments]), result.ground
    counters = list(context.scope.locals)

    def ground() -> Any:
        # All arguments come first, as they may use this definition too.
        for slot, value in zip(slots, values()):
            slot.value = value
        context.spend(token, 1)
        try:
            return body()
        except InputError as error:
            raise at_this_use(error, bindings_text(counters)) from None

    return result._replace(ground=ground)
