"""Makes the solver's literals, integers and propagators, and remembers how each intermediate is defined."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Sequence
from functools import partial
from typing import Any, TypeAlias

from gsymex.backends.lcg import core
from gsymex.errors import InputError
from gsymex.model.domain import Domain

View: TypeAlias = tuple[int, int]
# A part of a definition: its role, and a literal or a view.
Part: TypeAlias = tuple[Hashable, int | View]
# A sum of weighted literals and views.
Terms: TypeAlias = Sequence[tuple[int, int | View]]

TRUE, FALSE = 0, 1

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
    check_magnitude(view[1] + offset)
    return view[0], view[1] + offset


def check_magnitude(*numbers: int) -> None:
    if max(numbers) >= _LARGEST or min(numbers) <= -_LARGEST:
        message = "the model has numbers of 122 bits or more, which the solver lcg cannot hold"
        raise InputError(message, hint="narrow the domains, or use --solver cadical, which has no such limit")


class Builder:
    def __init__(self, is_mapped: bool = True) -> None:
        """`is_mapped` says that symmetries may map its literals, so that each intermediate needs a definition."""
        self.is_mapped = is_mapped
        self.engine = core.Engine()
        self.add_clause = self.engine.add_clause
        # Further checks of explanations, for steps that follow from no constraint.
        self.audits: list[Callable[[], None]] = []
        # Each propagator's kind and arguments, by its number.
        self.posted: dict[int, tuple[type, tuple[Any, ...]]] = {}
        # Each intermediate literal or integer, as the compiled table of symmetries takes it.
        self.definitions: list[tuple[int, int, list[tuple[int, int]]]] = []
        self._numbers: dict[Hashable, int] = {}
        self._made: dict[Hashable, Any] = {}

    def post(self, kind: Any, *args: Any) -> None:
        self.posted[kind(self.engine, *args).number] = kind, args

    def integer(self, lo: int, hi: int) -> View:
        check_magnitude(lo, hi)
        return self.engine.new_integer(lo, hi, hi - lo <= _NARROW_SPAN)

    def constant(self, value: int) -> View:
        if "zero" not in self._made:
            self._made["zero"] = self.defined_integer("zero", [], 0, 0, lambda _: None)
        return shifted(self._made["zero"], value)

    def _defined(self, tag: Hashable, parts: Sequence[Part], make: Callable[[], Any]) -> Any:
        """One intermediate for each definition, so that a symmetry can find the image of each."""
        if not self.is_mapped:
            if (made := self._made.get(plain := (tag, *parts))) is None:
                made = self._made[plain] = make()
            return made
        number = self._numbers.setdefault
        spelt = sorted(
            (number(role, len(self._numbers)), part)
            if isinstance(part, int)
            else (number((role, part[0] & 1, part[1]), len(self._numbers)), -2 - part[0] // 2)
            for role, part in parts
        )
        tag_number = number(("tag", tag), len(self._numbers))
        key = tag_number, *spelt
        if key not in self._made:
            made = self._made[key] = make()
            self.definitions.append((made if isinstance(made, int) else -2 - made[0] // 2, tag_number, spelt))
        return self._made[key]

    def defined_literal(self, tag: Hashable, parts: Sequence[Part], constrain: Callable[[int], object]) -> int:
        def make() -> int:
            constrain(literal := self.engine.new_literal())
            return literal

        return int(self._defined(tag, parts, make))

    def defined_integer(
        self, tag: Hashable, parts: Sequence[Part], lo: int, hi: int, constrain: Callable[[View], object]
    ) -> View:
        def make() -> View:
            constrain(view := self.integer(lo, hi))
            return view

        view: View = self._defined(tag, parts, make)
        return view

    def all(self, literals: Iterable[int]) -> int:
        inputs = set(literals) - {TRUE}
        if FALSE in inputs or any(literal ^ 1 in inputs for literal in inputs):
            return FALSE
        if len(inputs) <= 1:
            return next(iter(inputs), TRUE)

        def constrain(output: int) -> None:
            for literal in inputs:
                self.add_clause([output ^ 1, literal])
            self.add_clause([output, *(literal ^ 1 for literal in inputs)])

        return self.defined_literal("all", [(None, literal) for literal in sorted(inputs)], constrain)

    def any(self, literals: Iterable[int]) -> int:
        return self.all(literal ^ 1 for literal in literals) ^ 1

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
        at_least = partial(self.engine.at_least_literal, view)
        for lo, hi in values.intervals:
            if lo == hi:
                self.add_clause([condition ^ 1, self.engine.equals_literal(view, lo) ^ 1])
            else:
                self.add_clause([condition ^ 1, at_least(lo) ^ 1, at_least(hi + 1)])

    def confine(self, view: View, values: Domain) -> None:
        self.exclude(view, values.complement(*self.engine.bounds_of(view)))

    def span(self, view: View) -> int:
        lo, hi = self.engine.bounds_of(view)
        return hi - lo + 1

    def equal(self, condition: int, left: View, right: View) -> None:
        """If the condition holds, the views are equal."""
        for sign in (1, -1):
            self.at_least(condition, [(sign, left), (-sign, right)], 0)
        smaller, larger = sorted((left, right), key=self.span)
        if self.span(smaller) <= _FEW_VALUES:
            core.add_following(self.engine, condition, smaller, larger)

    def different(self, condition: int, left: View, right: View) -> None:
        """If the condition holds, the views differ."""
        if min(self.span(left), self.span(right)) <= _FEW_VALUES:
            core.add_differing(self.engine, condition, left, right)
        elif min(self.span(left), self.span(right)) <= _MOST_ENUMERATED_VALUES:
            self.post(core.Different, condition, left, right)
        else:
            orders = [self.reaches([(sign, left), (-sign, right)], 1) for sign in (1, -1)]
            self.add_clause([condition ^ 1, *orders])

    def reaches(self, terms: Terms, bound: int) -> int:
        """The literal for the sum being at least the bound."""

        def constrain(literal: int) -> None:
            self.at_least(literal, terms, bound)
            self.at_least(literal ^ 1, [(-weight, part) for weight, part in terms], 1 - bound)

        return self.defined_literal(("at least", bound), terms, constrain)

    def at_least(self, condition: int, terms: Terms, bound: int) -> None:
        """If the condition holds, the sum of weighted literals and views reaches the bound."""
        if condition == FALSE:
            return
        literals = [(weight, part) for weight, part in terms if isinstance(part, int)]
        if len(literals) == len(terms) and sum(abs(weight) for weight, _ in terms) + abs(bound) < _LARGEST_BOOLEAN_SUM:
            self._pseudo_boolean(condition, literals, bound)
            return
        # Each integer once, and no constants.
        coefficients: dict[int, int] = {}
        for weight, part in terms:
            side, offset = self.as_view(part) if isinstance(part, int) else part
            coefficients[side >> 1] = coefficients.get(side >> 1, 0) + (-weight if side & 1 else weight)
            bound -= weight * offset
        weights, views, reach = [], [], 0
        for integer, weight in coefficients.items():
            lo, hi = self.engine.first_bounds_of(integer)
            if lo == hi:
                bound -= weight * lo
            elif weight:
                weights.append(abs(weight))
                views.append((2 * integer + (weight < 0), 0))
                reach += abs(weight) * (1 + max(-lo, hi))
        check_magnitude(reach, bound)
        self.post(core.Linear, condition, weights, views, bound)

    def _pseudo_boolean(self, condition: int, terms: Sequence[tuple[int, int]], bound: int) -> None:
        weights, bound = _positive(terms, bound)
        if bound > 0 and condition != TRUE:
            weights, bound = _positive(
                [*((w, literal) for literal, w in weights.items()), (bound, condition ^ 1)], bound
            )
        if bound <= 0:
            return
        heaviest = sorted(weights, key=weights.__getitem__, reverse=True)
        if not heaviest or weights[heaviest[-1]] >= bound:
            self.add_clause(heaviest)
        else:
            self.post(core.PseudoBoolean, [min(weights[literal], bound) for literal in heaviest], heaviest, bound)


def _positive(terms: Iterable[tuple[int, int]], bound: int) -> tuple[dict[int, int], int]:
    """The same inequality with each variable once, no constant, and positive weights."""
    weights: dict[int, int] = {}
    for weight, literal in terms:
        if literal & 1:
            weight, literal, bound = -weight, literal ^ 1, bound - weight
        weights[literal] = weights.get(literal, 0) + weight
    bound -= weights.pop(TRUE, 0) + sum(weight for weight in weights.values() if weight < 0)
    return {literal ^ (weight < 0): abs(weight) for literal, weight in weights.items() if weight}, bound
