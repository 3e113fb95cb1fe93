"""The drawing of the network. Pointing at a tank picks out its connections."""

from collections import Counter, defaultdict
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
from blendcore.views.figures import MISSING, amount, counted, listed, with_unit

_BOX_HEIGHT = 26
_LONGEST_NAME = 26
_MEMBER = ("member_group", "member_origin", "member_destination")
_TAKEN = (drawing.RED, *drawing.KIND_COLOURS.values())  # these have other meanings, so come last
_GROUP_COLOURS = sorted(drawing.SERIES[:-1], key=lambda colour: colour in _TAKEN)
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
    groups = _groups(instance)
    points, arrows = _connections(instance, layout, half, moved, groups)
    crowded = len(instance.arcs) > 40
    lines = (
        plot(points)
        .mark_line(interpolate="basis")
        .encode(
            x=x,
            y=y,
            detail="arc:N",
            order="step:Q",
            stroke=_by_group(instance, points),
            strokeWidth=alt.StrokeWidth("width:Q", scale=None),
            strokeOpacity=_when_connected(0.55 if crowded else 0.8),
            tooltip=tooltip("Connection", "Amount", *(["Groups"] if any(groups) else [])),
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
    captioned = instance.data.sizes["order"] or instance.array("running").any()
    height = layout.rows * (52 if layout.rows <= 8 else 44 if captioned else 36)
    return drawing.finish([lines, heads, *boxes], height)


def _groups(instance: Instance) -> list[list[int]]:
    """The groups of each connection, smallest first, and then those that have no other."""
    members = list(zip(*map(instance.array, _MEMBER), strict=True))
    position = {name: i for i, name in enumerate(instance.labels("group"))}
    sizes = Counter(group for group, _, _ in members)
    found = defaultdict(list)
    for group, origin, destination in sorted(
        members, key=lambda m: (sizes[m[0]] == 1, sizes[m[0]])
    ):
        found[origin, destination].append(position[group])
    return [found[arc] for arc in instance.arcs]


def _by_group(instance: Instance, points: list[Row]) -> alt.Stroke:
    """Each line has the colour of its first group, and the legend names those groups."""
    if not (shown := sorted({point["group"] for point in points if point["group"] >= 0})):
        return alt.Stroke("colour:N", scale=None)
    colours = {point["group"]: point["colour"] for point in points}
    scale = alt.Scale(domain=list(colours), range=list(colours.values()))
    names = [f"Group: {name}" for name in instance.labels("group")]
    legend = drawing.legend(names, "stroke", values=shown, columns=4, orient="bottom")
    legend.symbolStrokeWidth = 3
    return alt.Stroke("group:N", scale=scale, legend=legend)


def _orders(instance: Instance, tank: str) -> list[str]:
    return instance.array("order_name")[instance.array("order_tank") == tank].tolist()


def _caption(instance: Instance, position: int, orders: list[str]) -> str:
    """What stands under a tank's box."""
    if not orders:
        return "running" if instance.array("running")[position] else ""
    if instance.array("kind")[position] == Kind.SUPPLY:
        return counted(len(orders), "cargo", "cargoes")
    return counted(len(orders), "order")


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
    capacity[instance.array("kind") == Kind.HEADER.value] = 0
    orders = [_orders(instance, tank) for tank in instance.tanks]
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
            "Orders": listed(orders[i], 6) or MISSING,
            "caption": _caption(instance, i, orders[i]),
        }
        for i, (tank, kind, opening) in enumerate(
            zip(instance.tanks, instance.data["kind"].values, instance.opening.values, strict=True)
        )
    ]
    details = tooltip("Tank", "Opening stock", "Capacity", *(["Orders"] if any(orders) else []))
    colour = drawing.coloured(
        [drawing.KIND_NAMES[kind] for kind in kinds],
        [drawing.KIND_COLOURS[kind] for kind in kinds],
        shown=(row["series"] for row in rows),
    )
    pointed = alt.selection_point("pointed", fields=["tank"], on="pointerover", clear="pointerout")
    rounding = alt.ExprRef(f"datum.series == {kinds.index(Kind.HEADER)} ? {_BOX_HEIGHT / 2} : 6")
    boxes = plot(rows).mark_rect(height=_BOX_HEIGHT, cornerRadius=rounding, opacity=1)
    captions = plot(row for row in rows if row["caption"]).mark_text(
        dy=_BOX_HEIGHT / 2 + 8, fontSize=10, opacity=0.8
    )
    names = plot(rows).mark_text(
        color="white", fontWeight=600, limit=alt.ExprRef(f"width * {share} - 8")
    )
    return [
        boxes.encode(x=x, x2="x2:Q", y=y, color=colour, tooltip=details).add_params(pointed),
        names.encode(x="middle:Q", y=y, text="Tank:N", tooltip=details),
        captions.encode(x="middle:Q", y=y, text="caption:N", tooltip=details),
    ]


def _connections(
    instance: Instance,
    layout: Layout,
    half: float,
    moved: np.ndarray | None,
    groups: list[list[int]],
) -> tuple[list[Row], list[Row]]:
    """The control points of every line, and its arrowhead."""
    position = {tank: i for i, tank in enumerate(instance.tanks)}
    most = (instance.array("max_flow") * instance.array("period_length")).max(axis=1)
    amounts, names = most if moved is None else moved, instance.labels("group")
    points, arrows = [], []
    for arc, ((a, b), route) in enumerate(zip(instance.arcs, layout.routes, strict=True)):
        if moved is not None and moved[arc] <= 0:
            continue
        beside = layout.column[a] == layout.column[b]
        path = list((_loop if beside else _across)(layout, route, half))
        series = groups[arc][0] if groups[arc] else -1 - beside
        plain = drawing.VIOLET if beside else drawing.GREY
        shared = {
            "a": position[a],
            "b": position[b],
            "group": series,
            "colour": _GROUP_COLOURS[series % len(_GROUP_COLOURS)] if groups[arc] else plain,
        }
        size = amount(float(amounts[arc]), instance.amount_unit)
        meaning = "most in a period" if moved is None else "moved in all"
        line = shared | {
            "arc": arc,
            "width": 1.3 if moved is None else 1 + 8 * float(moved[arc] / moved.max()),
            "Connection": f"{a} → {b}",
            "Amount": "No limit" if np.isinf(amounts[arc]) else with_unit(size, meaning),
            "Groups": ", ".join(names[group] for group in groups[arc]) or MISSING,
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
