"""When a gap counts as closed. All is in the model's units."""

import numpy as np

from blendcore.algebra.matrix import Matrix

PRECISION = 1e-6  # differences in profit below this share are the solver's rounding
DIGITS = 12  # kept of a figure near 1; the rest is made up by the arithmetic


def turnover(model: Matrix, point: np.ndarray) -> float:
    """All income and costs that the plan's decisions cause, added up without their signs."""
    return float(abs(model.profit) @ abs(point))


def allowance(model: Matrix, point: np.ndarray) -> float:
    """A millionth of the plan's turnover. A plan that moves next to nothing has that of the
    least that a transfer can earn or cost."""
    columns = np.r_[model.columns["flow"], model.columns["in_use"]]
    stakes = abs(model.profit[columns]) * model.high[columns]
    return PRECISION * max(turnover(model, point), float(stakes[stakes > 0].min(initial=1.0)))


def target(model: Matrix, point: np.ndarray, profit: float, gap: float) -> float:
    """A bound at or below this proves the plan to be within the gap.

    The gap is a share of the whole profit, but a huge stock that only stands there, and earns or
    costs the same in every plan, does not widen it.
    """
    whole = abs(profit + model.constant / model.money)
    size = min(whole, max(turnover(model, point), abs(profit)))
    share = 0.95 * gap
    return profit + max(share / (1 + share) * size, min(PRECISION, allowance(model, point) / 2))
