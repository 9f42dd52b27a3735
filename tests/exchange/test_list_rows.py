"""What the rows of a list mean: names, sums, fittings, legs, ducts, and what is not insulated."""

import json
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from typer.testing import CliRunner

from app.catalog.catalog import builtin_catalog
from app.cli import cli
from app.exchange.lists.choices import Choices, Fill
from app.exchange.lists.files import pasted_table, read_tables
from app.exchange.lists.reading import interpret
from app.exchange.reimport.comparison import compare
from app.sizing.model import Plan, Project
from tests.support.draws import draws

HARD = Path(__file__).parent / "hard"
FILL = Fill(medium_c=6, ambient_c=24, rh_percent=60)
OPTIONS = ["--medium-c", "6", "--ambient-c", "24", "--rh-percent", "60"]


def table(source):
    is_text = "\n" in source
    return pasted_table(source) if is_text else read_tables((HARD / source).read_bytes(), source)[0]


def read(source, **choices):
    return interpret(table(source), Choices(**{"fill": FILL} | choices), builtin_catalog())


def pipes(source, *fields, **choices):
    reading = read(source, **choices)
    assert reading.ready, (reading.problems, reading.missing)
    found = [(vars(plan.section) | vars(pipe)) for plan in reading.plans for pipe in plan.pipes]
    return [tuple(one[f] for f in fields) if fields[1:] else one[fields[0]] for one in found]


def problems(source, **choices):
    return [problem.cause.code for problem in read(source, **choices).problems]


def size(path, *options):
    return CliRunner().invoke(cli, ["size", str(path), *OPTIONS, *options])


def test_a_name_beats_the_fill():
    assert pipes("temperature-in-medium-name.csv", "medium_c") == [6, -8, 70]


@pytest.mark.parametrize(
    ("name", "medium_c"),
    [
        ("Sole -8 °C", -8),
        ("Sole −8/−4", -8),
        ("Sole -8", -8),
        ("Sole 34 % -10°C", -10),
        ("Sole_-8/-3°C", -8),
        ("Kaltwasser 8/14", 8),
        ("Kaltwasser - 8/14 °C", 8),
        ("Kaltwasser 8-14 °C", 8),
        ("Kühldecke (16/19)", 16),
        ("Heizung 70/55", 70),
        ("Heizung VL 60 RL 40", 60),
        ("Chilled water 41 °F", 5),
        ("R744 Saugleitung -32 °C", -32),
        ("Kaltwasser 2", 6),
        ("Kaltwasser Raum 12/14", 6),
        ("Kaltwasser 1./2. OG", 6),
        ("Kaltwasser DN 20/25", 6),
        ("Kaltwasser 3/4\u2033", 6),
        ("Wasser/Glykol 70/30", 6),
        ("Glykol 30 %", 6),
        ("Sole Ebene -1", 6),
    ],
)
def test_temperatures_in_names_and_headings(name, medium_c):
    for text in (
        f"System;DN;Länge\n{name};50;10",
        f"Abschnitt;DN;Länge\n{name};50;10",
        f"Pos;DN;Länge\n{name};;\nL1;50;10",
        f"Pos;Raum;DN;Länge\n{name};;;\nL1;Flur;50;10",
    ):
        assert pipes(text, "medium_c") == [medium_c], text


def test_a_column_beats_a_name_with_a_remark():
    text = "System;Vorlauf;DN;Länge\nSole -8 °C;-10;50;1\nKaltwasser 6/12;12;50;1"
    assert pipes(text, "medium_c") == [-10, 12]
    assert [r.row for r in read(text).remarks if r.code == "name_differs"] == [2]


@pytest.mark.parametrize(
    ("name", "answer", "medium_c"),
    [("Kühlraum 4 °C", "none", 6), ("Lager 4 °C", "4", 4), ("Sole-8 °C", "-8", -8)],
)
def test_a_doubtful_name_asks(name, answer, medium_c):
    text = f"Pos;DN;Länge\n{name};;\nL1;50;10"
    assert problems(text) == ["list_name_temperature"]
    (question,) = read(text).questions
    assert pipes(text, "medium_c", answers={question.key: answer}) == [medium_c]


def test_a_medium_holds_for_the_rooms_that_it_leads():
    text = "Pos;DN;Länge\nSole -8 °C\nKeller\nL1;50;1\nKüche\nL2;50;1\nHeizung 70/55\nL3;50;1"
    assert pipes(text, "medium_c") == [-8, -8, 70]
    assert problems("Pos;DN;Länge\nHeizung 70/55\nL3;50;1\nLüftung\nL4;50;1") == [
        "list_name_temperature"
    ]


