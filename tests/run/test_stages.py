"""The stages of a race, and what happens at their ends."""

import pytest

import gsymex
from gsymex.backends.events import Solutions
from gsymex.backends.options import Options
from gsymex.model.terms import Term, variable
from gsymex.run import race, sharing, stages
from gsymex.run.findings import Broken, Finding
from gsymex.run.result import Progress
from gsymex.run.stages import Stages


def test_the_opener_goes_on_longer_while_it_rarely_fails():
    def has_opened(used, optimises=False, **stats):
        return Stages({"encode": 1.0, **stats}).has_opened(used, optimises)

    assert not has_opened(1.2, failures=5000, decisions=6000)
    assert has_opened(2, failures=5000, decisions=6000)
    assert not has_opened(2, failures=5000, decisions=600_000)
    assert has_opened(2, optimises=True, failures=5000, decisions=600_000)
    assert has_opened(60, failures=0, decisions=600_000)
    assert [Stages({}).has_opened(used, False) for used in (1, 2)] == [False, True]


def test_detection_goes_first_for_longer_with_a_promise_but_leaves_most_of_the_time():
    rules = Stages({"encode": 0.4})
    assert [rules.detection_goes_first(2, has_promised, 100) for has_promised in (False, True)] == [False, True]
    assert not rules.detection_goes_first(2, True, 4)
    cases = (5, True, 100), (5, False, 100), (5, True, 10), (50, True, 1000)
    assert [rules.late_detection_share(*case) == 1 for case in cases] == [True, False, False, False]
    assert rules.meaning_share(0.5) > rules.meaning_share(50) > sharing.SLICE_SHARE


def test_a_small_gain_restarts_only_searches_that_have_little_to_lose():
    rules = Stages({"encode": 0.1})
    assert rules.is_worth_a_restart(8, 16, used=1)
    assert not rules.is_worth_a_restart(8, 16, used=30)
    assert rules.is_worth_a_restart(12, 241920, used=30)


def test_no_search_gets_the_predicates_of_two_groups():
    """Each keeps one of the two solutions, and together they keep none."""
    model = gsymex.parse("bool a, b; a != b;")
    first, second = ([Term("==", (variable(0), value))] for value in (0, 1))
    running = race.Race(model, Options(solver="lcg"), Progress(model.written), None)
    try:
        (opener,) = running._field()
        running._take(Finding(Broken(first), 2, [], {}))
        assert opener in running._runners.values()
        running._take(Finding(Broken(second), 4, [], {}))
        assert opener not in running._runners.values()
        assert running._boards.broken.latest().predicates[0].args[1] == 0
        assert not running._opener_awaits_predicates
    finally:
        running._close()


@pytest.mark.parametrize(("lcg_lists", "lister"), [(True, "lcg"), (False, "cadical")])
def test_lcg_lists_unless_it_cannot_catch_up(lcg_lists, lister, monkeypatch):
    """CaDiCaL has a solution first. lcg finds one only after that, or never; CaDiCaL goes on only once it lists."""
    runners = {}

    def work_of(model, options, entry, *_):
        def work(line):
            if entry.solver == "lcg":
                line.receive()
            line.send(Solutions([[1]]))
            if entry.solver == "cadical":
                line.receive()
            line.send(Solutions([[2]]))

        return work

    def hear(running, runner):
        original(running, runner)
        runners.update({entry.solver: other for entry, other in running._runners.items()})
        if lcg_lists and running._held and not running._finder:
            runners["lcg"].child.send(None)

    def on_solution(solution, objective):
        if not lcg_lists and solution["x"] == 1:
            runners["cadical"].child.send(None)

    original = race.Race._hear
    monkeypatch.setattr(race.Race, "_hear", hear)
    monkeypatch.setattr(race.Race, "_has_opened", lambda *_: True)
    monkeypatch.setattr(race, "search_work", work_of)
    monkeypatch.setattr(race, "lister_seconds", lambda used: 600 if lcg_lists else 0)
    monkeypatch.setattr(stages, "HEAD_START_SECONDS", 0)
    result = gsymex.solve(gsymex.parse("int x in 1..2;"), all_solutions=True, breaking="none", on_solution=on_solution)
    assert (result.solution_count, result.complete) == (2, True)
    assert result.notes[-1].endswith(f"{lister} found the solutions")


def test_a_hard_model_gets_the_group_by_meaning(monkeypatch):
    """No solver refutes this without the symmetry of all vertices."""
    monkeypatch.setattr(stages, "_EARLY_MEANING_SHARE", 50)
    monkeypatch.setattr(stages, "_LATE_MEANING_SHARE", 50)
    text = """
        set V = 1..17;
        int c[subsets(V, 2)] in 1..3;
        forall (i, j, k in V where i < j && j < k) !(c[i, j] == c[j, k] && c[j, k] == c[i, k]);
    """
    result = gsymex.solve(gsymex.parse(text), solver="cadical", time_limit=300)
    assert result.status == "UNSAT"
    assert any("proved by meaning" in note for note in result.notes)
