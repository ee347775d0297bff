"""Whole proofs: our steps, and then a solver's."""

import itertools
import subprocess
from random import Random

import pytest
from pysat.solvers import Solver
from support.dsr_checker import Checker
from support.helpers import require, run, seeds
from support.proofs import dratify_verdict
from support.random_formulas import colouring, dimacs, disguised, parities, pigeons
from support.symmetric_formulas import symmetric_formula, untidy

import gsymex
from gsymex.backends.sat.solvers.binary_drat import as_text


def ramsey(red, blue, vertices):
    edges = {edge: number for number, edge in enumerate(itertools.combinations(range(vertices), 2), 1)}
    return len(edges), [
        [sign * edges[edge] for edge in itertools.combinations(clique, 2)]
        for sign, size in ((-1, red), (1, blue))
        for clique in itertools.combinations(range(vertices), size)
    ]


def odd_wheel(spokes):
    return colouring(spokes + 1, 3, [edge for at in range(spokes) for edge in ((at, spokes), (at, (at + 1) % spokes))])


# The edges of a complete graph on four vertices, of which just one has an odd degree.
TSEITIN = 6, parities([([1, 2, 3], 1), ([1, 4, 5], 0), ([2, 4, 6], 0), ([3, 5, 6], 0)])
FAMILIES = {"pigeons": pigeons(5, 4), "ramsey": ramsey(3, 3, 6), "wheel": odd_wheel(7), "tseitin": TSEITIN}


def unsatisfiable(rng):
    while True:
        count, clauses = symmetric_formula(rng)
        with Solver(name="minisat22", bootstrap_with=clauses) as solver:
            if len(clauses) < 100 and min(map(len, map(set, clauses))) > 1 and not solver.solve():
                return untidy(rng, count, clauses) if rng.random() < 0.5 else (count, clauses)


def proof_of(text, path, **options):
    assert gsymex.solve(gsymex.parse(text, format="cnf"), proof=path, **options).status == "UNSAT"
    return path.read_text()


def assert_both_formats_refute(count, clauses, folder):
    text = dimacs(count, clauses)
    assert Checker(clauses).follow(proof_of(text, folder / "proof.dsr")).is_refuted
    verdict = dratify_verdict(text, proof_of(text, folder / "proof.drat"))
    assert verdict.ok, verdict.reason


@seeds(10)
def test_random_symmetric_formulas(seed, tmp_path):
    assert_both_formats_refute(*unsatisfiable(Random(seed)), tmp_path)


@pytest.mark.parametrize("family", FAMILIES)
def test_known_families(family, tmp_path):
    rng = Random(family)
    assert_both_formats_refute(*untidy(rng, *disguised(rng, *FAMILIES[family])), tmp_path)


@pytest.mark.parametrize("clauses", [[[]], [[1, 2], [], [-1]], [[1, 1], [-1, -1]], [[1], [-1, 2], [-2, -1], [3, -3]]])
def test_a_file_that_contradicts_itself_outright(clauses, tmp_path):
    assert_both_formats_refute(3, clauses, tmp_path)


def test_symmetry_makes_the_proof_short(tmp_path):
    count, clauses = pigeons(13, 12)
    proof = proof_of(dimacs(count, clauses), tmp_path / "proof.dsr")
    assert len(proof.splitlines()) < 400 and Checker(clauses).follow(proof).is_refuted


def test_a_damaged_proof_is_rejected(tmp_path):
    count, clauses = pigeons(5, 4)
    text = dimacs(count, clauses)
    lines = proof_of(text, tmp_path / "proof.drat").splitlines(keepends=True)
    assert dratify_verdict(text, "".join(lines)).ok
    assert not dratify_verdict(text, "".join(lines[: len(lines) // 4] + lines[-1:])).ok
    assert not dratify_verdict(text, "".join(lines[2:])).ok
    assert not dratify_verdict(dimacs(count, clauses[1:]), "".join(lines)).ok


@pytest.mark.parametrize("ending", ["dsr", "drat"])
def test_another_solver_goes_on_from_our_steps(ending, tmp_path):
    require("cadical")
    count, clauses = untidy(Random(0), *odd_wheel(9))
    given, output, ours, theirs = (tmp_path / name for name in ("in.cnf", "out.cnf", f"steps.{ending}", "rest.drat"))
    given.write_text(dimacs(count, clauses))
    assert run("compile", given, "-o", output, "--proof", ours).returncode == 0
    assert subprocess.run(["cadical", "-q", "--no-binary", output, theirs], capture_output=True).returncode == 20
    proof = ours.read_text() + theirs.read_text()
    assert Checker(clauses).follow(proof).is_refuted
    assert ending == "dsr" or dratify_verdict(given.read_text(), proof).ok


def test_a_solution_of_the_output_solves_the_file(tmp_path):
    model = gsymex.parse(dimacs(*ramsey(3, 4, 8)), format="cnf")
    compiled = gsymex.compile(model, proof=tmp_path / "steps.drat")
    clauses = [
        list(map(int, line.split()[:-1])) for line in "".join(compiled.lines()).splitlines() if line[0] not in "cp"
    ]
    with Solver(name="minisat22", bootstrap_with=clauses) as solver:
        assert solver.solve() and model.is_solution(compiled.decode(solver.get_model()))


@seeds(5)
def test_binary_records_as_text(seed):
    rng = Random(seed)
    records, text = b"", ""
    for kind in rng.choices("ad", k=30):
        literals = [rng.randint(1, 2 ** rng.randint(1, 30)) * rng.choice([1, -1]) for _ in range(rng.randint(0, 5))]
        text += "d " * (kind == "d") + " ".join(map(str, [*literals, 0])) + "\n"
        records += kind.encode()
        for code in (2 * abs(literal) + (literal < 0) for literal in literals):
            records += bytes(code >> at & 127 | 128 * (code >> at > 127) for at in range(0, code.bit_length(), 7))
        records += b"\0"
    assert as_text(records) == text
    with pytest.raises(ValueError, match="not binary DRAT"):
        as_text(b"1 2 0\n")
