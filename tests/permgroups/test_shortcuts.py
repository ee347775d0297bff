from itertools import combinations

import pytest

from gsymex.permgroups import chain
from gsymex.permgroups.chain import StabiliserChain
from gsymex.permgroups.interchangeable import Interchangeable


def test_sifting_through_a_long_cycle_takes_few_multiplications(monkeypatch):
    size = 1000
    rotation, reflection = {k: (k + 1) % size for k in range(size)}, {k: size - 1 - k for k in range(size)}
    group = StabiliserChain([rotation], size, order=size)
    steps, multiply = [], chain.multiply_in_place
    monkeypatch.setattr(chain, "multiply_in_place", lambda *arguments: steps.append(multiply(*arguments)))
    assert {k: (k + 400) % size for k in range(size)} in group and reflection not in group
    assert group.order == size and 0 < len(steps) < 40


@pytest.mark.parametrize(("size", "width"), [(4, 1), (4, 2), (5, 2), (8, 2), (7, 3)])
def test_an_item_is_all_subsets_that_hold_one_member(size, width):
    subsets = [frozenset(members) for members in combinations(range(size), width)]

    def swap(k):
        images = [subsets.index(s ^ {k, k + 1}) if len(s & {k, k + 1}) == 1 else p for p, s in enumerate(subsets)]
        return {point: image for point, image in enumerate(images) if point != image}

    items = Interchangeable([swap(k) for k in range(size - 1)]).items
    assert list(map(sorted, items)) == [[p for p, s in enumerate(subsets) if k in s] for k in range(size)]
