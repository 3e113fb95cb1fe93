"""Amounts: connections, stocks and trade."""

import math
from itertools import product

import numpy as np
from pyscipopt import quicksum

_RATES = (
    *("min_flow", "max_flow", "fixed_cost", "max_inflow", "max_outflow", "max_purchase"),
    *("holding_cost", "group_min_flow", "group_max_flow"),
)
_ROW_RATES = ("min_batch", "late_cost", "order_min_rate", "order_max_rate")


def period_lengths(m):
    for name in _RATES:
        m.data[name] *= m.period_length
    for name in _ROW_RATES:
        m.data[name] = np.outer(m.data[name], m.period_length)


def connections(m):
    everything = m.opening.sum() + m.arrival.sum() + m.max_purchase.sum() + m.order_amount.sum()
    for a, t in m.arc_periods:
        most = min(m.max_flow[a, t], everything)
        flow, on = m.flow[a, t], m.on[a, t] = m.variable(0, most), m.binary()
        if most < math.inf:
            m.add(flow <= most * on)
        else:
            m.model.addConsIndicator(flow <= 0, on, activeone=False)
        m.add(flow >= m.min_flow[a, t] * on)
        m.profit.append(-m.unit_cost[a, t] * flow - m.fixed_cost[a, t] * on)


def prices(m):
    for a, t in m.arc_periods:
        origin, destination = m.arcs[a]
        m.profit.append((m.price[destination, t] - m.cost[origin, t]) * m.flow[a, t])


def pumps(m):
    for n, t in m.tank_periods:
        m.between(0, m.total(m.into[n], t), m.max_inflow[n, t])
        m.between(0, m.total(m.out_of[n], t), m.max_outflow[n, t])


def purchases(m):
    for n, t in m.tank_periods:
        m.bought[n, t] = m.variable(0, m.max_purchase[n, t])
        m.profit.append(-m.purchase_premium[n, t] * m.bought[n, t])


def demands(m):
    for n, t in m.tank_periods:
        taken = m.taken[n, t] = m.variable(0, m.max_demand[n, t])
        if m.shortfall_penalty[n, t] == math.inf:
            m.between(m.min_demand[n, t], taken)
        else:
            short = m.variable()
            m.add(taken + short >= m.min_demand[n, t])
            m.profit.append(-m.shortfall_penalty[n, t] * short)


def stocks(m):
    for n, t in m.tank_periods:
        most = 0 if m.kind[n] == "header" else m.max_level[n, t]
        level = m.level[n, t] = m.variable(m.min_level[n, t], most)
        ordered = quicksum(m.served[o, t] for o in m.orders_at(n))
        came = m.arrival[n, t] + m.bought[n, t] + m.total(m.into[n], t)
        went = m.taken[n, t] + m.total(m.out_of[n], t)
        sign = 1 if m.kind[n] == "supply" else -1
        m.add(level == m.level[n, t - 1] + came - went + sign * ordered)
        m.profit.append(-m.holding_cost[n, t] * level)


def closing(m):
    for n in m.tanks:
        m.between(m.closing_target[n], m.level[n, m.periods[-1]])
        m.profit.append(m.closing_value[n] * m.level[n, m.periods[-1]])


def outages(m):
    for a, t in m.arc_periods:
        if m.arc_outage[a, t] or m.tank_outage[list(m.arcs[a]), t].any():
            m.add(m.on[a, t] == 0)


def fixed(m):
    for variables, values in (
        (m.flow, m.fixed_flow),
        (m.bought, m.fixed_purchase),
        (m.taken, m.fixed_withdrawal),
    ):
        for position, variable in variables.items():
            if not math.isnan(values[position]):
                m.add(variable == values[position])


def fill_or_draw(m):
    for n, t in m.tank_periods:
        if m.waits(n):
            for fill, draw in product(m.into[n], m.out_of[n]):
                m.add(m.on[fill, t] + m.on[draw, t] <= 1)


def settling(m):
    for n, t in m.tank_periods:
        for draw in m.out_of[n]:
            if m.period_length[:t].sum() < m.opening_wait[n] * (1 - 1e-9):
                m.add(m.on[draw, t] == 0)
            for fill, before in product(m.into[n], range(t)):
                if m.period_length[before + 1 : t].sum() < m.settling[n] * (1 - 1e-9):
                    m.add(m.on[fill, before] + m.on[draw, t] <= 1)


def stability(m):
    for position, flow in m.flow.items():
        if not math.isnan(m.planned_flow[position]):
            more, less = m.variable(), m.variable()
            m.add(flow == m.planned_flow[position] + more - less)
            m.profit.append(-m.replan_cost[position] * (more + less))


FORMS = (
    *(period_lengths, connections, prices, pumps, purchases, demands, stocks, closing),
    *(outages, fixed, fill_or_draw, settling, stability),
)
