"""Reading text as people save it, and writing files whole or not at all."""

from __future__ import annotations

import codecs
import contextlib
import errno
import importlib
import io
import os
import stat
import sys
import zlib
from collections.abc import Iterable, Iterator
from typing import IO, TypeAlias

from gsymex.errors import InputError, Place, suggest
from gsymex.limits import check_limit

Path: TypeAlias = str | os.PathLike[str]

_PIECE_BYTES = 1 << 20
_COMPRESSORS = {".gz": "gzip", ".xz": "lzma", ".bz2": "bz2"}
_MAGIC = {b"\x1f\x8b": "gzip", b"\xfd7zXZ\x00": "lzma", **{b"BZh%d1AY&SY" % n: "bz2" for n in range(1, 10)}}
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


def format_of(path: Path) -> str:
    """The ending without its dot, looking past that of a compressor."""
    stem, ending = os.path.splitext(os.fspath(path).lower())
    return (os.path.splitext(stem)[1] if ending in _COMPRESSORS else ending)[1:]


def display_name(path: Path) -> str:
    return "<stdin>" if path == "-" else os.fspath(path)


def read_text(path: Path) -> str:
    """A file, or standard input for "-": decompressed, decoded, and with plain line ends."""
    place = Place(display_name(path))
    try:
        if path == "-":
            content = _read_all(sys.stdin.buffer, place)
        else:
            with open(path, "rb") as file:
                content = _read_all(file, place)
    except OSError as error:
        hint = _nearest_file(os.fspath(path)) if isinstance(error, FileNotFoundError) else ""
        raise InputError(f"cannot read the file: {error.strerror}", place, hint) from None
    return plain_text(_decode(_decompress(content, place), place))


def _read_all(file: IO[bytes], place: Place) -> bytes:
    content = io.BytesIO()
    while piece := file.read(_PIECE_BYTES):
        content.write(piece)
        check_limit("bytes", content.tell(), place)
    return content.getvalue()


def plain_text(text: str) -> str:
    # Old editors on Windows end a file with Ctrl-Z.
    return text.lstrip("\ufeff").rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n")


def _nearest_file(path: str) -> str:
    folder = os.path.dirname(path)
    with contextlib.suppress(OSError):
        return suggest(os.path.basename(path), os.listdir(folder or "."))
    return ""


def _decompress(content: bytes, place: Place) -> bytes:
    for magic, name in _MAGIC.items():
        if content.startswith(magic):
            module = importlib.import_module(name)
            try:
                return _read_all(module.open(io.BytesIO(content)), place)
            except (OSError, EOFError, ValueError, zlib.error, getattr(module, "LZMAError", OSError)) as error:
                raise InputError(f"the compressed file is damaged: {error}", place) from None
    return content


def _decode(content: bytes, place: Place) -> str:
    encoding = next((name for mark, name in _BYTE_ORDER_MARKS.items() if content.startswith(mark)), None)
    if encoding is None and len(content) >= 2 and content[:2].count(0) == 1:
        encoding = "utf-16-be" if content[0] == 0 else "utf-16-le"
    try:
        return content.decode(encoding or "utf-8")
    except UnicodeDecodeError:
        if encoding:
            raise InputError(f"the file is not text: it starts as {encoding}, but is not", place) from None
        # The syntax is ASCII, so an old code page changes only how comments and names look.
        return content.decode("latin-1")


def write_text(path: Path, pieces: Iterable[str]) -> None:
    """Write a file, compressed if its ending asks for that. Readers see the old content or all of the new."""
    compressor = _COMPRESSORS.get(os.path.splitext(path)[1].lower())
    opener = importlib.import_module(compressor).open if compressor else open

    def write(name: Path, mode: str) -> None:
        with opener(name, mode, encoding="utf-8", newline="\n") as file:
            file.writelines(pieces)

    with _writing(path):
        if _is_stream(path):
            write(path, "wt")
            return
        target = os.path.realpath(path)
        with _beside(target) as partial:
            write(partial, "xt")
            if os.path.exists(target):
                os.chmod(partial, stat.S_IMODE(os.stat(target).st_mode))
            os.replace(partial, target)


def check_writable(path: Path) -> None:
    """Fails now where `write_text` would after the work. It leaves no trace."""
    with _writing(path):
        if not _is_stream(path):
            with _beside(os.path.realpath(path)) as partial:
                open(partial, "x").close()


def _is_stream(path: Path) -> bool:
    """Renaming would replace a device or a pipe."""
    return os.path.exists(path) and not os.path.isfile(path)


@contextlib.contextmanager
def _writing(path: Path) -> Iterator[None]:
    try:
        if os.path.isdir(path) or os.fspath(path).endswith(os.sep):
            raise OSError(errno.EISDIR, os.strerror(errno.EISDIR))
        yield
    except OSError as error:
        raise InputError(f"cannot write the file: {error.strerror}", Place(os.fspath(path))) from None


@contextlib.contextmanager
def _beside(target: str) -> Iterator[str]:
    """A hidden name in the same folder. Whatever still has it at the end is removed."""
    partial = os.path.join(os.path.dirname(target), f".gsymex-{os.urandom(6).hex()}.part")
    try:
        yield partial
    finally:
        with contextlib.suppress(FileNotFoundError):
            os.unlink(partial)
