"""The best solution so far, in memory that the searches share. Reading it never waits, and writing waits for nobody."""

from __future__ import annotations

import mmap
import pickle
import zlib

from gsymex.backends.events import Incumbent
from gsymex.model.written import Written

# The content's checksum and its length come first.
_FIELD = 8
_HEADER = 2 * _FIELD


class Board:
    def __init__(self, written: Written) -> None:
        widest = max((max(-d.domain.lo, d.domain.hi).bit_length() for d in written.declarations), default=0)
        self._memory = mmap.mmap(-1, (1 << 20) + len(written.domains) * (8 + widest // 8))
        self._header = bytes(_HEADER)
        self._best: Incumbent | None = None

    def post(self, best: Incumbent) -> None:
        content = pickle.dumps(best)
        self._memory[_HEADER : _HEADER + len(content)] = content
        self._memory[:_HEADER] = zlib.crc32(content).to_bytes(_FIELD) + len(content).to_bytes(_FIELD)

    def best(self) -> Incumbent | None:
        """A posting that is still being written fails its checksum, and the one before it stands."""
        header = self._memory[:_HEADER]
        if header != self._header:
            content = self._memory[_HEADER : _HEADER + int.from_bytes(header[_FIELD:])]
            if content and zlib.crc32(content) == int.from_bytes(header[:_FIELD]):
                self._header, self._best = header, pickle.loads(content)
        return self._best

    def close(self) -> None:
        self._memory.close()
