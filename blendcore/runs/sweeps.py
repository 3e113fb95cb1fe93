"""Sweeps: the variants of a scenario that differ in one figure, or a grid of scenarios."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from difflib import get_close_matches
from itertools import product
from typing import Any

import numpy as np

from blendcore.errors import InputError, Problem
from blendcore.instance.fields import FIELDS, TABLES, Field
from blendcore.instance.phrases import capitalised, nearest, quoted
from blendcore.instance.plant import Instance, Period
from blendcore.instance.validation import validate
from blendcore.runs.store import Store

MOST_RUNS = 2000


# The first release gave these a name or a title of their own, which still hold. They come first.
_FAMILIAR = {
    "price": ("price", "Price"),
    "cost": ("cost", "Supply cost"),
    "min_demand": ("demand", "Demand"),
    "max_demand": ("max-demand", "Maximum demand"),
    "max_purchase": ("max-purchase", "Purchase limit"),
    "max_level": ("capacity", "Tank capacity"),
    "max_inflow": ("max-inflow", "Inflow limit"),
    "max_outflow": ("max-outflow", "Outflow limit"),
    "max_flow": ("max-flow", "Connection capacity"),
    "spec_min": ("spec-min", "Lower spec"),
    "spec_max": ("spec-max", "Upper spec"),
}


def _kind_and_title(field: Field) -> tuple[str, str]:
    """A label such as "value" leans on its sheet, so the table or the field's name is added."""
    words = field.name.split("_")
    if table := next((TABLES[dim] for dim in field.dims if dim in TABLES), None):
        title = field.label if table.noun in field.label else f"{table.noun}: {field.label}"
    else:
        title = field.label if " " in field.label else " ".join(words)
    return _FAMILIAR.get(field.name, ("-".join(words), capitalised(title)))


_NUMERIC = [f for f in FIELDS.values() if type(f.default) is float]
_FIELD_OF = {
    _kind_and_title(field)[0]: field for field in [*map(FIELDS.__getitem__, _FAMILIAR), *_NUMERIC]
}
KINDS = dict(map(_kind_and_title, _FIELD_OF.values()))


@dataclass(frozen=True)
class Parameter:
    """One figure of an instance. `place` names a tank, a connection's ends or a table's row, and
    then any quality; `index` finds it in the field's dimensions before the period."""

    kind: str
    place: tuple[str, ...]
    index: tuple[int, ...]

    @property
    def declared(self) -> Field:
        return _FIELD_OF[self.kind]

    @property
    def field(self) -> str:
        return self.declared.name

    @property
    def timed(self) -> bool:
        return "period" in self.declared.dims

    @property
    def label(self) -> str:
        return (" → " if "arc" in self.declared.dims else ", ").join(self.place)

    def current(self, instance: Instance) -> tuple[float, float]:
        """Its least and its greatest value over the periods; not finite where it is not set."""
        values = instance.data[self.field].values[self.index]
        return float(np.fmin.reduce(values, None)), float(np.fmax.reduce(values, None))

    def unit(self, instance: Instance) -> str:
        match self.declared.unit:
            case "quality":
                return self._quality_unit(instance)
            case "money per amount":
                return instance.currency and f"{instance.currency}/{instance.amount_unit or 'unit'}"
            case "money":
                return instance.currency
            case "amount":
                return instance.amount_unit
        return ""

    def _quality_unit(self, instance: Instance) -> str:
        """The quality is one of its dimensions, or else its row names one."""
        if "quality" in (dims := self.declared.dims):
            return instance.unit.values[self.index[dims.index("quality")]]
        units = dict(zip(instance.qualities, instance.unit.values, strict=True))
        naming = (f.name for f in FIELDS.values() if f.dims == dims[:1] and f.refers == "quality")
        return next((units.get(instance.data[n].values[self.index[0]], "") for n in naming), "")


@dataclass(frozen=True)
class Variant:
    point: float | str
    name: str
    instance: Instance
    scenario_id: int


@dataclass(frozen=True)
class Plan:
    title: str
    axis: str
    variants: tuple[Variant, ...]


def parameters(instance: Instance, kind: str) -> list[Parameter]:
    """Each figure of that kind which the instance has."""
    if kind not in _FIELD_OF:
        close = nearest(kind, KINDS)
        advice = f'Did you mean "{close}"?' if close else f"Choose one of {', '.join(KINDS)}."
        raise _refusal(f"{quoted(kind)} cannot be varied. {advice}")
    field = _FIELD_OF[kind]
    dims = [dim for dim in field.dims if dim != "period"]
    spoken = sorted(dims, key=lambda dim: dim == "quality")
    found = []
    for rows in product(*(_places(instance, field, dim).items() for dim in spoken)):
        index = tuple(rows[spoken.index(dim)][0] for dim in dims)
        found.append(Parameter(kind, tuple(name for _, names in rows for name in names), index))
    return found


def kinds_in(instance: Instance) -> list[str]:
    """The kinds of which the instance has a figure."""
    return [
        kind
        for kind, field in _FIELD_OF.items()
        if all(_places(instance, field, dim) for dim in field.dims if dim != "period")
    ]


def _places(instance: Instance, field: Field, dim: str) -> dict[int, tuple[str, ...]]:
    """The positions along a dimension at which the field has a meaning, each with its names."""
    if dim == "arc":
        return dict(enumerate(instance.arcs))
    if dim == "tank":
        kinds = instance.data["kind"].values
        return {n: (tank,) for n, tank in enumerate(instance.tanks) if kinds[n] in field.kinds}
    if dim not in TABLES:
        return {at: (str(label),) for at, label in enumerate(instance.data[dim].values)}
    keys = [instance.data[f.name].values for f in FIELDS.values() if f.key and f.dims == (dim,)]
    rows = ([str(key[at]) for key in keys] for at in range(instance.data.sizes[dim]))
    return {at: _row_names(names) or (str(at + 1),) for at, names in enumerate(rows)}


