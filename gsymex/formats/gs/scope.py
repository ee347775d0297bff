"""The names that a model has declared so far, and what they stand for."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from enum import Enum
from typing import Any, TypeAlias

from gsymex.caching import cached_property
from gsymex.errors import InputError
from gsymex.formats.gs.steps import ArrayIndex, Ground, Slot
from gsymex.formats.gs.syntax import Node, SourceText, Token, first_token
from gsymex.formats.gs.syntax_hints import FOREIGN_NAMES, nearest
from gsymex.model.domain import Domain
from gsymex.model.terms import Lookup, Operand
from gsymex.model.written import Axis
from gsymex.numerals import decimal


class Sort(Enum):
    """What an expression is, which is known before it runs. The comments say what its function gives."""

    NUMBER = "a number"  # an Operand
    SET = "a set"  # a Domain
    SUBSETS = "a set of subsets"  # an Axis
    LIST = "a list"  # an OperandArray
    ROWS = "a list of lists"  # nested Python lists of integers


class OperandArray:
    """An array or a list of operands, row by row. A scalar has no axes. Where none are given, places count from 1."""

    # A declared array holds only constants, or only variables.
    is_declared = False
    is_boolean = False

    def __init__(self, entries: Iterable[Operand], axes: tuple[Axis, ...] | None = None) -> None:
        self.entries = tuple(entries)
        self._axes = axes

    @staticmethod
    def declared(entries: Iterable[Operand], axes: tuple[Axis, ...], lo: int, hi: int) -> OperandArray:
        """No value is outside lo..hi."""
        array = OperandArray(entries, axes)
        array.is_declared, array.is_boolean = True, lo >= 0 and hi <= 1
        return array

    @cached_property
    def axes(self) -> tuple[Axis, ...]:
        return (Axis(Domain.range(1, len(self.entries))),) if self._axes is None else self._axes

    @cached_property
    def lookups(self) -> dict[tuple[int | None, ...], Lookup]:
        """What variable indices choose among, by the constant indices beside them."""
        return {}

    @cached_property
    def grid(self) -> ArrayIndex:
        return ArrayIndex(self.axes, self.entries)


@dataclass(eq=False, slots=True)
class Value:
    """A compiled expression."""

    sort: Sort
    ground: Ground
    # Whether it is sure to be a truth value.
    is_truth: bool = False
    # The declared array that it is sure to be.
    array: OperandArray | None = None
    # Whether it is a counter over subsets, which is easily taken for one over their members.
    is_subset_counter: bool = False


@dataclass(frozen=True, eq=False, repr=False)
class Definition:
    """A `def` of the model."""

    name: Token
    parameters: list[Token]
    body: Node
    # The body, compiled for each choice of sorts and arrays among the arguments, with the slots that take them.
    instances: dict[Any, tuple[list[Slot], Value]] = field(default_factory=dict)


# A Value is a counter or a definition's parameter, and an Axis a named set of subsets.
Symbol: TypeAlias = OperandArray | Domain | Axis | Definition | Value


class Scope:
    """The declared names, and the counters and parameters that are bound at the place being compiled."""

    def __init__(self, source: SourceText) -> None:
        self.source = source
        self.symbols: dict[str, Symbol] = {}
        self._declared_at: dict[str, Token] = {}
        self.locals: list[tuple[str, Value]] = []
        self.local_uses = 0
        # The counters of this statement whose loops have ended, each with the word that opened the loop.
        self.ended: dict[str, str] = {}
        # The definition whose body is being compiled, which sees only what was declared before it.
        self._inside: Definition | None = None
        # The domain of each variable, by its number.
        self.domains: list[Domain] = []
        # By the offset in the text, as a definition may be compiled several times.
        self.warnings: dict[int, str] = {}

    def warn(self, where: Node | Token, message: str) -> None:
        self.warnings[first_token(where).start_pos] = f"{self.source.place(where)}: {message}"

    def declare(self, name: Token, symbol: Symbol) -> None:
        if name in self.symbols:
            message = f"'{name}' is already declared on line {self.source.place(self._declared_at[name]).line}"
            raise self.source.error(name, message, "give one of the two another name")
        self.symbols[str(name)] = symbol
        self._declared_at[str(name)] = name

    def declared(self, name: str) -> Symbol | None:
        """What the name stands for, if counters and parameters are left aside."""
        if self._inside and name in self.symbols and self._declared_at[name].start_pos >= self._inside.name.start_pos:
            return None
        return self.symbols.get(name)

    def find(self, name: str) -> Symbol | None:
        for local_name, value in reversed(self.locals):
            if local_name == name:
                self.local_uses += 1
                return value
        return self.declared(name)

    def lookup(self, name: Token) -> Symbol:
        symbol = self.find(name)
        if symbol is None:
            raise self.undeclared(name)
        return symbol

    def undeclared(self, name: Token) -> InputError:
        if opener := self.ended.get(name):
            is_product = opener in ("sum", "min", "max")
            hint = f"the body of '{opener}' is one product, so put a longer one in brackets"
            hint = hint if is_product else "it is known only inside the loop that binds it"
        elif name in FOREIGN_NAMES:
            hint = FOREIGN_NAMES[name]
        else:
            known = [*filter(self.declared, self.symbols), *(local for local, _ in self.locals)]
            hint = nearest(name, [*known, "true", "false"])
        if not hint and self._inside:
            hint = f"pass it to '{self._inside.name}' as an argument, or declare it before the definition"
        hint = hint or f"declare it before its use, as in 'param {name};' or 'bool {name};'"
        return self.source.error(name, f"'{name}' is not declared", hint)

    @contextmanager
    def nested(self, opener: str = "[") -> Iterator[None]:
        """Counters added inside are forgotten at the end."""
        depth = len(self.locals)
        yield
        self.ended.update((name, opener) for name, _ in self.locals[depth:])
        del self.locals[depth:]

    @contextmanager
    def inside(self, definition: Definition, arguments: Iterable[Value]) -> Iterator[None]:
        outer = self._inside, self.locals, self.ended
        self._inside, self.locals, self.ended = definition, list(zip(map(str, definition.parameters), arguments)), {}
        yield
        self._inside, self.locals, self.ended = outer


def bindings_text(names: Iterable[tuple[str, Value]]) -> str:
    """The present values of those that are constants, to end a message with."""
    values = [(name, value.ground()) for name, value in names if value.sort in (Sort.NUMBER, Sort.SET)]
    shown = [f"{name} = {brief(value)}" for name, value in values if isinstance(value, int | Domain)]
    return f", for {', '.join(shown)}" if shown else ""


def brief(value: int | Domain | Axis) -> str:
    """For a message. Powers make it easy to write numbers that nobody wants to read."""
    if isinstance(value, Axis):
        return (
            f"subsets({brief(value.indices)}, {brief(value.subset_size)})"
            if value.subset_size
            else brief(value.indices)
        )
    if isinstance(value, Domain) and len(value.intervals) <= 1:
        return f"{brief(value.lo)}..{brief(value.hi)}"
    if isinstance(value, Domain):
        is_short = len(value.intervals) <= 12 and max(-value.lo, value.hi) < 10**30
        return str(value) if is_short else f"{{{brief(value.lo)}, ..., {brief(value.hi)}}}"
    text = decimal(value)
    return text if len(text) <= 30 else f"{text[:12]}...{text[-12:]}"
