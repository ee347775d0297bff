"""What an integer function states about itself. Every other stage works from that."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from operator import itemgetter
from typing import Any, ClassVar, TypeAlias

from gsymex.model.expr import Const, Expr, Pool, without_constants
from gsymex.model.linear import Linear, from_pair_table
from gsymex.model.logic import is_boolean_pair
from gsymex.model.operators import Meaning
from gsymex.model.shapes import FunctionShape, Operands
from gsymex.model.signature import Application, Kind, Layout
from gsymex.model.tabulate import tabulate

# The least value and the greatest. For an unbounded variable of FlatZinc, an end is an infinite float.
Interval: TypeAlias = tuple[Any, Any]
_Splitter: TypeAlias = Callable[[Sequence[Any]], Sequence[Any]]


def _splitter(count: int, list_position: int | None) -> _Splitter:
    """From flat operands to this many arguments, of which one may be a list."""
    if list_position is None:
        return tuple
    if count == 1:
        return lambda flat: (flat,)
    end = list_position + 1 - count
    places: list[Any] = [*range(list_position), slice(list_position, end or None), *range(end, 0)]
    return itemgetter(*places)


class Function(Application):
    """A subclass is a function, and its instances are that function in the normal form."""

    __slots__ = ()
    # Whether the languages have syntax for it. Its terms are then read by the evaluator and the normaliser themselves,
    # as only such a term may be undefined.
    is_operator: ClassVar = False
    # Whether near arguments give unrelated results, so that it is best seen value by value.
    is_irregular: ClassVar = False
    # Whether it takes only expressions, with at most one list of them. It then needs no layout, and has None for it.
    is_flat: ClassVar[bool]
    _list_position: ClassVar[int | None]
    _split: ClassVar[_Splitter]

    def __init_subclass__(cls) -> None:
        kinds = list(cls.signature.values())
        others = [kind for kind in kinds if kind is not Kind.AMOUNT]
        cls.is_flat = len(others) <= 1 and all(kind.is_list for kind in others)
        cls._list_position = kinds.index(others[0]) if others else None
        cls._split = _splitter(len(kinds), cls._list_position)

    @staticmethod
    def value(*arguments: Any, **_: Any) -> int | None:
        """The meaning, on integers of any value. Only an operator may give None, for undefined."""
        raise NotImplementedError

    @staticmethod
    def bounds(*arguments: Any, **_: Any) -> Interval:
        """An interval that holds the value, given an interval in place of each expression."""
        raise NotImplementedError

    @staticmethod
    def operand_bounds(result: Interval, operands: Sequence[Interval]) -> Iterable[tuple[int, Interval]]:
        """What bounds on the value say of the flat operands, by their positions. It bounds FlatZinc's `var int`."""
        return ()

    @classmethod
    def normal(cls, pool: Pool, *arguments: Any, **_: Any) -> Expr:
        """An equivalent expression. It may sort the arguments, or do without this function."""
        return cls.make(pool, *arguments)

    def shape(self) -> FunctionShape:
        """How the arguments may be permuted. Any two calls whose shapes have one value must have one value."""
        return Operands(self.args)

    def definition(self, pool: Pool) -> Expr:
        """The same value in simpler terms, without new variables."""
        raise NotImplementedError(f"the function '{self.name}' has no definition")

    @classmethod
    def make(cls, pool: Pool, *arguments: Any) -> Expr:
        """The call as it stands, unless it is constant or a function of one or two 0-1 variables."""
        args, layout = cls._packed(arguments)
        if all(type(arg) is Const for arg in args):
            return pool.const(cls.value(*cls.unpacked([arg.lo for arg in args], layout)) or 0)
        lo, hi = cls.bounds(*cls.unpacked([(arg.lo, arg.hi) for arg in args], layout))
        return pool.const(lo) if lo == hi else linearised(pool, pool.make(cls, args, layout, lo, hi))

    @classmethod
    def meaning(cls, layout: Layout | None = None) -> Meaning:
        """`value`, as a function of the flat operands."""
        value, split = cls.value, cls._split
        if not cls.is_flat:
            return lambda values: value(*cls.unpacked(values, layout))
        if cls._list_position is None:
            return lambda values: value(*values)
        return value if len(cls.signature) == 1 else lambda values: value(*split(values))

    def column(self, args: Sequence[Sequence[int]]) -> list[int]:
        return [int(result or 0) for result in map(self.meaning(self.data), zip(*args))]

    def labels(self) -> Iterable[Expr]:
        return without_constants(self.args) if self.is_irregular else super().labels()

    @classmethod
    def _packed(cls, arguments: Sequence[Any]) -> tuple[tuple[Any, ...], Layout | None]:
        if not cls.is_flat:
            return super()._packed(arguments)
        at = cls._list_position
        return tuple(arguments) if at is None else (*arguments[:at], *arguments[at], *arguments[at + 1 :]), None

    @classmethod
    def unpacked(cls, flat: Sequence[Any], layout: Layout | None) -> list[Any]:
        return [*cls._split(flat)] if layout is None else super().unpacked(flat, layout)


def linearised(pool: Pool, expr: Expr) -> Expr:
    """One spelling for each function of one or two 0-1 variables. Any other expression stays as it is."""
    support = expr.support
    if is_boolean_pair(support):
        return from_pair_table(pool, support, tabulate(expr, support)).expr(pool)
    if len(support) == 1 and support[0].is_boolean:
        low, high = tabulate(expr, support)
        return Linear([(support[0], high - low)], low).expr(pool)
    return expr
