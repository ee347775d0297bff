"""Guesses from the graph of a restated model: small constraints become minimal nogoods, and implied ones are dropped.

That graph's automorphisms are only guesses. They are proved against the model itself.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import cache, lru_cache, partial
from itertools import combinations, compress, product
from typing import TypeAlias

from gsymex.budgets import OutOfTime, WorkBudget
from gsymex.detection import tuning
from gsymex.model import expr as x
from gsymex.model.constraints.all_different import AllDifferent
from gsymex.model.constraints.all_equal import AllEqual
from gsymex.model.linear import relate
from gsymex.model.logic import as_membership, conjunction, different_pair, is_literal
from gsymex.model.model import Model
from gsymex.model.pinned import Pinned
from gsymex.model.tabulate import cell_count
from gsymex.semantic.relations import ByScope, Relations, Scope, as_number, holds, negated, rewriter
from gsymex.symmetry.points import Points

# These include building the graph and searching it.
_WORK_PER_NOGOOD, _WORK_PER_ARGUMENT, _WORK_PER_POINT = 25, 12, 10
_WORK_PER_PAIR = 30
_WORK_PER_CELL = 0.15
# Some axes of a table, each with the position of a value.
Nogood: TypeAlias = tuple[tuple[int, int], ...]


class NogoodRestater:
    """Restates a model's small constraints as their minimal nogoods, which no spelling can change."""

    def __init__(self, points: Points, relations: Relations) -> None:
        self._points = points
        self._relations = relations
        self._budget = relations.budget
        self._pool = points.model.pool.copy()
        self._holds = cache(partial(holds, self._pool, points))
        self._paid: set[bytes] = set()

    def restated(self, constraints: Sequence[x.Expr]) -> Model | None:
        """The model with these constraints, restated, in place of its own. None if there is nothing to gain."""
        model = self._points.model
        small = [constraint for constraint in constraints if self._is_small(constraint)]
        large = [constraint for constraint in constraints if not self._is_small(constraint)]
        if constraints is model.constraints and self._is_plain(small, large):
            return None
        small += [pair for constraint in large for pair in self._in_pairs(constraint)]
        large = [constraint for constraint in large if not self._is_of_pairs(constraint)]
        nogoods = self._nogoods(small)
        if () in nogoods:
            return None
        rewritten = rewriter(self._pool, self._budget, self._restated_part)
        rest = replace(
            model, pool=self._pool, constraints=tuple(map(rewritten, large)), cost=model.cost and rewritten(model.cost)
        )
        arguments = sum(len(expr.args) for expr in rest.expressions)
        self._budget.spend(
            _WORK_PER_NOGOOD * len(nogoods) + _WORK_PER_ARGUMENT * arguments + _WORK_PER_POINT * len(self._points)
        )
        return replace(rest, constraints=(*rest.constraints, *map(self._forbidding, nogoods)))

    def _is_small(self, expr: x.Expr) -> bool:
        scope = self._relations.scopes.get(expr)
        return scope is not None and all(map(self._points.is_listed, scope))

    def _is_plain(self, small: Sequence[x.Expr], large: Sequence[x.Expr]) -> bool:
        """Whether the graph shows it all: differences, or counts or clauses of which none lies within another."""
        cost = self._points.model.cost
        if any(map(self._has_hidden_meaning, x.reachable([*large, *([cost] if cost else [])]))):
            return False
        if all(different_pair(constraint) or _is_distinctness(constraint) for constraint in small):
            return True
        if not all(map(_is_clause, small)) and not all(map(_is_count, small)):
            return False
        by_scope = ByScope(self._relations.scopes, small)
        return all(len(by_scope.within(scope, self._budget)) == 1 for scope in by_scope.on)

    def _has_hidden_meaning(self, part: x.Expr) -> bool:
        """Whether it is a small condition on over two variables, for which the graph has no table."""
        if not part.is_boolean or isinstance(part, x.Not) or not self._is_small(part):
            return False
        return len(self._relations.scopes[part]) > 2 and not (type(part) is x.And and all(map(is_literal, part.args)))

    def _is_of_pairs(self, constraint: x.Expr) -> bool:
        if not isinstance(constraint, AllDifferent | AllEqual):
            return False
        return all(self._is_small(arg) and len(self._relations.scopes[arg]) == 1 for arg in constraint.args)

    def _in_pairs(self, constraint: x.Expr) -> list[x.Expr]:
        """A large alldifferent or all_equal as its pairs, as a small one would come out."""
        if not self._is_of_pairs(constraint):
            return []
        self._budget.spend(_WORK_PER_PAIR * len(constraint.args) ** 2 / 2)
        op = "!=" if isinstance(constraint, AllDifferent) else "=="
        pairs = [relate(self._pool, first, op, second) for first, second in combinations(constraint.args, 2)]
        self._relations.note(x.reachable(pairs))
        if not all(map(self._is_small, pairs)):
            raise OutOfTime
        return pairs

    def _nogoods(self, constraints: Iterable[x.Expr]) -> list[tuple[int, ...]]:
        """Each scope takes in the constraints on its parts. A nogood that contains another is left out."""
        relations = self._relations
        by_scope = ByScope(relations.scopes, constraints)
        found: dict[tuple[int, ...], None] = {}
        for scope in by_scope.on:
            allowed = relations.conjunction(scope, by_scope.within(scope, self._budget))
            found.update(dict.fromkeys(self._on_points(scope, allowed)))
            if _WORK_PER_NOGOOD * len(found) > self._budget.left:
                raise OutOfTime
        lengths = sorted(set(map(len, found)))
        return [
            nogood
            for nogood in found
            if not any(part in found for k in lengths if k < len(nogood) for part in combinations(nogood, k))
        ]

    def _on_points(self, scope: Scope, allowed: bytes) -> list[tuple[int, ...]]:
        if allowed not in self._paid:
            self._budget.spend(_WORK_PER_CELL * len(scope) * (cell_count(scope) + 8 * 2 ** len(scope)))
            self._paid.add(allowed)
        firsts = [self._points.of[var].start for var in scope]
        nogoods = least_nogoods(allowed, tuple(var.domain.size for var in scope))
        self._budget.spend(len(nogoods))
        return [tuple([firsts[axis] + position for axis, position in nogood]) for nogood in nogoods]

    def _forbidding(self, nogood: Sequence[int]) -> x.Expr:
        parts = x.by_id(map(self._holds, nogood))
        return self._pool.negate(parts[0] if len(parts) == 1 else self._pool.make(x.And, parts))

    def _restated_part(self, part: x.Expr) -> x.Expr | None:
        """A condition inside a large expression, by the nogoods of its truth or of its falsity, whichever are fewer."""
        if not self._has_hidden_meaning(part):
            return None
        scope, truth = self._relations.scopes[part], bytes(self._relations.table(part))
        if len(set(truth)) == 1:
            return self._pool.const(truth[0])
        against, for_it = self._on_points(scope, truth), self._on_points(scope, negated(truth))
        fewer = against if (len(against), truth.count(0)) <= (len(for_it), truth.count(1)) else for_it
        self._budget.spend(_WORK_PER_NOGOOD * len(fewer))
        condition = conjunction(self._pool, map(self._forbidding, fewer))
        return condition if fewer is against else self._pool.negate(condition)


