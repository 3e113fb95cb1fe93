"""Replanning: keep what a schedule did up to some period, and leave the rest open."""

import numpy as np

from blendcore.errors import InputError, Problem
from blendcore.instance.phrases import quoted, unknown
from blendcore.instance.plant import Instance, Period
from blendcore.schedule.arrays import arrays_of
from blendcore.schedule.decisions import Schedule
from blendcore.schedule.replay import replay


def keep_before(instance: Instance, schedule: Schedule, period: Period) -> Instance:
    """The instance with all transfers, purchases, withdrawals and orders before `period` fixed.

    `period` is the label of the first period to plan anew. The schedule may break rules from then
    on, which is the usual reason to replan. An earlier fault raises InputError, as no schedule
    could keep those periods.
    """
    labels = [str(label) for label in instance.periods]
    if str(period) not in labels:
        remedy = f"Give one from {quoted(labels[0])} to {quoted(labels[-1])}."
        raise InputError(Problem("Replanning", unknown("period", period, labels, remedy)))
    first = labels.index(str(period))
    outcome = replay(instance, schedule)
    open_periods = set(instance.periods[first:])
    remedy = "Mend that, or replan from that period or an earlier one."
    if past := [fault for fault in outcome.faults if fault.period not in open_periods]:
        raise InputError(Problem("Replanning", f"{fault.message} {remedy}") for fault in past)

    p = arrays_of(instance)
    flow = np.where(schedule.flow > 0, np.clip(schedule.flow, p.min_flow, p.max_flow), 0.0)
    served = np.minimum(
        outcome.served.values, np.minimum(p.order_max_rate, p.order_amount[:, None])
    )
    kept = np.arange(len(labels)) < first
    buys = p.is_supply[:, None] & (p.max_purchase > 0)
    return instance.replace(
        fixed_flow=np.where(kept, flow, p.fixed_flow),
        fixed_served=np.where(kept, served, p.fixed_served),
        fixed_purchase=np.where(kept & buys, outcome.purchase.values, p.fixed_purchase),
        fixed_withdrawal=np.where(
            kept & p.is_demand[:, None], outcome.withdrawal.values, p.fixed_withdrawal
        ),
    )
