"""The stages before a solver runs, beside those of an earlier build. Without one, its columns stay empty."""

from __future__ import annotations

import sys
import tempfile
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from pathlib import Path

from benchmarks.against_cpsat import PAPER
from benchmarks.harness import EXAMPLES, GSYMEX, Run, agreed, heading, measure, on_each_core, row, total
from benchmarks.overheads import asymmetric, differences_as_flatzinc, written_sum

# A search that has not ended by then counts as taking this long, so that the front end shows in the total.
_SEARCH_LIMIT = 6.0
_DETECTION_LIMIT = 15.0
# A final answer, and a limit of the command's own.
_STATUSES = (0, 1)

# The process ends as soon as lcg has taken the model in. Release 0.1.0 kept that solver in another package.
_TO_A_SOLVER = """
import gc, importlib.util, os, sys, gsymex
gc.disable()
if importlib.util.find_spec("gsymex.lcg"):
    from gsymex.lcg.problem import Problem
    Problem(gsymex.load(sys.argv[1]))
else:
    from gsymex.backends.lcg.problem import Problem
    Problem(gsymex.load(sys.argv[1]), is_free=True)
os._exit(0)
"""
_BREAK_SYMMETRY = """
import json, runpy, sys, time
stated = runpy.run_path(sys.argv[1])
stated["golfers"](model := stated["CpModel"](), {"g": 5, "s": 8, "w": 3})
start = time.perf_counter()
import gsymex
gsymex.break_symmetry(model)
print(json.dumps({"seconds": time.perf_counter() - start}))
"""


def _programs(earlier: Path | None) -> list[list[object]]:
    return [[*GSYMEX], *([[earlier]] if earlier else [])]


def _pythons(earlier: Path | None) -> list[list[object]]:
    """An installed program has its Python beside it. -P keeps this checkout out of that one's path."""
    return [[sys.executable], *([[earlier.with_name("python"), "-P"]] if earlier else [])]


def _measured(commands: Sequence[Sequence[object]], limit: float, statuses: Sequence[int] = (0,)) -> list[Run]:
    """The earlier build's run is left out if it fails, as that build may lack what the input needs."""
    runs = [measure(commands[0], limit, statuses)]
    with suppress(SystemExit):
        runs += [measure(command, limit, statuses) for command in commands[1:]]
    return runs


def _heading(title: str, subject: str) -> None:
    heading(title, subject, "Seconds", "Earlier", "Times as fast")


def _row(name: str, seconds: Sequence[float], shown: Sequence[object] = ()) -> None:
    cells = shown or [f"{amount:.2f}" for amount in seconds]
    row(name, *cells, *([f"{seconds[1] / seconds[0]:.1f}"] if len(seconds) > 1 else ["", ""]))


def _table(names: Sequence[str], results: Iterator[list[Run]]) -> None:
    table = []
    for name, runs in zip(names, results):
        _row(name, [run.seconds for run in runs], runs)
        table.append(runs)
    most = max(map(len, table))
    _row("total, where all builds ran", list(map(total, zip(*(runs for runs in table if len(runs) == most)))))


def paper(limit: float, earlier: Path | None) -> None:
    limit = min(limit, _SEARCH_LIMIT)

    def race(number: int) -> list[Run]:
        words = PAPER[number].command("solve")[len(GSYMEX) :]
        runs = [measure([*GSYMEX, *words], limit)]
        if earlier:
            # It reads the examples of its own checkout, as these may have newer syntax.
            examples = str(earlier.absolute().parents[2] / "examples")
            runs.append(measure([earlier, *(word.replace(str(EXAMPLES), examples) for word in words)], limit))
        agreed(PAPER[number].name, runs)
        return runs

    _heading(f"The 29 instances of Ramani and Markov, with a limit of {limit:g} s", "Instance")
    _table([instance.name for instance in PAPER], on_each_core(race, range(len(PAPER))))


