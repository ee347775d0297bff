"""A group's order, members and random elements, from a stabiliser chain built by the Schreier-Sims method.

The guarantee: for any generators, a chain is taken for complete wrongly with a probability below `ERROR_BOUND`. Its
order is then a divisor of the true one, and it misses members. It never accepts what is no member.

A chain is certainly complete if it has reached a known order, or if all Schreier generators sift. Where those are too
many, a random test decides, which needs no uniform elements of the group G. Let S be the products of one coset
representative from each level. S can be sampled uniformly, sifting decides membership of it, and |S| divides |G|. For
g in G, let d(g) be the share of the s in S for which sg is not in S. Then d(gh) <= d(g) + d(h), and d(1/g) = d(g). Let
e be the mean of d over S. If S is not G, one of two trials fails often:

1. If e >= 1/9, the product of two random elements of S lies outside S with at least that probability.
2. Otherwise: whenever sg = t with s and t in S, d(g) <= d(s) + d(t). Summing over those s gives
   d(g) (1 - d(g)) <= 2e < 2/9, so no d(g) lies in [1/3, 2/3], and K = {g : d(g) < 1/3} is a subgroup. It is not G, as
   the mean of d over G is 1 - |S|/|G| >= 1/2. A random subproduct w of the generators lies outside a proper subgroup
   with probability at least 1/2. So for a random s in S, sw lies outside S with probability at least 1/2 * 2/3.

The k-th test of a chain repeats both trials until it errs with a probability below ERROR_BOUND / 2^k.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from random import Random

from gsymex.caching import cached_property
from gsymex.permgroups.partition import Partition, orbits
from gsymex.permgroups.permutation import Permutation, deepest_first, distinct, key, order_bound, product_of
from gsymex.permgroups.schreier_sims import SchreierTrees

ERROR_BOUND = 1e-9
# The test starts once this many steps of a random walk in a row have sifted. It bears on speed alone.
_QUIET_STEPS = 8


class StabiliserChain:
    """The group that some permutations generate.

    `order`, `in` and `random_element` complete the chain when they need to, and have the module's guarantee. The other
    queries take it as far as it is built, and so may see only a part of the group. Queries change it, so threads
    must not share one.
    """

    def __init__(
        self, generators: Iterable[Permutation], *, order: int | None = None, base: Iterable[int] | None = None
    ) -> None:
        """A known `order`, or an upper bound that is reached, saves the test. The `base` is extended if need be."""
        self._unsorted = list(filter(None, generators))
        self._given = deepest_first(self._unsorted)
        self._known_order = order
        self._base = base
        self._is_complete = False
        self._tests = 0

    @cached_property
    def generators(self) -> list[Permutation]:
        """Those given at the start, without repeats and the identity."""
        return distinct(self._unsorted)

    @cached_property
    def order(self) -> int:
        self.complete()
        return self.order_so_far()

    def __contains__(self, permutation: Permutation) -> bool:
        """A mapping that is no permutation is no member."""
        if self._orbits.roots(permutation) != self._orbits.roots(permutation.values()):
            return False
        if not permutation or key(permutation) in self._generator_keys or self.sifts(permutation):
            return True
        if self._is_complete:
            return False
        self.complete()
        return self.sifts(permutation)

    def holds(self, permutations: Iterable[Permutation]) -> bool:
        """Whether all are members."""
        return all(permutation in self for permutation in permutations)

    def is_smaller_than(self, count: int) -> bool:
        """Whether the order is below this, without completing the chain of a larger group."""
        return self.complete(lambda: self.order_so_far() >= count) and self.order < count

    def random_element(self, rng: Random) -> Permutation:
        """A uniform choice."""
        self.complete()
        return self._trees.product(map(rng.randrange, self._trees.orbit_sizes()))

    def complete(self, should_stop: Callable[[], bool] = lambda: False) -> bool:
        """Builds the rest of the chain, and says whether it came to the end. It asks `should_stop` between sifts."""
        if not self._is_complete and not self._has_known_order():
            for has_grown in self._schreier_sims():
                if has_grown and self._has_known_order():
                    break
                if should_stop():
                    return False
        self._is_complete = True
        return True

    def sifts(self, permutation: Permutation) -> bool:
        """A quick test of membership, with false negatives unless the chain is complete."""
        return permutation.keys() == set(permutation.values()) and not self._trees.residue(permutation)

    def add_generator(self, permutation: Permutation) -> Permutation:
        """Enlarges the group. Gives what sifting left of the permutation, which is nothing if it was not needed."""
        residue = self._trees.residue(permutation)
        if residue:
            self._trees.add(residue)
            self._orbits.follow(residue)
            self._is_complete, self._known_order = False, None
            vars(self).pop("order", None)
        return residue

    def order_so_far(self) -> int:
        """A divisor of the order."""
        return product_of(self.orbit_sizes())

    def orbit_sizes(self) -> list[int]:
        """The lengths of `basic_orbits`."""
        return self._trees.orbit_sizes()

    def basic_orbits(self) -> Iterator[list[int]]:
        """For each base point, its orbit under the stabiliser of those before it. The base point comes first."""
        return self._trees.orbits()

    def strong_generators(self) -> Sequence[Permutation]:
        return self._trees.strong_generators()

    @cached_property
    def _trees(self) -> SchreierTrees:
        return SchreierTrees(self._given, self._start[1])

    @cached_property
    def _start(self) -> tuple[int, Iterable[int]]:
        """An order that the chain has before any sift, and its base."""
        return order_bound(self._given) if self._base is None else (1, self._base)

    @cached_property
    def _orbits(self) -> Partition:
        return orbits(self._given)

    @cached_property
    def _generator_keys(self) -> set[frozenset[tuple[int, int]]]:
        return set(map(key, self._given))

    def _has_known_order(self) -> bool:
        known = self._known_order
        return known is not None and (self._start[0] >= known or self.order_so_far() >= known)

    def _schreier_sims(self) -> Iterator[bool]:
        """Says after each step whether the chain grew, and ends when it has passed a test."""
        while True:
            quiet_steps = 0
            while quiet_steps < _QUIET_STEPS:
                yield (has_grown := self._trees.try_random_walk())
                quiet_steps = 0 if has_grown else quiet_steps + 1
            for trial in self._next_test():
                yield (has_grown := trial())
                if has_grown:
                    break
            else:
                return

    def _next_test(self) -> list[Callable[[], bool]]:
        """Trials of which a complete chain fails none: all Schreier generators, or the random test if that is less."""
        trees = self._trees
        self._tests += 1
        log_error = math.log(ERROR_BOUND) - self._tests * math.log(2)
        subproducts = math.ceil(log_error / math.log(1 - 1 / 3))
        products = math.ceil(log_error / math.log(1 - 1 / 9))
        # A trial draws elements as well as sifting one, and so costs about as much as three Schreier generators.
        if trees.schreier_generator_count() <= 3 * (subproducts + products):
            return [trees.try_schreier_generators]
        return [trees.try_subproduct] * subproducts + [trees.try_two_products] * products
