"""The store: everything that is kept between sessions, in one SQLite file."""

import sqlite3
from dataclasses import dataclass
from pathlib import Path

from blendcore.runs.comparisons import Comparisons
from blendcore.runs.database import Database, default_folder
from blendcore.runs.history import Runs
from blendcore.runs.rechecking import recheck
from blendcore.runs.records import Run, Sweep, moment
from blendcore.runs.scenarios import Scenarios


class Store:
    """Safe to share between threads, and to open from several processes."""

    def __init__(self, folder: str | Path | None = None) -> None:
        self.folder = Path(folder or default_folder()).expanduser().resolve()
        self.database = Database(self.folder)
        self.scenarios = Scenarios(self.database)
        self.runs = Runs(self.database)
        self.comparisons = Comparisons(self.database)
        self.sweeps = Sweeps(self.database)
        recheck(self.runs)


@dataclass(frozen=True)
class Sweeps:
    """Groups of runs along one axis. `Queue.submit_sweep` makes them."""

    database: Database

    def all(self) -> list[Sweep]:
        """Newest first."""
        return list(map(_sweep, self.database.rows("SELECT * FROM sweeps ORDER BY id DESC")))

    def get(self, sweep_id: int) -> Sweep:
        return _sweep(self.database.one("Sweep", "SELECT * FROM sweeps WHERE id = ?", sweep_id))

    def points(self, sweep_id: int) -> list[tuple[float | str, Run]]:
        """Each run with its place on the axis: a value, or a scenario's name."""
        query = "SELECT id, point FROM runs WHERE sweep_id = ? ORDER BY id"
        places = {row["id"]: row["point"] for row in self.database.rows(query, sweep_id)}
        return [(places[run.id], run) for run in Runs(self.database).many(places)]

    def delete(self, sweep_id: int) -> None:
        """Its runs go with it."""
        Runs(self.database).delete(run.id for _, run in self.points(self.get(sweep_id).id))


def _sweep(row: sqlite3.Row) -> Sweep:
    return Sweep(id=row["id"], title=row["title"], axis=row["axis"], created=moment(row["created"]))
