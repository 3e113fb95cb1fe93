import random
import re
from dataclasses import replace
from decimal import Decimal

import numpy as np
import pytest

from blendcore.schedule.decisions import Schedule
from blendcore.solve.reasons import Reason
from blendcore.solve.result import Status
from blendcore.views.briefing.cautions import charge_for_changes, free_stock
from blendcore.views.briefing.changes import changes
from blendcore.views.briefing.page import CHANGED, SURE, WHY, briefing
from blendcore.views.charts.schedule import split_chart
from blendcore.views.profit_split import split
from blendcore.views.tables.profit import check_table, profit_table
from tests.schedule.small import BATCH, SOUR_IN, small_plant
from tests.views.plants import FLOWS, OTHER_FLOWS, entry, plant, result, study
from tests.views.reading import drawn_rows, rows

PLANT = plant()
DEAR = plant(cost=[2, 8, 0, 0, 0])
LEANER = Schedule(np.array([[49.0, 0, 0], [21, 0, 0], [0, 70, 0], [0, 0, 0]]))


def words(found):
    lines = [str(found.answer), *found.cautions, *(name for name, _ in found.tiles)]
    lines += [line for title, part in found.parts.items() for line in (title, *part)]
    return " ".join([*lines, "" if found.table is None else found.table.to_string()])


def parsed(text):
    return Decimal(re.sub(r"[$,+]", "", text).replace("−", "-"))


def test_a_dearer_supply_is_a_cost_and_the_response_wins_some_back():
    """At the old schedule, 40 of Light cost 3 more each. The leaner one earns
    700 − 98 − 168 − 1 − 9 − 100 = 324, where the old one now earns 368."""
    worse = split(result(PLANT), result(DEAR, LEANER))
    assert worse.prices == {"New cost of Light": -120}
    assert worse.response == {
        "30 bbl less Regular sold": -180,
        "11 bbl less Heavy used": 22,
        "19 bbl less Light used": 152,
        "Lower purchase premiums": 19,
        "Lower fixed transfer costs": 3,
        "Higher shortfall penalties": -60,
    }
    bars = drawn_rows(split_chart(result(PLANT), result(DEAR, LEANER)))
    green = [bar["Line"] for bar in bars if bar["series"] == 0]
    assert green == [] and (bars[-1]["start"], bars[-1]["end"]) == (0, 324 - 488)

    found = briefing([entry("Base", PLANT, OTHER_FLOWS, 408.0), entry("Dear", DEAR, FLOWS, 368.0)])
    assert found.answer.lead == "“Dear” costs $40.00, or 9.8 %."
    assert [value for _, value in found.tiles] == ["$408.00", "−$120.00", "+$80.00", "$368.00"]
    assert found.parts[CHANGED] == ['Tank "Light": cost goes from 5 to 8.']
    assert found.parts[WHY][1].startswith("Changing the schedule wins back $80.00.")


def test_prices_are_matched_by_name_and_period():
    later = plant(periods=(10, 11, 12), price=[[0] * 3] * 3 + [[11, 99, 99], [99, 6, 99]])
    assert split(result(PLANT), result(later)).prices == {"New price of Premium": 70}
    found = briefing([entry("Monday", PLANT), entry("Tuesday", later)])
    assert "not like for like" in found.answer.detail
    assert found.parts[CHANGED][0] == "The plan covers week 10 to 12, where it covered 9 to 11."


def test_a_limit_that_the_old_schedule_breaks_is_the_reason():
    small = plant(max_level=[100, 100, 80, 0, 0])
    why = briefing([entry("Base", PLANT), entry("Small", small, LEANER)]).parts[WHY]
    assert why[0].startswith('The old schedule can no longer be run. In week 9, tank "Mixer"')


