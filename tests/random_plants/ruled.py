"""Plants that mix all the operating rules, each with about a third of them."""

from math import inf, nan

import numpy as np

from blendcore.instance.plant import Instance
from tests.random_plants.basic import KINDS, QUALITIES, Dice


def ruled_plant(seed):
    """Its amounts are about 1 to 20. Few rules force anything, so most are feasible."""
    dice = Dice([3, seed])
    plant = _with_qualities(dice, _network(dice))
    for rule, odds in _RULES.items():
        dice.plant = plant
        if dice.chance(odds):
            plant = rule(dice, plant)
    return plant


def _pick(dice, options):
    return options[dice.rng.integers(len(options))]


def _named(plant, kinds):
    return [tank for tank in plant.tanks if tank[0] in kinds]


def _of(plant, kinds):
    return np.array([tank[0] in kinds for tank in plant.tanks])


def _network(dice):
    middle = _pick(dice, (["B1"], ["H1"], ["H1", "B1"], ["B1", "H1"], ["B1", "B2"], ["B1"]))
    supply, demand = ["S1", "S2", "S3"][: 2 + dice.chance(0.3)], ["D1", "D2"]
    running = _pick(dice, middle) if dice.chance(0.35) else ""
    # Running tanks are what SCIP finds hard, so they get fewer periods.
    periods = 2 if running.startswith("B") else 3 + (len(middle) == 1 and dice.chance(0.4))
    arcs = [(s, middle[0]) for s in supply] + [(middle[-1], d) for d in demand]
    if len(middle) > 1:
        arcs += [tuple(middle), (_pick(dice, supply), middle[1]), (middle[0], _pick(dice, demand))]
    arcs += [(s, d) for s in supply for d in demand if dice.chance(0.25)]
    qualities = ["Q1"] + ["Q2", "Sum"] * int(dice.chance(0.25))
    plant = Instance.create(
        {tank: KINDS[tank[0]] for tank in supply + middle + demand},
        arcs,
        list(range(1, periods + 1)),
        qualities + ["Density"] * int(dice.chance(0.3)),
    )
    tanks, (s, b, d) = len(plant.tanks), (_of(plant, kind) for kind in "SBD")
    return plant.replace(
        opening=dice.between(3, 9, tanks) * (s | b & dice.chance(0.6, tanks)),
        max_level=np.select([s, b, d], [40, dice.between(9, 14, tanks), dice.between(0, 4)], inf),
        arrival=dice.between(0, 4, (tanks, periods)) * s[:, None],
        running=b & (np.array(plant.tanks) == running),
        min_flow=dice.between(0.5, 2, len(arcs)) * dice.chance(0.25, len(arcs)),
        max_flow=np.where(dice.chance(0.1, len(arcs)), inf, dice.between(4, 10, len(arcs))),
        fixed_cost=dice.between(0.1, 1.5, len(arcs)) * dice.chance(0.5, len(arcs)),
        unit_cost=dice.between(0, 0.3, len(arcs)),
        max_demand=dice.between(1, 7, (tanks, periods)) * d[:, None],
        cost=np.where(s, dice.between(2, 3, tanks), 0) + np.pad([-1.5, 1.5], (0, tanks - 2)),
        price=dice.between(4, 8, (tanks, periods)) * d[:, None],
        spec_on_mix=d & dice.chance(0.4, tanks),
    )


def _with_qualities(dice, plant):
    """S1 is cheap and high in Q1, S2 dear and low. D1 caps Q1, and D2 has a band or a cap."""
    names, tanks = plant.qualities, len(plant.tanks)
    rule, exponent, unit, low, high = _pick(dice, QUALITIES[:1] if "Sum" in names else QUALITIES)
    first = np.concatenate([dice.between((0.85, 0), (1, 0.15)), dice.between(0.1, 0.7, tanks - 2)])
    values = {
        "Q1": low + (high - low) * first,
        "Q2": dice.between(70, 90, tanks),
        "Sum": np.full(tanks, nan),
        "Density": dice.between(0.6, 1.0, tanks),
    }
    least, most = np.full((len(names), tanks), -inf), np.full((len(names), tanks), inf)
    most[0, -2:] = low + (high - low) * dice.between((0.3, 0.5), (0.6, 0.8))
    if dice.chance(0.4):
        least[0, -1] = low + (high - low) * dice.between(0.2, 0.45)
    mass = "Density" in names and dice.chance(0.6)
    by_mass = "Density" in names and dice.chance(0.4 if mass else 1)
    if "Density" in names and dice.chance(0.4):
        most[-1, -1] = round(values["Density"][:2].mean() + 0.03, 3)
    if "Sum" in names:
        sums = 0.5 * values["Q1"] + 0.5 * values["Q2"] + 2
        most[2, -1] = round(sums[:2].mean() + dice.between(-1, 1), 2)
        terms = (("Q1", 0.5), ("Q2", 0.5), ("", 2))
        rows = [{"term_quality": "Sum", "term_of": of, "term_weight": w} for of, w in terms]
        plant = plant.with_rows("term", rows)
    others = len(names) - 1
    return plant.replace(
        rule=[rule] + ["linear"] * others,
        exponent=[exponent] + [nan] * others,
        unit=[unit] + [""] * others,
        is_density=[name == "Density" for name in names],
        by_mass=[by_mass and name != "Density" for name in names],
        amounts_are_mass=mass,
        opening_quality=np.where(plant.opening.values > 0, [values[name] for name in names], nan),
        spec_min=least,
        spec_max=most,
    )


