"""What is left of orders, cargoes and totals, and the tables' windows in the new horizon."""

import numpy as np

from blendcore.daily.past import Past
from blendcore.daily.rows import Row, rows_of
from blendcore.instance.fields import FIELDS, TABLES
from blendcore.instance.phrases import quoted, value_text
from blendcore.instance.plant import Instance

_COMPLETE = 1e-6  # of an order: less than this is rounding


def with_orders_left(plant: Instance, past: Past, notes: list[str]) -> Instance:
    v, rows = past.values, rows_of(plant, "order")
    if not rows or not past.count:
        return plant
    served = past.outcome.served.values[:, : past.count]
    first = v.positions(v.order_first, "period", 0)
    due = v.positions(v.order_due, "period", v.periods)
    left = []
    # Windows that began earlier now all begin today, so only the rows' order keeps the turns.
    for o in np.argsort(first, kind="stable") if v.order_in_turn.any() else range(len(rows)):
        row, done, name = rows[o], served[o].sum(), quoted(v.order_name[o])
        rest = v.order_amount[o] - done
        if rest <= _COMPLETE * v.order_amount[o]:
            notes.append(f"Order {name} is complete.")
            continue
        if done > 0:
            row |= {"order_amount": rest, "order_optional": False}
            notes.append(f"Order {name} has {value_text(float(rest))} left to move.")
            row["order_under_way"] = v.order_unbroken[o]
        if due[o] < past.count and v.late_cost[o]:
            since = v.ends[due[o]] if row["order_optional"] else past.elapsed
            row["order_value"] -= v.late_cost[o] * (v.ends[past.count] - since) / rest
            notes.append(f"Order {name} is overdue. Today's late cost is taken off its value.")
        left.append(row)
    return plant.with_rows("order", left)


def with_totals_left(plant: Instance, past: Past, notes: list[str]) -> Instance:
    v, rows = past.values, rows_of(plant, "quota")
    arcs = {arc: i for i, arc in enumerate(plant.arcs)}
    members = [arcs[arc] for arc in zip(v.member_origin, v.member_destination, strict=True)]
    first = v.positions(v.quota_first, "period", 0)
    last = v.positions(v.quota_last, "period", v.periods - 1)
    left: dict[tuple[str, int, int], Row] = {}
    for i, row in enumerate(rows):
        if last[i] < past.count:
            continue
        done = past.flow[members][v.member_group == v.quota_group[i], first[i] :].sum()
        least, most = (max(row[name] - done, 0.0) for name in ("min_total", "max_total"))
        if done:
            moved = value_text(float(done))
            notes.append(f"A total of group {quoted(v.quota_group[i])} is less the {moved} moved.")
        # Two totals may now cover the same periods, and a table lists those once.
        key = (v.quota_group[i], max(first[i], past.count), last[i])
        row = left.setdefault(key, row | {"min_total": least, "max_total": most})
        row |= {"min_total": max(row["min_total"], least), "max_total": min(row["max_total"], most)}
    return plant.with_rows("quota", list(left.values())) if rows else plant


def with_windows(plant: Instance, drop: int, extended: bool, notes: list[str]) -> Instance:
    """In any table, a row whose last period is past goes, and other past periods become today.
    A blank last period meant the old end, and still does."""
    periods = [str(label) for label in plant.periods]
    gone = set(periods[:drop])
    for axis, table in TABLES.items():
        names = [n for n, f in FIELDS.items() if f.dims == (axis,) and f.refers == "period"]
        if not (names and plant.data.sizes[axis]):
            continue
        ends, kept = [name for name in names if name.endswith("_last")], []
        for row in rows_of(plant, axis):
            if any(row[name] in gone for name in ends):
                named = f" {quoted(row[key])}" if (key := f"{axis}_name") in row else ""
                notes.append(f"The window of {table.noun}{named} has passed.")
                continue
            row |= {name: periods[drop] for name in names if row[name] in gone}
            if extended and (blank := [name for name in ends if not row[name]]):
                row |= dict.fromkeys(blank, periods[-1])
                notes.append(
                    f"Each {table.noun} without a last period still ends in {periods[-1]}."
                )
            kept.append(row)
        plant = plant.with_rows(axis, kept)
    return plant
