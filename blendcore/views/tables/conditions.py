"""The operating rules' inputs, in tables made from their declarations."""

from collections import defaultdict
from collections.abc import Collection, Iterator

import numpy as np
import pandas as pd

from blendcore.instance.fields import FIELDS, TABLES, Field, fields_of, keys_of, table_of
from blendcore.instance.phrases import capitalised, periods_text
from blendcore.instance.plant import Instance
from blendcore.instance.scope import is_set
from blendcore.views.compared_runs import distinct
from blendcore.views.figures import MISSING, Style, amount, counted, table, with_unit

_MOST_ROWS = 12  # of one condition, beyond which they are summed up in one
_TITLES = {
    "max_inflow": "Most inflow",
    "max_outflow": "Most outflow",
    "closing_target": "Least closing stock",
    "closing_value": "Value of closing stock",
    "fixed_flow": "Fixed transfer",
    "running": "Running tank",
    "period_length": "Period length",
}
_AT_THE_END = ("closing_target", "closing_value")
_FIRST = ("tank_outage", "arc_outage")

Condition = tuple[str, str, str, str]  # what, where, when and the value


def rate_unit(instance: Instance) -> str:
    """The unit of a price, such as "$/bbl"."""
    if instance.currency and instance.amount_unit:
        return f"{instance.currency}/{instance.amount_unit}"
    return f"{instance.currency} per unit" if instance.currency else ""


def unit_of(instance: Instance, field: Field) -> str:
    units = {"amount": instance.amount_unit, "money": instance.currency, "share": "%"}
    return rate_unit(instance) if field.unit == "money per amount" else units.get(field.unit, "")


def span(values: np.ndarray) -> float | str | None:
    """One figure, or the range of those that differ by period."""
    given = values[np.isfinite(values)]
    if not given.size:
        return None
    low, high, always = float(given.min()), float(given.max()), given.size == values.size
    if low == high and always:
        return low
    text = amount(low) if low == high else f"{amount(low)} to {amount(high)}"
    return text if always else f"{text}, at times"


def _text(field: Field, values: np.ndarray, unit: str = "") -> str:
    values = np.ravel(values)
    if isinstance(field.default, bool):
        return "Yes" if values.all() else "At times" if values.any() else "No"
    if isinstance(field.default, str):
        return ", ".join(dict.fromkeys(filter(None, values))) or MISSING
    found = span(values * (100 if field.unit == "share" else 1))
    return f"{found} {unit}".strip() if isinstance(found, str) else amount(found, unit)


def rule_tables(instance: Instance) -> dict[str, pd.DataFrame]:
    """A table for each that the rules declare and the plan fills, by its sheet's title."""
    return {
        declared.titles.split("|")[0]: _rule_table(instance, axis)
        for axis, declared in TABLES.items()
        if instance.data.sizes[axis]
    }


def _rule_table(instance: Instance, axis: str) -> pd.DataFrame:
    """The usual fields have columns, and the rarer ones share the last."""
    used = [f for f in fields_of(axis) if _in_row(f) and is_set(instance, f.name).any()]
    main = [field for field in used if field.need != "optional"]
    rows = range(instance.data.sizes[axis])
    columns = [[_text(f, instance.array(f.name)[i : i + 1]) for i in rows] for f in main]
    titles = [with_unit(f.titles.split("|")[0], unit_of(instance, f)) for f in main]
    styles = [Style.SPAN if isinstance(f.default, float) else Style.TEXT for f in main]
    if rare := [(field, is_set(instance, field.name)) for field in used if field not in main]:
        said = ([_phrase(instance, f, i) for f, given in rare if given[i].any()] for i in rows)
        columns.append([capitalised("; ".join(phrases)) or MISSING for phrases in said])
        titles, styles = [*titles, "Conditions"], [*styles, Style.TEXT]
    cells = list(zip(*columns, strict=True))
    if len(keys_of(axis)) > 2 and styles[len(keys_of(axis)) - 1] == Style.TEXT:
        cells = _gathered(cells, len(keys_of(axis)) - 1)
    return table(cells, dict(zip(distinct(titles), styles, strict=True)))


