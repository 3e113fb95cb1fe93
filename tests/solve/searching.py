"""Run parts of the search in the test's own process, with the true replay as the judge."""

from functools import cache

import numpy as np

from benchmarks.farms import Layout, farm
from blendcore.api import Instance, Schedule, Settings, replay
from blendcore.solve.linear import highs
from blendcore.solve.preparing import prepare
from blendcore.solve.processes.channel import Channel
from blendcore.solve.processes.messages import Offer, Role, Task, Verdict
from blendcore.solve.search_state import SearchState
from tests.reference import best

SMALL_FARM = Layout(days=8, products=2, components=4, qualities=2, turn=2)


class Search(SearchState):
    def __init__(self, instance, gap=1e-6, **task):
        self.instance, self.refused = instance, 0
        plant, limits, model, *_ = prepare(instance, Settings())
        task = Task(Role.GLOBAL, plant, limits, model, None, 600, gap, 600, **task)
        super().__init__(Channel(task, self._judge))

    def _judge(self, message):
        if isinstance(message, Offer):
            holds = self.replayed(message.plan.point).holds
            self.refused += not holds
            if holds:
                self.channel.receive(message.plan)
            self.channel.receive(Verdict(holds))

    def replayed(self, point):
        point = np.where(point > 1e-9, point, 0)
        names = ("flow", "purchase", "withdrawal")
        return replay(self.instance, Schedule(*(self.model.amounts(point, x) for x in names)))

    def money(self, profit):
        return self.model.constant + self.model.money * profit


def small_farm(seed, **changes):
    return farm(Layout(**vars(SMALL_FARM) | changes), seed)


def two_layers(seed):
    """Three supplies, two pools that each feed two day tanks or sell at once, and two products."""
    random = np.random.default_rng(seed)
    kinds = dict.fromkeys("abc", "supply") | dict.fromkeys("PQR", "blend")
    kinds |= dict.fromkeys("XY", "demand")
    arcs = [tuple(x) for x in ("aP", "bP", "bQ", "cQ", "PR", "cR", "PX", "QX", "QY", "RY", "PY")]
    sulfur = np.r_[random.uniform([2.5, 0.5, 1.5], [3.5, 1, 2.2]), np.full(5, np.nan)]
    return Instance.create(
        kinds,
        arcs,
        [1, 2, 3],
        ["Sulfur"],
        opening=[40.0, 25, 30, 0, 0, 0, 0, 0],
        opening_quality=[sulfur],
        spec_max=[[np.inf] * 6 + [2.4, 1.5]],
        max_level=[50.0, 50, 50, 45, 30, 25, 0, 0],
        max_demand=[0.0] * 6 + [25, 20],
        cost=np.r_[random.uniform([4, 13, 8], [7, 16, 11]), np.zeros(5)],
        price=[0.0] * 6 + [12, 18],
        min_flow=3.0,
        max_flow=30.0,
        fixed_cost=random.uniform(2, 12, len(arcs)),
    )


@cache
def optimum_of_two_layers(seed):
    """By SCIP."""
    return best(two_layers(seed)).profit


def highest(model, integer=True):
    """The model's optimum by HiGHS, or −inf."""
    solver = highs.load(model, integer=integer, mip_rel_gap=0.0)
    solver.run()
    return (
        solver.getObjectiveValue() if solver.getModelStatus() == highs.Outcome.kOptimal else -np.inf
    )


def excess(model, point):
    """How far a point is outside the model."""
    used = model.rows @ point
    parts = (used - model.row_high, model.row_low - used, point - model.high, model.low - point)
    return max(part.max(initial=0) for part in parts)
