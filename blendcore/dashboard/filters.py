"""The filters above a schedule's chart, which its table follows."""

import streamlit as st

from blendcore.dashboard import widgets
from blendcore.instance.plant import Instance
from blendcore.views.timeline import Window, group_arcs

_WEEK = 7  # periods


def choose_window(plant: Instance, key: str = "window") -> Window:
    """The whole plan, seven periods of it or a single one; and all tanks and groups, or some."""
    periods = plant.periods
    whole = range(len(periods))
    weeks = [whole[start : start + _WEEK] for start in whole[::_WEEK]]
    spans = list(dict.fromkeys([whole, *weeks, *(whole[t : t + 1] for t in whole)]))

    def name(span: range) -> str:
        if span == whole:
            return "The whole plan"
        return f"{periods[span[0]]}" + f" to {periods[span[-1]]}" * (len(span) > 1)

    named = {name(span): span for span in spans}
    places = list(dict.fromkeys([*plant.tanks, *group_arcs(plant)]))
    with widgets.row():
        when = st.selectbox("When", list(named), key=f"{key}-when", width=280)
        chosen = st.multiselect("Tanks", places, placeholder="All", key=f"{key}-tanks", width=560)
    return Window(named[when], frozenset(chosen) or None)
