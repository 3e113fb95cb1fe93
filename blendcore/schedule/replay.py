"""Run a schedule on paper: its true levels and qualities, its profit and the rules it breaks.

This is the check on the solver, so it shares no code with the model.
"""

from functools import cached_property

import numpy as np
import xarray as xr

from blendcore.instance.plant import Instance
from blendcore.schedule.allotment import allotted
from blendcore.schedule.arrays import arrays_of
from blendcore.schedule.checks.groups import membership
from blendcore.schedule.checks.orders import late_periods
from blendcore.schedule.checks.qualities import as_typed, natural
from blendcore.schedule.checks.runs import Run, runs_of
from blendcore.schedule.decisions import Schedule
from blendcore.schedule.faults import Fault
from blendcore.schedule.tolerances import allowance

__all__ = ["Fault", "Replay", "Run", "replay"]


class Replay:
    """What a schedule does. `holds` says whether it keeps every rule.

    `breakdown` gives each kind of income and cost, signed, and adds up to `profit`. Qualities are
    in natural units, and are the true ones: blend values count only against specs.
    """

    def __init__(self, instance: Instance, schedule: Schedule) -> None:
        self._instance, self._p = instance, arrays_of(instance)
        with np.errstate(all="ignore"):
            self._trial = allotted(self._p, schedule)
            self.breakdown = self._trial.breakdown()
            self.holds = next(self._trial.faults(), None) is None
        self._amounts = self._trial.a
        self.profit = sum(self.breakdown.values())

    @cached_property
    def faults(self) -> tuple[Fault, ...]:
        """Every broken rule, earliest period first."""
        if self.holds:
            return ()
        order: dict[object, int] = {label: t for t, label in enumerate(self._instance.periods)}
        with np.errstate(all="ignore"):
            return tuple(sorted(self._trial.faults(), key=lambda f: order.get(f.period, -1)))

    @cached_property
    def level(self) -> xr.DataArray:
        """Stock at the end of each period."""
        return self._labelled(self._amounts.level, "tank", "period")

    @cached_property
    def quality(self) -> xr.DataArray:
        """At the end of each period; NaN in empty tanks, headers and demand tanks."""
        p, a = self._p, self._amounts
        with np.errstate(all="ignore"):
            values = as_typed(p, natural(p, self._trial.contents.held), np.arange(len(p.tanks)))
        values = np.where(a.level > a.trace, values, np.nan)
        return self._labelled(values, "quality", "tank", "period")

    @cached_property
    def stream_quality(self) -> xr.DataArray:
        """NaN where the connection carries nothing."""
        p = self._p
        with np.errstate(all="ignore"):
            values = as_typed(p, natural(p, self._trial.contents.streams), p.origin)
        return self._labelled(values, "quality", "arc", "period")

    @cached_property
    def mixture_quality(self) -> xr.DataArray:
        """Of all that connections bring into a tank or a header in a period; NaN for nothing."""
        with np.errstate(all="ignore"):
            values = natural(self._p, self._trial.contents.entering)
        return self._labelled(values, "quality", "tank", "period")

    @cached_property
    def purchase(self) -> xr.DataArray:
        return self._labelled(self._amounts.purchase, "tank", "period")

    @cached_property
    def withdrawal(self) -> xr.DataArray:
        return self._labelled(self._amounts.withdrawal, "tank", "period")

    @cached_property
    def shortfall(self) -> xr.DataArray:
        """Demand that is not met, beyond rounding."""
        short = self._amounts.shortfall
        real = short > allowance(self._p.min_demand, self._amounts.moved)
        return self._labelled(short * real, "tank", "period")

    @cached_property
    def served(self) -> xr.DataArray:
        """What each order or cargo moves."""
        return self._labelled(self._amounts.served, "order", "period")

    @cached_property
    def lateness(self) -> xr.DataArray:
        """The time from the end of each order's due period to the end of its last movement."""
        return self._labelled(late_periods(self._trial) @ self._p.period_length, "order")

    @cached_property
    def group_flow(self) -> xr.DataArray:
        return self._labelled(membership(self._p) @ self._amounts.flow, "group", "period")

    @cached_property
    def runs(self) -> tuple[Run, ...]:
        """Of all groups: by group, and then earliest first."""
        groups = range(len(self._p.group_name))
        return tuple(run for group in groups for run in runs_of(self._trial, group))

    def _labelled(self, values: np.ndarray, *dims: str) -> xr.DataArray:
        coords = self._instance.data.coords
        kept = {name: coord for name, coord in coords.items() if set(coord.dims) <= set(dims)}
        return xr.DataArray(values, kept, dims)


def replay(instance: Instance, schedule: Schedule) -> Replay:
    """Replay any schedule for a valid instance. Whatever is wrong with it comes as a fault."""
    return Replay(instance, schedule)
