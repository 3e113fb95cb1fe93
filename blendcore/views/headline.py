"""What one run, or one hand-made schedule, amounts to, in a manager's words."""

from dataclasses import dataclass
from typing import Literal

import pandas as pd

from blendcore.instance.plant import Instance
from blendcore.schedule.decisions import Schedule
from blendcore.schedule.replay import replay
from blendcore.solve.result import Result, Status
from blendcore.solve.settings import Method
from blendcore.views import figures
from blendcore.views.compared_runs import is_proved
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
    Status.RUNNING: ("No schedule has been found so far.", "The run has not finished."),
    Status.TIME_LIMIT: (
        "No schedule was found in the time allowed.",
        "One may still exist: allow more time.",
    ),
    Status.CANCELLED: (
        "No schedule was found before the run was stopped.",
        "One may still exist.",
    ),
    Status.OPTIMAL: (
        "No schedule was found.",
        "The relaxation was solved, but its flows could not be turned into a schedule that can be "
        "run. One may still exist: try the global method.",
    ),
}
_WHY_OPEN = {
    Status.RUNNING: "This is the best so far: the run has not finished.",
    Status.TIME_LIMIT: "The time allowed ran out, so a better schedule may exist.",
    Status.CANCELLED: "The run was stopped early, so a better schedule may exist.",
}


def ceiling_sentence(bound: float | None, profit: float | None, currency: str) -> str:
    """What the bound says, and how far above the profit it lies."""
    if bound is None:
        return "" if profit is None else "No limit on the best possible profit has been proved."
    if profit is not None and bound <= profit:
        return "No schedule can earn more."
    limit = f"No schedule can earn more than {figures.bound(bound, currency)}"
    if profit is None:
        return f"{limit}."
    if 0 < bound - profit <= profit:
        return f"{limit} ({percent((bound - profit) / profit)} more)."
    return f"{limit} ({figures.bound(bound - profit, currency)} more)."


def headline(result: Result) -> Headline:
    if result.status == Status.INFEASIBLE:
        return INFEASIBLE
    currency = result.instance.currency
    ceiling = ceiling_sentence(result.bound, result.profit, currency)
    if result.profit is None:
        lead, advice = _NONE_FOUND[result.status]
        return Headline(lead, sentences(advice, ceiling), "open")
    lead = f"Profit {money(result.profit, currency)}."
    if is_proved(result.bound, result.profit):
        return Headline(lead, ceiling, "good")
    return Headline(lead, sentences(ceiling, _why_open(result)), "open")


def _why_open(result: Result) -> str:
    if result.status != Status.OPTIMAL:
        return _WHY_OPEN[result.status]
    if result.settings.method == Method.GLOBAL:
        return "That is within the gap asked for."
    return "A finer precision or the global method may narrow the difference."


def status_text(result: Result) -> str:
    """A few words for a table. "Optimal" is said of the schedule, never of a relaxation."""
    if result.status == Status.INFEASIBLE:
        return "Infeasible"
    if result.status != Status.RUNNING and is_proved(result.bound, result.profit):
        return "Proved optimal"
    words = {
        Status.OPTIMAL: "Gap reached" if result.settings.method == Method.GLOBAL else "Finished",
        Status.TIME_LIMIT: "Time limit",
        Status.CANCELLED: "Stopped early",  # also true of a run that failed or was interrupted
        Status.RUNNING: "Not finished",
    }[result.status]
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
    return figures.table(facts.items(), {"Figure": Style.TEXT, "Value": Style.TEXT})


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
    side = f"{money(abs(gain), currency)} {'more' if gain > 0 else 'less'}"
    against = f"The optimised schedule earns {money(rival, currency)}, which is {side}."
    return Headline(lead, sentences(against, ceiling), "open" if gain > 0 else "good")
