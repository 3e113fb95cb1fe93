import re
from concurrent.futures import ThreadPoolExecutor

import highspy
import numpy as np
import pytest

from blendcore.explain.marginals import marginal_values
from blendcore.instance.phrases import FIELD_WORDS
from blendcore.schedule.decisions import Schedule
from blendcore.schedule.replay import replay
from tests.random_plants import featured_plant
from tests.reference import best, written
from tests.schedule.small import BATCH, OUT, changed, moves, small_plant

FIELD_OF = {words: name for name, words in reversed(FIELD_WORDS.items())}


def worth(plant, schedule):
    rows = marginal_values(plant, schedule).itertuples()
    return {(row.limit, row.place, row.period): row.marginal_value for row in rows}


def test_one_limit_earns_the_margin_and_the_spec_earns_the_cheaper_recipe():
    """A tonne more earns 5 − 2. A point more of sulfur swaps 50 t of Sweet for Sour, at 2 each."""
    plant = small_plant(max_flow=200, max_demand={"Fuel": 200})
    assert worth(plant, BATCH) == {
        ("Max spec of Sulfur, raised by 1", "Fuel", 2): pytest.approx(100),
        ("Max stock, raised by 1 t", "Mix", 1): pytest.approx(3),
    }


def test_the_caller_may_have_run_highs_with_its_own_thread_count():
    def after_highs():
        solver = highspy.Highs()
        solver.setOptionValue("threads", 3)
        solver.addVariable(0, 1)
        solver.run()
        return worth(small_plant(max_flow=200, max_demand={"Fuel": 200}), BATCH)

    with ThreadPoolExecutor(1) as fresh_thread:
        found = fresh_thread.submit(after_highs).result()
    assert found["Max stock, raised by 1 t", "Mix", 1] == pytest.approx(3)


def test_limits_that_bind_together_are_each_worth_nothing():
    found = worth(small_plant(max_level={"Fuel": 0}), BATCH)
    assert found["Max stock, raised by 1 t", "Mix", 1] == 0
    assert found["Max flow, raised by 1 t", "Mix → Fuel", 2] == 0
    assert found["Max demand, raised by 1 t", "Fuel", 2] == 0


def test_a_fixed_demand_at_a_loss_is_worth_lowering():
    plant = small_plant(price={"Fuel": 1.5}, min_demand={"Fuel": [0, 100]})
    found = worth(plant, BATCH)
    assert found["Demand, lowered by 1 t", "Fuel", 2] == pytest.approx(0.5)
    assert ("Max demand, raised by 1 t", "Fuel", 2) not in found


def test_an_arrival_that_cannot_be_stored_is_moved_the_way_that_pays():
    """Sweet stores nothing and is short, so a tonne more of it makes 2 t of fuel."""
    plant = small_plant(
        opening={"Sweet": 0}, arrival={"Sweet": [20, 0]}, max_level={"Sweet": 0, "Mix": 100}
    )
    schedule = moves([20, 0], [20, 0], [0, 40])
    assert worth(plant, schedule)["Arrival, raised by 1 t", "Sweet", 1] == pytest.approx(6)
    at_a_loss = changed(plant, cost={"Sweet": 10})
    assert worth(at_a_loss, schedule)["Arrival, lowered by 1 t", "Sweet", 1] == pytest.approx(1)


def test_a_spec_is_priced_per_natural_unit():
    """The share of Sour is (x^1.25 − 1) / (3^1.25 − 1), and each tonne of it saves 2."""
    share = (2**1.25 - 1) / (3**1.25 - 1)
    schedule = moves([100 * share, 0], [100 - 100 * share, 0], [0, 100])
    found = worth(small_plant(rule="rvp", unit="psi"), schedule)
    slope = 200 * 1.25 * 2**0.25 / (3**1.25 - 1)
    assert found["Max spec of Sulfur, raised by 1 psi", "Fuel", 2] == pytest.approx(slope, 1e-4)


def test_a_wasteful_recipe_does_not_distort_the_values():
    """Only Sweet's share is wasteful, so the best recipe's margin of 3 applies, and not 2.4."""
    plant = small_plant(max_level={"Mix": 200}, max_demand={"Fuel": 200})
    found = worth(plant, moves([20, 0], [80, 0], [0, 100]))
    assert found == {("Max flow, raised by 1 t", " → ".join(OUT), 2): pytest.approx(3)}


@pytest.mark.parametrize("schedule", [moves([0, 0], [0, 0], [0, 0]), moves([9, 0], [0, 0], [0, 9])])
def test_an_idle_or_a_broken_schedule_has_no_rows(schedule):
    found = marginal_values(small_plant(), schedule)
    assert found.empty
    assert list(found) == ["limit", "place", "period", "value", "marginal_value"]


def test_a_plant_without_connections_or_qualities():
    plant = small_plant(arcs=[]).replace(
        opening=[1000, 1000, 0, 5],
        max_level=1000,
        holding_cost=[0, 0, 0, 1],
        max_demand=[0, 0, 0, 2],
    )
    plant = type(plant)(plant.data.isel(quality=[]))
    found = worth(plant, Schedule(np.zeros((0, 2))))
    assert found["Max demand, raised by 1", "Fuel", 1] == pytest.approx(2)


def profit_with(plant, in_use):
    """SCIP's optimum with the on/off decisions fixed, or None."""
    minlp = written(plant)
    for position, on in minlp.on.items():
        minlp.model.addCons(on == int(in_use[position]))
    minlp.model.hideOutput()
    minlp.model.setParams({"numerics/feastol": 1e-8, "limits/gap": 1e-8, "limits/nodes": 2000})
    minlp.model.optimize()
    return minlp.model.getObjVal() if minlp.model.getNSols() else None


def moved(plant, row):
    """The plant with the row's limit moved a little in the way that it names, and the step."""
    name, quality, way = re.match(r"(.+?)(?: of (\w+))?, (raised|lowered)", row.limit).groups()
    field, step = FIELD_OF[name.lower()], 2e-3
    ends = tuple(row.place.split(" → "))
    cell = [plant.arcs.index(ends) if len(ends) == 2 else plant.tanks.index(row.place)]
    if field != "closing_target":
        cell.append(plant.periods.index(row.period))
    if quality:
        cell.insert(0, plant.qualities.index(quality))
        sources = plant.opening_quality.values[cell[0]]
        step = 2e-4 * min(np.nanmax(sources) - np.nanmin(sources), abs(row.value))
    values = plant.data[field].values.copy()
    assert values[tuple(cell)] == row.value
    values[tuple(cell)] += step if way == "raised" else -step
    return plant.replace(**{field: values}), step


def compare_with_scip(seed):
    """Pairs of the row and SCIP's gain per unit, with the noise in that gain."""
    plant = featured_plant(seed)
    schedule = best(plant).schedule
    if schedule is None or not replay(plant, schedule).holds:
        return
    base = profit_with(plant, schedule.flow > 0)
    for row in marginal_values(plant, schedule).itertuples():
        other, step = moved(plant, row)
        profit = profit_with(other, schedule.flow > 0)
        yield row, 0.0 if profit is None else (profit - base) / step, 1e-5 / step


@pytest.mark.parametrize("seed", [1, 2, 5, 7, 8, 10, 12, 13, 14, 23, 25])
def test_values_agree_with_solving_again(seed):
    compared = list(compare_with_scip(seed))
    assert compared
    for row, gain, noise in compared:
        assert row.marginal_value == pytest.approx(gain, rel=0.02, abs=noise), row
