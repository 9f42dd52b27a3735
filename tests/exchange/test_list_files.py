"""Files as people save them, and files past the limits."""

import io
import zipfile
from pathlib import Path

import pytest
import xlsxwriter
from hypothesis import given, settings
from hypothesis import strategies as st

from app.catalog.catalog import builtin_catalog
from app.exchange.lists.choices import Choices
from app.exchange.lists.files import pasted_table, read_tables
from app.exchange.lists.reading import interpret
from app.exchange.lists.table import Table
from app.exchange.lists.template import template_workbook
from app.exchange.pipe_export import pipe_list_csv, pipe_list_xlsx
from app.sizing.example import example_plan
from app.sizing.section.steps import size_project
from app.text.problems import InputError
from app.text.words import words
from tests.support.draws import draws

LISTS = Path(__file__).parent / "lists"
PLAIN = (LISTS / "buerohaus.csv").read_text(encoding="utf-8")
FITTINGS = {"bends", "branches", "reducers", "flanges", "valves"}


def read(content):
    return interpret(read_tables(content, "list.csv")[0], Choices(), builtin_catalog())


def contents(plans, ignored=()):
    without = {"id", *ignored}
    return [
        (p.section.model_dump(exclude=without), [x.model_dump(exclude=without) for x in p.pipes])
        for p in plans
    ]


def refusal(content):
    with pytest.raises(InputError) as caught:
        read_tables(content, "list.xlsx")
    return caught.value.code


def zipped(members):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return file.getvalue()


@pytest.mark.parametrize("path", sorted(LISTS.iterdir()), ids=lambda path: path.name)
def test_every_sample_is_the_same_building(path):
    reading = read(path.read_bytes())
    assert reading.ready
    assert (reading.pipe_count, reading.length_m, len(reading.sections)) == (13, 2192.8, 5)
    assert [r.code for r in reading.remarks if r.level == "warning"] == []
    ignored = FITTINGS if "cad" in path.name else ()
    assert contents(reading.plans, ignored) == contents(read(PLAIN.encode()).plans, ignored)


@pytest.mark.parametrize(
    "encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252", "cp850", "mac_roman"]
)
@pytest.mark.parametrize(("separator", "end"), [(";", "\r\n"), ("\t", "\r"), ("|", "\n")])
def test_encodings_separators_and_line_ends(encoding, separator, end):
    text = PLAIN.replace(",", separator).replace("\n", end)
    assert contents(read(text.encode(encoding)).plans) == contents(read(PLAIN.encode()).plans)


def test_a_stray_byte_does_not_spoil_utf_8():
    (table,) = read_tables("Raum;Länge\n".encode() + "Küche;1".encode("cp1252"), "list.csv")
    assert table.rows == (("Raum", "Länge"), ("Küche", "1"))
    assert [remark.code for remark in table.remarks] == ["mixed_encodings"]


def test_a_declared_separator_keeps_the_line_numbers():
    assert pasted_table("sep=;\nDN;Länge\n50;1,5").rows == ((), ("DN", "Länge"), ("50", "1,5"))


def test_a_stray_quote_swallows_no_row():
    table = pasted_table('Raum;Anlage;DN\nA;B;2"\n";";3"\n"Lager;B;50\nC;B;1"\n')
    assert table.rows[2:] == (('"', '"', '3"'), ('"Lager', "B", "50"), ("C", "B", '1"'))


def test_the_likeliest_sheet_comes_first_and_survives_json():
    tables = read_tables((LISTS / "merged.ods").read_bytes(), "wrong-ending.csv")
    assert [table.name for table in tables] == ["Kälte", "Deckblatt"]
    assert Table.model_validate_json(tables[0].model_dump_json()) == tables[0]


@pytest.mark.parametrize("language", ["de", "en"])
def test_the_template_reads_back(language):
    reading = read(template_workbook(words(language)))
    assert reading.ready
    assert reading.remarks == ()
    first, second = reading.plans[0].pipes
    assert (first.dn, first.length_m, first.valves, first.vertical) == (50, 18.5, 2, False)
    assert (second.series, second.outer_diameter_mm, second.vertical) == ("copper", 22, True)


@pytest.mark.parametrize("export", [pipe_list_csv, pipe_list_xlsx])
@pytest.mark.parametrize(("language", "country"), [("de", "CH"), ("de", "DE"), ("en", "AT")])
def test_an_exported_list_reads_back(export, language, country):
    plan = example_plan(builtin_catalog(), words(language))
    project = plan.project.model_copy(update={"country": country})
    reading = read(export(size_project(type(plan)(project, plan.catalog, plan.sections))))
    not_exported = {
        "proposed",
        "surface_rule",
        "jacket",
        "economics_adopted",
        "energy_price_per_kwh",
        "prices_per_m",
    }
    assert reading.ready
    assert contents(reading.plans, not_exported) == contents(plan.sections, not_exported)


def test_what_is_no_list_is_refused():
    assert refusal(b"") == refusal(b" \n;;\n") == "file_empty"
    assert refusal(b"x" * (20 * 2**20 + 1)) == "file_too_large"
    assert refusal(b"%PDF-1.7\n") == "list_format"
    assert refusal(b"1;2\n" * 100_001) == "list_too_large"
    assert refusal(zipped({"letter.txt": "Hello"})) == "file_damaged"
    assert refusal(zipped({"content.xml": bytes(201 * 2**20)})) == "file_unpacks_too_large"


def test_a_far_cell_is_refused():
    file = io.BytesIO()
    with xlsxwriter.Workbook(file) as book:
        sheet = book.add_worksheet()
        sheet.write("A1", "DN")
        sheet.write("XFD1048576", 50)
    assert refusal(file.getvalue()) == "list_too_large"


def test_huge_repeats_are_refused():
    with zipfile.ZipFile(LISTS / "merged.ods") as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    row = (
        b'<table:table-row table:number-rows-repeated="1000000"><table:table-cell '
        b'table:number-columns-repeated="16000" office:value-type="float" office:value="1"/>'
        b"</table:table-row></table:table>"
    )
    members["content.xml"] = members["content.xml"].replace(b"</table:table>", row)
    assert refusal(zipped(members)) == "list_too_large"


def reads_or_refuses(content):
    try:
        reading = read(content)
    except InputError as error:
        assert words("de").problem(error)
    else:
        assert reading.ready or reading.missing or words("de").value(reading.problems[0].message)


def damaged(name, edits):
    content = bytearray((LISTS / name).read_bytes())
    for place, new in edits:
        start = place % len(content)
        content[start : start + len(new)] = new
    return bytes(content)


EDITS = st.lists(st.tuples(st.integers(0, 20_000), st.binary(min_size=1, max_size=4)), max_size=6)


@settings(derandomize=True, deadline=None, max_examples=draws(150))
@given(st.sampled_from(["buerohaus.csv", "buerohaus-excel.csv", "buerohaus-cad.txt"]), EDITS)
def test_damaged_text_is_read_or_refused(name, edits):
    reads_or_refuses(damaged(name, edits))


@settings(derandomize=True, deadline=None, max_examples=draws(20))
@given(st.sampled_from(["merged.xls", "merged.xlsx", "merged.ods"]), EDITS)
def test_damaged_workbooks_are_read_or_refused(name, edits):
    reads_or_refuses(damaged(name, edits))


@settings(derandomize=True, deadline=None)
@given(st.binary(max_size=200))
def test_any_bytes_are_read_or_refused(content):
    reads_or_refuses(content)
