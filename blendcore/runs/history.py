"""The runs in the store: adding, finding, annotating, cancelling and deleting them."""

import json
import sqlite3
import time
from collections.abc import Iterable
from dataclasses import asdict, dataclass, replace
from functools import lru_cache
from typing import Any

from blendcore.errors import InputError, Problem
from blendcore.instance.plant import Instance
from blendcore.runs import instances
from blendcore.runs.database import IN_LIST, Database, listed
from blendcore.runs.records import (
    ACTIVE,
    BUSY,
    BY_HAND,
    Option,
    Remedies,
    Run,
    Source,
    Start,
    State,
    checked_name,
    checked_notes,
    moment,
    source_name,
)
from blendcore.runs.scenarios import Scenarios
from blendcore.runs.versions import library_versions
from blendcore.schedule.decisions import Schedule
from blendcore.schedule.replay import replay
from blendcore.solve.reasons import Reason
from blendcore.solve.result import Result, Status
from blendcore.solve.settings import Settings

_SUMMARY = """SELECT runs.*, currency, source_id, source_instance, source_scenario, source_label
    FROM runs JOIN instances ON instances.id = instance_id LEFT JOIN (
        SELECT uid AS source_uid, id AS source_id, instance_id AS source_instance,
            scenario AS source_scenario,
            coalesce(nullif(name, ''), method) AS source_label FROM runs
    ) ON source_uid = source"""
_SEARCHED = "casefold(printf('%s %s %s %s %s %s', name, notes, scenario, method, state, status))"
_MOST_WORDS = 50
_MOST_FAULTS = 20
_PLAIN = (
    *("id", "uid", "name", "notes", "scenario_id", "scenario", "instance_id", "sweep_id"),
    *("bound", "profit", "seconds", "currency", "message"),
)


