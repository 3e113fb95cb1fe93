"""A schedule: what the planner decides, before anything is checked."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from blendcore.instance.plant import Instance

Row = dict[str, Any]


@dataclass(frozen=True, eq=False)
class Schedule:
    """Amounts in the instance's order and units. A connection is in use where its flow is above 0.

    `flow` is over (arc, period). `purchase` and `withdrawal` are over (tank, period); where they
    are None, the replay chooses them to suit the flows. So it does `served`, which is what each
    order or cargo moves, over (order, period).
    """

    flow: np.ndarray
    purchase: np.ndarray | None = None
    withdrawal: np.ndarray | None = None
    served: np.ndarray | None = None

    def to_dict(self, plant: Instance) -> dict[str, list[Row] | None]:
        """The keys `schedule`, `purchases` and `withdrawals` of a result, a row per amount.

        A plan with orders also has `orders`.
        """
        arcs = [{"from": origin, "to": destination} for origin, destination in plant.arcs]
        tanks = [{"tank": tank} for tank in plant.tanks]
        orders = [{"order": name} for name in plant.order_name.values]
        periods = plant.periods

        def rows(amounts: np.ndarray | None, places: list[Row]) -> list[Row] | None:
            if amounts is None:
                return None
            return [
                {**places[i], "period": periods[t], "amount": float(amounts[i, t])}
                for t, i in np.argwhere(amounts.T != 0)
            ]

        return {
            "schedule": rows(self.flow, arcs),
            "purchases": rows(self.purchase, tanks),
            "withdrawals": rows(self.withdrawal, tanks),
            **({"orders": rows(self.served, orders)} if orders else {}),
        }

    @classmethod
    def from_dict(cls, plant: Instance, stored: Mapping[str, Any]) -> Self:
        """The inverse of `to_dict`. Every name and period must be the instance's."""
        periods = {str(period): t for t, period in enumerate(plant.periods)}

        def amounts(rows: Iterable[Row], places: list[Any], *keys: str) -> np.ndarray:
            position = {place: i for i, place in enumerate(places)}
            table = np.zeros((len(places), len(periods)))
            for row in rows:
                place = position[tuple(row[key] for key in keys)]
                table[place, periods[str(row["period"])]] += row["amount"]
            return table

        tanks = [(tank,) for tank in plant.tanks]
        orders = [(name,) for name in plant.order_name.values]
        chosen = (
            None if stored.get(key) is None else amounts(stored[key], places, column)
            for key, places, column in (
                ("purchases", tanks, "tank"),
                ("withdrawals", tanks, "tank"),
                ("orders", orders, "order"),
            )
        )
        return cls(amounts(stored["schedule"], plant.arcs, "from", "to"), *chosen)
