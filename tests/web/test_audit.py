import io
import re

import pytest

from app.audit import sheets
from app.audit.model import Audit, Component, Measure, Photo
from app.exchange.photos import clean_photo
from app.store.backup import back_up, restore
from app.store.change import changing
from app.store.files import project_files, store_file
from app.store.migrate import open_database
from app.store.photos import add_photo, read_photo
from app.store.projects import copy_project
from app.store.surveys import survey_of
from app.store.transfer import export_project, import_project
from app.store.tree import load_tree
from app.text.fields import field_spec
from app.text.words import words
from tests.support.catalog import image
from tests.support.pages import MARKUP, example, save
from tests.support.planners import shared_plan


@pytest.fixture
def audit(client):
    return example(client)[0] + "/audit"


def stored(client, audit):
    with client.app.state.database.read() as connection:
        return survey_of(load_tree(connection, audit.split("/")[2])).components


def add(client, audit, name="Vorlauf", **fields):
    url = client.post(f"{audit}/components", data={"name": name}).url.path
    defaults = Component(name=name).model_dump()
    edits = {f"component.{url[-16:]}.{k}": (defaults[k], text) for k, text in fields.items()}
    assert save(client, url, edits)[0] == 200
    return url


def undo(client, page):
    client.post(re.search(r'action="([^"]+/undo/\d+)"', page.text)[1])


def test_every_field_is_on_one_sheet_and_on_its_page(client, audit):
    url = add(client, audit)
    pages = client.post(f"{url}/measures").text + client.get(f"{audit}/plant").text
    t = words("en", "DE")
    for model in (Audit, Component, Measure):
        names = [name for sheet in sheets.SHEETS if sheet.model is model for name in sheet.fields]
        assert sorted(names) == sorted(set(model.model_fields) - {"id"})
        inputs = re.findall(rf' name="{model.__name__.lower()}\.\w+\.(\w+)"', pages)
        assert sorted(inputs) == sorted(set(names) - {"chosen"})
        for name in names:
            assert all(t.has(f"option.{name}.{v}") for v in field_spec(model, name).choices)


def test_the_list_says_what_is_missing_and_keeps_text_as_text(client, audit):
    assert "Noch kein Anlagenteil" in client.get(audit).text
    url = add(client, audit, MARKUP, sign_wet="true", room=MARKUP, notes=MARKUP)
    listed = client.get(audit).text
    assert re.search(r"Es fehlt noch:[^<]*Mediumtemperatur", listed)
    assert "Tauwasser" in listed
    assert "<script>alert" not in listed + client.get(url).text


def test_a_wrong_number_is_named_and_the_rest_is_saved(client, audit):
    url = add(client, audit)
    prefix = f"component.{url[-16:]}."
    status, state = save(client, url, {prefix + "dn": (None, "x"), prefix + "room": ("", "UG")})
    assert (status, list(state["errors"])) == (422, [prefix + "dn"])
    assert stored(client, audit)[0].component.room == "UG"


def test_one_variant_is_chosen_and_a_copy_starts_unmeasured(client, audit):
    url = add(client, audit, dn="50", readings_along="30 31")
    for _ in range(2):
        client.post(f"{url}/measures")
    for measure in stored(client, audit)[0].measures:
        client.post(f"{url}/measures/{measure.id}/choose")
    client.post(f"{url}/photos", files={"file": ("a.png", image())})
    client.post(f"{url}/copy")
    first, copy = stored(client, audit)
    assert [m.chosen for m in (*first.measures, *copy.measures)] == [False, True, False, False]
    assert (copy.component.name, copy.component.dn) == ("Vorlauf (Kopie)", 50)
    assert (copy.component.readings_along, copy.photos) == ("", ())


def test_every_deletion_can_be_undone(client, audit):
    url = add(client, audit)
    client.post(f"{url}/measures")
    client.post(f"{url}/photos", files={"file": ("a.png", image())})
    (before,) = stored(client, audit)
    for tail in (f"/measures/{before.measures[0].id}", f"/photos/{before.photos[0].id}", ""):
        page = client.post(f"{url}{tail}/delete")
        assert stored(client, audit) != (before,)
        undo(client, page)
        assert stored(client, audit) == (before,)


