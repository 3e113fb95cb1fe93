"""A first plant from a few names and figures."""

import re
from collections.abc import Iterator, Sequence
from typing import Any, Literal

import streamlit as st

from blendcore.dashboard import address, navigation, services, shell, text, widgets
from blendcore.errors import InputError, Problem
from blendcore.files.assay import Assay, read_assay
from blendcore.instance import outline
from blendcore.instance.outline import Component, Grade, Outline, Tank
from blendcore.runs.records import LONGEST_NAME
from blendcore.solve.settings import Settings
from blendcore.views.charts.network import network_chart

EXAMPLE = """Component, Cost, Stock, Octane, Sulfur (ppm)
Reformate, 98, 6000, 100, 2
Cracked, 86, 9000, 92, 18
Naphtha, 70, 4000, 72, 6"""
MOST_NAMES, MOST_QUALITIES = 30, 15  # a larger plant is easier to keep in a workbook
SHORT = 112  # pixels
STYLE = """<style>
textarea { tab-size: 5.5rem; white-space: pre !important; }
[data-testid^="stNumberInputStep"] { display: none !important; }
</style>"""


def show() -> None:
    st.html(STYLE)
    with st.container(border=True):
        plan = ask_plan()
    components, units = None, {}
    with st.container(border=True), shell.guarded("The assay cannot be used yet."):
        assay, components = ask_components([plan["amount_unit"], plan["currency"]])
        units = assay.units
    tanks, grades, line = list[Tank](), list[Grade](), None
    with st.container(border=True), shell.guarded():
        tanks, line = ask_tanks()
    with st.container(border=True), shell.guarded():
        grades = ask_grades(list(units))
    if components is not None:
        finish(Outline(components, tanks, grades, units, line_capacity=line, **plan))


def kept(*key: object) -> dict[str, Any]:
    """What has been typed stays while other pages are visited."""
    return {"key": f"new-{key!r}", "persist_state": "session"}


def figure(
    place: Any, label: str, blank: str, name: str, value: float | None = None
) -> float | None:
    """A pasted `value` goes in by the session's state, as a default could not be cleared."""
    state = kept(label, name, value)
    if value is not None:
        st.session_state.setdefault(state["key"], value)
    return place.number_input(label, value=None, format="%g", placeholder=blank, **state)


def names(label: str, example: str) -> list[str]:
    typed = st.text_input(label, placeholder=example, **kept(label))
    return few(outline.names_in(typed), label, MOST_NAMES)


def few(found: list[str], where: str, most: int) -> list[str]:
    if len(found) > most:
        what = f"this page takes up to {most}. Leave some out, or fill in the template workbook."
        raise InputError(Problem(where, what))
    return found


def part(name: str) -> list[Any]:
    """Three places for a part's figures. Its name is not in their labels, which are Markdown."""
    first, *others = st.columns(4, gap="xsmall", vertical_alignment="bottom")
    with first.container(height=38, border=False, vertical_alignment="center"):
        text.item(name, "")
    return others


def ask_plan() -> dict[str, Any]:
    text.heading("1. The plan")
    with widgets.row():
        name = st.text_input(
            "Name", "", LONGEST_NAME, placeholder="My plant", width=300, **kept("name")
        )
        days = st.number_input(
            "Days", outline.LEAST_DAYS, outline.MOST_DAYS, 7, width=SHORT, **kept("days")
        )
        unit = st.text_input("Amounts in", placeholder="bbl, m³, t", width=SHORT, **kept("unit"))
        money = st.text_input("Currency", placeholder="$, €", width=SHORT, **kept("currency"))
    texts = {"name": name.strip() or "My plant", "amount_unit": unit, "currency": money}
    return {key: value.strip() for key, value in texts.items()} | {"days": days}


