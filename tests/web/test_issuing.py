import datetime as dt
import re

import pytest

from app.store import revisions
from app.store.projects import create_project
from tests.support.pages import save
from tests.tender.offers import pipe, plan, section


@pytest.fixture
def home(client, monkeypatch):
    monkeypatch.setattr(revisions, "render_documents", lambda *_: {"tender.pdf": b"%PDF"})
    made = plan(section("K", pipe(50), pipe(25, 2.5)), document_date=dt.date(2027, 1, 10))
    return "/projects/" + create_project(client.app.state.database, made, "")


def set_term(client, home, name, text, seen=None):
    assert (
        save(client, f"{home}/tender/save", {f"terms.{home[-16:]}.{name}": (seen, text)})[0] == 200
    )


def confirmed(page):
    return dict(re.findall(r'type="hidden" name="(\w+)" value="(\w*)"', page))


def test_the_summary_names_what_is_frozen_and_what_is_missing(client, home):
    page = client.get(f"{home}/revisions/new").text
    assert "12.5&nbsp;m" in page and "GAEB X83" in page and "trotzdem" in page
    for anchor in re.findall(rf'{home}/tender#([^"]+)"', page):
        assert f'id="{anchor}"' in client.get(f"{home}/tender").text
    assert "keine Angebotsfrist" in page and "keine Adresse" in page
    assert client.get(f"{home}/revisions/A/tender.pdf").status_code == 404
    set_term(client, home, "bid_deadline", "2027-01-09")
    set_term(client, home, "bid_address", "Weg 1", "")
    page = client.get(f"{home}/revisions/new").text
    assert "liegt vor dem Datum" in page and "keine Adresse" not in page


def test_only_what_was_shown_is_issued_and_then_it_comes_first(client, home):
    shown = confirmed(client.get(f"{home}/revisions/new").text)
    set_term(client, home, "bid_deadline", "2027-02-01")
    assert client.post(f"{home}/revisions", data=shown).status_code == 409
    shown = confirmed(client.get(f"{home}/revisions/new").text)
    page = client.post(f"{home}/revisions", data=shown).text
    assert page.index("/revisions/A/tender.pdf") < page.index(f"{home}/tender.pdf")
    assert "weicht von Revision A ab" not in page
    set_term(client, home, "bid_address", "Weg 1", "")
    assert "weicht von Revision A ab" in client.get(f"{home}/tender").text
    assert "1 Änderung gegenüber Revision A" in client.get(f"{home}/revisions/new").text
