"""What the charts share: colours, axes, and a safe way to draw users' names.

Names never become field names or scale domains, where dots, brackets, quotes or a word such as
"constructor" mean something to Vega. Rows hold positions, and `lookup` turns these into text.
Rows go in as inline values, which have no row limit and bypass Altair's global data transformer.
"""

import json
import math
from collections.abc import Iterable, Iterator, Sequence
from datetime import datetime
from itertools import groupby
from typing import Any

import altair as alt

from blendcore.instance.fields import Kind

Chart = alt.Chart | alt.LayerChart | alt.FacetChart
Row = dict[str, Any]

WIDTH = 760
# Middle tones, which stand out from a white page and a dark one, and carry white text.
BLUE, TEAL, AMBER, VIOLET, RED, GREY = (
    "#3577d4",
    "#14927f",
    "#c97a12",
    "#8b62cf",
    "#d9485a",
    "#8590a2",
)
SERIES = (BLUE, AMBER, TEAL, VIOLET, RED, "#2aa5c9", "#86992b", "#d062a8", "#9a6b4f", "#66738c")
KIND_COLOURS = {Kind.SUPPLY: AMBER, Kind.BLEND: BLUE, Kind.DEMAND: TEAL, Kind.HEADER: VIOLET}
KIND_NAMES = {
    Kind.SUPPLY: "Supply tank",
    Kind.BLEND: "Blending tank",
    Kind.DEMAND: "Demand tank",
    Kind.HEADER: "Header",
}
INK = "currentColor"  # the page's own text colour

_CONFIG: dict[str, Any] = {
    "background": "transparent",
    "view": {"stroke": None},
    "axis": {
        "labelColor": INK,
        "labelOpacity": 0.8,
        "labelFontSize": 11,
        "labelPadding": 5,
        "labelFlush": False,
        "titleColor": INK,
        "titleOpacity": 0.8,
        "titleFontSize": 11,
        "titleFontWeight": "normal",
        "titlePadding": 8,
        "titleLimit": 520,
        "gridColor": GREY,
        "gridOpacity": 0.2,
        "domainColor": GREY,
        "domainOpacity": 0.5,
        "ticks": False,
    },
    "legend": {
        "orient": "top",
        "labelColor": INK,
        "labelFontSize": 11,
        "labelLimit": 220,
        "offset": 10,
        "padding": 0,
        "columnPadding": 14,
        "symbolOpacity": 1,
    },
    "header": {"labelColor": INK, "labelFontSize": 12, "labelFontWeight": 600, "labelPadding": 2},
    "text": {"color": INK, "fontSize": 11, "font": "Source Sans, sans-serif"},  # the dashboard's
}
_SHORT_NUMBER = (
    "abs(datum.value) >= 1e6 ? replace(format(datum.value, '.7~s'), 'G', 'B')"
    " : format(datum.value, ',.7~r')"
)


def plot(rows: Iterable[Row]) -> alt.Chart:
    return alt.Chart({"values": list(rows)})


def only(part: str) -> alt.Chart:
    """A layer of small multiples, which draws the shared rows whose `part` is this."""
    return alt.Chart().transform_filter(f"datum.part === '{part}'")


def finite(value: float | None) -> float | None:
    return float(value) if value is not None and math.isfinite(value) else None


def lookup(labels: Sequence[object]) -> str:
    """A Vega expression that gives the label at a position.

    Vega takes the strings "if" and "toString" for words of its own unless they start with a space,
    and Vega-Lite rewrites "datum.value" even within a string unless its dot is escaped.
    """
    texts = json.dumps([" ".join(["", *str(label).split()]) for label in labels])
    return "trim({}[datum.value])".format(texts.replace(".", "\\u002e"))


def tooltip(*fields: str) -> list[alt.Tooltip]:
    return [alt.Tooltip(field=field, type="nominal") for field in fields]


def number_axis(title: str | None, **options: Any) -> alt.Axis:
    options.setdefault("tickCount", 6)
    return alt.Axis(title=title, labelExpr=_SHORT_NUMBER, **options)


def named_rows(labels: Sequence[str], grid: bool = False) -> alt.Y:
    """The field `row` down the side, as one band for each label."""
    axis = alt.Axis(title=None, labelExpr=lookup(labels), labelLimit=240, domain=False, grid=grid)
    return alt.Y("row:O", scale=alt.Scale(domain=list(range(len(labels)))), axis=axis)


