"""run.py, with the installer replaced: the real set-up is how CI gets to run these tests."""

import os
import subprocess
import sys
import sysconfig
import zipfile
from pathlib import Path

import pytest

import run

OFFLINE = """WARNING: Retrying (Retry(total=0)) after connection broken by 'NewConnectionError(...)'
ERROR: Could not find a version that satisfies the requirement hatchling (from versions: none)
ERROR: No matching distribution found for hatchling"""


def ended(status, said=""):
    return subprocess.CompletedProcess([], status, said)


@pytest.fixture
def commands(tmp_path, monkeypatch):
    python, called = tmp_path / ".venv" / "python", []
    python.parent.mkdir()
    python.touch()
    (tmp_path / "pyproject.toml").write_text("first")
    for name, value in {"ROOT": tmp_path, "VENV": python.parent, "PYTHON": str(python)}.items():
        monkeypatch.setattr(run, name, value)
    monkeypatch.setattr(subprocess, "call", lambda command, cwd: 0)
    monkeypatch.setattr(run, "pip", lambda *words: called.append(words[-1]) or ended(0))
    return called


def test_it_installs_again_only_for_more_or_other_requirements(commands, tmp_path):
    for extra in ("", "", "dev", "dev", ""):
        run.set_up(extra)
    (tmp_path / "pyproject.toml").write_text("second")
    run.set_up("")
    assert commands == [".", ".[dev]", "."]


def test_a_failed_set_up_is_tried_again(commands, monkeypatch):
    with monkeypatch.context() as patch, pytest.raises(SystemExit, match="network"):
        patch.setattr(run, "pip", lambda *_: ended(1, OFFLINE))
        run.set_up("")
    run.set_up("")
    assert commands[-1] == "."


def offer(folder, name, tag):
    with zipfile.ZipFile(folder / f"{name}-1.0-{tag}.whl", "w") as wheel:
        about = f"{name}-1.0.dist-info"
        wheel.writestr(f"{about}/METADATA", f"Metadata-Version: 2.1\nName: {name}\nVersion: 1.0\n")
        wheel.writestr(f"{about}/WHEEL", f"Wheel-Version: 1.0\nTag: {tag}\n")


@pytest.mark.parametrize("lacking", ["this Python", "this processor"])
def test_a_missing_wheel_is_named_with_the_python_to_use(lacking, tmp_path, monkeypatch):
    """Real pip, with a folder of invented wheels for its index."""
    other = "3.13" if sys.version_info[:2] == (3, 12) else "3.12"
    here = sysconfig.get_platform().replace("-", "_").replace(".", "_")
    python = f"cp{other.replace('.', '')}"
    offer(tmp_path, "invented", f"{python}-none-{here if lacking == 'this Python' else 'abacus'}")
    monkeypatch.setenv("PIP_NO_INDEX", "1")
    monkeypatch.setenv("PIP_FIND_LINKS", str(tmp_path))
    monkeypatch.setattr(run, "PYTHON", sys.executable)
    monkeypatch.setattr(run, "KNOWN_PYTHONS", (other,))
    said = run.diagnosis(run.pip("download", "--dest", str(tmp_path), "invented>=1").stdout)
    assert said.startswith("invented>=1 has no wheel") and "network" not in said
    assert sys.version.split()[0] in said and sysconfig.get_platform() in said
    assert (f"one for Python {other}" if lacking == "this Python" else "64-bit Python 3.11") in said


@pytest.mark.parametrize(
    ("said", "advice"),
    [
        (OFFLINE, "network connection"),
        (OFFLINE.replace("none", "0.1, 0.2"), "hatchling has no wheel"),
        ("  ERROR: Failed building wheel for highspy", "highspy has no wheel"),
        ("error: metadata-generation-failed", "no wheel for Python 9, and could not be compiled"),
        ("OSError: [Errno 28] No space left on device", "disk is full"),
        ("OSError: [Errno 13] Permission denied", "pip's message above"),
    ],
)
def test_each_failure_of_pip_gets_its_own_advice(said, advice, monkeypatch):
    monkeypatch.setattr(run, "pip", lambda *_: ended(1))
    monkeypatch.setattr(run, "this_python", lambda: "Python 9")
    assert advice in run.diagnosis(said)


@pytest.mark.parametrize(
    ("required", "folder", "summary"),
    [("", ".", "2 skipped"), ("1", "missing", "1 failed, 1 skipped"), ("1", ".", "2 failed")],
)
def test_ci_allows_a_skip_only_for_want_of_the_public_instances(
    tmp_path, required, folder, summary
):
    (tmp_path / "test_skips.py").write_text(
        "import pytest\n"
        "def test_browser(): pytest.skip('no Chromium')\n"
        "def test_other(): pytest.skip('no public instances')\n"
    )
    settings = {
        "BLENDCORE_REQUIRE_TOOLS": required,
        "BLENDCORE_BENCHMARKS": str(tmp_path / folder),
        "PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1",
        "PYTHONPATH": str(Path(run.__file__).parent),
    }
    command = [sys.executable, "-m", "pytest", "-p", "tests.packaging.required_tools"]
    done = subprocess.run(command, cwd=tmp_path, env=os.environ | settings, capture_output=True)
    assert summary in done.stdout.decode()
