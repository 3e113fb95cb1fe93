"""Small multiples of one schedule: stock against limits, and qualities against specs."""

from collections import defaultdict
from collections.abc import Collection, Iterator
from typing import Any

import altair as alt
import numpy as np

from blendcore.instance.fields import Kind
from blendcore.instance.plant import Instance
from blendcore.schedule.decisions import Schedule
from blendcore.schedule.giveaway import giveaway
from blendcore.schedule.replay import replay
from blendcore.views.charts import style as drawing
from blendcore.views.charts.style import Chart, Row, coloured, number_axis, only, tooltip
from blendcore.views.figures import Style, amount, number, with_unit
from blendcore.views.tables.assumptions import quality_titles
from blendcore.views.tables.specs import giveaway_summary

QUALITIES = "Each dot is what a spec judges: a delivery, a mixture, or what leaves a tank."
_FAR = 8  # a capacity this many times the peak stock would flatten the chart
_DETAILS = ("What", "Period", "Value")


def _columns(panels: int, per_row: int = 0) -> int:
    if 2 <= per_row <= 4:
        return per_row
    return panels if panels <= 3 else 2 if panels == 4 else 3 if panels <= 15 else 4


def _point(panel: int, series: int, x: float, y: float, *details: str) -> Row:
    place = {"part": "point", "panel": panel, "series": series, "x": x, "x2": x, "y": float(y)}
    return place | dict(zip(_DETAILS, details, strict=True))


def _limits(
    panel: int, series: int, values: np.ndarray, labels: list[str], what: str, unit: str
) -> Iterator[Row]:
    """A line over each stretch of periods in which a limit keeps its value."""
    for first, last, value in drawing.stretches(values.tolist()):
        when = labels[first] + (f" to {labels[last]}" if last > first else "")
        row = _point(panel, series, first - 0.5, value, what, when, amount(value, unit))
        yield row | {"part": "limit", "x2": last + 0.5}


def _limit_layer(**channels: Any) -> alt.Chart:
    rule = only("limit").mark_rule(strokeDash=[5, 3], strokeWidth=1.5)
    return rule.encode(x2="x2:Q", **channels)


def levels_chart(
    instance: Instance, schedule: Schedule, tanks: Collection[str] | None = None
) -> Chart | None:
    """Stock at the end of each period. By default, tanks that are always empty are left out."""
    stock = np.column_stack([instance.opening.values, replay(instance, schedule).level.values])
    stock[abs(stock) < 1e-6 * abs(stock).max(initial=schedule.flow.max(initial=0.0))] = 0.0
    names, kinds, unit = instance.tanks, list(Kind), instance.amount_unit
    series = [kinds.index(kind) for kind in instance.data["kind"].values]
    chosen = [i for i, t in enumerate(names) if (stock[i].any() if tanks is None else t in tanks)]
    if not chosen:
        return None
    labels = ["Start", *map(str, instance.periods)]
    rows, titles = [], []
    for panel, i in enumerate(sorted(chosen, key=series.__getitem__)):
        rows += [
            _point(panel, series[i], t, level, names[i], labels[t], amount(level, unit))
            for t, level in enumerate(stock[i].tolist())
        ]
        low, high = (
            np.pad(limit.values[i], (1, 0), "edge")
            for limit in (instance.min_level, instance.max_level)
        )
        far = stock[i].any() and _FAR * stock[i].max() < high.min() < np.inf
        titles.append(with_unit(names[i], f"holds {amount(float(high.min()))}" if far else ""))
        rows += _limits(
            panel, len(kinds), np.where(low > 0, low, np.nan), labels, "Least stock", unit
        )
        rows += _limits(panel, len(kinds), np.where(far, np.nan, high), labels, "Capacity", unit)
    columns = _columns(len(chosen))
    width = drawing.panel_width(columns, axis=64)
    channels: dict[str, Any] = {
        "x": drawing.along(labels, instance.period_name.capitalize(), width),
        "y": alt.Y("y:Q", axis=number_axis(with_unit("Stock", unit), tickCount=3, minExtent=40)),
        "color": coloured(
            [*drawing.KIND_NAMES.values(), "Stock limit"],
            [*drawing.KIND_COLOURS.values(), drawing.RED],
            shown=(row["series"] for row in rows),
        ),
        "tooltip": tooltip(*_DETAILS),
    }
    points = only("point").encode(**channels)
    layers = [
        points.mark_area(opacity=0.18),
        _limit_layer(**channels),
        points.mark_line(strokeWidth=1.8),
        points.mark_circle(size=28 if len(labels) <= 16 else 10, opacity=1),
    ]
    height = 130 if columns < 3 else 84
    return drawing.panels(layers, rows, titles, columns=columns, size=(width, height))


