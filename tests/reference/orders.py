"""Orders and cargoes."""

import math
from itertools import combinations, permutations, product

from pyscipopt import quicksum


def orders(m):
    moves = {position: m.binary() for position in m.served}
    first = [m.period(label, 0) for label in m.order_first]
    for o in m.orders:
        _one_order(m, o, [moves[o, t] for t in m.periods], first[o])
    for o, other in permutations(m.orders, 2):
        if m.order_berth[o] and m.order_berth[o] == m.order_berth[other]:
            waits = m.order_in_turn[o] and (first[other], other) < (first[o], o)
            for t, later in product(m.periods, m.periods):
                if later == t or (waits and later > t):
                    m.add(moves[o, t] + moves[other, later] <= 1)


def _one_order(m, o, moves, first):
    amount, last, due = (
        m.order_amount[o],
        m.period(m.order_last[o], -1),
        m.period(m.order_due[o], -1),
    )
    total = quicksum(m.served[o, t] for t in m.periods)
    m.add(total == amount * (m.binary() if m.order_optional[o] else 1))
    m.profit.append(m.order_value[o] * total)
    for t in m.periods:
        least = m.order_min_rate[o, t]
        if math.isnan(least):
            least = amount / 100 if m.order_unbroken[o] else 0
        m.add(m.served[o, t] >= least * moves[t])
        m.add(m.served[o, t] <= min(amount, m.order_max_rate[o, t]) * moves[t])
        if not first <= t <= last:
            m.add(moves[t] == 0)
        if not math.isnan(m.fixed_served[o, t]):
            m.add(m.served[o, t] == m.fixed_served[o, t])
        if t > due:
            m.profit.append(-m.late_cost[o, t] * _any(m, moves[t:]))
    if m.order_unbroken[o]:
        if m.order_under_way[o]:
            m.add(moves[first] == 1)
        for before, between, after in combinations(moves, 3):
            m.add(before + after - between <= 1)


def _any(m, binaries):
    """At least each of them, which is enough where it costs something."""
    result = m.variable(0, 1)
    for binary in binaries:
        m.add(result >= binary)
    return result


FORMS = (orders,)
