"""The page that a share link and every report open with. It has none of the solver's words."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import pandas as pd

from blendcore.views import figures
from blendcore.views.briefing import certainty, reasons
from blendcore.views.briefing.cautions import cautions
from blendcore.views.briefing.changes import changes
from blendcore.views.charts.schedule import profit_chart, split_chart
from blendcore.views.charts.style import Chart
from blendcore.views.compared_runs import NamedRun, Scenario, by_scenario, share_currency
from blendcore.views.figures import (
    Style,
    counted,
    money,
    share_text,
    shown_change,
    signed,
    with_unit,
)
from blendcore.views.headline import Headline, sentences
from blendcore.views.profit_split import split
from blendcore.views.tables.profit import shown_lines
from blendcore.views.verdict import beats, horizons_differ, verdict

CHANGED, SURE, WHY = "What was changed", "How sure this is", "Why"
_MOST_CHANGES, _MOST_ROWS = 5, 12  # what a page has room for


@dataclass(frozen=True)
class Briefing:
    """`tiles` has the key figures under their labels, and `parts` sentences under headings."""

    answer: Headline
    tiles: list[tuple[str, str]] = field(default_factory=list)
    parts: dict[str, list[str]] = field(default_factory=dict)
    cautions: list[str] = field(default_factory=list)
    table: pd.DataFrame | None = None
    chart: Chart | None = None


def briefing(entries: Sequence[NamedRun]) -> Briefing:
    """The first entry's scenario is the baseline."""
    scenarios = by_scenario(entries)
    if len(scenarios) == 1:
        return _one(scenarios[0])
    if len(scenarios) == 2 and split(*(scenario.leading.result for scenario in scenarios)):
        return _what_if(*scenarios)
    return _several(scenarios, verdict(entries))


def _one(scenario: Scenario) -> Briefing:
    plant, result = scenario.instance, scenario.leading.result
    parts = {SURE: certainty.of_profit(scenario)}
    if scenario.infeasible:
        advice = "A demand, an arrival, a limit or a spec has to change."
        return Briefing(Headline("No schedule can meet all the limits.", advice, "bad"), [], parts)
    if result.schedule is None:
        return Briefing(Headline("No schedule was found.", "", "open"), [], parts, cautions(result))
    lines = shown_lines(plant, result.schedule).values()
    like = max(map(abs, [sum(lines), *lines]))
    sums = {
        "Income": sum(line for line in lines if line > 0),
        "Costs": -sum(line for line in lines if line < 0),
        "Profit": sum(lines),
    }
    lead = f"Profit {money(scenario.profit, plant.currency, like)}."
    first, last = plant.periods[0], plant.periods[-1]
    when = f"{counted(len(plant.periods), plant.period_name)}, {first} to {last}"
    detail = sentences(
        "That is practically the best possible." * scenario.proved,
        f"The plan covers {when}." * (first != last),
    )
    return Briefing(
        Headline(lead, detail, "good" if scenario.proved else "open"),
        [(label, money(value, plant.currency, like)) for label, value in sums.items()],
        parts | {WHY: reasons.of_profit(plant, result.schedule)},
        cautions(result),
        chart=profit_chart(plant, result.schedule, brief=True),
    )


def _what_if(base: Scenario, other: Scenario) -> Briefing:
    old, new = base.leading.result, other.leading.result
    parts, currency = split(old, new), base.instance.currency
    assert parts and base.profit is not None and other.profit is not None
    tiles = [(base.name, money(base.profit, currency, parts.like))]
    if parts.prices:
        tiles += [
            ("New prices, old schedule", signed(parts.of_prices, currency, parts.like)),
            ("Changing the schedule", signed(parts.of_response, currency, parts.like)),
        ]
    else:
        tiles.append(("Difference", signed(parts.of_response, currency, parts.like)))
    sure = [certainty.of_difference(base, other), *certainty.rounding([base, other])]
    return Briefing(
        _effect(base, other),
        [*tiles, (other.name, money(other.profit, currency, parts.like))],
        {
            CHANGED: changes(base.instance, other.instance, _MOST_CHANGES),
            SURE: sure,
            WHY: reasons.of_difference(old, new, parts),
        },
        _cautions([base, other]),
        chart=split_chart(old, new, brief=True),
    )


