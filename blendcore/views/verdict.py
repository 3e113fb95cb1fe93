"""The conclusion of a comparison. It claims only what schedules and bounds prove."""

from collections.abc import Sequence

from blendcore.solve.reasons import Reason
from blendcore.views.compared_runs import NamedRun, Scenario, by_scenario, share_currency, tied
from blendcore.views.figures import at_least, bound, listed, money, shown_change
from blendcore.views.headline import INFEASIBLE, Headline, ceiling_sentence, headline, sentences

_SOLVER_TOLERANCE = 1e-6


def verdict(entries: Sequence[NamedRun]) -> Headline:
    """The conclusion of any mix of methods and scenarios."""
    scenarios = by_scenario(entries)
    if not scenarios:
        return Headline("There are no runs to compare.", "", "open")
    if len(scenarios) == 1:
        return scenario_headline(scenarios[0])
    if not share_currency(scenario.instance for scenario in scenarios):
        return _unranked(scenarios)
    return _ranked(scenarios)


def beats(winner: Scenario, loser: Scenario) -> bool:
    """Whether a schedule of `winner` earns more than any that `loser` can have."""
    if winner.profit is None or winner.instance.currency != loser.instance.currency:
        return False
    if loser.bound is None or loser.infeasible:
        return loser.infeasible
    ceiling = loser.bound if loser.profit is None else max(loser.bound, loser.profit)
    return winner.profit - ceiling > _SOLVER_TOLERANCE * max(abs(winner.profit), abs(ceiling))


def scenario_headline(scenario: Scenario) -> Headline:
    """The best schedule and the tightest bound of one instance, whichever runs found them."""
    best, currency = scenario.best, scenario.instance.currency
    if len(scenario.entries) == 1:
        return headline(scenario.entries[0].result)
    if scenario.infeasible:
        return INFEASIBLE
    ceiling = ceiling_sentence(scenario.bound, scenario.profit, currency)
    if best is None:
        detail = sentences("One may still exist.", ceiling)
        return Headline("None of these runs found a schedule.", detail, "open")
    return Headline(
        f"Profit {money(scenario.profit, currency)}.",
        sentences(ceiling, _credit(scenario)),
        "good" if scenario.proved else "open",
    )


def _credit(scenario: Scenario) -> str:
    """Which runs found the profit and the bound. A tie names no winner."""
    best = tied(scenario.entries, "profit", scenario.profit)
    tightest = tied(scenario.entries, "bound", scenario.bound)

    def names(runs: list[NamedRun]) -> str:
        if len(runs) == len(scenario.entries):
            return "both runs" if len(runs) == 2 else f"all {len(runs)} runs"
        if len(runs) > 3:
            return f"{len(runs)} of the {len(scenario.entries)} runs"
        return listed([_quoted(run.label) for run in runs])

    credit = f"The best schedule comes from {names(best)}"
    if len(best) > 1:
        credit = f"The best profit comes from {names(best)} alike"
    if not tightest:
        return f"{credit}."
    if list(map(id, tightest)) == list(map(id, best)):
        return f"{credit}, as does the tightest bound."
    return f"{credit}, and the tightest bound from {names(tightest)}."


def longer_search(scenarios: Sequence[Scenario]) -> str:
    """Advice, only where more time can change the answer."""
    stopped = [entry.result for s in scenarios if not s.proved for entry in s.entries]
    if any(result.more_time_may_help for result in stopped):
        return "A longer search may settle it."
    closer = (Reason.GAP_REACHED, Reason.RELAXATION_SOLVED)
    return "A more exact search may settle it." * any(r.reason in closer for r in stopped)


def horizons_differ(scenarios: Sequence[Scenario]) -> str:
    spans = {
        (frozenset(map(str, s.instance.periods)), float(s.instance.period_length.sum()))
        for s in scenarios
    }
    return "The plans cover different times, so their profits are not like for like." * (
        len(spans) > 1
    )


def _quoted(name: str) -> str:
    return f"“{name}”"


