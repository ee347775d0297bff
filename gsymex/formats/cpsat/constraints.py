"""The meaning of each kind of CP-SAT constraint, as cp_model.proto gives it."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from typing import Any

from gsymex.formats.bridge import phrases
from gsymex.formats.bridge.draft import Draft
from gsymex.formats.bridge.phrases import Task, all_of, among, any_of, compared, given, negation, times, total
from gsymex.formats.cpsat import tours
from gsymex.model.constraints.all_different import AllDifferent
from gsymex.model.constraints.diffn import Diffn
from gsymex.model.constraints.disjunctive import Disjunctive, DisjunctiveStrict
from gsymex.model.domain import Domain
from gsymex.model.terms import Lookup, Operand, Term

_LEAST, _GREATEST = -(2**63), 2**63 - 1


def domain_of(ends: Iterable[int]) -> Domain:
    flat = list(ends)
    return Domain(zip(flat[::2], flat[1::2]))


def restricted(term: Operand, ends: Iterable[int]) -> Term:
    """The term lies in a domain as CP-SAT writes it; as a comparison where that is one."""
    flat = list(ends)
    if len(flat) == 2 and (flat[0] in (flat[1], _LEAST) or flat[1] == _GREATEST):
        lo, hi = flat
        return compared(term, "<=", hi) if lo == _LEAST else compared(term, "==" if lo == hi else ">=", lo)
    if len(flat) == 4 and flat == [_LEAST, flat[1], flat[1] + 2, _GREATEST]:
        return compared(term, "!=", flat[1] + 1)
    return among(term, domain_of(flat))


class Constraints:
    """`terms` has a variable, a constant or a gate's condition for each of the proto's variables."""

    def __init__(self, proto: Any, draft: Draft, terms: Sequence[Operand]) -> None:
        self._proto = proto
        self._draft = draft
        self._terms = terms
        self._literals: dict[int, Operand] = {}
        self.plain: dict[str, Callable[[Any], Operand]] = {
            "linear": lambda c: restricted(self.weighted(c.vars, c.coeffs), c.domain),
            "bool_or": lambda c: any_of(self.literals(c.literals)),
            "bool_and": lambda c: all_of(self.literals(c.literals)),
            "bool_xor": lambda c: phrases.odd(self.literals(c.literals)),
            "at_most_one": lambda c: compared(total(self.literals(c.literals)), "<=", 1),
            "exactly_one": lambda c: compared(total(self.literals(c.literals)), "==", 1),
            "int_prod": lambda c: self._function("*", c),
            "lin_max": self._maximum,
            "int_div": lambda c: self._function("/", c),
            "int_mod": lambda c: self._function("%", c),
            "all_diff": lambda c: AllDifferent.term(self._expressions(c.exprs)),
            "element": self._element,
            "table": self._table,
            "automaton": self._automaton,
            "inverse": lambda c: phrases.inverse(self._references(c.f_direct), self._references(c.f_inverse)),
            "reservoir": self._reservoir,
            "interval": self._interval,
            "no_overlap": self._no_overlap,
            "no_overlap_2d": self._no_overlap_2d,
            "cumulative": self._cumulative,
        }
        self._on_arcs = {"circuit": tours.circuit, "routes": tours.routes}
        self.kinds = {*self.plain, *self._on_arcs}

    def read(self, kind: str, constraint: Any) -> Operand:
        conditions, body = self.literals(constraint.enforcement_literal), getattr(constraint, kind)
        if kind in self.plain:
            return given(conditions, self.plain[kind](body))
        arcs = list(map(tours.Arc, body.tails, body.heads, self.literals(body.literals)))
        return self._on_arcs[kind](self._draft, arcs, all_of(conditions)) if arcs else 1

    def literals(self, references: Iterable[int]) -> list[Operand]:
        return [self._literals.get(reference) or self._new_literal(reference) for reference in references]

    def _new_literal(self, reference: int) -> Operand:
        truth = self._draft.truth(self._terms[max(reference, ~reference)])
        literal = truth if reference >= 0 else negation(truth)
        # A constant may stand for a gate's output while its condition is read.
        if isinstance(literal, Term):
            self._literals[reference] = literal
        return literal

    def reference(self, reference: int) -> Operand:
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
        return compared(self.expression(body.target), "==", Term(op, operands) if operands else 1)

    def _maximum(self, body: Any) -> Operand:
        """CP-SAT has neither a minimum nor an absolute value, and states them by this."""
        parts = list(body.exprs)
        if not parts:
            return 0
        sign = -1 if any(weight < 0 for weight in body.target.coeffs) else 1
        operands = tuple(self.expression(part, sign) for part in parts)
        result = Term("max" if sign > 0 else "min", operands)
        if sign > 0 and len(parts) == 2 and _signed(parts[0], 1) == _signed(parts[1], -1):
            result = Term("abs", operands[:1])
        return compared(self.expression(body.target, sign), "==", result)

    def _element(self, body: Any) -> Operand:
        if len(body.vars):
            index, target, *entries = self._references([body.index, body.target, *body.vars])
        else:
            index, target, *entries = self._expressions([body.linear_index, body.linear_target, *body.exprs])
        places = Domain.range(0, len(entries) - 1)
        if isinstance(index, Term) and all(isinstance(entry, int) or entry.op == "var" for entry in entries):
            return compared(target, "==", Term("element", (index,), Lookup((places,), tuple(entries))))
        cases = (given([compared(index, "==", at)], compared(target, "==", entries[at])) for at in places)
        return all_of([among(index, places), *cases])

    def _table(self, body: Any) -> Operand:
        terms, values = self._references(body.vars) or self._expressions(body.exprs), list(body.values)
        if not terms:
            return 1
        listed = phrases.table(terms, [values[at : at + len(terms)] for at in range(0, len(values), len(terms))])
        return negation(listed) if body.negated else listed

    def _automaton(self, body: Any) -> Operand:
        word = self._references(body.vars) or self._expressions(body.exprs)
        moves = dict(zip(zip(body.transition_tail, body.transition_label), body.transition_head))
        return phrases.automaton(word, moves, body.starting_state, list(body.final_states))

    def _reservoir(self, body: Any) -> Operand:
        changes = self._expressions(body.level_changes)
        if actives := self.literals(body.active_literals):
            changes = list(map(times, changes, actives))
        levels = Domain.range(body.min_level, body.max_level)
        return phrases.reservoir(self._expressions(body.time_exprs), changes, levels)

    def _interval(self, body: Any) -> Operand:
        start, size, end = self._expressions([body.start, body.size, body.end])
        return all_of([compared(total([start, size]), "==", end), compared(size, ">=", 0)])

    def _tasks(self, intervals: Iterable[int]) -> list[Task]:
        return [self._task(self._proto.constraints[index]) for index in intervals]

    def _task(self, constraint: Any) -> Task:
        start, size = self._expressions([constraint.interval.start, constraint.interval.size])
        return Task(start, size, all_of(self.literals(constraint.enforcement_literal)))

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
            return Disjunctive.term(starts, [task.time_taken for task in tasks])
        return phrases.apart([[task] for task in tasks])

    def _no_overlap_2d(self, body: Any) -> Operand:
        across, up = self._tasks(body.x_intervals), self._tasks(body.y_intervals)
        if any(task.is_present != 1 for task in (*across, *up)):
            return phrases.apart(list(zip(across, up)))
        starts = [[task.start for task in axis] for axis in (across, up)]
        return Diffn.term(*starts, *([task.size for task in axis] for axis in (across, up)))

    def _cumulative(self, body: Any) -> Operand:
        capacity = self.expression(body.capacity) if body.has_capacity() else 0
        return phrases.cumulative(self._tasks(body.intervals), self._expressions(body.demands), capacity)


def _signed(linear: Any, sign: int) -> tuple[list[tuple[int, int]], int]:
    return sorted((index, sign * weight) for index, weight in zip(linear.vars, linear.coeffs)), sign * linear.offset
