"""Compiles the syntax of expressions to functions that give their ground terms for the present bindings.

Names and sorts are checked once, here, also in loops that never run. Constants are folded as the functions run.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from functools import lru_cache
from itertools import chain

from gsymex.formats.gs import folding, functions, indexing
from gsymex.formats.gs.context import Context
from gsymex.formats.gs.folding import apply
from gsymex.formats.gs.generators import looping
from gsymex.formats.gs.scope import Definition, OperandArray, Sort, Value, bindings_text, brief
from gsymex.formats.gs.steps import Comparison, Connective, Ground, Listed, Negation, Operation, Slot
from gsymex.formats.gs.syntax import CONNECTIVE_RULES, Node, Token
from gsymex.model.domain import Domain
from gsymex.model.terms import Operand, Term
from gsymex.numerals import integer

# Asked for at every node, and an Enum is slow to give a member.
_NUMBER = Sort.NUMBER

_OPEN_ENDED = (*CONNECTIVE_RULES, "addition", "product", "prefix", "summation", "span", "power", "extreme")

_CONSTANT_MEMBERS = "a set holds only constants; a list, as in [x, y], may hold variables"


class Compiler(Context):
    """Compiles any expression, by the rule of the grammar that its node names."""

    def compile(self, node: Node) -> Value:
        return _RULES[node.data](self, node)


def _a_number(ground: Ground) -> Value:
    return Value(_NUMBER, ground)


def _a_truth(ground: Ground) -> Value:
    return Value(_NUMBER, ground, True)


def _constant(value: Operand, is_truth: bool = False) -> Value:
    return Value(_NUMBER, Slot(value), is_truth or value in (0, 1))


@lru_cache(maxsize=1024)
def _numeral(text: str) -> Value:
    return _constant(integer(text))


def _named(context: Context, name: Token) -> Value:
    symbol = context.scope.lookup(name)
    if isinstance(symbol, Value):
        return symbol
    if isinstance(symbol, Definition):
        return functions.use_definition(context, symbol, name, [])
    if not isinstance(symbol, OperandArray):
        return Value(Sort.SET if isinstance(symbol, Domain) else Sort.SUBSETS, Slot(symbol))
    if symbol.axes:
        return Value(Sort.LIST, Slot(symbol), array=symbol)
    return _constant(symbol.entries[0], symbol.is_boolean)


def _access(context: Context, node: Node) -> Value:
    name, *indices = node.children
    # A generated model has little else than entries whose indices are numerals, so those are looked up at once.
    numerals = [integer(index.children[0]) for index in indices if index.data == "number"]
    if len(numerals) == len(indices) and isinstance(array := context.scope.find(name), OperandArray):
        entry = array.grid.entry(numerals)
        if entry is not None:
            return Value(_NUMBER, Slot(entry), array.is_boolean)
    indexing.refuse_function(context, name)
    return indexing.access(context, name, _named(context, name), indices)


def _subscript(context: Context, node: Node) -> Value:
    subject, *indices = node.children
    return indexing.access(context, subject, context.compile(subject), indices)


def _call(context: Context, node: Node) -> Value:
    name, *args = node.children
    if isinstance(symbol := context.scope.declared(name), Definition):
        return functions.use_definition(context, symbol, name, args)
    return functions.call(context, name, args)


def _connective(context: Context, node: Node) -> Value:
    return _a_truth(Connective(CONNECTIVE_RULES[node.data], [context.truth(child) for child in node.children]))


def _comparison(context: Context, node: Node) -> Value:
    left_node, op, right_node = node.children
    _refuse_chain(context, left_node, op)
    left, right = context.compile(left_node), context.compile(right_node)
    if left.sort is right.sort is Sort.SET:
        if op not in ("==", "!="):
            hint = context.subset_hint(node) or "A is a subset of B if card(diff(A, B)) == 0"
            raise context.error(op, "sets are compared only with '==' and '!='", hint)
        return _a_truth(lambda: int((left.ground() == right.ground()) == (op == "==")))
    if left.sort is right.sort is Sort.LIST:
        hint = "compare their entries in a forall, or order them with lex_less or lex_lesseq"
        raise context.error(op, f"'{op}' does not compare lists", context.subset_hint(node) or hint)
    sides = context.number(left_node, left).ground, context.number(right_node, right).ground
    return _a_truth(Comparison(str(op), *sides))


def _membership(context: Context, node: Node) -> Value:
    _refuse_chain(context, node.children[0], node.children[1])
    subject, values = context.scalar(node.children[0]), context.set(node.children[1])

    def ground() -> Operand:
        member, members = subject(), values()
        return int(member in members) if isinstance(member, int) else Term("in", (member,), members)

    return _a_truth(ground)


def _refuse_chain(context: Context, left: Node, where: Node | Token) -> None:
    """The grammar takes 'forall (...) a < b < c' as a comparison of the quantifier with c."""
    while left.data in _OPEN_ENDED and left.children[-1] is not None:
        left = left.children[-1]
    if left.data == "quantifier":
        raise context.error(where, "comparisons do not chain", "write a < b && b < c")


def _addition(context: Context, node: Node) -> Value:
    signs, parts = ["+", *node.children[1::2]], map(context.scalar, node.children[::2])
    return _a_number(
        Operation("+", Listed([p if sign == "+" else Negation("neg", p) for sign, p in zip(signs, parts)]))
    )


def _product(context: Context, node: Node) -> Value:
    factors = [context.scalar(node.children[0])]
    for op, child in zip(node.children[1::2], node.children[2::2]):
        if op == "*":
            factors.append(context.scalar(child))
        else:
            factors = [_division(context, op, _multiplied(factors), context.scalar(child))]
    return _a_number(_multiplied(factors))


def _multiplied(factors: list[Ground]) -> Ground:
    return factors[0] if len(factors) == 1 else Operation("*", Listed(factors))


def _division(context: Context, token: Token, dividend: Ground, divisor: Ground) -> Ground:
    op, counters = str(token), list(context.scope.locals)

    def divide() -> Operand:
        args = dividend(), divisor()
        if args[1] == 0:
            hint = "guard it with 'where' or a conditional, or check the data"
            raise context.error(token, f"division by zero{bindings_text(counters)}", hint)
        return apply(op, args)

    return divide


def _power(context: Context, node: Node) -> Value:
    operands, counters = Listed(map(context.scalar, node.children)), list(context.scope.locals)

    def ground() -> Operand:
        base, exponent = operands()
        if isinstance(exponent, int) and exponent < 0:
            message = f"the exponent {brief(exponent)} is negative{bindings_text(counters)}"
            raise context.error(node.children[1], message, "only integers are supported; divide by a positive power")
        try:
            return folding.power(base, exponent, context.scope.domains)
        except folding.PowerTooLarge as error:
            message = f"this power can go past the limit of {error.args[0]:,} bits{bindings_text(counters)}"
            raise context.error(node, message, "check the exponent, or narrow the domains") from None

    return _a_number(ground)


def _conditional(context: Context, node: Node) -> Value:
    condition_node, *branch_nodes = node.children
    condition, (then, otherwise) = context.truth(condition_node), map(context.compile, branch_nodes)
    if {then.sort, otherwise.sort} == {Sort.LIST, Sort.ROWS}:
        then, otherwise = (Value(Sort.ROWS, context.constants(*pair)) for pair in zip(branch_nodes, (then, otherwise)))
    if then.sort is not otherwise.sort:
        message = f"this branch is {otherwise.sort.value}, but the other is {then.sort.value}"
        raise context.error(branch_nodes[1], message, "make them alike")

    def ground() -> object:
        truth = condition()
        if isinstance(truth, int):
            return then.ground() if truth else otherwise.ground()
        if then.sort is not _NUMBER:
            hint = "variables choose only between numbers or conditions, as in 'c ? x in S : x in T'"
            raise context.not_constant(condition_node, hint)
        return context.cases.conditional(truth, then.ground(), otherwise.ground())

    return Value(then.sort, ground, then.is_truth and otherwise.is_truth)


def _prefix(context: Context, node: Node) -> Value:
    op, operand = node.children
    if op == "-":
        return _a_number(Negation("neg", context.scalar(operand)))
    return _a_truth(Negation("!", context.truth(operand)))


def _quantifier(context: Context, node: Node) -> Value:
    word, generators, body = node.children
    op = "&&" if word == "forall" else "||"
    with context.scope.nested(str(word)):
        return _a_truth(Operation(op, looping(context, generators.children)(context.truth(body), op)))


def _summation(context: Context, node: Node) -> Value:
    _, generators, body = node.children
    with context.scope.nested("sum"):
        return _a_number(Operation("+", looping(context, generators.children)(context.scalar(body))))


def _span(context: Context, node: Node) -> Value:
    lo, hi = map(context.constant, node.children)
    return Value(Sort.SET, lambda: Domain.range(lo(), hi()))


def _set_literal(context: Context, node: Node) -> Value:
    members = Listed([_member(context, child) for child in node.children[1:]])
    return Value(Sort.SET, lambda: Domain.of(members()))


def _set_comprehension(context: Context, node: Node) -> Value:
    with context.scope.nested():
        members = looping(context, node.children[2:])(_member(context, node.children[1]))
    return Value(Sort.SET, lambda: Domain.of(members()))


def _member(context: Context, node: Node) -> Ground:
    if node.data == "span":
        raise context.error(node, "a set stands where a number belongs", "drop the braces, or write union(1..3, {5})")
    return context.constant(node, hint=_CONSTANT_MEMBERS)


def _list_literal(context: Context, node: Node) -> Value:
    sort, items = _items(context, node.children[1:])
    return _list(sort, Listed(items))


def _comprehension(context: Context, node: Node) -> Value:
    with context.scope.nested():
        loop = looping(context, node.children[2:])
        sort, (item,) = _items(context, node.children[1:2])
    return _list(sort, loop(item))


def _items(context: Context, nodes: Sequence[Node]) -> tuple[Sort, list[Ground]]:
    values = list(map(context.compile, nodes))
    if all(value.sort is _NUMBER for value in values):
        return Sort.LIST, [value.ground for value in values]
    return Sort.ROWS, list(map(context.constants, nodes, values))


def _list(sort: Sort, items: Ground) -> Value:
    return Value(sort, items if sort is Sort.ROWS else lambda: OperandArray(items()))


def _concatenation(context: Context, node: Node) -> Value:
    values = list(map(context.compile, node.children))
    for child, value in zip(node.children, values):
        if value.sort is _NUMBER:
            raise context.error(child, "a list belongs here", "'++' joins lists, as in x ++ [y]; a sum has one '+'")
    is_nested = any(value.sort is Sort.ROWS for value in values)
    parts = Listed(map(context.constants if is_nested else context.items, node.children, values))

    def joined() -> Iterable[object]:
        lists = parts()
        context.spend(node, sum(map(len, lists)))
        return list(chain.from_iterable(lists))

    return _list(Sort.ROWS if is_nested else Sort.LIST, joined)


_RULES: dict[str, Callable[[Context, Node], Value]] = {
    **dict.fromkeys(CONNECTIVE_RULES, _connective),
    "number": lambda _, node: _numeral(node.children[0]),
    "truth": lambda _, node: _constant(int(node.children[0] == "true")),
    "name": lambda context, node: _named(context, node.children[0]),
    "bracketed": lambda context, node: context.compile(node.children[1]),
    "complement": lambda context, node: _a_truth(Negation("!", context.truth(node.children[0]))),
    "access": _access,
    "subscript": _subscript,
    "call": _call,
    "comparison": _comparison,
    "membership": _membership,
    "addition": _addition,
    "product": _product,
    "power": _power,
    "conditional": _conditional,
    "prefix": _prefix,
    "quantifier": _quantifier,
    "summation": _summation,
    "extreme": functions.extreme,
    "span": _span,
    "set_literal": _set_literal,
    "set_comprehension": _set_comprehension,
    "list": _list_literal,
    "comprehension": _comprehension,
    "concatenation": _concatenation,
}
