from itertools import combinations
from random import Random

import pytest
from ortools.sat.python import cp_model
from support.bridged import check_classes, check_meaning
from support.helpers import seeds
from support.random_cpsat import GATES, KINDS, cpsat_optimum, cpsat_solutions, random_cpsat

import gsymex
from gsymex.breaking.options import METHOD_NAMES
from gsymex.bridges.cpsat.reader import CpSatReader


def check_both_ways(model, rng):
    """The converted model has CP-SAT's solutions, and CP-SAT lists one of each class after breaking."""
    indices, without_gates = (CpSatReader(model, for_breaking).indices for for_breaking in (False, True))
    before = cpsat_solutions(model, indices)
    whole = check_meaning(gsymex.convert(model), sorted(set(before)), len(indices))
    places = list(map(indices.index, without_gates))
    reduced = {(*map(values.__getitem__, places), *values[len(indices) :]) for values in whole}
    # Only a Boolean that is forced one way leaves a choice.
    is_determined = len(reduced) == len(whole)
    group = gsymex.break_symmetry(model, rng.choice(["auto", "auto", *METHOD_NAMES]), lex=rng.choice([None, "max"]))
    kept = cpsat_solutions(model, without_gates)
    # CP-SAT repeats solutions by itself where its expansion of a constraint leaves a variable free.
    check_classes(group, reduced, kept if is_determined and len(before) == len(whole) else sorted(set(kept)))
    return group


@seeds(1)
@pytest.mark.parametrize("kind", KINDS)
def test_each_kind_means_the_same_and_keeps_its_classes(kind, seed):
    rng = Random(f"{kind} {seed}")
    check_both_ways(random_cpsat(rng, kind).model, rng)


def with_gates(spelling, is_whole=True):
    """One to three of the pairs of four Booleans meet a condition."""
    model = cp_model.CpModel()
    x = [model.new_bool_var(f"x_{i}") for i in range(4)]
    outputs = [model.new_bool_var(f"pair_{i}") for i in range(6)]
    for output, (a, b) in zip(outputs, combinations(x, 2)):
        for half in GATES[spelling][: None if is_whole else 1]:
            half(model, output, a, b)
    model.add_linear_constraint(sum(outputs), 1, 3)
    return model, x, outputs


@pytest.mark.parametrize("is_whole", [True, False])
@pytest.mark.parametrize("spelling", GATES)
def test_gates_leave_the_group_and_half_gates_stay(spelling, is_whole):
    model, _, _ = with_gates(spelling, is_whole)
    group = check_both_ways(model, Random(spelling))
    is_gate = is_whole or len(GATES[spelling]) == 1
    assert sum(map(len, group.orbits())) == (4 if is_gate else 10)
    assert group.order % 24 == 0


FORCING = [
    lambda m, out, a, b: m.add_bool_or([~a, ~b, out]),
    lambda m, out, a, b: m.add(a + b - 1 <= out),
    lambda m, out, a, b: m.add(out == 1).only_enforce_if(a, b),
    lambda m, out, a, b: m.add(a != b).only_enforce_if(~out),
    lambda m, out, a, b: (m.add_bool_or([a, ~b, out]), m.add_bool_and([out]).only_enforce_if(b, ~a)),
]
# Each with whether it would have the outputs false.
USES = [
    (True, lambda m, outs: m.add(sum(outs) <= 2)),
    (True, lambda m, outs: m.add_at_most_one(outs)),
    (True, lambda m, outs: m.maximize(-sum(outs))),
    (True, lambda m, outs: m.minimize(0.5 * sum(outs))),
    (False, lambda m, outs: m.add(sum(outs) >= 2)),
    (False, lambda m, outs: m.maximize(sum(outs))),
    (False, lambda m, outs: m.maximize(0.5 * sum(outs))),
    (False, lambda m, outs: m.add_bool_xor(outs)),
]


