"""A schedule to work from: a row for each tank and group, and a bar for each transfer."""

from collections import defaultdict
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from itertools import accumulate
from typing import Any, NamedTuple

import altair as alt
import numpy as np

from blendcore.instance.fields import Kind
from blendcore.instance.plant import Instance
from blendcore.schedule.decisions import Schedule
from blendcore.schedule.replay import Fault
from blendcore.views import timeline
from blendcore.views.as_shown import as_shown
from blendcore.views.charts import style as drawing
from blendcore.views.charts.style import Chart, Row
from blendcore.views.figures import Style, decimals, number, with_unit
from blendcore.views.timeline import NO_GRADE, WHOLE, Window

SELECTION = "transfer"  # its fields `arc` and `t` are positions in the plant's arcs and periods
MOST_LABELLED = 8  # periods; in a wider window a bar has no room for its amount

_ROW_ORDER = (Kind.HEADER, Kind.BLEND, Kind.DEMAND, Kind.SUPPLY)
_GRADE_COLOURS = [colour for colour in drawing.SERIES[:-1] if colour != drawing.RED]
_LINE, _PADDING = 16, 8  # pixels: of a labelled bar, and between the bars of two rows
_HALF = 0.47  # of a bar, in periods
_DETAILS = ("What", "Period", "Amount", "For")
_WAYS = ["Sends", "Receives"]
_ELSEWHERE = "Other rules"


class _Sign(NamedTuple):
    label: str
    shape: str
    colour: str


_CROSS = "M-1,-.7L-.7,-1L0,-.3L.7,-1L1,-.7L.3,0L1,.7L.7,1L0,.3L-.7,1L-1,.7L-.3,0Z"
_SIGNS = _OUTAGE, _LINE_OUT, _SETTLING, _PINNED, _BROKEN = (
    _Sign("Out of service", _CROSS, "#66738c"),
    _Sign("A line is out", "M-1.6,-.3H1.6V.3H-1.6Z", "#66738c"),
    _Sign("Settling", "M-.8,-1H.8L-.8,1H.8Z", "#b8962e"),
    _Sign("Pinned", "diamond", "#1c2533"),
    _Sign("Broken rule", "triangle-up", drawing.RED),
)


class _Bar(NamedTuple):
    """A transfer as one of its ends sees it, or with `arc` −1 what a group moves of a grade."""

    arc: int
    what: str
    other_end: str
    amount: float
    grade: int
    receives: bool


@dataclass
class _Lane:
    """A row. Its bars and its signs, with their words, are by period."""

    name: str
    bars: dict[int, list[_Bar]] = field(default_factory=lambda: defaultdict(list))
    signs: dict[tuple[int, _Sign], list[str]] = field(default_factory=lambda: defaultdict(list))


def gantt_chart(
    instance: Instance,
    schedule: Schedule,
    window: Window = WHOLE,
    *,
    faults: Collection[Fault] = (),
    pinned: Collection[tuple[int, int]] = (),
    selectable: bool = False,
) -> Chart | None:
    """Bars take the colour of the grade that they make, and in a narrow window bear their amounts.

    `pinned` has (arc, period) positions. If `selectable`, a click on a bar sets `SELECTION`.
    """
    span = window.span(instance)
    lanes = _lanes(instance, as_shown(instance, schedule).flow, faults, window)
    if not any(lane.bars or lane.signs for lane in lanes):
        return None
    labelled = len(span) <= MOST_LABELLED
    bars = list(_bar_rows(instance, lanes, span, set(pinned)))
    signs = [*_sign_rows(instance, lanes, span), *(_pin(bar) for bar in bars if bar["pinned"])]
    edges = [0, *accumulate(_height(lane, span, labelled) for lane in lanes)]
    labels = instance.periods[span.start : span.stop]
    x = drawing.along(labels, _axis_title(instance, bars if labelled else []), 640, orient="top")
    y = _rows_axis([lane.name for lane in lanes], edges)
    layers = [
        *_grid(x, y, len(lanes), len(span)),
        *_bands([row for row in signs if row["band"]]),
        *_bars(instance, bars, labelled, selectable),
        *_marks(signs),
    ]
    return drawing.finish(layers, edges[-1])