def _is_distinctness(constraint: x.Expr) -> bool:
    return isinstance(constraint, AllDifferent) and all(isinstance(arg, x.Var) for arg in constraint.args)


def _is_clause(constraint: x.Expr) -> bool:
    core = constraint.args[0] if isinstance(constraint, x.Not) else None
    return isinstance(core, x.And) and all(map(is_literal, core.args))


def _is_count(constraint: x.Expr) -> bool:
    subject, _ = as_membership(constraint) or (constraint, None)
    return isinstance(subject, x.Sum) and subject.is_of_bits and set(subject.data[0]) == {1}


@lru_cache(maxsize=256)
def least_nogoods(allowed: bytes, sizes: tuple[int, ...]) -> list[Nogood]:
    """The combinations of values that no allowed cell extends, and of which no part is such."""
    cells = list(product(*map(range, sizes)))
    at_first = [as_number(bytes(cell[axis] == 0 for cell in cells)) for axis in range(len(sizes))]
    # For each set of axes that are left open, as bits: the cells that can be changed along those to be allowed.
    possible = [as_number(allowed)]
    for axis, size in enumerate(sizes):
        shifts = [8 * math.prod(sizes[axis + 1 :]) * position for position in range(size)]
        for truth in possible.copy():
            some = 0
            for shift in shifts:
                some |= truth >> shift & at_first[axis]
            possible.append(sum(some << shift for shift in shifts))
    everywhere = as_number(b"\1" * len(cells))
    found = []
    for open_axes, truth in enumerate(possible):
        least = everywhere & ~truth
        for axis in range(len(sizes)):
            least &= at_first[axis] if open_axes >> axis & 1 else possible[open_axes | 1 << axis]
        if least:
            kept = [axis for axis in range(len(sizes)) if not open_axes >> axis & 1]
            chosen = compress(cells, least.to_bytes(len(cells), "little"))
            found += [tuple((axis, cell[axis]) for axis in kept) for cell in chosen]
    return found


def implied_constraints(model: Model, budget: WorkBudget) -> list[x.Expr]:
    """Constraints that follow from those that stay. The last goes first, as it is often an afterthought."""
    from gsymex.semantic.oracle import Oracle

    read = [constraint for constraint in model.constraints if not isinstance(constraint, Pinned)]
    if not 1 < len(read) <= tuning.MOST_CONSTRAINTS_FOR_REDUNDANCY:
        return []
    oracle = Oracle(replace(model, constraints=()), budget)
    kept = dict(zip(read, oracle.literals(read, budget)))
    implied = []
    for constraint in reversed(read):
        literal = kept.pop(constraint)
        try:
            if (
                oracle.search([literal ^ 1, *kept.values()], budget.part(tuning.REDUNDANCY_SHARE_PER_CONSTRAINT))
                is None
            ):
                implied.append(constraint)
                continue
        except OutOfTime:
            budget.spend(len(read))
        kept[constraint] = literal
    return implied
