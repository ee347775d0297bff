"""The global constraints and the functions that have an encoding of their own. The tables are at the end."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from itertools import product
from typing import Any, Protocol

from gsymex.backends.sat.encoding import relations, words
from gsymex.backends.sat.encoding.formula import FALSE
from gsymex.backends.sat.encoding.gates import Gates
from gsymex.backends.sat.encoding.integers import Binary, Direct, Number, Order, Unary
from gsymex.backends.sat.encoding.sums import Addends
from gsymex.model.constraints.all_different import AllDifferent
from gsymex.model.constraints.base import Global
from gsymex.model.constraints.lex import LexLessEqual
from gsymex.model.constraints.table import Table
from gsymex.model.domain import Domain
from gsymex.model.expr import Expr
from gsymex.model.functions.absolute import Abs
from gsymex.model.functions.division import Div, Mod
from gsymex.model.functions.element import Element
from gsymex.model.functions.min_max import Max, Min
from gsymex.model.functions.nvalue import NValue
from gsymex.model.functions.product import Product

_MOST_ELEMENT_CASES = 20_000


class _SatLowering(Protocol):
    """What the entries of the tables need of the encoder."""

    gates: Gates

    def arguments(self, expr: Expr) -> list[Number]: ...

    def literal(self, expr: Expr) -> int: ...


def tabulated(gates: Gates, inputs: Sequence[Unary], results: Sequence[int]) -> Direct:
    """The function of one or two numbers with these results, the last number changing fastest."""
    cells = list(product(*([number.equals(value) for value in number.values] for number in inputs)))
    if len(inputs) == 1:
        ways: dict[int, list[int]] = {}
        for (literal,), result in zip(cells, results):
            ways.setdefault(result, []).append(literal)
        return Direct(gates, {result: gates.any(literals) for result, literals in ways.items()})
    number = Direct.declare(gates, Domain.of(results))
    supports: dict[tuple[int, int, int], list[int]] = {}
    for cell, result in zip(cells, results):
        gates.add_clause([-cell[0], -cell[1], number.equals(result)])
        for side in (0, 1):
            supports.setdefault((side, cell[side], result), []).append(cell[1 - side])
    if len(number.values) <= sum(len(operand.values) for operand in inputs):
        for (side, operand), result in product(enumerate(inputs), number.values):
            for literal in map(operand.equals, operand.values):
                gates.add_clause([-literal, -number.equals(result), *supports.get((side, literal, result), ())])
    return number


def _absolute(gates: Gates, expr: Abs, args: Sequence[Number]) -> Number:
    return _extreme(gates, expr, [args[0], args[0].scaled(-1)])


def _division(gates: Gates, expr: Div | Mod, args: Sequence[Number]) -> Number:
    quotient, remainder = words.divide(gates, args[0].word(), args[1].word())
    return Binary.of_word(gates, remainder if isinstance(expr, Mod) else quotient, expr.lo, expr.hi)


def _product(gates: Gates, expr: Product, factors: Sequence[Number]) -> Number:
    width = words.width_for(expr.lo, expr.hi)
    word, *others = sorted((factor.word() for factor in factors), key=len, reverse=True)
    for other in others:
        if len(other) == 2 and other[1] == FALSE:
            word = words.masked(gates, other[0], word)
        else:
            word = words.multiply(gates, word, other, min(width, len(word) + len(other)))
    return Binary.of_word(gates, word, expr.lo, expr.hi)


def _extreme(gates: Gates, expr: Expr, args: Sequence[Number]) -> Number:
    is_min = isinstance(expr, Min)
    unary = [arg for arg in args if isinstance(arg, Unary)]
    if len(unary) == len(args):
        values = sorted({expr.lo, *(value for arg in unary for value in arg.values if expr.lo <= value <= expr.hi)})
        join = gates.all if is_min else gates.any
        return Order(gates, values, [join([arg.at_least(value) for arg in args]) for value in values[1:]])
    best = args[0].word()
    for arg in args[1:]:
        keeps = words.at_most(gates, best, arg.word())
        best = words.choose(gates, keeps if is_min else -keeps, best, arg.word())
    return Binary.of_word(gates, best, expr.lo, expr.hi)


def _element(gates: Gates, expr: Element, args: Sequence[Number]) -> Number:
    index, *entries = args
    options = [(index.equals(position), entry) for position, entry in enumerate(entries)]
    if index.lo < 0 or index.hi >= len(entries):
        options.append((-index.between(0, len(entries) - 1), Order(gates, [0], [])))
    options = [(chosen, entry) for chosen, entry in options if chosen != FALSE]
    unary = [(chosen, entry) for chosen, entry in options if isinstance(entry, Unary)]
    if len(unary) < len(options) or sum(len(entry.values) for _, entry in unary) > _MOST_ELEMENT_CASES:
        width = words.width_for(expr.lo, expr.hi)
        rows = [words.masked(gates, chosen, words.resized(entry.word(), width)) for chosen, entry in options]
        return Binary.of_word(gates, [gates.any(column) for column in zip(*rows)], expr.lo, expr.hi)
    ways: dict[int, list[int]] = {}
    for chosen, entry in unary:
        for value in entry.values:
            ways.setdefault(value, []).append(gates.all([chosen, entry.equals(value)]))
    result = Direct(gates, {value: gates.any(literals) for value, literals in ways.items()})
    # Both are implied, and let a known result rule out indices.
    gates.add_clause(map(result.equals, result.values))
    gates.at_most_one([result.equals(value) for value in result.values])
    return result


def _pairs(encoder: _SatLowering, lex: LexLessEqual) -> list[tuple[Number, Number]]:
    return list(zip(*lex.unpacked(encoder.arguments(lex), lex.data)))


def _all_different(encoder: _SatLowering, constraint: AllDifferent) -> bool:
    relations.require_all_different(encoder.gates, encoder.arguments(constraint))
    return True


def _table(encoder: _SatLowering, table: Table) -> bool:
    relations.require_table(encoder.gates, encoder.arguments(table), table.rows)
    return True


def _table_literal(encoder: _SatLowering, table: Table) -> int:
    return encoder.gates.any(relations.table_rows(encoder.gates, encoder.arguments(table), table.rows))


def _lex(encoder: _SatLowering, lex: LexLessEqual) -> bool:
    if all(arg.lo == 0 and arg.hi == 1 for arg in lex.args):
        encoder.gates.lex_at_most(*lex.unpacked(list(map(encoder.literal, lex.args)), lex.data))
    else:
        relations.require_lex_at_most(encoder.gates, _pairs(encoder, lex))
    return True


REQUIRED: Mapping[type[Global], Callable[[Any, Any], bool]] = {
    AllDifferent: _all_different,
    Table: _table,
    LexLessEqual: _lex,
}
REIFIED: Mapping[type[Global], Callable[[Any, Any], int]] = {
    AllDifferent: lambda encoder, constraint: relations.all_different(encoder.gates, encoder.arguments(constraint)),
    Table: _table_literal,
    LexLessEqual: lambda encoder, lex: relations.lex_at_most(encoder.gates, _pairs(encoder, lex)),
}
# Each gives the result from the numbers of the arguments. Any other function is encoded by its definition.
FUNCTIONS: Mapping[type[Expr], Callable[[Gates, Any, Sequence[Number]], Number]] = {
    Abs: _absolute,
    Div: _division,
    Element: _element,
    Max: _extreme,
    Min: _extreme,
    Mod: _division,
    Product: _product,
}
# The functions that are encoded as sums. Their terms join those of any sum that they are part of.
SUMS: Mapping[type[Expr], Callable[[Gates, Sequence[Number]], Addends]] = {NValue: relations.distinct_values}
