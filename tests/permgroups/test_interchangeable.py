from itertools import combinations

import pytest

from gsymex.permgroups.interchangeable import Interchangeable


@pytest.mark.parametrize(("size", "width"), [(4, 1), (4, 2), (5, 2), (8, 2), (7, 3)])
def test_an_item_is_all_subsets_that_hold_one_member(size, width):
    subsets = [frozenset(members) for members in combinations(range(size), width)]

    def swap(k):
        images = [subsets.index(s ^ {k, k + 1}) if len(s & {k, k + 1}) == 1 else p for p, s in enumerate(subsets)]
        return {point: image for point, image in enumerate(images) if point != image}

    items = Interchangeable([swap(k) for k in range(size - 1)]).items
    assert list(map(sorted, items)) == [[p for p, s in enumerate(subsets) if k in s] for k in range(size)]
