"""What it costs to have no arrays, and to detect on a large model."""

from __future__ import annotations

import json
import tempfile
from pathlib import Path

from benchmarks.harness import GSYMEX, Instance, agreed, best_of, measure, python, ratio_heading, ratio_row

_SHUFFLE = """
import json, random, sys, gsymex
from benchmarks.shuffling import shuffled
print(shuffled(gsymex.load(sys.argv[1], params=json.loads(sys.argv[2])), random.Random(0))[0])
"""
_BLISS_ALONE = """
import json, sys, time, gsymex, pybliss
graph, native = gsymex.parse_graph(gsymex.load(sys.argv[1], params=json.loads(sys.argv[2]))), pybliss.Graph()
for _, colour in graph.nodes(data="colour"):
    native.add_vertex(colour)
for edge in graph.edges:
    native.add_edge(*edge)
start = time.perf_counter()
native.find_automorphisms(pybliss.Stats())
print(json.dumps({"seconds": time.perf_counter() - start}))
"""


def detection(limit: float) -> None:
    ratio_heading("Detection, the best of three runs")
    small, large = (Instance("golfers", dict(zip("gsw", sizes))) for sizes in ((4, 6, 3), (8, 4, 10)))
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "shuffled.gs")
        path.write_text(measure(python(_SHUFFLE, *small.files, json.dumps(small.params)), 600).output or "")
        scalars = best_of(3, [*GSYMEX, "solve", path, "--json", "--quiet"], limit)
    arrays = best_of(3, small.command("solve"), limit)
    agreed(small.name, [scalars, arrays])
    ratio_row(f"refuting {small.name} with shuffled scalars", scalars.seconds, "with arrays", arrays.seconds)
    alone = [measure(python(_BLISS_ALONE, *large.files, json.dumps(large.params)), 600) for _ in range(3)]
    whole = best_of(3, large.command("detect"), limit)
    search = min(run.answer["seconds"] for run in alone)
    ratio_row(f"`detect` on {large.name}", whole.seconds, "bliss's search alone", search)
