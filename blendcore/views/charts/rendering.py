"""A chart as a specification, a drawing or a bitmap, made without a browser or a network."""

import json
import re
from functools import cache
from typing import Any

import vl_convert

from blendcore.views import typeface
from blendcore.views.charts.style import INK, Chart

_FONT = f"{typeface.FAMILY}, {typeface.FALLBACK}"
_PRINT_INK = "#1c2533"
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def spec_of(chart: Chart) -> dict[str, Any]:
    spec = chart.to_dict(validate=False)
    config, font = spec["config"], {"font": _FONT}
    return spec | {"config": config | font | {"text": config["text"] | font}}


@cache
def _load_font() -> None:
    vl_convert.register_font_directory(typeface.folder())


def picture(chart: Chart, ink: str = _PRINT_INK) -> str:
    """SVG with text in the colour `ink`."""
    _load_font()
    spec = spec_of(chart)
    spec["config"] |= {"aria": False}
    text = _NOT_IN_XML.sub(" ", json.dumps(spec, ensure_ascii=False))
    drawn = vl_convert.vegalite_to_svg(text, allowed_base_urls=[])
    return _NOT_IN_XML.sub(" ", drawn.replace(f'="{INK}"', f'="{ink}"'))


def bitmap(chart: Chart, scale: float) -> bytes:
    """PNG on white."""
    return vl_convert.svg_to_png(picture(chart.properties(background="white")), scale=scale)
