# cython: language_level=3, wraparound=False
"""Ground terms for the built-ins that make up most of a file."""

from cython.cimports.gsymex.model.terms import new_term

from gsymex.model.signature import Mismatch


def binary(op):
    return lambda left, right: new_term(op, (left, right), None)


def of_list(op):
    return lambda values: new_term(op, tuple(values), None)


def linear(op):
    def build(weights, values, bound):
        if len(weights) != len(values):
            raise Mismatch("its arrays differ in length")
        parts = [
            values[at] if weights[at] == 1 else new_term("*", (weights[at], values[at]), None)
            for at in range(len(values))
        ]
        return new_term(op, (new_term("+", tuple(parts), None), bound), None)

    return build


def clause(plain, negated):
    parts: list = list(plain)
    for value in negated:
        parts.append(new_term("!", (value,), None))
    return new_term("||", tuple(parts), None)


def same(value):
    return value
