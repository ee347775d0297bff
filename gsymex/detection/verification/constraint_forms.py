"""The verifier's canonical forms of global constraints, conditions and functions."""

from __future__ import annotations

from abc import abstractmethod
from collections import Counter
from collections.abc import Hashable, Iterable, Sequence
from itertools import product

from gsymex.detection import tuning
from gsymex.detection.verification.fast_paths import ALL, NONE, NOT_ALL, SOME
from gsymex.detection.verification.form_store import FormStore
from gsymex.detection.verification.integer_forms import IntegerForms, sum_in
from gsymex.model import expr as x
from gsymex.model import shapes
from gsymex.model.constraints.base import Global
from gsymex.model.domain import Domain
from gsymex.model.expr import Const, Expr
from gsymex.model.functions.base import Function
from gsymex.model.functions.element import Element
from gsymex.model.linear import Linear
from gsymex.model.logic import is_literal
from gsymex.symmetry.points import Points

AT_MOST_ONE, EXACTLY_ONE = sum_in([(0, 1)]), sum_in([(1, 1)])


def tagged(parts: Iterable[tuple[int, int]]) -> dict[int, tuple[int, ...]]:
    """For each form, all the numbers that it comes with."""
    tags: dict[int, list[int]] = {}
    for part, tag in parts:
        tags.setdefault(part, []).append(tag)
    return {part: tuple(sorted(numbers)) for part, numbers in tags.items()}


