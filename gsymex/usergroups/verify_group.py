"""Verifies that what the user specified are symmetries, and builds the group that they generate."""

from __future__ import annotations

import math
from array import array
from collections.abc import Sequence
from dataclasses import replace
from itertools import compress
from typing import TypeAlias

from gsymex.budgets import Deadline, OutOfTime
from gsymex.detection.detect import points_of
from gsymex.detection.generated_group import generated
from gsymex.detection.verification.verify_generators import ModelVerifier
from gsymex.errors import InputError, Place
from gsymex.model.clauses import Clauses
from gsymex.model.model import Model
from gsymex.model.terms import Operand, variables_in
from gsymex.model.written import Statement, Written
from gsymex.permgroups.permutation import Permutation
from gsymex.symmetry.detected import Detected
from gsymex.symmetry.fingerprint import are_same
from gsymex.symmetry.points import Points
from gsymex.symmetry.renaming import NoPermutation, follows_along, still_to_list
from gsymex.usergroups.counterexamples import Fault, against_facts, against_samples, needed_facts
from gsymex.usergroups.extend_to_helpers import HelperExtender
from gsymex.usergroups.specification import Generators, GivenGroup, Proposal, read_specification

GroupChoice: TypeAlias = Generators

_MOST_VALUES = 4096
_IMPLIED = Place("(what the chosen group implies)")
_MORE_TIME = "raise --detect-limit, and --time-limit if there is one; or state the constraints in a symmetric way"


def chosen_group(model: Model, choice: GroupChoice, limit: float | None) -> Detected:
    """Go on with the group's own model. It has the same solutions, and may have other points."""
    if isinstance(choice, GivenGroup) and are_same(choice._points.model.written, model.written):
        return choice._detected
    specification = read_specification(model, choice)
    words = specification.words
    if isinstance(choice, GivenGroup):
        is_alike = choice._points.model.written.declarations == model.written.declarations
        words = (is_alike and choice._detected.chosen_as) or "the given group"
    deadline = Deadline(limit)
    try:
        points, permutations = _as_permutations(model, specification.proposals, deadline)
        extender = HelperExtender(points, deadline)
        checker = _ProposalChecker(points, extender, deadline)
        generators = checker.symmetries(specification.proposals, permutations)
        if specification.has_helpers_alone and permutations:
            generators += checker.those_that_hold(extender.alone())
    except OutOfTime:
        raise InputError("the limit came before the group was verified", hint=_MORE_TIME) from None
    return generated(points, generators, words)


def _as_permutations(
    model: Model, proposals: Sequence[Proposal], deadline: Deadline
) -> tuple[Points, list[Permutation]]:
    """Where the normal form knows more of a variable than of its image, the rest is proved, and it is told."""
    while not model.is_contradictory:
        points = _with_enough_values(model, proposals)
        found = [proposal.change.on(points) for proposal in proposals]
        misfits = [(proposal, why) for proposal, why in zip(proposals, found) if isinstance(why, NoPermutation)]
        if not misfits:
            return points, [permutation for permutation in found if not isinstance(permutation, NoPermutation)]
        implied: list[Operand] = []
        for proposal, why in misfits:
            facts = needed_facts(points, proposal.change)
            if any(statement.unread for statement in model.written.statements):
                raise InputError(f"{proposal.words} cannot be shown to be a symmetry: {why.reason}")
            if fault := against_facts(points.model, proposal.change, facts, deadline):
                # MiniZinc has worked what fixes or ties variables into other constraints, which are not to blame.
                is_flattened = model.written.origin is not None and fault.place is not None
                raise _refusal(model.written, proposal, Fault(why.reason) if is_flattened else fault)
            implied += facts
        told = _told(model, implied)
        if not told.is_contradictory and _freedom(told) == _freedom(model):
            proposal, why = misfits[0]
            hint = "state alike for all the variables that it mixes what the model says of them"
            raise InputError(f"{proposal.words} cannot be used: {why.reason}", hint=hint)
        model = told
    return points_of(model), []


def _freedom(model: Model) -> int:
    return sum(var.domain.size for var in model.variables)


def _told(model: Model, facts: Sequence[Operand]) -> Model:
    written = model.written
    if written.clauses is None:
        return Model.normalise(replace(written, statements=(*written.statements, Statement(_IMPLIED, tuple(facts)))))
    settled = Model.normalise(Written(written.declarations, (Statement(_IMPLIED, tuple(facts)),))).definitions
    units = [[(index + 1) * (1 if e.lo else -1)] for index, e in enumerate(settled) if e.lo == e.hi]
    return Model.normalise(replace(written, clauses=_with_clauses(written.clauses, units)))


