"""An invented first plant, entered on the New plant page as a planner would."""

from tests.dashboard.harness import settle

ASSAY = [
    ["Component", "Cost", "Stock", "Octane", "Sulfur (ppm)"],
    ["Reformate", "98", "6000", "100", "2"],
    ["Cracked", "86", "9000", "92", "18"],
    ["Naphtha", "70", "4000", "72", "6"],
]
GRADES = {
    "Regular": {"Price": 95, "Can sell": 8000, "Octane min": 88, "Sulfur max": 12},
    "Premium": {"Price": 104, "Can sell": 4000, "Octane min": 95, "Sulfur max": 10},
}


def enter(page):
    """Fill in the page. Returns each value that was typed or pasted, with the assay's headers."""
    entered = []

    def fill(label, *values, row=0, text=None):
        entered.extend(values)
        field = page.get_by_label(label, exact=True).nth(row)
        field.fill(text or ", ".join(map(str, values)))
        field.blur()
        settle(page)

    fill("Name", "Terminal")
    fill("Days", 4)
    fill("Amounts in", "bbl")
    fill("Currency", "$")
    fill("Assay", *(c for row in ASSAY for c in row), text="\n".join(map("\t".join, ASSAY)))
    fill("Names of the tanks", "TK-1")
    fill("Capacity", 8000)
    fill("Names of the grades", *GRADES)
    for row, figures in enumerate(GRADES.values()):
        for label, value in figures.items():
            fill(label, value, row=row)
    return entered
