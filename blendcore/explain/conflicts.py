"""Limits of the further rules, such as groups and orders, that cannot all hold."""

from collections import defaultdict

import numpy as np

from blendcore.algebra.matrix import Matrix
from blendcore.explain.figures import during, joined
from blendcore.explain.least_change import relaxed
from blendcore.explain.stated import Stated
from blendcore.instance.fields import FIELDS
from blendcore.instance.phrases import place_text
from blendcore.instance.plant import Instance
from blendcore.instance.scope import is_set
from blendcore.solve.linear import highs

_MOST_NAMED = 5
_DOUBT = (
    1e-5  # of a row's size: each may be missed by this much, which the replay would not forgive
)


def conflicting_limits(instance: Instance) -> list[str]:
    """At most one sentence. It names the limits in the proof that the model's linear rows, with
    their binaries relaxed, have no point."""
    further = [name for name, field in FIELDS.items() if field.limit and field.since > 1]
    if not any(is_set(instance, name).any() for name in further):
        return []
    model = relaxed(Stated(instance).near(None), rules_only=False)
    model.row_low[:] -= _DOUBT
    model.row_high[:] += _DOUBT
    lp = highs.load(model, integer=False, presolve="off", solver="simplex")
    lp.changeColsCost(len(model.low), np.arange(len(model.low), dtype=np.int32), 0 * model.profit)
    lp.run()
    if lp.getModelStatus() != highs.Outcome.kInfeasible:
        return []
    named = _limits_in(instance, model, np.abs(lp.getDualRay()[2]))  # type: ignore[attr-defined]
    if len(named) > _MOST_NAMED:
        named[_MOST_NAMED:] = [f"{len(named) - _MOST_NAMED} more"]
    return [f"These limits cannot all hold, whatever is blended: {joined(named)}."] if named else []


def _limits_in(instance: Instance, model: Matrix, ray: np.ndarray) -> list[str]:
    """The further rules' limits first. A limit of 0 is named only if somebody gave it."""
    periods: dict[tuple[str, str], list[int]] = defaultdict(list)
    for limit in sorted(model.limits, key=lambda limit: -FIELDS[limit.field].since):
        dims, given = FIELDS[limit.field].dims, is_set(instance, limit.field)
        cells = limit.cell[(ray[limit.rows] > 1e-9 * ray.max()) & given.ravel()[limit.cell]]
        for index in zip(*np.unravel_index(cells, given.shape), strict=True):
            periods[limit.field, place_text(instance, dims, index)] += index[-1:] * (
                "period" in dims
            )
    return [
        f"the {FIELDS[field].label} of {place}{during(instance, set(when))}"
        for (field, place), when in periods.items()
    ]
