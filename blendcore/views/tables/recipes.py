"""What each delivery and each fill is made of. As rounded, the shares of a row add up to 100."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from blendcore.instance.fields import Kind
from blendcore.instance.plant import Instance
from blendcore.schedule.decisions import Schedule
from blendcore.schedule.recipes import recipes
from blendcore.views.compared_runs import distinct
from blendcore.views.figures import Style, apportioned, decimals, table, with_unit
from blendcore.views.timeline import WHOLE, Window

Key = tuple[str, ...]
Blends = tuple[list[str], dict[Key, np.ndarray]]  # the sources, and each row's amounts of them


def blends(instance: Instance, schedule: Schedule, window: Window = WHOLE) -> Blends:
    """Of the deliveries, by period, origin and destination."""
    found = _within(instance, recipes(instance, schedule), window)
    return _by_source(instance, found, lambda period, a, b: (str(period), a, b))


def _within(instance: Instance, found: pd.DataFrame, window: Window) -> pd.DataFrame:
    """A window on a tank has all that enters that tank or, in part, comes from it."""
    arcs, periods = instance.arcs, instance.periods
    chosen = {(periods[t], arcs[arc][1]) for arc, t in np.argwhere(window.transfers(instance))}
    return found.loc[[key in chosen for key in zip(found["period"], found["to"], strict=True)]]


def _by_source(instance: Instance, found: pd.DataFrame, key: Callable[..., Key]) -> Blends:
    """The opening stocks of all blending tanks count as one source."""
    used = set(found["source"][~found["opening_stock"]])
    supplies = [tank for tank in instance.tanks if tank in used]
    sources = distinct(supplies + ["Opening stock"] * bool(found["opening_stock"].any()))
    position = {tank: i for i, tank in enumerate(supplies)}
    amounts: dict[Key, np.ndarray] = {}
    for *stream, source, part in found[["period", "from", "to", "source", "amount"]].values:
        parts = amounts.setdefault(key(*stream), np.zeros(len(sources)))
        parts[position.get(source, -1)] += part
    return sources, amounts


def _table(instance: Instance, found: Blends, *names: str) -> pd.DataFrame:
    sources, amounts = found
    places = decimals(100, Style.PERCENT)
    rows = [
        (*key, parts.sum(), *apportioned((100 * parts / parts.sum()).tolist(), places, 100))
        for key, parts in amounts.items()
    ]
    columns = dict.fromkeys(names, Style.TEXT)
    columns[with_unit("Amount", instance.amount_unit)] = Style.AMOUNT
    titles = distinct([*columns, *(f"{source} (%)" for source in sources)])
    return table(rows, {title: columns.get(title, Style.PERCENT) for title in titles})


def recipes_table(instance: Instance, schedule: Schedule, window: Window = WHOLE) -> pd.DataFrame:
    """A row for each delivery, with the share of each supply in it."""
    return _table(instance, blends(instance, schedule, window), "Period", "From", "To")


def fills_table(instance: Instance, schedule: Schedule, window: Window = WHOLE) -> pd.DataFrame:
    """A row for all that enters a blending tank or a header in one period."""
    found = recipes(instance, schedule, fills=True)
    found = _within(instance, found[~found["to"].isin(instance.tanks_of(Kind.DEMAND))], window)
    fills = _by_source(instance, found, lambda period, _, tank: (str(period), tank))
    return _table(instance, fills, "Period", "Into")
