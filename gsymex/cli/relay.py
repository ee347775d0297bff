"""What MiniZinc starts for the solver gsymex-NAME: it adds breaking constraints, and becomes that other solver.

Its arguments are the other solver, the file that declares that one's extensions or "", its flags, and the FlatZinc.
"""

from __future__ import annotations

import gc
import math
import os
import re
import sys
import tempfile
from collections.abc import Iterable

from gsymex.breaking.by_feature import constraints_by_feature
from gsymex.breaking.options import Breaking
from gsymex.deadline import Deadline
from gsymex.formats.files import read_text
from gsymex.formats.flatzinc.reader import read_flat_model
from gsymex.formats.minizinc.flatten import flatten
from gsymex.formats.minizinc.program import run_minizinc
from gsymex.formats.minizinc.relaying import Relayed, as_minizinc, output_cells
from gsymex.formats.minizinc.sources import File, Sources
from gsymex.formats.minizinc.spelling import Speller
from gsymex.model.model import Model
from gsymex.processes import isolated
from gsymex.run.meaning.finding import find_group
from gsymex.symmetry.detection.options import DEFAULT_LIMIT, Detection

# Of the time limit, for reading and detection together.
_SHARE = 0.25


def _breaking(flatzinc: str, relayed: Relayed, deadline: Deadline) -> tuple[list[str], set[str]]:
    if relayed.has_carried:
        flatzinc = _decomposed(relayed)
    flat = read_flat_model("the flattened model", flatzinc)
    model = Model.normalise(flat.written)
    cells = output_cells(flat.written, flat.outputs)
    speller = Speller(cells, {}, set(re.findall(r": *(\w+)", flatzinc)))
    group = find_group(model, Detection().within(deadline))
    sections = constraints_by_feature(group, cells, Breaking())
    return [f"constraint {text};\n" for _, terms in sections for text in speller.constraints(terms)], speller.used


def _decomposed(relayed: Relayed) -> str:
    """FlatZinc that we can read. Its outputs are variables of the relayed model, under their names there."""
    text = _includes({"globals", *relayed.includes}) + relayed.text
    return flatten(Sources((File("the flattened model", os.path.abspath("relayed.mzn"), text),))).flatzinc


def _includes(names: Iterable[str]) -> str:
    return "".join(f'include "{name}.mzn";\n' for name in sorted(names))


def _has_sound_library(solver: str, uses: str) -> bool:
    """Some systems ship a solver with a library that is too old for their MiniZinc."""
    with tempfile.NamedTemporaryFile("w", suffix=".mzn") as file:
        print(uses, file=file, flush=True)
        return run_minizinc("--solver", solver, "--model-check-only", file.name)[0]


def main(words: list[str]) -> None:
    solver, header, *flags = words
    path = next(word for word in reversed(flags) if word.endswith(".fzn"))
    flags.remove(path)
    limit = flags.index("-t") + 1 if "-t" in flags else None
    deadline = Deadline(int(flags[limit]) / 1000 or None if limit else None)
    flatzinc = read_text(path)
    text, needed, has_carried = relayed = as_minizinc(flatzinc)
    try:
        for_breaking = Deadline(min(2 * DEFAULT_LIMIT, _SHARE * deadline.remaining()))
        constraints, used = isolated(lambda: _breaking(flatzinc, relayed, for_breaking), for_breaking)
    except Exception as error:
        # Whatever goes wrong here, the user's solver can still answer.
        reason = str(error).partition("\n")[0] or "it took too long"
        print(f"gsymex: no symmetry is broken: {reason}", file=sys.stderr)
        constraints, used = [], set()
    includes = _includes(needed | used | {header} - {""})
    definitions = "".join(re.findall(r"^predicate .*", text, re.MULTILINE))
    if includes and not _has_sound_library(solver, includes + definitions):
        includes, flags = _includes(needed | used | ({"globals"} if has_carried else set())), ["-G", "std", *flags]
    if limit and deadline.remaining() < math.inf:
        flags[flags.index("-t") + 1] = str(max(1, round(1000 * deadline.remaining())))
    with tempfile.TemporaryFile("w+", encoding="utf-8") as model:
        model.writelines([includes, text, *constraints])
        model.seek(0)
        os.dup2(model.fileno(), 0)
    # The first flattening has compressed the chains, and MiniZinc 2.6 fails if it does so on a call of int2float.
    os.execvp("minizinc", ["minizinc", "--solver", solver, "--no-chain-compression", *flags, "--input-from-stdin"])


if __name__ == "__main__":
    gc.disable()
    main(sys.argv[1:])