@pytest.mark.parametrize("use", range(len(USES)))
@seeds(2)
def test_booleans_that_are_forced_one_way(use, seed):
    rng = Random(f"{use} {seed}")
    is_monotone, state = USES[use]
    model, force, is_negated = cp_model.CpModel(), FORCING[(use + 3 * seed) % len(FORCING)], rng.random() < 0.5
    x = [model.new_bool_var(f"x_{i}") for i in range(4)]
    outputs = [~flag if is_negated else flag for flag in (model.new_bool_var(f"pair_{i}") for i in range(4))]
    for i, output in enumerate(outputs):
        force(model, output, x[i - 1], x[i])
    model.add_linear_constraint(sum(x), 1, 3)
    state(model, outputs)
    indices = CpSatReader(model, for_breaking=True).indices
    assert len(indices) == (4 if is_monotone else 8)

    def solutions(*indices):
        plain = model.clone()
        plain.clear_objective()
        return sorted(set(cpsat_solutions(plain, indices)))

    best, whole, unbroken = cpsat_optimum(model), solutions(*indices), model.clone()
    group = gsymex.break_symmetry(model)
    assert group.order % 4 == 0 and cpsat_optimum(model) == best
    check_classes(group, whole, solutions(*indices))
    model = unbroken
    before = solutions(4, 5)
    gsymex.break_symmetry(model, fixed=[outputs[0], "pair_1"])
    gsymex.break_symmetry(model)
    assert solutions(4, 5) == before


@pytest.mark.parametrize("by_name", [True, False])
def test_a_gate_can_be_fixed(by_name):
    model, _, outputs = with_gates("clauses")
    before = set(cpsat_solutions(model, [outputs[0].index, outputs[5].index]))
    gsymex.break_symmetry(model, fixed=["pair_0", "pair[5]"] if by_name else outputs[::5])
    assert set(cpsat_solutions(model, [outputs[0].index, outputs[5].index])) == before


def test_an_enforced_division_rounds_toward_zero():
    """CP-SAT 9.15 accepts these values, though it can miss them when it lists."""
    model = cp_model.CpModel()
    a, b, quotient = (model.new_int_var(0, 2, name) for name in ("a", "b", "quotient"))
    model.add_division_equality(quotient, 3 * a - 2, b + 2).only_enforce_if(model.new_bool_var("on"))
    assert gsymex.convert(model).is_solution({"a": 0, "b": 1, "quotient": 0, "on": 1})


@seeds(6)
def test_the_optimum_is_kept(seed):
    rng = Random(seed)
    drawn = random_cpsat(rng, rng.choice(list(KINDS)))
    model, weight = drawn.model, rng.choice([1, -2, 0.5])
    rng.choice([model.minimize, model.maximize])(weight * sum(drawn.x) + 3 * drawn.b[2] - 4)
    if weight != 0.5 and seed % 2:
        model.proto.objective.domain.extend([-3, -2, 1, 4])
        model.proto.objective.scaling_factor *= 3
    best = cpsat_optimum(model)
    assert gsymex.solve(gsymex.convert(model)).objective == (best and best * (2 if weight == 0.5 else 1))
    gsymex.break_symmetry(model)
    assert cpsat_optimum(model) == best


def colouring(nodes=4, colours=3, name="colour_{}"):
    """Of a cycle."""
    model = cp_model.CpModel()
    x = [model.new_int_var(0, colours - 1, name.format(i)) for i in range(nodes)]
    for i in range(nodes):
        model.add(x[i] != x[i - 1])
    return model, x


def matrix(rows=3, columns=4):
    model = cp_model.CpModel()
    x = [[model.new_bool_var(f"works_n{i}_d{j}") for j in range(columns)] for i in range(rows)]
    for row in x:
        model.add(sum(row) == 2)
    return model, [cell for row in x for cell in row]


@pytest.mark.parametrize("make", [colouring, matrix])
@pytest.mark.parametrize("method", METHOD_NAMES[1:])
def test_each_method_keeps_the_classes_also_when_called_twice(make, method):
    model, x = make()
    indices = range(len(x))
    whole = cpsat_solutions(model, indices)
    group = gsymex.break_symmetry(model, method)
    gsymex.break_symmetry(model := model.clone())
    kept = cpsat_solutions(model, indices)
    check_classes(group, whole, kept)
    assert len(kept) < len(whole)