@dataclass(frozen=True)
class Runs:
    database: Database

    def add(self, scenario_id: int, result: Result, name: str = "", notes: str = "") -> Run:
        """Keep a result that was found outside the queue."""
        now, row = time.time(), instances.as_row(result.instance)
        with self.database.transaction():
            scenario = Scenarios(self.database).get(scenario_id)
            run_id = self.create(
                result.settings,
                name=checked_name(name, "Run name", required=False),
                notes=checked_notes(notes),
                scenario_id=scenario_id,
                scenario=scenario.name,
                instance_id=instances.keep_for(self.database, row, scenario.instance_id),
                start=Start.BY_HAND if result.reason == Reason.BY_HAND else Start.COLD,
                state=ending(result.status),
                started=now - result.seconds,
                finished=now,
            )
            self.record(run_id, versions=library_versions(), result=result.to_dict())
            return self.get(run_id)

    def add_by_hand(
        self, scenario_id: int, schedule: Schedule, name: str = "", notes: str = ""
    ) -> Run:
        """Keep a schedule that no solver made, if it holds. It has no bound."""
        plant = Scenarios(self.database).instance(scenario_id)
        outcome = replay(plant, schedule)
        if not outcome.holds:
            faults = outcome.faults[:_MOST_FAULTS]
            raise InputError(Problem("The schedule", fault.message) for fault in faults)
        result = Result(
            instance=plant,
            settings=Settings(),
            status=Status.TIME_LIMIT,
            reason=Reason.BY_HAND,
            schedule=schedule,
            profit=float(outcome.profit),
        )
        return self.add(scenario_id, result, name, notes)

    def create(self, settings: Settings, **columns: Any) -> int:
        method = BY_HAND if columns.get("start") == Start.BY_HAND else settings.label
        with self.database.transaction():
            run_id = self.database.create(
                "runs", settings=json.dumps(asdict(settings)), method=method, **columns
            )
            self.database.insert("outcomes", run_id=run_id)
            return run_id

    def record(self, run_id: int, **parts: Any) -> None:
        """Write a run's `versions`, `result`, `remedies`, `starts` or `withdrawn`, as JSON."""
        with self.database.transaction():
            for part, value in parts.items():
                text = None if value is None else json.dumps(value)
                statement = f"UPDATE outcomes SET {part} = ? WHERE run_id = ?"
                self.database.change(statement, text, run_id)
            if result := parts.get("result"):
                summary = {name: result[name] for name in ("status", "bound", "profit", "seconds")}
                self.database.update("runs", run_id, **summary)

    def recorded(self, run_id: int, part: str) -> Any:
        query = f"SELECT {part} FROM outcomes WHERE run_id = ?"
        return json.loads(self.database.one("Run", query, run_id)[part] or "null")

    def find(
        self,
        search: str = "",
        scenario_id: int | None = None,
        sweep_id: int | None = None,
        active: bool | None = None,
        limit: int | None = None,
        instance_id: int | None = None,
    ) -> list[Run]:
        """Newest first. Each word sought must be in the name, notes, scenario, method or state."""
        words = search.encode(errors="replace").decode().casefold().split()[:_MOST_WORDS]
        tests: list[tuple[str, Any]] = [
            *((f"instr({_SEARCHED}, ?)", word) for word in words),
            ("scenario_id = ?", scenario_id),
            ("instance_id = ?", instance_id),
            ("sweep_id = ?", sweep_id),
            (f"({ACTIVE}) = ?", active),
        ]
        tests = [(test, value) for test, value in tests if value is not None]
        where = " AND ".join(test for test, _ in tests) or "TRUE"
        query = f"{_SUMMARY} WHERE {where} ORDER BY runs.id DESC LIMIT ?"
        values = (*(value for _, value in tests), -1 if limit is None else limit)
        return list(map(_run, self.database.rows(query, *values)))

    def get(self, run_id: int) -> Run:
        return _run(self.database.one("Run", f"{_SUMMARY} WHERE runs.id = ?", run_id))

    def many(self, run_ids: Iterable[int]) -> list[Run]:
        """In the order given, without those that are not in the store."""
        run_ids = list(run_ids)
        rows = self.database.rows(f"{_SUMMARY} WHERE runs.id {IN_LIST}", listed(run_ids))
        found = {row["id"]: _run(row) for row in rows}
        return [found[run_id] for run_id in run_ids if run_id in found]

    def instance(self, run_id: int) -> Instance:
        return instances.load(self.database, self.get(run_id).instance_id)

    def result(self, run_id: int) -> Result | None:
        """The best found so far, or None if the solver never reported."""
        stored = self.recorded(run_id, "result")
        return None if stored is None else Result.from_dict(self.instance(run_id), stored)

    def schedule(self, run_id: int) -> Schedule | None:
        """Its best schedule, or the one that was withdrawn: a start, and not known to hold."""
        stored = self.recorded(run_id, "withdrawn") or self.recorded(run_id, "result")
        if stored is None or stored["profit"] is None:
            return None
        return Schedule.from_dict(self.instance(run_id), stored)

    def remedies(self, run_id: int) -> Remedies | None:
        stored = self.recorded(run_id, "remedies")
        if stored is None:
            return None
        options = (
            Option(o["summary"], tuple(o["changes"]), instances.parsed(o["instance"]), o["profit"])
            for o in stored["options"]
        )
        return Remedies(stored["text"], tuple(options))

    def versions(self, run_id: int) -> dict[str, str]:
        """The libraries of the machine that solved it."""
        return self.recorded(run_id, "versions") or {}

    def update(self, run_id: int, name: str | None = None, notes: str | None = None) -> None:
        with self.database.transaction():
            old = self.get(run_id)
            self.database.update(
                "runs",
                run_id,
                name=old.name if name is None else checked_name(name, "Run name", required=False),
                notes=old.notes if notes is None else checked_notes(notes),
            )

    def cancel(self, run_ids: Iterable[int]) -> None:
        """Waiting runs end at once. Those being solved stop soon, and keep their best schedule."""
        chosen = listed(run_ids)
        with self.database.transaction():
            self.database.change(
                f"UPDATE runs SET state = ?, finished = ? WHERE state = ? AND id {IN_LIST}",
                *(State.CANCELLED, time.time(), State.QUEUED, chosen),
            )
            self.database.change(
                f"UPDATE runs SET cancelling = TRUE WHERE {BUSY} AND id {IN_LIST}", chosen
            )

    def delete(self, run_ids: Iterable[int]) -> None:
        """Delete all of them or none: a saved comparison must not change behind its reader."""
        with self.database.transaction():
            runs = self.many(run_ids)
            if problems := [problem for run in runs for problem in self._obstacles(run)]:
                raise InputError(problems)
            self.database.change(f"DELETE FROM runs WHERE id {IN_LIST}", listed(r.id for r in runs))
            self.tidy()

    def tidy(self) -> None:
        """Drop the sweeps and instances to which nothing refers."""
        self.database.change(
            "DELETE FROM sweeps WHERE id NOT IN (SELECT sweep_id FROM runs WHERE sweep_id)"
        )
        instances.drop_unused(self.database)

    def _obstacles(self, run: Run) -> list[Problem]:
        query = "SELECT title FROM comparisons JOIN compared ON id = comparison_id WHERE run_id = ?"
        reasons = [
            f'it is in the saved comparison "{row["title"]}". Delete that comparison first.'
            for row in self.database.rows(query, run.id)
        ]
        if run.state.active:
            reasons.append("it has not ended. Cancel it first.")
        return [Problem(f"Run {run.id} ({run.label})", reason) for reason in reasons]


def ending(status: str) -> State:
    """The state of a run whose solver has returned."""
    return State.CANCELLED if status == Status.CANCELLED else State.FINISHED


@lru_cache(maxsize=256)
def _settings(text: str, threads: int) -> Settings:
    """The settings asked for, with the threads that the queue gave."""
    asked = Settings(**json.loads(text))
    return replace(asked, threads=threads) if threads else asked


def _source(row: sqlite3.Row) -> Source | None:
    if row["source"] is None:
        return None
    taken = row["profit"] is not None and row["profit"] == row["source_profit"]
    if row["source_id"] is None:
        return Source(taken)
    if row["source_instance"] == row["instance_id"]:
        return Source(taken, row["source_id"], f"an earlier run ({row['source_label']})")
    return Source(taken, row["source_id"], source_name(row["source_scenario"], row["source_label"]))


def _run(row: sqlite3.Row) -> Run:
    return Run(
        **{name: row[name] for name in _PLAIN},
        settings=_settings(row["settings"], row["threads"]),
        state=State(row["state"]),
        status=row["status"] and Status(row["status"]),
        cancelling=bool(row["cancelling"]),
        imported=bool(row["imported"]),
        earlier_release=bool(row["earlier_release"]),
        start=Start(row["start"]),
        source=_source(row),
        created=moment(row["created"]),
        started=None if row["started"] is None else moment(row["started"]),
        finished=None if row["finished"] is None else moment(row["finished"]),
    )
