from decimal import Decimal

import numpy as np
import pytest

from blendcore.schedule.decisions import Schedule
from blendcore.schedule.replay import replay
from blendcore.views import timeline
from blendcore.views.as_shown import digits_note
from blendcore.views.charts.gantt import SELECTION, gantt_chart
from blendcore.views.figures import as_text
from blendcore.views.tables.recipes import fills_table
from blendcore.views.tables.schedule import transfers_table
from blendcore.views.timeline import NO_GRADE, Window
from tests.views.plants import FLOWS, TERMINAL_FLOWS, plant, terminal
from tests.views.reading import drawn_rows, rows, texts

PLANT = plant()


def signs(chart):
    return {(row["What"], row["Period"]) for row in drawn_rows(chart) if "sign" in row}


def test_a_fill_takes_the_grade_of_the_next_draw():
    premium, regular = 3, 4
    assert timeline.grades(PLANT, FLOWS.flow)[FLOWS.flow > 0].tolist() == [*[premium] * 3, regular]
    kept = FLOWS.flow * [1, 0, 0]
    assert timeline.grades(PLANT, kept)[kept > 0].tolist() == [NO_GRADE] * 2


def test_a_grade_is_followed_through_a_header_and_a_wait():
    found = timeline.grades(terminal(), TERMINAL_FLOWS.flow)
    assert set(found[TERMINAL_FLOWS.flow > 0]) == {terminal().tanks.index("Ship")}


@pytest.mark.parametrize(
    ("lengths", "settling", "opening_wait", "expected"),
    [
        ([1, 1, 1], 1, 0, [False, True, False]),
        ([1, 1, 1], 1.5, 0, [False, True, True]),
        ([1, 2, 1], 1.5, 0, [False, True, False]),
        ([0.1, 0.2, 1], 0.2, 0, [False, True, False]),
        ([1, 1, 1], 0, 2, [False, True, False]),
    ],
)
def test_settling_is_drawn_where_the_replay_refuses_a_draw(
    lengths, settling, opening_wait, expected
):
    waits = {"settling": [0, 0, settling, 0, 0], "opening_wait": [0, 0, opening_wait, 0, 0]}
    slow = plant(period_length=lengths, **waits)
    assert timeline.settling(slow, FLOWS.flow)[2].tolist() == expected
    waiting = [f for f in replay(slow, FLOWS).faults if f.tank == "Mixer" and "stock" not in f.rule]
    assert {fault.period for fault in waiting} == set(np.array(slow.periods)[expected])


def test_outages_faults_and_pins_are_marked_even_where_nothing_moves():
    outage = np.zeros((5, 3), bool)
    outage[2, 2] = True
    down, idle = plant(tank_outage=outage), Schedule(FLOWS.flow * [1, 0, 0])
    faults = replay(down, idle).faults
    chart = gantt_chart(down, idle, faults=faults, pinned=[(0, 0)])
    assert signs(chart) == {
        ("Mixer is out of service.", "11"),
        (faults[0].message, "10"),
        ("Heavy → Mixer is pinned.", "9"),
    }
    assert {"Premium", "Out of service", "Broken rule", "Pinned"} <= set(texts(chart))


def test_each_legend_keeps_its_own_words():
    """Two grades, two ways and two signs: Vega-Lite would merge legends of equal positions."""
    faults = replay(PLANT, Schedule(FLOWS.flow * 2)).faults
    drawn = texts(gantt_chart(PLANT, FLOWS, faults=faults, pinned=[(0, 0)]))
    assert {"Sends", "Receives", "Pinned", "Broken rule"} <= set(drawn)
    assert drawn.count("Regular") == 2


def test_a_click_gives_the_transfer():
    chart = gantt_chart(PLANT, FLOWS, Window(range(1, 3)), selectable=True)
    (click,) = chart.to_dict()["params"]
    assert (click["name"], click["select"]["fields"]) == (SELECTION, ["arc", "t"])
    bars = {(row["arc"], row["t"], row["What"]) for row in drawn_rows(chart) if "arc" in row}
    assert bars == {(2, 1, "Mixer → Premium"), (3, 2, "Mixer → Regular")}


def test_a_month_names_its_rows_and_a_week_has_amounts():
    daily = {"min_demand": 0, "max_demand": [0, 0, 0, 70, 50]}
    month, flows = plant(periods=range(1, 31), **daily), Schedule(np.tile(FLOWS.flow, 10) * 11)
    whole = texts(gantt_chart(month, flows))
    assert {"Mixer", "Premium", "Regular"} <= set(whole) and not {"660", "Heavy"} & set(whole)
    week = texts(gantt_chart(month, flows, Window(range(7), {"Light"})))
    assert week.count("440") == 3 and "Heavy" not in week


def test_the_tables_follow_the_window():
    assert [row[:3] for row in rows(transfers_table(PLANT, FLOWS, Window(places={"Light"})))] == [
        ["9", "Light", "Mixer"]
    ]
    assert transfers_table(PLANT, FLOWS, Window(range(2, 3)))["To"].tolist() == ["Regular"]
    by_group = transfers_table(terminal(), TERMINAL_FLOWS, Window(places={"Pump"}))
    assert by_group["From"].tolist() == ["Blender"]
    assert rows(fills_table(PLANT, FLOWS)) == [["9", "Mixer", "100", "60.0", "40.0"]]
    assert fills_table(PLANT, FLOWS, Window(range(1, 3))).empty


@pytest.mark.parametrize("seed", range(12))
def test_a_schedule_typed_in_as_shown_holds(seed):
    """The blend lies exactly on its spec, so that the usual four digits are too few."""
    dice, size = np.random.default_rng(seed), 10.0 ** (seed - 5)
    heavy, light = dice.uniform(30, 50, 2) * size
    octane = (90 * heavy + 100 * light) / (heavy + light)
    tight = plant(
        opening=[heavy, light, 0, 0, 0],
        max_level=[100 * size] * 3 + [0, 0],
        max_flow=100 * size,
        min_demand=0,
        max_demand=[0, 0, 0, 100 * size, 0],
        max_purchase=0,
        spec_min=[[-np.inf] * 3 + [octane, 90]],
    )
    exact = Schedule(np.array([[heavy, 0, 0], [light, 0, 0], [0, heavy + light, 0], [0, 0, 0]]))
    typed = np.zeros((4, 3))
    for period, a, b, amount, _ in as_text(transfers_table(tight, exact)).to_numpy():
        at = tight.arcs.index((a, b)), tight.labels("period").index(period)
        typed[at] = Decimal(amount.replace(",", ""))
    assert replay(tight, Schedule(typed)).holds
    assert typed == pytest.approx(exact.flow, rel=1e-3)


def test_awkward_amounts_are_explained_and_round_ones_are_not():
    thirds = Schedule(np.array([[140 / 3, 0, 0], [70 / 3, 0, 0], [0, 70, 0], [0, 0, 0]]))
    tight = plant(spec_min=[[-np.inf] * 3 + [280 / 3, 90]])
    assert "rounding step" in digits_note(tight, thirds)
    assert "Week (amounts in bbl; bars show rounded figures)" in texts(gantt_chart(tight, thirds))
    assert digits_note(PLANT, FLOWS) == ""
