# cython: language_level=3, annotation_typing=False, auto_pickle=False
# mypy: disable-error-code="import-untyped, untyped-decorator, no-any-return"
"""The functions that compiled expressions are made of, for whatever runs once for each binding of a loop.

Each is called without arguments, and gives its value for the present bindings. Any Python function of that kind
may be a part of one. Operations on constants are carried out.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from functools import cache
from typing import Any, TypeAlias

import cython

from gsymex.model.meaning import meaning
from gsymex.model.operators import COMPARISONS
from gsymex.model.terms import Operand, Term
from gsymex.model.written import Axis

Ground: TypeAlias = Callable[[], Any]

_SETTLING = {"&&": 0, "->": 0, "||": 1}
_meaning = cache(meaning)


@cython.cclass
class Step:
    """A compiled function without arguments. Steps call each other directly, which Python's functions cannot."""

    def __call__(self) -> Any:
        return self.run()

    @cython.cfunc
    def run(self) -> Any:
        raise NotImplementedError


@cython.final
@cython.cclass
class Slot(Step):
    """A constant, or else a counter or a parameter with its present value."""

    value = cython.declare(object, visibility="public")  # type: Any

    def __init__(self, value: Any = 0) -> None:
        self.value = value

    @cython.cfunc
    def run(self) -> Any:
        return self.value


@cython.final
@cython.cclass
class _Foreign(Step):
    _function = cython.declare(object)  # type: Ground

    def __init__(self, function: Ground) -> None:
        self._function = function

    @cython.cfunc
    def run(self) -> Any:
        return self._function()


@cython.cfunc
@cython.returns(Step)
def _step(ground: Ground) -> Step:
    return ground if isinstance(ground, Step) else _Foreign(ground)


@cython.cfunc
@cython.returns(list)
def _steps(grounds: Iterable[Ground]) -> list[Step]:
    return [_step(ground) for ground in grounds]


@cython.cfunc
@cython.returns(list)
@cython.locals(parts=list, part=Step)
def _values(parts: list[Step]) -> list[Any]:
    return [part.run() for part in parts]


@cython.cfunc
@cython.locals(args=list)
def _folded(op: str, args: list[Any], function: Any) -> Operand:
    for arg in args:
        if type(arg) is not int:
            return Term(op, tuple(args))
    return int(function(args))


@cython.final
@cython.cclass
class Listed(Step):
    """The Python list of its parts' values."""

    _parts = cython.declare(list)  # type: list[Step]

    def __init__(self, parts: Iterable[Ground]) -> None:
        self._parts = _steps(parts)

    @cython.cfunc
    def run(self) -> Any:
        return _values(self._parts)


@cython.final
@cython.cclass
class Constant(Step):
    """A part that must not depend on a variable."""

    _part = cython.declare(Step)  # type: Step
    _error = cython.declare(object)  # type: Callable[[], Exception]

    def __init__(self, part: Ground, error: Callable[[], Exception]) -> None:
        self._part, self._error = _step(part), error

    @cython.cfunc
    def run(self) -> Any:
        value = self._part.run()
        if type(value) is not int:
            raise self._error()
        return value


@cython.final
@cython.cclass
class Operation(Step):
    """An operator that is defined everywhere, on a Python list of operands."""

    _op = cython.declare(str)  # type: str
    _function = cython.declare(object)  # type: Any
    _operands = cython.declare(Step)  # type: Step

    def __init__(self, op: str, operands: Ground) -> None:
        self._op, self._function, self._operands = op, _meaning(op), _step(operands)

    @cython.cfunc
    def run(self) -> Any:
        return _folded(self._op, self._operands.run(), self._function)


@cython.final
@cython.cclass
class Comparison(Step):
    """A comparison of two numbers."""

    _op = cython.declare(str)  # type: str
    _function = cython.declare(object)  # type: Any
    _left = cython.declare(Step)  # type: Step
    _right = cython.declare(Step)  # type: Step

    def __init__(self, op: str, left: Ground, right: Ground) -> None:
        self._op, self._function, self._left, self._right = op, COMPARISONS[op], _step(left), _step(right)

    @cython.cfunc
    def run(self) -> Any:
        left, right = self._left.run(), self._right.run()
        if type(left) is int and type(right) is int:
            return 1 if self._function(left, right) else 0
        return Term(self._op, (left, right))


@cython.final
@cython.cclass
class Negation(Step):
    """The negation of a number for "neg", and of a truth value for "!"."""

    _op = cython.declare(str)  # type: str
    _operand = cython.declare(Step)  # type: Step

    def __init__(self, op: str, operand: Ground) -> None:
        self._op, self._operand = op, _step(operand)

    @cython.cfunc
    def run(self) -> Any:
        operand = self._operand.run()
        if type(operand) is int:
            return -operand if self._op == "neg" else 1 - operand
        return Term(self._op, (operand,))


@cython.final
@cython.cclass
class Connective(Step):
    """A logical connective. As in C, the operands after a constant that settles it are not evaluated."""

    _op = cython.declare(str)  # type: str
    _function = cython.declare(object)  # type: Any
    _settling = cython.declare(object)  # type: int | None
    _parts = cython.declare(list)  # type: list[Step]

    def __init__(self, op: str, parts: Iterable[Ground]) -> None:
        self._op, self._function, self._settling, self._parts = op, _meaning(op), _SETTLING.get(op), _steps(parts)

    @cython.cfunc
    @cython.locals(part=Step, args=list)
    def run(self) -> Any:
        args = []
        for part in self._parts:
            arg = part.run()
            args.append(arg)
            if type(arg) is int and arg == self._settling:
                if self._op == "->" and len(args) < len(self._parts):
                    args.append(1)
                break
        return _folded(self._op, args, self._function)


