"""Copying the vertices and the forms of a repeated constraint, against building each anew."""

from random import Random

from support.helpers import seeds

import gsymex
from gsymex.budgets import Deadline
from gsymex.detection.detect import points_of
from gsymex.detection.graph.expressions import ExpressionVertices
from gsymex.detection.graph.fast_paths import RepeatedVertices
from gsymex.detection.graph.parse_graph import GraphBuilder
from gsymex.detection.verification.constraint_forms import ExpressionForms
from gsymex.detection.verification.fast_paths import RepeatedForms
from gsymex.detection.verification.form_store import FormStore

PATTERNS = [
    "{} * {} + 2 * {} * {} >= 2",
    "{} + 2 * {} != {} + {}",
    "max({}, {}) <= abs({} - {})",
    "{} < {} || {} == {} + 1",
    "[3, 1, 2, 2][{} + 1] + {} >= {} % 2 + {}",
    "({} != {}) + ({} != {}) == 1",
]


def repetitive(seed):
    """Variables repeat within some constraints, and some have another domain, so not all that looks alike is."""
    rng, pattern = Random(seed), PATTERNS[seed % len(PATTERNS)]
    domains = rng.sample(["0..1", "0..3", "{0, 1, 3}", "0..40"], 2)
    names = [*(f"x[{k}]" for k in range(9)), "y"]
    rows = [sorted(rng.choice([rng.sample, rng.choices])(names, k=4)) for _ in range(40)]
    rows += [[f"w[{k}, {j}]" for j in range(4)] for k in range(4)]
    constraints = "".join(f"off[{k}] || ({pattern.format(*row)});" for k, row in enumerate(rows))
    return gsymex.parse(
        f"bool off[0..43]; int x[0..8] in {domains[0]}; int y in {domains[1]}; int w[0..3, 0..3] in 0..2; {constraints}"
    )


@seeds(12)
def test_copied_vertices_are_those_that_would_be_built(seed):
    points = points_of(model := repetitive(seed))
    builder, built = GraphBuilder([("point",)] * len(points), Deadline()), []
    vertices = ExpressionVertices(points, builder, with_cells=True)
    repeats = RepeatedVertices(
        points, builder, lambda constraint: built.append(constraint) or [vertices.event(constraint, True)]
    )
    for constraint in model.constraints:
        assert repeats.roots(constraint) == [vertices.event(constraint, True)]
    assert len(built) < len(model.constraints)


@seeds(12)
def test_renamed_forms_are_those_that_would_be_built(seed):
    points = points_of(model := repetitive(seed))
    store, renamed = FormStore(len(points), Deadline()), 0
    forms, repeated = ExpressionForms(points, store), RepeatedForms(points, store)
    for constraint in model.constraints:
        found = repeated.form(constraint)
        assert found in (-1, forms.truth(constraint, True))
        repeated.note(constraint, forms.truth(constraint, True))
        renamed += found >= 0
    assert renamed


def test_copying_stops_at_its_limit_and_at_a_foreign_point():
    builder, store = GraphBuilder([("point",)] * 6, Deadline()), FormStore(6, Deadline())
    root, form = builder.vertex(("all",), (0, 1, 2)), store.form("all", (0, 1, 2))
    for width, most, works in ((3, 3, True), (3, 2, False), (2, 3, False)):
        source, target = range(width), range(3, 3 + width)
        assert builder.copies([root], [source], [target], most) == ([root + 1] if works else None)
        assert store.renamed(form, [(source, target)], most) == (form + 1 if works else -1)
