"""The service that a list's rows get, on the way in, out and in again."""

import csv
import io
from dataclasses import replace

import pytest

from app.catalog.catalog import DATA, builtin_catalog
from app.exchange.lists.choices import Choices, Fill
from app.exchange.lists.files import read_tables
from app.exchange.lists.reading import interpret
from app.exchange.pipe_export import pipe_list_csv
from app.exchange.reimport.comparison import compare
from app.sizing.example import german_example_plan
from app.sizing.model import Pipe, Plan, Project, Section, SectionPlan
from app.sizing.section.steps import size_project
from app.text.words import words
from tests.support.imports import GERMAN_MM, compared, read

CATALOG = builtin_catalog()
GERMANY = Project(name="P", country="DE")


def section_of(header, row, **choices):
    (plan,) = read([f"{row};50;1"], f"{header};DN;Länge", **choices)[1].plans
    return plan.section


def read_file(content, country):
    table = read_tables(content, "list.csv")[0]
    reading = interpret(table, Choices(country=country), CATALOG)
    assert reading.ready
    assert [r for r in reading.remarks if r.level != "info"] == []
    return table, reading


def thicknesses(plan):
    return [pipe.thickness_mm for section in size_project(plan).sections for pipe in section.pipes]


@pytest.mark.parametrize(
    ("system", "medium", "expected"),
    [
        ("Kaltwasser", "10/16", ("chilled", 10, None)),
        ("Kaltwasser", "6", ("chilled", 6, None)),
        ("Kaltwasser 14/18", "14", ("chilled", 14, None)),
        ("Klima Kaltwasser", "12", ("chilled", 12, None)),
        ("Kaltwasser PWC", "10", ("drinking_cold", 10, None)),
        ("TWK", "6", ("drinking_cold", 6, None)),
        ("Domestic cold water", "12", ("drinking_cold", 12, None)),
        ("Trinkwasser warm", "60/55", ("heating", 60, None)),
        ("Anlage 3", "55/70", ("heating", 70, None)),
        ("Fußbodenheizung", "30/24", ("heating", 30, None)),
        ("Wärmepumpe Sole", "0/-3", ("chilled", -3, None)),
        ("Kältemittel", "-10/40", ("chilled", -10, None)),
        ("Anlage 3", "6/12 und 45/40", ("changeover", 6, 45)),
        ("Heiz-/Kühldecke", "35/30/16/19", ("changeover", 16, 35)),
        ("Change-over", "7/50", ("changeover", 7, 50)),
    ],
)
def test_temperature_and_name_propose_the_service(system, medium, expected):
    _, reading = read([f"{system};{medium};50;1"], "System;Medium;DN;Länge")
    section = reading.plans[0].section
    assert (section.service, section.medium_c, section.warm_medium_c) == expected
    assert "service" in section.proposed
    assert reading.remarks == ()


@pytest.mark.parametrize(
    ("header", "row", "expected"),
    [
        ("Vorlauf;Rücklauf", "70;55", ("heating", 70, None)),
        ("Vorlauf Kühlen;Vorlauf Heizen", "7;45", ("changeover", 7, 45)),
        ("Vorlauf Kühlen;Vorlauf Heizen", ";45", ("heating", 45, None)),
        ("Anlage;Medium;Vorlauf", "A1;Trinkwasser;10", ("drinking_cold", 10, None)),
        ("Anlage;Verwendung;Vorlauf", "Klima;Trinkwasser;6", ("drinking_cold", 6, None)),
    ],
)
def test_further_columns_tell_the_service(header, row, expected):
    section = section_of(header, row)
    assert (section.service, section.medium_c, section.warm_medium_c) == expected


@pytest.mark.parametrize(("air", "service"), [(28, "drinking_cold"), (22, "chilled")])
def test_open_cold_water_errs_thick_and_says_so(air, service):
    # DN 50 in a shaft: 19 mm as chilled water; as drinking water 13 mm, or from 25 °C its bore.
    header, row = "System;Ort;Medium;Luft;DN;Länge", f"Kaltwasser;Schacht;10;{air};50;1"
    reading = read([row], header, country="DE")[1]
    assert reading.plans[0].section.service == service
    assert [r.code for r in reading.remarks if r.level == "warning"] == [f"service_open.{service}"]
    chosen = {"Kaltwasser": Fill(service="drinking_cold")}
    reading = read([row], header, country="DE", fill_by_system=chosen)[1]
    assert "service" not in reading.plans[0].section.proposed
    assert [r for r in reading.remarks if r.level == "warning"] == []


