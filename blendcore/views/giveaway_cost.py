"""What quality giveaway is worth, at the costs of the supplies.

A product's cheapest recipe just on its specs is set against the cheapest that matches what was
delivered. The specs are raised to the delivered values one after another, so their costs add up.
This is an estimate: it ignores how much of each supply there is, and when.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from blendcore.instance.fields import Kind
from blendcore.instance.indices import to_index
from blendcore.instance.plant import Instance
from blendcore.schedule.decisions import Schedule
from blendcore.schedule.replay import replay
from blendcore.views.timeline import arc_ends

_NOISE = 1e-7


class Spec(NamedTuple):
    """Averages over a tank's deliveries. `quality` is a position; `sign` is −1 for a minimum."""

    quality: int
    sign: int
    limit: float
    delivered: float


def cost_per_unit(
    instance: Instance, schedule: Schedule, tank: str, specs: Sequence[Spec]
) -> list[float | None]:
    """Of each spec's giveaway. None where no blend of supplies is as good as what was delivered."""
    blends = _Blends(instance, schedule, tank)
    rows = [blends.row(spec, spec.limit) for spec in specs]
    recipe = on_spec = blends.cheapest(rows)
    if recipe is None or on_spec is None:
        return [None] * len(specs)
    found: list[float | None] = []
    for i, spec in enumerate(specs):
        # In a band, such as a density's, only the side that holds the cost up is "better".
        band = sum(other.quality == spec.quality for other in specs) > 1
        if spec.sign * (spec.limit - spec.delivered) <= 0 or (band and rows[i] @ on_spec < -_NOISE):
            found.append(0.0)
            continue
        better = [*rows[:i], blends.row(spec, spec.delivered), *rows[i + 1 :]]
        if (dearer := blends.cheapest(better)) is None:
            found.append(None)
            continue
        extra = float(blends.cost @ (dearer - recipe))
        found.append(extra if extra > _NOISE * abs(blends.cost @ recipe) else 0.0)
        rows, recipe = better, dearer
    return found


class _Blends:
    """The recipes that can be made for one tank from the supplies that reach it."""

    def __init__(self, plant: Instance, schedule: Schedule, tank: str) -> None:
        self._plant = plant
        supplies = _supplies_of(plant, tank)
        self.cost = plant.cost.values[supplies].mean(axis=1)
        self._assays = _assays(plant, schedule, tank)[:, supplies]
        recipes = {
            (plant.recipe_component.values[row], plant.recipe_tank.values[row]): (
                plant.min_share.values[row].min(),
                plant.max_share.values[row].max(),
            )
            for row in range(plant.data.sizes["recipe"])
        }
        self._shares = [recipes.get((plant.tanks[i], tank), (0.0, 1.0)) for i in supplies]

    def row(self, spec: Spec, value: float) -> np.ndarray:
        """Times a recipe, this is at most 0 where the blend is as good as `value`."""
        plant, q = self._plant, spec.quality
        blending = (plant.exponent.values[q], plant.unit.values[q])
        with np.errstate(all="ignore"):
            *index, target = to_index(plant.rule.values[q], [*self._assays[q], value], *blending)
        # Some indices fall as the quality rises, so the side is taken from the natural values.
        row = spec.sign * np.sign(self._assays[q] - value) * abs(np.array(index) - target)
        power = int(plant.by_mass.values[q]) - int(plant.amounts_are_mass.values)
        if power:
            row *= self._assays[plant.is_density.values][0] ** power
        return row / (abs(row).max(initial=0.0) or 1.0)

    def cheapest(self, rows: list[np.ndarray]) -> np.ndarray | None:
        from scipy.optimize import linprog  # slow to load

        if not self.cost.size or not np.isfinite(rows).all():
            return None
        whole = np.ones((1, self.cost.size))
        found = linprog(self.cost, rows, np.zeros(len(rows)), whole, [1.0], self._shares)
        return found.x if found.success else None


def _supplies_of(plant: Instance, tank: str) -> list[int]:
    reached, upstream = set(), {tank}
    while upstream:
        reached |= upstream
        upstream = {a for a, b in plant.arcs if b in upstream} - reached
    return [plant.tanks.index(name) for name in plant.tanks_of(Kind.SUPPLY) if name in reached]


def _assays(plant: Instance, schedule: Schedule, tank: str) -> np.ndarray:
    """Over (quality, tank): what each tank sent on average, as it counts against `tank`'s specs."""
    tanks, qualities = plant.tanks, plant.qualities
    assays, (origin, _) = plant.opening_quality.values.copy(), arc_ends(plant)
    streams = replay(plant, schedule).stream_quality.values
    for i in np.unique(origin[schedule.flow.any(axis=1)]):
        moving = (origin == i)[:, None] & (schedule.flow > 0) & np.isfinite(streams).all(axis=0)
        if moving.any():
            assays[:, i] = np.average(streams[:, moving], axis=1, weights=schedule.flow[moving])
    uplifts = (plant.uplift_component, plant.uplift_tank, plant.uplift_quality, plant.blend_value)
    for component, grade, quality, value in zip(*(c.values for c in uplifts), strict=True):
        if grade == tank:
            assays[qualities.index(quality), tanks.index(component)] = value
    assays[np.isin(qualities, plant.term_quality.values)] = 0.0
    terms = (plant.term_quality, plant.term_of, plant.term_weight)
    for quality, part, weight in zip(*(c.values for c in terms), strict=True):
        assays[qualities.index(quality)] += weight * (assays[qualities.index(part)] if part else 1)
    return assays
