import random
from dataclasses import replace
from decimal import Decimal

import numpy as np
import pytest

from blendcore.schedule.decisions import Schedule
from blendcore.solve.reasons import Reason
from blendcore.solve.result import Result, Status
from blendcore.solve.settings import Settings
from blendcore.views import figures
from blendcore.views.compared_runs import NamedRun, by_scenario, named_runs, same_instance
from blendcore.views.figures import Style
from blendcore.views.headline import check_headline, headline, run_facts, status_text
from blendcore.views.verdict import verdict
from tests.views.plants import FLOWS, OTHER_FLOWS, plant, result, study

PLANT = plant()


def outcome(profit, bound, status=Status.TIME_LIMIT, instance=PLANT, **settings):
    return Result(
        instance=instance, settings=Settings(**settings), status=status, profit=profit, bound=bound
    )


def scenario(name, profit, bound, status=Status.TIME_LIMIT, **changes):
    instance = plant(unit_cost=sum(map(ord, name)), **changes)
    return NamedRun("Global", outcome(profit, bound, status, instance), name)


def parsed(text):
    return Decimal(text.replace(",", "").replace("−", "-").removesuffix(" %"))


def test_bounds_and_gaps_are_never_shown_below_their_value():
    dice = random.Random(1)
    for _ in range(2000):
        value = dice.uniform(-1, 1) * 10 ** dice.randint(-6, 12)
        exact = Decimal(repr(value))
        for text in (figures.bound(value), figures.number(value, Style.BOUND)):
            assert exact <= parsed(text) <= exact + abs(exact) / 50
        assert parsed(figures.at_least(value)) <= exact
        share = dice.random() ** 4 + 1e-9
        assert parsed(figures.percent(share)) >= Decimal(share) * 100 - Decimal("1e-9")


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (figures.money(1204300.4, "$"), "$1,204,300"),
        (figures.money(-45.3, "€"), "−€45.30"),
        (figures.money(45.3, "ARS"), "45.30 ARS"),
        (figures.money(-1e-13), "0.00"),
        (figures.money(None), "–"),
        (figures.bound(45.32), "45.32"),
        (figures.bound(45.32001), "45.33"),
        (figures.bound(0.0301, like=750), "0.04"),
        (figures.percent(0.07), "7.00 %"),
        (figures.amount(0.0004, "%"), "0.0004 %"),
        (figures.amount(float("inf")), "–"),
        (figures.duration(125), "2 min 5 s"),
        (figures.listed(list("ABCDEF")), "A, B, C and 3 others"),
    ],
)
def test_figures(text, expected):
    assert text == expected


def test_a_small_amount_does_not_vanish_beside_large_ones():
    frame = figures.table([[12000.4], [0.03], [1e-12], [None]], {"Amount": Style.AMOUNT})
    assert figures.as_text(frame)["Amount"].tolist() == ["12,000", "0.03", "0", "–"]


def test_headline_gives_the_answer_first():
    found = headline(outcome(45.30, 45.318, instance=plant(currency="")))
    assert found.lead == "Profit 45.30."
    assert found.detail.startswith("No schedule can earn more than 45.32 (0.04 % more).")


def test_headline_of_a_loss_gives_the_distance_in_money():
    assert "more than $5.00 ($15.00 more)" in headline(outcome(-10.0, 5.0)).detail


@pytest.mark.parametrize("method", ["global", "rmp"])
@pytest.mark.parametrize("bound", [None, 0.0, 90.0])
@pytest.mark.parametrize("profit", [None, -5.0, 0.0])
@pytest.mark.parametrize("status", [s for s in Status if s != Status.INFEASIBLE])
def test_only_a_proof_is_called_infeasible_or_optimal(status, profit, bound, method):
    run = outcome(profit, bound, status, method=method)
    words = f"{headline(run)} {status_text(run)} {run_facts(run).to_string()}".lower()
    assert not {"infeasible", "none", "nan"} & set(words.replace(".", " ").split())
    assert (headline(run).tone == "good") == (profit == 0 and bound == 0)
    assert "optimal" not in words or profit == bound == 0
    assert headline(run).lead.startswith("No schedule" if profit is None else "Profit")


def test_out_of_time_and_infeasible_read_differently():
    assert headline(outcome(None, 9.0)).lead == "No schedule was found in the time allowed."
    assert "proved infeasible" in str(headline(outcome(None, None, Status.INFEASIBLE)))


def test_a_hand_made_schedule_is_set_against_the_optimised_one():
    best = result(PLANT, FLOWS, 488.0)
    assert "earns $408.00" in check_headline(PLANT, OTHER_FLOWS, best).lead
    assert "$80.00 more" in check_headline(PLANT, OTHER_FLOWS, best).detail
    assert "the same" in check_headline(PLANT, FLOWS, best).detail
    assert "$80.00 less" in check_headline(PLANT, FLOWS, result(PLANT, OTHER_FLOWS)).detail
    off_spec = Schedule(np.array([[60.0, 0, 0], [10, 0, 0], [0, 70, 0], [0, 0, 0]]))
    assert check_headline(PLANT, off_spec).lead == "This schedule cannot be run: it breaks 1 rule."


