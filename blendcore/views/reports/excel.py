"""The report as an Excel workbook. Its tables are whole, and cover every scenario."""

from collections.abc import Sequence

import pandas as pd

from blendcore.views.charts.rendering import bitmap
from blendcore.views.compared_runs import NamedRun, Scenario, by_scenario, named_runs
from blendcore.views.figures import Style, stacked, table
from blendcore.views.headline import sentences
from blendcore.views.reports import document
from blendcore.views.reports.document import Answer
from blendcore.views.reports.sheets import Book, Sheet
from blendcore.views.tables import comparison as compare_tables
from blendcore.views.tables import equipment, recipes, specs
from blendcore.views.tables import schedule as run_tables
from blendcore.views.tables.assumptions import assumptions, features, plant_summary
from blendcore.views.tables.marginals import MARGINALS, MARGINS

_SHARPNESS = 1.5
_ANSWERS: dict[str, tuple[Answer, str]] = {
    "Profit": (run_tables.profit_table, "Where the profit comes from."),
    "Transfers": (
        run_tables.transfers_table,
        "Every transfer, with its quality. Amounts have as many digits as they need to hold: for "
        "fewer, solve with a rounding step.",
    ),
    "Stock": (run_tables.levels_table, "Stock and quality at the end of each period."),
    "Deliveries": (run_tables.deliveries_table, "Totals over the whole horizon."),
    "Shortfalls": (run_tables.shortfalls_table, "Demand that is not met."),
    "Purchases": (run_tables.purchases_table, "What is bought besides the arrivals."),
    "Orders": (equipment.orders_table, "When each order and cargo moves."),
    "Equipment": (equipment.groups_table, "The load on each group of connections."),
    "Equipment runs": (equipment.runs_table, "Each stretch in which a group does one thing."),
    "Fills": (recipes.fills_table, "The share of each supply in each fill."),
    "Recipes": (recipes.recipes_table, "The share of each supply in each delivery."),
    "Giveaway": (specs.giveaway_table, "How much better than each spec each delivery is."),
    "Giveaway in money": (specs.giveaway_summary, specs.GIVEAWAY),
}


def workbook(cover: document.Cover, entries: Sequence[NamedRun], appendix: bool) -> bytes:
    book = Book(cover.title)
    _summary(book, cover)
    if appendix:
        _appendix(book, entries)
    return book.content()


def _appendix(book: Book, entries: Sequence[NamedRun]) -> None:
    scenarios = by_scenario(entries)
    if len(scenarios) > 1:
        frame = compare_tables.scenario_table(entries)
        _table_sheet(book, "Scenarios", frame, "The first is the baseline.")
    notes = sentences(*compare_tables.reference_notes(entries))
    _table_sheet(book, "Comparison", compare_tables.comparison_table(entries), notes)
    _table_sheet(book, "Model size", compare_tables.size_table(entries), "Before presolve.")
    changes = compare_tables.all_changes_table(scenarios)
    _table_sheet(book, "Changes", changes, f"Inputs that differ from “{scenarios[0].name}”.")
    _charts(book, document.sections(entries))
    runs = [(name, entry) for name, entry, _ in named_runs(entries)]
    for title, (answer, caption) in _ANSWERS.items():
        _table_sheet(book, title, _of_each(runs, answer), caption)
    best = [scenario.best for scenario in document.detailed(scenarios)]
    chosen = [(name, entry) for name, entry in runs if any(entry is other for other in best)]
    limits = _of_each(chosen, document.binding_limits)
    _table_sheet(book, "Limits that bind", limits, MARGINALS)
    _table_sheet(book, "Safety margins", _of_each(chosen, document.margin_costs), MARGINS)
    _assumptions(book, scenarios[0])


def _summary(book: Book, cover: document.Cover) -> None:
    brief = cover.briefing
    frame = brief.table
    if frame is None:
        frame = table(brief.tiles, {"Figure": Style.TEXT, "Amount": Style.SPAN})
    sheet = Sheet(book, "Summary", [frame])
    sheet.say(cover.title, "title")
    sheet.say(cover.subtitle, "soft")
    sheet.skip()
    sheet.say(brief.answer.lead, brief.answer.tone, bold=True, font_size=14)
    sheet.say(brief.answer.detail, brief.answer.tone)
    sheet.skip()
    if not frame.empty:
        sheet.table(frame)
    for title, lines in (brief.parts | {"Take care": brief.cautions}).items():
        if lines:
            sheet.say(title, "heading")
            sheet.say("\n".join(lines))
    if cover.notes:
        sheet.say("Planner’s notes", "heading")
        sheet.say("\n".join(cover.notes))
    sheet.skip()
    sheet.say(document.FOOTER, "soft")
    if brief.chart is not None:
        sheet.skip()
        sheet.image(bitmap(brief.chart, _SHARPNESS), _SHARPNESS, "Where the money goes")


def _table_sheet(book: Book, name: str, frame: pd.DataFrame, caption: str) -> None:
    if not frame.empty:
        sheet = Sheet(book, name, [frame])
        sheet.say(name, "heading")
        sheet.say(caption, "soft")
        sheet.table(frame, alone=True)


def _of_each(runs: Sequence[tuple[str, NamedRun]], answer: Answer) -> pd.DataFrame:
    """One table for all the runs that have a schedule, with a column that names the run."""
    frames = [
        (name, answer(entry.result.instance, entry.result.schedule))
        for name, entry in runs
        if entry.result.schedule is not None
    ]
    return stacked("Run", frames)


def _charts(book: Book, sections: Sequence[document.Section]) -> None:
    sheet = Sheet(book, "Charts")
    for section in sections:
        charts = [block for block in section.blocks if not isinstance(block.content, pd.DataFrame)]
        if charts:
            sheet.say(section.title, "title")
        for block in charts:
            sheet.say(block.title, "heading")
            sheet.say(block.caption, "soft")
            sheet.image(bitmap(block.content, _SHARPNESS), _SHARPNESS, block.title)


def _assumptions(book: Book, scenario: Scenario) -> None:
    plant = scenario.instance
    tables = assumptions(plant)
    sheet = Sheet(book, "Assumptions", list(tables.values()))
    sheet.say(f"Assumptions of “{scenario.name}”", "title")
    sheet.say(plant.description)
    sheet.say(sentences(plant_summary(plant), *features(plant)))
    sheet.skip()
    for title, frame in tables.items():
        sheet.say(title, "heading")
        sheet.table(frame)
