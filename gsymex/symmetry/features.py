"""A group's structure in the user's words."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import compress
from textwrap import shorten

from gsymex.model.domain import Domain
from gsymex.model.written import Declaration
from gsymex.permgroups.interchangeable import Interchangeable
from gsymex.permgroups.permutation import Permutation, cycles
from gsymex.picklable import Picklable
from gsymex.records import NamedTuple
from gsymex.symmetry.actions import action_words, are_edges
from gsymex.symmetry.named import named_part
from gsymex.symmetry.naming import Names, Slices, plural_of, shortened
from gsymex.symmetry.piecewise import value_class
from gsymex.symmetry.points import Points
from gsymex.symmetry.structure import Factor

_LONGEST_REPR = 120
_FLIPS: dict[tuple[int, ...], str] = {(0, 1): "complemented", (-1, 1): "negated"}


@dataclass(frozen=True)
class Feature(Picklable):
    """One line of a group's structure. docs/detection.md lists the kinds."""

    kind: str
    description: str
    # How many things are interchangeable. For a single permutation, the length of its longest cycle.
    size: int
    # The names in each of those things, or in each cycle. With several copies, those of the first.
    items: tuple[tuple[str, ...], ...]
    # Features of different factors share no variable.
    factor: int
    # How many independent sets of this form there are, one in each item of the feature numbered `within`.
    copies: int = 1
    within: int | None = None
    # Set where the things are indices of one array. Axes count from 1.
    array: str | None = None
    axis: int | None = None
    # Whether a solver proved some of it, as the model's form does not show it.
    by_meaning: bool = False

    def __str__(self) -> str:
        return self.description

    def __repr__(self) -> str:
        return f"<Feature {self.kind}: {shorten(self.description, _LONGEST_REPR, placeholder=' ...')}>"


class Part(NamedTuple):
    """A feature, and what it describes."""

    feature: Feature
    source: Interchangeable | Permutation
    # Whether the things have names in the model: values, variables, or the indices of an axis.
    is_plain: bool = False
    # An array and the number of an axis, or one more for its values, if the things are all of those.
    whole: tuple[Declaration, int] | None = None


def features(structure: Sequence[Factor]) -> tuple[Feature, ...]:
    found: list[Feature] = []
    for number, factor in enumerate(structure):
        named, unseen = named_part(factor)
        first = len(found)
        for feature, *_ in factor_parts(named):
            within = None if feature.within is None else first + feature.within
            found.append(replace(feature, factor=number, within=within))
        found += (helpers_feature(part, number) for part in unseen)
    return tuple(found)


def helpers_feature(part: Interchangeable | Permutation, factor: int) -> Feature:
    size = part.size if isinstance(part, Interchangeable) else max(map(len, cycles(part)))
    return Feature("helpers", "a symmetry of helper variables alone", size, (), factor)


def factor_parts(factor: Factor, is_familiar: bool = False) -> list[Part]:
    """`is_familiar` asks for words such as "rows" and "weeks" in place of the numbers of axes."""
    return _FactorParts(factor, is_familiar).all()


