"""How a run moves from waiting to its end. Each move is one transaction on the store."""

import json
import time
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from typing import Any

from blendcore.runs.database import IN_LIST, listed
from blendcore.runs.history import ending
from blendcore.runs.lending import is_rounded, with_schedule
from blendcore.runs.neighbours import exchange
from blendcore.runs.records import BUSY, Run, State
from blendcore.runs.store import Store
from blendcore.solve.reasons import Reason
from blendcore.solve.result import Result, Status

_STOPPED = {"status": Status.CANCELLED, "reason": Reason.CANCELLED}


@dataclass(frozen=True)
class Transitions:
    store: Store

    def waiting(self, scheduler: str, only: Collection[int] | None) -> tuple[int, int] | None:
        """The id and the threads of the oldest run that waits for that scheduler."""
        among, ids = ("TRUE", []) if only is None else (f"id {IN_LIST}", [listed(only)])
        query = f"""SELECT id, threads FROM runs WHERE state = ? AND scheduler = ? AND {among}
            ORDER BY id LIMIT 1"""
        found = self.store.database.rows(query, State.QUEUED, scheduler, *ids)
        return (found[0]["id"], found[0]["threads"]) if found else None

    def claim(
        self, owner: str, scheduler: str, cores: int, only: Collection[int] | None
    ) -> Run | None:
        """Start the oldest waiting run, if its threads fit beside those of every other owner."""
        database = self.store.database
        used = f"SELECT total(threads) FROM runs WHERE {BUSY} AND scheduler = ?"
        with database.transaction():
            if not cores or not (first := self.waiting(scheduler, only)):
                return None
            run_id, threads = first[0], min(first[1], cores)
            if database.rows(used, scheduler)[0][0] + threads > cores:
                return None
            start = {"state": State.RUNNING, "started": time.time()}
            database.update("runs", run_id, owner=owner, threads=threads, **start)
            return self.store.runs.get(run_id)

    def note(self, run_id: int, line: str, sources: Sequence[str] = ()) -> None:
        """Record one event from the run's worker. `sources` are those of the run's starts."""
        ((kind, value),) = json.loads(line).items()
        runs = self.store.runs
        with self.store.database.transaction():
            if not self._busy(run_id):
                return
            if kind == "versions":
                runs.record(run_id, versions=value)
            elif kind == "failure":
                self.break_off(run_id, State.FAILED, value)
            elif kind == "remedies":
                runs.record(run_id, remedies=value)
                self._end(run_id, State.FINISHED)
            elif (run := runs.get(run_id)).state == State.RUNNING:
                self._keep(run, value, sources)
        if kind == "result":
            exchange(self.store, run_id)  # first, so that whoever sees it end sees its last word
            self._conclude(run_id, value["status"])

    def break_off(self, run_id: int, state: State, reason: str) -> None:
        """End a run that has not ended by itself. It keeps all that it has found."""
        runs = self.store.runs
        with self.store.database.transaction():
            if not self._busy(run_id):
                return
            run = runs.get(run_id)
            if run.state == State.EXPLAINING:
                text = f"The search for remedies did not finish. {'' if run.cancelling else reason}"
                runs.record(run_id, remedies={"text": text.strip(), "options": []})
                self._end(run_id, State.FINISHED)
                return
            if result := runs.recorded(run_id, "result"):
                runs.record(run_id, result=result | _STOPPED)
            if run.cancelling:
                self._end(run_id, State.CANCELLED)
            else:
                kept = "" if run.profit is None else " Its best schedule is kept."
                self._end(run_id, state, reason + kept)

    def owners(self) -> dict[int, str]:
        """Who is solving each busy run."""
        rows = self.store.database.rows(f"SELECT id, owner FROM runs WHERE {BUSY}")
        return {row["id"]: row["owner"] for row in rows}

    def _busy(self, run_id: int) -> bool:
        return bool(self.store.database.rows(f"SELECT 1 FROM runs WHERE id = ? AND {BUSY}", run_id))

    def _keep(self, run: Run, latest: dict[str, Any], sources: Sequence[str]) -> None:
        """Record the latest result, with the earlier schedule if that earns more.

        A neighbour may have lent that one, or a cluster has started the job afresh after its
        machine died. A schedule that is yet to be rounded gives way, whatever it earns.
        """
        runs, profit = self.store.runs, latest["profit"]
        if run.profit is not None and (profit is None or profit < run.profit):
            earlier = runs.result(run.id)
            assert earlier and earlier.schedule
            if is_rounded(earlier.schedule, earlier.instance, run.settings):
                result = Result.from_dict(earlier.instance, latest)
                better = with_schedule(result, earlier.schedule, run.profit)
                runs.record(run.id, result=better.to_dict())
                return
        runs.record(run.id, result=latest)
        position = latest["from_start"]
        self.store.database.update(
            "runs",
            run.id,
            source=sources[position or 0] if sources else None,
            source_profit=None if position is None else profit,
        )

    def _conclude(self, run_id: int, status: str) -> None:
        with self.store.database.transaction():
            if not self._busy(run_id) or self.store.runs.get(run_id).state != State.RUNNING:
                return
            if status != Status.INFEASIBLE:
                self._end(run_id, ending(status))
            elif remedies := self._known_remedies(run_id):
                self.store.runs.record(run_id, remedies=remedies)
                self._end(run_id, State.FINISHED)
            else:
                self.store.database.update("runs", run_id, state=State.EXPLAINING)

    def _known_remedies(self, run_id: int) -> dict[str, Any] | None:
        """Remedies depend on the instance alone, so a study of seven methods searches once."""
        found = self.store.database.rows(
            """SELECT remedies FROM runs JOIN outcomes ON id = run_id WHERE instance_id = ?
            AND NOT imported AND NOT earlier_release
            AND json_array_length(remedies, '$.options') LIMIT 1""",
            self.store.runs.get(run_id).instance_id,
        )
        return json.loads(found[0]["remedies"]) if found else None

    def _end(self, run_id: int, state: State, message: str = "") -> None:
        self.store.database.update(
            "runs", run_id, state=state, message=message, cancelling=False, finished=time.time()
        )
