"""Puts defined variables back into the expressions that flattening took apart, so that it hides no symmetry."""

from __future__ import annotations

from collections import Counter
from collections.abc import Container, Iterator, Sequence

from gsymex.model.domain import Domain
from gsymex.model.meaning import RELATIONS
from gsymex.model.operators import CONNECTIVES
from gsymex.model.terms import Lookup, Operand, Term

# Terms are walked as trees, so a definition that is deep, or large and often used, stays a variable.
_MOST_DEPTH = 100
_MOST_COPIED_NODES = 2000


def _mentions(term: Operand) -> Iterator[tuple[int, bool]]:
    """Each variable, and whether it is an entry of a look-up, where only a variable can stand."""
    pending = [term]
    while pending:
        own = pending.pop()
        if isinstance(own, Term):
            if own.op == "var":
                yield own.data, False
            elif own.op == "element":
                yield from ((entry.data, True) for entry in own.data.entries if isinstance(entry, Term))
            pending += own.args


def definition_in(constraint: Operand, target: int) -> Operand | None:
    """The value that a constraint gives to a variable, if it is an equation that can be solved for it."""
    if not isinstance(constraint, Term) or sum(index == target for index, _ in _mentions(constraint)) != 1:
        return None
    if constraint.op not in ("==", "<->") or len(constraint.args) != 2:
        return None
    for own, other in (constraint.args, constraint.args[::-1]):
        if _is_variable(own, target):
            return other
        for position, part in enumerate(own.args if isinstance(own, Term) and own.op == "+" else ()):
            assert isinstance(own, Term)
            rest = Term("+", (other, Term("neg", (Term("+", own.args[:position] + own.args[position + 1 :]),))))
            if _is_variable(part, target):
                return rest
            if isinstance(part, Term) and part.op == "*" and part.args[0] == -1 and _is_variable(part.args[1], target):
                return Term("neg", (rest,))
    return None


def _is_variable(term: Operand, index: int) -> bool:
    return isinstance(term, Term) and term.op == "var" and term.data == index


class Inliner:
    """`definitions` give for each candidate its value, and the number of the constraint that says so."""

    def __init__(
        self,
        definitions: dict[int, tuple[Operand, int]],
        constraints: Sequence[Operand],
        kept: Container[int],
        hidden: set[int],
    ) -> None:
        mentions = Counter(mention for constraint in constraints for mention in _mentions(constraint))
        self.values: dict[int, Operand] = {}
        self._sizes: dict[int, tuple[int, int]] = {}
        candidates = {v: value for v, (value, _) in definitions.items() if v not in kept and not mentions[v, True]}
        free = set(hidden)
        for index in _used_first(candidates):
            # A variable that tells solutions apart may go only if the others that do settle its value.
            if free.isdisjoint(used for used, _ in _mentions(candidates[index])):
                free.discard(index)
            elif index not in hidden:
                continue
            size, depth = self._measure(candidates[index])
            if depth <= _MOST_DEPTH and size * (mentions[index, False] - 2) <= _MOST_COPIED_NODES:
                self.values[index] = self.substituted(candidates[index])
                self._sizes[index] = size, depth

    def _measure(self, term: Operand) -> tuple[int, int]:
        if isinstance(term, int):
            return 1, 0
        if term.op == "var":
            return self._sizes.get(term.data, (1, 0))
        parts = list(map(self._measure, term.args))
        return 1 + sum(size for size, _ in parts), 1 + max((depth for _, depth in parts), default=0)

    def substituted(self, term: Operand) -> Operand:
        if isinstance(term, int):
            return term
        if term.op == "var":
            return self.values.get(term.data, term)
        return Term(term.op, tuple(map(self.substituted, term.args)), term.data)


def _used_first(candidates: dict[int, Operand]) -> list[int]:
    """Each after those that its value mentions. Those on a cycle, or behind one, are left out."""
    users: dict[int, list[int]] = {}
    waiting: Counter[int] = Counter()
    for index, value in candidates.items():
        for used in {used for used, _ in _mentions(value) if used in candidates}:
            users.setdefault(used, []).append(index)
            waiting[index] += 1
    order = [index for index in candidates if not waiting[index]]
    for index in order:
        for user in users.get(index, ()):
            waiting[user] -= 1
            if not waiting[user]:
                order.append(user)
    return order


def within(value: Operand, domain: Domain | None) -> Operand:
    """What is left of an inlined variable's declaration: its value is defined, and in its domain."""
    if isinstance(value, Term) and value.op in CONNECTIVES | RELATIONS and domain and 0 in domain and 1 in domain:
        return 1
    return Term("==", (value, value)) if domain is None else Term("in", (value,), domain)


def with_entries(term: Operand, renumbered: Sequence[Operand]) -> Operand:
    """The term with each variable replaced, in look-ups too."""
    if isinstance(term, int):
        return term
    if term.op == "var":
        return renumbered[int(term.data)]
    data = term.data
    if term.op == "element":
        data = Lookup(data.axes, tuple(with_entries(entry, renumbered) for entry in data.entries))
    return Term(term.op, tuple(with_entries(arg, renumbered) for arg in term.args), data)
