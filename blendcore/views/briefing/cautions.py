"""What a reader should know before trusting a schedule's profit."""

import numpy as np

from blendcore.instance.fields import Kind
from blendcore.instance.plant import Instance
from blendcore.schedule.decisions import Schedule
from blendcore.schedule.replay import replay
from blendcore.solve.result import Result
from blendcore.views.figures import Style, about, listed, number
from blendcore.views.timeline import sent_and_received

_WORTH_SAYING = 0.01  # of the profit


def cautions(result: Result) -> list[str]:
    if result.schedule is None:
        return list(result.warnings)
    found = (say(result.instance, result.schedule) for say in (free_stock, charge_for_changes))
    return [*result.warnings, *filter(None, found)]


def charge_for_changes(instance: Instance, schedule: Schedule) -> str:
    """The cost on changes steers a schedule, and lowers its profit, but is not paid to anybody."""
    charge = -replay(instance, schedule).breakdown.get("Replanning costs", 0.0)
    if charge <= 0:
        return ""
    return (
        f"The profit is shown after a charge of about {about(charge, instance.currency)} for "
        "departing from the earlier schedule. It keeps the plan steady, and nobody pays it."
    )


def free_stock(instance: Instance, schedule: Schedule) -> str:
    """A warning, where profit comes from running down stock that the plan never pays for."""
    outcome, kind = replay(instance, schedule), instance.data["kind"].values
    unpriced = (kind == Kind.BLEND) | ((kind == Kind.SUPPLY) & ~instance.cost.values.any(axis=1))
    free = unpriced & (instance.closing_value.values == 0)
    fall = np.where(free, instance.opening.values - outcome.level.values[:, -1], 0.0)
    # Stock that only moved to another blending tank was not sold.
    moved = np.where((kind == Kind.BLEND) & (fall < 0), fall, 0.0).sum()
    delivered = sent_and_received(instance, schedule.flow)[1][kind == Kind.DEMAND].sum()
    sold = min(fall[fall > 0].sum() + moved, delivered)
    income = sum(outcome.breakdown.get(line, 0.0) for line in ("Sales", "Component prices"))
    income += max(outcome.breakdown.get("Order values", 0.0), 0.0)
    worth = sold * income / delivered if sold > 1e-6 * delivered else 0.0
    if worth <= _WORTH_SAYING * abs(outcome.profit):
        return ""
    tanks = listed([instance.tanks[i] for i in np.argsort(-fall) if fall[i] > 1e-6 * sold], 3)
    size = f"{number(sold, Style.ROUGH)} {instance.amount_unit}".strip()
    return (
        f"The profit includes about {about(worth, instance.currency)} from selling {size} of "
        f"opening stock that has no cost and no closing value ({tanks}). That cannot be earned "
        "again. To allow for it, give those tanks a closing value or a closing target."
    )
