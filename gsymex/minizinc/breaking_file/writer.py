"""Writes breaking constraints as a MiniZinc file that goes beside the user's model."""

from __future__ import annotations

import re
import textwrap
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import product

from gsymex.caching import cached_property
from gsymex.minizinc.breaking_file.data_guard import ModelData, model_data
from gsymex.minizinc.breaking_file.loops import IndexExpression, IndexSet, Text
from gsymex.minizinc.breaking_file.own_names import OwnNames, definition
from gsymex.minizinc.breaking_file.spelling import Cell, Speller, wrapped
from gsymex.minizinc.reading.flatten import Origin
from gsymex.minizinc.reading.items import quoted, words
from gsymex.minizinc.reading.sources import DROP_BREAKING
from gsymex.minizinc.reading.variables import Leaf, TopLevel
from gsymex.model.terms import Operand, Term
from gsymex.model.written import Written

FORMAT_VERSION = 1

_LONGEST_PARAMETERS = 200


class BreakingFile:
    """The text of a breaking file: its constraints in the model's names, and a guard against other data."""

    def __init__(self, written: Written) -> None:
        assert isinstance(written.origin, Origin)
        self._written, self._sources = written, written.origin.sources
        self._top_level = TopLevel(self._sources)
        self._own_names = OwnNames(self._sources)
        leaves = self._top_level.leaves_among(written)
        self._leaves = {name: leaf for name, leaf in leaves.items() if not leaf.is_optional}
        self._declared = [declared for declared in written.declarations if declared.name in self._leaves]
        # The variables that the file can mention.
        self.named = {index for declared in self._declared for index in declared.variables}

    def warnings(self) -> Iterator[str]:
        for name in self._top_level.defined_by_data():
            yield f"the data defines the variable '{name}', and the breaking file cannot notice a change there"

    def lines(self, sections: Sequence[tuple[str, Sequence[Term]]]) -> Iterator[str]:
        """Each section is a comment and its constraints."""
        yield f"% Symmetry breaking, written by gsymex (MiniZinc format {FORMAT_VERSION}).\n"
        yield from _comment(f"For {self._inputs()}. Give it to minizinc with those, and write it again if they change.")
        if not sections:
            yield "\n% No symmetry was found that this file could break.\n"
            return
        lines = [*self._constraints(sections), *self._guard()]
        self._own_names.check("".join(lines))
        yield from lines

    def _constraints(self, sections: Sequence[tuple[str, Sequence[Term]]]) -> Iterator[str]:
        drops = self._data.drops_breaking
        if drops and any(DROP_BREAKING in file.text for file in self._sources.files if file.is_parameters):
            yield f"\n% These constraints take the place of those that the model marks.\n{DROP_BREAKING} = true;\n"
        called = self._own_names.of_globals()
        if any(
            term.op == "value_precede_chain" and self._lacks_bounds(term) for _, terms in sections for term in terms
        ):
            called["value_precede_chain"] = self._own_names.new_name("value_precede_chain")
        speller = self._speller(called)
        spelt = [(description, speller.constraints(terms)) for description, terms in sections]
        yield "\n"
        yield from (f'include "{name}.mzn";\n' for name in sorted(speller.used.difference(called)))
        if own := sorted(speller.used.intersection(called)):
            yield "% The library's versions need bounds that the model lacks, or use names that it defines.\n"
            yield from (definition(name, called[name]) for name in own)
        # What drops the model's marked constraints would drop these too.
        is_marked = not drops and not self._own_names.defines("symmetry_breaking_constraint")
        stated: set[str] = set()
        for description, constraints in spelt:
            if not (constraints := [text for text in dict.fromkeys(constraints) if text not in stated]):
                continue
            stated.update(constraints)
            yield "\n"
            yield from _comment(self._in_the_models_words(description))
            for constraint in constraints:
                yield "constraint symmetry_breaking_constraint(\n" if is_marked else "constraint (\n"
                yield from (*wrapped(constraint, "  "), ");\n")

    def _lacks_bounds(self, term: Operand) -> bool:
        """Whether the term has a variable whose bounds MiniZinc learns only from constraints."""
        if not isinstance(term, Term):
            return False
        if term.op != "var":
            return any(map(self._lacks_bounds, term.args))
        leaf = self._leaves[self._written.declaration_of(term.data).name]
        # The domain in `array [i in S] of var 1..i` is a constraint too.
        return leaf.values == "int" or "in" in words(self._sources.declarations[leaf.root].type)

    def _in_the_models_words(self, description: str) -> str:
        description = re.sub(r"X_INTRODUCED_[0-9]+_, |, X_INTRODUCED_[0-9]+_", "", description)
        subject = re.fullmatch(r"([\w.]+|'[^']*')(?:\[[^\]]*\])?: .*", description)
        if subject and (leaf := self._leaves.get(subject[1].strip("'"))):
            for axis, text in enumerate(leaf.index_sets, 1):
                if text.isidentifier():
                    description = re.sub(rf"\baxis {axis}\b(?! of| \()", f"axis {axis} ({text})", description)
            if (enum := self._enums(leaf)[1]) and (span := re.search(r"(?<=the values )(\d+)\.\.(\d+)", description)):
                ends = "..".join(enum.labels[int(end) - 1] for end in span.groups())
                description = description[: span.start()] + ends + description[span.end() :]
        return description

    def _enums(self, leaf: Leaf) -> tuple[list[IndexSet | None], IndexSet | None]:
        """The enum of each axis, and that of the values, where there is one."""
        labels = self._data.labels
        axes, values = self._top_level.enums_of(leaf) if labels else (["int"] * len(leaf.index_sets), "int")
        *of_axes, of_values = (
            IndexSet(1, len(labels[enum]), quoted(enum), quoted(enum), labels[enum]) if enum in labels else None
            for enum in (*axes, values)
        )
        return of_axes, of_values

    def _inputs(self) -> str:
        given = [
            file for file in self._sources.files if not (file.is_included or file.is_checker) and file.text.strip()
        ]
        names = [file.name for file in given if not file.is_parameters]
        parameters = " ".join(" ".join(file.text for file in given if file.is_parameters).split())
        # This file sets that switch itself.
        parameters = re.sub(rf'(, )?"{DROP_BREAKING}": true', "", parameters).removesuffix("{}").strip()
        shown = textwrap.shorten(parameters, _LONGEST_PARAMETERS, placeholder=" ...")
        return " and ".join([*names, *([f"the parameters {shown}"] if parameters else [])])

    @cached_property
    def _data(self) -> ModelData:
        return model_data(self._sources, self._top_level)

    def _speller(self, called: Mapping[str, str]) -> Speller:
        cells: dict[int, Cell] = {}
        arrays: dict[tuple[int, ...], str] = {}
        for declared in self._declared:
            leaf = self._leaves[declared.name]
            enums, enum = self._enums(leaf)
            axes = [
                (of_axis or IndexSet(0, 0))._replace(lo=axis.indices.lo, hi=axis.indices.hi, text=text)
                for axis, text, of_axis in zip(declared.axes, leaf.index_sets, enums)
                if axis.size
            ]
            first, *pieces = leaf.pieces()
            for index, numbers in zip(declared.variables, product(*(axis.indices for axis in declared.axes))):
                text: Text = (first,)
                for number, axis, piece in zip(numbers, axes, pieces):
                    text += (IndexExpression(number, axis), piece)
                if declared.is_set:
                    cells[index] = Cell(
                        (IndexExpression(numbers[-1], enum), " in ", *text), is_bool=True, is_atomic=False
                    )
                else:
                    cells[index] = Cell(text, leaf.values == "bool", enum=enum)
            if axes and len(leaf.steps) == 1 and not declared.is_set:
                is_list = len(axes) == 1 and axes[0].lo == 1
                arrays[tuple(declared.variables)] = leaf.label if is_list else leaf.listed()
        labels = (label for labels in self._data.labels.values() for label in labels)
        return Speller(cells, arrays, {*self._sources.declarations, *labels}, called)

    def _guard(self) -> Iterator[str]:
        name, checked = map(self._own_names.unused, ("gsymex_data_fits", "gsymex_checked"))
        yield "\n% Other data may have other symmetry, and would lose solutions.\n"
        yield "% With -O2 and above, only the first pass can tell which variables the data fixes.\n"
        yield f"var 0..1: {checked} :: no_output;\n"
        yield f"bool: {name} = assert(is_fixed({checked}) \\/ forall ([\n"
        dropped = ["mzn_check_ignore_symmetry_breaking_constraints()"] if self._data.drops_breaking else []
        for condition in (*self._data.conditions, *dropped):
            yield from wrapped(f"{condition},", "  ")
        yield ']), "the symmetry breaking was written for other data; run gsymex compile again");\n'
        yield f"constraint {name} /\\ {checked} = 1;\n"


def _comment(text: str) -> Iterable[str]:
    return (f"% {line}\n" for line in textwrap.wrap(text, 116, break_long_words=False, break_on_hyphens=False))
