"""Recognises what the interchangeable sets of a factor are in the model: values, variables, or indices of an axis.

This is the recogniser's first stage. It reads the sets that detection found, needs no stabiliser chain, and so suits a
group of any size. Each set is recognised once. It is worded with nouns such as "weeks" for the description, or
`by_number`, as "indices of axis 1", for the structure.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import Literal, TypeAlias

from gsymex.caching import cached_property
from gsymex.explain.array_maps import Dimension, Slices
from gsymex.explain.feature import Claim, Feature, cyclic_claim, new_feature, symmetric_name
from gsymex.explain.subgroups import action_words, acts_on_edges, is_reflection, mirror_words, permutation_feature
from gsymex.explain.vocabulary import one_slice, plural_of, reflection_words, slices_subject, values_subject
from gsymex.model.domain import Domain
from gsymex.model.written import Declaration
from gsymex.permgroups.interchangeable import Interchangeable
from gsymex.permgroups.partition import orbits
from gsymex.permgroups.permutation import Permutation, all_commute, cycles, exchange, key
from gsymex.symmetry.names import Names, shortened
from gsymex.symmetry.structure import Factor, ValueClass, value_class

# Up to so many subgroups are tested for whether they commute.
MOST_COMPARED = 12
_FLIPS: dict[tuple[int, ...], str] = {(0, 1): "complemented", (-1, 1): "negated"}

_Form: TypeAlias = Literal[
    "values",  # each item is a value, or a set of values
    "reflection",  # two items, whose swap reflects the values
    "mirror",  # two items, whose swap reverses an axis or transposes a matrix
    "permutation",  # two items that hold only some values of a variable
    "assignments",  # more of those
    "action",  # items that overlap, as the triples that hold a point do
    "variables",  # each item is one variable
    "slices",  # each item is an index of an axis
    "lists",  # each item is a list of variables
]


class RecognisedFactor:
    """A factor's interchangeable sets and its other generators, as they act on the user's variables."""

    def __init__(self, factor: Factor) -> None:
        self.visible, unseen = without_helpers(factor)
        self.names = Names(factor.points)
        self.nested_in: dict[Interchangeable | None, list[Interchangeable]] = {}
        for things in self.visible.sets:
            self.nested_in.setdefault(self.visible.parents.get(things), []).append(things)
        # Those that are nested in no other.
        self.sets = list(self._outermost_sets())
        self.singles = [cyclic_claim(permutation_feature(self.names, g), g) for g in self.visible.other_generators]
        self.of_helpers = list(map(_helpers_feature, unseen))

    def _outermost_sets(self) -> Iterator[RecognisedSet]:
        kinds = self.visible.kinds
        rows: list[Interchangeable] = []
        for things in sorted(self.nested_in.get(None, ()), key=lambda found: (kinds[found] == "values", found.size)):
            crosses = any(not things.points.isdisjoint(other.points) for other in rows)
            yield RecognisedSet(self, things, "columns" if crosses else "rows", None)
            if kinds[things] == "rows":
                rows.append(things)

    def features(self, first: int = 0) -> list[Feature]:
        """Features that generate the factor, with axes by number. `within` counts from `first`."""
        sets = [found for outermost in self.sets for found in outermost.with_nested()]
        place: dict[RecognisedSet | None, int] = {found: number for number, found in enumerate(sets, first)}
        of_sets = [replace(found.feature(by_number=True), within=place.get(found.parent)) for found in sets]
        return [*of_sets, *(claim.feature for claim in self.singles), *self.of_helpers]


class RecognisedSet:
    """One interchangeable set, what its items are in the model, and the sets nested in them."""

    def __init__(
        self, factor: RecognisedFactor, things: Interchangeable, noun: str, parent: RecognisedSet | None
    ) -> None:
        """`noun` is for the items, should they be lists of variables."""
        self.size, self.parent = things.size, parent
        self._factor, self._names, self._points = factor.visible, factor.names, factor.visible.points
        self._things, self._noun, self._kind = things, noun, factor.visible.kinds[things]
        self._variables = self._points.variables_of(things.points)
        self._copies: int = parent._copies * parent.size if parent else 1
        self._outermost: RecognisedSet | None = parent and (parent._outermost or parent)
        # The sets in the first item stand for their images in the others.
        inner = factor.nested_in.get(things, ())
        first_item = set(things.items[0] if inner else ())
        self._nested = [RecognisedSet(factor, s, "blocks", self) for s in inner if min(s.points) in first_item]

    def with_nested(self) -> list[RecognisedSet]:
        return [self, *(found for inner in self._nested for found in inner.with_nested())]

    @cached_property
    def claims(self) -> list[Claim]:
        """For it and the nested sets. The first has the name and the order of the wreath product of them all."""
        name, order = symmetric_name(self.size), math.factorial(self.size)
        if inner := [found.claims for found in self._nested]:
            generators = [[g for claim in claims for g in claim.few_generators] for claims in inner]
            if len(inner) <= MOST_COMPARED and all(claims[0].name for claims in inner) and all_commute(generators):
                product = " x ".join(claims[0].name for claims in inner)
                name = f"({product if len(inner) == 1 else f'({product})'} wr {name})"
                order *= math.prod(claims[0].order for claims in inner) ** self.size
            else:
                name, order = "", 0
        nested = [claim._replace(name="", order=1) for claims in inner for claim in claims]
        return [Claim(self.feature(by_number=False), self._things.swaps, name, order, self._things), *nested]

    @cached_property
    def is_plain(self) -> bool:
        """Whether the model has names for its items and for those of the nested sets, so that no words are better."""
        return self._has_named_items and all(found.is_plain for found in self._nested)

    @property
    def whole_dimension(self) -> Dimension | None:
        """The dimension, if the items are all of its members and nothing else changes."""
        if self.parent or not self._has_named_items or self._form == "reflection":
            return None
        if self._form == "values":
            array = self._points.model.written.described.declaration_of(self._variables[0].index)
            is_whole = self._value_class and self._scope == array.name and self.size == array.domain.size
            return Dimension(array, len(array.axes)) if is_whole else None
        slices = self._slices
        return slices.axis if slices and slices.is_all and slices.is_whole and self._keeps_values else None

    @cached_property
    def _form(self) -> _Form:
        things, points = self._things, self._points
        if self._kind == "values":
            has_no_values = not self._value_class or self._names.are_sets(self._variables)
            return "reflection" if self._is_reflection and has_no_values else "values"
        if self._mirror:
            return "mirror"
        if not things.is_disjoint and not acts_on_edges(points, things.swaps):
            return "action"
        first = things.items[0]
        if self._kind == "mixed" or len(first) < sum(len(points.of[var]) for var in points.variables_of(first)):
            return "permutation" if self.size == 2 and self._kind != "mixed" else "assignments"
        if self._kind == "variables" and not (self._needs_indices or self._has_plural_name):
            return "variables"
        return "slices" if self._slices else "lists"

    def _form_as_worded(self, by_number: bool) -> _Form:
        """The description leaves graphs to the later stage, and the structure has no use for a set's plural name."""
        if not by_number and self._kind != "values" and not self._things.is_disjoint:
            return "action"
        if by_number and self._form == "slices" and self._kind == "variables" and not self._needs_indices:
            return "variables"
        return self._form

    @property
    def _has_named_items(self) -> bool:
        form = self._form_as_worded(by_number=False)
        if form != "slices" or not (slices := self._slices):
            return form in ("values", "reflection", "variables")
        # Part of a square array may move with its mirror image.
        shape = slices.axis.array.shape
        is_all_said = slices.is_whole or len(set(shape)) == len(shape)
        is_alone = len(slices.array_names) == 1 or self._has_plural_name
        return self._keeps_values and (self.parent is not None or (is_all_said and is_alone))

    @property
    def _needs_indices(self) -> bool:
        """Single variables go by index if they are a set's members, or if that tells of the other copies too."""
        return bool(self._slices and (self._slices.are_members or (self._outermost and self._outermost._slices)))

    @property
    def _has_plural_name(self) -> bool:
        return bool(self._slices and self._slices.is_all and plural_of(self._slices.axis.set_name))

    @cached_property
    def _slices(self) -> Slices | None:
        return _slices_of(self._names, self._things)

    @cached_property
    def _value_class(self) -> ValueClass | None:
        return value_class(self._factor, self._things)

    @cached_property
    def _is_reflection(self) -> bool:
        return self.size == 2 and is_reflection(self._points, self._things.swaps[0])

    @cached_property
    def _mirror(self) -> str:
        return mirror_words(self._points, self._things.swaps[0]) if self.size == 2 and self._kind == "rows" else ""

    @cached_property
    def _keeps_values(self) -> bool:
        value = self._points.value
        return all(value[point] == value[image] for swap in self._things.swaps for point, image in swap.items())

    @cached_property
    def _is_in_part_of_an_item(self) -> bool:
        """Whether it is nested, and leaves out some of the item that it lies in."""
        if self.parent is None:
            return False
        held = self._points.variables_of(self.parent._things.items[0])
        if self._kind == "values":
            return self._variables != held
        if not self._slices:
            return False
        (array, axis), indices = self._slices.axis, self._slices.indices
        at = (array.members_of(var.index)[axis][0] for var in held if var.index in array.variables)
        return sum(index in indices for index in at) > sum(var.index in array.variables for var in self._variables)

    @cached_property
    def _scope(self) -> str:
        return self._names.scope(self._variables)

    @cached_property
    def _items(self) -> tuple[tuple[str, ...], ...]:
        return tuple(self._names.of_points(item, whole=self._kind != "values") for item in self._things.items)

    def feature(self, by_number: bool) -> Feature:
        form = self._form_as_worded(by_number)
        if form == "permutation":
            return replace(permutation_feature(self._names, self._things.swaps[0]), copies=self._copies)
        kind = form if form == "reflection" else self._noun if self._kind == "rows" else self._kind
        feature = Feature(kind, self._sentence(form, by_number), self.size, self._items, 0, self._copies)
        if form in ("variables", "slices") and self._slices:
            return replace(feature, array=self._slices.axis.array.name, axis=self._slices.axis.number + 1)
        return feature

    def _sentence(self, form: _Form, by_number: bool) -> str:
        if form == "mirror":
            return self._mirror
        predicate = self._predicate(form, by_number)
        if form in ("values", "reflection", "variables", "slices") and self._is_in_part_of_an_item:
            predicate += f", in the first just for {self._scope}"
        if not self.parent or not self._outermost:
            is_whole = form == "slices" and self._slices and self._slices.is_whole
            return f"{', '.join(self._slices.array_names) if is_whole and self._slices else self._scope}: {predicate}"
        if outer := self._outermost._slices:
            scope = outer.axis.array.name
        else:
            scope = self.parent._scope if self.parent is self._outermost else self._scope
        item = self.parent._one_item(by_number)
        if not by_number and form == "values" and (verb := self._flip()):
            return f"{scope}: each {item} can be {verb}"
        return f"{scope}: within each {item}, {predicate}"

    def _flip(self) -> str | None:
        """Such as "negated", if that is what it does to all of the item that it lies in."""
        if self.parent and self.parent._kind != "values" and self._is_reflection and not self._is_in_part_of_an_item:
            return _FLIPS.get(tuple(self._value_class.values)) if self._value_class else None
        return None

    def _one_item(self, by_number: bool) -> str:
        """What follows "within each"."""
        if self._kind in ("variables", "values"):
            return "of those variables" if self._kind == "variables" else "of those sets of values"
        return one_slice(self._slices, by_number) if self._slices else f"of those {self.size}"

    def _predicate(self, form: _Form, by_number: bool) -> str:
        if form == "action":
            return action_words(self._points, self._things.swaps)
        if form == "reflection":
            return reflection_words(self._names, self._variables)
        if form == "values":
            return f"{self._values(by_number)} are interchangeable"
        claim = "are interchangeable"
        if form != "assignments" and not self._keeps_values:
            claim += " with a change of values"
        if form == "variables":
            return f"{'' if self.parent else 'the '}{self.size} variables {claim}"
        is_graph = self._kind == "vertices"
        if form == "slices" and self._slices:
            subject = slices_subject(self._slices, by_number)
            return f"{subject} {claim}, as the vertices of a graph" if is_graph else f"{subject} {claim}"
        if is_graph:
            graph = f"the edges of a graph whose {self.size} vertices {claim}"
            return f"the assignments are {graph}" if form == "assignments" else graph
        first, members = self._items[0], "assignments" if form == "assignments" else "variables"
        return f"{self.size} {self._noun} of {len(first)} {members} {claim}, such as {{{shortened(first)}}}"

    def _values(self, by_number: bool) -> str:
        if self._value_class:
            return values_subject(Domain.of(self._value_class.values), None if by_number else self.whole_dimension)
        points, items = self._points, self._things.items
        blocks = [Domain.of(points.value[point] for point in item) for item in items]
        if len(items[0]) == blocks[0].size * len(points.variables_of(items[0])):
            return f"the {self.size} sets of values {shortened([str(block) for block in blocks])}"
        return f"{self.size} values of each variable"


