"""Every version opens what the released ones have stored. `make.py` says what that is."""

import hashlib
import json
from contextlib import contextmanager

import pytest
from fastapi.testclient import TestClient

from app import __version__
from app.resources import MIGRATIONS
from app.sizing.model import Section
from app.sizing.section.steps import size_project
from app.store import history
from app.store.accounts import list_accounts
from app.store.backup import restore
from app.store.catalog.office import SHELVES, shelf_entries
from app.store.projects import list_projects
from app.store.surveys import survey_of
from app.store.tenders import current_tender
from app.store.tree import load_tree
from app.tender.bids import Bid
from app.tender.revision import Revision
from app.web.application import create_app
from app.web.settings import Settings
from tests.released.samples import VERSIONS, copy_of_database
from tests.support.office import sign_in

each_version = pytest.mark.parametrize("version", VERSIONS, ids=lambda folder: folder.name)


def made_by(version):
    return json.loads((version / "made.json").read_text())


def sha256(content):
    return hashlib.sha256(content).hexdigest()


@contextmanager
def opened(url):
    with TestClient(create_app(Settings(database_url=url)), base_url="http://localhost") as client:
        yield client


def page(client, path):
    answer = client.get(path, follow_redirects=False)
    assert answer.status_code == 200, path
    return answer


def check_project(client, project_id, made):
    with client.app.state.database.read() as connection:
        tree = load_tree(connection, project_id)
        entries = history.entries(connection, project_id)
    for part in tree.parts.values():
        part.model()
    assert (tree.project.name, tree.project.number) == ("Brauerei Süd", "P-17")
    renames = [(e.author, e.old, e.new) for e in entries if e.field == "name"]
    assert renames == [("planner", "Keller", "Gärkeller")]
    (section,), (revision,) = tree.all(Section), tree.all(Revision)
    (bid,) = tree.all(Bid, revision.id)
    assert (revision.name, revision.author, revision.issue_note) == ("A", "planner", "Erstausgabe")
    assert [(p.number, p.quantity) for p in revision.snapshot.positions] == [("01.0010", 10)]
    assert (bid.name, bid.unit_prices) == ("Beispielbieter", {"01.0010": 50})
    # The guide's example: DN 50 at −20 °C in air of 20 °C and 60 % needs 60 mm.
    sized = size_project(tree.plan())
    assert [pipe.thickness_mm for pipe in sized.sections[0].pipes] == [60]
    draft = [(p.number, p.quantity, p.unit) for p in current_tender(tree, sized).positions]
    assert draft[:2] == [("01.0010", 10, "m"), ("01.0020", 12, "m2")]
    own = [(4, "piece"), (8, "hour")] if "own_positions" in made else []
    assert [position[1:] for position in draft[2:]] == own

    home = f"/projects/{project_id}"
    steps = (f"/sections/{section.id}/step/{step}" for step in (1, 2, 3, 4))
    for path in ("", "/data", "/pipes", "/tender", "/tender/estimate", f"/bids/{bid.id}", *steps):
        assert "Brauerei Süd" in page(client, home + path).text, path
    # 10 m at 50.00, and 8.1 % VAT.
    bids = page(client, f"{home}/bids").text
    assert "540.50" in bids and "DN\u00a050, Ø\u00a060.3" in bids
    if "award" in made:
        assert "Vergabe an Beispielbieter" in bids and made["award"] in bids
        assert "nach der Vergabe" not in bids
    assert made["documents"].keys() >= {"tender.pdf", "proof.pdf", "tender.xlsx", "tender.x83"}
    for name, digest in made["documents"].items():
        assert sha256(page(client, f"{home}/revisions/A/{name}").content) == digest
    assert sha256(page(client, f"{home}/bids/{bid.id}/file").content) == made["bid_file"]
    check_calculations_and_audit(client, tree, made)


def check_calculations_and_audit(client, tree, made):
    home = f"/projects/{tree.id}"
    saved = [part for part in tree.parts.values() if part.kind.startswith("calc_")]
    assert len(saved) >= 9
    for part in saved:
        assert 'id="headline"' in page(client, f"{home}/calculations/{part.id}").text
    (surveyed,) = survey_of(tree).components
    assert (surveyed.component.name, surveyed.measures[0].investment) == ("Steigleitung", 4104)
    assert "Steigleitung" in page(client, f"{home}/audit/result").text
    photo = page(client, f"{home}/audit/photos/{surveyed.photos[0].id}.jpg")
    assert sha256(photo.content) == made["photo"]


def check_office(client, made):
    with client.app.state.database.read() as connection:
        accounts = [(a.name, a.role, a.active) for a in list_accounts(connection)]
        archived = [project.name for project in list_projects(connection, state="archived")[0]]
        own = {entry.shelf: entry for entry in shelf_entries(connection, *SHELVES)}
    assert accounts == [(role, role, True) for role in ("admin", "planner", "reader")]
    assert archived == ["Altbau"]
    assert len(own) >= 8 and own["materials"].entry.mu == 80
    assert own["prices"].entry.prices_per_m == {"60.3x60": 50}
    assert own["section_texts"].entry.further_services == "Gerüst"
    assert own["terms_texts"].entry.contract_basis == "Werkvertrag"
    if "section_templates" in own:
        template = own["section_templates"].entry
        assert (template.section.medium_c, template.specification.fixing) == (-20, "Draht")
    assert client.get("/openapi.json", follow_redirects=False).status_code != 200
    bearer = {"Authorization": f"Bearer {made['api_token']}"}
    assert "paths" in client.get("/openapi.json", headers=bearer).json()
    sign_in(client, "admin")
    assert "Brauerei Süd" in page(client, "/").text
    assert "planner" in page(client, "/settings/accounts").text
    assert "Beispielbüro" in page(client, "/settings/office").text
    assert sha256(page(client, "/settings/office/logo.png").content) == made["logo"]
    for shelf, entry in own.items():
        assert f"Beispiel {shelf}" in page(client, f"/catalog/{shelf}/{entry.key}").text
    assert "Dach" in page(client, f"/projects/{made['archived_id']}").text
    if "accepted_id" in made:
        assert (
            "Begründung: Konsolen (planner" in page(client, f"/projects/{made['accepted_id']}").text
        )
    if "year_step" in made:
        step = page(client, made["year_step"]).text
        assert "Nebeljahr" in step and "100" in step.partition('class="tick"')[2][:200]
    check_project(client, made["project_id"], made)


def test_this_version_has_its_samples():
    assert __version__ in [folder.name for folder in VERSIONS]


@each_version
def test_the_released_migrations_are_unchanged(version):
    pinned = made_by(version)["migrations"]
    assert len(pinned) >= 4
    found = {name: sha256((MIGRATIONS / "versions" / name).read_bytes()) for name in pinned}
    assert found == pinned


@each_version
def test_the_database_opens(version, tmp_path):
    with opened(copy_of_database(version, tmp_path)) as client:
        check_office(client, made_by(version))


@each_version
def test_the_backup_restores(version, database_url, app_on):
    with (version / "office.kaltplan-backup").open("rb") as file:
        restore(file, database_url)
    with TestClient(app_on(database_url), base_url="http://localhost") as client:
        check_office(client, made_by(version))


@each_version
def test_the_project_file_opens(version, client):
    content = (version / "project.kaltplan").read_bytes()
    answer = client.post("/open", files={"file": ("project.kaltplan", content)})
    assert answer.status_code == 200
    check_project(client, answer.url.path.split("/")[2], made_by(version))
