"""The default solver: several searches that share the time."""

import contextlib
import os
from random import Random
from types import SimpleNamespace

import pytest
from support.helpers import example, listed, seeds
from support.random_models import random_case, symmetric_case
from support.value_models import value_case

import gsymex
from gsymex.backends import search
from gsymex.backends.base import GaveUp, Incumbent, Solutions, Task
from gsymex.backends.lcg.backend import LcgBackend
from gsymex.backends.options import Options
from gsymex.backends.result import Progress
from gsymex.breaking.methods import predicates
from gsymex.breaking.options import Breaking
from gsymex.breaking.solution_hints import allowed_image
from gsymex.model.evaluator import Evaluator
from gsymex.notes import Notes
from gsymex.portfolio import cluster, race, tasks, time_slicing, tuning
from gsymex.portfolio.line_up import BreakingRole, LineUp
from gsymex.portfolio.messages import BreakingSetup, Slots
from gsymex.portfolio.shared_slot import SharedSlot
from gsymex.portfolio.tasks import SlotReader
from gsymex.processes import ready


@pytest.fixture
def tiny_slices(monkeypatch):
    """Small models would otherwise be solved by the opener alone."""
    monkeypatch.setattr(tuning, "SHORTEST_SLICE_SECONDS", 0.0005)
    monkeypatch.setattr(tuning, "SLICE_PART_OF_TIME_SPENT", 0)
    for name in ("HEAD_START", "MEANING_DELAY"):
        monkeypatch.setattr(tuning, name, getattr(tuning, name)._replace(seconds=0))
    monkeypatch.setattr(race.Race, "_has_opened", lambda *_: True)
    monkeypatch.setattr("gsymex.backends.cpsat.backend._FIRST_PATIENCE", 0.001)
    monkeypatch.setattr("gsymex.backends.sat.solvers.pysat_solver._CONFLICTS_BETWEEN_PAUSES", 2)


@seeds(6)
def test_against_brute_force(seed, tiny_slices, monkeypatch):
    rng = Random(seed)
    shares = {name: rng.choice([0.1, 1, 10]) for name in rng.sample(["lcg", "cadical", "cpsat"], 3)}
    monkeypatch.setattr("gsymex.portfolio.line_up.solver_shares", lambda *_: shares)
    case = [random_case, symmetric_case, value_case][seed % 3](rng, optimise=seed % 5 > 0)
    model = gsymex.parse(case.text)
    result = gsymex.solve(model, jobs=rng.choice([1, 1, 2, 5]))
    assert (result.status, result.objective) == (case.status, case.optimum), case.text
    assert listed(model) == sorted(case.solutions), case.text


@pytest.mark.parametrize("solver", ["auto", "lcg", "cadical", "cpsat"])
def test_the_proof_comes_from_the_search_with_breaking(solver, tiny_slices):
    result = gsymex.solve(example("hamming", n=10, b=15, d=9), solver=solver)
    assert result.status == "UNSAT"
    assert result.notes[-1].endswith("with breaking proved that there is none")


def test_an_easy_model_is_answered_before_detection(monkeypatch):
    monkeypatch.setattr(tuning, "OPENING", tuning.Duration(60, 0))
    monkeypatch.setattr(tuning, "OPENING_SET_UP_SECONDS", 60)
    result = gsymex.solve(example("queens"))
    assert (result.stats["detect"], len(result.notes)) == (0, 1)
    assert result.notes[0].startswith("ran lcg for ") and result.notes[0].endswith("; lcg found the solution")


@pytest.mark.parametrize("solver", ["lcg", "cadical", "cpsat"])
def test_a_search_takes_the_bound_of_another(solver):
    model = gsymex.parse("int x[1..6] in 0..9; alldifferent(x); minimize sum(x);")

    def costs_after(values):
        slots = Slots(SharedSlot(), SharedSlot())
        slots.best.post(Incumbent(sum(values), values))
        events = []
        search.search(
            Task(model, Options(solver=solver)), events.append, SlotReader(model, slots, BreakingSetup(), False)
        )
        return [event.cost for event in events if isinstance(event, Incumbent)]

    assert costs_after([0, 1, 2, 3, 4, 6]) == [15]
    assert costs_after([0, 1, 2, 3, 4, 5]) == []