def _q1(dice, plant, low, high, shape=None):
    """Values of Q1, at shares of the way from S2 to S1."""
    top, bottom = plant.opening_quality.values[0, :2]
    return bottom + (top - bottom) * dice.between(low, high, shape)


def _lengths(dice, plant):
    return plant.replace(period_length=dice.rng.choice([0.5, 1, 1.5, 2], len(plant.periods)))


def _simple(plant):
    """SCIP can take supplies that mix only where little else does."""
    return len(_named(plant, "BH")) == 1 and len(plant.qualities) <= 2


def _arrival_qualities(dice, plant):
    if not _simple(plant):
        return plant
    values = plant.arrival_quality.values.copy()
    shape, tank = len(plant.periods), dice.rng.integers(2)
    values[0, tank] = np.where(dice.chance(0.7, shape), _q1(dice, plant, 0.1, 0.9, shape), nan)
    return plant.replace(arrival_quality=values)


def _own_spec(dice, plant):
    most = plant.spec_max.values.copy()
    most[0, plant.tanks.index(_pick(dice, _named(plant, "BH")))] = _q1(dice, plant, 0.3, 0.7)
    return plant.replace(spec_max=most)


def _margin(dice, plant):
    margins = np.zeros(len(plant.qualities))
    margins[0] = np.ptp(plant.opening_quality.values[0, :2]) * dice.between(0.01, 0.02)
    return plant.replace(spec_margin=margins)


def _blend_value(dice, plant):
    limited = np.isfinite(plant.spec_max.values[0, :, 0])
    row = {
        "uplift_component": _pick(dice, np.array(plant.tanks)[plant.opening.values > 0]),
        "uplift_tank": _pick(dice, np.array(plant.tanks)[limited]),
        "uplift_quality": "Q1",
        "blend_value": _q1(dice, plant, 0.05, 0.8),
    }
    return plant.with_rows("uplift", [row])


def _recipes(dice, plant):
    rows = []
    for tank in dice.rng.permutation(_named(plant, "BHD"))[: 1 + dice.chance(0.4)]:
        component = _pick(dice, _named(plant, "SB") if tank[0] == "D" else ["S1", "S2"])
        row = {"recipe_component": component, "recipe_tank": tank}
        if component[0] == "S" and dice.chance(0.4):
            row["min_share"] = dice.between(0.2, 0.5)
        else:
            row["max_share"] = dice.between(0.1, 0.7, len(plant.periods))
        if tank[0] == "D" and dice.chance(0.6):
            row["component_price"] = dice.between(-1, 2)
        rows.append(row)
    return plant.with_rows("recipe", rows)


def _groups(dice, plant):
    """Fills, deliveries, or both groups."""
    arcs = {
        "Fills": [arc for arc in plant.arcs if arc[0][0] == "S" and arc[1][0] != "D"],
        "Deliveries": [arc for arc in plant.arcs if arc[1][0] == "D"],
    }
    names = _pick(dice, (["Fills"], ["Deliveries"], list(arcs), list(arcs)))
    groups, members, quotas = [], [], []
    for name in names:
        own = [
            {"member_group": name, "member_origin": a, "member_destination": b}
            for a, b in arcs[name]
        ]
        groups.append({"group_name": name} | _limits(dice, name) | _runs(dice, own))
        members += own
        if dice.chance(0.35):
            total = {"min_total": dice.between(2, 6) * dice.chance(0.4), "max_total": 6.5}
            span = _pick(dice, ({}, {"quota_first": 2}, {"quota_last": 2}))
            quotas.append({"quota_group": name} | span | total)
    needs = []
    if len(groups) == 2 and dice.chance(0.4):
        group, needed = groups[:: _pick(dice, (1, -1))]
        needed.setdefault("min_batch", 0.5)
        needs = [
            {"requirement_group": group["group_name"], "requirement_needs": needed["group_name"]}
        ]
    least = plant.min_flow.values.copy()
    for group in groups:
        if group.get("min_running"):
            rows = [plant.arcs.index(arc) for arc in arcs[group["group_name"]]]
            least[rows] = least[rows].clip(0.3)
    plant = plant.replace(min_flow=least).with_rows("group", groups).with_rows("member", members)
    return plant.with_rows("quota", quotas).with_rows("requirement", needs)


