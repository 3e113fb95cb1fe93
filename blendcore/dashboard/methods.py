"""The choice of methods, precisions and limits, which Solve and Sweeps share."""

import math
from dataclasses import dataclass, replace
from typing import Any

import streamlit as st

from blendcore.dashboard import text
from blendcore.errors import InputError, Problem
from blendcore.solve.cores import available_cores
from blendcore.solve.settings import (
    FINEST_STEP,
    MOST_BASE,
    MOST_PARTITIONS,
    Method,
    Settings,
)

_KEPT: dict[str, Any] = {"bind": "query-params", "persist_state": "session"}
_PARTITIONS = [str(n) for n in (1, 2, 3, 4, 5, 6, 8, 10, 16, 32)]


@dataclass(frozen=True)
class Choice:
    """What the widgets hold. `limits` is an RDM run with the options that all runs share."""

    best: bool
    partitions: list[str]
    precisions: list[int]
    limits: Settings
    cold: bool

    def runs(self) -> list[Settings]:
        best = replace(self.limits, method=Method.GLOBAL, as_published=False)
        counts = dict.fromkeys(map(_partitions, self.partitions))
        return [
            *[best] * self.best,
            *(replace(self.limits, method=Method.RMP, partitions=n) for n in counts),
            *(replace(self.limits, precision=p) for p in self.precisions),
        ]


def _partitions(typed: str) -> int:
    try:
        return int(typed)
    except ValueError:
        what = f'"{typed}" is not a whole number. Give one from 1 to {MOST_PARTITIONS:,}.'
        raise InputError(Problem("Partitions", what)) from None


def choose() -> Choice:
    # A box each, so that what appears in one does not move, and thereby reset, what follows it.
    first, second, third = (st.container(gap="xsmall") for _ in Method)
    limits, cold = _choose_limits()
    with first:
        proof = "The best schedule, with a proof of how close to optimal it is."
        best = _offer(Method.GLOBAL, "**Global** :blue-badge[Recommended]", proof)
    with second:
        parts = "A bound from cutting each quality's range into N parts."
        rmp = _offer(Method.RMP, "**RMP**, piecewise McCormick", parts)
        partitions = _choose_partitions() if rmp else []
    with third:
        digits = "A bound from writing each quality in digits."
        rdm = _offer(Method.RDM, "**RDM**, multiparametric disaggregation", digits)
        precisions = _choose_precisions(limits.base) if rdm else []
    return Choice(best, partitions, precisions, limits, cold)


def _offer(method: Method, label: str, about: str) -> bool:
    with st.container(gap=None, key=f"method-{method}"):
        ticked = st.checkbox(label, method == Method.GLOBAL, key=method.value, **_KEPT)
        text.muted(about)
    return ticked


def _switch(label: str, key: str, about: str) -> bool:
    """Its explanation is written out: a tooltip this near the foot would cover the Solve button."""
    with st.container(gap=None):
        on = st.toggle(label, key=key, **_KEPT)
        text.muted(about)
    return on


def _choose_partitions() -> list[str]:
    return st.multiselect(
        "Partitions N",
        _PARTITIONS,
        ["2"],
        key="partitions",
        accept_new_options=True,
        select_all=False,
        placeholder="Choose or type numbers",
        help="Each number is a run of its own. More parts give a tighter bound and take longer.",
        **_KEPT,
    )


def _choose_precisions(base: int) -> list[int]:
    finest = math.ceil(math.log(FINEST_STEP, base) - 1e-9)
    return st.multiselect(
        "Precision p",
        range(0, finest - 1, -1),
        [-1],
        key="precision",
        select_all=False,
        help=f"Each is a run of its own. At p = −1 a step is 1/{base} of a quality's range, "
        f"and at p = −2 it is 1/{base**2:,}.",
        **_KEPT,
    )


def _choose_limits() -> tuple[Settings, bool]:
    usual = Settings()
    left, right = st.columns([3, 2], vertical_alignment="bottom")
    seconds = left.number_input(
        "Time limit for each run (s)", 1, 10**6, int(usual.time_limit), 30, key="seconds", **_KEPT
    )
    step = right.number_input(
        "Round to", 0.0, 1e12, None, 1.0, format="%g", key="round", placeholder="No step", **_KEPT
    )
    if step:
        text.muted(f"Every transfer will be a multiple of {step:,.12g}.")
    with st.expander("More settings"):
        gap = st.number_input(
            "Stop at a gap of (%)", 0.0, 99.0, 100 * usual.gap, 0.01, "%g", key="gap", **_KEPT
        )
        threads = st.selectbox(
            "Cores for each run",
            range(available_cores() + 1),
            format_func=lambda count: str(count or "Automatic"),
            key="threads",
            help="Automatic gives one run every core, and shares them out among several.",
            **_KEPT,
        )
        base = st.number_input(
            "Base of RDM's digits", 2, MOST_BASE, usual.base, key="base", **_KEPT
        )
        as_printed = "The paper's formulations with nothing added. Their bounds are weaker."
        published = _switch("RMP and RDM as published", "published", as_printed)
        warm = (
            "Otherwise a single method starts from the best that this scenario or its parent has."
        )
        cold = _switch("Ignore earlier schedules", "cold", warm)
    limits = Settings(
        method=Method.RDM,
        base=base,
        as_published=published,
        time_limit=float(seconds),
        gap=gap / 100,
        threads=threads or None,
        round_to=step or None,
    )
    return limits, cold
