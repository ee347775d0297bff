"""Numbers and declares FlatZinc's variables, and the output arrays, whose entries may be constants or repeats."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any, TypeAlias

from gsymex.errors import Place
from gsymex.formats.flatzinc import sets
from gsymex.formats.flatzinc.building import TermBuilder, Variable
from gsymex.formats.flatzinc.values import SetVariable
from gsymex.limits import check_limit
from gsymex.model.domain import BOOLEAN, Domain
from gsymex.model.terms import Operand, Term, variable
from gsymex.model.written import Axis, Declaration

# What a variable of the model stands for.
Origin: TypeAlias = Variable | int


def variables_among(entries: Iterable[Any]) -> Iterable[Term]:
    for entry in entries:
        for part in entry.members.values() if isinstance(entry, SetVariable) else (entry,):
            if isinstance(part, Term):
                yield part


class Numbering:
    """Gives the variables their final numbers: the outputs come first, each array in one piece."""

    def __init__(self, name: str, builder: TermBuilder, in_outputs: set[int], inlined: Iterable[int]) -> None:
        self._place = Place(name)
        self._variables = builder.variables
        # For each declaration: its name, its axes, its first variable, whether it has sets, and is a helper.
        self._heads: list[tuple[str, tuple[Axis, ...], int, bool, bool]] = []
        self.origins: list[Origin] = []
        for output, entries in builder.outputs:
            self._add(output.name, output.axes or (), entries, output.is_set, is_helper=False)
        self.shown = set(range(len(self.origins)))
        # Each variable's first place. An inlined member of a set that stays has a place, but is not its variable.
        self._numbers: dict[Variable, int] = dict.fromkeys(map(self._variables.__getitem__, inlined), -1)
        placed = in_outputs.union(inlined)
        for declared in [d for d in builder.declared if type(d) is not Variable or d.term.data not in placed]:
            first = len(self.origins)
            is_helper = declared.is_introduced or declared.name.startswith("X_INTRODUCED")
            if isinstance(declared, SetVariable):
                if any(term.data not in placed for term in variables_among([declared])):
                    self._add(declared.name, (), [declared], True, is_helper)
            else:
                self._heads.append((declared.name, (), first, False, is_helper))
                self.origins.append(declared)
            if not builder.outputs and not declared.is_introduced:
                self.shown.update(range(first, len(self.origins)))
        for number, origin in enumerate(self.origins):
            if not isinstance(origin, int) and self._numbers.setdefault(origin, number) == number:
                origin.term.data = number
        # None where a bound is lacking.
        self.domains = [Domain.range(o, o) if isinstance(o, int) else o.domain for o in self.origins]

    def _add(self, name: str, axes: Sequence[Domain], entries: Sequence[Any], is_set: bool, is_helper: bool) -> None:
        if is_set:
            members = Domain(interval for entry in entries for interval in sets.universe(entry).intervals)
            check_limit("variables", len(self.origins) + len(entries) * members.size, self._place)
            axes, entries = [*axes, members], [sets.holds(entry, member) for entry in entries for member in members]
        self._heads.append((name, tuple(map(Axis, axes)), len(self.origins), is_set, is_helper))
        self.origins += [entry if isinstance(entry, int) else self._variables[entry.data] for entry in entries]

    def unbounded(self) -> list[Variable]:
        return [v for v, number in self._numbers.items() if v.domain is None and number >= 0]

    def declarations(self, found: dict[Variable, Domain]) -> tuple[list[Declaration], list[Operand]]:
        """With the constraints that tie them to the variables. `found` has the domains that were lacking."""
        declarations = []
        links: list[Operand] = []
        origins = self.origins
        domains: list[Any] = self.domains
        if found:
            domains = [d if isinstance(o, int) or d is not None else found[o] for o, d in zip(origins, domains)]
        ends = [*(head[2] for head in self._heads[1:]), len(origins)]
        for (name, axes, first, is_set, is_helper), end in zip(self._heads, ends):
            if is_set or not axes:
                union = BOOLEAN if is_set else domains[first]
            else:
                union = Domain(interval for domain in set(domains[first:end]) for interval in domain.intervals)
            declarations.append(Declaration(name, axes, union, first, is_set, is_helper))
            for number in range(first, end):
                origin = origins[number]
                if not isinstance(origin, int) and self._numbers[origin] != number:
                    links.append(Term("==", (variable(number), origin.term)))
                if domains[number] is not union and domains[number] != union:
                    links.append(Term("in", (variable(number),), domains[number]))
        return declarations, links
