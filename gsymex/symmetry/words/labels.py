"""Words for single generators."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import pairwise

from gsymex.deadline import WorkBudget
from gsymex.permgroups.chain import StabiliserChain
from gsymex.permgroups.permutation import Permutation, exchange, key
from gsymex.symmetry.named import named_part
from gsymex.symmetry.structure import Factor
from gsymex.symmetry.words.changes import Changes
from gsymex.symmetry.words.nouns import scope_of, some, things
from gsymex.symmetry.words.renamings import choices_of_dimensions
from gsymex.symmetry.words.turns import Turns
from gsymex.symmetry.words.unnamed import Unnamed
from gsymex.symmetry.words.views import View, restricted, views_of

_MOST_MEMBERS = 40


def generator_words(factor: Factor, generators: Sequence[Permutation], work: WorkBudget) -> list[str]:
    """For some of the factor's generators."""
    named, _ = named_part(factor)
    if not named.generators:
        return ["helper variables alone"] * len(generators)
    seen = set().union(*named.generators)
    changes = Changes(named, work)
    is_small = work.try_spend(len(seen) * len(named.generators))
    found: dict[int, str] = {}
    for view in views_of(named) if is_small else ():
        parts = [restricted([generator], view.points) for generator in generators]
        wanted = {key(part[0]): number for number, part in enumerate(parts) if part and number not in found}
        for permutation, words in _known(view, changes, StabiliserChain(restricted(named.generators, view.points))):
            if not wanted:
                break
            if (number := wanted.pop(key(permutation), None)) is not None:
                found[number] = words
    unnamed = Unnamed([], changes, StabiliserChain([]))
    for number, generator in enumerate(generators):
        if number not in found:
            part = restricted([generator], seen)
            found[number] = unnamed.single(part[0]).feature.description if part else "helper variables alone"
    return [found[number] for number in range(len(generators))]


def _known(view: View, changes: Changes, group: StabiliserChain) -> Iterator[tuple[Permutation, str]]:
    for renamed in choices_of_dimensions(view.arrays):
        members = renamed[0].members
        # One dimension's swaps can be read off the generator, unless variables are tied together.
        if members.size <= _MOST_MEMBERS and (len(renamed) > 1 or renamed[0].width > 1):
            noun, ending = things(renamed, changes)
            scope = scope_of(dimension.array for dimension in renamed)
            for one, other in pairwise(members):
                swap = changes.renaming(renamed, exchange([one], [other]))
                if swap:
                    yield swap, f"{scope}: the {some(noun, f'{one} and {other}')} can be exchanged{ending}"
    for line in Turns(view.arrays, changes, group, set()).singles():
        yield line.generators[0], line.feature.description
