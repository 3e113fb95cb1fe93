"""Binaries that there is no reason to leave at 0."""

from dataclasses import replace

import numpy as np

from blendcore.algebra.matrix import Matrix


def switch_on_what_is_free(model: Matrix) -> Matrix:
    """Fix at 1 each binary that costs nothing and tightens no row that can bind.

    Any point stays one, with the same amounts and profit, when such a binary is raised. So the
    search need not branch on a connection that has no fixed cost, min flow or rule.
    """
    plus, minus = model.rows.maximum(0), model.rows.minimum(0)
    can_pass = plus @ model.high + minus @ model.low > model.row_high
    can_fall = plus @ model.low + minus @ model.high < model.row_low
    held = can_pass @ plus - can_fall @ minus > 0
    free = model.binary & (model.profit >= 0) & ~held
    return replace(model, low=np.where(free, model.high, model.low))
