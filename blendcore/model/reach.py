"""What each tank and connection can reach, found by going forward through the periods.

Every limit here holds for every true schedule, so a model may use it freely.
"""

from dataclasses import dataclass

import numpy as np

from blendcore.model.plant_arrays import PlantArrays

OFF_SPEC = 1e-7  # a connection is closed only when it misses by more than repair would allow


@dataclass(frozen=True, eq=False)
class Reach:
    """Levels are those at the *start* of every period, and once more at the end of the last."""

    max_flow: np.ndarray  # (arc, period)
    min_level: np.ndarray  # (tank, period + 1)
    max_level: np.ndarray
    max_inflow: np.ndarray  # (tank, period)
    max_outflow: np.ndarray
    max_split: np.ndarray  # what a pool has to send or keep in the period
    settled: int  # so many leading periods have every amount fixed
    settled_share: np.ndarray  # (source, tank, settled + 1), as `PlantArrays.trace` gives them
    settled_level: np.ndarray  # (tank, settled + 1)


def reach(plant: PlantArrays) -> Reach:
    """The plant's limits on amounts, in the form that the tightening needs."""
    flow = plant.max_flow
    low, high = (np.column_stack([plant.opening, x]) for x in (plant.min_level, plant.max_level))
    waits = (plant.is_blend & ~plant.is_running)[:, None]
    with np.errstate(invalid="ignore"):
        room = np.where(waits, (high[:, 1:] - low[:, :-1]).clip(0), np.inf)
        spare = np.where(waits, (high[:, :-1] - low[:, 1:]).clip(0), np.inf)
    inflow = np.minimum(np.minimum(_by_tank(plant, plant.destination), plant.max_inflow), room)
    outflow = np.minimum(np.minimum(_by_tank(plant, plant.origin), plant.max_outflow), spare)
    through = np.minimum(
        high[:, 1:] + outflow, np.where(plant.is_supply[:, None], np.inf, high[:, :-1] + inflow)
    )
    free = (flow > plant.min_flow * plant.must_run).any(axis=0) | bool(plant.feed_tank.size)
    settled = int(free.argmax()) if free.any() else plant.periods
    share, level = plant.trace(flow[:, :settled])
    split = np.where(waits, high[:, :-1], through)
    return Reach(flow, low, high, inflow, outflow, split, settled, share, level)


def _by_tank(plant: PlantArrays, ends: np.ndarray) -> np.ndarray:
    total = np.zeros(plant.min_level.shape)
    np.add.at(total, ends, plant.max_flow)
    return total


def never_on_spec(plant: PlantArrays, limits: Reach) -> np.ndarray:
    """The (arc, period) on which every mix that could be sent fails a check."""
    checks, closed = plant.checks, np.zeros(limits.max_flow.shape, bool)
    if checks.check.size:
        fails = -highest_excess(plant, limits, -checks.excess) > OFF_SPEC
        helps = np.zeros((len(checks.condition), plant.periods), bool)
        np.logical_or.at(helps, checks.check, ~fails & (limits.max_flow[checks.arc] > 0))
        np.logical_or.at(closed, checks.arc, ~helps[checks.check])
    return closed


def highest_excess(plant: PlantArrays, limits: Reach, excess: np.ndarray) -> np.ndarray:
    """The most (member, period) that each stream of a check can have of its condition's excess."""
    checks, rows = plant.checks, excess.transpose(0, 2, 1)
    distinct, which = np.unique(rows.reshape(-1, rows.shape[-1]), axis=0, return_inverse=True)
    row = which.reshape(rows.shape[:2])[checks.condition[checks.check]]
    top = highest(plant, limits, distinct)
    return top[row, plant.origin[checks.arc, None], np.arange(plant.periods)]