def _lanes(
    plant: Instance, flow: np.ndarray, faults: Collection[Fault], window: Window
) -> list[_Lane]:
    """Groups, then tanks. Of the idle ones, only blending tanks and those asked for have a row.

    What a supply sends is seen where it arrives, so it needs a row only for a sign of its own.
    """
    tanks = {tank: _Lane(tank) for kind in _ROW_ORDER for tank in plant.tanks_of(kind)}
    groups = {name: _Lane(name) for name in timeline.group_arcs(plant)}
    elsewhere = _Lane(_ELSEWHERE)
    _add_transfers(plant, flow, tanks, groups)
    _add_waits(plant, flow, tanks)
    position = {period: t for t, period in enumerate(plant.periods)}
    for fault in faults:
        ends = dict.fromkeys([fault.tank, *(end for arc in fault.arcs for end in arc)])
        marked = [groups[fault.group]] if fault.group else [tanks[end] for end in ends if end]
        if fault.period is not None:
            for lane in marked or [elsewhere]:
                lane.signs[position[fault.period], _BROKEN].append(fault.message)
    always = {*plant.tanks_of(Kind.BLEND), *(window.places or ())}
    at_fault = {fault.tank for fault in faults}
    for name in set(plant.tanks_of(Kind.SUPPLY)) - always - at_fault:
        if not any(sign == _OUTAGE for _, sign in tanks[name].signs):
            del tanks[name]
    return [
        lane
        for lane in (*groups.values(), *tanks.values(), elsewhere)
        if window.has(lane.name) and (lane.bars or lane.signs or lane.name in always)
    ]


def _add_transfers(
    plant: Instance, flow: np.ndarray, tanks: dict[str, _Lane], groups: dict[str, _Lane]
) -> None:
    arcs, grade = plant.arcs, timeline.grades(plant, flow)
    for arc, t in np.argwhere(flow > 0).tolist():
        (a, b), moved = arcs[arc], (float(flow[arc, t]), int(grade[arc, t]))
        tanks[a].bars[t].append(_Bar(arc, f"{a} → {b}", f"→ {b}", *moved, False))
        tanks[b].bars[t].append(_Bar(arc, f"{a} → {b}", a, *moved, True))
    names = plant.tanks
    for name, members in timeline.group_arcs(plant).items():
        for t in np.flatnonzero(flow[members].sum(axis=0) > 0).tolist():
            moved_by, made = flow[members, t], grade[members, t]
            for each in np.unique(made[moved_by > 0]).tolist():
                total = float(f"{moved_by[made == each].sum():.12g}")
                label = "" if each == NO_GRADE else names[each]
                groups[name].bars[t].append(_Bar(-1, name, label, total, each, False))


def _add_waits(plant: Instance, flow: np.ndarray, tanks: dict[str, _Lane]) -> None:
    names, arcs = plant.tanks, plant.arcs
    for i, t in np.argwhere(timeline.settling(plant, flow)).tolist():
        tanks[names[i]].signs[t, _SETTLING].append(f"{names[i]} may not be drawn yet.")
    for i, t in np.argwhere(plant.tank_outage.values).tolist():
        tanks[names[i]].signs.pop((t, _SETTLING), None)
        tanks[names[i]].signs[t, _OUTAGE].append(f"{names[i]} is out of service.")
    for arc, t in np.argwhere(plant.arc_outage.values).tolist():
        for end in arcs[arc]:
            tanks[end].signs[t, _LINE_OUT].append(f"{' → '.join(arcs[arc])} is out of service.")


def _height(lane: _Lane, span: range, labelled: bool) -> int:
    most = max([1, *(len(bars) for t, bars in lane.bars.items() if t in span)])
    return _PADDING + (_LINE * most if labelled else min(max(6 * most, 18), 42))


