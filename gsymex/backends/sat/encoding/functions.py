"""Encodes the integer functions, given the numbers of their arguments."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import product

from gsymex.backends.sat.encoding import words
from gsymex.backends.sat.encoding.formula import FALSE
from gsymex.backends.sat.encoding.gates import Gates
from gsymex.backends.sat.encoding.integers import Binary, Direct, Number, Order, Unary
from gsymex.model import expr as x
from gsymex.model.domain import Domain

_MOST_ELEMENT_CASES = 20_000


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


def function(gates: Gates, expr: x.Expr, args: Sequence[Number]) -> Number:
    if isinstance(expr, x.Abs):
        return _extreme(gates, expr, [args[0], args[0].scaled(-1)])
    if isinstance(expr, x.Min | x.Max):
        return _extreme(gates, expr, args)
    if isinstance(expr, x.Element):
        return _element(gates, expr, args[0], args[1:])
    if isinstance(expr, x.Product):
        word = _product(gates, args, words.width_for(expr.lo, expr.hi))
    elif isinstance(expr, x.Div | x.Mod):
        word = words.divide(gates, args[0].word(), args[1].word())[isinstance(expr, x.Mod)]
    else:
        raise NotImplementedError(f"{type(expr).__name__} has no encoding")
    return Binary.of_word(gates, word, expr.lo, expr.hi)


def _product(gates: Gates, factors: Sequence[Number], width: int) -> words.Word:
    word, *others = sorted((factor.word() for factor in factors), key=len, reverse=True)
    for other in others:
        if len(other) == 2 and other[1] == FALSE:
            word = words.masked(gates, other[0], word)
        else:
            word = words.multiply(gates, word, other, min(width, len(word) + len(other)))
    return word


def _extreme(gates: Gates, expr: x.Expr, args: Sequence[Number]) -> Number:
    is_min = isinstance(expr, x.Min)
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


def _element(gates: Gates, expr: x.Expr, index: Number, entries: Sequence[Number]) -> Number:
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
