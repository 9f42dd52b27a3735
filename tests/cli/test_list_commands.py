"""`kaltplan size` and `kaltplan tender`."""

import json
import subprocess
import sys
import threading
from pathlib import Path

import pytest
from lxml import etree
from typer.testing import CliRunner

from app.catalog.catalog import DATA
from app.catalog.entries import Service
from app.cli import cli, list_options, progress
from app.sizing.model import EnergyRule
from tests.support.imports import GERMAN_MM

LISTS = Path(__file__).parents[1] / "exchange" / "lists"
SAMPLES = sorted(LISTS.glob("buerohaus*"))
CLIMATE = ("--medium-c", "-20", "--ambient-c", "20", "--rh-percent", "60")


def run(*arguments, text=None):
    return CliRunner().invoke(cli, [str(argument) for argument in arguments], input=text)


def pipes(result):
    assert result.exit_code == 0, result.stderr
    return [pipe for section in json.loads(result.stdout)["sections"] for pipe in section["pipes"]]


def test_the_three_samples_give_the_same_thicknesses():
    results = [run("size", path, "--json") for path in SAMPLES]
    assert [json.loads(result.stdout)["total_length_m"] for result in results] == [2192.8] * 3
    first, *others = (
        [(p["tag"], p["length_m"], p["outer_diameter_mm"], p["thickness_mm"]) for p in pipes(r)]
        for r in results
    )
    assert others == [first, first]


def test_options_fill_in_the_guides_example():
    (pipe,) = pipes(run("size", "-", "--json", *CLIMATE, text="DN;Length\n50;10"))
    assert (pipe["protection_mm"], pipe["cold_protection_mm"], pipe["thickness_mm"]) == (40, 60, 60)


def test_the_german_building_is_right_as_it_comes():
    result = run("size", DATA / "verwaltung-de.csv", "--json", "--country", "DE")
    assert [pipe["thickness_mm"] for pipe in pipes(result)] == GERMAN_MM
    assert all(line.startswith("Note") for line in result.stderr.splitlines())
    last = json.loads(result.stdout)["sections"][-1]
    assert (last["service"], last["medium_c"], last["legal_rule"]) == ("heating", 70, "de_heating")


def test_a_cold_section_stays_pir_and_options_set_service_and_rule():
    def section(*options):
        result = run("size", "-", "--json", "--country", "DE", *CLIMATE, *options, text="DN\n50")
        return json.loads(result.stdout)["sections"][0]

    plain = section()
    assert (plain["material"], plain["energy_rule"]) == ("pir", "guide")
    assert section("--energy-rule", "none")["pipes"][0]["cold_protection_mm"] is None
    assert section("--service", "drinking_cold")["service"] == "drinking_cold"
    milder = section("--mean-ambient-c", "10")["pipes"][0]
    assert milder["energy_kwh_per_m"] < plain["pipes"][0]["energy_kwh_per_m"]
    assert (list_options.Service, list_options.EnergyRule) == (Service, EnergyRule)


def test_the_table_and_the_rows_not_taken():
    result = run("size", LISTS / "buerohaus-excel.csv")
    assert "Tiefkühlsole, Lager UG" in result.stdout
    assert result.stdout.endswith("13 pipes, 2,192.8 m\n")
    assert "Row 18 is not taken (Sum)" in result.stderr


def test_options_settle_what_is_ambiguous():
    options = ("--column", "a=dn", "--column", "B=length_m:cm", "--decimal-mark", ",")
    result = run("size", "-", "--json", "--header-row", 0, *options, *CLIMATE, text="50;1.240")
    assert pipes(result)[0]["length_m"] == 12.4
    result = run("size", LISTS / "merged.xls", "--json", "--system", "Tiefkühlsole")
    assert [pipe["tag"] for pipe in pipes(result)] == ["L13"]
    assert "“Sole Kühlräume” is not taken: 2 pipes" in result.stderr


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("size", "-"), "Medium temperature is missing in row 2"),
        (("size", "-", *CLIMATE), "Row 3, column B “Length”: “x” is not a number."),
        (("size", "-", "--rh-percent", "120"), "--rh-percent: Values from 1 to 100"),
        (("size", "-", "--medium-c", "nan"), "--medium-c: “nan” is not a number."),
        (("size", "-", "--jacket", "gold"), "--jacket: “gold” is not in the catalogue"),
        (("size", "-", "--column", "Z=dn"), "--column: “Z” is not known"),
        (("size", "-", "--encoding", "none"), "cannot be read as none"),
        (("size", LISTS / "merged.xlsx", "--sheet", "Wärme"), "Possible: Kälte, Deckblatt"),
        (("size", LISTS / "absent.csv"), "absent.csv"),
        (("tender", "-", "-o", "out.docx"), "must end in one of .pdf, .xlsx, .x83"),
        (("tender", LISTS / "merged.xlsx", "-o", LISTS / "merged.xlsx"), "would overwrite"),
    ],
)
def test_bad_input_exits_with_2(arguments, message):
    result = run(*arguments, text="DN;Length\n50;1\n40;x")
    assert (result.exit_code, result.stdout) == (2, "")
    assert message in result.stderr


@pytest.mark.parametrize(
    ("ending", "start"), [pytest.param("pdf", b"%PDF", marks=pytest.mark.pdf), ("xlsx", b"PK")]
)
def test_tender_files(tmp_path, ending, start):
    output = tmp_path / f"tender.{ending}"
    assert run("tender", SAMPLES[0], "-o", output).exit_code == 0
    assert output.read_bytes().startswith(start)


@pytest.mark.parametrize("path", SAMPLES, ids=lambda path: path.name)
def test_the_metres_of_the_x83_add_up(tmp_path, path):
    assert run("tender", path, "-o", tmp_path / "tender.X83").exit_code == 0
    items = etree.parse(tmp_path / "tender.X83").iterfind(".//{*}Item")
    metres = sum(float(i.findtext("{*}Qty")) for i in items if i.findtext("{*}QU") == "m")
    assert metres == pytest.approx(2192.8)


def test_no_tender_is_written_where_no_thickness_suffices(tmp_path):
    text = "DN;Length;Medium;Air;RH\n50;1;-20;30;99"
    result = run("tender", "-", "-o", tmp_path / "tender.x83", text=text)
    assert (result.exit_code, list(tmp_path.iterdir())) == (2, [])


def test_size_loads_no_server_and_no_database():
    command = [sys.executable, "-X", "importtime", "-m", "app.cli", "size", SAMPLES[0]]
    loaded = subprocess.run(command, capture_output=True, text=True, check=True).stderr
    assert [
        name for name in ("fastapi", "sqlalchemy", "scipy", "weasyprint") if name in loaded
    ] == []


def test_progress_shows_on_a_terminal_and_is_wiped(monkeypatch):
    class Terminal:
        text, flushed = "", threading.Event()
        flush = flushed.set

        def isatty(self):
            return True

        def write(self, text):
            self.text += text

    monkeypatch.setattr(sys, "stderr", terminal := Terminal())
    with progress.progress("Reading"):
        terminal.flushed.wait(60)
    assert "Reading (" in terminal.text
    assert terminal.text.endswith("\r\x1b[K")