def test_a_worker_of_a_cluster_takes_the_bound_of_the_last_round():
    model = gsymex.parse("int x[1..6] in 0..9; alldifferent(x); maximize sum(x);")
    attempt = cluster._PortfolioJob(gsymex.detect(model)._detected, [], Options()).start()
    assert [sum(values) for values in attempt(0, 38, 60)[0]] == [39]
    assert attempt(1, 39, 60) == ([], True)


def test_a_slot_shows_the_latest_whole_posting():
    with contextlib.closing(SharedSlot()) as slot:
        assert slot.latest() is None
        slot.post(Incumbent(7, [1, 2, 2**64 - 1]))
        assert slot.latest() == (7, [1, 2, 2**64 - 1])
        slot.post(Incumbent(6, [1, 2, 3]))
        os.pwrite(slot._file, b"torn", 30)
        assert slot.latest().cost == 7


@seeds(15)
def test_a_search_takes_predicates_on_its_way(seed):
    """They come after the first solution, or for a model without an objective at once."""
    case = value_case(Random(seed), optimise=seed % 4 > 0)
    model, slots, found = gsymex.parse(case.text), Slots(SharedSlot(), SharedSlot()), []
    group = gsymex.detect(model)._detected
    terms = predicates(group, Breaking(), Notes())

    def hear(event):
        if isinstance(event, Incumbent | Solutions):
            found.append(event.values if isinstance(event, Incumbent) else event.assignments[0])
        if found or not model.cost:
            slots.breaking.post(BreakingSetup(terms, listed=group.points.model.written.listed))

    options = Options(solver=["lcg", "cadical", "cpsat"][seed % 3])
    search.search(Task(model, options), hear, SlotReader(model, slots, BreakingSetup(), True))
    assert [case.solutions[tuple(values)] for values in found[-1:]] == [case.optimum] * bool(case.solutions)
    if options.solver != "cpsat" or not model.cost:
        assert all(Evaluator([values]).values(term)[0] for values in found[bool(model.cost) :] for term in terms)


@seeds(5)
def test_a_hint_is_mapped_into_the_part_that_is_kept(seed):
    case = value_case(Random(seed))
    model = gsymex.parse(case.text)
    group = gsymex.detect(model)
    terms = predicates(group._detected, Breaking("lex"), Notes())
    for values in list(case.solutions)[::7][:10]:
        image = allowed_image(group._detected.points, terms, values)
        assert all(Evaluator([image]).values(term)[0] for term in terms)
        assert group.equivalent(*map(model.written.solution, (values, image)))


def test_a_solver_that_fails_is_left_out_unless_it_was_asked_for(monkeypatch):
    def fail(*_):
        raise gsymex.SolverError("out of order")

    monkeypatch.setattr(LcgBackend, "solve", fail)
    result = gsymex.solve(example("bin_packing"))
    assert result.objective == 7 and "going on without lcg: out of order" in result.notes
    with pytest.raises(gsymex.SolverError, match="out of order"):
        gsymex.solve(example("bin_packing"), solver="lcg")


@pytest.mark.parametrize("jobs", [2, 3, 8])
@pytest.mark.parametrize("solver", ["auto", "lcg", "cpsat"])
@pytest.mark.parametrize("name", ["queens", "bin_packing"])
def test_every_core_gets_work(name, solver, jobs):
    line_up = LineUp(example(name), Options(solver=solver, jobs=jobs))
    for role in BreakingRole:
        workers = sorted((spec.workers for spec in line_up.shares(role)), reverse=True)
        assert sum(workers[: line_up.cores]) == jobs


