"""Orders lifted from demand tanks, and cargoes unloaded into supply tanks."""

from collections.abc import Iterator
from math import inf, nan

import numpy as np

from blendcore.algebra.labelled import Labelled
from blendcore.algebra.linear import Linear
from blendcore.rules.network import Lots, Network
from blendcore.rules.rule import Misuse, OperatingRule
from blendcore.rules.schema import (
    Field,
    Table,
)
from blendcore.rules.values import Values

LEAST_UNBROKEN = 0.01  # of its amount in each period, where no min rate is given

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
        refers="period", need="usual", waived="",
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
        need="usual", waived=True,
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
        waived=False,
    ),
    Field(
        "order_berth", ("order",), "", "berth", "Berth|Muelle|Atraque",
        "Any label. Of the orders and cargoes with the same label, one moves at a time.",
    ),
    Field(
        "order_in_turn", ("order",), False, "served in turn",
        "In turn|Por orden de llegada|In order of arrival",
        "Yes: it starts only after those of its berth that arrive earlier are complete.",
        waived=False,
    ),
    Field(
        "order_under_way", ("order",), False, "under way", "Under way|En curso",
        "Yes: it is moving when the plan begins, so an unbroken one goes on in its first period.",
    ),
    Field(
        "fixed_served", ("order", "period"), nan, "fixed amount", "Fixed amount|Cantidad fija",
        "Exactly this much of it moves in the period; 0 forbids it. Blank: the solver chooses.",
        unit="amount", limit="exact",
    ),
    Field(
        "cargo_quality", ("quality", "order"), nan, "cargo quality", "Value|Valor",
        "The quality of a cargo. Blank: that of its tank's arrivals.",
        unit="quality", sheet="Cargo qualities", signed=True, need="usual",
    ),
)  # fmt: skip


def rows(net: Network) -> None:
    p, program, given = net.p, net.program, net.given
    if not p.sizes["order"]:
        return
    window = Labelled(p.window(p.order_first, p.order_last), "order", "period")
    served = program.variable("served", window.full(inf).where(window))
    moving = program.binary("moving", window)
    left_out = program.binary("left_out", given.order_optional)
    whole = served.sum("period") + given.order_amount * left_out
    net.limit("order_amount", whole == given.order_amount)
    net.limit("order_max_rate", served <= given.order_max_rate, window)
    net.limit("fixed_served", served == given.fixed_served, ~np.isnan(given.fixed_served))
    program.switch("order_moves", served, moving)
    usual = given.order_amount * given.order_unbroken * LEAST_UNBROKEN
    least = given.order_min_rate.where(~np.isnan(given.order_min_rate), usual)
    net.limit("order_min_rate", served >= least * moving, window & (least > 0), gate=moving)
    program.earn(given.order_value * served)

    tank = p.positions(p.order_tank, "tank")
    cargoes = np.flatnonzero(p.is_supply[tank])
    net.lots.append(
        Lots(tank[cargoes], served.pick("order", cargoes, "lot"), p.cargo_quality[:, cargoes])
    )
    net.lost += served.gather("order", p.marks(tank, "tank") * p.is_demand[:, None], "tank")
    _keep_unbroken(net, moving, window)
    _share_berths(net, moving, _charge_lateness(net, served, moving))


def _keep_unbroken(net: Network, moving: Linear, window: Labelled) -> None:
    program, unbroken = net.program, net.given.order_unbroken
    starts = program.variable("order_starts", window & unbroken, thin=True)
    program.require("order_start", starts >= moving - moving.previous(), window & unbroken)
    first = window & Labelled(window.values.cumsum(axis=1) == 1, "order", "period")
    program.require("under_way", moving >= 1, first & unbroken & net.given.order_under_way)
    program.require("one_transfer", starts.sum("period") <= 1)


def _charge_lateness(net: Network, served: Linear, moving: Linear) -> Linear:
    """Returns `pending`, which is 1 up to the last period in which an order moves."""
    p, program, given = net.p, net.program, net.given
    due = p.positions(p.order_due, "period", blank=p.periods)
    cost = given.late_cost * Labelled(np.arange(p.periods) > due[:, None], "order", "period")
    watched = (cost > 0) | Labelled(np.isin(p.order_berth, p.order_berth[p.order_in_turn]), "order")
    pending = program.variable("pending", watched, thin=True)
    program.require("pending_now", pending >= moving, watched)
    was_watched = Labelled(program.most(pending.previous()).values > 0, "order", "period")
    program.require("pending_before", pending.previous() >= pending, was_watched)
    later = np.triu(np.ones((p.periods, p.periods)))
    if watched.any():
        rest = served.gather("period", later, "period")
        program.add("pending_amount", rest <= given.order_amount * pending, watched)
    program.earn(-cost * pending)
    return pending


def _share_berths(net: Network, moving: Linear, pending: Linear) -> None:
    p = net.p
    berths = np.array(sorted(set(p.order_berth) - {""}), dtype=object)
    net.program.require(
        "berth", moving.gather("order", berths[:, None] == p.order_berth, "berth") <= 1
    )
    turn = p.positions(p.order_first, "period", blank=0).argsort(kind="stable").argsort()
    waits = p.order_in_turn[:, None] & (p.order_berth[:, None] == p.order_berth)
    behind, ahead = np.nonzero(waits & (turn[:, None] > turn))
    both = moving.pick("order", behind, "pair") + pending.pick("order", ahead, "pair")
    net.program.require("in_turn", both <= 1)


def misuses(p: Values) -> Iterator[Misuse]:
    tank = p.positions(p.order_tank, "tank")
    what = (
        "{} is neither a supply nor a demand tank. Name one that a cargo enters or an order leaves."
    )
    yield Misuse(p.is_blend[tank], ("order_tank",), what)
    what = "the first period ({}) is after the last ({}). Change one of them."
    empty = p.is_empty(p.order_first, p.order_last)
    yield Misuse(empty, ("order_first", "order_last"), what)
    what = "the late cost ({}) needs a due period. Give one."
    yield Misuse((p.late_cost > 0) & (p.order_due == ""), ("late_cost",), what)
    what = "serving in turn needs a berth. Give the same one to all that wait for each other."
    yield Misuse(p.order_in_turn & (p.order_berth == ""), ("order_in_turn",), what)
    what = "with a min rate of 0, a trickle would keep a transfer unbroken. Raise it, or clear it."
    yield Misuse(p.order_unbroken & (p.order_min_rate == 0), ("order_min_rate",), what)
    what = "only a cargo into a supply tank has a quality ({}). Give an order's limits as specs."
    yield Misuse(~np.isnan(p.cargo_quality) & ~p.is_supply[tank], ("cargo_quality",), what)


RULE = OperatingRule(
    "orders", FIELDS, TABLES, rows=rows, misuses=misuses, beyond_paper="orders and cargoes"
)
