"""The form in which one transfer is changed, moved, pinned, deleted or added.

The changes and the chosen transfer are kept in the page's address, so a reload loses nothing.
"""

from collections.abc import Callable

import streamlit as st

from blendcore.daily.edits import Edits, Place
from blendcore.dashboard import address, text, widgets
from blendcore.instance.scope import LARGEST_NUMBER
from blendcore.views.figures import Style, number


class TransferForm:
    def __init__(self, run_id: int, unchanged: Edits) -> None:
        self.run_id = run_id
        self.edits = unchanged.with_text(self._kept("edits"))
        arc, _, t = self._kept("transfer").partition("_")
        arcs, periods = unchanged.original.flow.shape
        known = arc in map(str, range(arcs)) and t in map(str, range(periods))
        self.place: Place | None = (int(arc), int(t)) if known else None

    def _kept(self, name: str) -> str:
        """Each value starts with its run, as it means nothing for another."""
        run, _, value = st.query_params.get(name, "").partition("-")
        return value if run == str(self.run_id) else ""

    def _keep(self, name: str, value: str) -> None:
        address.put(name, f"{self.run_id}-{value}" if value else None)

    def choose(self, place: Place | None) -> None:
        self._keep("transfer", "" if place is None else f"{place[0]}_{place[1]}")

    def commit(self, edits: Edits, place: Place | None) -> None:
        self._keep("edits", edits.to_text())
        self.choose(place)

    def show(self) -> None:
        edits, place, plant = self.edits, self.place, self.edits.plant
        arcs, periods = plant.arcs, plant.periods
        now = float(edits.flow[place]) if place else 0.0
        key = f"{self.run_id}-{place}-{hash(edits.steps)}"
        with st.form(f"transfer-{key}"):
            if place:
                what = f"{number(now, Style.EXACT)} {plant.amount_unit}" if now else "nothing"
                state = ", pinned" * (place in edits.pins)
                text.item(f"{' → '.join(arcs[place[0]])} in {periods[place[1]]}: {what}{state}", "")
            else:
                text.item("Add a transfer, or click one to change it", "")
            with widgets.row():
                lines = [" → ".join(arc) for arc in arcs]
                for label, names, at, width in (
                    ("Connection", lines, 0, 240),
                    ("Period", periods, 1, 150),
                ):
                    st.selectbox(
                        label,
                        range(len(names)),
                        place[at] if place else 0,
                        format_func=list(map(str, names)).__getitem__,
                        key=f"{label}-{key}",
                        width=width,
                    )
                most = LARGEST_NUMBER / 10
                st.number_input("Amount", 0.0, most, now, None, "%f", f"Amount-{key}", width=170)
                self._buttons(key)

    def _buttons(self, key: str) -> None:
        edits, place = self.edits, self.place

        def apply() -> None:
            to = (st.session_state[f"Connection-{key}"], st.session_state[f"Period-{key}"])
            amount = st.session_state[f"Amount-{key}"]
            self.commit(edits.change(place, amount, to) if place else edits.add(to, amount), to)

        def button(label: str, step: Callable[[Place], Edits], at: Place) -> None:
            st.form_submit_button(label, on_click=lambda: self.commit(step(at), at))

        st.form_submit_button("Apply" if place else "Add", type="primary", on_click=apply)
        if place:
            if place in edits.pins:
                button("Restore", edits.restore, place)
            else:
                button("Pin", edits.pin, place)
            button("Delete", edits.delete, place)
            st.form_submit_button("New transfer", on_click=self.choose, args=(None,))
