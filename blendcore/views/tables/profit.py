"""Where a schedule's profit comes from. As rounded, the lines add up to the profit."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from blendcore.instance.fields import Kind
from blendcore.instance.plant import Instance
from blendcore.schedule.decisions import Schedule
from blendcore.schedule.replay import replay
from blendcore.views import figures
from blendcore.views.figures import Style, table, with_unit
from blendcore.views.timeline import sent_and_received

SALES, SUPPLY_COST = "Sales", "Supply cost"


class ProfitLine(NamedTuple):
    """Signed money of one kind. Sales and supply costs are by tank, and have their `amount`."""

    kind: str
    money: float
    tank: str = ""
    amount: float = 0.0

    @property
    def name(self) -> str:
        return f"{self.kind}: {self.tank}" if self.tank else self.kind

    @property
    def price_words(self) -> str:
        if not self.tank:
            return f"New rates for {self.kind.lower()}"
        return f"New {'price' if self.kind == SALES else 'cost'} of {self.tank}"

    def response_words(self, more: float, gain: float, unit: str) -> str:
        """What happened, when the line's amount has risen by `more` and its money by `gain`."""
        if not self.tank:
            higher = (gain > 0) == (self.money > 0) if self.money else False
            return f"{'Higher' if higher else 'Lower'} {self.kind.lower()}"
        verb = "sold" if self.kind == SALES else "used"
        if abs(more) <= 1e-7 * self.amount:
            return f"{self.tank} {verb} at other times"
        size = f"{figures.number(abs(more), Style.ROUGH)} {unit}".strip()
        return f"{size} {'more' if more > 0 else 'less'} {self.tank} {verb}"


def profit_lines(instance: Instance, schedule: Schedule) -> dict[str, ProfitLine]:
    """By name. They add up to the profit."""
    sent, received = sent_and_received(instance, schedule.flow)
    by_tank = {
        "Sales": (SALES, Kind.DEMAND, instance.price.values, received),
        "Supply costs": (SUPPLY_COST, Kind.SUPPLY, -instance.cost.values, sent),
    }
    tanks, lines = instance.tanks, []
    for label, total in replay(instance, schedule).breakdown.items():
        if label not in by_tank:
            lines.append(ProfitLine(label, total))
            continue
        noun, kind, rate, moved = by_tank[label]
        lines += [
            ProfitLine(noun, float(rate[i] @ moved[i]), tanks[i], float(moved[i].sum()))
            for i in np.flatnonzero(instance.data["kind"].values == kind)
        ]
    return {line.name: line for line in lines}


def shown_lines(instance: Instance, schedule: Schedule, like: float = 0.0) -> dict[str, float]:
    """The lines that are not 0, rounded as the largest of them, of the profit and of `like` is."""
    money = {name: line.money for name, line in profit_lines(instance, schedule).items()}
    money = {name: value for name, value in money.items() if value}
    like = max(like, abs(sum(money.values())), *map(abs, money.values()))
    return dict(zip(money, figures.adding_up(list(money.values()), like), strict=True))


def profit_table(instance: Instance, schedule: Schedule) -> pd.DataFrame:
    lines = shown_lines(instance, schedule)
    rows = [*lines.items(), ("Profit", sum(lines.values()))]
    return table(rows, {"Line": Style.TEXT, with_unit("Amount", instance.currency): Style.MONEY})


def check_table(instance: Instance, schedule: Schedule, optimised: Schedule) -> pd.DataFrame:
    """The profit of a hand-made schedule and of the optimised one, line by line."""
    both = [profit_lines(instance, each) for each in (schedule, optimised)]
    sums = [sum(line.money for line in lines.values()) for lines in both]
    like = max(map(abs, [*sums, *(line.money for lines in both for line in lines.values())]))
    own, best = (shown_lines(instance, each, like) for each in (schedule, optimised))
    names = [name for name in both[0] | both[1] if name in own | best]
    pairs = [(name, own.get(name, 0.0), best.get(name, 0.0)) for name in names]
    pairs.append(("Profit", sum(own.values()), sum(best.values())))
    titles = (with_unit(t, instance.currency) for t in ("Your schedule", "Optimised", "Difference"))
    return table(
        ((line, a, b, figures.change(a, b)) for line, a, b in pairs),
        {"Line": Style.TEXT} | dict.fromkeys(titles, Style.MONEY),
    )
