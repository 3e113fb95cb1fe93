"""A plant's ranges: its rules stated loosely, with what its specs add, and then narrowed."""

from dataclasses import dataclass, replace

import numpy as np

from blendcore.algebra.matrix import Matrix
from blendcore.algebra.program import Ranges
from blendcore.model import tightened
from blendcore.model.limits import FIRST_TRY, Caution, derive, is_wide, narrowed
from blendcore.model.network import cap_by_material
from blendcore.model.plant_arrays import PlantArrays
from blendcore.model.reach import never_on_spec, reach
from blendcore.model.sources import Materials
from blendcore.rules.network import Network

WITHOUT_BIG_M = ("fed", "source_balance", "source_sum", "spec_stream")
BEYOND_ALL = 1e30  # stands in for "no limit" while the sources' rows are written


@dataclass(frozen=True, eq=False)
class PlantRanges:
    """`floor` is as in `Matrix`. `assumed` marks the flows (arc, period) and the levels (tank,
    period) whose caps are not proved. `beyond` is the most that a schedule outside them earns."""

    by_family: Ranges
    floor: float
    assumed: dict[str, np.ndarray]
    beyond: float


def find_ranges(
    net: Network, plant: PlantArrays, materials: Materials, caution: Caution = FIRST_TRY
) -> PlantRanges:
    """`net` is loose, and is added to. What can never meet a spec is closed, before and after
    finding what can move."""
    families = dict(net.program.variables)
    cap_by_material(net)
    tightened.price_at_best(net, plant)
    loose = _closed(net.program.matrix(), never_on_spec(plant, reach(plant)))
    loose = narrowed(loose, mixed := _mixed(plant, loose))
    if plant.checks.check.size and is_wide(loose, mixed):
        loose = _with_sources(net, _within(plant, loose), materials, loose)
        mixed = _mixed(plant, loose)
    floor, beyond, assumed = -np.inf, -np.inf, np.zeros(len(loose.low), bool)
    for _ in range(2):
        found = derive(loose, mixed, caution)
        floor, assumed = max(floor, found.floor), assumed | found.assumed
        beyond = max(beyond, found.beyond)
        loose = replace(loose, low=found.low, high=found.high)
        plant = _within(plant, loose)
        more = never_on_spec(plant, reach(plant)) & (plant.max_flow > 0)
        loose = _closed(loose, more | (plant.max_flow == 0))
        if not more.any():
            break
    low, columns = np.minimum(loose.low, loose.high), loose.columns
    return PlantRanges(
        {name: (low[columns[name]], loose.high[columns[name]]) for name in families},
        floor,
        {name: assumed[columns[name]] for name in ("flow", "level")},
        beyond + loose.constant,
    )


def _closed(model: Matrix, where: np.ndarray) -> Matrix:
    high = model.high.copy()
    high[model.columns["flow"][where]] = high[model.columns["in_use"][where]] = 0
    return replace(model, low=np.minimum(model.low, high), high=high)


def _within(plant: PlantArrays, model: Matrix) -> PlantArrays:
    flow, in_use, level = (model.columns[name] for name in ("flow", "in_use", "level"))
    high = np.minimum(model.high, BEYOND_ALL)
    return replace(
        plant,
        max_flow=high[flow] * (high[in_use] > 0),
        min_level=model.low[level],
        max_level=high[level],
    )


def _mixed(plant: PlantArrays, model: Matrix) -> np.ndarray:
    """The columns at tanks where several sources meet, if anything depends on a mix."""
    mixed = np.zeros(len(model.low), bool)
    if not (plant.checks.check.size or plant.source_price.any()):
        return mixed
    holds = plant.source_tank[:, None] == np.arange(len(plant.opening))
    feeds = (plant.leaves * model.high[model.columns["flow"]].any(axis=1)) @ plant.enters.T
    while ((more := holds | (holds @ feeds > 0)) != holds).any():
        holds = more
    together = plant.destination[plant.checks.arc[~plant.checks.single[plant.checks.check]]]
    pools = plant.is_pool & (holds.sum(axis=0) > 1)
    entered = pools[plant.destination] | np.isin(plant.destination, together)
    mixed[model.columns["flow"][entered | pools[plant.origin]]] = True
    mixed[model.columns["level"][pools]] = True
    return mixed


def _with_sources(net: Network, plant: PlantArrays, materials: Materials, loose: Matrix) -> Matrix:
    """Add the rows by which a spec limits a huge route to what can be blended with it."""
    program, limits, first = net.program, reach(plant), len(net.program.families)
    with np.errstate(invalid="ignore"):
        tightened.add_feeds(net, materials)
        sources = tightened.track_sources(net, plant, limits) if plant.pools.size else None
        tightened.meet_checks(net, plant, limits, sources)
    program.families[first:] = [f for f in program.families[first:] if f.name in WITHOUT_BIG_M]
    model, known = program.matrix(), len(loose.low)
    added = np.where(model.high[known:] > BEYOND_ALL**0.5, np.inf, model.high[known:])
    return replace(model, low=np.r_[loose.low, model.low[known:]], high=np.r_[loose.high, added])
