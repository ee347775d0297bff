"""A model's files as clean text, with the parameters that the caller sets.

MiniZinc reads only UTF-8 with plain line ends, and takes a second value for a name as a constraint. So it is given
copies, in which an overridden value is blank.
"""

from __future__ import annotations

import contextlib
import os
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple

from gsymex.caching import cached_property
from gsymex.errors import InputError, Place
from gsymex.formats.files import Path, display_name, format_of, read_text, write_text
from gsymex.minizinc.configuration import IncludePath
from gsymex.minizinc.reading.items import ModelItem, items, without_pasted_marks

# MiniZinc's own switch for the constraints inside symmetry_breaking_constraint.
DROP_BREAKING = "mzn_ignore_symmetry_breaking_constraints"

PARAMETERS = "-D"
# In an include item, this stands for the folder of the copies.
_COPIES = "<gsymex copies>/"


class File(NamedTuple):
    """One file of a model, its data or its checker, with its text."""

    # As errors name it.
    name: str
    # Where it lies, with the ending that tells MiniZinc its format. The copies lie to each other as these do.
    path: str
    text: str
    is_included: bool = False
    is_included_by_checker: bool = False

    @property
    def is_checker(self) -> bool:
        """Whether it belongs to a solution checker, which is a model of its own with the same names."""
        return self.is_included_by_checker or (self.path.endswith(".mzc.mzn") and not self.is_included)

    @property
    def is_parameters(self) -> bool:
        return self.name == PARAMETERS

    @property
    def is_model(self) -> bool:
        return (self.is_included or self.path.endswith(".mzn")) and not self.is_checker


@dataclass(frozen=True)
class Sources:
    """All the files of a MiniZinc model and its data."""

    files: tuple[File, ...]
    # Other ways by which included files are reached, with their paths.
    links: tuple[tuple[str, str], ...] = ()
    # Files of other kinds, which MiniZinc gets as they are.
    others: tuple[str, ...] = ()

    @staticmethod
    def read(model: Path, data: Sequence[Path], include: Sequence[Path] = ()) -> Sources:
        """The files, with all that they include but for MiniZinc's library. `include` has the folders of -I."""
        known = [path for path in data if format_of(path) in ("mzn", "dzn", "json")]
        given = [_file(model, "mzn"), *(_file(path, format_of(path)) for path in known)]
        files = list({file.path: file for file in given}.values())
        paths, links, search = {file.path for file in files}, {}, IncludePath(include)
        for number, file in enumerate(files):
            found = items(file.text) if file.is_model or file.is_checker else ()
            for name in dict.fromkeys(item.name for item in found if item.kind == "include"):
                beside = os.path.join(os.path.dirname(file.path), name)
                if (way := search.find(name, beside)) is None:
                    continue
                path = os.path.realpath(way)
                if path not in paths:
                    paths.add(path)
                    shown = os.path.join(os.path.dirname(file.name), name) if way == beside else way
                    text = without_pasted_marks(read_text(way))
                    files.append(File(shown, path, text, True, file.is_checker))
                if way == beside and not os.path.isabs(name):
                    links[os.path.normpath(way)] = path
                else:
                    text = re.sub(rf'(?<=include)(\s*)"{re.escape(name)}"', partial(_to_copy, path), files[number].text)
                    files[number] = files[number]._replace(text=text)
        others = tuple(os.path.abspath(path) for path in data if path not in known)
        return Sources(tuple(files), tuple(link for link in links.items() if link[0] != link[1]), others)

    @cached_property
    def model_items(self) -> list[ModelItem]:
        return [item for file in self.files if file.is_model for item in items(file.text)]

    @cached_property
    def declarations(self) -> dict[str, ModelItem]:
        return {item.name: item for item in self.model_items if item.kind in ("declaration", "enum")}

    def place_of(self, item: ModelItem) -> Place:
        file = next(file for file in self.files if file.is_model and item in items(file.text))
        lines = file.text[: item.start].split("\n")
        return Place(file.name, len(lines), len(lines[-1]) + 1, file.text.split("\n")[len(lines) - 1])

    def with_file(self, name: str, ending: str, text: str) -> Sources:
        path = f"{self.files[0].path}.gsymex-{len(self.files)}.{ending}"
        return replace(self, files=(*self.files, File(name, path, text)))

    def copy_to(self, folder: str) -> list[str]:
        """Gives the files to name to MiniZinc. Their paths are whole, so that none can be taken for an option."""
        for path in [file.path for file in self.files] + [way for way, _ in self.links]:
            os.makedirs(os.path.dirname(_within(folder, path)), exist_ok=True)
        for file in self.files:
            write_text(
                _within(folder, file.path), [file.text.replace(_COPIES, _within(folder, "").replace(os.sep, "/"))]
            )
        for way, path in self.links:
            with contextlib.suppress(FileExistsError):
                os.symlink(_within(folder, path), _within(folder, way))
        return [_within(folder, file.path) for file in self.files if not file.is_included] + list(self.others)

    def refusal(self, complaint: str, folder: str) -> InputError:
        """The error for MiniZinc's complaint about the copies in this folder."""
        message = f"MiniZinc cannot flatten the model:\n{self.with_real_names(complaint, folder)}"
        hint = "if the file lies in another folder, name that with -I" if "annot open file" in complaint else ""
        return InputError(message, Place(self.files[0].name), hint)

    def with_real_names(self, message: str, folder: str) -> str:
        message = re.sub(r"Warning: .* also exists in current working directory.\s*", "", message)
        for file in sorted(self.files, key=lambda file: -len(file.path)):
            message = message.replace(_within(folder, file.path), file.name)
        return message.replace(_within(folder, os.sep), os.sep)


def _within(folder: str, path: str) -> str:
    return os.path.join(folder, "files", os.path.splitdrive(path)[1].lstrip(os.sep))


def _to_copy(path: str, include: re.Match[str]) -> str:
    """A whole path, as MiniZinc would seek any other in its library first."""
    return f'{include[1]}"{_COPIES}{os.path.splitdrive(path)[1].lstrip(os.sep).replace(os.sep, "/")}"'


def _file(path: Path, ending: str) -> File:
    text = without_pasted_marks(read_text(path))
    # A pipe lies nowhere, so what it includes is sought in the working directory.
    real = os.path.realpath(path if path != "-" and os.path.isfile(path) else f"gsymex-input-{ending}")
    return File(display_name(path), real if real.endswith(f".{ending}") else f"{real}.{ending}", text)
