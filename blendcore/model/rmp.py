"""Piecewise McCormick: each quality's range is cut into equal parts."""

import numpy as np

from blendcore.algebra.labelled import Labelled
from blendcore.algebra.program import Program
from blendcore.model.pieces import cut_into_pieces
from blendcore.model.products import Bilinear, envelope


def _parts(partitions: int) -> tuple[Labelled, Labelled]:
    """C^L and C^U of each part."""
    edges = np.linspace(0, 1, partitions + 1)
    return Labelled(edges[:-1], "part"), Labelled(edges[1:], "part")


def add_big_m(program: Program, terms: Bilinear, partitions: int) -> None:
    """The disjunctions [23] for I·C and [24] for F·C. Every term chooses its own part, K, and
    big-M frees the limits and the envelopes of the others."""
    low, high = _parts(partitions)
    for term in terms.products:
        name, quality = term.name, term.of_owner(terms.quality)
        chosen = program.binary(f"{name}_part", (term.of_owner(terms.high) * low).full(1))
        program.add(f"{name}_one_part", chosen.sum("part") == 1)
        program.add(f"{name}_part_low", quality >= low - low * (1 - chosen))
        program.add(f"{name}_part_high", quality <= high + (1 - high) * (1 - chosen))
        for side, (more, less) in envelope(term, quality, low, high).items():
            big_m = (term.high - term.low) * (low if side.endswith("low") else 1 - high)
            program.add(f"{name}_{side}", more >= less - big_m * (1 - chosen))


def add_hull(program: Program, terms: Bilinear, partitions: int) -> None:
    """Tightened: a pool's terms share one choice of part, and get the convex hull of the parts."""
    start, end = _parts(partitions)
    overlaps = (terms.low <= end + 1e-9) & (terms.high >= start - 1e-9)
    low, high = (terms.low.at_least(edge).at_most(terms.high) for edge in (start, end))
    chosen = program.binary("part", overlaps)
    program.add("one_part", chosen.sum("part") == 1)
    above = terms.quality - (chosen * low).sum("part")
    below = (chosen * high).sum("part") - terms.quality
    program.add("part_low", above >= 0)
    program.add("part_high", below >= 0)
    for term in terms.products:
        piece = cut_into_pieces(program, term, "piece", chosen, "part")
        over_low = term.carried - (piece * term.of_owner(low)).sum("part")
        under_high = (piece * term.of_owner(high)).sum("part") - term.carried
        for side, excess, room in [("low", over_low, above), ("high", under_high, below)]:
            program.add(f"{term.name}_{side}_min", excess >= term.of_owner(room) * term.low)
            program.add(f"{term.name}_{side}_max", excess <= term.of_owner(room) * term.high)
