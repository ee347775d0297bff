"""Pickles that earlier code wrote are loaded and used, and so are today's pickles of the same objects."""

import copy
import copyreg
import gzip
import pickle
import pickletools
from itertools import product
from math import factorial

import pytest
from support.helpers import ROOT, require

import gsymex

STORED = ROOT / "tests" / "compat" / "stored"
PICKLES = {path.parent.name: pickle.loads(gzip.decompress(path.read_bytes())) for path in STORED.glob("*/pickles.gz")}
# The numbers of solutions, of symmetries and of classes.
EXPECTED = {
    "gs": (4, 8, 1),
    "cnf": (6, 36, 1),
    "opb": (26, 24, 7),
    "fzn": (12, 12, 2),
    "mzn": (24, 144, 1),
    "cpsat": (24, 144, 1),
    "cpmpy": (24, 144, 1),
    "by meaning": (24, 36, 2),
    "chosen": (1024, 120, 34),
    "subgroup": (1024, 3, 512),
}
MODELS = ["gs", "cnf", "opb", "fzn", "mzn", "cpsat", "cpmpy"]
QUEENS = {"column": [2, 4, 6, 1, 3, 5]}


@pytest.fixture(params=["65c309d", "pickles-1", "65c309d, pickled again"])
def stored(request):
    def load(name):
        value = pickle.loads(PICKLES[request.param.partition(",")[0]][name])
        return pickle.loads(pickle.dumps(value)) if "again" in request.param else value

    return load


def model_file(name):
    return STORED / "models" / name


@pytest.mark.parametrize("name", MODELS)
def test_models_are_solved(stored, name):
    for model in (stored(f"fresh model {name}"), stored(f"used model {name}")):
        assert type(model) is gsymex.Model
        assert model.is_solution(gsymex.solve(model, solver="lcg").solution)
        assert gsymex.detect(model).order == EXPECTED[name][1]


def test_a_model_with_every_kind_of_expression_has_its_optimum(stored):
    model = gsymex.load(model_file("mixed.gs"))
    optimum = stored("optimum")
    assert optimum.status == "OPTIMAL" and model.is_solution(optimum.solution)
    assert gsymex.solve(stored("used model mixed"), solver="lcg").objective == optimum.objective


def test_a_minizinc_model_keeps_its_sources(stored):
    require("minizinc")
    assert gsymex.detect(stored("used model mzn"), group="Places").order == 6


@pytest.mark.parametrize("name", EXPECTED)
def test_groups_count_and_know_their_members(stored, name):
    fresh, used = stored(f"fresh group {name}"), stored(f"used group {name}")
    assert fresh.description == used.description != ()
    assert all(generator in used and str(generator) in used for generator in fresh.generators)
    assert fresh.random_element(1) in used
    count = gsymex.count(used._points.model, group=used)
    assert (count.solutions, fresh.order, count.classes) == EXPECTED[name]


def test_a_group_serves_a_model_that_is_loaded_today(stored):
    model, group = gsymex.load(model_file("queens.gs")), stored("used group gs")
    assert group.description == gsymex.detect(model).description
    assert "(column[1] column[2])" not in group
    assert len(list(group.images(QUEENS))) == 4 and group.stabiliser(QUEENS).order == 2
    assert model.is_solution(gsymex.solve(model, group=group).solution)
    assert any(feature.by_meaning for feature in stored("used group by meaning").structure)


def test_a_group_of_many_copies(stored):
    group = stored("many copies")
    assert (group.order, group.name) == (factorial(40), "S40") and "(x[1] x[40])" in group


def test_symmetries_and_breaking_constraints(stored):
    model, symmetries, breaking = gsymex.load(model_file("queens.gs")), stored("symmetries"), stored("breaking")
    assert gsymex.detect(model, group=list(symmetries)).order == 8
    assert all(model.is_solution(symmetry.apply(QUEENS)) for symmetry in symmetries)
    kept = [solution for solution in stored("listing").solutions if breaking.allows(solution)]
    assert 1 <= len(kept) < 4 and breaking.image(symmetries[0]).allows(symmetries[0].apply(kept[0]))
    pigeons, by_lex = gsymex.load(model_file("pigeons.cnf")), stored("breaking by lex")
    solutions = [{"x": list(x)} for x in product((0, 1), repeat=9) if pigeons.is_solution({"x": list(x)})]
    assert 1 <= sum(map(by_lex.allows, solutions)) < len(solutions)


def test_results(stored):
    listing, count, classes = stored("listing"), stored("count"), stored("classes")
    assert (listing.status, listing.solution_count) == ("SAT", 4) and QUEENS in listing.solutions
    assert (count.classes, count.solutions, count.order, count.complete) == (1, 4, 8, True)
    assert type(classes[0]) is gsymex.SolutionClass
    assert (len(classes), sum(found.size for found in classes)) == (34, 1024)
    assert {(feature.kind, feature.size) for feature in stored("features")} >= {("rows", 3)}
    (obstacle,) = stored("obstacles")
    assert (obstacle.line, obstacle.order, type(obstacle.lost[0])) == (3, 6, gsymex.Feature)
    assert stored("interrupted").result is None or not stored("interrupted").result.complete