@pytest.mark.parametrize("how", ["objects", "names", "assumptions"])
def test_fixed_variables_keep_all_their_values(how):
    model, x = matrix()
    before = set(cpsat_solutions(model, [0, 5]))
    if how == "assumptions":
        model.add_assumptions([x[0], ~x[5]])
    fixed = {"objects": {"some": [x[0], ~x[5]]}, "names": ["works_n0_d0", "works[1,1]"], "assumptions": ()}[how]
    assert gsymex.break_symmetry(model, fixed=fixed).order > 1
    if how != "assumptions":
        gsymex.break_symmetry(model)
    model.clear_assumptions()
    assert set(cpsat_solutions(model, [0, 5])) == before


@pytest.mark.parametrize("count", [1, 2, 3, 4])
def test_fixing_leaves_just_the_stabiliser(count):
    model = cp_model.CpModel()
    x = [model.new_int_var(0, 2, f"x_{i}") for i in range(6)]
    model.add(sum(x) <= 3)
    assert gsymex.break_symmetry(model, fixed=x[:count]).order == [120, 24, 6, 2][count - 1]


def test_assumptions_hold_in_a_converted_model():
    model, x = matrix()
    model.add_assumptions([x[0], ~x[5]])
    assert gsymex.count(gsymex.convert(model)).solutions == len(cpsat_solutions(model, [0])) == 54


@seeds(4)
@pytest.mark.parametrize("make", [colouring, matrix, lambda: colouring(3, 6), lambda: with_gates("product")])
def test_a_hint_that_is_a_solution_stays_one(make, seed):
    model = make()[0]
    x = list(map(model.get_int_var_from_proto_index, range(len(model.proto.variables))))
    for var, value in zip(x, Random(seed).choice(cpsat_solutions(model, range(len(x))))):
        model.add_hint(var, value)
    gsymex.break_symmetry(model)
    assert sorted(model.proto.solution_hint.vars) == list(range(len(model.proto.variables)))
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 1
    solver.parameters.fix_variables_to_their_hinted_value = True
    assert solver.solve(model) == cp_model.OPTIMAL


def test_a_partial_hint_moves_and_stays_partial():
    model, x = colouring()
    model.add_hint(x[0], 2)
    gsymex.break_symmetry(model)
    hint = model.proto.solution_hint
    assert [(index, value) for index, value in zip(hint.vars, hint.values) if index < len(x)] == [(0, 0)]


@pytest.mark.parametrize(("choice", "first"), [(cp_model.SELECT_MIN_VALUE, 0), (cp_model.SELECT_MAX_VALUE, 2)])
def test_breaking_leans_the_way_of_the_strategy(choice, first):
    model, x = colouring()
    model.add_decision_strategy(x, cp_model.CHOOSE_FIRST, choice)
    gsymex.break_symmetry(model)
    assert set(cpsat_solutions(model, [0])) == {(first,)}


@pytest.mark.parametrize(
    ("names", "expected"),
    [
        (["x_0_1", "x_0_0", "x_1_0", "x_1_1"], {"x": [[1, 0], [2, 3]]}),
        (["q2[(1, 5)]", "q2[(1, 7)]"], {"q2": [[0, 1]]}),
        (["x[-1]", "x[0]", "x1", "x2"], {"x": [0, 1], "x1": 2, "x2": 3}),
        (["m_0_1", "m_0_2", "m_1_2"], {"m_0_1": 0, "m_0_2": 1, "m_1_2": 2}),
        (["a", "my b", "a"], {"a": [0, 2], "my b": 1}),
        (["", "unnamed", ""], {"unnamed_": [0, 2], "unnamed": 1}),
        (["x", "x_0", "x_1"], {"x": 0, "x_0": 1, "x_1": 2}),
        (["x", "x", "x[0]"], {"x_": [0, 1], "x[0]": 2}),
        (["x_1", "x_01"], {"x_1": 0, "x_01": 1}),
        (["t_0_start", "t_1_start"], {"t_0_start": 0, "t_1_start": 1}),
    ],
)
def test_names(names, expected):
    model = cp_model.CpModel()
    for value, name in enumerate(names):
        model.add(model.new_int_var(0, value + 1, name) == value)
    converted = gsymex.convert(model)
    assert gsymex.solve(converted).solution == expected
    assert len(set(converted.names)) == len(names)