@cython.final
@cython.cclass
class LoopLevel:
    """One counter of a loop, or the several that take the members of each subset."""

    slots = cython.declare(list)  # type: list[Slot]
    # Gives an iterable with a `size`.
    values = cython.declare(Step)  # type: Step
    # Whether the values are the same for all bindings of the levels before.
    is_fixed = cython.declare(cython.bint)  # type: bool
    condition = cython.declare(Step)  # type: Step | None

    def __init__(self, slots: list[Slot], values: Ground, is_fixed: bool, condition: Ground | None) -> None:
        self.slots, self.values, self.is_fixed = slots, _step(values), is_fixed
        self.condition = None if condition is None else _step(condition)


@cython.final
@cython.cclass
class Loop(Step):
    """The Python list of a body's values for all bindings, up to the first that settles the connective, if any.

    `spend` hears of each level's number of values, and of how often that level's body is sure to run.
    """

    _levels = cython.declare(list)  # type: list[LoopLevel]
    _spend = cython.declare(object)  # type: Callable[[int, int], None]
    _body = cython.declare(Step)  # type: Step
    _settling = cython.declare(object)  # type: int | None

    def __init__(
        self, levels: list[LoopLevel], spend: Callable[[int, int], None], body: Ground, connective: str = ""
    ) -> None:
        self._levels, self._spend, self._body, self._settling = levels, spend, _step(body), _SETTLING.get(connective)

    @cython.cfunc
    def run(self) -> Any:
        found: list[Any] = []
        self._is_settled(0, 1, found)
        return found

    @cython.cfunc
    @cython.returns(cython.bint)
    @cython.locals(depth=cython.Py_ssize_t, found=list, level=LoopLevel, slot=Slot)
    def _is_settled(self, depth: int, rounds: int, found: list[Any]) -> bool:
        level = self._levels[depth]
        members = level.values.run()
        size = members.size
        rounds = size * rounds if level.is_fixed else size
        self._spend(size, rounds)
        for member in members:
            if len(level.slots) == 1:
                slot = level.slots[0]
                slot.value = member
            else:
                for slot, value in zip(level.slots, member):
                    slot.value = value
            if level.condition is not None and not level.condition.run():
                continue
            if depth + 1 < len(self._levels):
                if self._is_settled(depth + 1, rounds if level.condition is None else 1, found):
                    return True
                continue
            value = self._body.run()
            found.append(value)
            if type(value) is int and value == self._settling:
                return True
        return False


@cython.final
@cython.cclass
class _Ruler:
    """An axis. A range of indices needs no table of places."""

    width = cython.declare(cython.Py_ssize_t)  # type: int
    size = cython.declare(cython.Py_ssize_t)  # type: int
    lo = cython.declare(object)  # type: int
    hi = cython.declare(object)  # type: int
    places = cython.declare(dict)  # type: Any

    def __init__(self, axis: Axis) -> None:
        self.width, self.size, self.lo, self.hi = axis.width, axis.size, axis.indices.lo, axis.indices.hi
        self.places = None if axis.width == 1 and len(axis.indices.intervals) == 1 else axis.places


@cython.final
@cython.cclass
class ArrayIndex:
    """Finds the entries of an array, which are given row by row."""

    _rulers = cython.declare(list)  # type: list[_Ruler]
    _entries = cython.declare(tuple)  # type: tuple[Operand, ...]
    _width = cython.declare(cython.Py_ssize_t)  # type: int

    def __init__(self, axes: Sequence[Axis], entries: tuple[Operand, ...]) -> None:
        self._rulers, self._entries = [_Ruler(axis) for axis in axes] if entries else [], entries
        self._width = sum([axis.width for axis in axes]) if entries else -1

    @cython.ccall
    @cython.locals(indices=list, ruler=_Ruler, at=cython.Py_ssize_t, offset=cython.Py_ssize_t, place=cython.Py_ssize_t)
    def entry(self, indices: list[Any]) -> Operand | None:
        """None unless the indices are constants that name one."""
        if len(indices) != self._width:
            return None
        for index in indices:
            if type(index) is not int:
                return None
        at = offset = 0
        for ruler in self._rulers:
            if ruler.places is None:
                place = indices[at] - ruler.lo if ruler.lo <= indices[at] <= ruler.hi else -1
            else:
                place = ruler.places.get(tuple(sorted(indices[at : at + ruler.width])), -1)
            if place < 0:
                return None
            at += ruler.width
            offset = offset * ruler.size + place
        return self._entries[offset]


@cython.final
@cython.cclass
class Entry(Step):
    """An entry of a declared array. `otherwise` takes the indices that are variable or wrong."""

    _grid = cython.declare(ArrayIndex)  # type: ArrayIndex
    _indices = cython.declare(list)  # type: list[Step]
    _otherwise = cython.declare(object)  # type: Callable[[list[Operand]], Operand]

    def __init__(
        self, grid: ArrayIndex, indices: Iterable[Ground], otherwise: Callable[[list[Operand]], Operand]
    ) -> None:
        self._grid, self._indices, self._otherwise = grid, _steps(indices), otherwise

    @cython.cfunc
    def run(self) -> Any:
        indices = _values(self._indices)
        entry = self._grid.entry(indices)
        return self._otherwise(indices) if entry is None else entry
