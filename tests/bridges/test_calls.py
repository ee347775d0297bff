"""break_symmetry on both libraries: sequences of calls, calls that fail, and variables with unlike domains."""

import copy
import logging
import pickle
import sys
from itertools import product
from random import Random

import pytest
from ortools.sat.python import cp_model
from support.bridged import check_classes
from support.helpers import require, seeds
from support.random_cpsat import cpsat_solutions

import gsymex
from gsymex.breaking.options import METHOD_NAMES


class CpSat:
    def __init__(self):
        self.model = cp_model.CpModel()

    def variable(self, lo, hi, name):
        return self.model.new_int_var(lo, hi, name)

    def solutions(self, variables):
        plain = self.model.clone()
        plain.clear_assumptions()
        return cpsat_solutions(plain, [var.index for var in variables])

    def copy(self, rng):
        self.model = rng.choice([cp_model.CpModel.clone, copy.deepcopy])(self.model)
        if rng.random() < 0.5:
            self.model.remove_all_names()

    def state(self):
        return str(self.model.proto)


class Cpmpy:
    def __init__(self):
        require(module="cpmpy")
        import cpmpy

        self.cp, self.model = cpmpy, cpmpy.Model()

    def variable(self, lo, hi, name):
        return self.cp.boolvar(name=name) if (lo, hi) == (0, 1) else self.cp.intvar(lo, hi, name=name)

    def solutions(self, variables):
        """A copy has variables of its own, which CPMpy knows by their names."""
        from cpmpy.transformations.get_variables import get_variables_model

        own, found = {var.name: var for var in get_variables_model(self.model)}, []
        self.model.solveAll(
            solver="ortools",
            num_workers=1,
            display=lambda: found.append(tuple(int(own[var.name].value()) for var in variables)),
        )
        return sorted(found)

    def copy(self, rng):
        self.model = rng.choice([self.cp.Model.copy, copy.deepcopy, lambda m: pickle.loads(pickle.dumps(m))])(
            self.model
        )

    def state(self):
        return repr(self.model.constraints)


libraries = pytest.mark.parametrize("library", [CpSat, Cpmpy])


@seeds(8)
@libraries
def test_later_calls_keep_all_values_of_what_an_earlier_one_fixed(library, seed):
    rng, side = Random(seed), library()
    x = [side.variable(0, 1, f"x_{i}") for i in range(6)]
    side.model.add(sum(x) == 3)
    fixed = []
    if library is CpSat and seed % 2:
        both = side.variable(0, 1, "both")
        side.model.add_bool_or([~x[4], ~x[5], both])
        if seed % 4 == 1:
            side.model.add_bool_and(x[4:]).only_enforce_if(both)
        fixed.append(both)
    fixed += rng.sample(x[:4], 2)
    assumed = fixed[: rng.randint(0, len(fixed))] if library is CpSat else []
    expected = set(side.solutions(fixed))
    if assumed:
        side.model.add_assumptions([rng.choice([var, ~var]) for var in assumed])
    gsymex.break_symmetry(side.model, rng.choice(["none", "auto", "precede"]), fixed=fixed[len(assumed) :])
    for _ in range(3):
        if assumed:
            side.model.clear_assumptions()
        if rng.random() < 0.6:
            side.copy(rng)
        if rng.random() < 0.4:
            side.model.add(fixed[-1] + fixed[-2] >= 1)
            expected = {values for values in expected if values[-1] + values[-2] >= 1}
        gsymex.break_symmetry(side.model, rng.choice(METHOD_NAMES), lex=rng.choice(["min", "max"]))
        assert set(side.solutions(fixed)) == expected


def test_a_fixed_variable_that_cpmpy_uses_only_later():
    side = Cpmpy()
    x, later = ([side.variable(0, 1, f"{name}_{i}") for i in range(3)] for name in "xy")
    side.model.add(sum(x) == 1)
    gsymex.break_symmetry(side.model, fixed=later)
    assert len(side.solutions(x)) == 1
    side.model.add(sum(later) == 1)
    side.model = pickle.loads(pickle.dumps(side.model))
    assert gsymex.break_symmetry(side.model).order == 1
    assert len(side.solutions(later)) == 3


