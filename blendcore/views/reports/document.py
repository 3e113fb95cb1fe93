"""What a manager's report says, whatever its format."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from datetime import date

import pandas as pd

from blendcore.instance.plant import Instance
from blendcore.schedule.decisions import Schedule
from blendcore.views import figures
from blendcore.views.as_shown import ROUNDED, digits_note
from blendcore.views.briefing.page import Briefing, briefing
from blendcore.views.charts import comparison as compare_charts
from blendcore.views.charts import schedule as run_charts
from blendcore.views.charts.equipment import load_chart, orders_chart
from blendcore.views.charts.gantt import gantt_chart
from blendcore.views.charts.network import network_chart
from blendcore.views.charts.progress import bounds_chart, progress_chart
from blendcore.views.charts.style import Chart
from blendcore.views.charts.tanks import QUALITIES, levels_chart, quality_chart
from blendcore.views.compared_runs import NamedRun, Scenario, by_scenario, named_runs, solved, tied
from blendcore.views.figures import counted
from blendcore.views.headline import sentences
from blendcore.views.profit_split import SPLIT
from blendcore.views.tables import comparison as compare_tables
from blendcore.views.tables import schedule as run_tables
from blendcore.views.tables.assumptions import assumptions, features, plant_summary
from blendcore.views.tables.equipment import groups_table, orders_table, runs_table
from blendcore.views.tables.marginals import MARGINALS, MARGINS, marginals_table, margins_table
from blendcore.views.tables.recipes import fills_table, recipes_table
from blendcore.views.tables.specs import GIVEAWAY, giveaway_summary
from blendcore.views.verdict import scenario_headline

Answer = Callable[[Instance, Schedule], pd.DataFrame]
MOST_DETAILED = 3  # scenarios whose schedules are drawn in full
_SHORT_LISTING = 30  # rows
FOOTER = (
    f"Every schedule here was checked against all the plant’s rules. {ROUNDED} Made with blendcore."
)
_TERMS = (
    "A bound is a proved limit on the profit of any schedule, and is rounded up. "
    "The gap is the share of the bound that the schedule does not reach."
)


@dataclass(frozen=True)
class Block:
    """A chart or a table. A `long_listing` is left out on paper, where a chart stands for it."""

    title: str
    content: Chart | pd.DataFrame
    caption: str
    long_listing: bool


@dataclass(frozen=True)
class Section:
    title: str
    blocks: list[Block]
    paragraphs: list[str]


@dataclass(frozen=True)
class Cover:
    """The first page of a report."""

    title: str
    subtitle: str
    briefing: Briefing
    notes: list[str]


def cover(entries: Sequence[NamedRun], title: str, notes: str) -> Cover:
    scenarios, today = by_scenario(entries), date.today()
    subject = scenarios[0].name if len(scenarios) == 1 else counted(len(scenarios), "scenario")
    own = [f"{name}: {entry.notes}" for name, entry, _ in named_runs(entries) if entry.notes]
    return Cover(
        title.strip() or "Blend schedule report",
        f"{subject} · {today.day} {today:%B %Y}",
        briefing(entries),
        [note for note in (notes.strip(), *own) if note],
    )


def sections(entries: Sequence[NamedRun]) -> list[Section]:
    """The appendix: the comparison, the schedules and the assumptions, without empty blocks."""
    scenarios = by_scenario(entries)
    several = len(scenarios) > 1
    runs = [_runs(scenarios, entries)] if len(entries) > len(scenarios) else []
    return [
        *([_scenarios(scenarios, entries)] if several else runs),
        *(_schedule(scenario, several) for scenario in detailed(scenarios)),
        _assumptions(scenarios),
        *(runs if several else []),
        _solver(scenarios, entries),
    ]


def _block(
    title: str, content: Chart | pd.DataFrame | None, caption: str = "", listing: bool = False
) -> Block | None:
    if content is None or (isinstance(content, pd.DataFrame) and content.empty):
        return None
    long = listing and isinstance(content, pd.DataFrame) and len(content) > _SHORT_LISTING
    return Block(title, content, caption, long)


def _section(title: str, blocks: Iterable[Block | None], paragraphs: Iterable[str] = ()) -> Section:
    return Section(title, list(filter(None, blocks)), list(filter(None, paragraphs)))


def detailed(scenarios: Sequence[Scenario]) -> list[Scenario]:
    """Those with a schedule: the baseline, and the most profitable of the others."""
    found = [scenario for scenario in scenarios if scenario.best]
    kept = sorted(found[1:], key=lambda scenario: -(scenario.profit or 0.0))[: MOST_DETAILED - 1]
    return [s for s in found if s is found[0] or any(s is other for other in kept)]


def _named(scenario: Scenario) -> NamedRun:
    return NamedRun(scenario.name, scenario.leading.result, scenario.name)


def _scenarios(scenarios: Sequence[Scenario], entries: Sequence[NamedRun]) -> Section:
    first, shown = scenarios[0], detailed(scenarios)
    blocks = [
        _block("The scenarios", compare_tables.scenario_table(entries)),
        _block(
            "What each scenario can earn",
            compare_charts.scenario_range_chart(scenarios),
            "The best possible profit lies between the dot and the mark. Where two spans "
            "overlap, neither scenario is proved better.",
        ),
        _block(
            "What changed in the inputs",
            compare_tables.all_changes_table(scenarios),
            f"Against “{first.name}”.",
        ),
    ]
    blocks += [
        _block(
            f"From “{first.name}” to “{other.name}”",
            run_charts.split_chart(first.leading.result, other.leading.result),
            SPLIT,
        )
        for other in shown
        if other is not first
    ]
    if len(shown) > 1:
        side_by_side = compare_charts.schedules_chart([_named(scenario) for scenario in shown])
        blocks.append(_block("The schedules side by side", side_by_side))
    left_out = sum(scenario.best is not None for scenario in scenarios) > len(shown)
    choice = (
        "The baseline’s schedule and the most profitable others are shown in detail. "
        "The tables of the Excel report cover every scenario."
    )
    return _section("Comparison of scenarios", blocks, [_TERMS, choice * left_out])


def _runs(scenarios: Sequence[Scenario], entries: Sequence[NamedRun]) -> Section:
    blocks = [
        _block(
            "The runs",
            compare_tables.run_table(entries, "Relaxation objective", "MIP gap"),
            sentences(*compare_tables.reference_notes(entries)),
        ),
        _block(
            "Profit and bound of each run",
            compare_charts.range_chart(entries),
            "The best possible profit lies between the dot and the mark. Shorter is better.",
        ),
    ]
    blocks += [
        _block(
            "Bound against time" + f": {scenario.name}" * (len(scenarios) > 1),
            bounds_chart(scenario.entries),
            "Lower and further left is better.",
        )
        for scenario in scenarios[:MOST_DETAILED]
        if len(scenario.entries) > 1
    ]
    return _section("Comparison of runs", blocks)


def _schedule(scenario: Scenario, one_of_several: bool) -> Section:
    entry = scenario.leading
    blocks = _answers(scenario.instance, entry.result.schedule) if entry.result.schedule else []
    if one_of_several:
        title = f"The schedule of “{scenario.name}”"
        return _section(title, blocks, [str(scenario_headline(scenario)), entry.origin])
    finders = tied(scenario.entries, "profit", scenario.profit)
    found = f"Found by the run “{entry.label}”." * solved(entry.result)
    if len(finders) > 1:
        found = f"{len(finders)} runs found this profit. This is the schedule of one of them."
    told = [str(scenario_headline(scenario)), sentences(found * bool(finders), entry.origin)]
    return _section("The schedule", blocks, told)


def binding_limits(plant: Instance, schedule: Schedule) -> pd.DataFrame:
    return _or_failure(marginals_table, plant, schedule)


def margin_costs(plant: Instance, schedule: Schedule) -> pd.DataFrame:
    return _or_failure(margins_table, plant, schedule)


def _or_failure(answer: Answer, plant: Instance, schedule: Schedule) -> pd.DataFrame:
    """A table of marginal values or, so that the rest of the report is not lost, why it failed."""
    try:
        return answer(plant, schedule)
    except RuntimeError as failure:
        return figures.table([[failure]], {"Limit": figures.Style.TEXT})


def _summed(frame: pd.DataFrame) -> pd.DataFrame:
    return frame if len(frame) <= 10 else run_tables.totals_by_tank(frame)


def _answers(plant: Instance, schedule: Schedule) -> list[Block | None]:
    both = (plant, schedule)
    transfers, limits = run_tables.transfers_table(*both), binding_limits(*both)
    elsewhere = "The Excel report lists each one." * (len(transfers) > _SHORT_LISTING)
    return [
        _block("Where the profit comes from", run_charts.profit_chart(*both)),
        _block("Deliveries", run_tables.deliveries_table(*both), "Totals over the whole horizon."),
        _block("Demand that is not met", _summed(run_tables.shortfalls_table(*both))),
        _block("Purchases", _summed(run_tables.purchases_table(*both))),
        _block("Transfers", gantt_chart(*both), elsewhere),
        _block("List of transfers", transfers, digits_note(*both), listing=True),
        _block("Orders and cargoes", orders_chart(*both), "A taller bar is a larger amount."),
        _block("List of orders and cargoes", orders_table(*both)),
        _block("Load on shared equipment", load_chart(*both)),
        _block("Shared equipment in all", groups_table(*both)),
        _block("Runs of the equipment", runs_table(*both), listing=True),
        _block("Stock in the tanks", levels_chart(*both), "At the end of each period."),
        _block("Qualities against their specs", quality_chart(*both), QUALITIES),
        _block("Quality giveaway", giveaway_summary(*both), GIVEAWAY),
        _block("Cost of the safety margins", margin_costs(*both), MARGINS),
        _block("Recipes", run_charts.recipes_chart(*both)),
        _block("Recipe of each fill", fills_table(*both), listing=True),
        _block("Recipe of each delivery", recipes_table(*both), listing=True),
        _block("Limits that bind", limits[limits.iloc[:, -1] != 0].head(10), MARGINALS),
    ]


def _assumptions(scenarios: Sequence[Scenario]) -> Section:
    first = scenarios[0]
    plant = first.instance
    scope = f"These are the inputs of “{first.name}”. The comparison lists how the others differ."
    paragraphs = [
        scope * (len(scenarios) > 1),
        plant.description,
        sentences(plant_summary(plant), *features(plant)),
        "In the tables, a range stands for a value that changes over the horizon.",
    ]
    blocks = [_block("The network", network_chart(plant))]
    blocks += [_block(title, frame) for title, frame in assumptions(plant).items()]
    return _section("Assumptions", blocks, paragraphs)


def _solver(scenarios: Sequence[Scenario], entries: Sequence[NamedRun]) -> Section:
    blocks = [_block("Size of the models", compare_tables.size_table(entries))]
    if len(entries) == len(scenarios):
        runs = compare_tables.run_table(
            entries, "Relative error", "Relaxation objective", "MIP gap"
        )
        blocks.insert(0, _block("The runs", runs))
    if len(entries) == 1:
        blocks.append(_block("Bound and profit against time", progress_chart(entries[0].result)))
    return _section("Solver detail", blocks, [_TERMS * (len(scenarios) == 1)])
