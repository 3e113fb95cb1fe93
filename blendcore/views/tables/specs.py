"""What deliveries are made of, and how far inside their specs they lie."""

import numpy as np
import pandas as pd

from blendcore.instance.plant import Instance
from blendcore.schedule.decisions import Schedule
from blendcore.schedule.giveaway import giveaway
from blendcore.schedule.recipes import recipes
from blendcore.views.compared_runs import distinct
from blendcore.views.figures import Style, table, with_unit

SIDES = {"min": "At least", "max": "At most"}
_AGAINST_SPEC = {"Limit": Style.QUALITY, "Delivered": Style.QUALITY, "Giveaway": Style.ROUGH}
Delivery = tuple[str, str, str]  # period, from, to


def blends(instance: Instance, schedule: Schedule) -> tuple[list[str], dict[Delivery, np.ndarray]]:
    """The sources in use, and the amount of each in every delivery.

    The opening stocks of all blending tanks count as one source.
    """
    found = recipes(instance, schedule)
    used = set(found["source"][~found["opening_stock"]])
    supplies = [tank for tank in instance.tanks if tank in used]
    sources = distinct(supplies + ["Opening stock"] * bool(found["opening_stock"].any()))
    position = {tank: i for i, tank in enumerate(supplies)}
    amounts: dict[Delivery, np.ndarray] = {}
    for period, a, b, source, part in found[["period", "from", "to", "source", "amount"]].values:
        parts = amounts.setdefault((str(period), a, b), np.zeros(len(sources)))
        parts[position.get(source, -1)] += part
    return sources, amounts


def recipes_table(instance: Instance, schedule: Schedule) -> pd.DataFrame:
    """A row for each delivery, with the share of each supply in it."""
    sources, amounts = blends(instance, schedule)
    rows = [(*key, parts.sum(), *(100 * parts / parts.sum())) for key, parts in amounts.items()]
    columns = dict.fromkeys(("Period", "From", "To"), Style.TEXT)
    columns[with_unit("Amount", instance.amount_unit)] = Style.AMOUNT
    titles = distinct([*columns, *(f"{source} (%)" for source in sources)])
    return table(rows, {title: columns.get(title, Style.PERCENT) for title in titles})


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


def giveaway_summary(instance: Instance, schedule: Schedule) -> pd.DataFrame:
    """A row for each spec, averaged over the deliveries by volume."""
    found = giveaway(instance, schedule)
    groups = dict(iter(found.groupby(["quality", "side", "to"])))
    rows = []
    for quality, unit in zip(instance.qualities, instance.unit.values, strict=True):
        for side, tank in ((side, tank) for side in SIDES for tank in instance.tanks):
            if (group := groups.get((quality, side, tank))) is not None:
                figures = group[["limit", "value", "giveaway"]].to_numpy()
                means = np.average(figures, axis=0, weights=group["delivered"].to_numpy())
                tight = f"{(group['giveaway'] == 0).sum()} of {len(group)}"
                rows.append((with_unit(quality, unit), SIDES[side], tank, *means, tight))
    columns = dict.fromkeys(("Quality", "Spec", "Tank"), Style.TEXT)
    columns |= _AGAINST_SPEC
    return table(rows, columns | {"Deliveries on the limit": Style.SPAN})
