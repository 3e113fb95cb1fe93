"""Amounts are masses, such as tonnes, while qualities may still blend by volume."""

from collections.abc import Iterator

import numpy as np

from blendcore.rules.rule import Misuse, OperatingRule
from blendcore.rules.schema import PLAN, Field
from blendcore.rules.values import Values

FIELDS = (
    Field(
        "amounts_are_mass", PLAN, False, "amounts as masses",
        "Amounts are masses|Cantidades en masa",
        "Yes: amounts are masses, and the density turns them into volumes for the qualities "
        "that blend by volume. Blank: no.",
    ),
)  # fmt: skip


def weights(p: Values, assays: np.ndarray) -> np.ndarray:
    """What a unit of each assayed material weighs, (quality, assay), in each quality's average."""
    if not p.is_density.any():
        return np.ones(assays.shape)
    density = assays[p.is_density.argmax()]
    if p.amounts_are_mass:
        return np.where(p.by_mass[:, None], 1.0, 1 / density)
    return np.where(p.by_mass[:, None], density, 1.0)


def misuses(p: Values) -> Iterator[Misuse]:
    what = (
        "this quality blends by volume while amounts are masses, which needs a density. Add that "
        "quality, and mark it as the density."
    )
    yield Misuse(~p.by_mass & (p.amounts_are_mass & ~p.is_density.any()), ("by_mass",), what)


RULE = OperatingRule("mass_amounts", FIELDS, misuses=misuses)
