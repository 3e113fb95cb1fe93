"""Typst templates as PDF, in the font that the charts were measured in."""

import json
from functools import cache
from typing import Any

import typst

from blendcore.views import typeface


@cache
def _fonts() -> typst.Fonts:
    """The machine's fonts only stand in for letters that the shipped one lacks."""
    return typst.Fonts(font_paths=[typeface.folder()])


def pdf_from(template: str, content: dict[str, Any]) -> bytes:
    """The template reads `json(bytes(sys.inputs.content))`, whose strings are never markup."""
    data = json.dumps(content, ensure_ascii=False).encode(errors="replace").decode()
    source = f'#set text(font: "{typeface.FAMILY}")\n{template}'
    return typst.compile(source.encode(), font_paths=_fonts(), sys_inputs={"content": data})