def _gathered(rows: list[tuple[str, ...]], column: int) -> list[tuple[str, ...]]:
    """Rows that differ only in one column share a row."""
    alike = defaultdict(list)
    for row in rows:
        alike[row[:column], row[column + 1 :]].append(row[column])
    return [(*before, ", ".join(names), *after) for (before, after), names in alike.items()]


def _in_row(field: Field) -> bool:
    return bool(table_of(field)) and not field.sheet and field.dims[1:] in ((), ("period",))


def _phrase(instance: Instance, field: Field, row: int) -> str:
    values = instance.array(field.name)[row : row + 1]
    if isinstance(field.default, bool):
        return field.label if values.all() else f"{field.label} at times"
    return f"{field.label}: {_text(field, values, unit_of(instance, field))}"


def conditions(instance: Instance, shown: Collection[str]) -> pd.DataFrame:
    """Every field in use that neither the rules' tables nor those `shown` hold.

    Places share a row where a condition is the same for them.
    """
    rows: list[Condition] = []
    for field in sorted(FIELDS.values(), key=lambda f: (f.name not in _FIRST, f.since)):
        if field.name in shown or _in_row(field):
            continue
        places = defaultdict(list)
        for what, place, when, value in _conditions(instance, field):
            places[what, when, value].append(place)
        found = [(what, ", ".join(at), when, value) for (what, when, value), at in places.items()]
        rows += found if len(found) <= _MOST_ROWS else [_summed_up(instance, field)]
    styles = dict.fromkeys(("Condition", "Where", "When"), Style.TEXT)
    return table(rows, styles | {"Value": Style.SPAN})


def _title(field: Field) -> str:
    return _TITLES.get(field.name, capitalised(field.label))


def _when(instance: Instance, field: Field, chosen: np.ndarray) -> str:
    if "period" not in field.dims:
        return "At the end" if field.name in _AT_THE_END else "Throughout"
    return capitalised(periods_text(instance, np.flatnonzero(chosen).tolist()) or "throughout")


def _by_place(instance: Instance, field: Field) -> tuple[np.ndarray, np.ndarray]:
    """The values and where they are set, with a last axis for the periods in any case."""
    values, given = instance.array(field.name), is_set(instance, field.name)
    return (values, given) if "period" in field.dims else (values[..., None], given[..., None])


def _place(instance: Instance, axis: str, position: int) -> str:
    if axis == "arc":
        return f"{instance.array('origin')[position]} → {instance.array('destination')[position]}"
    names = [key.name for key in keys_of(axis)] if axis in TABLES else [axis]
    return " / ".join(str(instance.array(name)[position]) for name in names)


def _conditions(instance: Instance, field: Field) -> Iterator[Condition]:
    values, given = _by_place(instance, field)
    axes = [dim for dim in field.dims if dim != "period"]
    for index in map(tuple, np.argwhere(given.any(axis=-1)).tolist()):
        at = dict(zip(axes, index, strict=True))
        place = " of ".join(_place(instance, *position) for position in at.items()) or "The plan"
        unit = instance.array("unit")[at["quality"]] if "quality" in at else ""
        unit = unit if field.unit == "quality" else unit_of(instance, field)
        forbidden = given[index] & (values[index] == 0) & (field.name == "fixed_flow")
        if forbidden.any():
            yield "Forbidden transfer", place, _when(instance, field, forbidden), MISSING
        if (chosen := given[index] & ~forbidden).any():
            value = MISSING if values.dtype == bool else _text(field, values[index][chosen], unit)
            yield _title(field), place, _when(instance, field, chosen), value


def _summed_up(instance: Instance, field: Field) -> Condition:
    values, given = _by_place(instance, field)
    noun = {"arc": "connection", "tank": "tank"}.get(field.dims[0], "place")
    comparable = isinstance(field.default, float) and field.unit != "quality"
    return (
        _title(field),
        counted(int(given.any(axis=-1).sum()), noun),
        _when(instance, field, np.atleast_1d(given.reshape(-1, given.shape[-1]).any(axis=0))),
        _text(field, values[given], unit_of(instance, field)) if comparable else MISSING,
    )
