"""The short ways that formulas take, against the general ones."""

import itertools
from dataclasses import replace
from random import Random

from pysat.solvers import Solver
from support.helpers import seeds
from support.random_formulas import colouring, dimacs, disguised, models_of, random_formula

import gsymex
from gsymex.backends.sat.encoding.choices import Encodings
from gsymex.breaking.leader import Leader
from gsymex.breaking.methods import predicates
from gsymex.breaking.options import Breaking
from gsymex.breaking.plain_clauses import split_plain
from gsymex.model.evaluator import Evaluator
from gsymex.model.terms import Term, clause
from gsymex.notes import Notes
from gsymex.run.compiled import Compiled
from gsymex.symmetry.detection.detect import detect
from gsymex.symmetry.detection.options import Detection
from gsymex.symmetry.points import Points


def spelt(term):
    return (term.op, term.data, *map(spelt, term.args))


@seeds(40)
def test_comparing_literals_is_the_general_comparison(seed):
    rng, count = Random(seed), 7
    model = gsymex.parse(dimacs(count, []), format="cnf")
    images = [(image, rng.random() < 0.3) for image in rng.sample(range(count), count)]
    moves = {2 * k + side: 2 * image + (side ^ flips) for k, (image, flips) in enumerate(images) for side in (0, 1)}
    symmetry = {point: image for point, image in moves.items() if point != image}
    order, descending, depth = rng.sample(model.variables, count), rng.sample(model.variables, 3), rng.randint(1, 9)
    short, general = (
        Leader(Points(each, ()), order, descending).constraint(symmetry, depth)
        for each in (model, replace(model, written=replace(model.written, format="gs")))
    )
    assert spelt(short) == spelt(general)


@seeds(40)
def test_the_clauses_allow_what_the_constraints_do(seed):
    rng = Random(seed)
    count, clauses = disguised(rng, *colouring(3, 3, [(0, 1)])) if seed % 5 == 0 else random_formula(rng)
    model = gsymex.parse(dimacs(count, clauses), format="cnf")
    breaking = Breaking(rng.choice(["auto", "lex", "shatter", "signature"]), rng.choice([None, "min", "max"]))
    group = detect(model, Detection())
    terms = predicates(group, breaking, Notes())
    assert breaking.method == "signature" or not split_plain(terms, model)[1]
    if len(group.points):
        holds = Leader(group.points, model.variables, ()).holds
        first, second = (holds(rng.randrange(len(group.points))) for _ in range(2))
        terms += rng.choice(
            [[], [first], [Term("->", (first, second))], [clause([1, -2])], [Term("!=", (first, second))]]
        )
    wanted = [v for v in models_of(count, clauses) if all(Evaluator([list(v)]).values(term)[0] for term in terms)]
    text = "".join(Compiled(model, terms, "cnf", Encodings(), Notes()).lines())
    with Solver() as solver:
        for line in text.splitlines():
            if line[0] not in "cp":
                solver.add_clause(list(map(int, line.split()[:-1])))
        every = itertools.product((0, 1), repeat=count)
        assert [v for v in every if solver.solve([k if bit else -k for k, bit in enumerate(v, 1)])] == wanted
