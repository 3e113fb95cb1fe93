"""A chart as a specification, a drawing or a bitmap, made without a browser or a network."""

import json
import re
from typing import Any

import vl_convert

from blendcore.views.charts.style import INK, Chart

_FONT = "Arial, Liberation Sans, Helvetica, sans-serif"  # all with the same widths
_PRINT_INK = "#1c2533"
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def spec_of(chart: Chart) -> dict[str, Any]:
    spec = chart.to_dict(validate=False)
    return spec | {"config": spec["config"] | {"font": _FONT}}


def picture(chart: Chart, ink: str = _PRINT_INK) -> str:
    """SVG with text in the colour `ink`."""
    spec = spec_of(chart)
    spec["config"] = json.loads(json.dumps(spec["config"]).replace(INK, ink)) | {"aria": False}
    text = _NOT_IN_XML.sub(" ", json.dumps(spec, ensure_ascii=False))
    return _NOT_IN_XML.sub(" ", vl_convert.vegalite_to_svg(text, allowed_base_urls=[]))


def bitmap(chart: Chart, scale: float) -> bytes:
    """PNG on white."""
    return vl_convert.svg_to_png(picture(chart.properties(background="white")), scale=scale)
