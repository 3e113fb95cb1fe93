"""What a run says when its solver errs, or can go no further."""

from dataclasses import replace
from math import inf

import numpy as np
import pytest

from blendcore.algebra.safe_bounds import proves_infeasible, safe_bound
from blendcore.api import Schedule, Settings, replay
from blendcore.solve import dust
from blendcore.solve.cautions import wide_figures
from blendcore.solve.linear import highs
from blendcore.solve.linear.repair import Plan
from blendcore.solve.points import point_of
from blendcore.solve.preparing import prepare
from blendcore.solve.processes.messages import Offer, Report, Role, Task
from tests.figures.in_process import SolverThread, solved
from tests.figures.plants import blend, dosed, line
from tests.random_plants import split_plant


@pytest.mark.parametrize("claim", [0.0, -inf])
def test_a_beaten_bound_is_reported_and_proved_again(claim):
    class Erring(SolverThread):
        def say(self, message):
            if isinstance(message, Offer) and not self.channel.task.careful:
                super().say(Report(claim, 0))
            super().say(message)

    result = solved(blend(200), Erring)
    assert (result.status, result.profit) == ("optimal", pytest.approx(300))
    assert result.bound >= 300
    assert result.warnings[0].startswith("Numerical error: the solver claimed")


def test_a_wrong_bound_of_a_start_is_given_up():
    wrong = replace(solved(blend(200)), schedule=None, profit=None, bound=250.0)
    result = solved(blend(200), start=wrong)
    assert (result.profit, result.bound) == pytest.approx((300, 300), rel=1e-4)
    assert "a bound of 250" in result.warnings[0]


def test_a_search_that_ends_with_its_gap_open_is_not_optimal():
    class Imprecise(SolverThread):
        def say(self, message):
            if isinstance(message, Report):
                message = replace(message, bound=message.bound * 1.01)
            super().say(message)

    result = solved(dosed(), Imprecise)
    assert (result.status, result.to_dict()["reason"]) == ("time_limit", "precision_limit")
    assert result.gap == pytest.approx(0.01, rel=0.05)
    assert not result.more_time_may_help
    assert "more time will not help" in result.why


def test_two_cells_that_lie_too_far_apart_are_named():
    assert wide_figures(line(100)) is None
    words = wide_figures(line(100, min_flow=[1e-5, 0], opening=[1e9, 0, 0]))
    assert 'The opening stock of tank "Buy" (1,000,000,000)' in words
    assert 'the min flow of connection "Buy" to "Mix" (1e-05)' in words


def test_a_gap_of_nothing_is_closed_within_a_stated_amount():
    result = solved(line(), gap=0)
    assert (result.status, result.reason) == ("optimal", "negligible_gap")
    assert 0 < result.bound - result.profit <= result.allowance <= 1e-6 * 900 * 1.01


def test_dust_is_removed_and_a_needed_speck_is_kept():
    plant, speck = dosed(), np.array([[0, 0.01], [0, 0], [0, 0]])
    built = prepare(plant, Settings())
    task = Task(Role.GLOBAL, *built[:4], 10, 1e-4)

    def tidied(schedule):
        outcome = replay(plant, schedule)
        assert outcome.holds
        plan = Plan(0.0, schedule.flow, point_of(built.model, schedule, outcome))
        return [found for found, _ in dust.tidier(plant, task, plan, outcome.profit - 1, inf)]

    assert not tidied(Schedule(speck))[-1].flow.any()
    assert tidied(solved(plant).schedule) == []


def test_a_safe_bound_holds_with_any_multipliers():
    model = prepare(split_plant(0), Settings()).model
    lp = highs.load(model, integer=False)
    lp.run()
    best, duals = lp.getObjectiveValue(), np.array(lp.getSolution().row_dual)
    assert best <= safe_bound(model, duals) <= best + 1e-9
    rng = np.random.default_rng(0)
    for noise in (1e-9, 1e-3, 1.0):
        wrong = duals + noise * rng.normal(size=len(duals))
        assert safe_bound(model, wrong) >= best
        assert not proves_infeasible(model, wrong)

    flows = model.columns["flow"].ravel()
    forced = replace(
        model, low=np.where(np.isin(np.arange(len(model.low)), flows), model.high, model.low)
    )
    lp = highs.load(forced, integer=False, presolve="off")
    lp.run()
    assert proves_infeasible(forced, np.array(lp.getDualRay()[2]))
