"""The meaning of each kind of CP-SAT constraint, as cp_model.proto gives it."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, NamedTuple

from gsymex.bridges.builder import ModelBuilder
from gsymex.bridges.terms import (
    Activity,
    all_of,
    any_of,
    automaton,
    comparison,
    cumulative,
    implies,
    inverse,
    membership,
    negation,
    pairwise_no_overlap,
    reservoir,
    table,
    times,
    total,
    xor,
)
from gsymex.model.constraints.all_different import AllDifferent
from gsymex.model.constraints.circuit import Subcircuit
from gsymex.model.constraints.diffn import Diffn
from gsymex.model.constraints.disjunctive import Disjunctive, DisjunctiveStrict
from gsymex.model.domain import Domain
from gsymex.model.terms import Lookup, Operand, Term

_LEAST, _GREATEST = -(2**63), 2**63 - 1


def domain_of(ends: Iterable[int]) -> Domain:
    """A Domain from CP-SAT's flat list of the ends of intervals."""
    flat = list(ends)
    return Domain(zip(flat[::2], flat[1::2]))


def in_domain(term: Operand, ends: Iterable[int]) -> Term:
    """The term lies in a domain as CP-SAT writes it; as a comparison where that is one."""
    flat = list(ends)
    if len(flat) == 2 and (flat[0] in (flat[1], _LEAST) or flat[1] == _GREATEST):
        lo, hi = flat
        return comparison(term, "<=", hi) if lo == _LEAST else comparison(term, "==" if lo == hi else ">=", lo)
    if len(flat) == 4 and flat == [_LEAST, flat[1], flat[1] + 2, _GREATEST]:
        return comparison(term, "!=", flat[1] + 1)
    return membership(term, domain_of(flat))


