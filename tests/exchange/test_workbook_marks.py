"""A workbook is more than its values."""

import io
import json
from pathlib import Path

import pytest
import xlsxwriter
from openpyxl import Workbook
from typer.testing import CliRunner

from app.catalog.catalog import builtin_catalog
from app.cli import cli
from app.exchange.bids.workbook import read_workbook
from app.exchange.lists.choices import Choices, Fill
from app.exchange.lists.files import read_tables
from app.exchange.lists.number_formats import shown
from app.exchange.lists.reading import interpret
from app.text.problems import InputError
from app.text.words import words

HARD = Path(__file__).with_name("hard")
FILL = Fill(medium_c=6, ambient_c=24, rh_percent=60)
HEADER = ("Pos", "DN", "Länge")


def read(content, **choices):
    return interpret(read_tables(content, "x")[0], Choices(fill=FILL, **choices), builtin_catalog())


def size(path, *options):
    climate = ("--medium-c", "6", "--ambient-c", "24", "--rh-percent", "60")
    return CliRunner().invoke(cli, ["size", str(path), "--json", *climate, *options])


def total(path, *options):
    result = size(path, *options)
    assert result.exit_code == 0, result.stderr
    return json.loads(result.stdout)["total_length_m"]


def book(**sheets):
    made = Workbook()
    made.remove(made.active)
    for name, rows in sheets.items():
        sheet = made.create_sheet(name)
        for row in rows:
            sheet.append(row)
    return made


def saved(made):
    made.save(content := io.BytesIO())
    return content.getvalue()


def cells(reading):
    return [problem.cause.values.get("cell") for problem in reading.problems]


def test_each_error_cell_is_named():
    result = size(HARD / "error-cells.xlsx")
    assert result.exit_code == 2
    assert all(f"Cell {cell} " in result.stderr for cell in ("H3", "I3", "G4", "E5"))
    assert total(HARD / "error-cells.xlsx", *(f"--skip-row={row}" for row in (3, 4, 5))) == 30


def test_errors_count_only_where_they_could_matter():
    rows = [
        (*HEADER, "Preis"),
        ("A", 50, 10, "#N/A"),
        ("B", 40, "=2*3"),
        ("#REF!", "#REF!", "#REF!"),
        (None, "#N/A"),
        ("Summe", None, "=SUM(C2:C4)"),
    ]
    content = saved(book(Liste=rows))
    assert cells(read(content)) == ["C3", "A4", "B4", "C4"]
    assert read(content, left_out={3, 4}).ready


def test_the_zero_of_a_formula_that_was_never_calculated_is_no_value():
    with xlsxwriter.Workbook(content := io.BytesIO()) as made:
        sheet = made.add_worksheet()
        sheet.write_row(0, 0, (*HEADER, "Medium [°C]"))
        sheet.write_row(1, 0, ("A", 50, 10, "=-10*2"))
    assert cells(read(content.getvalue())) == ["D2"]


@pytest.mark.parametrize(
    ("value", "code", "text"),
    [
        (450, '0 "mm"', "450 mm"),
        (450, r"#,##0\ \m\m", "450 mm"),
        (-8.5, '0.0 "°C";[Red]-0.0 "°C"', "-8.5 °C"),
        (8, '"-"0"°C"', "-8 °C"),
        (0.8, "0%", "80 %"),
        (80, '0"%"', "80 %"),
        (50, '"DN "0', "DN 50"),
        (1.234, '0.0" m"', "1.2340 m"),
        (4500, '0.0," m"', "4.5 m"),
        (450, '[>=1000]0.0," m";0" mm"', "450 mm"),
        (1.25, r"# ?/?\"", '1 1/4"'),
        (3, '0 "Bögen"', 3),
    ],
)
def test_a_number_counts_as_it_is_shown(value, code, text):
    assert shown(float(value), code) == text


def test_units_in_number_formats():
    assert total(HARD / "unit-in-number-format.xlsx") == 0.75


def test_a_number_saved_as_text_has_the_unit_of_its_format():
    made = book(Liste=[HEADER, ("A", 50, "450")])
    made.active["C2"].number_format = '0 "mm"'
    assert read(saved(made)).length_m == 0.45


def test_hidden_and_struck_rows_are_questions():
    path = HARD / "hidden-and-struck.xlsx"
    result = size(path)
    assert result.exit_code == 2
    assert all(s in result.stderr for s in ("Row 3", "--hidden-rows", "Row 4", "--struck-rows"))
    assert total(path, "--hidden-rows=leave", "--struck-rows=leave") == 15
    assert total(path, "--hidden-rows=take", "--struck-rows=leave") == 215
    assert total(path, "--skip-row=3", "--struck-rows=take") == 315


