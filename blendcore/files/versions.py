"""The version of the workbook and of the JSON that an instance needs."""

import numpy as np

from blendcore.instance.fields import FIELDS, Field, Kind, table_of
from blendcore.instance.plant import Instance
from blendcore.instance.scope import is_set


def newer_fields(plant: Instance) -> list[Field]:
    """The fields in use that version 1 does not have."""
    return [
        field
        for name, field in FIELDS.items()
        if field.since > 1
        and (plant.array(name).size if table_of(field) else is_set(plant, name).any())
    ]


def version_of(plant: Instance) -> int:
    """The oldest version that holds the instance, so that older releases open all that they can."""
    least = 2 if _widens_first_version(plant) else 1
    return max([least, *(field.since for field in newer_fields(plant))])


def _widens_first_version(plant: Instance) -> bool:
    """Whether a field of version 1 is used in a way that version 1 did not allow."""
    kind = plant.array("kind")
    specified = (is_set(plant, "spec_min") | is_set(plant, "spec_max")).any(axis=(0, 2))
    return bool(
        (kind == Kind.HEADER.value).any()
        or (specified & (kind != Kind.DEMAND.value)).any()
        or any(np.isinf(plant.array(name)).any() for name in ("max_flow", "max_purchase"))
    )
