"""The kinds of change that may mend a plan, and a plan in which they are free to happen."""

from dataclasses import dataclass

import numpy as np

from blendcore.explain.least_change import Movable, Shift, lateness
from blendcore.instance.fields import FIELDS
from blendcore.instance.plant import Instance
from blendcore.instance.scope import applies, is_set
from blendcore.schedule.arrays import Arrays, arrays_of

Values = dict[str, np.ndarray]

FIXED = tuple(name for name, f in FIELDS.items() if f.limit == "exact" and f.default != 0)
_NEXT_TO_NOTHING = 1e-6  # a cost that also states a rule, such as that of a change, stays above 0


@dataclass(frozen=True)
class Approach:
    """Limits that move together, and fields that are `waived`. Where `priced`, the lifted plan's
    profit is the size of the change; elsewhere it only leans the right way, and the change has to
    be narrowed after."""

    shifts: tuple[Shift, ...] = ()
    priced: bool = False
    waived: tuple[str, ...] = ()


_DEMAND, _LESS = ("min_demand", -1), ("arrival", -1)
_LOW_STOCKS = (("min_level", -1), ("closing_target", -1))
_RELEASE = tuple((field, way) for field in FIXED for way in (1, -1))

LOWER_DEMAND = Approach((_DEMAND,), priced=True)
EASE_SPECS = Approach((("spec_max", 1), ("spec_min", -1)))
_LATER = (
    Approach((_LESS,), priced=True),
    Approach((("arrival", 1),), priced=True),
    Approach((("max_level", 1),)),
    Approach(_LOW_STOCKS),
    Approach((("max_inflow", 1), ("max_outflow", 1))),
    Approach((("max_demand", 1),)),
    Approach((("max_flow", 1),)),
)
# Every other limit is an approach of its own. A least amount while running is never lowered.
_PLACED = {field for x in (LOWER_DEMAND, EASE_SPECS, *_LATER) for field, _ in x.shifts}
_PLACED |= {"min_flow", "min_batch", "order_min_rate", "max_purchase"}
_OTHERS = tuple(
    (name, 1 if field.limit == "max" else -1)
    for name, field in FIELDS.items()
    if field.limit in ("max", "min") and name not in _PLACED
)
_EVERYTHING = (_DEMAND, _LESS, ("max_level", 1), *_LOW_STOCKS, *_RELEASE, *_OTHERS)
_WAIVABLE = tuple(name for name, field in FIELDS.items() if field.waived is not None)

ALTERNATIVES = (
    LOWER_DEMAND,
    EASE_SPECS,
    *(Approach((shift,)) for shift in _OTHERS),
    *(Approach(waived=(field,)) for field in _WAIVABLE),
    *_LATER,
)
# The last always has a schedule: the one that moves nothing.
LAST_RESORTS = (
    Approach(_RELEASE),
    Approach((_DEMAND, _LESS), priced=True),
    Approach(_EVERYTHING),
    Approach(_EVERYTHING, waived=_WAIVABLE),
)


def movable(plant: Instance, approach: Approach) -> dict[Shift, np.ndarray]:
    """The cells that each shift can move. Shifts without any are left out."""
    masks = {shift: _movable(plant, *shift) for shift in approach.shifts}
    return {shift: mask for shift, mask in masks.items() if mask.any()}


def _movable(plant: Instance, field: str, way: int) -> np.ndarray:
    values = plant.array(field)
    match field:
        case "min_demand":
            return (values > 0) & np.isinf(plant.array("shortfall_penalty"))
        case "arrival":
            return applies(plant, field) & (values > 0 if way < 0 else values >= 0)
        case "max_demand":
            return applies(plant, field) & np.isfinite(values)
        case "max_flow":
            return (values > 0) & np.isfinite(values)
    return is_set(plant, field)


def waivable(plant: Instance, field: str) -> np.ndarray:
    """The cells at which waiving a field would change something."""
    cells = applies(plant, field) & (plant.array(field) != FIELDS[field].waived)
    if field == "spec_on_mix":
        p = arrays_of(plant)
        cells &= np.bincount(p.destination, p.is_supply[p.origin], len(cells)) > 0
        cells &= np.bincount(p.destination, minlength=len(cells)) > 1
    return cells


def lifted(plant: Instance, cells: Movable) -> Instance:
    """The plant with these limits lifted. It earns nothing, and pays for going beyond them."""
    values = {name: plant.array(name).copy() for name in FIELDS}
    for name, field in FIELDS.items():
        if field.unit.startswith("money"):
            given = is_set(plant, name)
            values[name][given] = _NEXT_TO_NOTHING if name == "change_cost" else 0
    for shift, mask in cells.items():
        _lift(arrays_of(plant), values, shift, mask)
    return plant.replace(**values)


def _lift(p: Arrays, v: Values, shift: Shift, mask: np.ndarray) -> None:
    field, way = shift
    cost = mask * lateness(len(p.periods)) if "period" in FIELDS[field].dims else mask * 1.0
    needed = p.min_demand.sum() + p.min_level.max(axis=1).sum() + p.closing_target.sum()
    needed += np.nansum(p.fixed_flow) + np.nansum(p.fixed_withdrawal) + p.min_flow.max(initial=0)
    needed += p.order_amount.sum() + p.group_min_flow.sum() + p.min_total.sum()
    match field:
        case "min_demand":
            v["shortfall_penalty"][mask] = cost[mask]
        case "arrival":
            # An arrival that may shrink is a purchase that pays; one that may grow, one that costs.
            moved = mask * (p.arrival if way < 0 else 2 * needed)
            v["arrival"] += (way < 0) * -moved + mask * np.nan_to_num(v["fixed_purchase"])
            fixed = mask & ~np.isnan(v["fixed_purchase"])
            v["max_purchase"] = np.where(fixed, 0, v["max_purchase"]) + moved / p.period_length
            v["fixed_purchase"][mask] = np.nan
            v["purchase_premium"] += way * cost * np.where(p.max_purchase > 0, 0.5, 1)
        case "max_flow":
            v[field][mask] = np.inf
            v["unit_cost"] += cost
        case "fixed_flow" if way > 0:
            wanted = mask & (p.fixed_flow > 0)
            v["unit_cost"] += np.where(wanted, -cost, cost)
            v["max_flow"][wanted], v[field][mask] = (p.fixed_flow / p.period_length)[wanted], np.nan
        case "max_demand":
            v[field][mask] = np.inf
            v["price"] -= cost
        case _:
            v[field][mask] = FIELDS[field].default
    if field in ("max_level", "min_level"):
        v["holding_cost"] += cost * (0.1 if field == "max_level" else -0.1) / len(p.periods)
    if field == "closing_target":
        v["closing_value"] += cost
