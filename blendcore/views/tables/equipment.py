"""What a schedule does with orders, cargoes and groups of connections."""

import numpy as np
import pandas as pd

from blendcore.instance.fields import Kind
from blendcore.instance.plant import Instance
from blendcore.schedule.decisions import Schedule
from blendcore.schedule.replay import replay
from blendcore.views.figures import Style, amount, counted, table, with_unit


def orders_table(instance: Instance, schedule: Schedule) -> pd.DataFrame:
    """A row for each order or cargo: when it moves, and what being late costs."""
    outcome, periods = replay(instance, schedule), instance.periods
    supplies, rows = set(instance.tanks_of(Kind.SUPPLY)), []
    for i, name in enumerate(instance.array("order_name")):
        served, late = outcome.served.values[i], float(outcome.lateness.values[i])
        moving, tank = np.flatnonzero(served > 0), instance.array("order_tank")[i]
        ends = (periods[moving[0]], periods[moving[-1]]) if moving.size else ("", "")
        if served.sum() >= instance.array("order_amount")[i] * (1 - 1e-5):
            state = f"Late by {_time(instance, late)}" if late else "On time"
        else:
            state = "Incomplete" if moving.size else "Left out"
        way = f"{'Into' if tank in supplies else 'From'} {tank}"
        due, cost = instance.array("order_due")[i], late * instance.array("late_cost")[i]
        rows.append((name, way, served.sum(), *ends, due, state, cost))
    columns = dict.fromkeys(("Order", "Tank"), Style.TEXT)
    columns[with_unit("Moved", instance.amount_unit)] = Style.AMOUNT
    columns |= dict.fromkeys(("Starts", "Ends", "Due", "Outcome"), Style.TEXT)
    return table(rows, columns | {with_unit("Late cost", instance.currency): Style.MONEY})


def _time(instance: Instance, time: float) -> str:
    """Only where every period has the length 1 is the unit of time known."""
    if (instance.period_length.values == 1).all():
        return counted(round(time), instance.period_name)
    return amount(time)


def groups_table(instance: Instance, schedule: Schedule) -> pd.DataFrame:
    """A row for each group. Its load is its share of its capacity, where it has one throughout."""
    outcome, rows = replay(instance, schedule), []
    capacity = instance.group_max_flow.values * instance.period_length.values
    for i, name in enumerate(instance.array("group_name")):
        flow, room = outcome.group_flow.values[i], capacity[i]
        runs = [run for run in outcome.runs if run.group == name]
        starts, changes = sum(run.started for run in runs), sum(run.changed for run in runs)
        cost = starts * instance.array("start_cost")[i] + changes * instance.array("change_cost")[i]
        load = 100 * flow.sum() / room.sum() if 0 < room.sum() < np.inf else None
        full = None if load is None else ((flow > 0) & (flow >= room * (1 - 1e-5))).sum()
        rows.append((name, flow.sum(), load, (flow > 0).sum(), full, starts, changes, cost))
    columns = {"Group": Style.TEXT, with_unit("Moved", instance.amount_unit): Style.AMOUNT}
    columns["Load (%)"] = Style.PERCENT
    counts = ("Periods running", "Periods at capacity", "Starts", "Changes")
    columns |= dict.fromkeys(counts, Style.COUNT)
    cost_title = with_unit("Cost of starts and changes", instance.currency)
    return table(rows, columns | {cost_title: Style.MONEY})


def runs_table(instance: Instance, schedule: Schedule) -> pd.DataFrame:
    """A row for each unbroken stretch in which a group does one thing."""
    rows = [
        (
            *(run.group, run.service, run.first, run.last, run.amount, run.length),
            "A change" if run.changed else "A start" if run.started else "Already running",
        )
        for run in replay(instance, schedule).runs
    ]
    columns = dict.fromkeys(("Group", "What runs", "First period", "Last period"), Style.TEXT)
    columns[with_unit("Moved", instance.amount_unit)] = Style.AMOUNT
    return table(rows, columns | {"Length": Style.QUALITY, "Begins with": Style.TEXT})
