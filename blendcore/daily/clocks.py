"""Waits and runs that were under way when the day began."""

import numpy as np

from blendcore.daily.past import Past
from blendcore.instance.phrases import quoted
from blendcore.instance.plant import Instance

_SERVICE = {
    "group": (),
    "connection": ("member_origin", "member_destination"),
    "source": ("member_origin",),
    "destination": ("member_destination",),
    "grade": ("member_grade",),
}


def with_waits(plant: Instance, past: Past, notes: list[str]) -> Instance:
    """A tank that was filled lately goes on settling."""
    v = past.values
    filled = v.enters @ past.flow > 0
    settled = np.where(filled, v.ends[: past.count] + v.settling[:, None], 0.0)
    wait = np.maximum(v.opening_wait, settled.max(axis=1, initial=0.0)) - past.elapsed
    wait = np.where(wait > 1e-9 * past.elapsed, wait, 0.0)
    if names := ", ".join(quoted(plant.tanks[n]) for n in np.flatnonzero(wait)):
        notes.append(f"Still settling: {names}.")
    return plant.replace(opening_wait=wait)


def with_runs(plant: Instance, past: Past, notes: list[str]) -> Instance:
    """What each group is running and since when, what it ran last, and its starts left."""
    v = past.values
    if not past.count:
        return plant
    arcs = {arc: i for i, arc in enumerate(plant.arcs)}
    ends = zip(v.member_origin, v.member_destination, strict=True)
    runs = past.flow[[arcs[arc] for arc in ends]] > 0
    running_for, ran_last = np.zeros(len(runs)), np.zeros(len(runs), dtype=bool)
    max_runs = np.array(v.max_runs)
    for g, group in enumerate(v.group_name):
        if not (v.min_run[g] or v.start_cost[g] or v.change_cost[g] or v.max_runs[g] < np.inf):
            continue
        members = v.member_group == group
        for service in _services(past, g):
            on, before = runs[service].sum(axis=0) > 0, v.running_for[service].max()
            max_runs[g] -= np.count_nonzero(on & ~np.r_[before > 0, on[:-1]])
            unbroken = np.logical_and.accumulate(on[::-1])[::-1]
            lasted = v.period_length[: past.count][unbroken].sum() + before * on.all()
            running_for[service] = lasted * runs[service, -1]
        if v.change_cost[g] and not running_for[members].any():
            (busy,) = np.nonzero(runs[members].any(axis=0))
            last = runs[:, busy[-1]] if busy.size else v.ran_last | (v.running_for > 0)
            ran_last |= members & last
        if running_for[members].any():
            notes.append(f"Group {quoted(group)} is in the middle of a run.")
        if max_runs[g] < np.inf:
            notes.append(
                f"Group {quoted(group)} has {max(max_runs[g], 0):g} of its {v.max_runs[g]:g} runs "
                "left. Added periods bring no more."
            )
    return plant.replace(running_for=running_for, ran_last=ran_last, max_runs=max_runs.clip(0))


def _services(past: Past, group: int) -> list[list[int]]:
    """The group's members, divided into those that make one run together."""
    v = past.values
    found: dict[tuple[str, ...], list[int]] = {}
    for member in np.flatnonzero(v.member_group == v.group_name[group]).tolist():
        key = tuple(getattr(v, name)[member] for name in _SERVICE[v.run_by[group]])
        found.setdefault(key, []).append(member)
    return list(found.values())
