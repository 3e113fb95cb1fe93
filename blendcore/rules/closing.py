"""What must be left at the end, and what it is worth."""

from blendcore.rules.network import Network
from blendcore.rules.rule import OperatingRule
from blendcore.rules.schema import STORES, TANK, Field

FIELDS = (
    Field(
        "closing_target", TANK, 0.0, "closing target",
        "Closing target|Inventario final|Closing stock",
        "Least stock at the end of the last period. Blank: none.",
        unit="amount", kinds=STORES, limit="min", since=1,
    ),
    Field(
        "closing_value", TANK, 0.0, "closing value", "Closing value|Valor final",
        "Worth per unit left at the end of the last period. Blank: 0.",
        unit="money per amount", kinds=STORES, signed=True, since=1,
    ),
)  # fmt: skip


def rows(net: Network) -> None:
    left, target = net.level.last(), net.given.closing_target
    net.limit("closing_target", left >= target, target > 0)
    net.program.earn(net.given.closing_value * left)


RULE = OperatingRule("closing", FIELDS, rows=rows)
