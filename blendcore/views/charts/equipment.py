"""Orders within their windows, and the load on each group of connections."""

import altair as alt
import numpy as np

from blendcore.instance.plant import Instance
from blendcore.schedule.decisions import Schedule
from blendcore.schedule.replay import replay
from blendcore.views.charts import style as drawing
from blendcore.views.charts.style import Chart, Row, coloured, number_axis, only, tooltip
from blendcore.views.figures import amount, with_unit

_DETAILS = ("What", "Period", "Amount")
_ORDERS = {
    "Moves on time": drawing.TEAL,
    "Moves late": drawing.RED,
    "Window until due": drawing.BLUE,
    "May move late": drawing.AMBER,
}
_ON_TIME, _LATE, _WINDOW, _GRACE = range(len(_ORDERS))
_PITCH = 24


def _details(*values: str) -> Row:
    return dict(zip(_DETAILS, values, strict=True))


def orders_chart(instance: Instance, schedule: Schedule) -> Chart | None:
    """A row for each order or cargo, with what it moves drawn over its window."""
    names, labels = list(instance.array("order_name")), instance.labels("period")
    if not names:
        return None
    served, unit = replay(instance, schedule).served.values, instance.amount_unit
    position = {label: t for t, label in enumerate(labels)}
    rows: list[Row] = []
    for row, name in enumerate(names):
        first = position.get(instance.array("order_first")[row], 0)
        last = position.get(instance.array("order_last")[row], len(labels) - 1)
        due = position.get(instance.array("order_due")[row], last)
        whole = amount(instance.array("order_amount")[row], unit)
        for series, a, b in ((_WINDOW, first, min(due, last)), (_GRACE, max(due + 1, first), last)):
            if a <= b:
                place = {"row": row, "series": series, "x": a - 0.5, "x2": b + 0.5, "share": 0}
                rows.append(place | _details(name, f"{labels[a]} to {labels[b]}", whole))
        for t in np.flatnonzero(served[row] > 0).tolist():
            place = {"row": row, "series": _LATE if t > due else _ON_TIME}
            place |= {"x": t - 0.42, "x2": t + 0.42, "share": served[row, t] / served.max()}
            rows.append(place | _details(name, labels[t], amount(served[row, t], unit)))
    height = alt.ExprRef(f"datum.share ? {_PITCH} * (0.3 + 0.55 * datum.share) : 3")
    bars = drawing.plot(rows).mark_rect(cornerRadius=1.5, height=height)
    layer = bars.encode(
        x=drawing.along(labels, instance.period_name.capitalize(), 640),
        x2="x2:Q",
        y=drawing.named_rows(names, grid=True),
        color=coloured(list(_ORDERS), list(_ORDERS.values()), (row["series"] for row in rows)),
        tooltip=tooltip(*_DETAILS),
    )
    return drawing.finish([layer], _PITCH * len(names))


def load_chart(instance: Instance, schedule: Schedule) -> Chart | None:
    """What each group moves in each period, against its limits."""
    names, labels = list(instance.array("group_name")), instance.labels("period")
    if not names:
        return None
    flow, unit = replay(instance, schedule).group_flow.values, instance.amount_unit
    rows: list[Row] = []
    for panel, name in enumerate(names):
        for t, moved in enumerate(flow[panel].tolist()):
            place = {"part": "bar", "panel": panel, "series": 0, "x": t - 0.4, "x2": t + 0.4}
            rows.append(place | {"y": moved} | _details(name, labels[t], amount(moved, unit)))
        for field, what in (("group_min_flow", "Least flow"), ("group_max_flow", "Capacity")):
            limits = instance.array(field)[panel] * instance.array("period_length")
            for a, b, limit in drawing.stretches(np.where(limits > 0, limits, np.nan).tolist()):
                place = {"part": "limit", "panel": panel, "series": 1, "x": a - 0.5, "x2": b + 0.5}
                when = f"{labels[a]} to {labels[b]}"
                rows.append(place | {"y": limit} | _details(what, when, amount(limit, unit)))
    columns = min(len(names), 2)
    width = drawing.panel_width(columns, axis=64)
    channels = {
        "x": drawing.along(labels, instance.period_name.capitalize(), width),
        "x2": "x2:Q",
        "y": alt.Y("y:Q", axis=number_axis(with_unit("Moved", unit), tickCount=3, minExtent=40)),
        "color": coloured(
            ["Moved", "Limit"], [drawing.BLUE, drawing.RED], (row["series"] for row in rows)
        ),
        "tooltip": tooltip(*_DETAILS),
    }
    layers = [only("bar").mark_rect().encode(y2=alt.Y2Datum(0), **channels)]
    if any(row["part"] == "limit" for row in rows):
        layers.append(
            only("limit").mark_rule(strokeDash=[5, 3], strokeWidth=1.5).encode(**channels)
        )
    return drawing.panels(layers, rows, names, columns=columns, size=(width, 100))
