"""A plant and schedules small enough to check by hand.

Week 9: 60 of Heavy (octane 90, cost 2) and 40 of Light (100, cost 5) fill Mixer to octane 94.
Week 10: Mixer sends 70 to Premium (at least 93, price 10).
Week 11: Mixer sends 30 to Regular (at least 90, price 6), which wanted 50.
20 of Light is bought at a premium of 1, each of the 4 transfers costs 3, and a unit short costs 2:
880 − 320 − 20 − 12 − 40 = 488.
"""

import numpy as np

from blendcore.instance.plant import Instance
from blendcore.schedule.decisions import Schedule
from blendcore.schedule.replay import replay
from blendcore.solve.result import ModelSize, Point, Result, Status
from blendcore.solve.settings import Settings
from blendcore.views.compared_runs import NamedRun

NAMES = ("Heavy", "Light", "Mixer", "Premium", "Regular")
HOSTILE = ("=1+1", "</script><b>", "![x](y)", '#import "a"', "a.b[0]'\\ datum.value")
FLOWS = Schedule(np.array([[60.0, 0, 0], [40, 0, 0], [0, 70, 0], [0, 0, 30]]))
OTHER_FLOWS = Schedule(np.array([[60.0, 0, 0], [40, 0, 0], [0, 70, 0], [0, 0, 20]]))
IDLE = Schedule(np.zeros((4, 3)))


def plant(names=NAMES, periods=(9, 10, 11), quality="Octane", **changes):
    heavy, light, mixer, premium, regular = names
    values = {
        "name": "Depot",
        "amount_unit": "bbl",
        "currency": "$",
        "period_name": "week",
        "unit": ["RON"],
        "opening": [60, 20, 0, 0, 0],
        "opening_quality": [[90, 100, np.nan, np.nan, np.nan]],
        "max_level": [100, 100, 120, 0, 0],
        "cost": [2, 5, 0, 0, 0],
        "max_purchase": [0, 25, 0, 0, 0],
        "purchase_premium": [0, 1, 0, 0, 0],
        "price": [0, 0, 0, 10, 6],
        "min_demand": [[0, 0, 0]] * 3 + [[0, 70, 0], [0, 0, 50]],
        "max_demand": [[0, 0, 0]] * 3 + [[0, 70, 0], [0, 0, 50]],
        "shortfall_penalty": [np.inf] * 4 + [2],
        "spec_min": [[-np.inf] * 3 + [93, 90]],
        "max_flow": 100,
        "fixed_cost": 3,
    }
    return Instance.create(
        dict(zip(names, ("supply", "supply", "blend", "demand", "demand"), strict=True)),
        [(heavy, mixer), (light, mixer), (mixer, premium), (mixer, regular)],
        periods,
        [quality],
        **values | changes,
    )


def result(instance, schedule=FLOWS, bound=None, status=Status.OPTIMAL, **settings):
    profit = None if schedule is None else replay(instance, schedule).profit
    return Result(
        instance=instance,
        settings=Settings(**settings),
        status=status,
        bound=bound,
        profit=profit,
        schedule=schedule,
        seconds=2.5,
        size=ModelSize(120, 80, 12),
        history=(Point(0.2, bound and bound * 1.1, None), Point(1.0, bound, profit)),
    )


def entry(label, instance, *args, scenario="", notes="", **kwargs):
    return NamedRun(label, result(instance, *args, **kwargs), scenario or label, notes)


def study():
    """Two methods on the plant (profit 488), and one on dearer Premium (628)."""
    base, dearer = plant(), plant(price=[0, 0, 0, 12, 6])
    return [
        entry("RMP N = 1", base, OTHER_FLOWS, 610.0, scenario="Base", method="rmp", partitions=1),
        entry("RDM", base, FLOWS, 500.00001, scenario="Base", method="rdm", notes="Run overnight."),
        entry("Global", dearer, FLOWS, 628.0, scenario="Dearer"),
    ]


def hostile_study():
    """Every name, unit and note is text that some format would like to interpret."""
    texts = {"amount_unit": 'm³"\\', "currency": "<i>", "period_name": "$x$", "unit": ["*%_"]}
    texts |= {"name": "@ref <x>", "description": "<!-- #panic() \x07"}
    named = {"names": HOSTILE, "periods": ("constructor", "if", "=A1"), "quality": "q.[1]"}
    base, other = plant(**named, **texts), plant(**named, **texts, price=[0, 0, 0, 12, 6])
    return [
        entry("=1+1", base, FLOWS, 500.0, scenario="</script>", notes="![x](y)"),
        entry("toString", base, OTHER_FLOWS, 600.0, scenario="</script>", notes="#import x"),
        entry("<r>x</r>", other, FLOWS, 630.0, scenario="{=SUM(1)}", notes="http://example.com"),
    ]


TERMINAL_FLOWS = Schedule(
    np.array([[60.0, 0, 0, 0], [40, 0, 0, 0], [100, 0, 0, 0], [0, 0, 50, 30], [0, 0, 10, 0]]),
    served=np.array([[0, 0, 60.0, 30], [0, 0, 0, 0]]),
)


def terminal(**changes):
    """Day 1: a header blends 60 of Heavy and 40 of Light to octane 94 into Tank, which settles.
    Day 3: 50 of it and 10 of Light mix to 95 in Ship. Day 4: 30 more, a day late for Aurora.
    900 − 370 − 7 for the pump's start − 25 for the day = 498."""
    tanks = {"Heavy": "supply", "Light": "supply", "Blender": "header"}
    values = {
        "amount_unit": "t",
        "currency": "$",
        "period_name": "day",
        "opening": [60, 50, 0, 0, 0],
        "opening_quality": [[90, 100, np.nan, np.nan, np.nan]],
        "max_level": [100, 100, np.inf, 120, 0],
        "cost": [2, 5, 0, 0, 0],
        "price": [0, 0, 0, 0, 10],
        "settling": [0, 0, 0, 1, 0],
        "spec_min": [[-np.inf, -np.inf, 92, -np.inf, 93]],
        "spec_on_mix": [False] * 4 + [True],
        "spec_margin": [1.0],
        "min_flow": 1,
    }
    arcs = [("Heavy", "Blender"), ("Light", "Blender"), ("Blender", "Tank")]
    arcs += [("Tank", "Ship"), ("Light", "Ship")]
    tanks |= {"Tank": "blend", "Ship": "demand"}
    pump = {"member_group": "Pump", "member_origin": "Blender", "member_destination": "Tank"}
    order = {"order_tank": "Ship", "order_amount": 90}
    aurora = {"order_name": "Aurora", "order_first": 3, "order_due": 3, "late_cost": 25}
    spare = {"order_name": "Spare", "order_optional": True, "order_last": 2}
    return (
        Instance.create(tanks, arcs, [1, 2, 3, 4], ["Octane"], **values | changes)
        .with_rows("group", [{"group_name": "Pump", "group_max_flow": 100, "start_cost": 7}])
        .with_rows("member", [pump])
        .with_rows("order", [order | aurora, order | spare])
    )