def _chosen(instance: Instance, qualities: Collection[str] | None) -> list[int]:
    return [q for q, name in enumerate(instance.qualities) if not qualities or name in qualities]


def _quality_axis() -> alt.Y:
    axis = number_axis(None, tickCount=4, minExtent=38)
    return alt.Y("y:Q", axis=axis, scale=alt.Scale(zero=False, padding=10, nice=False))


def _padding(rows: list[Row]) -> list[Row]:
    """Unseen points that keep a panel from magnifying differences too small to matter."""
    firsts = {row["panel"]: row for row in rows}.values()
    return [
        row | {"part": "padding", "y": row["y"] * factor}
        for row in firsts
        for factor in (0.997, 1.003)
    ]


def _padding_layer() -> alt.Chart:
    return only("padding").mark_point(opacity=0, aria=False).encode(y=_quality_axis())


def _judged(instance: Instance, schedule: Schedule) -> dict[tuple[str, str], dict[Any, Any]]:
    """By quality and tank, then by what flows and when: its value, and whether it is off spec.

    Where there is a spec, the value is the one that it judges, with any blend values.
    """
    found: dict[tuple[str, str], dict[Any, Any]] = defaultdict(dict)
    position = {period: t for t, period in enumerate(instance.periods)}
    columns = ["quality", "from", "to", "period", "value", "giveaway"]
    for quality, a, b, period, value, spare in giveaway(instance, schedule)[columns].values:
        key = (f"Leaves {b}" if a == b else f"{a} → {b}", position[period])
        found[quality, b][key] = (value, spare < 0 or found[quality, b].get(key, (0, False))[1])
    outcome, demand = replay(instance, schedule), instance.tanks_of(Kind.DEMAND)
    tanks, arcs, qualities = instance.tanks, instance.arcs, instance.qualities
    for q, arc, t in np.argwhere(np.isfinite(outcome.stream_quality.values)).tolist():
        (a, b), i = arcs[arc], tanks.index(arcs[arc][1])
        limits = (instance.array(name)[q, i, t] for name in ("spec_min", "spec_max"))
        if b in demand and not any(map(np.isfinite, limits)):
            if instance.array("spec_on_mix")[i]:
                what, value = f"Enters {b}", outcome.mixture_quality.values[q, i, t]
            else:
                what, value = f"{a} → {b}", outcome.stream_quality.values[q, arc, t]
            found[qualities[q], b][what, t] = (value, False)
    return found


def quality_chart(
    instance: Instance, schedule: Schedule, qualities: Collection[str] | None = None
) -> Chart | None:
    """What enters each demand tank, or leaves a tank with a spec, against specs and margins."""
    found, labels = _judged(instance, schedule), list(map(str, instance.periods))
    products = {tank for _, tank in found}
    rows: list[Row] = []
    titles: list[str] = []
    for q in _chosen(instance, qualities):
        name, unit = instance.qualities[q], instance.unit.values[q]
        for i, tank in enumerate(instance.tanks):
            if (name, tank) not in found:
                continue
            panel = len(titles)
            titles.append(f"{tank}: {with_unit(name, unit)}")
            rows += [
                _point(panel, int(off), t, value, what, labels[t], amount(value, unit))
                for (what, t), (value, off) in found[name, tank].items()
            ]
            least, most = instance.spec_min.values[q, i], instance.spec_max.values[q, i]
            rows += _limits(panel, 2, least, labels, "At least", unit)
            rows += _limits(panel, 3, most, labels, "At most", unit)
            if margin := instance.spec_margin.values[q]:
                for inner in (least + margin, most - margin):
                    rows += _limits(panel, 4, inner, labels, "With the safety margin", unit)
    if not rows:
        return None
    columns = _columns(len(titles), len(products))
    width = drawing.panel_width(columns)
    channels: dict[str, Any] = {
        "x": drawing.along(labels, instance.period_name.capitalize(), width),
        "y": _quality_axis(),
        "color": coloured(
            ["Delivery", "Delivery off spec", "Lower spec", "Upper spec", "Safety margin"],
            [drawing.TEAL, drawing.RED, drawing.AMBER, drawing.VIOLET, drawing.GREY],
            shown=(row["series"] for row in rows),
        ),
        "tooltip": tooltip(*_DETAILS),
    }
    points = only("point").mark_circle(size=60 if len(labels) <= 16 else 28, opacity=0.9)
    layers = [_limit_layer(**channels), points.encode(**channels), _padding_layer()]
    rows += _padding(rows)
    height = 130 if len(titles) <= 2 else 90
    return drawing.panels(layers, rows, titles, columns=columns, size=(width, height))