@pytest.mark.parametrize("ending", ["xlsx", "ods", "xls"])
def test_every_format_gives_its_marks(ending):
    content = (HARD / f"marks.{ending}").read_bytes()
    codes = [problem.cause.code for problem in read(content).problems]
    assert codes == ["cell_error", "list_hidden_rows", "list_struck_rows"]
    assert cells(read(content))[0] == "E5"
    reading = read(content, hidden_rows="leave", struck_rows="leave", left_out={5})
    assert (reading.ready, reading.length_m) == (True, 0.4505)
    assert (reading.plans[0].section.medium_c, reading.plans[0].section.rh_percent) == (-8.5, 80)


def test_a_hidden_column_gives_way_to_a_visible_one():
    made = book(Liste=[(*HEADER, "Länge", "Bögen"), ("A", 50, 99, 10, 2)])
    for letter in "CE":
        made.active.column_dimensions[letter].hidden = True
    reading = read(saved(made))
    assert (reading.length_m, reading.plans[0].pipes[0].bends) == (10, 2)
    assert [r.values for r in reading.remarks if r.code == "hidden_columns"] == [{"names": "Bögen"}]


def test_one_sheet_a_storey():
    path = HARD / "sheet-per-storey.xlsx"
    result = size(path)
    assert result.exit_code == 2 and "--all-sheets" in result.stderr
    assert total(path, "--sheet=UG", "--sheet=EG", "--sheet=eg") == 52
    assert "1.OG" in size(path, "--sheet=UG", "--sheet=EG").stderr
    assert total(path, "--all-sheets", "--skip-row=EG:2") == 62
    assert size(path, "--all-sheets", "--skip-row=2").exit_code == 2
    sized = json.loads(size(path, "--all-sheets").stdout)
    assert sized["total_length_m"] == 82
    assert [section["room"] for section in sized["sections"]] == ["UG", "EG", "1.OG"]


def test_sheets_may_differ_and_none_counts_twice(tmp_path):
    made = book(
        Deckblatt=[("Projekt", "Haus")],
        Total=[("DN", "Länge"), (50, 30), (25, 5)],
        UG=[HEADER, ("U1", 50, 10)],
        EG=[("Erdgeschoss",), (), ("Länge", "DN", "Pos"), (20, 50, "E1"), (5, 25, "E2")],
        Entwurf=[HEADER, ("X", 50, 500)],
    )
    made["Entwurf"].sheet_state = "hidden"
    made.save(path := tmp_path / "haus.xlsx")
    assert total(path, "--all-sheets") == 35
    assert all(name in size(path, "--all-sheets").stderr for name in ("Total", "Entwurf"))
    assert "counted twice" in size(path, "--sheet=Total", "--sheet=UG").stderr
    made["EG"]["A5"] = "viel"
    made.save(path)
    assert "Sheet “EG”, row 5" in size(path, "--all-sheets").stderr
    assert "other lengths" in size(path, "--all-sheets").stderr


def test_storeys_that_add_up_by_chance_are_all_taken(tmp_path):
    made = book(
        **{name: [HEADER, (name, 50, m)] for name, m in (("UG", 10), ("EG", 20), ("OG", 30))}
    )
    made.save(path := tmp_path / "haus.xlsx")
    assert total(path, "--all-sheets") == 60


def test_a_summary_needs_no_telling_name_and_equal_storeys_are_none(tmp_path):
    rows = [HEADER, ("A", 50, 10), ("B", 50, 20), ("C", 25, 5)]
    book(Rohre=rows, Blatt2=[("DN", "Länge"), (50, 30), (25, 5)]).save(path := tmp_path / "a.xlsx")
    assert total(path) == total(path, "--all-sheets") == 35
    book(EG=rows, OG=rows).save(path)
    assert total(path, "--all-sheets") == 70


@pytest.mark.parametrize("name", ["bid-error-cells", "bid-formula-without-value"])
def test_a_bid_with_faulty_cells_is_refused(name):
    with pytest.raises(InputError) as refusal:
        read_workbook((HARD / f"{name}.xlsx").read_bytes())
    text = words("en").problem(refusal.value)
    assert all(part in text for part in ("C Positionen", "F57", "D Zusammenstellung", "F6"))
