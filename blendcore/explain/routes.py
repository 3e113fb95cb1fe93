"""Where each source can be in each period, and how much the connections can carry."""

from functools import cached_property

import numpy as np

from blendcore.instance.plant import Instance
from blendcore.model.from_instance import loose_plant
from blendcore.schedule.arrays import arrays_of

_DOUBT = 1e-5  # a share of an amount; more than the replay forgives


class Routes:
    """Limits that every schedule keeps, read off the model's variables. Specs play no part."""

    def __init__(self, plant: Instance) -> None:
        net, _, arrays = loose_plant(plant)
        self.plant, self.p, self.arrays = plant, arrays_of(plant), arrays
        least, most = net.program.least, net.program.most
        self.sources = np.unique(arrays.source_tank)
        self.forced = np.maximum(least(net.flow).values, np.nan_to_num(self.p.fixed_flow))
        self.open_flow = arrays.max_flow
        received = net.received + net.given.arrival
        self.least_received, self.most_received = least(received).values, most(received).values
        self.least_taken = np.maximum(arrays.demand - arrays.max_shortfall, least(net.lost).values)
        self.most_taken = most(net.lost).values
        self.room = np.where(arrays.is_header[:, None], 0, self.p.max_level)
        self.waits = arrays.is_blend & ~arrays.is_running
        self.floor = self.p.min_level.copy()
        self.floor[:, -1] = np.maximum(self.floor[:, -1], self.p.closing_target)
        self.had = arrays.opening[:, None] + self.most_received.cumsum(axis=1)

    @staticmethod
    def exceeds(these: np.ndarray | float, those: np.ndarray | float) -> np.ndarray:
        """More, and by more than rounding could explain."""
        return np.asarray(these * (1 - _DOUBT) > those)

    @cached_property
    def departure(self) -> np.ndarray:
        """Over (source, arc, period): the last period in which the source can have left its own
        tank, to be in this transfer. It is −1 where it cannot be in it."""
        p = self.p
        own = self.sources[:, None] == np.arange(len(p.tanks))
        held = np.full(own.shape, -1)
        departure = np.full((len(own), *self.open_flow.shape), -1)
        for t in range(len(p.periods)):
            held = np.where(own & (self.had[:, t] > 0), t, held)
            for stage in range(self.arrays.stage.max() + 1):
                sends = (self.arrays.stage[p.origin] == stage) & (self.open_flow[:, t] > 0)
                departure[:, sends, t] = held[:, p.origin[sends]]
                np.maximum.at(held.T, p.destination, departure[..., t].T)
            held[:, self.arrays.is_header] = -1
        return departure

    @cached_property
    def capacity(self) -> np.ndarray:
        """Over (arc, period): the most that the connection and the tanks at its ends allow."""
        p = self.p
        fullest = np.column_stack([p.opening, self.room[:, :-1]])
        emptiest = np.column_stack([p.opening, p.min_level[:, :-1]])
        spare = np.where(self.waits[:, None], (fullest - self.floor).clip(0), np.inf)
        room = (self.room + self.most_taken - emptiest).clip(0)
        room[self.arrays.is_running] = np.inf
        ends = np.minimum(
            np.minimum(spare, p.max_outflow)[p.origin],
            np.minimum(room, p.max_inflow)[p.destination],
        )
        return np.minimum(self.open_flow, ends) * (self.departure >= 0).any(axis=0)

    def material(self, tanks: np.ndarray) -> np.ndarray:
        """Over periods: the most that can have entered these tanks by then."""
        last = self.departure[:, np.isin(self.p.destination, tanks)].max(axis=1, initial=-1)
        last = np.maximum.accumulate(last, axis=1)
        spare = (self.had - self.floor * self.p.is_supply[:, None]).clip(0)[self.sources]
        return np.take_along_axis(spare, last, axis=1).sum(axis=0, where=last >= 0)

    def downstream(self, tanks: np.ndarray) -> np.ndarray:
        """These tanks, and all to which anything can ever flow from them."""
        ever, found = (self.open_flow > 0).any(axis=1), np.unique(tanks)
        while True:
            wider = np.union1d(found, self.p.destination[ever & np.isin(self.p.origin, found)])
            if len(wider) == len(found):
                return found
            found = wider


def _unless_fixed(fixed: np.ndarray, free: np.ndarray) -> np.ndarray:
    return np.where(np.isnan(fixed), free, fixed)
