"""Published pooling, food and crude oil cases, entered as their plants are drawn."""

import json
from pathlib import Path
from typing import Any

from benchmarks.published.crude import crude_plant
from benchmarks.published.food import food_plant
from benchmarks.published.pooling import pooling_plant
from blendcore.errors import InputError, Problem
from blendcore.instance.plant import Instance
from blendcore.instance.validation import validate


def read_case(path: Path) -> dict[str, Any]:
    try:
        case = json.loads(path.read_bytes())
    except (OSError, ValueError) as error:
        raise InputError(Problem(path.name, f"it cannot be read as JSON ({error}).")) from None
    if not isinstance(case, dict):
        raise InputError(Problem(path.name, "it is not a case. Give an object with a kind."))
    return {"name": path.stem} | case


def plant_of(case: dict[str, Any], half_days: bool = False) -> Instance:
    """The validated instance. Its profit leaves out the case's `constant`."""
    kind, where = case.get("kind"), f"Case {case.get('name', '')}".strip()
    if kind not in ("pooling", "food", "crude"):
        raise InputError(Problem(where, 'its "kind" must be pooling, food or crude.'))
    if half_days and kind != "crude":
        raise InputError(Problem(where, "only a crude case has days to halve."))
    try:
        if kind == "crude":
            plant = crude_plant(case, 0.5 if half_days else 1)
        else:
            plant = pooling_plant(case) if kind == "pooling" else food_plant(case)
    except KeyError as error:
        raise InputError(Problem(where, f"{error} is missing. Add it.")) from None
    except (TypeError, ValueError, IndexError, AttributeError) as error:
        what = f"it is not in the form of a {kind} case ({error})."
        raise InputError(Problem(where, what)) from None
    notes = [f"Source: {case['source']}."] if "source" in case else []
    if constant := case.get("constant"):
        notes.append(f"The published optimum is this plan's profit plus {constant}.")
    description = " ".join(filter(None, [plant.description, *notes]))
    plant = plant.replace(name=str(case.get("name", "")), description=description)
    validate(plant)
    return plant
