"""Reads a CpModel. Asking its proto for a part that is not there would add that part, hence each `has_`."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from typing import Any

from ortools.sat.python import cp_model, cp_model_helper

from gsymex.errors import InputError
from gsymex.formats.bridge.draft import MARK, Draft
from gsymex.formats.bridge.phrases import all_of
from gsymex.formats.cpsat.constraints import Constraints, domain_of, restricted
from gsymex.formats.cpsat.writer import CpSatWriter
from gsymex.model.model import Model
from gsymex.model.terms import Operand, Term, variable, variables_in
from gsymex.model.written import Branching, Guide

_VARIABLE_CHOICES = {
    "CHOOSE_LOWEST_MIN": "smallest",
    "CHOOSE_HIGHEST_MAX": "largest",
    "CHOOSE_MIN_DOMAIN_SIZE": "first_fail",
    "CHOOSE_MAX_DOMAIN_SIZE": "anti_first_fail",
}
_VALUE_CHOICES = {
    "SELECT_MAX_VALUE": "indomain_max",
    "SELECT_LOWER_HALF": "indomain_split",
    "SELECT_UPPER_HALF": "indomain_reverse_split",
    "SELECT_MEDIAN_VALUE": "indomain_median",
    "SELECT_RANDOM_HALF": "indomain_random",
}


class CpSatReader:
    """`for_breaking` pins the assumptions, which may change, where otherwise they hold like constraints."""

    def __init__(self, model: cp_model.CpModel, for_breaking: bool) -> None:
        if problem := model.validate():
            raise InputError(f"CP-SAT finds this model invalid: {' '.join(problem.split())[:300]}")
        proto: Any = model.proto
        self._proto = proto
        names = [declared.name for declared in proto.variables]
        domains = [domain_of(declared.domain) for declared in proto.variables]
        # CP-SAT makes a nameless variable of each constant that stands for a literal.
        kept = [index for index, (name, domain) in enumerate(zip(names, domains)) if name or domain.size > 1]
        self.draft = Draft("CP-SAT", [names[index] for index in kept], [domains[index] for index in kept], kept)
        # For each of our variables that is the user's, its index in the proto.
        self.indices = [kept[position] for position in self.draft.positions]
        self._terms: list[Operand] = [domain.lo for domain in domains]
        for number, index in enumerate(self.indices):
            self._terms[index] = variable(number)
        self._constraints = Constraints(proto, self.draft, self._terms)
        self._read_constraints(for_breaking)
        self._read_objective()
        assumed = all_of(self._constraints.literals(proto.assumptions))
        if for_breaking:
            self.draft.pin(variables_in(assumed))
        elif assumed != 1:
            self.draft.require(0, "the assumptions", assumed)

    def _read_constraints(self, for_breaking: bool) -> None:
        kinds = [name[4:] for name in dir(cp_model_helper.ConstraintProto) if name.startswith("has_")]
        known = self._constraints.kinds
        tests = [
            (kind, getattr(cp_model_helper.ConstraintProto, f"has_{kind}")) for kind in dict.fromkeys(known + kinds)
        ]
        earlier: set[int] = set()
        for line, constraint in enumerate(self._proto.constraints, 1):
            kind, name = next((kind for kind, test in tests if test(constraint)), None), constraint.name
            if kind in known:
                term = self._constraints.read(kind, constraint)
                self.draft.require(line, name, term)
                if for_breaking and name == MARK:
                    earlier.update(variables_in(term))
            elif kind:
                # Only a kind that we know says which of its numbers are variables.
                is_list = kind == "dummy_constraint"
                scope = [*constraint.enforcement_literal, *constraint.dummy_constraint.vars] if is_list else None
                numbers = range(len(self.indices)) if scope is None else self._numbers(scope)
                self.draft.unread(line, f"the constraint {kind}" + (name and f" '{name}'"), numbers)
        if earlier:
            self.draft.pin(sorted(earlier))

    def _numbers(self, references: Iterable[int]) -> Iterator[int]:
        return (number for at in references for number in variables_in(self._constraints.reference(at)))

    def _read_objective(self) -> None:
        if self._proto.has_objective():
            objective = self._proto.objective
            scale = _decimal(objective.scaling_factor or 1)
            weights = [scale * weight for weight in objective.coeffs]
            offset, maximize = scale * _decimal(objective.offset), scale < 0
            if len(objective.domain):
                plain = self._constraints.weighted(objective.vars, objective.coeffs)
                self.draft.require(0, "the objective's domain", restricted(plain, objective.domain))
        elif self._proto.has_floating_point_objective():
            objective = self._proto.floating_point_objective
            weights, offset, maximize = (
                [*map(_decimal, objective.coeffs)],
                _decimal(objective.offset),
                objective.maximize,
            )
        else:
            return
        factor = math.lcm(*(number.denominator for number in (*weights, offset)))
        if factor > 1:
            self.draft.warnings.append(f"the objective has fractions, so its values are given times {factor}")
        whole = [int(weight * factor) for weight in weights]
        self.draft.optimise(self._constraints.weighted(objective.vars, whole, int(offset * factor)), maximize)

    def guide(self) -> Guide:
        constraints = self._constraints
        branchings = tuple(
            Branching(
                (*map(constraints.reference, strategy.variables), *map(constraints.expression, strategy.exprs)),
                _VARIABLE_CHOICES.get(strategy.variable_selection_strategy.name, "input_order"),
                _VALUE_CHOICES.get(strategy.domain_reduction_strategy.name, "indomain_min"),
            )
            for strategy in self._proto.search_strategy
        )
        if not self._proto.has_solution_hint():
            return Guide(branchings)
        hint = self._proto.solution_hint
        pairs = ((self._terms[max(at, ~at)], v if at >= 0 else -v) for at, v in zip(hint.vars, hint.values))
        return Guide(branchings, tuple(pair for pair in pairs if not isinstance(pair[0], int)))

    def extend(self, model: Model, predicates: Sequence[Term], fixed: Sequence[int], hint: Mapping[int, int]) -> None:
        """Change the CpModel, of which `model` was made."""
        writer = CpSatWriter(self._proto, model, self.indices)
        writer.add(predicates)
        writer.keep_fixed(fixed)
        if hint and predicates:
            writer.hint(hint)

    def variables_of(self, item: object) -> Iterable[int] | None:
        """The numbers of the variables in one of the library's objects; None for anything else."""
        if isinstance(item, cp_model.IntervalVar):
            parts = (item.start_expr(), item.size_expr(), item.end_expr(), *item.presence_literals())
            return [number for part in parts for number in self.variables_of(part) or ()]
        if not isinstance(item, cp_model.LinearExpr):
            return None
        indices = [var.index for var in cp_model_helper.FlatFloatExpr(item).vars]
        if any(index >= len(self._terms) for index in indices):
            raise InputError(f"fixed: '{item}' belongs to another model")
        return self._numbers(indices)


def _decimal(number: float) -> Fraction:
    """The number as it was most likely typed."""
    if not math.isfinite(number):
        raise InputError(f"the objective has the number {number}, which is not finite")
    return Fraction(repr(number))
