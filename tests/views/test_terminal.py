"""Headers, mixtures, margins, orders and groups, on a terminal that is worked by hand."""

import io

import numpy as np
import openpyxl
import pytest

from blendcore.instance.plant import Instance
from blendcore.schedule.decisions import Schedule
from blendcore.schedule.replay import replay
from blendcore.views.briefing.page import WHY, briefing
from blendcore.views.charts.equipment import load_chart, orders_chart
from blendcore.views.charts.tanks import quality_chart
from blendcore.views.reports.report import report
from blendcore.views.tables import equipment
from blendcore.views.tables.marginals import margins_table
from blendcore.views.tables.profit import profit_table
from blendcore.views.tables.recipes import fills_table
from blendcore.views.tables.specs import giveaway_summary, giveaway_worth
from tests.views.plants import FLOWS, TERMINAL_FLOWS, entry, plant, terminal
from tests.views.reading import drawn_rows, rows, texts

BOTH = terminal(), TERMINAL_FLOWS


def test_orders_groups_and_profit_by_hand():
    assert rows(equipment.orders_table(*BOTH)) == [
        ["Aurora", "From Ship", "90", "3", "4", "3", "Late by 1 day", "25.00"],
        ["Spare", "From Ship", "0", "", "", "", "Left out", "0.00"],
    ]
    assert rows(equipment.groups_table(*BOTH)) == [["Pump", "100", "25.0", *"1110", "7.00"]]
    assert rows(equipment.runs_table(*BOTH)) == [["Pump", "", "1", "1", "100", "1", "A start"]]
    assert rows(fills_table(*BOTH)) == [
        ["1", into, "100", "60.0", "40.0"] for into in ("Blender", "Tank")
    ]
    lines = dict(profit_table(*BOTH).to_numpy())
    assert (lines["Start costs"], lines["Late costs"], lines["Profit"]) == (-7, -25, 498)
    assert "1 order is late: Aurora." in briefing([entry("Run", *BOTH)]).parts[WHY]


def test_the_charts_show_lateness_load_mixtures_and_margins():
    assert {"Aurora", "Moves late", "May move late"} <= set(texts(orders_chart(*BOTH)))
    assert {"Pump", "Limit"} <= set(texts(load_chart(*BOTH)))
    drawn = {(row["What"], round(row["y"], 6)) for row in drawn_rows(quality_chart(*BOTH))}
    assert {("Leaves Blender", 94), ("At least", 92), ("With the safety margin", 93)} <= drawn
    assert {("Tank + Light → Ship", 95), ("With the safety margin", 94)} <= drawn


def test_the_workbook_has_a_sheet_for_each():
    book = openpyxl.load_workbook(io.BytesIO(report([entry("Run", *BOTH, 500.0)], "xlsx")))
    assert {"Orders", "Equipment", "Equipment runs", "Fills", "Safety margins"} <= {
        *book.sheetnames
    }


def test_giveaway_is_worth_the_dearer_recipe():
    """A point of octane costs (5 − 2) / 10 a unit."""
    assert giveaway_summary(plant(), FLOWS).iloc[:, -1].tolist() == [70 * 1 * 0.3, 30 * 4 * 0.3]
    assert giveaway_worth(*BOTH) == pytest.approx(60 * 1 * 0.3)  # not the header's as well


def test_the_far_side_of_a_band_is_no_giveaway():
    banded = plant(spec_max=[[np.inf] * 3 + [99, 99]])
    assert giveaway_worth(banded, FLOWS) == giveaway_worth(plant(), FLOWS) == 57


@pytest.mark.parametrize("rule", ["linear", "rvp", "flash point"])
@pytest.mark.parametrize(("by_mass", "in_tonnes"), [(False, False), (True, False), (False, True)])
def test_giveaway_is_what_the_blend_costs_above_one_on_spec(rule, by_mass, in_tonnes):
    """The spec is set to what a cheaper blend gives in the replay."""
    base = Instance.create(
        {"A": "supply", "B": "supply", "D": "demand"},
        [("A", "D"), ("B", "D")],
        [1],
        ["Q", "Density"],
        opening=[100, 100, 0],
        opening_quality=[[40, 90, np.nan], [0.6, 0.9, np.nan]],
        rule=[rule, "linear"],
        by_mass=[by_mass, False],
        is_density=[False, True],
        amounts_are_mass=in_tonnes,
        cost=[2, 5, 0],
        spec_on_mix=[False, False, True],
    )
    lean, rich = (Schedule(np.array([[100.0 - b], [b]])) for b in (30, 70))
    limit = float(replay(base, lean).mixture_quality[0, 2, 0])
    strict = base.replace(spec_min=[[-np.inf, -np.inf, limit], [-np.inf] * 3])
    assert giveaway_worth(strict, rich) == pytest.approx(40 * 3)


def test_a_margin_costs_its_size_times_the_marginal_value_of_its_spec():
    """All 100 of the blend lies on Premium's 93 + 1, and a point of octane costs 0.4 a unit."""
    limits = {"opening": [100, 20, 0, 0, 0], "max_purchase": [0, 50, 0, 0, 0]}
    careful = plant(spec_margin=[1.0], shortfall_penalty=np.inf, **limits)
    firm = np.where(careful.min_demand == 50, 30, careful.min_demand)
    careful = careful.replace(min_demand=firm, max_demand=firm)
    assert rows(margins_table(careful, FLOWS)) == [["Octane (RON)", "1", "1", "40"]]
    assert margins_table(plant(), FLOWS).empty
