"""What follows from fixing binaries, read from the rows with two entries.

The linear program would find the same, but bounds that say so spare the simplex method many steps.
"""

import numpy as np

from blendcore.algebra.matrix import NONE, Matrix
from blendcore.model.plant_arrays import PlantArrays
from blendcore.solve.linear.presolve import FAINT, Restriction

PASSES = 3  # a transfer sets its tanks' modes, those bar other transfers, and those their flows


class Switches:
    """A *fact* is that a column of `part` is at its lower bound, or, numbered after those, at its
    upper one."""

    def __init__(self, plant: PlantArrays, whole: Matrix, part: Restriction) -> None:
        self._model = part.model
        self._causes, self._effects = _implications(part.model)
        self._sent = self._flow = np.zeros(0, int)
        if "sent" in whole.columns:
            sent, flow = np.broadcast_arrays(
                part.position[whole.columns["sent"]],
                part.position[whole.columns["flow"][plant.outlets]],
            )
            both = (sent != NONE) & (flow != NONE)
            both &= whole.amounts(whole.low, "flow")[plant.outlets] == 0
            self._sent, self._flow = sent[both], flow[both]

    def bounds(self, low: np.ndarray, high: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Those of all columns, from those of the binaries. They cross if there is no point."""
        model = self._model
        known = np.zeros((2, len(model.low)), bool)
        known[:, model.binary] = high < 0.5, low > 0.5
        facts = known.ravel()
        for _ in range(PASSES):
            facts[self._effects[facts[self._causes]]] = True
        known[0, self._sent[known[0, self._flow]]] = True
        return np.where(known[1], model.high, model.low), np.where(known[0], model.low, model.high)


def _implications(model: Matrix) -> tuple[np.ndarray, np.ndarray]:
    """Facts about binaries, and the fact that follows from each."""
    rows, width = model.rows, len(model.low)
    row = np.flatnonzero(np.diff(rows.indptr) == 2).repeat(2)
    turn = np.arange(len(row)) % 2
    own, other = rows.indptr[row] + turn, rows.indptr[row] + 1 - turn
    telling = model.binary[rows.indices[own]] & (np.abs(rows.data[other]) > FAINT)
    row, own, other = row[telling], own[telling], other[telling]
    binary, column = rows.indices[own], rows.indices[other]
    used = np.outer([0, 1], rows.data[own])
    ends = [(end[row] - used) / rows.data[other] for end in (model.row_low, model.row_high)]
    slack = np.where(model.binary[column], 0.5, 0.0)
    forced = (
        np.maximum(*ends) <= model.low[column] + slack,
        np.minimum(*ends) >= model.high[column] - slack,
    )
    end, value, link = np.nonzero(np.stack(forced))
    return value * width + binary[link], end * width + column[link]
