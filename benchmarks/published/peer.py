"""SCIP on a direct formulation of a published case. It shares no code with blendcore.

Usage: python -m benchmarks.published.peer CASE.json SECONDS [PERIODS_PER_DAY]
"""

import json
import sys
import time
from itertools import pairwise
from pathlib import Path
from typing import Any

from pyscipopt import Model, quicksum

Case = dict[str, Any]
_LEAST_UNLOADING = 1e-3  # of a cargo, per day


def pooling(m: Model, case: Case) -> Any:
    """The p-formulation: a variable for each quality of each pool."""
    supplies, pools, products = case["supplies"], case.get("pools", {}), case["products"]
    flow = {(a["origin"], a["to"]): m.addVar(ub=a.get("max")) for a in case["arcs"]}
    quality = {name: supply["quality"] for name, supply in supplies.items()}
    known = {q: [s[q] for s in quality.values()] for q in next(iter(quality.values()))}
    for name in pools:
        quality[name] = {q: m.addVar(lb=min(given), ub=max(given)) for q, given in known.items()}

    def entering(tank: str, q: str = "") -> Any:
        return quicksum(f * (quality[a][q] if q else 1) for (a, b), f in flow.items() if b == tank)

    def leaving(tank: str) -> Any:
        return quicksum(f for (a, _), f in flow.items() if a == tank)

    def within(amount: Any, least: float | None, most: float | None) -> None:
        m.addCons(amount == m.addVar(lb=least or 0, ub=most))

    for name, supply in supplies.items():
        within(leaving(name), supply.get("min"), supply.get("max"))
    for name, pool in pools.items():
        within(entering(name), 0, pool.get("max_throughput"))
        m.addCons(entering(name) == leaving(name))
        for q in known:
            m.addCons(entering(name, q) == quality[name][q] * leaving(name))
    for name, product in products.items():
        within(entering(name), product.get("min"), product.get("max"))
        for q, least in product.get("spec_min", {}).items():
            m.addCons(entering(name, q) >= least * entering(name))
        for q, most in product.get("spec_max", {}).items():
            m.addCons(entering(name, q) <= most * entering(name))
    within(quicksum(map(entering, products)), 0, case.get("max_total"))
    return (
        quicksum(product["price"] * entering(name) for name, product in products.items())
        - quicksum(supply["cost"] * leaving(name) for name, supply in supplies.items())
        - quicksum(a.get("cost", 0) * flow[a["origin"], a["to"]] for a in case["arcs"])
    )


def food(m: Model, case: Case) -> Any:
    oils, profit = case["oils"], []
    stock = {name: oil["opening"] for name, oil in oils.items()}
    most = sum(line["max_per_month"] for line in case["lines"])
    for month in range(len(next(iter(oils.values()))["purchase_price"])):
        use = {name: m.addVar() for name in oils}
        used = {name: m.addVar(vtype="B") for name in oils}
        for name, oil in oils.items():
            bought, left = m.addVar(), m.addVar(ub=oil["max_stock"])
            m.addCons(left == stock[name] + bought - use[name])
            m.addCons(use[name] <= most * used[name])
            m.addCons(use[name] >= case.get("min_use", 0) * used[name])
            stock[name] = left
            profit += [case["product"]["price"] * use[name], -oil["holding_cost"] * left]
            profit.append(-oil["purchase_price"][month] * bought)
        for line in case["lines"]:
            m.addCons(quicksum(use[name] for name in line["oils"]) <= line["max_per_month"])
        softest, hardest = case["product"]["hardness"]
        m.addCons(quicksum((oils[n]["hardness"] - softest) * use[n] for n in oils) >= 0)
        m.addCons(quicksum((oils[n]["hardness"] - hardest) * use[n] for n in oils) <= 0)
        m.addCons(quicksum(used.values()) <= case.get("max_oils", len(oils)))
        for one, other in case.get("requires", []):
            m.addCons(used[one] <= used[other])
    for name, oil in oils.items():
        m.addCons(stock[name] == oil["closing"])
    return quicksum(profit)


