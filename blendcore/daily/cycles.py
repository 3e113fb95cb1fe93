"""Finding the pattern in which a series repeats, so that it can be continued."""

import numpy as np

from blendcore.instance.scope import same


def cycle_lengths(series: np.ndarray) -> np.ndarray:
    """For each row of (place, part, step): the shortest cycle that all its parts go through at
    least twice. It is 1 for a row that never changes, and 0 for one that does not repeat."""
    lengths = np.zeros(len(series), dtype=int)
    for length in range(1, max(1, series.shape[-1] // 2) + 1):
        (pending,) = np.nonzero(lengths == 0)
        if not pending.size:
            break
        rows = series[pending]
        lengths[pending[same(rows[..., length:], rows[..., :-length]).all(axis=(1, 2))]] = length
    return lengths


def continuation(size: int, lengths: np.ndarray, count: int) -> np.ndarray:
    """The positions, over (place, new step), that go on with each cycle, or else with the last."""
    cycle = np.maximum(lengths, 1)[:, None]
    return size - cycle + np.arange(count) % cycle
