"""The public `Group`: a group's order, members, description and action on solutions."""

from __future__ import annotations

import threading
from collections.abc import Iterator, Mapping
from random import Random
from typing import TYPE_CHECKING, Any

from gsymex.budgets import Deadline
from gsymex.caching import cached_property
from gsymex.detection.canonical_form import Canoniser, Marks, StabiliserCanoniser
from gsymex.detection.generated_group import generated
from gsymex.errors import GsymexError, InputError
from gsymex.explain.feature import Feature
from gsymex.model.evaluator import violation
from gsymex.model.written import Solution
from gsymex.numerals import brief
from gsymex.permgroups.chain import StabiliserChain
from gsymex.permgroups.partition import Partition
from gsymex.permgroups.permutation import Permutation, cycles
from gsymex.picklable import Picklable
from gsymex.symmetry.detected import Detected
from gsymex.symmetry.names import with_members
from gsymex.symmetry.renaming import NoPermutation
from gsymex.symmetry.structure import factors
from gsymex.symmetry.symmetry import Symmetry
from gsymex.usergroups.extend_to_helpers import HelperExtender
from gsymex.usergroups.specification import Generators, Specification, read_specification

if TYPE_CHECKING:
    from gsymex.explain.description import Description

_STABILISER = "the stabiliser of a solution"
_NOTEBOOK_SECONDS = 2.0


