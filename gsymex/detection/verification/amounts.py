"""The forms of integers.

A form has a value under every assignment, which its label and its parts' values settle. A point of a listed variable
is 1 if it is taken and else 0; an end is the variable's distance from it. No form depends on the order of arguments or
on the direction in which a variable is counted, so symmetric expressions have symmetric forms.
"""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Sequence
from functools import lru_cache, partial
from itertools import product
from operator import itemgetter
from typing import NamedTuple, TypeAlias

from gsymex.detection.verification.connectives import ALL, NONE, SOME, Connectives, is_of_separate_bits
from gsymex.detection.verification.grids import Cell, Grid, Grids, weighted_sum
from gsymex.detection.verification.store import Store
from gsymex.model import expr as x
from gsymex.model.domain import Domain
from gsymex.model.functions.product import Product
from gsymex.model.linear import Linear, boolean_pair
from gsymex.symmetry.points import Points

_MOST_FACTORS = 4
_WEIGHT = itemgetter(1)
# A product of centred factors. A factor f is centred as 2 * f - lo - hi, so that reflecting it only changes its sign.
_Centred: TypeAlias = tuple[x.Expr, ...]


class _Terms(NamedTuple):
    """scale * the sum = least + each term's distance from the end at which it adds least, times its weight's size."""

    weighted: list[tuple[x.Expr | Grid | _Centred, int]]
    scale: int
    least: int
    most: int


def sum_in(intervals: Sequence[tuple[int, int]]) -> Hashable:
    """The label for the weighted sum of the parts lying in one of the intervals."""
    return "sum in", *intervals


