import pickle
from random import Random

import pytest
from support.helpers import seeds

from gsymex.model.domain import Domain


def check(domain, members):
    starts = sorted(value for value in members if value - 1 not in members)
    ends = sorted(value for value in members if value + 1 not in members)
    assert domain.intervals == tuple(zip(starts, ends))
    assert (domain.lo, domain.hi) == (min(members, default=1), max(members, default=0))
    assert (list(domain), domain.size, bool(domain)) == (sorted(members), len(members), bool(members))
    assert {domain} == {Domain.of(members)} == {pickle.loads(pickle.dumps(domain))}


@pytest.mark.parametrize("base", [0, 2**31, -(2**63), 2**64, 10**40])
@seeds(2)
def test_domains_are_sets_of_integers_of_any_size(seed, base):
    rng = Random(seed)
    near = range(base - 25, base + 25)

    def drawn():
        intervals = [(lo, lo + rng.randint(-2, 5)) for lo in rng.choices(near[5:-6], k=rng.randint(0, 12))]
        return Domain(intervals), {value for lo, hi in intervals for value in range(lo, hi + 1)}

    for _ in range(60):
        (domain, members), (other, others), (lo, hi) = drawn(), drawn(), rng.choices(near, k=2)
        check(domain, members)
        check(domain & other, members & others)
        check(domain - other, members - others)
        check(domain & Domain.range(lo, hi), members & set(range(lo, hi + 1)))
        check(domain.complement(lo, hi), set(range(lo, hi + 1)) - members)
        factor, offset = rng.choice([1, -1, 2, -3, 2**70]), rng.choice([0, base + 1])
        check(domain.preimage(factor, offset), {(v - offset) // factor for v in members if (v - offset) % factor == 0})
        assert [value for value in near if value in domain] == sorted(members)
        assert [value for value in near if domain.position(value) is not None] == sorted(members)
        assert [domain.position(domain.value_at(k)) for k in range(domain.size)] == list(range(len(members)))
        assert (domain == other) == (members == others) != (domain != other)
