# cython: language_level=3, annotation_typing=False, auto_pickle=False
# mypy: disable-error-code="import-not-found, import-untyped, no-any-return"
"""FlatZinc's integer and Boolean built-ins, and the global constraints that our library keeps, as ground terms."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from cython.cimports.gsymex.model.terms import new_term

from gsymex.formats.flatzinc import sets
from gsymex.formats.flatzinc.values import NamedArray
from gsymex.model.constraints import GLOBALS
from gsymex.model.constraints.table import Table
from gsymex.model.domain import Domain
from gsymex.model.functions import FUNCTIONS
from gsymex.model.functions.min_max import Max, Min
from gsymex.model.signature import Application, Kind, Mismatch
from gsymex.model.terms import Lookup, Operand, Term


class Builtin(NamedTuple):
    """How to check a constraint's arguments, and make its term."""

    # A letter for each argument: v a value, i an integer constant, s a constant set, z any set, m also an infinite one.
    # Capitals are lists of those.
    signature: str
    # Gives the constraint. For a function it gives the value of the last argument, and does not take that one.
    build: Callable[..., Operand]
    is_function: bool = False
    # What the reader adds to the arguments: "axes", "domains" or "last members".
    needs: str = ""
    # Whether it gives a conjunction with an equation for each possible member of its last argument.
    defines_set: bool = False


def _term(op: str, *args: Operand, data: Any = None) -> Term:
    return Term(op, args, data)


def _binary(op: str) -> Callable[[Operand, Operand], Term]:
    return lambda left, right: new_term(op, (left, right), None)


def _of_list(op: str) -> Callable[[Sequence[Operand]], Term]:
    return lambda values: new_term(op, tuple(values), None)


def _linear(op: str) -> Callable[[Sequence[int], Sequence[Operand], Operand], Term]:
    def build(weights: Sequence[int], values: Sequence[Operand], bound: Operand) -> Term:
        if len(weights) != len(values):
            raise Mismatch("its arrays differ in length")
        parts = [
            values[at] if weights[at] == 1 else new_term("*", (weights[at], values[at]), None)
            for at in range(len(values))
        ]
        return new_term(op, (new_term("+", tuple(parts), None), bound), None)

    return build


def _clause(plain: Sequence[Operand], negated: Sequence[Operand]) -> Term:
    parts = list(plain)
    for value in negated:
        parts.append(new_term("!", (value,), None))
    return new_term("||", tuple(parts), None)


def _paired(left: Sequence[Any], right: Sequence[Any]) -> list[tuple[Any, Any]]:
    if len(left) != len(right):
        raise Mismatch("its arrays differ in length")
    return list(zip(left, right))


def _once(array: Sequence[Any], key: Any, derive: Callable[[], Any]) -> Any:
    """What follows from an array is shared by all the constraints that name it."""
    if not isinstance(array, NamedArray):
        return derive()
    if key not in array.derived:
        array.derived[key] = derive()
    return array.derived[key]


def _element(index: Operand, entries: Sequence[Operand]) -> Term:
    lookup = _once(entries, "element", lambda: Lookup((Domain.range(1, len(entries)),), tuple(entries)))
    return Term("element", (index,), lookup)