def _effect(base: Scenario, other: Scenario) -> Headline:
    before, after, currency = base.profit or 0.0, other.profit or 0.0, base.instance.currency
    step, like = shown_change(before, after), max(abs(before), abs(after))
    was, now = money(before, currency, like), money(after, currency, like)
    detail = sentences(
        f"It earns {now}, against {was} for “{base.name}”.", horizons_differ([base, other])
    )
    settled = base.proved and other.proved
    sure = beats(base, other) or beats(other, base)
    if not step or (settled and not sure):
        verb = "makes practically no" if settled else "seems to make no"
        lead = f"“{other.name}” {verb} difference to the profit."
        return Headline(lead, detail, "good" if settled else "open")
    verb = "add" if step > 0 else "cost"
    size = money(abs(step), currency, like)
    if before > 0:
        size += f", or {share_text(abs(step) / before)}"
    lead = f"“{other.name}” {f'{verb}s' if sure else f'seems to {verb}'} {size}."
    return Headline(lead, detail, "open" if not sure else "good" if step > 0 else "bad")


def _cautions(scenarios: Sequence[Scenario]) -> list[str]:
    """Those of the first scenario that has any, and the solver's warnings about all."""
    found = [(s.name, cautions(s.leading.result)) for s in scenarios]
    first = next(((name, said) for name, said in found if said), ("", []))
    warned = [(s.name, w) for s in scenarios for w in s.leading.result.warnings]
    pairs = dict.fromkeys([*((first[0], words) for words in first[1]), *warned])
    return [f"“{name}”: {words}" for name, words in pairs]


def _several(scenarios: Sequence[Scenario], answer: Headline) -> Briefing:
    """Why is told of the scenario that earns the most besides the baseline."""
    base = scenarios[0]
    rival = max(scenarios[1:], key=lambda s: (s.profit is not None, s.profit or 0.0))
    old, new = base.leading.result, rival.leading.result
    parts, chart = {}, None
    if found := split(old, new):
        parts = {
            f"“{rival.name}” against “{base.name}”": [
                sentences(_effect(base, rival).lead, certainty.of_difference(base, rival)),
                *reasons.of_difference(old, new, found),
            ]
        }
        chart = split_chart(old, new, brief=True) if len(scenarios) <= 4 else None
    ranked = sorted(scenarios[1:], key=lambda s: (s.profit is None, -(s.profit or 0.0)))
    left_out = {scenario.name for scenario in ranked[_MOST_ROWS - 1 :]}
    if left_out:
        more = (
            f"The table leaves out the {counted(len(left_out), 'scenario')} with the least profit."
        )
        answer = replace(answer, detail=sentences(answer.detail, more))
    frame = _table([scenario for scenario in scenarios if scenario.name not in left_out])
    return Briefing(answer, [], parts, _cautions(scenarios), frame, chart)


def _table(scenarios: Sequence[Scenario]) -> pd.DataFrame:
    base, common = scenarios[0], share_currency(scenario.instance for scenario in scenarios)
    like = max(abs(scenario.profit or 0.0) for scenario in scenarios) * common
    rows = []
    for scenario in scenarios:
        currency = "" if common else scenario.instance.currency
        changed, effect, sure = "The baseline", "", ""
        if scenario is not base:
            changed = " ".join(changes(base.instance, scenario.instance, 2))
            if scenario.instance.currency != base.instance.currency:
                sure = "Another currency"
            elif scenario.profit is not None and base.profit is not None:
                step = shown_change(base.profit, scenario.profit, like)
                share = share_text(abs(step) / base.profit) if step and base.profit > 0 else ""
                effect = with_unit(signed(step, currency, like), share)
                sure = certainty.in_a_word(scenario, base)
        profit = money(scenario.profit, currency, like)
        if scenario.profit is None:
            profit = "Cannot be run" if scenario.infeasible else "None found"
        rows.append((scenario.name, changed, profit, effect, sure))
    unit = base.instance.currency * common
    columns = {"Scenario": Style.TEXT, CHANGED: Style.TEXT}
    columns |= {with_unit(title, unit): Style.SPAN for title in ("Profit", "Difference")}
    return figures.table(rows, columns | {"How sure": Style.TEXT})
