"""Services on the import screen, and the German example."""

from app.catalog.catalog import DATA, builtin_catalog
from app.exchange.lists.choices import Choices
from app.exchange.lists.files import pasted_table, read_tables
from app.exchange.lists.reading import interpret
from app.exchange.reimport.comparison import compare
from app.sizing.model import Plan, Project
from app.sizing.section.steps import size_project
from app.store.catalog.copy import offered_catalog
from app.store.imports import import_into
from app.store.kinds import PLAN_KINDS
from app.store.projects import create_project
from app.store.tree import load_tree
from app.text.words import words
from app.web.importing.form import ImportForm
from tests.support.imports import GERMAN_MM


def test_the_service_decides_on_cooling_until_the_planner_does():
    def cooled(text):
        form = ImportForm({"fill.cooled": text}, (pasted_table("DN\n50"),), words())
        return form.choices.fill.cooled

    assert [cooled(text) for text in ("", "true", "false")] == [None, True, False]


def test_the_second_example_is_asked_for_by_its_country(client):
    assert (
        "Verwaltungsgebäude"
        in client.post("/projects/example?country=DE", follow_redirects=True).text
    )
    assert "Neubau Bürohaus" in client.post("/projects/example", follow_redirects=True).text


def test_an_older_catalogue_adopts_what_the_list_needs(database):
    newer = {("materials", "mineral_wool_class"): None, ("series", "stainless_press"): None}
    older = Plan(Project(name="P", country="DE"), builtin_catalog().with_entries(newer), ())
    project_id = create_project(database, older, "")
    with database.read() as connection:
        tree = load_tree(connection, project_id, PLAN_KINDS)
        catalog = offered_catalog(connection, tree)
    table = read_tables((DATA / "verwaltung-de.csv").read_bytes(), "list.csv")[0]
    reading = interpret(table, Choices(country="DE"), catalog)
    sections = compare(Plan(older.project, catalog, ()), table, reading).sections
    import_into(database, tree, sections, {}, "")
    with database.read() as connection:
        sized = size_project(load_tree(connection, project_id, PLAN_KINDS).plan())
    assert [pipe.thickness_mm for one in sized.sections for pipe in one.pipes] == GERMAN_MM
