"""An office's own table of minimum thicknesses, from its form into a project."""

import pytest

from app.catalog.typed import read_bands
from app.sizing.model import Pipe, Plan, Project, SectionPlan, new_id
from app.sizing.section.steps import size_project
from app.sizing.services import new_section
from app.store.catalog.copy import offered_catalog, updates
from app.store.catalog.office import office_catalog
from app.store.change import changing
from app.store.editing import Checker
from app.store.projects import create_project
from app.store.transfer import export_project, import_project
from app.store.tree import load_tree
from app.text.problems import InputError

KEY = new_id()
TABLE = {"name.de": "Hausnorm", "source": "Test", "country": "CH", "service": "chilled"}


def enter(client, mm, revision=0, **more):
    texts = TABLE | {"measure": "dn", "bands": f"200; {mm}", "revision": revision} | more
    return client.post(f"/catalog/minimums/{KEY}", data=texts, follow_redirects=True)


def project(client):
    database = client.app.state.database
    with database.read() as connection:
        catalog = office_catalog(connection)
    section = new_section({"name": "Kälte", "service": "chilled"}, "CH", catalog)
    entry = SectionPlan(section, (Pipe(dn=50, length_m=1),))
    plan = Plan(Project(name="Haus", country="CH"), catalog, (entry,))
    create_project(database, plan, "")
    return plan.project.id


def state(client, project_id):
    with client.app.state.database.read() as connection:
        tree = load_tree(connection, project_id)
        found = updates(connection, tree.plan())
    return size_project(tree.plan()).sections[0].pipes[0].thickness_mm, found, tree


def take(client, project_id):
    _, (update,), tree = state(client, project_id)
    assert "Hausnorm" in client.get(f"/projects/{project_id}/catalog").text
    assert [effect.changes for effect in update.effects(tree.plan())] == [True]
    data = {"shelf": "minimums", "key": KEY, "stamp": update.stamp(tree.revision)}
    client.post(f"/projects/{project_id}/catalog", data=data)


def test_rows_as_a_standard_prints_them():
    pasted = "Nennweite\tDicke\nDN 20-32\t50\nbis DN 15\t40\n40 – 60,3\t60 mm"
    assert read_bands(pasted) == [(15, 40), (32, 50), (60.3, 60)]


@pytest.mark.parametrize(
    ("text", "code"),
    [("20", "minimums_columns"), ("20; 9\n20; 13", "catalog_size_twice"), ("20; x", "in_cell")],
)
def test_bad_rows(text, code):
    with pytest.raises(InputError) as raised:
        read_bands(text)
    assert raised.value.code == code


def test_a_conversion_needs_its_temperature(client):
    answer = enter(client, 100, reference_w_mk="0.035")
    assert answer.status_code == 422 and "Bitte beide angeben" in answer.text


def test_it_applies_in_a_new_project_and_changes_only_by_an_update(client):
    assert enter(client, 100).status_code == 200
    project_id = project(client)
    assert state(client, project_id)[:2] == (100, [])
    enter(client, 120, 1)
    thickness_mm, _, tree = state(client, project_id)
    assert thickness_mm == 100
    with client.app.state.database.read() as connection:
        assert offered_catalog(connection, tree).minimums[KEY].bands == ((200, 100),)
    take(client, project_id)
    assert state(client, project_id)[:2] == (120, [])
    section_id = tree.plan().sections[0].section.id
    assert "Hausnorm" in client.get(f"/projects/{project_id}/sections/{section_id}/step/3").text


def test_it_travels_in_a_project_file(client):
    enter(client, 100)
    database = client.app.state.database
    content = export_project(database, project(client))[1]
    enter(client, 120, 1)
    assert state(client, import_project(database, content, ""))[0] == 100


def test_an_older_project_is_offered_it(client):
    project_id = project(client)
    before_mm = state(client, project_id)[0]
    enter(client, 100)
    assert state(client, project_id)[0] == before_mm < 100
    take(client, project_id)
    assert state(client, project_id)[:2] == (100, [])


def test_choosing_it_copies_it(client):
    project_id = project(client)
    enter(client, 100, country="AT")
    _, found, tree = state(client, project_id)
    section = tree.plan().sections[0].section.model_copy(update={"legal_rule": KEY})
    with changing(client.app.state.database, project_id, "", "edit") as change:
        Checker(change).check(section, project_id, ("legal_rule",))
    assert not found and KEY in state(client, project_id)[2].catalog.minimums
