"""One value that a process writes and its forks read, through a file. It has no lock, as a reader may be paused."""

from __future__ import annotations

import os
import pickle
import zlib
from typing import Generic, TypeVar

T = TypeVar("T")

# The content's checksum and its length come first.
_FIELD = 8
_HEADER = 2 * _FIELD


def _unnamed_file() -> int:
    if hasattr(os, "memfd_create"):
        return os.memfd_create("gsymex")
    import tempfile

    with tempfile.TemporaryFile() as file:
        return os.dup(file.fileno())


class SharedSlot(Generic[T]):
    """Holds the latest value that was posted. Make it before the fork."""

    def __init__(self) -> None:
        self._file = _unnamed_file()
        self._header = b""
        self._latest: T | None = None

    def post(self, value: T) -> None:
        content, written = pickle.dumps(value), 0
        while written < len(content):
            written += os.pwrite(self._file, content[written:], _HEADER + written)
        os.pwrite(self._file, zlib.crc32(content).to_bytes(_FIELD) + len(content).to_bytes(_FIELD), 0)

    def latest(self) -> T | None:
        """The latest whole value. One that is still being written fails its checksum, and the one before it stands."""
        header = os.pread(self._file, _HEADER, 0)
        if header != self._header:
            content = os.pread(self._file, int.from_bytes(header[_FIELD:]), _HEADER)
            if content and zlib.crc32(content) == int.from_bytes(header[:_FIELD]):
                self._header, self._latest = header, pickle.loads(content)
        return self._latest

    def close(self) -> None:
        os.close(self._file)
