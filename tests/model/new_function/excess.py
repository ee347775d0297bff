"""Two functions that gsymex does not have. test_functions.py puts this file into a copy of model/functions/."""

from typing import ClassVar

from gsymex.model.functions.base import Function
from gsymex.model.functions.min_max import Max, Min
from gsymex.model.linear import Linear
from gsymex.model.shapes import Bag, Row
from gsymex.model.signature import Kind


class Excess(Function):
    """By how much the values exceed the limit, in all."""

    name = "excess"
    signature: ClassVar = {"x": Kind.AMOUNTS, "limit": Kind.NUMBER}

    @staticmethod
    def value(x, limit):
        return sum(max(value - limit, 0) for value in x)

    @staticmethod
    def bounds(x, limit):
        return 0, sum(max(hi - limit, 0) for _, hi in x)

    def shape(self):
        x, limit = self.arguments
        return Row([Bag(x), limit])

    def definition(self, pool):
        x, limit = self.arguments
        return Linear([(Max.normal(pool, [arg, pool.const(limit)]), 1) for arg in x], -limit * len(x)).expr(pool)


class Saturated(Function):
    """A difference, cut off at a constant. It states no shape."""

    name = "saturated"
    signature: ClassVar = {"a": Kind.AMOUNT, "b": Kind.AMOUNT, "most": Kind.NUMBER}

    @staticmethod
    def value(a, b, most):
        return min(a - b, most)

    @staticmethod
    def bounds(a, b, most):
        return min(a[0] - b[1], most) - 1, most

    def definition(self, pool):
        a, b, most = self.arguments
        return Min.normal(pool, [Linear([(a, 1), (b, -1)]).expr(pool), pool.const(most)])
