from itertools import product
from random import Random

import pytest
from support.bridged import check_classes, check_meaning
from support.helpers import require, seeds

import gsymex


@pytest.fixture
def cp():
    require(module="cpmpy")
    import cpmpy

    return cpmpy


def expressions(cp, rng, x, b):
    """For each class, a function that draws a truth value around it."""
    is_plain = rng.random() < 0.4

    def number():
        v, w = rng.sample(list(x), 2)
        return rng.choice([v, v, v, v, v + 1, -v, v - w, b[0], v // w, v % w, cp.Element([1, w], v)])

    def xs(count=3):
        return list(x[:count]) if is_plain else [number() for _ in range(count)]

    def truth():
        return rng.choice([b[0], ~b[1], number() <= 1, number() != number()])

    def rows(cells=(0, 1, 2)):
        return [[rng.choice(cells) for _ in range(2)] for _ in range(4)]

    def sizes():
        return [1, 1, 1] if is_plain else [rng.choice([0, 1, 2, x[2]]) for _ in range(3)]

    def ends():
        return rng.choice([None, [x[0] + 1, x[1] + b[1], x[2] + 1]])

    present = [b[0], b[1], rng.choice([True, ~b[0]])]
    moves = [(s, label, rng.choice("ab")) for s in "ab" for label in range(3) if label == 0 or rng.random() < 0.8]
    layers = [("r", 0, "a"), ("r", 1, "a"), ("r", 2, "b"), ("a", 1, "t"), ("b", 0, "t"), ("b", 2, "t")]
    return {
        "Comparison": lambda: rng.choice([number() < number(), truth() == truth(), 2 * number() - 3 * b[1] >= 1]),
        "Operator": lambda: rng.choice([truth() & truth(), truth() | ~truth(), truth().implies(truth())]),
        "AllDifferent": lambda: cp.AllDifferent(xs()),
        "AllDifferentExcept0": lambda: cp.AllDifferentExcept0(xs()),
        "AllDifferentExceptN": lambda: cp.AllDifferentExceptN(xs(), rng.choice([1, [0, 2]])),
        "AllEqual": lambda: cp.AllEqual(xs()),
        "AllEqualExceptN": lambda: cp.AllEqualExceptN(xs(), rng.choice([1, [0, 2]])),
        "Circuit": lambda: cp.Circuit(xs()),
        "Inverse": lambda: cp.Inverse(xs(2), [x[2], x[0]]),
        "Table": lambda: cp.Table(xs(2), rows()),
        "NegativeTable": lambda: cp.NegativeTable(xs(2), rows()),
        "ShortTable": lambda: cp.ShortTable(xs(2), rows((0, 1, "*"))),
        "Regular": lambda: cp.Regular(xs(), moves, "a", ["a"]),
        "MDD": lambda: cp.MDD(xs(2), layers),
        "IfThenElse": lambda: cp.IfThenElse(truth(), truth(), truth()),
        "InDomain": lambda: cp.InDomain(number(), [0, 2]),
        "Xor": lambda: cp.Xor([truth() for _ in range(rng.randint(1, 4))]),
        "Cumulative": lambda: cp.Cumulative(xs(), sizes(), ends(), sizes(), rng.choice([2, x[0]])),
        "CumulativeOptional": lambda: cp.CumulativeOptional(xs(), sizes(), ends(), sizes(), 1, present),
        "NoOverlap": lambda: cp.NoOverlap(xs(), sizes(), ends()),
        "NoOverlapOptional": lambda: cp.NoOverlapOptional(xs(), sizes(), ends(), present),
        "Reservoir": lambda: cp.Reservoir(xs(), [1, -1, 1], 0, 1),
        "ReservoirOptional": lambda: cp.ReservoirOptional(xs(), [1, -1, 1], 0, 1, present),
        "Precedence": lambda: cp.Precedence(xs(), rng.sample(range(3), rng.randint(2, 3))),
        "GlobalCardinalityCount": lambda: cp.GlobalCardinalityCount(xs(), [0, 1], [1, x[2]], rng.random() < 0.5),
        "Increasing": lambda: cp.Increasing(xs()),
        "Decreasing": lambda: cp.Decreasing(xs()),
        "IncreasingStrict": lambda: cp.IncreasingStrict(xs(2)),
        "DecreasingStrict": lambda: cp.DecreasingStrict(xs(2)),
        "LexLess": lambda: cp.LexLess(xs(2), [x[2], b[0]]),
        "LexLessEq": lambda: cp.LexLessEq(xs(2), [x[2], b[0]]),
        "LexChainLess": lambda: cp.LexChainLess([xs(2), [x[2], b[0]], [x[1], b[1]]]),
        "LexChainLessEq": lambda: cp.LexChainLessEq([xs(2), [x[2], b[0]], [x[1], b[1]]]),
        "Minimum": lambda: cp.Minimum(xs()) == number(),
        "Maximum": lambda: cp.Maximum(xs()) == number(),
        "Abs": lambda: cp.Abs(number() - 1) == number(),
        "Multiplication": lambda: number() * number() >= 1,
        "Division": lambda: (3 * x[0] - 2) // (x[1] - 1) == number(),
        "Modulo": lambda: (3 * x[0] - 4) % (2 * x[1]) != number(),
        "Power": lambda: cp.Power(x[0] // x[1], rng.randrange(4)) >= number(),
        "Element": lambda: cp.Element(xs(2), x[2]) != number(),
        "NDElement": lambda: cp.cpm_array([xs(2), [2, x[2]]])[x[0], x[1]] != 1,
        "Count": lambda: cp.Count(xs(), rng.choice([1, x[2]])) == 2,
        "Among": lambda: cp.Among(xs(), [0, 2, 2]) <= 1,
        "NValue": lambda: cp.NValue(xs()) == 2,
        "NValueExcept": lambda: cp.NValueExcept(xs(), 1) == 1,
    }


KINDS = """Comparison Operator AllDifferent AllDifferentExcept0 AllDifferentExceptN AllEqual AllEqualExceptN Circuit
Inverse Table NegativeTable ShortTable Regular MDD IfThenElse InDomain Xor Cumulative CumulativeOptional NoOverlap
NoOverlapOptional Reservoir ReservoirOptional Precedence GlobalCardinalityCount Increasing Decreasing IncreasingStrict
DecreasingStrict LexLess LexLessEq LexChainLess LexChainLessEq Minimum Maximum Abs Multiplication Division Modulo Power
Element NDElement Count Among NValue NValueExcept"""


def drawn(cp, rng, kind):
    x, b = cp.intvar(rng.choice([0, 0, -1]), 2, shape=3, name="x"), cp.boolvar(shape=2, name="b")
    core = expressions(cp, rng, x, b)[kind]()
    constraint = rng.choice([core, core, ~core, core == b[1], b[0].implies(core), core + b[0] + b[1] == 2])
    return cp.Model(cp.sum(x) + cp.sum(b) <= 7, constraint), [*x, *b]


def by_value(model, variables):
    """The solutions by CPMpy's own evaluation, which states its semantics."""
    from cpmpy.expressions.utils import argval, flatlist

    found, constraints = [], flatlist(model.constraints)
    for values in product(*(range(var.lb, var.ub + 1) for var in variables)):
        for var, value in zip(variables, values):
            var._value = bool(value) if var.is_bool() else value
        if all(map(argval, constraints)):
            found.append(values)
    return found


def by_solver(model, variables):
    found = []
    model.solveAll(
        solver="ortools", num_workers=1, display=lambda: found.append(tuple(int(var.value()) for var in variables))
    )
    return sorted(found)


def test_every_global_of_the_library_is_drawn(cp):
    from cpmpy.expressions import globalconstraints, globalfunctions

    bases = (globalconstraints.GlobalConstraint, globalfunctions.GlobalFunction)
    found = {kind.__name__ for base in bases for kind in base.__subclasses__() if kind.__module__ == base.__module__}
    assert found <= set(KINDS.split())


@seeds(1)
@pytest.mark.parametrize("kind", KINDS.split())
def test_each_kind_means_the_same_and_keeps_its_classes(cp, kind, seed):
    model, variables = drawn(cp, Random(f"{kind} {seed}"), kind)
    converted = gsymex.convert(model)
    assert not converted.warnings
    whole = check_meaning(converted, by_value(model, variables), len(variables))
    group = gsymex.break_symmetry(model)
    check_classes(group, whole, by_value(model, variables))


def colouring(cp):
    x = cp.intvar(0, 2, shape=4, name="colour")
    return cp.Model([x[i] != x[i - 1] for i in range(4)]), list(x)


def matrix(cp):
    x = cp.boolvar(shape=(3, 4))
    return cp.Model([cp.sum(row) == 2 for row in x]), list(x.flat)


def square(cp):
    x = cp.intvar(1, 3, shape=(3, 3), name="cell")
    return cp.Model([cp.AllDifferent(line) for line in (*x, *x.T)]), list(x.flat)


@pytest.mark.parametrize("make", [colouring, matrix, square])
def test_its_solver_lists_every_class_without_repeats(cp, make):
    original, variables = make(cp)
    whole = by_solver(original, variables)
    assert gsymex.count(gsymex.convert(original)).solutions == len(whole)
    for method in ["auto", "shatter", "double-lex", "precede", "signature"]:
        group = gsymex.break_symmetry(model := original.copy(), method)
        gsymex.break_symmetry(model := model.copy())
        kept = by_solver(model, variables)
        check_classes(group, whole, kept)
        assert len(kept) < len(whole)


@seeds(4)
def test_the_optimum_is_kept(cp, seed):
    rng = Random(seed)
    model, x = rng.choice([colouring, square])(cp)
    rng.choice([model.minimize, model.maximize])(rng.choice([cp.NValue(x), cp.max(x) - x[1], x[0] * x[2] + 1]))
    assert model.solve(solver="ortools", num_workers=1)
    best = model.objective_value()
    assert gsymex.solve(gsymex.convert(model)).objective == best
    gsymex.break_symmetry(model)
    assert model.solve(solver="ortools", num_workers=1) and model.objective_value() == best


def test_fixed_variables_keep_all_their_values(cp):
    model, x = square(cp)
    before = set(by_solver(model, [x[0], x[4]]))
    gsymex.break_symmetry(model, fixed=[cp.cpm_array([x[0]]), "cell[1,1]", cp.boolvar()])
    gsymex.break_symmetry(model)
    assert set(by_solver(model, [x[0], x[4]])) == before


def test_an_unread_constraint_fixes_its_variables_and_is_refused(cp):
    class Even(cp.AllDifferent):
        def decompose(self):
            return [cp.sum(self.args) % 2 == 0], []

    x = cp.intvar(0, 2, shape=5, name="x")
    for unread, name in [(cp.DirectConstraint("AddAllDifferent", (x[:2],)), "AddAllDifferent"), (~Even(x[:2]), "Even")]:
        model = gsymex.convert(cp.Model((cp.sum(x) <= 3) & unread))
        assert name in model.warnings[0]
        assert gsymex.detect(model).order == 6
        assert [(found.order, name in found.text) for found in gsymex.why(model) if found.order == 120] == [(120, True)]
        for refuses in (gsymex.solve, gsymex.count, gsymex.classes, gsymex.compile):
            with pytest.raises(gsymex.InputError, match=name):
                refuses(model)
        with pytest.raises(gsymex.InputError, match=name):
            model.is_solution({"x": [0] * 5})


def test_one_name_for_two_domains_is_refused(cp):
    with pytest.raises(gsymex.InputError, match="two variables are called 'x'"):
        gsymex.convert(cp.Model(cp.intvar(0, 2, name="x") + cp.intvar(0, 3, name="x") <= 2))
