"""The short ways that formulas take, against the general ones."""

import itertools
from dataclasses import replace
from random import Random

from pysat.solvers import Solver
from support.helpers import seeds
from support.random_formulas import colouring, dimacs, disguised, models_of, random_formula

import gsymex
from gsymex.backends.compiled import Compiled
from gsymex.backends.options import Encodings
from gsymex.breaking.lex_leader import Leader
from gsymex.breaking.methods import predicates
from gsymex.breaking.options import Breaking
from gsymex.breaking.plain_clauses import split_plain
from gsymex.detection.detect import detect
from gsymex.detection.options import Detection
from gsymex.model.evaluator import Evaluator
from gsymex.model.terms import Term, clause
from gsymex.notes import Notes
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


@seeds(12)
def test_predicates_on_the_bits_of_a_model_allow_what_their_normal_form_does(seed):
    """Integers come first, so that no bit's literal is its number."""
    rng = Random(seed)
    rows = rng.choice(["sum(b[i, ..]) == 1", "b[i, 1] * b[i, 2] + b[i, 3] + n >= 2", "b[i, 1] || !b[i, 3]"])
    extra = rng.choice(["", "n != m;", "b[1, 1] == b[1, 2];", "b[3, 2];"])
    model = gsymex.parse(f"int n, m in 0..2; bool b[1..3, 1..3]; forall (i in 1..3) {rows}; {extra}")
    breaking = Breaking(rng.choice(["auto", "shatter"]), rng.choice([None, "min", "max"]))
    terms = predicates(detect(model, Detection()), breaking, Notes())
    assert split_plain(terms, model)[0]
    found = []
    for broken, added in ((model, terms), (model.constrained(terms), [])):
        compiled = Compiled(broken, added, "cnf", Encodings(), Notes())
        formula, solutions = compiled._encoder.formula, set()
        with Solver(bootstrap_with=[*formula.clauses, [formula.declared_count, -formula.declared_count]]) as solver:
            while solver.solve():
                literals = solver.get_model()[: formula.declared_count]
                solutions.add(repr(compiled.decode(literals)))
                solver.add_clause([-literal for literal in literals])
        found.append(solutions)
    assert found[0] == found[1] != set()