def _brief(labels: Sequence[object]) -> list[str]:
    """The labels with dates as "1 Apr", unless that would make two alike."""

    def brief(label: str) -> str:
        try:
            day = datetime.strptime(label, "%Y-%m-%d")
        except ValueError:
            return label
        return f"{day.day} {day:%b}"

    whole = list(map(str, labels))
    short = list(map(brief, whole))
    return short if len(set(short)) == len(set(whole)) else whole


def along(labels: Sequence[object], title: str | None, width: float, **options: Any) -> alt.X:
    """The field `x` as a position among labels, such as periods, which keeps their order."""
    labels = _brief(labels)
    longest = sorted(min(len(str(label)), 14) for label in labels)[-2:]
    room = 6.3 * sum(longest) / len(longest) + 12
    step = math.ceil(len(labels) * room / width)
    axis = alt.Axis(
        title=title,
        values=list(range(0, len(labels), step)),
        labelExpr=lookup(labels),
        labelLimit=max(100, width / len(labels) - 10),
        grid=False,
        **options,
    )
    scale = alt.Scale(domain=[-0.5, len(labels) - 0.5], nice=False, zero=False)
    return alt.X("x:Q", scale=scale, axis=axis)


def legend(labels: Sequence[str] = (), symbol: str = "circle", **options: Any) -> alt.Legend:
    """With `labels`, for a field of positions. Vega-Lite merges legends whose domains are equal,
    so a chart should have only one of those."""
    if labels:
        options = {"labelExpr": lookup(labels), "symbolType": symbol} | options
    return alt.Legend(title=None, symbolStrokeWidth=0, symbolSize=90, **options)


def coloured(
    labels: Sequence[str], colours: Sequence[str] = SERIES, shown: Iterable[int] | None = None
) -> alt.Color:
    """The field `series` as a colour, with a legend of the positions in `shown`."""
    positions = list(range(len(labels))) if shown is None else sorted(set(shown))
    widths = [5.5 * min(len(labels[i]), 40) + 30 for i in positions]
    columns = len(widths) if sum(widths) <= 660 else max(2, int(660 / max(widths)))
    return alt.Color(
        "series:N",
        scale=alt.Scale(domain=positions, range=[colours[i % len(colours)] for i in positions]),
        legend=legend(labels, columns=columns),
    )


def stretches(values: Iterable[float]) -> Iterator[tuple[int, int, float]]:
    """The first position, the last and the value of each stretch of one finite value."""
    for value, group in groupby(enumerate(values), key=lambda pair: pair[1]):
        positions = [position for position, _ in group]
        if math.isfinite(value):
            yield positions[0], positions[-1], float(value)


def finish(layers: Sequence[Any], height: float) -> Chart:
    """One chart that takes the width of its page."""
    return alt.LayerChart(
        layer=list(layers),
        width=WIDTH,
        height=height,
        autosize={"type": "fit-x", "contains": "padding"},
        config=_CONFIG,
    )


def panel_width(columns: int, axis: float = 48) -> int:
    return int((WIDTH - 18 * (columns - 1)) / columns - axis)


def panels(
    layers: Sequence[Any],
    rows: Iterable[Row],
    titles: Sequence[str],
    *,
    columns: int,
    size: tuple[float, float],
    shared_y: bool = False,
) -> Chart:
    """Small multiples: one panel for each title, drawn from the rows with that `panel`."""
    width, height = size
    header = {"title": None, "labelExpr": lookup(titles), "labelLimit": width + 20}
    own = {"x": "independent"} | ({} if shared_y else {"y": "independent"})
    # An unseen mark above each panel keeps the titles level, whatever sticks out of the panels.
    spacer = alt.Chart().transform_sample(1).mark_point(opacity=0, size=1, x=0, y=-7, aria=False)
    return alt.FacetChart(
        data={"values": list(rows)},
        facet=alt.Facet("panel:O", header=header),
        spec=alt.LayerChart(layer=[*layers, spacer], width=width, height=height),
        columns=columns,
        spacing=18,
        resolve={"scale": own},
        config=_CONFIG,
    )
