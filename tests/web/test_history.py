import ast
import datetime as dt
import json
from pathlib import Path

import pytest
import sqlalchemy as sa
from fastapi.testclient import TestClient
from lxml import html

import app
from app.catalog.catalog import Catalog, builtin_catalog
from app.sizing.model import Pipe, Section
from app.store import timeline
from app.store.change import changing
from app.store.kinds import KINDS
from app.store.models import ChangeRow
from app.store.projects import STATES
from app.text.words import messages, words
from app.web.history_words import Narrator
from tests.support.pages import MARKUP, example, save
from tests.support.planners import shared_plan, stored

ACTION_ARGUMENT = {"changing": 3, "creating": 3, "create_project": 3}


@pytest.fixture
def office(office_app):
    with TestClient(office_app, "http://localhost") as opened:
        yield opened


def text(element):
    return " ".join(element.text_content().split())


def rows(answer):
    assert answer.status_code in (200, 409)
    found = html.fromstring(answer.text).xpath("//table[@class='history']/tbody/tr")
    return [" | ".join(map(text, row.xpath("td[not(@class='state')]"))) for row in found]


def put(database, plan, author="", action="edit", **values):
    with changing(database, plan.project.id, author, action) as change:
        section = change.get(Section, plan.sections[0].section.id)
        change.replace(Section.model_validate(dict(section) | values), section.id)


def test_changes_are_told_in_a_planners_words(office, database):
    plan = shared_plan(database, 2)
    (first, second), home = plan.sections, f"/projects/{plan.project.id}"
    put(database, plan, medium_c=-20.25, material="fef", place="outdoors", cooled=False)
    put(database, plan, prices_per_m={"60.3x30": 71.5}, energy_price_per_kwh=0.1125, room=MARKUP)
    with changing(database, plan.project.id, "") as change:
        change.move(first.pipes[0].id, "pipe", second.section.id)
        change.add(Pipe(tag="L07", outer_diameter_mm=42.4, length_m=3), first.section.id)
        shelves = plan.catalog.model_dump()
        shelves["materials"]["pir"]["conductivity"]["lambda_0_w_mk"] = 0.0333
        change.add(Catalog.model_validate(shelves))
    office.post(f"{home}/sections/{second.section.id}/delete")
    answer = office.get(f"{home}/history")
    pir, fef = (plan.catalog.materials[key] for key in ("pir", "fef"))
    told = rows(answer)
    assert {
        "Zone 1 | Mediumtemperatur | 6 °C | −20.25 °C",
        "Zone 1 | Medium wird gekühlt | ja | nein",
        f"Zone 1 | Dämmstoff | {pir.name.de} | {fef.name.de}",
        f"Zone 1 | Verlegeort | {words()('place.visible')} | {words()('place.outdoors')}",
        "Zone 1 | Preis je Meter, Ø 60.3 mm, Dicke 30 mm | (leer) | 71.50 CHF/m",
        "Zone 1 | Preis der Kälte | (leer) | 0.1125 CHF/kWh",
        f"Zone 1 | Raum oder Zone | (leer) | {MARKUP}",
        "Zone 2 › L01 | Leitung verschoben | Zone 1 | Zone 2",
        "Zone 1 › L07 | Leitung hinzugefügt |  | Ø 42.4 mm, 3 m",
        "Zone 2 | Abschnitt gelöscht |  | ",
        "Zone 2 › L01 | Leitung gelöscht | DN 50, 10 m | ",
        "Projekt angelegt",
    } <= set(told)
    (update,) = (row for row in told if row.startswith(f"Katalog › {pir.name.de} | λ0 bei 0 °C"))
    assert update.endswith(f"| {pir.conductivity.lambda_0_w_mk} W/(m·K) | 0.0333 W/(m·K)")
    assert "<script>alert" not in answer.text
    office.cookies.set("language", "en")
    assert "Zone 1 | The medium is cooled | yes | no" in rows(office.get(f"{home}/history"))


