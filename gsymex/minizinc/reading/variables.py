"""Takes a MiniZinc model's top-level declarations apart into arrays of plain values.

A record or a tuple has one such array for each field: `array [1..3] of record(var int: x, var bool: on): p` gives
`p.x` and `p.on`, each with one axis.
"""

from __future__ import annotations

import json
import re
import tempfile
from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise
from typing import Any, NamedTuple, TypeAlias

from gsymex.caching import cached_property
from gsymex.errors import InputError, Place, SolverError
from gsymex.minizinc.configuration import write_configuration
from gsymex.minizinc.program import run_minizinc
from gsymex.minizinc.reading.items import Lexeme, ModelItem, bracketed, items, quoted, spelt, split, words
from gsymex.minizinc.reading.sources import Sources
from gsymex.model.written import Written

# A field's name, or an array's index sets as the model spells them ("" for one that it leaves to the value).
Step: TypeAlias = str | tuple[str, ...]


class Leaf(NamedTuple):
    """A declaration without fields, or one innermost field of a declaration, over all the arrays around it."""

    root: str
    steps: tuple[Step, ...]
    # The type of its values, or of their members, as the model spells it: "bool", "1..n", "Colour".
    values: str
    is_variable: bool
    is_optional: bool

    @property
    def name(self) -> str:
        return ".".join([self.root, *(step for step in self.steps if isinstance(step, str))])

    @property
    def label(self) -> str:
        """The name with the quotes that MiniZinc needs."""
        return self._replace(steps=tuple(step for step in self.steps if isinstance(step, str))).entry(())

    @property
    def index_sets(self) -> list[str]:
        return [text for step in self.steps if not isinstance(step, str) for text in step]

    def pieces(self) -> list[str]:
        """The text of an entry, cut where its indices go."""
        pieces = [quoted(self.root)]
        for step in self.steps:
            if isinstance(step, str):
                pieces[-1] += f".{step if step.isdecimal() else quoted(step)}"
            else:
                pieces[-1] += "["
                pieces += [*[","] * (len(step) - 1), "]"]
        return pieces

    def entry(self, indices: Sequence[object]) -> str:
        return "".join(f"{piece}{index}" for piece, index in zip(self.pieces(), [*indices, ""], strict=True))

    def loops(self) -> list[tuple[str, str]]:
        """For each axis, a name for its index, and an expression for its index set that may use the earlier names."""
        loops: list[tuple[str, str]] = []
        for number, step in enumerate(self.steps):
            if not isinstance(step, str):
                array = self._replace(steps=self.steps[:number]).entry([index for index, _ in loops])
                for axis in range(1, len(step) + 1):
                    function = "index_set" if len(step) == 1 else f"index_set_{axis}of{len(step)}"
                    loops.append((f"gsymex_i{len(loops)}", f"{function}({array})"))
        return loops

    def listed(self, of: Callable[[str], str] | None = None, outer: int = 0) -> str:
        """An expression that lists the entries, or a function `of` each. The first `outer` indices are left free."""
        loops = self.loops()
        if loops and len(self.steps) == 1:
            return f"[{of('gsymex_v')} | gsymex_v in {self.label}]" if of else f"array1d({self.label})"
        entry = self.entry([index for index, _ in loops])
        generators = ", ".join(f"{index} in {values}" for index, values in loops[outer:])
        return f"[{of(entry) if of else entry}{f' | {generators}' if generators else ''}]"


class _Field(NamedTuple):
    name: str
    type: list[Lexeme]
    is_variable: bool


