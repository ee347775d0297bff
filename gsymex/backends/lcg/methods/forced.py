"""The forced symmetry rule: the search picks which symmetry of the breaking constraints holds."""

from __future__ import annotations

from collections.abc import Sequence

from gsymex.backends.lcg import core
from gsymex.backends.lcg.methods import Setting
from gsymex.backends.lcg.problem import Problem
from gsymex.breaking.images import image_of
from gsymex.breaking.lex_leader import Leader
from gsymex.breaking.lex_order import clique_first, rivalries
from gsymex.breaking.lex_symmetries import all_elements
from gsymex.breaking.methods import signatures
from gsymex.model.expr import Var
from gsymex.model.terms import Operand, variable
from gsymex.permgroups.permutation import Permutation
from gsymex.symmetry.structure import Factor, piecewise

# There is a constraint for each pair of elements, or of items.
_MOST_ELEMENTS = 32
_MOST_ITEMS = 64


class _Rules:
    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self.rules: list[tuple[int, int, int, int]] = []
        self.item_count = 0
        self.is_split = False

    def add_orders(self, items: Sequence[Sequence[Operand]]) -> None:
        """The items may be put in any order. One that is seen to come strictly before another stays before it."""
        self.is_split |= len(items) > _MOST_ITEMS
        for start in range(0, len(items), _MOST_ITEMS):
            part = items[start : start + _MOST_ITEMS]
            at_most = self._problem.orders(part)
            base = self.item_count
            self.rules += [(at_most[j, i] ^ 1, literal, base + i, base + j) for (i, j), literal in at_most.items()]
            self.item_count += len(part)

    def add_elements(self, factor: Factor, group: Sequence[Permutation]) -> None:
        """Some image of the lex-leader constraints holds. One that the search has contradicted is given up for good."""
        problem = self._problem
        leader = Leader(factor.points, factor.variables, ())
        constraints = [leader.constraint(element) for element in group]
        selectors = [problem.engine.new_literal(is_decision=False) for _ in range(len(group) + 1)]
        problem.engine.add_clause(selectors)
        for selector, element in zip(selectors, [{}, *group]):
            problem.constrain(image_of(constraints, factor.points, element), selector)
            self.rules.append((selector ^ 1, selector ^ 1, -1, -1))


def forced(setting: Setting) -> None:
    problem = setting.problem
    rules = _Rules(problem)
    is_partial = False
    rivals = rivalries(problem.model)
    order: list[Var] = []
    for factor in setting.group.structure:
        part = piecewise(factor)
        whole = None if part.is_whole else all_elements(factor.generators, _MOST_ELEMENTS)
        is_partial |= not part.is_whole and not whole
        if whole or not (part.values or any(len(members) > 1 for members in part.variables)):
            rules.add_elements(factor, whole or _small_subgroup(factor))
            continue
        # Signatures decide soonest when they start with the classes that the search fixes first.
        rank = {var: place for place, var in enumerate(clique_first(factor.variables, rivals))}
        classes = sorted(part.variables, key=lambda members: min(map(rank.__getitem__, members)))
        order += [var for members in classes for var in members]
        for members in classes:
            rules.add_orders([[variable(var.index)] for var in members])
        for values in part.values:
            rules.add_orders(signatures(classes, values))
    if is_partial:
        setting.notes.append("forced uses only the group's interchangeable variables and values, or a small subgroup")
    if rules.is_split:
        setting.notes.append(f"forced uses only the symmetries within parts of {_MOST_ITEMS} variables or values")
    problem.constrain([])
    if order and not setting.search.var_order:
        problem.put_first(order)
    setting.prefer_order("input" if order else "min-domain")
    problem.engine.use(core.Forced(problem.engine, rules.rules, rules.item_count))


def _small_subgroup(factor: Factor) -> list[Permutation]:
    generators: list[Permutation] = []
    elements: list[Permutation] = []
    for generator in sorted(factor.generators, key=min)[:_MOST_ELEMENTS]:
        if larger := all_elements([*generators, generator], _MOST_ELEMENTS):
            generators, elements = [*generators, generator], larger
    return elements
