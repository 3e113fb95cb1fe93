"""A rate counts for the length of each period."""

import numpy as np

from blendcore.instance.fields import Field


def per_period(field: Field, values: np.ndarray, lengths: np.ndarray) -> np.ndarray:
    if not field.rate:
        return values
    return (values if "period" in field.dims else values[..., None]) * lengths