class _FactorParts:
    def __init__(self, factor: Factor, is_familiar: bool) -> None:
        self._factor = factor
        self._is_familiar = is_familiar
        self._found: list[Part] = []
        self._names = Names(factor.points)
        self._sliced: dict[Interchangeable, Slices | None] = {}
        self._children: dict[Interchangeable | None, list[Interchangeable]] = {}
        for things in factor.sets:
            self._children.setdefault(factor.parents.get(things), []).append(things)

    def all(self) -> list[Part]:
        rows: list[Interchangeable] = []
        for things in sorted(
            self._children.get(None, ()), key=lambda things: (self._factor.kinds[things] == "values", things.size)
        ):
            crosses = any(not things.points.isdisjoint(other.points) for other in rows)
            self._add(things, "columns" if crosses else "rows", 1, None)
            if self._factor.kinds[things] == "rows":
                rows.append(things)
        return self._found + [Part(single_feature(self._names, g), g) for g in self._factor.other_generators]

    def _add(self, things: Interchangeable, noun: str, copies: int, outer: tuple[int, Interchangeable] | None) -> None:
        part = self._part(things, noun, outer and outer[1])
        self._found.append(part._replace(feature=replace(part.feature, copies=copies, within=outer and outer[0])))
        number = len(self._found) - 1
        first_item = set(things.items[0])
        # The sets in the first item stand for their images in the others.
        for inner in self._children.get(things, ()):
            if min(inner.points) in first_item:
                self._add(inner, "blocks", copies * things.size, (number, things))

    def _slices(self, things: Interchangeable) -> Slices | None:
        if things not in self._sliced:
            slices = self._names.slices(things)
            self._sliced[things] = slices and slices._replace(is_familiar=self._is_familiar)
        return self._sliced[things]

    def _part(self, things: Interchangeable, noun: str, parent: Interchangeable | None) -> Part:
        factor, names = self._factor, self._names
        kind = factor.kinds[things]
        members = things.items
        items = tuple(names.of_points(item, whole=kind != "values") for item in members)
        feature = Feature(noun if kind == "rows" else kind, "", things.size, items, 0)
        variables = factor.points.variables_of(things.points)
        outer = self._outermost_slices(parent)
        scope = outer.array.name if outer else names.scope(variables)
        if self._is_familiar and parent and not outer and parent not in factor.parents:
            scope = names.scope(factor.points.variables_of(parent.points))
        lead = f"{scope}: " + (f"within each {self._item_noun(parent)}, " if parent else "")
        if kind == "values":
            return self._of_values(things, feature, lead, parent)
        if things.size == 2 and kind == "rows" and (text := names.rearrangement(things.swaps[0])):
            return Part(replace(feature, description=text), things)
        points = factor.points
        if not things.is_disjoint and (self._is_familiar or not are_edges(points, things.swaps)):
            return Part(replace(feature, description=lead + action_words(points, things.swaps)), things)
        if kind == "mixed" or len(things.items[0]) < sum(
            len(points.of[var]) for var in points.variables_of(things.items[0])
        ):
            return Part(self._of_assignments(things, feature, lead, noun), things)
        keeps_values = all(points.value[p] == points.value[q] for swap in things.swaps for p, q in swap.items())
        claim = "are interchangeable" if keeps_values else "are interchangeable with a change of values"
        slices = self._slices(things)
        if slices and parent:
            held = points.variables_of(parent.items[0])
            is_within = [var.index in slices.array.variables for var in held]
            at = (slices.array.members_of(var.index)[slices.axis][0] for var in compress(held, is_within))
            if sum(member in slices.indices for member in at) > sum(
                v.index in slices.array.variables for v in variables
            ):
                claim += f", in the first just for {names.scope(variables)}"
        if slices:
            feature = replace(feature, array=slices.array.name, axis=slices.axis + 1)
        is_whole = slices and slices.is_all and slices.is_whole and keeps_values and not parent and kind != "vertices"
        whole = (slices.array, slices.axis) if slices and is_whole else None
        is_named = self._is_familiar and slices and slices.is_all and plural_of(slices.array.axes[slices.axis].set_name)
        # Indices tell nothing of the other items unless those are slices too.
        if kind == "variables" and not (slices and (outer or slices.are_members or is_named)):
            subject = f"the {things.size} variables" if not parent else f"{things.size} variables"
            return Part(replace(feature, description=f"{lead}{subject} {claim}"), things, True, whole)
        if slices:
            lead = lead if parent or not slices.is_whole else f"{', '.join(slices.array_names)}: "
            ending = ", as the vertices of a graph" if kind == "vertices" else ""
            feature = replace(feature, description=f"{lead}{slices.subject()} {claim}{ending}")
            # Part of a square array may move with its mirror image.
            is_told = slices.is_whole or len(set(slices.array.shape)) == len(slices.array.shape)
            is_alone = len(slices.array_names) == 1 or bool(is_named)
            is_plain = kind != "vertices" and keeps_values and (parent is not None or (is_told and is_alone))
            return Part(feature, things, is_plain, whole if is_plain else None)
        if kind == "vertices":
            text = f"the edges of a graph whose {things.size} vertices {claim}"
        else:
            subject = f"{things.size} {noun} of {len(items[0])} variables"
            text = f"{subject} {claim}, such as {{{shortened(items[0])}}}"
        return Part(replace(feature, description=lead + text), things)

    def _of_values(self, things: Interchangeable, feature: Feature, lead: str, parent: Interchangeable | None) -> Part:
        points, names = self._factor.points, self._names
        variables = points.variables_of(things.points)
        uniform = value_class(self._factor, things)
        is_partial = parent is not None and variables != points.variables_of(parent.items[0])
        where = f", in the first just for {names.scope(variables)}" * is_partial
        if things.size == 2 and names.is_reflection(things.swaps[0]):
            if not uniform or names.are_sets(variables):
                text = _reflection_text(points, things.swaps[0])
                return Part(replace(feature, kind="reflection", description=lead + text + where), things, True)
            is_whole = parent and not is_partial and self._factor.kinds[parent] != "values"
            if self._is_familiar and is_whole and (verb := _FLIPS.get(tuple(uniform.values))):
                text = f"{lead.replace('within each', 'each').removesuffix(', ')} can be {verb}"
                return Part(replace(feature, description=text), things, True)
        subject, whole = self._values_text(things), None
        array = points.model.written.described.declaration_of(variables[0].index)
        if uniform and not parent and names.scope(variables) == array.name and things.size == array.domain.size:
            whole = array, len(array.axes)
            is_apart = all(axis.set_name != array.domain_name for axis in array.axes)
            if self._is_familiar and is_apart and (plural := plural_of(array.domain_name)):
                subject = f"the {things.size} {plural}"
        return Part(replace(feature, description=f"{lead}{subject} are interchangeable{where}"), things, True, whole)

    def _of_assignments(self, things: Interchangeable, feature: Feature, lead: str, noun: str) -> Feature:
        """For items that hold only some values of a variable."""
        if feature.kind == "vertices":
            text = f"the assignments are the edges of a graph whose {things.size} vertices are interchangeable"
        elif things.size == 2 and feature.kind != "mixed":
            return single_feature(self._names, things.swaps[0])
        else:
            first = feature.items[0]
            text = (
                f"{things.size} {noun} of {len(first)} assignments are interchangeable, such as {{{shortened(first)}}}"
            )
        return replace(feature, description=lead + text)

    def _outermost_slices(self, things: Interchangeable | None) -> Slices | None:
        while things in self._factor.parents:
            things = self._factor.parents[things]
        return self._slices(things) if things else None

    def _item_noun(self, things: Interchangeable) -> str:
        kind = self._factor.kinds[things]
        if kind == "variables":
            return "of those variables"
        if kind == "values":
            return "of those sets of values"
        slices = self._slices(things)
        return slices.item_noun() if slices else f"of those {things.size}"

    def _values_text(self, things: Interchangeable) -> str:
        if uniform := value_class(self._factor, things):
            return f"the values {Domain.of(uniform.values)}"
        points = self._factor.points
        blocks = [Domain.of(points.value[point] for point in item) for item in things.items]
        if len(things.items[0]) == blocks[0].size * len(points.variables_of(things.items[0])):
            return f"the {things.size} sets of values {shortened([str(block) for block in blocks])}"
        return f"{things.size} values of each variable"


