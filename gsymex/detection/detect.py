"""The steps of detection: build the parse graph, search it for automorphisms, and verify them against the model."""

from __future__ import annotations

from dataclasses import replace

from gsymex.budgets import Deadline, OutOfTime
from gsymex.detection import tuning
from gsymex.detection.graph.build import build_graph, listed_variables
from gsymex.detection.graph.parse_graph import ParseGraph
from gsymex.detection.options import Detection
from gsymex.detection.search.copies import find_copies, unused_points
from gsymex.detection.search.guess_swaps import SwapGuesser
from gsymex.detection.verification.verify_generators import VerifiedGroup, verified
from gsymex.model.model import Model
from gsymex.notes import Notes
from gsymex.permgroups.chain import StabiliserChain
from gsymex.permgroups.interchangeable import Interchangeable, Rows, swaps_of
from gsymex.permgroups.permutation import Permutation, deepest_first, key, order_bound
from gsymex.symmetry.detected import Detected
from gsymex.symmetry.points import Points
from gsymex.symmetry.structure import Factor, factors

CUT_SHORT = "detection was cut short by its limit; the symmetries found so far are sound, but there may be more"
_SPENT = "detection used up its budget of work; the symmetries found so far are sound, and --engine bliss may find more"
_REFUSED = (
    "{} of the generators that detection found failed the check against the model and will not be used; answers stay "
    "right, but this is a fault in gsymex, so please report it"
)


def points_of(model: Model) -> Points:
    """The points on which the model's symmetries act."""
    listed = listed_variables(model)
    if wanted := model.written.listed:
        listed.update(var for var in model.variables if var.index in wanted)
    return Points(model, listed)


def detect(model: Model, detection: Detection, notes: Notes | None = None) -> Detected:
    """The parse graph's group, verified. At the limit it is the subgroup found so far, and marked incomplete."""
    deadline = Deadline(detection.limit)
    limit = deadline.remaining()
    searching = Deadline(limit * (1 - tuning.VERIFYING_SHARE))
    group = unverified(points_of(model), detection, searching)
    is_late = searching.passed()
    checked = _verified(group, Deadline(max(deadline.remaining(), limit * tuning.VERIFYING_SHARE)))
    if notes is not None and model.is_contradictory:
        notes.inform("the constraints contradict each other outright, so no symmetry is sought")
    if notes is not None and (checked.unexamined or not group.complete):
        notes.warn(CUT_SHORT if is_late or checked.unexamined else _SPENT)
    if checked.refused:
        (Notes() if notes is None else notes).warn(_REFUSED.format(checked.refused))
    if checked.refused or checked.unexamined:
        return _subgroup(group.points, checked.structure, deadline.remaining())
    return group if detection.with_cells else replace(group, with_cells=False)


def _verified(group: Detected, deadline: Deadline) -> VerifiedGroup:
    """Checks the group against the model.

    A formula's swaps each touch many clauses, and copies have many, so fewer generators are tried first.
    """
    points = group.points
    sets = [found for factor in group.structure for found in factor.sets]
    if points.model.written.is_cnf_or_opb or (sets and all(isinstance(found, Rows) for found in sets)):
        few = [generator for found in sets for generator in found.few_generators()]
        few += [generator for factor in group.structure for generator in factor.other_generators]
        checked = verified(points, (Factor(points, (), few),), deadline)
        if not checked.refused and not checked.unexamined:
            return VerifiedGroup(group.structure, 0, 0)
    return verified(points, group.structure, deadline)


def _wants_any_solution(model: Model, detection: Detection) -> bool:
    return detection.skips_unused and model.written.is_cnf_or_opb and model.written.projection is None


def unverified(points: Points, detection: Detection, deadline: Deadline) -> Detected:
    """The parse graph's group, before it is checked against the model."""
    model = points.model
    if model.is_contradictory:
        return Detected(points, (), 1, True)
    try:
        deadline.check()
        graph = build_graph(points, deadline, detection.with_cells)
    except OutOfTime:
        return Detected(points, (), 1, False)
    if detection.on_graph:
        detection.on_graph(graph)
    if _wants_any_solution(model, detection) and (unused := unused_points(graph)):
        graph.set_aside(unused)
    if detection.on_promise and graph.movable:
        detection.on_promise()
    copies = find_copies(points, graph, deadline) if detection.engine == "auto" else None
    if not copies or not copies.sets:
        return _search(points, graph, detection, deadline)
    graph.set_aside(copies.vertices)
    rest = _search(points, graph, detection, deadline)
    sets = [*(item_set for factor in rest.structure for item_set in factor.sets), *copies.sets]
    others = [
        *(generator for factor in rest.structure for generator in factor.other_generators),
        *copies.other_generators,
    ]
    return Detected(points, factors(points, sets, others), rest.order * copies.order, rest.complete)


def _search(points: Points, graph: ParseGraph, detection: Detection, deadline: Deadline) -> Detected:
    """The graph's group: by probing for CNF and OPB, and else by guessed swaps and an engine."""
    if detection.engine != "auto" or not points.model.written.is_cnf_or_opb:
        return _guess_and_search(points, graph, detection.engine, deadline)
    from gsymex.detection.search.probing.probe import probe

    structure, order = probe(
        points, graph, deadline, detection.is_thorough, _wants_any_solution(points.model, detection)
    )
    if order:
        return Detected(points, structure, order, True)
    if detection.is_thorough:
        return _subgroup(points, structure)
    # No solver needs the exact order of a subgroup.
    least, _ = order_bound(deepest_first([generator for factor in structure for generator in factor.generators]))
    return Detected(points, structure, least, False)


def _guess_and_search(points: Points, graph: ParseGraph, engine: str, deadline: Deadline) -> Detected:
    def is_symmetry(permutation: Permutation) -> bool:
        deadline.check()
        return graph.is_symmetry(permutation)

    guessed: dict[frozenset[object], Interchangeable] = {}
    try:
        for swaps in SwapGuesser(points, graph, is_symmetry).runs() if graph.movable else ():
            guessed.setdefault(frozenset(map(key, swaps)), Interchangeable(swaps))
    except OutOfTime:
        return _subgroup(points, factors(points, guessed.values(), ()))
    sets = list(guessed.values())
    guessed_order, base = order_bound(swaps_of(sets))
    if engine == "auto" and guessed_order == graph.order_ceiling(base):
        return Detected(points, factors(points, sets, ()), guessed_order, True)
    from gsymex.detection.search.decompose import decompose, plainest_generators
    from gsymex.detection.search.engines import automorphisms

    found, order = automorphisms(graph, engine, deadline)
    if order == guessed_order:
        return Detected(points, factors(points, sets, ()), guessed_order, True)
    structure = tuple(map(plainest_generators, decompose(points, found, sets, is_symmetry, deadline)))
    return Detected(points, structure, order, True) if order else _subgroup(points, structure)


def _subgroup(points: Points, structure: tuple[Factor, ...], seconds: float = 0) -> Detected:
    """What these factors generate, marked incomplete. Its order is a lower bound if the time does not suffice."""
    chain = StabiliserChain(generator for factor in structure for generator in factor.generators)
    chain.complete(Deadline(max(seconds, tuning.SUBGROUP_ORDER_SECONDS)).passed)
    return Detected(points, structure, chain.order_so_far(), False)
