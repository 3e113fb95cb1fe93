"""Grades, dives, windows and inlets, on invented farms."""

import numpy as np
import pytest

from benchmarks.farms import FARMS, farm_with_schedule
from blendcore.api import replay
from blendcore.solve.heuristics.dive import EAGER, THRIFTY, Dive
from blendcore.solve.heuristics.finder import Finder
from blendcore.solve.heuristics.goals import Draft, Incumbent
from blendcore.solve.heuristics.graded import Graded
from blendcore.solve.heuristics.inlets import plain_inlets
from blendcore.solve.heuristics.planner import Planner
from blendcore.solve.heuristics.windows import Windows
from tests.solve.searching import Search, excess, highest, small_farm, two_layers

KINDS = [{}, {"seasons": 2}, {"settling": True, "turn": 3}, {"in_line": True}]


def planned(search, random=None, service="in_fixed_service"):
    """A planner without faults. A random profit leads it to points that no optimum would show."""
    draft = Draft(search)
    model = getattr(Graded(search.plant, draft.model), service)()
    if random:
        flow = model.columns["flow"]
        model.profit[flow] *= random.uniform(-1, 2, flow.shape)
    planner = Planner(search, model, draft.faults, np.random.default_rng(0))
    list(planner.construct(EAGER))
    while planner.has_faults and planner.idle < 3:
        planner.improve()
    return planner, model


@pytest.mark.parametrize("kind", FARMS)
def test_an_invented_farm_has_a_schedule(kind):
    assert replay(*farm_with_schedule(FARMS[kind], 3)).holds


@pytest.mark.parametrize("service", ["in_fixed_service", "in_any_service"])
@pytest.mark.parametrize("changes", KINDS)
def test_a_point_by_grades_is_a_schedule_without_repair(changes, service):
    search = Search(small_farm(2, **changes))
    planner, model = planned(search, np.random.default_rng(1), service)
    point = planner.completed()
    assert excess(model, point) < 1e-6
    assert search.replayed(point).faults == ()


def test_a_heel_off_spec_is_corrected_before_the_tank_delivers():
    plant = small_farm(2, room=2.0)
    quality, tank = plant.opening_quality.values.copy(), plant.tanks.index("TK1")
    quality[0, tank] = 1.1 * plant.spec_max.values[0, plant.tanks.index("P0"), 0]
    search = Search(plant.replace(opening_quality=quality))
    point = planned(search)[0].completed()
    assert search.model.amounts(point, "flow")[search.plant.origin == tank].any()
    assert search.replayed(point).faults == ()


def test_windows_improve_a_poor_plan_and_keep_it_within_the_model():
    search = Search(small_farm(0))
    poor = planned(search, np.random.default_rng(0))[0].completed()
    planner, model = planned(search)
    planner.point = None
    planner.follow(poor[: len(search.model.low)])
    values = [planner.value]
    for _ in range(6):
        planner.improve()
        values.append(planner.value)
    assert values == sorted(values)
    assert values[-1] > values[0]
    assert excess(model, planner.completed()) < 1e-6


@pytest.mark.parametrize("style", [EAGER, THRIFTY])
def test_a_dive_that_is_not_stopped_ends_at_the_optimum(style):
    search = Search(two_layers(0))
    dive = Dive(search, search.model, search.model.period, style, 1e-3, -np.inf)
    dive.search(np.inf)
    assert dive.value == pytest.approx(highest(search.model), abs=1e-5)


def test_a_window_holds_the_start_of_every_schedule():
    search = Search(small_farm(0))
    heels = search.model.families["heel_size"]  # a plan's point leaves those columns at 0
    model = search.model.with_only(~np.isin(np.arange(len(search.model.row_low)), heels))
    point = model.low
    everything = np.ones(len(point), bool)
    part = Windows(model).ahead(point, everything, 4, np.zeros(model.rows.shape[0]))
    draft = Draft(search)
    draft.adopt(planned(search)[0].completed()[: len(point)])
    assert part.rows.shape[0] < 0.7 * model.rows.shape[0]
    assert excess(part, np.where(model.period < 4, draft.plan.point, 0)) < 1e-6


def test_an_inlet_that_a_rule_counts_is_not_left_to_the_last():
    plant = small_farm(0)
    members = [
        {"member_group": "Pump", "member_origin": "C0", "member_destination": tank}
        for tank in ("TK0", "TK1")
    ]
    ruled = plant.with_rows("group", [{"group_name": "Pump", "max_running": 1}])
    search = Search(ruled.with_rows("member", members))
    plain = plain_inlets(search.plant, Graded(search.plant, search.model).in_fixed_service())
    both = (search.model.high[search.model.columns["in_use"]][:2] > 0).all(axis=0)
    assert both.any()
    assert not plain[:2, both].any()
    assert plain[plant.arcs.index(("C1", "TK0"))].any()


def test_a_start_that_an_outage_breaks_is_mended():
    plant = small_farm(0, tanks_each=3, room=2.0)
    start = planned(parent := Search(plant))[0].completed()
    flow = parent.model.amounts(start, "flow")
    drawn = parent.plant.is_blend[parent.plant.origin]
    arc = np.flatnonzero(drawn)[flow[drawn, 5].argmax()]
    outage = np.zeros(flow.shape, bool)
    outage[arc, 5] = True
    changed = plant.replace(arc_outage=outage)
    model = Search(changed).model
    point = np.zeros(len(model.low))
    point[model.columns["flow"]], point[model.columns["in_use"]] = (
        flow / model.units("flow"),
        flow > 0,
    )
    search = Search(changed, starts=(point,))
    finder = Finder(search, Incumbent(search))
    for _ in finder._from_starts(finder.plans):
        if search.channel.best:
            break
    assert search.channel.best.flow[arc, 5] == 0
    assert search.channel.best.flow.sum() > 0.8 * flow.sum()
