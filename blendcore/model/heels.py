"""A heel is on spec: it was there when the tank was last drawn, or it is the opening stock.

Without these rows the relaxation sells the good mix in a tank's heel, and leaves the poorest
component in its place.
"""

import numpy as np

from blendcore.algebra.labelled import Labelled
from blendcore.algebra.linear import Linear
from blendcore.model.plant_arrays import PlantArrays
from blendcore.model.reach import Reach
from blendcore.rules.network import Network


def keep_heels_on_spec(net: Network, plant: PlantArrays, limits: Reach, stays: Linear) -> None:
    """What stays (source, pool, period) in the last period holds a heel's worth that is fit for
    one of the tank's outlets, or is of the opening mix. The relaxation may take some of each."""
    program, pools, outlets, checks = net.program, plant.pools, plant.outlets, plant.checks
    members = np.flatnonzero(checks.single[checks.check] & np.isin(checks.arc, outlets))
    is_open = limits.max_flow > 0
    members = members[is_open[checks.arc[members]].any(axis=1)]
    unchecked = is_open.any(axis=1) & ~np.isin(np.arange(len(is_open)), checks.arc[members])
    least = limits.min_level.min(axis=1) * plant.is_blend * (plant.leaves @ unchecked == 0)
    if not members.size or not (least > 0).any():
        return

    left, size = stays.last(), Labelled(least[pools], "pool")
    owner = np.searchsorted(pools, plant.origin[outlets])
    most = program.most(left).at_most(size).pick("pool", owner, "outlet")
    drawn = Labelled(is_open[outlets].any(axis=1), "outlet")
    heel = program.variable("heel", most.where(drawn), thin=True)
    untouched = program.variable("untouched", size, thin=True)
    opening = untouched * Labelled(plant.opening_share[:, pools], "source", "pool")
    whole = heel.gather("outlet", plant.leaves[np.ix_(pools, outlets)], "pool")
    program.add("heel_size", whole.sum("source") + untouched == size, size > 0)
    program.add("heel_stays", whole + opening <= left, size > 0)

    # The last draw may have been in any period, so each source counts with its least excess.
    excess = checks.excess[checks.condition[checks.check[members]]]
    loosest = excess.min(axis=2, initial=np.inf, where=is_open[checks.arc[members], None])
    own = heel.pick("outlet", np.searchsorted(outlets, checks.arc[members]), "check")
    beyond = (own * Labelled(loosest, "check", "source")).sum("source")
    program.add("heel_spec", beyond <= 0, program.most(beyond) > 0)
