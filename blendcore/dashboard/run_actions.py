"""For a run that has ended: how it came by its schedule, and the way to go on from it."""

import streamlit as st

from blendcore.dashboard import navigation, services, shell, text
from blendcore.runs.records import Run, State
from blendcore.solve.result import Status
from blendcore.views import figures

_MOST_SECONDS = 10**6
_OLD_BOUND = (
    "An earlier release proved its bound, and could be wrong where a limit is far larger than the "
    "plant's other figures. “Run longer” proves it afresh."
)


def story(run: Run) -> str:
    """Why it stopped, where its schedule came from, and what rounding cost."""
    result = services.result(run)
    said = [_why(run), run.source.text() if run.source else ""]
    if result and result.rounding_cost:
        said.append(f"Rounding cost {figures.money(result.rounding_cost, run.currency)}.")
    return " ".join(filter(None, said))


def _why(run: Run) -> str:
    result = services.result(run)
    if run.state == State.WITHDRAWN and result:
        return f"{result.why} {run.message}"
    return run.message or (result.why if result else "")


def provenance(run: Run) -> None:
    if run.state == State.WITHDRAWN:
        advice = "“Run longer” starts from that schedule and repairs it."
        text.paragraph(f"{run.message} {advice}")
    elif run.earlier_release and run.bound is not None:
        text.muted(_OLD_BOUND)
    if run.source:
        text.muted(run.source.text())


def run_longer(run: Run) -> None:
    """Offered wherever there is something left to find or to prove."""
    if run.state.active or (run.trusted and run.status in (Status.OPTIMAL, Status.INFEASIBLE)):
        return
    with st.popover("Run longer", icon=":material/more_time:", key=f"longer-{run.id}"):
        kept = ["schedule"] * (run.profit is not None or run.state == State.WITHDRAWN)
        kept += ["bound"] * (run.trusted and run.bound is not None)
        how = f"goes on from this one's {' and '.join(kept)}" if kept else "tries again"
        text.muted(f"A new run {how}. This one stays as it is.")
        usual = run.settings.time_limit * (1 if run.by_hand else 2)
        proposed = int(min(max(usual, 60), _MOST_SECONDS))
        key = f"longer-seconds-{run.id}"
        seconds = st.number_input("Time limit (s)", 1, _MOST_SECONDS, proposed, 30, key=key)
        if st.button("Go on", type="primary", key=f"longer-go-{run.id}"):
            with shell.guarded("This run cannot go on."):
                navigation.go("results", run=services.queue().run_longer(run.id, seconds).id)
