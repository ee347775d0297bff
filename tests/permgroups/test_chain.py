import itertools
import pickle
import sys
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from math import factorial
from random import Random

import pytest
from support.helpers import seeds
from sympy.combinatorics import Permutation, PermutationGroup

import gsymex
from gsymex.permgroups import chain as chain_module
from gsymex.permgroups.chain import StabiliserChain
from gsymex.permgroups.permutation import compose, conjugate, elements, key, order_bound, random_elements, sparse
from gsymex.permgroups.schreier_sims import SchreierTrees


def cycle(points):
    points = list(points)
    return dict(zip(points, points[1:] + points[:1]))


def random_generators(rng, degree):
    return [cycle(rng.sample(range(degree), rng.randint(2, 4))) for _ in range(rng.randint(1, 3))]


def named(family, size):
    """Generators and the order."""
    mirrors = [sparse((shift - k) % size for k in range(size)) for shift in (0, 1)]
    return {
        "C": ([cycle(range(size))], size),
        "D": (mirrors, 2 * size),
        "S": ([cycle([0, 1]), cycle(range(size))], factorial(size)),
    }[family]


def on_blocks(generator, width):
    return {block * width + k: image * width + k for block, image in generator.items() for k in range(width)}


def wreath(inner, width, outer, count):
    (within, inner_order), (between, outer_order) = named(inner, width), named(outer, count)
    return [*within, *(on_blocks(generator, width) for generator in between)], inner_order**count * outer_order


def random_word(rng, generators):
    element = {}
    for generator in rng.choices(generators, k=300):
        element = compose(element, generator)
    return element


@pytest.fixture(params=["with the walk", "by the test alone"])
def either_way(request, monkeypatch):
    """The guarantee must not rest on the random walk."""
    if request.param == "by the test alone":
        monkeypatch.setattr(chain_module, "_QUIET_STEPS", 0)


@seeds(10)
def test_order_and_membership_agree_with_the_closure(seed, either_way):
    generators = random_generators(Random(seed), 6)
    members = set(map(key, elements(generators)))
    assert order_bound(generators)[0] <= len(members)
    for order in (None, len(members)):
        chain = StabiliserChain(generators, order=order)
        assert {key(p) for p in map(sparse, itertools.permutations(range(6))) if p in chain} == members
        assert chain.order == len(members)
    assert not StabiliserChain(generators).is_smaller_than(len(members))
    assert StabiliserChain(generators).is_smaller_than(len(members) + 1)


@pytest.mark.parametrize(
    "shape",
    [
        ("C", 2, "D", 60),
        ("C", 2, "D", 150),
        ("C", 3, "C", 101),
        ("S", 4, "D", 40),
        ("D", 50, "C", 6),
        ("S", 5, "S", 20),
    ],
    ids=str,
)
def test_wreath_products_have_their_order_and_members(shape, either_way):
    rng, degree = Random(0), shape[1] * shape[3]
    generators, order = wreath(*shape)
    renaming = sparse(rng.sample(range(degree), degree))
    generators = [conjugate(generator, renaming) for generator in generators]
    chain = StabiliserChain(generators)
    assert chain.holds(random_word(rng, generators) for _ in range(3))
    assert conjugate(cycle([0, degree - 1]), renaming) not in chain
    assert chain.order == order


@seeds(10)
def test_subgroups_of_wreath_products_agree_with_sympy(seed, either_way):
    rng = Random(seed)
    width, count = rng.randint(3, 4), rng.randint(3, 7)
    whole, _ = wreath(rng.choice("CDS"), width, rng.choice("CDS"), count)
    words = [random_word(rng, whole) for _ in range(8)]
    theirs = [Permutation([word.get(point, point) for point in range(width * count)]) for word in words]
    chain, group = StabiliserChain(words[:2]), PermutationGroup(theirs[:2])
    assert [word in chain for word in words] == list(map(group.contains, theirs))
    assert chain.order == group.order()


@seeds(20)
def test_an_incomplete_chain_fails_a_trial_as_often_as_the_proof_says(seed):
    """The rates are counted over all elements, so they are exact."""
    rng = Random(seed)
    while True:
        generators = random_generators(rng, 5)
        trees = SchreierTrees(generators, rng.sample(range(5), 5))
        products = list(map(trees.product, itertools.product(*map(range, trees.orbit_sizes()))))
        if len(products) < len(list(elements(generators))):
            break
    subproducts = [{}]
    for generator in generators:
        subproducts += [compose(generator, earlier) for earlier in subproducts]
    inside = set(map(key, products))

    def failing(factors):
        return sum(key(compose(s, g)) not in inside for s in products for g in factors) / len(products) / len(factors)

    assert failing(products) >= 1 / 9 or failing(subproducts) >= 1 / 3