def test_a_sum_settles_counts_and_units():
    assert pipes("revit-count-and-total.txt", "length_m") == [42.5, 18]
    counted = "Systemtyp;DN;Anzahl;Länge\nKälte;50;2;10\nKälte;40;3;5"
    assert pipes(counted + "\nSumme;;;35", "length_m") == [20, 15]
    assert problems(counted) == ["list_each_or_total"]
    assert pipes(counted, "length_m", answers={"lengths": "total"}) == [10, 5]
    assert pipes("Pos;DN;Länge\n1;50;120\n2;40;380\nSumme;;0,5 m", "length_m") == [0.12, 0.38]


def test_a_sum_that_disagrees_asks_until_it_is_left_out():
    text = "Pos;DN;Länge\n1;50;10\n2;40;20\nSumme;;45"
    assert problems(text) == ["list_sum_differs"]
    assert pipes(text, "length_m", left_out={4}) == [10, 20]


def test_sums_by_system_and_rounded_ones_ask_nothing():
    text = "System;DN;Länge\nA;50;10,2\nB;40;20\nA;40;30\nSumme A;;40,2\nSumme B;;20\nTotal;;60"
    assert sum(pipes(text, "length_m")) == 60.2


def test_implausible_metres_ask_for_the_unit():
    assert problems("revit-mm-without-unit.txt") == ["list_length_unit"]
    assert read("revit-mm-without-unit.txt", units={2: "mm"}).length_m == 5.655
    assert sum(pipes("DN;Länge\n15;1240\n20;385\n25;210", "length_m")) == 1835


def test_fittings_as_rows():
    assert pipes("fittings-as-rows.csv", "length_m", "bends", "branches") == [
        (1240.5, 14, 0),
        (86, 0, 3),
    ]
    found = pipes("revit-fittings.txt", "dn", "length_m", "bends", "branches", "reducers")
    assert found == [(50, 0, 12, 3, 2)]


def test_a_fitting_keeps_to_its_system_and_none_is_lost():
    text = (
        "System;Text;DN;Menge;ME\nSole;Kugelhahn;50;2;Stk\nKälte;Rohr;50;10;m\nSole;Rohr;50;5;m\n"
        "Sole;Reduktion;DN 65/50;1;Stk\nSole;Muffe;50;9;Stk"
    )
    assert pipes(text, "system", "dn", "valves", "reducers") == [
        ("Kälte", 50, 0, 0),
        ("Sole", 50, 2, 0),
        ("Sole", 65, 0, 1),
    ]
    assert (read(text).skipped[-1].row, read(text).skipped[-1].reason) == (6, "small_part")
    assert problems("Familie;DN;Anzahl\nBogen;50;2\nDing;50;1") == ["list_part_unknown"]
    assert pipes("Bezeichnung;DN;Länge\nAbzweig Küche;50;12", "branches") == [0]


@pytest.mark.parametrize(
    "source",
    [
        "flow-return-side-by-side.csv",
        "Strang;DN VL;Länge VL;DN RL;Länge RL\nS1;50;10;50;12\nS2;40;20;32;22\nSumme;;30;;34",
        "Strang;DN;Länge;DN;Länge\nS1;50;10;50;12\nS2;40;20;32;22",
        "Strang;DN;;Länge;\n;VL;RL;VL;RL\nS1;50;50;10;12\nS2;40;32;20;22",
    ],
)
def test_flow_beside_return(source):
    assert pipes(source, "dn", "length_m") == [(50, 10), (50, 12), (40, 20), (32, 22)]


def test_twice():
    assert pipes("twice-notation.csv", "dn", "length_m") == [(50, 40), (25, 24)]
    text = "Dimension;Länge\n2x22x1;3\n6x1;3\nDN 20 (2x);3"
    assert pipes(text, "outer_diameter_mm", "length_m") == [(22, 6), (6, 3), (None, 6)]
    assert problems("Dimension;Länge\n2x DN 50;2x12") == ["list_times_twice"]


def test_ducts_become_items():
    (section,) = json.loads(size(HARD / "duct-as-pipe.csv", "--json").stdout)["sections"][1:]
    (item,) = section["items"]
    assert (item["width_mm"], item["height_mm"], item["length_m"]) == (600, 100, 5)
    assert section["pipes"] == []
    assert "1 duct" in size(HARD / "duct-as-pipe.csv").stdout
    (plan,) = read("System;Größe;Länge\nAußenluft;Ø 250;4").plans
    assert (plan.items[0].shape, plan.items[0].outer_diameter_mm) == ("round_duct", 250)


