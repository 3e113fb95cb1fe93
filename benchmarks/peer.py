"""SCIP on the MINLP, equations 1-15 of the paper, straight from a JSON instance.

The expert's form adds redundant rows: each source is tracked linearly, the specs are put on those
amounts, and one binary per tank and period says whether it is filled. It shares no code with
blendcore. Usage: python -m benchmarks.peer FILE SECONDS [--gap SHARE] [--plain]
"""

import argparse
import ast
import json
import time
from pathlib import Path
from types import SimpleNamespace
from typing import Any

from pyscipopt import Model, quicksum


def read(path: Path) -> SimpleNamespace:
    raw = json.loads(path.read_text(encoding="utf-8-sig"))
    for name, table in raw.items():
        if isinstance(table, dict):
            raw[name] = {ast.literal_eval(k) if k[:1] == "(" else k: v for k, v in table.items()}
    raw["A"] = [tuple(arc) for arc in raw["A"]]
    return SimpleNamespace(**raw)


def build(p: SimpleNamespace, expert: bool) -> Model:
    m = Model()
    sources = _Sources(m, p)
    tanks = p.S + p.B + p.D
    into = {n: [a for a in p.A if a[1] == n] for n in tanks}
    out_of = {n: [a for a in p.A if a[0] == n] for n in tanks}
    level, quality, profit = dict(p.I0), {**p.CIN, **p.C0}, []
    for t in p.T:
        flow = {a: m.addVar(ub=p.F_bounds[a][1]) for a in p.A}
        on = {a: m.addVar(vtype="B") for a in p.A}
        new_level = {n: m.addVar(lb=p.I_bounds[n][0], ub=p.I_bounds[n][1]) for n in tanks}
        new_quality = {
            (q, b): m.addVar(lb=p.C_bounds[q][0], ub=p.C_bounds[q][1]) for q in p.Q for b in p.B
        }
        for a in p.A:
            m.addCons(flow[a] <= p.F_bounds[a][1] * on[a])
            m.addCons(flow[a] >= p.F_bounds[a][0] * on[a])
            margin = p.betaT_d.get(a[1], 0) - p.betaT_s.get(a[0], 0) - p.betaN[a]
            profit.append(margin * flow[a] - p.alphaN[a] * on[a])
            for q in p.Q if a[1] in p.D else ():
                (low, high), (least, most) = p.CD_bounds[q, a[1]], p.C_bounds[q]
                low, high = max(low, least), min(high, most)
                m.addCons(quality[q, a[0]] <= high + max(most - high, 0) * (1 - on[a]))
                m.addCons(quality[q, a[0]] >= low - max(low - least, 0) * (1 - on[a]))
        for n in tanks:
            change = quicksum(flow[a] for a in into[n]) - quicksum(flow[a] for a in out_of[n])
            if n in p.D:
                change -= m.addVar(lb=p.FD_bounds[n, t][0], ub=p.FD_bounds[n, t][1])
            m.addCons(new_level[n] == level[n] + p.FIN.get((n, t), 0) + change)
        for b in p.B:
            if expert:
                filled = m.addVar(vtype="B")
                m.addConss([on[a] <= filled for a in into[b]])
                m.addConss([on[a] <= 1 - filled for a in out_of[b]])
            else:
                m.addConss([on[i] + on[o] <= 1 for i in into[b] for o in out_of[b]])
            for q in p.Q:
                m.addCons(
                    new_level[b] * new_quality[q, b]
                    == level[b] * quality[q, b]
                    + quicksum(flow[a] * quality[q, a[0]] for a in into[b])
                    - quicksum(flow[a] * quality[q, b] for a in out_of[b])
                )
        if expert:
            sources.add_period(flow, new_level)
        level, quality = new_level, {**p.CIN, **new_quality}
    m.setObjective(quicksum(profit), "maximize")
    return m


class _Sources:
    """How much of each supply, and of each opening stock, is in each tank and stream."""

    def __init__(self, m: Model, p: SimpleNamespace) -> None:
        self.m, self.p = m, p
        self.quality = {**p.CIN, **p.C0}
        reaches = {n: {n} if n in p.S or p.I0[n] > 0 else set() for n in p.S + p.B}
        for _ in p.B:
            for origin, destination in p.A:
                if destination in p.B:
                    reaches[destination] |= reaches[origin]
        self.sources = {n: sorted(found) for n, found in reaches.items()}
        self.held: dict[Any, Any] = {(r, b): p.I0[b] * (r == b) for b in p.B for r in reaches[b]}

    def add_period(self, flow: dict[Any, Any], level: dict[str, Any]) -> None:
        m, p, sent = self.m, self.p, {}
        for a in p.A:
            own = self.sources[a[0]]
            if a[0] in p.S:
                sent[a[0], a] = flow[a]
                continue
            sent |= {(r, a): m.addVar(ub=p.F_bounds[a][1]) for r in own}
            m.addCons(quicksum(sent[r, a] for r in own) == flow[a])
            for q in p.Q if a[1] in p.D else ():
                (low, high), (least, most) = p.CD_bounds[q, a[1]], p.C_bounds[q]
                content = quicksum(self.quality[q, r] * sent[r, a] for r in own)
                if high < most:
                    m.addCons(content <= high * flow[a])
                if low > least:
                    m.addCons(content >= low * flow[a])
        for b in p.B:
            for r in self.sources[b]:
                came = quicksum(sent.get((r, a), 0) for a in p.A if a[1] == b)
                went = quicksum(sent[r, a] for a in p.A if a[0] == b)
                now = m.addVar(ub=p.I_bounds[b][1])
                m.addCons(now == self.held[r, b] + came - went)
                self.held[r, b] = now
            m.addCons(quicksum(self.held[r, b] for r in self.sources[b]) == level[b])


def solve(
    path: Path, time_limit: float, gap: float = 1e-4, expert: bool = True
) -> dict[str, object]:
    """Solve with SCIP's default settings; the answer has the keys of `blendcore solve --json`."""
    start = time.perf_counter()
    m = build(read(path), expert)
    built = time.perf_counter() - start
    m.hideOutput()
    m.setParam("limits/gap", gap / (1 - gap))  # SCIP's gap is a share of the profit
    m.setParam("limits/time", max(time_limit - built, 0))
    m.optimize()
    status = {"gaplimit": "optimal", "timelimit": "time_limit"}.get(m.getStatus(), m.getStatus())
    return {
        "status": status,
        "bound": None if m.isInfinity(abs(m.getDualbound())) else m.getDualbound(),
        "profit": m.getObjVal() if m.getNSols() else None,
        "seconds": time.perf_counter() - start,
        "first_schedule_seconds": min((built + m.getSolTime(x) for x in m.getSols()), default=None),
    }


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", type=Path)
    parser.add_argument("seconds", type=float)
    parser.add_argument("--gap", type=float, default=1e-4)
    parser.add_argument("--plain", action="store_true", help="without the redundant rows")
    args = parser.parse_args()
    print(json.dumps(solve(args.file, args.seconds, args.gap, not args.plain)))
