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
    Reason.BY_HAND: "The schedule was made by hand and checked. No search was run.",
    Reason.WITHDRAWN: "The run's schedule no longer passes the check of the rules. Solve again.",
}
