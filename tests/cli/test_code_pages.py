"""Output that is redirected on Windows has a code page, as PYTHONIOENCODING gives it here."""

import io
import os
import subprocess
import sys

import pytest

from blendcore.cli import terminal
from blendcore.files.write import write
from tests.dashboard.plants import depot

NAME = "Мазут ñ 重油"


def test_a_loss_keeps_its_sign_and_a_tank_its_name(tmp_path):
    """The 40 that must be sold cost 11 each, and fetch 1."""
    write(depot(price=1, sour=NAME), tmp_path / "loss.xlsx")
    command = [sys.executable, "-m", "blendcore", "solve", tmp_path / "loss.xlsx", "--threads=1"]
    said = subprocess.check_output(command, env=os.environ | {"PYTHONIOENCODING": "cp1252"})
    assert b"Profit -$400" in said and b"?" not in said
    assert NAME in said.decode()


@pytest.mark.parametrize("page", ["cp1252", "cp1251", "cp437", "cp932", "ascii"])
@pytest.mark.parametrize("name", ["stdout", "stderr"])
@pytest.mark.parametrize("on_screen", [False, True])
def test_nothing_is_lost_in_any_code_page(page, name, on_screen, monkeypatch):
    class Target(io.BytesIO):
        def isatty(self):
            return on_screen

    target = Target()
    original = io.TextIOWrapper(target, page)
    monkeypatch.setattr(sys, name, original)
    terminal.prepare_streams()
    (terminal.say if name == "stdout" else terminal.warn)(f"−5 {NAME}")
    expected = f"-5 {NAME}".encode(page if on_screen else "utf-8", "backslashreplace")
    assert target.getvalue().rstrip() == expected