def _with_clauses(clauses: Clauses, more: Sequence[Sequence[int]]) -> Clauses:
    literals, starts = array("i", clauses.literals), array("i", clauses.starts)
    for added in more:
        literals.extend(added)
        starts.append(len(literals))
    return Clauses(literals, starts, clauses.variable_count)


def _with_enough_values(model: Model, proposals: Sequence[Proposal]) -> Points:
    points = points_of(model)
    lacking = still_to_list(points, (proposal.change for proposal in proposals))
    for var in lacking:
        if var.domain.size > _MOST_VALUES:
            message = f"{points.name(var)} has over {_MOST_VALUES} values, which are too many to be renamed"
            raise InputError(message, hint="so wide a variable can only be moved or reflected as a whole")
    if not lacking:
        return points
    listed = model.written.listed.union(var.index for var in lacking)
    return points_of(replace(model, written=replace(model.written, listed=listed)))


class _ProposalChecker:
    def __init__(self, points: Points, extender: HelperExtender, deadline: Deadline) -> None:
        self._points = points
        self._extender = extender
        self._deadline = deadline

    def those_that_hold(self, candidates: Sequence[Permutation]) -> list[Permutation]:
        return list(compress(candidates, self._verdicts(candidates)))

    def _verdicts(self, candidates: Sequence[Permutation]) -> list[bool]:
        return (
            list(map(ModelVerifier(self._points, candidates, self._deadline).is_symmetry, candidates))
            if candidates
            else []
        )

    def symmetries(self, proposals: Sequence[Proposal], permutations: Sequence[Permutation]) -> list[Permutation]:
        """Each as it is, or with helpers following along, by its form; or else as it is, by a solver's proof."""
        doubtful = [k for k, holds in enumerate(self._verdicts(permutations)) if not holds]
        extended = self._extender.extended([permutations[k] for k in doubtful])
        offers = {k: found for k, found in zip(doubtful, extended) if found is not None}
        accepted = dict(compress(offers.items(), self._verdicts(list(offers.values()))))
        if rest := [k for k in doubtful if k not in accepted]:
            self._prove([(proposals[k], permutations[k]) for k in rest])
        return [accepted.get(k, permutation) for k, permutation in enumerate(permutations)]

    def _prove(self, claims: Sequence[tuple[Proposal, Permutation]]) -> None:
        from gsymex.semantic.prover import Outcome, Prover

        prover, model = Prover(self._points), self._points.model
        for proposal, permutation in claims:
            judgement = prover.judge(permutation, math.inf, self._deadline)
            if judgement.outcome is Outcome.UNKNOWN:
                raise InputError(f"{proposal.words} could not be proved to be a symmetry in time", hint=_MORE_TIME)
            if judgement.outcome is Outcome.REFUTED:
                fault = Fault(judgement.reason, judgement.place)
                is_certain = not self._extender or _is_free_of_helpers(model.written, fault.place)
                if is_certain or _shows_a_hidden_variable(self._points, permutation):
                    raise _refusal(model.written, proposal, fault)
                if found := against_samples(model, proposal.change, self._deadline):
                    raise _refusal(model.written, proposal, found)
                message = (
                    f"{proposal.words} could not be verified, as no way was found for the helper variables to follow"
                )
                place = _in_the_source(model.written, fault.place)[0]
                hint = f"state {'this constraint' if place else 'the constraints'} in a symmetric way"
                raise InputError(message, place, hint)


def _shows_a_hidden_variable(points: Points, permutation: Permutation) -> bool:
    """No way for the helpers to follow could mend that."""
    hidden, owner = points.model.hidden, points.owner
    return any(owner[point] in hidden and owner[image] not in hidden for point, image in permutation.items())


def _is_free_of_helpers(written: Written, place: Place | None) -> bool:
    terms = [term for statement in written.statements if statement.place == place for term in statement.constraints]
    terms += [written.objective.term] if written.objective and written.objective.place == place else []
    return place is not None and not any(follows_along(written, k) for term in terms for k in variables_in(term))


def _refusal(written: Written, proposal: Proposal, fault: Fault) -> InputError:
    place, is_marked = _in_the_source(written, fault.place)
    hint = "the model marks it as breaking symmetry, so --drop-breaking leaves it out" if is_marked else ""
    return InputError(f"{proposal.words} is no symmetry: {fault.reason}", place, hint)


def _in_the_source(written: Written, place: Place | None) -> tuple[Place | None, bool]:
    """And whether a MiniZinc model marks the constraint there as breaking symmetry."""
    if written.origin is None or place is None:
        return place, False
    from gsymex.minizinc.reading.constraint_items import traced
    from gsymex.minizinc.reading.flatten import Origin

    assert isinstance(written.origin, Origin)
    return traced(written.origin.sources, place)