class ConstraintReader:
    """Translates the proto's constraints to terms.

    `terms` has a variable, a constant or a gate's condition for each of the proto's variables.
    """

    def __init__(self, proto: Any, builder: ModelBuilder, terms: Sequence[Operand]) -> None:
        self._proto = proto
        self._builder = builder
        self._terms = terms
        self._literals: dict[int, Operand] = {}
        self.unenforced: dict[str, Callable[[Any], Operand]] = {
            "linear": lambda c: in_domain(self.weighted(c.vars, c.coeffs), c.domain),
            "bool_or": lambda c: any_of(self.literals(c.literals)),
            "bool_and": lambda c: all_of(self.literals(c.literals)),
            "bool_xor": lambda c: xor(self.literals(c.literals)),
            "at_most_one": lambda c: comparison(total(self.literals(c.literals)), "<=", 1),
            "exactly_one": lambda c: comparison(total(self.literals(c.literals)), "==", 1),
            "int_prod": lambda c: self._function("*", c),
            "lin_max": self._maximum,
            "int_div": lambda c: self._function("/", c),
            "int_mod": lambda c: self._function("%", c),
            "all_diff": lambda c: AllDifferent.term(self._expressions(c.exprs)),
            "element": self._element,
            "table": self._table,
            "automaton": self._automaton,
            "inverse": lambda c: inverse(self._references(c.f_direct), self._references(c.f_inverse)),
            "reservoir": self._reservoir,
            "interval": self._interval,
            "no_overlap": self._no_overlap,
            "no_overlap_2d": self._no_overlap_2d,
            "cumulative": self._cumulative,
        }
        self._on_arcs = {"circuit": _circuit, "routes": _routes}
        self.kinds = {*self.unenforced, *self._on_arcs}

    def read(self, kind: str, constraint: Any) -> Operand:
        """The constraint's term, under its enforcement literals."""
        conditions, body = self.literals(constraint.enforcement_literal), getattr(constraint, kind)
        if kind in self.unenforced:
            return implies(conditions, self.unenforced[kind](body))
        arcs = list(map(_Arc, body.tails, body.heads, self.literals(body.literals)))
        return self._on_arcs[kind](self._builder, arcs, all_of(conditions)) if arcs else 1

    def literals(self, references: Iterable[int]) -> list[Operand]:
        return [self._literals.get(reference) or self._new_literal(reference) for reference in references]

    def _new_literal(self, reference: int) -> Operand:
        truth = self._builder.truth(self._terms[max(reference, ~reference)])
        literal = truth if reference >= 0 else negation(truth)
        # A constant may stand for a gate's output while its condition is read.
        if isinstance(literal, Term):
            self._literals[reference] = literal
        return literal

    def reference(self, reference: int) -> Operand:
        """The term for a reference to an integer variable. The reference ~i stands for minus variable i."""
        return self._terms[reference] if reference >= 0 else times(-1, self._terms[~reference])

    def _references(self, references: Iterable[int]) -> list[Operand]:
        return list(map(self.reference, references))

    def weighted(self, references: Iterable[int], weights: Iterable[int], offset: int = 0) -> Operand:
        return total(map(times, weights, map(self.reference, references)), offset)

    def expression(self, linear: Any, sign: int = 1) -> Operand:
        return self.weighted(linear.vars, [sign * weight for weight in linear.coeffs], sign * linear.offset)

    def _expressions(self, linears: Iterable[Any]) -> list[Operand]:
        return list(map(self.expression, linears))

    def _function(self, op: str, body: Any) -> Operand:
        operands = tuple(self._expressions(body.exprs))
        return comparison(self.expression(body.target), "==", Term(op, operands) if operands else 1)

    def _maximum(self, body: Any) -> Operand:
        """A maximum, or the minimum or absolute value that CP-SAT states as one."""
        parts = list(body.exprs)
        if not parts:
            return 0
        sign = -1 if any(weight < 0 for weight in body.target.coeffs) else 1
        operands = tuple(self.expression(part, sign) for part in parts)
        result = Term("max" if sign > 0 else "min", operands)
        if sign > 0 and len(parts) == 2 and _signed(parts[0], 1) == _signed(parts[1], -1):
            result = Term("abs", operands[:1])
        return comparison(self.expression(body.target, sign), "==", result)

    def _element(self, body: Any) -> Operand:
        if len(body.vars):
            index, target, *entries = self._references([body.index, body.target, *body.vars])
        else:
            index, target, *entries = self._expressions([body.linear_index, body.linear_target, *body.exprs])
        places = Domain.range(0, len(entries) - 1)
        if isinstance(index, Term) and all(isinstance(entry, int) or entry.op == "var" for entry in entries):
            return comparison(target, "==", Term("element", (index,), Lookup((places,), tuple(entries))))
        cases = (implies([comparison(index, "==", at)], comparison(target, "==", entries[at])) for at in places)
        return all_of([membership(index, places), *cases])

    def _table(self, body: Any) -> Operand:
        terms, values = self._references(body.vars) or self._expressions(body.exprs), list(body.values)
        if not terms:
            return 1
        listed = table(terms, [values[at : at + len(terms)] for at in range(0, len(values), len(terms))])
        return negation(listed) if body.negated else listed

    def _automaton(self, body: Any) -> Operand:
        word = self._references(body.vars) or self._expressions(body.exprs)
        moves = dict(zip(zip(body.transition_tail, body.transition_label), body.transition_head))
        return automaton(word, moves, body.starting_state, list(body.final_states))

    def _reservoir(self, body: Any) -> Operand:
        changes = self._expressions(body.level_changes)
        if actives := self.literals(body.active_literals):
            changes = list(map(times, changes, actives))
        levels = Domain.range(body.min_level, body.max_level)
        return reservoir(self._expressions(body.time_exprs), changes, levels)

    def _interval(self, body: Any) -> Operand:
        start, size, end = self._expressions([body.start, body.size, body.end])
        return all_of([comparison(total([start, size]), "==", end), comparison(size, ">=", 0)])

    def _tasks(self, intervals: Iterable[int]) -> list[Activity]:
        return [self._task(self._proto.constraints[index]) for index in intervals]

    def _task(self, constraint: Any) -> Activity:
        start, size = self._expressions([constraint.interval.start, constraint.interval.size])
        return Activity(start, size, all_of(self.literals(constraint.enforcement_literal)))

    def _least_size(self, interval: int) -> int:
        size = self._proto.constraints[interval].interval.size
        domains = (domain_of(self._proto.variables[index].domain) for index in size.vars)
        return int(size.offset + sum(min(w * d.lo, w * d.hi) for w, d in zip(size.coeffs, domains)))

    def _no_overlap(self, body: Any) -> Operand:
        """An interval of size 0 counts, and an absent one does not."""
        tasks = self._tasks(body.intervals)
        starts = [task.start for task in tasks]
        if all(task.is_present == 1 for task in tasks):
            return DisjunctiveStrict.term(starts, [task.size for task in tasks])
        if all(self._least_size(interval) > 0 for interval in body.intervals):
            return Disjunctive.term(starts, [task.size_if_present for task in tasks])
        return pairwise_no_overlap([[task] for task in tasks])

    def _no_overlap_2d(self, body: Any) -> Operand:
        across, up = self._tasks(body.x_intervals), self._tasks(body.y_intervals)
        if any(task.is_present != 1 for task in (*across, *up)):
            return pairwise_no_overlap(list(zip(across, up)))
        starts = [[task.start for task in axis] for axis in (across, up)]
        return Diffn.term(*starts, *([task.size for task in axis] for axis in (across, up)))

    def _cumulative(self, body: Any) -> Operand:
        capacity = self.expression(body.capacity) if body.has_capacity() else 0
        return cumulative(self._tasks(body.intervals), self._expressions(body.demands), capacity)


