"""The public JSON format, and the key that holds what goes beyond it."""

import ast
import json
import subprocess
import sys

import pytest

from benchmarks import peer
from blendcore.files.json.instances import from_json, to_json
from blendcore.files.read import read, read_bytes
from blendcore.files.write import to_workbook, write
from blendcore.instance.plant import Instance
from tests.files.books import assert_same, expected, problems


def plain():
    """Half of each supply just meets the spec: 10 units earn 10 × (9 − 3.5) − 3 = 52."""
    sour, sweet, pool = "(old) sour", "it's sweet", 'the "pool"'
    return Instance.create(
        {sour: "supply", sweet: "supply", pool: "blend", "D": "demand"},
        [(sour, pool), (sweet, pool), (pool, "D")],
        ["Mon", "Tue"],
        ["S"],
        opening=[10, 10, 0, 0],
        opening_quality=[[3, 1, float("nan"), float("nan")]],
        cost=[2, 5, 0, 0],
        price=[0, 0, 0, 9],
        spec_max=[[float("inf")] * 3 + [2]],
        max_flow=10,
        fixed_cost=1,
    )


def test_the_peer_solves_a_written_file(tmp_path):
    write(plain(), tmp_path / "plant.json")
    assert peer.solve(tmp_path / "plant.json", 60)["profit"] == pytest.approx(52, rel=1e-4)


def test_the_public_checker_reads_a_written_file(tmp_path, benchmarks):
    plant = plain()
    write(plant, tmp_path / "plant.json")
    moves = zip(plant.arcs, ("Mon", "Mon", "Tue"), (5, 5, 10), strict=True)
    rows = [{"from": a, "to": b, "period": t, "amount": amount} for (a, b), t, amount in moves]
    (tmp_path / "result.json").write_text(json.dumps({"profit": 52, "schedule": rows}))
    command = [sys.executable, benchmarks / "check_schedule.py", "plant.json", "result.json"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert done.stdout.strip() == "the schedule holds"


def test_public_instances_come_back_through_a_workbook(benchmarks):
    paths = sorted((benchmarks / "instances").glob("*.json"))
    assert paths
    for path in paths:
        original = json.loads(path.read_text())
        back = json.loads(to_json(read_bytes(to_workbook(read(path)), "plant.xlsx")))
        extra = back.pop("blendcore")
        assert back == {key: original[key] for key in back}
        assert (extra["name"], extra["values"]) == (path.stem, {})


def test_values_land_where_the_public_keys_put_them(benchmarks):
    path = benchmarks / "instances" / "blend029.json"
    plant, raw = read(path), json.loads(path.read_text())
    for key, (low, high) in raw["CD_bounds"].items():
        at = dict(zip(("quality", "tank"), ast.literal_eval(key), strict=True))
        assert (plant.spec_min.sel(at) == low).all() and (plant.spec_max.sel(at) == high).all()
    for key, cost in raw["alphaN"].items():
        assert (plant.fixed_cost[plant.arcs.index(ast.literal_eval(key))] == cost).all()


def test_written_json_is_standard():
    assert json.loads(to_json(expected()), parse_constant=pytest.fail)["I_bounds"]["101"] == [
        0,
        1e20,
    ]


def test_equal_instances_give_the_same_text():
    plant = expected()
    assert to_json(plant.replace(holding_cost=-0.0)) == to_json(plant)
    assert to_json(plant.replace(holding_cost=1e-300)) != to_json(plant)


def test_other_spellings_of_the_same_data():
    data = json.loads(to_json(expected()))
    data |= {"T": [1.0, 2.0, 3.0], "Fmax": 7, "S": ["NA", "Nafta añeja"]}
    data["FIN"]['("Nafta an\u0303eja",1)'] = data["FIN"].pop("('Nafta añeja', 1)")
    data["I_bounds"]["101"] = [0, None]
    assert_same(from_json(json.dumps(data)), expected())


CHANGES = [
    (lambda d: d.pop("T"), 'Key "T": it is missing'),
    (lambda d: d.pop("betaT_s"), 'Key "betaT_s": it is missing'),
    (lambda d: d["T"].append(1.5), 'Key "T", item 4: "1.5" cannot be used'),
    (lambda d: d["B"].append("NA"), 'Tanks: "NA" is listed 2 times'),
    (lambda d: d["FIN"].pop("('NA', 2)"), 'no entry for tank "NA" in period 2'),
    (lambda d: d["FIN"].update({"('NA', 9)": 1}), 'there is no period "9"'),
    (lambda d: d["FIN"].update({"('NA',1)": 1}), "another entry means the same"),
    (lambda d: d["FIN"].update({"(print(1), 1)": 1}), "not a pair"),
    (lambda d: d["I0"].update({"NA": "5"}), 'Key "I0", entry "NA": "5" is wrong'),
    (lambda d: d["I0"].update({"NA": True}), "Give a number"),
    (lambda d: d["I0"].update({"NA": 10**400}), "needs a number"),
    (lambda d: d["I_bounds"].update({"NA": [5, 1]}), 'entry "NA": for tank "NA", the min stock'),
    (lambda d: d["I_bounds"].update({"NA": 5}), "Give a pair"),
    (lambda d: d["C0"].pop("('Octane', '007')"), 'Key "C0": for quality "Octane" of tank "007"'),
    (lambda d: d["blendcore"].update(version=3), "Update blendcore"),
    (lambda d: d["blendcore"]["values"].update(prise=[]), 'Did you mean "price"?'),
    (lambda d: d["blendcore"]["values"].update(opening=[{"tank": "NA"}]), "row 1: it is wrong"),
]


@pytest.mark.parametrize(("change", "message"), CHANGES)
def test_one_fault_gives_one_message(change, message):
    data = json.loads(to_json(expected()))
    change(data)
    (found,) = problems(json.dumps(data).encode(), "plant.json")
    assert message in found


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b'{"S": [\n"a",', "Line 2, column 5: this is not valid JSON"),
        (b'{"S": [], "S": []}', 'Key "S": it is given twice'),
        (b"[1, 2]", "it is not an instance"),
        (b'{"S": ' + b"9" * 5000 + b"}", "thousands of digits"),
        (b'{"S": ["a\xc3\xb1o",\n"\xe9"]}', "UTF-8 but for a character in line 2"),
    ],
    ids=range(5),
)
def test_broken_text(content, message):
    (found,) = problems(content, "plant.json")
    assert message in found
