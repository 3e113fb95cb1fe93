"""Tables of one schedule. Every figure comes from its replay."""

from functools import lru_cache

import numpy as np
import pandas as pd

from blendcore.instance.fields import Kind
from blendcore.instance.plant import Instance
from blendcore.schedule.decisions import Schedule
from blendcore.schedule.replay import replay
from blendcore.views.as_shown import as_shown
from blendcore.views.compared_runs import distinct
from blendcore.views.figures import Style, change, style_of, table, with_unit
from blendcore.views.tables.assumptions import quality_titles
from blendcore.views.tables.specs import giveaway_table, recipes_table
from blendcore.views.timeline import WHOLE, Window

__all__ = [
    "check_table",
    "deliveries_table",
    "faults_table",
    "giveaway_table",
    "levels_table",
    "marginals_table",
    "profit_lines",
    "profit_table",
    "purchases_table",
    "recipes_table",
    "shortfalls_table",
    "totals_by_tank",
    "transfers_table",
]


def _sent_and_received(instance: Instance, schedule: Schedule) -> tuple[np.ndarray, np.ndarray]:
    """What leaves and what enters each tank, over (tank, period)."""
    tanks = instance.data["tank"].values[:, None]
    origin, destination = (instance.data[end].values for end in ("origin", "destination"))
    return (tanks == origin) @ schedule.flow, (tanks == destination) @ schedule.flow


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
    quality, periods = outcome.quality.values, instance.periods
    rows = [
        (tank, period, *amounts[:, i, t], *quality[:, i, t])
        for i, tank in enumerate(instance.tanks)
        for t, period in enumerate(periods)
    ]
    columns = {"Tank": Style.TEXT, "Period": Style.TEXT} | {
        with_unit(title, unit): Style.AMOUNT for title in ("Stock", "Least stock", "Capacity")
    }
    return table(rows, _with_qualities(instance, columns))


def profit_lines(instance: Instance, schedule: Schedule) -> dict[str, float]:
    """Signed amounts that add up to the profit, with sales and supply costs tank by tank."""
    sent, received = _sent_and_received(instance, schedule)
    by_tank = {
        "Sales": ("Sales", Kind.DEMAND, (instance.price.values * received).sum(axis=1)),
        "Supply costs": ("Supply cost", Kind.SUPPLY, -(instance.cost.values * sent).sum(axis=1)),
    }
    position = {tank: i for i, tank in enumerate(instance.tanks)}
    lines: dict[str, float] = {}
    for label, total in replay(instance, schedule).breakdown.items():
        if label in by_tank:
            noun, kind, values = by_tank[label]
            lines |= {f"{noun}: {t}": float(values[position[t]]) for t in instance.tanks_of(kind)}
        else:
            lines[label] = total
    return lines


def profit_table(instance: Instance, schedule: Schedule) -> pd.DataFrame:
    lines = profit_lines(instance, schedule)
    rows = [*(line for line in lines.items() if line[1]), ("Profit", sum(lines.values()))]
    return table(rows, {"Line": Style.TEXT, with_unit("Amount", instance.currency): Style.MONEY})


def check_table(instance: Instance, schedule: Schedule, optimised: Schedule) -> pd.DataFrame:
    """The profit of a hand-made schedule and of the optimised one, line by line."""
    own, best = profit_lines(instance, schedule), profit_lines(instance, optimised)
    pairs = [(line, own[line], best[line]) for line in own if own[line] or best[line]]
    pairs.append(("Profit", sum(own.values()), sum(best.values())))
    titles = (with_unit(t, instance.currency) for t in ("Your schedule", "Optimised", "Difference"))
    return table(
        ((line, a, b, change(a, b)) for line, a, b in pairs),
        {"Line": Style.TEXT} | dict.fromkeys(titles, Style.MONEY),
    )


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
    outcome, (_, received) = replay(instance, schedule), _sent_and_received(instance, schedule)
    parts = {
        "Least demand": instance.min_demand.values,
        "Most demand": instance.max_demand.values,
        "Delivered": received,
        "Withdrawn": outcome.withdrawal.values,
        "Short": outcome.shortfall.values,
    }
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
    limit, premium = instance.max_purchase.values, instance.purchase_premium.values
    return _priced_amounts(instance, bought, limit, premium, "Bought", "Limit", "Premium paid")


def totals_by_tank(frame: pd.DataFrame) -> pd.DataFrame:
    """A table of shortfalls or purchases, summed over the periods in which there are any."""
    figures = {name: style_of(frame, name) for name in frame.columns[2:]}
    rows = [
        (tank, len(group), *group[list(figures)].sum())
        for tank, group in frame.groupby("Tank", sort=False)
    ]
    return table(rows, {"Tank": Style.TEXT, "Periods": Style.COUNT} | figures)


@lru_cache(maxsize=4)
def _marginal_values(instance: Instance, schedule: Schedule) -> pd.DataFrame:
    from blendcore.explain.marginals import marginal_values  # loads the solver

    return marginal_values(instance, schedule)


def marginals_table(instance: Instance, schedule: Schedule) -> pd.DataFrame:
    """The limits that bind, with local estimates of their worth. This solves a linear program."""
    found = _marginal_values(instance, schedule)
    worth = with_unit("Marginal value, local estimate", instance.currency)
    columns = dict.fromkeys(("Limit", "Where", "Period"), Style.TEXT)
    return table(
        found[["limit", "place", "period", "value", "marginal_value"]].itertuples(index=False),
        columns | {"Set at": Style.QUALITY, worth: Style.ROUGH},
    )