@pytest.mark.parametrize("trial", ["try_two_products", "try_subproduct", "try_schreier_generators"])
def test_each_trial_finds_what_a_chain_lacks(trial):
    trees = SchreierTrees([cycle(range(6)), cycle([0, 1]), cycle([0, 3])], [0])
    assert trees.orbit_sizes() == [6]
    assert any(getattr(trees, trial)() for _ in range(50)) and len(trees.orbit_sizes()) > 1


def test_rows_and_columns_of_a_large_matrix():
    rows, columns = 40, 50
    generators = [on_blocks(generator, columns) for generator in named("S", rows)[0]]
    for generator in named("S", columns)[0]:
        generators.append({r * columns + c: r * columns + d for r in range(rows) for c, d in generator.items()})
    assert StabiliserChain(generators).order == factorial(rows) * factorial(columns)


def test_a_long_cycle_gets_a_few_short_cuts():
    size = 1000
    chain = StabiliserChain([cycle(range(size))])
    assert sparse((k + 400) % size for k in range(size)) in chain and sparse(reversed(range(size))) not in chain
    assert chain.order == size and 1 < len(chain.strong_generators()) <= size.bit_length()


def test_a_chain_that_is_stopped_has_a_divisor_and_can_go_on():
    generators, order = wreath("C", 2, "D", 30)
    chain = StabiliserChain(generators)
    assert not chain.complete(lambda: True)
    assert order % chain.order_so_far() == 0 and chain.order_so_far() < chain.order == order


def test_a_new_generator_enlarges_a_complete_chain():
    chain = StabiliserChain([cycle(range(5))], order=5)
    assert chain.order == 5 and not chain.add_generator(cycle([0, 2, 4, 1, 3]))
    assert chain.add_generator(cycle([4, 9])) and cycle([0, 9]) in chain and chain.order == 720


def test_what_is_no_permutation_is_no_member():
    chain = StabiliserChain(named("S", 4)[0])
    assert {0: 1} not in chain and {0: 1, 1: 1} not in chain and {0: -1, 1: 0} not in chain
    with pytest.raises(ValueError, match="no permutation"):
        chain.add_generator({0: 1})


def test_random_elements_are_uniform():
    chain, rng = StabiliserChain(named("S", 4)[0]), Random(1)
    counts = Counter(key(chain.random_element(rng)) for _ in range(4800))
    assert len(counts) == 24
    assert all(140 < count < 260 for count in counts.values())


def test_product_replacement_keeps_mixing():
    """Two reflections and one swap reach a far pair only by long words."""
    generators, _ = wreath("C", 2, "D", 60)
    late = itertools.islice(random_elements(generators, 120, Random(0)), 100, 140)
    swapped = [sum(image % 2 for image in images[::2]) for images in late]
    assert 27 < sum(swapped) / len(swapped) < 33


def test_pairs_in_a_ring_through_the_api():
    size = 60
    ring = f"forall (i in 0..{size - 1}) a[i] + b[i] + a[(i+1) % {size}] + b[(i+1) % {size}] >= 3;"
    model = gsymex.parse(f"bool a[0..{size - 1}], b[0..{size - 1}];\n{ring}")
    mirrors = [
        "".join(f"({name}[{k}] {name}[{image}])" for name in "ab" for k, image in mirror.items() if k < image)
        for mirror in named("D", size)[0]
    ]
    group = gsymex.detect(model, group=[*mirrors, "(a[0] b[0])"])
    assert group.order == 2**size * 2 * size
    assert all(f"(a[{k}] b[{k}])" in group for k in range(size))


def test_threads_that_share_a_group_get_the_right_members():
    model = gsymex.parse("bool x[1..24];")
    ring = f"({' '.join(f'x[{k}]' for k in range(1, 24))})"
    even = gsymex.detect(model, group=[ring, "(x[22] x[23] x[24])"])
    members, pickled = [even.random_element(seed) for seed in range(16)], pickle.dumps(even)
    interval = sys.getswitchinterval()
    sys.setswitchinterval(1e-6)
    try:
        with ThreadPoolExecutor(4) as pool:
            for _ in range(150):
                assert all(pool.map(pickle.loads(pickled).__contains__, members))
    finally:
        sys.setswitchinterval(interval)
