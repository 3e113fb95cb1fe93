"""Charts that set runs and scenarios beside each other."""

from collections.abc import Sequence
from dataclasses import replace

import altair as alt

from blendcore.instance.plant import Instance
from blendcore.schedule.decisions import Schedule
from blendcore.solve.result import Result, Status
from blendcore.views import figures
from blendcore.views.charts import style as drawing
from blendcore.views.charts.side_by_side import side_by_side
from blendcore.views.charts.style import Chart, Row, coloured, finite, number_axis, plot, tooltip
from blendcore.views.compared_runs import NamedRun, Scenario, named_runs, share_currency
from blendcore.views.figures import money, with_unit
from blendcore.views.headline import status_text

_PROFIT, _BOUND = "Profit of the schedule", "Proved bound"
_DETAILS = ("Run", "Status", "Profit", "Bound")


def _outcome(name: str, result: Result) -> Row:
    currency = result.instance.currency
    return {
        "profit": finite(result.profit),
        "bound": finite(result.bound),
        "Run": name,
        "Status": status_text(result),
        "Profit": money(result.profit, currency),
        "Bound": figures.bound(result.bound, currency),
    }


def _ends(rows: list[Row]) -> list[Row]:
    """A row for each profit (`end` 0) and each bound (`end` 1) that exists."""
    return [
        row | {"end": end, "figure": (_PROFIT, _BOUND)[end], "value": row[key]}
        for end, key in ((1, "bound"), (0, "profit"))
        for row in rows
        if row[key] is not None
    ]


def _padded(ends: list[Row]) -> alt.Scale:
    low, high = min(row["value"] for row in ends), max(row["value"] for row in ends)
    margin = max(0.1 * (high - low), 0.005 * abs(high)) or 1
    return alt.Scale(domain=[low - margin, high + margin], nice=False, zero=False)


def range_chart(entries: Sequence[NamedRun]) -> Chart | None:
    """For each run, the span from its profit to its bound, in which the best profit lies."""
    return _ranges([(name, entry.result) for name, entry, _ in named_runs(entries)])


def scenario_range_chart(scenarios: Sequence[Scenario]) -> Chart | None:
    """For each scenario, the span from the best profit of its runs to their tightest bound."""
    return _ranges([(s.name, replace(s.leading.result, bound=s.bound)) for s in scenarios])


def _ranges(results: Sequence[tuple[str, Result]]) -> Chart | None:
    rows = [_outcome(name, result) | {"row": i} for i, (name, result) in enumerate(results)]
    ends = [row | {"series": row["end"]} for row in _ends(rows)]
    if not ends or not share_currency(result.instance for _, result in results):
        return None
    axis = number_axis(with_unit("Profit", results[0][1].instance.currency))
    x = alt.X("value:Q", axis=axis, scale=_padded(ends))
    y, details = drawing.named_rows([name for name, _ in results]), tooltip(*_DETAILS)
    marks = plot(ends).encode(
        x=x, y=y, color=coloured([_PROFIT, _BOUND], [drawing.BLUE, drawing.AMBER]), tooltip=details
    )
    layers = [
        plot(ends)
        .mark_line(strokeWidth=10, opacity=0.3, color=drawing.GREY)
        .encode(x=x, y=y, detail="row:N"),
        marks.transform_filter("datum.end == 1").mark_tick(thickness=3, size=20, opacity=1),
        marks.transform_filter("datum.end == 0").mark_circle(size=130, opacity=1),
    ]
    if blank := [row for row in rows if row["profit"] is None and row["bound"] is None]:
        words = plot(blank).mark_text(align="left", dx=6, fontStyle="italic")
        layers.append(words.encode(x=alt.value(0), y=y, text="Status:N"))
    return drawing.finish(layers, len(rows) * (32 if len(rows) <= 12 else 22))


def schedules_chart(entries: Sequence[NamedRun], by_tank: bool | None = None) -> Chart | None:
    """The schedules side by side. Transfers that they all share are grey."""
    plans = [
        (name, entry.result.instance, entry.result.schedule)
        for name, entry, _ in named_runs(entries)
        if entry.result.schedule is not None
    ]
    return side_by_side(plans, by_tank)


def check_chart(instance: Instance, schedule: Schedule, optimised: Schedule) -> Chart | None:
    """A hand-made schedule beside the optimised one."""
    return side_by_side(
        [("Your schedule", instance, schedule), ("Optimised", instance, optimised)], None
    )


def sweep_chart(points: Sequence[tuple[float | str, NamedRun]], axis_title: str) -> Chart | None:
    """Profit and bound against the varied value, or against the names of a grid's scenarios."""
    methods = list(dict.fromkeys(entry.result.settings.label for _, entry in points))
    named = any(isinstance(value, str) for value, _ in points)
    names = list(dict.fromkeys(str(value) for value, _ in points))
    rows = []
    for value, entry in points:
        series = methods.index(entry.result.settings.label)
        aside = 0.6 * ((series + 0.5) / len(methods) - 0.5)
        place = {"x": names.index(str(value)) + aside if named else float(value), "series": series}
        shown = value if isinstance(value, str) else figures.amount(value)
        impossible = entry.result.status == Status.INFEASIBLE
        rows.append(
            _outcome(entry.label, entry.result) | place | {"Value": shown, "impossible": impossible}
        )
    ends = _ends(rows)
    if not ends or not share_currency(entry.result.instance for _, entry in points):
        return None
    if named:
        x = drawing.along(names, axis_title, drawing.WIDTH * 2)
    else:
        scale = alt.Scale(zero=False, nice=False, padding=36)
        x = alt.X("x:Q", axis=number_axis(axis_title, grid=False), scale=scale)
    axis = number_axis(with_unit("Profit", points[0][1].result.instance.currency))
    y = alt.Y("value:Q", axis=axis, scale=_padded(ends))
    return drawing.finish(_sweep_layers(rows, x, y, coloured(methods), joined=not named), 280)


def _sweep_layers(
    rows: list[Row], x: alt.X, y: alt.Y, colour: alt.Color, joined: bool
) -> list[alt.Chart]:
    details = tooltip("Value", *_DETAILS)
    shape = alt.Shape(
        "figure:N",
        scale=alt.Scale(domain=[_PROFIT, _BOUND], range=["circle", "triangle-down"]),
        legend=drawing.legend(symbolFillColor=drawing.GREY),
    )
    lines = plot(rows).encode(x=x, color=colour)
    layers = [lines.mark_rule(opacity=0.35, strokeWidth=5).encode(y="profit:Q", y2="bound:Q")]
    if joined:  # a line breaks where a run has no figure
        layers += [
            lines.mark_line(strokeWidth=1.5, strokeDash=[5, 4]).encode(y="bound:Q"),
            lines.mark_line(strokeWidth=2).encode(y="profit:Q"),
        ]
    marks = plot(_ends(rows)).mark_point(filled=True, size=80, opacity=1)
    layers.insert(0, marks.encode(x=x, y=y, color=colour, shape=shape, tooltip=details))
    if impossible := [row for row in rows if row["impossible"]]:
        words = plot(impossible).mark_text(color=drawing.RED, angle=270, align="left", dx=6)
        layers.append(words.encode(x=x, y=alt.value("height"), text="Status:N", tooltip=details))
    return layers
