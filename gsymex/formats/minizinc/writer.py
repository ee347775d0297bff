"""Writes breaking constraints as a MiniZinc file that goes beside the user's model."""

from __future__ import annotations

import re
import textwrap
from collections.abc import Iterable, Iterator, Sequence
from itertools import product

from gsymex.caching import cached_property
from gsymex.formats.minizinc.facts import Facts, find_facts, index_texts
from gsymex.formats.minizinc.flatten import Origin
from gsymex.formats.minizinc.items import items, quoted
from gsymex.formats.minizinc.loops import IndexSet, Number
from gsymex.formats.minizinc.sources import DROP_BREAKING
from gsymex.formats.minizinc.spelling import Cell, Speller, joined, wrapped
from gsymex.model.terms import Term
from gsymex.model.written import Declaration, Written

FORMAT_VERSION = 1

_LONGEST_PARAMETERS = 200


class BreakingFile:
    def __init__(self, written: Written) -> None:
        assert isinstance(written.origin, Origin)
        self._origin = written.origin
        self._sources = sources = written.origin.sources
        # FlatZinc has no quoted names, and the output model says what became of them.
        renamed = {
            item.value[0].text: item.name
            for item in items(self._origin.output_model)
            if item.kind == "declaration" and len(item.value) == 1 and item.name in sources.declarations
        }
        self._names = {
            output.name: name
            for output in self._origin.outputs
            if (name := output.name if output.name in sources.declarations else renamed.get(output.name))
            and not sources.declarations[name].has_in_type("opt")
        }
        self._declared = [declared for declared in written.declarations if declared.name in self._names]
        # The variables that the file can mention.
        self.named = {index for declared in self._declared for index in declared.variables}

    def lines(self, sections: Sequence[tuple[str, Sequence[Term]]]) -> Iterator[str]:
        """Each section is a comment and its constraints."""
        yield f"% Symmetry breaking, written by gsymex (MiniZinc format {FORMAT_VERSION}).\n"
        yield from _comment(f"For {self._inputs()}. Give it to minizinc with those, and write it again if they change.")
        if not sections:
            yield "\n% No symmetry was found that this file could break.\n"
            return
        drops = self._facts.drops_breaking
        if drops and any(DROP_BREAKING in file.text for file in self._sources.files if file.is_parameters):
            yield f"\n% These constraints take the place of those that the model marks.\n{DROP_BREAKING} = true;\n"
        speller = self._speller()
        spelt = [(description, speller.constraints(terms)) for description, terms in sections]
        yield "\n"
        yield from (f'include "{name}.mzn";\n' for name in sorted(speller.used))
        for description, constraints in spelt:
            yield "\n"
            yield from _comment(self._in_the_models_words(description))
            for constraint in constraints:
                # What drops the model's marked constraints would drop these too.
                yield "constraint (\n" if drops else "constraint symmetry_breaking_constraint(\n"
                yield from (*wrapped(constraint, "  "), ");\n")
        yield from self._assertion()

    def _in_the_models_words(self, description: str) -> str:
        description = re.sub(r"X_INTRODUCED_[0-9]+_, |, X_INTRODUCED_[0-9]+_", "", description)
        subject = re.fullmatch(r"(\w+)(?:\[[^\]]*\])?: .*", description)
        if subject and (name := self._names.get(subject[1])):
            for axis, text in enumerate(index_texts(self._sources.declarations[name]), 1):
                if text.isidentifier():
                    description = re.sub(rf"\baxis {axis}\b(?! of| \()", f"axis {axis} ({text})", description)
            if (enum := self._enum_of(name)) and (span := re.search(r"(?<=the values )(\d+)\.\.(\d+)", description)):
                ends = "..".join(enum.labels[int(end) - 1] for end in span.groups())
                description = description[: span.start()] + ends + description[span.end() :]
        return re.sub(r"\w+", lambda word: self._names.get(word[0], word[0]), description)

    def _enum_of(self, name: str) -> IndexSet | None:
        enum = self._facts.value_types.get(name, "")
        labels = self._facts.labels.get(enum)
        return IndexSet(1, len(labels), quoted(enum), quoted(enum), labels) if labels else None

    def _inputs(self) -> str:
        given = [file for file in self._sources.files if not file.is_included and file.text.strip()]
        names = [file.name for file in given if not file.is_parameters]
        parameters = " ".join(" ".join(file.text for file in given if file.is_parameters).split())
        # This file sets that switch itself.
        parameters = re.sub(rf'(, )?"{DROP_BREAKING}": true', "", parameters).removesuffix("{}").strip()
        shown = textwrap.shorten(parameters, _LONGEST_PARAMETERS, placeholder=" ...")
        return " and ".join([*names, *([f"the parameters {shown}"] if parameters else [])])

    @cached_property
    def _facts(self) -> Facts:
        return find_facts(self._sources)

    def _speller(self) -> Speller:
        booleans = {output.name for output in self._origin.outputs if output.is_bool}
        cells: dict[int, Cell] = {}
        arrays: dict[tuple[int, ...], str] = {}
        for declared in self._declared:
            name = quoted(self._names[declared.name])
            axes, enum = self._index_sets(declared), self._enum_of(self._names[declared.name])
            for index, numbers in zip(declared.variables, product(*(axis.indices for axis in declared.axes))):
                indices = joined(",", ((Number(number, axis),) for number, axis in zip(numbers, axes)))
                text = (name, "[", *indices, "]") if axes else (name,)
                if declared.is_set:
                    cells[index] = Cell((Number(numbers[-1], enum), " in ", *text), is_bool=True, is_atomic=False)
                else:
                    cells[index] = Cell(text, declared.name in booleans, enum=enum)
            if axes and not declared.is_set:
                is_list = len(axes) == 1 and axes[0].lo == 1
                arrays[tuple(declared.variables)] = name if is_list else f"array1d({name})"
        labels = (label for labels in self._facts.labels.values() for label in labels)
        return Speller(cells, arrays, {*self._sources.declarations, *labels})

    def _index_sets(self, declared: Declaration) -> list[IndexSet]:
        name = self._names[declared.name]
        axes = [axis.indices for axis in declared.axes[: -1 if declared.is_set else None]]
        texts = index_texts(self._sources.declarations[name]) or [""] * len(axes)
        enums = self._facts.axes.get(name) or ["int"] * len(axes)
        return [
            IndexSet(axis.lo, axis.hi, text, quoted(enum), self._facts.labels[enum])
            if (enum := spelt.strip("'")) in self._facts.labels
            else IndexSet(axis.lo, axis.hi, text)
            for axis, text, spelt in zip(axes, texts, enums)
        ]

    def _assertion(self) -> Iterator[str]:
        name, checked = "gsymex_data_fits", "gsymex_checked"
        while name in self._sources.declarations or checked in self._sources.declarations:
            name, checked = f"{name}_too", f"{checked}_too"
        yield "\n% Other data may have other symmetry, and would lose solutions.\n"
        yield "% With -O2 and above, only the first pass can tell which variables the data fixes.\n"
        yield f"var 0..1: {checked} :: no_output;\n"
        yield f"bool: {name} = assert(is_fixed({checked}) \\/ forall ([\n"
        dropped = ["mzn_check_ignore_symmetry_breaking_constraints()"] * self._facts.drops_breaking
        for condition in (*self._facts.conditions, *dropped):
            yield from wrapped(f"{condition},", "  ")
        yield ']), "the symmetry breaking was written for other data; run gsymex compile again");\n'
        yield f"constraint {name} /\\ {checked} = 1;\n"


def _comment(text: str) -> Iterable[str]:
    return (f"% {line}\n" for line in textwrap.wrap(text, 116, break_long_words=False, break_on_hyphens=False))