def _signed(linear: Any, sign: int) -> tuple[list[tuple[int, int]], int]:
    return sorted((index, sign * weight) for index, weight in zip(linear.vars, linear.coeffs)), sign * linear.offset


class _Arc(NamedTuple):
    """An arc of a circuit or routes constraint, with its literal."""

    tail: int
    head: int
    is_taken: Operand


def _circuit(builder: ModelBuilder, arcs: Sequence[_Arc], is_enforced: Operand) -> Operand:
    """A subcircuit over a hidden successor variable for each node."""
    places = {node: place for place, node in enumerate(_nodes(arcs), 1)}
    successors = builder.hidden("gsymex_successor", len(places), Domain.range(1, len(places)))
    links = (implies([a.is_taken], comparison(successors[places[a.tail] - 1], "==", places[a.head])) for a in arcs)
    idle = (comparison(successor, "==", place) for place, successor in enumerate(successors, 1))
    return all_of(
        [Subcircuit.term(successors), _if_enforced(is_enforced, [*_visited_once(arcs, places), *links], idle)]
    )


def _routes(builder: ModelBuilder, arcs: Sequence[_Arc], is_enforced: Operand) -> Operand:
    """Tours from the depot, node 0. A hidden step counter for each node rules out cycles that miss the depot."""
    stops = [node for node in _nodes(arcs) if node]
    counters = builder.hidden("gsymex_step", len(stops), Domain.range(0, len(stops))) if stops else []
    steps: dict[int, Operand] = {0: 0, **dict(zip(stops, counters))}
    rules = list(_visited_once(arcs, stops))
    for tail, head, is_taken in arcs:
        if head:
            rules.append(
                implies([is_taken], comparison(steps[head], "==", 0 if tail == head else total([steps[tail]], 1)))
            )
        elif not tail:
            rules.append(negation(is_taken))
    return _if_enforced(is_enforced, rules, (comparison(counter, "==", 0) for counter in counters))


def _nodes(arcs: Sequence[_Arc]) -> list[int]:
    return sorted({node for arc in arcs for node in (arc.tail, arc.head)})


def _visited_once(arcs: Sequence[_Arc], nodes: Iterable[int]) -> Iterator[Operand]:
    leaving: dict[int, list[Operand]] = {}
    entering: dict[int, list[Operand]] = {}
    for tail, head, is_taken in arcs:
        leaving.setdefault(tail, []).append(is_taken)
        entering.setdefault(head, []).append(is_taken)
    return (comparison(total(side.get(node, [])), "==", 1) for node in nodes for side in (leaving, entering))


def _if_enforced(is_enforced: Operand, rules: Iterable[Operand], otherwise: Iterable[Operand]) -> Operand:
    """The rules if the constraint is enforced. If not, `otherwise` still determines the hidden variables."""
    enforced = all_of(implies([is_enforced], rule) for rule in rules)
    return enforced if is_enforced == 1 else all_of([enforced, implies([negation(is_enforced)], all_of(otherwise))])
