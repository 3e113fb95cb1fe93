import io
import os
import re
import shutil
import subprocess
import xml.etree.ElementTree as ET
import zipfile

import openpyxl
import pytest
from playwright.sync_api import sync_playwright

from blendcore.errors import InputError
from blendcore.solve.result import Status
from blendcore.views.charts.gantt import gantt_chart
from blendcore.views.charts.network import network_chart
from blendcore.views.charts.rendering import picture
from blendcore.views.charts.schedule import profit_chart, recipes_chart
from blendcore.views.charts.tanks import levels_chart, quality_chart
from blendcore.views.reports import document
from blendcore.views.reports.pdf import pdf_from
from blendcore.views.reports.report import MEDIA_TYPES, report
from blendcore.views.typeface import FAMILY
from tests.views.plants import FLOWS, HOSTILE, entry, hostile_study, plant, study

TITLE = "</title><script>alert(1)</script> #import"
NOTES = '=1+1\n</script><img src=x onerror=alert(1)>\n![x](y) *bold* #panic("no") $x$ @a'


def tool(name, *commands):
    found = next(filter(None, map(shutil.which, commands)), None)
    if found is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{name} is not on PATH")
    return found


def cells(book):
    return [cell for sheet in book for row in sheet.iter_rows() for cell in row if cell.value]


def test_html_draws_its_charts_offline_and_shows_names_as_text(tmp_path):
    commands = (os.environ.get("BLENDCORE_CHROMIUM", "chromium"), "chromium-browser")
    chromium = tool("Chromium", *commands)
    path = tmp_path / "report.html"
    path.write_bytes(report(hostile_study(), "html", title=TITLE, notes=NOTES))
    trouble = []
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium)
        page = browser.new_context(offline=True).new_page()
        page.on("request", lambda request: request.url == path.as_uri() or trouble.append(request))
        page.on("console", lambda message: message.type == "error" and trouble.append(message))
        page.on("pageerror", lambda error: trouble.append(error))
        page.on("dialog", lambda dialog: (trouble.append(dialog), dialog.dismiss()))
        page.goto(path.as_uri())
        charts = page.locator(".chart")
        charts.last.locator("svg").wait_for()
        assert charts.count() >= 12
        assert all(chart.locator("svg .role-mark path").count() for chart in charts.all())
        assert page.title() == page.locator("h1").inner_text() == TITLE
        assert page.locator(".note").first.inner_text() == NOTES
        assert (
            page.locator(".verdict strong").inner_text().startswith("“{=SUM(1)}” adds 140.00 <i>")
        )
        assert page.locator("main img, main b, main i, main r").count() == 0
        page.locator(".chart .role-mark text", has_text=HOSTILE[1]).first.hover()
        assert HOSTILE[1] in page.locator("#vg-tooltip-element.visible").inner_text()
        browser.close()
    assert trouble == []


def test_pdf_opens_with_the_conclusion_and_shows_names_as_text():
    pdftotext = tool("pdftotext (Poppler)", "pdftotext")
    pdf = report(hostile_study(), "pdf", title=TITLE, notes=NOTES)
    read = subprocess.run([pdftotext, "-raw", "-", "-"], input=pdf, capture_output=True, check=True)
    text = "".join(read.stdout.decode().replace("\u200b", "").split())
    order = [
        TITLE,
        "adds 140.00 <i>",
        NOTES,
        "Appendix",
        "Comparison of scenarios",
        "Recipes",
        "Assumptions",
    ]
    places = [text.index("".join(words.split())) for words in order]
    assert places == sorted(places)
    assert all("".join(name.split()) in text for name in HOSTILE)


def test_workbook_holds_no_formula_or_link():
    content = report(hostile_study(), "xlsx", title="=1+1", notes=NOTES)
    found = cells(openpyxl.load_workbook(io.BytesIO(content)))
    assert {cell.data_type for cell in found} == {"s", "n"}
    assert not any(cell.hyperlink for cell in found)
    expected = {*HOSTILE, *NOTES.splitlines(), "{=SUM(1)}", "<r>x</r>", "=A1"}
    assert expected <= {str(cell.value).strip() for cell in found}


def test_workbook_has_formatted_numbers_and_rounds_bounds_up():
    content = report(study(), "xlsx", title="Week 9")
    book = openpyxl.load_workbook(io.BytesIO(content))
    assert book.sheetnames == [
        "Summary", "Scenarios", "Comparison", "Model size", "Changes", "Charts", "Profit",
        "Transfers", "Stock", "Deliveries", "Shortfalls", "Purchases", "Fills", "Recipes",
        "Giveaway", "Giveaway in money", "Limits that bind", "Assumptions",
    ]  # fmt: skip
    assert book["Summary"]["A4"].value == "“Dearer” adds $140.00, or 29 %."
    sheet = book["Comparison"]
    header = sheet[int(sheet.freeze_panes[1:]) - 1]
    bound = next(cell for cell in header if cell.value == "Bound ($)").offset(row=2)
    assert (bound.value, bound.number_format) == (500.01, "#,##0.00")
    assert header[0].font.bold
    assert any(name.endswith(".png") for name in zipfile.ZipFile(io.BytesIO(content)).namelist())


