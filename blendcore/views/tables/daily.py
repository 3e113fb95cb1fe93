"""The morning's tables: drift from the plan, and transfers that have changed."""

import numpy as np
import pandas as pd

from blendcore.daily.edits import Edits
from blendcore.daily.roll import Morning
from blendcore.instance.plant import Instance
from blendcore.schedule.decisions import Schedule
from blendcore.views.as_shown import as_shown
from blendcore.views.figures import Style, table, with_unit

_SAME = 1e-6  # of a transfer: a smaller difference is the solver's rounding
_PLACE = dict.fromkeys(("Period", "From", "To"), Style.TEXT)


def stock_drift_table(morning: Morning) -> pd.DataFrame:
    """Each gauge against the plan, the largest difference first."""
    plant, planned, gauged = morning.plant, morning.past.level, morning.readings.level
    least, most = plant.min_level.values[:, 0], plant.max_level.values[:, 0]
    remarks = np.select([gauged > most, gauged < least], ["Above max stock", "Below min stock"], "")
    rows = [
        (plant.tanks[n], planned[n], gauged[n], gauged[n] - planned[n], remarks[n])
        for n in np.flatnonzero(~np.isnan(gauged))
    ]
    columns = {"Tank": Style.TEXT, with_unit("Planned", plant.amount_unit): Style.AMOUNT}
    columns |= {"Gauged": Style.AMOUNT, "Drift": Style.AMOUNT, "Remark": Style.TEXT}
    frame = table(sorted(rows, key=lambda row: -abs(row[3])), columns)
    return frame if frame["Remark"].any() else frame.drop(columns="Remark")


def quality_drift_table(morning: Morning) -> pd.DataFrame:
    plant, planned, found = morning.plant, morning.past.quality, morning.readings.quality
    names = list(map(with_unit, plant.qualities, plant.unit.values))
    rows = [
        (plant.tanks[n], names[q], planned[q, n], found[q, n], found[q, n] - planned[q, n])
        for n, q in np.argwhere(~np.isnan(found.T))
    ]
    columns = dict.fromkeys(("Tank", "Quality"), Style.TEXT)
    columns |= {"Planned": Style.QUALITY, "Lab": Style.QUALITY, "Drift": Style.ROUGH}
    return table(rows, columns)


def differs(before: np.ndarray, after: np.ndarray) -> np.ndarray:
    """False where `before` is NaN, which stands for a flow that was not planned."""
    return abs(after - before) > _SAME * np.maximum(after, before)


def changes_table(plant: Instance, before: np.ndarray, schedule: Schedule) -> pd.DataFrame:
    """The transfers that differ from the flows `before`, earliest first."""
    shown, arcs, periods = as_shown(plant, schedule).flow, plant.arcs, plant.periods
    flow = schedule.flow
    rows = [
        (periods[t], *arcs[a], _change(before[a, t], flow[a, t]), before[a, t], shown[a, t])
        for t, a in np.argwhere(differs(before, flow).T)
    ]
    return table(rows, _change_columns(plant, "Was (rounded)", Style.AMOUNT))


def editable_table(edits: Edits, places: list[list[int]]) -> pd.DataFrame:
    """The transfers at these positions of a connection and a period."""
    plant, flow, pins = edits.plant, edits.flow, edits.pins
    arcs, periods = plant.arcs, plant.periods
    rows = [(periods[t], *arcs[a], flow[a, t], "yes" * ((a, t) in pins)) for a, t in places]
    amount = with_unit("Amount", plant.amount_unit)
    return table(rows, _PLACE | {amount: Style.EXACT, "Pinned": Style.TEXT})


def edits_table(edits: Edits) -> pd.DataFrame:
    plant, before = edits.plant, edits.original.flow
    rows = [
        (plant.periods[t], *plant.arcs[a], _change(before[a, t], amount), before[a, t], amount)
        for (a, t), amount in sorted(edits.pins.items(), key=lambda pin: pin[0][::-1])
    ]
    return table(rows, _change_columns(plant, "Was", Style.EXACT))


def _change(before: float, after: float) -> str:
    if before == after:
        return "Pinned"
    if not (before and after):
        return "Added" if after else "Dropped"
    return "More" if after > before else "Less"


def _change_columns(plant: Instance, was: str, style: Style) -> dict[str, Style]:
    now = with_unit("Now", plant.amount_unit)
    return _PLACE | {"Change": Style.TEXT, was: style, now: Style.EXACT}