def tank_quality_chart(
    instance: Instance, schedule: Schedule, qualities: Collection[str] | None = None
) -> Chart | None:
    """What the blending tanks hold at the end of each period. A line breaks at an empty tank."""
    held = replay(instance, schedule).quality.values
    position = {tank: i for i, tank in enumerate(instance.tanks)}
    tanks = [t for t in instance.tanks_of(Kind.BLEND) if np.isfinite(held[:, position[t]]).any()]
    chosen, labels = _chosen(instance, qualities), list(map(str, instance.periods))
    rows = []
    for panel, q in enumerate(chosen):
        unit = instance.unit.values[q]
        for series, tank in enumerate(tanks):
            values = held[q, position[tank]]
            fills = np.cumsum(np.isnan(values)).tolist()
            for t in np.flatnonzero(np.isfinite(values)).tolist():
                row = _point(panel, series, t, values[t], tank, labels[t], amount(values[t], unit))
                rows.append(row | {"fill": fills[t]})
    if not rows:
        return None
    columns = min(len(chosen), 2)
    width = drawing.panel_width(columns)
    points = only("point").encode(
        x=drawing.along(labels, instance.period_name.capitalize(), width),
        y=_quality_axis(),
        color=coloured(tanks),
        tooltip=tooltip(*_DETAILS),
    )
    layers = [
        points.mark_line(strokeWidth=1.5).encode(detail="fill:N"),
        points.mark_circle(size=40 if len(labels) <= 16 else 14, opacity=1),
        _padding_layer(),
    ]
    rows += _padding(rows)
    titles = [quality_titles(instance)[q] for q in chosen]
    return drawing.panels(layers, rows, titles, columns=columns, size=(width, 140))


def giveaway_chart(instance: Instance, schedule: Schedule) -> Chart | None:
    """The average giveaway of each product against each spec."""
    summary = giveaway_summary(instance, schedule)
    if summary.empty:
        return None
    specs = list(dict.fromkeys(zip(summary["Quality"], summary["Spec"], strict=True)))
    tanks = [tank for tank in instance.tanks if tank in set(summary["Tank"])]
    rows = []
    for quality, side, tank, limit, delivered, spare, *_ in summary.itertuples(index=False):
        others = summary["Giveaway"][(summary["Quality"] == quality) & (summary["Spec"] == side)]
        rows.append(
            {
                "panel": specs.index((quality, side)),
                "row": tanks.index(tank),
                "spare": spare,
                "right": max(spare, 0.0),
                "room": 1.5 * float(others.abs().max()) or 1.0,
                "label": number(spare, Style.ROUGH),
                "colour": drawing.RED if spare < 0 else drawing.BLUE,
                "Spec": f"{side} {amount(limit)}",
                "Delivered": f"{amount(delivered)} on average",
            }
        )
    columns = _columns(len(specs))
    width = (drawing.WIDTH - min(6 * max(map(len, tanks)) + 12, 240)) / columns - 16
    base = alt.Chart().encode(y=drawing.named_rows(tanks), tooltip=tooltip("Spec", "Delivered"))
    layers = [
        base.mark_bar(height={"band": 0.7}, cornerRadius=2).encode(
            x=alt.X("spare:Q", axis=None), color=alt.Color("colour:N", scale=None)
        ),
        base.mark_text(align="left", dx=5).encode(x="right:Q", text="label:N"),
        base.mark_point(opacity=0).encode(x="room:Q"),  # leaves room for the labels
    ]
    titles = [
        f"{q} {'above its minimum' if s == 'At least' else 'below its maximum'}" for q, s in specs
    ]
    size = (width, 24 * len(tanks))
    return drawing.panels(layers, rows, titles, columns=columns, size=size, shared_y=True)
