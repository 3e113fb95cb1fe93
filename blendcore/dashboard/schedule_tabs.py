"""The views of one schedule, a tab each."""

from collections.abc import Callable
from dataclasses import dataclass

import streamlit as st

from blendcore.dashboard import services, shell, text, widgets
from blendcore.dashboard.filters import choose_window
from blendcore.instance.plant import Instance
from blendcore.schedule.decisions import Schedule
from blendcore.schedule.replay import replay
from blendcore.views.as_shown import ROUNDED, digits_note
from blendcore.views.charts import schedule as run_charts
from blendcore.views.charts import tanks as tank_charts
from blendcore.views.charts.equipment import load_chart, orders_chart
from blendcore.views.charts.gantt import gantt_chart
from blendcore.views.charts.network import network_chart
from blendcore.views.figures import about
from blendcore.views.tables import equipment
from blendcore.views.tables import schedule as run_tables
from blendcore.views.tables import specs as spec_tables
from blendcore.views.tables.marginals import MARGINALS, MARGINS, marginals_table, margins_table
from blendcore.views.tables.recipes import fills_table, recipes_table

_NO_DELIVERIES = "Nothing is delivered in this schedule."
_NO_SPECS = "No delivery in this schedule has a spec to meet."


@dataclass(frozen=True)
class ScheduleTabs:
    plant: Instance
    schedule: Schedule

    @property
    def _both(self) -> tuple[Instance, Schedule]:
        return self.plant, self.schedule

    def all(self) -> dict[str, Callable[[], None]]:
        sizes = self.plant.data.sizes
        return {
            "Schedule": self.transfers,
            **({"Orders": self.orders} if sizes["order"] else {}),
            **({"Equipment": self.equipment} if sizes["group"] else {}),
            "Tank levels": self.levels,
            "Qualities": self.qualities,
            "Profit": self.profit,
            "Recipes": self.recipes,
            "Giveaway": self.giveaway,
        }

    def transfers(self) -> None:
        window = choose_window(self.plant)
        drawn = gantt_chart(*self._both, window, faults=replay(*self._both).faults)
        widgets.chart(drawn, "Nothing is moved in this schedule.")
        if self.schedule.flow.any():
            text.heading("Transfers", digits_note(*self._both))
            widgets.grid(run_tables.transfers_table(*self._both, window), "Nothing moves then.")
            if not (fills := fills_table(*self._both, window)).empty:
                text.heading("Recipe of each fill", ROUNDED)
                widgets.grid(fills)

    def orders(self) -> None:
        text.heading("Orders and cargoes", "A taller bar is a larger amount.")
        widgets.chart(orders_chart(*self._both))
        widgets.table(equipment.orders_table(*self._both), name="Orders")

    def equipment(self) -> None:
        text.heading("Load on shared equipment")
        widgets.chart(load_chart(*self._both), fixed=True)
        widgets.table(equipment.groups_table(*self._both), name="Equipment")
        text.heading("Runs", "Each unbroken stretch in which a group does one thing.")
        widgets.table(equipment.runs_table(*self._both), "Nothing runs.", "Equipment runs")

    def levels(self) -> None:
        tanks = _narrow("Tanks", self.plant.tanks)
        text.heading("Stock in the tanks", "At the end of each period.")
        widgets.chart(tank_charts.levels_chart(*self._both, tanks), fixed=True)
        widgets.grid(run_tables.levels_table(*self._both))

    def qualities(self) -> None:
        chosen = _narrow("Qualities", self.plant.qualities)
        text.heading("Deliveries against their specs", tank_charts.QUALITIES)
        widgets.chart(tank_charts.quality_chart(*self._both, chosen), _NO_DELIVERIES, fixed=True)
        text.heading("In the blending tanks", "At the end of each period.")
        drawn = tank_charts.tank_quality_chart(*self._both, chosen)
        widgets.chart(drawn, "The blending tanks stay empty.", fixed=True)

    def profit(self) -> None:
        text.heading("Where the profit comes from")
        left, right = st.columns([3, 2], gap="medium")
        with left:
            widgets.chart(run_charts.profit_chart(*self._both), "Nothing is earned or spent.")
        with right:
            widgets.table(run_tables.profit_table(*self._both))
        for title, frame in (
            ("Deliveries over the whole horizon", run_tables.deliveries_table(*self._both)),
            ("Demand that is not met", run_tables.shortfalls_table(*self._both)),
            ("Purchases", run_tables.purchases_table(*self._both)),
        ):
            if not frame.empty:
                text.heading(title)
                widgets.table(frame, name=title)
        text.heading("Flows through the plant", "A wider line carries more.")
        widgets.chart(network_chart(*self._both))

    def recipes(self) -> None:
        text.heading("What each delivery is made of", ROUNDED)
        widgets.chart(run_charts.recipes_chart(*self._both), _NO_DELIVERIES)
        widgets.grid(recipes_table(*self._both))
        if not (fills := fills_table(*self._both)).empty:
            text.heading("What each fill is made of")
            widgets.grid(fills)

    def giveaway(self) -> None:
        worth = spec_tables.giveaway_worth(*self._both)
        title = f": worth about {about(worth, self.plant.currency)}" if worth else ""
        text.heading(f"Quality given away{title}", spec_tables.GIVEAWAY)
        widgets.chart(tank_charts.giveaway_chart(*self._both), _NO_SPECS, fixed=True)
        summary = spec_tables.giveaway_summary(*self._both)
        if not summary.empty:
            widgets.table(summary, name="Giveaway")
            text.heading("Delivery by delivery")
            widgets.grid(spec_tables.giveaway_table(*self._both))

    def limits(self) -> None:
        text.heading("Limits that bind, and their marginal values", MARGINALS)
        job = services.later(("limits", *self._both), lambda: marginals_table(*self._both))
        if shell.ready(job, "Working out the marginal values…"):
            widgets.table(job.result(), "No limit holds the profit back.", "Limits that bind")

    def margins(self) -> None:
        text.heading("What the safety margins cost", MARGINS)
        job = services.later(("margins", *self._both), lambda: margins_table(*self._both))
        if shell.ready(job, "Working out the marginal values…"):
            widgets.table(job.result(), name="Safety margins")


def _narrow(label: str, names: list[str]) -> list[str] | None:
    """A filter, where there are enough names to need one. None stands for all."""
    if len(names) <= 6:
        return None
    return st.multiselect(label, names, placeholder="All", width=560) or None
