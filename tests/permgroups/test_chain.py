import itertools
from collections import Counter
from random import Random

from support.helpers import seeds

from gsymex.permgroups.chain import StabiliserChain
from gsymex.permgroups.order import order_bound
from gsymex.permgroups.permutation import elements, key, sparse


def random_generators(rng, degree):
    supports = [rng.sample(range(degree), rng.randint(2, 4)) for _ in range(rng.randint(1, 3))]
    return [dict(zip(points, points[1:] + points[:1])) for points in supports]


@seeds(20)
def test_order_and_membership_agree_with_the_closure(seed):
    generators = random_generators(Random(seed), 6)
    members = set(map(key, elements(generators)))
    assert order_bound(generators)[0] <= len(members)
    for chain in (StabiliserChain(generators, 6), StabiliserChain(generators, 6, len(members))):
        assert chain.order == len(members)
        assert {key(p) for p in map(sparse, itertools.permutations(range(6))) if p in chain} == members


def test_random_elements_are_uniform():
    chain, rng = StabiliserChain([{0: 1, 1: 0}, {0: 1, 1: 2, 2: 3, 3: 0}], 4, 24), Random(1)
    counts = Counter(key(chain.random_element(rng)) for _ in range(4800))
    assert len(counts) == 24
    assert all(140 < count < 260 for count in counts.values())
