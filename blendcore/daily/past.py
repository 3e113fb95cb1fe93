"""What a schedule has done by the start of a period."""

from functools import cached_property

import numpy as np

from blendcore.instance.plant import Instance
from blendcore.rules.values import Values
from blendcore.schedule.decisions import Schedule
from blendcore.schedule.replay import replay

_DUST = 1e-9  # of the most that a tank has held: what rounding leaves in a drained one


class Past:
    """The first `count` periods of a schedule, taken to have been run as planned."""

    def __init__(self, plant: Instance, schedule: Schedule, count: int) -> None:
        self.plant, self.schedule, self.count = plant, schedule, count
        self.values = Values(plant.data)
        self.outcome = replay(plant, schedule)
        self.flow = schedule.flow[:, :count]
        self.elapsed = float(self.values.period_length[:count].sum())

    @cached_property
    def level(self) -> np.ndarray:
        """The stock that the plan expects in each tank."""
        levels = np.column_stack([self.values.opening, self.outcome.level.values[:, : self.count]])
        left = levels[:, -1]
        return np.where((left > _DUST * levels.max(axis=1)) & ~self.values.is_header, left, 0.0)

    @cached_property
    def quality(self) -> np.ndarray:
        """Over (quality, tank): what each tank holds, or held last. NaN where nothing is known."""
        known = np.array(self.values.opening_quality)
        for held in np.moveaxis(self.outcome.quality.values[..., : self.count], -1, 0):
            known = np.where(np.isnan(held), known, held)
        known[:, self.values.is_demand | self.values.is_header] = np.nan
        return known
