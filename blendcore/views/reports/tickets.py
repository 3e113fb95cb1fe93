"""Tickets to print: for each chosen day a list of its movements, and a page for each ticket."""

import re
from collections.abc import Sequence
from importlib.resources import files
from typing import Any

import pandas as pd

from blendcore.errors import InputError, Problem
from blendcore.instance.plant import Instance
from blendcore.schedule.decisions import Schedule
from blendcore.views.figures import Style, as_text, style_of
from blendcore.views.reports.pdf import pdf_from
from blendcore.views.reports.sheets import Book, Sheet
from blendcore.views.tables.tickets import Day, Slip, days_of

KINDS = ("pdf", "xlsx")
MOST_TICKETS = 1000
NOTHING = "Nothing is moved."
_LONGEST_SHEET_NAME = 31


def tickets(
    plant: Instance, schedule: Schedule, periods: Sequence[int], kind: str, plan: str
) -> bytes:
    """The file for the periods at these positions. `plan` names the schedule on every page."""
    if kind not in KINDS:
        raise InputError(Problem("Tickets", f'there is no format "{kind}". Use pdf or xlsx.'))
    days, footnote = days_of(plant, schedule, periods)
    if (count := sum(len(day.slips) for day in days)) > MOST_TICKETS:
        what = f"these periods have {count:,}, and the limit is {MOST_TICKETS:,}. Choose fewer."
        raise InputError(Problem("Tickets", what))
    return (_pdf if kind == "pdf" else _workbook)(days, plan, footnote)


def _listing(title: str, frame: pd.DataFrame) -> dict[str, Any]:
    return {
        "title": title,
        "columns": list(frame.columns),
        "numeric": [style_of(frame, column) != Style.TEXT for column in frame.columns],
        "rows": as_text(frame).to_numpy().tolist(),
    }


def _pdf(days: list[Day], plan: str, footnote: str) -> bytes:
    def slip(slip: Slip) -> dict[str, Any]:
        return vars(slip) | {"tables": [_listing(*part) for part in slip.tables.items()]}

    content = [
        {
            "title": day.title,
            "movements": _listing("Movements", day.movements),
            "stocks": _listing("Stocks", day.stocks),
            "slips": list(map(slip, day.slips)),
        }
        for day in days
    ]
    template = files("blendcore.views.reports") / "templates" / "tickets.typ"
    everything = {"plan": plan, "footnote": footnote, "nothing": NOTHING, "days": content}
    return pdf_from(template.read_text(encoding="utf-8"), everything)


def _workbook(days: list[Day], plan: str, footnote: str) -> bytes:
    book = Book(f"Tickets: {plan}")
    for position, day in enumerate(days, 1):
        name = _sheet_name(days, position)
        sheet = Sheet(book, name, [day.movements, day.stocks])
        sheet.say(day.title, "title")
        sheet.say(plan, "soft")
        sheet.say(NOTHING * day.movements.empty)
        _tables(sheet, {"Movements": day.movements, "Stocks": day.stocks})
        sheet.say(footnote, "soft")
        for slip in day.slips:
            sheet = Sheet(book, f"{name} {slip.number}", list(slip.tables.values()))
            sheet.say(f"{slip.title}: {slip.amount}", "title")
            sheet.say(f"Ticket {slip.number} · {day.title} · {plan}", "soft")
            for warning in slip.warnings:
                sheet.say(warning, "bad", bold=True)
            _tables(sheet, slip.tables)
            for note in slip.notes:
                sheet.say(note)
            sheet.say(footnote, "soft")
    return book.content()


def _tables(sheet: Sheet, tables: dict[str, pd.DataFrame]) -> None:
    for title, frame in tables.items():
        if not frame.empty:
            sheet.say(title, "heading")
            sheet.table(frame)


def _sheet_name(days: list[Day], position: int) -> str:
    """The day's own name, if Excel takes those of all the days. Otherwise its place in the file."""
    titles = [day.title for day in days]
    room = _LONGEST_SHEET_NAME - len(f" B{MOST_TICKETS}")
    usable = all(re.fullmatch(rf"(?!.* [BCDL]\d+$)[\w .-]{{1,{room}}}", t, re.I) for t in titles)
    distinct = len({title.casefold() for title in titles}) == len(titles)
    return titles[position - 1] if usable and distinct else f"Period {position} of {len(days)}"
