"""The true optimum of a small instance: SCIP on the MINLP, with every rule.

It is written from the meaning of the fields, one constraint at a time, and takes nothing from the
model, the replay or the indices of the package. Each rule's form is a function named as the rule.
"""

from typing import NamedTuple

from pyscipopt import SCIP_PARAMSETTING, quicksum

from blendcore.schedule.decisions import Schedule
from tests.reference import blending, equipment, network, orders
from tests.reference.indices import index
from tests.reference.minlp import Minlp

__all__ = ["FORMS", "Optimum", "best", "index", "written"]

# In the order in which they are added, since later ones use the variables of earlier ones.
FORMS = {
    form.__name__: form for part in (network, orders, equipment, blending) for form in part.FORMS
}


class Optimum(NamedTuple):
    """Both are None for an infeasible instance. The schedule is only as exact as SCIP."""

    profit: float | None
    schedule: Schedule | None


def written(instance):
    minlp = Minlp(instance)
    for add in FORMS.values():
        add(minlp)
    minlp.model.setObjective(quicksum(minlp.profit), "maximize")
    return minlp


def best(instance, time_limit=600):
    minlp = written(instance)
    model = minlp.model
    model.hideOutput()
    model.setHeuristics(SCIP_PARAMSETTING.FAST)
    model.setSeparating(SCIP_PARAMSETTING.FAST)
    model.setParams({"limits/time": time_limit, "limits/gap": 1e-6, "numerics/feastol": 1e-7})
    model.optimize()
    if model.getStatus() == "infeasible":
        return Optimum(None, None)
    if model.getStatus() not in ("optimal", "gaplimit"):
        raise RuntimeError(f"SCIP stopped at: {model.getStatus()}")
    return Optimum(model.getObjVal(), minlp.schedule())
