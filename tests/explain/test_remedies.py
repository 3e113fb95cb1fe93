from math import inf, nan

import pytest

from blendcore.explain import remedy_search as search
from blendcore.explain.changes import Change
from blendcore.explain.remedies import describe, find_remedies
from blendcore.instance.difference import differences
from blendcore.instance.validation import validate
from blendcore.schedule.replay import replay
from blendcore.solve import driver
from blendcore.solve.result import Result, Status
from tests.figures.in_process import SolverThread
from tests.random_plants import featured_plant
from tests.reference import best
from tests.schedule.small import OUT, SOUR_IN, SWEET_IN, small_plant

DEMAND = {"Fuel": [0, 80]}
# How each plan is broken, and the least change of each kind, worked out by hand.
BROKEN = {
    "a spec out of reach": (
        {"min_demand": DEMAND, "spec_max": {"Fuel": 0.5}},
        [("min_demand", 0), ("spec_max", 1)],
    ),
    "too little of the good supply": (  # 30 of Sweet makes 60 on spec, or 80 at 2.25
        {"min_demand": DEMAND, "opening": {"Sweet": 30}},
        [("min_demand", 60), ("spec_max", 2.25), ("arrival", 10)],
    ),
    "a small blending tank": (
        {"min_demand": DEMAND, "max_level": {"Mix": 65}},
        [("min_demand", 65), ("max_level", 80)],
    ),
    "supply with nowhere to go": (
        {"arrival": {"Sour": [130, 0]}, "max_level": {"Sour": 1000}},
        [("arrival", 100), ("max_level", 1030)],
    ),
    "a heel that cannot be kept": (
        {"min_demand": DEMAND, "closing_target": {"Mix": 35}},
        [("min_demand", 65), ("max_level", 115), ("closing_target", 20)],
    ),
}


@pytest.fixture
def by_scip(monkeypatch):
    """SCIP stands in for the solver, whose start would take most of these tests' time."""

    def solve(plant, settings, **_):
        validate(plant)
        profit, schedule = best(plant)
        if schedule and not replay(plant, schedule).holds:
            profit = None
        return Result(
            instance=plant,
            settings=settings,
            status=Status.OPTIMAL,
            profit=profit,
            schedule=schedule,
        )

    monkeypatch.setattr(search, "solve", solve)


@pytest.fixture
def in_process(monkeypatch):
    monkeypatch.setattr(driver, "SolverProcess", SolverThread)


def checked(plant):
    """The remedies of an infeasible plant, each seen to yield a schedule."""
    assert best(plant).profit is None
    remedies = find_remedies(plant, time_limit=900)
    assert remedies
    for remedy in remedies:
        validate(remedy.instance)
        outcome = replay(remedy.instance, remedy.result.schedule)
        assert outcome.holds and outcome.profit == pytest.approx(remedy.result.profit, abs=1e-4)
        assert best(remedy.instance).profit >= outcome.profit - 1e-3
    return remedies


def new_values(plant, remedies):
    return [(d.field, d.new) for remedy in remedies for d in differences(plant, remedy.instance)]


@pytest.mark.parametrize("case", BROKEN)
def test_each_remedy_yields_a_schedule_and_is_the_least_of_its_kind(case, in_process):
    changes, expected = BROKEN[case]
    plant = small_plant(**changes)
    assert new_values(plant, checked(plant)) == expected


def test_the_planners_words(by_scip):
    remedies = checked(small_plant(**BROKEN["too little of the good supply"][0]))
    assert describe(remedies) == (
        '"Fuel" is short by 20 t in day 2. Lowering the demand of "Fuel" in day 2 from 80 to 60 t '
        'makes the plan feasible. So does raising the "Sulfur" maximum of "Fuel" in day 2 from 2 '
        'to 2.25, or raising the arrival at "Sweet" in day 1 from 0 to 10 t.'
    )
    assert remedies[0].changes == ('Tank "Fuel": demand in day 2 goes from 80 to 60.',)


def test_only_the_spec_at_fault_is_eased_and_in_its_natural_unit(by_scip):
    """With 30 of Sweet in 80, the RVP is ((30 + 50 × 3^1.25) / 80)^0.8 = 2.3066."""
    plant = small_plant(
        qualities=["RVP", "Lead"],
        rule=["rvp", "linear"],
        opening_quality={"Sour": [3, 0], "Sweet": [1, 10]},
        spec_max={"Fuel": [[2], [5]]},
        min_demand=DEMAND,
        opening={"Sweet": 30},
    )
    assert new_values(plant, checked(plant))[1] == ("spec_max", 2.307)


def test_an_arrival_counts_on_top_of_what_may_be_bought(by_scip):
    plant = small_plant(min_demand=DEMAND, opening={"Sweet": 0}, max_purchase={"Sweet": 25})
    assert ("arrival", 15) in new_values(plant, checked(plant))


def test_a_fixed_transfer_is_freed_as_a_last_resort(by_scip):
    plant = small_plant(fixed_flow={OUT: [5, nan], SOUR_IN: [nan, 5], SWEET_IN: [nan, 5]})
    (remedy,) = checked(plant)
    assert remedy.summary == (
        'Freeing the fixed flow of connection "Mix" to "Fuel" in day 1 makes the plan feasible.'
    )
    assert len(remedy.changes) == 1


def test_two_unrelated_faults_get_one_remedy_with_both_changes(by_scip):
    plant = small_plant(
        min_demand={"Fuel": [7, 0]}, arrival={"Sour": [130, 0]}, max_level={"Sour": 1000}
    )
    assert new_values(plant, checked(plant)) == [("arrival", 100), ("min_demand", 0)]


@pytest.mark.parametrize("seed", [0, 3, 4, 11, 19, 21, 24, 31])
def test_random_plants_are_mended_by_a_few_changes(seed, by_scip):
    plant = featured_plant(seed)
    first = checked(plant)[0]
    assert len({(d.place, d.field) for d in differences(plant, first.instance)}) <= 2


def test_a_feasible_plan_needs_no_remedy(by_scip):
    assert find_remedies(small_plant(min_demand=DEMAND, spec_max=inf)) == []


def test_a_solver_failure_loses_no_remedy_that_was_checked(by_scip, monkeypatch):
    answers = [search.solve]

    def failing(plant, settings, **options):
        if not answers:
            raise RuntimeError("The solver failed.")
        return answers.pop()(plant, settings, **options)

    monkeypatch.setattr(search, "solve", failing)
    plant = small_plant(**BROKEN["a small blending tank"][0])
    assert ("min_demand", 65) in new_values(plant, checked(plant))
    with pytest.raises(RuntimeError):
        find_remedies(plant)


def test_a_cancelled_search_starts_no_solver(monkeypatch):
    monkeypatch.setattr(search, "solve", None)
    plant = small_plant(**BROKEN["a small blending tank"][0])
    assert find_remedies(plant, cancelled=lambda: True) == []
    assert find_remedies(plant, time_limit=0.01) == []
    assert "in the time allowed" in describe([])


@pytest.mark.parametrize(
    ("field", "old", "new", "expected"),
    [
        ("min_demand", 5000, 3803.7, 3800),
        ("min_demand", 5000, 3799.9999999999, 3800),
        ("min_demand", 0.123456, 1e-12, 0),
        ("max_level", 0.0015, 0.00183333, 0.001834),
        ("spec_min", 95, 94.6388, 94.63),
        ("spec_max", -15, -12.3456, -12.34),
    ],
)
def test_rounding_is_tidy_and_never_short(field, old, new, expected):
    assert Change(field, (0,), (0,), old, new, 1.0).rounded(3).new == expected