def _helpers_feature(part: Interchangeable | Permutation) -> Feature:
    size = part.size if isinstance(part, Interchangeable) else max(map(len, cycles(part)))
    return new_feature("helpers", "a symmetry of helper variables alone", size)


def without_helpers(factor: Factor) -> tuple[Factor, list[Interchangeable | Permutation]]:
    """The factor without the helpers that only follow along, and its parts that move helpers alone."""
    points = factor.points
    if not any(map(points.is_helper, factor.variables)):
        return factor, []
    mixed = orbits(factor.generators)
    named = {mixed.find(point) for var in factor.variables if not points.is_helper(var) for point in points.of[var]}
    # A helper that can take the place of a named variable has to stay.
    seen = {point for var in factor.variables for point in points.of[var] if mixed.find(point) in named}
    sets: list[Interchangeable] = []
    others: dict[object, Permutation] = {}
    unseen: list[Interchangeable | Permutation] = []
    parts: list[Interchangeable | Permutation] = [*factor.sets, *factor.other_generators]
    for part in parts:
        generators = part.swaps if isinstance(part, Interchangeable) else [part]
        restricted = [{point: image for point, image in g.items() if point in seen} for g in generators]
        distinct = {key(permutation): permutation for permutation in restricted}
        if not any(restricted):
            unseen.append(part)
        elif isinstance(part, Interchangeable) and len(distinct) == len(restricted):
            sets.append(Interchangeable(restricted))
        else:
            others.update(distinct.items())
    return Factor(points, sets, list(others.values())), unseen