def _limits(dice, name):
    options = {
        "group_max_flow": (0.4, dice.between(3, 8)),
        "group_min_flow": (0.1, dice.between(0.3, 1)),
        "max_running": (0.2, 1 + (name == "Fills" and dice.chance(0.5))),
        "min_running": (0.1, 1),
        "one_source": (0.15, True),
        "one_destination": (0.2, True),
    }
    return {field: value for field, (odds, value) in options.items() if dice.chance(odds)}


def _runs(dice, members):
    if dice.chance(0.4):
        return {}
    row = {"run_by": _pick(dice, ("group", "connection", "source", "destination", "grade"))}
    row["min_batch"] = dice.between(0.5, 2)
    options = {
        "min_run": _pick(dice, (1.5, 2, 3)),
        "max_runs": _pick(dice, (1, 2)),
        "start_cost": dice.between(0.5, 4),
        "change_cost": dice.between(0.5, 4) * (row["run_by"] != "group"),
    }
    row |= {field: value for field, value in options.items() if dice.chance(0.4)}
    if row["run_by"] == "grade":
        for member in members:
            member["member_grade"] = _pick(dice, ("Light", "Heavy"))
    _pick(dice, members).update(_pick(dice, ({}, {"running_for": 1}, {"ran_last": True})))
    return row


def _settling(dice, plant):
    waits = _of(plant, "B") & ~plant.running.values
    return plant.replace(
        settling=waits * _pick(dice, (0, 0.5, 1, 1)), opening_wait=waits * _pick(dice, (0, 0, 1, 2))
    )


def _orders(dice, plant):
    rows, last = [], len(plant.periods)
    berth = "Jetty" if dice.chance(0.6) else ""
    for i in range(dice.rng.integers(1, 4)):
        tank, first = _pick(dice, ("S1", "S2", "D1", "D2")), int(dice.rng.integers(1, 3))
        amount, cargo = dice.between(2, 6), tank[0] == "S"
        row = {"order_name": f"O{i + 1}", "order_tank": tank, "order_amount": amount}
        quality = np.full(len(plant.qualities), nan)
        quality[0] = _q1(dice, plant, 0, 1)
        options = {
            "order_first": (0.7, first),
            "order_last": (0.3, min(last, 3)),
            "late_cost": (0.7, dice.between(0.3, 3)),
            "order_optional": (0.4 if cargo else 0.7, True),
            "order_value": (0.6, dice.between(-1.5, 0.3) if cargo else dice.between(0, 2)),
            "order_min_rate": (0.3, round(amount * 0.3, 2)),
            "order_max_rate": (0.4, round(amount * 0.7, 2)),
            "order_unbroken": (0.4, True),
            "order_berth": (0.9, berth),
            "cargo_quality": (0.8 * (cargo and _simple(plant)), quality),
        }
        row |= {field: value for field, (odds, value) in options.items() if dice.chance(odds)}
        if "late_cost" in row:
            row["order_due"] = first
        rows.append(row | {"order_in_turn": bool(row.get("order_berth")) and dice.chance(0.5)})
    return plant.with_rows("order", rows)


def _stability(dice, plant):
    shape = plant.planned_flow.shape
    planned = np.where(dice.chance(0.5, shape), dice.between(-2, 4, shape).clip(0), nan)
    return plant.replace(planned_flow=planned, replan_cost=dice.between(0.1, 1, shape[0]))


def _trade(dice, plant):
    soft = dice.some("shortfall_penalty", 0.5, 4, 0.6, "D")
    return plant.replace(
        max_purchase=dice.some("max_purchase", 1, 4, 0.6, "S"),
        purchase_premium=dice.some("purchase_premium", 0, 2, 0.8, "S"),
        shortfall_penalty=soft,
        min_demand=np.round(plant.max_demand.values / 2, 2) * np.isfinite(soft),
    )


def _stocks(dice, plant):
    return plant.replace(
        holding_cost=dice.some("holding_cost", 0, 0.3, 0.7),
        closing_value=dice.some("closing_value", 0, 2, 0.4),
        closing_target=dice.some("closing_target", 0.5, 3, 0.3, "SB"),
    )


def _equipment(dice, plant):
    return plant.replace(
        max_inflow=dice.some("max_inflow", 2, 8, 0.4, "BHD"),
        max_outflow=dice.some("max_outflow", 2, 8, 0.4, "SBH"),
        arc_outage=dice.chance(0.08, plant.arc_outage.shape),
        fixed_flow=np.where(dice.chance(0.05, plant.fixed_flow.shape), 0.0, nan),
    )


_RULES = {
    _lengths: 0.35,
    _arrival_qualities: 0.55,
    _own_spec: 0.25,
    _margin: 0.25,
    _blend_value: 0.3,
    _recipes: 0.35,
    _groups: 0.6,
    _settling: 0.35,
    _orders: 0.45,
    _stability: 0.2,
    _trade: 0.3,
    _stocks: 0.3,
    _equipment: 0.25,
}
