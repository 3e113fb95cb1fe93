"""The drawing of the network. Pointing at a tank picks out its connections."""

from collections.abc import Iterator
from itertools import pairwise

import altair as alt
import numpy as np

from blendcore.instance.fields import Kind
from blendcore.instance.plant import Instance
from blendcore.schedule.decisions import Schedule
from blendcore.views.charts import style as drawing
from blendcore.views.charts.network_layout import Layout, Stop, lay_out
from blendcore.views.charts.style import Chart, Row, plot, tooltip
from blendcore.views.figures import amount, with_unit

_BOX_HEIGHT = 26
_LONGEST_NAME = 26
_CONNECTED = "!isValid(pointed.tank) || datum.a == pointed.tank[0] || datum.b == pointed.tank[0]"


def network_chart(instance: Instance, schedule: Schedule | None = None) -> Chart | None:
    """Material moves from left to right. With a schedule, widths show the amounts moved."""
    if not instance.tanks:
        return None
    layout = lay_out(instance)
    half = _half_box(instance, layout)
    left, right = -half - 0.01, layout.columns - 1 + half + 0.01
    x = alt.X("x:Q", axis=None, scale=alt.Scale(domain=[left, right], nice=False, zero=False))
    y = alt.Y("y:Q", axis=None, scale=alt.Scale(domain=[layout.rows, 0], nice=False, zero=False))
    moved = None if schedule is None else schedule.flow.sum(axis=1)
    points, arrows = _connections(instance, layout, half, moved)
    crowded = len(instance.arcs) > 40
    lines = (
        plot(points)
        .mark_line(interpolate="basis")
        .encode(
            x=x,
            y=y,
            detail="arc:N",
            order="step:Q",
            stroke=alt.Stroke("colour:N", scale=None),
            strokeWidth=alt.StrokeWidth("width:Q", scale=None),
            strokeOpacity=_when_connected(0.55 if crowded else 0.8),
            tooltip=tooltip("Connection", "Amount"),
        )
    )
    heads = (
        plot(arrows)
        .mark_point(filled=True, size=70, opacity=1, xOffset=alt.ExprRef("datum.shift"))
        .encode(
            x=x,
            y=y,
            shape=alt.Shape("shape:N", scale=None),
            fill=alt.Fill("colour:N", scale=None),
            fillOpacity=_when_connected(1),
        )
    )
    boxes = _boxes(instance, layout, half, x, y, share=2 * half / (right - left))
    height = layout.rows * (52 if layout.rows <= 8 else 36)
    return drawing.finish([lines, heads, *boxes], height)


def _when_connected(opacity: float) -> Row:
    return {"condition": {"test": _CONNECTED, "value": opacity}, "value": 0.06}


def _half_box(instance: Instance, layout: Layout) -> float:
    """Half the width of a tank's box, in columns: what names need, if the lines can spare it."""
    needed = 6.6 * min(max(map(len, instance.tanks)), _LONGEST_NAME) + 24
    return min(max(needed, 64) / (drawing.WIDTH - needed) * max(layout.columns - 1, 1), 0.6) / 2


def _boxes(
    instance: Instance, layout: Layout, half: float, x: alt.X, y: alt.Y, share: float
) -> list[alt.Chart]:
    kinds, unit = list(Kind), instance.amount_unit
    capacity = instance.max_level.values.max(axis=1)
    rows: list[Row] = [
        {
            "tank": i,
            "x": layout.column[tank] - half,
            "x2": layout.column[tank] + half,
            "middle": layout.column[tank],
            "y": layout.row[tank, layout.column[tank]],
            "series": kinds.index(kind),
            "Tank": tank,
            "Opening stock": amount(float(opening), unit),
            "Capacity": amount(float(capacity[i]), unit),
        }
        for i, (tank, kind, opening) in enumerate(
            zip(instance.tanks, instance.data["kind"].values, instance.opening.values, strict=True)
        )
    ]
    details = tooltip("Tank", "Opening stock", "Capacity")
    colour = drawing.coloured(
        [drawing.KIND_NAMES[kind] for kind in kinds],
        [drawing.KIND_COLOURS[kind] for kind in kinds],
        shown=(row["series"] for row in rows),
    )
    pointed = alt.selection_point("pointed", fields=["tank"], on="pointerover", clear="pointerout")
    boxes = plot(rows).mark_rect(height=_BOX_HEIGHT, cornerRadius=6, opacity=1)
    names = plot(rows).mark_text(
        color="white", fontWeight=600, limit=alt.ExprRef(f"width * {share} - 8")
    )
    return [
        boxes.encode(x=x, x2="x2:Q", y=y, color=colour, tooltip=details).add_params(pointed),
        names.encode(x="middle:Q", y=y, text="Tank:N", tooltip=details),
    ]


def _connections(
    instance: Instance, layout: Layout, half: float, moved: np.ndarray | None
) -> tuple[list[Row], list[Row]]:
    """The control points of every line, and its arrowhead."""
    position = {tank: i for i, tank in enumerate(instance.tanks)}
    amounts = instance.max_flow.values.max(axis=1) if moved is None else moved
    points, arrows = [], []
    for arc, ((a, b), route) in enumerate(zip(instance.arcs, layout.routes, strict=True)):
        if moved is not None and moved[arc] <= 0:
            continue
        beside = layout.column[a] == layout.column[b]
        path = list((_loop if beside else _across)(layout, route, half))
        shared = {
            "a": position[a],
            "b": position[b],
            "colour": drawing.VIOLET if beside else drawing.GREY,
        }
        size = amount(float(amounts[arc]), instance.amount_unit)
        line = shared | {
            "arc": arc,
            "width": 1.3 if moved is None else 1 + 8 * float(moved[arc] / moved.max()),
            "Connection": f"{a} → {b}",
            "Amount": with_unit(size, "most in a period" if moved is None else "moved in all"),
        }
        points += [line | {"step": i, "x": px, "y": py} for i, (px, py) in enumerate(path)]
        arrows.append(shared | _arrow(path, beside))
    return points, arrows


def _across(layout: Layout, route: list[Stop], half: float) -> Iterator[tuple[float, float]]:
    for start, end in pairwise(route):
        x, y, x2, y2 = start[1] + half, layout.row[start], end[1] - half, layout.row[end]
        bend = 0.3 * (x2 - x)
        yield from ((x, y), (x + bend, y), (x2 - bend, y2), (x2, y2))


def _loop(layout: Layout, route: list[Stop], half: float) -> Iterator[tuple[float, float]]:
    """Within a column, lines run down its right side and up its left."""
    column, y, y2 = route[0][1], layout.row[route[0]], layout.row[route[1]]
    side = 1 if y2 > y else -1
    edge = column + side * half
    outer = edge + side * (1 - 2 * half) * (0.05 + 0.35 * abs(y2 - y) / layout.rows)
    y, y2 = y + 0.15 * side, y2 - 0.15 * side
    yield from ((edge, y), (outer, y), (outer, (y + y2) / 2), (outer, y2), (edge, y2))


def _arrow(path: list[tuple[float, float]], beside: bool) -> Row:
    if not beside:
        return {"x": path[-1][0], "y": path[-1][1], "shape": "triangle-right", "shift": -4}
    shape = "triangle-down" if path[-1][1] > path[0][1] else "triangle-up"
    return {"x": path[2][0], "y": path[2][1], "shape": shape, "shift": 0}
