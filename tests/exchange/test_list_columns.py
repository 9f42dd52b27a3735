"""What a column means: by its heading, by all its cells, or by the planner's answer."""

import json
from pathlib import Path

import pytest
from typer.testing import CliRunner

from app.catalog.catalog import builtin_catalog
from app.catalog.entries import PipeSeries
from app.cli import cli
from app.exchange.lists.choices import Choices, Fill
from app.exchange.lists.files import pasted_table
from app.exchange.lists.reading import interpret

HARD = Path(__file__).parent / "hard"
CLIMATE = ("--medium-c", "6", "--ambient-c", "24", "--rh-percent", "60")


def run(source, *options):
    is_file = source.endswith(".csv")
    arguments = ["size", str(HARD / source) if is_file else "-", "--json", *CLIMATE, *options]
    return CliRunner().invoke(cli, arguments, input=None if is_file else source)


def values(source, *names, options=()):
    result = run(source, *options)
    assert result.exit_code == 0, result.stderr
    pipes = [s | pipe for s in json.loads(result.stdout)["sections"] for pipe in s["pipes"]]
    return [tuple(pipe[n] for n in names) if names[1:] else pipe[names[0]] for pipe in pipes]


def read(text, catalog=None):
    choices = Choices(fill=Fill(medium_c=6, ambient_c=24, rh_percent=60))
    return interpret(pasted_table(text), choices, catalog or builtin_catalog())


def codes(reading):
    return [problem.cause.code for problem in reading.problems]


@pytest.mark.parametrize("name", ["french.csv", "italian.csv"])
def test_french_and_italian(name):
    found = values(name, "tag", "dn", "length_m", "medium_c", "bends", "valves", "service")
    assert found == [("1", 50, 12.5, 6, 4, 2, "chilled"), ("2", 32, 8, -8, 2, 1, "chilled")]


@pytest.mark.parametrize(
    "header",
    [
        "Ø ext.;Matériau;Temp. aller;Temp. retour;Humidité relative",
        "Diametro esterno;Materiale;Temperatura mandata;Temperatura ritorno;Umidità",
    ],
)
def test_further_french_and_italian_headings(header):
    found = values(f"{header}\n22;Cu;4;10;70", "outer_diameter_mm", "medium_c", "rh_percent")
    assert found == [(22, 4, 70)]


def test_headings_of_the_trade():
    assert values("valve-headings.csv", "valves", "strainers") == [(5, 1)]
    assert values("t-in-mm.csv", "dn", "length_m", "medium_c") == [(50, 10, 6)]
    assert values("evaporation-column.csv", "medium_c") == [-32]


def test_a_pipe_systems_name_in_the_size():
    assert values("brand-in-size.csv", "series", "outer_diameter_mm") == [
        ("stainless_press", 35),
        ("multilayer", 26),
        ("pe100_sdr11", 110),
    ]
    text = "Dimension;Länge\nGeberit Mapress Kupfer 22x1;1\nPE 100 SDR 11 63x5,8;1"
    assert values(text, "series", "outer_diameter_mm") == [("copper", 22), ("pe100_sdr11", 63)]


@pytest.mark.parametrize(
    ("source", "diameters"),
    [
        ("refrigerant-copper-inch.csv", [12.7, 15.87, 19.05, 22.22, 28.57, 9.52, 6.35]),
        ("refrigerant-inch-od.csv", [12.7, 15.87, 19.05, 22.22, 9.52]),
        ('Da;Länge\n3/8";1\n1/2";1\n1 1/4";1', [17.2, 21.3, 42.4]),
        ('Werkstoff;Dimension\nStahl;1/2"\nCu;1/2"\nCu;1 3/8"', [21.3, 12.7, 34.92]),
        ("Dimension;Länge\n15;1\n18;1\n22;1", [15, 18, 22]),
        ("Dimension;Länge\n32;1\n50;1\n63;1", [32, 50, 63]),
        ("Dimension;Länge\n50;1\n25;1\n22;1", [60.3, 33.7, 22]),
    ],
)
def test_a_column_of_sizes_has_one_meaning(source, diameters):
    assert values(source, "outer_diameter_mm") == pytest.approx(diameters, abs=0.051)


def test_inches_that_stay_open_are_asked_about():
    assert codes(read('Werkstoff;Dimension\nKupfer;1/2"')) == ["list_copper_inches"]
    assert codes(read('Dimension;Länge\n5/8";1\n2";1')) == ["list_mixed_inches"]


@pytest.mark.parametrize("material", ["plastic", "stainless"])
def test_an_offices_series_without_dns_takes_no_dn_for_a_diameter(material):
    name, sizes = {"de": "Hausrohr", "en": "Hausrohr"}, [{"outer_diameter_mm": 50}]
    own = PipeSeries(name=name, source="Büro", material=material, sizes=sizes)
    catalog = builtin_catalog().with_entries({("series", "own"): own})
    assert not read("Werkstoff;DN;Länge\nHausrohr;50;1", catalog).sections
    assert read("Werkstoff;Da;Länge\nHausrohr;50;1", catalog).ready


def test_a_row_of_data_is_no_header():
    reading = read((HARD / "data-row-as-header.csv").read_text())
    assert (reading.header_row, codes(reading)) == (1, ["list_no_size_column"])


@pytest.mark.parametrize(
    ("heading", "cell", "kind"),
    [
        ("Auslegung [°C]", "-10", "temperature"),
        ("Nachts", "-10 °C", "temperature"),
        ("Kreis 2", "6/12", "temperature"),
        ("Steigstrang [m]", "4", "length"),
        ("Zusatzlänge", "4", "length"),
        ("Zuschlag", "4,5 m", "length"),
        ("Kompensatoren [Stk]", "2", "count"),
        ("Entleerhähne", "2", "count"),
        *((h, "3", None) for h in ("Höhe [m]", "ΔT [K]", "Taupunkt [°C]", "s [mm]", "Plan-Nr.")),
        ("Bemerkung", "ca. 4 m", None),
        ("T", "2,9 mm", None),
        ("R [Pa/m]", "120", None),
    ],
)
def test_an_unread_column_that_may_count_is_a_question(heading, cell, kind):
    reading = read(f"DN;Länge;{heading}\n50;1;{cell}")
    assert codes(reading) == ([f"list_unread_{kind}"] if kind else [])


def test_the_command_names_the_answers():
    text = "DN;Länge;Auslegung [°C]\n50;1;-10"
    asked = run(text)
    assert asked.exit_code == 2 and "--column C=medium_c, --column C=ignore" in asked.stderr
    assert values(text, "medium_c", options=("--column", "C=medium_c")) == [-10]
    assert values(text, "medium_c", options=("--column", "C=ignore")) == [6]


def test_a_listed_thickness_is_shown_and_can_be_set():
    assert values("daemmstaerke.csv", "material") == ["cellular_glass", "fef"]
    told = run("daemmstaerke.csv").stderr
    assert "gives 100\u00a0mm" in told and "gives 19\u00a0mm" in told
    found = values("daemmstaerke.csv", "thickness_mm", "governed_by", options=["--take-thickness"])
    assert found == [(100, "planner"), (19, "planner")]


def test_a_listed_thickness_under_the_floor_is_not_set():
    text = "DN;Länge;Medium;Dämmung\n50;1;-30;Armaflex 9 mm"
    assert "do not reach the minimum" in run(text, "--take-thickness").stderr
    taken = values(text, "thickness_mm", options=["--take-thickness"])
    assert taken == values(text, "thickness_mm") and taken[0] > 9