def _names(scenarios: Sequence[Scenario]) -> str:
    return listed([_quoted(scenario.name) for scenario in scenarios])


def _earnings(scenario: Scenario) -> str:
    name, currency = _quoted(scenario.name), scenario.instance.currency
    if scenario.infeasible:
        return f"{name} cannot be run."
    if scenario.profit is None:
        found = f"No schedule was found for {name}"
    else:
        found = f"{name} earns {money(scenario.profit, currency)}"
    if scenario.proved:
        return f"{found}."
    if scenario.bound is None:
        return f"{found}, and no limit on its profit has been proved."
    return f"{found}, and it may be able to earn up to {bound(scenario.bound, currency)}."


def _unranked(scenarios: Sequence[Scenario]) -> Headline:
    lead = "These scenarios cannot be ranked: their profits are not in the same currency."
    return Headline(lead, sentences(*map(_earnings, scenarios[:4])), "open")


def _ranked(scenarios: Sequence[Scenario]) -> Headline:
    impossible = [scenario for scenario in scenarios if scenario.infeasible]
    possible = [scenario for scenario in scenarios if not scenario.infeasible]
    if not possible:
        return Headline("None of these scenarios can be run.", INFEASIBLE.lead, "bad")
    aside = sentences(
        f"No schedule can meet all the limits of {_names(impossible)}." if impossible else "",
        horizons_differ(possible),
    )
    scheduled = [scenario for scenario in possible if scenario.profit is not None]
    if scheduled:
        leader = max(scheduled, key=lambda scenario: scenario.profit or 0.0)
        rest = [scenario for scenario in possible if scenario is not leader]
        decided = all(beats(leader, other) for other in rest)
        found = _winner(leader, rest) if decided else _undecided(leader, rest)
    else:
        lead = "No schedule was found for any scenario."
        found = Headline(lead, f"One may still exist for {_names(possible)}.", "open")
    return Headline(found.lead, sentences(found.detail, aside), found.tone)


def _winner(leader: Scenario, rest: Sequence[Scenario]) -> Headline:
    name, currency, profit = _quoted(leader.name), leader.instance.currency, leader.profit or 0.0
    if not rest:
        lead = f"Only {name} can be run. It earns {money(profit, currency)}."
        return Headline(lead, ceiling_sentence(leader.bound, profit, currency), "good")
    lead = f"{name} earns the most: {money(profit, currency)}."
    scheduled = [other for other in rest if other.profit is not None]
    second = max(scheduled, key=lambda other: other.profit or 0.0, default=None)
    ahead = ""
    if second is not None:
        like = max(abs(profit), abs(second.profit or 0.0))
        margin = money(shown_change(second.profit or 0.0, profit), currency, like)
        ahead = f"That is {margin} more than the best schedule found for {_quoted(second.name)}."
    rivals = _names(rest) if len(rest) == 1 else "any other scenario"
    proof = f"The lead is proved: no schedule of {rivals} can catch up."
    if not all(other.proved for other in rest):
        least = at_least(profit - max(other.bound or 0.0 for other in rest), currency, profit)
        proof = f"The lead is proved: it is at least {least} over any schedule of {rivals}."
    return Headline(lead, sentences(ahead, proof), "good")


def _undecided(leader: Scenario, rest: Sequence[Scenario]) -> Headline:
    beaten = [other for other in rest if beats(leader, other)]
    close = [leader, *(other for other in rest if not beats(leader, other))]
    behind = ""
    if beaten:
        verb = "is" if len(beaten) == 1 else "are"
        behind = f"{_names(beaten)} {verb} proved to earn less than {_quoted(leader.name)}."
    if all(scenario.proved for scenario in close):
        earned = money(leader.profit, leader.instance.currency)
        lead = f"{_names(close)} earn practically the same: about {earned}."
        detail = "Any difference between them is too small to be sure of."
        return Headline(lead, sentences(detail, behind), "good")
    lead = f"It is still open which of {_names(close)} earns the most."
    advice = longer_search(close)
    return Headline(lead, sentences(*map(_earnings, close[:4]), behind, advice), "open")
