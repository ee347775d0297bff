"""Reads a CPMpy model. As in CPMpy, an undefined value makes the nearest enclosing truth value false."""

from __future__ import annotations

import json
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from numbers import Real
from typing import Any

import numpy
from cpmpy.expressions.core import Expression
from cpmpy.expressions.variables import NegBoolView, _NumVarImpl

from gsymex.bridges.builder import MARK, Edit, ModelBuilder, leaves
from gsymex.bridges.cpmpy.globals import MEANINGS, cardinality, short_table
from gsymex.bridges.cpmpy.writer import UNUSED_FIXED, CpmpyWriter, is_record_of_fixed
from gsymex.bridges.terms import all_of, any_of, automaton, comparison, negation, times, total
from gsymex.errors import InputError
from gsymex.model.domain import Domain
from gsymex.model.model import Model
from gsymex.model.terms import Operand, Term, variable
from gsymex.model.written import Guide

_OPERATORS: dict[str, Any] = {
    "and": lambda *x: all_of(x),
    "or": lambda *x: any_of(x),
    "->": lambda *x: Term("->", x),
    "not": negation,
    "sum": lambda *x: total(x),
    "wsum": lambda weights, x: total(map(times, weights, x)),
    "sub": lambda a, b: total([a, times(-1, b)]),
    "-": lambda x: times(-1, x),
}
_HOLDERS = (Expression, list, tuple, set, frozenset, Mapping, numpy.ndarray)
_PARTIAL = ("Division", "Modulo", "Element", "NDElement")
# The names that CPMpy gives, in the order in which it made the variables.
_AUTOMATIC = re.compile(r"([IB]V)([0-9]+)")


class _Unreadable(Exception):
    """Holds the words for the part that has no meaning here."""


class CpmpyReader:
    """Reads a CPMpy Model into `builder`. `fixed` has the user's objects and names for what must stay as it is."""

    def __init__(self, model: Any, for_breaking: bool, fixed: Sequence[object] = ()) -> None:
        self._source = model
        found = _in_order(_variables([model.constraints, model.objective_]))
        domains = [Domain.range(int(var.lb), int(var.ub)) for var in found]
        self.builder = ModelBuilder("CPMpy", [var.name for var in found], domains, range(len(found)))
        # For each of our variables, CPMpy's.
        self.variables = [found[position] for position in self.builder.positions]
        self._numbers = {var.name: number for number, var in enumerate(self.variables)}
        # The names of the fixed variables that the model does not use, and that no earlier call has recorded.
        self._unused_fixed = {var.name for var in _variables(list(fixed))} - self._numbers.keys()
        # By the expression's id: its term, and whether that is a number which may be undefined.
        self._known: dict[int, tuple[Operand, bool]] = {}
        # The numbers that may be undefined among the arguments read so far of the expression at hand.
        self._partial: list[Operand] = []
        for line, entry in enumerate(model.constraints, 1):
            for constraint in _conjuncts(entry):
                description = getattr(constraint, "_description", None)
                name = description.text if description else ""
                if (term := self._read_or_pin(line, constraint)) is not None:
                    self.builder.require(line, name, term)
                if for_breaking:
                    self._note_earlier_call(name, constraint)
        if model.objective_ is not None and (term := self._read_or_pin(0, model.objective_)) is not None:
            self.builder.optimise(term, not model.objective_is_min)

    def _note_earlier_call(self, description: str, constraint: Any) -> None:
        builder = self.builder
        if description == MARK:
            numbers = builder.fixed_earlier if is_record_of_fixed(constraint) else builder.constrained_earlier
            numbers.update(self.variables_of(constraint) or ())
        elif description.startswith(UNUSED_FIXED) and type(constraint).__name__ == "BoolVal":
            names = json.loads(description.removeprefix(UNUSED_FIXED))
            self._unused_fixed.difference_update(names)
            builder.fixed_earlier.update(self._numbers[name] for name in names if name in self._numbers)

    def guide(self) -> Guide:
        return Guide()

    def edit(self, model: Model, predicates: Sequence[Term], fixed: Sequence[int], _: Mapping[int, int]) -> Edit:
        """What adds the predicates to the CPMpy model, and records the fixed variables. It has no hints to replace."""
        writer = CpmpyWriter(model, self.variables)
        writer.add(predicates)
        writer.record_fixed(sorted(set(fixed) - self.builder.fixed_earlier), sorted(self._unused_fixed))
        target, count = self._source, len(self._source.constraints)

        def undo() -> None:
            del target.constraints[count:]

        return Edit(lambda: target.add(writer.constraints), undo)

    def named(self, names: Sequence[str]) -> Iterable[int]:
        return self.builder.named(names)

    def variables_of(self, item: object) -> Iterable[int] | None:
        """The numbers of the model's variables in an expression; None for anything else."""
        if not isinstance(item, Expression):
            return None
        return [self._numbers[var.name] for var in _variables(item) if var.name in self._numbers]

    def _read_or_pin(self, line: int, expression: Any) -> Operand | None:
        self._partial = []
        try:
            term: Operand = self._read(expression)
        except _Unreadable as part:
            self.builder.unread(
                line, f"{part}{'' if line else ' in the objective'}", self.variables_of(expression) or ()
            )
            return None
        return term

    def _read(self, item: Any) -> Any:
        """A term; or for lists, the same lists of terms."""
        if isinstance(item, NegBoolView):
            return negation(self._read(~item))
        if isinstance(item, _NumVarImpl):
            term = variable(self._numbers[item.name])
            return self.builder.truth(term) if item.is_bool() else term
        if isinstance(item, Expression):
            if id(item) not in self._known:
                self._known[id(item)] = self._guarded(item)
            result, is_partial = self._known[id(item)]
            if is_partial:
                self._partial.append(result)
            return result
        if isinstance(item, Real | numpy.bool_):
            if float(item) % 1:
                raise _Unreadable(f"the number {item}")
            return int(item)  # type: ignore[arg-type]
        if isinstance(item, Iterable) and not isinstance(item, str):
            return [self._read(part) for part in item]
        raise _Unreadable(f"the value {repr(item)[:40]}")

    def _guarded(self, expression: Any) -> tuple[Operand, bool]:
        """The expression's term, and whether that is a number which may be undefined.

        A decomposition may hide an argument under a negation or leave it out, so its being defined is stated.
        """
        outer, self._partial = self._partial, []
        term = self._meaning(expression)
        partial, self._partial = self._partial, outer
        if not expression.is_bool():
            return term, bool(partial) or type(expression).__name__ in _PARTIAL
        if type(expression).__name__ == "Comparison":
            return term, False
        return all_of([*(comparison(part, "==", part) for part in partial), term]), False

    def _meaning(self, expression: Any) -> Operand:
        kind, args, read = type(expression).__name__, expression.args, self._read
        # A subclass may mean something else.
        if not type(expression).__module__.startswith("cpmpy.expressions."):
            raise _Unreadable(f"the {kind} '{expression.name}'")
        if kind == "Comparison":
            return comparison(read(args[0]), expression.name, read(args[1]))
        if kind == "Operator" and expression.name in _OPERATORS:
            term: Operand = _OPERATORS[expression.name](*read(args))
            return term
        if kind in MEANINGS:
            return MEANINGS[kind](*read(args))
        if kind == "BoolVal":
            return int(args[0])
        if kind == "ShortTable":
            return short_table(read(args[0]), args[1])
        if kind == "GlobalCardinalityCount":
            terms, values, counts = read(args)
            return cardinality(terms, values, counts, expression.closed)
        if kind == "Regular":
            return automaton(read(args[0]), expression.trans_dict, args[2], args[3])
        if kind == "MDD":
            moves = {(node, label): to for node, edges in expression.mapping.items() for label, to in edges.items()}
            return automaton(read(args[0]), moves, expression.root_node, [expression.sink_node])
        raise _Unreadable(f"the {kind} '{expression.name}'")


