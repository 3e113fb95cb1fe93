"""What the formulations as published have no form for."""

import numpy as np

from blendcore.errors import InputError, Problem
from blendcore.instance.plant import Instance
from blendcore.instance.scope import is_set
from blendcore.rules import RULES
from blendcore.rules.schema import Kind


def refuse_what_the_paper_lacks(instance: Instance) -> None:
    kind = instance.array("kind")
    specified = np.isfinite([instance.array("spec_min"), instance.array("spec_max")]).any((0, 1, 3))
    used = {
        "headers": (kind == Kind.HEADER.value).any(),
        "specs on a mixture": instance.array("spec_on_mix").any(),
        "specs of blending tanks": (specified & (kind == Kind.BLEND.value)).any(),
    }
    for rule in RULES:
        if rule.beyond_paper:
            used[rule.beyond_paper] = any(np.any(is_set(instance, f.name)) for f in rule.fields)
    if lacking := [name for name, is_used in used.items() if is_used]:
        what = (
            f"the paper's formulations have no form for {', '.join(lacking)}, which this plan "
            "uses. Leave this setting out: the tightened RMP and RDM take every rule."
        )
        raise InputError(Problem('Setting "as published"', what))
