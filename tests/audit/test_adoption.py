import pytest

from app.audit.model import Audit, Component
from app.catalog.catalog import Catalog, builtin_catalog
from app.sizing.model import Plan, Project
from app.sizing.section.steps import size_project
from app.store.catalog.copy import offered_catalog
from app.store.change import changing
from app.store.editing import Address, Edit, apply_edits
from app.store.projects import create_project, creating, renumbered
from app.store.surveys import adopt_measures
from app.store.tenders import current_tender
from app.store.tree import load_tree
from app.text.words import words
from tests.audit.surveys import AUDIT, COLD, OLD, WALL, WARM, WOOL, part

CHOSEN = {"chosen": True}
FITTINGS = {"bare_flanges": 4, "bare_valves": 2}


def stored(database, *parts, catalog=None):
    plan = Plan(Project(name="Werk"), catalog or builtin_catalog(), ())
    project_id = create_project(database, plan, "")
    with changing(database, project_id, "") as change:
        change.add(Audit(**AUDIT))
        for surveyed in parts:
            change.add(surveyed.component)
            for measure in surveyed.measures:
                change.add(measure, surveyed.component.id)
    return project_id


def adopt(database, project_id):
    with changing(database, project_id, "") as change:
        return adopt_measures(change, words("en"))


def tree_of(database, project_id):
    with database.read() as connection:
        return load_tree(connection, project_id)


def test_chosen_measures_become_a_tender_once(database):
    project_id = stored(
        database,
        part(WARM | OLD | FITTINGS, WOOL | CHOSEN | {"action": "add_layer"}, WOOL),
        part(COLD | OLD | FITTINGS, CHOSEN | {"action": "replace", "thickness_mm": 40}),
        part(WARM | WALL | {"name": "Speicher"}, WOOL | CHOSEN),
        part(COLD | {"name": "Zu dünn"}, CHOSEN | {"thickness_mm": 30}),
        part({"name": "Offen"}, WOOL | CHOSEN),
    )
    adoption = adopt(database, project_id)
    assert len(adoption.sections) == 3
    whys = [skipped.why.key for skipped in adoption.skipped]
    assert whys == ["notice.measure_under_floor", "assessment.skipped.unfinished"]

    tree = tree_of(database, project_id)
    tender = current_tender(tree, size_project(tree.plan()))
    found = {
        (p.kind, p.size.outer_diameter_mm, p.size.thickness_mm, p.quantity)
        for p in tender.positions
        if p.size
    }
    assert found == {
        ("horizontal", 279.1, 60, 100),
        ("flanges", 219.1, 60, 4),
        ("valves", 219.1, 60, 2),
        ("horizontal", 60.3, 40, 100),
        ("flanges", 60.3, 40, 4),
        ("valves", 60.3, 40, 2),
        ("flat", None, 60, 10),
    }
    services = [p.long_text for p in tender.positions if p.kind == "service"]
    assert sum("Remove and dispose of the old insulation: Sole" in s for s in services) == 1

    assert adopt(database, project_id).sections == ()
    assert tree_of(database, project_id).revision == tree.revision
    with creating(database, renumbered(tree.parts.values()), "") as change:
        copy_id = change.project_id
    assert adopt(database, copy_id).sections == ()


def edit(database, project_id, kind, record, path, value):
    address = Address(kind, record.id, path)
    with changing(database, project_id, "") as change:
        outcome = apply_edits(change, [Edit(address, getattr(record, path), value)])
    return outcome.errors.get(address)


@pytest.mark.parametrize(
    ("path", "value", "code"),
    [
        ("readings_along", "31 warm", "reading_unreadable"),
        ("material", "cork", "unknown_key"),
        ("dn", 33, "unknown_dn"),
    ],
)
def test_bad_entries_are_refused_on_saving(database, path, value, code):
    surveyed = part(WARM)
    project_id = stored(database, surveyed)
    assert edit(database, project_id, "component", surveyed.component, path, value).code == code
    assert tree_of(database, project_id).all(Component) == (surveyed.component,)


def test_a_measures_material_is_copied_into_the_project(database):
    surveyed = part(WARM, {})
    older = builtin_catalog().with_entries({("materials", "mineral_wool"): None})
    project_id, measure = stored(database, surveyed, catalog=older), surveyed.measures[0]
    with database.read() as connection:
        offered = offered_catalog(connection, load_tree(connection, project_id))
    assert "mineral_wool" in offered.materials
    assert edit(database, project_id, "measure", measure, "jacket", "gold").code == "unknown_key"
    assert edit(database, project_id, "measure", measure, "material", "mineral_wool") is None
    assert "mineral_wool" in tree_of(database, project_id).one(Catalog).materials
