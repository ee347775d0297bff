"""Start-up, the price of looking for symmetry that is not there, and growth with size."""

from __future__ import annotations

import tempfile
from collections.abc import Iterator
from pathlib import Path
from random import Random

from benchmarks.harness import GSYMEX, Instance, best_of, heading, measure, python, ratio_heading, ratio_row, row


def _differences(variables: int) -> Iterator[tuple[int, int, int, int, int]]:
    """For x[a] + weight * x[b] != x[c] + offset."""
    rng = Random(0)
    for _ in range(3 * variables):
        a, b, c = rng.sample(range(1, variables + 1), 3)
        yield a, rng.randint(1, 3), b, c, rng.randint(0, 9)


def asymmetric(variables: int) -> str:
    lines = (
        f"x[{a}] + {weight} * x[{b}] != x[{c}] + {offset};\n" for a, weight, b, c, offset in _differences(variables)
    )
    return f"int x[1..{variables}] in 1..12;\n" + "".join(lines)


def differences_as_flatzinc(variables: int) -> str:
    lines = [f"var 1..12: x{index} :: output_var;\n" for index in range(1, variables + 1)]
    for a, weight, b, c, offset in _differences(variables):
        lines.append(f"constraint int_lin_ne([1, {weight}, -1], [x{a}, x{b}, x{c}], {offset});\n")
    return "".join(lines) + "solve satisfy;\n"


def _cnf(variables: int) -> str:
    rng = Random(0)
    scopes = (rng.sample(range(1, variables + 1), 3) for _ in range(4 * variables))
    lines = (" ".join(str(rng.choice([number, -number])) for number in scope) + " 0\n" for scope in scopes)
    return f"p cnf {variables} {4 * variables}\n" + "".join(lines)


def _opb(variables: int) -> str:
    rng = Random(0)
    scopes = (rng.sample(range(1, variables + 1), 5) for _ in range(variables))
    lines = (" ".join(f"+{rng.randint(1, 4)} x{number}" for number in scope) + " >= 4 ;\n" for scope in scopes)
    return f"* #variable= {variables} #constraint= {variables}\n" + "".join(lines)


def _latin_square(order: int) -> str:
    lines = "forall (i in N) alldifferent([x[i, j] | j in N]) && alldifferent([x[j, i] | j in N]);"
    return f"set N = 1..{order};\nint x[N, N] in N;\n{lines}\n"


_BOXES = "forall (a, b in 0..3) alldifferent([x[4 * a + i, 4 * b + j] | i, j in 1..4]);\n"


def written_sum(terms: int) -> str:
    return f"bool x[1..{terms}];\n" + " + ".join(f"x[{index}]" for index in range(1, terms + 1)) + " == 3;\n"


def overheads(limit: float) -> None:
    ratio_heading("Overheads, the best of five runs")
    start, imports = (
        best_of(5, command, limit)
        for command in (Instance("circle").command("solve"), python("import lark, pysat.solvers"))
    )
    ratio_row("solving circle.gs", start.seconds, "importing Lark and PySAT", imports.seconds)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "model.gs")
        for name, text in (
            ("a model with no symmetry", asymmetric(150)),
            ("an empty 16 by 16 sudoku", _latin_square(16) + _BOXES),
            ("a Latin square of order 30", _latin_square(30)),
        ):
            path.write_text(text)
            auto, none = (best_of(5, [*GSYMEX, "solve", path, "--break", method], limit) for method in ("auto", "none"))
            ratio_row(name, auto.seconds, "`--break none`", none.seconds)
    growth(limit)


def growth(limit: float) -> None:
    heading("Ten times the size, compiled", "Model", "Size", "Seconds", "MB", "Ten times", "MB", "Time", "Memory")
    with tempfile.TemporaryDirectory() as folder:
        for name, ending, text, size in (
            (".gs with no symmetry", "gs", asymmetric, 150),
            ("a sum written out", "gs", written_sum, 10_000),
            ("FlatZinc", "fzn", differences_as_flatzinc, 150),
            ("CNF", "cnf", _cnf, 20_000),
            ("OPB", "opb", _opb, 3_000),
        ):
            path, runs = Path(folder, f"model.{ending}"), []
            for count in (size, 10 * size):
                path.write_text(text(count))
                runs.append(measure([*GSYMEX, "compile", path, "-o", Path(folder, "out.cnf")], max(limit, 600)))
            small, large = runs
            ratios = (f"{large.seconds / small.seconds:.1f}", f"{large.megabytes / small.megabytes:.1f}")
            row(name, f"{size:,}", small, f"{small.megabytes:.0f}", large, f"{large.megabytes:.0f}", *ratios)
