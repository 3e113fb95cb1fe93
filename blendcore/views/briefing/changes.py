"""What was changed in the inputs, in a few lines however many cells differ."""

from collections import defaultdict
from collections.abc import Sequence
from math import isclose, isfinite

from blendcore.instance.difference import Difference, differences
from blendcore.instance.phrases import capitalised, value_text
from blendcore.instance.plant import Instance
from blendcore.views.figures import amount, counted, listed

_MOST_PLACES = 3  # that are named for one input


def changes(old: Instance, new: Instance, most: int) -> list[str]:
    """At most `most` sentences."""
    by_input: dict[str, dict[str, list[Difference]]] = defaultdict(lambda: defaultdict(list))
    for found in differences(old, new):
        if not found.place.startswith("Period") or found.field not in ("added", "removed"):
            by_input[found.field][found.place].append(found)
    lines = _horizon(old, new)
    for places in by_input.values():
        if len(places) <= _MOST_PLACES:
            lines += [_at_one_place(new, found) for found in places.values()]
        else:
            lines.append(_at_many_places(list(places), next(iter(places.values()))[0]))
    if len(lines) > most:
        lines[most - 1 :] = [f"There are {len(lines) - most + 1} more changes."]
    return lines or ["Only the order of the rows differs."]


def _horizon(old: Instance, new: Instance) -> list[str]:
    if set(map(str, old.periods)) == set(map(str, new.periods)):
        return []
    before, after = (f"{plant.periods[0]} to {plant.periods[-1]}" for plant in (old, new))
    return [f"The plan covers {new.period_name} {after}, where it covered {before}."]


def _at_one_place(plant: Instance, found: Sequence[Difference]) -> str:
    first = found[0]
    if len(found) == 1 and isinstance(first.new, bool):
        subject = f"{first.label} {first.when}".strip()
        return f"{first.place}: {'' if first.new else 'no '}{subject}."
    if len(found) == 1:
        return str(first)
    count = sum(len(each.periods) for each in found)
    when = (
        "throughout" if count == len(plant.periods) else f"in {counted(count, plant.period_name)}"
    )
    return f"{first.place}: {first.label} {_movement(found)} {when}."


def _movement(found: Sequence[Difference]) -> str:
    if len({repr(each.new) for each in found}) == 1:
        return f"becomes {value_text(found[0].new)}"
    steps = [each.new - each.old for each in found]
    if not all(map(isfinite, steps)) or min(steps) < 0 < max(steps):
        return "changes"
    verb, least, most = "rises" if steps[0] > 0 else "falls", *sorted(map(abs, _ends(steps)))
    if isclose(least, most, rel_tol=1e-6):
        return f"{verb} by {amount(most)}"
    if all(each.old for each in found):
        least_share, most_share = _ends([abs(each.new / each.old - 1) for each in found])
        if isclose(least_share, most_share, rel_tol=1e-6):
            return f"{verb} by {amount(100 * most_share)} %"
    return f"{verb} by {amount(least)} to {amount(most)}"


def _ends(values: list[float]) -> tuple[float, float]:
    return min(values), max(values)


def _at_many_places(places: list[str], first: Difference) -> str:
    named = listed([place[:1].lower() + place[1:] for place in places], 2)
    if first.old is None and first.new is None:
        return f"{capitalised(first.label)}: {named}."
    return f"{capitalised(first.label)} changes for {named}."
