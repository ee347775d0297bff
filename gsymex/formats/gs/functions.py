"""Compiles calls: of the built-in functions, of the global constraints, and of the model's own `def`."""

from __future__ import annotations

import operator
from collections.abc import Callable, Mapping, Sequence
from functools import reduce
from typing import Any

from gsymex.errors import InputError
from gsymex.formats.gs.context import Context
from gsymex.formats.gs.folding import apply
from gsymex.formats.gs.generators import looping, refuse_repeats, subsets
from gsymex.formats.gs.scope import Definition, OperandArray, Sort, Value, bindings_text
from gsymex.formats.gs.steps import Ground, Listed, Operation, Slot
from gsymex.formats.gs.syntax import Node, Token, all_nodes, first_token, names_in
from gsymex.formats.gs.syntax_hints import FOREIGN_FUNCTIONS, nearest
from gsymex.model.constraints import GLOBALS
from gsymex.model.domain import Domain
from gsymex.model.functions import FUNCTIONS
from gsymex.model.signature import Application, Kind, Mismatch
from gsymex.model.terms import Lookup, Operand, Term
from gsymex.numerals import counted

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


def call(context: Context, token: Token, args: Sequence[Node]) -> Value:
    if token not in _FUNCTIONS:
        raise _unknown_function(context, token)
    compile_call, signature = _FUNCTIONS[token]
    count = len(signature) - (is_open := signature[-1] == "...")
    if len(args) < count or (len(args) > count and not is_open):
        message = f"'{token}' takes {'at least ' if is_open else ''}{counted(count, 'argument')}, not {len(args)}"
        hint = f"write {token}({', '.join(signature)})"
        if "LIST" in signature:
            hint += ", with a list as [x, y, z]"
        if token == "count" and len(args) == 1:
            hint += "; sum(LIST) counts the conditions that hold"
        raise context.error(token, message, hint)
    return compile_call(context, token, args)


def _unknown_function(context: Context, name: Token) -> InputError:
    symbol = context.scope.find(name)
    if (isinstance(symbol, OperandArray) and symbol.axes) or (isinstance(symbol, Value) and symbol.sort is Sort.LIST):
        hint = f"arrays are indexed as {name}[i]"
    elif name in FOREIGN_FUNCTIONS:
        hint = FOREIGN_FUNCTIONS[name]
    elif symbol is not None:
        hint = f"a product is written {name} * (...), and each statement ends in ';'"
    else:
        defined = [other for other, symbol in context.scope.symbols.items() if isinstance(symbol, Definition)]
        hint = nearest(name, [*_NAMES, *defined, "forall", "exists", "minimize", "maximize"])
    hint = hint or f"define it first, as in 'def {name}(a) = a + 1;'; built in are {', '.join(_NAMES)}"
    return context.error(name, f"there is no function '{name}'", hint)


def _set_operation(context: Context, token: Token, args: Sequence[Node]) -> Value:
    operands = Listed([context.set(arg) for arg in args])
    if token == "union":
        return Value(Sort.SET, lambda: Domain(interval for members in operands() for interval in members.intervals))
    operation = operator.and_ if token == "intersect" else operator.sub
    return Value(Sort.SET, lambda: reduce(operation, operands()))


def _card(context: Context, _: Token, args: Sequence[Node]) -> Value:
    value = context.compile(args[0])
    if value.sort is Sort.LIST:
        hint = "take card of the set that indexes it; nvalue(LIST) is the number of different values"
        raise context.error(args[0], "a set belongs here, not a list", hint)
    members = value.ground if value.sort is Sort.SUBSETS else context.set(args[0], value)
    return Value(Sort.NUMBER, lambda: members().size)


def _sum(context: Context, _: Token, args: Sequence[Node]) -> Value:
    items = context.items(args[0])
    return Value(Sort.NUMBER, Operation("+", lambda: [*items()]))


