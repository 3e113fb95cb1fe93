"""Qualities and recipes.

Material enters the plant in lots. A spec or a recipe asks that a mean over the lots in a stream,
content / weight, is within limits, and both content and weight blend in proportion to amounts.
"""

import math
from itertools import product
from typing import NamedTuple

import numpy as np
from pyscipopt import quicksum

from tests.reference.indices import index


class Lot(NamedTuple):
    """An opening stock (in period −1), a period's arrival and purchase, or part of a cargo."""

    tank: int
    period: int
    amount: object
    assay: np.ndarray


def qualities(m):
    m.followed = {}
    m.lots = [
        Lot(n, -1, m.opening[n], m.opening_quality[:, n])
        for n in m.tanks
        if m.kind[n] != "demand" and m.opening[n] > 0
    ]


def arrival_qualities(m):
    def unless_blank(own, usual):
        return np.where(np.isnan(own), usual, own)

    for n, t in m.tank_periods:
        if m.kind[n] == "supply":
            assay = unless_blank(m.arrival_quality[:, n, t], m.opening_quality[:, n])
            if m.arrival[n, t] + m.max_purchase[n, t] > 0:
                m.lots.append(Lot(n, t, m.arrival[n, t] + m.bought[n, t], assay))
            for o in m.orders_at(n):
                if m.period(m.order_first[o], 0) <= t <= m.period(m.order_last[o], -1):
                    own = unless_blank(m.cargo_quality[:, o], assay)
                    m.lots.append(Lot(n, t, m.served[o, t], own))


def mass_amounts(m):
    """`weights` has, for each quality, what a unit of each lot counts for."""
    m.weights = np.ones((len(m.rule), len(m.lots)))
    for (q, by_mass), (i, lot) in product(enumerate(m.by_mass), enumerate(m.lots)):
        if by_mass != m.amounts_are_mass:
            m.weights[q, i] = lot.assay[m.is_density.argmax()] ** (1 if by_mass else -1)


def blend_values(m):
    """`counted` has, for each tank, the (quality, lot) values that its specs see."""
    assays = np.array([lot.assay for lot in m.lots]).reshape(len(m.lots), len(m.rule)).T
    m.counted = [assays.copy() for _ in m.tanks]
    for row, value in enumerate(m.blend_value):
        lots = [lot.tank == m.tank(m.uplift_component[row]) for lot in m.lots]
        q = m.instance.qualities.index(m.uplift_quality[row])
        m.counted[m.tank(m.uplift_tank[row])][q, lots] = value


def derived_qualities(m):
    position = m.instance.qualities.index
    for values in m.counted:
        values[[position(name) for name in m.term_quality]] = 0
        for name, part, weight in zip(m.term_quality, m.term_of, m.term_weight, strict=True):
            values[position(name)] += weight * (values[position(part)] if part else 1)


def specs(m):
    for q, n in product(range(len(m.rule)), m.tanks):
        least, most = m.spec_min[q, n] + m.spec_margin[q], m.spec_max[q, n] - m.spec_margin[q]
        if not m.lots or not np.isfinite([least, most]).any():
            continue

        def raw(value, q=q):
            return index(m.rule[q], value, m.exponent[q], m.unit[q])

        values = np.array([raw(value) for value in m.counted[n][q]])
        low = values.min()
        span = values.max() - low or abs(low) or 1
        weights = m.weights[q] / m.weights[q].max()
        arcs = m.into[n] if m.kind[n] == "demand" else m.out_of[n]
        for (sign, limits), t in product(((1, most), (-1, least)), m.periods):
            if math.isfinite(limits[t]):
                mean = (weights * (values - low) / span, weights)
                _limit(m, arcs, t, mean, sign, (raw(limits[t]) - low) / span, m.spec_on_mix[n])


def make_up(m):
    m.counts_as = {n: {n: 1.0} for n in m.tanks}
    for tank, part, share in zip(m.portion_tank, m.portion_component, m.portion_share, strict=True):
        parts = m.counts_as[m.tank(tank)]
        parts[m.tank(tank)] -= share
        parts[m.tank(part)] = parts.get(m.tank(part), 0.0) + share


def recipes(m):
    for row, t in product(range(len(m.recipe_tank)), m.periods):
        n, component = m.tank(m.recipe_tank[row]), m.tank(m.recipe_component[row])
        own = np.array([m.counts_as[lot.tank].get(component, 0.0) for lot in m.lots])
        mean, together = (own, np.ones(len(own))), m.kind[n] != "demand" or m.spec_on_mix[n]
        if m.min_share[row, t] > 0:
            _limit(m, m.into[n], t, mean, -1, m.min_share[row, t], together)
        if m.max_share[row, t] < 1:
            _limit(m, m.into[n], t, mean, 1, m.max_share[row, t], together)
        if m.component_price[row, t]:
            part = m.variable()
            m.add(part == quicksum(m.flow[a, t] * _sent(m, own, a, t) for a in m.into[n]))
            m.profit.append(m.component_price[row, t] * part)


def _limit(m, arcs, t, mean, sign, limit, together):
    content, weight = mean
    excess = {a: sign * (_sent(m, content, a, t) - limit * _sent(m, weight, a, t)) for a in arcs}
    if together:
        m.add(quicksum(m.flow[a, t] * excess[a] for a in arcs) <= 0)
    else:
        for a in arcs:
            m.add((1 + abs(limit)) * (1 - m.on[a, t]) >= excess[a])
            m.add(m.flow[a, t] * excess[a] <= 0)  # the same again, which SCIP relaxes more tightly


def _sent(m, by_lot, a, t):
    """What a unit on a connection carries of something that is given for each lot."""
    if tuple(by_lot) not in m.followed:
        _follow(m, by_lot)
    origin = m.arcs[a][0]
    return m.followed[tuple(by_lot)][origin, t - 1 if m.waits(origin) else t]


def _follow(m, by_lot):
    """Add its value in each tank at the end of each period."""
    low, high = min(by_lot, default=0), max(by_lot, default=0)
    value, mixing = m.followed.setdefault(tuple(by_lot), {}), []
    for n in m.tanks:
        own = [(lot, x) for lot, x in zip(m.lots, by_lot, strict=True) if lot.tank == n]
        value |= {(n, t): own[0][1] if own else low for t in (-1, *m.periods)}
        if low < high and m.kind[n] != "demand" and (m.into[n] or len({x for _, x in own}) > 1):
            value |= {(n, t): m.variable(low, high) for t in m.periods}
            mixing.append((n, own))
    for (n, own), t in product(mixing, m.periods):
        came = quicksum(m.flow[a, t] * _sent(m, by_lot, a, t) for a in m.into[n])
        came += quicksum(lot.amount * x for lot, x in own if lot.period == t)
        went = quicksum(m.flow[a, t] * _sent(m, by_lot, a, t) for a in m.out_of[n])
        m.add(m.level[n, t] * value[n, t] == m.level[n, t - 1] * value[n, t - 1] + came - went)
        if m.kind[n] == "blend":
            # Implied by the balance unless the tank is empty, when its value means nothing.
            filled = quicksum(m.on[a, t] for a in m.into[n])
            m.add(value[n, t] - value[n, t - 1] <= (high - low) * filled)
            m.add(value[n, t - 1] - value[n, t] <= (high - low) * filled)


FORMS = (
    qualities,
    arrival_qualities,
    mass_amounts,
    blend_values,
    derived_qualities,
    specs,
    make_up,
    recipes,
)