def test_errors(stored):
    error = stored("input error")
    assert type(error) is gsymex.InputError
    assert (error.message, error.place.line, error.place.column) == ("'b' is not declared", 2, 1)
    assert type(stored("solver error")) is gsymex.SolverError
    assert str(stored("base error")) == "something\nhint: try this"


@pytest.mark.parametrize("name", ["gs to cnf", "cnf to cnf"])
def test_compiled_clauses_decode(stored, name):
    from pysat.formula import CNF
    from pysat.solvers import Solver

    compiled = stored(f"compiled {name}")
    with Solver(bootstrap_with=CNF(from_string="".join(compiled.lines()))) as solver:
        assert solver.solve()
        solution = compiled.decode(solver.get_model())
    assert gsymex.load(model_file("queens.gs" if name == "gs to cnf" else "pigeons.cnf")).is_solution(solution)


def test_compiled_text_is_a_model_with_fewer_solutions(stored):
    def read(source, to):
        return gsymex.parse("".join(stored(f"compiled {source} to {to}").lines()), format=to)

    for to in ("gs", "fzn"):
        assert 1 <= gsymex.solve(read("gs", to), all_solutions=True, breaking="none").solution_count < 4
    assert gsymex.solve(read("opb", "opb")).objective == 2
    assert "".join(stored("compiled mzn to mzn").lines()) == (STORED / "65c309d" / "breaking.mzn").read_text()


def globals_in(data):
    """Protocol 2 spells each name out in one instruction."""
    return {argument for operation, argument, _ in pickletools.genops(data) if operation.name == "GLOBAL"}


def test_new_pickles_name_one_function(monkeypatch):
    # Dask, which another test may have imported, has tblib pickle every class of error in its own way.
    for kind in [kind for kind in copyreg.dispatch_table if issubclass(kind, BaseException)]:
        monkeypatch.delitem(copyreg.dispatch_table, kind)
    values = [pickle.loads(data) for data in PICKLES["65c309d"].values()]
    kinds = {type(part) for value in values for part in (value if type(value) in (list, tuple) else [value])}
    public = {value for name in gsymex.__all__ if isinstance(value := getattr(gsymex, name), type)}
    assert all(any(issubclass(kind, wanted) for kind in kinds) for wanted in public)
    assert globals_in(pickle.dumps(values, protocol=2)) - {"_codecs encode"} == {"gsymex _unpickle"}


def test_old_caches_are_dropped():
    old = PICKLES["65c309d"]
    for kind in ("model", "group"):
        fresh, used = (pickle.loads(old[f"{state} {kind} mzn"]) for state in ("fresh", "used"))
        assert len(old[f"used {kind} mzn"]) > len(old[f"fresh {kind} mzn"])
        written = (used if kind == "model" else used._points.model).written
        assert "names" not in vars(written) and "model_items" not in vars(written.origin.sources)
        assert vars(fresh).keys() == vars(used).keys()


@pytest.mark.parametrize("value", [gsymex.InputError("wrong"), gsymex.Result("SAT")], ids=["error", "result"])
def test_a_later_version_is_refused(value):
    function, (kind, version, fields) = value.__reduce__()

    class Later:
        def __reduce__(self):
            return function, (kind, version + 1, fields)

    with pytest.raises(gsymex.InputError, match=f"format version {version + 1}, and this gsymex reads up to {version}"):
        pickle.loads(pickle.dumps(Later()))


def test_symmetries_of_one_group_share_their_model():
    generators = gsymex.detect(gsymex.parse("bool x[1..40]; sum(x) == 3; // marker")).generators
    data = pickle.dumps(generators)
    assert data.count(b"marker") <= 2 and len(data) < 2 * len(pickle.dumps(generators[0])) + 100 * len(generators)
    restored = pickle.loads(data)
    assert restored == generators and len({id(symmetry._points) for symmetry in restored}) == 1


class OwnError(gsymex.InputError):
    pass


def test_errors_and_interrupts_keep_what_they_carry():
    error = gsymex.SolverError("failed")
    error.add_note("in the second run")
    assert pickle.loads(pickle.dumps(error)).__notes__ == ["in the second run"]
    assert type(copy.deepcopy(OwnError("mine"))) is OwnError
    result = gsymex.Result("SAT", {"s": {1, 2}}, complete=False)
    assert pickle.loads(pickle.dumps(gsymex.Interrupted(result))).result == result


def test_copies():
    group = gsymex.detect(gsymex.parse("bool a, b, c; a + b + c == 1;"))
    assert copy.copy(group).generators == copy.deepcopy(group).generators == group.generators


def test_a_deep_model_pickles():
    model = gsymex.parse(f"bool a; {'!' * 900}a;")
    assert pickle.loads(pickle.dumps(model)).is_solution({"a": 1})