class GlobalForms(IntegerForms):
    """Adds the forms of global constraints, which follow from their shapes."""

    @abstractmethod
    def outcomes(self, expr: Expr) -> dict[int, int]:
        """For each value that an expression can have, whether it has it. Empty if it is only seen as an amount."""

    @abstractmethod
    def takes(self, expr: Expr, value: int) -> int: ...

    def in_order(self, label: Hashable, parts: Iterable[int]) -> int:
        return self.store.form(label, tagged((part, place) for place, part in enumerate(parts)))

    def constraint(self, constraint: Global, shape: shapes.Shape, wanted: bool) -> int:
        if isinstance(shape, shapes.Distinct | shapes.InTable):
            return self._condition(shape, wanted)
        return self.store.form(("global", constraint.name, wanted), [self.tree(shape)])

    def tree(self, root: shapes.Shape) -> int:
        """The form of a shape. It takes no recursion, as a shape can be as deep as its constraint is long."""
        forms: dict[shapes.Shape, int] = {}
        pending = [root]
        while pending:
            shape = pending.pop()
            if shape in forms:
                continue
            if not isinstance(shape, shapes.Row | shapes.Bag):
                forms[shape] = self._leaf(shape)
            elif missing := [part for part in shape.parts if part not in forms]:
                pending += [shape, *missing]
            elif isinstance(shape, shapes.Row):
                forms[shape] = self.in_order("row", [forms[part] for part in shape.parts])
            else:
                forms[shape] = self.store.form("bag", Counter([forms[part] for part in shape.parts]))
        return forms[root]

    def _leaf(self, shape: shapes.Shape) -> int:
        if isinstance(shape, shapes.Takes):
            return self.takes(shape.expr, shape.value)
        if isinstance(shape, int):
            return self.affine({}, shape)
        if isinstance(shape, Expr):
            return self.value(shape)
        if isinstance(shape, Linear):
            return self.total(shape)
        if isinstance(shape, shapes.Labels):
            return self._labels(shape)
        if isinstance(shape, shapes.Successors):
            return self._successors(shape.exprs)
        if isinstance(shape, shapes.Distinct | shapes.InTable):
            return self._condition(shape, True)
        raise NotImplementedError(f"the shape {type(shape).__name__} has no form")

    def _condition(self, shape: shapes.Distinct | shapes.InTable, wanted: bool) -> int:
        form = self.store.form
        if isinstance(shape, shapes.InTable):
            columns = [
                map({value: self.takes(expr, value) for value in set(column)}.__getitem__, column)
                for expr, column in zip(shape.exprs, zip(*shape.rows))
            ]
            rows = [self.joined(ALL, row) for row in (zip(*columns) if shape.exprs else shape.rows)]
            return self.joined(SOME, rows) if wanted else form(NONE, rows)
        takers = self.takers(shape.exprs)
        if not takers:
            parts = [self.up_to_shift("distinct", shapes.Labels(shape.exprs))]
        elif len(takers) == len(shape.exprs):
            parts = [form(EXACTLY_ONE, Counter(rivals)) for rivals in takers]
        else:
            parts = [self.at_most_one(rivals) for rivals in takers if len(rivals) > 1]
        return self.joined(ALL, parts) if wanted else form(NOT_ALL, parts)

    def at_most_one(self, rivals: Sequence[int]) -> int:
        return self.store.form(NOT_ALL, rivals) if len(rivals) == 2 else self.store.form(AT_MOST_ONE, Counter(rivals))

    def takers(self, exprs: Sequence[Expr]) -> list[list[int]]:
        """For each value, whether each expression that can take it does. Empty unless all have outcomes."""
        return [[form for form, _ in rivals] for rivals in self._takers(exprs).values()]

    def _takers(self, exprs: Sequence[Expr]) -> dict[int, list[tuple[int, int]]]:
        by_value: dict[int, list[tuple[int, int]]] = {}
        if all(map(self.outcomes, exprs)):
            for place, expr in enumerate(exprs):
                for value, form in self.outcomes(expr).items():
                    by_value.setdefault(value, []).append((form, place))
        return by_value

    def _labels(self, shape: shapes.Labels) -> int:
        takers = self._takers(shape.exprs)
        if shape.exprs and not takers:
            return self.up_to_shift("labels", shape)
        weights = shape.weights or [1] * len(shape.exprs)
        classes = [
            self.store.form("takers", tagged((form, weights[place]) for form, place in rivals))
            for value, rivals in takers.items()
            if value != shape.ignored
        ]
        return self.store.form("bag", Counter(classes))

    def up_to_shift(self, name: str, shape: shapes.Labels) -> int:
        """Which amounts are equal is the same when they are counted from their least bound, or from their greatest."""
        weights = shape.weights or [1] * len(shape.exprs)
        lo, hi = min((e.lo for e in shape.exprs), default=0), max((e.hi for e in shape.exprs), default=0)
        ways = []
        for sign, offset in ((1, -lo), (-1, hi)):
            ignored = None if shape.ignored is None else sign * shape.ignored + offset
            amounts = [self.value(expr, sign, offset) for expr in shape.exprs]
            ways.append(self.store.form((name, ignored), tagged(zip(amounts, weights))))
        return self.joined("max", ways)

    def _successors(self, exprs: Sequence[Expr]) -> int:
        """A node is the arcs out of it and into it. Each arc has a form to itself, so this tells the whole graph."""
        form = self.store.form
        if not all(map(self.outcomes, exprs)):
            return self.in_order("row", map(self.value, exprs))
        choices = [{} if isinstance(expr, Const) else self.outcomes(expr) for expr in exprs]
        arcs = [(tail, head, taken) for tail, heads in enumerate(choices, 1) for head, taken in heads.items()]
        for tail, expr in enumerate(exprs, 1):
            if isinstance(expr, Const):
                # This form is always true. Its parts only tell it from the other arcs that are.
                before = [heads[tail] for heads in choices if tail in heads]
                after = choices[expr.lo - 1].values() if 1 <= expr.lo <= len(exprs) else ()
                arcs.append((tail, expr.lo, form("between", [form("arcs", before), form("arcs", after)])))
        uses = Counter([taken for _, _, taken in arcs])
        out_of: list[list[int]] = [[] for _ in exprs]
        into: list[list[int]] = [[] for _ in exprs]
        for tail, head, taken in arcs:
            if 1 <= head <= len(exprs):
                arc = form(("arc", tail, head), [taken]) if uses[taken] > 1 else taken
                out_of[tail - 1].append(arc)
                into[head - 1].append(arc)
        nodes = [(form("arcs", leaving), form("arcs", entering)) for leaving, entering in zip(out_of, into)]
        ways = [form("nodes", Counter([self.in_order("node", node[::step]) for node in nodes])) for step in (1, -1)]
        return form("either way", ways)


