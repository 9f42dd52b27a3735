import re
from pathlib import Path

import pytest

from app.sizing.model import Section
from app.store.change import changing
from app.store.projects import create_project
from app.store.tree import load_tree
from tests.support.pages import MARKUP, save
from tests.tender.offers import draft, issued, pipe, plan, section

BVBS = Path(__file__).parents[3] / "shared/exchange/gaeb/bvbs_3.3.x84"


@pytest.fixture
def home(client):
    database, keller = client.app.state.database, section("K", pipe(50))
    project_id = create_project(database, plan(keller), "")
    with changing(database, project_id, "") as change:
        change.add(issued(draft(keller)))
    return f"/projects/{project_id}"


def upload(client, home, name, content):
    return client.post(f"{home}/revisions/A/bids/upload", files={"file": (name, content)})


def test_a_foreign_x84_is_read_and_reported(client, home):
    if not BVBS.exists():
        pytest.skip("the BVBS sample is not in ../shared/exchange")
    answer = upload(client, home, BVBS.name, BVBS.read_bytes())
    assert answer.status_code == 422
    for text in ("passt aber nicht zu Revision A", "anderes Projekt", "EUR statt CHF"):
        assert text in answer.text
    assert "noch kein Angebot" in client.get(f"{home}/bids").text


def test_bad_input_is_refused_on_the_screen(client, home):
    answer = upload(client, home, "a.xlsx", b"nonsense")
    assert answer.status_code == 422 and "notice blocking" in answer.text
    assert client.post(f"{home}/revisions/A/bids", data={"name": " "}).status_code == 422
    assert client.get(f"{home}/comparison.pdf").status_code == 422
    assert client.get(f"{home}/bids?revision=Z").status_code == 404


def test_handing_prices_over_can_be_undone(client, home):
    def prices():
        with client.app.state.database.read() as connection:
            return load_tree(connection, home[-16:]).all(Section)[0].prices_per_m

    path = client.post(f"{home}/revisions/A/bids", data={"name": "Iso AG"}).url.path
    field, undos = f"bid.{path[-16:]}.unit_prices.01.0010", []
    for old, new in ((None, "50"), ("50", "60")):
        assert save(client, path, {field: (old, new)})[0] == 200
        page = client.post(f"{path}/prices").text
        undos.append(re.search(r'action="([^"]*/undo/\d+)"', page)[1])
    assert prices() == {"60.3x60": 60}
    assert "/undo/" not in client.post(f"{path}/prices").text
    client.post(undos[1])
    assert prices() == {"60.3x60": 50}
    client.post(undos[0])
    assert prices() == {}


def test_typing_deleting_and_undoing(client, home):
    path = client.post(f"{home}/revisions/A/bids", data={"name": MARKUP}).url.path
    price = f"bid.{path[-16:]}.unit_prices.01.0010"
    assert save(client, path, {price: (None, "-3")})[0] == 422
    assert save(client, path, {price: (None, "50,05")})[0] == 200
    page = client.get(f"{home}/bids").text
    assert "541.04" in page and MARKUP not in page
    assert "1 Meterpreis in 1 Abschnitt" in client.post(f"{path}/prices").text
    gone = client.post(f"{path}/delete").text
    assert "541.04" not in gone
    client.post(re.search(r'action="([^"]*/undo/\d+)"', gone)[1])
    assert "541.04" in client.get(f"{home}/bids").text
