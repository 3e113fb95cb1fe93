"""The true mixes at some amounts, and how the checks and the sales move with those amounts."""

from dataclasses import dataclass

import numpy as np

from blendcore.model.plant_arrays import PlantArrays
from blendcore.model.units import UNSEEN

ON_SPEC = 1e-7  # of a limit's own size; well inside what the replay allows
EMPTY = 1e-9  # of what a pool can send


@dataclass(frozen=True, eq=False)
class Tangent:
    """Arrays over the rows and the open moves of a `Pattern`, in the planner's units."""

    beyond: np.ndarray  # (row,): the amount checked, times its distance beyond the limit
    slope: np.ndarray  # (row, move)
    checked: np.ndarray  # (row,): the amount
    miss: np.ndarray  # (row,): that distance; 0 where nothing is sent
    sales: float  # what pools' streams earn by their sources
    sales_slope: np.ndarray  # (move,)
    unknown: np.ndarray  # (move,): it would share out a mix that does not exist yet

    @property
    def on_spec(self) -> bool:
        return not (self.miss > ON_SPEC).any()

    def slope_in(self, unit: np.ndarray, size: np.ndarray) -> np.ndarray:
        """With each move in its `unit` and each row in its `size`, as a linear program takes it."""
        slope = self.slope * unit / size[:, None]
        return np.where(np.abs(slope) > UNSEEN, slope, 0)


class Pattern:
    """The moves (move, period) that are open, in the order in which they happen, and a row for
    each check on them. A row on a single stream is on the whole pool that it leaves."""

    def __init__(self, plant: PlantArrays, open_: np.ndarray, most: np.ndarray) -> None:
        """`most` is about the most of each move."""
        self.plant, self.shape, arcs, checks = plant, open_.shape, len(plant.origin), plant.checks
        move, period = np.nonzero(open_)
        stage = np.r_[plant.stage[plant.origin], np.full(len(plant.feed_tank), -1)]
        step = period * (stage.max(initial=0) + 2) + stage[move]
        order = np.argsort(step, kind="stable")
        self.move, self.period = move[order], period[order]
        self._steps = np.r_[np.unique(step[order], return_index=True)[1], len(move)]
        self.most = most[self.move, self.period]

        self._fed = self.move >= arcs
        self._origin = np.r_[plant.origin, plant.feed_tank][self.move]
        self._from_pool = plant.is_pool[self._origin] & ~self._fed
        self._pool = np.where(self._from_pool, plant.is_pool.cumsum()[self._origin] - 1, 0)
        into = np.r_[plant.destination, plant.feed_tank][self.move]
        self._changes = 1.0 * (plant.pools[:, None] == into)
        self._changes -= (plant.pools[:, None] == self._origin) & self._from_pool
        self._price = plant.source_price[:, into, self.period] * self._from_pool
        _, split, count = np.unique(
            self._origin * plant.periods + self.period, return_inverse=True, return_counts=True
        )
        self._through = plant.is_header[self._origin] / count[split]

        position = np.full(open_.shape, -1)
        position[self.move, self.period] = np.arange(len(move))
        binds = checks.excess.max(axis=1, initial=0)[checks.condition[checks.check]] > 0
        member, when = np.nonzero(open_[checks.arc] & binds)
        rows, self.row = np.unique(checks.check[member] * plant.periods + when, return_inverse=True)
        self.check, self.check_period = np.divmod(rows, plant.periods)
        self.checked = position[checks.arc[member], when]  # with `row`: each member's move
        self._excess = checks.excess[checks.condition[checks.check[member]], :, when]
        self._on_pool = checks.single[checks.check[member]] & self._from_pool[self.checked]
        by_step = np.searchsorted(self._steps, self.checked, side="right") - 1
        self._members = [np.flatnonzero(by_step == k) for k in range(len(self._steps) - 1)]
        self.size = np.zeros(len(rows))  # about the most that each row checks
        held = plant.max_level[self._origin, (self.period - 1).clip(0)][self.checked]
        most = self.most[self.checked]
        np.maximum.at(
            self.size, self.row, np.where(self._on_pool, held.clip(most, 100 * most), most)
        )

    def spread(self, amounts: np.ndarray) -> np.ndarray:
        moves = np.zeros(self.shape)
        moves[self.move, self.period] = amounts
        return moves

    def at(self, amounts: np.ndarray, eased: np.ndarray | None = None) -> Tangent:
        """Differentiate, forward in time, how much of each source each pool holds. Each row's
        limit may be `eased` by so much of its size."""
        excess = self._excess if eased is None else self._excess - eased[self.row, None]
        plant, count, rows = self.plant, len(amounts), len(self.check)
        share, level = plant.trace(self.spread(amounts))
        mix, stock = share[:, self._origin, self.period], level[self._origin, self.period]
        fed = self._fed
        mix[:, fed] = plant.feed_share[:, self.move[fed] - len(plant.origin), self.period[fed]]
        empty = self._from_pool & (stock <= EMPTY * self.most)
        drawn = np.divide(amounts, stock, out=self._through.copy(), where=self._from_pool & ~empty)

        held = np.zeros((len(mix), max(len(plant.pools), 1), count))  # (source, pool, move)
        slope, sales_slope = np.zeros((rows, count)), np.zeros(count)
        for first, end, members in zip(self._steps, self._steps[1:], self._members, strict=False):
            now = slice(first, end)
            before = held[:, self._pool[now], :end]
            sent = (before - mix[:, now, None] * before.sum(axis=0)) * drawn[now, None].clip(0, 1)
            sent[:, np.arange(end - first), np.arange(first, end)] += mix[:, now]
            for table, some in ((before, self._on_pool[members]), (sent, ~self._on_pool[members])):
                if (some := members[some]).size:
                    streams = table[:, self.checked[some] - first]
                    moved = np.einsum("kr,rkf->kf", excess[some], streams)
                    np.add.at(slope[:, :end], self.row[some], moved)
            if self._price[:, now].any():
                sales_slope[:end] += np.einsum("rk,rkf->f", self._price[:, now], sent)
            if plant.pools.size:
                held[..., :end] += self._changes[:, now] @ sent

        distance, flow = (
            np.einsum("kr,rk->k", excess, mix[:, self.checked]),
            amounts[self.checked],
        )
        weight = np.where(self._on_pool, stock[self.checked], flow)
        total = np.bincount(self.row, flow, rows)
        return Tangent(
            beyond=np.bincount(self.row, distance * weight, rows),
            slope=slope,
            checked=np.bincount(self.row, weight, rows),
            miss=np.bincount(self.row, distance * flow, rows) / np.where(total > 0, total, 1),
            sales=float((self._price * mix).sum(axis=0) @ amounts),
            sales_slope=sales_slope,
            unknown=empty & plant.is_running[self._origin] & (self._through < 1),
        )
