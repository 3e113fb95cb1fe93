"""The products of an amount and a quality, which the relaxations replace by variables."""

from dataclasses import dataclass
from typing import TypeVar

import numpy as np

from blendcore.algebra.labelled import Labelled
from blendcore.algebra.linear import Linear
from blendcore.algebra.program import Program

PerPool = TypeVar("PerPool", Labelled, Linear)


@dataclass(frozen=True)
class Products:
    """`carried` (W) stands for `amount` (I or F) × the quality (C) of the pool `owner`.

    The axes are `term` and `period`, and `component` for `carried`. The periods are those of the
    quality, so a flow stands one period before it runs. Each row of `splits`, if given, weighs
    the terms so that their amounts add up to 0.
    """

    name: str
    amount: Linear
    carried: Linear
    owner: np.ndarray
    low: Labelled
    high: Labelled
    splits: np.ndarray | None = None

    def of_owner(self, x: PerPool) -> PerPool:
        """Spread what is given per pool over this family's terms and periods."""
        return x.pick("period", np.arange(self.high.size("period"))).pick(
            "pool", self.owner, "term"
        )


@dataclass(frozen=True)
class Bilinear:
    """The qualities (component, pool, period) with their ranges, and their products."""

    quality: Linear
    low: Labelled
    high: Labelled
    products: list[Products]


def envelope(
    term: Products, y: Linear, y_low: Labelled, y_high: Labelled
) -> dict[str, tuple[Linear, Linear]]:
    """McCormick's planes [16] to [19] for z = x·y, each as (the larger side, the smaller).

    The product lies at most (x_high − x_low)·(y_high − y_low) / 4 from them [20].
    """
    z, x, x_low, x_high = term.carried, term.amount, term.low, term.high
    return {
        "under_low": (z, x * y_low + x_low * y - x_low * y_low),  # [16]
        "under_high": (z, x * y_high + x_high * y - x_high * y_high),  # [17]
        "over_low": (x * y_low + x_high * y - x_high * y_low, z),  # [18]
        "over_high": (x * y_high + x_low * y - x_low * y_high, z),  # [19]
    }


def add_envelopes(program: Program, terms: Bilinear) -> None:
    """Plain McCormick, on each quality's whole range."""
    for term in terms.products:
        low, high = term.of_owner(terms.low), term.of_owner(terms.high)
        for side, (more, less) in envelope(term, term.of_owner(terms.quality), low, high).items():
            program.add(f"{term.name}_{side}", more >= less)
