"""Builds a Written from the variables and constraints of a model that was made in Python, and has no text."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from gsymex.bridges.arrays import fresh_name, group_into_arrays, name_pattern
from gsymex.bridges.terms import comparison, membership
from gsymex.errors import InputError, Place, suggest
from gsymex.formats.gs.writer import spell
from gsymex.model.domain import Domain
from gsymex.model.terms import Operand, Term, variable
from gsymex.model.written import Axis, Declaration, Guide, Objective, Statement, Written

# The name of the constraints that break_symmetry adds, by which a later call knows them.
MARK = "gsymex"

_LONGEST_TEXT = 100
# Lists longer than this are taken to come from one loop, whatever their lengths.
_FEW_OPERANDS = 3


class Edit(NamedTuple):
    """A change to the user's model that is ready, and not yet made. `undo` works however far `apply` has got."""

    apply: Callable[[], object]
    undo: Callable[[], object]


class ModelBuilder:
    """Collects a model's declarations, constraints and objective.

    It regroups the user's variables into arrays, and so renumbers them: `numbers` leads from a variable's position in
    `names` to its number here, and `positions` back. Hidden variables come after them.
    """

    def __init__(self, library: str, names: Sequence[str], domains: Sequence[Domain], labels: Sequence[int]) -> None:
        self._library = library
        self._given_names = names
        self._declarations: list[Declaration] = []
        self._constraints: list[tuple[int, str, Operand]] = []
        self._statements: list[Statement] = []
        self._objective: tuple[Operand, bool] | None = None
        self._declared: list[Domain] = []
        self.warnings: list[str] = []
        # For breaking: the variables of the assumptions, and those that earlier calls fixed or constrained.
        self.assumed: set[int] = set()
        self.fixed_earlier: set[int] = set()
        self.constrained_earlier: set[int] = set()
        self.positions: list[int] = []
        for name, axes, members in group_into_arrays(names, labels):
            narrower: list[Operand] = []
            domain = domains[members[0]]
            if len(domain.intervals) > 1 or any(domains[member] != domain for member in members):
                domain = Domain.range(min(domains[m].lo for m in members), max(domains[m].hi for m in members))
                numbered = enumerate(members, len(self.positions))
                narrower += [membership(variable(n), domains[m]) for n, m in numbered if domains[m] != domain]
            if narrower:
                self._statements.append(Statement(self._place(0, f"the domains of {name}"), tuple(narrower)))
            self._declare(name, axes, domain)
            self.positions += members
        self.numbers = sorted(range(len(names)), key=self.positions.__getitem__)

    def _declare(self, name: str, axes: tuple[Axis, ...], domain: Domain, is_helper: bool = False) -> range:
        self._declarations.append(Declaration(name, axes, domain, len(self._declared), is_helper=is_helper))
        numbers = self._declarations[-1].variables
        self._declared += [domain] * len(numbers)
        return numbers

    def _place(self, line: int, text: str) -> Place:
        shown = text if len(text) <= _LONGEST_TEXT else text[: _LONGEST_TEXT - 3] + "..."
        return Place(f"<{self._library} model>", line, 1, shown)

    def truth(self, term: Operand) -> Operand:
        """A 0-1 variable as a condition. Its array may have been declared with a wider domain."""
        if isinstance(term, int) or term.op != "var":
            return term
        domain = self._declared[term.data]
        return term if domain.lo >= 0 and domain.hi <= 1 else comparison(term, "==", 1)

    def hidden(self, name: str, count: int, domain: Domain) -> list[Term]:
        """Declares an array of hidden variables. The user's variables must determine their values."""
        taken = {declared.name.partition("[")[0] for declared in self._declarations}
        axes = (Axis(Domain.range(1, count)),)
        return list(map(variable, self._declare(fresh_name(name, taken), axes, domain, is_helper=True)))

    def require(self, line: int, name: str, constraint: Operand) -> None:
        self._constraints.append((line, name, constraint))

    def pin(self, numbers: Iterable[int]) -> None:
        """Keeps every symmetry from moving or changing these variables."""
        self._statements.append(Statement(self._place(0, "the fixed variables"), (), tuple(numbers)))

    def unread(self, line: int, what: str, numbers: Iterable[int]) -> None:
        """Records a constraint of unknown meaning, and pins its variables."""
        self._statements.append(Statement(self._place(line, what), (), tuple(numbers), what))
        self.warnings.append(
            f"{self._place(line, '')._replace(column=0)}: cannot read {what}; its variables stay fixed"
        )

    def optimise(self, term: Operand, maximize: bool) -> None:
        self._objective = term, maximize

    def named(self, names: Iterable[str]) -> Iterator[int]:
        """The numbers of the variables of these names, which may be the user's, or ours for cells and arrays."""
        known: dict[str, list[int]] = {}
        for name in names:
            if not known:
                for declared in self._declarations:
                    known[declared.name] = list(declared.variables)
                    known.update((cell, [number]) for cell, number in zip(declared.names(), declared.variables))
                for own, number in zip(self._given_names, self.numbers):
                    known.setdefault(own, []).append(number)
            if name not in known:
                raise InputError(f"fixed: the model has no variable '{name}'", hint=suggest(name, known))
            yield from known[name]

    def written(self, guide: Guide, by_family: bool) -> Written:
        """The finished model. `by_family` makes a statement of each set of like constraints, as `why` needs."""
        names = [name for declared in self._declarations for name in declared.names()]
        patterns = list(map(name_pattern, names)) if by_family else []
        families: dict[Hashable, list[tuple[int, str, Operand]]] = {}
        for entry in self._constraints:
            families.setdefault(by_family and (name_pattern(entry[1]), _skeleton(entry[2], patterns)), []).append(entry)
        statements = self._statements.copy()
        for members in families.values():
            line, name, first = members[0]
            place = self._place(line, (name or spell(first, names)) if by_family else "")
            if by_family and len(members) > 1:
                place = place._replace(text=f"{place.text} (and {len(members) - 1} more like it)")
            statements.append(Statement(place, tuple(constraint for _, _, constraint in members)))
        objective = None
        if self._objective:
            term, maximize = self._objective
            text = f"{'maximize' if maximize else 'minimize'} {spell(term, names)}"
            objective = Objective(self._place(0, text), term, maximize)
        return Written(
            tuple(self._declarations),
            tuple(statements),
            objective,
            warnings=tuple(self.warnings),
            format="python",
            projection=frozenset(self.numbers) if len(names) > len(self.numbers) else None,
            guide=guide,
        )


def _skeleton(term: Operand, patterns: Sequence[str]) -> Hashable:
    """A key that the constraints of one loop share: their operators, and the patterns of their variables' names."""
    if isinstance(term, int):
        return None
    if term.op == "var":
        return patterns[int(term.data)]
    return term.op, min(len(term.args), _FEW_OPERANDS), frozenset([_skeleton(arg, patterns) for arg in term.args])


def leaves(nested: Any) -> Iterator[Any]:
    """What is in lists, arrays, series and the values of dictionaries, to any depth."""
    if isinstance(nested, Mapping):
        nested = nested.values()
    if isinstance(nested, Iterable) and not isinstance(nested, str | bytes):
        for part in getattr(nested, "flat", nested):
            yield from leaves(part)
    else:
        yield nested
