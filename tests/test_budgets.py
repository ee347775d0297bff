"""The budgets for time and for work."""

import pytest

from gsymex.budgets import Deadline, OutOfTime, WorkBudget


def test_work_that_cannot_be_afforded_costs_nothing():
    budget = WorkBudget(10)
    assert [budget.try_spend(work) for work in (7, 4, 3, 1)] == [True, False, True, False]
    budget.settle(-5)
    with pytest.raises(OutOfTime):
        budget.spend(6)
    assert budget.left == 5


def test_a_part_is_spent_of_the_whole():
    whole = WorkBudget(100)
    part = whole.part(0.25)
    assert part.try_spend(20) and not part.try_spend(20)
    part.settle(10)
    assert (part.left, whole.left) == (-5, 70)


def test_no_work_is_allowed_past_the_deadline():
    budget = WorkBudget(100, Deadline(0)).part(0.5)
    assert not budget.try_spend(1)
    with pytest.raises(OutOfTime):
        budget.spend(1)