def highest(plant: PlantArrays, limits: Reach, values: np.ndarray) -> np.ndarray:
    """The most (row, tank, period + 1) that the mix which a tank splits can have of each row of
    `values`, which gives a value per source. It is −inf where the tank is sure to be empty.

    In an ordinary blending tank the result never falls with time, from the last settled period on.
    """
    first = limits.settled
    top = np.full((len(values), *limits.max_level.shape), -np.inf)
    holds = (plant.is_supply & ~plant.is_pool)[:, None] | plant.is_pool[:, None] & (
        limits.settled_level > 0
    )
    exact = np.einsum("kr,rnt->knt", values, limits.settled_share)
    top[..., : first + 1] = np.where(holds, exact, -np.inf)
    fed = np.einsum("kr,rft->kft", values, plant.feed_share)
    inlets = [np.flatnonzero(plant.destination == tank) for tank in range(len(plant.opening))]
    in_order = plant.pools[np.argsort(plant.stage[plant.pools], kind="stable")]
    at_once, later = in_order[plant.stage[in_order] > 0], in_order[plant.stage[in_order] == 0]
    for t in range(first, plant.periods):
        now = top[..., t]
        for tank in at_once:
            own = now[:, tank] if limits.max_level[tank, t] > 0 else np.full(len(now), -np.inf)
            if plant.is_supply[tank]:
                feeds = plant.feed_tank == tank
                least = np.r_[limits.min_level[tank, t], plant.min_feed[feeds, t]]
                most = np.r_[limits.max_level[tank, t], plant.max_feed[feeds, t]]
                now[:, tank] = _best_mean(np.c_[own, fed[:, feeds, t]], least, most)
            else:
                now[:, tank] = _richest(plant, limits, own, now, inlets[tank], t)
        top[..., t + 1] = now
        for tank in later:
            top[:, tank, t + 1] = _richest(plant, limits, now[:, tank], now, inlets[tank], t)
    return top


def _best_mean(values: np.ndarray, least: np.ndarray, most: np.ndarray) -> np.ndarray:
    """The highest mean of each row of values, with each one's amount within its range.

    The best mix has the most of all that is above its mean, and the least of the rest.
    """
    present = np.isfinite(values).all(axis=0) & (most > 0)
    values, least, most = values[:, present], least[present].clip(0), most[present]
    if np.isinf(most).any() or not least.any():
        return values.max(axis=1, initial=-np.inf)
    amounts = np.where(values[:, None] >= values[..., None], most, least)  # (row, threshold, part)
    return ((amounts * values[:, None]).sum(axis=2) / amounts.sum(axis=2)).max(axis=1)


def _richest(
    plant: PlantArrays, limits: Reach, own: np.ndarray, sent: np.ndarray, arcs: np.ndarray, t: int
) -> np.ndarray:
    """The best case fills the smallest possible heel from the richest connections first."""
    arcs = arcs[(limits.max_flow[arcs, t] > 0) & np.isfinite(sent[:1, plant.origin[arcs]]).all(0)]
    if not arcs.size:
        return own
    tank, offered = plant.destination[arcs[0]], sent[:, plant.origin[arcs]]
    heel, room = limits.min_level[tank, t], limits.max_inflow[tank, t]
    if heel <= 0 or not np.isfinite(own).all() or np.isinf(room):
        return np.maximum(own, offered.max(axis=1))
    order = np.argsort(-offered, axis=1)
    total = np.minimum(limits.max_flow[arcs, t][order].cumsum(1), room)
    gain = np.diff(total, prepend=0) * (np.take_along_axis(offered, order, 1) - own[:, None])
    return own + (gain.cumsum(1) / (heel + total)).max(axis=1).clip(0)


def ranges(plant: PlantArrays, limits: Reach, values: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The least and the most, as in `highest`. A tank that is sure to be empty gets the range
    that it next has, so that its value may stay as it is until it is first filled."""
    top = highest(plant, limits, np.r_[-values, values])
    top[..., -1] = np.where(np.isfinite(top[..., -1]), top[..., -1], 0)
    for t in reversed(range(plant.periods)):
        top[..., t] = np.where(np.isfinite(top[..., t]), top[..., t], top[..., t + 1])
    return -top[: len(values)], top[len(values) :]