def _bar_rows(
    plant: Instance, lanes: list[_Lane], span: range, pinned: set[tuple[int, int]]
) -> Iterator[Row]:
    """The transfers of one row and period lie one under another, with what enters on top."""
    tanks, periods, labelled = plant.tanks, plant.periods, len(span) <= MOST_LABELLED
    largest = max(
        (b.amount for lane in lanes for bars in lane.bars.values() for b in bars), default=0
    )
    for row, lane in enumerate(lanes):
        height = _height(lane, span, labelled)
        for t in span:
            bars = sorted(lane.bars.get(t, ()), key=lambda bar: not bar.receives)
            each = (_LINE if labelled else (height - _PADDING) / max(len(bars), 1)) / height
            for i, bar in enumerate(bars):
                top = row + (i - len(bars) / 2) * each
                yield {
                    "arc": bar.arc,
                    "t": t,
                    "x": t - span.start - _HALF,
                    "x2": t - span.start + _HALF,
                    "y": top + 0.5 / height,
                    "y2": top + each - 0.5 / height,
                    "middle": top + each / 2,
                    "series": len(tanks) if bar.grade == NO_GRADE else bar.grade,
                    "way": _WAYS[bar.receives],
                    "pinned": (bar.arc, t) in pinned,
                    "name": bar.other_end,
                    "label": number(short := _short(bar.amount, largest), Style.EXACT),
                    "rounded": short != bar.amount,
                    "What": bar.what,
                    "Period": str(periods[t]),
                    "Amount": f"{number(bar.amount, Style.EXACT)} {plant.amount_unit}".strip(),
                    "For": "Stock" if bar.grade == NO_GRADE else tanks[bar.grade],
                }


def _short(amount: float, largest: float) -> float:
    return round(amount, decimals(amount, Style.AMOUNT, largest))


def _sign_rows(plant: Instance, lanes: list[_Lane], span: range) -> Iterator[Row]:
    periods = plant.periods
    for row, lane in enumerate(lanes):
        for (t, sign), words in lane.signs.items():
            if t in span:
                x = t - span.start
                free = (-0.42, -0.36) if lane.bars.get(t) else (0, 0)
                aside = {_LINE_OUT: (0, 0.44), _BROKEN: (0.42, -0.36)}.get(sign, free)
                yield {
                    "sign": sign.label,
                    "band": sign != _LINE_OUT,
                    "x": x + aside[0],
                    "y": row + aside[1],
                    "cell": x,
                    "row": row,
                    "colour": sign.colour,
                    "What": " ".join(words),
                    "Period": str(periods[t]),
                }


def _pin(bar: Row) -> Row:
    place = {"sign": _PINNED.label, "band": False, "x": bar["x"], "y": bar["middle"]}
    return place | {"What": f"{bar['What']} is pinned.", "Period": bar["Period"]}


def _axis_title(plant: Instance, labelled: list[Row]) -> str:
    notes = [f"amounts in {plant.amount_unit}"] * bool(labelled and plant.amount_unit)
    notes += ["bars show rounded figures"] * any(bar["rounded"] for bar in labelled)
    notes += ["they differ in length"] * bool(np.ptp(plant.period_length.values))
    return with_unit(plant.period_name.capitalize(), "; ".join(notes))


def _rows_axis(names: list[str], edges: list[int]) -> alt.Y:
    """Row i reaches from i − ½ to i + ½, however tall it is."""
    scale = alt.Scale(
        domain=[i - 0.5 for i in range(len(edges))], range=edges, nice=False, zero=False
    )
    axis = alt.Axis(
        title=None,
        values=list(range(len(names))),
        labelExpr=drawing.lookup(names),
        labelLimit=200,
        tickCount=len(edges),
        labelOverlap=False,
        domain=False,
        grid=False,
    )
    return alt.Y("y:Q", scale=scale, axis=axis)


def _grid(x: alt.X, y: alt.Y, rows: int, periods: int) -> list[alt.Chart]:
    """The lines between rows and between periods. They carry the axes of all the layers."""
    look: dict[str, Any] = {"color": drawing.GREY, "aria": False}
    across = drawing.plot({"y": row + 0.5} for row in range(rows))
    down = drawing.plot({"x": t - 0.5} for t in range(periods + 1))
    return [
        across.mark_rule(opacity=0.3, **look).encode(y=y),
        down.mark_rule(opacity=0.12, **look).encode(x=x),
    ]


