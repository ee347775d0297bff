"""Tells that two models are one, read twice or sent to another process."""

from __future__ import annotations

import hashlib
from weakref import WeakKeyDictionary

from gsymex.formats.gs.writer import gs_lines
from gsymex.model.written import Written
from gsymex.symmetry.points import Points

_DIGESTS: WeakKeyDictionary[Written, bytes] = WeakKeyDictionary()


def are_same(one: Written, other: Written) -> bool:
    """Whether they have the same variables and say the same of them."""
    if one is other:
        return True
    if (one.format, one.declarations, one.projection) != (other.format, other.declarations, other.projection):
        return False
    if one.source or other.source:
        return one.source == other.source
    pins = [[statement.pinned for statement in written.statements if statement.pinned] for written in (one, other)]
    is_read = not any(statement.unread for statement in (*one.statements, *other.statements))
    return is_read and pins[0] == pins[1] and _digest(one) == _digest(other)


def _digest(written: Written) -> bytes:
    if written not in _DIGESTS:
        text = written.clauses.text(0, len(written.clauses)) if written.clauses else "".join(gs_lines(written, []))
        _DIGESTS[written] = hashlib.sha256(text.encode(errors="replace")).digest()
    return _DIGESTS[written]


def have_same_points(one: Points, other: Points) -> bool:
    return one is other or (are_same(one.model.written, other.model.written) and one.layout == other.layout)
