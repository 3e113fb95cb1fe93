import numpy as np
import pytest

from blendcore.schedule.decisions import Schedule
from blendcore.schedule.replay import replay
from blendcore.solve.result import Status
from blendcore.views.figures import as_text
from blendcore.views.tables import comparison as compare_tables
from blendcore.views.tables import schedule as run_tables
from blendcore.views.tables import specs as spec_tables
from blendcore.views.tables.assumptions import assumptions, features, plant_summary
from blendcore.views.tables.profit import profit_lines
from blendcore.views.tables.recipes import fills_table, recipes_table
from tests.random_plants import featured_plant
from tests.views.plants import FLOWS, IDLE, OTHER_FLOWS, entry, plant, study
from tests.views.reading import rows

PLANT = plant()


def test_transfers_come_in_period_order_with_units_and_qualities():
    frame = run_tables.transfers_table(PLANT, FLOWS)
    assert list(frame) == ["Period", "From", "To", "Amount (bbl)", "Octane (RON)"]
    assert rows(frame) == [
        ["9", "Heavy", "Mixer", "60", "90"],
        ["9", "Light", "Mixer", "40", "100"],
        ["10", "Mixer", "Premium", "70", "94"],
        ["11", "Mixer", "Regular", "30", "94"],
    ]


def test_a_quality_may_share_its_name_with_a_column():
    frame = run_tables.transfers_table(plant(quality="From", unit=[""]), FLOWS)
    assert frame.iloc[0].tolist() == ["9", "Heavy", "Mixer", 60, 90]


def test_profit_by_hand():
    assert dict(run_tables.profit_table(PLANT, FLOWS).to_numpy()) == {
        "Sales: Premium": 700,
        "Sales: Regular": 180,
        "Supply cost: Heavy": -120,
        "Supply cost: Light": -200,
        "Purchase premiums": -20,
        "Fixed transfer costs": -12,
        "Shortfall penalties": -40,
        "Profit": 488,
    }


@pytest.mark.parametrize("seed", range(15))
def test_profit_lines_add_up_and_every_table_has_text(seed):
    instance = featured_plant(seed)
    dice, most = np.random.default_rng(seed), instance.max_flow.values
    schedule = Schedule(most * dice.random(most.shape) * (dice.random(most.shape) < 0.4))
    lines = profit_lines(instance, schedule).values()
    assert sum(line.money for line in lines) == pytest.approx(replay(instance, schedule).profit)
    names = [n for n in run_tables.__all__ if n.endswith("table")]
    tables = [
        getattr(run_tables, name)(instance, schedule) for name in names if name != "check_table"
    ]
    others = (recipes_table, fills_table, spec_tables.giveaway_table, spec_tables.giveaway_summary)
    tables += [make(instance, schedule) for make in others]
    for frame in [*tables, *assumptions(instance).values()]:
        assert not {"nan", "inf", "None"} & {cell for row in rows(frame) for cell in row}


def test_shortfalls_purchases_recipes_and_giveaway_by_hand():
    assert rows(run_tables.shortfalls_table(PLANT, FLOWS)) == [
        ["11", "Regular", "20", "50", "40.00"]
    ]
    assert rows(run_tables.purchases_table(PLANT, FLOWS)) == [["9", "Light", "20", "25", "20.00"]]
    assert rows(run_tables.deliveries_table(PLANT, FLOWS))[1] == [
        "Regular", "50", "50", "30", "30", "20", "180.00"
    ]  # fmt: skip
    recipe = recipes_table(PLANT, FLOWS).iloc[0]
    assert (recipe["Heavy (%)"], recipe["Light (%)"]) == pytest.approx((60, 40))
    assert spec_tables.giveaway_table(PLANT, FLOWS)["Giveaway"].tolist() == pytest.approx([1, 4])


def test_shortfalls_are_summed_by_tank():
    short = run_tables.shortfalls_table(plant(min_demand=[0, 0, 0, 0, 5], max_demand=99), IDLE)
    assert rows(run_tables.totals_by_tank(short)) == [["Regular", "3", "15", "15", "30.00"]]


def test_giveaway_is_averaged_by_volume():
    instance = plant(max_level=200, max_demand=[0, 0, 0, 100, 0], min_demand=0)
    instance = instance.replace(spec_min=[[[-np.inf] * 3] * 3 + [[90, 94, 90], [90] * 3]])
    twice = Schedule(np.array([[60.0, 0, 0], [40, 0, 0], [0, 75, 25], [0, 0, 0]]))
    assert rows(spec_tables.giveaway_summary(instance, twice)) == [
        ["Octane (RON)", "At least", "Premium", "93", "94", "1", "1 of 2", "30"]
    ]


