"""How far a schedule may miss a limit, through rounding, and still hold.

Each limit is judged by its own size. A limit of 0 has none, and takes that of what it limits.
"""

import numpy as np

from blendcore.schedule.arrays import Arrays
from blendcore.schedule.indices import Blending, index_of, value_of

Figures = np.ndarray | float

_AMOUNT = 5e-7  # half a millionth, since a tank may use it at its top and again at its bottom
_LEAST_AMOUNT = 1e-5  # a solver's error in a flow goes with its most, and not with its least
_QUALITY = 1e-6
_SPREAD = 5e-6
_AT_ZERO = 2e-7
_EVER = 1e-4  # of a limit other than 0, whatever else is large
_ARITHMETIC = 1e-11
_TIME = 1e-9


def allowance(limit: Figures, size: Figures = 0.0) -> np.ndarray:
    """For a limit on an amount that is worked out from amounts as large as `size`."""
    own = np.minimum(_AMOUNT * np.maximum(limit, size), _EVER * limit)
    return np.where(limit > 0, own, _AMOUNT * size)


def exceeds(amount: Figures, limit: Figures) -> np.ndarray:
    return np.greater(amount, limit * (1 + _AMOUNT))


def falls_short(amount: Figures, limit: Figures, most: Figures = np.inf) -> np.ndarray:
    """`most` is the upper limit on the same amount."""
    return np.less(amount, limit - np.minimum(_LEAST_AMOUNT * limit, _AMOUNT * most))


def differs(amount: Figures, fixed: Figures, size: Figures = 0.0) -> np.ndarray:
    """False where nothing is fixed."""
    return abs(amount - fixed) > allowance(fixed, size)


def too_soon(time: Figures, limit: Figures) -> np.ndarray:
    return np.less(time, limit * (1 - _TIME))


def stock_allowance(p: Arrays, limit: np.ndarray, moved: np.ndarray) -> np.ndarray:
    """`moved` is the size of each tank's movements so far. A huge stock loosens nothing but the
    last binary digits of the figures that were typed."""
    own = np.minimum(_AMOUNT * moved, np.where(limit > 0, _EVER * limit, np.inf))
    typed = 4e-16 * p.opening[:, None] + 1e-14 * p.arrival.cumsum(axis=1)
    return np.maximum(own, _ARITHMETIC * moved) + typed


def share_allowance(limit: np.ndarray) -> np.ndarray:
    return np.where(limit > 0, np.minimum(_LEAST_AMOUNT * limit, _QUALITY), _AT_ZERO)


def spec_allowance(limits: np.ndarray, sources: np.ndarray, blending: Blending) -> np.ndarray:
    """For finite limits on one quality, in its natural unit. `sources` are its distinct values.

    It is a millionth of the limit, or of the spread of the sources if that is less, as they are or
    on the index. Where the limit is 0, or is reached as a difference of large values of both signs,
    the distance to the nearest other source stands in.
    """
    if not sources.size:
        return np.zeros_like(limits)
    size, spread, index = abs(limits), np.ptp(sources), index_of(limits, blending)

    def natural(step: np.ndarray) -> np.ndarray:
        return abs(value_of(index + step, blending) - limits)

    on_index = natural(_QUALITY * np.minimum(abs(index), np.ptp(index_of(sources, blending))))
    own = np.fmax(_QUALITY * np.minimum(size, spread), on_index)
    own = np.minimum(own, np.where(size > 0, _EVER * size, np.inf))

    padded = np.concatenate([[-np.inf], sources, [np.inf]])
    below = padded[np.searchsorted(sources, limits, "left")]
    above = padded[np.searchsorted(sources, limits, "right") + 1]
    nearest = np.minimum(limits - below, above - limits)
    sizeless = (size == 0) | (sources[0] < 0 < sources[-1])
    own = np.maximum(own, np.where(sizeless, _AT_ZERO * nearest, 0.0))
    noise = np.fmax(_ARITHMETIC * size, natural(_ARITHMETIC * abs(index)))
    return np.maximum(np.minimum(own, _SPREAD * spread), noise)
