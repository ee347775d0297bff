"""What a symmetric group acts on: its things, their pairs, or their triples."""

from __future__ import annotations

from collections.abc import Sequence

from gsymex.permgroups.partition import orbits
from gsymex.permgroups.permutation import Permutation
from gsymex.permgroups.recognition import chosen_sizes
from gsymex.symmetry.naming import joined
from gsymex.symmetry.points import Points

_NOUNS: dict[tuple[int, ...] | None, str] = {
    (1,): "members",
    (2,): "pairs",
    (1, 1): "ordered pairs",
    (3,): "triples",
    (1, 1, 1): "ordered triples",
    (4,): "quadruples",
}


def _acted_on(points: Points, swaps: Sequence[Permutation]) -> tuple[str, Sequence[Permutation]]:
    owner = points.owner
    if all(map(points.keeps_variables_whole, swaps)):
        moves = [{owner[p].index: owner[q].index for p, q in s.items() if owner[p] is not owner[q]} for s in swaps]
        if all(moves) and (len(swaps) < 2 or moves[0] != moves[1]):
            return "variables", moves
    return "assignments", swaps


def _orbit_nouns(swaps: Sequence[Permutation]) -> list[str | None]:
    found = orbits(swaps).classes(sorted(set().union(*swaps)))
    return list(dict.fromkeys(_NOUNS.get(chosen_sizes(swaps, orbit)) for orbit in found))


def are_edges(points: Points, swaps: Sequence[Permutation]) -> bool:
    """Whether all that moves stands for vertices, edges or arcs."""
    return set(_orbit_nouns(_acted_on(points, swaps)[1])) <= {"members", "pairs", "ordered pairs"}


def action_words(points: Points, swaps: Sequence[Permutation]) -> str:
    """`swaps` are those of neighbouring things."""
    size = len(swaps) + 1
    subject, moves = _acted_on(points, swaps)
    count = len(set().union(*moves))
    changes_values = any(points.value[p] != points.value[q] for swap in swaps for p, q in swap.items())
    ending = ", with changes of value" * (subject == "variables" and changes_values)
    nouns = _orbit_nouns(moves)
    if None in nouns:
        return f"the {count} {subject} can be permuted by the symmetric group S{size}{ending}"
    if nouns == ["members"]:
        lists = f"{size} lists of {count // size}" if count > size else f"the {size}"
        return f"{lists} {subject} are interchangeable{ending}"
    of = joined([noun for noun in nouns if noun])
    return f"the {count} {subject} stand for the {of} of a set of {size} interchangeable things{ending}"