def crude(m: Model, case: Case, step: float) -> Any:
    """Each crude is followed through every line and tank, in periods of `step` days."""
    crudes, vessels, charging = case["crudes"], case["vessels"], case["charging_tanks"]
    tanks, lines = case["storage_tanks"] | charging, [tuple(line) for line in case["lines"]]
    periods, most = range(round(case["horizon_days"] / step)), case["max_rate_per_day"] * step
    feeds = [line for line in lines if line[1] not in tanks]
    on = {(line, t): m.addVar(vtype="B") for line in lines for t in periods}
    flow = {key: m.addVar(ub=most) for key in on}
    part = {key: {c: m.addVar(ub=most) for c in crudes} for key in on}
    starts = {key: m.addVar(ub=1) for key in on}
    for line, t in on:
        least = case["min_cdu_rate_per_day"] if line in feeds else 0
        if vessel := vessels.get(line[0]):
            least = _LEAST_UNLOADING * vessel["volume"]
            m.addCons(part[line, t][vessel["crude"]] == flow[line, t])
            m.addCons(on[line, t] <= int(t * step >= vessel["arrival"]))
        m.addCons(quicksum(part[line, t].values()) == flow[line, t])
        m.addCons(flow[line, t] <= most * on[line, t])
        m.addCons(flow[line, t] >= least * step * on[line, t])
        m.addCons(starts[line, t] >= on[line, t] - on.get((line, t - 1), 0))
        for q, (low, high) in enumerate(charging[line[0]]["spec"] if line in feeds else []):
            content = quicksum(crudes[c]["quality"][q] * part[line, t][c] for c in crudes)
            m.addCons(content >= low * flow[line, t])
            m.addCons(content <= high * flow[line, t])

    def total(of: dict[Any, Any], origin: str, among: Any = periods) -> Any:
        return quicksum(of[line, t] for line in lines if line[0] == origin for t in among)

    for name, tank in tanks.items():
        held = {c: tank["opening"] * (c == tank["crude"]) for c in crudes}
        into, out = [x for x in lines if x[1] == name], [x for x in lines if x[0] == name]
        for t in periods:
            filling = m.addVar(vtype="B")
            for line in into:
                m.addCons(on[line, t] <= filling)
            for line in out:
                m.addCons(on[line, t] <= 1 - filling)
            share = {c: m.addVar(ub=1) for c in crudes}
            m.addCons(quicksum(share.values()) == 1)
            level, new = m.addVar(ub=max(tank["max"], tank["opening"])), {}
            m.addCons(level == quicksum(held.values()))
            for c in crudes:
                m.addCons(held[c] == share[c] * level)
                for line in out:
                    m.addCons(part[line, t][c] == share[c] * flow[line, t])
                new[c] = m.addVar(ub=tank["max"])
                net = quicksum(part[x, t][c] for x in into) - quicksum(part[x, t][c] for x in out)
                m.addCons(new[c] == held[c] + net)
            m.addCons(quicksum(new.values()) == m.addVar(lb=tank["min"], ub=tank["max"]))
            held = new
    for name, vessel in vessels.items():
        m.addCons(total(flow, name) == vessel["volume"])
        m.addCons(total(starts, name) <= 1)
    for first, then in pairwise(sorted(vessels, key=lambda name: vessels[name]["arrival"])):
        for t in periods:
            m.addCons(total(on, first, [t]) + total(starts, then, range(t + 1)) <= 1)
    for name, tank in charging.items():
        m.addCons(total(flow, name) == tank["demand"])
        for t in periods:
            m.addCons(total(on, name, [t]) <= 1)
    for unit in dict.fromkeys(unit for _, unit in feeds):
        for t in periods:
            m.addCons(quicksum(on[line, t] for line in feeds if line[1] == unit) == 1)
    m.addCons(quicksum(starts[x, t] for x in feeds for t in periods) <= case["max_cdu_runs"])
    return quicksum(
        crudes[c]["margin"] * part[line, t][c] for line in feeds for t in periods for c in crudes
    )


def solve(case: Case, time_limit: float, per_day: int = 1) -> dict[str, Any]:
    """The profit and the bound leave out the case's constant, as a plan's do."""
    start, m = time.perf_counter(), Model()
    if case["kind"] == "crude":
        profit = crude(m, case, 1 / per_day)
    else:
        profit = {"pooling": pooling, "food": food}[case["kind"]](m, case)
    m.setObjective(profit, "maximize")
    m.hideOutput()
    m.setParams({"limits/gap": 1e-4, "limits/time": time_limit})
    m.optimize()
    return {
        "status": {"gaplimit": "optimal", "timelimit": "time_limit"}.get(
            m.getStatus(), m.getStatus()
        ),
        "profit": m.getObjVal() if m.getNSols() else None,
        "bound": None if m.isInfinity(abs(m.getDualbound())) else m.getDualbound(),
        "seconds": time.perf_counter() - start,
    }


if __name__ == "__main__":
    given = json.loads(Path(sys.argv[1]).read_bytes())
    print(json.dumps(solve(given, float(sys.argv[2]), *map(int, sys.argv[3:]))))
