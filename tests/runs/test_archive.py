import json
import random
from dataclasses import replace

import pytest

from blendcore.errors import InputError
from blendcore.files.json.instances import to_json
from blendcore.runs.archive import export_runs, import_runs
from blendcore.runs.store import Store
from blendcore.solve.result import Result, Status
from tests.runs.plants import QUICK, infeasible, tiny, tiny_result


@pytest.fixture
def content(store, base):
    child = store.scenarios.add("Dearer </script>", tiny(12), base.id, "=1+1")
    solved = store.runs.add(child.id, tiny_result(12), "Añeja", "notes")
    proof = Result(instance=infeasible(), settings=QUICK, status=Status.INFEASIBLE)
    hopeless = store.runs.add(child.id, proof)
    option = {"summary": "Less", "changes": ["18 to 0"], "instance": to_json(tiny()), "profit": 50}
    store.runs.record(hopeless.id, remedies={"text": "Too much.", "options": [option]})
    sweep_id = store.database.create("sweeps", title="Prices", axis="Price")
    store.database.update("runs", solved.id, sweep_id=sweep_id, point=12.0)
    store.comparisons.share(store.comparisons.add("Both", [hopeless.id, solved.id], "why").id)
    return export_runs(store, [solved.id, hopeless.id])


@pytest.fixture
def elsewhere(tmp_path):
    return Store(tmp_path / "elsewhere")


def test_everything_but_the_share_token_reaches_another_store(store, content, elsewhere):
    solved, hopeless = import_runs(elsewhere, content).added
    assert [replace(run, imported=False, instance_id=0) for run in (hopeless, solved)] == [
        replace(run, instance_id=0) for run in store.runs.find()
    ]
    assert solved.state_text == "Finished, imported"
    assert elsewhere.runs.result(solved.id).to_dict() == tiny_result(12).to_dict()
    assert elsewhere.runs.versions(solved.id) == store.runs.versions(1)
    assert elsewhere.runs.remedies(hopeless.id).options[0].instance.data.identical(tiny().data)
    assert elsewhere.scenarios.origin(solved.scenario_id).data.identical(tiny().data)
    assert elsewhere.scenarios.get(solved.scenario_id).parent_id is not None
    assert elsewhere.sweeps.points(solved.sweep_id) == [(12.0, solved)]
    assert elsewhere.comparisons.all() == [replace(store.comparisons.all()[0], token=None)]
    assert store.comparisons.all()[0].token.encode() not in content


def test_importing_overwrites_nothing_and_adds_nothing_twice(content, elsewhere):
    mine = elsewhere.scenarios.add("Base", tiny(99))
    first = import_runs(elsewhere, content)
    elsewhere.runs.update(first.added[0].id, name="Renamed")
    second = import_runs(elsewhere, content)
    assert (second.added, second.known) == ([], 2)
    assert elsewhere.runs.get(first.added[0].id).name == "Renamed"
    assert [s.name for s in elsewhere.scenarios.all()] == ["Dearer </script>", "Base (2)", "Base"]
    assert elsewhere.scenarios.instance(mine.id).price.max() == 99


def put(archive, path, value):
    for key in path[:-1]:
        archive = archive[key]
    archive[path[-1]] = value


RESULT = ("runs", 0, "result")


@pytest.mark.parametrize(
    ("path", "value", "message"),
    [
        (("format_version",), 3, "format version is 3"),
        (("format",), "other", "holds no runs"),
        ((*RESULT, "profit"), 60, "does not earn"),
        ((*RESULT, "bound"), 60, "bound is below"),
        ((*RESULT, "bound"), float("nan"), "damaged"),
        ((*RESULT, "status"), "infeasible", "has a schedule"),
        ((*RESULT, "schedule", 1, "amount"), 9, "breaks a rule"),
        ((*RESULT, "schedule", 0, "to"), "Nowhere", "do not fit"),
        (("runs", 1, "state"), "queued", r"runs\[1\].state"),
        (("runs", 1, "name"), "\ud800", "damaged"),
        (("runs", 1, "instance"), "77", "instances that are missing"),
        (("comparisons", 0, "runs"), [], "runs that are missing"),
        (("instances", "1"), "{}", "not valid"),
    ],
)
def test_a_doubtful_file_is_refused_whole(content, elsewhere, path, value, message):
    archive = json.loads(content)
    put(archive, path, value)
    with pytest.raises(InputError, match=message):
        import_runs(elsewhere, json.dumps(archive).encode())
    assert elsewhere.runs.find() == elsewhere.scenarios.all() == []


def test_other_files_are_refused(content, elsewhere):
    for other in (
        b"",
        content[:-9],
        b"[" * 100_000,
        b"PK\3\4\xff",
        b"[]",
        to_json(tiny()).encode(),
    ):
        with pytest.raises(InputError, match="The file of runs"):
            import_runs(elsewhere, other)


def paths(value, at=()):
    if isinstance(value, dict | list):
        for key in value if isinstance(value, dict) else range(len(value)):
            yield (*at, key)
            yield from paths(value[key], (*at, key))


def test_a_damaged_file_is_refused_or_gives_runs_that_can_be_read(content, tmp_path):
    chance, refused = random.Random(1), 0
    for number, path in enumerate(chance.sample(list(paths(json.loads(content))), 60)):
        archive = json.loads(content)
        put(archive, path, chance.choice([None, -1, 1e300, 10**30, "", "x", [], {}, [[]], True]))
        store = Store(tmp_path / str(number))
        try:
            added = import_runs(store, json.dumps(archive).encode()).added
        except InputError:
            refused += 1
            assert store.runs.find() == []
        else:
            assert import_runs(store, export_runs(store, [r.id for r in added])).known == len(added)
    assert 20 < refused < 60


def test_a_run_that_has_not_ended_is_not_exported(store, base):
    waiting = store.runs.create(QUICK, scenario="", instance_id=base.instance_id, state="queued")
    with pytest.raises(InputError, match="has not ended"):
        export_runs(store, [waiting])