@pytest.mark.parametrize("kind", MEDIA_TYPES)
def test_runs_without_a_schedule_still_make_a_report(kind):
    entries = [
        entry("Stuck", plant(max_flow=1), None, None, Status.INFEASIBLE),
        entry("Late", plant(currency="€"), None, None, Status.TIME_LIMIT),
    ]
    start = {"html": b"<!DOCTYPE html>", "pdf": b"%PDF", "xlsx": b"PK"}[kind]
    assert report(entries, kind).startswith(start)


def test_a_long_sweep_details_the_baseline_and_the_best():
    entries = [entry(f"P{p}", plant(price=[0, 0, 0, p, 6]), FLOWS, 1e4) for p in (8, 9, 14, 7, 12)]
    titles = [section.title for section in document.sections(entries)]
    assert [title for title in titles if "schedule" in title] == [
        f"The schedule of “P{price}”" for price in (8, 14, 12)
    ]


def test_a_failure_of_the_marginal_values_costs_only_their_table(monkeypatch):
    def fail(*_):
        raise RuntimeError("The solver failed.")

    monkeypatch.setattr("blendcore.explain.marginals.marginal_values", fail)
    blocks = {b.title: b.content for s in document.sections(study()[:1]) for b in s.blocks}
    assert blocks["Limits that bind"].iloc[0, 0] == "The solver failed."
    assert "Recipes" in blocks


def test_refusals():
    with pytest.raises(InputError, match="no runs"):
        report([], "pdf")
    with pytest.raises(InputError, match="html, pdf or xlsx"):
        report(study(), "docx")


def test_without_the_appendix_one_page_answers():
    pdftotext = tool("pdftotext (Poppler)", "pdftotext")
    sweep = [entry(f"P{p}", plant(price=[0, 0, 0, p, 6]), FLOWS, 1e4) for p in range(8, 23)]
    for entries in (study(), study()[:1], sweep):
        pdf = report(entries, "pdf", appendix=False)
        text = subprocess.run([pdftotext, "-", "-"], input=pdf, capture_output=True).stdout.decode()
        assert text.count("\f") == 1 and "How sure" in text and "Appendix" not in text
    short = openpyxl.load_workbook(io.BytesIO(report(study(), "xlsx", appendix=False)))
    assert short.sheetnames == ["Summary"]
    assert {"What was changed", "Why"} <= {cell.value for cell in cells(short)}
    assert b"<section" not in report(study(), "html", appendix=False)


def clipped(pictures):
    """The words that reach past the sides of their chart in a PDF, and the fonts in it.

    Each chart is set in a wider frame, where such words can still be seen."""
    margin, framed, widths = 200, [], []
    for svg in pictures:
        width, height = map(float, re.search(r'viewBox="0 0 (\S+) ([^"]+)"', svg).groups())
        widths.append(width + 2 * margin)
        frame = (
            f'width="{widths[-1]}" height="{height}" viewBox="-{margin} 0 {widths[-1]} {height}"'
        )
        framed.append(re.sub(r'width="\S+" height="\S+" viewBox="[^"]+"', frame, svg, count=1))
    template = """#set page(width: auto, height: auto, margin: 0pt)
        #for svg in json(bytes(sys.inputs.content)).charts { page(image(bytes(svg))) }"""
    pdf = pdf_from(template, {"charts": framed})
    command = [tool("pdftotext (Poppler)", "pdftotext"), "-bbox", "-", "-"]
    boxes = subprocess.run(command, input=pdf, capture_output=True, check=True).stdout
    words = []
    for page, width in zip(ET.fromstring(boxes).findall(".//{*}page"), widths, strict=True):
        for word in page.findall("{*}word"):
            left, right = (float(word.get(x)) / float(page.get("width")) for x in ("xMin", "xMax"))
            words += [word.text] * (min(left, 1 - right) * width < margin)
    return words, re.findall(rb"/BaseFont ?/(?:\w+\+)?([A-Za-z]+)", pdf)


def test_no_label_of_a_chart_is_clipped_in_a_pdf():
    names = ("Light naphtha WWWWWW", "Лёгкая нафта", "iiii llll", "Súper sin plomo 98", "MMMMMMMM")
    draws = (gantt_chart, profit_chart, recipes_chart, levels_chart, quality_chart, network_chart)
    pictures = [picture(draw(plant(names=names), FLOWS)) for draw in draws]
    words, fonts = clipped(pictures)
    assert (words, set(fonts)) == ([], {b"SourceSansPro"})
    # Drawn in another font than it was measured in, the same chart is seen to be clipped.
    assert "Supply" in clipped([pictures[1].replace(FAMILY, "DejaVu Sans Mono")])[0]
