"""Open a plant, and see what it holds."""

from collections.abc import Sized
from pathlib import Path

import streamlit as st

from blendcore.dashboard import address, causes, editor, navigation, services, shell, text, widgets
from blendcore.files.read import read, read_bytes
from blendcore.files.samples import samples
from blendcore.files.template import template
from blendcore.instance.fields import Kind
from blendcore.instance.plant import Instance
from blendcore.runs.records import LONGEST_NAME, Scenario
from blendcore.views.charts.network import network_chart
from blendcore.views.tables.assumptions import features

SAMPLES_IN_A_ROW = 4


def show() -> None:
    if not services.store().scenarios.all():
        offer_plants()
        return
    # Each plant that is opened gives a new, closed box with an empty uploader.
    with st.expander("Open another plant", icon=":material/upload_file:", key=f"open-{opened()}"):
        offer_plants()
    with widgets.row():
        scenario = widgets.choose_scenario()
        if st.button("Solve", type="primary", icon=":material/play_arrow:"):
            navigation.go("solve", scenario=scenario.id)
        if st.button("Edit", icon=":material/edit:"):
            navigation.go("scenarios", scenario=scenario.id)
        widgets.download_scenario(scenario)
    describe(scenario)


def opened() -> int:
    return st.session_state.get("plants-opened", 0)


def offer_plants() -> None:
    text.heading("Start from nothing", "Name your components, tanks and grades, and get a plan.")
    if st.button("New plant", type="primary", icon=":material/add:"):
        navigation.go("new")
    text.heading("Or upload your plant")
    with widgets.row():
        label = "A workbook (.xlsx, .xlsm, .xlsb, .xls, .ods), a zip of CSV tables, or JSON"
        file = widgets.upload(label, f"upload-{opened()}")
        widgets.download("Template", template, "blendcore-template", "xlsx", widgets.XLSX)
    if file:
        with shell.guarded("This file cannot be used, and nothing has been changed."):
            plant = read_bytes(file.getvalue(), file.name)
            keep(plant.name or Path(file.name).stem.strip() or "Plant", plant)
    text.heading("Or try a sample")
    for first in range(0, len(samples()), SAMPLES_IN_A_ROW):
        for column, sample in zip(st.columns(SAMPLES_IN_A_ROW), samples()[first:], strict=False):
            with column.container(border=True, height="stretch", vertical_alignment="distribute"):
                text.heading(sample.title, sample.description)
                if st.button(f"Open {sample.title}", width="stretch"):
                    keep(sample.title, read(sample.path))


def keep(name: str, plant: Instance) -> None:
    scenario = services.store().scenarios.add(name[:LONGEST_NAME], plant)
    st.session_state["plants-opened"] = opened() + 1
    address.put("scenario", scenario.id)
    text.flash(f"Opened “{scenario.name}”.")
    st.rerun()


def describe(scenario: Scenario) -> None:
    plant = services.store().scenarios.instance(scenario.id)
    text.paragraph(plant.description)
    causes.show_causes(plant)
    causes.show_warnings(plant)
    counts: dict[str, Sized] = {
        "Supply tanks": plant.tanks_of(Kind.SUPPLY),
        "Blending tanks": plant.tanks_of(Kind.BLEND),
        "Demand tanks": plant.tanks_of(Kind.DEMAND),
        "Headers": plant.tanks_of(Kind.HEADER),
        "Connections": plant.arcs,
        "Qualities": plant.qualities,
        "Periods": plant.periods,
    }
    if not counts["Headers"]:
        del counts["Headers"]
    text.figures({name: f"{len(members):,}" for name, members in counts.items()})
    widgets.tabs({"Network": lambda: network(plant), "Tables": lambda: editor.view(plant)})


def network(plant: Instance) -> None:
    widgets.chart(network_chart(plant), "The plant has no tanks.")
    if used := features(plant):
        text.heading("What this plan takes into account")
        text.bullets(used)


shell.page("instance", "The plant, its supplies and demands, and the periods to plan.", show)
