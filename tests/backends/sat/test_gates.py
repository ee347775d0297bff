"""Each gate against its truth table, with constants and repeats among the inputs."""

from itertools import product

import pytest
from pysat.solvers import Solver

from gsymex.backends.sat.encoding.formula import FALSE, TRUE, Formula, Weighted, formula_lines
from gsymex.backends.sat.encoding.gates import Gates

MEANINGS = {
    "xor": (2, lambda a, b: a != b),
    "choose": (3, lambda condition, then, otherwise: then if condition else otherwise),
    "majority": (3, lambda *inputs: sum(inputs) >= 2),
}


@pytest.mark.parametrize("name", MEANINGS)
def test_a_gate_has_its_truth_table(name):
    (count, meaning), formula = MEANINGS[name], Formula(False)
    formula.variable_count = 3
    gate = getattr(Gates(formula), name)
    outputs = {inputs: gate(*inputs) for inputs in product([1, -1, 2, -2, 3, -3, TRUE, FALSE], repeat=count)}
    with Solver(bootstrap_with=list(formula.clauses)) as solver:
        for assumed in product((1, -1), (2, -2), (3, -3)):
            assert solver.solve(assumed)
            true = {TRUE, *assumed, *solver.get_model()}
            for inputs, output in outputs.items():
                assert (output in true) == meaning(*(literal in true for literal in inputs))
                assert abs(output) == TRUE or not solver.solve([*assumed, -output if output in true else output])


@pytest.mark.parametrize("weight", [1, -7, 2**31, 2**63 - 1, -(2**63), 2**63, -(2**80)])
def test_an_opb_row_spells_any_weight(weight):
    formula = Formula(True)
    formula.variable_count = 12
    formula.objective = Weighted([(3, 1), (weight, 12)])
    assert f"min: +3 x1 {weight:+} x12 ;\n" in formula_lines(formula)
