"""How far inside their specs deliveries lie, and what that is worth."""

from functools import lru_cache
from itertools import product

import numpy as np
import pandas as pd

from blendcore.instance.fields import Kind
from blendcore.instance.plant import Instance
from blendcore.schedule.decisions import Schedule
from blendcore.schedule.giveaway import giveaway
from blendcore.views.figures import Style, table, with_unit
from blendcore.views.giveaway_cost import Spec, cost_per_unit

SIDES = {"min": "At least", "max": "At most"}
_AGAINST_SPEC = {"Limit": Style.QUALITY, "Delivered": Style.QUALITY, "Giveaway": Style.ROUGH}
GIVEAWAY = (
    "How much better than its spec and any safety margin each product is, on average. Its worth "
    "is an estimate: what the cheapest recipe of that quality costs above one just on spec."
)


def giveaway_table(instance: Instance, schedule: Schedule) -> pd.DataFrame:
    """A row for each delivery and spec. A negative giveaway is off spec."""
    rows = [
        (period, a, b, delivered, with_unit(quality, unit), SIDES[side], limit, value, spare)
        for period, a, b, delivered, quality, unit, side, value, limit, spare in giveaway(
            instance, schedule
        ).itertuples(index=False)
    ]
    columns = dict.fromkeys(("Period", "From", "To"), Style.TEXT)
    columns[with_unit("Amount", instance.amount_unit)] = Style.AMOUNT
    columns |= {"Quality": Style.TEXT, "Spec": Style.TEXT}
    return table(rows, columns | _AGAINST_SPEC)


@lru_cache(maxsize=8)
def giveaway_summary(instance: Instance, schedule: Schedule) -> pd.DataFrame:
    """A row for each spec, averaged over the deliveries by amount. The last column is money."""
    found, rows = giveaway(instance, schedule), []
    for tank, of_tank in sorted(found.groupby("to"), key=lambda g: instance.tanks.index(g[0])):
        groups = dict(iter(of_tank.groupby(["quality", "side"])))
        specs, lines = [], []
        for (q, quality), side in product(enumerate(instance.qualities), SIDES):
            if (group := groups.get((quality, side))) is not None:
                amounts, sign = group["delivered"].to_numpy(), -1 if side == "min" else 1
                figures = group[["limit", "value", "giveaway"]].to_numpy()
                limit, value, spare = np.average(figures, axis=0, weights=amounts)
                specs.append(Spec(q, sign, value + sign * spare, value))
                name = with_unit(quality, instance.unit.values[q])
                tight = f"{(group['giveaway'] == 0).sum()} of {len(group)}"
                lines.append(((name, SIDES[side], tank, limit, value, spare, tight), amounts.sum()))
        costs = cost_per_unit(instance, schedule, tank, specs)
        for (line, moved), cost in zip(lines, costs, strict=True):
            rows.append((*line, cost and float(f"{cost * moved:.3g}")))
    columns = dict.fromkeys(("Quality", "Spec", "Tank"), Style.TEXT)
    columns |= _AGAINST_SPEC | {"Deliveries on the limit": Style.SPAN}
    return table(rows, columns | {with_unit("Worth about", instance.currency): Style.ROUGH})


def giveaway_worth(instance: Instance, schedule: Schedule) -> float:
    """In money. Specs of blending tanks and headers count only where no demand tank has any, as
    the same material would be counted twice."""
    summary = giveaway_summary(instance, schedule)
    sold = summary["Tank"].isin(instance.tanks_of(Kind.DEMAND))
    return float((summary[sold] if sold.any() else summary).iloc[:, -1].sum())
