"""A model's files as clean text, with the parameters that the caller sets.

MiniZinc reads only UTF-8 with plain line ends, and takes a second value for a name as a constraint. So it is given
copies, in which an overridden value is blank.
"""

from __future__ import annotations

import contextlib
import json
import os
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from gsymex.caching import cached_property
from gsymex.errors import InputError, Place, suggest
from gsymex.formats.files import Path, display_name, format_of, read_text, write_text
from gsymex.formats.minizinc.items import Item, blanked, items, quoted, without_pasted_marks
from gsymex.records import NamedTuple

# MiniZinc's own switch for the constraints inside symmetry_breaking_constraint.
DROP_BREAKING = "mzn_ignore_symmetry_breaking_constraints"

_PARAMETERS = "-D"


class File(NamedTuple):
    # As errors name it.
    name: str
    # Where it lies, with the ending that tells MiniZinc its format. The copies lie to each other as these do.
    path: str
    text: str
    is_included: bool = False

    @property
    def is_parameters(self) -> bool:
        return self.name == _PARAMETERS

    @property
    def is_model(self) -> bool:
        return self.is_included or self.path.endswith(".mzn")


@dataclass(frozen=True)
class Sources:
    files: tuple[File, ...]
    # Other ways by which included files are reached, with their paths.
    links: tuple[tuple[str, str], ...] = ()
    # Files of other kinds, which MiniZinc gets as they are.
    others: tuple[str, ...] = ()

    @staticmethod
    def read(model: Path, data: Sequence[Path]) -> Sources:
        known = [path for path in data if format_of(path) in ("mzn", "dzn", "json")]
        given = [_file(model, "mzn"), *(_file(path, format_of(path)) for path in known)]
        files = list({file.path: file for file in given}.values())
        paths, links = {file.path for file in files}, {}
        for number, file in enumerate(files):
            for item in items(file.text) if file.is_model else ():
                way = os.path.join(os.path.dirname(file.path), item.name)
                if item.kind != "include" or not os.path.isfile(way):
                    continue
                path = os.path.realpath(way)
                if path not in paths:
                    paths.add(path)
                    name = os.path.join(os.path.dirname(file.name), item.name)
                    files.append(File(name, path, without_pasted_marks(read_text(way)), is_included=True))
                links[os.path.normpath(way)] = path
                if os.path.isabs(item.name):
                    relative = os.path.join(".", os.path.relpath(path, os.path.dirname(file.path)))
                    files[number] = files[number]._replace(
                        text=files[number].text.replace(f'"{item.name}"', f'"{relative}"')
                    )
        others = tuple(os.path.abspath(path) for path in data if path not in known)
        return Sources(tuple(files), tuple(link for link in links.items() if link[0] != link[1]), others)

    @cached_property
    def model_items(self) -> list[Item]:
        return [item for file in self.files if file.is_model for item in items(file.text)]

    @cached_property
    def declarations(self) -> dict[str, Item]:
        return {item.name: item for item in self.model_items if item.kind in ("declaration", "enum")}

    def is_variable(self, item: Item) -> bool:
        return item.kind == "declaration" and item.has_in_type("var", "any", *self._variable_types)

    @cached_property
    def _variable_types(self) -> list[str]:
        aliases = [item for item in self.model_items if item.kind == "type"]
        return [item.name for item in aliases if any(token.text == "var" for token in item.value)]

    def with_file(self, name: str, ending: str, text: str) -> Sources:
        path = f"{self.files[0].path}.gsymex-{len(self.files)}.{ending}"
        return replace(self, files=(*self.files, File(name, path, text)))

    def with_params(self, params: Mapping[str, Any]) -> Sources:
        """A text is a MiniZinc expression, unless the parameter is a string. Other values go as JSON."""
        if not params:
            return self
        values: dict[str, Any] = {}
        assignments = ""
        for name, value in ((str(name).strip("'"), value) for name, value in params.items()):
            declared = self.declarations.get(name)
            if isinstance(value, str) and not (declared and declared.has_in_type("string")):
                is_quoted = any(f"'{value}'" in file.text for file in self.files)
                assignments += f"{quoted(name)} = {quoted(value) if is_quoted else value.rstrip('; ')};\n"
            else:
                values[name] = value
        names = {*values, *(item.name for item in items(assignments) if item.kind == "assignment")}
        for name in sorted(names):
            self._check_settable(name)
        rest = replace(self, files=tuple(file._replace(text=_without(file, names)) for file in self.files))
        files = (
            rest.with_file(_PARAMETERS, "dzn", assignments)
            .with_file(_PARAMETERS, "json", json.dumps(values, default=_plain))
            .files
        )
        # MiniZinc refuses an empty JSON object.
        return replace(self, files=tuple(file for file in files if file.is_model or file.text != "{}"))

    def _check_settable(self, name: str) -> None:
        declared, place = self.declarations.get(name), Place(self.files[0].name)
        if declared is None and not name.startswith("mzn_"):
            raise InputError(f"the model has no parameter '{name}'", place, suggest(name, self.declarations))
        if declared and declared.value and declared.has_in_type("var"):
            raise InputError(f"'{name}' is a variable that the model defines", place, "fix it with a constraint")

    def copy_to(self, folder: str) -> list[str]:
        """Gives the files to name to MiniZinc. Their paths are whole, so that none can be taken for an option."""
        for path in [file.path for file in self.files] + [way for way, _ in self.links]:
            os.makedirs(os.path.dirname(_within(folder, path)), exist_ok=True)
        for file in self.files:
            write_text(_within(folder, file.path), [file.text])
        for way, path in self.links:
            with contextlib.suppress(FileExistsError):
                os.symlink(_within(folder, path), _within(folder, way))
        return [_within(folder, file.path) for file in self.files if not file.is_included] + list(self.others)

    def with_real_names(self, message: str, folder: str) -> str:
        message = re.sub(r"Warning: .* also exists in current working directory.\s*", "", message)
        for file in sorted(self.files, key=lambda file: -len(file.path)):
            message = message.replace(_within(folder, file.path), file.name)
        return message.replace(_within(folder, os.sep), os.sep)


