"""Why a schedule earns what it does, and why another earns more or less."""

from blendcore.instance.plant import Instance
from blendcore.schedule.decisions import Schedule
from blendcore.schedule.replay import replay
from blendcore.solve.result import Result
from blendcore.views.figures import about, amount, counted, listed, money
from blendcore.views.profit_split import Split
from blendcore.views.tables.profit import SALES, SUPPLY_COST, profit_lines
from blendcore.views.tables.specs import giveaway_worth

_MOST_NAMED = 3


def of_profit(plant: Instance, schedule: Schedule) -> list[str]:
    outcome, unit = replay(plant, schedule), plant.amount_unit
    lines = sorted(profit_lines(plant, schedule).values(), key=lambda line: -line.amount)
    found = []
    for kind, verb in ((SALES, "delivers"), (SUPPLY_COST, "uses")):
        moved = [line for line in lines if line.kind == kind and line.amount > 0]
        if moved:
            named = listed([f"{amount(line.amount, unit)} of {line.tank}" for line in moved])
            found.append(f"It {verb} {named}.")
    if (short := outcome.shortfall.values.sum(axis=1)).any():
        tanks = listed([tank for tank, missed in zip(plant.tanks, short, strict=True) if missed])
        found.append(f"{amount(float(short.sum()), unit)} of the demand for {tanks} is not met.")
    orders = plant.order_name.values
    for names, what in (
        (orders[outcome.lateness.values > 0], "late"),
        (orders[~outcome.served.values.any(axis=1)], "left out"),
    ):
        if names.size:
            verb = "is" if names.size == 1 else "are"
            found.append(f"{counted(names.size, 'order')} {verb} {what}: {listed(list(names))}.")
    if worth := giveaway_worth(plant, schedule):
        found.append(
            "Products are better than their specs ask. At the supplies’ costs, that giveaway is "
            f"worth about {about(worth, plant.currency)}."
        )
    return found or ["Nothing is moved in this schedule."]


def of_difference(old: Result, new: Result, parts: Split) -> list[str]:
    currency, found = old.instance.currency, []

    def size(value: float) -> str:
        return money(abs(value), currency, parts.like)

    if parts.prices:
        verb = "add" if parts.of_prices > 0 else "cost"
        found.append(f"At the old schedule, the new prices would {verb} {size(parts.of_prices)}.")
    if fault := _first_fault(old, new.instance):
        found.append(f"The old schedule can no longer be run. {fault}")
    if not parts.response:
        same = "The amounts sold and used stay the same."
        return [*found, same]
    if not parts.prices:
        verb = "The new schedule "
        verb += "adds" if parts.of_response >= 0 else "loses"
    elif parts.of_response < 0:
        verb = "The new schedule then loses"
    else:
        verb = "Changing the schedule " + ("wins back" if parts.of_prices < 0 else "adds another")
    largest = sorted(parts.response.items(), key=lambda line: -abs(line[1]))[:_MOST_NAMED]
    named = listed(
        [
            f"{w[:1].lower()}{w[1:]}" if w.startswith(("Higher ", "Lower ")) else w
            for w, _ in largest
        ]
    )
    return [*found, f"{verb} {size(parts.of_response)}. Its largest moves: {named}."]


def _first_fault(old: Result, plant: Instance) -> str:
    was = old.instance
    if old.schedule is None or (was.arcs, was.periods) != (plant.arcs, plant.periods):
        return ""
    if was.tanks == plant.tanks and replay(plant, old.schedule).holds:
        return ""
    return next(map(str, replay(plant, Schedule(old.schedule.flow)).faults), "")
