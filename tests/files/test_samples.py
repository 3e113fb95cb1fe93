"""The samples are what their script makes, and show what they are meant to show."""

from itertools import pairwise

import numpy as np
import pytest

from blendcore.files.read import read
from blendcore.files.samples import samples
from blendcore.files.workbook.schedules import read_schedule
from blendcore.instance.fields import Kind
from blendcore.schedule.decisions import Schedule
from blendcore.schedule.replay import replay
from blendcore.solve.driver import solve
from blendcore.solve.settings import Settings
from sample_data.make import PLANTS
from tests.files.books import assert_same
from tests.reference import best

PATHS = {sample.key: sample.path for sample in samples()}
FINER = [
    {"method": "rmp", "partitions": 1},
    {"method": "rmp", "partitions": 2},
    {"method": "rdm", "precision": -1},
]


@pytest.mark.parametrize("key", PLANTS)
def test_the_workbook_is_what_the_script_makes(key):
    plant = read(PATHS[key])
    assert_same(plant, PLANTS[key]())
    assert "invented" in plant.description


def test_tiny_by_hand():
    """The pool must be at Premium's 0.5 %: 25 parts Sweet to 2 parts Sour, at 550 a tonne."""
    optimum = best(read(PATHS["tiny"]))
    assert optimum.profit == pytest.approx(220 * (650 - 550) + 50 * (420 - 550), rel=1e-4)


@pytest.mark.parametrize(("key", "as_published"), [("tiny", True), ("gasoline", False)])
def test_each_precision_gives_a_schedule_and_a_visibly_lower_bound(key, as_published):
    """Tightened, two parts are already enough for tiny."""
    plant, relaxations = read(PATHS[key]), [x | {"as_published": as_published} for x in FINER]
    runs = [solve(plant, Settings(threads=1, **chosen)) for chosen in [*relaxations, {}]]
    for run in runs:
        assert replay(plant, run.schedule).holds
    assert all(coarse.bound > 1.01 * fine.bound for coarse, fine in pairwise(runs))
    assert runs[0].bound > 1.1 * runs[-1].profit


LARGER_SCHEDULE = """Period,From,To,Amount
1,Sour residue,R-1,4000|1,Sweet residue,R-2,4000
2,R-2,F-1,3000|2,Gasoil,F-1,1000|2,R-2,F-2,2600|2,Gasoil,F-2,100|2,R-1,F-3,4000|2,Gasoil,F-3,450
3,F-2,LSFO,1000|3,Sweet residue,R-2,4000
4,F-1,VLSFO,1500|4,F-3,HSFO,2000|4,Sour residue,R-1,2000
5,F-2,LSFO,1500|5,Slurry,R-3,500|5,R-2,F-1,1500|5,Gasoil,F-1,500|5,R-1,F-3,1500|5,Gasoil,F-3,200
6,F-1,VLSFO,2000|6,Sweet residue,R-3,500|6,R-2,F-2,1500|6,Gasoil,F-2,100
7,F-3,HSFO,2500
8,F-1,VLSFO,2000|8,F-2,LSFO,1500|8,F-3,HSFO,1000
""".replace("|", "\n")


def blends(*batches):
    """The blender's transfers for each (day, tank, shares of the components, amount)."""
    components = ("Reformate", "FCC naphtha", "Alkylate", "Light naphtha", "Butane")
    for day, tank, shares, amount in batches:
        yield day, "Blender", tank, amount
        for component, share in zip(components, shares, strict=True):
            yield day, component, "Blender", share * amount


REGULAR, PREMIUM = (0.2, 0.55, 0.1, 0.12, 0.03), (0.35, 0.3, 0.3, 0, 0.05)
FORTNIGHT = [
    *blends((1, "TK-4", PREMIUM, 20), (2, "TK-2", REGULAR, 40), (3, "TK-3", REGULAR, 40)),
    *blends((4, "TK-1", REGULAR, 40), (6, "TK-4", PREMIUM, 30), (8, "TK-2", REGULAR, 40)),
    *((2, "TK-1", "Regular", 30), (3, "TK-1", "Regular", 15), (5, "TK-4", "Premium", 30)),
    *((6, "TK-2", "Regular", 30), (7, "TK-3", "Regular", 20)),
    *((9, "TK-1", "Regular", 30), (10, "TK-1", "Regular", 10)),
    *((11, "TK-4", "Premium", 25), (12, "TK-4", "Premium", 10)),
    *((13, "TK-2", "Regular", 30), (14, "TK-2", "Regular", 15)),
]
CRUDE = [
    (day, origin, destination, amount)
    for origin, destination, first, last, amount in [
        *(("Sweet crude", "T-2", 1, 2, 150), ("Sour crude", "T-5", 3, 4, 150)),
        *(("Medium crude", "T-4", 6, 7, 150), ("Sweet crude", "T-1", 8, 9, 125)),
        *(("T-1", "CDU-1", 1, 5, 60), ("T-2", "CDU-1", 6, 10, 60), ("T-1", "CDU-1", 11, 12, 60)),
        *(("T-4", "CDU-2", 1, 4, 65), ("T-3", "CDU-2", 5, 5, 65), ("T-3", "CDU-2", 6, 10, 35)),
        *(("T-5", "CDU-2", 6, 10, 30), ("T-4", "CDU-2", 11, 12, 65)),
    ]
    for day in range(first, last + 1)
]


def test_the_larger_plant_can_be_run():
    plant = read(PATHS["larger"])
    assert replay(plant, read_schedule(LARGER_SCHEDULE.encode(), "mine.csv", plant)).faults == ()


@pytest.mark.parametrize(("key", "transfers"), [("fortnight", FORTNIGHT), ("crude", CRUDE)])
def test_the_schedule_that_a_sample_was_built_around_holds(key, transfers):
    plant = read(PATHS[key])
    flow = np.zeros(plant.max_flow.shape)
    for day, origin, destination, thousands in transfers:
        flow[plant.arcs.index((origin, destination)), day - 1] = 1000 * thousands
    assert replay(plant, Schedule(flow)).faults == ()


def test_the_refinery_is_long_and_uses_the_features():
    plant = read(PATHS["refinery"])
    assert [len(plant.tanks_of(kind)) for kind in Kind] == [6, 6, 4, 0]
    assert (len(plant.qualities), len(plant.periods)) == (4, 30)
    used = "by_mass tank_outage arc_outage max_purchase holding_cost closing_target closing_value"
    assert all(plant.data[name].any() for name in used.split())
    assert all(np.isfinite(plant.data[name]).any() for name in ("max_outflow", "shortfall_penalty"))
    assert "rvp" in plant.rule.values and plant.price.std("period").max() > 0
