"""Which terms mention which variables."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable, Iterable

from gsymex.model.terms import Operand, Term


class Mentions:
    """The graph of some terms and all their parts, from each part to those that use it. A shared part is there once."""

    def __init__(self, terms: Iterable[Operand]) -> None:
        # A node is a term, a variable's number, or the entries of a look-up, which many terms may share.
        users: defaultdict[Hashable, list[Hashable]] = defaultdict(list)
        self._users = users
        pending = list({term: None for term in terms if isinstance(term, Term)})
        for term in pending:
            users[term] = []
        for term in pending:
            if term.op == "var":
                users[term.data].append(term)
            elif term.op == "element":
                self._add_entries(term)
            for arg in term.args:
                if isinstance(arg, Term):
                    if arg.op == "var":
                        users[arg.data].append(term)
                    elif arg in users:
                        users[arg].append(term)
                    else:
                        users[arg] = [term]
                        pending.append(arg)

    def _add_entries(self, element: Term) -> None:
        node = "entries", id(element.data.entries)
        if node not in self._users:
            for entry in element.data.entries:
                if isinstance(entry, Term):
                    self._users[entry.data].append(node)
        self._users[node].append(element)

    def above(self, variables: Iterable[int]) -> set[Term]:
        """Those of the terms that mention any of the variables, and those of their compound parts that do."""
        users = self._users
        pending: list[Hashable] = list(variables)
        found: set[Hashable] = set()
        for node in pending:
            for user in users[node]:
                if user not in found:
                    found.add(user)
                    pending.append(user)
        return {node for node in found if isinstance(node, Term)}
