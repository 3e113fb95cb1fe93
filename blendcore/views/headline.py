"""What one run, or one hand-made schedule, amounts to, in a manager's words."""

from dataclasses import dataclass
from typing import Literal

import pandas as pd

from blendcore.instance.plant import Instance
from blendcore.schedule.decisions import Schedule
from blendcore.schedule.replay import replay
from blendcore.solve.reasons import Reason
from blendcore.solve.result import Result, Status
from blendcore.solve.settings import Method
from blendcore.views import figures
from blendcore.views.compared_runs import is_proved, solved
from blendcore.views.figures import Style, counted, duration, money, number, percent

Tone = Literal["good", "open", "bad"]


@dataclass(frozen=True)
class Headline:
    """A conclusion in plain text: `lead` is the answer and `detail` qualifies it."""

    lead: str
    detail: str
    tone: Tone

    def __str__(self) -> str:
        return sentences(self.lead, self.detail)


def sentences(*parts: str) -> str:
    return " ".join(filter(None, parts))


INFEASIBLE = Headline(
    "No schedule can meet all the limits.",
    "The plan is proved infeasible: a demand, an arrival, a limit or a spec has to change.",
    "bad",
)
_NONE_FOUND = {
    Status.RUNNING: "No schedule has been found so far.",
    Status.TIME_LIMIT: "No schedule was found in the time allowed.",
    Status.CANCELLED: "No schedule was found before the run was stopped.",
}
_STATUS_OF_REASON: dict[Reason | None, str] = {
    Reason.PRECISION_LIMIT: "Limit of precision",
    Reason.ROUNDED: "Gap reached before rounding",
    Reason.BY_HAND: "Made by hand",
    Reason.BORROWED: "From another scenario",
    Reason.WITHDRAWN: "Withdrawn",
}


def ceiling_sentence(bound: float | None, profit: float | None, currency: str) -> str:
    """What the bound says, and how far above the profit it lies."""
    if bound is None:
        return "" if profit is None else "No limit on the best possible profit has been proved."
    limit = f"No schedule can earn more than {figures.bound(bound, currency, profit or 0.0)}"
    if profit is None:
        return f"{limit}."
    if bound <= profit:
        return "No schedule can earn more."
    places, left = figures.money_places(bound, profit), bound - profit
    share = percent(left / profit) if left <= profit else ""
    if left < 10**-places:  # the two figures would look alike, or differ only by their rounding
        most = share or figures.bound(left, currency, max(abs(profit), abs(bound)))
        return f"No schedule can beat it by more than {most}."
    shown = figures.rounded(bound, places, up=True) - figures.rounded(profit, places)
    return f"{limit} ({share or money(float(shown), currency, max(abs(bound), abs(profit)))} more)."


def headline(result: Result) -> Headline:
    if result.status == Status.INFEASIBLE:
        return INFEASIBLE
    currency = result.instance.currency
    ceiling = ceiling_sentence(result.bound, result.profit, currency)
    if result.profit is None:
        timed = result.more_time_may_help or result.status == Status.RUNNING
        lead = _NONE_FOUND.get(result.status) if timed else None
        if result.reason == Reason.WITHDRAWN:
            return Headline("This run has no schedule to show.", result.why, "open")
        advice = sentences("One may still exist.", result.why)
        return Headline(lead or "No schedule was found.", sentences(advice, ceiling), "open")
    lead = f"Profit {money(result.profit, currency)}."
    if not solved(result) and result.bound is None:
        return Headline(lead, result.why, "open")
    if is_proved(result.bound, result.profit, result.allowance):
        return Headline(lead, sentences(ceiling, rounding_sentence(result)), "good")
    return Headline(lead, sentences(ceiling, rounding_sentence(result), result.why), "open")


def rounding_sentence(result: Result) -> str:
    if result.rounding_cost is None:
        return ""
    plant = result.instance
    step = figures.amount(result.settings.round_to or float(plant.round_to), plant.amount_unit)
    cost = money(result.rounding_cost, plant.currency) if result.rounding_cost > 0 else "nothing"
    return f"Rounding to steps of {step} cost {cost}."