def _bands(rows: list[Row]) -> list[alt.Chart]:
    """A tint behind each sign that concerns a whole row in a period."""
    cells = [
        row
        | {"x": row["cell"] - 0.5, "x2": row["cell"] + 0.5}
        | {"y": row["row"] - 0.5, "y2": row["row"] + 0.5}
        for row in rows
    ]
    return [
        drawing.plot(cells)
        .transform_filter(f"datum.sign == '{sign.label}'")
        .mark_rect(
            fill=sign.colour,
            fillOpacity=0.2,
            stroke=sign.colour,
            strokeWidth=2 if sign == _BROKEN else 0,
        )
        .encode(x="x:Q", x2="x2:Q", y="y:Q", y2="y2:Q", tooltip=drawing.tooltip("What", "Period"))
        for sign in _SIGNS
        if any(row["sign"] == sign.label for row in rows)
    ]


def _bars(plant: Instance, rows: list[Row], labelled: bool, selectable: bool) -> list[alt.Chart]:
    if not rows and not selectable:
        return []
    shades = dict(zip(plant.tanks_of(Kind.DEMAND), _GRADE_COLOURS * len(plant.tanks), strict=False))
    colour = drawing.coloured(
        [*plant.tanks, "Stays in stock"],
        [*(shades.get(tank, "") for tank in plant.tanks), drawing.GREY],
        shown=[row["series"] for row in rows] or [len(plant.tanks)],
    )
    legend = drawing.legend(orient="bottom", symbolType="circle", symbolFillColor=_OUTAGE.colour)
    pale = alt.Opacity("way:O", scale=alt.Scale(domain=_WAYS, range=[1, 0.4]), legend=legend)
    base, details = drawing.plot(rows), drawing.tooltip(*_DETAILS)
    bars = base.mark_rect(cornerRadius=2, cursor="pointer" if selectable else "default").encode(
        x="x:Q", x2="x2:Q", y="y:Q", y2="y2:Q", color=colour, opacity=pale, tooltip=details
    )
    if selectable:
        click = alt.selection_point(SELECTION, fields=["arc", "t"], toggle=False, empty=False)
        outline = alt.condition(click, alt.value(drawing.INK), alt.value("transparent"))
        bars = bars.add_params(click).encode(stroke=outline, strokeWidth=alt.value(2))
    if not labelled:
        return [bars]
    # A text with a tooltip would take the clicks that are meant for its bar.
    words = base.encode(y="middle:Q", tooltip=alt.Undefined if selectable else details)
    look: dict[str, Any] = {"fontSize": 11, "aria": False}
    look["color"] = alt.ExprRef(f"datum.way == '{_WAYS[1]}' ? '{drawing.INK}' : 'white'")
    room = "max(1, scale('x', datum.x2) - scale('x', datum.x) - 5.4 * length(datum.label) - 12)"
    return [
        bars,
        words.mark_text(align="left", dx=5, limit=alt.ExprRef(room), **look).encode(
            x="x:Q", text="name:N"
        ),
        words.mark_text(align="right", dx=-3, **look).encode(x="x2:Q", text="label:N"),
    ]


def _marks(rows: list[Row]) -> list[alt.Chart]:
    if not rows:
        return []
    used = [sign for sign in _SIGNS if any(row["sign"] == sign.label for row in rows)]
    labels, legend = [sign.label for sign in used], drawing.legend(orient="bottom")
    shapes = alt.Scale(domain=labels, range=[sign.shape for sign in used])
    colours = alt.Scale(domain=labels, range=[sign.colour for sign in used])
    marks = drawing.plot(rows).mark_point(size=90, opacity=1, stroke="white", strokeWidth=0.6)
    return [
        marks.encode(
            x="x:Q",
            y="y:Q",
            shape=alt.Shape("sign:N", scale=shapes, legend=legend),
            fill=alt.Fill("sign:N", scale=colours, legend=legend),
            tooltip=drawing.tooltip("What", "Period"),
        )
    ]
