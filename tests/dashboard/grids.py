"""An editable table is a canvas, so the keyboard is the way in."""

from playwright.sync_api import expect


def type_in_cell(page, row, column, value):
    """`row` is the text of the row's first cell, and `column` how its header starts."""
    editor = page.get_by_test_id("stDataFrame")
    expect(editor.locator("td", has_text=row).first).to_be_attached()
    header, *rows = editor.locator("table").evaluate(
        "t => [...t.rows].map(r => [...r.cells].map(c => c.textContent))"
    )
    down = next(at for at, cells in enumerate(rows) if row in cells)
    across = next(at for at, title in enumerate(header) if title.startswith(column))
    editor.click(position={"x": 70, "y": (down + 1.5) * 33})
    selected = editor.locator("[aria-selected=true]")
    expect(selected).to_have_text(row)
    start = rows[down].index(row)
    for at in range(start + 1, across + 1):
        page.keyboard.press("ArrowRight")
        expect(selected).to_have_attribute("aria-colindex", str(at + 1))
    page.keyboard.press("Enter")
    field = page.locator("#portal input")
    field.fill(value)
    field.press("Enter")
