# cython: language_level=3, annotation_typing=False, auto_pickle=False, binding=False, nonecheck=True
"""Which terms mention which variables."""

from __future__ import annotations

from collections.abc import Hashable, Iterable

from gsymex.model.terms import Operand, Term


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
