import re

from app.catalog.entries import Name
from app.sizing.section.steps import size_project
from app.store.catalog.office import save_entry
from app.store.catalog.positions import PositionTemplate
from app.store.projects import copy_project, create_project
from app.store.tenders import current_tender
from app.store.transfer import export_project, import_project
from app.store.tree import load_tree
from tests.support.pages import MARKUP, save
from tests.tender.offers import pipe, plan, section


def own_of(database, project_id):
    with database.read() as connection:
        tree = load_tree(connection, project_id)
    positions = current_tender(tree, size_project(tree.plan())).positions
    return [(p.number, p.key, p.label, p.quantity) for p in positions if p.kind == "own"]


def test_taking_typing_moving_copying_removing_and_undoing(client):
    database, cellar, key = client.app.state.database, section("Keller", pipe(50)), "a" * 16
    project_id = create_project(database, plan(cellar), "")
    home = f"/projects/{project_id}"
    url = f"{home}/tender/save"
    template = PositionTemplate(name=Name(de=MARKUP), source="", unit="hour")
    save_entry(database, "positions", key, template, 0, "")
    assert f'value="{key}"' in client.get(f"{home}/tender").text

    def row_after(**command):
        return re.search(r'class="own" id="own-(\w+)"', client.post(url, data=command).text)[1]

    row = row_after(take_position=key)
    refused = client.get(f"{home}/tender.x83")
    assert refused.status_code == 422 and "fehlt die Menge" in refused.text
    page = client.get(f"{home}/tender").text
    assert "fehlt die Menge" in page and MARKUP not in page
    assert save(client, url, {f"own_position.{row}.quantity": (None, "0")})[0] == 422
    assert save(client, url, {f"own_position.{row}.quantity": (None, "7,5")})[0] == 200
    assert own_of(database, project_id)[0][0] == "02.0010"
    row = row_after(move_position=f"{row}:{cellar.section.id}")
    stored = own_of(database, project_id)
    assert [(number, quantity) for number, *_, quantity in stored] == [("01.0020", 7.5)]

    assert own_of(database, copy_project(database, project_id, "2", "")) == stored
    opened = import_project(database, export_project(database, project_id)[1], "")
    assert own_of(database, opened) == stored
    removed = client.post(url, data={"remove_position": row}).text
    assert own_of(database, project_id) == []
    client.post(re.search(r'action="([^"]*/undo/\d+)"', removed)[1])
    assert own_of(database, project_id) == stored
    assert "Eigene Position" in client.get(f"{home}/history").text
    client.post(f"{home}/sections/{cellar.section.id}/copy")
    assert len({key for _, key, *_ in own_of(database, project_id)}) == 2
