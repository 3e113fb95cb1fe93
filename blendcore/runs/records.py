"""What the store hands out, and the limits on the texts that it takes."""

from collections.abc import Container
from dataclasses import dataclass
from datetime import UTC, datetime
from enum import StrEnum

from blendcore.errors import InputError, Problem
from blendcore.instance.plant import Instance
from blendcore.solve.result import Status, relative_gap
from blendcore.solve.settings import Settings

LONGEST_NAME = 200
LONGEST_NOTES = 20_000
BY_HAND = "Made by hand"
GIVEN = "given"  # as a run's source: a schedule that is no run's


class State(StrEnum):
    QUEUED = "queued"
    RUNNING = "running"
    EXPLAINING = "explaining"  # proved infeasible, and looking for remedies
    FINISHED = "finished"
    CANCELLED = "cancelled"
    INTERRUPTED = "interrupted"
    FAILED = "failed"
    WITHDRAWN = "withdrawn"  # its schedule passed an earlier replay, and fails today's

    @property
    def active(self) -> bool:
        return self in (State.QUEUED, State.RUNNING, State.EXPLAINING)


class Start(StrEnum):
    """What a run begins with."""

    COLD = "cold"  # nothing, as in a comparison of methods
    WARM = "warm"  # the best schedules that the store knows
    CONTINUED = "continued"  # those, and the schedule and bound of the run that it goes on from
    BY_HAND = "by hand"  # its whole schedule: no solver ran


BUSY = "state IN ('running', 'explaining')"
ACTIVE = "state IN ('queued', 'running', 'explaining')"

_STATE_WORDS = {
    State.QUEUED: "Waiting",
    State.RUNNING: "Solving",
    State.EXPLAINING: "Looking for remedies",
    State.WITHDRAWN: "Schedule withdrawn",
}
_STATUS_WORDS: dict[Status | None, str] = {
    Status.TIME_LIMIT: "Time limit reached",
    Status.INFEASIBLE: "Infeasible (proved)",
}


@dataclass(frozen=True)
class Source:
    """Where a run's schedule came from. `taken` says that the run has found none better.

    `run_id` is None for a schedule that was given, or whose run is not in the store.
    """

    taken: bool
    run_id: int | None = None
    name: str = ""

    def text(self, known: Container[int] | None = None) -> str:
        """With `known`, only those runs are named: a share link must not tell of any other."""
        named = self.run_id is not None and (known is None or self.run_id in known)
        if self.taken:
            return f"Its schedule comes from {self.name if named else 'an earlier plan'}."
        return f"It started from {f'the schedule of {self.name}' if named else 'an earlier plan'}."


def source_name(scenario: str, label: str) -> str:
    return f"“{scenario}” ({label})"


@dataclass(frozen=True, kw_only=True)
class Run:
    """A run in brief. Runs with the same `instance_id` had exactly the same input."""

    id: int
    uid: str
    name: str
    notes: str
    scenario_id: int | None
    scenario: str
    instance_id: int
    settings: Settings
    state: State
    status: Status | None
    bound: float | None
    profit: float | None
    seconds: float
    currency: str
    message: str
    cancelling: bool
    imported: bool
    earlier_release: bool
    start: Start
    source: Source | None
    sweep_id: int | None
    created: datetime
    started: datetime | None
    finished: datetime | None

    @property
    def gap(self) -> float | None:
        return relative_gap(self.bound, self.profit)

    @property
    def by_hand(self) -> bool:
        return self.start == Start.BY_HAND

    @property
    def method(self) -> str:
        return BY_HAND if self.by_hand else self.settings.label

    @property
    def trusted(self) -> bool:
        """Whether its bound may pass to another run. The first release could prove false ones."""
        return not (self.imported or self.earlier_release)

    @property
    def label(self) -> str:
        """Its name in tables and reports, with what a result alone cannot tell: that the run broke
        off, was made by hand, or had its bound proved elsewhere."""
        broken = self.state in (State.INTERRUPTED, State.FAILED, State.WITHDRAWN)
        manual = [BY_HAND.lower()] * (self.by_hand and bool(self.name))
        marks = ", ".join([self.state] * broken + manual + ["imported"] * self.imported)
        return (self.name or self.method) + (f" ({marks})" if marks else "")

    @property
    def state_text(self) -> str:
        if self.cancelling:
            return "Cancelling"
        words = _STATE_WORDS.get(self.state, self.state.capitalize())
        if self.state == State.FINISHED:
            words = "Checked" if self.by_hand else _STATUS_WORDS.get(self.status, words)
        return words + (", imported" if self.imported else "")  # its bound is another's word


@dataclass(frozen=True, kw_only=True)
class Scenario:
    """A named instance. Its data never changes: an edit makes a new scenario, its child."""

    id: int
    name: str
    notes: str
    parent_id: int | None
    parent_name: str
    instance_id: int
    created: datetime


@dataclass(frozen=True, kw_only=True)
class Comparison:
    id: int
    title: str
    notes: str
    run_ids: tuple[int, ...]
    token: str | None
    created: datetime


@dataclass(frozen=True, kw_only=True)
class Sweep:
    id: int
    title: str
    axis: str
    created: datetime


@dataclass(frozen=True)
class Option:
    """A changed instance for which a true schedule was found, and that schedule's profit."""

    summary: str
    changes: tuple[str, ...]
    instance: Instance
    profit: float | None


@dataclass(frozen=True)
class Remedies:
    text: str
    options: tuple[Option, ...]


def moment(seconds: float) -> datetime:
    return datetime.fromtimestamp(seconds, UTC).astimezone()


def checked_name(text: str, where: str, *, required: bool = True) -> str:
    """The text on one line."""
    name = " ".join(text.split())
    if required and not name:
        raise InputError(Problem(where, "it is empty. Type a few words."))
    return _within(name, LONGEST_NAME, where)


def checked_notes(text: str) -> str:
    return _within(text, LONGEST_NOTES, "Notes")


def _within(text: str, limit: int, where: str) -> str:
    if len(text) > limit:
        what = f"{len(text):,} characters are too many. Shorten it to {limit:,}."
        raise InputError(Problem(where, what))
    return text.encode(errors="replace").decode()  # a file's name may hold undecodable bytes