def _conjuncts(constraints: Any) -> Iterator[Any]:
    """Splits conjunctions, so that a part which cannot be read pins no more than its own variables."""
    for constraint in leaves(constraints):
        if type(constraint).__name__ == "Operator" and constraint.name == "and" and not constraint._description:
            yield from _conjuncts(constraint.args)
        else:
            yield constraint


def _variables(root: Any) -> list[Any]:
    """The variables in the order of their first use. CPMpy takes variables of one name for one."""
    found: dict[str, Any] = {}
    # The objects are kept so that no id is used again.
    seen: dict[int, Any] = {}
    pending = [root]
    while pending:
        item = pending.pop()
        if isinstance(item, _NumVarImpl):
            var = ~item if isinstance(item, NegBoolView) else item
            first = found.setdefault(var.name, var)
            if (first.lb, first.ub) != (var.lb, var.ub):
                bounds = f"{first.lb}..{first.ub} and {var.lb}..{var.ub}"
                hint = "CPMpy takes them for one variable; give each its own name"
                raise InputError(f"two variables are called '{var.name}', with the domains {bounds}", hint=hint)
        elif isinstance(item, _HOLDERS) and id(item) not in seen:
            seen[id(item)] = item
            pending += reversed(_parts(item))
    return list(found.values())


def _parts(item: Any) -> list[Any]:
    if isinstance(item, Expression):
        # A user's own constraint may keep variables beside its arguments.
        return list(vars(item).values())
    if isinstance(item, numpy.ndarray):
        return list(item.flat) if item.dtype == object else []
    return [*item, *item.values()] if isinstance(item, Mapping) else list(item)


def _in_order(variables: list[Any]) -> list[Any]:
    """Sorts nameless variables into the order in which they were made, which is row by row."""
    first_of_kind: dict[str, int] = {}
    keys = [
        (first_of_kind.setdefault(match[1], position), int(match[2]))
        if (match := _AUTOMATIC.fullmatch(var.name))
        else (position, 0)
        for position, var in enumerate(variables)
    ]
    return [variables[position] for position in sorted(range(len(keys)), key=keys.__getitem__)]
