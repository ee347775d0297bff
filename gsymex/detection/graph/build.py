"""Builds the parse graph of a model, after choosing which variables get a point for each value.

Values can be interchangeable only where something tells them apart by identity. Arithmetic alone ties them in order,
and leaves just the reflection. The choice depends on sizes and uses, never on names, so it is itself symmetric.
"""

from __future__ import annotations

from array import array
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import combinations

from gsymex.budgets import Deadline
from gsymex.detection import tuning
from gsymex.detection.graph.build_for_cnf import build_cnf_graph
from gsymex.detection.graph.expressions import ExpressionVertices
from gsymex.detection.graph.fast_paths import RepeatedVertices
from gsymex.detection.graph.parse_graph import NOT_ALL, Colour, GraphBuilder, ParseGraph
from gsymex.model import expr as x
from gsymex.model.constraints.all_different import AllDifferent
from gsymex.model.constraints.base import Global
from gsymex.model.labels_and_amounts import labels_in
from gsymex.model.linear import Linear, relate
from gsymex.model.logic import different_pair
from gsymex.model.model import Model
from gsymex.permgroups.partition import Partition
from gsymex.symmetry.points import Points


def listed_variables(model: Model) -> set[x.Var]:
    """The variables with more than two values that get a point for each."""
    if model.written.is_cnf_or_opb or all(var.hi - var.lo == 1 for var in model.variables):
        return set()
    uses = Counter(var for node in model.expressions for var in labels_in(node) if var.domain.size > 2)
    used = set(model.expressions)
    uses.update(
        var for var in model.variables if var not in used and var.domain.size <= tuning.MOST_LISTED_VALUES_IF_UNUSED
    )
    limit = tuning.MOST_LISTED_VALUES
    while (
        sum(var.domain.size * count for var, count in uses.items() if var.domain.size <= limit)
        > tuning.MOST_LISTED_VALUE_USES
    ):
        limit //= 2
    return {var for var in uses if var.domain.size <= limit}


def build_graph(points: Points, deadline: Deadline, with_cells: bool = True) -> ParseGraph:
    """The parse graph of the points' model. Raises OutOfTime past the deadline."""
    model = points.model
    if model.clauses is not None:
        assert not model.constraints
        return build_cnf_graph(points, model.clauses)
    colours = [colour for var in model.variables for colour in _point_colours(points, var)]
    # A symmetry keeps the set of the variables that make a solution.
    for point in (point for var in model.hidden for point in points.of[var]):
        colours[point] += ("hidden",)
    builder = GraphBuilder(colours, deadline)
    vertices = ExpressionVertices(points, builder, with_cells)
    repeats = RepeatedVertices(points, builder, lambda constraint: list(_required(constraint, vertices, builder)))
    roots: list[int] = []
    partners = array("i", [-1]) * len(points)
    for of_variable in points.of.values():
        if len(of_variable) == 2:
            partners[of_variable[0]], partners[of_variable[1]] = of_variable[1], of_variable[0]
        else:
            roots.append(vertices.shapes.exactly_one(Counter(of_variable)))
    for constraint in _with_differences_unified(model, deadline):
        deadline.check()
        if (root := vertices.bits.event(constraint, True)) >= 0:
            roots.append(root)
        else:
            roots += repeats.roots(constraint)
    if model.cost:
        roots.append(builder.vertex(("objective",), [vertices.affine(Linear([(model.cost, 1)]))]))
    return builder.finish(roots, partners)


def _point_colours(points: Points, var: x.Var) -> list[Colour]:
    if var.domain.size == 2:
        return [("literal",), ("literal",)]
    if points.is_listed(var):
        return [("value",)] * var.domain.size
    # An end stands for the distance from it, so its colour is the domain as seen from there.
    return [("end", var.domain.preimage(1, var.lo).intervals), ("end", var.domain.preimage(-1, var.hi).intervals)]


def _required(constraint: x.Expr, vertices: ExpressionVertices, builder: GraphBuilder) -> Iterable[int]:
    """A constraint's roots. Each forbidden pair of values is its own, as a symmetry may regroup them."""
    if table := vertices.tables.table(constraint):
        forbidden = table.levels.get(0, [])
        if len(forbidden) <= len(table.levels.get(1, [])):
            return [builder.vertex(NOT_ALL, cell) for cell in vertices.tables.cell_points(table, forbidden)]
        return [vertices.event(constraint, True)]
    if isinstance(constraint, Global):
        return vertices.shapes.required(constraint)
    core = constraint.args[0] if isinstance(constraint, x.Not) else constraint
    if isinstance(core, x.In) and (equation := vertices.equation(core)):
        matches, means_equal = equation
        if means_equal != (core is constraint):
            return [builder.vertex(NOT_ALL, match) for match in matches]
    return [vertices.event(constraint, True)]


def _with_differences_unified(model: Model, deadline: Deadline) -> Iterator[x.Expr]:
    """The constraints, with each connected set of != and alldifferent spelt in one way."""
    pairs: dict[x.Expr, Sequence[x.Expr]] = {c: pair for c in model.constraints if (pair := different_pair(c))}
    if not pairs:
        yield from model.constraints
        return
    scopes = pairs | {
        c: c.args
        for c in model.constraints
        if isinstance(c, AllDifferent) and all(isinstance(arg, x.Var) for arg in c.args)
    }
    yield from (constraint for constraint in model.constraints if constraint not in scopes)
    linked = Partition((scope[0].id, var.id) for scope in scopes.values() for var in scope)
    components: dict[int, list[x.Expr]] = {}
    for constraint, scope in scopes.items():
        components.setdefault(linked.find(scope[0].id), []).append(constraint)
    pool = model.pool.copy()
    for constraints in components.values():
        if not any(constraint in pairs for constraint in constraints):
            yield from constraints
            continue
        members = x.by_id({var for constraint in constraints for var in scopes[constraint]})
        rivals: dict[x.Expr, set[x.Expr]] = {var: set() for var in members}
        for constraint in constraints:
            for var in scopes[constraint]:
                deadline.check()
                rivals[var].update(scopes[constraint])
        if len(members) > 2 and all(len(others) == len(members) for others in rivals.values()):
            yield pool.make(AllDifferent, members, (len(members),))
            continue
        yield from (constraint for constraint in constraints if constraint in pairs)
        for constraint in constraints:
            if constraint not in pairs:
                yield from (relate(pool, a, "!=", b) for a, b in combinations(constraint.args, 2))