def test_a_hand_made_schedule_line_by_line():
    assert rows(run_tables.check_table(PLANT, OTHER_FLOWS, FLOWS))[-1] == [
        "Profit", "408.00", "488.00", "80.00"
    ]  # fmt: skip
    assert run_tables.faults_table(PLANT, FLOWS).empty
    assert run_tables.faults_table(PLANT, IDLE)["Where"].tolist() == ["Premium"]


def test_relative_error_is_against_the_best_profit_of_the_same_instance():
    frame = compare_tables.comparison_table(study())
    assert frame["Relative error (%)"].tolist() == pytest.approx([20, 2.4, 0], abs=1e-5)
    assert frame["Gap (%)"][0] == pytest.approx(100 * (610 - 408) / 610)
    assert as_text(frame)["Bound ($)"].tolist() == ["610.00", "500.01", "628.00"]
    _, base, dearer = compare_tables.reference_notes(study())
    assert "$488.00, is not proved optimal" in base
    assert "$628.00, is proved optimal" in dearer


def test_no_relative_error_is_borrowed_from_another_instance():
    lone = entry("Lone", plant(cost=1), None, 700.0, Status.TIME_LIMIT)
    assert np.isnan(compare_tables.comparison_table([*study(), lone])["Relative error (%)"][3])


def test_scenarios_are_ranked_only_where_that_is_proved():
    entries = [
        *study(),
        entry("Open", plant(fixed_cost=2), FLOWS, 600.0),
        entry("Worse", plant(fixed_cost=9), FLOWS, 470.0),
        entry("Euros", plant(currency="€", fixed_cost=0), FLOWS, 500.0),
        entry("Stuck", plant(max_flow=1), None, None, Status.INFEASIBLE),
    ]
    frame = compare_tables.scenario_table(entries)
    assert [row[-2:] for row in rows(frame)] == [
        ["–", "Baseline"],
        ["140.00", "Proved better"],
        ["4.00", "Still open"],
        ["−24.00", "Proved worse"],
        ["–", "Another currency"],
        ["–", "Infeasible"],
    ]
    assert frame["Currency"].tolist() == list("$$$$€$")


def test_binaries_follow_table_1():
    counts = compare_tables.binaries_table(PLANT).set_index("Method")["Binaries in all"]
    assert counts["RMP N = 5"] == 4 * 3 + 5 * 1 * 1 * 3 + 5 * 2 * 1 * 3
    assert counts["RDM p = −2"] == 4 * 3 + 1 * 2 * 10 * 1 * 3


def test_changes_of_inputs_and_of_transfers():
    first, second, dearer = study()
    changes = compare_tables.changes_table(PLANT, dearer.result.instance)
    assert rows(changes) == [['Tank "Premium"', "Price", "10", "12"]]
    moved = compare_tables.transfer_changes_table(first, second)
    assert rows(moved) == [["11", "Mixer", "Regular", "20", "30", "10"]]


def test_assumptions_show_the_features_in_use():
    outage = np.zeros((5, 3), bool)
    outage[2, 1:] = True
    fixed = np.full((4, 3), np.nan)
    fixed[0, :2] = 60, 0
    instance = plant(
        tank_outage=outage,
        fixed_flow=fixed,
        closing_target=[5, 0, 0, 0, 0],
        cost=[[2, 2, 3], [5] * 3] + [[0] * 3] * 3,
        rule=["power"],
        exponent=[1.5],
    )
    tables = assumptions(instance)
    assert rows(tables["Outages and other conditions"]) == [
        ["Outage", "Mixer", "In weeks 10 to 11", "–"],
        ["Least closing stock", "Heavy", "At the end", "5 bbl"],
        ["Forbidden transfer", "Heavy → Mixer", "In week 10", "–"],
        ["Fixed transfer", "Heavy → Mixer", "In week 9", "60 bbl"],
    ]
    assert tables["Supplies"]["Cost ($/bbl)"].tolist() == ["2 to 3", "5"]
    assert tables["Qualities"]["Blends"].tolist() == ["Through the power 1.5"]
    assert len(features(instance)) == 7
    assert features(plant(max_purchase=0, shortfall_penalty=np.inf)) == []
    assert plant_summary(instance).endswith("4 connections and 1 quality, over 3 weeks.")