@pytest.mark.parametrize("solver", ["auto", "cadical"])
def test_one_search_with_a_small_share_goes_without_breaking(solver):
    line_up = LineUp(example("golfers"), Options(solver=solver))
    shares = line_up.shares(BreakingRole.ESSENTIAL)
    assert [spec for spec in shares if not spec.is_broken] == [line_up.opener]
    assert 0 < shares[line_up.opener] * 4 < max(shares.values())


def test_a_process_is_not_charged_for_its_imports(monkeypatch):
    clock = [0.0]
    monkeypatch.setattr(time_slicing, "time", SimpleNamespace(monotonic=lambda: clock[-1]))
    process = time_slicing.SlicedProcess(lambda line: None, lambda: clock.append(5.0))
    time_slicing.TimeSlicer(1).wait([process], 0)
    process.close()
    assert (clock, process.used) == ([0.0, 5.0], 0)


def test_a_listing_is_ended_only_by_the_search_that_lists(tiny_slices, monkeypatch):
    """One search has sent its first solution, and the other all of its own and its end, when they are heard."""

    def run_search(model, options, spec, breaking, slots, awaits_predicates, line):
        for value in (1, 2, 3):
            line.send(Solutions([[value]]))
            if value == 1 and spec.solver == "lcg":
                line.receive()

    def wait(cores, processes, seconds):
        for process in processes:
            process.resume()
            assert ready([process.child], 60)
        if len(processes) > 1:
            os.waitid(os.P_PID, processes[1].child._pid, os.WEXITED | os.WNOWAIT)
        return processes

    def on_solution(solution, objective):
        if solution["x"] == 1:
            heard[0].child.send(None)

    heard = []
    monkeypatch.setattr(tasks, "run_search", run_search)
    monkeypatch.setattr(time_slicing.TimeSlicer, "wait", lambda *args: heard.extend(args[1]) or wait(*args))
    model = gsymex.parse("int x in 1..3;")
    result = gsymex.solve(model, all_solutions=True, breaking="none", on_solution=on_solution)
    assert (result.solution_count, result.complete) == (3, True)


def test_an_interrupt_during_the_check_keeps_the_solution(monkeypatch):
    accept = Progress.accept

    def interrupted(*_):
        monkeypatch.setattr(Progress, "accept", accept)
        raise KeyboardInterrupt

    monkeypatch.setattr(Progress, "accept", interrupted)
    with pytest.raises(gsymex.Interrupted) as caught:
        gsymex.solve(example("bin_packing"))
    assert caught.value.result.status == "SAT"


def test_a_solver_that_gives_up_leaves_its_best_solution(monkeypatch):
    def give_up(backend, *_):
        backend.report(Solutions([[3]]))
        backend.report(Solutions([[2]]))
        raise GaveUp("at its limit")

    monkeypatch.setattr(LcgBackend, "solve", give_up)
    monkeypatch.setattr(tuning, "CHECKING_PART_OF_TIME", 1e-9)
    result = gsymex.solve(gsymex.parse("int x in 1..3; minimize x;"), solver="lcg", breaking="none")
    assert (result.status, result.objective) == ("SAT", 2)


def test_the_searches_outlive_a_detection_that_dies(monkeypatch):
    monkeypatch.setattr(tasks, "run_detection", lambda *_: os._exit(1))
    result = gsymex.solve(example("pigeons", pigeons=31, holes=30), solver="lcg", time_limit=2)
    assert result.status == "UNKNOWN"
    assert any("detection failed: a worker process died" in note for note in result.notes)


def test_a_solver_that_runs_out_of_memory_is_left_out(monkeypatch):
    def fail(*_):
        raise MemoryError

    monkeypatch.setattr(LcgBackend, "solve", fail)
    result = gsymex.solve(example("queens"))
    assert result.status == "SAT" and "going on without lcg: out of memory" in result.notes
