@cython.final
cdef class Division(Arithmetic):
    """The quotient truncated toward zero, and 0 for a divisor of 0."""

    cdef bint propagate(self) noexcept:
        cdef Range span
        cdef Value divisors[5]
        cdef Value divisor, value, lo, hi
        cdef int corner
        divisors[:] = [self.end(self.right, 0), self.end(self.right, 1), -1, 0, 1]
        for corner in range(10):
            divisor = divisors[corner >> 1]
            if divisors[0] <= divisor <= divisors[1]:
                value = self.end(self.left, corner & 1) / divisor if divisor else 0
                widen(&span, value, value, corner == 0)
        if not self.confine(self.result, span, self.left, self.right):
            return False
        if divisors[0] != divisors[1] or divisors[0] == 0:
            return True
        # With the divisor known, a quotient stands for a run of dividends; 0 for one on each side of zero.
        divisor = max(divisors[0], -divisors[0])
        lo, hi = self.end(self.result, 0), self.end(self.result, 1)
        if divisors[0] < 0:
            lo, hi = -hi, -lo
        span.lo = lo * divisor - (divisor - 1 if lo <= 0 else 0)
        span.hi = hi * divisor + (divisor - 1 if hi >= 0 else 0)
        return self.confine(self.left, span, self.result, self.right)
