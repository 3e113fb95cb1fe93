"""How much better than its specs each delivery is."""

import numpy as np
import pandas as pd

from blendcore.instance.plant import Instance
from blendcore.schedule.allotment import allotted
from blendcore.schedule.arrays import arrays_of
from blendcore.schedule.checks.specs import readings, sampling
from blendcore.schedule.decisions import Schedule


def giveaway(instance: Instance, schedule: Schedule) -> pd.DataFrame:
    """A row per delivery, quality and side of the spec that has a limit, earliest first.

    The columns are `period`, `from`, `to` and `delivered` for the delivery; `quality`, `unit` and
    `side` ("min" or "max") for the spec; and `value`, `limit` and `giveaway` in the natural unit.
    The giveaway is 0 on the limit, and negative only where the replay finds the stream off spec.

    `to` is always the tank whose spec it is. For a spec on the mixture, `from` names all senders,
    with " + " between them. For what leaves a blending tank or a header, it is that tank too.
    The limit is as typed, the value includes any blend values, and the giveaway is what is left
    beyond the safety margin.
    """
    p = arrays_of(instance)
    with np.errstate(all="ignore"):
        trial, s = allotted(p, schedule), sampling(p)
        a, values = trial.a, readings(trial)
        distance = np.stack([values - s.limits[0], s.limits[1] - values])
    distance[abs(distance) <= s.allowance] = 0.0
    t, point, q, side = np.nonzero(np.isfinite(distance).T)
    tanks = np.array(p.tanks, dtype=object)
    amounts = np.concatenate([a.flow[s.arcs], a.inflow[s.mixtures], a.outflow[s.outlets]])
    senders = np.empty(amounts.shape, dtype=object)
    senders[:] = tanks[np.concatenate([p.origin[s.arcs], s.mixtures, s.outlets]), None]
    for row, tank in enumerate(s.mixtures, len(s.arcs)):
        senders[row] = [
            " + ".join(tanks[p.origin[on & (p.destination == tank)]]) for on in a.runs.T
        ]
    return pd.DataFrame(
        {
            "period": np.array(p.periods, dtype=object)[t],
            "from": senders[point, t],
            "to": tanks[s.tanks[point]],
            "delivered": amounts[point, t],
            "quality": np.array(p.qualities, dtype=object)[q],
            "unit": p.unit[q],
            "side": np.array(["min", "max"], dtype=object)[side],
            "value": values[q, point, t],
            "limit": np.stack([p.spec_min, p.spec_max])[side, q, s.tanks[point], t],
            "giveaway": distance[side, q, point, t],
        }
    )
