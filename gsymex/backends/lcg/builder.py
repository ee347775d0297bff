# cython: language_level=3, annotation_typing=False, auto_pickle=False, binding=False, nonecheck=True
"""Makes the solver's literals, integers and propagators, and remembers how each intermediate is defined."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Sequence
from typing import Any, TypeAlias

from gsymex.backends.lcg import core
from gsymex.backends.lcg.options import checks_explanations
from gsymex.errors import InputError
from gsymex.model.domain import Domain

View: TypeAlias = tuple[int, int]
# A part of a definition: its role, and a literal or a view.
Part: TypeAlias = tuple[Hashable, int | View]
# A sum of weighted literals and views.
Terms: TypeAlias = Sequence[tuple[int, int | View]]

TRUE, FALSE = 0, 1
_ONLY_TRUE = frozenset([TRUE])

_NARROW_SPAN = 1024
# Two views are compared value by value if one has no more values than this.
_FEW_VALUES = 64
# Wider views differ by one being less, so that a proof need not go through their values.
_MOST_ENUMERATED_VALUES = 5000
# The solver counts in 128 bits. This leaves room for the sums and differences that its propagators form.
_LARGEST = 2**122
_LARGEST_BOOLEAN_SUM = 2**61


def negated(view: View) -> View:
    return view[0] ^ 1, -view[1]


def shifted(view: View, offset: int) -> View:
    return (view[0], _checked(view[1] + offset)) if offset else view


def scaled(terms: Terms, factor: int) -> list[tuple[int, int | View]]:
    return [(factor * weight, part) for weight, part in terms]


def _checked(number: int) -> int:
    if abs(number) >= _LARGEST:
        raise _too_large()
    return number


def _too_large() -> InputError:
    message = "the model has numbers of 122 bits or more, which the solver lcg cannot hold"
    return InputError(message, hint="narrow the domains, or use --solver cadical, which has no such limit")


class Builder:
    """Adds variables, clauses and propagators to the solver. Equal definitions share one literal or integer."""

    def __init__(self, is_mapped: bool = True) -> None:
        """`is_mapped` says that symmetries may map its literals, so that each intermediate needs a definition."""
        self.is_mapped = is_mapped
        self.engine = core.Engine()
        self.add_clause = self.engine.add_clause
        # Further checks of explanations, for steps that follow from no constraint.
        self.audits: list[Callable[[], None]] = []
        # Each propagator's kind and arguments, by its number. Only the checker of explanations reads them.
        self.posted: dict[int, tuple[type, tuple[Any, ...]]] = {}
        self._keeps_posted = checks_explanations()
        # Each intermediate literal or integer, as the compiled table of symmetries takes it.
        self.definitions: list[tuple[int, int, list[tuple[int, int]]]] = []
        # The literals of the places that each index of a look-up may name.
        self.places: dict[Hashable, list[int]] = {}
        self._numbers: dict[Hashable, int] = {}
        self._made: dict[Hashable, Any] = {}

    def post(self, kind: Any, *args: Any) -> None:
        propagator = kind(self.engine, *args)
        if self._keeps_posted:
            self.posted[propagator.number] = kind, args

    def note(self, propagator: core.Rearranging | None) -> None:
        if self._keeps_posted and propagator is not None:
            self.posted[propagator.number] = type(propagator), propagator.arguments()

    def integer(self, lo: int, hi: int) -> View:
        return self.engine.new_integer(_checked(lo), _checked(hi), hi - lo <= _NARROW_SPAN)

    def constant(self, value: int) -> View:
        if "zero" not in self._made:
            self._made["zero"] = self.defined_integer("zero", [], 0, 0, lambda _: None)
        return shifted(self._made["zero"], value)

    def _key(self, tag: Hashable, parts: Sequence[Part]) -> tuple[Any, ...]:
        """One intermediate for each definition, so that a symmetry can find the image of each."""
        if not self.is_mapped:
            return (tag, *parts)
        spelt = []
        for role, part in parts:
            if isinstance(part, int):
                spelt.append((self._number(role), part))
            else:
                spelt.append((self._number((role, part[0] & 1, part[1])), -2 - part[0] // 2))
        spelt.sort()
        return (self._number(("tag", tag)), *spelt)

    def _number(self, name: Hashable) -> int:
        return self._numbers.setdefault(name, len(self._numbers))

    def _define(self, key: tuple[Any, ...], made: int | View) -> None:
        self._made[key] = made
        if self.is_mapped:
            self.definitions.append((made if isinstance(made, int) else -2 - made[0] // 2, key[0], list(key[1:])))

    def defined_literal(self, tag: Hashable, parts: Sequence[Part], constrain: Callable[[int], object]) -> int:
        key = self._key(tag, parts)
        literal: int | None = self._made.get(key)
        if literal is None:
            constrain(literal := self.engine.new_literal())
            self._define(key, literal)
        return literal

    def defined_integer(
        self, tag: Hashable, parts: Sequence[Part], lo: int, hi: int, constrain: Callable[[View], object]
    ) -> View:
        key = self._key(tag, parts)
        view: View | None = self._made.get(key)
        if view is None:
            constrain(view := self.integer(lo, hi))
            self._define(key, view)
        return view

    def all(self, literals: Iterable[int]) -> int:
        given = list(literals)
        if len(given) == 1:
            return given[0]
        inputs = set(given) - _ONLY_TRUE
        for literal in inputs:
            if literal == FALSE or literal ^ 1 in inputs:
                return FALSE
        if len(inputs) <= 1:
            return inputs.pop() if inputs else TRUE
        given = sorted(inputs)
        key = self._key("all", [(None, literal) for literal in given]) if self.is_mapped else tuple(given)
        output: int | None = self._made.get(key)
        if output is None:
            output = core.add_conjunction(self.engine, inputs)
            self._define(key, output)
        return output

    def any(self, literals: Iterable[int]) -> int:
        return self.all([literal ^ 1 for literal in literals]) ^ 1

    def xor(self, first: int, second: int) -> int:
        return self.any([self.all([first, second ^ 1]), self.all([first ^ 1, second])])

    def as_view(self, literal: int) -> View:
        """0 or 1."""
        if literal in (TRUE, FALSE):
            return self.constant(literal ^ 1)
        if literal & 1:
            return shifted(negated(self.as_view(literal ^ 1)), 1)
        if meaning := self.engine.meaning_of(literal):
            least, greatest = self.engine.first_bounds_of(meaning[0])
            if greatest - least == 1:
                return 2 * meaning[0], -least

        def constrain(view: View) -> None:
            is_one = self.engine.at_least_literal(view, 1)
            self.add_clause([is_one ^ 1, literal])
            self.add_clause([is_one, literal ^ 1])

        return self.defined_integer("bit", [(None, literal)], 0, 1, constrain)

    def member(self, view: View, values: Domain) -> int:
        engine = self.engine
        lo, hi = engine.bounds_of(view)
        if values.size == 1 and lo < hi:
            return engine.equals_literal(view, values.lo)
        inside, outside = values & Domain.range(lo, hi), values.complement(lo, hi)
        is_negated = (len(outside.intervals), outside.size) < (len(inside.intervals), inside.size)
        ranges = [
            engine.equals_literal(view, a)
            if a == b
            else self.all([engine.at_least_literal(view, a), engine.at_least_literal(view, b + 1) ^ 1])
            for a, b in (outside if is_negated else inside).intervals
        ]
        return self.any(ranges) ^ is_negated

    def exclude(self, view: View, values: Domain, condition: int = TRUE) -> None:
        at_least = self.engine.at_least_literal
        for lo, hi in values.intervals:
            if lo == hi:
                self.add_clause([condition ^ 1, self.engine.equals_literal(view, lo) ^ 1])
            else:
                self.add_clause([condition ^ 1, at_least(view, lo) ^ 1, at_least(view, hi + 1)])

    def confine(self, view: View, values: Domain) -> None:
        self.exclude(view, values.complement(*self.engine.bounds_of(view)))

    def span(self, view: View) -> int:
        lo, hi = self.engine.bounds_of(view)
        return hi - lo + 1

    def equal(self, condition: int, left: View, right: View) -> None:
        """If the condition holds, the views are equal."""
        self.at_least(condition, [(1, left), (-1, right)], 0)
        self.at_least(condition, [(-1, left), (1, right)], 0)
        smaller, larger = (right, left) if self.span(right) < self.span(left) else (left, right)
        if self.span(smaller) <= _FEW_VALUES:
            core.add_following(self.engine, condition, smaller, larger)

    def different(self, condition: int, left: View, right: View) -> None:
        """If the condition holds, the views differ."""
        span = min(self.span(left), self.span(right))
        if span <= _FEW_VALUES:
            core.add_differing(self.engine, condition, left, right)
        elif span <= _MOST_ENUMERATED_VALUES:
            self.post(core.Different, condition, left, right)
        else:
            orders = [self.reaches([(sign, left), (-sign, right)], 1) for sign in (1, -1)]
            self.add_clause([condition ^ 1, *orders])

    def reaches(self, terms: Terms, bound: int) -> int:
        """The literal for the sum being at least the bound."""
        key = self._key(("at least", bound), terms)
        literal: int | None = self._made.get(key)
        if literal is None:
            literal = self.engine.new_literal()
            self.at_least(literal, terms, bound)
            self.at_least(literal ^ 1, scaled(terms, -1), 1 - bound)
            self._define(key, literal)
        return literal

    def at_least(self, condition: int, terms: Terms, bound: int) -> None:
        """If the condition holds, the sum of weighted literals and views reaches the bound."""
        if condition == FALSE:
            return
        if _is_small_and_boolean(terms, bound):
            self.note(core.add_pseudo_boolean(self.engine, condition, terms, bound))
            return
        views = [(term[0], self.as_view(term[1])) if isinstance(term[1], int) else term for term in terms]
        try:
            self.note(core.add_linear(self.engine, condition, views, bound, _LARGEST))
        except OverflowError:
            raise _too_large() from None


def _is_small_and_boolean(terms: Terms, bound: int) -> bool:
    reach = abs(bound)
    for weight, part in terms:
        if not isinstance(part, int):
            return False
        reach += abs(weight)
    return reach < _LARGEST_BOOLEAN_SUM
