# cython: language_level=3, annotation_typing=False, auto_pickle=False, binding=False, nonecheck=True
"""Which terms mention which variables."""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from itertools import count

from gsymex.budgets import give_way
from gsymex.model.terms import Operand, Term

_SCAN_NUMBERS = count(1)


def mentioning(terms: Iterable[Operand], variables: set[int]) -> set[Term]:
    """What `Mentions.above` gives, by one pass that builds no graph."""
    scan = _MentionFinder(variables)
    for number, term in enumerate(terms):
        if number % 1024 == 0:
            give_way()
        if isinstance(term, Term) and scan.finds(term):
            scan.found.add(term)
    return scan.found


class _MentionFinder:
    """It marks each term that it passes with its number, negated for no mention. Other scans' marks mean nothing."""

    def __init__(self, variables: set[int]) -> None:
        self.found: set[Term] = set()
        self._variables = variables
        self._number = next(_SCAN_NUMBERS)
        # By the identity of a look-up's entries, which many terms may share.
        self._entries: dict[int, bool] = {}

    def finds(self, term: Term) -> bool:
        if abs(term.mark) == self._number:
            return term.mark > 0
        if term.op == "var":
            is_found = term.data in self._variables
        else:
            is_found = self._finds_any(term.args)
            if term.op == "element" and not is_found:
                entries = term.data.entries
                if id(entries) not in self._entries:
                    self._entries[id(entries)] = self._finds_any(entries)
                is_found = self._entries[id(entries)]
            if is_found:
                self.found.add(term)
        term.mark = self._number if is_found else -self._number
        return is_found

    def _finds_any(self, operands: Iterable[Operand]) -> bool:
        is_found = False
        for operand in operands:
            if isinstance(operand, Term) and self.finds(operand):
                is_found = True
        return is_found


class Mentions:
    """The graph of some terms and all their parts, from each part to those that use it. A shared part is there once."""

    def __init__(self, terms: Iterable[Operand]) -> None:
        # A node is a term, a variable's number, or the entries of a look-up, which many terms may share.
        self._users: dict[Hashable, list[Hashable]] = {}
        pending = list({term: None for term in terms if isinstance(term, Term)})
        for term in pending:
            self._users[term] = []
        for term in pending:
            if term.op == "var":
                self._add(term.data, term)
            elif term.op == "element":
                self._add_entries(term)
            for arg in term.args:
                if isinstance(arg, Term):
                    if arg.op == "var":
                        self._add(arg.data, term)
                    elif self._add(arg, term):
                        pending.append(arg)

    def _add(self, part: Hashable, user: Hashable) -> bool:
        """Whether the part is new."""
        users = self._users.get(part)
        if users is None:
            self._users[part] = [user]
        else:
            users.append(user)
        return users is None

    def _add_entries(self, element: Term) -> None:
        node = "entries", id(element.data.entries)
        if self._add(node, element):
            for entry in element.data.entries:
                if isinstance(entry, Term):
                    self._add(entry.data, node)

    def above(self, variables: Iterable[int]) -> set[Term]:
        """Those of the terms that mention any of the variables, and those of their compound parts that do."""
        pending: list[Hashable] = list(variables)
        found: set[Hashable] = set()
        for node in pending:
            for user in self._users.get(node, ()):
                if user not in found:
                    found.add(user)
                    pending.append(user)
        return {node for node in found if isinstance(node, Term)}
