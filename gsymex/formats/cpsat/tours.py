"""CP-SAT's constraints on a graph with a literal for each arc. Each gets a hidden variable for each node."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence

from gsymex.formats.bridge.draft import Draft
from gsymex.formats.bridge.phrases import all_of, compared, given, negation, total
from gsymex.model.constraints.circuit import Subcircuit
from gsymex.model.domain import Domain
from gsymex.model.terms import Operand
from gsymex.records import NamedTuple


class Arc(NamedTuple):
    tail: int
    head: int
    is_taken: Operand


def circuit(draft: Draft, arcs: Sequence[Arc], is_enforced: Operand) -> Operand:
    places = {node: place for place, node in enumerate(_nodes(arcs), 1)}
    successors = draft.hidden("gsymex_successor", len(places), Domain.range(1, len(places)))
    links = (given([a.is_taken], compared(successors[places[a.tail] - 1], "==", places[a.head])) for a in arcs)
    idle = (compared(successor, "==", place) for place, successor in enumerate(successors, 1))
    return all_of([Subcircuit.term(successors), _either(is_enforced, [*_visited_once(arcs, places), *links], idle)])


def routes(draft: Draft, arcs: Sequence[Arc], is_enforced: Operand) -> Operand:
    """Counting the steps from the depot, node 0, rules out every cycle that misses it."""
    stops = [node for node in _nodes(arcs) if node]
    counters = draft.hidden("gsymex_step", len(stops), Domain.range(0, len(stops))) if stops else []
    steps: dict[int, Operand] = {0: 0, **dict(zip(stops, counters))}
    rules = list(_visited_once(arcs, stops))
    for tail, head, is_taken in arcs:
        if head:
            rules.append(given([is_taken], compared(steps[head], "==", 0 if tail == head else total([steps[tail]], 1))))
        elif not tail:
            rules.append(negation(is_taken))
    return _either(is_enforced, rules, (compared(counter, "==", 0) for counter in counters))


def _nodes(arcs: Sequence[Arc]) -> list[int]:
    return sorted({node for arc in arcs for node in (arc.tail, arc.head)})


def _visited_once(arcs: Sequence[Arc], nodes: Iterable[int]) -> Iterator[Operand]:
    leaving: dict[int, list[Operand]] = {}
    entering: dict[int, list[Operand]] = {}
    for tail, head, is_taken in arcs:
        leaving.setdefault(tail, []).append(is_taken)
        entering.setdefault(head, []).append(is_taken)
    return (compared(total(side.get(node, [])), "==", 1) for node in nodes for side in (leaving, entering))


def _either(is_enforced: Operand, rules: Iterable[Operand], otherwise: Iterable[Operand]) -> Operand:
    """The hidden variables are determined also where the constraint is off."""
    enforced = all_of(given([is_enforced], rule) for rule in rules)
    return enforced if is_enforced == 1 else all_of([enforced, given([negation(is_enforced)], all_of(otherwise))])
