"""The few materials of which every stream is a mix, found from the plant's assays."""

from dataclasses import dataclass

import numpy as np

from blendcore.instance.indices import to_index
from blendcore.rules import arrival_qualities, derived_qualities, mass_amounts
from blendcore.rules.mixing import Sources
from blendcore.rules.network import Network
from blendcore.rules.values import Values

ALIKE = 1e-11  # assays that differ by this share of their spread count as the same


@dataclass(frozen=True, eq=False)
class Materials:
    """The sources, and the shares of them in all that the plant is given.

    A *feed* enters a supply tank whose assays differ. The first feeds are such tanks' arrivals and
    purchases, and the others are the `lots` among all of the network's.
    """

    sources: Sources
    opening_share: np.ndarray  # (source, tank); for a supply with one assay, that of all of it
    feed_tank: np.ndarray  # (feed,)
    feed_share: np.ndarray  # (source, feed, period)
    lots: np.ndarray

    def feed_range(self, net: Network) -> tuple[np.ndarray, np.ndarray]:
        """The least and the most (feed, period) of each feed."""
        regular = len(self.feed_tank) - len(self.lots)
        arriving = (net.gained + net.given.arrival).pick("tank", self.feed_tank[:regular])
        rows = np.r_[np.arange(regular), regular + self.lots]
        least, most = (
            np.vstack([end(x).values for x in (arriving, *(lots.amount for lots in net.lots))])[
                rows
            ]
            for end in (net.program.least, net.program.most)
        )
        return least, most


def find_materials(net: Network) -> Materials:
    """Each opening stock of a blending tank is a source, and so is each supply with one assay."""
    p = net.p
    arriving = arrival_qualities.assays(p)
    lot_tank = np.concatenate([np.zeros(0, int), *(lots.tank for lots in net.lots)])
    lot_assay = np.hstack([p.opening_quality[:, :0], *(lots.assay for lots in net.lots)])[..., None]
    lot_assay = np.where(np.isnan(lot_assay), arriving[:, lot_tank], lot_assay)
    comes = net.program.most(net.gained + net.given.arrival).values > 0

    owners = np.flatnonzero(p.is_supply | p.is_blend & (p.opening > 0))
    corners, shares, assayed, mixed = [], [], [], []
    for tank in owners:
        own = np.flatnonzero(lot_tank == tank)
        by_period = [arriving[:, tank], *lot_assay[:, own].transpose(1, 0, 2)]
        assays = _attributes(p, np.column_stack([p.opening_quality[:, tank], *by_period]))
        occurs = np.r_[p.opening[tank] > 0, comes[tank], np.ones(len(own) * p.periods, bool)]
        occurs[0] |= not occurs.any()
        corner, share = _enclose(assays[:, occurs])
        corners.append(corner)
        shares.append(share[:, (occurs.cumsum() - 1).clip(0)])
        assayed.append(assays[:, occurs])
        mixed += [tank] * (corner.shape[1] > 1)

    component = np.repeat(owners, [corner.shape[1] for corner in corners])
    lots = np.flatnonzero(np.isin(lot_tank, mixed))
    feed_tank = np.r_[np.array(mixed, int), lot_tank[lots]]
    opening_share = np.zeros((len(component), len(p.kind)))
    feed_share = np.zeros((len(component), len(feed_tank), p.periods))
    for tank, share in zip(owners, shares, strict=True):
        opening_share[component == tank, tank] = share[:, 0]
        if tank in mixed:
            place = np.ix_(component == tank, feed_tank == tank)
            feed_share[place] = share[:, 1:].reshape(len(share), -1, p.periods)

    none = np.zeros((2 * p.sizes["quality"], 0))
    content, weight = np.split(np.hstack([none, *corners]), 2)
    index = (
        np.divide(*np.split(np.unique(np.hstack([none, *assayed]), axis=1), 2))
        if none.shape[0]
        else none
    )
    sources = Sources(component, content, weight, index, lambda q, values: _index(p, q, values))
    return Materials(sources, opening_share, feed_tank, feed_share, lots)


def _attributes(p: Values, assays: np.ndarray) -> np.ndarray:
    """Each quality's content, and then its weight. All of these blend linearly by amount."""
    index = np.array([_index(p, q, row) for q, row in enumerate(assays)]).reshape(assays.shape)
    weight = mass_amounts.weights(p, assays)
    return np.vstack([derived_qualities.derive(p, weight * index, weight), weight])


def _index(p: Values, q: int, values: np.ndarray) -> np.ndarray:
    """Quality q's blending index of the finite values, made to rise with them; NaN elsewhere."""
    index, finite = np.full(values.shape, np.nan), np.isfinite(values)
    index[finite] = to_index(p.rule[q], values[finite], p.exponent[q], p.unit[q])
    return -index if p.rule[q] == "flash point" or p.exponent[q] < 0 else index


def _enclose(points: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Corners (attribute, corner) of which each point is a mix, and its shares (corner, point).

    Points that span d dimensions need d + 1 corners, however many they are. So a month of daily
    assays gives at most one source more than there are qualities.
    """
    spread = np.ptp(points, axis=1)
    varies = spread > ALIKE * np.abs(points).max(axis=1)
    if not varies.any():
        return points[:, :1], np.ones((1, points.shape[1]))
    unit = (points - points.min(axis=1, keepdims=True))[varies] / spread[varies, None]
    axes = _independent(unit - unit.mean(axis=1, keepdims=True))
    distinct, which = np.unique(points, axis=1, return_inverse=True)
    if distinct.shape[1] <= len(axes) + 1:
        return distinct, (np.arange(distinct.shape[1])[:, None] == which.ravel()).astype(float)
    along = unit[axes] / unit[axes].sum(axis=0).max()
    shares = np.vstack([(1 - along.sum(axis=0)).clip(0), along])
    corners = np.linalg.lstsq(shares.T, (points - points[:, :1]).T, rcond=None)[0].T
    return points[:, :1] + corners, shares


def _independent(rows: np.ndarray) -> list[int]:
    """The fewest rows that span them all."""
    chosen: list[int] = []
    while (size := np.linalg.norm(rows, axis=1)).max() > ALIKE:
        chosen.append(int(size.argmax()))
        direction = rows[chosen[-1]] / size.max()
        rows = rows - np.outer(rows @ direction, direction)
    return chosen
