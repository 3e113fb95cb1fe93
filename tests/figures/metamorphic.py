"""One seeded trial: a random plant, one change to it, and what must not have changed."""

from functools import partial

import numpy as np

from blendcore.schedule.decisions import Schedule
from blendcore.schedule.replay import replay
from tests.features.breaking import unnoticed
from tests.features.units import side_by_side, with_amounts_times
from tests.figures.changes import CHANGES
from tests.figures.in_process import solved
from tests.random_plants import featured_plant, plain_plant, ruled_plant, split_plant

MAKERS = (plain_plant, featured_plant, ruled_plant, split_plant, featured_plant)
METHODS = ({}, {}, {"method": "rmp"}, {}, {}, {"method": "rdm", "base": 2, "precision": -2}, {})
GAP = 1e-4
UNFINISHED = "unfinished"
APART = 1e4


def trial(seed, breaking=True, cpu_seconds=60):
    """What was tried, and the faults found. The three counts have no common divisor, so every
    kind of plant meets every change and every method."""
    rng, make = np.random.default_rng([9, seed]), MAKERS[seed % len(MAKERS)]
    method, turn = METHODS[seed % len(METHODS)], seed % (len(CHANGES) + 1)
    words = f"{make.__name__}({seed}), {method.get('method', 'global')}"
    solve = partial(solved, cpu_seconds=cpu_seconds, gap=GAP)
    if turn == len(CHANGES):
        return f"{words}, beside itself times {APART:g}", _two_sizes(
            make(seed), solve, method, breaking
        )
    plant, changed = CHANGES[turn](make(seed), rng)
    before, after = solve(plant), solve(changed.plant, **method)
    return f"{words}, {changed.words}", _differences(before, after, changed.factor) + _breaches(
        after, breaking
    )


def _differences(before, after, factor):
    """`before` is of the global method. A relaxation may miss the optimum, or an infeasibility."""
    exact = after.settings.method == "global"
    checks = {f"warned: {words}": True for r in (before, after) for words in r.warnings}
    if "cancelled" in (before.status, after.status):
        checks[f"{UNFINISHED}: {before.status}, then {after.status}"] = True
    elif before.status != "optimal":
        checks[f"the original ends with {before.reason}"] = before.status != "infeasible"
        checks[f"{after.reason}, but infeasible"] = exact and after.status != "infeasible"
        checks["a schedule, but infeasible"] = after.schedule is not None
    elif after.status != "optimal" or after.profit is None:
        checks[f"{after.reason}, with {after.profit} and {after.bound}, for {before.profit}"] = True
    else:
        best, bound, profit = before.profit, after.bound / factor, after.profit / factor
        rounding = 2 * before.allowance
        checks |= {
            f"bound {bound} below {best}": bound < best - rounding,
            f"profit {profit} above {before.bound}": profit > before.bound + rounding,
            f"profit {profit} below {best}": exact and profit < best - GAP * abs(best) - rounding,
            f"gap {after.gap}": exact and bound - profit > GAP * abs(bound) + rounding,
        }
    return [words for words, failed in checks.items() if failed]


def _breaches(result, breaking):
    if result.schedule is None:
        return []
    if faults := replay(result.instance, result.schedule).faults:
        return [faults[0].message]
    missed = unnoticed(result.instance, result.schedule) if breaking else []
    return [f"the replay lets {rule} pass" for rule in missed]


def _two_sizes(plant, solve, method, breaking):
    """Each part's schedule must hold in that part alone."""
    parts = [plant, with_amounts_times(plant, APART)]
    alone, both = solve(plant), solve(side_by_side(parts), **method)
    faults = _differences(alone, both, 1 + APART) + _breaches(both, breaking)
    for i, part in enumerate(parts if both.schedule else ()):
        own = Schedule(
            *(x if x is None else np.split(x, 2)[i] for x in vars(both.schedule).values())
        )
        faults += [f"part {i}: {fault.message}" for fault in replay(part, own).faults[:1]]
    return faults
