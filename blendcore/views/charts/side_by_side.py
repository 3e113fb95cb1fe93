"""The transfers of several schedules side by side, with what they share in grey."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from math import isclose

import altair as alt
import numpy as np

from blendcore.instance.fields import Kind
from blendcore.instance.plant import Instance
from blendcore.schedule.decisions import Schedule
from blendcore.views.charts import style as drawing
from blendcore.views.charts.style import Chart, Row
from blendcore.views.figures import Style, amount, decimals, with_unit

MOST_CONNECTION_ROWS = 32  # past this, a row for each tank is easier to read
_ACTIVITIES = {
    "Supply to blending": drawing.AMBER,
    "Between blending tanks": drawing.VIOLET,
    "Delivery": drawing.TEAL,
    "Sending": drawing.AMBER,
    "Receiving": drawing.BLUE,
    "Receiving and sending": drawing.RED,
    "Same in each schedule": drawing.GREY,
}
_FILL, _BETWEEN, _DELIVERY, _SENDING, _RECEIVING, _BOTH, _UNCHANGED = range(len(_ACTIVITIES))


@dataclass(frozen=True)
class _Bar:
    """What one connection or tank does in one period. `moves` has the amount of each transfer."""

    order: tuple[int, ...]
    activity: int
    moves: dict[str, float]

    @property
    def total(self) -> float:
        return sum(self.moves.values())


Bars = dict[tuple[str, str], _Bar]  # by the row's name and the period's


def side_by_side(
    plans: Sequence[tuple[str, Instance, Schedule]], by_tank: bool | None
) -> Chart | None:
    """A panel for each named schedule, with the same rows and periods in all."""
    tables = [_by_connection(plant, schedule) for _, plant, schedule in plans]
    if by_tank or (by_tank is None and len(_row_names(tables)) > MOST_CONNECTION_ROWS):
        tables = [_by_tank(plant, schedule) for _, plant, schedule in plans]
    names = _row_names(tables)
    if not names:
        return None
    plants = [plant for _, plant, _ in plans]
    periods = _all_periods(plants)
    columns = min(len(plans), 2)
    width = (drawing.WIDTH - min(6 * max(map(len, names)) + 12, 240)) / columns - 9
    rows = _rows(tables, plants, names, periods)
    units = {plant.amount_unit for plant in plants}
    title = plants[0].period_name.capitalize()
    labelled = width / len(periods) >= 6 * max(len(row["label"]) for row in rows) + 6
    if not labelled:
        title = with_unit(title, "a taller bar is a larger amount")
    else:
        unit = plants[0].amount_unit * (len(units) == 1)
        title = with_unit(title, "rounded amounts" + f" in {unit}" * bool(unit))
    layers = _layers(rows, names, drawing.along(periods, title, width), labelled)
    height = len(names) * _pitch(names)
    if len(plans) == 1:
        return drawing.finish(layers, height).properties(data={"values": rows})
    titles = [name for name, _, _ in plans]
    blank = dict.fromkeys(rows[0])  # a schedule with no transfers keeps its panel
    rows += [blank | {"panel": panel} for panel, bars in enumerate(tables) if not bars]
    return drawing.panels(
        layers, rows, titles, columns=columns, size=(width, height), shared_y=True
    )


def _pitch(names: list[str]) -> int:
    return 28 if len(names) <= 12 else 22


def _layers(rows: list[Row], names: list[str], x: alt.X, labelled: bool) -> list[alt.Chart]:
    y = drawing.named_rows(names, grid=True)
    details = drawing.tooltip("Period", "Transfers")
    colour = drawing.coloured(
        list(_ACTIVITIES), list(_ACTIVITIES.values()), shown=(row["series"] for row in rows)
    )
    share = "0.78" if labelled else "(0.15 + 0.75 * datum.share)"
    bars = alt.Chart().mark_rect(cornerRadius=2, height=alt.ExprRef(f"{_pitch(names)} * {share}"))
    layers = [bars.encode(x=x, x2="x2:Q", y=y, color=colour, tooltip=details)]
    if labelled:
        text = alt.Chart().mark_text(color="white", fontSize=10.5)
        layers.append(text.encode(x="middle:Q", y=y, text="label:N", tooltip=details))
    return layers


def _rows(
    tables: list[Bars], plants: list[Instance], names: list[str], periods: list[str]
) -> list[Row]:
    row_of = {name: i for i, name in enumerate(names)}
    x_of = {period: t for t, period in enumerate(periods)}
    largest = max(bar.total for bars in tables for bar in bars.values())
    rows: list[Row] = []
    for panel, (bars, plant) in enumerate(zip(tables, plants, strict=True)):
        for (name, period), bar in bars.items():
            same = len(tables) > 1 and all(_alike(bar, t.get((name, period))) for t in tables)
            moves = (f"{arc}: {amount(v, plant.amount_unit)}" for arc, v in bar.moves.items())
            rows.append(
                {
                    "panel": panel,
                    "row": row_of[name],
                    "x": x_of[period] - 0.47,
                    "x2": x_of[period] + 0.47,
                    "middle": x_of[period],
                    "share": bar.total / largest,
                    "series": _UNCHANGED if same else bar.activity,
                    "label": amount(round(bar.total, decimals(bar.total, Style.AMOUNT, largest))),
                    "Period": period,
                    "Transfers": "; ".join(moves),
                }
            )
    return rows


def _alike(bar: _Bar, other: _Bar | None) -> bool:
    return (
        other is not None
        and bar.moves.keys() == other.moves.keys()
        and all(isclose(v, other.moves[arc], rel_tol=1e-4) for arc, v in bar.moves.items())
    )


def _row_names(tables: list[Bars]) -> list[str]:
    order = {name: bar.order for bars in tables for (name, _), bar in bars.items()}
    return sorted(order, key=order.__getitem__)


def _all_periods(plants: list[Instance]) -> list[str]:
    """The longest horizon, with the periods that only others have put where they belong."""
    merged: list[str] = []
    for plant in sorted(plants, key=lambda plant: -len(plant.periods)):
        waiting: list[str] = []
        for period in map(str, plant.periods):
            if period in merged:
                at = merged.index(period)
                merged[at:at], waiting = waiting, []
            else:
                waiting.append(period)
        merged += waiting
    return merged


def _kinds(plant: Instance) -> dict[str, tuple[int, int]]:
    """Each tank's place in the order supply, blending, demand, and then the planner's."""
    kinds = plant.data["kind"].values
    return {tank: (list(Kind).index(kinds[i]), i) for i, tank in enumerate(plant.tanks)}


def _by_connection(plant: Instance, schedule: Schedule) -> Bars:
    arcs, periods, place = plant.arcs, plant.periods, _kinds(plant)
    supply, demand = set(plant.tanks_of(Kind.SUPPLY)), set(plant.tanks_of(Kind.DEMAND))
    bars = {}
    for arc, t in np.argwhere(schedule.flow > 0):
        a, b = arcs[arc]
        activity = _DELIVERY if b in demand else _FILL if a in supply else _BETWEEN
        name, moved = f"{a} → {b}", float(schedule.flow[arc, t])
        order = (activity, *place[b], *place[a])
        bars[name, str(periods[t])] = _Bar(order, activity, {name: moved})
    return bars


def _by_tank(plant: Instance, schedule: Schedule) -> Bars:
    arcs, periods, place = plant.arcs, plant.periods, _kinds(plant)
    moves: dict[tuple[str, str], dict[str, float]] = defaultdict(dict)
    doing: dict[tuple[str, str], int] = {}
    for arc, t in np.argwhere(schedule.flow > 0):
        a, b = arcs[arc]
        for tank, activity in ((a, _SENDING), (b, _RECEIVING)):
            key = (tank, str(periods[t]))
            moves[key][f"{a} → {b}"] = float(schedule.flow[arc, t])
            doing[key] = activity if doing.get(key, activity) == activity else _BOTH
    return {key: _Bar(place[key[0]], activity, moves[key]) for key, activity in doing.items()}
