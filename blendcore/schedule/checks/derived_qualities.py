"""A derived quality is a weighted sum of others, wherever they are known."""

import numpy as np

from blendcore.schedule.arrays import Arrays, once, positions


@once
def formulas(p: Arrays) -> dict[int, list[tuple[int, float]]]:
    """Each derived quality's parts and weights. The part −1 is the constant 1."""
    found: dict[int, list[tuple[int, float]]] = {}
    wholes, parts = positions(p.term_quality, p.qualities), positions(p.term_of, p.qualities)
    for whole, part, weight in zip(wholes, parts, p.term_weight, strict=True):
        found.setdefault(whole, []).append((part, weight))
    return found


def derive(p: Arrays, values: np.ndarray, present: np.ndarray) -> None:
    """Fill in the derived rows of `values`, over (quality, ...), where there is material."""
    for whole, terms in formulas(p).items():
        total = sum(weight * (1.0 if part < 0 else values[part]) for part, weight in terms)
        values[whole] = np.where(present, total, np.nan)
