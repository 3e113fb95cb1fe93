"""A blending tank is not filled and drawn in one period, unless it is a running tank."""

from collections.abc import Iterator

import numpy as np

from blendcore.algebra.labelled import Labelled
from blendcore.rules.network import Network
from blendcore.rules.rule import Misuse, OperatingRule
from blendcore.rules.schema import BLEND, TANK, Field
from blendcore.rules.values import Values

FIELDS = (
    Field(
        "running", TANK, False, "running", "Running|En línea|Running tank|Running gauge",
        "Blending tanks: yes if it may be filled and drawn in the same period. What leaves it"
        " is then mixed with what enters. Blank: no.",
        kinds=(BLEND,),
    ),
)  # fmt: skip


def rows(net: Network) -> None:
    if net.as_published:
        _exclude_pairs(net)
    elif net.p.is_blend.any():
        _choose_modes(net)
        _leave_room(net)


def _exclude_pairs(net: Network) -> None:
    """[10]: Y(n, n′, t) + Y(n′, n″, t) <= 1 for each blending tank n′."""
    p = net.p
    meet = (p.destination[:, None] == p.origin) & p.is_blend[p.origin]
    filling, drawing = (net.in_use.pick("arc", arcs, "pair") for arcs in np.nonzero(meet))
    net.program.require("fill_or_draw", filling + drawing <= 1)


def _choose_modes(net: Network) -> None:
    """The same rule, with one binary per tank and period that says whether it is being filled."""
    p, program = net.p, net.program
    blends, waits = np.flatnonzero(p.is_blend), p.is_blend & ~p.is_running
    allowed = np.outer(waits[blends], np.ones(p.periods))
    filling = program.binary("filling", Labelled(allowed, "blend", "period"))
    inlets, outlets = np.flatnonzero(waits[p.destination]), np.flatnonzero(waits[p.origin])
    filled = filling.pick("blend", np.searchsorted(blends, p.destination[inlets]), "inlet")
    drawn_from = filling.pick("blend", np.searchsorted(blends, p.origin[outlets]), "outlet")
    program.require("fill_only", net.in_use.pick("arc", inlets, "inlet") <= filled)
    program.require("draw_only", net.in_use.pick("arc", outlets, "outlet") <= 1 - drawn_from)


def _leave_room(net: Network) -> None:
    """Since filling and drawing never cancel, each must fit the level that the period starts at."""
    program, waits = net.program, Labelled(net.p.is_blend & ~net.p.is_running, "tank")
    top = program.most(net.level_before).at_least(program.most(net.level))
    bottom = program.least(net.level_before).at_most(program.least(net.level))
    program.add("room_to_fill", net.level_before + net.inflow <= top, waits)
    needed = (bottom > 0) | (program.ranges is None)
    program.add("heel", net.level_before - net.outflow >= bottom, waits & needed)


def misuses(p: Values) -> Iterator[Misuse]:
    """What passes straight through a tank must not come back to it in the same period."""
    through = p.is_running[p.origin] & p.is_running[p.destination]
    if not through.any():
        return
    reaches = p.reaches(through)
    looped = reaches.diagonal().copy()
    while looped.any():
        first = looped.argmax()
        loop = reaches[first] & reaches[:, first]
        names = ", ".join(f'"{p.labels["tank"][n]}"' for n in np.flatnonzero(loop))
        what = (
            f"{names} feed one another within one period, as each is a header or a running tank. "
            "Remove a connection of this loop, or make one of them an ordinary blending tank."
        )
        where = np.arange(len(looped)) == first
        yield Misuse(where, ("running",), what.replace("{}", "{ }"))
        looped &= ~loop


RULE = OperatingRule(
    "fill_or_draw", FIELDS, rows=rows, misuses=misuses, beyond_paper="running tanks"
)
