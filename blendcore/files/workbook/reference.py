"""The reference of the workbook's sheets, written from the declarations.

Usage: python -m blendcore.files.workbook.reference docs/workbook.md
"""

import sys
from collections.abc import Iterable, Iterator
from pathlib import Path

from blendcore.files.workbook import layout
from blendcore.files.workbook.columns import Column
from blendcore.files.workbook.layout import CHOICES, SETTING_NOTES, SETTINGS, SHEETS, Sheet
from blendcore.instance.fields import FIELDS

_START = "<!-- Written by python -m blendcore.files.workbook.reference docs/workbook.md -->\n"
_END = "<!-- End of what it writes -->"


def updated(page: str) -> str:
    """The page with the reference between its two marks."""
    before, rest = page.split(_START)
    parts = [_about(), *map(_sheet, SHEETS[1:]), _words()]
    return before + _START + "\n" + "\n".join(parts) + "\n" + rest[rest.index(_END) :]


def _table(header: Iterable[str], rows: Iterable[Iterable[str]]) -> str:
    titles = list(header)
    lines = (f"| {' | '.join(row)} |\n" for row in rows)
    return f"| {' | '.join(titles)} |\n{'|---' * len(titles)}|\n{''.join(lines)}"


def _spanish(names: str) -> str:
    return [*names.split("|"), names][1]


def _field(key: str) -> str:
    return f"`{key}`" if key in FIELDS else ""


def _newer(since: int, than: int = 1) -> str:
    return f" (v{since})" if since > than else ""


def _heading(sheet: Sheet) -> str:
    optional = " The sheet is optional." if sheet.optional else ""
    version = f" It needs format version {sheet.since}." if sheet.since > 1 else ""
    return f"### {sheet.title} ({_spanish(sheet.names)})\n\n{sheet.purpose}{optional}{version}\n\n"


def _about() -> str:
    rows = [
        (
            names.split("|")[0] + _newer(FIELDS[key].since if key in FIELDS else 1),
            *(_spanish(names), SETTING_NOTES[key], _field(key)),
        )
        for key, names in SETTINGS.items()
    ]
    columns = "It has the columns Setting and Value (Ajuste, Valor).\n\n"
    header = ("Setting", "In Spanish", "Meaning", "Field")
    return _heading(layout.ABOUT) + columns + _table(header, rows)


def _sheet(sheet: Sheet) -> str:
    return _heading(sheet) + _table(("Column", "In Spanish", "Meaning", "Field"), _columns(sheet))


def _columns(sheet: Sheet) -> Iterator[tuple[str, ...]]:
    home = layout.LIST_OF[sheet.axes[0]] if sheet.axes else None
    repeated = [o for o in sheet.values if home and o.key in (v.key for v in home.values)]
    for column in sheet.columns:
        if column not in repeated:
            title = f"**{column.title}**" if column.need == "required" else column.title
            title += _newer(column.since, sheet.since)
            yield title, _spanish(column.names), _meaning(column), _field(column.key)
    if home and repeated:
        meaning = f"Replace the value on {home.title} in these periods. Blank: unchanged."
        yield ", ".join(column.title for column in repeated), "As above", meaning, ""


def _meaning(column: Column) -> str:
    return column.note + (" A rate." if column.key in FIELDS and FIELDS[column.key].rate else "")


def _words() -> str:
    titles = {o.key: o.title for sheet in SHEETS for o in sheet.columns if o.type == "choice"}
    titles |= {"flag": "Yes or no", "period": "Period", "limit": "Limits"}
    rows = [
        (
            title,
            ", ".join(layout.titles(CHOICES[key]).values()),
            ", ".join(map(_spanish, CHOICES[key].values())),
        )
        for key, title in titles.items()
    ]
    return "### Words in cells\n\n" + _table(("Column", "English", "Spanish"), rows)


if __name__ == "__main__":
    path = Path(sys.argv[1])
    path.write_text(updated(path.read_text(encoding="utf-8")), encoding="utf-8", newline="\n")
