"""Terms that are parts of many others, as FlatZinc's definitions are, against the same terms as trees."""

import pickle
from itertools import product
from random import Random

import pytest
from support.helpers import listed, seeds

from gsymex.errors import Place
from gsymex.model import evaluator, normalise
from gsymex.model.domain import Domain
from gsymex.model.evaluator import Evaluator, SingleEvaluator
from gsymex.model.expr import Pool
from gsymex.model.mentions import Mentions, mentioning
from gsymex.model.model import Model
from gsymex.model.terms import Lookup, Term, variable, variables_in
from gsymex.model.written import Declaration, Statement, Written

DOMAINS = [Domain.range(0, 1), Domain.range(0, 1), Domain.range(-1, 2), Domain.of([0, 1, 3]), Domain.range(0, 2)]


def shared_terms(rng):
    numbers, truths = [variable(index) for index in range(5)], []
    lookup = Lookup((Domain.range(0, 2),), (numbers[3], 2, numbers[0]))
    for _ in range(7):
        op = rng.choice(["+", "*", "/", "%", "max", "element"])
        count = {"element": 1, "+": 3, "max": 3}.get(op, 2)
        numbers.append(Term(op, tuple(rng.choices(numbers, k=count)), lookup if op == "element" else None))
        sides = rng.choice(numbers), rng.choice([1, 0, rng.choice(numbers)])
        truths.append(Term(rng.choice(["==", "!=", "<=", ">"]), sides))
        truths.append(Term(rng.choice(["||", "->", "<->"]), tuple(rng.choices(truths, k=3))))
        numbers.append(rng.choice(truths))
    return numbers, truths


def as_tree(term):
    return term if isinstance(term, int) else Term(term.op, tuple(map(as_tree, term.args)), term.data)


def normalised(constraints):
    declarations = tuple(Declaration(f"v{index}", (), domain, index) for index, domain in enumerate(DOMAINS))
    return Model.normalise(Written(declarations, (Statement(Place("model"), tuple(constraints)),)))


def spelt(model):
    return [(type(e), e.id, [arg.id for arg in e.args], e.data) for e in (*model.definitions, *model.expressions)]


@seeds(13)
def test_sharing_changes_neither_the_normal_form_nor_the_solutions(seed):
    rng = Random(seed)
    _, truths = shared_terms(rng)
    # These take presolve through several rounds.
    chain = [Term("==", (variable(0), 1)), Term("->", (variable(0), Term("!=", (variable(2), 1))))]
    chain.append(Term("||", (Term("==", (variable(2), 1)), Term("==", (variable(3), variable(4))))))
    constraints = [*rng.sample(truths, 2), *chain]
    model = normalised(constraints)
    assert spelt(model) == spelt(normalised(map(as_tree, constraints)))
    restored = pickle.loads(pickle.dumps(model))
    assert spelt(restored.constrained(constraints[:2])) == spelt(model.constrained(constraints[:2]))
    cells = list(product(*DOMAINS))
    holding = zip(*map(Evaluator(cells).values, constraints))
    expected = [cell for cell, row in zip(cells, holding) if all(row)]
    assert listed(model, solver="lcg") == expected


@seeds(10)
def test_one_assignment_is_evaluated_as_many_are(seed):
    rng = Random(seed)
    terms = [term for terms in shared_terms(rng) for term in terms]
    cells = rng.sample(list(product(*DOMAINS)), 20)
    columns = list(map(Evaluator(cells).values, terms))
    assert [tuple(map(SingleEvaluator(cell).value, terms)) for cell in cells] == list(zip(*columns))


@seeds(10)
def test_mentions_are_those_of_a_plain_walk(seed):
    terms = [term for terms in shared_terms(Random(seed)) for term in terms]
    mentions = Mentions(terms)
    for index in range(6):
        expected = {term for term in terms if index in variables_in(term)}
        assert mentions.above([index]) == mentioning(terms, {index}) == expected


def test_a_heavily_shared_sum_can_be_interrupted(monkeypatch):
    def interrupt():
        raise InterruptedError

    total = variable(0)
    for _ in range(16):
        total = Term("+", (total, total))
    pool = Pool()
    for module, walk in (
        (normalise, normalise.Normaliser(pool, [pool.var(0, DOMAINS[2])].__getitem__).partial),
        (evaluator, SingleEvaluator([1]).value),
    ):
        monkeypatch.setattr(module, "give_way", interrupt)
        with pytest.raises(InterruptedError):
            walk(total)