def _within(folder: str, path: str) -> str:
    return os.path.join(folder, "files", os.path.splitdrive(path)[1].lstrip(os.sep))


def _file(path: Path, ending: str) -> File:
    text = without_pasted_marks(read_text(path))
    # A pipe lies nowhere, so what it includes is sought in the working directory.
    real = os.path.realpath(path if path != "-" and os.path.isfile(path) else f"gsymex-input-{ending}")
    return File(display_name(path), real if real.endswith(f".{ending}") else f"{real}.{ending}", text)


def json_object(text: str) -> dict[str, Any]:
    with contextlib.suppress(ValueError, RecursionError):
        if isinstance(content := json.loads(text), dict):
            return content
    return {}


def _without(file: File, names: set[str]) -> str:
    if not any(name in file.text for name in names):
        return file.text
    if file.path.endswith(".json"):
        content = json_object(file.text)
        kept = {name: value for name, value in content.items() if name not in names}
        return file.text if len(kept) == len(content) else json.dumps(kept, ensure_ascii=False)
    spans = []
    for item in items(file.text):
        if item.name in names and item.kind == "assignment":
            spans.append((item.start, item.end))
        elif item.name in names and item.kind in ("declaration", "enum") and item.value:
            spans.append((item.equals, item.value[-1].start + len(item.value[-1].text)))
    return blanked(file.text, spans)


def _plain(value: Any) -> Any:
    if isinstance(value, set | frozenset):
        return {"set": sorted(value)}
    if isinstance(value, range):
        return list(value)
    if hasattr(value, "tolist"):
        return value.tolist()
    raise InputError(f"a parameter cannot be {repr(value)[:40]}", hint="give a number, a list, a set or MiniZinc text")
