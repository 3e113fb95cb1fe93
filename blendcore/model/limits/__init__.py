"""What can really move: a finite range for each variable. docs/figures.md has the proofs."""

from blendcore.model.limits.derivation import Ranges, derive
from blendcore.model.limits.spare import UnlimitedProfit

__all__ = ["Ranges", "UnlimitedProfit", "derive"]
