"""The integer functions, as CP-SAT's constraints on new variables."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial, reduce
from itertools import product

from gsymex.backends.cpsat.proto import Form, Proto, field
from gsymex.model import expr as x
from gsymex.model.domain import Domain

_ZERO = Form({})


def function(proto: Proto, expr: x.Expr, args: Sequence[Form]) -> Form:
    if isinstance(expr, x.Product):
        return reduce(partial(_product, proto), args)
    result = proto.integer(expr.lo, expr.hi)
    if isinstance(expr, x.Max):
        _maximum(proto, result, args)
    elif isinstance(expr, x.Min):
        _maximum(proto, _ZERO.plus(result, -1), [_ZERO.plus(arg, -1) for arg in args])
    elif isinstance(expr, x.Abs):
        _maximum(proto, result, [args[0], _ZERO.plus(args[0], -1)])
    elif isinstance(expr, x.Div | x.Mod):
        _division(proto, result, args[0], args[1], isinstance(expr, x.Mod))
    elif isinstance(expr, x.Element):
        _element(proto, result, args[0], args[1:])
    else:
        raise NotImplementedError(f"{type(expr).__name__} has no constraint in CP-SAT")
    return result


def _maximum(proto: Proto, result: Form, args: Sequence[Form]) -> None:
    proto.add("lin_max", f"target{result} {field('exprs', args)}")


def _product(proto: Proto, left: Form, right: Form) -> Form:
    corners = [a * b for a, b in product(proto.bounds(left), proto.bounds(right))]
    result = proto.integer(min(corners), max(corners))
    first = proto.affine(left)
    proto.add("int_prod", f"target{result} {field('exprs', [first, first if left == right else proto.affine(right)])}")
    return result


def _division(proto: Proto, result: Form, dividend: Form, divisor: Form, is_remainder: bool) -> None:
    """CP-SAT gets a positive divisor, and the sign is put back afterwards."""
    kind, dividend = "int_mod" if is_remainder else "int_div", proto.affine(dividend)
    lo, hi = proto.bounds(divisor)
    if lo > 0:
        proto.add(kind, f"target{result} {field('exprs', [dividend, proto.affine(divisor)])}")
        return
    magnitude = proto.integer(1, max(-lo, hi, 1))
    _maximum(proto, magnitude, [divisor, _ZERO.plus(divisor, -1), Form({}, 1)])
    least, most = proto.bounds(dividend)
    plain = proto.integer(min(least, 0), max(most, 0))
    proto.add(kind, f"target{plain} {field('exprs', [dividend, magnitude])}")
    for values, sign in (
        (Domain.range(lo, -1), 1 if is_remainder else -1),
        (Domain.of([0]), 0),
        (Domain.range(1, hi), 1),
    ):
        proto.require_equal(result, _ZERO.plus(plain, sign), proto.member(divisor, values))


def _element(proto: Proto, result: Form, index: Form, entries: Sequence[Form]) -> None:
    lo, hi = proto.bounds(index)
    if lo < 0 or hi >= len(entries):
        is_inside = proto.member(index, Domain.range(0, len(entries) - 1))
        given, index = index, proto.integer(0, len(entries))
        proto.require_equal(index, given, is_inside)
        proto.require_equal(index, Form({}, len(entries)), ~is_inside)
        entries = [*entries, _ZERO]
    options = field("exprs", map(proto.affine, entries))
    proto.add("element", f"linear_index{proto.affine(index)} linear_target{result} {options}")