def status_text(result: Result) -> str:
    """A few words for a table. "Optimal" is said of the schedule, never of a relaxation."""
    if result.status == Status.INFEASIBLE:
        return "Infeasible"
    if result.status != Status.RUNNING and is_proved(result.bound, result.profit, result.allowance):
        return "Proved optimal"
    words = {
        Status.OPTIMAL: "Gap reached" if result.settings.method == Method.GLOBAL else "Finished",
        Status.TIME_LIMIT: "Time limit",
        Status.CANCELLED: "Stopped early",  # also true of a run that failed or was interrupted
        Status.RUNNING: "Not finished",
    }[result.status]
    words = _STATUS_OF_REASON.get(result.reason, words)
    return words + (", no schedule found" if result.profit is None else "")


def run_facts(result: Result) -> pd.DataFrame:
    """The solver's detail."""
    settings, size, currency = result.settings, result.size, result.instance.currency
    facts = {
        "Method": settings.label,
        "Status": status_text(result),
        figures.with_unit("Profit of the schedule", currency): number(result.profit, Style.PRECISE),
        figures.with_unit("Proved bound", currency): number(result.bound, Style.BOUND),
        "Gap between them": percent(result.gap),
    }
    if result.rounding_cost is not None:
        name = figures.with_unit("Cost of rounding", currency)
        facts[name] = number(result.rounding_cost, Style.PRECISE)
    columns = {"Figure": Style.TEXT, "Value": Style.TEXT}
    if not solved(result):
        return figures.table(list(facts.items())[1:], columns)
    if settings.method != Method.GLOBAL:
        name = figures.with_unit("Best objective of the relaxation", currency)
        facts |= {name: number(result.objective, Style.PRECISE), "MIP gap": percent(result.mip_gap)}
    facts |= {
        "Total time": duration(result.seconds),
        "Time to build": duration(result.build_seconds),
        "Time to solve": duration(result.solve_seconds),
        "Time to the first schedule": duration(result.first_schedule_seconds),
        "Nodes": f"{result.nodes:,}",
    }
    if size:
        facts |= {
            "Rows": f"{size.rows:,}",
            "Continuous variables": f"{size.continuous:,}",
            "Binary variables": f"{size.binaries:,}",
        }
    facts |= {
        "Time limit": duration(settings.time_limit),
        "Gap asked for": f"{100 * settings.gap:g} %",
        "Threads": str(settings.threads or "All cores"),
    }
    return figures.table(facts.items(), columns)


def check_headline(instance: Instance, schedule: Schedule, best: Result | None = None) -> Headline:
    """A hand-made schedule against the rules, and against a run of the same instance."""
    outcome, currency = replay(instance, schedule), instance.currency
    earns = money(outcome.profit, currency)
    rival = best.profit if best else None
    if not outcome.holds:
        return Headline(
            f"This schedule cannot be run: it breaks {counted(len(outcome.faults), 'rule')}.",
            sentences(
                f"On paper it earns {earns}.",
                ""
                if rival is None
                else f"The optimised schedule keeps every rule and earns {money(rival, currency)}.",
            ),
            "bad",
        )
    lead = f"This schedule can be run, and earns {earns}."
    ceiling = ceiling_sentence(best.bound, outcome.profit, currency) if best else ""
    if rival is None:
        return Headline(lead, ceiling, "good")
    gain = rival - outcome.profit
    if abs(gain) <= 1e-6 * abs(rival):
        return Headline(lead, sentences("The optimised schedule earns the same.", ceiling), "good")
    like = max(abs(rival), abs(outcome.profit))
    shown = abs(figures.shown_change(outcome.profit, rival)) or abs(gain)
    side = f"{money(shown, currency, like)} {'more' if gain > 0 else 'less'}"
    against = f"The optimised schedule earns {money(rival, currency)}, which is {side}."
    return Headline(lead, sentences(against, ceiling), "open" if gain > 0 else "good")
