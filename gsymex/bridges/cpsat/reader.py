"""Reads a CpModel. Asking its proto for a part that is not there would add that part, hence each `has_`."""

from __future__ import annotations

from collections.abc import Container, Iterable, Iterator, Mapping, Sequence
from functools import cache, partial
from typing import Any

from ortools.sat.python import cp_model

from gsymex.bridges.builder import MARK, Edit, ModelBuilder
from gsymex.bridges.cpsat.constraints import ConstraintReader, domain_of, in_domain
from gsymex.bridges.cpsat.gates import MONOTONE_KINDS, Gate, find_gates, find_half_gates, index_of, listed
from gsymex.bridges.cpsat.scaling import as_decimal, to_integers
from gsymex.bridges.cpsat.writer import CpSatWriter, is_record_of_fixed
from gsymex.bridges.terms import all_of, negation, xor
from gsymex.errors import InputError
from gsymex.model.domain import Domain
from gsymex.model.evaluator import Evaluator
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
    """Reads a CpModel into `builder`, and prepares the edit that breaks its symmetry.

    `for_breaking` replaces gates by their conditions and notes the assumptions, which otherwise hold like constraints.
    `fixed` has the user's objects and names for what must stay as it is.
    """

    def __init__(self, model: cp_model.CpModel, for_breaking: bool, fixed: Sequence[object] = ()) -> None:
        if problem := model.validate():
            raise InputError(f"CP-SAT finds this model invalid: {_brief(problem)}")
        # A copy, so that reading cannot change the user's model.
        proto: Any = model.clone().proto
        self._source, self._proto = model, proto
        self._names, self._domains = _declared(proto)
        constraints = _with_kinds(proto)
        self._recorded = {at for kind, c in constraints if is_record_of_fixed(kind, c) for at in c.linear.vars}
        # What an earlier call added must stay in view.
        unmarked = [("" if c.name == MARK else kind, c) for kind, c in constraints] if for_breaking else []
        self._gates = {index_of(gate.output): gate for gate in find_gates(unmarked, self._names, self._domains)}
        if for_breaking:
            self._gates |= {index_of(gate.output): gate for gate in self._half_gates(constraints, fixed)}
        # For each of our variables that is the user's, its index in the proto.
        self.builder, self.indices = self._new_builder(without=self._gates)
        self._terms: list[Operand] = [domain.lo for domain in self._domains]
        for number, index in enumerate(self.indices):
            self._terms[index] = variable(number)
        self._constraints = ConstraintReader(proto, self.builder, self._terms)
        for index, gate in self._gates.items():
            condition = self._condition(gate, constraints)
            self._terms[index] = condition if gate.output >= 0 else negation(condition)
        self._read_constraints(constraints, for_breaking)
        self._read_objective(may_round=not for_breaking)
        assumed = all_of(self._constraints.literals(proto.assumptions))
        if for_breaking:
            self.builder.assumed.update(variables_in(assumed))
            self.builder.fixed_earlier.update(self._numbers(self._recorded))
        elif assumed != 1:
            self.builder.require(0, "the assumptions", assumed)

    def _new_builder(self, without: Container[int]) -> tuple[ModelBuilder, list[int]]:
        names, domains = self._names, self._domains
        # CP-SAT makes a nameless variable of each constant that stands for a literal.
        kept = [index for index, name in enumerate(names) if (name or domains[index].size > 1) and index not in without]
        builder = ModelBuilder("CP-SAT", [names[index] for index in kept], [domains[index] for index in kept], kept)
        return builder, [kept[position] for position in builder.positions]

    def _half_gates(self, constraints: Sequence[tuple[str, Any]], fixed: Sequence[object]) -> list[Gate]:
        whole = self._gates.values()
        replaced = {position for gate in whole for position in gate.positions}
        left = [("" if position in replaced else kind, c) for position, (kind, c) in enumerate(constraints)]
        excluded = {
            *self._gates,
            *map(index_of, self._recorded),
            *(index_of(at) for gate in whole for at in gate.inputs),
        }
        excluded.update(map(index_of, self._proto.assumptions), *(self._indices_in(item) or () for item in fixed))
        excluded.update(self._indices_named([item for item in fixed if isinstance(item, str)]))
        found = find_half_gates(left, self._proto, self._names, self._domains, excluded)
        others = (
            [(kind, c) for kind, c in left if kind and (kind not in MONOTONE_KINDS or c.name == MARK)] if found else []
        )
        if not others:
            return found
        # Only reading a constraint tells which of its numbers are variables.
        builder = ModelBuilder("CP-SAT", [""] * len(self._names), self._domains, range(len(self._names)))
        reader = ConstraintReader(self._proto, builder, list(map(variable, builder.numbers)))
        if any(kind not in reader.kinds for kind, _ in others):
            return []
        used = {number for kind, constraint in others for number in variables_in(reader.read(kind, constraint))}
        return [gate for gate in found if builder.numbers[index_of(gate.output)] not in used]

    def _condition(self, gate: Gate, constraints: Sequence[tuple[str, Any]]) -> Operand:
        if gate.kind == "forced":
            self._terms[index_of(gate.output)] = int(gate.output < 0)
            return negation(all_of(self._constraints.read(*constraints[position]) for position in gate.positions))
        if gate.kind == "linear":
            return self._constraints.unenforced["linear"](self._proto.constraints[gate.positions[0]].linear)
        inputs = self._constraints.literals(gate.inputs)
        return all_of(inputs) if gate.kind == "all" else negation(xor(inputs))

    def _read_constraints(self, constraints: Sequence[tuple[str, Any]], for_breaking: bool) -> None:
        replaced = {position for gate in self._gates.values() for position in gate.positions}
        for position, (kind, constraint) in enumerate(constraints):
            if position in replaced or not kind:
                continue
            name = constraint.name
            if kind in self._constraints.kinds:
                term = self._constraints.read(kind, constraint)
                self.builder.require(position + 1, name, term)
                if for_breaking and name == MARK:
                    self.builder.constrained_earlier.update(variables_in(term))
            else:
                # Only a kind that we know says which of its numbers are variables.
                is_list = kind == "dummy_constraint"
                scope = [*constraint.enforcement_literal, *constraint.dummy_constraint.vars] if is_list else None
                numbers = range(len(self.indices)) if scope is None else self._numbers(scope)
                self.builder.unread(position + 1, f"the constraint {kind}" + (name and f" '{name}'"), numbers)

    def _numbers(self, references: Iterable[int]) -> Iterator[int]:
        return (number for at in references for number in variables_in(self._constraints.reference(at)))

    def _read_objective(self, may_round: bool) -> None:
        if self._proto.has_objective():
            objective = self._proto.objective
            scale = as_decimal(objective.scaling_factor or 1)
            weights = [scale * weight for weight in objective.coeffs]
            offset, maximize = scale * as_decimal(objective.offset), scale < 0
            if len(objective.domain):
                plain = self._constraints.weighted(objective.vars, objective.coeffs)
                self.builder.require(0, "the objective's domain", in_domain(plain, objective.domain))
        elif self._proto.has_floating_point_objective():
            objective = self._proto.floating_point_objective
            weights = list(map(as_decimal, objective.coeffs))
            offset, maximize = as_decimal(objective.offset), objective.maximize
        else:
            return
        scaled = to_integers(weights, offset, [self._domains[index_of(at)] for at in objective.vars], may_round)
        if may_round and scaled.warning:
            self.builder.warnings.append(scaled.warning)
        self.builder.optimise(self._constraints.weighted(objective.vars, scaled.weights, scaled.offset), maximize)

    def guide(self) -> Guide:
        """The decision strategies and the hint."""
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
        pairs = ((self._terms[index_of(at)], v if at >= 0 else -v) for at, v in zip(hint.vars, hint.values))
        return Guide(branchings, tuple(pair for pair in pairs if isinstance(pair[0], Term) and pair[0].op == "var"))

    def edit(self, model: Model, predicates: Sequence[Term], fixed: Sequence[int], hint: Mapping[int, int]) -> Edit:
        """What adds the predicates to the CpModel, of which `model` was made, and records the fixed variables."""
        writer = CpSatWriter(self._proto, model, self.indices)
        writer.add(predicates)
        writer.record_fixed([index for number in fixed if (index := self.indices[number]) not in self._recorded])
        if hint:
            writer.hint(self._by_index(hint))
        trial = self._source.clone()
        writer.write_to(trial.proto)
        if problem := trial.validate():
            message = f"the model is left as it was, as CP-SAT refuses the breaking constraints: {_brief(problem)}"
            raise InputError(message, hint="give the variables narrower domains")
        target, before = self._source.proto, self._source.clone().proto
        return Edit(partial(writer.write_to, target), partial(target.copy_from, before))

    def _by_index(self, hint: Mapping[int, int]) -> dict[int, int]:
        """The hint for the proto. A gate that had a value gets that of its condition."""
        values = {self.indices[number]: value for number, value in hint.items()}
        evaluator = Evaluator([[hint.get(number, 0) for number in range(len(self.indices))]])
        for index in map(index_of, self._proto.solution_hint.vars):
            term = self._terms[index]
            if (index in self._gates or isinstance(term, int)) and all(used in hint for used in variables_in(term)):
                values[index] = int(evaluator.values(term)[0])
        return values

    def named(self, names: Sequence[str]) -> Iterable[int]:
        """The numbers of the variables that settle those of these names."""
        return self._numbers(self._indices_named(names))

    def _indices_named(self, names: Sequence[str]) -> list[int]:
        if not names:
            return []
        builder, indices = self._new_builder(without=())
        return [indices[number] for number in builder.named(names)]

    def variables_of(self, item: object) -> Iterable[int] | None:
        """The numbers of the variables in one of the library's objects; None for anything else."""
        indices = self._indices_in(item)
        return None if indices is None else self._numbers(indices)

    def _indices_in(self, item: object) -> list[int] | None:
        if isinstance(item, cp_model.IntervalVar):
            parts = (item.start_expr(), item.size_expr(), item.end_expr(), *item.presence_literals())
            return [index for part in parts for index in self._indices_in(part) or ()]
        if not isinstance(item, cp_model.LinearExpr):
            return None
        indices = [var.index for var in cp_model.FlatFloatExpr(item).vars]
        if any(index >= len(self._names) for index in indices):
            raise InputError(f"fixed: '{item}' belongs to another model")
        return indices


def _brief(problem: str) -> str:
    return " ".join(problem.split())[:300]


def _declared(proto: Any) -> tuple[list[str], list[Domain]]:
    shared = cache(domain_of)
    variables = listed(proto.variables)
    return [declared.name for declared in variables], [shared(tuple(listed(declared.domain))) for declared in variables]


def _with_kinds(proto: Any) -> list[tuple[str, Any]]:
    """Each constraint with its kind, or "" if it is empty. A constraint can only be asked for each kind in turn."""
    members = vars(type(cp_model.CpModel().proto.constraints.add()))
    tests = [(name.removeprefix("has_"), test) for name, test in members.items() if name.startswith("has_")]
    found = []
    for constraint in proto.constraints:
        for place, (kind, test) in enumerate(tests):
            if test(constraint):
                found.append((kind, constraint))
                # The next is likely to be of a kind seen lately. Two kinds that take turns keep their places.
                if place > 1:
                    tests.insert(0, tests.pop(place))
                break
        else:
            found.append(("", constraint))
    return found