class TopLevel:
    """The declarations of a model: which are variables, which make up a solution, and what their leaves are."""

    def __init__(self, sources: Sources) -> None:
        self._sources = sources
        self.declarations = sources.declarations
        self._aliases = {item.name: item.value for item in sources.model_items if item.kind == "type"}

    def is_variable(self, item: ModelItem) -> bool:
        """Whether the declaration has a variable in it. One of the type `any` may."""
        return item.kind == "declaration" and not self._variable_words.isdisjoint(_names(item.type))

    def is_free(self, item: ModelItem) -> bool:
        """Whether the declaration is part of a solution: a variable that no definition settles."""
        value = self.value_of(item)
        return self.is_variable(item) and (not value or self._is_loose(value, self._loose_functions))

    def value_of(self, item: ModelItem) -> list[Lexeme]:
        """What follows the equals sign, in the declaration or in an assignment."""
        return item.value or self._assigned.get(item.name, [])

    def leaves(self, item: ModelItem) -> list[Leaf]:
        tokens = item.type
        if tokens and tokens[0].text == "any":
            tokens = next(items(f"{_as_type(self.types[item.name])}: x")).type
        try:
            return list(self._leaves(item.name, (), tokens, False))
        except (IndexError, StopIteration, RecursionError, ValueError):
            raise self.untraced(item.name, "its type has a form that is not known here") from None

    def leaves_among(self, written: Written) -> dict[str, Leaf]:
        """For each declaration of the flattened model that holds a whole leaf, or says where it occurs, that leaf."""
        roots = {root_of(declared.name) for declared in written.declarations if not declared.is_helper}
        declared_items = (item for item in self.declarations.values() if item.kind == "declaration")
        leaves = [leaf for item in declared_items if root_of(item.name) in roots for leaf in self.leaves(item)]
        by_name = {leaf.name: leaf for leaf in leaves} | {f"occurs({leaf.name})": leaf for leaf in leaves}
        return {
            declared.name: leaf
            for declared in written.declarations
            if (leaf := by_name.get(declared.name)) and len(leaf.index_sets) == len(declared.axes) - declared.is_set
        }

    def enums_of(self, leaf: Leaf) -> tuple[list[str], str]:
        """The enum of each axis, and that of the values; "int" where there is none."""
        axes: list[str] = []
        about = self.types[leaf.root]
        for before, step in pairwise(["", *leaf.steps]):
            if isinstance(step, str):
                fields = about["field_types"]
                about = fields[step] if isinstance(fields, dict) else fields[int(step) - 1]
            else:
                # MiniZinc keeps an array within an array as a tuple of one field.
                about = about if isinstance(before, str) else about["field_types"][0]
                axes += about["dims"] or ["int"] * len(step)
        return [axis.strip("'") for axis in axes], about.get("enum_type", "int").strip("'")

    def place_of(self, name: str) -> Place:
        return self._sources.place_of(self.declarations[name])

    def defined_by_data(self) -> list[str]:
        """The variables that a .dzn file defines in terms of others, which no assertion can check."""
        in_model = {item.name for item in self._sources.model_items if item.kind == "assignment"}
        assigned = (item for name, item in self.declarations.items() if name in self._assigned.keys() - in_model)
        return [item.name for item in assigned if self.is_defined(item)]

    def is_defined(self, item: ModelItem) -> bool:
        """Whether other variables settle the declaration's own, which makes it a part of the constraints."""
        value = self.value_of(item)
        local = {a.text for a, b in pairwise(value) if b.text == "in"} | {
            b.text for a, b in pairwise(value) if a.text == ":"
        }
        used = (self.declarations[name] for name in (words(value) - local) & self.declarations.keys())
        return self.is_variable(item) and not self.is_free(item) and any(map(self.is_variable, used))

    def untraced(self, name: str, reason: str) -> InputError:
        """The error for a variable whose place in the flattened model is not known."""
        hint = "the manual names the versions of MiniZinc that were tried; or flatten the model, and give the .fzn file"
        place = self.place_of(name)
        return InputError(f"cannot trace the variable '{name}' through MiniZinc: {reason}", place, hint)

    @cached_property
    def types(self) -> dict[str, Any]:
        """Each declaration's type, as `minizinc --model-types-only` tells it."""
        sources = self._sources
        with tempfile.TemporaryDirectory(prefix="gsymex-") as folder:
            command = ["--solver", write_configuration(folder), "--model-types-only", *sources.copy_to(folder)]
            succeeded, output, complaint = run_minizinc(*command)
            if not succeeded:
                raise sources.refusal(complaint, folder)
        try:
            variables = json.JSONDecoder().raw_decode(output, output.index("{"))[0]["var_types"]["vars"]
        except (ValueError, KeyError):
            raise SolverError("MiniZinc did not tell the model's types") from None
        return {name.strip("'"): about for name, about in variables.items()}

    @cached_property
    def _variable_words(self) -> set[str]:
        names = {"var", "any"}
        while more := {name for name, tokens in self._aliases.items() if names & _names(tokens)} - names:
            names |= more
        return names

    @cached_property
    def _assigned(self) -> dict[str, list[Lexeme]]:
        """Of the variables only. Data is large, so a file that names none is not split."""
        sources = self._sources
        names = [name for name, item in sources.declarations.items() if self.is_variable(item) and not item.value]
        data = (file.text for file in sources.files if file.path.endswith(".dzn") and not file.is_model)
        found = [*sources.model_items, *(i for text in data if _may_assign(text, names) for i in items(text))]
        return {item.name: item.value for item in found if item.kind == "assignment"}

    @cached_property
    def _loose_functions(self) -> set[str]:
        functions = [item for item in self._sources.model_items if item.kind in ("function", "predicate")]
        loose: set[str] = set()
        while more := {f.name for f in functions if not f.value or self._is_loose(f.value, loose)} - loose:
            loose |= more
        return loose

    @staticmethod
    def _is_loose(value: Sequence[Lexeme], loose_functions: set[str]) -> bool:
        """Whether an expression brings new variables: anonymous ones, or those of a `let` that have no definition."""
        for at, (token, following) in enumerate(pairwise([*value, Lexeme("", 0, 0)])):
            if token.text == "_" and following.text != "in":
                return True
            if token.text.strip("'") in loose_functions or token.text.startswith("anon_"):
                return True
            if token.text == "let":
                for local in split(bracketed(value, at + 1), ",", ";"):
                    is_defined = any(t.text == "=" and t.depth == local[0].depth for t in local)
                    if local[0].text != "constraint" and not is_defined:
                        return True
        return False

    def _leaves(self, root: str, steps: tuple[Step, ...], tokens: list[Lexeme], is_variable: bool) -> Iterator[Leaf]:
        is_optional = False
        while True:
            while tokens[0].text in ("var", "par", "opt"):
                is_variable = {"var": True, "par": False}.get(tokens[0].text, is_variable)
                is_optional |= tokens[0].text == "opt"
                tokens = tokens[1:]
            if len(tokens) > 1 or (alias := self._aliases.get(tokens[0].text.strip("'"))) is None:
                break
            tokens = alias
        outer = [token.text if token.depth == tokens[0].depth else "" for token in tokens]
        if outer[0] in ("array", "list"):
            axes = tuple(map(_index_set, split(bracketed(tokens, 1), ","))) if outer[0] == "array" else ("",)
            yield from self._leaves(root, (*steps, axes), tokens[outer.index("of") + 1 :], is_variable)
        elif not is_optional and (fields := self._fields(tokens, is_variable)) is not None:
            for number, field in enumerate(fields, 1):
                yield from self._leaves(root, (*steps, field.name or str(number)), field.type, field.is_variable)
        else:
            values = tokens[outer.index("of") + 1 :] if outer[0] == "set" else tokens
            yield Leaf(root, steps, spelt(values).strip("'"), is_variable, is_optional)

    def _fields(self, tokens: list[Lexeme], is_variable: bool) -> list[_Field] | None:
        """Those of a record or a tuple, or of several that ++ joins. None for any other type."""
        fields: list[_Field] = []
        for part in split(tokens, "+"):
            is_variable |= part[0].text == "var"
            part = part[1:] if part[0].text in ("var", "par") else part
            if len(part) == 1 and (alias := self._aliases.get(part[0].text.strip("'"))):
                if (inherited := self._fields(alias, is_variable)) is None:
                    return None
                fields += inherited
            elif part[0].text == "record":
                fields += [_Field(f[-1].text.strip("'"), f[:-2], is_variable) for f in split(bracketed(part, 1), ",")]
            elif part[0].text == "tuple":
                fields += [_Field("", field, is_variable) for field in split(bracketed(part, 1), ",")]
            else:
                return None
        return fields


