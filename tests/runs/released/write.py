"""How the files beside this one were written. Its plants are invented.

It runs only on a checkout of commit 0eb2806: `python write.py FOLDER`, with that on PYTHONPATH.
"""

import json
import os
import sqlite3
import subprocess
import sys
import tempfile
import time
from contextlib import closing
from pathlib import Path

import numpy as np

from blendcore.api import Instance, Result, Schedule, Settings, Status, replay, write
from blendcore.runs import sweeps
from blendcore.runs.archive import export_runs
from blendcore.runs.queue import Queue
from blendcore.runs.store import Store


def plant(price=10.0, demand=0.0, stock=10.0):
    """At best, 5 Sweet at 8 and 5 Sour at 2 make 10 of Fuel: 10 × price − 50."""
    return Instance.create(
        {"Sweet": "supply", "Sour": "supply", "Mix": "blend", "Fuel": "demand"},
        [("Sweet", "Mix"), ("Sour", "Mix"), ("Mix", "Fuel")],
        ["Mon", "Tue"],
        ["sulfur"],
        opening=[stock, stock, 0, 0],
        max_level=[stock, stock, 15, 0],
        opening_quality=[[1, 3, np.nan, np.nan]],
        cost=[8, 2, 0, 0],
        price=[0, 0, 0, price],
        min_demand=[[0, 0], [0, 0], [0, 0], [0, demand]],
        max_demand=[[0, 0], [0, 0], [0, 0], [0, max(10, demand)]],
        spec_max=[[np.inf, np.inf, np.inf, 2]],
        max_flow=3 * stock,
        name="Añejo depot",
        currency="$",
        amount_unit="m3",
    )


def oversold():
    """Beside stocks of 1e9, that release's replay let 14 be delivered where 10 can be taken."""
    vast, schedule = plant(stock=1e9), Schedule(np.array([[7.0, 0], [7, 0], [0, 14]]))
    assert replay(vast, schedule).holds
    figures = {"profit": 70.0, "bound": 70.0, "seconds": 1.0, "status": Status.OPTIMAL}
    return Result(instance=vast, settings=Settings(), schedule=schedule, **figures)


def fill(store):
    quick = Settings(threads=1)
    base = store.scenarios.add("Base", plant(), notes="As budgeted")
    dearer = store.scenarios.add("Dearer fuel", plant(12), base.id)
    short = store.scenarios.add("Too much", plant(demand=18), base.id)
    prices = sweeps.vary(store, base.id, sweeps.parameter_at(plant(), "price", ["Fuel"]), [9, 11])
    with Queue(store, cores=1) as queue:
        first, _ = queue.submit(base.id, [quick, Settings(method="rmp", threads=1)])
        (second,) = queue.submit(dearer.id, [quick])
        queue.submit(short.id, [quick])
        queue.submit_sweep(prices, [quick])
        while store.runs.find(active=True):
            time.sleep(0.2)
    store.runs.update(first.id, "Budget", "For Monday")
    store.runs.add(store.scenarios.add("Vast stock", plant(stock=1e9), base.id).id, oversold())
    saved = store.comparisons.add("Price rise", [first.id, second.id], "Two dollars more")
    store.comparisons.share(saved.id)


def main(target):
    with tempfile.TemporaryDirectory() as home:
        fill(store := Store(home))
        content = export_runs(store, [run.id for run in store.runs.find()])
        (target / "export.json").write_bytes(content)
        with closing(sqlite3.connect(store.database.path)) as connection:
            connection.execute("PRAGMA wal_checkpoint(TRUNCATE)")
        (target / "store.sqlite3").write_bytes(store.database.path.read_bytes())
        write(plant(), target / "instance.json")
        command = [sys.executable, "-m", "blendcore", "solve", target / "instance.json", "--json"]
        printed = subprocess.check_output(command, env=os.environ | {"BLENDCORE_HOME": home})
        assert json.loads(printed)["status"] == "optimal"
        (target / "result.json").write_bytes(printed)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
