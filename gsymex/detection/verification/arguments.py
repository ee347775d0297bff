"""The forms of the arguments of global constraints, which follow from their shapes."""

from __future__ import annotations

from abc import abstractmethod
from collections import Counter
from collections.abc import Hashable, Iterable, Sequence

from gsymex.detection.verification.amounts import AmountForms, sum_in
from gsymex.detection.verification.connectives import ALL, NONE, NOT_ALL, SOME
from gsymex.model import shapes
from gsymex.model.constraints.base import Global
from gsymex.model.expr import Const, Expr
from gsymex.model.linear import Linear

AT_MOST_ONE, EXACTLY_ONE = sum_in([(0, 1)]), sum_in([(1, 1)])


def tagged(parts: Iterable[tuple[int, int]]) -> dict[int, tuple[int, ...]]:
    """For each form, all the numbers that it comes with."""
    tags: dict[int, list[int]] = {}
    for part, tag in parts:
        tags.setdefault(part, []).append(tag)
    return {part: tuple(sorted(numbers)) for part, numbers in tags.items()}


class ArgumentForms(AmountForms):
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
