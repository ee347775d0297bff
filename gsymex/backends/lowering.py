"""The one walk from a model's constraints to a solver's literals. A back end supplies the steps at its leaves."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, ClassVar

from gsymex.model import expr as x
from gsymex.model.constraints.base import Global
from gsymex.model.domain import Domain
from gsymex.model.logic import as_membership
from gsymex.model.model import Model
from gsymex.model.normalise import Normaliser
from gsymex.model.terms import Operand


class Lowering(ABC):
    """Literals are integers, in the solver's own numbering."""

    true: int
    # For each global that the solver takes whole: a function of the lowering and the constraint. That of `required`
    # states it, or says False to leave this one to its decomposition. That of `reified` gives its literal.
    required: ClassVar[Mapping[type[Global], Callable[[Any, Any], bool]]] = {}
    reified: ClassVar[Mapping[type[Global], Callable[[Any, Any], int]]] = {}

    def __init__(self, model: Model) -> None:
        self.model = model
        self.pool = model.pool.copy()
        self.normaliser = Normaliser(self.pool, model.definitions.__getitem__)
        self._literals: dict[x.Expr, int] = {}

    @abstractmethod
    def negated(self, literal: int) -> int: ...

    @abstractmethod
    def add_clause(self, literals: Iterable[int]) -> None: ...

    @abstractmethod
    def all(self, literals: Sequence[int]) -> int: ...

    @abstractmethod
    def xor(self, first: int, second: int) -> int: ...

    @abstractmethod
    def declare_helper(self, helper: x.Var) -> None: ...

    @abstractmethod
    def bit(self, expr: x.Expr) -> int:
        """The literal of a variable or a function whose values are 0 and 1."""

    @abstractmethod
    def member(self, subject: x.Expr, values: Domain) -> int: ...

    @abstractmethod
    def require_member(self, subject: x.Expr, values: Domain, condition: int) -> None: ...

    def require_at_once(self, constraint: x.Expr, condition: int) -> bool:
        """A chance to state a constraint in a better way than by its parts."""
        return False

    def literal_at_once(self, expr: x.Expr) -> int | None:
        return None

    def constrain(self, terms: Iterable[Operand], condition: int | None = None) -> None:
        for term in terms:
            self.require(self.normaliser.truth(term), condition)

    def require(self, constraint: x.Expr, condition: int | None = None) -> None:
        """If the condition holds, so must the constraint."""
        condition = self.true if condition is None else condition
        if self.require_at_once(constraint, condition):
            return
        core = constraint.args[0] if type(constraint) is x.Not else constraint
        unless = self.negated(condition)
        if type(constraint) is x.And:
            for part in constraint.args:
                self.require(part, condition)
        elif type(core) is x.And:
            self.add_clause([unless, *map(self.negated, [self.literal(part) for part in core.args])])
        elif membership := as_membership(constraint):
            self.require_member(*membership, condition)
        elif type(core) is x.Xor and len(core.args) == 2:
            first, second = map(self.literal, core.args)
            second = second if core is constraint else self.negated(second)
            self.add_clause([unless, first, second])
            self.add_clause([unless, self.negated(first), self.negated(second)])
        elif isinstance(constraint, Global) and condition == self.true:
            post = self.required.get(type(constraint))
            if not (post and post(self, constraint)):
                self.require_decomposed(constraint)
        else:
            self.add_clause([unless, self.literal(constraint)])

    def require_decomposed(self, constraint: Global) -> None:
        for part in constraint.decomposition(self.pool, self._helper):
            self._require_part(part)

    def _require_part(self, part: x.Expr) -> None:
        """A decomposition does not share its comparisons, so one in a clause needs no literal of its own."""
        forbidden = part.args[0].args if isinstance(part, x.Not) and isinstance(part.args[0], x.And) else ()
        comparisons = [arg for arg in forbidden if (found := as_membership(arg)) and isinstance(found[0], x.Sum)]
        if len(comparisons) == 1:
            condition = self.all([self.literal(arg) for arg in forbidden if arg is not comparisons[0]])
            self.require(self.pool.negate(comparisons[0]), condition)
        else:
            self.require(part)

    def _helper(self, domain: Domain) -> x.Expr:
        helper = self.pool.helper(domain)
        if isinstance(helper, x.Var):
            self.declare_helper(helper)
        return helper

    def literal(self, expr: x.Expr) -> int:
        """It holds just when the truth value does."""
        literal = self._literals.get(expr)
        if literal is None:
            literal = self._literals[expr] = self._new_literal(expr)
        return literal

    def _new_literal(self, expr: x.Expr) -> int:
        if type(expr) is x.Var:
            return self.bit(expr)
        if type(expr) is x.Not:
            return self.negated(self.literal(expr.args[0]))
        if type(expr) is x.Const:
            return self.true if expr.lo else self.negated(self.true)
        if (literal := self.literal_at_once(expr)) is not None:
            return literal
        if type(expr) is x.And:
            return self.all([self.literal(arg) for arg in expr.args])
        if type(expr) is x.In:
            return self.member(expr.args[0], expr.data)
        if type(expr) is x.Xor:
            result = self.negated(self.true)
            for arg in expr.args:
                result = self.xor(result, self.literal(arg))
            return result
        if isinstance(expr, Global):
            reify = self.reified.get(type(expr))
            return reify(self, expr) if reify else self.literal(expr.definition(self.pool))
        return self.bit(expr)