def test_a_changeover_with_one_season_is_remarked_on():
    reading = read(["Change-over;50/40;50;1"], "System;Medium;DN;Länge")[1]
    assert reading.plans[0].section.warm_medium_c == 50
    assert [remark.code for remark in reading.remarks] == ["service_one_season"]


def test_heating_needs_no_humidity():
    assert "rh_percent" in section_of("Medium;Luft", "70/55;20", fill=Fill()).proposed


def test_only_a_climate_of_the_list_counts_as_the_sites():
    assert section_of("Ort;Medium;Klima", "Dach;6;32/60").outdoor_climate
    assert not section_of("Ort;Medium", "Dach;6").outdoor_climate


def test_the_german_example_is_the_german_list():
    reading = read_file((DATA / "verwaltung-de.csv").read_bytes(), "DE")[1]
    example = german_example_plan(CATALOG, words())

    def content(plans):
        models = (one for plan in plans for one in (plan.section, *plan.pipes))
        return [one.model_dump(exclude={"id", "proposed"}) for one in models]

    assert content(example.sections) == content(reading.plans)
    assert thicknesses(example) == GERMAN_MM
    assert size_project(example).open_findings == 0


@pytest.mark.parametrize("language", ["de", "en"])
def test_the_settings_come_back_from_an_export(language):
    climate = {"ambient_c": 26, "rh_percent": 60, "medium_c": 6}
    settings = (
        {"service": "changeover", "warm_medium_c": 50, "warm_legal_rule": "de_heating_crossing"},
        {"service": "chilled", "energy_rule": "none", "legal_waiver": "Prozesskälte"},
        {"service": "chilled", "legal_rule": "at_cold_indoors", "two_layers": True},
        {"mean_ambient_c": 18},
    )
    plans = tuple(
        SectionPlan(Section(name=f"S{n}", **climate, **own), (Pipe(tag=f"L{n}", dn=50),))
        for n, own in enumerate(settings)
    )
    plan = Plan(GERMANY.model_copy(update={"language": language}), CATALOG, plans)
    table, reading = read_file(pipe_list_csv(size_project(plan)), "DE")
    unlisted = {"id", "proposed", "surface_rule"}
    assert [p.section.model_dump(exclude=unlisted) for p in reading.plans] == [
        p.section.model_dump(exclude=unlisted) for p in plans
    ]
    assert not compare(plan, table, reading).changes_anything(remove_gone=True)


def test_the_export_has_the_columns_in_use_and_changes_nothing_on_its_return():
    plan = german_example_plan(CATALOG, words())
    content = pipe_list_csv(size_project(plan))
    rows = list(csv.DictReader(io.StringIO(content.decode("utf-8-sig")), delimiter=";"))
    assert [int(row["Mindestdämmdicke [mm]"]) for row in rows] == GERMAN_MM
    assert rows[5]["Mindestdicke: Vorschrift [mm]"] == "51"
    assert rows[0].keys().isdisjoint(("Energieregel", "Mindestdicke: Frost [mm]"))
    assert compare(plan, *read_file(content, "DE")).sections == plan.sections


def test_sections_without_a_service_stay_as_they_are():
    climate = {"ambient_c": 25, "rh_percent": 60}
    cold = Section(name="K", system="Klima", medium_c=6, material="fef", **climate)
    warm = Section(name="H", system="Heizung", medium_c=55, **climate)
    plans = tuple(SectionPlan(s, (Pipe(tag=s.name, dn=50, length_m=1),)) for s in (cold, warm))
    plan = Plan(GERMANY, CATALOG, plans)
    rows = ["K;Klima;6/12;50;1", "H;Heizung;70/55;50;1"]
    comparison = compared(plan, rows, "Leitung;System;Medium;DN;Länge", country="DE")
    assert comparison.sections == plans
    assert comparison.kept == (("H", (("medium_c", 55, 70),)),)
    table, reading = read_file(pipe_list_csv(size_project(plan)), "DE")
    assert compare(plan, table, reading).sections == plans
    assert thicknesses(replace(plan, sections=reading.plans))[0] == thicknesses(plan)[0]


def test_proposals_follow_a_newer_list_and_what_it_states_is_none():
    plan = Plan(
        GERMANY, CATALOG, read(["A;6;50;1"], "Leitung;Medium;DN;Länge", country="DE")[1].plans
    )
    header = "Leitung;Medium;Dämmstoff;DN;Länge"
    (after,) = compared(plan, ["A;6;PIR;50;1"], header, country="DE").sections
    assert (plan.sections[0].section.barrier, after.section.barrier) == ("none", "class_100")
    assert "material" not in after.section.proposed
    assert "barrier" in after.section.proposed
