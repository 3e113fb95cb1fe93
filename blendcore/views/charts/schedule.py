"""Charts of one schedule that take the page's width: profit and recipes."""

from collections.abc import Mapping

import altair as alt
import numpy as np

from blendcore.instance.plant import Instance
from blendcore.schedule.decisions import Schedule
from blendcore.views.charts import style as drawing
from blendcore.views.charts.style import (
    Chart,
    Row,
    coloured,
    named_rows,
    number_axis,
    plot,
    tooltip,
)
from blendcore.views.figures import Style, amount, money, number, with_unit
from blendcore.views.tables.schedule import profit_lines
from blendcore.views.tables.specs import blends

_MOST_LINES = 18
_MOST_DELIVERIES = 16


def profit_chart(instance: Instance, schedule: Schedule) -> Chart | None:
    """From sales, through each cost, to the profit."""
    lines = {line: value for line, value in profit_lines(instance, schedule).items() if value}
    return waterfall(lines, "Profit", with_unit("Amount", instance.currency), instance.currency)


def _fewer(lines: Mapping[str, float]) -> dict[str, float]:
    if len(lines) <= _MOST_LINES:
        return dict(lines)
    small = set(sorted(lines, key=lambda line: -abs(lines[line]))[_MOST_LINES - 1 :])
    rest = {f"{len(small)} smaller lines": sum(lines[line] for line in small)}
    return {line: value for line, value in lines.items() if line not in small} | rest


def waterfall(lines: Mapping[str, float], total: str, title: str, currency: str) -> Chart | None:
    """Each line starts where the last one ended, and the final bar is their sum."""
    if not lines:
        return None
    steps = _fewer(lines)
    ends = np.cumsum(list(steps.values())).tolist()
    spans = [*zip([0.0, *ends], ends, strict=False), (0.0, ends[-1])]
    largest = max(abs(end - start) for start, end in spans)
    rows = [
        {
            "row": row,
            "start": start,
            "end": end,
            "right": max(start, end),
            "series": 2 if row == len(steps) else int(end < start),
            "label": "+" * (end > start and row < len(steps))
            + number(end - start, Style.MONEY, largest),
            "Line": name,
            "Amount": money(end - start, currency),
        }
        for row, (name, (start, end)) in enumerate(zip([*steps, total], spans, strict=True))
    ]
    low, high = min(0.0, *ends), max(0.0, *ends)
    scale = alt.Scale(domain=[low, high + 0.17 * (high - low)], nice=False)
    base = plot(rows).encode(y=named_rows([*steps, total]), tooltip=tooltip("Line", "Amount"))
    colour = coloured(
        ["Adds to the profit", "Takes from it", total],
        [drawing.TEAL, drawing.RED, drawing.BLUE],
        shown=(row["series"] for row in rows),
    )
    bars = base.mark_bar(height={"band": 0.7}, cornerRadius=2).encode(
        x=alt.X("start:Q", axis=number_axis(title), scale=scale), x2="end:Q", color=colour
    )
    labels = base.mark_text(align="left", dx=5).encode(x="right:Q", text="label:N")
    return drawing.finish([bars, labels], len(rows) * (28 if len(rows) <= 10 else 22))


def _recipes(instance: Instance, schedule: Schedule) -> tuple[list[str], list[str], np.ndarray]:
    """The names of the bars and of the sources, and the amounts over both."""
    sources, deliveries = blends(instance, schedule)
    bars = []
    for tank in instance.tanks:
        own = {key: parts for key, parts in deliveries.items() if key[2] == tank}
        if len(deliveries) <= _MOST_DELIVERIES:
            noun = f"{instance.period_name} " * all(isinstance(p, int) for p in instance.periods)
            bars += [(f"{b}, {noun}{when}, from {a}", parts) for (when, a, b), parts in own.items()]
        elif own:
            bars.append((f"{tank}, all deliveries", np.sum(list(own.values()), axis=0)))
    amounts = np.array([parts for _, parts in bars])
    if len(sources) > len(drawing.SERIES):  # colours would repeat
        kept = np.sort(np.argsort(-amounts.sum(axis=0))[: len(drawing.SERIES) - 1])
        amounts = np.column_stack([amounts[:, kept], np.delete(amounts, kept, axis=1).sum(axis=1)])
        sources = [*(sources[i] for i in kept), "Other sources"]
    return [name for name, _ in bars], sources, amounts


def recipes_chart(instance: Instance, schedule: Schedule) -> Chart | None:
    """The share of each supply in each delivery or, where those are many, in each product."""
    names, sources, amounts = _recipes(instance, schedule)
    if not names:
        return None
    shares = 100 * amounts / amounts.sum(axis=1, keepdims=True)
    rows: list[Row] = []
    for row, series in np.argwhere(amounts > 0).tolist():
        start, share = float(shares[row, :series].sum()), float(shares[row, series])
        rows.append(
            {
                "row": row,
                "series": series,
                "start": start,
                "end": start + share,
                "middle": start + share / 2,
                "label": f"{share:.0f}" if share >= 4 else "",
                "Delivery": names[row],
                "Source": sources[series],
                "Share": f"{number(share, Style.PERCENT)} %",
                "Amount": amount(float(amounts[row, series]), instance.amount_unit),
            }
        )
    details = tooltip("Delivery", "Source", "Share", "Amount")
    base = plot(rows).encode(y=named_rows(names), tooltip=details)
    scale = alt.Scale(domain=[0, 100], nice=False)
    x = alt.X("start:Q", axis=number_axis("Share of the volume (%)", grid=False), scale=scale)
    bars = base.mark_bar(height={"band": 0.76}).encode(x=x, x2="end:Q", color=coloured(sources))
    labels = base.mark_text(color="white").encode(x="middle:Q", text="label:N")
    return drawing.finish([bars, labels], len(names) * (34 if len(names) <= 6 else 24))
