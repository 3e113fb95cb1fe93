"""What a plan rests on: the instance, summed up for someone who will not open the workbook."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from blendcore.instance.fields import FIELDS, Kind, Rule, table_of
from blendcore.instance.plant import Instance
from blendcore.instance.scope import is_set
from blendcore.rules import RULES
from blendcore.views.compared_runs import distinct
from blendcore.views.figures import Style, amount, counted, listed, table, with_unit
from blendcore.views.tables.conditions import conditions, rule_tables, span, unit_of

_INDICES = {
    Rule.LINEAR: "Linearly",
    Rule.RVP: "Through the vapour pressure index",
    Rule.VISCOSITY: "Through the Refutas viscosity index",
    Rule.FLASH_POINT: "Through the flash point index",
    Rule.POUR_POINT: "Through the pour point index",
}
_FEATURES = {
    "Demand may fall short, at a penalty.": ("shortfall_penalty",),
    "More supply may be bought.": ("max_purchase",),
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
    "Running tanks are filled and drawn at once.": ("running",),
    "Amounts are masses, which the density turns into volumes.": ("amounts_are_mass",),
    "Some qualities are worked out from others.": ("term_quality",),
    "The quality of what arrives differs by period or by cargo.": (
        "arrival_quality",
        "cargo_quality",
    ),
    "Some specs hold on the mixture of a product's streams.": ("spec_on_mix",),
    "Qualities stay a safety margin inside their specs.": ("spec_margin",),
    "Some components count with a blend value in place of their assay.": ("blend_value",),
    "Recipes limit the shares of some components.": ("min_share", "max_share"),
    "Some prices depend on the components delivered.": ("component_price",),
    "Groups of connections share equipment.": ("group_name",),
    "Some groups' flows are limited.": ("group_min_flow", "group_max_flow", "quota_group"),
    "Some groups limit which connections run together.": (
        *("min_running", "max_running", "one_source", "one_destination", "requirement_group"),
    ),
    "Runs are limited, or cost something to start or change.": (
        *("min_batch", "min_run", "max_runs", "start_cost", "change_cost"),
    ),
    "Some tanks wait between a fill and a draw.": ("settling", "opening_wait"),
    "Periods have lengths, and limits and costs are rates.": ("period_length",),
    "Orders and cargoes move within their windows.": ("order_name",),
    "Moving away from an earlier schedule has a cost.": ("replan_cost",),
    "Transfers are rounded to a step.": ("round_to",),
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
_CONNECTION_COLUMNS = {
    "Least flow": "min_flow",
    "Most flow": "max_flow",
    "Cost when in use": "fixed_cost",
    "Cost to move": "unit_cost",
}
_IN_TABLES = {
    *(name for titles in _TANK_COLUMNS.values() for name in titles.values()),
    *_STOCK_COLUMNS.values(),
    *_CONNECTION_COLUMNS.values(),
    *("unit", "rule", "exponent", "by_mass", "is_density", "range_min", "range_max"),
    *("opening_quality", "spec_min", "spec_max"),
}


def plant_summary(instance: Instance) -> str:
    supply, blend, demand, headers = (len(instance.tanks_of(kind)) for kind in Kind)
    parts = [
        *([counted(headers, "header")] if headers else []),
        counted(len(instance.arcs), "connection"),
        counted(len(instance.qualities), "quality", "qualities"),
    ]
    return (
        f"{supply:,} supply, {blend:,} blending and {counted(demand, 'demand tank')}, with "
        f"{listed(parts)}, over {counted(len(instance.periods), instance.period_name)}."
    )


def features(instance: Instance) -> list[str]:
    """A sentence for each optional part of the model that the instance uses."""
    given = {name for name in FIELDS if is_set(instance, name).any()}
    used = ["Headers mix what passes through them."] if instance.tanks_of(Kind.HEADER) else []
    used += [sentence for sentence, fields in _FEATURES.items() if given.intersection(fields)]
    told = _IN_TABLES.union(*_FEATURES.values())
    for rule in RULES:
        labels = [f.label for f in rule.fields if f.name in given and not table_of(f)]
        filled = (declared for declared in rule.tables if instance.data.sizes[declared.axis])
        labels += [declared.titles.split("|")[0].lower() for declared in filled]
        if labels and told.isdisjoint(field.name for field in rule.fields):
            used.append(f"The plan sets: {listed(labels)}.")
    changing = ("price", "cost", "spec_min", "spec_max", "min_level", "max_level", "max_flow")
    arrays = map(instance.array, (*changing, "fixed_cost", "unit_cost"))
    if any((values != values[..., :1]).any() for values in arrays):
        used.append(f"Some prices, costs, specs or limits change by {instance.period_name}.")
    return used


def assumptions(instance: Instance) -> dict[str, pd.DataFrame]:
    """Tables by title, without the empty ones. A value that changes by period is a range."""
    tables = {
        "Supplies": _tanks(instance, Kind.SUPPLY),
        "Blending tanks": _tanks(instance, Kind.BLEND),
        "Headers": _headers(instance),
        "Demand": _tanks(instance, Kind.DEMAND),
        "Qualities": _qualities(instance),
        "Quality of supplies and opening stock": _source_qualities(instance),
        "Specs": _specs(instance),
        "Connections": _connections(instance),
        **rule_tables(instance),
        "Outages and other conditions": conditions(instance, _IN_TABLES),
    }
    return {title: frame for title, frame in tables.items() if not frame.empty}


def _summary(
    names: dict[str, list[str]], values: dict[str, np.ndarray], unlimited: Sequence[str] = ()
) -> pd.DataFrame:
    """A row for each name. Columns that hold nothing but zeros and blanks are left out, and
    in the `unlimited` ones a blank would read as nothing."""
    columns: dict[str, list[Any]] = dict(names)
    styles = dict.fromkeys(names, Style.TEXT)
    for title, array in values.items():
        cells = [span(np.atleast_1d(row)) for row in array]
        if title in unlimited:
            cells = ["No limit" if cell is None else cell for cell in cells]
        if not any(cells) and not (title in ("Least", "Most") and 0 in cells):
            continue
        varies = any(isinstance(cell, str) for cell in cells)
        styles[title] = Style.SPAN if varies else Style.QUALITY
        columns[title] = [amount(c) if varies and not isinstance(c, str) else c for c in cells]
    return table(zip(*columns.values(), strict=True), styles)


def _tanks(instance: Instance, kind: Kind) -> pd.DataFrame:
    chosen = instance.array("kind") == kind.value
    values, unlimited = {}, []
    for title, name in (_TANK_COLUMNS[kind] | _STOCK_COLUMNS).items():
        field, array = FIELDS[name], instance.array(name)[chosen]
        heading = with_unit(title, unit_of(instance, field))
        if title.endswith("in all"):
            array = (array * (instance.array("period_length") if field.rate else 1)).sum(axis=1)
            unlimited.append(heading)
        values[heading] = array
    return _summary({"Tank": instance.tanks_of(kind)}, values, unlimited)


def _headers(instance: Instance) -> pd.DataFrame:
    arcs = instance.arcs
    rows = [
        (name, *(", ".join(arc[end] for arc in arcs if arc[1 - end] == name) for end in (0, 1)))
        for name in instance.tanks_of(Kind.HEADER)
    ]
    return table(rows, dict.fromkeys(("Header", "Takes from", "Sends to"), Style.TEXT))


def quality_titles(instance: Instance) -> list[str]:
    return list(map(with_unit, instance.qualities, instance.unit.values))


def _qualities(instance: Instance) -> pd.DataFrame:
    rows = [
        (
            name,
            unit,
            _INDICES.get(rule, f"Through the power {power:g}"),
            "Mass" if mass else "Volume",
        )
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
    given = (is_set(instance, "spec_min") | is_set(instance, "spec_max")).any(axis=2)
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
        with_unit(title, unit_of(instance, FIELDS[name])): instance.array(name)
        for title, name in _CONNECTION_COLUMNS.items()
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
