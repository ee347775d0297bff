"""regular: an automaton accepts the values. States and symbols count from 1, and state 0 fails."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import ClassVar

from gsymex.model.conditions import takes, values_within, within
from gsymex.model.constraints.base import Global, NewHelper
from gsymex.model.constraints.table import Table
from gsymex.model.domain import Domain
from gsymex.model.expr import Expr, Pool
from gsymex.model.logic import conjunction, disjunction
from gsymex.model.shapes import Bag, Row, Shape, Takes
from gsymex.model.signature import Kind, Mismatch

# For each state of one step: the symbols that it takes, each with the number of the state that follows.
_Layer = list[tuple[tuple[int, int], ...]]


class Regular(Global):
    """A deterministic finite automaton accepts the values."""

    __slots__ = ()
    name = "regular"
    signature: ClassVar = {
        "x": Kind.LABELS,
        "states": Kind.NUMBER,
        "symbols": Kind.NUMBER,
        "transitions": Kind.ROWS,
        "first": Kind.NUMBER,
        "accepting": Kind.SET,
    }

    @staticmethod
    def holds(
        x: Sequence[int], _: int, symbols: int, transitions: Sequence[Sequence[int]], state: int, accepting: Domain
    ) -> bool:
        for symbol in x:
            if not 1 <= symbol <= symbols or not (state := transitions[state - 1][symbol - 1]):
                return False
        return state in accepting

    @staticmethod
    def check(
        _: object, states: int, symbols: int, transitions: Sequence[Sequence[int]], first: int, __: Domain
    ) -> None:
        if len(transitions) != states or any(len(row) != symbols for row in transitions):
            raise Mismatch("its table needs a row for each state, with an entry for each symbol")
        if not 1 <= first <= states or any(not 0 <= state <= states for row in transitions for state in row):
            raise Mismatch(f"its states are 1..{states}, and 0 in the table")

    @classmethod
    def normal(cls, pool: Pool, x: Sequence[Expr], states: int, symbols: int, *automaton: object) -> Expr:
        whole = cls.make(pool, x, states, symbols, *automaton)
        return conjunction(pool, [*(within(pool, expr, 1, symbols) for expr in x), whole])

    def _layers(self) -> list[_Layer]:
        """The automaton unrolled, without dead ends and with equal states made one. Each layer is empty, or none is."""
        x, _, symbols, transitions, first, accepting = self.arguments
        choices = [list(values_within(expr, 1, symbols)) for expr in x]
        reached = [{first}]
        for allowed in choices:
            reached.append({transitions[state - 1][symbol - 1] for state in reached[-1] for symbol in allowed} - {0})
        numbers = {state: 0 for state in reached.pop() if state in accepting}
        layers: list[_Layer] = []
        for allowed, states in zip(reversed(choices), reversed(reached)):
            distinct: dict[tuple[tuple[int, int], ...], int] = {}
            following, numbers = numbers, {}
            for state in sorted(states):
                row = transitions[state - 1]
                if moves := tuple((s, following[row[s - 1]]) for s in allowed if row[s - 1] in following):
                    numbers[state] = distinct.setdefault(moves, len(distinct))
            layers.append(list(distinct))
        return layers[::-1]

    def shape(self) -> Shape:
        """The states have no names here, so any renaming of symbols that the language allows shows."""
        rests: list[Shape] = [1]
        for expr, layer in zip(reversed(self.args), reversed(self._layers())):
            rests = [Bag(Row([Takes(expr, symbol), rests[state]]) for symbol, state in moves) for moves in layer]
        return Bag(rests)

    def definition(self, pool: Pool) -> Expr:
        rests = [pool.true]
        for expr, layer in zip(reversed(self.args), reversed(self._layers())):
            rests = [
                disjunction(
                    pool, (conjunction(pool, [takes(pool, expr, symbol), rests[state]]) for symbol, state in moves)
                )
                for moves in layer
            ]
        return disjunction(pool, rests)

    def decomposition(self, pool: Pool, helper: NewHelper) -> Iterator[Expr]:
        layers = self._layers()
        if not layers[0]:
            yield pool.false
            return
        states = [*(helper(Domain.range(0, len(layer) - 1)) for layer in layers), pool.false]
        for expr, layer, (state, following) in zip(self.args, layers, pairwise(states)):
            rows = [(number, *move) for number, moves in enumerate(layer) for move in moves]
            yield Table.normal(pool, [state, expr, following], rows)