@pytest.mark.parametrize("to", ["cnf", "opb"])
def test_a_compiled_file_decodes(to, tmp_path):
    model = gsymex.convert(colouring()[0])
    compiled = gsymex.compile(model, to)
    compiled.write(tmp_path / f"model.{to}")
    formula = gsymex.load(tmp_path / f"model.{to}")
    literals = [n if value else -n for n, value in enumerate(gsymex.solve(formula).solution["x"], 1)]
    words = [f"{'-' * (n < 0)}{'x' * (to == 'opb')}{abs(n)}" for n in literals]
    (tmp_path / "answer").write_text(f"s SATISFIABLE\nv {' '.join(words)}{' 0' * (to == 'cnf')}\n")
    solution = gsymex.decode(tmp_path / f"model.{to}", tmp_path / "answer").solution
    assert solution == compiled.decode(literals)
    assert model.is_solution(solution)


def test_why_names_the_constraint():
    model, x = colouring()
    model.add(x[0] <= 1).with_name("not the last colour")
    obstacles = gsymex.why(gsymex.convert(model))
    assert (5, "not the last colour", 48) in [(found.line, found.text, found.order) for found in obstacles]


def test_globals_show_their_symmetry():
    model = cp_model.CpModel()
    model.add_circuit([(i, j, model.new_bool_var("")) for i in range(5) for j in range(5) if i != j])
    assert gsymex.detect(gsymex.convert(model)).order % 120 == 0
    model = cp_model.CpModel()
    word = [model.new_int_var(0, 2, "") for _ in range(3)]
    model.add_automaton(word, 3, [0, 1, 2], [(s, label, label) for s in range(4) for label in range(3) if s != label])
    assert gsymex.detect(gsymex.convert(model)).order % 6 == 0


def test_an_unread_constraint_fixes_its_variables_and_is_refused(monkeypatch):
    model, x = matrix()
    monkeypatch.setattr(model, "validate", lambda: "")
    model.proto.constraints.add().dummy_constraint.vars.extend([var.index for var in x[:4]])
    converted = gsymex.convert(model)
    assert "dummy_constraint" in converted.warnings[0]
    assert ["works[0,0]"] in gsymex.detect(converted).orbits()
    with pytest.raises(gsymex.InputError, match="dummy_constraint"):
        gsymex.solve(converted)


def test_bad_input_is_refused_and_changes_nothing():
    model, x = colouring()
    before = str(model.proto)
    for arguments, message in [
        ({"fixed": ["color_0"]}, "did you mean 'colour_0'"),
        ({"fixed": [3]}, "variables or their names"),
        ({"fixed": matrix()[1]}, "another model"),
        ({"breaking": "sbds"}, "unknown breaking method"),
    ]:
        with pytest.raises(gsymex.InputError, match=message):
            gsymex.break_symmetry(model, **arguments)
    gsymex.convert(model)
    assert str(model.proto) == before
    with pytest.raises(gsymex.InputError, match="CpModel or a CPMpy Model, not str"):
        gsymex.convert("golfers.gs")
    model.add_modulo_equality(x[0], x[1], x[2])
    with pytest.raises(gsymex.InputError, match="CP-SAT finds this model invalid"):
        gsymex.convert(model)


def test_a_model_with_no_room_for_more_is_left_as_it_was():
    model = cp_model.CpModel()
    x = [model.new_int_var(0, 2**62 - 2, name) for name in "ab"]
    before = str(model.proto)
    with pytest.raises(gsymex.InputError, match="left as it was"):
        gsymex.break_symmetry(model)
    assert (str(model.proto), x[1].name) == (before, "b")


def test_identical_machines_and_tasks_show_through_optional_intervals():
    model = cp_model.CpModel()
    starts = [model.new_int_var(0, 10**6, f"start_{task}") for task in range(4)]
    on = [[model.new_bool_var(f"on_{task}_{machine}") for machine in range(3)] for task in range(4)]
    tasks = [[model.new_optional_fixed_size_interval_var(s, 2, b, "") for b in row] for s, row in zip(starts, on)]
    for row in on:
        model.add_exactly_one(row)
    for column in zip(*tasks):
        model.add_no_overlap(column)
    model.minimize(sum(starts))
    assert gsymex.detect(gsymex.convert(model)).order == 24 * 6
    assert gsymex.break_symmetry(model, fixed=tasks[0][0]).order == 6 * 2
    assert cpsat_optimum(model) == 2