def test_scenarios_are_told_apart_by_their_data_and_not_their_names():
    assert same_instance(PLANT, plant(name="Renamed"))
    assert not same_instance(PLANT, plant(currency="€"))
    assert not same_instance(PLANT, plant(periods=(1, 2, 3)))
    twins = [replace(entry, scenario="Base", label="Run") for entry in study()]
    assert [s.name for s in by_scenario(twins)] == ["Base", "Base (2)"]
    assert len({name for name, _, _ in named_runs(twins)}) == 3


def test_runs_of_one_instance_pool_their_schedules_and_bounds():
    found = verdict([NamedRun("A", outcome(100.0, 130.0)), NamedRun("B", outcome(90.0, 110.0))])
    assert str(found) == (
        "Profit $100.00. No schedule can earn more than $110.00 (10.00 % more). "
        "The best schedule comes from “A”, and the tightest bound from “B”."
    )


def test_a_scenario_wins_only_when_it_beats_every_other_bound():
    dice = random.Random(2)
    plants = [plant(unit_cost=i) for i in range(3)]
    wins = 0
    for _ in range(300):
        profits = [dice.choice([None, *range(-3, 6)]) for _ in plants]
        bounds = [dice.choice([None, *((p or 0) + d for d in (0, 0, 1, 3))]) for p in profits]
        entries = [
            NamedRun("Run", outcome(profits[i], bounds[i], instance=plants[i]), "ABC"[i])
            for i in range(3)
        ]
        winners = [
            "ABC"[i]
            for i, profit in enumerate(profits)
            if profit is not None
            and all(b is not None and profit > b for j, b in enumerate(bounds) if j != i)
        ]
        found = verdict(entries)
        assert [name for name in "ABC" if found.lead.startswith(f"“{name}” earns the")] == winners
        assert "infeasible" not in str(found)
        wins += len(winners)
    assert wins > 30


def test_a_proved_lead_is_rounded_down():
    found = verdict([scenario("A", 100.0, 110.001), scenario("B", 120.0, 125.0)])
    assert found.lead == "“B” earns the most: $120.00."
    assert "$20.00 more" in found.detail
    assert "at least $9.99" in found.detail


def test_overlapping_gaps_leave_the_ranking_open():
    found = verdict([scenario("A", 100.0, 121.0), scenario("B", 120.0, 125.0), scenario("C", 1, 2)])
    assert found.lead == "It is still open which of “B” and “A” earns the most."
    assert "“C” is proved to earn less than “B”." in found.detail


def test_a_difference_within_solver_tolerance_is_no_lead():
    found = verdict([scenario("A", 100.0, 100.0), scenario("B", 100.00001, 100.00001)])
    assert "practically the same" in found.lead


def test_currencies_are_not_ranked():
    found = verdict([scenario("A", 1.0, 1.0), scenario("B", 900.0, 900.0, currency="ARS")])
    assert "cannot be ranked" in found.lead
    assert "900.00 ARS" in found.detail


def test_an_infeasible_scenario_is_named():
    found = verdict([scenario("A", None, None, Status.INFEASIBLE), scenario("B", 5.0, 6.0)])
    assert found.lead == "Only “B” can be run. It earns $5.00."
    assert "all the limits of “A”" in found.detail


def test_a_tie_names_no_winner():
    runs = [NamedRun(f"N = {n}", outcome(13.3594 + 1e-8 * n, 13.36 + 1e-8 * n)) for n in range(7)]
    assert verdict(runs).detail.endswith(
        "The best profit comes from all 7 runs alike, as does the tightest bound."
    )
    behind = NamedRun("Slow", outcome(12.0, 13.36))
    assert "from “N = 0” and “N = 1” alike" in verdict([*runs[:2], behind]).detail


def test_a_headline_never_sets_a_figure_against_its_like():
    assert (
        headline(outcome(13.3594, 13.3599)).detail == "No schedule can beat it by more than 0.01 %."
    )
    dice = random.Random(3)
    for _ in range(500):
        profit = dice.uniform(-1, 1) * 10 ** dice.randint(-2, 7)
        found = headline(outcome(profit, profit + abs(profit) * 10 ** dice.uniform(-9, 0)))
        assert f"than {found.lead.removeprefix('Profit ')[:-1]} (" not in found.detail


@pytest.mark.parametrize("profit", [None, 100.0])
def test_more_time_is_advised_only_where_it_may_help(profit):
    stopped = outcome(profit, 120.0)
    assert "More time may" in str(headline(stopped))
    stuck = replace(stopped, reason=Reason.PRECISION_LIMIT)
    assert "more time will not help" in str(headline(stuck))
    assert "time allowed" not in str(headline(stuck)) and "Time limit" not in status_text(stuck)


def test_the_cost_of_rounding_is_in_the_headline():
    rounded = replace(outcome(100.0, 103.0, round_to=5.0), rounding_cost=2.5)
    assert "Rounding to steps of 5 bbl cost $2.50." in headline(rounded).detail
