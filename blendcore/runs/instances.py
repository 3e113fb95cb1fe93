"""Instances in the store. Each is kept once, for as long as a scenario or a run needs it."""

import hashlib
from functools import lru_cache

from blendcore.errors import InputError
from blendcore.files.json.instances import from_json, to_json
from blendcore.instance.plant import Instance
from blendcore.runs.database import Database


@lru_cache(maxsize=64)
def parsed(content: str) -> Instance:
    return from_json(content)


def as_row(instance: Instance) -> dict[str, str]:
    """This is the slow part of keeping it: for many instances, do it before the transaction."""
    content = to_json(instance)
    digest = hashlib.sha256(content.encode()).hexdigest()
    return {"digest": digest, "currency": instance.currency, "content": content}


def keep(database: Database, row: dict[str, str]) -> int:
    """The instance's id. Call it within the transaction that goes on to refer to it."""
    known = database.rows("SELECT id FROM instances WHERE digest = ?", row["digest"])
    return known[0]["id"] if known else database.insert("instances", **row)


def keep_for(database: Database, row: dict[str, str], likely_id: int) -> int:
    """As `keep`, but an instance that an earlier release wrote in other words keeps its id."""
    stored = content_of(database, likely_id)
    same = stored == row["content"] or _rewritten(stored) == row["content"]
    return likely_id if same else keep(database, row)


@lru_cache(maxsize=64)
def _rewritten(content: str) -> str:
    try:
        return to_json(parsed(content))
    except InputError:
        return content


def content_of(database: Database, instance_id: int) -> str:
    query = "SELECT content FROM instances WHERE id = ?"
    return database.one("Instance", query, instance_id)["content"]


def load(database: Database, instance_id: int) -> Instance:
    return parsed(content_of(database, instance_id))


def drop_unused(database: Database) -> None:
    database.change(
        """DELETE FROM instances WHERE id NOT IN (
            SELECT instance_id FROM runs
            UNION SELECT instance_id FROM scenarios
            UNION SELECT origin_id FROM scenarios WHERE origin_id IS NOT NULL)"""
    )
