"""Tables, charts, downloads and the pickers that several pages share."""

import re
from collections.abc import Callable, Mapping, Sequence
from html import escape
from typing import Any, Literal

import pandas as pd
import streamlit as st
from streamlit.typing import UploadedFile

from blendcore.dashboard import address, navigation, services, text
from blendcore.files.formats.limits import MEGABYTE, MOST_FILE_BYTES
from blendcore.files.write import to_workbook
from blendcore.runs.records import Run, Scenario
from blendcore.views import figures
from blendcore.views.figures import Style

XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
_LONGEST_PLAIN_TABLE = 300
_SCREEN_TO_PAPER = 1.3  # small multiples are sized for a report's page


def table(frame: pd.DataFrame, nothing: str = "", name: str = "") -> None:
    """A table to be read whole: its text wraps, and a screen reader can follow it."""
    if frame.empty or len(frame) > _LONGEST_PLAIN_TABLE:
        grid(frame, nothing)
        return
    kinds = ["" if figures.style_of(frame, c) == Style.TEXT else ' class="n"' for c in frame]

    def row(tag: str, cells: Sequence[Any]) -> str:
        pairs = zip(kinds, cells, strict=True)
        return f"<tr>{''.join(f'<{tag}{kind}>{escape(str(c))}</{tag}>' for kind, c in pairs)}</tr>"

    body = "".join(row("td", cells) for cells in figures.as_text(frame).to_numpy().tolist())
    st.html(
        f'<div class="bc-table" tabindex="0"><table aria-label="{escape(name)}">'
        f"<thead>{row('th', list(frame))}</thead><tbody>{body}</tbody></table></div>"
    )


def grid(frame: pd.DataFrame, nothing: str = "") -> None:
    """A long table, which can be sorted and searched."""
    if frame.empty:
        text.muted(nothing)
    else:
        st.dataframe(**grid_arguments(frame))


def grid_arguments(frame: pd.DataFrame) -> dict[str, Any]:
    """Numbers stay numbers, so that they sort, but bounds and gaps are rounded up first."""
    shown, columns = frame.copy(), {}
    shown.attrs = {}
    for name in frame:
        style, largest = figures.rounding_of(frame, name)
        if style in figures.WORDS:
            continue
        values = frame[name].dropna().unique()
        places = max((figures.decimals(value, style, largest) for value in values), default=0)
        if style in figures.ROUNDED_UP:
            raised = {value: float(figures.rounded(value, places, up=True)) for value in values}
            shown[name] = frame[name].map(raised).astype(float)
        columns[name] = st.column_config.NumberColumn(format=f"%,.{places}f")
    return {"data": shown, "column_config": columns, "hide_index": True, "placeholder": "–"}


def chart(drawn: Any, nothing: str = "", *, fixed: bool = False) -> None:
    """A chart of the views, which give None where there is nothing to draw."""
    if drawn is None:
        text.muted(nothing)
        return
    width: Literal["content", "stretch"] = "content" if fixed else "stretch"
    spec = drawn.to_dict(validate=False)
    if fixed and isinstance(spec.get("spec", {}).get("width"), int | float):
        spec["spec"]["width"] *= _SCREEN_TO_PAPER
    st.vega_lite_chart(spec=spec, width=width, theme=None)


def tabs(parts: Mapping[str, Callable[[], None]]) -> None:
    """Tabs whose choice is in the URL. Only the open one is drawn."""
    made = st.tabs(list(parts), key="tab", bind="query-params")
    for tab, show in zip(made, parts.values(), strict=True):
        if tab.open:
            with tab:
                show()


def download(label: str, make: Callable[[], bytes], name: str, kind: str, mime: str) -> None:
    """The file is made only when the button is pressed."""
    stem = re.sub(r"[^\w()]+", "-", name)[:80].strip("-") or "blendcore"
    icon = ":material/download:"
    st.download_button(label, make, f"{stem}.{kind}", mime, on_click="ignore", icon=icon)


def download_scenario(scenario: Scenario) -> None:
    plant = services.store().scenarios.instance(scenario.id).replace(name=scenario.name)
    download("Download workbook", lambda: to_workbook(plant), scenario.name, "xlsx", XLSX)


def upload(label: str, key: str) -> UploadedFile | None:
    """Any kind of file is let through, as the readers explain a refusal better than a browser."""
    megabytes = MOST_FILE_BYTES // MEGABYTE
    return st.file_uploader(label, key=key, max_upload_size=megabytes)


def confirmed(label: str, consequence: str, key: str, *, disabled: bool = False) -> bool:
    """A deletion that asks first. `key` names what is deleted, so that the question closes."""
    with st.popover(label, icon=":material/delete:", disabled=disabled, key=f"ask-{key}"):
        text.paragraph(consequence)
        return st.button("Delete for good", type="primary", key=f"delete-{key}")


def row() -> Any:
    return st.container(horizontal=True, vertical_alignment="bottom")


def has_plant() -> bool:
    """Whether there is a scenario to work on. If not, say how to get one."""
    if services.store().scenarios.all():
        return True
    text.empty("There is no plant yet.", "Upload a workbook or open a sample first.")
    navigation.link("instance", "Open a plant")
    return False


def choose_scenario() -> Scenario:
    scenarios = {scenario.id: scenario for scenario in services.store().scenarios.all()}
    names = {scenario.id: scenario.name for scenario in scenarios.values()}
    with st.container(width=420):
        return scenarios[address.choose("Scenario", "scenario", names)]


def run_names(runs: Sequence[Run]) -> dict[int, str]:
    """Names that stay the same while a run goes on, as a list's options must."""
    return {
        run.id: f"{run.name or run.settings.label} · {run.scenario} · #{run.id}" for run in runs
    }


def no_runs() -> None:
    text.empty("Nothing has been solved yet.", "Runs appear here as soon as you start one.")
    navigation.link("solve", "Go to Solve")