def test_a_newer_list_updates_its_ducts():
    plan = Plan(Project(name="P"), builtin_catalog(), read("duct-as-pipe.csv").plans)
    same = compare(plan, table("duct-as-pipe.csv"), read("duct-as-pipe.csv"))
    assert not same.changes_anything(remove_gone=True)
    text = "Pos;System;Größe;Länge\n2;Fortluft;600x200;7\n3;Fortluft;300x200;1"
    items = compare(plan, table(text), read(text)).sections[1].items
    assert [(i.height_mm, i.length_m) for i in items] == [(200, 7), (200, 1)]
    assert items[0].id == plan.sections[1].items[0].id


def test_rows_that_are_not_to_be_insulated():
    assert pipes("not-to-insulate.csv", "length_m") == [10]
    skipped = read("not-to-insulate.csv").skipped
    assert [s.row for s in skipped if s.reason == "not_insulated"] == [3, 4]
    assert read("not-to-insulate.csv", answers={"uninsulated": "take"}).length_m == 160
    assert pipes("DN;Länge;Hinweis\n50;1;\n40;2;nicht dämmen\nSumme;1", "length_m") == [1]
    assert problems("DN;Länge;dämmen\n50;1;x\n40;2;") == ["list_unticked"]
    assert read("not-to-insulate.csv", is_survey=True, roles={3: "ignore"}).length_m == 160


@pytest.mark.parametrize(
    ("name", "key", "medium_c"),
    [("Rückkühlwasser 27/32", "recooling", 32), ("Heißgas 80 °C", "hot_gas", 80)],
)
def test_waste_heat_asks_and_has_no_service(name, key, medium_c, tmp_path):
    path = tmp_path / "list.csv"
    path.write_text(f"System;DN;Länge\nKaltwasser 6/12;50;1\n{name};50;10", encoding="utf-8")
    asked = size(path)
    assert asked.exit_code == 2
    assert f"--answer {key}=take" in asked.stderr
    assert (
        json.loads(size(path, "--json", "--answer", f"{key}=leave").stdout)["total_length_m"] == 1
    )
    warm = json.loads(size(path, "--json", "--country", "DE", "--answer", f"{key}=take").stdout)
    section = warm["sections"][1]
    assert (section["medium_c"], section["service"], section["legal_rule"]) == (
        medium_c,
        None,
        None,
    )
    assert section["pipes"][0]["thickness_mm"]


BUILDING = [("Sole", -8, 50, 24, 6), ("Sole", -8, 25, 10, 2), ("Heizung", 70, 50, 36, 4)]


@settings(max_examples=draws(60), derandomize=True, deadline=None)
@given(
    temperature=st.sampled_from(["column", "name", "heading"]),
    length=st.sampled_from(["plain", "twice size", "twice length", "each", "total"]),
    fitting_rows=st.booleans(),
    bare_row=st.booleans(),
    has_sum=st.booleans(),
)
def test_one_building_in_any_form(temperature, length, fitting_rows, bare_row, has_sum):
    lines = ["Systemtyp;Bauteil;Vorlauf;Größe;Anzahl;Länge;Bögen;Dämmung"]
    for system, medium_c, dn, length_m, bends in BUILDING:
        name = system if temperature == "column" else f"{system} {medium_c} °C"
        lines += [name] if temperature == "heading" else []
        start = f"{system if temperature == 'heading' else name};{{}};"
        start += f"{medium_c};" if temperature == "column" else ";"
        cells = {
            "plain": f"DN {dn};1;{length_m}",
            "twice size": f"2x DN {dn};1;{length_m // 2}",
            "twice length": f"DN {dn};1;2x{length_m // 2}",
            "each": f"DN {dn};2;{length_m // 2}",
            "total": f"DN {dn};2;{length_m}",
        }[length]
        own = bends // 2 if length in ("twice size", "each") else bends
        lines.append(f"{start.format('Rohr')}{cells};{'' if fitting_rows else own};ja")
        lines += [f"{start.format('Bogen 90°')}DN {dn};{bends};;;ja"] * fitting_rows
        lines += [f"{start.format('Rohr')}DN 80;1;7;;nein"] * bare_row
    text = "\n".join(lines + ["Summe;;;;;70"] * has_sum)
    if length in ("each", "total") and not has_sum:
        assert problems(text) == ["list_each_or_total"]
    else:
        assert pipes(text, "medium_c", "dn", "length_m", "bends") == [p[1:] for p in BUILDING]


def test_a_count_with_its_unit_is_asked_about_only_beside_a_pipe():
    listed = "Name;DN;Length;Count\nPipe;50;12;{}\nElbow;50;;14 pcs"
    assert pipes(listed.format(""), "length_m", "bends") == [(12, 14)]
    assert problems(listed.format("2 pcs")) == ["list_unread_count"]
