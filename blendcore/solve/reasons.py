"""Why a run stopped, and what to tell the planner about it."""

from enum import StrEnum


class Reason(StrEnum):
    RUNNING = "running"
    GAP_REACHED = "gap_reached"
    NEGLIGIBLE_GAP = "negligible_gap"
    RELAXATION_SOLVED = "relaxation_solved"
    ROUNDED = "rounded"
    TIME_LIMIT = "time_limit"
    PRECISION_LIMIT = "precision_limit"
    CANCELLED = "cancelled"
    INFEASIBLE = "infeasible"
    BY_HAND = "by_hand"
    BORROWED = "borrowed"
    WITHDRAWN = "withdrawn"


SENTENCES = {
    Reason.RUNNING: "The run has not ended yet.",
    Reason.GAP_REACHED: "The schedule is proved to be within the gap asked for.",
    Reason.NEGLIGIBLE_GAP: (
        "No schedule can earn more than {allowance} above this one, which is negligible beside "
        "the plan's own income and costs."
    ),
    Reason.RELAXATION_SOLVED: (
        "The relaxation is solved, so more time will not lower the bound. A finer relaxation or "
        "the global method may."
    ),
    Reason.ROUNDED: (
        "The gap asked for was reached before rounding. What is left is the cost of rounding, "
        "which a smaller step would lower."
    ),
    Reason.TIME_LIMIT: "The time limit was reached. More time may give a better result.",
    Reason.PRECISION_LIMIT: (
        "The search went as far as the solver's precision allows, so more time will not help."
    ),
    Reason.CANCELLED: "The run was stopped on request.",
    Reason.INFEASIBLE: "It is proved that no schedule keeps every rule.",
    Reason.BY_HAND: (
        "This schedule was made by hand and keeps every rule. Nothing is proved about better ones."
    ),
    Reason.BORROWED: (
        "This schedule was found for another scenario and keeps every rule here too. Nothing is "
        "proved about better ones."
    ),
    Reason.WITHDRAWN: (
        "Its schedule passed the check of an earlier release, but breaks a rule, so it is not "
        "shown."
    ),
}
