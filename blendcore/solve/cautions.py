"""What the planner is told when the figures, or the solver, cannot be fully relied on."""

from typing import NamedTuple

import numpy as np

from blendcore.errors import InputError, Problem
from blendcore.instance.fields import FIELDS
from blendcore.instance.phrases import capitalised, periods_text, place_text, value_text
from blendcore.instance.plant import Instance

SAFE_SPAN = 1e6
MOST_NAMED = 3
_AXES = {"flow": "arc", "level": "tank"}


class _Cell(NamedTuple):
    size: float
    words: str


def unlimited(instance: Instance, route: dict[str, np.ndarray]) -> InputError:
    """Name a route that earns and that nothing limits."""
    arcs = np.flatnonzero(route["flow"].any(axis=1)).tolist()
    places = [place_text(instance, ["arc"], [arc]) for arc in arcs]
    if not places:
        tanks = np.flatnonzero(route["purchase"].any(axis=1)).tolist()
        places = [f"purchases at {place_text(instance, ['tank'], [tank])}" for tank in tanks]
    what = (
        "each unit moved this way earns money, and nothing limits the amount, so the profit is "
        "unlimited. Give a max purchase, a max flow, a max stock or a max demand on this route."
    )
    return InputError(Problem(capitalised(", ".join(places)) or "The plan", what))


def assumed_caps(instance: Instance, caps: dict[str, np.ndarray]) -> str | None:
    """`caps` has the unproved caps of flows and levels, and 0 for the others."""
    family = next((name for name in _AXES if caps[name].any()), None)
    if family is None:
        return None
    row, period = np.unravel_index(caps[family].argmax(), caps[family].shape)
    place = place_text(instance, [_AXES[family]], [int(row)])
    return (
        f"The {place} can take a practically unlimited amount at no loss. The search covers "
        f"schedules that put up to {float(f'{caps[family][row, period]:.3g}'):,g} there, and any "
        f"bound shown allows for more. {_spanning(instance, 'amount')}"
        "Give it a realistic limit, so that the best schedule can be proved."
    )


def wide_figures(instance: Instance) -> str | None:
    """The two cells that lie furthest apart, if that may be why the solver could go no further."""
    for unit in ("amount", "money per amount", "money"):
        if words := _spanning(instance, unit):
            return f"{words}Bring them closer together, or plan those parts separately."
    return None


def beaten(bound: float, profit: float) -> str:
    claim = "that no schedule exists" if bound == -np.inf else f"a bound of {bound:,.10g}"
    return (
        f"Numerical error: the solver claimed {claim}, but a schedule earns {profit:,.10g}. That "
        "claim was given up, and any bound shown was proved again. Please report this plan."
    )


def off_step(instance: Instance, transfers: np.ndarray, step: float) -> str:
    """`transfers` has the connection and the period of each that could not be rounded."""
    named = [
        f"{place_text(instance, ['arc'], [arc])} {periods_text(instance, [period])}".strip()
        for arc, period in transfers[:MOST_NAMED]
    ]
    more = len(transfers) - len(named)
    listed = "; ".join(named + [f"and {more:,} more"] * (more > 0))
    return (
        f"No way was found to round these transfers to {value_text(step)} and keep every rule, so "
        f"they stay as they are: {listed}."
    )


def _spanning(instance: Instance, unit: str) -> str:
    cells = []
    for name in (name for name, field in FIELDS.items() if field.unit == unit):
        sizes = abs(instance.array(name)).ravel()
        if (given := np.flatnonzero((sizes > 0) & (sizes < np.inf))).size:
            ends = given[[sizes[given].argmin(), sizes[given].argmax()]]
            cells += [_cell(instance, name, end) for end in ends]
    if not cells or max(cells).size < SAFE_SPAN * min(cells).size:
        return ""
    largest, smallest = capitalised(max(cells).words), min(cells).words
    return f"{largest} and {smallest} lie too far apart to be solved safely. "


def _cell(instance: Instance, name: str, flat: int) -> _Cell:
    field, values = FIELDS[name], instance.array(name)
    index = tuple(map(int, np.unravel_index(flat, values.shape)))
    value, when = float(values[index]), ""
    if field.dims[-1:] == ("period",) and (values[index[:-1]] != value).any():
        when = f" {periods_text(instance, index[-1:])}"
    place = place_text(instance, field.dims, index)
    return _Cell(abs(value), f"the {field.label} of {place}{when} ({value_text(value)})")
