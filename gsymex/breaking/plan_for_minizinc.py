"""Plans the breaking of a MiniZinc model: few constraints, of well-known kinds, over the variables that it can name.

Each factor has one Leader, and factors share no variable. Every constraint is that Leader's comparison for one
symmetry, cut off at its end, or says the same as several of those. So the first solution of each class meets them all.
"""

from __future__ import annotations

from collections.abc import Container, Iterator, Sequence
from itertools import pairwise, takewhile
from typing import NamedTuple

from gsymex.breaking.lex_leader import Leader
from gsymex.breaking.lex_order import descending_variables
from gsymex.breaking.lex_symmetries import all_elements, swaps_and_bounds
from gsymex.breaking.options import Breaking
from gsymex.breaking.plan_auto import variable_orders
from gsymex.model.constraints.increasing import Increasing
from gsymex.model.constraints.lex import LexLessEqual
from gsymex.model.constraints.value_precede_chain import ValuePrecedeChain
from gsymex.model.expr import Not, Var
from gsymex.model.model import Model
from gsymex.model.terms import Operand, Term, variable
from gsymex.permgroups.interchangeable import Interchangeable
from gsymex.permgroups.permutation import Permutation, key
from gsymex.symmetry.detected import Detected
from gsymex.symmetry.structure import Factor, ValueClass, value_class

_WHOLE_GROUP = 16
# A factor's constraints may compare this many pairs, or as many for each of its variables.
_LEAST_PAIRS, _PAIRS_PER_VARIABLE = 2000, 8
_LEAST_DEPTH = 8
_IS_DESCENDING = {
    **dict.fromkeys(("indomain_min", "indomain", "indomain_split", "outdomain_max"), False),
    **dict.fromkeys(("indomain_max", "indomain_reverse_split", "outdomain_min"), True),
}


class BrokenPart(NamedTuple):
    """The part of a factor that some constraints break."""

    factor: Factor
    # A set, which stands for its copies too, or one generator. None for the products of the factor's generators.
    part: Interchangeable | Permutation | None
    # Whether `part` has only the values of a set whose items hold other variables too.
    has_followers: bool = False


def constraints_by_feature(
    group: Detected, named: Container[int], breaking: Breaking
) -> Iterator[tuple[BrokenPart, list[Term]]]:
    """Each feature of the group, with constraints over the variables whose numbers are in `named`."""
    model = group.points.model
    searched = _searched(model)
    descending = descending_variables(model, group.structure) - {v for v, down in searched.items() if down is False}
    descending |= {var for var, down in searched.items() if down}
    if breaking.direction:
        descending = set(model.variables if breaking.direction == "max" else ())
    turn = {var: position for position, var in enumerate(searched)}
    for factor, order in zip(group.structure, variable_orders(group)):
        in_turn = sorted(order, key=lambda var: (var.index not in named, turn.get(var, len(turn))))
        writer = _FactorConstraints(factor, Leader(group.points, in_turn, descending), named, breaking.depth)
        yield from ((part, terms) for part, terms in writer.by_feature() if terms)


def _searched(model: Model) -> dict[Var, bool | None]:
    """The variables in the order of the search annotation, and whether it tries their greatest values first."""
    searched: dict[Var, bool | None] = {}
    for branching in model.written.guide.branchings:
        down = _IS_DESCENDING.get(branching.value_choice)
        for term in branching.terms:
            for number, is_opposed in _trends(term, False):
                for var in (definition := model.definitions[number]).support:
                    searched.setdefault(var, None if down is None else down ^ is_opposed ^ isinstance(definition, Not))
    return searched


def _trends(term: Operand, is_opposed: bool) -> Iterator[tuple[int, bool]]:
    """The variables of a linear term, and whether it falls as each rises. To search n - x is to search x backwards."""
    if isinstance(term, int):
        return
    if term.op == "var":
        yield term.data, is_opposed
    elif term.op in ("+", "*", "neg", "!"):
        flips = (
            sum(isinstance(arg, int) and arg < 0 for arg in term.args) % 2 == 1 if term.op == "*" else term.op != "+"
        )
        for arg in term.args:
            yield from _trends(arg, is_opposed ^ flips)


