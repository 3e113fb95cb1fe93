"""Charts of one schedule that take the page's width: profit and recipes."""

from collections.abc import Mapping

import altair as alt
import numpy as np

from blendcore.instance.plant import Instance
from blendcore.schedule.decisions import Schedule
from blendcore.solve.result import Result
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
from blendcore.views.figures import Style, amount, apportioned, money, number, signed, with_unit
from blendcore.views.profit_split import split
from blendcore.views.tables.profit import shown_lines
from blendcore.views.tables.recipes import blends

_MOST_LINES, _MOST_BRIEF = 18, 8
_MOST_DELIVERIES = 16
_GAIN, _LOSS, _PART, _TOTAL = range(4)
_RESPONSE = "Changing the schedule, in all"


def profit_chart(instance: Instance, schedule: Schedule, brief: bool = False) -> Chart | None:
    """From sales, through each cost, to the profit."""
    lines = _fewer(shown_lines(instance, schedule), _MOST_BRIEF if brief else _MOST_LINES)
    steps = [(name, value, _GAIN if value > 0 else _LOSS) for name, value in lines.items()]
    title = with_unit("Amount", instance.currency)
    return _waterfall(steps, "Profit", title, instance.currency)


def split_chart(old: Result, new: Result, brief: bool = False) -> Chart | None:
    """From one profit to another: the new prices at the old schedule, and then the response.

    The parts of the response offset one another, so they are grey, and only their sum has a colour.
    Beside new prices, a `brief` chart has only that sum.
    """
    parts, currency = split(old, new), old.instance.currency
    if parts is None:
        return None
    prices = _fewer(parts.prices, _MOST_BRIEF - 3, "other new prices")
    response = _fewer(parts.response, _MOST_BRIEF if brief else _MOST_LINES, "smaller moves")
    steps = [(name, value, _GAIN if value > 0 else _LOSS) for name, value in prices.items()]
    if not (brief and prices):
        steps += [(name, value, _PART) for name, value in response.items()]
    if prices and response:
        kind = _GAIN if parts.of_response > 0 else _LOSS
        steps.append(("Changing the schedule" if brief else _RESPONSE, parts.of_response, kind))
    was, now = (money(side.profit, currency, parts.like) for side in (old, new))
    title = f"Change in profit, from {was} to {now}"
    return _waterfall(steps, "Difference in profit", title, currency, parts.like)


def _fewer(lines: Mapping[str, float], most: int, noun: str = "smaller lines") -> dict[str, float]:
    if len(lines) <= most:
        return dict(lines)
    small = set(sorted(lines, key=lambda line: -abs(lines[line]))[most - 1 :])
    rest = {f"{len(small)} {noun}": sum(lines[line] for line in small)}
    return {line: value for line, value in lines.items() if line not in small} | rest


def _waterfall(
    steps: list[tuple[str, float, int]], total: str, title: str, currency: str, like: float = 0.0
) -> Chart | None:
    """Each step starts where the last one ended, but for the sum of the response and the total."""
    if not steps:
        return None
    spans, reached = [], 0.0
    for name, value, _ in steps:
        reached += 0.0 if name == _RESPONSE else value
        spans.append((reached - value, reached))
    steps, spans = [*steps, (total, reached, _TOTAL)], [*spans, (0.0, reached)]
    like = like or max(abs(value) for _, value, _ in steps)
    rows: list[Row] = [
        {
            "row": row,
            "start": start,
            "end": end,
            "right": max(start, end),
            "series": series,
            "label": (money if series == _TOTAL else signed)(value, "", like),
            "Line": name,
            "Amount": money(value, currency, like),
        }
        for row, ((name, value, series), (start, end)) in enumerate(zip(steps, spans, strict=True))
    ]
    low, high = min(map(min, spans)), max(map(max, spans))
    scale = alt.Scale(domain=[low, high + 0.17 * (high - low)], nice=False)
    names = [name for name, _, _ in steps]
    base = plot(rows).encode(y=named_rows(names), tooltip=tooltip("Line", "Amount"))
    colour = coloured(
        ["Adds to the profit", "Takes from it", "One move among others that offset it", total],
        [drawing.TEAL, drawing.RED, drawing.GREY, drawing.BLUE],
        shown=(row["series"] for row in rows),
    )
    bars = base.mark_bar(height={"band": 0.7}, cornerRadius=2).encode(
        x=alt.X("start:Q", axis=number_axis(title), scale=scale), x2="end:Q", color=colour
    )
    labels = base.mark_text(align="left", dx=5).encode(x="right:Q", text="label:N")
    return drawing.finish([bars, labels], len(rows) * (28 if len(rows) <= 6 else 22))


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
    whole = [apportioned(parts, 0, 100) for parts in shares.tolist()]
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
                "label": f"{whole[row][series]:.0f}" if share >= 4 else "",
                "Delivery": names[row],
                "Source": sources[series],
                "Share": f"{number(share, Style.PERCENT)} %",
                "Amount": amount(float(amounts[row, series]), instance.amount_unit),
            }
        )
    details = tooltip("Delivery", "Source", "Share", "Amount")
    base = plot(rows).encode(y=named_rows(names), tooltip=details)
    scale = alt.Scale(domain=[0, 100], nice=False)
    x = alt.X("start:Q", axis=number_axis("Share of the amount (%)", grid=False), scale=scale)
    bars = base.mark_bar(height={"band": 0.76}).encode(x=x, x2="end:Q", color=coloured(sources))
    labels = base.mark_text(color="white").encode(x="middle:Q", text="label:N")
    return drawing.finish([bars, labels], len(names) * (34 if len(names) <= 6 else 24))
