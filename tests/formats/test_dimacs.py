import itertools
import subprocess
from math import factorial
from random import Random

import pytest
from pysat.formula import CNF
from pysat.solvers import Solver
from support.helpers import classes, listed, require, run, seeds
from support.random_formulas import dimacs, disguised, models_of, parities, pigeons, random_formula

import gsymex
from gsymex.errors import UnsupportedFormat


def cnf(text):
    return gsymex.parse(text.replace(" / ", "\n"), format="cnf")


def compiled(model, **options):
    return CNF(from_string="".join(gsymex.compile(model, **options).lines()))


@pytest.mark.parametrize(
    ("text", "count", "warning"),
    [
        ("p cnf 4 1 / 2 0", 8, ""),
        ("p cnf 2 2 / 1 -1 0 / 2 0", 2, ""),
        ("p cnf 2 2 / 1 2 0 / 0", 0, ""),
        ("p cnf 2 1 / 1 2 0 / % / 0 / ", 3, ""),
        ("p cnf 2 1 / 1 2 0 / % / 0 / c end / ", 3, ""),
        ("p cnf 1 1 / 1 0 / -1 0", 0, "promises 1 variables and 1 clauses; there are 1 and 2"),
        ("p cnf 1 1 / 1 2 0", 3, "there are 2 and 1"),
        ("p cnf 0 0", 1, ""),
        ("p cnf 2 1 c 2 / 1 0", 2, ""),
        ("c é /  / p  cnf\t2 2  / 1 / c inside /  +2 2 0 -1 -2 0 c after", 2, ""),
        ("1 2 0 / -1 0", 1, "'p cnf 2 2' is missing"),
        ("p cnf 2 1 / 1 2", 3, "does not end in 0"),
    ],
)
def test_edge_cases(text, count, warning):
    model = cnf(text)
    assert len(listed(model)) == count
    assert [warning in given for given in model.warnings] == [True] * bool(warning)


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        ("p cnf 2 2 / 1 2", ":2:4: the last clause does not end in 0"),
        ("p cnf 2 1 / 1 2.5 0", ":2:3: '2.5' is no literal"),
        ("p cnf 2 1 / 1 - 2 0", ":2:3: '-' is no literal"),
        ("p cnf 2 1 / 1 0 / % / 2 0", ":3:1: '%' is no literal"),
        ("p cnf 2 / 1 0", ":1:1: this is no CNF header"),
        ("p cnf 2 2 2 / 1 0 / -1 0", ":1:11: the header goes on"),
        ("p cnf 2 1 0 / 1 0", ":1:11: the header goes on"),
        ("p cnf 2 2\t-2 / 1 0 / -1 0", ":1:11: the header goes on"),
        ("p cnf 1 1 / 1 0 / p cnf 1 1", ":3:1: this is no CNF header"),
        ("p cnf 99999999999999999999 1 / 1 0", "--max-variables"),
        ("p cnf 1 1 / 99999999999999999999999 0", "--max-variables"),
        ("", "neither a header nor a clause"),
    ],
)
def test_bad_files(text, complaint):
    with pytest.raises(gsymex.InputError, match=complaint):
        cnf(text)


def test_new_variables_come_after_the_header():
    formula = compiled(cnf("p cnf 9 2 / 1 2 3 0 / 4 5 6 0"), breaking="shatter")
    assert [1, 2, 3] in formula.clauses
    assert formula.nv > 9


@seeds(13)
def test_against_brute_force(seed):
    count, clauses = random_formula(Random(seed))
    text, solutions = dimacs(count, clauses), models_of(count, clauses)
    model = cnf(text)
    assert listed(model) == solutions, text
    left = set(listed(model, "auto"))
    assert all(
        left & members <= set(solutions) >= members and left & members
        for members in classes(model, gsymex.detect(model), solutions)
    ), text
    with Solver(bootstrap_with=compiled(model).clauses) as solver:
        kept = {
            values
            for values in itertools.product((0, 1), repeat=count)
            if solver.solve([k if v else -k for k, v in enumerate(values, 1)])
        }
    assert kept <= set(solutions) and bool(kept) == bool(solutions), text
    assert gsymex.solve(model).status == ("SAT" if solutions else "UNSAT")


@seeds(10)
def test_other_targets_have_the_same_solutions(seed):
    count, clauses = random_formula(Random(seed))
    for to in ("gs", "opb"):
        text = "".join(gsymex.compile(cnf(dimacs(count, clauses)), to, breaking="none").lines())
        assert listed(gsymex.parse(text, format=to)) == models_of(count, clauses)


def test_the_graph_is_compact_and_the_structure_is_found_in_disguise():
    count, clauses = disguised(Random(0), *pigeons(7, 6))
    model = cnf(dimacs(count, clauses))
    group = gsymex.detect(model)
    assert len(gsymex.parse_graph(model)) == 2 * count + len(clauses)
    assert group.order == factorial(7) * factorial(6)
    assert [(feature.kind, feature.size) for feature in group.structure] == [("rows", 6), ("columns", 7)]


