"""What a reader sees of a chart or a table."""

import xml.etree.ElementTree as ET

from blendcore.views.charts.rendering import picture
from blendcore.views.figures import as_text


def texts(chart):
    """Every text that Vega really draws, once the specification has passed Altair's schema."""
    chart.to_dict()
    return [node.text or "" for node in ET.fromstring(picture(chart)).iterfind(".//{*}text")]


def drawn_rows(chart):
    return [row for rows in chart.to_dict(validate=False)["datasets"].values() for row in rows]


def rows(frame):
    return as_text(frame).to_numpy().tolist()
