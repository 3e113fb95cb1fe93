"""Where a relaxed point is wrong, and how to branch so that it is cut off.

At the start of a period a tank's content is a table, sources by streams, of what each stream
takes. In a true schedule the table is the product of the sources' shares and the streams' shares.
So if weights `a` on its rows and `b` on its columns each give a total of at least 0, the table
weighted by `a ⊗ b` sums to at least 0 too. Such a weighting is a *factor*; a branch adds one.
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from blendcore.algebra.matrix import Matrix
from blendcore.model.scaled import Scaled
from blendcore.solve.linear.presolve import widen, with_rows
from blendcore.solve.linear.repair import ON_SPEC

SOURCES, STREAMS = 0, 1
DUST = 1e-8
SUSPECTS = 2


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
    """What a search must get right: the periods before `until`, by branching on `splits`
    (blend, period), to within `tolerance` of the specs or `depth` such branches."""

    until: int | None = None
    splits: np.ndarray | bool = True
    tolerance: float = ON_SPEC
    depth: float = np.inf
    rounds: bool = False  # whether to try rounding all binaries now and then


class Splits:
    def __init__(self, plant: Scaled, model: Matrix) -> None:
        self.plant, self.columns = plant, model.columns
        self.tracked = "sent" in model.columns
        if not self.tracked:
            return
        outlets, count = plant.outlets, len(plant.blends)
        # Streams are the outlets, then what stays in each tank.
        self.cells = np.concatenate([model.columns["sent"], model.columns["stays"]], axis=1)
        self.owner = np.r_[np.searchsorted(plant.blends, plant.origin[outlets]), np.arange(count)]
        target = np.r_[plant.destination[outlets], plant.blends]
        self.of_tank = (self.owner[:, None] == np.arange(count)).astype(float)
        self.into_tank = (plant.blends[:, None] == target).astype(float)
        self.streams = [np.flatnonzero(self.owner == blend) for blend in range(count)]
        self.deliveries = np.flatnonzero(plant.is_demand[plant.destination[outlets]])
        self.excess = plant.excess[:, :, target[self.deliveries]]

    def suspects(self, point: np.ndarray, focus: Focus) -> list[Suspect]:
        """The splits most to blame for the specs that the point's flows truly miss. The list is
        empty when they miss none."""
        if not self.tracked:
            return []
        table = point[self.cells].clip(0)  # (source, stream, period)
        held = np.einsum("rst,sb->rbt", table, self.of_tank)
        level = np.maximum(held.sum(axis=0), DUST)
        share, taken = held / level, table.sum(axis=0) / level[self.owner]
        error = held[:, self.owner] * taken - table
        weight = self._weights(point, taken, focus)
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
            cell = np.abs(error[:, streams, t]) * (np.abs(weight[:, streams, t]) + 1e-3)
            r, s = int(cell.sum(axis=1).argmax()), int(cell.sum(axis=0).argmax())
            found += [
                Suspect(Factor(b, t, SOURCES, r, share[r, b, t]), blame[b, t]),
                Suspect(Factor(b, t, STREAMS, s, taken[streams[s], t]), blame[b, t]),
            ]
        return found

    def _weights(self, point: np.ndarray, taken: np.ndarray, focus: Focus) -> np.ndarray | None:
        """How much a unit of each source in each stream adds to the specs that are missed."""
        plant, until = self.plant, focus.until or self.plant.periods
        flow = point[self.columns["flow"]]
        flow = np.where(flow > DUST, flow, 0)
        arcs = plant.outlets[self.deliveries]
        share = plant.trace(flow[:, :until])[0][:, plant.origin[arcs], :until]
        excess = self.excess[..., :until]
        missed = np.einsum("krdt,rdt->kdt", excess, share) > focus.tolerance
        missed &= flow[arcs, :until] > 0
        if not missed.any():
            return None
        own = np.einsum("krdt,kdt,db->rbt", excess, missed, self.of_tank[self.deliveries])
        weight = np.zeros(self.cells.shape)
        for t in range(until - 1, 0, -1):
            of_tank = own[..., t] + (weight[..., t] * taken[:, t]) @ self.of_tank
            weight[..., t - 1] = of_tank @ self.into_tank
        return weight

    def rows(self, new: Factor, earlier: list[Factor]) -> tuple[np.ndarray, np.ndarray]:
        """The columns of a tank's table, and the rows `>= 0` that a new factor gives on them:
        its product with each single source or stream, and with the other axis's factors."""
        cells = self.cells[:, self.streams[new.blend], new.period]
        if new.axis == STREAMS:
            cells = cells.T
        latest = {
            (old.index, old.side): old
            for old in earlier
            if (old.blend, old.period, 1 - old.axis) == (new.blend, new.period, new.axis)
        }
        across = cells.shape[1]
        others = np.vstack([np.eye(across), *(old.weights(across) for old in latest.values())])
        return cells.ravel(), np.kron(new.weights(len(cells)), others)

    def pin(self, model: Matrix, flow: np.ndarray, where: np.ndarray, exact: bool) -> Matrix:
        """Tie the splits `where` (blend, period) to those of `flow`, so that they need no branch.

        `exact` keeps each stream's share of its tank. Otherwise the table is linearised, which
        lets both kinds of share move and is right to the first order.
        """
        if not self.tracked:
            return model
        share, level = self.plant.trace(flow)
        open_ = model.high[self.columns["in_use"][self.plant.outlets]] > 0
        blocks = []
        for b, t in np.argwhere(where):
            tank, (*outlets, stays) = self.plant.blends[b], self.streams[b]
            outlets = [outlet for outlet in outlets if open_[outlet, t]]
            if not outlets or level[tank, t] <= DUST:
                continue
            cells = self.cells[:, [*outlets, stays], t]
            sources = np.flatnonzero(model.high[cells].any(axis=1))
            taken = flow[self.plant.outlets[outlets], t] / level[tank, t]
            across = np.eye(len(outlets), len(outlets) + 1) - taken[:, None].clip(0, 1)
            down = np.eye(len(sources))
            down = down if exact else (down - share[sources, tank, t, None])[1:]
            if len(sources) > 1:
                blocks.append((cells[sources].ravel(), np.kron(down, across)))
        if not blocks:
            return model
        packed = sparse.block_diag([weights for _, weights in blocks], format="csr")
        packed.data[np.abs(packed.data) < DUST] = 0
        packed.eliminate_zeros()
        columns = np.concatenate([cells for cells, _ in blocks])
        zero = np.zeros(packed.shape[0])
        return with_rows(model, widen(packed, columns, len(model.low)), zero, zero)
