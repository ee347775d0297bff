"""Chooses lines for one factor, the plainest first, until they generate all of it."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, islice

from gsymex.deadline import WorkBudget
from gsymex.permgroups.chain import StabiliserChain
from gsymex.symmetry.naming import shortened
from gsymex.symmetry.structure import Factor
from gsymex.symmetry.words.changes import Changes
from gsymex.symmetry.words.line import Line, new_feature
from gsymex.symmetry.words.renamings import Renamings
from gsymex.symmetry.words.sets import Tree
from gsymex.symmetry.words.turns import Turns
from gsymex.symmetry.words.unnamed import Unnamed
from gsymex.symmetry.words.views import View, restricted, views_of

# Each that is taken costs a stabiliser chain.
_MOST_OFFERS = 12
_LEAST_SUBGROUP = 6


def covered(
    factor: Factor, trees: Sequence[Tree], singles: Sequence[Line], work: WorkBudget
) -> tuple[list[Line], set[int]]:
    """The lines, and the points that they speak of. `trees` and `singles` generate the factor, if all else fails."""
    views = views_of(factor)
    for view in views:
        cover = _Cover(factor, view, work)
        if (lines := cover.lines(trees, singles, is_last=view is views[-1])) is not None:
            break
    assert lines is not None
    if view.followers:
        text = f"{shortened(view.followers)}: carried along by these symmetries"
        lines.append(Line(new_feature("followers", text, 0), [], "", 1))
    return lines, view.points


class _Cover:
    def __init__(self, factor: Factor, view: View, work: WorkBudget) -> None:
        self._changes = Changes(factor, work)
        self._arrays, self.seen = view.arrays, view.points
        self._group = StabiliserChain(restricted(factor.generators, self.seen))
        self._known = StabiliserChain([])

    def _is_new(self, lines: Sequence[Line]) -> bool:
        return not self._known.holds(restricted((g for line in lines for g in line.generators), self.seen))

    def _new_lines(self, trees: Iterable[Tree]) -> list[Line]:
        return [line for tree in trees if self._is_new(tree.lines) for line in tree.lines]

    def lines(self, trees: Sequence[Tree], singles: Sequence[Line], is_last: bool) -> list[Line] | None:
        """Unless this is the last view to try, None if its arrays lack words for some of the group."""
        chosen: list[Line] = []
        for offer in islice(filter(self._is_new, self._offers(trees, is_last)), _MOST_OFFERS):
            chosen = [*self._not_within(chosen, offer, trees), *offer]
            self._known = StabiliserChain(restricted((g for line in chosen for g in line.generators), self.seen))
            if self._known.holds(self._group.generators):
                return chosen
        rest = [*self._new_lines(trees), *(line for line in singles if self._is_new([line]))]
        return chosen + rest if is_last else None

    def _not_within(self, lines: Sequence[Line], offer: Sequence[Line], trees: Sequence[Tree]) -> list[Line]:
        """Without those that the offer says too."""
        if len(offer) > 1:
            return list(lines)
        span = StabiliserChain(restricted(offer[0].generators, self.seen))
        nested = {id(line) for tree in trees if len(tree.lines) > 1 for line in tree.lines}
        return [line for line in lines if id(line) in nested or not span.holds(restricted(line.generators, self.seen))]

    def _offers(self, trees: Sequence[Tree], is_last: bool) -> Iterator[Sequence[Line]]:
        large = [tree for tree in trees if tree.is_plain and tree.size > 2]
        yield self._new_lines(large)
        free = {dimension for tree in large for dimension in tree.free}
        renamings = Renamings(self._arrays, self._changes, self._group, free)
        turns = Turns(self._arrays, self._changes, self._group, free)
        stages = [renamings.whole(3), turns.slices(), renamings.parts(3), renamings.rings()]
        yield from ([line] for line in chain(*stages, turns.boards(lambda: self._known), turns.roles()))
        yield self._new_lines(tree for tree in trees if tree.is_plain)
        yield from ([line] for line in chain(renamings.whole(2), turns.exchanges()))
        yield self._new_lines(tree for tree in trees if tree.size > 3)
        unnamed = Unnamed(self._arrays, self._changes, self._group)
        # One reversal should not hide that a list is, say, a flattened board.
        early = unnamed.subgroups(lambda: self._known, _LEAST_SUBGROUP) if is_last else ()
        yield from ([line] for line in chain(early, turns.singles(), renamings.parts(2)))
        yield from ([line] for line in (unnamed.lines(lambda: self._known) if is_last else ()))
