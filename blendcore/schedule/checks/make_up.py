"""What each tank's own material counts as."""

import numpy as np

from blendcore.schedule.arrays import Arrays, positions


def counted_as(p: Arrays, components: np.ndarray) -> np.ndarray:
    """Over (component, tank): all of a tank's material is its own, but for the listed portions."""
    shares = (components[:, None] == np.arange(len(p.tanks))).astype(float)
    tanks, parts = positions(p.portion_tank, p.tanks), positions(p.portion_component, p.tanks)
    for tank, part, share in zip(tanks, parts, p.portion_share, strict=True):
        shares[components == tank, tank] -= share
        shares[components == part, tank] += share
    return shares.clip(0)
