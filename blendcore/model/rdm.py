"""Multiparametric disaggregation: each quality is written in digits [21], plus a remainder."""

import numpy as np

from blendcore.algebra.labelled import Labelled
from blendcore.algebra.linear import Linear
from blendcore.algebra.program import Program
from blendcore.model.pieces import cut_into_pieces
from blendcore.model.products import Bilinear


def add_digits(program: Program, terms: Bilinear, precision: int, base: int) -> None:
    """[26] to [38]. The paper's base is 10, and its place l runs from p = `precision` to P = −1.

    The remainder is a continuous choice between 0 and one step, which is McCormick's envelope.
    With it the digits reach 1.
    """
    places = float(base) ** -np.arange(1, 1 - precision)
    worth = Labelled(np.outer(places, np.arange(base)), "place", "digit")  # 10^l·k
    step = Labelled([0.0, float(base) ** precision], "end")  # 10^p·k

    def value(by_digit: Linear, by_end: Linear) -> Linear:
        return (worth * by_digit).sum("place", "digit") + (step * by_end).sum("end")

    digit = program.binary("digit", _reachable(terms, worth, base))  # Z
    remainder = program.variable("remainder", (terms.high * step).full(1))  # Z̃
    program.add("quality_in_digits", terms.quality == value(digit, remainder))  # [26]
    for term in terms.products:
        by_digit = cut_into_pieces(program, term, "digit", digit, "digit")  # [29, 30, 33, 34]
        by_end = cut_into_pieces(program, term, "remainder", remainder, "end")  # [31, 32, 35, 36]
        program.add(f"{term.name}_in_digits", term.carried == value(by_digit, by_end))  # [27, 28]
    program.add("one_digit", digit.sum("digit") == 1)  # [37]
    program.add("one_remainder", remainder.sum("end") == 1)  # [38]


def _reachable(terms: Bilinear, worth: Labelled, base: int) -> Labelled:
    """The digits that a quality within its range can have. As published that is all of them."""
    first = Labelled(np.arange(worth.size("place")) == 0, "place")
    return (terms.high + 1e-9 >= worth) & ~(first & (worth + 1 / base < terms.low - 1e-9))
