"""Every step is checked forwards. Most formulas are satisfiable, so a wrong step cannot hide behind a conflict."""

from collections import Counter
from itertools import pairwise
from random import Random

import pytest
from pysat.solvers import Solver
from support.dsr_checker import Checker, Rejected
from support.helpers import seeds
from support.proofs import clauses_of, dratify_verdict
from support.random_formulas import colouring, dimacs, disguised, models_of, pigeons
from support.symmetric_formulas import closed, symmetric_formula, untidy

import gsymex


def compiled_with_proof(count, clauses, path, **options):
    compiled = gsymex.compile(gsymex.parse(dimacs(count, clauses), format="cnf"), proof=path, **options)
    return "".join(compiled.lines()), path.read_text()


def is_satisfiable(clauses):
    with Solver(name="minisat22", bootstrap_with=clauses) as solver:
        return solver.solve()


def random_case(seed, most_clauses):
    rng = Random(seed)
    while len((formula := symmetric_formula(rng))[1]) > most_clauses:
        pass
    options = {"lex": rng.choice([None, None, "min", "max"]), "engine": rng.choice(["auto"] * 5 + ["nauty"])}
    return *(untidy(rng, *formula) if rng.random() < 0.4 else formula), options


def assert_leads_to(checker, output):
    """A solver may delete each clause that it is given, and its RAT steps must meet no other."""
    expected = Counter(map(frozenset, clauses_of(output)))
    if frozenset() in expected:
        assert checker.is_refuted
    else:
        assert checker.clauses.keys() == expected.keys() and not expected - checker.clauses
        assert all(len(clause) == 1 for clause in checker.clauses - expected)


@seeds(30)
def test_dsr_steps_lead_from_the_file_to_the_output(seed, tmp_path):
    count, clauses, options = random_case(seed, 250)
    output, proof = compiled_with_proof(count, clauses, tmp_path / "steps.dsr", **options)
    assert_leads_to(Checker(clauses).follow(proof), output)
    assert is_satisfiable(clauses_of(output)) == is_satisfiable(clauses)


@seeds(15)
def test_drat_steps_pass_an_outside_checker(seed, tmp_path):
    count, clauses, options = random_case(seed, 60)
    output, proof = compiled_with_proof(count, clauses, tmp_path / "steps.drat", **options)
    verdict = dratify_verdict(dimacs(count, clauses), proof)
    assert verdict.failed_step == -1, verdict.reason
    assert verdict.ok or verdict.steps == len(proof.splitlines())
    assert is_satisfiable(clauses_of(output)) == is_satisfiable(clauses)
    # A solver numbers its new variables from the header on.
    declared = int(next(line for line in output.splitlines() if line.startswith("p")).split()[2])
    assert all(abs(int(word)) <= declared for word in proof.split() if word != "d")


@seeds(8)
def test_drat_steps_lead_to_the_output(seed, tmp_path):
    count, clauses, options = random_case(1000 + seed, 40)
    output, proof = compiled_with_proof(count, clauses, tmp_path / "steps.drat", **options)
    assert_leads_to(Checker(clauses).follow(proof), output)


def projected_solutions(output, count):
    found = set()
    with Solver(name="minisat22", bootstrap_with=clauses_of(output)) as solver:
        while solver.solve():
            found.add(values := tuple(solver.get_model()[:count]))
            solver.add_clause([-literal for literal in values])
    return found


def test_rows_are_sorted_in_full(tmp_path):
    """Four interchangeable rows of three cells, and no other symmetry: one solution of each class is left."""
    rows = [[1, 2, 3], [4, 5, 6], [7, 8, 9], [10, 11, 12]]
    swaps = [dict(zip([*one, *other], [*other, *one])) for one, other in pairwise(rows)]
    clauses = closed([[1, 2, -3], [1, 4, 7, -11]], swaps)
    classes = {tuple(sorted(values[at : at + 3] for at in (0, 3, 6, 9))) for values in models_of(12, clauses)}
    output, proof = compiled_with_proof(12, clauses, tmp_path / "steps.dsr")
    assert len(projected_solutions(output, 12)) == len(classes) > 20
    assert_leads_to(Checker(clauses).follow(proof), output)
    shallow, _ = compiled_with_proof(12, clauses, tmp_path / "steps.dsr", lex_depth=1)
    assert len(projected_solutions(shallow, 12)) > len(classes)


def test_a_cyclic_group_gets_the_clauses_of_its_orbit(tmp_path):
    clauses = closed([[1, 2, -4]], [{number: number % 11 + 1 for number in range(1, 12)}])
    output, proof = compiled_with_proof(11, clauses, tmp_path / "steps.dsr", lex="max")
    assert sorted(clause for clause in clauses_of(output) if len(clause) == 2) == [[1, -it] for it in range(11, 1, -1)]
    assert Checker(clauses).follow(proof).witnesses > 0


def test_the_line_of_a_witness(tmp_path):
    """As dsr-trim's own proof of the pigeonhole principle has it, with the pivot only where it divides the line."""
    _, proof = compiled_with_proof(4, [[1, 2], [-1, -3], [-2, -4], [3, 4, -1, -2]], tmp_path / "steps")
    assert proof.splitlines()[0] in ("1 -2 1 -2 1 3 4 4 3 0", "1 -2 1 -2 1 4 3 3 4 0")


def test_a_damaged_witness_is_rejected(tmp_path):
    count, clauses = disguised(Random(0), *colouring(5, 4, [(0, 1), (1, 2), (0, 2), (2, 3), (3, 4)]))
    _, proof = compiled_with_proof(count, clauses, tmp_path / "steps.dsr")
    first, *rest = proof.splitlines()
    words = first.split()
    for damaged in ([*words[:-3], "0"], [*words[:-2], str(-int(words[-2])), "0"], [*words[:2], "0"]):
        with pytest.raises(Rejected, match="does not follow"):
            Checker(clauses).follow("\n".join([" ".join(damaged), *rest]))


def test_no_breaking_only_simplifies(tmp_path):
    count, clauses = untidy(Random(1), *pigeons(3, 3))
    output, proof = compiled_with_proof(count, clauses, tmp_path / "steps.dsr", breaking="none")
    checker = Checker(clauses).follow(proof)
    assert_leads_to(checker, output)
    assert proof and checker.witnesses == 0
