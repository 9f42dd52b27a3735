import csv
import io

import openpyxl
import pytest

from app.exchange.lists.choices import Choices
from app.exchange.lists.files import read_tables
from app.exchange.lists.reading import interpret
from app.exchange.pipe_export import pipe_list_csv, pipe_list_xlsx
from app.sizing.model import Pipe, Plan, Project, Section, SectionPlan
from app.sizing.section.steps import size_project
from tests.support.formats import sized_example, small_sized


def csv_rows(sized):
    content = pipe_list_csv(sized)
    assert content.startswith(b"\xef\xbb\xbf")
    return list(csv.DictReader(io.StringIO(content.decode("utf-8-sig")), delimiter=";"))


@pytest.mark.parametrize(("country", "length"), [("CH", "10.5"), ("DE", "10,5"), ("AT", "10,5")])
def test_the_csv_has_the_countrys_decimal_mark_in_either_language(country, length):
    assert csv_rows(small_sized(country=country))[0]["Länge [m]"] == length
    assert csv_rows(small_sized(country=country, language="en"))[0]["Length [m]"] == length


@pytest.mark.parametrize("text", ["=1+1", "+A1", "-A1", "@SUM(A1)", '=A1;"x"\n=B1', "<r>a&b</r>"])
def test_text_stays_text_and_a_negative_number_a_number(text):
    sized = small_sized(text)
    row = csv_rows(sized)[0]
    escaped = text if text.startswith("<") else f"'{text}"
    assert (row["Abschnitt"], row["Mediumtemperatur [°C]"]) == (escaped, "-20")
    sheet = openpyxl.load_workbook(io.BytesIO(pipe_list_xlsx(sized))).active
    assert (sheet["A2"].value.strip(), sheet["A2"].data_type, sheet["E2"].value) == (text, "s", -20)


def test_each_pipe_has_a_row_with_its_results():
    pipes = [pipe for section in sized_example().sections for pipe in section.pipes]
    rows = csv_rows(sized_example())
    assert [float(row["Dämmdicke [mm]"]) for row in rows] == [p.thickness_mm for p in pipes]
    assert sum(float(row["Länge [m]"]) for row in rows) == pytest.approx(2192.8)


def facts(sized):
    return [
        (s.section.name, s.section.place, p.pipe.model_dump(exclude={"id"}), p.thickness_mm)
        for s in sized.sections
        for p in s.pipes
    ]


@pytest.mark.parametrize("write", [pipe_list_csv, pipe_list_xlsx])
@pytest.mark.parametrize(("language", "country"), [("de", "CH"), ("de", "DE"), ("en", "AT")])
def test_the_list_reads_back_as_the_same_pipes(write, language, country):
    example = sized_example()
    project = example.project.model_copy(update={"language": language, "country": country})
    no_step_4 = {"economics_adopted": False}  # A list holds no prices.
    plans = tuple(
        SectionPlan(s.section.model_copy(update=no_step_4), tuple(p.pipe for p in s.pipes))
        for s in example.sections
    )
    sized = size_project(Plan(project, example.catalog, plans))
    table = read_tables(write(sized), "list")[0]
    reading = interpret(table, Choices(), sized.catalog)
    assert (reading.problems, reading.missing) == ((), ())
    assert facts(size_project(Plan(project, sized.catalog, reading.plans))) == facts(sized)


@pytest.mark.parametrize("write", [pipe_list_csv, pipe_list_xlsx])
@pytest.mark.parametrize("language", ["de", "en"])
def test_a_sections_build_up_and_a_planners_thickness_come_back(write, language):
    own = {"barrier": "custom", "custom_sd_m": 350, "hours_per_year": 4000, "cooled": False}
    own |= {"service": "chilled"}
    section = Section(name="-20 Sole", ambient_c=20, rh_percent=60, medium_c=-20, **own)
    pipes = (
        Pipe(tag="A", dn=50, length_m=1.125, set_thickness_mm=100, reason="wie Bestand"),
        Pipe(tag="B", series="", outer_diameter_mm=57, length_m=1240, vertical=True),
    )
    project, catalog = Project(name="P", language=language), sized_example().catalog
    sized = size_project(Plan(project, catalog, (SectionPlan(section, pipes),)))
    (plan,) = interpret(read_tables(write(sized), "list")[0], Choices(), catalog).plans
    unlisted = {"id", "proposed", "surface_rule"}
    assert plan.section.model_dump(exclude=unlisted) == section.model_dump(exclude=unlisted)
    assert facts(size_project(Plan(project, catalog, (plan,)))) == facts(sized)
