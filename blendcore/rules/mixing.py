"""What a rule writes its conditions on mixes with."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

NO_COMPONENT = "{} is not a component. Name a supply, or a blending tank for its opening stock."


@dataclass(frozen=True, eq=False)
class Sources:
    """The materials that every stream is a mix of.

    A mix with the `shares` has the blending index `(content @ shares) / (weight @ shares)`.
    `index(q, values)` is that of quality q, signed so that it rises with the value.
    """

    component: np.ndarray  # (source,): the tank that it comes from
    content: np.ndarray  # (quality, source)
    weight: np.ndarray
    assayed: np.ndarray  # (quality, assay): every index that the plant is given
    index: Callable[[int, np.ndarray], np.ndarray]


@dataclass(frozen=True, eq=False)
class Condition:
    """A mix with the `shares` must have `shares @ excess <= 0`.

    It is asked of the stream on each of the `arcs`, or if `together` of their mixture. `excess` is
    in multiples of the limit's own size. The limit is the entry `place` of `field`.
    """

    field: str
    place: tuple[int, ...]
    arcs: np.ndarray
    together: bool
    excess: np.ndarray  # (source, period)
    size: np.ndarray  # (period,): that size, on the scale on which the limit is linear
