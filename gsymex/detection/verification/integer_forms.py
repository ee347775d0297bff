"""The verifier's canonical forms of integer expressions: sums, products, and small functions by their tables.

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

from gsymex.detection import tuning
from gsymex.detection.verification.fast_paths import ALL, NONE, SOME, BooleanForms, is_of_separate_bits
from gsymex.detection.verification.form_store import FormStore
from gsymex.model import expr as x
from gsymex.model.constraints.base import Global
from gsymex.model.domain import Domain
from gsymex.model.functions.base import Function
from gsymex.model.functions.product import Product
from gsymex.model.linear import Linear, boolean_pair
from gsymex.model.shapes import InTable
from gsymex.model.tabulate import cell_count, shape, tabulate
from gsymex.symmetry.points import Points

# For each variable, the position of its value in its domain.
Cell: TypeAlias = tuple[int, ...]
_WEIGHT = itemgetter(1)
# A product of centred factors. A factor f is centred as 2 * f - lo - hi, so that reflecting it only changes its sign.
_Centred: TypeAlias = tuple[x.Expr, ...]


class Tabulation(NamedTuple):
    """A function of a few listed variables, by its value in each cell."""

    variables: tuple[x.Var, ...]
    values: Sequence[int]
    cells_with: dict[int, list[Cell]]

    def cells_without(self, value: int) -> list[Cell]:
        return [cell for other, cells in self.cells_with.items() if other != value for cell in cells]


def table_of(variables: tuple[x.Var, ...], values: Sequence[int]) -> Tabulation:
    cells_with: dict[int, list[Cell]] = {value: [] for value in values}
    for value, cell in zip(values, product(*[range(var.domain.size) for var in variables]), strict=True):
        cells_with[value].append(cell)
    return Tabulation(variables, values, cells_with)


def weighted_sum(terms: Sequence[tuple[Tabulation, int]]) -> Tabulation:
    """The weighted sum of tables over the same variables."""
    columns = [[weight * value for value in table.values] for table, weight in terms]
    return table_of(terms[0][0].variables, list(map(sum, zip(*columns))))


class Tabulations:
    """Tabulates small expressions, once for each shape."""

    def __init__(self, points: Points) -> None:
        self._points = points
        self._known: dict[x.Expr, Tabulation | None] = {}
        self._of_shape: dict[Hashable, Tabulation | None] = {}

    def of(self, expr: x.Expr) -> Tabulation | None:
        """The expression's table. None for logic on 0-1 variables, and for arithmetic that is smaller as it is."""
        if expr in self._known:
            return self._known[expr]
        table, variables = None, expr.support
        if self._is_small(variables):
            key = shape(expr, variables)
            if key not in self._of_shape:
                self._of_shape[key] = _tabulated(expr)
            if alike := self._of_shape[key]:
                table = Tabulation(variables, alike.values, alike.cells_with)
        self._known[expr] = table
        return table

    def _is_small(self, variables: Iterable[x.Var]) -> bool:
        count, is_logic = 1, True
        for var in variables:
            size = len(self._points.of[var])
            if size != var.domain.size:
                return False
            count *= size
            is_logic = is_logic and var.is_boolean
        return count <= tuning.MOST_TABLE_CELLS and not is_logic

    def first_points(self, table: Tabulation) -> list[int]:
        return [self._points.of[var].start for var in table.variables]


def _tabulated(expr: x.Expr) -> Tabulation | None:
    variables = expr.support
    is_pair = len(variables) == 2
    is_tiny = len(variables) == 1 or (is_pair and cell_count(variables) <= tuning.TINY_TABLE_CELLS)
    if is_tiny or any(map(_looks_up, x.reachable([expr]))):
        return table_of(variables, tabulate(expr, variables))
    if is_pair and expr.is_boolean:
        values = tabulate(expr, variables)
        exceptions = min(values.count(0), values.count(1))
        if exceptions <= tuning.SPARSE_CELLS_PER_VALUE * (variables[0].domain.size + variables[1].domain.size):
            return table_of(variables, values)
    return None


def _looks_up(expr: x.Expr) -> bool:
    if isinstance(expr, Global):
        return isinstance(expr.shape(), InTable)
    return isinstance(expr, Function) and expr.is_irregular


class _Terms(NamedTuple):
    """scale * the sum = least + each term's distance from the end at which it adds least, times its weight's size."""

    weighted: list[tuple[x.Expr | Tabulation | _Centred, int]]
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


