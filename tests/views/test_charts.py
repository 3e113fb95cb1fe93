from itertools import combinations

import numpy as np
import pytest

from blendcore.instance.plant import Instance
from blendcore.schedule.decisions import Schedule
from blendcore.solve.result import Status
from blendcore.views.charts import comparison as compare_charts
from blendcore.views.charts import progress
from blendcore.views.charts import schedule as run_charts
from blendcore.views.charts import tanks as tank_charts
from blendcore.views.charts.gantt import gantt_chart
from blendcore.views.charts.network import network_chart
from blendcore.views.charts.network_layout import lay_out
from tests.views.plants import FLOWS, HOSTILE, IDLE, entry, hostile_study, plant, study
from tests.views.reading import texts

PLANT = plant()
OF_A_SCHEDULE = [
    network_chart,
    gantt_chart,
    run_charts.profit_chart,
    run_charts.recipes_chart,
    tank_charts.levels_chart,
    tank_charts.quality_chart,
    tank_charts.tank_quality_chart,
    tank_charts.giveaway_chart,
]


def data(chart):
    return max(chart.to_dict()["datasets"].values(), key=len)


def sweep(entries):
    return compare_charts.sweep_chart([(float(i), e) for i, e in enumerate(entries)], HOSTILE[4])


@pytest.mark.parametrize("draw", OF_A_SCHEDULE)
def test_names_stay_text_in_the_charts_of_a_schedule(draw):
    drawn = " ".join(texts(draw(hostile_study()[0].result.instance, FLOWS)))
    expected = {
        tank_charts.levels_chart: [*HOSTILE[:3], "if", '(m³"\\)'],
        tank_charts.quality_chart: [*HOSTILE[3:], "q.[1] (*%_)", "=A1"],
        tank_charts.tank_quality_chart: [HOSTILE[2], "q.[1] (*%_)"],
        tank_charts.giveaway_chart: HOSTILE[3:],
        run_charts.profit_chart: [*HOSTILE[:2], *HOSTILE[3:]],
    }.get(draw, HOSTILE[:4])
    assert [name for name in expected if name not in drawn] == []


@pytest.mark.parametrize(
    ("draw", "expected"),
    [
        (compare_charts.range_chart, "</script>: =1+1"),
        (compare_charts.schedules_chart, "{=SUM(1)}: <r>x</r>"),
        (progress.bounds_chart, "</script>: toString"),
        (sweep, HOSTILE[4]),
        (lambda es: compare_charts.sweep_chart([(e.label, e) for e in es], ""), "toString"),
        (
            lambda es: run_charts.split_chart(es[0].result, es[2].result),
            f"New price of {HOSTILE[3]}",
        ),
    ],
)
def test_names_stay_text_in_comparisons(draw, expected):
    assert expected in texts(draw(hostile_study()))


@pytest.mark.parametrize("periods", [(9, 10, 11), ("Wed", "Thu", "Fri")])
def test_periods_keep_their_order(periods):
    labels = list(map(str, periods))
    drawn = texts(gantt_chart(plant(periods=periods), FLOWS))
    assert [text for text in drawn if text in labels] == labels
    assert "Week (amounts in bbl)" in drawn


def test_dates_are_shortened_while_they_stay_distinct():
    dated = plant(periods=("2027-03-31", "2027-04-01", "2027-04-02"))
    assert "1 Apr" in texts(gantt_chart(dated, FLOWS))
    yearly = plant(periods=("2027-04-01", "2028-04-01", "2029-04-01"))
    assert "2028-04-01" in texts(gantt_chart(yearly, FLOWS))


def test_side_by_side_merges_horizons_and_marks_what_is_shared():
    early, late = entry("Early", PLANT), entry("Late", plant(periods=(8, 9, 10)))
    drawn = texts(compare_charts.schedules_chart([early, late]))
    assert drawn[drawn.index("8") :][:4] == ["8", "9", "10", "11"]
    rows = data(compare_charts.schedules_chart(study()[:2]))
    grey = rows[0]["series"]
    assert {row["Transfers"] for row in rows if row["series"] != grey} == {
        "Mixer → Regular: 20 bbl",
        "Mixer → Regular: 30 bbl",
    }
    assert "Your schedule" in texts(compare_charts.check_chart(PLANT, IDLE, FLOWS))


