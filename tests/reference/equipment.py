"""Groups of connections, and their runs."""

from collections import defaultdict
from itertools import combinations, permutations, product

from pyscipopt import quicksum


def groups(m):
    """`members` has each group's connections by their row, and `group` finds a group by name."""
    m.group = list(m.group_name).index
    m.members = [{} for _ in m.group_name]
    for row, name in enumerate(m.member_group):
        arc = m.instance.arcs.index((m.member_origin[row], m.member_destination[row]))
        m.members[m.group(name)][row] = arc


def group_flow(m):
    for (g, members), t in product(enumerate(m.members), m.periods):
        m.between(m.group_min_flow[g, t], m.total(members.values(), t), m.group_max_flow[g, t])
    for row, name in enumerate(m.quota_group):
        span = range(m.period(m.quota_first[row], 0), m.period(m.quota_last[row], -1) + 1)
        total = quicksum(m.total(m.members[m.group(name)].values(), t) for t in span)
        m.between(m.min_total[row], total, m.max_total[row])


def group_running(m):
    for (g, members), t in product(enumerate(m.members), m.periods):
        count = quicksum(m.on[a, t] for a in members.values())
        m.between(m.min_running[g, t], count, m.max_running[g, t])
        for a, b in combinations(members.values(), 2):
            for end, asked in enumerate((m.one_source[g], m.one_destination[g])):
                if asked and m.arcs[a][end] != m.arcs[b][end]:
                    m.add(m.on[a, t] + m.on[b, t] <= 1)


def requirements(m):
    for name, needed in zip(m.requirement_group, m.requirement_needs, strict=True):
        for a, t in product(m.members[m.group(name)].values(), m.periods):
            m.add(m.on[a, t] <= quicksum(m.on[b, t] for b in m.members[m.group(needed)].values()))


def runs(m):
    for g, members in enumerate(m.members):
        services = defaultdict(list)
        for row, a in members.items():
            origin, destination = m.arcs[a]
            keys = {"group": 0, "connection": a, "source": origin, "destination": destination}
            services[keys.get(m.run_by[g], m.member_grade[row])].append(row)
        on, starts = [], []
        for rows in services.values():
            on.append(_service(m, g, [members[row] for row in rows]))
            starts += _starts(m, g, on[-1], m.running_for[rows].max())
        m.between(0, quicksum(starts), m.max_runs[g])
        m.profit.append(-m.start_cost[g] * quicksum(starts))
        if m.change_cost[g] > 0:
            before = [int((m.ran_last | (m.running_for > 0))[r].any()) for r in services.values()]
            _changes(m, g, on, before)


def _service(m, g, arcs):
    on = [m.binary() for _ in m.periods]
    for t in m.periods:
        for a in arcs:
            m.add(on[t] >= m.on[a, t])
        m.add(on[t] <= quicksum(m.on[a, t] for a in arcs))
        m.add(m.total(arcs, t) >= m.min_batch[g, t] * on[t])
    return on


def _starts(m, g, on, already):
    starts, least = [m.variable(0, 1) for _ in m.periods], m.min_run[g] * (1 - 1e-9)
    for t in m.periods:
        m.add(starts[t] >= on[t] - (on[t - 1] if t else int(already > 0)))
        if already > 0 and already + m.period_length[:t].sum() < least:
            m.add(on[t] == 1)
        for later in m.periods[t + 1 :]:
            if m.period_length[t:later].sum() < least:
                m.add(on[later] >= starts[t])
    return starts


def _changes(m, g, on, before):
    """A change: one service runs, another ran at some earlier time, and none ran in between."""
    for t in m.periods:
        m.add(quicksum(service[t] for service in on) <= 1)
        change = m.variable(0, 1)
        m.profit.append(-m.change_cost[g] * change)
        for (new, old), then in product(permutations(range(len(on)), 2), range(-1, t)):
            between = quicksum(service[u] for service in on for u in range(then + 1, t))
            ran = on[old][then] if then >= 0 else before[old]
            m.add(change >= on[new][t] + ran - 1 - between)


FORMS = (groups, group_flow, group_running, requirements, runs)
