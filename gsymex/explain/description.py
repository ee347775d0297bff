"""Recognises a group, and renders what it finds as lines of text or as the features that the JSON has.

For each factor, `interchangeable.py` reads the sets that detection found. If those are not plain and the budget allows,
`array_symmetries.py` and `subgroups.py` offer more claims, and the plainest are chosen until they generate the factor.
Each claim is proved by membership in the group.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import chain, islice, pairwise
from typing import NamedTuple

from gsymex.breaking.plan_for_minizinc import BrokenPart
from gsymex.budgets import WorkBudget
from gsymex.explain.array_maps import ArrayMaps
from gsymex.explain.array_symmetries import Isometries, Renamings
from gsymex.explain.feature import Claim, Feature, new_feature
from gsymex.explain.interchangeable import MOST_COMPARED, RecognisedFactor, RecognisedSet
from gsymex.explain.subgroups import Subgroups
from gsymex.model.terms import Term
from gsymex.model.written import Declaration
from gsymex.numerals import brief, counted
from gsymex.permgroups.chain import StabiliserChain
from gsymex.permgroups.interchangeable import Interchangeable
from gsymex.permgroups.partition import orbits
from gsymex.permgroups.permutation import Permutation, all_commute, distinct, key, product_of
from gsymex.symmetry.detected import Detected
from gsymex.symmetry.names import shortened
from gsymex.symmetry.structure import Factor

# Budgets in points: for building the maps that are tried, and for the stabiliser chains of all factors.
_MAPS_WORK = 1_500_000
_CHAINS_WORK = 1_200_000
_LEAST_CHAIN_WORK = 10_000
# Each offer that is taken costs a stabiliser chain.
_MOST_OFFERS = 12
_LEAST_SUBGROUP = 6
_MOST_PARTS = 8
_LONGEST_NAME = 80
_LONGEST_LINE = 200

# Kinds of feature: one permutation, a later stage's set of interchangeable things, and any other subgroup.
_SINGLES = ("permutation", "variable-value", "reflection", "shift", "helpers")
_SETS = ("renaming", "symmetric", "arrays")
_GROUPS = ("bands", "signs", "board", "roles", "cyclic", "dihedral", "product", "group")

_BY_MEANING = " (proved by meaning)"


@dataclass(frozen=True)
class Description:
    """A recognised group. The symmetries of its claims generate it."""

    factors: Sequence[RecognisedFactor]
    claims: tuple[Claim, ...]
    # Such as "S5 x D4", if the group is the direct product of groups that have names.
    name: str

    @property
    def features(self) -> tuple[Feature, ...]:
        """One for each claim."""
        return tuple(claim.feature for claim in self.claims)

    @property
    def marked_sentences(self) -> list[tuple[str, bool]]:
        """Each sentence once, and whether it was proved by meaning."""
        tally: Counter[tuple[str, str, bool]] = Counter()
        outermost = ""
        for feature in self.features:
            # A nested line reads on from the one before it.
            outermost = outermost if feature.copies > 1 else feature.description
            tally[outermost, feature.description, feature.by_meaning] += 1
        return [(f"{text}, in {n} ways" if n > 1 else text, is_proved) for (_, text, is_proved), n in tally.items()]

    @property
    def sentences(self) -> tuple[str, ...]:
        """The group as text, for people."""
        return tuple(text + _BY_MEANING if is_proved else text for text, is_proved in self.marked_sentences)

    @property
    def structure(self) -> tuple[Feature, ...]:
        """The group as features, for programs: all of the first stage's, and then the claims that add a name."""
        proved = {(f.factor, f.items) for f in self.features if f.by_meaning}
        found: list[Feature] = []
        for number, factor in enumerate(self.factors):
            features = factor.features(first=len(found))
            found += (replace(f, factor=number, by_meaning=(number, f.items) in proved) for f in features)
        sets = {(f.factor, f.size) for f in found if f.kind not in _SINGLES}
        added = [f for f in self.features if f.kind in _GROUPS or (f.kind in _SETS and (f.factor, f.size) not in sets)]
        return (*found, *added)


def describe(group: Detected) -> Description:
    maps, chains = WorkBudget(_MAPS_WORK), WorkBudget(_CHAINS_WORK)
    factors = list(map(RecognisedFactor, group.structure))
    by_factor = []
    for number, factor in enumerate(factors):
        claims = _factor_claims(factor, group.by_meaning, maps, chains)
        by_factor.append([claim._replace(feature=replace(claim.feature, factor=number)) for claim in claims])
    return Description(factors, tuple(chain.from_iterable(by_factor)), _name(by_factor, group.order))


def in_one_line(group: Detected, description: Description | None = None) -> str:
    """The description in brief, such as "column: the 8 turns and reflections of the square".

    A group that the user chose keeps the user's words.
    """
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