def _split(args: Sequence[Any]) -> tuple[tuple[Operand, ...], tuple[Domain, ...], Any]:
    """The indices, their index sets, and the entries row by row."""
    indices, axes, entries = tuple(args[: len(args) // 2]), tuple(args[len(args) // 2 : -1]), args[-1]
    if math.prod(axis.size for axis in axes) != len(entries):
        raise Mismatch("its index sets do not fit its array")
    return indices, axes, entries


def _look_up(*args: Any) -> Term:
    indices, axes, entries = _split(args)
    return Term("element", indices, _once(entries, axes, lambda: Lookup(axes, tuple(entries))))


def _set_element(index: Operand, entries: Sequence[sets.Set], result: sets.Set) -> Term:
    return sets.chosen([index], [Domain.range(1, len(entries))], entries, result)


def _set_look_up(*args: Any) -> Term:
    return sets.chosen(*_split(args[:-1]), args[-1])


def loses_powers(exponents: Domain | None, results: Domain | None) -> bool:
    return results is None and (exponents is None or exponents.hi > _MOST_POWERS)


def _power(base: Operand, exponent: Operand, exponents: Domain | None, results: Domain | None) -> Operand:
    """A negative exponent gives 1 div the power. Past the result's bits, only a base of -1, 0 or 1 fits."""
    most = max(1, (_WIDEST_INTEGER if results is None else max(results.hi, -results.lo)).bit_length())
    if results is None and exponents is not None and not loses_powers(exponents, results):
        most = max(most, exponents.hi)
    if exponents is None:
        exponents = Domain.range(-_WIDEST_INTEGER, _WIDEST_INTEGER)
    plain = exponents & Domain.range(0, most)
    if plain.hi > _MOST_POWERS:
        raise Mismatch(f"its exponent or its result's bits must be at most {_MOST_POWERS}")
    cases = [_term("*", _term("==", exponent, value), _term("*", 1, *[base] * value)) for value in plain]
    if plain == exponents:
        return _term("+", *cases)
    is_unit = _term("in", base, data=Domain.range(-1, 1))
    is_negative, is_large = _term("<", exponent, 0), _term(">", exponent, most)
    is_minus = _term("&&", _term("==", base, -1), _term("!=", _term("%", exponent, 2), 0))
    unit_power = _term("+", _term("&&", is_unit, _term("!=", base, 0)), _term("*", -2, is_minus))
    defined = _term("&&", _term("->", is_negative, _term("!=", base, 0)), _term("->", is_large, is_unit))
    return _term("/", _term("+", *cases, _term("*", _term("||", is_negative, is_large), unit_power)), defined)


def _table(values: Sequence[Operand], cells: Sequence[int]) -> Term:
    if not values or len(cells) % len(values):
        raise Mismatch("its rows do not fit its variables")
    layout = _once(cells, len(values), lambda: Table.term(values, _rows(len(values), cells)).data)
    return Term(Table.name, tuple(values), layout)


def _rows(width: int, cells: Sequence[int]) -> list[Sequence[int]]:
    if width < 1 or len(cells) % width:
        raise Mismatch("its cells do not make whole rows")
    return [cells[start : start + width] for start in range(0, len(cells), width)]


def _global(constraint: type[Application]) -> Builtin:
    """FlatZinc has no tables, so one comes as two arguments: its width, and its cells row by row."""
    kinds = constraint.signature.values()

    def build(*args: Any) -> Term:
        given = iter(args)
        return constraint.term(
            *[_rows(next(given), next(given)) if kind is Kind.ROWS else next(given) for kind in kinds]
        )

    return Builtin("".join(_LETTERS[kind] for kind in kinds), build)


def _function(function: type[Application]) -> Builtin:
    """The result comes last."""
    call = _global(function)
    return Builtin(call.signature + "v", call.build, is_function=True)


def _cardinality(values: Sequence[Operand], cover: Sequence[int], *ends: Sequence[Operand]) -> Term:
    """With one list the counts are exact; with two they are bounds."""
    ops = ("==",) if len(ends) == 1 else (">=", "<=")
    return _term(
        "&&",
        *(_term(op, _term("count", *values, v), end) for op, row in zip(ops, ends) for v, end in _paired(cover, row)),
    )


_LETTERS = {
    Kind.AMOUNT: "v",
    Kind.AMOUNTS: "V",
    Kind.LABELS: "V",
    Kind.NUMBER: "i",
    Kind.NUMBERS: "I",
    Kind.SET: "s",
    Kind.ROWS: "iI",
}
_MOST_POWERS = 256
_WIDEST_INTEGER = 2**63
_COMPARISONS = {"eq": "==", "ne": "!=", "le": "<=", "lt": "<", "ge": ">=", "gt": ">"}

BUILTINS: dict[str, Builtin] = {
    **{f"{kind}_{name}": Builtin("vv", _binary(op)) for name, op in _COMPARISONS.items() for kind in ("int", "bool")},
    **{f"{kind}_lin_{n}": Builtin("IVv", _linear(op)) for n, op in _COMPARISONS.items() for kind in ("int", "bool")},
    **{
        name: Builtin("vvv", _binary(op), True)
        for name, op in {
            "int_plus": "+",
            "int_times": "*",
            "int_div": "/",
            "int_mod": "%",
            "int_min": "min",
            "int_max": "max",
            "bool_and": "&&",
            "bool_or": "||",
            "bool_xor": "!=",
        }.items()
    },
    **{f"array_{kind}_element": Builtin("vVv", _element, True) for kind in ("int", "bool", "var_int", "var_bool")},
    **{f"array_var_{kind}_element_nonshifted": Builtin("vsVv", _look_up, True, "axes") for kind in ("int", "bool")},
    **{f"array_var_{kind}_element2d_nonshifted": Builtin("vvssVv", _look_up, True, "axes") for kind in ("int", "bool")},
    "gsymex_element2d": Builtin("vvssVv", _look_up, True),
    "int_abs": Builtin("vv", lambda value: _term("abs", value), True),
    "int_pow": Builtin("vvv", _power, True, "domains"),
    "int_pow_fixed": Builtin("vvv", _power, True, "domains"),
    "bool2int": Builtin("vv", lambda value: value, True),
    "bool_not": Builtin("vv", lambda value: _term("!", value), True),
    "bool_clause": Builtin("VV", _clause),
    "array_bool_and": Builtin("Vv", _of_list("&&"), True),
    "array_bool_or": Builtin("Vv", _of_list("||"), True),
    "array_bool_xor": Builtin("V", lambda values: _term("<->", *values, int(len(values) % 2 == 1))),
    "array_int_maximum": Builtin("vV", lambda result, values: _term("==", result, Max.term(values))),
    "array_int_minimum": Builtin("vV", lambda result, values: _term("==", result, Min.term(values))),
    "set_in": Builtin("vm", sets.contains),
    "set_card": Builtin("zv", sets.cardinality, True),
    "set_eq": Builtin("zz", sets.equal, defines_set=True),
    "set_ne": Builtin("zz", lambda left, right: _term("!", sets.equal(left, right))),
    "set_subset": Builtin("zz", sets.subset),
    "set_superset": Builtin("zz", lambda whole, part: sets.subset(part, whole)),
    "set_le": Builtin("zz", lambda left, right: sets.ordered(left, right, False), needs="last members"),
    "set_lt": Builtin("zz", lambda left, right: sets.ordered(left, right, True), needs="last members"),
    **{
        f"set_{name}": Builtin("zzz", sets.operation(combine), defines_set=True)
        for name, combine in {
            "union": _binary("||"),
            "intersect": _binary("&&"),
            "symdiff": _binary("!="),
            "diff": _binary(">"),
        }.items()
    },
    **{f"array_{kind}_element": Builtin("vZz", _set_element, defines_set=True) for kind in ("set", "var_set")},
    "array_var_set_element_nonshifted": Builtin("vsZz", _set_look_up, needs="axes", defines_set=True),
    "array_var_set_element2d_nonshifted": Builtin("vvssZz", _set_look_up, needs="axes", defines_set=True),
    "fzn_all_different_int": _global(GLOBALS["alldifferent"]),
    **{f"gsymex_{name}": _global(constraint) for name, constraint in GLOBALS.items()},
    **{f"gsymex_{name}": _function(function) for name, function in FUNCTIONS.items()},
    "gsymex_table": Builtin("VI", _table),
    "fzn_count_eq": Builtin("Vvv", lambda values, value: _term("count", *values, value), True),
    "fzn_nvalue": Builtin("vV", lambda result, values: _term("==", result, _term("nvalue", *values))),
    "fzn_global_cardinality": Builtin("VIV", _cardinality),
    "fzn_global_cardinality_low_up": Builtin("VIII", _cardinality),
    **{f"fzn_lex_lesseq_{kind}": _global(GLOBALS["lex_le"]) for kind in ("int", "bool")},
    **{f"fzn_lex_less_{kind}": _global(GLOBALS["lex_lt"]) for kind in ("int", "bool")},
}


def is_global(name: str) -> bool:
    """Whether other solvers may lack it."""
    return name.startswith(("fzn_", "gsymex_")) or "_nonshifted" in name


def with_infinity(name: str, args: list[Any]) -> list[Any]:
    """The arguments of a comparison with infinity as those of one between constants, with the same truth."""
    words = name.split("_")
    is_linear = words[1:2] == ["lin"]
    if words[0] != "int" or words[1 + is_linear] not in _COMPARISONS:
        return args
    sides = [0, args[2]] if is_linear else args[:2]
    if not any(isinstance(side, float) for side in sides):
        return args
    left, right = [(1 if side > 0 else -1) if isinstance(side, float) else 0 for side in sides]
    return [[], [], right, *args[3:]] if is_linear else [left, right, *args[2:]]
