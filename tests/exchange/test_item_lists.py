"""Items in the exported list, and systems that have none of the services."""

import csv
import io
from dataclasses import replace

import pytest

from app.catalog.catalog import builtin_catalog
from app.cli.size_output import total_text
from app.exchange.lists.book import Book
from app.exchange.lists.choices import Choices, Fill
from app.exchange.lists.files import pasted_table, read_tables
from app.exchange.lists.reading import interpret
from app.exchange.pipe_export import pipe_list_csv, pipe_list_xlsx
from app.exchange.reimport.comparison import compare
from app.sizing.model import Item, Pipe, Plan, Project, Section, SectionPlan
from app.sizing.section.steps import size_project
from app.text.words import words
from tests.support.formats import small_sized

CATALOG = builtin_catalog()
CLIMATE = {"ambient_c": 25, "rh_percent": 60, "medium_c": 6}


def plan_with_items(has_pipes=True, **project):
    items = (
        Item(tag="K1", width_mm=800, height_mm=400, length_m=12.5, count=2),
        Item(tag="Total", shape="round_duct", outer_diameter_mm=315, length_m=1.125),
        Item(tag="=B1", shape="vessel", outer_diameter_mm=3200, length_m=4, count=3),
        Item(shape="flat", area_m2=7.25, set_thickness_mm=80, reason="Bauherr"),
        Item(width_mm=500),
    )
    pipes = (Pipe(tag="K1", dn=100, length_m=10, bends=2),) if has_pipes else ()
    sections = (
        SectionPlan(Section(name="Zentrale", system="Zuluft", **CLIMATE), pipes, items),
        SectionPlan(Section(name="Dach", **CLIMATE), (), (Item(shape="flat", area_m2=7.25),)),
    )
    return Plan(Project(name="P", **project), CATALOG, sections)


def members(sections):
    return [
        (entry.section.name, one.model_dump(exclude={"id"}))
        for entry in sections
        for one in (*entry.pipes, *entry.items)
    ]


def read(content, name="list.csv", **choices):
    found = Book(read_tables(content, name), CATALOG).read({0: Choices(**choices)}, "likeliest")
    return found.table, found.reading


def edited(plan, change):
    text = pipe_list_csv(size_project(plan)).decode("utf-8-sig")
    rows, out = list(csv.DictReader(io.StringIO(text), delimiter=";")), io.StringIO()
    change(rows)
    csv.writer(out, delimiter=";").writerows([rows[0].keys(), *(row.values() for row in rows)])
    return out.getvalue().encode()


@pytest.mark.parametrize(("write", "name"), [(pipe_list_csv, "l.csv"), (pipe_list_xlsx, "l.xlsx")])
@pytest.mark.parametrize("how", [{}, {"country": "DE", "language": "en"}, {"has_pipes": False}])
def test_the_exported_list_reads_back_and_doubles_nothing(write, name, how):
    plan = plan_with_items(**how)
    table, reading = read(write(size_project(plan)), name, country=plan.project.country)
    assert reading.ready, reading.problems
    assert members(reading.plans) == members(plan.sections)
    assert {remark.code for remark in reading.remarks} <= {"columns_unread", "tag_twice"}
    comparison = compare(plan, table, reading)
    assert not comparison.changes_anything(remove_gone=True)
    assert (comparison.sections, comparison.gone_items) == (plan.sections, ())


def test_an_edited_list_changes_its_items_in_place():
    def change(rows):
        rows[3] |= {"Anzahl": "1", "Länge [m]": "5"}
        rows[5] |= {"Höhe [mm]": "300"}
        del rows[2]

    plan = plan_with_items()
    before = plan.sections[0].items
    plan = replace(
        plan,
        sections=(
            replace(
                plan.sections[0], items=(*before[:4], before[4].model_copy(update={"tag": "K2"}))
            ),
            plan.sections[1],
        ),
    )
    comparison = compare(plan, *read(edited(plan, change)))
    assert {c.name: [tuple(d) for d in c.differences] for c in comparison.changed_items} == {
        "=B1": [("length_m", 4, 5), ("count", 3, 1)],
        "K2": [("height_mm", None, 300)],
    }
    assert [placed.item.tag for placed in comparison.gone_items] == ["Total"]
    assert not comparison.added_items


@pytest.mark.parametrize(("heading", "text"), [("Form", "Kugel"), ("Breite [mm]", "8")])
def test_a_wrong_cell_of_an_item_is_named(heading, text):
    _, reading = read(edited(plan_with_items(), lambda rows: rows[1].update({heading: text})))
    assert [(p.row, p.column.heading) for p in reading.problems] == [(3, heading)]


def test_a_survey_takes_no_vessel_for_a_pipe():
    _, reading = read(pipe_list_csv(size_project(plan_with_items())), is_survey=True)
    assert (reading.pipe_count, reading.item_count) == (1, 0)
    assert [s.row for s in reading.skipped if s.reason == "no_pipe"] == [3, 4, 5, 6, 7, 8]


def test_a_project_without_items_has_no_column_for_them():
    headings = pipe_list_csv(small_sized()).decode().splitlines()[0]
    assert not any(word in headings for word in (";Form;", "Breite", "Anzahl", "gesamt"))


def remarks_on(system, **fill):
    table = pasted_table(f"Nr\tSystem\tDN\tLänge\nL1\t{system}\t50\t4\nL2\t{system}\t80\t6")
    reading = interpret(table, Choices(fill=Fill(**CLIMATE, **fill)), CATALOG)
    assert reading.pipe_count == 2 or reading.questions
    found = (r for r in reading.remarks if r.code.startswith(("foreign_system", "rain_water")))
    return [(r.code.removeprefix("foreign_system."), r.row, r.further_rows) for r in found]


@pytest.mark.parametrize(
    ("kind", "systems"),
    [
        ("waste_water", "Abwasser|Sanitär Schmutzwasser|Waste water|Eaux usées|Acque reflue"),
        ("compressed_air", "Druckluft 8 bar|Compressed Air|Air comprimé|Aria compressa"),
        ("gas", "Gas|Erdgas|Natural gas|Gaz naturel|Gas metano"),
        ("fire_fighting", "Sprinkler|Löschwasser|Fire Protection Wet|Incendie|Antincendio"),
        (
            "rain_water",
            "Regenabwasser|Dachentwässerung|Storm sewer|Eaux pluviales|Acque meteoriche",
        ),
        (None, "Sauggas|Hot gas|Gaskühler|Kühlwasser Druckluft|Abwasser-WRG|Gastro|Regeneration"),
    ],
)
def test_a_system_without_a_service_is_taken_with_one_remark(kind, systems):
    for system in systems.split("|"):
        assert remarks_on(system) == ([(kind, 2, (3,))] if kind else []), system
        assert remarks_on(system, service="chilled") == []


def test_the_commands_total_does_not_call_every_item_a_duct():
    total = total_text(size_project(plan_with_items()), words("de"))
    assert "6 Kanäle, Behälter oder Flächen" in total