def test_a_bad_photo_is_named_and_the_good_ones_are_served(client, audit):
    url = add(client, audit)
    files = [("a.txt", image()), ("<b>.jpg", b"text"), ("c.webp", image("WEBP"))]
    answer = client.post(f"{url}/photos", files=[("file", file) for file in files])
    assert answer.status_code == 422
    assert "&lt;b&gt;.jpg" in answer.text
    first, _ = stored(client, audit)[0].photos
    served = client.get(f"{audit}/photos/{first.id}.jpg")
    assert served.content.startswith(b"\xff\xd8")
    assert served.headers["content-type"] == "image/jpeg"
    assert served.headers["x-content-type-options"] == "nosniff"
    assert client.get(f"{example(client)[0]}/audit/photos/{first.id}.jpg").status_code == 404
    client.post(f"{url}/photos/{first.id}/delete")
    assert client.get(f"{audit}/photos/{first.id}.jpg").status_code == 404


def test_photos_survive_a_copy_the_project_file_and_a_backup(database, new_database_url):
    project_id, component = shared_plan(database).project.id, Component(name="Kessel")
    clean = clean_photo(image(size=(900, 600)))
    with changing(database, project_id, "") as change:
        change.add(component)
        add_photo(change, component.id, clean)
        store_file(change, b"an issued tender")
    copy_id = copy_project(database, project_id, "(Kopie)", "")
    opened_id = import_project(database, export_project(database, copy_id)[1], "")
    backup, url = io.BytesIO(), new_database_url("sqlite")
    back_up(database, backup)
    restore(io.BytesIO(backup.getvalue()), url)
    restored = open_database(url)
    with restored.read() as connection:
        for each in (project_id, copy_id, opened_id):
            tree = load_tree(connection, each)
            (photo,) = tree.all(Photo, tree.all(Component)[0].id)
            assert tuple(read_photo(connection, each, photo.id, s) for s in (False, True)) == clean
        assert len(list(project_files(connection, copy_id))) == 2
    restored.close()


LIST = (
    "Bezeichnung;DN;Länge;Mediumtemperatur;Flansche;Dämmstoff\nA;50;12,5;160;2;Wolle\nB;80;3;;0;\n"
)


@pytest.mark.parametrize("pasted", [True, False])
def test_a_list_gives_what_it_holds_and_nothing_else(client, audit, pasted):
    data = {"state": "bare", "text": LIST if pasted else ""}
    files = None if pasted else {"file": ("l.csv", LIST.encode("utf-8-sig"))}
    assert "2 Anlagenteile" in client.post(f"{audit}/list", data=data, files=files).text
    a, b = (entry.component for entry in stored(client, audit))
    assert (a.name, a.dn, a.length_m, a.medium_c, a.bare_flanges) == ("A", 50, 12.5, 160, 2)
    assert (b.medium_c, b.ambient_c, b.rh_percent, b.hours_per_year) == (None,) * 4


def test_a_list_with_a_problem_stores_nothing(client, audit):
    answer = client.post(f"{audit}/list", data={"text": LIST + "C;50;viel;6;0;\n"})
    assert answer.status_code == 422
    assert "Zeile 4" in answer.text
    assert "C;50;viel" in answer.text
    assert stored(client, audit) == ()


def test_a_doubtful_list_waits_for_a_confirmation(client, audit):
    data = {"text": LIST + "Summe;;99;;;\n"}
    assert "Bitte prüfen" in client.post(f"{audit}/list", data=data).text
    assert stored(client, audit) == ()
    client.post(f"{audit}/list", data=data | {"confirmed": "on"})
    assert len(stored(client, audit)) == 2


def test_the_projects_own_pipes_become_components(client):
    project, sections = example(client)
    url = f"{project}/audit/list/pipes"
    assert client.post(url).status_code == 422
    client.post(url, data={f"section.{sections[0]}": "on"})
    with client.app.state.database.read() as connection:
        tree = load_tree(connection, project[-16:])
    source = tree.plan().sections[0]
    assert [(c.dn, c.length_m, c.medium_c, c.insulated) for c in tree.all(Component)] == [
        (pipe.dn, pipe.length_m, source.section.medium_c, True) for pipe in source.pipes
    ]
