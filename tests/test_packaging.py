"""The wheel holds all that Kaltplan reads, and runs away from the checkout."""

import os
import re
import subprocess
import sys
import tomllib
import zipfile
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
SHIPPED = {
    "app": "app",
    "templates": "app/bundled/templates",
    "static": "app/bundled/static",
    "migrations": "app/bundled/migrations",
    "docs/manual": "app/bundled/docs/manual",
}

VISIT = """
import re
import sys
from pathlib import Path

from fastapi.testclient import TestClient

from app import resources
from app.catalog.catalog import DATA, builtin_catalog
from app.sizing.example import example_plan
from app.sizing.section.steps import size_project
from app.text.words import words
from app.web.application import create_app
from app.web.settings import Settings

site = Path(sys.argv[1])
for folder in (resources.TEMPLATES, resources.STATIC, resources.MIGRATIONS, resources.MANUAL, DATA):
    assert folder.is_dir() and folder.is_relative_to(site), folder
assert any(resources.FONTS.iterdir())
assert size_project(example_plan(builtin_catalog(), words())).pipe_count == 13

application = create_app(Settings(database_url="sqlite:///wheel.sqlite3"))
with TestClient(application, base_url="http://localhost") as client:
    assert client.get("/healthz").status_code == 200
    page = client.get("/")
    assert page.status_code == 200 and "Kaltplan" in page.text
    assets = re.findall(r'(?:href|src)="([^"]*/static/[^"]+)"', page.text)
    assert assets
    for asset in assets:
        assert client.get(asset).status_code == 200, asset
    assert "<mark>" in client.get("/help?q=Dicke").text

ours = [module for name, module in sys.modules.items() if name.split(".")[0] == "app"]
assert all(Path(module.__file__).is_relative_to(site) for module in ours)
"""

COMMAND = """
import sys
from importlib.metadata import Distribution
from pathlib import Path

(info,) = Path(sys.argv[1]).glob("*.dist-info")
command = Distribution.at(info).entry_points["kaltplan"].load()
sys.argv = ["kaltplan", "serve", "--help"]
command()
"""


def python(*arguments, cwd, **variables):
    environment = {k: v for k, v in os.environ.items() if not k.startswith("KALTPLAN_")}
    done = subprocess.run(
        [sys.executable, *map(str, arguments)],
        cwd=cwd,
        env=environment | variables,
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stderr
    return done.stdout


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    """The unpacked wheel."""
    folder = tmp_path_factory.mktemp("wheel").resolve()
    python("-m", "hatchling", "build", "-t", "wheel", "-d", folder, cwd=ROOT)
    (wheel,) = folder.glob("*.whl")
    with zipfile.ZipFile(wheel) as archive:
        archive.extractall(folder / "site")
    return folder / "site"


def files_under(folder):
    found = (path for path in folder.rglob("*") if path.is_file())
    return {path.relative_to(folder) for path in found if "__pycache__" not in path.parts}


@pytest.mark.parametrize(("source", "target"), SHIPPED.items())
def test_the_wheel_holds_every_file(site, source, target):
    expected = files_under(ROOT / source)
    assert expected
    assert expected - files_under(site / target) == set()


def test_the_wheel_serves_from_another_folder(site, tmp_path):
    python("-c", VISIT, site, cwd=tmp_path, PYTHONPATH=str(site))
    assert (tmp_path / "wheel.sqlite3").exists()


def test_the_wheel_brings_the_command(site, tmp_path):
    assert "database" in python("-c", COMMAND, site, cwd=tmp_path, PYTHONPATH=str(site))


def test_every_dependency_is_pinned_and_no_pin_names_a_host():
    def name(requirement):
        return re.sub(r"[._-]+", "-", re.match(r"[\w.-]+", requirement)[0]).lower()

    lines = (ROOT / "constraints.txt").read_text(encoding="utf-8").splitlines()
    pins = [line for line in lines if not line.startswith("#")]
    assert [pin for pin in pins if not re.fullmatch(r"[\w.-]+==[\w.!+]+", pin)] == []
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    required = project["dependencies"] + project["optional-dependencies"]["dev"]
    assert set(map(name, required)) - set(map(name, pins)) == set()
