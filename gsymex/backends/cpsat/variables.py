"""How CP-SAT holds the model's variables: as integers, as a literal for each value, or both."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence

from gsymex.backends.cpsat.proto import FALSE, LinearExpr, Proto
from gsymex.model import expr as x
from gsymex.model.constraints.all_different import AllDifferent
from gsymex.model.domain import Domain
from gsymex.model.functions.base import Function
from gsymex.model.labels_and_amounts import labels_in

_MOST_VALUES = 128
# The most that literals for values may add to the model, as values times uses.
_BUDGET = 400_000


def label_variables(expressions: Iterable[x.Expr]) -> set[x.Var]:
    """Those that are compared value by value. A linear relaxation learns nothing from x != y on plain integers."""
    uses: Counter[x.Var] = Counter()
    for node in expressions:
        if isinstance(node, x.In):
            is_bound = len(node.data.intervals) == 1 and node.data.hi == node.args[0].hi and node.data.size > 1
            uses.update(() if is_bound else labels_in(node))
        elif isinstance(node, AllDifferent) or (isinstance(node, Function) and not node.is_irregular):
            uses.update(arg for arg in node.labels() if isinstance(arg, x.Var))
    most = _MOST_VALUES
    while sum(var.domain.size * count for var, count in uses.items() if var.domain.size <= most) > _BUDGET:
        most //= 2
    return {var for var in uses if 2 < var.domain.size <= most}


class Variables:
    """CP-SAT's variables for the model's. Each form of a variable is made when something first needs it."""

    def __init__(self, proto: Proto, labels: set[x.Var]) -> None:
        self._proto = proto
        self.labels = labels
        self._integers: dict[x.Var, int] = {}
        self._literals: dict[x.Var, dict[int, int]] = {}

    def integer(self, var: x.Var) -> int:
        if var not in self._integers:
            self._integers[var] = self._proto.variable(var.domain)
            self._link(var)
        return self._integers[var]

    def literals(self, var: x.Var) -> dict[int, int]:
        if var not in self._literals:
            literals = self._literals[var] = {value: self._proto.variable() for value in var.domain}
            self._proto.add("exactly_one", f"literals:{list(literals.values())}")
            self._link(var)
        return self._literals[var]

    def _link(self, var: x.Var) -> None:
        """In the form that CP-SAT takes for an integer's own encoding."""
        if var in self._integers and var in self._literals:
            integer = LinearExpr({self._integers[var]: 1})
            for value, literal in self._literals[var].items():
                single = Domain.range(value, value)
                self._proto.tie(literal, integer, single, single.complement(var.lo, var.hi))

    def among(self, var: x.Var, values: Domain) -> int:
        """For a label."""
        literals = self.literals(var)
        inside = [literal for value, literal in literals.items() if value in values]
        outside = [literal for value, literal in literals.items() if value not in values]
        fewer = min(inside, outside, key=len)
        if len(fewer) > 1:
            result = self._proto.variable()
            self._proto.add("exactly_one", f"literals:{[*fewer, ~result]}")
        else:
            result = fewer[0] if fewer else FALSE
        return result if fewer is inside else ~result

    def reading(self, var: x.Var) -> LinearExpr:
        """Its value, through whichever form it has."""
        if var in self._literals and var not in self._integers:
            return LinearExpr({literal: value for value, literal in self._literals[var].items()})
        return LinearExpr({self.integer(var): 1})

    def spelling(self, variables: Iterable[x.Var], values: Sequence[int]) -> dict[int, int]:
        """CP-SAT's variables with their values, where the model's have these."""
        spelt = {}
        for var in variables:
            value = values[var.index]
            if var in self._integers:
                spelt[self._integers[var]] = value
            spelt.update({literal: int(other == value) for other, literal in self._literals.get(var, {}).items()})
        return spelt
