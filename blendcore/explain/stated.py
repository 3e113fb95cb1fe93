"""The model with every limit as the planner stated it, in units that suit one schedule."""

from dataclasses import replace

import numpy as np

from blendcore.algebra.matrix import NONE, Matrix
from blendcore.instance.plant import Instance
from blendcore.model import tightened
from blendcore.model.from_instance import loose_plant
from blendcore.model.units import in_own_units
from blendcore.schedule.decisions import Schedule
from blendcore.schedule.replay import replay
from blendcore.solve.linear.repair import Repair
from blendcore.solve.points import point_of


class Stated:
    """The solver's model merges limits into ranges that hold only while none of them moves. This
    one is loose: each limit keeps its tagged rows, so that it can be priced or eased by itself."""

    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        net, materials, self.plant = loose_plant(instance)
        tightened.add_feeds(net, materials, spare=np.inf)
        tightened.price_sources(net, self.plant, None)
        self._loose = net.program.matrix()

    def near(self, schedule: Schedule | None) -> Matrix:
        """Each tank and connection is measured by what it moves, or failing that must move."""
        plant, loose = self.plant, self._loose
        flow = np.zeros(plant.max_flow.shape) if schedule is None else schedule.flow
        moved = np.max(
            [plant.enters @ flow, plant.leaves @ flow, plant.arrival, plant.demand], axis=(0, 2)
        )
        stated = moved if moved.any() else np.r_[plant.opening, plant.min_level.ravel(), 0.0]
        typical = float(np.median(stated[stated > 0])) if stated.any() else 1.0
        tank = np.where(moved > 0, moved, typical)
        arc = np.minimum(tank[plant.origin], tank[plant.destination])
        arc = np.where(flow.any(axis=1), flow.max(axis=1), arc)

        low, high = np.zeros(len(loose.low)), np.where(loose.high < np.inf, loose.high, typical)
        high[loose.columns["flow"]] = arc[:, None]
        for name in ("purchase", "withdrawal", "shortfall"):
            high[loose.columns[name]] = tank[:, None]
        low[loose.columns["level"]] = (plant.opening - tank).clip(0)[:, None]
        high[loose.columns["level"]] = (plant.opening + tank)[:, None]
        model = in_own_units(replace(loose, low=low, high=high))
        low, high = ((x - model.origin) / model.unit for x in (loose.low, loose.high))
        return replace(model, low=low, high=high)

    def point(self, repair: Repair, schedule: Schedule) -> np.ndarray:
        """The schedule in the columns of the repair's model, with the rules' own variables where
        the rules allow its amounts."""
        model = repair.model
        point = point_of(model, schedule, replay(self.instance, schedule))
        point = np.where(model.binary, repair.binaries(point, schedule.flow > 0), point)
        amounts = [
            model.columns[name].ravel()
            for name in ("flow", "served", "purchase", "withdrawal")
            if name in model.columns
        ]
        found = repair.completed(point, np.concatenate(amounts))
        point = point if found is None else np.where(model.binary, found.round(), found)
        # A binary that switches an amount on has no row to say so, where there is no big-M.
        gated = model.network_rows[model.unless[model.network_rows] != NONE]
        point[model.unless[gated[model.rows[gated] @ point > 0]]] = 1
        return point
