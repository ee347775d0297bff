"""Counting up to symmetry."""

from __future__ import annotations

import tempfile
from pathlib import Path

from benchmarks import sms
from benchmarks.gecode import list_designs
from benchmarks.harness import GSYMEX, Instance, Run, best_of, heading, measure, ratio_heading, ratio_row, row, total

_LIMIT = 600
_REPEATS = 3

_GRAPHS = {
    "triangle-free, 9 vertices": ("triangle_free", 9, sms.triangle_free),
    "triangle-free, 10 vertices": ("triangle_free", 10, sms.triangle_free),
    "Ramsey (3,5), 10 vertices": ("ramsey_graphs", 10, sms.ramsey),
    "cubic, 14 vertices": ("regular_graphs", 14, sms.cubic),
    "all, 9 vertices": ("graphs", 9, sms.unconstrained),
}
_STRUCTURES = {
    "semigroups of order 5, up to isomorphism": Instance("semigroups", {"n": 5}).command("count", "--up-to=E"),
    "Latin squares of order 7": Instance("latin", {"n": 7}).command("count"),
    "Steiner triple systems on 15 points": Instance("steiner", {"n": 15}).command("count"),
    "designs with v=7, k=3, lambda=6": Instance("bibd", {"lambda": 6}).command("count"),
    "designs with v=19, k=9, lambda=4": Instance("bibd", {"v": 19, "k": 9, "lambda": 4}).command("count"),
}
_MODELS = {
    "groups of order 8": """
        set E = 1..8;
        int times[E, E] in E;
        forall (a in E) { alldifferent([times[a, b] | b in E]); alldifferent([times[b, a] | b in E]); }
        forall (a, b, c in E) times[times[a, b], c] == times[a, times[b, c]];""",
    "Hadamard matrices of order 12": """
        set N = 1..12;
        bool plus[N, N];
        forall (a, b in N where a < b) sum (c in N) (plus[a, c] != plus[b, c]) == 6;""",
}
_LONG_COUNTS = {
    "triangle-free graphs, 12 vertices": Instance("triangle_free", {"n": 12}),
    "cubic graphs, 20 vertices": Instance("regular_graphs", {"n": 20}),
    "designs with v=7, k=3, lambda=8": Instance("bibd", {"lambda": 8}),
}


def _classes(run: Run) -> str:
    return f"{run.answer['classes']:,}" if run.output else ""


def counting(limit: float) -> None:
    ratio_heading("Counting block designs with v=7 and k=3")
    small = measure(Instance("bibd", {"lambda": 5}).command("count"), _LIMIT)
    subject = f"lambda=5, {small.answer['classes']} classes"
    ratio_row(subject, small.seconds, "Gecode lists double-lex", list_designs(limit).seconds)
    heading("Counting other structures", "Count", "Classes", "Seconds", "MB")
    with tempfile.TemporaryDirectory() as folder:
        commands = dict(_STRUCTURES)
        for number, (name, text) in enumerate(_MODELS.items()):
            (path := Path(folder) / f"{number}.gs").write_text(text)
            commands[name] = [*GSYMEX, "count", str(path), "--json", "--quiet"]
        for name, command in commands.items():
            run = best_of(_REPEATS, command, limit)
            row(name, _classes(run), run, f"{run.megabytes:.0f}")


def against_sms(limit: float) -> None:
    if not sms.is_installed():
        print("\nThe suite sms needs smsg on the PATH.")
        return
    heading("Counting graphs, against SAT modulo symmetries", "Graphs", "Classes", "gsymex", "SMS")
    ours, theirs = [], []
    for name, (model, vertices, encoding) in _GRAPHS.items():
        ours.append(best_of(_REPEATS, Instance(model, {"n": vertices}).command("count", "--up-to=V"), limit))
        run, graphs = sms.count(encoding, vertices, _REPEATS, limit)
        theirs.append(run)
        if ours[-1].output and graphs not in (None, ours[-1].answer["classes"]):
            raise SystemExit(f"{name}: gsymex counts {_classes(ours[-1])}, and SMS {graphs:,}")
        row(name, _classes(ours[-1]), ours[-1], run)
    row("total", "", f"{total(ours):.2f}", f"{total(theirs):.2f}")


def two_jobs(limit: float) -> None:
    """The counts take as long as they take, so the limit is not used."""
    heading("Counting with two jobs", "Count", "Classes", "One job", "Two jobs", "Speed-up", "MB, one job")
    for name, instance in _LONG_COUNTS.items():
        one, two = (measure(instance.command("count", f"--jobs={jobs}"), _LIMIT) for jobs in (1, 2))
        if one.answer != two.answer:
            raise SystemExit(f"{name}: one job and two jobs disagree")
        row(name, _classes(one), one, two, f"{one.seconds / two.seconds:.2f}", f"{one.megabytes:.0f}")
