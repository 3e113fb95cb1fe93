"""Disaggregation: an amount lies wholly in the piece that a quality's choice points to."""

from blendcore.algebra.linear import Linear
from blendcore.algebra.program import Program
from blendcore.model.products import Products


def cut_into_pieces(
    program: Program, term: Products, name: str, choice: Linear, dim: str
) -> Linear:
    """A piece of each amount for each option of `choice` along `dim`.

    For RDM's digits Z the pieces are F̂ and Î, and for its remainder Z̃ they are F̃ and Ĩ.
    """
    chosen, label = term.of_owner(choice), f"{term.name}_{name}"
    piece = program.variable(label, program.most(chosen) * term.high)
    # F̂ <= F^U·Z [29], Î <= I^U·Z [30], F̃ <= F^U·Z̃ [31], Ĩ <= I^U·Z̃ [32]
    program.add(f"{label}_max", piece <= term.high * chosen)
    # Σ F̂ = F [33], Σ Î = I [34], Σ F̃ = F [35], Σ Ĩ = I [36]
    program.add(f"{label}_sum", piece.sum(dim) == term.amount)
    if term.splits is not None:  # not in the paper: a pool splits piece by piece
        program.add(f"{label}_min", piece >= term.low * chosen, term.low > 0)
        program.add(f"{label}_split", piece.gather("term", term.splits, "pool") == 0)
    return piece
