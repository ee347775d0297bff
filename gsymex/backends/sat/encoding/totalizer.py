# cython: language_level=3, wraparound=False, cdivision=True, auto_pickle=False, binding=False
# distutils: language = c++
"""Sums in the order encoding: a totalizer that also takes weights and integers. It propagates all bounds."""

import cython
from cython.cimports.libcpp.algorithm import lower_bound, sort, unique
from cython.cimports.libcpp.vector import vector

from gsymex.backends.sat.encoding.clause_store import TRUE
from gsymex.budgets import give_way

# The greatest distance between the least and the greatest value of a sum.
WIDEST = 1 << 62

_TRUE = cython.declare(cython.longlong, TRUE)
_LITERALS_AT_ONCE = cython.declare(cython.size_t, 1 << 16)


@cython.final
@cython.cclass
class Totalizer:
    """A balanced tree of sums of two. Each stops counting at `cap`."""

    _cap: cython.longlong
    # For each addend: its values, ascending from 0; and the literal for being at least each of them, then FALSE.
    # The sum of a run of addends takes the place of the first.
    _values: vector[vector[cython.longlong]]
    _ladders: vector[vector[cython.longlong]]
    _sums: vector[cython.longlong]
    _size: cython.double
    _variable_count: cython.longlong
    # Clauses that the store has not got yet, of three literals each.
    _pending: vector[cython.longlong]

    def __init__(self, cap):
        self._cap = cap

    def add(self, values: list, steps: list):
        """An addend. `steps` are the literals for being at least each value but the first."""
        self._values.push_back(values)
        self._ladders.push_back([TRUE, *steps, -TRUE])

    def add_truths(self, weights: list, literals: list):
        """Addends that are a positive weight if their literal holds, and else 0."""
        values: vector[cython.longlong] = [0, 0]
        ladder: vector[cython.longlong] = [TRUE, 0, -TRUE]
        at: cython.Py_ssize_t
        for at in range(len(weights)):
            values[1], ladder[1] = weights[at], literals[at]
            self._values.push_back(values)
            self._ladders.push_back(ladder)

    def fits(self, most_clauses: cython.double) -> bool:
        """Whether `encode` would add about that many clauses at most."""
        values: vector[vector[cython.longlong]] = self._values
        self._size = 0
        is_within: cython.bint = self._measure(0, values.size(), most_clauses)
        self._values.swap(values)
        return is_within

    @cython.cfunc
    def _measure(self, first: cython.size_t, end: cython.size_t, most_clauses: cython.double) -> cython.bint:
        if end - first < 2:
            return True
        middle: cython.size_t = (first + end) // 2
        if not (self._measure(first, middle, most_clauses) and self._measure(middle, end, most_clauses)):
            return False
        self._size += 2.0 * self._values[first].size() * self._values[middle].size()
        if self._size > most_clauses:
            return False
        self._find_sums(first, middle)
        self._values[first].swap(self._sums)
        return True

    def encode(self, formula, is_exact: cython.bint) -> tuple:
        """The values and the steps of the sum, of one addend or more. If not exact, it may be overstated."""
        self._variable_count = formula.variable_count
        self._encode(formula.clauses, 0, self._values.size(), is_exact)
        self._hand_over(formula.clauses)
        formula.variable_count = self._variable_count
        ladder: list = self._ladders.at(0)
        return self._values[0], ladder[1 : len(ladder) - 1]

    @cython.cfunc
    def _encode(self, store, first: cython.size_t, end: cython.size_t, is_exact: cython.bint) -> cython.int:
        if end - first < 2:
            return 0
        middle: cython.size_t = (first + end) // 2
        self._encode(store, first, middle, is_exact)
        self._encode(store, middle, end, is_exact)
        self._find_sums(first, middle)
        ladder = cython.declare(vector[cython.longlong])
        ladder.push_back(_TRUE)
        while ladder.size() < self._sums.size():
            self._variable_count += 1
            ladder.push_back(self._variable_count)
        ladder.push_back(-_TRUE)
        at: cython.size_t
        if not (self._is_dense(first) and self._is_dense(middle)):
            for at in range(2, self._sums.size()):
                self._put(-ladder[at], ladder[at - 1], -_TRUE)
        for at in range(self._values[first].size()):
            self._link(first, at, middle, ladder.data(), is_exact)
            if self._pending.size() > _LITERALS_AT_ONCE:
                self._hand_over(store)
        self._values[first].swap(self._sums)
        self._ladders[first].swap(ladder)
        return 0

    @cython.cfunc
    def _link(
        self,
        left: cython.size_t,
        at: cython.size_t,
        right: cython.size_t,
        ladder: cython.p_longlong,
        is_exact: cython.bint,
    ) -> cython.int:
        """The clauses for one value of the left addend, with each of the right."""
        other: cython.size_t
        for other in range(self._values[right].size()):
            total: cython.longlong = min(self._values[left][at] + self._values[right][other], self._sums.back())
            rung: cython.size_t = lower_bound(self._sums.begin(), self._sums.end(), total) - self._sums.begin()
            self._put(-self._ladders[left][at], -self._ladders[right][other], ladder[rung])
            if total == self._sums.back():
                break
            if is_exact:
                self._put(self._ladders[left][at + 1], self._ladders[right][other + 1], -ladder[rung + 1])
        return 0

    @cython.cfunc
    def _find_sums(self, left: cython.size_t, right: cython.size_t) -> cython.int:
        self._sums.clear()
        a: cython.longlong
        b: cython.longlong
        if self._is_dense(left) and self._is_dense(right):
            for a in range(min(self._values[left].back() + self._values[right].back(), self._cap) + 1):
                self._sums.push_back(a)
            return 0
        for a in self._values[left]:
            for b in self._values[right]:
                self._sums.push_back(min(a + b, self._cap))
        sort(self._sums.begin(), self._sums.end())
        self._sums.erase(unique(self._sums.begin(), self._sums.end()), self._sums.end())
        return 0

    @cython.cfunc
    @cython.exceptval(check=False)
    def _is_dense(self, addend: cython.size_t) -> cython.bint:
        return self._values[addend].back() + 1 == self._values[addend].size()

    @cython.cfunc
    def _put(self, first: cython.longlong, second: cython.longlong, third: cython.longlong) -> cython.int:
        self._pending.push_back(first)
        self._pending.push_back(second)
        self._pending.push_back(third)
        return 0

    @cython.cfunc
    def _hand_over(self, store) -> cython.int:
        size: cython.size_t = self._pending.size() * cython.sizeof(cython.longlong)
        if size:
            store.add_triples(cython.cast(cython.p_char, self._pending.data())[:size])
        self._pending.clear()
        give_way()
        return 0
