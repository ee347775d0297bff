"""Counting up to symmetry."""

from __future__ import annotations

from benchmarks.gecode import list_designs
from benchmarks.harness import Instance, measure, ratio_heading, ratio_row

_LIMIT = 600


def counting(limit: float) -> None:
    ratio_heading("Counting block designs with v=7 and k=3")
    small = measure(Instance("bibd", {"lambda": 5}).command("count"), _LIMIT)
    subject = f"lambda=5, {small.answer['classes']} classes"
    ratio_row(subject, small.seconds, "Gecode lists double-lex", list_designs(limit).seconds)
    instance = Instance("bibd", {"lambda": 6})
    one, two = (measure(instance.command("count", f"--jobs={jobs}"), _LIMIT) for jobs in (1, 2))
    if one.answer != two.answer:
        raise SystemExit("one job and two jobs disagree")
    ratio_row(f"lambda=6, {one.answer['classes']:,} classes, one job", one.seconds, "two jobs", two.seconds)
