"""Named instances, each with the scenario that it came from."""

import sqlite3
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import count

from blendcore.errors import InputError, Problem
from blendcore.instance.plant import Instance
from blendcore.instance.validation import validate
from blendcore.runs import instances
from blendcore.runs.database import Database
from blendcore.runs.records import LONGEST_NAME, Scenario, checked_name, checked_notes, moment

_NAME = "Scenario name"


@dataclass(frozen=True)
class Scenarios:
    database: Database

    def add(
        self, name: str, instance: Instance, parent_id: int | None = None, notes: str = ""
    ) -> Scenario:
        """Save a scenario. Saving the same again gives the first; a taken name gets a number."""
        name, notes = checked_name(name, _NAME), checked_notes(notes)
        validate(instance)
        with self.database.transaction():
            parent = None if parent_id is None else self.get(parent_id)
            row = instances.as_row(instance)
            for candidate in _numbered(name):
                holder = self._named(candidate)
                if holder is None:
                    break
                instance_id = instances.keep_for(self.database, row, holder.instance_id)
                same = (holder.instance_id, holder.parent_id) == (instance_id, parent_id)
                if same and notes in ("", holder.notes):
                    return holder
            return self.get(
                self.database.create(
                    "scenarios",
                    name=candidate,
                    notes=notes,
                    instance_id=instances.keep(self.database, row),
                    parent_id=parent_id,
                    parent_name=parent.name if parent else "",
                    origin_id=parent.instance_id if parent else None,
                )
            )

    def free_name(self, name: str) -> str:
        return next(candidate for candidate in _numbered(name) if not self._named(candidate))

    def all(self) -> list[Scenario]:
        """Newest first."""
        return list(map(_scenario, self.database.rows("SELECT * FROM scenarios ORDER BY id DESC")))

    def get(self, scenario_id: int) -> Scenario:
        return _scenario(self._row(scenario_id))

    def instance(self, scenario_id: int) -> Instance:
        return instances.load(self.database, self._row(scenario_id)["instance_id"])

    def origin(self, scenario_id: int) -> Instance | None:
        """The instance that it was made from, which is kept even when the parent is deleted."""
        origin_id = self._row(scenario_id)["origin_id"]
        return None if origin_id is None else instances.load(self.database, origin_id)

    def update(self, scenario_id: int, name: str | None = None, notes: str | None = None) -> None:
        with self.database.transaction():
            old = self.get(scenario_id)
            if notes is not None:
                self.database.update("scenarios", scenario_id, notes=checked_notes(notes))
            if name is not None:
                self._rename(old, checked_name(name, _NAME))

    def delete(self, scenario_id: int) -> None:
        """Its runs and its children stay."""
        with self.database.transaction():
            self.database.change("DELETE FROM scenarios WHERE id = ?", self.get(scenario_id).id)
            instances.drop_unused(self.database)

    def _rename(self, old: Scenario, name: str) -> None:
        if name != old.name and self._named(name):
            raise InputError(Problem(_NAME, f'"{name}" is taken. Choose another.'))
        change = self.database.change
        self.database.update("scenarios", old.id, name=name)
        change("UPDATE scenarios SET parent_name = ? WHERE parent_id = ?", name, old.id)
        # The runs of a sweep carry the scenario's name followed by what was varied.
        change(
            """UPDATE runs SET scenario = ?1 || substr(scenario, length(?2) + 1)
            WHERE scenario_id = ?3 AND substr(scenario, 1, length(?2)) = ?2""",
            *(name, old.name, old.id),
        )

    def _row(self, scenario_id: int) -> sqlite3.Row:
        return self.database.one("Scenario", "SELECT * FROM scenarios WHERE id = ?", scenario_id)

    def _named(self, name: str) -> Scenario | None:
        found = self.database.rows("SELECT * FROM scenarios WHERE name = ?", name)
        return _scenario(found[0]) if found else None


def _numbered(name: str) -> Iterator[str]:
    yield name
    for number in count(2):
        suffix = f" ({number})"
        yield name[: LONGEST_NAME - len(suffix)] + suffix


def _scenario(row: sqlite3.Row) -> Scenario:
    plain = ("id", "name", "notes", "parent_id", "parent_name", "instance_id")
    return Scenario(**{name: row[name] for name in plain}, created=moment(row["created"]))
