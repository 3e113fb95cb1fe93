"""Lengths, targets and fixed transfers that contradict other values."""

from collections.abc import Iterator

from blendcore.instance.checks.declared import as_amount
from blendcore.instance.checks.flaw import Flaw, flaws_where
from blendcore.instance.plant import Instance
from blendcore.instance.scope import is_set


def amount_flaws(plant: Instance) -> Iterator[Flaw]:
    what = "the length is 0. Give a length above 0, or remove the period."
    yield from flaws_where(plant, plant.array("period_length") == 0, ("period_length",), what)
    beyond = plant.array("closing_target") > plant.array("max_level")[:, -1].clip(0)
    what = "the closing target ({}) is above the max stock of the last period. Lower the target."
    yield from flaws_where(plant, beyond, ("closing_target",), what)
    yield from _fixed(plant)


def _fixed(plant: Instance) -> Iterator[Flaw]:
    flow = plant.array("fixed_flow")
    scaled = " times the period's length" if is_set(plant, "period_length").any() else ""
    what = (
        f"the fixed flow ({{}}) is below the min flow ({{}}){scaled}. "
        "Raise it, or give 0 to forbid the flow."
    )
    short = (flow > 0) & (flow < as_amount(plant, "min_flow", -1))
    yield from flaws_where(plant, short, ("fixed_flow", "min_flow"), what)
    out = dict(zip(plant.tanks, plant.array("tank_outage"), strict=True))
    closed = plant.array("arc_outage").copy()
    for arc, (origin, destination) in enumerate(plant.arcs):
        closed[arc] |= out.get(origin, False) | out.get(destination, False)
    what = "the fixed flow ({}) falls in an outage. Move the transfer or the outage."
    yield from flaws_where(plant, (flow > 0) & closed, ("fixed_flow",), what)