def flatzinc(limit: float, earlier: Path | None, files: Sequence[Path]) -> None:
    def race(path: Path) -> list[Run]:
        return _measured([[*python, "-c", _TO_A_SOLVER, path] for python in _pythons(earlier)], limit)

    if _are_given(files):
        _heading(f"FlatZinc from text to a solver that is ready, with a limit of {limit:g} s", "File")
        names = [f"{path.name}, {path.stat().st_size / 1e6:.1f} MB" for path in files]
        _table(names, on_each_core(race, files))


def detection(limit: float, earlier: Path | None, files: Sequence[Path]) -> None:
    limit = min(limit, _DETECTION_LIMIT)

    def race(path: Path) -> list[Run]:
        return _measured([[*program, "detect", path, "--quiet"] for program in _programs(earlier)], limit, _STATUSES)

    if _are_given(files):
        _heading(f"Detection on FlatZinc, with a limit of {limit:g} s", "File")
        _table([path.name for path in files], on_each_core(race, files))


def _are_given(files: Sequence[Path]) -> bool:
    if not files:
        print("\nThis suite needs --fzn, with files that MiniZinc has compiled for gsymex.")
    return bool(files)


def passes(limit: float, earlier: Path | None) -> None:
    _heading("Long sums and CP-SAT models", "Measured")
    with tempfile.TemporaryDirectory() as scratch:
        path = Path(scratch, "sum.gs")
        path.write_text(written_sum(100_000))
        words = ["compile", path, "-o", path.with_suffix(".cnf")]
        runs = [measure([*program, *words], limit) for program in _programs(earlier)]
    _row("`compile` on a sum of 100,000 terms, written out", [run.seconds for run in runs], runs)
    script = Path(__file__).with_name("cpsat.py")
    runs = _measured([[*python, "-c", _BREAK_SYMMETRY, script] for python in _pythons(earlier)], 600)
    _row("`break_symmetry` on golfers 5,8,3, without solving", [run.answer["seconds"] for run in runs])


def _products(rows: int) -> str:
    """Interchangeable rows, each with a sum of products."""
    return f"bool x[1..{rows}, 1..8];\nforall (i in 1..{rows}) sum (j in 1..7) j * x[i, j] * x[i, j + 1] >= 9;\n"


def _chain_as_flatzinc(length: int) -> str:
    """Each variable is defined by the one before."""
    lines = ["var 0..9: y0 :: output_var;\n"]
    lines += (f"var 0..9: x{k} :: output_var;\nvar 0..9: y{k} :: is_defined_var;\n" for k in range(1, length))
    lines += (f"constraint int_max(y{k - 1}, x{k}, y{k}) :: defines_var(y{k});\n" for k in range(1, length))
    return "".join(lines) + f"solve minimize y{length - 1};\n"


_GROWING: Sequence[tuple[str, str, Callable[[int], str], int]] = (
    ("no symmetry", "gs", asymmetric, 100),
    ("a sum written out", "gs", written_sum, 4000),
    ("rows of products", "gs", _products, 400),
    ("no symmetry", "fzn", differences_as_flatzinc, 100),
    ("a chain of definitions", "fzn", _chain_as_flatzinc, 300),
)


def model_scaling(limit: float, earlier: Path | None) -> None:
    def race(case: tuple[str, str, Callable[[int], str], int]) -> list[list[Run]]:
        _, ending, text, size = case
        by_size = []
        with tempfile.TemporaryDirectory() as scratch:
            path = Path(scratch, f"model.{ending}")
            for count in (size, 10 * size):
                path.write_text(text(count))
                words = ["compile", path, "-o", path.with_suffix(".cnf")]
                by_size.append([measure([*program, *words], limit) for program in _programs(earlier)])
        return by_size

    heading("Ten times the model, compiled", "Model", "Build", "Size", "Seconds", "MB", "Time ratio", "Memory ratio")
    for (name, ending, _, size), by_size in zip(_GROWING, on_each_core(race, _GROWING)):
        for build, small, large in zip(("this", "earlier"), *by_size):
            figures = f"{size} / {10 * size}", f"{small} / {large}", f"{small.megabytes:.0f} / {large.megabytes:.0f}"
            ratios = f"{large.seconds / small.seconds:.1f}", f"{large.megabytes / small.megabytes:.1f}"
            row(f"{name}, .{ending}", build, *figures, *(ratios if large.output is not None else ("", "")))
