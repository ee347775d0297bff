"""The options that limit the input, and the time limit while it is read."""

from __future__ import annotations

import signal
from argparse import ArgumentParser, Namespace
from collections.abc import Iterator
from contextlib import contextmanager

from gsymex.budgets import Deadline, OutOfTime
from gsymex.limits import LIMITS

_LONGEST_ALARM = 1e8


def add_limit_options(parser: ArgumentParser) -> None:
    add = parser.add_argument_group("limits on the input").add_argument
    for name, (default, counted) in LIMITS.items():
        add(f"--max-{name}", metavar="N", type=int, default=default, help=f"{counted} (default: {default:,})")


def chosen_limits(options: Namespace) -> dict[str, int]:
    return {name: getattr(options, f"max_{name}") for name in LIMITS}


@contextmanager
def stopped_at(deadline: Deadline, is_wanted: bool) -> Iterator[None]:
    """Raises OutOfTime in code that never looks at the clock."""

    def out_of_time(*_: object) -> None:
        raise OutOfTime

    has_alarm = is_wanted and hasattr(signal, "setitimer")
    if has_alarm:
        signal.signal(signal.SIGALRM, out_of_time)
        signal.setitimer(signal.ITIMER_REAL, min(max(deadline.remaining(), 1e-6), _LONGEST_ALARM))
    try:
        yield
    finally:
        if has_alarm:
            signal.setitimer(signal.ITIMER_REAL, 0)
