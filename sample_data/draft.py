"""Writing a sample plant down, place by place."""

from collections import defaultdict
from math import inf, nan
from typing import Any

from blendcore.files.samples import samples
from blendcore.instance.fields import FIELDS, table_of
from blendcore.instance.plant import Instance, Period

Values = dict[str, Any]
Spec = tuple[float, float]


class Draft:
    """Gathers a plant place by place. A value is a single figure, or one for each period."""

    def __init__(self, key: str, periods: list[Period], **texts: str) -> None:
        sample = next(sample for sample in samples() if sample.key == key)
        self.periods = periods
        self.texts: Values = {"name": sample.title, "description": sample.description} | texts
        self.kinds: dict[str, str] = {}
        self.places: dict[str, dict[Any, Values]] = {"tank": {}, "arc": {}, "quality": {}}
        self.rows: dict[str, list[Values]] = defaultdict(list)

    def quality(self, name: str, unit: str, **values: Any) -> None:
        self.places["quality"][name] = {"unit": unit, **values}

    def supply(self, name: str, quality: list[float], **values: Any) -> None:
        self._tank(name, "supply", opening_quality=quality, **values)

    def blend(self, name: str, quality: list[float] | None = None, **values: Any) -> None:
        self._tank(name, "blend", opening_quality=quality or nan, **values)

    def demand(self, name: str, specs: list[Spec], **values: Any) -> None:
        low, high = zip(*specs, strict=True)
        self._tank(name, "demand", **{"spec_min": low, "spec_max": high} | values)

    def header(self, name: str, specs: list[Spec]) -> None:
        low, high = zip(*specs, strict=True)
        self._tank(name, "header", spec_min=low, spec_max=high)

    def group(self, name: str, origins: list[str], destinations: list[str], **values: Any) -> None:
        """A group of all the connections so far from these tanks to those."""
        self.rows["group"].append({"group_name": name, **values})
        self.rows["member"] += [
            {"member_group": name, "member_origin": origin, "member_destination": to}
            for origin, to in self.places["arc"]
            if origin in origins and to in destinations
        ]

    def ship(
        self, name: str, tank: str, amount: float, days: tuple[int, int, int], **values: Any
    ) -> None:
        """`days` are the first, the due and the last, counted from 1."""
        order = {"order_name": name, "order_tank": tank, "order_amount": amount}
        for field, day in zip(("order_first", "order_due", "order_last"), days, strict=True):
            order[field] = self.periods[day - 1]
        self.rows["order"].append(order | {"order_unbroken": True} | values)

    def _tank(self, name: str, kind: str, **values: Any) -> None:
        self.kinds[name], self.places["tank"][name] = kind, values

    def connect(self, origins: list[str], destinations: list[str], **values: Any) -> None:
        self.places["arc"] |= {(a, b): dict(values) for a in origins for b in destinations}

    def finish(self) -> Instance:
        arcs, qualities = list(self.places["arc"]), list(self.places["quality"])
        plant = Instance.create(self.kinds, arcs, self.periods, qualities, **self.texts)
        tables = {name: plant.array(name).copy() for name in FIELDS if not table_of(FIELDS[name])}
        for dim, places in self.places.items():
            for i, values in enumerate(places.values()):
                for name, value in values.items():
                    if dim != "tank" or FIELDS[name].dims[0] == "tank":
                        tables[name][i] = value
                    else:  # a figure, or one for each period, for every quality
                        for q, figure in enumerate(value if value is not nan else ()):
                            tables[name][q, i] = figure
        for axis, rows in self.rows.items():
            plant = plant.with_rows(axis, rows)
        return plant.replace(**tables)


ANY: Spec = (-inf, inf)


def at_most(limit: Any) -> Spec:
    return -inf, limit


def at_least(limit: Any) -> Spec:
    return limit, inf
