"""Invented gasoline tank farms, each built around a schedule that holds.

Usage: python -m benchmarks.farms KIND SEED OUT.xlsx
"""

import argparse
from dataclasses import dataclass

import numpy as np

from blendcore.api import Instance, Schedule, write


@dataclass(frozen=True)
class Layout:
    """`turn` is the days for which a tank delivers before the next takes over, and `room` each
    tank's capacity as a multiple of what the known schedule needs. `swing` is the chance that a
    tank is also piped to another product."""

    days: int = 21
    products: int = 3
    tanks_each: int = 2
    components: int = 7
    qualities: int = 5
    turn: int = 3
    room: float = 1.4
    swing: float = 0.5
    seasons: int = 1
    settling: bool = False
    in_line: bool = False  # every fill passes through a blender, which serves one tank at a time


FARMS = {
    "plain": Layout(),
    "tight": Layout(room=1.05, turn=2),
    "wide": Layout(days=14, products=5, tanks_each=3, components=10, qualities=8, swing=1.0),
    "seasonal": Layout(days=30, seasons=3),
    "settling": Layout(settling=True, turn=4),
    "in_line": Layout(days=14, products=2, components=5, qualities=3, turn=4, in_line=True),
}


def farm(layout: Layout, seed: int) -> Instance:
    return farm_with_schedule(layout, seed)[0]


def farm_with_schedule(layout: Layout, seed: int) -> tuple[Instance, Schedule]:
    random = np.random.default_rng(seed)
    assay = random.uniform(5, 40, (layout.qualities, layout.components))
    daily = 1000.0 * random.integers(6, 25, layout.products)
    recipes = random.dirichlet(
        np.full(layout.components, 2.0), (layout.seasons, layout.products)
    )  # (season, product, component)
    product = np.arange(layout.products).repeat(layout.tanks_each)
    heel, batch = daily[product] / 4, daily[product] * layout.turn
    fill, draw = _turns(layout, product)
    season = np.minimum(np.arange(layout.days) + layout.turn, layout.days - 1)
    season = season * layout.seasons // layout.days
    used = np.einsum("tbc,bt->cbt", recipes[season][:, product], fill * batch[:, None])
    opening = heel + batch * (
        draw.argmax(axis=1) < np.where(fill.any(axis=1), fill.argmax(axis=1), np.inf)
    )
    opening_mix = assay @ recipes[0, product].T

    names = [[f"C{c}" for c in range(layout.components)], [f"TK{b}" for b in range(len(product))]]
    components, tanks = names
    products, blenders = [f"P{p}" for p in range(layout.products)], ["Blender"] * layout.in_line
    flows = {(c, n): used[i, j] for i, c in enumerate(components) for j, n in enumerate(tanks)}
    if layout.in_line:
        flows = {(c, "Blender"): used[i].sum(axis=0) for i, c in enumerate(components)}
        flows |= {("Blender", n): used[:, j].sum(axis=0) for j, n in enumerate(tanks)}
    for j, tank in enumerate(tanks):
        if random.random() < layout.swing:
            flows[tank, products[product[j] - 1]] = np.zeros(layout.days)
        flows[tank, products[product[j]]] = draw[j] * daily[product[j]]

    rundown = used.sum(axis=(1, 2)) / layout.days
    net = (rundown[:, None] - used.sum(axis=1)).cumsum(axis=1)
    swing = np.ptp(np.c_[net, 0 * rundown], axis=1)
    stock = -net.min(axis=1).clip(max=0) + swing * (layout.room - 1) / 2
    spec = _specs(layout, assay, opening_mix, opening, used, draw * daily[product, None], product)

    def by_tank(supply: object, blend: object, demand: object, header: float = 0.0) -> np.ndarray:
        parts = zip(
            (supply, blend, demand, header), (components, tanks, products, blenders), strict=True
        )
        return np.concatenate([np.broadcast_to(x, len(own)) for x, own in parts])  # type: ignore[call-overload]

    kinds = ["supply"] * len(components) + ["blend"] * len(tanks) + ["demand"] * len(products)
    kinds += ["header"] * len(blenders)
    flow, cost = np.array(list(flows.values())), 100 - assay.mean(axis=0)
    spec_max = np.full((layout.qualities, len(kinds), layout.days), np.inf)
    spec_max[:, np.array(kinds) == "demand"] = spec
    unknown = np.full((layout.qualities, len(products + blenders)), np.nan)
    plant = Instance.create(
        dict(zip(components + tanks + products + blenders, kinds, strict=True)),
        list(flows),
        range(1, layout.days + 1),
        [f"Q{q}" for q in range(layout.qualities)],
        opening=by_tank(stock, opening, 0.0),
        opening_quality=np.c_[assay, opening_mix, unknown],
        arrival=by_tank(rundown, 0.0, 0.0),
        min_level=by_tank(0.0, heel, 0.0),
        max_level=by_tank(
            swing * layout.room, heel + batch * layout.room, daily * (layout.room - 1), np.inf
        ),
        min_demand=by_tank(0.0, 0.0, daily),
        max_demand=by_tank(0.0, 0.0, daily * 1.1),
        cost=by_tank(cost, 0.0, 0.0),
        price=by_tank(0.0, 0.0, recipes[0] @ cost + random.uniform(8, 14, layout.products)),
        settling=by_tank(0.0, float(layout.settling), 0.0),
        spec_max=spec_max,
        min_flow=min(500.0, flow[flow > 0].min()),
        max_flow=2 * batch.max(),
        fixed_cost=600.0,
        unit_cost=0.1,
    )
    if layout.in_line:
        plant = plant.with_rows("group", [{"group_name": "Batches", "max_running": 1}]).with_rows(
            "member",
            [
                {"member_group": "Batches", "member_origin": "Blender", "member_destination": n}
                for n in tanks
            ],
        )
    withdrawal = by_tank(0.0, 0.0, daily)[:, None].repeat(layout.days, axis=1)
    return plant, Schedule(flow, 0 * withdrawal, withdrawal)


def _turns(layout: Layout, product: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """When (tank, day) each tank is filled and drawn. A product's tanks take turns, and each is
    filled during the turn before its own; the products are filled on different days."""
    turn, day = np.divmod(np.arange(layout.days), layout.turn)
    place = (np.arange(len(product)) % layout.tanks_each)[:, None]
    fill_day = product[:, None] % max(layout.turn - layout.settling, 1)
    fill = ((turn + 1) % layout.tanks_each == place) & (day == fill_day)
    return fill & (turn < turn[-1]), turn % layout.tanks_each == place


def _specs(
    layout: Layout,
    assay: np.ndarray,
    mix: np.ndarray,
    level: np.ndarray,
    used: np.ndarray,
    drawn: np.ndarray,
    product: np.ndarray,
) -> np.ndarray:
    """Limits (quality, product, day) a little above all that the known schedule delivers in each
    season."""
    season = np.arange(layout.days) * layout.seasons // layout.days
    most = np.zeros((layout.qualities, layout.products, layout.seasons))
    for t in range(layout.days):
        for tank in np.flatnonzero(drawn[:, t]):
            place = np.s_[:, product[tank], season[t]]
            most[place] = np.maximum(most[place], mix[:, tank])
        added = used[..., t].sum(axis=0)
        mix = (mix * level + assay @ used[..., t]) / (level + added)
        level = level + added - drawn[:, t]
    return np.round(most[..., season] * 1.03, 2)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("kind", choices=FARMS)
    parser.add_argument("seed", type=int)
    parser.add_argument("out")
    args = parser.parse_args()
    write(farm(FARMS[args.kind], args.seed), args.out)


if __name__ == "__main__":
    main()
