# cython: language_level=3, annotation_typing=False, auto_pickle=False, binding=False, nonecheck=True
"""Finite sets of integers, kept as intervals so that width costs nothing.

Only positions in the list of intervals are C integers. Values are Python's, of any size.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import chain
from typing import Any

# A large model names the same few ranges again and again.
_RANGES: dict[tuple[int, int], Domain] = {}
_MOST_RANGES = 4096


class Domain:
    """An immutable set. `intervals` are inclusive, ascending and apart. The empty set has lo > hi."""

    def __init__(self, intervals: Iterable[tuple[int, int]] = ()) -> None:
        self._fill(tuple(_merged(sorted(intervals))))

    def _fill(self, intervals: tuple[tuple[int, int], ...]) -> None:
        self.intervals = intervals
        self.lo: int = intervals[0][0] if intervals else 1
        self.hi: int = intervals[-1][1] if intervals else 0
        self.size: int = len(intervals)
        for lo, hi in intervals:
            self.size += hi - lo
        # 0 until it is asked for.
        self._hash: int = 0

    @staticmethod
    def range(lo: int, hi: int) -> Domain:
        return _range(lo, hi)

    @staticmethod
    def of(values: Iterable[int]) -> Domain:
        return _of_intervals(_merged([(value, value) for value in sorted(values)]))

    def __reduce__(self) -> tuple[Any, ...]:
        return Domain, (self.intervals,)

    def __bool__(self) -> bool:
        return len(self.intervals) > 0

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Domain) and self.intervals == other.intervals

    def __hash__(self) -> int:
        if not self._hash:
            self._hash = hash(self.intervals)
        return self._hash

    def __iter__(self) -> Iterator[int]:
        if len(self.intervals) == 1:
            return iter(range(self.lo, self.hi + 1))
        return chain.from_iterable([range(lo, hi + 1) for lo, hi in self.intervals])

    def __contains__(self, value: int) -> bool:
        if not self.lo <= value <= self.hi:
            return False
        return self.intervals[_first_reaching(self.intervals, value)][0] <= value

    def __str__(self) -> str:
        if len(self.intervals) <= 1:
            return f"{self.lo}..{self.hi}"
        parts = [", ".join(map(str, range(lo, hi + 1))) if hi - lo < 3 else f"{lo}..{hi}" for lo, hi in self.intervals]
        return "{" + ", ".join(parts) + "}"

    def __repr__(self) -> str:
        return f"Domain({self})"

    def __and__(self, other: Domain) -> Domain:
        return _common(self, other)

    def __sub__(self, other: Domain) -> Domain:
        return _common(self, _gaps(other, self.lo, self.hi))

    def complement(self, lo: int, hi: int) -> Domain:
        """The values of lo..hi that are not in this set."""
        return _gaps(self, lo, hi)

    def preimage(self, factor: int, offset: int) -> Domain:
        """Every v for which factor * v + offset is in this set."""
        if factor == 1 and offset == 0:
            return self
        ends = self.intervals if factor > 0 else tuple([(hi, lo) for lo, hi in reversed(self.intervals)])
        return _of_intervals(
            _merged([(-((offset - first) // factor), (last - offset) // factor) for first, last in ends])
        )

    def position(self, value: int) -> int | None:
        """How many members are smaller than the value, or None if it is no member."""
        before = 0
        for lo, hi in self.intervals:
            if value <= hi:
                return before + value - lo if value >= lo else None
            before += hi - lo + 1
        return None

    def value_at(self, position: int) -> int:
        for lo, hi in self.intervals:
            if position <= hi - lo:
                return lo + position
            position -= hi - lo + 1
        raise IndexError(position)


def _merged(ascending: list[tuple[int, int]]) -> list[tuple[int, int]]:
    """Without the empty intervals, and with those that meet made one."""
    merged: list[tuple[int, int]] = []
    start = end = 0
    is_open = False
    for lo, hi in ascending:
        if lo > hi:
            continue
        if is_open and lo <= end + 1:
            end = max(hi, end)
            continue
        if is_open:
            merged.append((start, end))
        start, end, is_open = lo, hi, True
    if is_open:
        merged.append((start, end))
    return merged


def _range(lo: int, hi: int) -> Domain:
    ends = lo, hi
    domain = _RANGES.get(ends)
    if domain is None:
        if len(_RANGES) == _MOST_RANGES:
            _RANGES.clear()
        domain = Domain.__new__(Domain)
        domain._fill((ends,) if lo <= hi else ())
        # True equals 1, but does not print like it.
        if type(lo) is int and type(hi) is int:
            _RANGES[ends] = domain
    return domain


def _of_intervals(intervals: list[tuple[int, int]]) -> Domain:
    """They are ascending and apart already."""
    if len(intervals) == 1:
        return _range(intervals[0][0], intervals[0][1])
    domain = Domain.__new__(Domain)
    domain._fill(tuple(intervals))
    return domain


def _first_reaching(intervals: tuple[tuple[int, int], ...], value: int) -> int:
    """The position of the first interval that does not end before the value."""
    low, high = 0, len(intervals)
    while low < high:
        middle = (low + high) >> 1
        if intervals[middle][1] < value:
            low = middle + 1
        else:
            high = middle
    return low


def _common(first: Domain, second: Domain) -> Domain:
    if len(second.intervals) == 1 and second.lo <= first.lo and first.hi <= second.hi:
        return first
    common = []
    # One value against many intervals is the usual case.
    i, j = _first_reaching(first.intervals, second.lo), _first_reaching(second.intervals, first.lo)
    while i < len(first.intervals) and j < len(second.intervals):
        lo, hi = first.intervals[i]
        other_lo, other_hi = second.intervals[j]
        if lo <= other_hi and other_lo <= hi:
            common.append((max(lo, other_lo), min(hi, other_hi)))
        if hi < other_hi:
            i += 1
        else:
            j += 1
    return _of_intervals(common)


def _gaps(domain: Domain, lo: int, hi: int) -> Domain:
    gaps = []
    for at in range(_first_reaching(domain.intervals, lo), len(domain.intervals)):
        start, end = domain.intervals[at]
        if start > hi:
            break
        if lo < start:
            gaps.append((lo, start - 1))
        lo = end + 1
    if lo <= hi:
        gaps.append((lo, hi))
    return _of_intervals(gaps)


BOOLEAN = Domain.range(0, 1)
