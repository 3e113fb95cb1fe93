"""Ways to make a schedule that holds miss one limit by 0.1 % of that limit.

The limit is moved and the schedule stays, so that nothing else breaks. It works on any plant, and
adds the groups, recipes and specs that it needs. `unnoticed(plant, schedule)` should be empty.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from blendcore.instance.fields import FIELDS
from blendcore.instance.plant import Instance
from blendcore.schedule.decisions import Schedule
from blendcore.schedule.recipes import recipes
from blendcore.schedule.replay import replay

MISS = 1e-3
_UNDER, _OVER = 1 / (1 + MISS), 1 / (1 - MISS)


class Breach(NamedTuple):
    """`rule` is that of the fault which the replay must find."""

    rule: str
    plant: Instance
    schedule: Schedule


def unnoticed(plant, schedule):
    """The rules of the breaches that the replay does not find."""
    return [
        breach.rule
        for breach in breaches(plant, schedule)
        if breach.rule not in {fault.rule for fault in replay(*breach[1:]).faults}
    ]


def breaches(plant, schedule):
    """Each limit at the smallest and at the largest figure that the schedule has for it."""
    outcome = replay(plant, schedule)
    assert outcome.faults == ()
    chosen = (outcome.purchase, outcome.withdrawal, outcome.served)
    schedule = Schedule(schedule.flow, *(amounts.values for amounts in chosen))
    for make in (_amounts, _specs, _shares, _groups, _times, _orders):
        for rule, changed in make(plant, schedule, outcome):
            yield Breach(rule, changed, schedule)
    yield from _headers(plant, schedule)


def _extremes(figures):
    """The positions of the smallest and the largest that are neither 0 nor NaN."""
    found = np.argwhere(abs(figures) > 0)
    sizes = abs(figures[tuple(found.T)])
    return {tuple(found[i]) for i in (sizes.argmin(), sizes.argmax())} if sizes.size else set()


def _with(plant, name, at, limit):
    """The plant in which that field comes to this limit in the period."""
    values, field = plant.data[name].values.copy(), FIELDS[name]
    length = plant.period_length.values[at[-1]] if field.rate else 1
    values[at[: len(field.dims)]] = limit / length
    return plant.replace(**{name: values})


def _ends(plant, end):
    """Over (tank, arc)."""
    return np.array(plant.tanks, dtype=object)[:, None] == plant.data[end].values


def _amounts(plant, schedule, outcome):
    flow, served = schedule.flow, schedule.served
    bought, taken = schedule.purchase, schedule.withdrawal
    inflow, outflow = _ends(plant, "destination") @ flow, _ends(plant, "origin") @ flow
    # What rounding leaves in a drained tank is no stock to set a limit by.
    moved = (inflow + outflow + bought + taken).max(axis=1, keepdims=True)
    level = outcome.level.values * (outcome.level.values > 1e-6 * moved)
    firm = plant.replace(shortfall_penalty=np.inf, min_demand=0)
    for rule, name, figures, factor in (
        ("min flow", "min_flow", flow, _OVER),
        ("max flow", "max_flow", flow, _UNDER),
        ("fixed transfer", "fixed_flow", flow, _OVER),
        ("max inflow", "max_inflow", inflow, _UNDER),
        ("max outflow", "max_outflow", outflow, _UNDER),
        ("min stock", "min_level", level, _OVER),
        ("max stock", "max_level", level, _UNDER),
        ("closing target", "closing_target", level[:, -1], _OVER),
        ("max purchase", "max_purchase", bought, _UNDER),
        ("fixed purchase", "fixed_purchase", bought, _OVER),
        ("demand", "min_demand", taken, _OVER),
        ("max demand", "max_demand", taken, _UNDER),
        ("fixed withdrawal", "fixed_withdrawal", taken, _UNDER),
        ("fixed order", "fixed_served", served, _OVER),
        ("order amount", "order_amount", served.sum(axis=1), _OVER),
        ("order amount", "order_amount", served.sum(axis=1), _UNDER),
    ):
        for at in _extremes(figures):
            yield rule, _with(firm if rule == "demand" else plant, name, at, figures[at] * factor)


def _specs(plant, schedule, outcome):
    """On each stream, on a mixture, on what leaves a tank, and through a margin."""
    bare = plant.with_rows("uplift", []).replace(
        spec_min=-np.inf, spec_max=np.inf, spec_margin=0, spec_on_mix=False
    )
    kind = plant.data["kind"].values
    origin, end = (_ends(plant, name).argmax(axis=0) for name in ("origin", "destination"))
    streams, mixtures = outcome.stream_quality.values, outcome.mixture_quality.values
    for values, tanks, applies, base in (
        (streams, end, kind[end] == "demand", bare),
        (streams, origin, kind[origin] != "supply", bare),
        (mixtures, range(len(kind)), kind == "demand", bare.replace(spec_on_mix=kind == "demand")),
    ):
        for q, figures in enumerate(values * applies[:, None]):
            for i, t in _extremes(figures):
                value, at = figures[i, t], (q, tanks[i], t)
                miss = MISS * abs(value)
                yield "min spec", _with(base, "spec_min", at, value + miss)
                yield "max spec", _with(base, "spec_max", at, value - miss)
                yield (
                    "max spec",
                    _with(_with(base, "spec_max", at, value), "spec_margin", (q,), miss),
                )


def _shares(plant, schedule, _outcome):
    table, each = recipes(plant, schedule), plant.replace(spec_on_mix=False)
    for (i,) in _extremes(table["share"].to_numpy()):
        row = {"recipe_component": table["source"][i], "recipe_tank": table["to"][i]}
        share = table["share"][i]
        yield "max share", each.with_rows("recipe", [row | {"max_share": share * _UNDER}])
        if share * _OVER <= 1:
            yield "min share", each.with_rows("recipe", [row | {"min_share": share * _OVER}])


def _groups(plant, schedule, _outcome):
    """A group of all that leaves one tank."""
    leaves, lengths = _ends(plant, "origin"), plant.period_length.values
    flow = leaves @ schedule.flow
    for n, t in _extremes(flow):
        arcs = [plant.arcs[a] for a in np.flatnonzero(leaves[n])]
        rows = [{"member_group": "G", "member_origin": a, "member_destination": b} for a, b in arcs]
        base = plant.with_rows("member", rows).with_rows("quota", []).with_rows("requirement", [])
        base = base.with_rows("group", [{"group_name": "G"}])
        yield "group min flow", _with(base, "group_min_flow", (0, t), flow[n, t] * _OVER)
        yield "group max flow", _with(base, "group_max_flow", (0, t), flow[n, t] * _UNDER)
        yield "min batch", _with(base, "min_batch", (0, t), flow[n, t] * _OVER)
        for name, factor in (("min_total", _OVER), ("max_total", _UNDER)):
            quota = {"quota_group": "G", name: flow[n].sum() * factor}
            yield name.replace("_", " "), base.with_rows("quota", [quota])
        first = np.argmax(flow[n] > 0)
        if stop := np.argmax(flow[n, first:] == 0):
            yield "min run", _with(base, "min_run", (0,), lengths[first:][:stop].sum() * _OVER)


def _times(plant, schedule, _outcome):
    lengths = plant.period_length.values
    filled, drawn = (_ends(plant, end) @ schedule.flow > 0 for end in ("destination", "origin"))
    waits = (plant.data["kind"].values == "blend") & ~plant.running.values
    for n, t in np.argwhere(drawn & waits[:, None])[-2:]:
        if t:
            yield "opening wait", _with(plant, "opening_wait", (n,), lengths[:t].sum() * _OVER)
        for fill in np.flatnonzero(filled[n, :t])[-1:]:
            rested = lengths[fill + 1 : t].sum()
            yield "settling", _with(plant, "settling", (n,), rested * _OVER or MISS * lengths[t])


def _orders(plant, schedule, _outcome):
    for at in _extremes(schedule.served):
        yield "order min rate", _with(plant, "order_min_rate", at, schedule.served[at] * _OVER)
        yield "order max rate", _with(plant, "order_max_rate", at, schedule.served[at] * _UNDER)


def _headers(plant, schedule):
    """A header has no limit to move, so here the schedule changes."""
    from_header = (plant.data["kind"].values == "header") @ _ends(plant, "origin")
    for a, t in _extremes(schedule.flow * from_header[:, None]):
        flow = schedule.flow.copy()
        flow[plant.data["origin"].values == plant.arcs[a][0], t] *= 1 - MISS
        yield Breach("header balance", plant, replace(schedule, flow=flow))
