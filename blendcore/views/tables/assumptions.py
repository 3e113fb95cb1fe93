"""What a plan rests on: the instance, summed up for someone who will not open the workbook."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from blendcore.instance.fields import FIELDS, Kind, Rule
from blendcore.instance.phrases import capitalised, periods_text
from blendcore.instance.plant import Instance
from blendcore.views.compared_runs import distinct
from blendcore.views.figures import MISSING, Style, amount, counted, table, with_unit

_RULES = {
    Rule.LINEAR: "Linearly",
    Rule.RVP: "Through the vapour pressure index",
    Rule.VISCOSITY: "Through the Refutas viscosity index",
    Rule.FLASH_POINT: "Through the flash point index",
    Rule.POUR_POINT: "Through the pour point index",
}
_FEATURES = {
    "Demand may fall short, at a penalty.": ("shortfall_penalty",),
    "More supply may be bought, up to a limit.": ("max_purchase",),
    "Some tanks or connections have outages.": ("tank_outage", "arc_outage"),
    "Pumps limit what some tanks take in or send out.": ("max_inflow", "max_outflow"),
    "Holding stock has a cost.": ("holding_cost",),
    "Some tanks must end with a given stock.": ("closing_target",),
    "The value of closing stock counts towards the profit.": ("closing_value",),
    "The planner has fixed or forbidden some decisions.": (
        "fixed_flow",
        "fixed_purchase",
        "fixed_withdrawal",
    ),
    "Some qualities blend by mass.": ("by_mass",),
    "Some qualities blend through a nonlinear index.": ("rule",),
}
_CONDITIONS = {
    "tank_outage": "Outage",
    "arc_outage": "Outage",
    "max_inflow": "Most inflow",
    "max_outflow": "Most outflow",
    "holding_cost": "Holding cost",
    "closing_target": "Least closing stock",
    "closing_value": "Value of closing stock",
    "fixed_flow": "Fixed transfer",
    "fixed_purchase": "Fixed purchase",
    "fixed_withdrawal": "Fixed withdrawal",
}
_STOCK_COLUMNS = {"Opening stock": "opening", "Least stock": "min_level", "Capacity": "max_level"}
_TANK_COLUMNS: dict[Kind, dict[str, str]] = {
    Kind.SUPPLY: {
        "Cost": "cost",
        "Arrivals in all": "arrival",
        "May buy in all": "max_purchase",
        "Purchase premium": "purchase_premium",
    },
    Kind.BLEND: {},
    Kind.DEMAND: {
        "Price": "price",
        "Least demand in all": "min_demand",
        "Most demand in all": "max_demand",
        "Shortfall penalty": "shortfall_penalty",
    },
}
_PRICED = (
    "cost",
    "price",
    "purchase_premium",
    "shortfall_penalty",
    "holding_cost",
    "closing_value",
)


def rate_unit(instance: Instance) -> str:
    """The unit of a price, such as "$/bbl"."""
    if instance.currency and instance.amount_unit:
        return f"{instance.currency}/{instance.amount_unit}"
    return f"{instance.currency} per unit" if instance.currency else ""


def plant_summary(instance: Instance) -> str:
    supply, blend, demand = (len(instance.tanks_of(kind)) for kind in Kind)
    return (
        f"{supply:,} supply, {blend:,} blending and {counted(demand, 'demand tank')}, with "
        f"{counted(len(instance.arcs), 'connection')} and "
        f"{counted(len(instance.qualities), 'quality', 'qualities')}, over "
        f"{counted(len(instance.periods), instance.period_name)}."
    )


def _given(instance: Instance, field: str) -> np.ndarray:
    """Where a field differs from the value that means "not used"."""
    values, default = instance.data[field].values, FIELDS[field].default
    return ~np.isnan(values) if pd.isna(default) else values != default


def features(instance: Instance) -> list[str]:
    """A sentence for each optional part of the model that the instance uses."""
    used = [
        sentence
        for sentence, fields in _FEATURES.items()
        if any(_given(instance, field).any() for field in fields)
    ]
    changing = ("price", "cost", "spec_min", "spec_max", "min_level", "max_level", "max_flow")
    arrays = (instance.data[field].values for field in (*changing, "fixed_cost", "unit_cost"))
    if any((values != values[..., :1]).any() for values in arrays):
        used.append(f"Some prices, costs, specs or limits change by {instance.period_name}.")
    return used


def assumptions(instance: Instance) -> dict[str, pd.DataFrame]:
    """Tables by title, without the empty ones. A value that changes by period is a range."""
    tables = {
        "Supplies": _tanks(instance, Kind.SUPPLY),
        "Blending tanks": _tanks(instance, Kind.BLEND),
        "Demand": _tanks(instance, Kind.DEMAND),
        "Qualities": _qualities(instance),
        "Quality of supplies and opening stock": _source_qualities(instance),
        "Specs": _specs(instance),
        "Connections": _connections(instance),
        "Outages and other conditions": _conditions(instance),
    }
    return {title: frame for title, frame in tables.items() if not frame.empty}


def _span(values: np.ndarray) -> float | str | None:
    given = values[np.isfinite(values)]
    if not given.size:
        return None
    low, high, always = float(given.min()), float(given.max()), given.size == values.size
    if low == high and always:
        return low
    text = amount(low) if low == high else f"{amount(low)} to {amount(high)}"
    return text if always else f"{text}, at times"


def _summary(names: dict[str, list[str]], values: dict[str, np.ndarray]) -> pd.DataFrame:
    """A row for each name. Columns that hold nothing but zeros and blanks are left out."""
    columns: dict[str, list[Any]] = dict(names)
    styles = dict.fromkeys(names, Style.TEXT)
    for title, array in values.items():
        cells = [_span(np.atleast_1d(row)) for row in array]
        if not any(cells) and not (title in ("Least", "Most") and 0 in cells):
            continue
        varies = any(isinstance(cell, str) for cell in cells)
        styles[title] = Style.SPAN if varies else Style.QUALITY
        columns[title] = [amount(c) if varies and not isinstance(c, str) else c for c in cells]
    return table(zip(*columns.values(), strict=True), styles)


def _tanks(instance: Instance, kind: Kind) -> pd.DataFrame:
    unit, chosen = instance.amount_unit, instance.data["kind"].values == kind.value
    values = {}
    for title, field in (_TANK_COLUMNS[kind] | _STOCK_COLUMNS).items():
        array = instance.data[field].values[chosen]
        heading = with_unit(title, rate_unit(instance) if field in _PRICED else unit)
        values[heading] = array.sum(axis=1) if title.endswith("in all") else array
    return _summary({"Tank": instance.tanks_of(kind)}, values)


def quality_titles(instance: Instance) -> list[str]:
    return list(map(with_unit, instance.qualities, instance.unit.values))


def _qualities(instance: Instance) -> pd.DataFrame:
    rows = [
        (name, unit, _RULES.get(rule, f"Through the power {power:g}"), "Mass" if mass else "Volume")
        for name, unit, rule, power, mass in zip(
            instance.qualities,
            *(instance.data[field].values for field in ("unit", "rule", "exponent", "by_mass")),
            strict=True,
        )
    ]
    return table(rows, dict.fromkeys(("Quality", "Unit", "Blends", "Weighted by"), Style.TEXT))


def _source_qualities(instance: Instance) -> pd.DataFrame:
    values, kinds = instance.opening_quality.values.T, instance.data["kind"].values
    holds = (kinds == Kind.SUPPLY) | ((kinds == Kind.BLEND) & (instance.opening.values > 0))
    rows = [
        (tank, *values[i])
        for i, tank in enumerate(instance.tanks)
        if holds[i] and np.isfinite(values[i]).any()
    ]
    first, *titles = distinct(["Tank", *quality_titles(instance)])
    return table(rows, {first: Style.TEXT} | dict.fromkeys(titles, Style.QUALITY))


def _specs(instance: Instance) -> pd.DataFrame:
    given = (_given(instance, "spec_min") | _given(instance, "spec_max")).any(axis=2)
    tank, quality = np.nonzero(given.T)
    tanks, titles = instance.tanks, quality_titles(instance)
    return _summary(
        {"Tank": [tanks[i] for i in tank], "Quality": [titles[q] for q in quality]},
        {
            "Least": instance.spec_min.values[quality, tank],
            "Most": instance.spec_max.values[quality, tank],
        },
    )


def _connections(instance: Instance) -> pd.DataFrame:
    """Connections from one tank share a row where their limits and costs are the same."""
    values = {
        with_unit("Least flow", instance.amount_unit): instance.min_flow.values,
        with_unit("Most flow", instance.amount_unit): instance.max_flow.values,
        with_unit("Cost when in use", instance.currency): instance.fixed_cost.values,
        with_unit("Cost to move", rate_unit(instance)): instance.unit_cost.values,
    }
    arcs = instance.arcs
    alike = defaultdict(list)
    for arc, (origin, _) in enumerate(arcs):
        alike[origin, *(array[arc].tobytes() for array in values.values())].append(arc)
    first = [group[0] for group in alike.values()]
    names = {
        "From": [arcs[arc][0] for arc in first],
        "To": [", ".join(arcs[arc][1] for arc in group) for group in alike.values()],
    }
    return _summary(names, {title: array[first] for title, array in values.items()})


def _when(instance: Instance, chosen: np.ndarray) -> str:
    return capitalised(periods_text(instance, np.flatnonzero(chosen).tolist()) or "throughout")


def _condition_rows(instance: Instance, field: str) -> Iterator[tuple[str, str, str, str]]:
    dims, given = FIELDS[field].dims, _given(instance, field)
    places = instance.tanks if dims[0] == "tank" else [f"{a} → {b}" for a, b in instance.arcs]
    unit = rate_unit(instance) if field in _PRICED else instance.amount_unit
    for i, place in enumerate(places):
        values, chosen = np.atleast_1d(instance.data[field].values[i]), np.atleast_1d(given[i])
        forbidden = chosen & (values == 0) & (field == "fixed_flow")
        if forbidden.any():
            when = _when(instance, forbidden)
            yield "Forbidden transfer", place, when, MISSING
        if (chosen := chosen & ~forbidden).any():
            when = _when(instance, chosen) if len(dims) > 1 else "At the end"
            span = None if values.dtype == bool else _span(values[chosen])
            value = f"{span} {unit}".strip() if isinstance(span, str) else amount(span, unit)
            yield _CONDITIONS[field], place, when, value


def _conditions(instance: Instance) -> pd.DataFrame:
    """Places share a row where a condition is the same for them."""
    places = defaultdict(list)
    for field in _CONDITIONS:
        for condition, place, when, value in _condition_rows(instance, field):
            places[condition, when, value].append(place)
    rows = [(what, ", ".join(names), when, value) for (what, when, value), names in places.items()]
    styles = dict.fromkeys(("Condition", "Where", "When"), Style.TEXT)
    return table(rows, styles | {"Value": Style.SPAN})
