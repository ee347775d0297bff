"""The short ways for counts of bits and for swaps of bits, against the long ways and against truth tables."""

from itertools import product
from random import Random

from support.helpers import seeds
from support.symmetries import GeneralLeader

import gsymex
from gsymex.breaking.lex_leader import Leader
from gsymex.budgets import Deadline
from gsymex.detection import tuning
from gsymex.detection.detect import points_of
from gsymex.detection.graph.build import build_graph
from gsymex.detection.verification.constraint_forms import ExpressionForms
from gsymex.detection.verification.fast_paths import ALL, SOME
from gsymex.detection.verification.form_store import FormStore
from gsymex.formats.gs.writer import spell
from gsymex.model.domain import Domain
from gsymex.model.linear import Linear
from gsymex.model.logic import conjunction
from gsymex.model.tabulate import tabulate


def counts(rng):
    """Most are separate bits and products; some have a weight, a negation or a variable twice."""
    lines = ["bool b[1..9];"]
    for _ in range(rng.randint(1, 4)):
        bits = [f"b[{k}]" for k in rng.sample(range(1, 10), 9)]
        terms = [f"{bits.pop()} * {bits.pop()}" if rng.random() < 0.4 else bits.pop() for _ in range(4)]
        terms += rng.choice([[], [], [], [bits[0]], [f"2 * {bits[0]}"], [f"!{bits[0]}"], ["b[1] * b[2]"]])
        condition = (
            f"{' + '.join(f'({term})' for term in terms)} {rng.choice(['<=', '>=', '==', '!='])} {rng.randint(1, 3)}"
        )
        lines.append(rng.choice(["{};", "!({});", "({}) || b[1];"]).format(condition))
    return gsymex.parse("\n".join(lines))


@seeds(20)
def test_a_count_gets_the_graph_of_any_other_sum(seed, monkeypatch):
    points = points_of(counts(Random(seed)))
    short = build_graph(points, Deadline())
    monkeypatch.setattr(tuning, "LEAST_TERMS_COUNTED_AT_ONCE", 99)
    long = build_graph(points, Deadline())
    assert (short.colours, short.legend, short.children) == (long.colours, long.legend, long.children)


@seeds(20)
def test_the_form_of_a_count_has_its_truth(seed):
    rng, model = Random(seed), gsymex.parse("bool b[1..6];")
    pool, bits, points = model.pool.copy(), rng.sample(model.variables, 6), points_of(model)
    terms = [bits[0], bits[1], conjunction(pool, bits[2:4]), conjunction(pool, bits[4:])][: rng.randint(2, 4)]
    total = Linear([(term, 1) for term in terms], rng.randint(-2, 2)).expr(pool)
    values, store = Domain.of(rng.sample(range(-2, 7), rng.randint(1, 8))), FormStore(len(points), Deadline())
    values &= Domain.range(total.lo, total.hi)

    def value(form, cell):
        if form < len(points):
            return cell[form // 2] == form % 2
        label, parts = store.label(form), [weight * value(part, cell) for part, weight in store.parts(form).items()]
        return all(parts) if label == ALL else any(parts) if label == SOME else sum(parts) in Domain(label[1:])

    form = ExpressionForms(points, store).total_in(total, values)
    expected = [amount in values for amount in tabulate(total, model.variables)]
    assert [value(form, cell) for cell in product((0, 1), repeat=6)] == expected


@seeds(10)
def test_the_graph_takes_just_the_permutations_that_keep_cells_and_partners(seed):
    rng = Random(seed)
    graph = build_graph(points_of(gsymex.parse("bool a, b, c; int x in 0..2; a || b; x != 1 || c;")), Deadline())
    cells, partners, size = graph.cells, graph.partners, graph.point_count
    for _ in range(300):
        moved = rng.sample(range(size + 1), rng.choice([2, 2, 4]))
        moved = rng.choice([moved, [0, 1, 2, 3]])
        images = rng.choice([rng.sample(moved, len(moved)), rng.choices(moved, k=len(moved))])
        mapping = dict(zip(moved, images))
        expected = set(images) == set(moved) and max(moved) < size
        expected = expected and all(
            cells[p] == cells[q] and mapping.get(partners[p], partners[p]) == partners[q] for p, q in mapping.items()
        )
        assert graph._test.keeps_points(mapping, partners) == expected


@seeds(30)
def test_a_swap_of_bits_gets_the_constraint_of_any_other_symmetry(seed):
    rng, model = Random(seed), gsymex.parse("bool b[1..7];")
    points, order = points_of(model), rng.sample(model.variables, 7)
    leader, targets = Leader(points, order, set(rng.sample(order, 3))), {}
    places = rng.sample(range(7), 7)
    for length in rng.choice([[2], [2, 2], [2, 2, 2], [2, 3], [4]]):
        cycle = [places.pop() for _ in range(length)]
        targets.update(zip(cycle, cycle[1:] + cycle[:1]))
    symmetry, depth = points.moving(targets, rng.choice([(), (), [min(targets)]])), rng.choice([None, 1, 2])
    short = spell(leader.constraint(symmetry, depth), model.names)
    assert short == spell(GeneralLeader(points, order, leader.descending).constraint(symmetry, depth), model.names)
