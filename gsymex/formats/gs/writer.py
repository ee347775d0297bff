"""Writes a model with its breaking predicates as .gs text."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from gsymex.model.constraints import GLOBALS
from gsymex.model.constraints.table import Table
from gsymex.model.domain import Domain
from gsymex.model.functions import FUNCTIONS
from gsymex.model.operators import COMPARISONS, CONNECTIVES
from gsymex.model.signature import Kind
from gsymex.model.terms import Lookup, Operand, Term
from gsymex.model.written import Axis, Declaration, Written
from gsymex.numerals import decimal

FORMAT_VERSION = 1

_RESERVED = re.compile(r"bool|int[0-9]*|param|set|in|where|forall|exists|sum|minimize|maximize|true|false")
_EMPTY = {"+": "0", "*": "1", "&&": "true", "||": "false", "<->": "true"}
# Checkpoints hold a digest of this text, in which only these stand without brackets.
_ATOMIC = frozenset({"var", "!", "alldifferent", *FUNCTIONS})


def gs_lines(written: Written, predicates: Sequence[Term]) -> Iterator[str]:
    names: Sequence[str] = written.names
    if written.format == "gs":
        yield written.source.rstrip() + "\n"
    else:
        declarations = list(_with_valid_names(written.declarations))
        names = [name for declared in declarations for name in declared.names()]
        yield from _ground_lines(written, declarations, names)
    yield f"\n// Symmetry breaking, added by gsymex (format {FORMAT_VERSION}). It holds for this data only.\n"
    for predicate in predicates:
        yield spell(predicate, names) + ";\n"


def _with_valid_names(declarations: Sequence[Declaration]) -> Iterator[Declaration]:
    taken = {declared.name for declared in declarations}
    for declared in declarations:
        name = declared.name
        if not re.fullmatch(r"[^\W\d]\w*", name) or _RESERVED.fullmatch(name):
            name = "_" + re.sub(r"\W", "_", name)
            while name in taken:
                name += "_"
            taken.add(name)
        yield declared._replace(name=name, is_set=False, entry_name="")


def _ground_lines(written: Written, declarations: Iterable[Declaration], names: Sequence[str]) -> Iterator[str]:
    for declared in declarations:
        axes = f"[{', '.join(map(_axis, declared.axes))}]" if declared.axes else ""
        yield f"int {declared.name}{axes} in {_set(declared.domain)};\n"
    for clause in written.clauses.lists() if written.clauses else ():
        literals = (names[literal - 1] if literal > 0 else f"!{names[-literal - 1]}" for literal in clause)
        yield (" || ".join(literals) or "false") + ";\n"
    for statement in written.statements:
        yield from (spell(constraint, names) + ";\n" for constraint in statement.constraints)
    if written.objective:
        yield f"{'maximize' if written.objective.maximize else 'minimize'} {spell(written.objective.term, names)};\n"


def _axis(axis: Axis) -> str:
    return f"subsets({_set(axis.indices)}, {axis.subset_size})" if axis.subset_size else _set(axis.indices)


def _set(values: Domain) -> str:
    return str(values) if len(values.intervals) <= 1 else "{" + ", ".join(map(decimal, values)) + "}"


def spell(term: Operand, names: Sequence[str]) -> str:
    def listed(args: Iterable[Operand]) -> str:
        return f"[{', '.join(spell(arg, names) for arg in args)}]"

    def operand(arg: Operand) -> str:
        is_atomic = arg >= 0 if isinstance(arg, int) else arg.op in _ATOMIC
        return spell(arg, names) if is_atomic else f"({spell(arg, names)})"

    def argument(kind: Kind, value: Any) -> str:
        if kind is Kind.ROWS:
            return f"[{', '.join(map(listed, value))}]"
        if kind is Kind.SET:
            return _set(value)
        return spell(value, names) if kind in (Kind.AMOUNT, Kind.NUMBER) else listed(value)

    if isinstance(term, int):
        return decimal(term)
    op, args = term.op, term.args
    if op == "var":
        return names[int(term.data)]
    if op in ("!", "neg"):
        return ("!" if op == "!" else "-") + operand(args[0])
    if called := GLOBALS.get(op) or FUNCTIONS.get(op):
        arguments = called.unpacked(args, term.data)
        if called is Table:
            # Checkpoints hold a digest of this text, in which the rows were a sorted set.
            arguments[1] = sorted(set(arguments[1]))
        return f"{op}({', '.join(map(argument, called.signature.values(), arguments))})"
    if op == "in":
        return " || ".join(f"{operand(args[0])} in {lo}..{hi}" for lo, hi in term.data.intervals) or "false"
    if op == "element":
        return spell(_as_sum(term.data, args), names)
    if len(args) == 1 and op in ("&&", "||", "<->"):
        return f"true && {operand(args[0])}"
    if op not in ("+", "*", "/", "%", *CONNECTIVES, *COMPARISONS):
        raise NotImplementedError(f"the operator '{op}' has no spelling")
    return f" {op} ".join(map(operand, args)) or _EMPTY[op]


def _as_sum(lookup: Lookup, indices: Sequence[Operand]) -> Term:
    """A look-up without a named array. The division leaves it undefined for an index out of range."""
    cells: list[tuple[Term, ...]] = [()]
    for axis, index in zip(lookup.axes, indices):
        cells = [(*cell, Term("==", (index, value))) for cell in cells for value in axis]
    total = Term("+", (0, *(Term("*", (entry, *cell)) for entry, cell in zip(lookup.entries, cells))))
    return Term("/", (total, Term("&&", tuple(Term("in", (i,), axis) for axis, i in zip(lookup.axes, indices)))))
