"""What is made of headings, cells and rows."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from app.catalog.catalog import builtin_catalog
from app.exchange.lists.choices import ROLES, Choices, Fill
from app.exchange.lists.files import pasted_table
from app.exchange.lists.reading import interpret
from app.exchange.lists.table import Remark, Table
from app.exchange.lists.vocabulary import understand
from app.text.words import words
from tests.support.draws import draws

CLIMATE = Fill(medium_c=6, ambient_c=20, rh_percent=60)


def read(text, **choices):
    return interpret(pasted_table(text), Choices(**{"fill": CLIMATE} | choices), builtin_catalog())


def pipes(reading):
    assert reading.ready, (reading.problems, reading.missing)
    return [pipe for plan in reading.plans for pipe in plan.pipes]


def problems(reading):
    return [(p.row, p.column and p.column.letter, p.cause.code) for p in reading.problems]


def remarks(reading):
    return [(remark.code, remark.row) for remark in reading.remarks]


HEADINGS = {
    "tag": "Pos.; Leitungs-Nr.; Mark; Line No.; Kennzeichen",
    "system": "Systemname; System Type; ANLAGE",
    "room": "Ebene; Reference Level; Raum/Zone; Geschoss",
    "medium_c": "VL/RL [°C]; Vorlauftemp.; T Medium; Fluid Temperature; medium_c; Temp. VL °C",
    "ambient_c": "Raum [°C]; Umgebungstemperatur; Air temp (°F); ambient_c; T_Luft",
    "rh_percent": "r.F. [%]; rel. Feuchte in %; RH%; φ [%]; Luftfeuchtigkeit; rh_percent",
    "dn": "NW; Nenndurchmesser; Nominal size; DN [mm]",
    "outer_diameter_mm": "Ø; Aussen-Ø mm; Outside Diameter; Da x s; OD (in); outer_diameter_mm",
    "size": "Größe; Dimension; Size; Durchmesser",
    "length_m": "LAENGE; Länge in m; L [mm]; length_m; Rohrlänge; Menge [m]; lfm",
    "bends": "Bögen 90°; Anzahl Bogen; Elbows; Bogen [Stk]",
    "listed_thickness_mm": "Dämmdicke [mm]; Dämmstärke; Isolierstärke; Épaisseur d'isolation",
    "ignore": "T [mm]; Innendurchmesser; ΔT [K]; Thickness [mm]; Wandstärke; Bemerkung",
}


@pytest.mark.parametrize("role", HEADINGS)
def test_headings(role):
    headings = HEADINGS[role].split("; ")
    assert {h: understand(h)[0] for h in headings} == dict.fromkeys(headings, role)


@pytest.mark.parametrize("language", ["de", "en"])
def test_every_role_has_a_label(language):
    assert all(words(language)(f"column.{role}") for role in ROLES)


@pytest.mark.parametrize(
    ("heading", "cell", "size"),
    [
        *(("DN", cell, 40) for cell in ("40", "DN40", "NW 40", "40 mm", "DN 40 (48,3)")),
        *(("DN", cell, 40) for cell in ('1½"', '1 1/2"', "1-1/2 Zoll", '1,5"', "R 1 1/2", "11/2″")),
        ("DN", '¾"', 20),
        ("DN", '1.1/2"', 40),
        ("NPS", "10", 250),
        ("DN", "2''", 50),
        ("Zoll", "2", 50),
        ("Size", "50 mmø", 50),
        ("Dimension", "60,3 x 2,9", 50),
        ("Dimension", "Ø 50", ("", 50)),
        ("Dimension", "22", ("", 22)),
        ("DN", "22x1", ("", 22)),
        ("DN", "⌀54 mm", ("", 54)),
        ("DN", "Cu 22", ("copper", 22)),
        ("DN", "Cu 76,1×2", ("copper", 76.1)),
        ("DN", "PE 63x5,8", ("pe100_sdr11", 63)),
        ("Da", "50", ("", 50)),
        ("Da [m]", "0.0603", 50),
        ("OD [in]", "2.375", 50),
        ("OD", '7/8"', ("", 22.2)),
    ],
)
def test_sizes(heading, cell, size):
    (pipe,) = pipes(read(f"{heading};Länge\n{cell};1"))
    assert (pipe.dn or (pipe.series, pipe.outer_diameter_mm)) == size


@pytest.mark.parametrize(
    ("heading", "cell", "field", "value"),
    [
        *(("Medium", c, "medium_c", 6) for c in ("6/12", "12 / 6 °C", "6-12", "VL 6°C / RL 12°C")),
        *(("Medium", c, "medium_c", -8) for c in ("−8", "-4/-8", "–8 … –4", "-8 bis -4", "-8--4")),
        *(("Medium", c, "medium_c", 4) for c in ("6±2", "6 °C ± 2 K", "6 +/- 2 °C", "VL 4 RL 12")),
        ("Medium", "1±1", "medium_c", 0),
        ("Medium", "±0", "medium_c", 0),
        ("Medium", "-8-4", "medium_c", -8),
        ("Medium", "50 ± 9 °F", "medium_c", 5),
        ("Luft Sommer", "26 ± 2", "ambient_c", 28),
        ("Feuchte Sommer", "60±5 %", "rh_percent", 65),
        ("Medium [°F]", "41", "medium_c", 5),
        ("Medium", "41/50 °F", "medium_c", 5),
        ("Medium", "253.15 K", "medium_c", -20),
        ("Lufttemperatur", "20-26", "ambient_c", 26),
        *(("Feuchte", c, "rh_percent", 70) for c in ("0,7", "70%", "50-70 % r.F.")),
        ("Klima", "25 °C / 80 %", "rh_percent", 80),
        ("Klima", "Technikraum", "ambient_c", 32),
        ("Verlegeort", "nicht begehbarer Kanal", "place", "closed_duct"),
        ("Raum", "Steigschacht 2", "place", "cavity"),
        ("Medium", "Kaltwasser", "system", "Kaltwasser"),
        ("Ummantelung", "Alublech", "jacket", "aluminium_bright"),
        ("Dämmstoff", "Kautschuk", "barrier", "none"),
        ("Dampfbremse", "50 m", "barrier", "class_50"),
    ],
)
def test_section_values(heading, cell, field, value):
    (plan,) = read(f"DN;Länge;{heading}\n50;1;{cell}").plans
    assert getattr(plan.section, field) == value


@pytest.mark.parametrize(
    ("heading", "cell"),
    [("Länge", "1'240"), ("Länge", "1 240,0 m"), ("Länge [cm]", "124000"), ("L [m]", "1240000 mm")],
)
def test_lengths(heading, cell):
    assert read(f"DN;{heading}\n50;{cell}").length_m == 1240


@pytest.mark.parametrize(
    ("text", "problem"),
    [
        ("DN;Länge\n22;1", (2, "A", "list_no_dn")),
        ("DN;Länge\n400x200x3;1", (2, "A", "list_size")),
        ("DN;Länge\n50;1.240", (2, "B", "ambiguous_number")),
        ("DN;Länge\n50;-3", (2, "B", "list_value")),
        ("DN;Länge\n50;3 kg", (2, "B", "not_a_number")),
        ("DN;Länge;Bogen\n50;;2", (2, "B", "list_length_missing")),
        ("DN;Länge\n50;18500\n40;4200", (None, "B", "list_length_unit")),
        ("DN;Länge;Medium °C\n50;1;06. Dez", (2, "C", "list_date")),
        ("DN;Länge;Medium\n50;1;2026-12-06", (2, "C", "list_date")),
        ("DN;Länge;Rücklauf\n50;1;12", (None, "C", "list_return_only")),
        ("DN;Länge;Bogen\n50;1;2,5", (2, "C", "list_value")),
        ("DN;Da;Länge\n50;22;1", (2, "A", "list_sizes_disagree")),
        ("DN;Werkstoff;Länge\n15;Cu;1", (2, "A", "series_has_no_dn")),
        ("DN;Werkstoff;Länge\n50;PE-HD;1", (2, "A", "list_plastic_dn")),
        ("Pos;DN;Länge\nL1;50;1\nL2;;", (3, "B", "size_missing")),
        ("DN;Länge\n50;1\n;7", (3, "A", "size_missing")),
        ("DN,Länge,Bogen\n50,18,5,\n40,1,2", (2, None, "list_row_too_long")),
        ("DN;Länge;Medium\n50;1;-6-12", (2, "C", "list_sign")),
        ("DN;Länge;Feuchte\n50;1;95±10", (2, "C", "list_value")),
        ("Size;Length\n4;1", (2, "A", "list_inches_or_mm")),
        ("DN;Menge;Einheit\n50;10;m\n50;4;Stk", (3, "B", "list_unit")),
        ("a;b\n1;2", (None, None, "list_no_header")),
    ],
)
def test_problems_name_row_column_and_cause(text, problem):
    reading = read(text)
    assert problems(reading) == [problem]
    assert not reading.ready
    assert words("de").value(reading.problems[0].message)


def test_the_decimal_mark_comes_from_the_list_or_the_planner():
    assert read("DN;Länge\n50;1.240\n40;2,5").length_m == 1242.5
    assert read("DN;Länge\n50;1.240\n40;2.5").length_m == 3.74
    assert read("DN;Länge\n50;1.240", decimal_mark=",").length_m == 1240


def test_a_copper_diameter_in_a_dn_column_is_taken_with_a_remark():
    reading = read("DN;Werkstoff;Länge\n22;Kupfer;1")
    assert pipes(reading)[0].outer_diameter_mm == 22
    assert remarks(reading) == [("taken_as_diameter", 2)]


def test_units_in_a_second_header_row_and_a_repeated_header():
    header = "Pos;DN;Länge;Vorlauf;Rücklauf\n;;[mm];°C;°C\n"
    reading = read(f"Titel\n{header}L1;50;1500;12;4\n{header}L2;40;500;4;12")
    assert (reading.header_row, reading.length_m) == (2, 2)
    assert [plan.section.medium_c for plan in reading.plans] == [4]
    assert [s.reason for s in reading.skipped] == ["title", *["header"] * 4]


def test_group_headings_hand_their_values_down_but_not_to_the_next_group():
    reading = read(
        "Pos;DN;Länge;Medium °C;Luft °C\nAnlage: Sole;;;-8\nKüche;;;;30\nL1;50;1\nL2;40;2;-10\n"
        "Lager\nL3;50;3\nAnlage: Kaltwasser\nL4;50;4"
    )
    found = [(p.section.system, p.section.room, p.section.medium_c) for p in reading.plans]
    assert found == [
        ("Sole", "Küche", -8),
        ("Sole", "Küche", -10),
        ("Sole", "Lager", -8),
        ("Kaltwasser", "", 6),
    ]
    assert [p.section.ambient_c for p in reading.plans] == [30, 30, 20, 20]
    assert len({p.section.name for p in reading.plans}) == 4


def test_sums_are_checked_and_repeated_tags_are_named():
    reading = read("Pos;DN;Länge\nL1;50;1\nL2;40;2\n;;3\nL2;50;4\nSumme;;4\nTotal;;8")
    assert reading.length_m == 7
    assert [s.row for s in reading.skipped if s.reason == "sum"] == [4, 6, 7]
    assert problems(reading) == [(7, None, "list_sum_differs")]
    assert remarks(reading) == [("tag_twice", 5)]


@pytest.mark.parametrize(
    ("text", "lengths"),
    [
        ("DN;Länge VL [m];Länge RL [m]\n50;10;12\n50;;3", [22, 3]),
        ("DN;Länge VL;Länge RL;Gesamtlänge\n50;10;12;22", [22]),
        ("DN;Menge;Einheit\n50;10;m\n50;4000;mm", [10, 4]),
        ("DN;Length;Unit\n50;100;ft", [30.48]),
        ("DN;Gesamtlänge;Anzahl\n50;20;2", [20]),
        ("DN;Länge;Gesamtlänge;Anzahl\n50;10;20;2", [20]),
        ("DN;Length\n50;12' - 6\"", [3.81]),
    ],
)
def test_lengths_from_several_columns_or_parts(text, lengths):
    assert [pipe.length_m for pipe in pipes(read(text))] == lengths


def test_flow_and_return_under_a_length_or_size_are_no_temperatures():
    reading = read("Pos;DN;;Länge;;Temperatur;\n;VL;RL;VL;RL;VL;RL\nL1;50;50;2;3;6;12")
    assert [(pipe.dn, pipe.length_m) for pipe in pipes(reading)] == [(50, 5)]
    assert reading.plans[0].section.medium_c == 6


def test_a_temperature_that_may_be_colder_is_pointed_out():
    reading = read("DN;Länge;Medium;Auslegungstemperatur\n50;1;RL 12;-10")
    assert problems(reading) == [(None, "D", "list_unread_temperature")]
    assert remarks(reading) == [("return_in_cell", 2)]
    assert {remark.level for remark in reading.remarks} == {"warning"}


def test_a_row_supplies_only_what_it_says_of_the_size():
    (section,) = read("Dimension;Werkstoff\nDN 50;\n60,3;\nDN 50;Stahl\nCu 22;").sections
    assert [given - {"dn"} for given in section.pipe_supplied] == [
        set(),
        {"outer_diameter_mm"},
        {"series"},
        {"series", "outer_diameter_mm"},
    ]


def test_a_total_of_every_column_is_no_pipe():
    reading = read("Pos;Medium;DN;Länge\nL1;6;25;1\nL2;6;25;2\nTotal;12;50;3")
    assert (reading.pipe_count, reading.skipped[-1].reason) == (2, "sum")


def test_a_group_by_a_column_adds_no_name_and_its_footer_is_a_sum():
    reading = read("Länge;DN;Ebene;Pos\n;;;UG\n2;50;UG;L1\n2;;;UG: 1")
    assert [plan.section.name for plan in reading.plans] == ["UG"]
    assert [s.reason for s in reading.skipped] == ["header", "heading", "sum"]


def test_a_fill_never_replaces_the_list_and_is_not_counted_as_supplied():
    text = "Anlage;DN;Länge;Medium °C\nA;50;1;2\nB;50;1;\nC;50;1;"
    lacking = read(text, fill=Fill(ambient_c=20, rh_percent=60)).missing
    assert [(m.field, m.system, m.rows) for m in lacking] == [
        ("medium_c", "B", (3,)),
        ("medium_c", "C", (4,)),
    ]
    sections = read(text, fill_by_system={"B": Fill(medium_c=-8)}).sections
    assert [s.plan.section.medium_c for s in sections] == [2, -8, 6]
    assert [s.supplied for s in sections[:2]] == [{"system", "medium_c"}, {"system"}]
    assert "length_m" in sections[0].pipe_supplied[0]
    assert "bends" not in sections[0].pipe_supplied[0]


def test_the_planner_assigns_columns_and_leaves_rows_out():
    choices = {"roles": {0: "dn", 1: "length_m"}, "units": {1: "cm"}, "left_out": {2}}
    reading = read("50;150\nfalsch;1", header_row=0, **choices)
    assert [pipe.length_m for pipe in pipes(reading)] == [1.5]
    assert [(s.row, s.reason) for s in reading.skipped] == [(2, "left_out")]


def test_a_model_waits_until_its_systems_are_picked():
    rows = (("System", "DN", "Length"), ("Cold", 50.0, 2.0), ("Heating", 22.0, 3.0))
    said = (Remark(code="length_unknown", row=3),)
    model, catalog = Table(rows=rows, remarks=said, from_model=True), builtin_catalog()
    waiting = interpret(model, Choices(fill=CLIMATE), catalog)
    assert problems(waiting) == [(None, None, "list_pick_systems")]
    assert [(s.name, s.length_m) for s in waiting.systems] == [("Cold", 2), ("Heating", 3)]
    picked = interpret(model, Choices(fill=CLIMATE, systems=("Cold",)), catalog)
    assert (picked.ready, picked.length_m, picked.remarks) == (True, 2, ())


def test_the_limit_on_pipes():
    table = Table(rows=(("DN", "Length"), *[(50.0, 1.0)] * 50_001))
    reading = interpret(table, Choices(fill=CLIMATE), builtin_catalog())
    assert problems(reading) == [(None, None, "list_too_many_pipes")]


CELLS = st.one_of(
    st.none(),
    st.floats(allow_nan=False, allow_infinity=False),
    st.sampled_from(["50", "6/12", "Total", "L1", "-", '"', "Cu 22", "ja", "A: 1", "Raum: x"]),
    st.text("0123456789.,'/-x\" DNØ½°CKme%", min_size=1, max_size=8),
    st.text(min_size=1, max_size=5),
)


@settings(derandomize=True, deadline=None, max_examples=draws(300))
@given(
    st.lists(st.sampled_from(ROLES), max_size=5),
    st.lists(st.lists(CELLS, max_size=6), max_size=6),
)
def test_every_row_is_accounted_for(roles, rows):
    choices = Choices(header_row=0, roles=dict(enumerate(["size", *roles])), fill=CLIMATE)
    reading = interpret(Table(rows=rows), choices, builtin_catalog())
    seen = {row for section in reading.sections for row in section.rows}
    seen |= {item.row for item in (*reading.skipped, *reading.problems)} - {None}
    assert seen == {n for n, row in enumerate(rows, 1) if row.count(None) < len(row)}
    assert all(words("en").value(item.message) for item in (*reading.problems, *reading.remarks))
