"""Writes breaking constraints as CPMpy's expressions, without new variables."""

from __future__ import annotations

import json
from collections.abc import Iterable, Sequence
from typing import Any

import cpmpy
from cpmpy.expressions.core import Comparison, Expression, Operator
from cpmpy.expressions.variables import _NumVarImpl

from gsymex.bridges.builder import MARK
from gsymex.model import expr as x
from gsymex.model.constraints.base import Global
from gsymex.model.constraints.lex import LexLessEqual
from gsymex.model.domain import Domain
from gsymex.model.logic import as_membership
from gsymex.model.model import Model
from gsymex.model.normalise import Normaliser
from gsymex.model.requirements import top_level
from gsymex.model.terms import Operand

# Opens the description of a constraint that lists fixed variables which the model does not use yet.
UNUSED_FIXED = f"{MARK} fixes "


def is_record_of_fixed(constraint: Any) -> bool:
    """Whether `record_fixed` made this constraint, given that it has the mark."""
    if not isinstance(constraint, Comparison) or constraint.name != ">=":
        return False
    var, bound = constraint.args
    return isinstance(var, _NumVarImpl) and not isinstance(bound, Expression) and bool(bound == var.lb)


class CpmpyWriter:
    """Collects CPMpy constraints in `constraints`. `variables` has CPMpy's variable for each of ours."""

    def __init__(self, model: Model, variables: Sequence[Any]) -> None:
        self.constraints: list[Any] = []
        self._variables = variables
        self._pool = model.pool.copy()
        self._normaliser = Normaliser(self._pool, model.definitions.__getitem__)

    def add(self, predicates: Iterable[Operand]) -> None:
        self._post([self._truth(part) for part in top_level(self._pool, map(self._normaliser.truth, predicates))])

    def record_fixed(self, numbers: Iterable[int], unused_names: Sequence[str]) -> None:
        """Adds constraints that always hold, and tell a later call which variables to leave alone."""
        self._post([Comparison(">=", var, var.lb) for var in map(self._variables.__getitem__, numbers)])
        if unused_names:
            # To mention these variables would bring them into the model, and multiply its solutions.
            self._post([cpmpy.BoolVal(True)], UNUSED_FIXED + json.dumps(unused_names))

    def _post(self, constraints: list[Any], description: str = MARK) -> None:
        # A bare variable is the user's object, and must not get the description.
        marked = [Operator("or", [c]) if isinstance(c, _NumVarImpl) else c for c in constraints]
        for constraint in marked:
            constraint.set_description(description, override_print=False)
        self.constraints += marked

    def _truth(self, expr: x.Expr) -> Any:
        if isinstance(expr, x.Const):
            return cpmpy.BoolVal(bool(expr.lo))
        if isinstance(expr, x.Var):
            var = self._variables[expr.index]
            return var if var.is_bool() else var == 1
        if membership := as_membership(expr):
            return self._member(*membership)
        if isinstance(expr, x.Not):
            inner = expr.args[0]
            if isinstance(inner, x.And):
                return cpmpy.any([self._truth(self._pool.negate(arg)) for arg in inner.args])
            return ~self._truth(inner)
        if isinstance(expr, x.And | x.Xor):
            return (cpmpy.all if isinstance(expr, x.And) else cpmpy.Xor)([self._truth(arg) for arg in expr.args])
        if isinstance(expr, x.Sum):
            # Such as y - 1 for y in 1..2, which is a Boolean's image when the two swap.
            return self._member(expr, Domain.of([1]))
        if isinstance(expr, LexLessEqual):
            return cpmpy.LexLessEq(*([self._number(arg) for arg in side] for side in expr.arguments))
        if isinstance(expr, Global):
            return self._truth(expr.definition(self._pool))
        raise NotImplementedError(f"{type(expr).__name__} has no form in a breaking constraint for CPMpy")

    def _number(self, expr: x.Expr) -> Any:
        if isinstance(expr, x.Const):
            return expr.lo
        if isinstance(expr, x.Var):
            return self._variables[expr.index]
        if isinstance(expr, x.Sum):
            return Operator("wsum", [list(expr.data[0]), [self._number(arg) for arg in expr.args]]) + expr.constant
        return self._truth(expr)

    def _member(self, subject: x.Expr, values: Domain) -> Any:
        term = self._number(subject)
        if (others := x.possible_values(subject) - values).size == 1:
            return Comparison("!=", term, others.lo)
        choices = []
        for lo, hi in values.intervals:
            bounds = [(">=", lo)] if lo > subject.lo else []
            bounds += [("<=", hi)] if hi < subject.hi else []
            choices.append(cpmpy.all([Comparison(op, term, n) for op, n in ([("==", lo)] if lo == hi else bounds)]))
        return cpmpy.any(choices)
