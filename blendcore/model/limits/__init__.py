"""What can really move: a finite range for each variable. docs/figures.md has the proofs."""

from blendcore.model.limits.derivation import FIRST_TRY, Caution, Ranges, derive, is_wide, narrowed
from blendcore.model.limits.spare import UnlimitedProfit

__all__ = ["FIRST_TRY", "Caution", "Ranges", "UnlimitedProfit", "derive", "is_wide", "narrowed"]
