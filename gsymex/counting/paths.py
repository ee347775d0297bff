"""What is left of a search tree, in the model's own terms."""

from __future__ import annotations

from typing import NamedTuple, TypeAlias

_OPPOSITE = {"==": "!=", "!=": "==", ">=": "<", "<": ">="}


class Turn(NamedTuple):
    """A condition on a declared variable. If the turn is open, the branch where it fails is still to come."""

    variable: int
    relation: str
    value: int
    is_open: bool

    def reversed(self) -> Turn:
        return self._replace(relation=_OPPOSITE[self.relation])


# All that lies below the last turn is left, and the other branches of the open ones. The empty path is the whole tree.
Path: TypeAlias = tuple[Turn, ...]


def divided(path: Path, most: int) -> list[Path]:
    """Paths that share out what this one has left. The branches nearest the root come first, and the rest last."""
    parts: list[Path] = []
    above: Path = ()
    for turn in path:
        if turn.is_open and len(parts) + 1 < most:
            turn = turn._replace(is_open=False)
            parts.append((*above, turn.reversed()))
        elif turn.is_open:
            break
        above += (turn,)
    return [*parts, above + path[len(above) :]]
