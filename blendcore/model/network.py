"""The linear part of the problem: every rule's rows, and the balances that join them."""

import numpy as np

from blendcore.algebra.labelled import Labelled
from blendcore.algebra.program import Program, Ranges
from blendcore.instance.fields import FIELDS
from blendcore.rules import RULES
from blendcore.rules.network import Network
from blendcore.rules.values import Values


def state_network(p: Values, ranges: Ranges | None = None, as_published: bool = False) -> Network:
    """Everything but the qualities. The rules' earnings add up to the objective [1]."""
    net = Network(Program(ranges), p, FIELDS, as_published)
    for rule in RULES:
        if rule.rows:
            rule.rows(net)
    balance_tanks(net)
    return net


def balance_tanks(net: Network) -> None:
    """[6], [7] and [8]: a tank holds what it held, plus what came in, less what went out."""
    change = net.received + net.inflow - net.outflow - net.lost
    net.limit("arrival", net.level - net.level_before - change == net.given.arrival)


def cap_by_material(net: Network) -> None:
    """A blending tank holds, and passes on, no more than has entered the tanks before it.

    The balances imply this. Bounds propagated through them do not show it, as they count what goes
    round a cycle of tanks again each time.
    """
    p, program = net.p, net.program
    between = p.is_blend[p.origin] & p.is_blend[p.destination]
    upstream = (p.reaches(between).T | np.eye(len(p.kind), dtype=bool)) & p.is_blend
    cyclic = Labelled((upstream & upstream.T).sum(axis=1) > 1, "tank")
    if not cyclic.any():
        return
    entered = program.variable("entered", net.given.max_level.full(np.inf).where(cyclic))
    fresh = net.flow.gather("arc", upstream[:, p.destination] & p.is_supply[p.origin], "tank")
    before = entered.previous(Labelled(upstream @ p.opening, "tank"))
    program.add("entered", entered == before + fresh, cyclic)
    program.add("holds_what_entered", net.level <= entered, cyclic)
    program.add("passes_what_entered", net.inflow <= entered, cyclic)
