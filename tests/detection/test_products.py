from itertools import combinations, product
from random import Random

from support.helpers import seeds

import gsymex


@seeds(12)
def test_a_quadratic_objective_has_the_group_of_brute_force(seed, caplog):
    """Any map of literals that keeps the polynomial's values keeps its centred form too."""
    rng = Random(seed)
    pairs = rng.sample(list(combinations(range(4), 2)), rng.randint(2, 5))
    # Mostly products of signs, which negations can keep.
    terms = [(rng.choice([4, 4, -4]), a, b) for a, b in pairs]
    linear = [-sum(weight // 2 for weight, *pair in terms if k in pair) + (rng.random() < 0.2) for k in range(4)]
    parts = [f"{w} * x[{a}] * x[{b}]" for w, a, b in terms] + [f"{w} * x[{k}]" for k, w in enumerate(linear)]
    cost = {
        x: sum(w * x[a] * x[b] for w, a, b in terms) + sum(map(int.__mul__, linear, x))
        for x in product((0, 1), repeat=4)
    }
    orders = [order for order in product(range(4), repeat=4) if len(set(order)) == 4]
    wanted = sum(
        all(cost[tuple(x[k] ^ flip for k, flip in zip(order, flips))] == value for x, value in cost.items())
        for order in orders
        for flips in cost
    )
    model = gsymex.parse(f"int1 x[0..3]; minimize {' + '.join(parts)};")
    group = gsymex.detect(model, engine="nauty")
    assert group.complete and group.order == wanted and not caplog.records
