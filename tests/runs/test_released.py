"""A store, an export and a result that commit 0eb2806 wrote. `released/write.py` says how."""

import json
import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from blendcore.files.read import read
from blendcore.runs import schema
from blendcore.runs.archive import export_runs, import_runs
from blendcore.runs.queue import Queue
from blendcore.runs.records import State
from blendcore.runs.starts import continuing
from blendcore.runs.store import Store
from blendcore.schedule.replay import replay
from blendcore.solve.result import Result, Status
from tests.runs.plants import QUICK, ended

RELEASED = Path(__file__).with_name("released")
EXPORT = (RELEASED / "export.json").read_bytes()
WRITTEN = json.loads(EXPORT)["runs"]


def upgraded(folder):
    folder.mkdir()
    shutil.copy(RELEASED / "store.sqlite3", folder)
    return Store(folder)


def imported(folder):
    store = Store(folder)
    assert len(import_runs(store, EXPORT).added) == 7
    return store


def passed_on(folder):
    old = upgraded(folder.with_name("first"))
    import_runs(store := Store(folder), export_runs(old, range(1, 8)))
    return store


@pytest.fixture(params=[upgraded, imported, passed_on])
def old(request, tmp_path):
    return request.param(tmp_path / "old")


def test_everything_opens(old):
    scenarios = [(each.name, each.parent_name) for each in old.scenarios.all()[::-1]]
    children = [(name, "Base") for name in ("Dearer fuel", "Too much", "Vast stock")]
    assert scenarios == [("Base", ""), *children]
    assert old.scenarios.get(1).notes == "As budgeted"
    assert old.scenarios.instance(2).price.max() == 12 == old.scenarios.origin(2).price.max() + 2
    runs = old.runs.find()[:0:-1]
    assert [r.profit for r in runs] == pytest.approx([50, 50, 70, None, 40, 60], abs=0.01)
    assert (runs[0].name, runs[0].notes, runs[1].method) == ("Budget", "For Monday", "RMP N = 2")
    for run, written in zip(runs, WRITTEN, strict=False):
        result = old.runs.result(run.id)
        assert written["result"].items() <= result.to_dict().items()
        assert old.runs.versions(run.id) == written["versions"]
        assert result.instance.name == "Añejo depot"
        assert result.schedule is None or replay(result.instance, result.schedule).holds
    assert runs[3].status == Status.INFEASIBLE and old.runs.remedies(4).options[0].profit > 0
    (sweep,), (saved,) = old.sweeps.all(), old.comparisons.all()
    assert old.sweeps.points(sweep.id) == [(9, runs[4]), (11, runs[5])]
    assert (saved.title, saved.notes, saved.run_ids) == ("Price rise", "Two dollars more", (1, 3))


def test_a_schedule_that_no_longer_holds_is_kept_but_not_shown(old):
    run, result = old.runs.get(7), old.runs.result(7)
    assert run.state == State.WITHDRAWN and "Fuel" in run.message
    assert run.profit is result.profit is result.schedule is None
    assert old.runs.recorded(7, "withdrawn").items() >= WRITTEN[6]["result"].items()
    assert old.runs.schedule(7).flow.max() == 14


def test_an_old_bound_passes_to_no_other_run(old):
    (offer,) = continuing(old, old.runs.get(1))
    assert set(offer) == {"source", "schedule"}


def test_a_share_link_outlives_the_upgrade(tmp_path):
    store = upgraded(tmp_path / "old")
    with closing(sqlite3.connect(store.folder / "store.v1.backup")) as backup:
        ((token,),) = backup.execute("SELECT token FROM comparisons")
    assert store.comparisons.shared(token).title == "Price rise"
    assert store.database.rows("PRAGMA user_version")[0][0] == len(schema.MIGRATIONS) > 1


def test_work_goes_on_in_an_old_store(tmp_path):
    store = upgraded(tmp_path / "old")
    base = store.scenarios.get(1)
    assert store.scenarios.add("Base", read(RELEASED / "instance.json")) == base
    with Queue(store, cores=1) as queue:
        again, mended = queue.submit(base.id, [QUICK])[0], queue.run_longer(7, 120)
        again, mended = ended(store, again), ended(store, mended)
    assert again.instance_id == base.instance_id and again.source.run_id in (1, 2)
    assert mended.profit == pytest.approx(50, abs=0.01)


def test_a_printed_result_opens():
    printed = json.loads((RELEASED / "result.json").read_bytes())
    result = Result.from_dict(read(RELEASED / "instance.json"), printed)
    assert printed.items() <= result.to_dict().items()
    outcome = replay(result.instance, result.schedule)
    assert outcome.holds and outcome.profit == pytest.approx(50, abs=0.01)
