import pickle
from array import array
from itertools import combinations
from random import Random

import pytest
from support.helpers import seeds

from gsymex.backends.sat.encoding.clause_store import FALSE, TRUE, ClauseStore


@seeds(10)
def test_the_store_holds_what_plain_lists_would(seed):
    rng = Random(seed)
    store, given = ClauseStore(), []
    for _ in range(60):
        drawn = [rng.choice([1, -1]) * n for n in rng.choices([1, 9, 10, 99, 2**31 - 1, TRUE], k=rng.randint(0, 4))]
        kind = rng.randrange(4)
        if kind == 0:
            store.add(iter(drawn))
            given.append(drawn)
        elif kind == 1:
            store.exclude_pairs(drawn)
            given += [[-a, -b] for a, b in combinations(drawn, 2)]
        elif kind == 2:
            store.add_conjunction(7, inputs := frozenset(drawn))
            given += [*([-7, literal] for literal in inputs), [7, *(-literal for literal in inputs)]]
        else:
            store.add_pattern(array("i", [-1, 2, 0, 0, 2, 0]), both := [*drawn, 3, 4])
            given += [[-both[0], both[1]], [], [both[1]]]
    expected = [[literal for literal in clause if literal != FALSE] for clause in given if TRUE not in clause]
    assert list(store) == list(pickle.loads(pickle.dumps(store))) == expected
    assert len(store) == len(expected)
    for first, end in ((0, 10**6), (3, 17), (5, 5), (10**6, 10**7)):
        assert list(store.since(first)) == expected[first:]
        assert store.text(first, end) == "".join(" ".join(map(str, [*c, "0\n"])) for c in expected[first:end])


def test_a_clause_may_add_others_as_its_literals_are_made():
    store = ClauseStore()
    store.add(store.add([-number]) or number for number in (1, 2))
    assert list(store) == [[-1], [-2], [1, 2]]


def test_a_literal_beyond_32_bits_is_never_cut_down():
    with pytest.raises(MemoryError):
        ClauseStore([[2**31]])
