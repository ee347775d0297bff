# cython: language_level=3, annotation_typing=False, auto_pickle=False
# mypy: disable-error-code="import-untyped, untyped-decorator, no-any-return"
"""Makes the term of a plain expression straight from its syntax. A generated model has little else.

The compiler gives the same term, but only after making a function for each part. It takes whatever is declined here:
loops, calls, operations on constants alone, and every mistake.
"""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import cython

from gsymex.formats.gs.scope import Array
from gsymex.formats.gs.trees import CONNECTIVE_RULES, Node
from gsymex.model.domain import Domain
from gsymex.model.operators import COMPARISONS, CONNECTIVES
from gsymex.model.terms import Operand, Term
from gsymex.numerals import integer

_TRUTHS = frozenset({*COMPARISONS, *CONNECTIVES})
_DEEPEST = 100


class _Declined(Exception):
    pass


@cython.final
@cython.cclass
class Unrolled:
    _symbols = cython.declare(dict)  # type: Mapping[str, Any]
    _domains = cython.declare(list)  # type: list[Domain]
    _deepest = cython.declare(cython.int)  # type: int

    def __init__(self, symbols: Mapping[str, Any], domains: list[Domain], deepest: int) -> None:
        self._symbols, self._domains, self._deepest = symbols, domains, min(deepest, _DEEPEST)

    def term(self, node: Node, is_truth: bool) -> Operand | None:
        try:
            return self._truth(node, 1) if is_truth else self._number(node, 1)
        except _Declined:
            return None

    @cython.cfunc
    @cython.locals(depth=cython.int)
    def _truth(self, node: Node, depth: int) -> Term:
        term = self._number(node, depth)
        if isinstance(term, int):
            raise _Declined
        if term.op == "var":
            domain = self._domains[term.data]
            if domain.lo < 0 or domain.hi > 1:
                raise _Declined
        elif term.op not in _TRUTHS:
            raise _Declined
        return term

    @cython.cfunc
    @cython.locals(depth=cython.int, rule=str, children=list, args=list, at=cython.Py_ssize_t)
    def _number(self, node: Node, depth: int) -> Operand:
        rule, children = str(node.data), node.children
        depth += 1
        if depth >= self._deepest:
            raise _Declined
        if rule == "number":
            return int(children[0]) if len(children[0]) < 20 else integer(children[0])
        if rule in ("access", "name"):
            array = self._symbols.get(children[0])
            if type(array) is not Array:
                raise _Declined
            entry = array.grid.entry([self._number(children[at], depth) for at in range(1, len(children))])
            if entry is None:
                raise _Declined
            return entry
        if rule == "product":
            for at in range(1, len(children), 2):
                if children[at] != "*":
                    raise _Declined
            return _applied("*", [self._number(children[at], depth) for at in range(0, len(children), 2)])
        if rule == "addition":
            args = [self._number(children[0], depth)]
            for at in range(1, len(children), 2):
                arg = self._number(children[at + 1], depth)
                args.append(arg if children[at] == "+" else _negated(arg))
            return _applied("+", args)
        if rule == "bracketed":
            return self._number(children[1], depth)
        if rule == "prefix" and children[0] == "-":
            return _negated(self._number(children[1], depth))
        if rule in ("prefix", "complement"):
            return Term("!", (self._truth(children[len(children) - 1], depth),))
        if rule == "comparison":
            return _applied(str(children[1]), [self._number(children[0], depth), self._number(children[2], depth)])
        if rule in CONNECTIVE_RULES:
            return Term(CONNECTIVE_RULES[rule], tuple([self._truth(child, depth) for child in children]))
        raise _Declined


@cython.cfunc
def _negated(operand: Operand) -> Operand:
    return -operand if isinstance(operand, int) else Term("neg", (operand,))


@cython.cfunc
@cython.locals(args=list)
def _applied(op: str, args: list[Operand]) -> Term:
    for arg in args:
        if not isinstance(arg, int):
            return Term(op, tuple(args))
    raise _Declined
