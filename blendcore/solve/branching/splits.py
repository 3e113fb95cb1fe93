"""Where a relaxed point is wrong, and how to branch so that it is cut off.

In each period what a pool splits is a table, sources by streams, of what each stream
takes. In a true schedule the table is the product of the sources' shares and the streams' shares.
So if weights `a` on its rows and `b` on its columns each give a total of at least 0, the table
weighted by `a ⊗ b` sums to at least 0 too. Such a weighting is a *factor*; a branch adds one.
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from blendcore.algebra.matrix import Matrix
from blendcore.model.plant_arrays import PlantArrays
from blendcore.solve import tuning
from blendcore.solve.linear.presolve import widen, with_rows
from blendcore.solve.linear.tangent import ON_SPEC

SOURCES, STREAMS = 0, 1
DUST = 1e-8
SUSPECTS = 2
LOST_PROFIT = 1e-6  # in the model's money: a relaxed point may overstate its sales by so much


@dataclass(frozen=True)
class Factor:
    """The share of one source or stream of a tank's table is at least (`side` 1) or at most
    (`side` −1) `value`."""

    blend: int
    period: int
    axis: int
    index: int
    value: float
    side: int = 1

    def weights(self, size: int) -> np.ndarray:
        return self.side * ((np.arange(size) == self.index) - self.value)


@dataclass(frozen=True)
class Suspect:
    """A place to branch, and how much off-spec amount it accounts for."""

    factor: Factor
    harm: float


@dataclass(frozen=True, eq=False)
class Focus:
    """A search branches on the `splits` (blend, period), until it is within `tolerance` of the
    specs or has made `depth` such branches."""

    splits: np.ndarray | bool = True
    tolerance: float = ON_SPEC
    depth: float = np.inf
    trials: tuple[int, int] = tuning.BRIEF_TRIALS  # of branches with no record, and their length
    rounds: bool = False  # whether to try rounding all binaries now and then


class Splits:
    """A pool's streams are its outlets, then what stays in it. `cells` has the tables' columns."""

    def __init__(self, plant: PlantArrays, model: Matrix) -> None:
        self.plant, self.model, self.columns = plant, model, model.columns
        self.tracked = "sent" in model.columns
        if not self.tracked:
            return
        outlets, pools, checks = plant.outlets, plant.pools, plant.checks
        self.cells = np.concatenate([model.columns["sent"], model.columns["stays"]], axis=1)
        self.unit = np.where(model.high[self.cells] > 0, model.unit[self.cells], 0.0)
        self.owner = np.r_[np.searchsorted(pools, plant.origin[outlets]), np.arange(len(pools))]
        target = np.r_[plant.destination[outlets], pools]
        self.of_tank = (self.owner[:, None] == np.arange(len(pools))).astype(float)
        self.streams = [np.flatnonzero(self.owner == pool) for pool in range(len(pools))]
        self.size = np.array([self.unit[:, streams].max() or 1.0 for streams in self.streams])

        # A stream is split again in the same period if it enters a running tank, or else the next.
        into = (pools[:, None] == target).astype(float)
        at_once = plant.is_running[target] & (np.arange(len(target)) < len(outlets))
        self._now, self._next = into * at_once, into * ~at_once
        self._stages = [plant.stage[pools] == k for k in np.unique(plant.stage[pools])[::-1]]

        self._members = np.flatnonzero(plant.is_pool[plant.origin[checks.arc]])
        self._stream = np.searchsorted(outlets, checks.arc[self._members])
        self._excess = checks.excess[checks.condition[checks.check]]  # (member, source, period)
        self._of_check = sparse.csr_array(
            (np.ones(len(checks.arc)), (checks.check, np.arange(len(checks.arc)))),
            shape=(len(checks.single), len(checks.arc)),
        )
        self._price = np.divide(
            model.profit[self.cells], self.unit, out=np.zeros(self.unit.shape), where=self.unit > 0
        )

    def suspects(self, point: np.ndarray, focus: Focus) -> list[Suspect]:
        """The splits most to blame for the checks that the point's flows truly miss, and for the
        sales that it overstates. The list is empty when there is neither."""
        if not self.tracked:
            return []
        table = point[self.cells].clip(0) * self.unit  # (source, stream, period)
        held = np.einsum("rst,sb->rbt", table, self.of_tank)
        level = np.maximum(held.sum(axis=0), DUST * self.size[:, None])
        share, taken = held / level, table.sum(axis=0) / level[self.owner]
        error = held[:, self.owner] * taken - table
        weight = self._weights(point, table, taken, focus)
        if weight is None:
            return []
        # Errors add up to 0 along each axis, so only differences in weight count.
        weight -= np.einsum("rst,rst->st", weight, share[:, self.owner])
        weight -= np.einsum("rst,st,sb->rbt", weight, taken, self.of_tank)[:, self.owner]
        blame = np.einsum("rst,rst,sb->bt", weight, error, self.of_tank) * focus.splits
        found = []
        for place in np.argsort(-blame, axis=None)[:SUSPECTS]:
            b, t = (int(i) for i in np.unravel_index(place, blame.shape))
            if blame[b, t] <= max(DUST**1.25, blame.max() / 20):
                break
            streams = self.streams[b]
            matters = np.abs(weight[:, streams, t]) + 1e-3 / self.size[b]
            cell = np.abs(error[:, streams, t]) * matters
            r, s = int(cell.sum(axis=1).argmax()), int(cell.sum(axis=0).argmax())
            found += [
                Suspect(Factor(b, t, SOURCES, r, share[r, b, t]), blame[b, t]),
                Suspect(Factor(b, t, STREAMS, s, taken[streams[s], t]), blame[b, t]),
            ]
        return found

    def _weights(
        self, point: np.ndarray, table: np.ndarray, taken: np.ndarray, focus: Focus
    ) -> np.ndarray | None:
        """How much a unit of each source in each stream adds to what is missed or overstated."""
        plant, checks = self.plant, self.plant.checks
        moves = plant.moves(self.model, np.where(point > DUST, point, 0))
        share = plant.trace(moves)[0][:, plant.origin, :-1]
        flow, excess = moves[checks.arc], self._excess
        beyond = self._of_check @ (flow * np.einsum("mrt,rmt->mt", excess, share[:, checks.arc]))
        missed = (beyond > focus.tolerance * (self._of_check @ flow))[checks.check[self._members]]

        weight, own = np.zeros(table.shape), np.zeros((len(table), len(self.size), plant.periods))
        outlets = plant.outlets
        overstated = table[:, : len(outlets)] - share[:, outlets] * moves[outlets]
        lost = (self._price[:, : len(outlets)] * overstated).sum()
        if lost > LOST_PROFIT * focus.tolerance / ON_SPEC:
            weight -= self._price
        elif not missed.any():
            return None
        member, when = np.nonzero(missed)
        stream, single = self._stream[member], checks.single[checks.check[self._members[member]]]
        pool = self.owner[stream]
        push = excess[self._members[member], :, when] / self.size[pool, None]
        np.add.at(own.transpose(1, 2, 0), (pool[single], when[single]), push[single])
        np.add.at(weight.transpose(1, 2, 0), (stream[~single], when[~single]), push[~single])

        later = np.zeros(own.shape[:2])
        for t in reversed(range(plant.periods)):
            weight[..., t] += later @ self._next
            later = np.zeros(later.shape)
            for pools in self._stages:
                found = (own[..., t] + (weight[..., t] * taken[:, t]) @ self.of_tank) * pools
                weight[..., t] += found @ self._now
                later += found
        return weight

    def rows(self, new: Factor, earlier: list[Factor]) -> tuple[np.ndarray, np.ndarray]:
        """Columns of a pool's table, and the rows `>= 0` that a new factor gives on them: its
        product with each single source or stream, and with the other axis's factors."""
        place = np.s_[:, self.streams[new.blend], new.period]
        cells, unit = self.cells[place], self.unit[place]
        if new.axis == STREAMS:
            cells, unit = cells.T, unit.T
        latest = {
            (old.index, old.side): old
            for old in earlier
            if (old.blend, old.period, 1 - old.axis) == (new.blend, new.period, new.axis)
        }
        across = cells.shape[1]
        others = np.vstack([np.eye(across), *(old.weights(across) for old in latest.values())])
        columns, rows = cells.ravel(), np.kron(new.weights(len(cells)), others) * unit.ravel()
        if new.axis == SOURCES and "share" in self.columns:
            columns, rows = self._with_spare_capacity(new, columns, rows)
        return columns, _in_own_size(rows)

    def _with_spare_capacity(
        self, new: Factor, columns: np.ndarray, rows: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray]:
        """Where the sources' shares are variables, the unused capacity of each stream, and of the
        whole pool, is one more stream with those shares."""
        shares = self.columns["share"][:, new.blend, new.period]
        if not self.model.high[shares].any():
            return columns, rows
        place = np.s_[:, self.streams[new.blend], new.period]
        most = self.limits_of(new.blend, new.period)
        parts = np.vstack([np.eye(len(most) - 1), np.ones(len(most) - 1)])[most > 0]
        factor = new.weights(len(shares))
        used = np.kron(factor, parts) * self.unit[place].ravel()
        whole = np.outer(
            most[most > 0], factor * self.model.unit[shares] * (self.model.high[shares] > 0)
        )
        blank = np.zeros((len(rows), len(shares)))
        return np.r_[columns, shares], np.block([[rows, blank], [-used, whole]])

    def limits_of(self, pool: int, period: int) -> np.ndarray:
        """The most of each of a pool's streams, and then of all of them together."""
        plant, tank = self.plant, self.plant.pools[pool]
        flows = plant.max_flow[plant.outlets[self.streams[pool][:-1]], period]
        room = plant.max_level[tank, period]
        whole = room + min(flows.sum(), plant.max_outflow[tank, period])
        if plant.is_header[tank]:
            offered = plant.enters[tank] @ plant.max_flow[:, period]
            whole = min(whole, offered, plant.max_inflow[tank, period])
        return np.r_[flows, room, whole]

    def pin(self, model: Matrix, moves: np.ndarray, where: np.ndarray) -> Matrix:
        """Tie the splits `where` (pool, period) to those of `moves`, so that they need no branch.

        Each table is linearised, which lets both kinds of share move and is right to the first
        order.
        """
        if not self.tracked:
            return model
        share, level = self.plant.trace(moves)
        open_ = model.high[self.columns["in_use"][self.plant.outlets]] > 0
        blocks = []
        for b, t in np.argwhere(where):
            tank, (*outlets, stays) = self.plant.pools[b], self.streams[b]
            outlets = [outlet for outlet in outlets if open_[outlet, t]]
            if not outlets or level[tank, t] <= DUST * self.size[b]:
                continue
            cells, unit = (x[:, [*outlets, stays], t] for x in (self.cells, self.unit))
            sources = np.flatnonzero(model.high[cells].any(axis=1))
            taken = moves[self.plant.outlets[outlets], t] / level[tank, t]
            across = np.eye(len(outlets), len(outlets) + 1) - taken[:, None].clip(0, 1)
            across = across[1:] if self.plant.is_header[tank] else across  # the last follows
            down = (np.eye(len(sources)) - share[sources, tank, t, None])[1:]
            if len(sources) > 1 and len(across):
                rows = np.kron(down, across)
                rows[np.abs(rows) < DUST] = 0
                blocks.append((cells[sources].ravel(), _in_own_size(rows * unit[sources].ravel())))
        if not blocks:
            return model
        packed = sparse.block_diag([weights for _, weights in blocks], format="csr")
        packed.eliminate_zeros()
        columns = np.concatenate([cells for cells, _ in blocks])
        zero = np.zeros(packed.shape[0])
        return with_rows(model, widen(packed, columns, len(model.low)), zero, zero)


def _in_own_size(rows: np.ndarray) -> np.ndarray:
    largest = np.abs(rows).max(axis=1, keepdims=True)
    return rows / np.where(largest > 0, largest, 1)
