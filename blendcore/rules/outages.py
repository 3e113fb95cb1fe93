"""A connection, or a tank with all its connections, is out of service."""

from blendcore.algebra.labelled import Labelled
from blendcore.rules.network import Network
from blendcore.rules.rule import OperatingRule
from blendcore.rules.schema import ARC_PERIOD, TANK_PERIOD, Field

FIELDS = (
    Field(
        "tank_outage", TANK_PERIOD, False, "outage",
        "Outage|Parada|Fuera de servicio|Out of service",
        "Yes: no connection into or out of the tank runs.",
        sheet="Tanks by period", need="usual", since=1,
    ),
    Field(
        "arc_outage", ARC_PERIOD, False, "outage",
        "Outage|Parada|Fuera de servicio|Out of service",
        "Yes: the connection does not run.",
        sheet="Connections by period", need="usual", since=1,
    ),
)  # fmt: skip


def rows(net: Network) -> None:
    p = net.p
    out = Labelled(
        p.arc_outage | p.tank_outage[p.origin] | p.tank_outage[p.destination], *ARC_PERIOD
    )
    net.program.forbid(net.flow, out)
    net.program.forbid(net.in_use, out)


RULE = OperatingRule("outages", FIELDS, rows=rows)
