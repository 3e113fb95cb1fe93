"""Tables of one schedule. Every figure comes from its replay."""

import numpy as np
import pandas as pd

from blendcore.instance.fields import Kind
from blendcore.instance.plant import Instance
from blendcore.schedule.decisions import Schedule
from blendcore.schedule.replay import replay
from blendcore.views.as_shown import as_shown
from blendcore.views.compared_runs import distinct
from blendcore.views.figures import Style, style_of, table, with_unit
from blendcore.views.tables.assumptions import quality_titles
from blendcore.views.tables.profit import check_table, profit_table
from blendcore.views.timeline import WHOLE, Window, sent_and_received

__all__ = [
    "check_table",
    "deliveries_table",
    "faults_table",
    "levels_table",
    "profit_table",
    "purchases_table",
    "shortfalls_table",
    "totals_by_tank",
    "transfers_table",
]


def _with_qualities(instance: Instance, columns: dict[str, Style]) -> dict[str, Style]:
    titles = distinct([*columns, *quality_titles(instance)])
    return {title: columns.get(title, Style.QUALITY) for title in titles}


def transfers_table(instance: Instance, schedule: Schedule, window: Window = WHOLE) -> pd.DataFrame:
    """The work list, earliest first. Its amounts have as many digits as they need to hold."""
    flow = as_shown(instance, schedule).flow * window.transfers(instance)
    quality = replay(instance, schedule).stream_quality.values
    arcs, periods = instance.arcs, instance.periods
    rows = [
        (periods[t], *arcs[arc], flow[arc, t], *quality[:, arc, t])
        for t, arc in np.argwhere(flow.T != 0)
    ]
    columns = dict.fromkeys(("Period", "From", "To"), Style.TEXT)
    columns[with_unit("Amount", instance.amount_unit)] = Style.EXACT
    return table(rows, _with_qualities(instance, columns))


def levels_table(instance: Instance, schedule: Schedule) -> pd.DataFrame:
    """Each tank's stock and quality at the end of each period."""
    outcome, unit = replay(instance, schedule), instance.amount_unit
    amounts = np.array([outcome.level.values, instance.min_level.values, instance.max_level.values])
    headers = instance.tanks_of(Kind.HEADER)
    quality, periods = outcome.quality.values, instance.periods
    rows = [
        (tank, period, *amounts[:, i, t], *quality[:, i, t])
        for i, tank in enumerate(instance.tanks)
        if tank not in headers
        for t, period in enumerate(periods)
    ]
    columns = {"Tank": Style.TEXT, "Period": Style.TEXT} | {
        with_unit(title, unit): Style.AMOUNT for title in ("Stock", "Least stock", "Capacity")
    }
    return table(rows, _with_qualities(instance, columns))


def faults_table(instance: Instance, schedule: Schedule) -> pd.DataFrame:
    """Each rule that the schedule breaks."""
    faults = replay(instance, schedule).faults
    return table(
        ((fault.period, fault.place, fault.rule, fault.message) for fault in faults),
        dict.fromkeys(("Period", "Where", "Rule", "What is wrong"), Style.TEXT),
    )


def _amount_columns(instance: Instance, *titles: str) -> dict[str, Style]:
    return {with_unit(title, instance.amount_unit): Style.AMOUNT for title in titles}


def deliveries_table(instance: Instance, schedule: Schedule) -> pd.DataFrame:
    """For each demand tank, totals over the horizon."""
    outcome, (_, received) = replay(instance, schedule), sent_and_received(instance, schedule.flow)
    parts = {
        "Least demand": instance.min_demand.values,
        "Most demand": instance.max_demand.values,
        "Delivered": received,
        "Withdrawn": outcome.withdrawal.values,
        "Short": outcome.shortfall.values,
    }
    lifted_from = instance.array("tank")[:, None] == instance.array("order_tank")
    if lifted_from[instance.array("kind") == Kind.DEMAND].any():
        parts["Lifted by orders"] = lifted_from @ outcome.served.values
    totals = np.array([*parts.values(), instance.price.values * received]).sum(axis=2)
    demand = set(instance.tanks_of(Kind.DEMAND))
    rows = [(tank, *totals[:, i]) for i, tank in enumerate(instance.tanks) if tank in demand]
    sales = {with_unit("Sales", instance.currency): Style.MONEY}
    return table(rows, {"Tank": Style.TEXT} | _amount_columns(instance, *parts) | sales)


def _priced_amounts(
    instance: Instance, amounts: np.ndarray, whole: np.ndarray, rate: np.ndarray, *titles: str
) -> pd.DataFrame:
    """A row for each amount above zero, with what it is a part of and what it costs."""
    tanks, periods = instance.tanks, instance.periods
    rows = [
        (periods[t], tanks[i], amounts[i, t], whole[i, t], float(amounts[i, t] * rate[i, t]))
        for t, i in np.argwhere(1e-9 * amounts.max(initial=0.0) < amounts.T)
    ]
    columns = {"Period": Style.TEXT, "Tank": Style.TEXT} | _amount_columns(instance, *titles[:2])
    return table(rows, columns | {with_unit(titles[2], instance.currency): Style.MONEY})


def shortfalls_table(instance: Instance, schedule: Schedule) -> pd.DataFrame:
    short = replay(instance, schedule).shortfall.values
    demand, penalty = instance.min_demand.values, instance.shortfall_penalty.values
    return _priced_amounts(instance, short, demand, penalty, "Short", "Of a demand of", "Penalty")


def purchases_table(instance: Instance, schedule: Schedule) -> pd.DataFrame:
    bought = replay(instance, schedule).purchase.values
    limit = instance.max_purchase.values * instance.period_length.values
    premium = instance.purchase_premium.values
    return _priced_amounts(instance, bought, limit, premium, "Bought", "Limit", "Premium paid")


def totals_by_tank(frame: pd.DataFrame) -> pd.DataFrame:
    """A table of shortfalls or purchases, summed over the periods in which there are any."""
    figures = {name: style_of(frame, name) for name in frame.columns[2:]}
    rows = [
        (tank, len(group), *group[list(figures)].sum())
        for tank, group in frame.groupby("Tank", sort=False)
    ]
    return table(rows, {"Tank": Style.TEXT, "Periods": Style.COUNT} | figures)