class _FactorConstraints:
    def __init__(self, factor: Factor, leader: Leader, named: Container[int], depth: int | None) -> None:
        self._factor = factor
        self._leader = leader
        self._named = named
        self._chains = {found: chain for found in factor.sets if (chain := self._precedence(found, depth))}
        self._swaps = {
            found: swaps_and_bounds(leader, Factor(factor.points, [found], []))[0]
            for found in factor.sets
            if found not in self._chains
        }
        swaps = [swap for some in self._swaps.values() for swap in some]
        self._depth = depth or self._depth_within_budget([*swaps, *factor.other_generators])

    def _depth_within_budget(self, symmetries: Sequence[Permutation]) -> int | None:
        points = self._factor.points
        budget = max(_LEAST_PAIRS, _PAIRS_PER_VARIABLE * len(self._factor.variables))
        pairs = sum(len({points.owner[point] for point in symmetry}) for symmetry in symmetries) // 2
        return None if pairs <= budget else max(_LEAST_DEPTH, budget // len(symmetries))

    def by_feature(self) -> Iterator[tuple[BrokenPart, list[Term]]]:
        factor = self._factor
        for copies in self._alike_sets():
            broken = BrokenPart(factor, min(copies, key=lambda found: min(found.points)))
            if len(copies) == 1 and copies[0] in self._chains and (leading := self._leading_values(copies[0])).values:
                owner, kept = factor.points.owner, set(leading.variables)
                values = Interchangeable([{p: q for p, q in s.items() if owner[p] in kept} for s in copies[0].swaps])
                broken = BrokenPart(factor, values, has_followers=True)
            yield broken, [term for found in copies for term in self._of_set(found)]
        for generator in factor.other_generators:
            yield BrokenPart(factor, generator), self._compared([generator])
        if factor.other_generators or all(found.size == 2 for found in factor.sets):
            done = set(map(key, factor.generators))
            products = [p for p in all_elements(factor.generators, _WHOLE_GROUP) or () if key(p) not in done]
            yield BrokenPart(factor, None), self._compared(products)

    def _alike_sets(self) -> list[list[Interchangeable]]:
        """The copies of a nested set are one feature."""
        factor, rank = self._factor, self._leader.rank
        alike: dict[object, list[Interchangeable]] = {}
        for found in sorted(factor.sets, key=lambda found: min(rank[factor.points.owner[p]] for p in found.points)):
            root, level = found, 0
            while root in factor.parents:
                root, level = factor.parents[root], level + 1
            alike.setdefault((root, level, factor.kinds[found], found.size), []).append(found)
        return sorted(alike.values(), key=lambda copies: copies[0] in factor.parents)

    def _of_set(self, found: Interchangeable) -> list[Term]:
        return (
            [self._chains[found]] if found in self._chains else _with_chains_joined(self._compared(self._swaps[found]))
        )

    def _precedence(self, found: Interchangeable, depth: int | None) -> Term | None:
        """An assignment comes before its image under a swap of two values if it shows the earlier value first."""
        leader = self._leader
        values, variables = value_class(self._factor, found) or self._leading_values(found)
        directions = {var in leader.descending for var in variables}
        if len(directions) != 1 or not found.is_disjoint or any(var.is_boolean for var in variables):
            return None
        ordered = (variable(var.index) for var in sorted(variables, key=leader.rank.__getitem__))
        front = list(takewhile(self._is_named, ordered))[:depth]
        return ValuePrecedeChain.term(values[:: -1 if True in directions else 1], front) if front else None

    def _leading_values(self, found: Interchangeable) -> ValueClass:
        """For items such as bins: one value of some variables, and other variables that the order puts after those."""
        points, rank = self._factor.points, self._leader.rank
        if not found.is_disjoint:
            return ValueClass([], [])
        labelled: dict[Var, tuple[int, ...]] = {}
        later: set[Var] = set()
        for column in zip(*found.items):
            owners = {points.owner[point] for point in column}
            var = points.owner[column[0]]
            if len(owners) == 1 and var not in labelled and points.is_listed(var):
                labelled[var] = tuple(points.value[point] for point in column)
            else:
                later |= owners
        labels = set(labelled.values())
        if len(labels) != 1 or not later or min(map(rank.__getitem__, later)) <= max(map(rank.__getitem__, labelled)):
            return ValueClass([], [])
        return ValueClass(sorted(labels.pop()), list(labelled))

    def _compared(self, symmetries: Sequence[Permutation]) -> list[Term]:
        constraints = []
        for symmetry in symmetries:
            # The image of a variable that is torn apart is a sum over its values.
            is_whole = self._factor.points.keeps_variables_whole(symmetry)
            depth = self._depth if is_whole else min(self._depth or _LEAST_DEPTH, _LEAST_DEPTH)
            whole = self._leader.constraint(symmetry, depth)
            pairs = zip(*LexLessEqual.unpacked(whole.args, whole.data))
            if front := list(takewhile(lambda pair: all(map(self._is_named, pair)), pairs)):
                constraints.append(Term("<=", front[0]) if len(front) == 1 else LexLessEqual.term(*zip(*front)))
        return constraints

    def _is_named(self, term: Operand) -> bool:
        if isinstance(term, int):
            return True
        return term.data in self._named if term.op == "var" else all(map(self._is_named, term.args))


def _with_chains_joined(constraints: list[Term]) -> list[Term]:
    """a <= b and b <= c, from either end, as increasing([a, b, c])."""
    if len(constraints) > 1 and all(constraint.op == "<=" for constraint in constraints):
        for links in (constraints, constraints[::-1]):
            if all(_is_same_variable(first.args[1], second.args[0]) for first, second in pairwise(links)):
                return [Increasing.term([links[0].args[0], *(link.args[1] for link in links)])]
    return constraints


def _is_same_variable(first: Operand, second: Operand) -> bool:
    return (
        isinstance(first, Term)
        and isinstance(second, Term)
        and first.op == second.op == "var"
        and first.data == second.data
    )
