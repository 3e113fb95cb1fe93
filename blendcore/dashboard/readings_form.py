"""The morning's gauges and lab results: typed in a table, pasted, or uploaded."""

from functools import partial

import numpy as np
import pandas as pd
import streamlit as st

from blendcore.daily.past import Past
from blendcore.daily.readings import Readings, measurable
from blendcore.daily.readings_file import read_readings, readings_workbook
from blendcore.dashboard import text, widgets
from blendcore.views.figures import Style, decimals, with_unit


def enter_readings(past: Past, key: str) -> Readings:
    """What is typed counts before what is pasted, and that before a file. `key` names the
    morning, so that no figure is left over from another."""
    plant = past.plant
    typing, pasting, uploading = st.tabs(["Type", "Paste", "Upload"])
    with typing:
        readings = _typed(past, key)
    with pasting:
        example = "\t".join(["Tank", "Stock", *plant.qualities[:2]])
        pasted = st.text_area(
            "Cells from a spreadsheet, with their header row",
            placeholder=example,
            height=200,
            key=f"paste-{key}",
        )
        text.muted("A row for each tank, with a column “Stock” and one for each quality tested.")
    with uploading, widgets.row():
        file = widgets.upload("A workbook or a CSV table of readings", f"readings-{key}")
        blank = partial(readings_workbook, plant)
        widgets.download("Blank readings", blank, "readings", "xlsx", widgets.XLSX)
    if pasted.strip():
        content = pasted.encode(errors="replace")
        readings = readings.over(read_readings(content, "Pasted cells", plant))
    if file:
        readings = readings.over(read_readings(file.getvalue(), file.name, plant))
    return readings


def _typed(past: Past, key: str) -> Readings:
    plant, qualities = past.plant, measurable(past.plant)
    (tanks,) = np.nonzero(~past.values.is_header)
    places = decimals(float(past.level.max()), Style.AMOUNT)
    labs = [f"lab {q}" for q in qualities]
    frame = pd.DataFrame({"tank": np.array(plant.tanks)[tanks], "planned": past.level[tanks]})
    frame[["gauge", *labs]] = np.nan
    number = st.column_config.NumberColumn
    columns = {
        "tank": st.column_config.TextColumn("Tank", disabled=True, pinned=True),
        "planned": number("Planned stock", disabled=True, format=f"%,.{places}f"),
        "gauge": number(with_unit("Gauge", plant.amount_unit), min_value=0.0),
    } | {
        lab: number(with_unit(plant.qualities[q], plant.unit.values[q]))
        for lab, q in zip(labs, qualities, strict=True)
    }
    typed = st.data_editor(
        frame, column_config=columns, hide_index=True, placeholder="", key=f"typed-{key}"
    )
    readings = Readings.none(plant)
    readings.level[tanks] = typed["gauge"].to_numpy(float)
    readings.quality[np.ix_(np.array(qualities, int), np.array(tanks, int))] = (
        typed[labs].to_numpy(float).T
    )
    return readings
