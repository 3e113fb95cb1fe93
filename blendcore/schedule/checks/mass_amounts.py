"""What one unit of amount weighs, and how much room it takes."""

import numpy as np

from blendcore.schedule.arrays import Arrays


def volume_and_mass(p: Arrays, values: np.ndarray) -> np.ndarray:
    """Both per unit of amount, of materials with the qualities `values` over (quality, ...)."""
    one = np.ones(values.shape[1:])
    if not p.is_density.any() or not (p.amounts_are_mass or p.by_mass.any()):
        return np.stack([one, one])
    density = values[p.is_density.argmax()]
    return np.stack([1 / density, one] if p.amounts_are_mass else [one, density])
