"""Purchases, withdrawals and liftings to go with transfers that have been kept or changed."""

from dataclasses import replace

from blendcore.instance.plant import Instance
from blendcore.schedule.decisions import Schedule
from blendcore.schedule.replay import replay


def fitted(plant: Instance, schedule: Schedule) -> Schedule:
    """The schedule itself if it holds. Otherwise its transfers, with the rest chosen anew so
    that they hold, or else break as late as can be."""
    order = {label: t for t, label in enumerate(plant.periods)}
    tried = []
    for option in (
        schedule,
        replace(schedule, purchase=None, withdrawal=None),
        Schedule(schedule.flow),
    ):
        outcome = replay(plant, option)
        if outcome.holds:
            return option
        first = outcome.faults[0].period
        tried.append((-1 if first is None else order[first], -len(outcome.faults), option))
    return max(reversed(tried), key=lambda entry: entry[:2])[2]
