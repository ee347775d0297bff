"""The same call of a global constraint means the same here and in MiniZinc."""

import json
import re
import subprocess

from support.helpers import listed, require

from gsymex.model.constraints import GLOBALS

# For each array, its indices and its values.
ARRAYS = {"x": ("0..2", "0..2"), "z": ("1..3", "1..3"), "p": ("0..2", "2..4"), "q": ("2..4", "0..2")}
CALLS = [
    "all_different(x)",
    "all_different_except_0(x)",
    "all_equal(x)",
    "increasing(x)",
    "table(z, t)",
    "lex_less(x, [1, 0, 2])",
    "lex_lesseq([1, 0, 2], x)",
    "value_precede_chain([3, 1], z)",
    "circuit(x)",
    "circuit([z[3], z[1], z[2]])",
    "subcircuit(x)",
    "inverse(p, q)",
    "cumulative(z, [1, 2, 2], [2, 1, 2], 3)",
    "disjunctive(z, [0, 2, 1])",
    "disjunctive_strict(z, [0, 2, 1])",
    "diffn([x[0], x[1]], [x[2], 1], [1, 2], [2, 1])",
    "bin_packing(4, z, [1, 2, 3])",
    "bin_packing_load(p, [x[0], x[1], x[2], 2], [2, 2, 3, 1])",
    "regular(z, 2, 3, t, 2, {1})",
]


def arrays_in(call):
    return [(name, *sets) for name, sets in ARRAYS.items() if re.search(rf"\b{name}\b", call)]


def test_every_global_is_called():
    called = {call.partition("(")[0] for call in CALLS}
    assert all(called & {constraint.name, *constraint.synonyms} for constraint in GLOBALS.values())


def test_minizinc_finds_the_same_solutions(tmp_path):
    """In one run: each call has arrays of its own, and those of the calls that are not chosen keep one solution."""
    require("minizinc")
    lines = ['include "globals.mzn";', f"var 0..{len(CALLS) - 1}: chosen;"]
    lines.append("array[1..2, 1..3] of int: t = [| 1, 2, 2 | 2, 1, 1 |];")
    ours = []
    for k, call in enumerate(CALLS):
        arrays = arrays_in(call)
        declared = "".join(f"int {name}[{indices}] in {values};" for name, indices, values in arrays)
        ours.append(listed(f"param t[1..2, 1..3] = [1, 2, 2, 2, 1, 1]; {declared} {call};", solver="lcg"))
        lines += [f"array[{indices}] of var {values}: {name}{k};" for name, indices, values in arrays]
        lines.append("constraint " + re.sub(r"\b([xzpq])\b", rf"\g<1>{k}", call) + ";")
        entries = " ++ ".join(f"[entry | entry in {name}{k}]" for name, _, _ in arrays)
        lines.append(f"constraint chosen != {k} -> {entries} = {list(ours[-1][0])};")
    (tmp_path / "calls.mzn").write_text("\n".join(lines))
    words = ["minizinc", "--solver", "gecode", "-G", "std", "-a", "--output-mode", "json", tmp_path / "calls.mzn"]
    output = subprocess.run(words, capture_output=True, text=True, check=True, timeout=120).stdout
    theirs = [set() for _ in CALLS]
    for solution in map(json.loads, output.split("----------")[:-1]):
        k = solution["chosen"]
        theirs[k].add(tuple(value for name, _, _ in arrays_in(CALLS[k]) for value in solution[f"{name}{k}"]))
    assert dict(zip(CALLS, ours)) == dict(zip(CALLS, map(sorted, theirs)))


def test_a_circuit_follows_indices_with_holes_and_those_of_a_slice():
    assert listed("int next[{2, 5, 9}] in 0..9; circuit(next);") == [(5, 9, 2), (9, 2, 5)]
    assert listed("int next[1..1, 4..6] in 0..9; def row = next[1, ..]; circuit(row);") == [(5, 6, 4), (6, 4, 5)]
    assert listed("int next[4..6] in 0..9; next[4] == 0; circuit(next[5..]);") == [(0, 6, 5)]