def ask_components(plan_units: Sequence[str]) -> tuple[Assay, list[Component]]:
    detail = "Paste the assay from a spreadsheet, with its header. Cost and Stock may be columns."
    text.heading("2. Components", detail)
    left, right = st.columns(2, gap="medium")
    with left:
        pasted = st.text_area("Assay", placeholder=EXAMPLE, height=130, **kept("assay"))
        chosen = names("Names of the components", "Blank: all that are in the assay")
        assay = read_assay(pasted, chosen, plan_units)
        if qualities := few(list(assay.units), "Qualities", MOST_QUALITIES):
            rules = (f"{quality} ({outline.blending_rule(quality)})" for quality in qualities)
            text.muted(f"Blending rules, by volume: {', '.join(rules)}.")
    components = []
    with right:
        for name in chosen or few(list(assay.qualities), "Components", MOST_NAMES):
            given = assay.figures.get(name, {})
            first, second, third = part(name)
            cost = figure(first, "Cost", "0", name, given.get("cost"))
            stock = figure(second, "Stock", "", name, given.get("stock"))
            more = figure(third, "More per day", "", name, given.get("per_day"))
            components.append(Component(name, assay.qualities.get(name, {}), cost, stock, more))
        text.muted(
            "A blank cost is 0. With Stock and More per day both blank, as much is bought as is "
            "needed. If one is given, the other counts as 0."
        )
    return assay, components


def ask_tanks() -> tuple[list[Tank], float | None]:
    text.heading("3. Blending tanks", "Each starts empty, and on any one day is filled or drawn.")
    left, right = st.columns(2, gap="medium")
    with left:
        with widgets.row():
            chosen = names("Names of the tanks", "TK-1, TK-2")
            line = figure(st.container(width=SHORT), "Line capacity", "no limit", "")
        text.muted("A line's capacity is per day. Blank: only the tanks at its ends limit it.")
    with right:
        tanks = [Tank(name, figure(part(name)[0], "Capacity", "needed", name)) for name in chosen]
    return tanks, line


def ask_grades(qualities: Sequence[str]) -> list[Grade]:
    text.heading("4. Grades", "Amounts are for the whole plan, and are lifted on its last day.")
    with st.columns(2, gap="medium")[0]:
        chosen = names("Names of the grades", "Regular, Premium")
    grades = []
    for name, place in zip(chosen, places(2, "medium"), strict=False):
        with place.container(border=True, gap="xsmall"):
            grades.append(ask_grade(name, qualities))
    text.muted(
        "A blank price or Must sell is 0. A blank Can sell or spec is no limit. A grade needs no "
        "capacity: it keeps all that is made until it is lifted."
    )
    return grades


def ask_grade(name: str, qualities: Sequence[str]) -> Grade:
    text.item(name, "")
    first, second, third, _ = st.columns(4, gap="xsmall")
    price = figure(first, "Price", "0", name)
    least = figure(second, "Must sell", "0", name)
    most = figure(third, "Can sell", "no limit", name)
    specs, free = {}, places(4, "xsmall")
    for quality in qualities:
        low = figure(next(free), f"{in_label(quality)} min", "no limit", name)
        specs[quality] = low, figure(next(free), f"{in_label(quality)} max", "no limit", name)
    return Grade(name, price, least, most, specs)


def places(across: int, gap: Literal["xsmall", "medium"]) -> Iterator[Any]:
    while True:
        yield from st.columns(across, gap=gap, vertical_alignment="bottom")


def in_label(quality: str) -> str:
    """A label is Markdown, in which only code is sure to stay as it is."""
    plain = re.fullmatch(r"[^\W_]([^\W_]|[ +/%()])*", quality)
    return quality if plain else f"`{quality.replace('`', 'ˋ')}`"


def finish(given: Outline) -> None:
    if drawn := outline.sketch(given):
        detail = "Every component feeds every tank, and every tank serves every grade."
        text.heading("Connections", f"{detail} All of it can be changed later, under Scenarios.")
        widgets.chart(network_chart(drawn))
    with widgets.row():
        solve = st.button("Create and solve", type="primary", icon=":material/play_arrow:")
        create = st.button("Create only")
    if not (solve or create):
        return
    with shell.guarded("The plant is not complete yet."):
        scenario = services.store().scenarios.add(given.name, outline.plant_from(given))
        text.flash(f"Created “{scenario.name}”.")
        if solve:
            address.remember("run", services.queue().submit(scenario.id, [Settings()])[0].id)
        navigation.go("solve" if solve else "instance", scenario=scenario.id)


shell.page("new", "Name what you have and what you sell, and get a plan that can be solved.", show)
