"""A group's structure in the user's words."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from gsymex.model.domain import Domain
from gsymex.permgroups.interchangeable import Interchangeable
from gsymex.permgroups.permutation import Permutation, cycles
from gsymex.symmetry.named import named_part
from gsymex.symmetry.naming import Names, Slices, shortened
from gsymex.symmetry.piecewise import value_class
from gsymex.symmetry.structure import Factor


@dataclass(frozen=True)
class Feature:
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

    def __str__(self) -> str:
        return self.description


def features(structure: Sequence[Factor]) -> tuple[Feature, ...]:
    found: list[Feature] = []
    for number, factor in enumerate(structure):
        named, unseen = named_part(factor)
        _FactorFeatures(named, number, found).add_all()
        for part in unseen:
            size = part.size if isinstance(part, Interchangeable) else max(map(len, cycles(part)))
            found.append(Feature("helpers", "a symmetry of helper variables alone", size, (), number))
    return tuple(found)


class _FactorFeatures:
    def __init__(self, factor: Factor, number: int, found: list[Feature]) -> None:
        self._factor = factor
        self._number = number
        self._found = found
        self._names = Names(factor.points)
        self._children: dict[Interchangeable | None, list[Interchangeable]] = {}
        for things in factor.sets:
            self._children.setdefault(factor.parents.get(things), []).append(things)

    def add_all(self) -> None:
        rows: list[Interchangeable] = []
        for things in sorted(
            self._children.get(None, ()), key=lambda things: (self._factor.kinds[things] == "values", things.size)
        ):
            crosses = any(not things.points.isdisjoint(other.points) for other in rows)
            self._add(things, "columns" if crosses else "rows", 1, None)
            if self._factor.kinds[things] == "rows":
                rows.append(things)
        self._found += map(self._single, self._factor.other_generators)

    def _add(self, things: Interchangeable, noun: str, copies: int, outer: tuple[int, Interchangeable] | None) -> None:
        feature = self._feature(things, noun, outer and outer[1])
        self._found.append(replace(feature, copies=copies, within=outer and outer[0]))
        number = len(self._found) - 1
        # The sets in the first item stand for their images in the others.
        for inner in self._children.get(things, ()):
            if min(inner.points) in things.items[0]:
                self._add(inner, "blocks", copies * things.size, (number, things))

    def _feature(self, things: Interchangeable, noun: str, parent: Interchangeable | None) -> Feature:
        factor, names = self._factor, self._names
        kind = factor.kinds[things]
        items = tuple(names.of_points(item, whole=kind != "values") for item in things.items)
        feature = Feature(noun if kind == "rows" else kind, "", things.size, items, self._number)
        variables = factor.points.variables_of(things.points)
        outer = self._outermost_slices(parent)
        scope = outer.array.name if outer else names.scope(variables)
        lead = f"{scope}: " + (f"within each {self._item_noun(parent)}, " if parent else "")
        if kind == "values":
            is_class = value_class(factor, things) and not names.are_sets(variables)
            if things.size == 2 and names.is_reflection(things.swaps[0]) and not is_class:
                return replace(feature, kind="reflection", description=lead + self._reflection_text(things.swaps[0]))
            return replace(feature, description=f"{lead}{self._values_text(things)} are interchangeable")
        if things.size == 2 and kind == "rows" and (text := names.rearrangement(things.swaps[0])):
            return replace(feature, description=text)
        points = factor.points
        if kind == "mixed" or len(things.items[0]) < sum(
            len(points.of[var]) for var in points.variables_of(things.items[0])
        ):
            return self._of_assignments(things, feature, lead, noun)
        keeps_values = all(points.value[p] == points.value[q] for swap in things.swaps for p, q in swap.items())
        claim = "are interchangeable" if keeps_values else "are interchangeable with a change of values"
        slices = names.slices(things)
        if kind == "variables" and not (slices and (parent or slices.are_members)):
            subject = f"the {things.size} variables" if not parent else f"{things.size} variables"
            feature = replace(feature, description=f"{lead}{subject} {claim}")
            return replace(feature, array=slices.array.name, axis=slices.axis + 1) if slices else feature
        if slices:
            lead = lead if parent or not slices.is_whole else f"{', '.join(slices.array_names)}: "
            ending = ", as the vertices of a graph" if kind == "vertices" else ""
            description = f"{lead}{slices.subject()} {claim}{ending}"
            return replace(feature, description=description, array=slices.array.name, axis=slices.axis + 1)
        if kind == "vertices":
            return replace(feature, description=f"{lead}the edges of a graph whose {things.size} vertices {claim}")
        subject = f"{things.size} {noun} of {len(items[0])} variables"
        return replace(feature, description=f"{lead}{subject} {claim}, such as {{{shortened(items[0])}}}")

    def _of_assignments(self, things: Interchangeable, feature: Feature, lead: str, noun: str) -> Feature:
        """For items that hold only some values of a variable."""
        if feature.kind == "vertices":
            text = f"the assignments are the edges of a graph whose {things.size} vertices are interchangeable"
        elif things.size == 2 and feature.kind != "mixed":
            return self._single(things.swaps[0])
        else:
            first = feature.items[0]
            text = (
                f"{things.size} {noun} of {len(first)} assignments are interchangeable, such as {{{shortened(first)}}}"
            )
        return replace(feature, description=lead + text)

    def _outermost_slices(self, things: Interchangeable | None) -> Slices | None:
        while things in self._factor.parents:
            things = self._factor.parents[things]
        return self._names.slices(things) if things else None

    def _item_noun(self, things: Interchangeable) -> str:
        kind = self._factor.kinds[things]
        if kind == "variables":
            return "of those variables"
        if kind == "values":
            return "of those sets of values"
        slices = self._names.slices(things)
        return slices.item_noun() if slices else f"of those {things.size}"

    def _values_text(self, things: Interchangeable) -> str:
        if uniform := value_class(self._factor, things):
            return f"the values {Domain.of(uniform.values)}"
        points = self._factor.points
        blocks = [Domain.of(points.value[point] for point in item) for item in things.items]
        if len(things.items[0]) == blocks[0].size * len(points.variables_of(things.items[0])):
            return f"the {things.size} sets of values {shortened([str(block) for block in blocks])}"
        return f"{things.size} values of each variable"

    def _reflection_text(self, permutation: Permutation) -> str:
        variables = self._factor.points.variables_of(permutation)
        if self._names.are_sets(variables):
            return "membership can be reversed"
        sums = {var.lo + var.hi for var in variables}
        return f"the values can be reflected, v -> {sums.pop() if len(sums) == 1 else 'lo + hi'} - v"

    def _single(self, permutation: Permutation) -> Feature:
        points = self._factor.points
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
        elif self._names.is_reflection(permutation):
            kind, text = "reflection", self._reflection_text(permutation)
        elif step := next(self._shifts(permutation), None):
            kind, text = "shift", f"the values can be shifted cyclically by {step}"
        else:
            kind, text = "permutation", "the values can be permuted"
        items = tuple(self._names.of_points(cycle, whole=False) for cycle in its_cycles)
        description = self._names.rearrangement(permutation) or f"{self._names.scope(variables)}: {text}"
        return Feature(kind, description, size, items, self._number)

    def _shifts(self, permutation: Permutation) -> Iterator[int]:
        """The step, if every moved variable's values are turned round by the same one."""
        points = self._factor.points
        steps = {
            (permutation.get(point, point) - point) % len(points.of[var])
            for var in points.variables_of(permutation)
            for point in points.of[var]
        }
        if len(steps) == 1:
            yield steps.pop()
