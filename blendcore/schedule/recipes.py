"""What each delivery is made of."""

import numpy as np
import pandas as pd

from blendcore.instance.plant import Instance
from blendcore.schedule.allotment import allotted
from blendcore.schedule.arrays import arrays_of
from blendcore.schedule.decisions import Schedule
from blendcore.schedule.mixing import components

_TRACE = 1e-12  # a smaller share is what rounding left in a drained tank


def recipes(instance: Instance, schedule: Schedule, *, fills: bool = False) -> pd.DataFrame:
    """A row per delivery and source in it, earliest first.

    The columns are `period`, `from`, `to` and `delivered` for the delivery; `source`, which is a
    supply tank or, where `opening_stock` is true, a blending tank; and the source's `amount` and
    `share` of the delivery. With `fills`, streams into blending tanks and headers have rows too.
    """
    p = arrays_of(instance)
    sources = np.flatnonzero(p.is_source | np.isin(p.tanks, p.portion_component))
    with np.errstate(all="ignore"):
        amounts = allotted(p, schedule).a
        shares = components(p, amounts, sources).streams.T
    t, arc, source = np.nonzero((shares > _TRACE) & (p.is_demand | fills)[p.destination, None])
    share, tanks = shares[t, arc, source], np.array(p.tanks, dtype=object)
    return pd.DataFrame(
        {
            "period": np.array(p.periods, dtype=object)[t],
            "from": tanks[p.origin[arc]],
            "to": tanks[p.destination[arc]],
            "delivered": amounts.flow[arc, t],
            "source": tanks[sources[source]],
            "opening_stock": p.is_blend[sources[source]],
            "amount": share * amounts.flow[arc, t],
            "share": share,
        }
    )
