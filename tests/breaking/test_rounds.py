from random import Random

from support.helpers import seeds
from support.random_formulas import colouring, dimacs
from support.symmetric_formulas import symmetric_formula

import gsymex
from gsymex.breaking import fixing
from gsymex.breaking.fixing import literals_of_points
from gsymex.detection.detect import detect
from gsymex.detection.options import Detection
from gsymex.notes import Notes


def group_of(count, clauses):
    return detect(gsymex.parse(dimacs(count, clauses), format="cnf"), Detection())


@seeds(30)
def test_what_is_carried_over_maps_the_simplified_clauses_to_each_other(seed, monkeypatch):
    monkeypatch.setattr(fixing, "_MOST_LITERALS_TO_SEARCH", 0)
    _, rest = fixing.rounds_of_fixing(group_of(*symmetric_formula(Random(seed))), Detection(), Notes(), True)
    clauses = set(map(frozenset, rest.points.model.clauses.lists() if rest.generators else ()))
    literal = literals_of_points(rest.points)
    for generator in rest.generators:
        images = {literal[point]: literal[image] for point, image in generator.items()}
        assert {frozenset(images.get(it, it) for it in clause) for clause in clauses} == clauses


def test_spare_colours_are_carried_over(monkeypatch):
    monkeypatch.setattr(fixing, "_MOST_LITERALS_TO_SEARCH", 0)
    group = group_of(*colouring(5, 6, [(0, 1), (1, 2), (0, 2), (2, 3), (3, 4)]))
    done, rest = fixing.rounds_of_fixing(group, Detection(), Notes())
    assert done and 3 in [items.size for factor in rest.structure for items in factor.sets]


def test_a_second_round_needs_no_search(monkeypatch):
    """Four of six vertices are a clique, and all get one of three colours."""
    place, colour = (lambda at, v: 1 + 6 * at + v), (lambda v, c: 25 + 3 * v + c)
    edges = {pair: number for number, pair in enumerate(((u, v) for u in range(6) for v in range(u)), 43)}
    slots = [(one, other) for one in range(4) for other in range(4) if one != other]
    clauses = [[place(at, v) for v in range(6)] for at in range(4)] + [
        [colour(v, c) for c in range(3)] for v in range(6)
    ]
    clauses += [[-place(one, v), -place(other, v)] for one, other in slots for v in range(6)]
    clauses += [[-place(one, u), -place(other, v), edge] for one, other in slots for (u, v), edge in edges.items()]
    clauses += [[-colour(u, c), -colour(v, c), -edge] for c in range(3) for (u, v), edge in edges.items()]
    group = group_of(57, clauses)
    monkeypatch.delattr(fixing, "detect")
    done, rest = fixing.rounds_of_fixing(group, Detection(), Notes())
    assert len(done) == 2 and rest.points.model.is_contradictory
