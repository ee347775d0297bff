"""Faults are put into the parse graph's builder, and the answers must stay right."""

from dataclasses import replace
from itertools import islice
from random import Random

import pytest
from support.helpers import example, seeds
from support.random_formulas import dimacs, models_of, random_formula
from support.random_globals import CONTEXTS, every_global, global_case
from support.random_models import symmetric_case
from support.symmetries import keeps_solutions
from support.value_models import value_case

import gsymex
from gsymex.budgets import OutOfTime
from gsymex.detection import detect as detection
from gsymex.detection import tuning
from gsymex.detection.graph import build
from gsymex.detection.graph.parse_graph import GraphBuilder
from gsymex.detection.verification.verify_generators import ModelVerifier
from gsymex.model.model import Model
from gsymex.notes import Notes
from gsymex.permgroups.permutation import elements
from gsymex.symmetry.points import Points

WARNING = "failed the check against the model"


def misread(monkeypatch, change):
    """The graph is built from a changed model."""

    def faulty(points, *others):
        listed = set(filter(points.is_listed, points.of))
        return build.build_graph(Points(change(points.model), listed), *others)

    monkeypatch.setattr(detection, "build_graph", faulty)


def drop_a_constraint(monkeypatch):
    misread(monkeypatch, lambda model: replace(model, constraints=model.constraints[:-1]))


def ignore_the_objective(monkeypatch):
    misread(monkeypatch, lambda model: replace(model, cost=None))


def ignore_the_projection(monkeypatch):
    misread(monkeypatch, Model.unprojected)


def drop_a_clause(monkeypatch):
    def shortened(model):
        kept = gsymex.parse(dimacs(len(model.names), model.clauses.lists()[:-1]), format="cnf")
        return replace(model, clauses=kept.written.clauses)

    misread(monkeypatch, shortened)


def confuse_weights(monkeypatch):
    monkeypatch.setattr(GraphBuilder, "weighted", lambda self, colour, weights: self.vertex(colour, weights))


def confuse_colours(monkeypatch):
    vertex = GraphBuilder.vertex
    monkeypatch.setattr(GraphBuilder, "vertex", lambda self, colour, below=(): vertex(self, colour[:1], below))


def confuse_domains(monkeypatch):
    monkeypatch.setattr(build, "_point_colours", lambda points, var: [("point",)] * len(points.of[var]))


def answer(model):
    result = gsymex.solve(model, breaking="lex")
    return result.status, result.objective


# Each comes with its mirror image, so that one of the two suffers whichever way the symmetry is broken.
@pytest.mark.parametrize(
    ("fault", "text", "mirror"),
    [
        (drop_a_constraint, "int x, y in 0..9; x + y == 9; {} - {} >= 3;", "xy"),
        (ignore_the_objective, "int x, y in 0..9; x + y == 9; minimize {} + 2 * {};", "xy"),
        (confuse_weights, "int x, y in 0..9; x + y == 9; {} + 2 * {} <= 11;", "xy"),
        (confuse_colours, "int x, y in 0..9; x + y == 9; minimize {} + 2 * {};", "xy"),
        (confuse_domains, "int x in {}; int y in {}; x + y == 7;", ["{0, 1, 9}", "{0, 6, 9}"]),
        (drop_a_clause, "p cnf 3 6\n1 2 0\n-1 -2 0\n1 2 3 0\n1 2 -3 0\n-1 -2 3 0\n{} -{} 0\n", "12"),
    ],
)
def test_a_fault_that_would_change_the_answer_is_caught(fault, text, mirror, monkeypatch, caplog):
    language = "cnf" if text.startswith("p cnf") else "gs"
    models = [gsymex.parse(text.format(*names), format=language) for names in (mirror, mirror[::-1])]
    right = list(map(answer, models))
    assert WARNING not in caplog.text
    fault(monkeypatch)
    assert list(map(answer, models)) == right
    assert WARNING in caplog.text
    monkeypatch.setattr(ModelVerifier, "is_symmetry", lambda *_: True)
    assert list(map(answer, models)) != right


def check_subgroup(model, solutions):
    notes = Notes()
    group = detection.detect(model, detection.Detection(), notes)
    assert all(keeps_solutions(group.points, generator, solutions) for generator in group.generators)
    assert len(list(islice(elements(group.generators), 300))) == min(group.order, 300) or group.complete
    assert group.complete != any(WARNING in note for note in notes)


FAULTS = [drop_a_constraint, ignore_the_objective, confuse_weights, confuse_colours, confuse_domains]


@seeds(30)
def test_what_is_left_is_a_true_subgroup_with_its_order(seed, monkeypatch):
    rng = Random(seed)
    case = rng.choice([symmetric_case, value_case])(rng, optimise=seed % 5 == 1)
    FAULTS[seed % 5](monkeypatch)
    monkeypatch.setattr(tuning, "LEAST_COPIES", 2)
    check_subgroup(gsymex.parse(case.text), case.solutions)


@every_global
@seeds(2)
def test_no_fault_gets_past_a_global(constraint, seed, monkeypatch):
    rng = Random(seed)
    case = global_case(rng, constraint, rng.choice(list(CONTEXTS)))
    (confuse_weights, confuse_colours)[seed % 2](monkeypatch)
    check_subgroup(gsymex.parse(case.text), case.solutions)


@seeds(20)
def test_what_is_left_of_a_formula_is_a_true_subgroup(seed, monkeypatch):
    count, clauses = random_formula(Random(seed))
    drop_a_clause(monkeypatch)
    check_subgroup(gsymex.parse(dimacs(count, clauses), format="cnf"), dict.fromkeys(models_of(count, clauses)))


@pytest.mark.parametrize(
    ("text", "language"),
    [("p cnf 3 1\nc p show 1 2 0\n1 2 3 0\n", "cnf"), ("* ind 1 2 0\n1 x1 1 x2 1 x3 >= 1;\n", "opb")],
)
def test_hidden_variables_are_not_mixed_with_the_others(text, language, monkeypatch):
    ignore_the_projection(monkeypatch)
    group = gsymex.detect(gsymex.parse(text, format=language))
    assert (group.order, group.complete) == (2, False)


def test_the_swaps_on_either_side_of_a_false_one_are_kept(monkeypatch):
    drop_a_constraint(monkeypatch)
    model = gsymex.parse("bool x[1..7]; sum(x) == 3; x[1] || x[2] || x[3];")
    group = gsymex.detect(model)
    assert (group.order, group.complete, [feature.size for feature in group.structure]) == (6 * 24, False, [3, 4])
    assert gsymex.count(model).solutions == 35 - 4


def test_generators_that_the_time_did_not_reach_are_not_used(monkeypatch, caplog):
    is_symmetry, examined = ModelVerifier.is_symmetry, []

    def three_only(self, permutation):
        if len(examined) == 3:
            raise OutOfTime
        examined.append(permutation)
        return is_symmetry(self, permutation)

    monkeypatch.setattr(ModelVerifier, "is_symmetry", three_only)
    group = detection.detect(example("pigeons"), detection.Detection(), Notes())
    assert (group.order, group.complete, len(group.generators)) == (24, False, 3)
    assert all(generator in examined for generator in group.generators)
    assert "cut short" in caplog.text
    assert WARNING not in caplog.text