def test_a_difference_is_called_sure_only_when_it_is_proved():
    def pair(first_bound, second_bound, **more):
        second = entry("Dear", DEAR, FLOWS, second_bound, Status.TIME_LIMIT)
        second = replace(second, result=replace(second.result, **more))
        return briefing([entry("Base", PLANT, FLOWS, first_bound), second])

    assert pair(500.0, 400.0).answer.lead == "“Dear” costs $120.00, or 25 %."
    assert "between $88.00 and $132.00" in pair(500.0, 400.0).parts[SURE][0]
    unsure = pair(488.0, 490.0)
    assert unsure.answer.lead.startswith("“Dear” seems to cost $120.00")
    assert "a loss of $120.00 and a gain of $2.00. A longer search" in unsure.parts[SURE][0]
    assert "search" not in words(pair(488.0, 490.0, reason=Reason.PRECISION_LIMIT))
    assert "not known" in pair(488.0, None).parts[SURE][0]


def test_the_page_has_no_solver_words():
    runs = [
        *study(),
        entry("Stuck", plant(max_flow=1), None, None, Status.INFEASIBLE),
        entry("Late", plant(max_flow=2), None, 9.0, Status.TIME_LIMIT),
        entry("Open", DEAR, FLOWS, 900.0, Status.TIME_LIMIT),
        entry("Euros", plant(currency="€"), FLOWS, None, Status.CANCELLED),
    ]
    for chosen in [*([run] for run in runs), *([a, b] for a in runs[2:] for b in runs), runs]:
        said = words(briefing(chosen)).lower()
        assert not re.findall(
            r"bound|gap|feasible|optimal|relax|solver|rmp|rdm|global|\bnan\b", said
        )


@pytest.mark.parametrize("seed", range(12))
def test_rounded_figures_add_up(seed):
    dice = random.Random(seed)
    size = 10 ** dice.randint(-2, 4)

    def odd():
        rates = {name: getattr(PLANT, name) for name in ("cost", "price", "fixed_cost")}
        return plant(**{name: rate * size * dice.uniform(0.9, 1.1) for name, rate in rates.items()})

    a, b = odd(), odd()
    for frame in (profit_table(a, FLOWS), check_table(a, OTHER_FLOWS, FLOWS)):
        *lines, total = (list(map(parsed, row[1:])) for row in rows(frame))
        assert list(map(sum, zip(*lines, strict=True))) == total
    found = briefing([entry("A", a), entry("B", b, LEANER)])
    *steps, end = (parsed(value) for _, value in found.tiles)
    assert sum(steps) == end
    *steps, end = (parsed(bar["label"]) for bar in drawn_rows(found.chart))
    assert sum(steps) == end


def test_many_changed_cells_take_few_lines():
    daily = plant(planned_flow=FLOWS.flow, fixed_flow=FLOWS.flow, replan_cost=1.0)
    assert len(changes(PLANT, daily, 5)) == 3
    seasonal = plant(cost=[[2, 3, 4], [5] * 3] + [[0] * 3] * 3)
    for cost, expected in (
        (seasonal.cost + 1, "rises by 1"),
        (seasonal.cost * 0.9, "falls by 10 %"),
    ):
        dearer = seasonal.replace(cost=cost.where(cost.tank == "Heavy", seasonal.cost))
        assert changes(seasonal, dearer, 5) == [f'Tank "Heavy": cost {expected} throughout.']


def test_selling_free_opening_stock_is_pointed_out():
    """Mixer starts with 100 and sells 70 at 10."""
    stock = {"opening": [0, 0, 100, 0, 0], "opening_quality": [[90, 100, 95, np.nan, np.nan]]}
    sale = Schedule(FLOWS.flow * [0, 1, 0])
    warning = free_stock(plant(**stock), sale)
    assert "about $700 from selling 70 bbl" in warning and "(Mixer)" in warning
    assert briefing([entry("Run", plant(**stock), sale)]).cautions == [warning]
    assert free_stock(plant(**stock, closing_value=[0, 0, 4, 0, 0]), sale) == ""
    assert free_stock(PLANT, FLOWS) == ""
    assert "(Heavy)" in free_stock(plant(cost=[0, 5, 0, 0, 0]), FLOWS)


def test_a_charge_for_changes_is_said_not_to_be_paid():
    """The batch takes 10 more of Sour than planned, at 2 for each."""
    plant = small_plant(planned_flow={SOUR_IN: [40, 0]}, replan_cost={SOUR_IN: 2})
    assert "a charge of about 20.00 " in charge_for_changes(plant, BATCH)
    assert charge_for_changes(small_plant(), BATCH) == ""
