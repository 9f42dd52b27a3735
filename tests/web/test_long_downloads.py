import json

import pytest
from fastapi.testclient import TestClient

from app.store.projects import create_project
from app.web.long_downloads import HEADER, MEDIA_TYPE
from tests.tender.offers import pipe, plan, section

ASKING = {HEADER: "true", "HX-Request": "true"}


def unwrapped(answer):
    assert answer.headers["content-type"] == MEDIA_TYPE
    texts, rest = [], answer.content
    while True:
        line, _, rest = rest.partition(b"\n")
        fields = json.loads(line)
        if "status" in fields:
            return texts, fields, rest
        texts.append(fields["text"])


@pytest.fixture
def home(client):
    return "/projects/" + create_project(
        client.app.state.database, plan(section("K", pipe(50))), ""
    )


@pytest.mark.pdf
def test_progress_comes_before_the_file(client, home):
    client.cookies["language"] = "en"
    answer = client.get(f"{home}/tender.pdf", headers=ASKING)
    texts, head, body = unwrapped(answer)
    assert texts[:3] == ["Reading the data", "Preparing the pages", "Laying out page 1"]
    assert texts[-1] == "Writing the PDF"
    assert (head["status"], head["headers"]["content-type"]) == (200, "application/pdf")
    assert body.startswith(b"%PDF") and len(body) == int(head["headers"]["content-length"])
    assert answer.headers["cache-control"] == "no-store"


def test_a_refusal_is_passed_on_as_it_is(client):
    path = "/projects/0000000000000000/tender.pdf"
    _, head, body = unwrapped(client.get(path, headers=ASKING))
    plain = client.get(path, headers={"HX-Request": "true"})
    assert (head["status"], body) == (plain.status_code, plain.content)
    assert plain.status_code == 404


def test_an_unforeseen_failure_is_answered_too(client, home, monkeypatch):
    monkeypatch.setattr("app.documents.tender.tender_html", lambda _: 1 / 0)
    lenient = TestClient(client.app, base_url="http://localhost", raise_server_exceptions=False)
    _, head, body = unwrapped(lenient.get(f"{home}/tender.pdf", headers=ASKING))
    assert head["status"] == 500 and body and b"division" not in body


@pytest.mark.pdf
def test_issuing_reports_progress_and_says_why_it_is_refused(client, home):
    def issue(**data):
        return unwrapped(client.post(f"{home}/revisions", data=data, headers=ASKING))

    texts, head, _ = issue(name="A")
    assert texts.count("Seite 1 wird gesetzt") == 1
    assert head["headers"]["hx-redirect"] == f"{home}/tender?issued=A"
    _, head, body = issue(name="A")
    assert head["status"] == 409 and body.decode().startswith("Revision A")
    _, head, body = issue(name="B", issue_note="x" * 20_000)
    assert head["status"] == 422 and "Zeichen" in body.decode()


def test_other_posts_are_not_wrapped(client):
    answer = client.post("/preferences", data={"language": "en"}, headers=ASKING)
    assert "language=en" in answer.headers["set-cookie"]