def test_keystrokes_make_one_line_and_pages_lose_nothing(office, database, monkeypatch):
    plan = shared_plan(database)
    url = f"/projects/{plan.project.id}/history"
    for typed in ("K", "Ke", "Keller"):
        put(database, plan, "north", room=typed)
        put(database, plan, "south", system=typed.upper())
    put(database, plan, "south", room="Dach")
    put(database, plan, "north", room="Hof")
    put(database, plan, "north", room="Hof 2")
    with database.write() as connection:
        later = dt.datetime.now(dt.UTC).replace(tzinfo=None) + dt.timedelta(minutes=5)
        connection.execute(sa.update(ChangeRow).filter_by(revision=10).values(at=later))
    assert rows(office.get(url)) == [
        "Zone 1 | Raum oder Zone | Hof | Hof 2",
        "Zone 1 | Raum oder Zone | Dach | Hof",
        "Zone 1 | Raum oder Zone | Keller | Dach",
        "Zone 1 | Anlage | (leer) | KELLER",
        "Zone 1 | Raum oder Zone | (leer) | Keller",
        "Projekt angelegt",
    ]
    whole = rows(office.get(url))
    monkeypatch.setattr(timeline, "EVENTS_PER_PAGE", 5)
    newest = office.get(url)
    (older,) = html.fromstring(newest.text).xpath("//a[text()='Ältere']/@href")
    assert (rows(newest), rows(office.get(older))) == (whole[:5], whole[5:])


def test_a_large_revision_is_summarised_and_paged(office, database, monkeypatch):
    plan = shared_plan(database)
    url = f"/projects/{plan.project.id}/history"
    with changing(database, plan.project.id, "", "import") as change:
        for n in range(10_000):
            change.add(Pipe(tag=f"P{n}", dn=50), plan.sections[0].section.id)
    loaded, read = [], timeline._entries
    monkeypatch.setattr(
        timeline, "_entries", lambda *a, **k: loaded.extend(found := read(*a, **k)) or found
    )
    told = rows(office.get(url))
    assert told[0].startswith("Rohrliste importiert: 10'000 Leitungen hinzugefügt. Alle 10'000")
    assert len(told) == 5 and len(loaded) < 20
    last = rows(office.get(f"{url}/2?page=49"))
    assert len(last) == 200 and last[-1].startswith("Zone 1 › P9999 |")


def test_a_restore_is_shown_first_and_refused_when_stale(office, database):
    plan = shared_plan(database)
    url = f"/projects/{plan.project.id}/history/1/restore"
    put(database, plan, medium_c=2)
    assert rows(office.get(url)) == ["Zone 1 | Mediumtemperatur | 2 °C | 6 °C"]
    put(database, plan, medium_c=3)
    stale = office.post(url, data={"seen": 2})
    assert stale.status_code == 409 and "nichts wiederhergestellt" in stale.text
    assert rows(stale) == ["Zone 1 | Mediumtemperatur | 3 °C | 6 °C"]
    assert rows(office.post(url, data={"seen": 3}))[0] == "Stand 1 wiederhergestellt"
    assert stored(database, plan.project.id)[0].plan() == plan
    assert "entspricht bereits" in office.get(url).text
    assert office.get(url.replace("/1/", "/99/")).status_code == 404


def test_unknown_and_odd_entries_are_shown_as_they_are(office, database):
    plan = shared_plan(database)
    odd = [None, 10**500, float("nan"), "x" * 5000, [{"de": 1}], {"name": 3}, {"de": ["a"]}]
    fields = [("section", name) for name in ("medium_c", "place", "material", "prices_per_m.x")]
    fields += [("catalog", "materials.a"), ("catalog", "later"), ("later", "field"), ("bid", ".")]
    shared = {"project_id": plan.project.id, "revision": 2, "author": MARKUP, "action": "later"}
    shared |= {"at": dt.datetime.max, "part_id": "1" * 16, "label": "", "new": "{}"}  # noqa: DTZ901
    entries = [{"kind": k, "field": f, "old": json.dumps(v)} for k, f in fields for v in odd]
    with database.write() as connection:
        numbered = [shared | entry | {"entry": n} for n, entry in enumerate(entries)]
        connection.execute(sa.insert(ChangeRow), numbered)
    url = f"/projects/{plan.project.id}/history"
    assert rows(office.get(url))[0].startswith("later: ")
    assert "later | field | (leer) | {}" in rows(office.get(f"{url}/2"))


