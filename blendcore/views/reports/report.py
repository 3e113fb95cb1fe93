"""A report for a manager: one offline HTML file, a PDF or an Excel workbook."""

import re
from collections.abc import Callable, Sequence
from dataclasses import asdict
from functools import cache
from importlib.resources import files
from typing import Any

import jinja2
import pandas as pd
import vl_convert

from blendcore.errors import InputError, Problem
from blendcore.views import typeface
from blendcore.views.charts.rendering import picture, spec_of
from blendcore.views.charts.style import Chart
from blendcore.views.compared_runs import NamedRun
from blendcore.views.figures import Style, as_text, style_of
from blendcore.views.reports import document
from blendcore.views.reports.excel import workbook
from blendcore.views.reports.pdf import pdf_from

MEDIA_TYPES = {
    "html": "text/html",
    "pdf": "application/pdf",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
}
_MOST_ROWS_ON_SCREEN = 2000
_MOST_ROWS_ON_PAPER = 60


def report(
    entries: Sequence[NamedRun],
    kind: str,
    *,
    title: str = "",
    notes: str = "",
    appendix: bool = True,
) -> bytes:
    """The content of the file: a page that answers alone, and then the appendix.

    The first entry's instance is the baseline.
    """
    if kind not in MEDIA_TYPES:
        raise InputError(Problem("Report", f'there is no format "{kind}". Use html, pdf or xlsx.'))
    if not entries:
        raise InputError(Problem("Report", "it has no runs. Choose at least one."))
    cover = document.cover(entries, title, notes)
    if kind == "xlsx":
        return workbook(cover, entries, appendix)
    return (_html if kind == "html" else _pdf)(
        cover, document.sections(entries) if appendix else []
    )


def _template(name: str) -> str:
    return (files("blendcore.views.reports") / "templates" / name).read_text(encoding="utf-8")


def _listing(frame: pd.DataFrame, most_rows: int) -> dict[str, Any]:
    """A table as text. `shares` are the relative widths that suit its columns."""
    texts = as_text(frame).head(most_rows)
    hidden = len(frame) - len(texts)
    numeric = [style_of(frame, column) != Style.TEXT for column in frame.columns]
    shares = [
        max(*map(len, column.split()), len(column) / 2.5, min(max(map(len, texts[column])), 34)) + 3
        for column in frame.columns
    ]
    return {
        "columns": list(frame.columns),
        "numeric": numeric,
        "shares": shares,
        "rows": texts.to_numpy().tolist(),
        "more": f"The Excel report’s appendix has {hidden:,} more rows." if hidden else "",
    }


def _content(
    cover: document.Cover,
    sections: Sequence[document.Section],
    draw: Callable[[Chart], Any],
    on_paper: bool,
) -> dict[str, Any]:
    """What a template receives: plain values only."""
    most_rows = _MOST_ROWS_ON_PAPER if on_paper else _MOST_ROWS_ON_SCREEN

    def part(block: document.Block) -> dict[str, Any]:
        heading = {"title": block.title, "caption": block.caption}
        if isinstance(block.content, pd.DataFrame):
            return heading | _listing(block.content, most_rows)
        return heading | {"chart": draw(block.content)}

    def fits(block: document.Block) -> bool:
        return not (on_paper and block.long_listing)

    brief = cover.briefing
    return {
        "title": cover.title,
        "subtitle": cover.subtitle,
        "notes": cover.notes,
        "verdict": asdict(brief.answer),
        "tiles": brief.tiles,
        "table": None if brief.table is None else _listing(brief.table, most_rows),
        "parts": list(brief.parts.items()),
        "cautions": brief.cautions,
        "chart": None if brief.chart is None else draw(brief.chart),
        "footer": document.FOOTER,
        "sections": [
            {
                "title": section.title,
                "paragraphs": section.paragraphs,
                "blocks": [part(block) for block in section.blocks if fits(block)],
            }
            for section in sections
        ],
    }


@cache
def _vega() -> str:
    """The charting library, as text that can stand within a script element."""
    bundle = vl_convert.javascript_bundle()  # type: ignore[call-arg]  # its stub lacks the default
    return re.sub(r"<(?=/script|!--)", r"\\x3c", bundle, flags=re.I)


def _html(cover: document.Cover, sections: Sequence[document.Section]) -> bytes:
    environment = jinja2.Environment(autoescape=True, trim_blocks=True)
    page = environment.from_string(_template("report.html"))
    content = _content(cover, sections, spec_of, on_paper=False)
    return page.render(content, vega=_vega(), font=typeface.style_sheet()).encode(errors="replace")


def _pdf(cover: document.Cover, sections: Sequence[document.Section]) -> bytes:
    return pdf_from(_template("report.typ"), _content(cover, sections, picture, on_paper=True))
