"""What all the searches of one solver process share."""

from functools import cached_property

import numpy as np

from blendcore.model.binding import worst_excess
from blendcore.solve import tuning
from blendcore.solve.branching.counts import counts_of
from blendcore.solve.branching.pseudocosts import Pseudocosts
from blendcore.solve.branching.splits import DUST, Splits
from blendcore.solve.linear.work_count import WorkCount
from blendcore.solve.processes.channel import Channel


class SearchState:
    def __init__(self, channel: Channel) -> None:
        plant, model = channel.task.plant, channel.task.model
        self.channel, self.plant, self.model = channel, plant, model
        self.work = WorkCount()
        self.splits = Splits(plant, model)
        self.counts = counts_of(plant, model)
        # A branch in a neighbourhood loses far more than in the whole problem, and is soon undone.
        waits = plant.stage[plant.pools] == 0
        self.pseudocosts, self.near_pseudocosts = (
            Pseudocosts(len(model.low), stores, plant.periods, self.counts.shape[0])
            for stores in (waits, np.zeros_like(waits))
        )
        # What HiGHS takes over the root of the relaxation. It cannot be paused, so it is
        # left out where it would use up much of the time.
        self.root_work = tuning.ROOT_WORK * model.rows.shape[0] ** 2
        self.affords_root = self.root_work < channel.task.time_limit * tuning.ROOT_SHARE
        self.is_large = model.rows.shape[0] > tuning.LARGE_MODEL

    @cached_property
    def binding_checks(self) -> np.ndarray:
        """Where (check, period) a check can be missed, and no other implies it."""
        return worst_excess(self.plant, self.channel.task.limits) > 0

    def is_empty(self, moves: np.ndarray) -> np.ndarray:
        """Whether these moves leave a pool with nothing to split, by (pool, period)."""
        split = self.plant.trace(moves)[1][self.plant.pools, : self.plant.periods]
        largest = self.plant.leaves[self.plant.pools, :, None] * self.model.units("flow")
        return split <= DUST * largest.max(axis=(1, 2), initial=0)[:, None]