class ExpressionForms(GlobalForms):
    """Builds the form of any expression."""

    def __init__(self, points: Points, store: FormStore) -> None:
        super().__init__(points, store)
        self._truths: tuple[dict[x.Expr, int], dict[x.Expr, int]] = {}, {}
        self._outcomes: dict[x.Expr, dict[int, int]] = {}
        self._takes: dict[tuple[x.Expr, int], int] = {}
        self._arrays: dict[tuple[x.Expr, ...], int] = {}
        self._always, self._never = store.form(ALL, ()), store.form(SOME, ())

    def truth(self, expr: x.Expr, wanted: bool) -> int:
        known = self._truths[wanted]
        form = known.get(expr)
        if form is None:
            form = self.booleans.truth(expr, wanted)
            form = known[expr] = self._truth(expr, wanted) if form < 0 else form
        return form

    def _truth(self, expr: x.Expr, wanted: bool) -> int:
        if isinstance(expr, x.And) and (all(map(is_literal, expr.args)) or not self.tables.of(expr)):
            return self.joined(ALL if wanted else SOME, [self.truth(arg, wanted) for arg in expr.args])
        if isinstance(expr, x.Not):
            return self.truth(expr.args[0], not wanted)
        if isinstance(expr, x.Const):
            return self._always if expr.lo == wanted else self._never
        if table := self.tables.of(expr):
            return self.table_has(table, wanted)
        if isinstance(expr, x.Xor):
            return self._parity(expr.args, wanted)
        if isinstance(expr, x.In):
            return self._comparison(expr, wanted)
        if isinstance(expr, Global):
            return self.constraint(expr, expr.shape(), wanted)
        if isinstance(expr, x.Sum):
            return self.total_in(expr, Domain.of([int(wanted)]))
        if entries := self._entry_outcomes(expr):
            return entries.get(wanted, self._never)
        return self.function(expr, wanted)

    def _parity(self, args: tuple[x.Expr, ...], odd: bool) -> int:
        if len(args) > tuning.MOST_LISTED_PARITY:
            return self.store.form(("parity", odd), Counter([self.truth(arg, True) for arg in args]))
        *free, last = [(self.truth(arg, False), self.truth(arg, True)) for arg in args]
        ways = [
            self.joined(ALL, [*map(tuple.__getitem__, free, bits), last[(sum(bits) + odd) % 2]])
            for bits in product((0, 1), repeat=len(free))
        ]
        return self.joined(SOME, ways)

    def _comparison(self, expr: x.In, wanted: bool) -> int:
        subject = expr.args[0]
        if coincidence := self.coincidence(expr):
            pairs, truth_on_a_pair = coincidence
            ways = [self.joined(ALL, pair) for pair in pairs]
            return self.joined(SOME, ways) if wanted == truth_on_a_pair else self.store.form(NONE, ways)
        if outcomes := self.outcomes(subject):
            return self.joined(SOME, [form for value, form in outcomes.items() if (value in expr.data) == wanted])
        return self.total_in(subject, expr.data if wanted else x.possible_values(subject) - expr.data)

    def coincidence(self, expr: x.In) -> tuple[list[tuple[int, int]], bool] | None:
        """Where one value of a sum of two is singled out: the pairs of outcomes that give it, and the truth there."""
        subject, values = expr.args[0], expr.data
        if not isinstance(subject, x.Sum) or len(subject.args) != 2:
            return None
        singled_out = values if values.size == 1 else values.complement(subject.lo, subject.hi)
        if singled_out.size != 1 or not all(map(self.outcomes, subject.args)):
            return None
        (left, left_weight), (right, right_weight) = subject.terms
        pairs, partners = [], self.outcomes(right)
        for value, form in self.outcomes(left).items():
            partner, rest = divmod(singled_out.lo - subject.constant - left_weight * value, right_weight)
            if not rest and partner in partners:
                pairs.append((form, partners[partner]))
        return pairs, singled_out is values

    def takes(self, expr: x.Expr, value: int) -> int:
        if outcomes := self.outcomes(expr):
            return outcomes.get(value, self._never)
        if (expr, value) not in self._takes:
            self._takes[expr, value] = self.total_in(expr, Domain.of([value]))
        return self._takes[expr, value]

    def outcomes(self, expr: x.Expr) -> dict[int, int]:
        if expr not in self._outcomes:
            self._outcomes[expr] = self._new_outcomes(expr)
        return self._outcomes[expr]

    def _new_outcomes(self, expr: x.Expr) -> dict[int, int]:
        if isinstance(expr, x.Const):
            return {expr.lo: self._always}
        if expr.is_boolean:
            return {0: self.truth(expr, False), 1: self.truth(expr, True)}
        if isinstance(expr, x.Var):
            return dict(zip(expr.domain, self.points.of[expr])) if self.points.is_listed(expr) else {}
        if table := self.tables.of(expr):
            return {value: self.table_has(table, value) for value in table.cells_with}
        if isinstance(expr, x.Sum) and len(expr.args) == 1:
            return {value: ways[0] for value, ways in self._sum_outcomes(expr).items()}
        return self._entry_outcomes(expr)

    def _sum_outcomes(self, expr: x.Sum) -> dict[int, tuple[int, ...]]:
        """For each value, the outcomes of the terms that give it. Empty if there are two ways to some value."""
        ways: dict[int, tuple[int, ...]] = {expr.constant: ()}
        for arg, weight in expr.terms:
            outcomes = self.outcomes(arg).items()
            longer = [(at + weight * value, (*way, form)) for at, way in ways.items() for value, form in outcomes]
            ways = dict(longer)
            if len(ways) < len(longer):
                return {}
        return ways

    def _picks(self, expr: x.Expr) -> list[tuple[int, x.Expr]]:
        """For a look-up, each outcome of its index with the entry that it picks."""
        if not isinstance(expr, Element):
            return []
        index, count = expr.args[0], len(expr.args) - 1
        places = self.outcomes(index)
        if not places and isinstance(index, x.Sum) and index.hi - index.lo < tuning.MOST_LOOK_UP_CASES:
            places = {place: self.joined(ALL, way) for place, way in self._sum_outcomes(index).items()}
        zero = self.points.model.pool.false
        return [(form, expr.args[1 + place] if 0 <= place < count else zero) for place, form in places.items()]

    def _entry_outcomes(self, expr: x.Expr) -> dict[int, int]:
        picks = self._picks(expr)
        if sum(x.possible_values(entry).size for _, entry in picks) > tuning.MOST_LOOK_UP_CASES:
            return {}
        if not all(self.outcomes(entry) for _, entry in picks):
            return {}
        ways: dict[int, list[int]] = {}
        for picked, entry in picks:
            for value, form in self.outcomes(entry).items():
                way = picked if isinstance(entry, x.Const) else self.joined(ALL, (picked, form))
                ways.setdefault(value, []).append(way)
        return {value: self.joined(SOME, forms) for value, forms in ways.items()}

    def _array(self, entries: tuple[x.Expr, ...]) -> int:
        """Many look-ups may share one long array."""
        form = self._arrays.get(entries)
        if form is None:
            form = self._arrays[entries] = self.in_order("row", map(self.value, entries))
        return form

    def function(self, expr: x.Expr, upward: bool) -> int:
        if not isinstance(expr, Function):
            raise NotImplementedError(f"{type(expr).__name__} has no form")
        sign, offset = (1, -expr.lo) if upward else (-1, expr.hi)
        shape = expr.shape()
        if isinstance(shape, shapes.Extremum):
            parts = [self.value(arg, sign * factor, offset) for arg, factor in shape.terms]
            return self.joined("min" if shape.is_greatest != upward else "max", parts)
        if picks := self._picks(expr):
            options = [self.in_order("if", (picked, self.value(entry, sign, offset))) for picked, entry in picks]
            return self.store.form("one of", options)
        if isinstance(shape, shapes.DistinctCount):
            taken = Counter([self.joined(SOME, rivals) for rivals in self.takers(shape.exprs)])
            value = self.affine(taken) if taken else self.up_to_shift("how many", shapes.Labels(shape.exprs))
        elif isinstance(shape, shapes.Factors):
            value = self.store.form("product", Counter(map(self.value, shape.exprs)))
        elif isinstance(shape, shapes.Operands):
            operands = self.value(shape.exprs[0]), self._array(shape.exprs[1:])
            value = self.in_order(("operands", expr.name, expr.data), operands)
        else:
            value = self.store.form(("function", expr.name), [self.tree(shape)])
        return self.affine({value: sign}, offset)
