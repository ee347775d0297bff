"""A detected group as lines of words."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from itertools import pairwise

from gsymex.deadline import WorkBudget
from gsymex.numerals import brief, counted
from gsymex.permgroups.chain import StabiliserChain
from gsymex.permgroups.permutation import Permutation, all_commute, key, product_of
from gsymex.records import NamedTuple, replace
from gsymex.symmetry.detected import Detected
from gsymex.symmetry.features import Feature, helpers_feature
from gsymex.symmetry.named import named_part
from gsymex.symmetry.structure import Factor
from gsymex.symmetry.words.cover import covered
from gsymex.symmetry.words.line import Line
from gsymex.symmetry.words.sets import trees_and_singles
from gsymex.symmetry.words.views import restricted

# Budgets in points: for building the changes that are tried, and for the stabiliser chains of all factors.
_CHANGES_WORK = 1_500_000
_CHAINS_WORK = 1_200_000
_LEAST_CHAIN_WORK = 10_000
_MOST_COMPARED = 12
_LONGEST_NAME = 80
_LONGEST_LINE = 200

# Kinds of feature.
_SINGLES = ("permutation", "variable-value", "reflection", "shift", "helpers")
_SETS = ("renaming", "symmetric", "arrays")
_GROUPS = ("bands", "signs", "board", "roles", "cyclic", "dihedral", "product", "group")

_BY_MEANING = " (proved by meaning)"


class Description(NamedTuple):
    """The lines' symmetries generate the group."""

    lines: tuple[Line, ...]
    # Such as "S5 x D4", if the group is the direct product of groups that have names.
    name: str

    @property
    def features(self) -> tuple[Feature, ...]:
        return tuple(line.feature for line in self.lines)

    @property
    def marked_sentences(self) -> list[tuple[str, bool]]:
        """Each once, and whether it was proved by meaning."""
        tally: Counter[tuple[str, str, bool]] = Counter()
        outermost = ""
        for feature in self.features:
            # A nested line reads on from the one before it.
            outermost = outermost if feature.copies > 1 else feature.description
            tally[outermost, feature.description, feature.by_meaning] += 1
        return [(text + f", in {count} ways" * (count > 1), proved) for (_, text, proved), count in tally.items()]

    @property
    def sentences(self) -> tuple[str, ...]:
        return tuple(text + _BY_MEANING * is_proved for text, is_proved in self.marked_sentences)

    def added_to(self, structure: Sequence[Feature]) -> tuple[Feature, ...]:
        """The features that detection found, and then those of the kinds that only a description has."""
        sets = {(f.factor, f.size) for f in structure if f.kind not in _SINGLES}
        added = [f for f in self.features if f.kind in _GROUPS or (f.kind in _SETS and (f.factor, f.size) not in sets)]
        proved = {(f.factor, f.items) for f in self.features if f.by_meaning}
        return (*(replace(f, by_meaning=True) if (f.factor, f.items) in proved else f for f in structure), *added)


def describe(group: Detected) -> Description:
    changes, chains = WorkBudget(_CHANGES_WORK), WorkBudget(_CHAINS_WORK)
    by_factor = []
    for number, factor in enumerate(group.structure):
        lines = _factor_lines(factor, group.by_meaning, changes, chains)
        by_factor.append([line._replace(feature=replace(line.feature, factor=number, within=None)) for line in lines])
    return Description(tuple(line for lines in by_factor for line in lines), _name(by_factor, group.order))


def in_one_line(group: Detected, description: Description | None = None) -> str:
    """Such as "column: the 8 turns and reflections of the square". What the user chose keeps the user's words."""
    if group.chosen_as or not group.structure:
        return group.chosen_as or "the identity alone"
    sentences = [text for text, _ in (description or describe(group)).marked_sentences]
    parts = [sentences[0]]
    for before, sentence in pairwise(sentences):
        scope, _, claim = sentence.partition(": ")
        part = claim if claim and before.startswith(f"{scope}: ") else sentence
        if len("; ".join([*parts, part])) > _LONGEST_LINE:
            more = counted(len(sentences) - len(parts), "more kind")
            return f"{'; '.join(parts)}; and {more}, for an order of {brief(group.order)}"
        parts.append(part)
    return "; ".join(parts)


def _factor_lines(
    factor: Factor, by_meaning: Sequence[Permutation], changes: WorkBudget, chains: WorkBudget
) -> list[Line]:
    named, unseen = named_part(factor)
    trees, singles = trees_and_singles(named)
    lines = [*(line for tree in trees for line in tree.lines), *singles]
    seen = set().union(*named.generators)
    proved = restricted(by_meaning, seen)
    is_plain = not singles and all(tree.is_plain for tree in trees)
    cost = max(_LEAST_CHAIN_WORK, len(seen) * len(named.generators))
    is_affordable = (bool(proved) or not is_plain) and chains.try_spend(cost)
    if is_affordable and not is_plain:
        lines, seen = covered(named, trees, singles, changes)
    if proved:
        lines = _marked(lines, restricted(named.generators, seen), restricted(proved, seen), is_affordable)
    return [*lines, *(Line(helpers_feature(part, 0), []) for part in unseen)]


def _marked(
    lines: Sequence[Line], every: Sequence[Permutation], proved: Sequence[Permutation], by_chains: bool
) -> list[Line]:
    """A proved generator marks the line that stands for it, or else those that it needs and the others do not give."""
    seen = set().union(*every)
    by_form = StabiliserChain([generator for generator in every if generator not in proved])
    generators = [restricted(line.generators, seen) for line in lines]
    marked = set()
    for generator in proved:
        holders = (k for k, found in enumerate(generators) if key(generator) in map(key, found))
        holder = next(holders, None)
        if holder is None and by_chains:
            holder = next((k for k, found in enumerate(generators) if generator in StabiliserChain(found)), None)
        if holder is not None:
            marked.add(holder)
        elif by_chains:
            needed = list(range(len(lines)))
            for number in reversed(needed):
                if generator in StabiliserChain([g for k in needed if k != number for g in generators[k]]):
                    needed.remove(number)
            marked.update(k for k in needed if not by_form.holds(generators[k]))
    return [
        line._replace(feature=replace(line.feature, by_meaning=True)) if number in marked else line
        for number, line in enumerate(lines)
    ]


def _name(by_factor: Sequence[Sequence[Line]], order: int) -> str:
    """Subgroups that commute and generate the group are its direct factors if their orders multiply to its order."""
    lines = [line for lines in by_factor for line in lines if line.order != 1]
    names = Counter(name for line in lines for name in ([line.name] if "(" in line.name else line.name.split(" x ")))
    name = " x ".join(f"{name}^{count}" if count > 2 else " x ".join([name] * count) for name, count in names.items())
    if "" in names or len(name) > _LONGEST_NAME or product_of([line.order for line in lines]) != order:
        return ""
    for lines_of_factor in by_factor:
        # A nested line counts with the one before it.
        groups: list[list[Permutation]] = []
        for line in lines_of_factor:
            if line.order != 1:
                groups.append([])
            groups[-1] += line.few_generators
        if len(groups) > _MOST_COMPARED or not all_commute(groups):
            return ""
    return name[1:-1] if len(lines) == 1 and name.startswith("(") else name