def _slices_of(names: Names, things: Interchangeable) -> Slices | None:
    """The first axis of a moved array on which each item has one index of its own."""
    owner = names.points.owner
    arrays = [pair for pair in names.by_array(names.points.variables_of(things.points)) if not pair[0].is_helper]
    for array, moved in arrays:
        span = array.variables
        rows = [{index for point in item if (index := owner[point].index) in span} for item in things.items]
        for axis in range(len(array.axes)) if all(rows) else ():
            if things.is_disjoint and array.axes[axis].width > 1:
                continue
            shared = _indices_at(array, axis, rows) if things.is_disjoint else _ends_shared(array, rows)
            indices = Domain.of(index for common in shared for index in common)
            if any(len(common) != 1 for common in shared) or indices.size != things.size:
                continue
            dimension = Dimension(array, axis)
            places = [dimension.members.position(min(common)) or 0 for common in shared]
            if things.is_disjoint and not _keeps_other_indices(names, things, dimension, places):
                continue
            is_whole = not things.is_disjoint or _swaps_whole_slices(names, things, dimension, places, len(moved))
            # Where the part that moves has no name of its own, the array's would claim too much.
            if is_whole or names.scope(moved) != array.name:
                return Slices(dimension, indices, is_whole, [declared.name for declared, _ in arrays])
    return None


