"""What the limits that bind, and the safety margins, cost. This solves linear programs."""

from functools import lru_cache

import numpy as np
import pandas as pd

from blendcore.instance.fields import FIELDS
from blendcore.instance.phrases import capitalised
from blendcore.instance.plant import Instance
from blendcore.schedule.decisions import Schedule
from blendcore.views.figures import Style, table, with_unit

MARGINALS = (
    "The change in profit when a limit is moved as its row says. These are local estimates: they "
    "hold for small moves, with the same connections in use. A limit worth 0 binds together "
    "with others."
)
MARGINS = (
    "An estimate: each margin times the marginal values of the specs that it tightens. For the "
    "exact cost, solve the plan without the margin and compare the two."
)


@lru_cache(maxsize=4)
def _marginal_values(instance: Instance, schedule: Schedule) -> pd.DataFrame:
    from blendcore.explain.marginals import marginal_values  # loads the solver

    return marginal_values(instance, schedule)


def marginals_table(instance: Instance, schedule: Schedule) -> pd.DataFrame:
    """The limits that bind, with local estimates of their worth."""
    found = _marginal_values(instance, schedule)
    worth = with_unit("Marginal value, local estimate", instance.currency)
    columns = dict.fromkeys(("Limit", "Where", "Period"), Style.TEXT)
    return table(
        found[["limit", "place", "period", "value", "marginal_value"]].itertuples(index=False),
        columns | {"Set at": Style.QUALITY, worth: Style.ROUGH},
    )


def margins_table(instance: Instance, schedule: Schedule) -> pd.DataFrame:
    """A row for each quality that has a safety margin."""
    rows = []
    for q in np.flatnonzero(instance.spec_margin.values):
        found, name = _marginal_values(instance, schedule), instance.qualities[q]
        specs = [f"{capitalised(FIELDS[s].label)} of {name}" for s in ("spec_min", "spec_max")]
        own = [limit.startswith(tuple(f"{spec}, " for spec in specs)) for limit in found["limit"]]
        margin, worth = instance.spec_margin.values[q], found["marginal_value"].to_numpy()[own]
        cost = float(f"{margin * worth.sum():.3g}")
        rows.append((with_unit(name, instance.unit.values[q]), margin, len(worth), cost))
    columns = {"Quality": Style.TEXT, "Margin": Style.QUALITY, "Times it binds": Style.COUNT}
    return table(rows, columns | {with_unit("Estimated cost", instance.currency): Style.ROUGH})