def with_headings(sections: Iterable[tuple[BrokenPart, list[Term]]]) -> Iterator[tuple[str, list[Term]]]:
    """Breaking constraints, under the words that the structure has for what they break."""
    in_context: dict[Factor, dict[object, str]] = {}
    for (factor, part, has_followers), terms in sections:
        if part is None:
            yield "the products of those symmetries", terms
            continue
        alone = RecognisedFactor(Factor.of(factor.points, [part])).features()[0]
        heading = alone.description
        if has_followers:
            heading += ", with the variables that go with them"
        elif isinstance(part, Interchangeable):
            # Only the whole factor shows that a set is nested, or crosses another.
            if factor not in in_context:
                in_context[factor] = {f.items: f.description for f in RecognisedFactor(factor).features()}
            heading = in_context[factor].get(alone.items, heading)
        yield heading, terms


def _factor_claims(
    factor: RecognisedFactor, by_meaning: Sequence[Permutation], maps: WorkBudget, chains: WorkBudget
) -> list[Claim]:
    claims = [*(claim for found in factor.sets for claim in found.claims), *factor.singles]
    generators = factor.visible.generators
    seen = set().union(*generators)
    proved = restricted(by_meaning, seen)
    is_plain = not factor.singles and all(found.is_plain for found in factor.sets)
    cost = max(_LEAST_CHAIN_WORK, len(seen) * len(generators))
    is_affordable = (bool(proved) or not is_plain) and chains.try_spend(cost)
    if is_affordable and not is_plain:
        claims, seen = _plainest_claims(factor, maps)
    if proved:
        claims = _marked_by_meaning(claims, restricted(generators, seen), restricted(proved, seen), is_affordable)
    return [*claims, *(Claim(feature, []) for feature in factor.of_helpers)]


def _plainest_claims(factor: RecognisedFactor, work: WorkBudget) -> tuple[list[Claim], set[int]]:
    """Claims that generate the factor, and the points that they speak of."""
    actions = faithful_actions(factor.visible)
    for action in actions:
        cover = _Cover(factor.visible, action, work)
        if (claims := cover.claims(factor.sets, factor.singles, is_last=action is actions[-1])) is not None:
            break
    assert claims is not None
    if action.followers:
        text = f"{shortened(action.followers)}: carried along by these symmetries"
        claims.append(Claim(new_feature("followers", text, 0), [], "", 1))
    return claims, action.points


class _Cover:
    """A greedy choice among the claims that the stages offer, until they generate the group."""

    def __init__(self, factor: Factor, action: FaithfulAction, work: WorkBudget) -> None:
        self._maps = ArrayMaps(factor, work)
        self._arrays, self._seen = action.arrays, action.points
        self._group = StabiliserChain(restricted(factor.generators, self._seen))
        self._known = StabiliserChain([])

    def _is_new(self, claims: Sequence[Claim]) -> bool:
        return not self._known.holds(restricted((g for claim in claims for g in claim.generators), self._seen))

    def _new_claims(self, sets: Iterable[RecognisedSet]) -> list[Claim]:
        return [claim for found in sets if self._is_new(found.claims) for claim in found.claims]

    def claims(self, sets: Sequence[RecognisedSet], singles: Sequence[Claim], is_last: bool) -> list[Claim] | None:
        """The chosen claims. None if the arrays lack words for some of the group, unless no other action is left."""
        chosen: list[Claim] = []
        for offer in islice(filter(self._is_new, self._offers(sets, is_last)), _MOST_OFFERS):
            chosen = [*self._not_within(chosen, offer, sets), *offer]
            self._known = StabiliserChain(restricted((g for claim in chosen for g in claim.generators), self._seen))
            if self._known.holds(self._group.generators):
                return chosen
        rest = [*self._new_claims(sets), *(claim for claim in singles if self._is_new([claim]))]
        return chosen + rest if is_last else None

    def _not_within(
        self, claims: Sequence[Claim], offer: Sequence[Claim], sets: Sequence[RecognisedSet]
    ) -> list[Claim]:
        """Without those that the offer says too."""
        if len(offer) > 1:
            return list(claims)
        span = StabiliserChain(restricted(offer[0].generators, self._seen))
        nested = {id(claim) for found in sets if len(found.claims) > 1 for claim in found.claims}
        return [
            claim for claim in claims if id(claim) in nested or not span.holds(restricted(claim.generators, self._seen))
        ]

    def _offers(self, sets: Sequence[RecognisedSet], is_last: bool) -> Iterator[Sequence[Claim]]:
        """The order of preference among all kinds of claim."""
        large = [found for found in sets if found.is_plain and found.size > 2]
        yield self._new_claims(large)
        free = {dimension for found in large if (dimension := found.whole_dimension)}
        renamings = Renamings(self._arrays, self._maps, self._group, free)
        isometries = Isometries(self._arrays, self._maps, self._group, free)
        stages = [renamings.whole(3), isometries.signs(), renamings.parts(3), renamings.rings()]
        yield from ([claim] for claim in chain(*stages, isometries.boards(lambda: self._known), isometries.roles()))
        yield self._new_claims(found for found in sets if found.is_plain)
        yield from ([claim] for claim in chain(renamings.whole(2), isometries.exchanges()))
        yield self._new_claims(found for found in sets if found.size > 3)
        subgroups = Subgroups(self._arrays, self._maps, self._group)
        # One reversal should not hide that a list is, say, a flattened board.
        early = subgroups.of_one_sort(lambda: self._known, _LEAST_SUBGROUP) if is_last else ()
        yield from ([claim] for claim in chain(early, isometries.singles(), renamings.parts(2)))
        yield from ([claim] for claim in (subgroups.claims(lambda: self._known) if is_last else ()))


