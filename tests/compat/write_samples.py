"""Writes a sample of each stored format, with whichever gsymex is installed.

Copy `stored/models` to a neutral folder such as /tmp/models, as MiniZinc models keep their paths. There, run
`python write_samples.py FOLDER`, and keep FOLDER in `stored/`.
"""

import contextlib
import gzip
import pickle
import subprocess
import sys
from pathlib import Path
from unittest import mock

import gsymex


def cpsat_model():
    from ortools.sat.python import cp_model

    model = cp_model.CpModel()
    model.add_all_different([model.new_int_var(1, 4, f"x{k}") for k in range(3)])
    return gsymex.convert(model)


def cpmpy_model():
    import cpmpy

    x = cpmpy.intvar(1, 4, shape=3, name="x")
    return gsymex.convert(cpmpy.Model(cpmpy.AllDifferent(x)))


MODELS = {
    "gs": lambda: gsymex.load("queens.gs"),
    "mixed": lambda: gsymex.load("mixed.gs"),
    "cnf": lambda: gsymex.load("pigeons.cnf"),
    "opb": lambda: gsymex.load("choose.opb"),
    "fzn": lambda: gsymex.load("path.fzn"),
    "mzn": lambda: gsymex.load("colours.mzn", "colours.dzn"),
    "cpsat": cpsat_model,
    "cpmpy": cpmpy_model,
}
BY_MEANING = "int x, y, z in 1..3; !(x == y && y == z);"


def groups():
    graphs = gsymex.load("graphs.gs")
    yield from ((name, gsymex.detect(load())) for name, load in MODELS.items())
    yield "by meaning", gsymex.detect(gsymex.parse(BY_MEANING))
    yield "chosen", gsymex.detect(graphs, group="V")
    yield "subgroup", gsymex.detect(graphs).subgroup("(edge[1,2] edge[1,3] edge[1,4])")


def use(group):
    """Fills the caches of the group and of its model."""
    model = group._points.model
    solution = gsymex.solve(model, group=group).solution
    group.canonical(solution), group.stabiliser(solution), group.random_element(1), group.orbits()
    repr(group), group.structure, group.description, group.points, group._repr_html_(), model.names
    gsymex.count(model, group=group), gsymex.breaking_constraints(group), gsymex.why(model)
    return model


def raised(function, *arguments, **keywords):
    try:
        function(*arguments, **keywords)
    except (gsymex.GsymexError, gsymex.Interrupted) as error:
        return error
    raise AssertionError("nothing was raised")


def interrupt_at(number):
    seen = []

    def on_class(found):
        seen.append(found)
        if len(seen) == number:
            raise KeyboardInterrupt

    return on_class


def objects():
    for name, load in MODELS.items():
        yield f"fresh model {name}", load()
    for name, group in groups():
        yield f"fresh group {name}", group
        model = use(group)
        yield f"used group {name}", group
        if name in MODELS:
            yield f"used model {name}", model
    queens, mixed = MODELS["gs"](), MODELS["mixed"]()
    group = gsymex.detect(queens)
    yield "many copies", gsymex.detect(gsymex.parse("bool x[1..40]; sum(x) == 1;"))
    yield "symmetries", group.generators
    yield "features", gsymex.detect(MODELS["cnf"]()).structure
    yield "breaking", gsymex.breaking_constraints(group)
    yield "breaking by lex", gsymex.breaking_constraints(gsymex.detect(MODELS["cnf"]()), "lex")
    yield "obstacles", gsymex.why(gsymex.parse("bool a, b, c;\na + b + c == 2;\na || !b;"))
    yield "optimum", gsymex.solve(mixed)
    yield "listing", gsymex.solve(queens, all_solutions=True, breaking="none")
    yield "count", gsymex.count(queens)
    yield "classes", list(gsymex.classes("graphs.gs", group="V"))
    for source, to in [("gs", "cnf"), ("gs", "gs"), ("gs", "fzn"), ("cnf", "cnf"), ("opb", "opb"), ("mzn", "mzn")]:
        yield f"compiled {source} to {to}", gsymex.compile(MODELS[source](), to)
    yield "input error", raised(gsymex.parse, "bool a;\nb;")
    yield "solver error", raised(gsymex.compile(queens).decode, [])
    yield "base error", gsymex.GsymexError("something", hint="try this")
    yield "interrupted", raised(gsymex.count, "sums.gs", on_class=interrupt_at(5))


def write_pickles(folder):
    """Each object has a pickle of its own, taken before anything else uses it."""
    pickles = {name: pickle.dumps(value) for name, value in objects()}
    (folder / "pickles.gz").write_bytes(gzip.compress(pickle.dumps(pickles), mtime=0))


def write_files(folder):
    def command(*words):
        return subprocess.run([sys.executable, "-m", "gsymex", *words], capture_output=True, text=True, check=True)

    for name, model, group in [("sums", "sums.gs", None), ("graphs", "graphs.gs", "V")]:
        for method in ("tree", "levels"):
            no_room = mock.patch("gsymex.permgroups.comparison_order._ROOM_FOR_A_CHAIN", -1)
            with (
                no_room if method == "levels" else contextlib.nullcontext(),
                mock.patch("gsymex.counting.by_levels.SMALL_GROUP", 1),
                mock.patch("gsymex.counting.by_tree._LONGEST_TASK", 0),
                mock.patch("gsymex.counting.by_tree._WORK_AT_A_TIME", 100),
            ):
                path = folder / f"{name}.{method}.checkpoint"
                raised(gsymex.count, model, group=group, checkpoint=path, on_class=interrupt_at(12))
    command("compile", "pigeons.cnf", "-o", folder / "pigeons.cnf")
    answer = subprocess.run(["cadical", "-q", folder / "pigeons.cnf"], capture_output=True, text=True).stdout
    (folder / "pigeons.answer").write_text(answer)
    command("compile", "colours.mzn", "colours.dzn", "-o", folder / "breaking.mzn")
    for model in ("queens.gs", "pigeons.cnf", "path.fzn"):
        (folder / f"{model}.generators").write_text(command("detect", "--full", model).stdout)


if __name__ == "__main__":
    target = Path(sys.argv[1])
    target.mkdir()
    write_pickles(target)
    if "--pickles" not in sys.argv:
        write_files(target)
