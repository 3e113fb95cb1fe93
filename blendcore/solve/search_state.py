"""What all the searches of one solver process share."""

import numpy as np

from blendcore.solve.branching.pseudocosts import Pseudocosts
from blendcore.solve.branching.splits import Splits
from blendcore.solve.linear.work_count import WorkCount
from blendcore.solve.processes.channel import Channel


class SearchState:
    def __init__(self, channel: Channel) -> None:
        plant, model = channel.task.plant, channel.task.model
        self.channel, self.plant, self.model = channel, plant, model
        self.effort = WorkCount()
        self.splits = Splits(plant, model)
        self.pseudocosts = Pseudocosts(len(model.low), len(plant.blends), plant.periods)
        self.period_of = np.zeros(len(model.low), int)  # of each column
        for columns in model.columns.values():
            self.period_of[columns] = np.arange(plant.periods)
        # What HiGHS takes over the root of the relaxation. It cannot be paused, so it is
        # left out where it would use up much of the time.
        self.root_effort = 4e-7 * model.rows.shape[0] ** 2
        self.affords_root = self.root_effort < channel.task.time_limit / 3
