"""Runs to and from one file, with their scenarios, sweeps and comparisons but no share tokens."""

import json
import sqlite3
from collections.abc import Iterable, Mapping
from dataclasses import asdict, dataclass
from typing import Any

from blendcore.errors import InputError, Problem
from blendcore.runs import instances
from blendcore.runs.archive_checks import AGAIN, Record, check_size, is_old, read_archive, refusal
from blendcore.runs.archive_format import FORMAT, FORMAT_VERSION
from blendcore.runs.rechecking import recheck
from blendcore.runs.records import Run
from blendcore.runs.store import Store

_SCENARIO = ("uid", "name", "notes", "parent_name", "created")
_SWEEP = ("uid", "title", "axis", "created")
_COMPARISON = ("uid", "title", "notes", "created")
_RUN = (
    *("uid", "name", "notes", "scenario", "point", "state", "message"),
    *("created", "started", "finished", "start", "source", "source_profit"),
)


@dataclass(frozen=True)
class Imported:
    """The runs that are new to the store, and how many it already had."""

    added: list[Run]
    known: int


def export_runs(store: Store, run_ids: Iterable[int], scenario_ids: Iterable[int] = ()) -> bytes:
    """`scenario_ids` adds scenarios to those that the runs need."""
    with store.database.transaction(write=False):
        runs = [store.runs.get(run_id) for run_id in sorted(set(run_ids))]
        if active := [run for run in runs if run.state.active]:
            what = "it has not ended. Wait for it, cancel it or leave it out."
            raise InputError(Problem(f"Run {run.id} ({run.label})", what) for run in active)
        content = json.dumps(_Export(store).archive(runs, scenario_ids)).encode()
    check_size(len(content))
    return content


def import_runs(store: Store, content: bytes) -> Imported:
    """All or nothing. What the store already has is left as it is."""
    archive = read_archive(content)
    try:
        rows = {key: instances.as_row(each) for key, each in archive["instances"].items()}
        with store.database.transaction():
            instance_ids = {key: instances.keep(store.database, row) for key, row in rows.items()}
            added = _Import(store, archive, instance_ids).everything()
            recheck(store.runs)
    except UnicodeEncodeError:
        raise refusal(f"a text in it is damaged. {AGAIN}") from None
    return Imported(store.runs.many(added), len(archive["runs"]) - len(added))


def _pick(record: Mapping[str, Any] | sqlite3.Row, names: Iterable[str]) -> Record:
    return {name: record[name] for name in names}


class _Export:
    def __init__(self, store: Store) -> None:
        self.store = store
        self.instances: dict[str, str] = {}
        self.scenarios: dict[int, Record] = {}
        self.sweeps: dict[int, Record] = {}

    def archive(self, runs: list[Run], scenario_ids: Iterable[int]) -> Record:
        for scenario_id in scenario_ids:
            self.scenario(scenario_id)
        records = {run.id: self.run(run) for run in runs}
        comparisons = [
            _pick(self.row("comparisons", saved.id), _COMPARISON)
            | {"runs": [records[run_id]["uid"] for run_id in saved.run_ids]}
            for saved in reversed(self.store.comparisons.all())
            if set(saved.run_ids) <= set(records)
        ]
        return {
            "format": FORMAT,
            "format_version": FORMAT_VERSION,
            "runs": list(records.values()),
            "comparisons": comparisons,
            "sweeps": list(self.sweeps.values()),
            "scenarios": [self.scenarios[key] for key in sorted(self.scenarios)],
            "instances": self.instances,
        }

    def row(self, table: str, number: int) -> sqlite3.Row:
        return self.store.database.one("Record", f"SELECT * FROM {table} WHERE id = ?", number)

    def run(self, run: Run) -> Record:
        parts = ("versions", "result", "remedies", "withdrawn")
        return _pick(self.row("runs", run.id), _RUN) | {
            "scenario_uid": self.scenario(run.scenario_id),
            "sweep": self.sweep(run.sweep_id),
            "instance": self.instance(run.instance_id),
            "earlier_release": run.earlier_release,
            "settings": asdict(run.settings),
            **{part: self.store.runs.recorded(run.id, part) for part in parts},
        }

    def instance(self, instance_id: int | None) -> str | None:
        if instance_id is None:
            return None
        if (key := str(instance_id)) not in self.instances:
            self.instances[key] = instances.content_of(self.store.database, instance_id)
        return key

    def sweep(self, sweep_id: int | None) -> str | None:
        if sweep_id is None:
            return None
        return self.sweeps.setdefault(sweep_id, _pick(self.row("sweeps", sweep_id), _SWEEP))["uid"]

    def scenario(self, scenario_id: int | None) -> str | None:
        """Add the scenario and its ancestors."""
        if scenario_id is None:
            return None
        at = scenario_id
        while at and at not in self.scenarios:
            row = self.row("scenarios", at)
            parent = row["parent_id"]
            self.scenarios[at] = _pick(row, _SCENARIO) | {
                "instance": self.instance(row["instance_id"]),
                "origin": self.instance(row["origin_id"]),
                "parent": parent and self.row("scenarios", parent)["uid"],
            }
            at = parent
        return self.scenarios[scenario_id]["uid"]


class _Import:
    def __init__(self, store: Store, archive: Record, instance_ids: dict[str, int]) -> None:
        self.store, self.database, self.archive = store, store.database, archive
        self.instance_ids = instance_ids

    def everything(self) -> list[int]:
        for scenario in self.new("scenarios"):
            self.scenario(scenario)
        for sweep in self.new("sweeps"):
            self.database.create("sweeps", **_pick(sweep, _SWEEP))
        added = [self.run(run) for run in self.new("runs")]
        for saved in self.new("comparisons"):
            number = self.database.create("comparisons", **_pick(saved, _COMPARISON))
            run_ids = [self.id_of("runs", uid) or 0 for uid in saved["runs"]]
            self.store.comparisons.update(number, run_ids=run_ids)
        self.store.runs.tidy()
        return added

    def id_of(self, table: str, uid: str | None) -> int | None:
        found = self.database.rows(f"SELECT id FROM {table} WHERE uid = ?", uid)
        return found[0]["id"] if found else None

    def new(self, table: str) -> list[Record]:
        return [record for record in self.archive[table] if not self.id_of(table, record["uid"])]

    def scenario(self, record: Record) -> None:
        self.database.create(
            "scenarios",
            **_pick(record, _SCENARIO) | {"name": self.store.scenarios.free_name(record["name"])},
            instance_id=self.instance_ids[record["instance"]],
            origin_id=self.instance_ids.get(record["origin"]),
            parent_id=self.id_of("scenarios", record["parent"]),
        )

    def run(self, record: Record) -> int:
        run_id = self.store.runs.create(
            record["settings"],
            **_pick(record, _RUN),
            instance_id=self.instance_ids[record["instance"]],
            scenario_id=self.id_of("scenarios", record["scenario_uid"]),
            sweep_id=self.id_of("sweeps", record["sweep"]),
            imported=True,
            earlier_release=record["earlier_release"],
            unchecked=is_old(self.archive),
        )
        result = record["result"] and record["result"].to_dict()
        parts = _pick(record, ("versions", "remedies", "withdrawn"))
        self.store.runs.record(run_id, result=result, **parts)
        return run_id
