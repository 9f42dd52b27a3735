"""`kaltplan climate`, and a climate year in the commands on a list."""

import json

import pytest

from tests.cli.test_list_commands import pipes, run
from tests.exchange.test_climate_files import SHARED
from tests.support.climate_files import logger
from tests.support.pages import pdf_text

LIST = "DN;Length;Medium °C\n50;10;6"


@pytest.fixture
def humid(tmp_path):
    path = tmp_path / "keller.csv"
    path.write_bytes(logger(row="{};25;80"))
    return path


def test_climate_shows_what_was_read(humid):
    result = run("climate", humid, "--json")
    found = json.loads(result.stdout)
    assert (found["hours"], found["mean_c"], found["first"]) == (48, 25, "2025-07-13T00:00")
    assert found["max_dew_point_c"] == pytest.approx(21.3, abs=0.05)
    assert "summer is missing" in result.stderr
    assert "13 Jul 2025 to 14 Jul 2025" in run("climate", humid).stdout
    refused = run("climate", "-", text=logger(row="{};25;0.8"))
    assert refused.exit_code == 2 and "between 0 and 1" in refused.stderr


def test_the_hours_allowed_set_the_floor(humid):
    strict, lax = (
        pipes(run("size", "-", "--json", "--climate-year", humid, "--wet-hours", n, text=LIST))[0]
        for n in (0, 48)
    )
    assert strict["wet_hours"] == 0 and strict["protection_mm"] >= lax["protection_mm"]
    table = run("size", "-", "--climate-year", humid, "--wet-hours", 0, text=LIST).stdout
    assert "Wet h" in table and "climate year keller" in table


@pytest.mark.parametrize(("room", "floor_mm", "wet"), [((), 50, 35), (("--room-c", 18), 30, 16)])
def test_a_real_year(room, floor_mm, wet):
    if not (path := SHARED / "SMA_2023_DRY.csv").exists():
        pytest.skip("the weather services' files are not in ../shared/climate")
    options = ("--climate-year", path, "--wet-hours", 50, "--energy-rule", "none", *room)
    (pipe,) = pipes(run("size", "-", "--json", *options, text=LIST))
    assert (pipe["thickness_mm"], pipe["wet_hours"]) == (floor_mm, pytest.approx(wet, abs=2))


def test_heating_keeps_its_own_air(humid):
    options = ("size", "-", "--json", "--climate-year", humid, "--wet-hours", 0)
    mixed = LIST + "\n50;10;70"
    assert "--ambient-c" in run(*options, text=mixed).stderr
    result = run(*options, "--ambient-c", 15, text=mixed)
    assert [pipe["wet_hours"] for pipe in pipes(result)] == [0, None]
    assert [one["ambient_c"] for one in json.loads(result.stdout)["sections"]] == [25, 15]


@pytest.mark.parametrize(
    ("options", "named"),
    [
        (("--climate-year", "a.csv"), "needs --wet-hours"),
        (("--wet-hours", 5), "--wet-hours: This holds only together with --climate-year"),
        (("--room-c", 18), "--room-c: This holds only"),
        (("--climate-year", "a.csv", "--wet-hours", -1), "--wet-hours: "),
        (("--climate-year", "a.csv", "--wet-hours", 1, "--room-c", 99), "--room-c: "),
        (("--climate-year", "a.csv", "--wet-hours", 1), "a.csv: No such file"),
    ],
)
def test_options_that_do_not_fit(options, named):
    result = run("size", "-", *options, text=LIST)
    assert result.exit_code == 2 and named in result.stderr


@pytest.mark.parametrize("command", ["tender", "proof"])
def test_documents_name_the_year(command, humid, tmp_path, no_pdf):
    out = tmp_path / "out.pdf"
    result = run(command, "-", "-o", out, "--climate-year", humid, "--wet-hours", 0, text=LIST)
    assert result.exit_code == 0, result.stderr
    assert "keller" in pdf_text(out.read_bytes())