def _function(context: Context, token: Token, args: Sequence[Node]) -> Value:
    function = FUNCTIONS[token]
    first, *others = function.signature.values()
    if not function.is_flat or function.check is not Application.check or any(kind.is_list for kind in others):
        return Value(Sort.NUMBER, _checked_call(context, token, args, function, {}))
    # With nothing to check or to pack, the operands are strung together at once.
    if not first.is_list:
        return Value(Sort.NUMBER, Operation(function.name, Listed(map(context.scalar, args))))
    items, rest = context.items(args[0]), Listed(map(context.scalar, args[1:]))
    return Value(Sort.NUMBER, Operation(function.name, lambda: [*items(), *rest()]))


def extreme(context: Context, node: Node) -> Value:
    token, *clauses, body = node.children
    if body is not None:
        with context.scope.nested(str(token)):
            return _extreme_of(context, token, looping(context, _as_generators(context, node))(context.scalar(body)))
    may_bind = bool(clauses) and clauses[-1].data == "membership" and clauses[-1].children[0].data == "name"
    is_unbound = may_bind and context.scope.find(first_token(clauses[-1])) is None
    hint = f"write {token} (i in S) x[i]; a body that starts with '-' goes in brackets"
    if is_unbound or any(clause.data in ("filtered", "generator") for clause in clauses):
        raise context.error(token, f"the generators of '{token}' have no body", hint)
    if may_bind and len(clauses) == 1:
        context.scope.warn(token, f"this is the '{token}' of one truth value, as no body follows; {hint}")
    return call(context, token, clauses)


def _as_generators(context: Context, node: Node) -> list[Node]:
    """The parser cannot know that the clauses `i` and `j in S` are no arguments until it sees the body."""
    generators: list[Node] = []
    names: list[Token] = []
    for clause in node.children[1:-1]:
        head, condition = clause.children if clause.data == "filtered" else (clause, None)
        if clause.data == "name":
            names.append(clause.children[0])
        elif clause.data == "generator" and not names:
            generators.append(clause)
        elif head.data == "membership" and head.children[0].data == "name":
            generators.append(Node("generator", [*names, first_token(head), head.children[1], condition]))
            names = []
        else:
            break
    else:
        if generators and not names:
            return generators
    word, body = node.children[0], node.children[-1]
    hint = f"end each statement with ';', or give '{word}' generators, as in {word} (i in S) x[i]"
    raise context.error(body, f"missing ';' or an operator before '{first_token(body)}'", hint)


def _extreme(context: Context, token: Token, args: Sequence[Node]) -> Value:
    first = context.compile(args[0])
    if len(args) > 1 or first.sort is Sort.NUMBER:
        operands = [context.number(args[0], first).ground, *map(context.scalar, args[1:])]
        return Value(Sort.NUMBER, Operation(str(token), Listed(operands)))
    if first.sort is Sort.SET:
        return _extreme_of(context, token, lambda: [ends.lo, ends.hi] if (ends := first.ground()) else [])
    return _extreme_of(context, token, context.items(args[0], first))


def _extreme_of(context: Context, token: Token, items: Ground) -> Value:
    def operands() -> list[Operand]:
        found = list(items())
        if not found:
            hint = "guard it with 'where', or with a conditional"
            raise context.error(token, f"'{token}' of an empty list has no value", hint)
        return found

    return Value(Sort.NUMBER, Operation(str(token), operands))


def _global(context: Context, token: Token, args: Sequence[Node]) -> Value:
    constraint = _GLOBALS[token]
    return Value(Sort.NUMBER, _checked_call(context, token, args, constraint, constraint.pointers), is_truth=True)


def _checked_call(
    context: Context, token: Token, args: Sequence[Node], called: type[Application], pointers: Mapping[str, str]
) -> Ground:
    kinds = list(called.signature.values())
    arguments = Listed([_argument(context, kind, node) for kind, node in zip(kinds, args)])

    def ground() -> Operand:
        given = dict(zip(called.signature, arguments()))
        plain = {name: value.entries if isinstance(value, OperandArray) else value for name, value in given.items()}
        for name, target in pointers.items():
            plain[name] = _places(plain[name], given[target])
        try:
            term = called.term(*plain.values())
        except Mismatch as mismatch:
            place: Node | Token = token
            hint = f"write {token}({', '.join(called.signature)})"
            if Kind.ROWS in kinds:
                place, hint = args[kinds.index(Kind.ROWS)], f"{hint}; for its rows, {_ROWS_HINT}"
            raise context.error(place, f"'{token}' is malformed: {mismatch}", hint) from None
        return apply(term.op, term.args, term.data)

    return ground


