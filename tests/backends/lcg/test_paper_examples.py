"""Examples 2, 3, 7 and 8 of Chu, Garcia de la Banda, Mears and Stuckey."""

import itertools

import pytest

import gsymex
from gsymex.backends.lcg.backend import prepared
from gsymex.backends.lcg.methods import Setting
from gsymex.backends.lcg.methods.table import METHODS
from gsymex.backends.lcg.options import Search

SUM = "int x[1..5] in 1..8; sum(x) <= 12; alldifferent(x);"


class Steps:
    def __init__(self, text, method=None):
        model = gsymex.parse(text)
        self.problem = prepared(model, [], Search())
        self.engine = self.problem.engine
        if method:
            METHODS[method](Setting(self.problem, gsymex.detect(model)._detected, Search(), listing=False))

    def decide(self, index, value):
        """The nogoods that follow, each as a set of texts such as "x3>=2"."""
        literal = self.problem.value_literals[self.problem.model.variables[index - 1]][value - 1]
        return [set(map(self.spell, nogood)) for nogood in self.engine.try_decision(literal)]

    def spell(self, literal):
        integer, op, value = self.engine.meaning_of(literal)
        return f"x{integer + 1}{({'==': '!=', '>=': '<'}[op]) if literal & 1 else op}{value}"

    def domain(self, index):
        literals = self.problem.value_literals[self.problem.model.variables[index - 1]]
        return [value for value, literal in enumerate(literals, 1) if self.engine.truth_of(literal) is not False]


def test_example_2_propagation_after_the_first_decision():
    steps = Steps(SUM)
    assert steps.decide(1, 1) == []
    assert [steps.domain(index) for index in range(1, 6)] == [[1], *[[2, 3, 4, 5]] * 4]


def test_example_3_the_1uip_nogood():
    steps = Steps(SUM)
    steps.decide(1, 1)
    assert steps.decide(2, 2) == [{"x2==2", "x3>=2", "x4>=2", "x5>=2"}]
    assert [steps.domain(index) for index in (2, 3)] == [[3, 4, 5], [2, 3, 4]]


def test_example_7_its_images_refute_the_first_decision():
    steps = Steps(SUM, "sbds-1uip")
    steps.decide(1, 1)
    first, second, *_ = steps.decide(2, 2)
    assert (first, second) == ({"x2==2", "x3>=2", "x4>=2", "x5>=2"}, {"x1==1"})


@pytest.mark.parametrize(
    ("method", "left"), [("sbds-1uip", [4]), ("sbds-crippled", [2, 3, 4]), ("sbds-choice", [2, 3, 4])]
)
def test_example_8_only_1uip_nogoods_see_the_symmetry_of_the_failing_part(method, left):
    """x6..x9 are a clique. x7..x9 have only the colours 1..3 left, so x6 can have none of those."""
    edges = [*itertools.combinations(range(1, 6), 2), *itertools.combinations(range(6, 10), 2)]
    edges += [*itertools.product((4, 5), (7, 8, 9)), (5, 6), (1, 10), (2, 11), (10, 11), (10, 7), (11, 12), (12, 8)]
    steps = Steps("int x[1..12] in 1..5;" + "".join(f"x[{a}] != x[{b}];" for a, b in edges), method)
    for index in range(1, 6):
        steps.decide(index, index)
    steps.decide(6, 1)
    assert steps.decide(7, 2)
    assert steps.domain(6) == left
