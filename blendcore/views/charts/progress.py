"""Charts of the solver's work: bounds against time, and the growth of the models."""

from collections.abc import Sequence
from typing import Any

import altair as alt

from blendcore.instance.plant import Instance
from blendcore.model.counts import published_binaries
from blendcore.rules.schema import STORES
from blendcore.solve.result import Point, Result
from blendcore.solve.settings import Method, Settings
from blendcore.views import figures
from blendcore.views.charts import style as drawing
from blendcore.views.charts.style import Chart, Row, coloured, finite, number_axis, plot, tooltip
from blendcore.views.compared_runs import NamedRun, by_scenario, named_runs, share_currency
from blendcore.views.figures import duration, money, with_unit

_EARLIEST = 0.01  # seconds; a logarithmic axis has no zero


def _trace(result: Result, figure: str, series: int, name: str) -> list[Row]:
    """The steps that the bound or the profit took, held to the end of the run."""
    ended = max([result.seconds, *(point.seconds for point in result.history)])
    show = figures.bound if figure == "bound" else money
    rows = [
        {
            "series": series,
            "x": max(point.seconds, _EARLIEST),
            "y": value,
            "step": step,
            "last": False,
            "Line": name,
            "Time": duration(point.seconds),
            "Value": show(value, result.instance.currency),
        }
        for step, point in enumerate([*result.history, Point(ended, result.bound, result.profit)])
        if (value := finite(getattr(point, figure))) is not None
    ]
    return [*rows[:-1], *(row | {"last": True} for row in rows[-1:])]


def _money_scale(rows: list[Row], *others: float) -> alt.Scale:
    """A scale that leaves out early values so far off that they would flatten the rest."""
    final = [*(row["y"] for row in rows if row["last"]), *others]
    reach = max(map(abs, final)) or float("inf")
    near = [row["y"] for row in rows if min(final) - reach <= row["y"] <= max(final) + reach]
    low, high = min([*near, *others]), max([*near, *others])
    margin = max(0.08 * (high - low), 0.002 * abs(high)) or 1
    return alt.Scale(domain=[low - margin, high + margin], nice=False, zero=False)


def _steps(rows: list[Row], **channels: Any) -> list[alt.Chart]:
    base = plot(rows).encode(tooltip=tooltip("Line", "Time", "Value"), **channels)
    return [
        base.mark_line(interpolate="step-after", strokeWidth=2, clip=True).encode(order="step:Q"),
        base.transform_filter("datum.last").mark_circle(size=70, opacity=1),
    ]


def progress_chart(result: Result) -> Chart | None:
    """The bound coming down and the profit going up, during a run or after it."""
    names = ["Proved bound", "Profit of the best schedule"]
    rows = _trace(result, "bound", 0, names[0]) + _trace(result, "profit", 1, names[1])
    if not rows:
        return None
    title = with_unit("Profit", result.instance.currency)
    layers = _steps(
        rows,
        x=alt.X("x:Q", axis=number_axis("Time (s)", grid=False), scale=alt.Scale(zero=True)),
        y=alt.Y("y:Q", axis=number_axis(title, tickCount=5), scale=_money_scale(rows)),
        color=coloured(names, [drawing.AMBER, drawing.BLUE], (row["series"] for row in rows)),
    )
    return drawing.finish(layers, 200)


def bounds_chart(entries: Sequence[NamedRun]) -> Chart | None:
    """Each run's bound against time and, for runs of one instance, the best profit of any."""
    runs, scenarios = named_runs(entries), by_scenario(entries)
    rows = [
        row
        for series, (name, entry, _) in enumerate(runs)
        for row in _trace(entry.result, "bound", series, name)
    ]
    if not rows or not share_currency(scenario.instance for scenario in scenarios):
        return None
    currency = scenarios[0].instance.currency
    profit = scenarios[0].profit if len(scenarios) == 1 else None
    times = [row["x"] for row in rows]
    low, high = min(times) / 1.3, max(times) * 1.3
    steps = (1, 2, 5) if high / low < 1e3 else (1,)
    ticks = [tick for e in range(-2, 7) for m in steps if low <= (tick := m * 10.0**e) <= high]
    y = alt.Y(
        "y:Q",
        axis=number_axis(with_unit("Proved bound", currency)),
        scale=_money_scale(rows, *([] if profit is None else [profit])),
    )
    layers = _steps(
        rows,
        x=alt.X(
            "x:Q",
            axis=number_axis("Time (s, logarithmic)", values=ticks or [round(max(times), 2)]),
            scale=alt.Scale(type="log", domain=[low, high], nice=False),
        ),
        y=y,
        color=coloured([name for name, _, _ in runs], shown=(row["series"] for row in rows)),
    )
    if profit is not None:
        best = plot([{"y": profit, "label": f"Best schedule: {money(profit, currency)}"}])
        label = best.mark_text(align="left", baseline="top", dx=4, dy=5)
        rule = best.mark_rule(color=drawing.GREY, strokeDash=[5, 4])
        layers = [rule.encode(y=y), label.encode(x=alt.value(0), y=y, text="label:N"), *layers]
    return drawing.finish(layers, 260)


def binaries_chart(
    instance: Instance | None = None, partitions: int = 5, precision: int = -2
) -> Chart:
    """The paper's Figure 2: binaries as published, when every possible connection exists.

    The other sizes are the instance's, or the paper's: two each of supplies, demands and qualities.
    """
    supplies, demands, qualities, horizons, sizes = 2, 2, 2, [3, 4], range(4, 17)
    if instance is not None:
        supplies, blends, demands = (len(instance.tanks_of(kind)) for kind in STORES)
        qualities, horizons = len(instance.qualities), [len(instance.periods)]
        sizes = range(1, max(16, blends) + 1)
    methods = (
        Settings(method=Method.RMP, partitions=partitions),
        Settings(method=Method.RDM, precision=precision),
    )
    cases = [(settings, periods) for periods in horizons for settings in methods]
    names = [f"{s.label}, {figures.counted(periods, 'period')}" for s, periods in cases]
    rows = []
    for series, (settings, periods) in enumerate(cases):
        for tanks in sizes:
            outlets = tanks * (tanks - 1 + demands)
            count = published_binaries(
                settings.method.value,
                connections=supplies * (tanks + demands) + outlets,
                blend_outlets=outlets,
                blend_tanks=tanks,
                qualities=qualities,
                periods=periods,
                partitions=partitions,
                precision=precision,
            )
            shown = {"Model": names[series], "Blending tanks": tanks, "Binaries": f"{count:,}"}
            rows.append({"series": series, "x": tanks, "y": count} | shown)
    axis = number_axis("Blending tanks, all connected", tickCount=16, tickMinStep=1, grid=False)
    base = plot(rows).encode(
        x=alt.X("x:Q", axis=axis, scale=alt.Scale(zero=False, nice=False, padding=10)),
        y=alt.Y("y:Q", axis=number_axis("Binary variables")),
        color=coloured(names, [drawing.AMBER, drawing.BLUE, drawing.RED, drawing.TEAL]),
        tooltip=tooltip("Model", "Blending tanks", "Binaries"),
    )
    lines = [base.mark_line(strokeWidth=2), base.mark_circle(size=36, opacity=1)]
    return drawing.finish(lines, 260)