def texts_in(node, scope):
    """The literals that an argument can be, through a variable of its function too."""
    if isinstance(node, ast.Name):
        assigned = (n for n in ast.walk(scope) if isinstance(n, ast.Assign))
        values = [n.value for n in assigned if getattr(n.targets[0], "id", "") == node.id]
        return [text for value in values for text in texts_in(value, scope)]
    if isinstance(node, ast.IfExp):
        return texts_in(node.body, scope) + texts_in(node.orelse, scope)
    return [node.value] if isinstance(node, ast.Constant) else []


def test_every_kind_action_and_field_has_its_word():
    actions = {"edit", "create", *(f"state_{state}" for state in STATES)}
    for path in Path(app.__file__).parent.rglob("*.py"):
        module = ast.parse(path.read_text(encoding="utf-8"))
        for call in (node for node in ast.walk(module) if isinstance(node, ast.Call)):
            name = getattr(call.func, "id", None) or getattr(call.func, "attr", None)
            if name in ACTION_ARGUMENT:
                given = call.args[ACTION_ARGUMENT[name] :][:1]
                given += [keyword.value for keyword in call.keywords if keyword.arg == "action"]
                actions.update(text for node in given for text in texts_in(node, module))
    assert {"bulk", "import", "restore"} <= actions
    keys = {f"action.{name}" for name in actions} | {f"kind.{name}" for name in KINDS}
    keys |= {f"catalog.one.{shelf}" for shelf in Catalog.model_fields}
    editable = (kind.model for kind in KINDS.values() if kind.editable)
    keys |= {f"field.{name}" for model in editable for name in model.model_fields if name != "id"}
    assert keys - messages().keys() == set()


def test_every_value_of_a_catalogue_entry_has_its_word():
    catalog = builtin_catalog()
    say = Narrator(words(), {})
    paths = {
        (shelf, f"{name}.{inner}".rstrip("."))
        for shelf, entries in catalog.model_dump(exclude_none=True).items()
        for entry in entries.values()
        for name, value in entry.items()
        for inner in (value if isinstance(value, dict) else [""])
    }
    assert [path for shelf, path in paths if say.catalog_label(shelf, path) == path] == []


def test_archive_search_and_saving_into_what_was_put_away(client):
    home, (section_id, *_) = example(client)
    step = f"{home}/sections/{section_id}/step/1"
    project = f"project.{home[-16:]}"
    seen = stored(client.app.state.database, home[-16:])[0].project
    edits = {f"{project}.number": (seen.number, "K-77"), f"{project}.client": (seen.client, "Öko")}
    assert save(client, f"{home}/save", edits)[0] == 200
    late = {f"section.{section_id}.room": "Hof", f"seen:section.{section_id}.room": '""'}

    def late_save():
        return client.post(step, data=late, headers={"HX-Request": "true"}).text

    for state, where, why in (
        ("archived", "Archiv", "inzwischen archiviert"),
        ("deleted", "Papierkorb", "Projekt wurde inzwischen gelöscht"),
    ):
        client.post(f"{home}/state/{state}")
        assert why in late_save()
        for word in ("k-77", seen.name.upper(), "öKO"):
            assert f"1 Treffer im {where}" in client.get("/", params={"q": word}).text
            assert "K-77" in client.get("/", params={"q": word, "state": state}).text
    assert "Treffer" not in client.get("/?q=nirgends").text

    client.post(f"{home}/state/archived")
    for url in (home, step, f"{home}/data", f"{home}/history"):
        page = client.get(url).text
        assert 'id="archived"' in page and "/restore" not in page
    assert 'id="archived"' not in client.post(f"{home}/state/active").text
    client.post(f"{home}/sections/{section_id}/delete")
    assert "Was Sie hier bearbeiten" in late_save()


def test_a_repeated_command_runs_once(office, database):
    plan = shared_plan(database)
    step = f"/projects/{plan.project.id}/sections/{plan.sections[0].section.id}/step/1"
    states = [
        save(office, step, {}, add_pipe="", command_id=letter * 16, revision=1)[1]
        for letter in "aab"
    ]
    assert [state["repeated"] for state in states] == [False, True, False]
    assert len(stored(database, plan.project.id)[0].plan().sections[0].pipes) == 3
    assert len(rows(office.get(f"/projects/{plan.project.id}/history"))) == 3
