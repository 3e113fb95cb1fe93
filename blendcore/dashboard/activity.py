"""Runs as they go on: live figures, the waiting line, and the way to stop them."""

from collections.abc import Sequence

import streamlit as st

from blendcore.dashboard import services, shell, text, widgets
from blendcore.runs.records import Run, State
from blendcore.views import figures
from blendcore.views.charts.progress import progress_chart

_MOST_WAITING_SHOWN = 8
_CHART_AFTER_SECONDS = 2.0  # drawing it takes longer than a small plant's whole solve


def key_figures(run: Run) -> None:
    text.figures(
        {
            "Profit": figures.money(run.profit, run.currency),
            "Proved bound": figures.bound(run.bound, run.currency),
            "Gap": figures.percent(run.gap),
            "Time": figures.duration(run.seconds),
        }
    )


def cancel_button(runs: Sequence[Run], label: str = "Cancel", key: str = "") -> None:
    st.button(
        label,
        icon=":material/stop_circle:",
        key=f"cancel-{key or runs[0].id}",
        disabled=all(run.cancelling for run in runs),
        on_click=services.store().runs.cancel,
        args=([run.id for run in runs],),
    )


def card(run: Run, *, with_chart: bool = True) -> None:
    """A run that has not ended."""
    with st.container(border=True, key=f"active-{run.id}"):
        with st.container(horizontal=True, vertical_alignment="center"):
            text.heading(f"{run.state_text}: {run.label}", run.scenario)
            cancel_button([run])
        if run.state != State.RUNNING:
            return
        limit = run.settings.time_limit
        st.progress(min(run.seconds / limit, 1.0), f"Time limit: {figures.duration(limit)}")
        key_figures(run)
        with_chart &= run.seconds >= _CHART_AFTER_SECONDS
        if with_chart and (result := services.result(run)):
            widgets.chart(progress_chart(result))


def board(active: Sequence[Run]) -> None:
    """Every run that has not ended, oldest first."""
    busy = [run for run in reversed(active) if run.state != State.QUEUED]
    waiting = [run for run in reversed(active) if run.state == State.QUEUED]
    for position, run in enumerate(busy):
        card(run, with_chart=position < 2)
    if not waiting:
        return
    with st.container(border=True, gap="xsmall", key="waiting"):
        with st.container(horizontal=True, vertical_alignment="center"):
            text.heading(f"Waiting: {figures.counted(len(waiting), 'run')}")
            cancel_button(waiting, "Cancel all waiting", "waiting")
        for run in waiting[:_MOST_WAITING_SHOWN]:
            with st.container(horizontal=True, vertical_alignment="center"):
                text.paragraph(f"{run.label} · {run.scenario}")
                cancel_button([run])
        if len(waiting) > _MOST_WAITING_SHOWN:
            text.muted("The others are listed under Runs.")


def await_ends(runs: Sequence[Run]) -> None:
    """Say that some of the runs are still going on, and redraw the page as each one ends."""
    active = [run.id for run in runs if run.state.active]

    def unchanged() -> bool:
        lead = f"{figures.counted(len(active), 'run has', 'runs have')} not finished."
        text.notice(lead, "This page is updated as each one ends.")
        return active == [run.id for run in services.store().runs.many(active) if run.state.active]

    if active:
        shell.live(unchanged, 2.0)
