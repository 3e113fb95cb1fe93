"""Orders lifted from demand tanks, and cargoes unloaded into supply tanks."""

from math import inf, nan

from blendcore.rules.rule import OperatingRule
from blendcore.rules.schema import (
    Field,
    Table,
)

TABLES = (
    Table(
        "order",
        "order",
        "Orders|Pedidos|Cargoes|Cargamentos|Vessels|Buques",
        "Orders and cargoes: amounts that move within a window, at times that the solver chooses.",
    ),
)
FIELDS = (
    Field(
        "order_name", ("order",), "", "order",
        "Order|Pedido|Cargo|Cargamento|Vessel|Buque|Name|Nombre",
        "A name of your choice.",
        key=True, need="required",
    ),
    Field(
        "order_tank", ("order",), "", "tank", "Tank|Tanque",
        "The demand tank that an order is lifted from, or the supply tank that a cargo enters.",
        refers="tank", need="required",
    ),
    Field(
        "order_amount", ("order",), 0.0, "amount", "Amount|Cantidad",
        "All of it moves, or none of an optional one.",
        unit="amount", limit="exact", need="required",
    ),
    Field(
        "order_first", ("order",), "", "first period",
        "First period|Primer periodo|Arrival|Llegada",
        "The first period in which it may move. Blank: the first of the plan.",
        refers="period", need="usual",
    ),
    Field(
        "order_due", ("order",), "", "due period",
        "Due period|Periodo de vencimiento|Due|Vencimiento",
        "It is late if it still moves after this period. Blank: never late.",
        refers="period", need="usual",
    ),
    Field(
        "order_last", ("order",), "", "last period", "Last period|Último periodo|Until|Hasta",
        "The last period in which it may move. Blank: the last of the plan.",
        refers="period", need="usual",
    ),
    Field(
        "late_cost", ("order",), 0.0, "late cost",
        "Late cost|Costo por demora|Demurrage|Sobrestadía",
        "Cost of each period from the due period until it is complete. Blank: 0.",
        unit="money", rate=True, need="usual",
    ),
    Field(
        "order_optional", ("order",), False, "optional", "Optional|Opcional",
        "Yes: it may be left out as a whole. Blank: it is firm.",
        need="usual",
    ),
    Field(
        "order_value", ("order",), 0.0, "value", "Value|Valor",
        "Earned per unit that moves, on top of the tank's price. Negative for what a cargo "
        "costs. Blank: 0.",
        unit="money per amount", signed=True,
    ),
    Field(
        "order_min_rate", ("order",), nan, "min rate", "Min rate|Caudal mínimo",
        "Least that it moves in a period in which it moves. Blank: 0, or in one unbroken "
        "transfer 1 % of its amount.",
        unit="amount", rate=True, limit="min", at_most="order_max_rate",
    ),
    Field(
        "order_max_rate", ("order",), inf, "max rate", "Max rate|Caudal máximo",
        "Most that it moves in a period. Blank: no limit.",
        unit="amount", rate=True, limit="max",
    ),
    Field(
        "order_unbroken", ("order",), False, "one unbroken transfer", "Unbroken|Sin interrupción",
        "Yes: it moves in every period from its start to its end.",
    ),
    Field(
        "order_berth", ("order",), "", "berth", "Berth|Muelle|Atraque",
        "Any label. Of the orders and cargoes with the same label, one moves at a time.",
    ),
    Field(
        "order_in_turn", ("order",), False, "served in turn",
        "In turn|Por orden de llegada|In order of arrival",
        "Yes: it starts only after those of its berth that arrive earlier are complete.",
    ),
    Field(
        "cargo_quality", ("quality", "order"), nan, "cargo quality", "Value|Valor",
        "The quality of a cargo. Blank: that of its tank's arrivals.",
        unit="quality", sheet="Cargo qualities", signed=True, need="usual",
    ),
)  # fmt: skip


RULE = OperatingRule("orders", FIELDS, TABLES)
