"""Normalises a whole model, substituting fixed variables and aliases and narrowing domains."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import compress, filterfalse, repeat
from operator import is_not

from gsymex.model.domain import Domain
from gsymex.model.expr import Expr, In, Not, Pool, Var, Xor
from gsymex.model.labels_and_amounts import is_equation
from gsymex.model.logic import as_membership, is_difference, is_literal
from gsymex.model.mentions import mentioning
from gsymex.model.normalise import Normaliser
from gsymex.model.requirements import on_few_variables, requirements
from gsymex.model.terms import Operand

# A round rebuilds all that mentions a changed variable, so a long chain of deductions is left to the solver.
_MOST_ROUNDS = 20


class Substitution:
    """What is known of each declared variable: its domain, or that it equals another or its complement."""

    def __init__(self, pool: Pool, domains: Sequence[Domain]) -> None:
        self._pool = pool
        self._domains = list(domains)
        self._alias: dict[int, tuple[int, bool]] = {}
        # The variables narrowed since the last `update`.
        self._narrowed: set[int] = set()
        self.contradicted = not all(domains)
        self.definitions = list(map(pool.var, range(len(domains)), domains))

    def learn(self, constraint: Expr) -> None:
        """Take in a constraint on one variable, or one that makes two equal. Others are ignored."""
        negated = type(constraint) is Not
        core = constraint.args[0] if negated else constraint
        if type(core) is Var:
            self._narrow(core.index, Domain.of([int(not negated)]))
        elif type(core) is Xor and len(core.args) == 2 and all(map(is_literal, core.args)):
            self._join(*core.support, complemented=not negated)
        elif (
            type(core) is In
            and (type(core.args[0]) is Var or is_equation(core))
            and (membership := as_membership(constraint))
        ):
            subject, values = membership
            if isinstance(subject, Var):
                self._narrow(subject.index, values)
            elif is_difference(subject) and values.lo == values.hi == 0:
                self._join(*subject.support, complemented=False)

    def update(self) -> set[int]:
        """Bring `definitions` up to date with what was learnt, and say which changed."""
        changed = set()
        for index in sorted(self._narrowed.union(self._alias)):
            old = self.definitions[index]
            root, complemented = self._find(index)
            new = self._pool.var(root, self._domains[root])
            self.definitions[index] = self._pool.negate(new) if complemented else new
            if self.definitions[index] is not old:
                changed.add(index)
        self._narrowed.clear()
        return changed

    def _find(self, index: int) -> tuple[int, bool]:
        if index not in self._alias:
            return index, False
        path = []
        while index in self._alias:
            path.append(index)
            index = self._alias[index][0]
        complemented = False
        for step in reversed(path):
            complemented ^= self._alias[step][1]
            self._alias[step] = index, complemented
        return index, complemented

    def _narrow(self, index: int, values: Domain) -> None:
        root, complemented = self._find(index)
        narrowed = self._domains[root] & (values.preimage(-1, 1) if complemented else values)
        if narrowed:
            self._domains[root] = narrowed
            self._narrowed.add(root)
        else:
            self.contradicted = True

    def _join(self, *pair: Var, complemented: bool) -> None:
        (first, flip), (second, other_flip) = sorted(self._find(var.index) for var in pair)
        complemented ^= flip ^ other_flip
        if first == second:
            self.contradicted |= complemented
        else:
            self._alias[second] = first, complemented
            self._narrow(second, self._domains[second])


def presolve(pool: Pool, domains: Sequence[Domain], terms: Sequence[Operand]) -> tuple[list[Expr], list[Expr]]:
    """The expression that stands for each declared variable, and the constraints that remain."""
    known = Substitution(pool, domains)
    normaliser = Normaliser(pool, known.definitions.__getitem__)
    conditions = normaliser.truths(terms)
    plain_parts: dict[Expr, list[Expr]] = {}
    learnt: set[Expr] = set()
    constraints = requirements(pool, conditions, plain_parts)
    for _ in range(_MOST_ROUNDS):
        candidates = on_few_variables(constraints)
        for constraint in filterfalse(learnt.__contains__, candidates):
            known.learn(constraint)
        learnt.update(candidates)
        if known.contradicted:
            return known.definitions, [pool.false]
        changed = known.update()
        if not changed:
            break
        stale = mentioning(compress(terms, map(is_not, conditions, repeat(pool.true))), changed)
        normaliser.forget(stale)
        for number in compress(range(len(terms)), map(stale.__contains__, terms)):
            if conditions[number] is not pool.true:
                conditions[number] = normaliser.truth(terms[number])
        constraints = requirements(pool, conditions, plain_parts)
    return known.definitions, constraints