class IntegerForms(ABC):
    """Builds the forms of sums and products. A subclass gives those of conditions and functions."""

    def __init__(self, points: Points, store: FormStore) -> None:
        self.points = points
        self.store = store
        self.tables = Tabulations(points)
        self.booleans = BooleanForms(points, store)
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

    def cells(self, table: Tabulation, cells: Iterable[Cell]) -> list[int]:
        firsts = self.tables.first_points(table)
        if len(firsts) == 1:
            return [firsts[0] + position for (position,) in cells]
        return [self.store.form(ALL, map(int.__add__, firsts, cell)) for cell in cells]

    def table_has(self, table: Tabulation, value: int) -> int:
        cells = table.cells_with.get(value, [])
        if 2 * len(cells) > len(table.values):
            return self.store.form(NONE, self.cells(table, table.cells_without(value)))
        return self.joined(SOME, self.cells(table, cells))

    def value(self, expr: x.Expr, factor: int = 1, offset: int = 0) -> int:
        key = expr, factor, offset
        form = self._values.get(key)
        if form is None:
            if type(expr) is x.Var and expr.is_boolean and factor:
                form = self.affine({self.booleans.truth(expr, factor > 0): abs(factor)}, offset + min(0, factor))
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
            if points := self.booleans.points_to_count(subject):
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
        return self.booleans.parts(terms.weighted, unit, upward, self._distance)

    def _distance(self, term: x.Expr | Tabulation | _Centred, upward: bool) -> int:
        if isinstance(term, x.Expr) and term.is_boolean:
            return self.truth(term, upward)
        if isinstance(term, x.Var):
            return self.points.of[term][0 if upward else 1]
        if isinstance(term, Tabulation):
            return self._table_distance(term, upward)
        if (term, upward) not in self._distances:
            form = self.function(term, upward) if isinstance(term, x.Expr) else self._centred(term, upward)
            self._distances[term, upward] = form
        return self._distances[term, upward]

    def _table_distance(self, table: Tabulation, upward: bool) -> int:
        """The table's distance from its least or greatest value, in its own steps."""
        near, far = (min(table.cells_with), max(table.cells_with))[:: 1 if upward else -1]
        if len(table.cells_with) == 2:
            return self.table_has(table, far)
        step = _step(table)
        weights: dict[int, int] = {}
        for value, cells in table.cells_with.items():
            if value != near:
                weights.update(dict.fromkeys(self.cells(table, cells), abs(value - near) // step))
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
            scale = 1 << tuning.MOST_CENTRED_FACTORS
            linear, centred = _expanded(linear, products, scale)
        weighted: list[tuple[x.Expr | Tabulation | _Centred, int]] = [*centred.items()]
        spread = sum(abs(weight) * _reach(factors) for factors, weight in centred.items())
        least, most = linear.constant - spread, linear.constant + spread
        on_variables: dict[tuple[x.Var, ...], list[tuple[Tabulation, int]]] = {}
        for expr, weight in linear.weights.items():
            if expr not in pairs and (table := self.tables.of(expr)):
                on_variables.setdefault(table.variables, []).append((table, weight))
            else:
                weighted.append((expr, weight))
                least += weight * (expr.lo if weight > 0 else expr.hi)
                most += weight * (expr.hi if weight > 0 else expr.lo)
        for tables in on_variables.values():
            table, weight = tables[0] if len(tables) == 1 else (weighted_sum(tables), 1)
            ends = weight * min(table.cells_with), weight * max(table.cells_with)
            least, most = least + min(ends), most + max(ends)
            if len(table.cells_with) > 1:
                weighted.append((table, weight * _step(table)))
        return _Terms(weighted, scale, least, most)

    def _entangled_products(self, linear: Linear, pairs: dict[x.Expr, tuple[x.Expr, ...]]) -> list[x.Expr]:
        """Those whose reflection may change other terms."""
        products: list[x.Expr] = [
            e
            for e in linear.weights
            if type(e) is Product and len(e.args) <= tuning.MOST_CENTRED_FACTORS and not self.tables.of(e)
        ]
        members = [var for pair in pairs.values() for var in pair]
        if len(set(members)) < len(members) or not linear.weights.keys().isdisjoint(members):
            uses = Counter([*members, *linear.weights])
            products += [expr for expr, (first, second) in pairs.items() if uses[first] + uses[second] > 2]
        return products


def _step(table: Tabulation) -> int:
    return math.gcd(*[value - table.values[0] for value in table.cells_with])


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
