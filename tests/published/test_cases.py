"""Invented cases in the three published forms, against figures worked by hand and SCIP."""

import json

import pytest

from benchmarks.published import peer, plant_of, read_case, sweep
from benchmarks.published.__main__ import main
from blendcore.api import InputError, Settings, read, solve
from tests.files.books import assert_same


def supply(least, most, cost, salt):
    return {"min": least, "max": most, "cost": cost, "quality": {"salt": salt}}


# 30 of the dear brine must be used. The 80 that may be sold are half of each: 800 − 40 × 7 − 80.
POOLING = {
    "kind": "pooling",
    "constant": 5,
    "optimum": 445,
    "max_total": 80,
    "supplies": {"Cheap": supply(0, None, 2, 4), "Dear": supply(30, 60, 5, 0)},
    "pools": {"Vat": {"max_throughput": 70}},
    "products": {"Brine": {"min": 10, "max": 100, "price": 10, "spec_max": {"salt": 2}}},
    "arcs": [
        {"origin": origin, "to": to, "max": 100, "cost": int(to == "Brine")}
        for origin, to in (("Cheap", "Vat"), ("Dear", "Vat"), ("Vat", "Brine"), ("Cheap", "Brine"))
    ],
}


def oil(hardness, *prices):
    stock = {"opening": 10, "closing": 5, "max_stock": 40, "holding_cost": 1}
    return {"hardness": hardness, "purchase_price": list(prices)} | stock


FOOD = {
    "kind": "food",
    "oils": {"Palm": oil(9, 4, 9, 7), "Rape": oil(2, 8, 5, 9), "Soy": oil(5, 14, 13, 15)},
    "lines": [
        {"oils": ["Palm"], "max_per_month": 30},
        {"oils": ["Rape", "Soy"], "max_per_month": 25},
    ],
    "product": {"price": 12, "hardness": [4, 6]},
}
CHOOSY = FOOD | {"min_use": 8, "max_oils": 2, "requires": [["Rape", "Soy"]]}


def tank(crude, opening, **more):
    return {"crude": crude, "opening": opening, "min": 0, "max": 60} | more


CRUDE = {
    "kind": "crude",
    "horizon_days": 4,
    "crudes": {"L": {"margin": 1, "quality": [0.1]}, "H": {"margin": 3, "quality": [0.9]}},
    "vessels": {"Ship": {"arrival": 0.5, "crude": "H", "volume": 25}},
    "storage_tanks": {"Near": tank("L", 10), "Far": tank("H", 5)},
    "charging_tanks": {
        "One": tank("L", 30, demand=20, spec=[[0, 0.3]]),
        "Two": tank("L", 10, demand=20, spec=[[0.1, 0.7]]),
    },
    "lines": [
        *(["Ship", "Near"], ["Ship", "Far"], ["Near", "Two"], ["Far", "Two"]),
        *(["One", "Unit"], ["Two", "Unit"]),
    ],
    "max_rate_per_day": 20,
    "min_cdu_rate_per_day": 4,
    "max_cdu_runs": 2,
}


def profit_of(plant):
    result = solve(plant, Settings(threads=1, time_limit=120))
    assert result.status == "optimal"
    return result.profit


def test_pooling_by_hand():
    assert profit_of(plant_of(POOLING)) == pytest.approx(440, rel=2e-4)


@pytest.mark.parametrize("case", [POOLING, FOOD, CHOOSY, CRUDE], ids=range(4))
def test_a_case_earns_what_scip_finds_on_its_own_formulation(case):
    wanted = peer.solve(case, 120)
    assert wanted["status"] == "optimal"
    assert profit_of(plant_of(case)) == pytest.approx(wanted["profit"], rel=3e-4)


@pytest.mark.parametrize(
    ("case", "options", "tanks", "lengths"),
    [
        (POOLING, [], 4, [1]),
        (CHOOSY, [], 4, [1] * 3),
        (CRUDE, [], 6, [1] * 4),
        (CRUDE, ["--half-days"], 6, [0.5] * 8),
    ],
)
def test_the_workbook_has_the_cases_own_tanks_and_periods(tmp_path, case, options, tanks, lengths):
    (path := tmp_path / "mine.json").write_text(json.dumps(case))
    main([str(path), str(tmp_path / "mine.xlsx"), *options])
    plant = read(tmp_path / "mine.xlsx")
    assert_same(plant, plant_of(read_case(path), bool(options)))
    assert (len(plant.tanks), plant.period_length.values.tolist()) == (tanks, lengths)


@pytest.mark.parametrize(
    ("case", "message"),
    [
        ({"kind": "cake"}, "must be pooling, food or crude"),
        ({"kind": "food"}, "'oils' is missing"),
        (POOLING | {"pools": {"Brine": {}}}, "the same name"),
        (POOLING | {"pools": {}}, 'there is no tank "Vat"'),
    ],
)
def test_a_case_in_another_form_is_refused(case, message):
    with pytest.raises(InputError, match=message):
        plant_of(case)


def test_the_sweep_prints_both_solvers_beside_the_published_figure(tmp_path, capsys):
    (path := tmp_path / "brine.json").write_text(json.dumps(POOLING))
    sweep.main([str(path), "--log", str(tmp_path / "log.jsonl")])
    _, _, row, _, summary = capsys.readouterr().out.splitlines()
    cells = row.strip("| ").split(" | ")
    assert [cells[i] for i in (0, 1, 2, 4, 6)] == ["brine", "445.00", "445.00", "yes", "445.00"]
    assert summary.startswith("1 of the 1 pooling and food cases")


def test_every_published_case_is_a_valid_plant(benchmarks):
    cases = [read_case(path) for path in (benchmarks / "published").glob("*.json")]
    assert {case["kind"] for case in cases} == {"pooling", "food", "crude"}
    for case in cases:
        periods = {"pooling": 1, "food": 6}.get(case["kind"], case.get("horizon_days"))
        assert len(plant_of(case).periods) == periods