def root_of(name: str) -> str:
    """The top-level name in that of a leaf: `p` for `occurs(p.x)`."""
    return re.split(r"[.\[)]", name.removeprefix("occurs("))[0]


def index_texts(item: ModelItem) -> list[str]:
    """The index sets of a declaration that is written as an array; "" for one that it leaves to the value."""
    if item.type and item.type[0].text == "array":
        return [_index_set(tokens) for tokens in split(bracketed(item.type, 1), ",")]
    return [""] if item.has_in_type("list") else []


def _index_set(tokens: list[Lexeme]) -> str:
    text = spelt(tokens[2:] if len(tokens) > 2 and tokens[1].text == "in" else tokens)
    return "" if text in ("int", "_") else text


def _names(tokens: Sequence[Lexeme]) -> set[str]:
    return {token.text.strip("'") for token in tokens}


def _may_assign(text: str, names: Sequence[str]) -> bool:
    return any(name in text for name in names) and bool(
        re.search(rf"(?<!\w)(?:{'|'.join(map(re.escape, names))})'?\s*=", text)
    )


def _as_type(about: dict[str, Any]) -> str:
    """A type from MiniZinc's JSON, which does not tell variables from parameters: whatever can be one is taken so."""
    array = f"array [{', '.join(['int'] * about['dim'])}] of " if about.get("dim") else ""
    fields = about.get("field_types")
    if isinstance(fields, dict):
        return f"{array}record({', '.join(f'{_as_type(field)}: {quoted(name)}' for name, field in fields.items())})"
    if isinstance(fields, list):
        return f"{array}tuple({', '.join(map(_as_type, fields))})"
    prefixes = [
        word
        for word, is_there in [
            ("var", about["type"] == "int" or (about["type"] in ("bool", "float") and not about.get("set"))),
            ("opt", about.get("optional")),
            ("set of", about.get("set")),
        ]
        if is_there
    ]
    return array + " ".join([*prefixes, about["type"]])
