"""Settling or certification: a blending tank waits between a fill and a draw."""

from collections.abc import Iterator

import numpy as np

from blendcore.algebra.labelled import Labelled
from blendcore.rules.network import Network
from blendcore.rules.rule import Misuse, OperatingRule
from blendcore.rules.schema import BLEND, TANK, Field
from blendcore.rules.values import Values, shorter

FIELDS = (
    Field(
        "settling", TANK, 0.0, "settling time",
        "Settling time|Tiempo de reposo|Certification time|Tiempo de certificación",
        "Blending tanks: least time from the end of a fill to the start of a draw. Blank: 0.",
        unit="time", kinds=(BLEND,), waived=0.0,
    ),
    Field(
        "opening_wait", TANK, 0.0, "opening wait", "Opening wait|Espera inicial",
        "Blending tanks: time from the start of the plan until the tank may be drawn. Blank: "
        "0.",
        unit="time", kinds=(BLEND,), waived=0.0,
    ),
)  # fmt: skip


def rows(net: Network) -> None:
    """No outlet runs while a fill is too recent."""
    p, program = net.p, net.program
    outlets = np.flatnonzero(((p.settling > 0) | (p.opening_wait > 0))[p.origin])
    if not outlets.size:
        return
    tank, drawing = p.origin[outlets], net.in_use.pick("arc", outlets, "outlet")
    early = shorter(Labelled(p.starts, "period"), Labelled(p.opening_wait[tank], "outlet"))
    program.forbid(drawing, early)
    filling = program.variables["filling"].pick("blend", p.is_blend.cumsum()[tank] - 1, "outlet")
    for lag, since in enumerate(p.times_since(p.ends)):
        recent = shorter(Labelled(since, "period"), Labelled(p.settling[tank], "outlet"))
        if not recent.any():
            break
        if lag:
            program.require(f"settling_{lag}", drawing + filling.previous(lag=lag) <= 1, recent)


def misuses(p: Values) -> Iterator[Misuse]:
    what = "a running tank cannot wait ({}) before it is drawn. Clear the wait, or Running."
    for field in ("settling", "opening_wait"):
        yield Misuse(p.running & (getattr(p, field) > 0), (field,), what)


RULE = OperatingRule("settling", FIELDS, rows=rows, misuses=misuses, beyond_paper="settling times")
