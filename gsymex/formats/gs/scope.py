"""The names that a model has declared so far."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple, TypeAlias

from gsymex.errors import suggest
from gsymex.formats.gs.syntax import Source
from gsymex.formats.gs.trees import Token
from gsymex.model.domain import Domain
from gsymex.model.terms import Operand
from gsymex.model.written import Axis


class Array(NamedTuple):
    """Constants or variables, row by row. A scalar has no axes."""

    axes: tuple[Domain, ...]
    entries: tuple[Operand, ...]
    is_constant: bool
    over: tuple[Axis, ...] = ()


class Counter:
    """The variable of a generator, with its value for the present binding."""

    __slots__ = ("value",)

    def __init__(self) -> None:
        self.value = 0


Symbol: TypeAlias = Array | Domain | Counter


class Scope:
    def __init__(self, source: Source) -> None:
        self.source = source
        self._symbols: dict[str, Symbol] = {}
        self._declared_at: dict[str, Token] = {}
        self.counters: list[tuple[str, Counter]] = []
        self.counter_uses = 0
        # The domain of each variable, by its number.
        self.domains: list[Domain] = []

    def declare(self, name: Token, symbol: Symbol) -> None:
        if name in self._symbols:
            message = f"'{name}' is already declared on line {self.source.place(self._declared_at[name]).line}"
            raise self.source.error(name, message, "give one of the two another name")
        self._symbols[str(name)] = symbol
        self._declared_at[str(name)] = name

    def lookup(self, name: Token) -> Symbol:
        for counter_name, counter in reversed(self.counters):
            if counter_name == name:
                self.counter_uses += 1
                return counter
        if name not in self._symbols:
            known = [*self._symbols, *(counter_name for counter_name, _ in self.counters), "true", "false"]
            hint = suggest(name, known, f"declare it before its use, as in 'param {name};' or 'bool {name};'")
            raise self.source.error(name, f"'{name}' is not declared", hint)
        return self._symbols[name]

    @contextmanager
    def nested(self) -> Iterator[None]:
        """Counters added inside are forgotten at the end."""
        depth = len(self.counters)
        yield
        del self.counters[depth:]