def _places(indices: Sequence[Operand], array: OperandArray) -> Sequence[Operand]:
    """From the indices of a one-dimensional array to its places, which the constraints count from 1."""
    if len(array.axes) > 1 or array.axes[0].width > 1:
        return indices
    axis = array.axes[0].indices
    if len(axis.intervals) <= 1:
        return indices if axis.lo == 1 else [apply("+", (index, 1 - axis.lo)) for index in indices]
    lookup = Lookup((axis,), tuple(range(1, axis.size + 1)))
    places = dict(zip(axis, lookup.entries))
    return [places.get(index, 0) if isinstance(index, int) else Term("element", (index,), lookup) for index in indices]


def _argument(context: Context, kind: Kind, node: Node) -> Ground:
    if kind.is_list:
        return context.array(node)
    if kind is Kind.NUMBERS:
        return _numbers(context, node)
    if kind is Kind.ROWS:
        return _rows(context, node)
    single: dict[Kind, Callable[[Node], Callable[[], Any]]] = {
        Kind.AMOUNT: context.scalar,
        Kind.NUMBER: context.constant,
        Kind.SET: context.set,
    }
    return single[kind](node)


def _numbers(context: Context, node: Node) -> Callable[[], Sequence[Operand]]:
    items = context.items(node)

    def numbers() -> Sequence[Operand]:
        found = items()
        if any(isinstance(item, Term) for item in found):
            raise context.not_constant(node, "use only numbers and parameters here")
        return found

    return numbers


def _rows(context: Context, node: Node) -> Callable[[], list[list[int]]]:
    constants = context.constants(node)

    def rows() -> list[list[int]]:
        found = constants()
        if not isinstance(found, list) or any(
            not isinstance(row, list) or any(isinstance(value, list) for value in row) for row in found
        ):
            raise context.error(node, "the table needs rows of integers", _ROWS_HINT)
        return found

    return rows


def declare_definition(context: Context, node: Node) -> None:
    name, parameters, body = node.children
    if name in _NAMES:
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
            or name in (_NAMES if is_call else bound)
        ):
            continue
        assert name
        if name == definition.name:
            raise context.error(name, f"'{name}' cannot use itself", "there is no recursion; use sum, forall or exists")
        with scope.inside(definition, [Value(Sort.NUMBER, Slot())] * len(definition.parameters)):
            raise _unknown_function(context, name) if is_call else scope.undeclared(name)


def use_definition(context: Context, definition: Definition, token: Token, args: Sequence[Node]) -> Value:
    """The body is compiled once for each choice of sorts among the arguments, and sees no name of the caller's."""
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

    return Value(result.sort, ground, result.is_truth, result.array, result.is_subset_counter)


# What compiles each, and its arguments as a hint shows them.
_FUNCTIONS: dict[str, tuple[Callable[[Context, Token, Sequence[Node]], Value], list[str]]] = {
    **{name: (_function, [_PLACEHOLDERS[kind] for kind in f.signature.values()]) for name, f in FUNCTIONS.items()},
    # These two also take several numbers, a set, or generators.
    "min": (_extreme, ["E", "..."]),
    "max": (_extreme, ["E", "..."]),
    "sum": (_sum, ["LIST"]),
    "union": (_set_operation, ["SET", "SET", "..."]),
    "intersect": (_set_operation, ["SET", "SET", "..."]),
    "diff": (_set_operation, ["SET", "SET"]),
    "card": (_card, ["SET"]),
    "subsets": (subsets, ["SET", "N"]),
    **{name: (_global, [_PLACEHOLDERS[kind] for kind in c.signature.values()]) for name, c in _GLOBALS.items()},
}
_NAMES = _FUNCTIONS.keys()
