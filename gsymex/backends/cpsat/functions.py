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
    """CP-SAT divides the magnitudes, and the sign is put back: with a negative dividend it can miss solutions."""
    numerator, denominator = _magnitude(proto, dividend, 0), _magnitude(proto, divisor, 1)
    is_plain = proto.bounds(dividend)[0] >= 0 and proto.bounds(divisor)[0] > 0
    plain = result if is_plain else proto.integer(0, proto.bounds(numerator)[1])
    proto.add("int_mod" if is_remainder else "int_div", f"target{plain} {field('exprs', [numerator, denominator])}")
    if not is_plain:
        is_zero = proto.member(divisor, Domain.of([0]))
        is_negative = _is_negative(proto, dividend)
        is_negative = is_negative if is_remainder else proto.xor(is_negative, _is_negative(proto, divisor))
        proto.require_equal(result, _ZERO, is_zero)
        proto.require_equal(result, plain, proto.all([~is_zero, ~is_negative]))
        proto.require_equal(result, _ZERO.plus(plain, -1), proto.all([~is_zero, is_negative]))


def _is_negative(proto: Proto, form: Form) -> int:
    return proto.member(form, Domain.range(proto.bounds(form)[0], -1))


def _magnitude(proto: Proto, form: Form, least: int) -> Form:
    lo, hi = proto.bounds(form)
    if lo >= least:
        return proto.affine(form)
    magnitude = proto.integer(least, max(-lo, hi, least))
    _maximum(proto, magnitude, [form, _ZERO.plus(form, -1), Form({}, least)])
    return magnitude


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
