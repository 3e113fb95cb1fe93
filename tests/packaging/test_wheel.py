import ast
import re
import subprocess
import sys
import tomllib
import zipfile
from importlib.metadata import packages_distributions
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
PLACES = {
    "app.py": "blendcore/_app/",
    "pages/*.py": "blendcore/_app/",
    ".streamlit/config.toml": "blendcore/_app/",
    "sample_data/*.xlsx": "blendcore/",
    "blendcore/**/*.py": "",
    "blendcore/views/reports/templates/*": "",
    "blendcore/dashboard/*.*": "",
    "blendcore/dashboard/gate/*.html": "",
}


@pytest.fixture(scope="module")
def wheel(tmp_path_factory):
    folder = tmp_path_factory.mktemp("wheel")
    build = [sys.executable, "-m", "build", "--wheel", "--no-isolation", "--outdir", folder, ROOT]
    subprocess.run(build, check=True, capture_output=True)
    with zipfile.ZipFile(next(folder.glob("*.whl"))) as archive:
        return archive.namelist()


@pytest.mark.parametrize("pattern", PLACES)
def test_the_wheel_holds_the_package_the_dashboard_and_the_samples(wheel, pattern):
    expected = {PLACES[pattern] + path.relative_to(ROOT).as_posix() for path in ROOT.glob(pattern)}
    assert expected and expected <= set(wheel)


def test_the_wheel_installs_nothing_beside_the_package(wheel):
    assert all(re.match(r"blendcore(/|-.*\.dist-info/)", name) for name in wheel)
    assert not [name for name in wheel if name.endswith((".pyc", "secrets.toml"))]
    assert any(name.endswith("/LICENSE") for name in wheel)


def imported(path):
    for node in ast.walk(ast.parse(path.read_bytes())):
        if isinstance(node, ast.Import):
            yield from (alias.name.partition(".")[0] for alias in node.names)
        elif isinstance(node, ast.ImportFrom) and not node.level:
            yield node.module.partition(".")[0]


def test_every_library_that_the_product_imports_is_declared():
    def canonical(requirement):
        return re.match(r"[\w.-]+", requirement)[0].lower().replace("_", "-")

    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    extras = project["optional-dependencies"]
    declared = {*map(canonical, project["dependencies"] + extras["dask"] + extras["oidc"])}
    sources = [path for pattern in PLACES if ".py" in pattern for path in ROOT.glob(pattern)]
    used = {name for path in sources for name in imported(path)}
    providers = packages_distributions()
    libraries = used - set(sys.stdlib_module_names) - {"blendcore"}
    assert {
        n for n in libraries if not declared & {*map(canonical, providers.get(n, [n]))}
    } == set()