@libraries
def test_fixing_again_adds_nothing_and_fixing_too_late_warns(library, caplog):
    side = library()
    x = [side.variable(0, 2, f"x_{i}") for i in range(4)]
    side.model.add(sum(x) == 3)
    gsymex.break_symmetry(side.model, fixed=x[0])
    before = side.state()
    with caplog.at_level(logging.WARNING, "gsymex"):
        gsymex.break_symmetry(side.model, fixed=x[0])
        assert side.state() == before and not caplog.text
        gsymex.break_symmetry(side.model, fixed=x[2])
    assert "has constrained x[2]" in caplog.text


def unlike_domains(rng):
    """Ranges of one width at several offsets, some counted from the top, under constraints that treat them alike."""
    width = rng.choice([1, 1, 1, 2])
    ranges = [(lo, lo + width) for lo in (0, 1, *rng.choices([-2, -1, 0, 0, 1, 5], k=2))]
    flips, bound, in_pairs = [rng.random() < 0.3 for _ in ranges], rng.randint(1, 2), rng.random() < 0.5

    def rules(x):
        levels = [hi - v if flip else v - lo for v, (lo, hi), flip in zip(x, ranges, flips)]
        return [sum(levels[:2]) <= width, sum(levels[2:]) <= width] if in_pairs else [sum(levels) <= bound]

    return ranges, rules, [x for x in product(*(range(lo, hi + 1) for lo, hi in ranges)) if all(rules(x))]


@seeds(5)
@libraries
def test_variables_swap_across_unlike_domains(library, seed):
    rng = Random(seed)
    ranges, rules, whole = unlike_domains(rng)
    for method in METHOD_NAMES[1:]:
        side = library()
        x = [side.variable(lo, hi, name) for (lo, hi), name in zip(ranges, "abcd")]
        for rule in rules(x):
            side.model.add(rule)
        group = gsymex.break_symmetry(side.model, method, lex=rng.choice([None, "min", "max"]))
        kept = side.solutions(x)
        check_classes(group, whole, kept)
        assert method not in ("auto", "lex") or len(kept) < len(whole)


@seeds(3)
def test_unlike_domains_in_a_minizinc_breaking_file(seed, tmp_path):
    require("minizinc")
    ranges, rules, whole = unlike_domains(Random(seed))

    class Text(str):
        __add__, __sub__, __le__ = (lambda a, b, op=op: Text(f"({a} {op} ({b}))") for op in ("+", "-", "<="))
        __radd__, __rsub__ = (lambda a, b, op=op: Text(f"({b} {op} {a})") for op in "+-")

    lines = [f"var {'bool' if (lo, hi) == (0, 1) else f'{lo}..{hi}'}: {v};" for (lo, hi), v in zip(ranges, "abcd")]
    lines += [f"constraint {rule};" for rule in rules(list(map(Text, "abcd")))]
    (path := tmp_path / "model.mzn").write_text("\n".join([*lines, "solve satisfy;"]))
    model = gsymex.load(path)
    gsymex.compile(model, "mzn").write(tmp_path / "breaking.mzn")
    left = gsymex.solve(gsymex.load(path, tmp_path / "breaking.mzn"), all_solutions=True, breaking="none").solutions
    kept = [tuple(solution[name] for name in "abcd") for solution in left]
    check_classes(gsymex.detect(model), whole, kept)
    assert len(kept) < len(whole)


@seeds(1)
@libraries
def test_an_interrupted_call_changes_nothing(library, seed):
    """Ctrl-C comes as one of the bridge's functions is entered or left: at some early ones, and at all the last."""

    def attempt(moment):
        side, events = library(), 0
        x = [side.variable(0, 2, f"x_{i}") for i in range(3)]
        side.model.add(sum(x) == 3)
        if library is CpSat:
            side.model.add_hint(x[1], 2)
        before = side.state()

        def interrupt(frame, event, _):
            nonlocal events
            module = frame.f_globals.get("__name__", "")
            is_ours = module.startswith("gsymex") and ("cpsat" in module or "cpmpy" in module)
            if is_ours and event in ("call", "return") and not frame.f_code.co_name.startswith("<genexpr"):
                events += 1
                if events == moment:
                    raise KeyboardInterrupt

        sys.setprofile(interrupt)
        try:
            gsymex.break_symmetry(side.model, fixed=x[0])
        except KeyboardInterrupt:
            pass
        finally:
            sys.setprofile(None)
        return events, side.state() != before

    attempt(None)
    total, is_changed = attempt(None)
    assert is_changed
    for moment in [*Random(seed).sample(range(1, total), 8), *range(total - 5, total + 1)]:
        assert attempt(moment) == (moment, False)
