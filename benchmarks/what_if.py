"""How soon a what-if on the refinery sample has a schedule, when it starts from its parent's."""

import json

from benchmarks.cases import SAMPLES
from blendcore.api import Instance, Result, Settings, read, solve


def with_new_price(plant: Instance) -> Instance:
    price = plant.price.values.copy()
    price[plant.tanks.index("Premium")] -= 4
    return plant.replace(price=price)


def with_new_outage(plant: Instance) -> Instance:
    outage = plant.tank_outage.values.copy()
    outage[plant.tanks.index("TK-101"), 17:21] = True
    return plant.replace(tank_outage=outage)


def first_schedule(plant: Instance, parent: Result) -> float | None:
    found: list[Result] = []
    result = solve(
        plant,
        Settings(time_limit=60),
        start=parent,
        on_progress=found.append,
        cancelled=lambda: bool(found) and found[-1].profit is not None,
    )
    return result.first_schedule_seconds


def main() -> None:
    plant = read(SAMPLES / "refinery.xlsx")
    parent = solve(plant, Settings(time_limit=60, gap=0.02))
    changes = {"price": with_new_price, "outage": with_new_outage}
    print(json.dumps({name: first_schedule(f(plant), parent) for name, f in changes.items()}))


if __name__ == "__main__":
    main()
