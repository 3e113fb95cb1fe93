"""Time and memory of reading mpbp_25 and building RDM at p = −2, also at ten times its length."""

import json
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

import numpy as np

from benchmarks.harness import REFERENCE, Job, markdown, measure
from blendcore.api import Instance, Settings, model_size, read, write
from blendcore.solve.settings import Method


def repeated(plant: Instance, times: int) -> Instance:
    data = plant.data.isel(period=np.tile(np.arange(len(plant.periods)), times))
    values: dict[str, Any] = {str(name): array.values for name, array in data.items()}
    return Instance.create(
        dict(zip(plant.tanks, plant.data["kind"].values, strict=True)),
        plant.arcs,
        range(1, data.sizes["period"] + 1),
        plant.qualities,
        **values,
    )


def build(path: str, form: str) -> None:
    start = time.perf_counter()
    size = model_size(
        read(path), Settings(method=Method.RDM, precision=-2, as_published=form != "tightened")
    )
    print(json.dumps({"seconds": time.perf_counter() - start, "rows": size.rows}))


def main() -> None:
    original, rows = REFERENCE / "instances" / "mpbp_25.json", []
    with tempfile.TemporaryDirectory() as folder:
        longer = Path(folder, "longer.json")
        write(repeated(read(original), 10), longer)
        for form in ("as published", "tightened"):
            one, ten = (
                measure(Job(form, ["-m", "benchmarks.building", str(path), form]))
                for path in (original, longer)
            )
            times = (f"{ten[key] / one[key]:.1f}" for key in ("seconds", "megabytes"))
            rows.append(
                [
                    form,
                    f"{one['rows']:,}",
                    f"{one['seconds']:.1f}",
                    f"{one['megabytes']:.0f}",
                    *times,
                ]
            )
    print(
        markdown(["Model", "Rows", "s", "MB", "Time, 10 × periods", "Memory, 10 × periods"], rows)
    )


if __name__ == "__main__":
    build(*sys.argv[1:]) if sys.argv[1:] else main()
