"""The installed MiniZinc, as the independent judge of what a model means."""

import json
import os
import re
import subprocess
from functools import cache


@cache
def version():
    printed = subprocess.run(["minizinc", "--version"], capture_output=True, text=True, check=True).stdout
    return tuple(map(int, re.search(r"version (\d+)\.(\d+)", printed).groups()))


def gecode(*words):
    """Debian's library for Gecode does not fit its MiniZinc, so the standard one stands in."""
    command = ["minizinc", "--solver", "gecode", "-G", "std", *words]
    return subprocess.run(command, capture_output=True, text=True, timeout=120)


def printed_by_gecode(*words):
    """The text of each solution."""
    process = gecode("-a", *words)
    assert process.returncode == 0, process.stderr
    return process.stdout.split("----------\n")[:-1]


def solutions_by_gecode(*words):
    return list(map(json.loads, printed_by_gecode("--output-mode", "json", *words)))


def write(name, text, encoding="utf-8"):
    os.makedirs(os.path.dirname(name) or ".", exist_ok=True)
    with open(name, "wb") as file:
        file.write(text.encode(encoding))
    return name
