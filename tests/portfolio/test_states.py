"""The states of a race and of its detector, and what happens at their ends."""

from contextlib import closing

import pytest

import gsymex
from gsymex.backends.base import Solutions
from gsymex.backends.options import Options
from gsymex.model.terms import Term, variable
from gsymex.portfolio import race, tasks, tuning
from gsymex.portfolio.detector import Detector, DetectorState
from gsymex.portfolio.line_up import SearchSpec
from gsymex.portfolio.messages import BreakingSetup, GroupFound
from gsymex.portfolio.referees import ListingReferee
from gsymex.portfolio.searches import Searches

OPENER = SearchSpec("lcg", is_broken=False)
BROKEN = SearchSpec("lcg", is_broken=True)


@pytest.fixture
def model():
    return gsymex.parse("bool a, b; a != b;")


@pytest.fixture
def searches(model):
    with closing(Searches(model, Options(solver="lcg"), OPENER, None)) as searches:
        yield searches


def test_the_opener_goes_on_longer_while_it_rarely_fails():
    def seconds(optimises=False, **stats):
        return race.opening_seconds({"encode": 1.0, **stats}, optimises)

    assert 1.2 < seconds(failures=5000, decisions=6000) < 2 < seconds(failures=5000, decisions=600_000)
    assert seconds(optimises=True, failures=5000, decisions=600_000) < 2 < seconds(optimises=True, failures=10)
    assert seconds(failures=0, decisions=600_000) < 60
    assert 1 < race.opening_seconds({}, False) < 2


def test_detection_goes_first_for_longer_if_symmetry_is_likely_but_leaves_most_of_the_time(model):
    def weight(state, used, seconds_left):
        detector = Detector(model, Options(), is_wanted=True)
        detector.state, detector.used = state, used
        detector.take_share({OPENER: 1.0}, 0.4, seconds_left)
        assert detector.goes_first(0.4, seconds_left) == (detector.weight > 1)
        return detector.weight

    graph, likely, meaning = DetectorState.GRAPH, DetectorState.GRAPH_LIKELY, DetectorState.MEANING
    assert min(weight(graph, 0.5, 100), weight(likely, 2, 100)) > 1
    assert weight(likely, 5, 100) == 1
    assert max(weight(graph, 2, 100), weight(likely, 2, 4), weight(likely, 5, 10), weight(likely, 50, 1000)) < 1
    assert weight(meaning, 0.5, 100) > weight(meaning, 50, 100) > tuning.SLICE_PART_OF_TIME_SPENT


def test_a_small_gain_restarts_only_searches_that_have_little_to_lose(searches):
    (search,) = searches.keep_to({BROKEN: 1.0}, is_detecting=True)
    search.used = 1
    assert searches.is_worth_a_restart(8, 16)
    search.used = 30
    assert not searches.is_worth_a_restart(8, 16)
    assert searches.is_worth_a_restart(12, 241920)


def test_no_search_gets_the_predicates_of_two_groups(searches):
    """Each keeps one of the two solutions, and together they keep none."""
    first, second = (BreakingSetup([Term("==", (variable(0), value))]) for value in (0, 1))
    (opener,) = searches.keep_to({OPENER: 1.0}, is_detecting=True)
    searches.break_by(GroupFound(first, 2, [], {}))
    assert searches.live == {BROKEN: opener}
    _, finder = searches.keep_to({BROKEN: 1.0, OPENER: 0.5}, is_detecting=True)
    searches.break_by(GroupFound(second, 4, [], {}))
    assert searches.live == {OPENER: finder}
    assert searches.slots.breaking.latest().predicates[0].args[1] == 0


@pytest.mark.parametrize(("lcg_lists", "lister"), [(True, "lcg"), (False, "cadical")])
def test_lcg_lists_unless_it_cannot_catch_up(lcg_lists, lister, monkeypatch):
    """CaDiCaL has a solution first. lcg finds one only after that, or never; CaDiCaL goes on only once it lists."""
    processes = {}

    def run_search(model, options, spec, breaking, slots, awaits_predicates, line):
        if spec.solver == "lcg":
            line.receive()
        line.send(Solutions([[1]]))
        if spec.solver == "cadical":
            line.receive()
        line.send(Solutions([[2]]))

    def hear(referee, search, events):
        original(referee, search, events)
        processes.update({spec.solver: process for spec, process in referee._searches.live.items()})
        if lcg_lists and referee._held and not referee.finder:
            processes["lcg"].child.send(None)

    def on_solution(solution, objective):
        if not lcg_lists and solution["x"] == 1:
            processes["cadical"].child.send(None)

    original = ListingReferee.hear
    monkeypatch.setattr(ListingReferee, "hear", hear)
    monkeypatch.setattr(race.Race, "_has_opened", lambda *_: True)
    monkeypatch.setattr(tasks, "run_search", run_search)
    monkeypatch.setattr(tuning, "OVERTAKING_SECONDS", 600 if lcg_lists else 0)
    monkeypatch.setattr(tuning, "OVERTAKING_FACTOR", 0)
    monkeypatch.setattr(tuning, "HEAD_START", tuning.NO_TIME)
    result = gsymex.solve(gsymex.parse("int x in 1..2;"), all_solutions=True, breaking="none", on_solution=on_solution)
    assert (result.solution_count, result.complete) == (2, True)
    assert result.notes[-1].endswith(f"{lister} found the solutions")


def test_a_hard_model_gets_the_group_by_meaning(monkeypatch):
    """No solver refutes this without the symmetry of all vertices."""
    monkeypatch.setattr(tuning, "EARLY_MEANING_SHARE", 50)
    monkeypatch.setattr(tuning, "LATE_MEANING_SHARE", 50)
    text = """
        set V = 1..17;
        int c[subsets(V, 2)] in 1..3;
        forall (i, j, k in V where i < j && j < k) !(c[i, j] == c[j, k] && c[j, k] == c[i, k]);
    """
    result = gsymex.solve(gsymex.parse(text), solver="cadical", time_limit=300)
    assert result.status == "UNSAT"
    assert any("proved by meaning" in note for note in result.notes)
