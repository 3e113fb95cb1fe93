"""One schedule, followed through the plant. It is what each rule's check is given."""

from functools import cached_property

import numpy as np

from blendcore.schedule.amounts import follow_amounts
from blendcore.schedule.arrays import Arrays, positions
from blendcore.schedule.checks import all_checks
from blendcore.schedule.checks.qualities import carried
from blendcore.schedule.decisions import Schedule
from blendcore.schedule.faults import Fault, Faults, Wording
from blendcore.schedule.mixing import Mixing, components
from blendcore.schedule.tolerances import allowance

# The lines that every plan has stand first, in this order.
_USUAL_LINES = (
    "Sales",
    "Supply costs",
    "Purchase premiums",
    "Fixed transfer costs",
    "Unit transfer costs",
    "Holding costs",
    "Shortfall penalties",
    "Closing stock value",
)


class Trial(Wording):
    """`p` is the plant and `a` the amounts. Use it with NumPy's warnings off, as a schedule may
    hold any nonsense."""

    def __init__(self, p: Arrays, schedule: Schedule) -> None:
        super().__init__(p)
        self.schedule, self.a = schedule, follow_amounts(p, schedule)

    @cached_property
    def contents(self) -> Mixing:
        """What `checks.qualities.natural` turns into qualities."""
        return Mixing(self.p, self.a, carried(self.p))

    @cached_property
    def shares(self) -> Mixing:
        """Of the components in recipes, in the order of the tanks."""
        named = np.unique(positions(self.p.recipe_component, self.p.tanks))
        return components(self.p, self.a, named)

    def faults(self) -> Faults:
        """One by one, so that asking whether there is any costs little."""
        yield from self._entries()
        for check in all_checks("faults"):
            yield from check(self)

    def breakdown(self) -> dict[str, float]:
        lines = dict.fromkeys(_USUAL_LINES, 0.0)
        for profit in all_checks("profit"):
            for label, parts in profit(self).items():
                lines[label] = lines.get(label, 0.0) + float(np.sum(parts))
        return lines

    def _entries(self) -> Faults:
        """Every entry is an amount. A transfer below 0 is never rounding: its sign turns it on."""
        given, a = self.schedule, self.a
        rounding = allowance(0.0, a.moved)
        for noun, entries, shape, least, fault in (
            ("transfer", given.flow, a.flow.shape, 0.0, self.on_arc),
            ("purchase", given.purchase, a.level.shape, -rounding, self.on_tank),
            ("withdrawal", given.withdrawal, a.level.shape, -rounding, self.on_tank),
            ("movement", given.served, a.served.shape, 0.0, self.on_order),
        ):
            if entries is None and noun != "transfer":
                continue
            values = np.asarray(entries, dtype=float)
            if values.shape != shape:
                others = "orders" if noun == "movement" else "tanks, connections"
                what = f"The {noun}s are for a plant with other {others} or periods."
                yield Fault(None, "", "wrong plant", what)
                continue
            for i, t in np.argwhere(~np.isfinite(values) | (values < least)):
                what = f"has a {noun} of {values[i, t]:,.6g}, but it must be a number of 0 or more"
                yield fault(i, t, "not an amount", what)
