# cython: language_level=3, annotation_typing=False, auto_pickle=False, binding=False, nonecheck=True
"""The one walk from a model's constraints to a solver's literals. A back end supplies the steps at its leaves."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, cast

from gsymex.budgets import give_way
from gsymex.model.constraints.base import Global
from gsymex.model.domain import Domain
from gsymex.model.expr import And, Const, Expr, In, Not, Sum, Var, Xor, reachable
from gsymex.model.functions.base import Function
from gsymex.model.logic import as_membership, core_of
from gsymex.model.model import Model
from gsymex.model.normalise import Normaliser
from gsymex.model.terms import Operand

_LITERALS_BETWEEN_PAUSES = 1024
# Below this depth the walk goes from the bottom up, as a definition can be as deep as its constraint is long.
_MOST_DEPTH = 200


class Lowering:
    """Translates a model for one solver. Literals are integers, in the solver's own numbering."""

    true = 0
    # For each global that the solver has natively: a function of the lowering and the constraint. That of `required`
    # states it, or says False to leave this one to its decomposition. That of `reified` gives its literal.
    required = cast("Mapping[type[Global], Callable[[Any, Any], bool]]", {})
    reified = cast("Mapping[type[Global], Callable[[Any, Any], int]]", {})

    def __init__(self, model: Model) -> None:
        self.model = model
        self.pool = model.pool.copy()
        self.normaliser = Normaliser(self.pool, model.definitions.__getitem__)
        self._literals: dict[Expr, int] = {}
        self._true = self.true
        self._depth = 0

    def negated(self, literal: int) -> int:
        raise NotImplementedError

    def add_clause(self, literals: Iterable[int]) -> None:
        raise NotImplementedError

    def all(self, literals: Sequence[int]) -> int:
        raise NotImplementedError

    def xor(self, first: int, second: int) -> int:
        raise NotImplementedError

    def declare_helper(self, helper: Var) -> None:
        raise NotImplementedError

    def bit(self, expr: Expr) -> int:
        """The literal of a variable or a function whose values are 0 and 1."""
        raise NotImplementedError

    def member(self, subject: Expr, values: Domain) -> int:
        raise NotImplementedError

    def require_member(self, subject: Expr, values: Domain, condition: int) -> None:
        raise NotImplementedError

    def require_at_once(self, constraint: Expr, condition: int) -> bool:
        """A chance to state a constraint in a better way than by its parts."""
        return False

    def literal_at_once(self, expr: Expr) -> int | None:
        return None

    def constrain(self, terms: Iterable[Operand], condition: int | None = None) -> None:
        for term in terms:
            self.require(self.normaliser.truth(term), condition)

    def require(self, constraint: Expr, condition: int | None = None) -> None:
        """If the condition holds, so must the constraint."""
        condition = self._true if condition is None else condition
        if self.require_at_once(constraint, condition):
            return
        core = core_of(constraint)
        unless = self.negated(condition)
        if type(constraint) is And:
            for part in constraint.args:
                self.require(part, condition)
        elif type(core) is And:
            clause = [unless]
            for part in core.args:
                clause.append(self.negated(self.literal(part)))
            self.add_clause(clause)
        elif membership := as_membership(constraint):
            self.require_member(membership[0], membership[1], condition)
        elif type(core) is Xor and len(core.args) == 2:
            first, second = self.literal(core.args[0]), self.literal(core.args[1])
            second = second if core is constraint else self.negated(second)
            self.add_clause([unless, first, second])
            self.add_clause([unless, self.negated(first), self.negated(second)])
        elif isinstance(constraint, Global) and condition == self._true:
            post = self.required.get(type(constraint))
            if not (post and post(self, constraint)):
                self.require_decomposed(constraint)
        else:
            self.add_clause([unless, self.literal(constraint)])

    def definition(self, function: Expr) -> Expr:
        """What stands for an integer function that the solver does not have."""
        if not isinstance(function, Function):
            raise NotImplementedError(f"{type(function).__name__} has no definition")
        return function.definition(self.pool)

    def require_decomposed(self, constraint: Global) -> None:
        for part in constraint.decomposition(self.pool, self._helper):
            give_way()
            self._require_part(part)

    def _require_part(self, part: Expr) -> None:
        """A decomposition does not share its comparisons, so one in a clause needs no literal of its own."""
        forbidden = part.args[0].args if isinstance(part, Not) and isinstance(part.args[0], And) else ()
        comparisons = [arg for arg in forbidden if (found := as_membership(arg)) and isinstance(found[0], Sum)]
        if len(comparisons) == 1:
            condition = self.all([self.literal(arg) for arg in forbidden if arg is not comparisons[0]])
            self.require(self.pool.negate(comparisons[0]), condition)
        else:
            self.require(part)

    def _helper(self, domain: Domain) -> Expr:
        helper = self.pool.helper(domain)
        if isinstance(helper, Var):
            self.declare_helper(helper)
        return helper

    def literal(self, expr: Expr) -> int:
        """It holds just when the truth value does."""
        literal = self._literals.get(expr)
        if literal is None:
            self._depth += 1
            try:
                if self._depth == _MOST_DEPTH:
                    self._lower_from_below(expr)
                literal = self._literals[expr] = self._new_literal(expr)
            finally:
                self._depth -= 1
            if len(self._literals) % _LITERALS_BETWEEN_PAUSES == 0:
                give_way()
        return literal

    def _lower_from_below(self, expr: Expr) -> None:
        for part in reachable(expr.args):
            if type(part) is And:
                self.literal(part)

    def _new_literal(self, expr: Expr) -> int:
        if type(expr) is Var:
            return self.bit(expr)
        if type(expr) is Not:
            return self.negated(self.literal(expr.args[0]))
        if type(expr) is Const:
            return self._true if expr.lo else self.negated(self._true)
        if (literal := self.literal_at_once(expr)) is not None:
            return literal
        if type(expr) is And:
            return self.all([self.literal(arg) for arg in expr.args])
        if type(expr) is In:
            return self.member(expr.args[0], expr.data)
        if type(expr) is Xor:
            result = self.negated(self._true)
            for arg in expr.args:
                result = self.xor(result, self.literal(arg))
            return result
        if isinstance(expr, Global):
            reify = self.reified.get(type(expr))
            return reify(self, expr) if reify else self.literal(expr.definition(self.pool))
        return self.bit(expr)
