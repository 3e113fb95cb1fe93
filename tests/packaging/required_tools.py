"""A pytest plugin. With BLENDCORE_REQUIRE_TOOLS=1, skipping for want of a program is a failure.
So is any other skip, where the public instances are at hand."""

import os
import re

import pytest

from benchmarks.harness import REFERENCE

TOOLS = re.compile("chromium|libreoffice|soffice|poppler|pdfto", re.IGNORECASE)


def _insist(report):
    required = os.environ.get("BLENDCORE_REQUIRE_TOOLS") == "1"
    skipped = report.skipped and isinstance(report.longrepr, tuple)
    if required and skipped and (TOOLS.search(reason := report.longrepr[2]) or REFERENCE.is_dir()):
        report.outcome, report.longrepr = "failed", f"This must run here. {reason}"
    return report


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    return _insist((yield))


@pytest.hookimpl(wrapper=True)
def pytest_make_collect_report():
    return _insist((yield))