@lru_cache(maxsize=256)
def _steps(
    values: Domain, lo: int, hi: int, least: int, most: int, scale: int, unit: int
) -> tuple[Hashable, list[bool]]:
    """The label for a sum's being among the values, and whether it is counted upward. No way if that is settled."""
    top = (most - least) // unit
    # What lies beyond the sum's own bounds cannot happen, and goes with the bound.
    steps = Domain(
        (
            0 if first <= lo else max(0, -((least - first * scale) // unit)),
            top if last >= hi else min(top, (last * scale - least) // unit),
        )
        for first, last in values.intervals
    )
    if steps.size in (0, top + 1):
        return ALL if steps else SOME, []
    seen = {True: steps.intervals, False: tuple([(top - b, top - a) for a, b in reversed(steps.intervals)])}
    first = min(seen.values())
    return sum_in(first), [upward for upward, intervals in seen.items() if intervals == first]


class AmountForms(ABC):
    def __init__(self, points: Points, store: Store) -> None:
        self.points = points
        self.store = store
        self.grids = Grids(points)
        self.connectives = Connectives(points, store)
        self._distances: dict[tuple[x.Expr | _Centred, bool], int] = {}
        self._values: dict[tuple[x.Expr, int, int], int] = {}

    @abstractmethod
    def truth(self, expr: x.Expr, wanted: bool) -> int:
        """1 if an expression with bounds 0..1 has the wanted truth, and else 0."""

    @abstractmethod
    def function(self, expr: x.Expr, upward: bool) -> int:
        """How far a function is above its lower bound, or below its upper one."""

    def joined(self, label: str, parts: Iterable[int]) -> int:
        """For labels under which a single part stands for itself."""
        members = set(parts)
        return members.pop() if len(members) == 1 else self.store.form(label, members)

    def cells(self, grid: Grid, cells: Iterable[Cell]) -> list[int]:
        firsts = self.grids.first_points(grid)
        if len(firsts) == 1:
            return [firsts[0] + position for (position,) in cells]
        return [self.store.form(ALL, map(int.__add__, firsts, cell)) for cell in cells]

    def grid_has(self, grid: Grid, value: int) -> int:
        cells = grid.cells_with.get(value, [])
        if 2 * len(cells) > len(grid.values):
            return self.store.form(NONE, self.cells(grid, grid.cells_without(value)))
        return self.joined(SOME, self.cells(grid, cells))

    def value(self, expr: x.Expr, factor: int = 1, offset: int = 0) -> int:
        key = expr, factor, offset
        form = self._values.get(key)
        if form is None:
            if type(expr) is x.Var and expr.is_boolean and factor:
                form = self.affine({self.connectives.truth(expr, factor > 0): abs(factor)}, offset + min(0, factor))
            else:
                form = self.total(Linear([(expr, factor)], offset))
            self._values[key] = form
        return form

    def total(self, linear: Linear) -> int:
        terms = self._terms(linear)
        unit = math.gcd(terms.scale, terms.least, *map(_WEIGHT, terms.weighted))
        return self.affine(self._parts(terms, unit, True), terms.least // unit, terms.scale // unit)

    def affine(self, weights: dict[int, int], constant: int = 0, divisor: int = 1) -> int:
        if constant == 0 and divisor == 1 and list(weights.values()) == [1]:
            return next(iter(weights))
        return self.store.form(("sum", constant, divisor), weights)

    def total_in(self, subject: x.Expr | Linear, values: Domain) -> int:
        """The sum is counted from the end from which the set comes first, or from both."""
        if isinstance(subject, x.Sum) and is_of_separate_bits(subject):
            lo, hi = subject.lo, subject.hi
            if points := self.connectives.points_to_count(subject):
                return self._counted_in(_steps(values, lo, hi, lo, hi, 1, 1), partial(self._counted, points))
            terms = _Terms(list(subject.terms), 1, lo, hi)
        else:
            linear = subject if isinstance(subject, Linear) else Linear([(subject, 1)])
            terms = self._terms(linear)
            lo, hi = linear.bounds()
        unit = math.gcd(*map(_WEIGHT, terms.weighted)) or 1
        steps = _steps(values, lo, hi, terms.least, terms.most, terms.scale, unit)
        return self._counted_in(steps, partial(self._parts, terms, unit))

    def _counted_in(self, steps: tuple[Hashable, list[bool]], parts: Callable[[bool], Iterable[int]]) -> int:
        label, ways = steps
        if not ways:
            return self.store.form(label, ())
        return self.joined(SOME, [self.store.form(label, parts(upward)) for upward in ways])

    def _counted(self, points: list[int], upward: bool) -> list[int]:
        return self.store.forms_of_pairs(ALL if upward else SOME, points, upward)

    def _parts(self, terms: _Terms, unit: int, upward: bool) -> dict[int, int]:
        return self.connectives.parts(terms.weighted, unit, upward, self._distance)

    def _distance(self, term: x.Expr | Grid | _Centred, upward: bool) -> int:
        if isinstance(term, x.Expr) and term.is_boolean:
            return self.truth(term, upward)
        if isinstance(term, x.Var):
            return self.points.of[term][0 if upward else 1]
        if isinstance(term, Grid):
            return self._grid_distance(term, upward)
        if (term, upward) not in self._distances:
            form = self.function(term, upward) if isinstance(term, x.Expr) else self._centred(term, upward)
            self._distances[term, upward] = form
        return self._distances[term, upward]

    def _grid_distance(self, grid: Grid, upward: bool) -> int:
        """In steps of the grid."""
        near, far = (min(grid.cells_with), max(grid.cells_with))[:: 1 if upward else -1]
        if len(grid.cells_with) == 2:
            return self.grid_has(grid, far)
        step = _step(grid)
        weights: dict[int, int] = {}
        for value, cells in grid.cells_with.items():
            if value != near:
                weights.update(dict.fromkeys(self.cells(grid, cells), abs(value - near) // step))
        return self.affine(weights)

    def _centred(self, factors: _Centred, upward: bool) -> int:
        """The reach plus the product, or minus it. Every choice of signs that gives the same value is a part."""
        if len(factors) == 2 and factors[0] is not factors[1] and type(factors[0]) is type(factors[1]) is x.Var:
            return self._centred_pair(factors[0], factors[1], 1 if upward else -1)
        powers = Counter(factors)
        is_square = all(power % 2 == 0 for power in powers.values())
        spellings = []
        for signs in product((1, -1), repeat=len(powers)):
            if is_square or math.prod(map(pow, signs, powers.values())) == (1 if upward else -1):
                spelling: Counter[int] = Counter()
                for sign, (factor, power) in zip(signs, powers.items()):
                    spelling[self.value(factor, 2 * sign, -sign * (factor.lo + factor.hi))] += power
                spellings.append(self.store.form("product", spelling))
        return self.store.form(("minus" if is_square and not upward else "plus", _reach(factors)), spellings)

    def _centred_pair(self, first: x.Expr, second: x.Expr, sign: int) -> int:
        """A short way for two variables."""
        one, other, form = first.lo + first.hi, second.lo + second.hi, self.store.form
        plain = form("product", (self.value(first, 2, -one), self.value(second, 2 * sign, -sign * other)))
        negated = form("product", (self.value(first, -2, one), self.value(second, -2 * sign, sign * other)))
        return form(("plus", (first.hi - first.lo) * (second.hi - second.lo)), (plain, negated))

    def _terms(self, linear: Linear) -> _Terms:
        pairs = {expr: pair for expr in linear.weights if (pair := boolean_pair(expr))}
        scale = 1
        centred: dict[_Centred, int] = {}
        if products := self._entangled_products(linear, pairs):
            scale = 1 << _MOST_FACTORS
            linear, centred = _expanded(linear, products, scale)
        weighted: list[tuple[x.Expr | Grid | _Centred, int]] = [*centred.items()]
        spread = sum(abs(weight) * _reach(factors) for factors, weight in centred.items())
        least, most = linear.constant - spread, linear.constant + spread
        on_variables: dict[tuple[x.Var, ...], list[tuple[Grid, int]]] = {}
        for expr, weight in linear.weights.items():
            if expr not in pairs and (grid := self.grids.of(expr)):
                on_variables.setdefault(grid.variables, []).append((grid, weight))
            else:
                weighted.append((expr, weight))
                least += weight * (expr.lo if weight > 0 else expr.hi)
                most += weight * (expr.hi if weight > 0 else expr.lo)
        for grids in on_variables.values():
            grid, weight = grids[0] if len(grids) == 1 else (weighted_sum(grids), 1)
            ends = weight * min(grid.cells_with), weight * max(grid.cells_with)
            least, most = least + min(ends), most + max(ends)
            if len(grid.cells_with) > 1:
                weighted.append((grid, weight * _step(grid)))
        return _Terms(weighted, scale, least, most)

    def _entangled_products(self, linear: Linear, pairs: dict[x.Expr, tuple[x.Expr, ...]]) -> list[x.Expr]:
        """Those whose reflection may change other terms."""
        products: list[x.Expr] = [
            e for e in linear.weights if type(e) is Product and len(e.args) <= _MOST_FACTORS and not self.grids.of(e)
        ]
        members = [var for pair in pairs.values() for var in pair]
        if len(set(members)) < len(members) or not linear.weights.keys().isdisjoint(members):
            uses = Counter([*members, *linear.weights])
            products += [expr for expr, (first, second) in pairs.items() if uses[first] + uses[second] > 2]
        return products


def _step(grid: Grid) -> int:
    return math.gcd(*[value - grid.values[0] for value in grid.cells_with])


def _reach(factors: _Centred) -> int:
    return math.prod([factor.hi - factor.lo for factor in factors])


def _expanded(linear: Linear, products: Iterable[x.Expr], scale: int) -> tuple[Linear, dict[_Centred, int]]:
    """scale * the sum, as a sum without these products, and weights for products of two or more centred factors."""
    rest = Linear([(expr, weight * scale) for expr, weight in linear.weights.items()], linear.constant * scale)
    weights: dict[_Centred, int] = {}
    for expr in products:
        weight = rest.weights.pop(expr)
        if isinstance(expr, x.Xor):
            polynomial = [((), weight // 2), (expr.args, -weight // 2)]
        elif len(expr.args) == 2 and type(expr) is x.And and type(expr.args[0]) is type(expr.args[1]) is x.Var:
            polynomial = [(factors, weight // 4) for factors in ((), expr.args[:1], expr.args[1:], expr.args)]
        else:
            polynomial = [((), weight)]
            for factor in expr.args:
                core, sign = (factor.args[0], -1) if isinstance(factor, x.Not) else (factor, 1)
                halves = (((core,), sign), ((), factor.lo + factor.hi))
                polynomial = [((*some, *more), w // 2 * times) for some, w in polynomial for more, times in halves]
        for factors, weight in polynomial:
            factors = x.by_id(factors)
            weights[factors] = weights.get(factors, 0) + weight
    rest.constant += weights.pop((), 0)
    for (factor,), weight in [item for item in weights.items() if len(item[0]) == 1]:
        rest.add(factor, 2 * weight)
        rest.constant -= weight * (factor.lo + factor.hi)
    return rest, {factors: weight for factors, weight in weights.items() if weight and len(factors) > 1}
