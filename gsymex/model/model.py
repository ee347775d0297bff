"""The immutable Model that stands between all stages."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from gsymex.caching import cached_property
from gsymex.gc_pause import without_collection
from gsymex.model.clauses import Clauses
from gsymex.model.domain import BOOLEAN
from gsymex.model.evaluator import violation
from gsymex.model.expr import Const, Expr, Pool, Var, reachable
from gsymex.model.linear import Linear
from gsymex.model.normalise import Normaliser
from gsymex.model.pinned import Pinned
from gsymex.model.presolve import presolve
from gsymex.model.requirements import top_level
from gsymex.model.terms import Operand, Term, clause
from gsymex.model.written import ImpossibleMember, Written
from gsymex.numerals import counted
from gsymex.picklable import Picklable


@dataclass(frozen=True, eq=False, repr=False)
class Model(Picklable):
    """A constraint model. Get one from `gsymex.load`, `gsymex.parse` or `gsymex.convert`."""

    written: Written
    pool: Pool
    # For each declared variable: itself, the variable that it equals, that one's complement, or a constant.
    definitions: tuple[Expr, ...]
    constraints: tuple[Expr, ...]
    # To be minimised: the objective, negated if it is to be maximised.
    cost: Expr | None
    # For a CNF file, further constraints in bulk, over `variables` only.
    clauses: Clauses | None = None

    @staticmethod
    def of_clauses(written: Written, units: Sequence[int] = ()) -> Model:
        """A CNF formula after unit propagation, with more literals fixed if given."""
        assert written.clauses is not None
        pool = Pool()
        values, clauses = written.clauses.simplified(list(units)) or ([0] * written.clauses.variable_count, None)
        definitions = [pool.const(v > 0) if v else pool.var(index, BOOLEAN) for index, v in enumerate(values)]
        return Model(written, pool, tuple(definitions), (pool.false,) if clauses is None else (), None, clauses)

    @staticmethod
    @without_collection()
    def normalise(written: Written) -> Model:
        if written.clauses is not None:
            return Model.of_clauses(written)
        pool = Pool()
        terms = [constraint for statement in written.statements for constraint in statement.constraints]
        objective = written.objective
        if objective:
            # This holds just where the objective is defined.
            terms.append(Term("==", (objective.term, objective.term)))
        definitions, constraints = presolve(pool, written.domains, terms)
        if constraints != [pool.false]:
            constraints += Pinned.on(pool, (definitions[index] for s in written.statements for index in s.pinned))
        cost = None
        if objective:
            value, _ = Normaliser(pool, definitions.__getitem__).partial(objective.term)
            cost = Linear([(value, -1 if objective.maximize else 1)]).expr(pool)
        return Model(written, pool, tuple(definitions), tuple(constraints), cost)

    def __repr__(self) -> str:
        constraints = len(self.constraints) + len(self.clauses or ())
        return f"<Model of {counted(len(self.definitions), 'variable')} and {counted(constraints, 'constraint')}>"

    @property
    def names(self) -> tuple[str, ...]:
        """The name of every declared variable, such as "plays[1,2,3]"."""
        return self.written.names

    @property
    def warnings(self) -> tuple[str, ...]:
        """What was odd in the input, but not wrong."""
        return self.written.warnings

    def is_solution(self, solution: Mapping[str, Any]) -> bool:
        """Whether the values satisfy the model as it was written."""
        self.written.refuse_unread("check a solution of")
        try:
            return violation(self.written, [self.written.values(solution)]) is None
        except ImpossibleMember:
            return False

    @cached_property
    def variables(self) -> tuple[Var, ...]:
        """The variables that remain in the normal form, in the order of declaration."""
        return tuple([e for index, e in enumerate(self.definitions) if type(e) is Var and e.data[0] == index])

    @cached_property
    def shown(self) -> tuple[Var, ...]:
        """Those of `variables` that tell solutions apart. The rest are hidden."""
        if self.written.projection is None:
            return self.variables
        kept = {var for index in self.written.projection for var in self.definitions[index].support}
        return tuple([var for var in self.variables if var in kept])

    @cached_property
    def hidden(self) -> frozenset[Var]:
        return frozenset() if self.written.projection is None else frozenset(self.variables).difference(self.shown)

    def unprojected(self) -> Model:
        """For a search that wants one solution or the best, and so may use every symmetry."""
        return (
            self if self.written.projection is None else replace(self, written=replace(self.written, projection=None))
        )

    @cached_property
    def expressions(self) -> tuple[Expr, ...]:
        """All that the constraints and the cost are made of, arguments first."""
        return reachable([*self.constraints, *([self.cost] if self.cost else [])])

    @property
    def is_contradictory(self) -> bool:
        return self.constraints == (self.pool.false,)

    def completed(self, values: Sequence[int]) -> list[int]:
        """The values with those of fixed variables and aliases derived from the remaining variables."""
        return [
            values[e.index] if isinstance(e, Var) else e.lo if isinstance(e, Const) else 1 - values[e.support[0].index]
            for e in self.definitions
        ]

    def expanded(self) -> Model:
        """The same model with its bulk clauses as ordinary constraints."""
        return replace(self, clauses=None).constrained(map(clause, self.clauses.lists())) if self.clauses else self

    def constrained(self, terms: Iterable[Operand]) -> Model:
        """This model with more constraints. `written` stays the user's, as solutions are checked against it."""
        pool = self.pool.copy()
        normaliser = Normaliser(pool, self.definitions.__getitem__)
        constraints = top_level(pool, [*self.constraints, *map(normaliser.truth, terms)])
        return replace(self, pool=pool, constraints=tuple(constraints))
