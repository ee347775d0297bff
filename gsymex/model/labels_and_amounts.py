"""How expressions use their variables: as amounts, or as labels that are only told apart."""

from __future__ import annotations

from collections.abc import Iterator

from gsymex.model import expr as x
from gsymex.model.functions.absolute import Abs
from gsymex.model.logic import is_difference
from gsymex.model.signature import Application


def is_equation(node: x.In) -> bool:
    """Whether a comparison singles out one value of its subject, as == and != do."""
    subject = node.args[0]
    return node.data.size in (1, subject.hi - subject.lo)


def labels_in(node: x.Expr) -> Iterator[x.Var]:
    """The variables whose values this expression treats as labels."""
    if isinstance(node, Application):
        for arg in node.labels():
            yield from arg.support
    elif isinstance(node, x.In):
        subject = node.args[0]
        if isinstance(subject, x.Var):
            yield subject
        elif isinstance(subject, x.Sum) and len(subject.args) == 2 and is_equation(node):
            variables = [arg for arg in subject.args if isinstance(arg, x.Var)]
            # x + y == 7 is arithmetic; x != y and x == (y + 1) % 7 are not.
            if len(variables) == 1 or (is_difference(subject) and (0 in node.data) == (node.data.size == 1)):
                yield from variables
        elif isinstance(subject, Abs) and is_equation(node) and len(subject.support) == 2:
            yield from subject.support