def _reflection_text(points: Points, permutation: Permutation) -> str:
    variables = points.variables_of(permutation)
    if Names(points).are_sets(variables):
        return "membership can be reversed"
    sums = {var.lo + var.hi for var in variables}
    return f"the values can be reflected, v -> {sums.pop() if len(sums) == 1 else 'lo + hi'} - v"


def single_feature(names: Names, permutation: Permutation) -> Feature:
    points = names.points
    variables = points.variables_of(permutation)
    its_cycles = list(cycles(permutation))
    size = max(map(len, its_cycles))
    if any(points.owner[point] is not points.owner[image] for point, image in permutation.items()):
        if not points.keeps_variables_whole(permutation):
            kind, text = "variable-value", "variables can be exchanged with values"
        elif all(points.value[point] == points.value[image] for point, image in permutation.items()):
            kind, text = "permutation", "the variables can be permuted"
        else:
            kind, text = "permutation", "the variables can be permuted, and their values with them"
    elif names.is_reflection(permutation):
        kind, text = "reflection", _reflection_text(points, permutation)
    elif step := next(_shifts(points, permutation), None):
        kind, text = "shift", f"the values can be shifted cyclically by {step}"
    else:
        kind, text = "permutation", "the values can be permuted"
    items = tuple(names.of_points(cycle, whole=False) for cycle in its_cycles)
    description = names.rearrangement(permutation) or f"{names.scope(variables)}: {text}"
    return Feature(kind, description, size, items, 0)


def _shifts(points: Points, permutation: Permutation) -> Iterator[int]:
    """The step, if every moved variable's values are turned round by the same one."""
    steps = {
        (permutation.get(point, point) - point) % len(points.of[var])
        for var in points.variables_of(permutation)
        for point in points.of[var]
    }
    if len(steps) == 1:
        yield steps.pop()
