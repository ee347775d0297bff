"""States expressions with FlatZinc's standard built-ins alone."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cache
from itertools import pairwise
from typing import Any, ClassVar

from gsymex.model import expr as x
from gsymex.model.constraints.base import Global
from gsymex.model.domain import BOOLEAN, Domain
from gsymex.model.functions.absolute import Abs
from gsymex.model.functions.base import Function
from gsymex.model.functions.division import Div, Mod
from gsymex.model.functions.element import Element
from gsymex.model.functions.min_max import Max, Min
from gsymex.model.functions.product import Product
from gsymex.model.linear import Linear, member, relate
from gsymex.model.logic import as_membership, different_pair
from gsymex.numerals import decimal


def listed(parts: Iterable[object]) -> str:
    return f"[{', '.join(decimal(part) if isinstance(part, int) else str(part) for part in parts)}]"


class Flattener:
    """Gathers the declarations and constraints that state expressions. New names start with the prefix.

    `name_of` gives a variable's FlatZinc name, and whether that is a Boolean.
    """

    def __init__(self, pool: x.Pool, name_of: Callable[[x.Var], tuple[str, bool]], prefix: str) -> None:
        self._pool = pool
        self._helpers: dict[x.Expr, tuple[str, bool]] = {}
        self._declared_name_of = name_of
        self._prefix = prefix
        self.declarations: list[str] = []
        self.constraints: list[str] = []
        self.truth = cache(self._truth)
        self.number = cache(self._number)

    def post(self, name: str, *args: object) -> None:
        self.constraints.append(f"constraint {name}({listed(args)[1:-1]});\n")

    def declare(self, name: str, domain: Domain | None, annotation: str = "") -> str:
        """None stands for a Boolean. Holes become constraints, as a set would have to list every value."""
        if domain is None:
            self.declarations.append(f"var bool: {name}{annotation};\n")
            return name
        self.declarations.append(
            f"var {decimal(domain.lo)}..{decimal(max(domain.lo, domain.hi))}: {name}{annotation};\n"
        )
        for (_, before), (after, _) in pairwise(domain.intervals):
            self.post("set_in_reif", name, f"{decimal(before + 1)}..{decimal(after - 1)}", "false")
        return name

    def _fresh(self, domain: Domain | None = None) -> str:
        return self.declare(f"{self._prefix}{len(self.declarations)}", domain, " :: var_is_introduced")

    def _name_of(self, var: x.Var) -> tuple[str, bool]:
        return self._helpers.get(var) or self._declared_name_of(var)

    def _helper(self, domain: Domain) -> x.Expr:
        helper = self._pool.helper(domain)
        self._helpers[helper] = self._fresh(domain), False
        return helper

    def defined(self, name: str, *args: object, domain: Domain | None = None) -> str:
        self.post(name, *args, result := self._fresh(domain))
        return result

    def set_of(self, universe: Domain, held: Sequence[x.Expr]) -> str:
        """A set variable that holds each value of the universe where its truth value says so."""
        name = f"{self._prefix}{len(self.declarations)}"
        members = universe if len(universe.intervals) == 1 else "{" + listed(universe)[1:-1] + "}"
        self.declarations.append(f"var set of {members}: {name} :: var_is_introduced;\n")
        for value, truth in zip(universe, held):
            self.post("set_in_reif", value, name, self.truth(truth))
        return name

    def require(self, constraint: x.Expr) -> None:
        subject, values = as_membership(constraint) or (None, Domain())
        if subject and len(values.intervals) == 1:
            if values.lo > subject.lo:
                self.post("int_lin_le", *self._at_most(Linear([(subject, -1)]), -values.lo))
            if values.hi < subject.hi:
                self.post("int_lin_le", *self._at_most(Linear([(subject, 1)]), values.hi))
        elif pair := different_pair(constraint):
            self.post("int_ne", *map(self.number, pair))
        elif isinstance(constraint, Global):
            for part in constraint.decomposition(self._pool, self._helper):
                self.require(part)
        elif isinstance(constraint, x.And):
            for part in constraint.args:
                self.require(part)
        elif isinstance(constraint, x.Not) and isinstance(constraint.args[0], x.And):
            self.post("bool_clause", "[]", listed(map(self.truth, constraint.args[0].args)))
        else:
            self.post("bool_eq", self.truth(constraint), "true")

    def _at_most(self, linear: Linear, bound: int) -> tuple[str, str, int]:
        return listed(linear.weights.values()), listed(map(self.number, linear.weights)), bound - linear.constant

    def _truth(self, expr: x.Expr) -> str:
        pool = self._pool
        if isinstance(expr, x.Const):
            return "true" if expr.lo else "false"
        if isinstance(expr, x.Var) and self._name_of(expr)[1]:
            return self._name_of(expr)[0]
        if isinstance(expr, x.Not):
            return self.defined("bool_not", self.truth(expr.args[0]))
        if isinstance(expr, x.And):
            return self.defined("array_bool_and", listed(map(self.truth, expr.args)))
        if isinstance(expr, x.Xor):
            result = self.truth(expr.args[0])
            for arg in expr.args[1:]:
                result = self.defined("bool_xor", result, self.truth(arg))
            return result
        if isinstance(expr, x.In):
            subject = self.number(expr.args[0])
            ranges = [self.defined("set_in_reif", subject, Domain.range(lo, hi)) for lo, hi in expr.data.intervals]
            return ranges[0] if len(ranges) == 1 else self.defined("array_bool_or", listed(ranges))
        if isinstance(expr, Global):
            return self.truth(expr.definition(pool))
        return self.defined("int_eq_reif", self.number(expr), 1)

    def _number(self, expr: x.Expr) -> str:
        bounds = Domain.range(expr.lo, expr.hi)
        if isinstance(expr, x.Const):
            return decimal(expr.lo)
        if isinstance(expr, x.Var) and not self._name_of(expr)[1]:
            return self._name_of(expr)[0]
        if isinstance(expr, x.Var | x.Not | x.And | x.Xor | x.In | Global):
            return self.defined("bool2int", self.truth(expr), domain=BOOLEAN)
        if isinstance(expr, x.Sum):
            names = [*map(self.number, expr.args), result := self._fresh(bounds)]
            self.post("int_lin_eq", listed([*expr.data[0], -1]), listed(names), -expr.constant)
            return result
        if not isinstance(expr, Function):
            raise NotImplementedError(f"{type(expr).__name__} has no FlatZinc")
        native = self._NATIVE_FUNCTIONS.get(type(expr))
        return native(self, expr) if native else self.number(expr.definition(self._pool))

    def _element(self, expr: Element) -> str:
        """Indices out of range get entries of 0."""
        index, *entries = expr.args
        inside = member(self._pool, Linear([(index, 1)]), Domain.range(0, len(entries) - 1))
        shifted = self.number(Linear([(index, 1)], 1).expr(self._pool))
        place = self.defined("int_times", shifted, self.number(inside), domain=Domain.range(0, len(entries)))
        self.post("int_plus", place, 1, place := self._fresh(Domain.range(1, len(entries) + 1)))
        options = listed([0, *map(self.number, entries)])
        return self.defined("array_var_int_element", place, options, domain=x.possible_values(expr))

    def _absolute(self, expr: Abs) -> str:
        return self.defined("int_abs", self.number(expr.args[0]), domain=x.possible_values(expr))

    def _chained(self, expr: Product | Min | Max) -> str:
        """FlatZinc's take two arguments at a time."""
        is_product = isinstance(expr, Product)
        name = "int_times" if is_product else f"int_{expr.name}"
        result, lo, hi = self.number(expr.args[0]), expr.args[0].lo, expr.args[0].hi
        for arg in expr.args[1:]:
            ends = [a * b for a in (lo, hi) for b in (arg.lo, arg.hi)] if is_product else [lo, hi, arg.lo, arg.hi]
            lo, hi = min(ends), max(ends)
            result = self.defined(name, result, self.number(arg), domain=Domain.range(lo, hi))
        return result

    def _division(self, expr: x.Expr) -> str:
        """FlatZinc's fails on a divisor of 0, where ours gives 0."""
        dividend, divisor = expr.args
        is_zero = relate(self._pool, divisor, "==", self._pool.false)
        safe = self.number(Linear([(divisor, 1), (is_zero, 1)]).expr(self._pool))
        reach = max(-dividend.lo, dividend.hi)
        name = "int_div" if isinstance(expr, Div) else "int_mod"
        result = self.defined(name, self.number(dividend), safe, domain=Domain.range(-reach, reach))
        return self.defined(
            "int_times", result, self.number(self._pool.negate(is_zero)), domain=Domain.range(expr.lo, expr.hi)
        )

    # The functions that FlatZinc has. The others are written by their definitions.
    _NATIVE_FUNCTIONS: ClassVar[Mapping[type[Function], Callable[[Flattener, Any], str]]] = {
        Abs: _absolute,
        Div: _division,
        Element: _element,
        Max: _chained,
        Min: _chained,
        Mod: _division,
        Product: _chained,
    }