def test_no_chart_puts_two_currencies_on_one_axis():
    entries = [entry("A", PLANT, FLOWS, 500.0), entry("B", plant(currency="€"), FLOWS, 500.0)]
    assert run_charts.split_chart(*(each.result for each in entries)) is None
    for draw in (compare_charts.range_chart, progress.bounds_chart, sweep):
        assert draw(entries) is None


def test_runs_without_figures_are_named_as_such():
    stuck = entry("Stuck", plant(max_flow=1), None, None, Status.INFEASIBLE)
    late = entry("Late", plant(max_flow=2), None, None, Status.TIME_LIMIT)
    assert texts(sweep([*study(), stuck, late])).count("Infeasible") == 1
    assert "Time limit, no schedule found" in texts(compare_charts.range_chart([*study(), late]))
    assert progress.progress_chart(late.result) is None
    assert compare_charts.schedules_chart([stuck, late]) is None
    assert "Proved bound" in texts(progress.progress_chart(study()[0].result))


def test_off_spec_deliveries_stand_out():
    strict = plant(spec_min=[[-np.inf] * 3 + [95, 90]])
    assert "Delivery off spec" in texts(tank_charts.quality_chart(strict, FLOWS))
    assert "Delivery off spec" not in texts(tank_charts.quality_chart(PLANT, FLOWS))


def test_figure_2_by_hand():
    rows = {(row["Model"], row["x"]): row["y"] for row in data(progress.binaries_chart())}
    outlets = 4 * 3 + 4 * 2
    switches = (2 * 4 + 2 * 2 + outlets) * 3
    assert rows["RMP N = 5, 3 periods", 4] == switches + 5 * (4 + outlets) * 2 * 3
    assert rows["RDM p = −2, 3 periods", 4] == switches + 4 * 2 * 10 * 2 * 3


def test_a_bare_plant_and_an_empty_schedule():
    tanks = {"S": "supply", "D": "demand", "Spare": "demand"}
    bare = Instance.create(tanks, [("S", "D")], [1], [], opening=[5, 0, 0], max_flow=9, price=1)
    drawn = [d for d in OF_A_SCHEDULE if (c := d(bare, Schedule(np.ones((1, 1))))) and texts(c)]
    assert drawn == OF_A_SCHEDULE[:5]
    drawn = [d for d in OF_A_SCHEDULE if (c := d(bare, Schedule(np.zeros((1, 1))))) and texts(c)]
    assert drawn == [network_chart, tank_charts.levels_chart]


def test_more_than_5000_rows():
    tanks = {f"S{i}": "supply" for i in range(20)} | {"D": "demand"}
    arcs = [(tank, "D") for tank in list(tanks)[:-1]]
    long = Instance.create(tanks, arcs, range(260), [], arrival=[2] * 20 + [0], max_flow=2)
    for draw in (gantt_chart, tank_charts.levels_chart):
        assert len(data(draw(long, Schedule(np.ones((20, 260)))))) > 5000


@pytest.mark.parametrize("seed", range(20))
def test_layout_runs_left_to_right_and_keeps_tanks_apart(seed):
    dice = np.random.default_rng(seed)
    counts = {"supply": dice.integers(1, 9), "blend": dice.integers(0, 20), "demand": 7}
    tanks = {f"{kind}{i}": kind for kind, count in counts.items() for i in range(count)}
    arcs = [
        (a, b)
        for a in tanks
        for b in tanks
        if a != b and tanks[a] != "demand" and tanks[b] != "supply" and dice.random() < 0.12
    ]
    layout = lay_out(Instance.create(tanks, arcs, [1], []))
    assert all(layout.column[a] <= layout.column[b] for a, b in arcs)
    assert layout.columns <= 6
    for (a, i), (b, j) in combinations(layout.column.items(), 2):
        assert i != j or abs(layout.row[a, i] - layout.row[b, j]) > 0.999