def _row_names(keys: list[str]) -> tuple[str, ...]:
    """Blank keys at the end are left out, and any before them are written as "-"."""
    while keys and not keys[-1]:
        keys.pop()
    return tuple(key or "-" for key in keys)


def parameter_at(instance: Instance, kind: str, place: Sequence[str]) -> Parameter:
    """The figure that the planner has named."""
    known = {" ".join(f'"{name}"' for name in p.place): p for p in parameters(instance, kind)}
    asked = " ".join(f'"{name}"' for name in place)
    if asked in known:
        return known[asked]
    close = get_close_matches(asked, known, n=5, cutoff=0)
    advice = f"The nearest are {', '.join(close)}." if close else "Vary something else."
    if "" in known:
        advice = "It belongs to the whole plan, so give no name."
    raise _refusal(f"there is no {KINDS[kind].lower()} at {asked or 'no place'}. {advice}")


def steps(start: float, stop: float, count: int) -> list[float]:
    """Evenly spaced values, both ends included."""
    if not 2 <= count <= MOST_RUNS:
        raise _refusal(f"{count} steps cannot be used. Give from 2 to {MOST_RUNS:,}.")
    if not math.isfinite(stop - start) or start == stop:
        raise _refusal(f"{start:g} to {stop:g} is no range. Give two different numbers.")
    return [float(f"{value:.12g}") for value in np.linspace(start, stop, count)]


def unchanged(store: Store, scenario_id: int) -> Variant:
    name = store.scenarios.get(scenario_id).name
    return Variant(name, name, store.scenarios.instance(scenario_id), scenario_id)


def grid(store: Store, scenario_ids: Sequence[int]) -> Plan:
    variants = tuple(unchanged(store, scenario_id) for scenario_id in dict.fromkeys(scenario_ids))
    if not variants:
        raise _refusal("it has no scenarios. Choose at least one.")
    more = f" and {len(variants) - 3} more" if len(variants) > 3 else ""
    return Plan(", ".join(variant.name for variant in variants[:3]) + more, "Scenario", variants)


def vary(
    store: Store,
    scenario_id: int,
    parameter: Parameter,
    values: Sequence[float],
    percent: bool = False,
    periods: Sequence[Period] | None = None,
) -> Plan:
    """Set the figure to each value, or to that percentage of what it is, in the given periods."""
    base = unchanged(store, scenario_id)
    values = list(dict.fromkeys(map(float, values)))
    if not 0 < len(values) <= MOST_RUNS or not all(map(math.isfinite, values)):
        raise _refusal(f"its values cannot be used. Give from 1 to {MOST_RUNS:,} finite numbers.")
    when = _chosen_periods(base.instance, periods)
    subject = KINDS[parameter.kind] + (parameter.label and f" ({parameter.label})")
    if periods and not parameter.timed:
        raise _refusal(f"{subject} is one figure for all periods. Leave the periods out.")
    at: tuple[Any, ...] = (*parameter.index, when if parameter.timed else np.newaxis)
    if not when.all():
        labels = ", ".join(map(str, base.instance.data["period"].values[when]))
        subject += f" in {base.instance.period_name} {labels}"
    present = base.instance.data[parameter.field].values[at]
    if percent and not _scalable(base.instance, parameter, present):
        raise _refusal(f"{subject} is zero or not set. Give values, not percentages.")
    variants, problems = [], []
    for value in values:
        setting = f"{subject} at {value:.12g}{' %' if percent else ''}"
        changed = _changed(base.instance, parameter, at, value, percent)
        try:
            validate(changed)
        except InputError as error:
            problems += [Problem(setting, str(problem)) for problem in error.problems]
        variants.append(Variant(value, f"{base.name}, {setting}", changed, scenario_id))
    if problems:
        raise InputError(problems)
    unit = "% of the scenario's value" if percent else parameter.unit(base.instance)
    axis = f"{subject}, {unit}" if unit else subject
    return Plan(f"{base.name}: {subject}", axis, tuple(variants))


def _scalable(instance: Instance, parameter: Parameter, present: np.ndarray) -> bool:
    if parameter.kind == "demand":
        present = np.append(present, instance.max_demand.values[parameter.index])
    return bool((np.isfinite(present) & (present != 0)).any())


def _chosen_periods(instance: Instance, periods: Sequence[Period] | None) -> np.ndarray:
    labels = [str(period) for period in instance.periods]
    wanted = [str(period) for period in periods or labels]
    if unknown := [period for period in wanted if period not in labels]:
        span = f"They run from {labels[0]} to {labels[-1]}."
        raise _refusal(f'there is no {instance.period_name} "{unknown[0]}". {span}')
    return np.isin(labels, wanted)


def _changed(
    instance: Instance, parameter: Parameter, at: tuple[Any, ...], value: float, percent: bool
) -> Instance:
    """A demand moves as a whole: a fixed one stays fixed, and a range is scaled or widened."""

    def moved(field: str) -> np.ndarray:
        table = instance.data[field].values.copy()
        if percent:
            old = table[at]
            table[at] = np.multiply(old, value, out=old, where=np.isfinite(old)) / 100
        else:
            table[at] = value
        return table

    changes = {parameter.field: moved(parameter.field)}
    if parameter.kind == "demand":
        changes["max_demand"] = moved("max_demand")
        if not percent:
            least, most = instance.min_demand.values[at], instance.max_demand.values[at]
            changes["max_demand"][at] = np.where(least == most, value, np.maximum(most, value))
    return instance.replace(**changes)


def _refusal(what: str) -> InputError:
    return InputError(Problem("Sweep", what))
