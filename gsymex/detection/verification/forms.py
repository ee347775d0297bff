"""The form of every kind of expression."""

from __future__ import annotations

from collections import Counter
from itertools import product

from gsymex.detection.verification.arguments import ArgumentForms
from gsymex.detection.verification.connectives import ALL, NONE, SOME
from gsymex.detection.verification.store import Store
from gsymex.model import expr as x
from gsymex.model import shapes
from gsymex.model.constraints.base import Global
from gsymex.model.domain import Domain
from gsymex.model.functions.base import Function
from gsymex.model.functions.element import Element
from gsymex.model.logic import is_literal
from gsymex.symmetry.points import Points

_MOST_OUTCOMES = 4096
_LONGEST_SPELT_PARITY = 8


class Forms(ArgumentForms):
    def __init__(self, points: Points, store: Store) -> None:
        super().__init__(points, store)
        self._truths: tuple[dict[x.Expr, int], dict[x.Expr, int]] = {}, {}
        self._outcomes: dict[x.Expr, dict[int, int]] = {}
        self._takes: dict[tuple[x.Expr, int], int] = {}
        self._arrays: dict[tuple[x.Expr, ...], int] = {}
        self._always, self._never = store.form(ALL, ()), store.form(SOME, ())

    def truth(self, expr: x.Expr, wanted: bool) -> int:
        known = self._truths[wanted]
        form = known.get(expr)
        if form is None:
            form = self.connectives.truth(expr, wanted)
            form = known[expr] = self._truth(expr, wanted) if form < 0 else form
        return form

    def _truth(self, expr: x.Expr, wanted: bool) -> int:
        if isinstance(expr, x.And) and (all(map(is_literal, expr.args)) or not self.grids.of(expr)):
            return self.joined(ALL if wanted else SOME, [self.truth(arg, wanted) for arg in expr.args])
        if isinstance(expr, x.Not):
            return self.truth(expr.args[0], not wanted)
        if isinstance(expr, x.Const):
            return self._always if expr.lo == wanted else self._never
        if grid := self.grids.of(expr):
            return self.grid_has(grid, wanted)
        if isinstance(expr, x.Xor):
            return self._parity(expr.args, wanted)
        if isinstance(expr, x.In):
            return self._comparison(expr, wanted)
        if isinstance(expr, Global):
            return self.constraint(expr, expr.shape(), wanted)
        if isinstance(expr, x.Sum):
            return self.total_in(expr, Domain.of([int(wanted)]))
        if entries := self._entry_outcomes(expr):
            return entries.get(wanted, self._never)
        return self.function(expr, wanted)

    def _parity(self, args: tuple[x.Expr, ...], odd: bool) -> int:
        if len(args) > _LONGEST_SPELT_PARITY:
            return self.store.form(("parity", odd), Counter([self.truth(arg, True) for arg in args]))
        *free, last = [(self.truth(arg, False), self.truth(arg, True)) for arg in args]
        ways = [
            self.joined(ALL, [*map(tuple.__getitem__, free, bits), last[(sum(bits) + odd) % 2]])
            for bits in product((0, 1), repeat=len(free))
        ]
        return self.joined(SOME, ways)

    def _comparison(self, expr: x.In, wanted: bool) -> int:
        subject = expr.args[0]
        if coincidence := self.coincidence(expr):
            pairs, truth_on_a_pair = coincidence
            ways = [self.joined(ALL, pair) for pair in pairs]
            return self.joined(SOME, ways) if wanted == truth_on_a_pair else self.store.form(NONE, ways)
        if outcomes := self.outcomes(subject):
            return self.joined(SOME, [form for value, form in outcomes.items() if (value in expr.data) == wanted])
        return self.total_in(subject, expr.data if wanted else x.possible_values(subject) - expr.data)

    def coincidence(self, expr: x.In) -> tuple[list[tuple[int, int]], bool] | None:
        """Where one value of a sum of two is singled out: the pairs of outcomes that give it, and the truth there."""
        subject, values = expr.args[0], expr.data
        if not isinstance(subject, x.Sum) or len(subject.args) != 2:
            return None
        singled_out = values if values.size == 1 else values.complement(subject.lo, subject.hi)
        if singled_out.size != 1 or not all(map(self.outcomes, subject.args)):
            return None
        (left, left_weight), (right, right_weight) = subject.terms
        pairs, partners = [], self.outcomes(right)
        for value, form in self.outcomes(left).items():
            partner, rest = divmod(singled_out.lo - subject.constant - left_weight * value, right_weight)
            if not rest and partner in partners:
                pairs.append((form, partners[partner]))
        return pairs, singled_out is values

    def takes(self, expr: x.Expr, value: int) -> int:
        if outcomes := self.outcomes(expr):
            return outcomes.get(value, self._never)
        if (expr, value) not in self._takes:
            self._takes[expr, value] = self.total_in(expr, Domain.of([value]))
        return self._takes[expr, value]

    def outcomes(self, expr: x.Expr) -> dict[int, int]:
        if expr not in self._outcomes:
            self._outcomes[expr] = self._new_outcomes(expr)
        return self._outcomes[expr]

    def _new_outcomes(self, expr: x.Expr) -> dict[int, int]:
        if isinstance(expr, x.Const):
            return {expr.lo: self._always}
        if expr.is_boolean:
            return {0: self.truth(expr, False), 1: self.truth(expr, True)}
        if isinstance(expr, x.Var):
            return dict(zip(expr.domain, self.points.of[expr])) if self.points.is_listed(expr) else {}
        if grid := self.grids.of(expr):
            return {value: self.grid_has(grid, value) for value in grid.cells_with}
        if isinstance(expr, x.Sum) and len(expr.args) == 1:
            return {value: ways[0] for value, ways in self._sum_outcomes(expr).items()}
        return self._entry_outcomes(expr)

    def _sum_outcomes(self, expr: x.Sum) -> dict[int, tuple[int, ...]]:
        """For each value, the outcomes of the terms that give it. Empty if there are two ways to some value."""
        ways: dict[int, tuple[int, ...]] = {expr.constant: ()}
        for arg, weight in expr.terms:
            outcomes = self.outcomes(arg).items()
            longer = [(at + weight * value, (*way, form)) for at, way in ways.items() for value, form in outcomes]
            ways = dict(longer)
            if len(ways) < len(longer):
                return {}
        return ways

    def _picks(self, expr: x.Expr) -> list[tuple[int, x.Expr]]:
        """For a look-up, each outcome of its index with the entry that it picks."""
        if not isinstance(expr, Element):
            return []
        index, count = expr.args[0], len(expr.args) - 1
        places = self.outcomes(index)
        if not places and isinstance(index, x.Sum) and index.hi - index.lo < _MOST_OUTCOMES:
            places = {place: self.joined(ALL, way) for place, way in self._sum_outcomes(index).items()}
        zero = self.points.model.pool.false
        return [(form, expr.args[1 + place] if 0 <= place < count else zero) for place, form in places.items()]

    def _entry_outcomes(self, expr: x.Expr) -> dict[int, int]:
        picks = self._picks(expr)
        if sum(x.possible_values(entry).size for _, entry in picks) > _MOST_OUTCOMES:
            return {}
        if not all(self.outcomes(entry) for _, entry in picks):
            return {}
        ways: dict[int, list[int]] = {}
        for picked, entry in picks:
            for value, form in self.outcomes(entry).items():
                way = picked if isinstance(entry, x.Const) else self.joined(ALL, (picked, form))
                ways.setdefault(value, []).append(way)
        return {value: self.joined(SOME, forms) for value, forms in ways.items()}

    def _array(self, entries: tuple[x.Expr, ...]) -> int:
        """Many look-ups may share one long array."""
        form = self._arrays.get(entries)
        if form is None:
            form = self._arrays[entries] = self.in_order("row", map(self.value, entries))
        return form

    def function(self, expr: x.Expr, upward: bool) -> int:
        if not isinstance(expr, Function):
            raise NotImplementedError(f"{type(expr).__name__} has no form")
        sign, offset = (1, -expr.lo) if upward else (-1, expr.hi)
        shape = expr.shape()
        if isinstance(shape, shapes.Extremum):
            parts = [self.value(arg, sign * factor, offset) for arg, factor in shape.terms]
            return self.joined("min" if shape.is_greatest != upward else "max", parts)
        if picks := self._picks(expr):
            options = [self.in_order("if", (picked, self.value(entry, sign, offset))) for picked, entry in picks]
            return self.store.form("one of", options)
        if isinstance(shape, shapes.DistinctCount):
            taken = Counter([self.joined(SOME, rivals) for rivals in self.takers(shape.exprs)])
            value = self.affine(taken) if taken else self.up_to_shift("how many", shapes.Labels(shape.exprs))
        elif isinstance(shape, shapes.Factors):
            value = self.store.form("product", Counter(map(self.value, shape.exprs)))
        elif isinstance(shape, shapes.Operands):
            operands = self.value(shape.exprs[0]), self._array(shape.exprs[1:])
            value = self.in_order(("operands", expr.name, expr.data), operands)
        else:
            value = self.store.form(("function", expr.name), [self.tree(shape)])
        return self.affine({value: sign}, offset)
