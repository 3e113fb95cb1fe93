"""What a blending tank's opening stock was blended from, for recipes and component prices."""

from collections.abc import Iterator

import numpy as np

from blendcore.rules.mixing import Sources
from blendcore.rules.rule import Misuse, OperatingRule
from blendcore.rules.schema import BLEND, SUPPLY, Field, Table
from blendcore.rules.values import Values

TABLES = (
    Table(
        "portion",
        "part of an opening stock",
        "Opening make-up|Composición inicial|Opening makeup",
        "What the opening stocks of blending tanks count as in recipes and component prices.",
    ),
)
FIELDS = (
    Field(
        "portion_tank", ("portion",), "", "tank", "Tank|Tanque",
        "The blending tank. What its rows leave over counts as its own opening stock.",
        kinds=(BLEND,), refers="tank", key=True, need="required",
    ),
    Field(
        "portion_component", ("portion",), "", "component", "Component|Componente",
        "A supply, or a blending tank for its opening stock.",
        kinds=(SUPPLY, BLEND), refers="tank", key=True, need="required",
    ),
    Field(
        "portion_share", ("portion",), 0.0, "share", "Share|Proporción",
        "How much of the opening stock it is, from 0 to 1 or as a percentage.",
        unit="share", need="required",
    ),
)  # fmt: skip


def shares(p: Values, sources: Sources, components: np.ndarray) -> np.ndarray:
    """How much (component, source) of each source counts as each of these tanks' material."""
    tank, made_of = p.positions(p.portion_tank, "tank"), np.zeros((len(p.kind), len(p.kind)))
    np.add.at(made_of, (p.positions(p.portion_component, "tank"), tank), p.portion_share)
    made_of += np.diag((1 - made_of.sum(axis=0)).clip(0))
    return made_of[np.ix_(components, sources.component)]


def misuses(p: Values) -> Iterator[Misuse]:
    total = (p.portion_tank[:, None] == p.portion_tank) @ p.portion_share
    what = "the shares of {} add up to more than the whole. Lower some of them."
    yield Misuse(total > 1 + 1e-9, ("portion_tank",), what)


RULE = OperatingRule("make_up", FIELDS, TABLES, misuses=misuses)
