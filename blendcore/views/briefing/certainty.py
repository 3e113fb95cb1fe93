"""How sure a profit, or a difference between two, is. It claims only what is proved."""

from collections.abc import Sequence

from blendcore.views import figures
from blendcore.views.compared_runs import Scenario
from blendcore.views.figures import money
from blendcore.views.headline import ceiling_sentence, sentences
from blendcore.views.verdict import beats, longer_search

CHECKED = "The schedule was checked against every rule of the plant, and can be run."


def of_profit(scenario: Scenario) -> list[str]:
    if scenario.infeasible:
        return ["This is certain: more searching cannot find one."]
    ceiling = ceiling_sentence(scenario.bound, scenario.profit, scenario.instance.currency)
    result, advice = scenario.leading.result, ""
    if not scenario.proved and result.more_time_may_help:
        advice = f"A longer search may find {'one' if scenario.profit is None else 'more'}."
    if scenario.profit is None:
        return [sentences("One may still exist.", ceiling, advice)]
    return [CHECKED, sentences(ceiling, advice), *rounding([scenario])]


def rounding(scenarios: Sequence[Scenario]) -> list[str]:
    return [
        "Rounding the amounts"
        + f" of “{scenario.name}”" * (len(scenarios) > 1)
        + f" for the operators cost {money(cost, scenario.instance.currency, scenario.profit)}."
        for scenario in scenarios
        if (cost := scenario.leading.result.rounding_cost) and cost > 0
    ]


def in_a_word(scenario: Scenario, base: Scenario) -> str:
    """Whether the sign of its difference from the baseline is known."""
    if beats(scenario, base) or beats(base, scenario):
        return "Surely better" if beats(scenario, base) else "Surely worse"
    return "Practically equal" if scenario.proved and base.proved else "Not certain"


def of_difference(base: Scenario, other: Scenario) -> str:
    """For two scenarios with schedules. Each could earn from its profit up to its bound."""
    assert base.profit is not None and other.profit is not None
    if base.proved and other.proved:
        return "Both schedules can be run, and each is within 0.01 % of the best possible."
    if base.bound is None or other.bound is None:
        unknown = "Both schedules can be run, but it is not known how much better ones could earn."
        return sentences(unknown, longer_search([base, other]))
    currency = base.instance.currency
    like = max(abs(base.profit), abs(other.profit))
    least = min(other.profit - base.bound, figures.shown_change(base.profit, other.profit))
    most = max(other.bound - base.profit, figures.shown_change(base.profit, other.profit))
    start = "With the best possible schedules,"
    if beats(other, base) or beats(base, other):
        word, low, high = ("gain", least, most) if beats(other, base) else ("loss", -most, -least)
        span = f"{figures.at_least(low, currency, like)} and {figures.bound(high, currency, like)}"
        return f"It is surely a {word}. {start} it lies between {span}."
    loss, gain = (figures.bound(max(end, 0.0), currency, like) for end in (-least, most))
    doubt = f"This is not certain. {start} it lies between a loss of {loss} and a gain of {gain}."
    return sentences(doubt, longer_search([base, other]))