class Group(Picklable):
    """A group of symmetries. Get one from `gsymex.detect`."""

    def __init__(self, detected: Detected, _canoniser: StabiliserCanoniser | None = None) -> None:
        self._given_canoniser = _canoniser
        self._detected = detected
        self._points = detected.points

    def __repr__(self) -> str:
        from gsymex.explain.description import in_one_line

        words = self._detected.chosen_as or in_one_line(self._detected, self._described)
        return f"<Group of order {brief(self.order)}{'' if self.complete else ', incomplete'}: {words}>"

    @property
    def order(self) -> int:
        return self._detected.order

    @property
    def complete(self) -> bool:
        """False if a limit cut detection short, or a generator failed verification. It is then a subgroup."""
        return self._detected.complete

    @cached_property
    def generators(self) -> tuple[Symmetry, ...]:
        return tuple(Symmetry(self._points, g) for factor in self._detected.structure for g in factor.generators)

    @cached_property
    def structure(self) -> tuple[Feature, ...]:
        """The group as features, for programs to read."""
        return self._described.structure

    @cached_property
    def _described(self) -> Description:
        from gsymex.explain.description import describe

        return describe(self._detected)

    @property
    def description(self) -> tuple[str, ...]:
        """The lines that `gsymex detect` prints. The symmetries that they name generate the group."""
        return self._described.sentences

    @property
    def name(self) -> str:
        """Such as "S5 x D4", if the group is seen to be a product of groups that have names. Else empty."""
        return self._described.name

    def _repr_html_(self) -> str:
        return self._view

    @cached_property
    def _view(self) -> str:
        from gsymex.api.page_extras import extras
        from gsymex.explain.page.views import group_view

        found = extras(self, _NOTEBOOK_SECONDS, 4 * _NOTEBOOK_SECONDS, group=self)
        return str(group_view(self._detected, self._described, found))

    @cached_property
    def _per_thread(self) -> threading.local:
        return threading.local()

    @property
    def _chain(self) -> StabiliserChain:
        """Each thread has its own, as a query changes it. A lock could be left held in a forked child."""
        ours: dict[str, StabiliserChain] = vars(self._per_thread)
        if "chain" not in ours:
            ours["chain"] = StabiliserChain(self._detected.generators, order=self.order if self.complete else None)
        return ours["chain"]

    def orbits(self) -> list[list[str]]:
        """The variables' names, without helpers, in classes that the group mixes. Aliases are in one class."""
        owner, model = self._points.owner, self._points.model
        mixed = Partition((owner[p].index, owner[q].index) for g in self._detected.generators for p, q in g.items())
        for index, definition in enumerate(model.definitions):
            for var in definition.support:
                mixed.join(index, var.index)
        named = [index for d in model.written.declarations if not d.is_helper for index in d.variables]
        names = model.written.described.names
        return [[names[index] for index in members] for members in mixed.classes(named)]

    def __contains__(self, symmetry: Symmetry | Mapping[str, str] | str) -> bool:
        """Membership of a symmetry, of cycles such as "(x y)", or of a permutation such as {"x": "y", "y": "x"}."""
        if isinstance(symmetry, Symmetry):
            found = symmetry._on(self._points)
            return not isinstance(found, NoPermutation) and found in self._chain
        if not isinstance(symmetry, Mapping):
            return None not in self._members(read_specification(self._points.model, symmetry))
        written = self._points.model.written
        symmetry = with_members(written.described, symmetry)
        targets = {written.number_of(name): written.number_of(to.removesuffix("'")) for name, to in symmetry.items()}
        if targets.keys() != set(targets.values()):
            raise InputError("this is no permutation", hint="name every moved variable once on each side")
        reflected = {written.number_of(name) for name, to in symmetry.items() if to.endswith("'")}
        unmoved = {index: index for index in range(len(written.names))}
        permutation = self._points.moving(unmoved | targets, reflected)
        return permutation is not None and permutation in self._chain

    def _members(self, specification: Specification) -> list[Permutation | None]:
        """Each as an element of this group, with helpers following along."""
        members, extender = [], HelperExtender(self._points, Deadline())
        for proposal in specification.proposals:
            found = proposal.change.on(self._points)
            member = None if isinstance(found, NoPermutation) else found
            if member is not None and member not in self._chain:
                (member,) = extender.extended([member])
                member = member if member is not None and member in self._chain else None
            members.append(member)
        return members

    def subgroup(self, generators: Generators) -> Group:
        """The group that some members generate. They are given as for `group=`, so a set's name will do."""
        specification = read_specification(self._points.model, generators)
        members = self._members(specification)
        if None in members:
            hint = "detect(model, group=...) says whether it is a symmetry at all"
            raise InputError(f"{specification.proposals[members.index(None)].words} is not in this group", hint=hint)
        if specification.has_helpers_alone:
            members += [found for found in HelperExtender(self._points, Deadline()).alone() if found in self._chain]
        return Group(generated(self._points, list(filter(None, members)), specification.words))

    @cached_property
    def points(self) -> tuple[str, ...]:
        """What `to_sympy` numbers from 0 and `to_gap` from 1: "x=3", or "x" and "x'" for a variable's ends."""
        return tuple(map(self._points.label, range(len(self._points))))

    def to_sympy(self) -> Any:
        """A sympy PermutationGroup on `points`, with the same generators in the same order."""
        try:
            from sympy.combinatorics import Permutation as Element
            from sympy.combinatorics import PermutationGroup
        except ImportError:
            raise GsymexError("to_sympy needs sympy", hint="pip install sympy") from None
        places = range(max(1, len(self._points)))
        generators = [generator._permutation for generator in self.generators] or [{}]
        return PermutationGroup([Element(list(map(g.get, places, places))) for g in generators], dups=False)

    def to_gap(self) -> str:
        """A GAP expression for the group on `points`, with the same generators in the same order."""
        generators = [
            "".join(f"({','.join(str(point + 1) for point in cycle)})" for cycle in cycles(generator._permutation))
            for generator in self.generators
        ]
        return "Group([" + ",\n".join(generators) + "], ())"

    def random_element(self, seed: int | Random | None = None) -> Symmetry:
        """A uniform choice. Pass one Random to draw a repeatable series."""
        return Symmetry(self._points, self._chain.random_element(seed if isinstance(seed, Random) else Random(seed)))

    def images(self, solution: Mapping[str, Any]) -> Iterator[Solution]:
        """Every solution symmetric to this one, each once and itself first. They are made on demand."""
        written = self._points.model.written
        places = range(len(written.domains)) if written.projection is None else sorted(written.projection)
        found = [written.values(solution)]
        seen = {tuple(map(found[0].__getitem__, places))}
        yield written.solution(found[0])
        for values in found:
            for generator in self._detected.generators:
                image = self._points.act(generator, values)
                if (shown := tuple(map(image.__getitem__, places))) not in seen:
                    seen.add(shown)
                    found.append(image)
                    yield written.solution(image)

    @cached_property
    def _canoniser(self) -> Canoniser | StabiliserCanoniser:
        return self._given_canoniser or Canoniser(self._detected)

    def _marks(self, solution: Mapping[str, Any]) -> Marks:
        model = self._points.model
        values = model.written.values(solution)
        if problem := violation(model.written, [values]):
            raise InputError(f"this is no solution: {problem}")
        return self._canoniser.marks(model.shown, [values[var.index] for var in model.shown])

    def canonical(self, solution: Mapping[str, Any]) -> Solution:
        """The same member of the solution's class, whichever one is given."""
        return Symmetry(self._points, self._canoniser.to_canonical(self._marks(solution))).apply(solution)

    def equivalent(self, first: Mapping[str, Any], second: Mapping[str, Any]) -> bool:
        return self._canoniser.key(self._marks(first)) == self._canoniser.key(self._marks(second))

    def stabiliser(self, solution: Mapping[str, Any]) -> Group:
        """The subgroup that maps the solution to itself."""
        marks = self._marks(solution)
        generators, order = self._canoniser.stabiliser(marks)
        detected = Detected(
            self._points, factors(self._points, (), generators), order, self.complete, chosen_as=_STABILISER
        )
        return Group(detected, StabiliserCanoniser(self._canoniser, marks))


def check_is_group(group: object) -> None:
    if not isinstance(group, Group):
        raise InputError(f"a Group belongs here, not {type(group).__qualname__}", hint="get one from gsymex.detect")
