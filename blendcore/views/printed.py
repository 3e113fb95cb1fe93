"""A whole schedule in the figures that are printed: transfers, and orders and cargoes too."""

from dataclasses import replace
from functools import lru_cache

from blendcore.daily.fitting import fitted
from blendcore.instance.plant import Instance
from blendcore.schedule.decisions import Schedule
from blendcore.schedule.replay import replay
from blendcore.views.as_shown import as_shown

_MOST_DECIMALS = 12


@lru_cache(maxsize=16)
def printed(plant: Instance, schedule: Schedule) -> Schedule:
    """Each amount has the fewest decimals at which the schedule still holds."""
    shown = fitted(plant, replace(schedule, flow=as_shown(plant, schedule).flow))
    outcome = replay(plant, shown)
    if not (served := outcome.served.values).any():
        return shown
    for places in range(_MOST_DECIMALS if outcome.holds else 0):
        short = Schedule(shown.flow, served=served.round(places))
        if replay(plant, short).holds:
            return short
    return replace(shown, served=served.round(_MOST_DECIMALS))