class FaithfulAction(NamedTuple):
    """The arrays that a description speaks of. What a symmetry does to those settles what it does to the others."""

    arrays: list[Declaration]
    points: set[int]
    # The names of what is left out.
    followers: list[str]


def restricted(generators: Iterable[Permutation], seen: Collection[int]) -> list[Permutation]:
    """Their action on a union of orbits."""
    return distinct({point: image for point, image in g.items() if point in seen} for g in generators)


def faithful_actions(factor: Factor) -> list[FaithfulAction]:
    """The one on the fewest arrays, after one that also has the others of their shapes and sets, if there are any."""
    points, model = factor.points, factor.points.model
    written, moved = model.written.described, set().union(*factor.generators)
    held: dict[Declaration, list[int]] = {}
    for array in (d for d in written.declarations if (d.axes or d.domain_name) and not d.is_helper):
        variables = {var for cell in model.definitions[array.first : array.variables.stop] for var in cell.support}
        if members := sorted(point for var in variables for point in points.of[var] if point in moved):
            held[array] = members
    loose = sorted(moved.difference(*held.values()))
    linked = orbits([*factor.generators, *(dict(pairwise(members)) for members in (*held.values(), loose))])
    parts = [set(part) for part in linked.classes(sorted(moved))]
    seen = moved
    if 1 < len(parts) <= _MOST_PARTS:
        whole = StabiliserChain(factor.generators)
        # Scalars go first, and then the arrays that were declared last.
        for part in sorted(parts, key=lambda part: (not part.isdisjoint(loose[:1]), min(part)), reverse=True):
            rest = StabiliserChain(restricted(whole.generators, seen - part))
            if rest.generators and rest.order == whole.order:
                seen = seen - part

    def action(kept: set[int]) -> FaithfulAction:
        others = (written.declaration_of(var.index).name for var in points.variables_of(moved - kept))
        return FaithfulAction([array for array in held if held[array][0] in kept], kept, list(dict.fromkeys(others)))

    narrow = action(seen)
    shapes = {array.shape for array in narrow.arrays}
    sets = {axis.set_name for array in narrow.arrays for axis in array.axes} - {""}
    alike = {
        members[0]
        for array, members in held.items()
        if array.shape in shapes or any(axis.set_name in sets for axis in array.axes)
    }
    wide = seen.union(*(part for part in parts if not part.isdisjoint(alike)))
    return [narrow] if wide == seen else [action(wide), narrow]


def _marked_by_meaning(
    claims: Sequence[Claim], every: Sequence[Permutation], proved: Sequence[Permutation], by_chains: bool
) -> list[Claim]:
    """Marks the claim that stands for each proved generator, or else those that it needs and the form does not give."""
    seen = set().union(*every)
    by_form = StabiliserChain([generator for generator in every if generator not in proved])
    generators = [restricted(claim.generators, seen) for claim in claims]
    marked = set()
    for generator in proved:
        holders = (k for k, found in enumerate(generators) if key(generator) in map(key, found))
        holder = next(holders, None)
        if holder is None and by_chains:
            holder = next((k for k, found in enumerate(generators) if generator in StabiliserChain(found)), None)
        if holder is not None:
            marked.add(holder)
        elif by_chains:
            needed = list(range(len(claims)))
            for number in reversed(needed):
                if generator in StabiliserChain([g for k in needed if k != number for g in generators[k]]):
                    needed.remove(number)
            marked.update(k for k in needed if not by_form.holds(generators[k]))
    return [
        claim._replace(feature=replace(claim.feature, by_meaning=True)) if number in marked else claim
        for number, claim in enumerate(claims)
    ]


def _name(by_factor: Sequence[Sequence[Claim]], order: int) -> str:
    """The direct product of the claims' subgroups, if they commute and their orders multiply to the group's."""
    claims = [claim for claims in by_factor for claim in claims if claim.order != 1]
    names = Counter(
        name for claim in claims for name in ([claim.name] if "(" in claim.name else claim.name.split(" x "))
    )
    name = " x ".join(f"{name}^{count}" if count > 2 else " x ".join([name] * count) for name, count in names.items())
    if "" in names or len(name) > _LONGEST_NAME or product_of([claim.order for claim in claims]) != order:
        return ""
    for claims_of_factor in by_factor:
        # A nested claim counts with the one before it.
        groups: list[list[Permutation]] = []
        for claim in claims_of_factor:
            if claim.order != 1:
                groups.append([])
            groups[-1] += claim.few_generators
        if len(groups) > MOST_COMPARED or not all_commute(groups):
            return ""
    return name[1:-1] if len(claims) == 1 and name.startswith("(") else name
