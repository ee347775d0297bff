"""The short way for statements without loops, against the compiler."""

from random import Random

from support.helpers import seeds

import gsymex
from gsymex.formats.gs import ground

ATOMS = ["a", "b[1]", "b[2]", "b[3]", "x", "e[2, 1]", "e[1, 1]", "w[-1]", "w[x]", "b", "S", "n", "0", "1", "7", "q"]
FORMS = [
    "(%s)",
    "-%s",
    "!%s",
    "%s'",
    *(f"%s {op} %s" for op in ["+", "-", "*", "/", "<", "==", "&&", "||", "->", "<->"]),
]
DECLARATIONS = "param n = 1, w[-1..0] = [4, 1]; set S = 1..2; bool a, b[S], e[subsets(S, 2)]; int2 x;"


def expression(rng, depth):
    if not depth:
        return rng.choice(ATOMS[:3] * 8 + ATOMS)
    form = rng.choice(FORMS)
    return form % tuple(expression(rng, rng.randrange(depth)) for _ in range(form.count("%s")))


def spelt(term):
    return term if isinstance(term, int) else (term.op, term.data, [spelt(arg) for arg in term.args])


def outcome(statement):
    try:
        written = ground.ground(ground.Source("text", DECLARATIONS + statement), {})
    except gsymex.InputError as error:
        return str(error)
    return spelt(written.objective.term if written.objective else written.statements[0].constraints[0])


class Declining:
    def __init__(self, *_):
        pass

    def term(self, *_):
        return None


@seeds(2)
def test_both_ways_give_one_term_or_one_error(seed, monkeypatch):
    rng = Random(seed)
    statements = [f"{rng.choice(['', 'minimize '])}{expression(rng, 4)};" for _ in range(120)]
    outcomes = list(map(outcome, statements))
    assert {type(found) for found in outcomes} >= {str, tuple}
    monkeypatch.setattr(ground, "Unrolled", Declining)
    assert list(map(outcome, statements)) == outcomes
