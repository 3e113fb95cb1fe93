"""Packages import only from those before them in the table of docs/architecture.md."""

import re
from pathlib import Path

from tests.features.test_completeness import imported_by

ROOT = Path(__file__).parents[2]


def test_imports_point_one_way():
    page = (ROOT / "docs" / "architecture.md").read_text(encoding="utf-8")
    cells = re.findall(r"^\| (`\w+/`.*?) \|", page, re.MULTILINE)
    layers = [name for cell in cells for name in re.findall(r"`(\w+)/`", cell)]
    assert set(layers) == {path.parent.name for path in ROOT.glob("blendcore/*/__init__.py")}
    backwards = [
        (package, name)
        for i, package in enumerate(layers)
        for name in imported_by(ROOT / "blendcore" / package)
        if name.startswith(tuple(f"blendcore.{later}." for later in layers[i + 1 :]))
    ]
    assert backwards == []