def test_a_cycle_of_implications_admits_no_false_symmetry():
    """With edges both for binary clauses and for complements, this graph is a ring with twice the symmetry."""
    clauses = [[-a, a % 5 + 1] for a in range(1, 6)]
    assert gsymex.detect(cnf(dimacs(5, clauses))).order == 10


def tseitin(size):
    """Parities on a ring with chords, which contradict each other."""
    edges = [(v, (v + step) % size) for v in range(size) for step in (1, 3)]
    return len(edges), parities([([k for k, e in enumerate(edges, 1) if v in e], int(v == 0)) for v in range(size)])


@pytest.mark.parametrize("formula", [pigeons(13, 12), tseitin(24)], ids=["pigeons", "parities"])
def test_fixing_leaves_nothing_to_search(formula):
    with Solver(
        name="minisat22", bootstrap_with=compiled(cnf(dimacs(*disguised(Random(1), *formula)))).clauses
    ) as solver:
        assert not solver.solve()
        assert solver.accum_stats()["decisions"] == 0


def test_each_independent_flip_fixes_a_variable():
    model = cnf(dimacs(9, parities([([k, k % 9 + 1, (k + 3) % 9 + 1], 0) for k in range(1, 4)])))
    assert (len(listed(model)), len(listed(model, "auto"))) == (64, 1)


def test_decoding_drops_the_new_variables(tmp_path):
    require("cadical")
    model = cnf(dimacs(*pigeons(3, 4)))
    gsymex.compile(model, breaking="shatter").write(tmp_path / "out.cnf")
    (tmp_path / "answer").write_bytes(subprocess.run(["cadical", tmp_path / "out.cnf"], capture_output=True).stdout)
    assert model.is_solution(gsymex.decode(tmp_path / "out.cnf", tmp_path / "answer").solution)
    (tmp_path / "answer").write_text("s SATISFIABLE\nv 0\n")
    with pytest.raises(gsymex.SolverError, match="clause 1 does not hold"):
        gsymex.decode(tmp_path / "out.cnf", tmp_path / "answer")


@pytest.mark.parametrize(
    ("format", "text", "status", "output"),
    [
        ("cnf", "p cnf 2 2\n1 0\n-2 0\n", 10, "s SATISFIABLE\nv 1 -2 0\n"),
        ("cnf", "p cnf 1 2\n1 0\n-1 0\n", 20, "s UNSATISFIABLE\n"),
        ("opb", "min: +2 x1 +3 x2 ;\n+1 x1 +1 x2 >= 1 ;\n", 30, "o 2\ns OPTIMUM FOUND\nv x1 -x2\n"),
        ("opb", '+1 "b" -1 "a 1" >= 1;\n', 10, 's SATISFIABLE\nv -"a 1" "b"\n'),
        ("cnf", "p cnf 2 1\nx1 2 0\n", 2, "s UNSUPPORTED\n"),
        ("opb", "+1*b -1*a >= 1;\n", 10, "s SATISFIABLE\nv -a b\n"),
    ],
)
def test_competition_output(format, text, status, output):
    process = run("solve", "-", "--from", format, "--competition", input=text)
    assert process.returncode == status
    assert process.stdout.endswith(output)


@pytest.mark.parametrize(
    ("ending", "text", "named"),
    [
        ("cnf", "p cnf 2 1 / x1 -2 0", ":2:1: XOR"),
        ("cnf", "p cnf 2 2 / 1 0 / x -1 2 0", ":3:1: XOR"),
        ("cnf", "p wcnf 2 1 9 / 9 1 0", "WCNF"),
        ("cnf", "99999999999 1 0 / h 1 2 0", "WCNF"),
        ("wcnf", "3 1 0 / 2 -1 0", "WCNF"),
        ("knf", "p knf 3 1 / k 2 1 2 3 0", "KNF"),
        ("cnf", "p cnf+ 3 1 / 1 2 3 <= 2", r"CNF\+"),
        ("cnf", "p cnf 3 1 / 1 2 3 >= 2", r"CNF\+"),
        ("cnf", "p cnf 2 1 / a 1 0 / 1 2 0", "QDIMACS"),
        ("cnf", "p cnf 1 1 / 1 0 / c p weight 1 0.3 0", ":3:1: weighted"),
        ("cnf", "c t wmc / p cnf 1 0", "weighted"),
        ("cnf", "c t pwmc / p cnf 1 0", "weighted"),
        ("cnf", "p cnf 1 1 / w 1 0.3 / 1 0", "weighted"),
        ("cnf", "p wcnf 1 1 / w -1 0.3 0 / 1 0", "weighted"),
        ("opb", "* w 1 0.3 / +1 x1 >= 1 ;", "weighted"),
        ("wbo", "* #variable= 1 #constraint= 1 #soft= 1 / soft: ; / [2] +1 x1 >= 1 ;", "WBO"),
        ("opb", "models: x1 ; / +1 x1 >= 1 ;", "'models:'"),
    ],
)
def test_other_formats_are_refused_by_name(ending, text, named, tmp_path):
    (path := tmp_path / f"in.{ending}").write_text(text.replace(" / ", "\n"))
    with pytest.raises(UnsupportedFormat, match=named):
        gsymex.load(path)