def _indices_at(array: Declaration, axis: int, rows: Sequence[set[int]]) -> list[set[int]]:
    """For each set of variables, their indices on a plain axis."""
    first, stride, size = array.first, array.stride(axis), array.shape[axis]
    index_at = array.axes[axis].indices.value_at
    return [{index_at((variable - first) // stride % size) for variable in row} for row in rows]


def _ends_shared(array: Declaration, rows: Sequence[set[int]]) -> list[set[int]]:
    """For each set of edges, the vertices that they all have. An edge may be stored under either of its ends."""
    return [set.intersection(*(set().union(*array.members_of(variable)) for variable in row)) for row in rows]


def _keeps_other_indices(names: Names, things: Interchangeable, axis: Dimension, places: list[int]) -> bool:
    owner, stride, span = names.points.owner, axis.array.stride(axis.number), axis.array.variables
    return all(
        owner[image].index - owner[point].index == (second - first) * stride
        for (one, other), (first, second) in zip(pairwise(things.items), pairwise(places))
        for point, image in zip(one, other)
        if owner[point].index in span
    )


def _swaps_whole_slices(names: Names, things: Interchangeable, axis: Dimension, places: list[int], moved: int) -> bool:
    """Whether the cells that stay are fixed alike, or are aliases that follow."""
    (array, number), points = axis, names.points
    if moved * array.shape[number] == things.size * len(array.variables):
        return True
    if moved != names.free_count(array):
        return False
    unmoved = {index: index for index in array.variables}
    for swap, (first, second) in zip(things.swaps, pairwise(places)):
        targets = unmoved | exchange(array.slice(number, first), array.slice(number, second))
        if points.moving(targets) != {p: q for p, q in swap.items() if points.owner[p].index in array.variables}:
            return False
    return True
