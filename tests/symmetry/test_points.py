"""The short ways of points and of lex-leader constraints, against the plain ones."""

from random import Random

from support.helpers import seeds
from support.symmetries import GeneralLeader

import gsymex
from gsymex.breaking.lex_leader import Leader
from gsymex.permgroups.permutation import sparse
from gsymex.symmetry.points import Points


@seeds(10)
def test_whether_variables_stay_whole(seed):
    rng, model = Random(seed), gsymex.parse("bool a, b; int c in 1..3; int d in 1..3;")
    points = Points(model, model.variables)
    for _ in range(200):
        images = rng.choice([[0, 1, 2, 3], [2, 3, 0, 1]]) + rng.choice([[4, 5, 6, 7, 8, 9], [7, 8, 9, 4, 5, 6]])
        for first, second in (rng.sample(range(10), 2) for _ in range(rng.randrange(3))):
            images[first], images[second] = images[second], images[first]
        is_whole = all(len({points.owner[images[point]] for point in span}) == 1 for span in points.of.values())
        assert points.keeps_variables_whole(sparse(images)) == is_whole


def spelt(term):
    return term if isinstance(term, int) else (term.op, term.data, *map(spelt, term.args))


@seeds(10)
def test_leaders_for_moved_bits_are_the_general_ones(seed):
    rng, model = Random(seed), gsymex.parse("bool b[1..7];")
    points = Points(model, ())
    leader = Leader(points, rng.sample(model.variables, 7), rng.sample(model.variables, 3))
    moves = [points.moving(dict(enumerate(rng.sample(range(7), 7))), rng.choice([(), (2,)])) for _ in range(20)]
    cases = [(symmetry, rng.choice([None, 2])) for symmetry in moves]
    short = [spelt(leader.constraint(*case)) for case in cases]
    general = GeneralLeader(points, leader.variables, leader.descending)
    assert [spelt(general.constraint(*case)) for case in cases] == short
