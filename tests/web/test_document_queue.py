import inspect
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

import anyio
import pytest

from app.documents.pdf.process import CancelledError, Watcher, watching
from app.documents.pdf.render import RenderError
from app.store.change import changing
from app.store.projects import create_project
from app.store.tree import load_tree
from app.tender.revision import Revision
from app.tender.specification import Terms
from app.web import api, screens
from app.web.application import routers
from app.web.document_queue import LONG, SHORT, Queue
from app.web.screens.tender import draft
from tests.tender.offers import pipe, plan, section
from tests.web.test_long_downloads import ASKING, unwrapped

pytestmark = pytest.mark.usefixtures("no_pdf")


def until(condition):
    for _ in range(3000):
        if condition():
            return
        time.sleep(0.01)
    raise AssertionError("it never came to that")


def project(client, pipes):
    content = plan(section("K", *(pipe(50) for _ in range(pipes))))
    return create_project(client.app.state.database, content, "")


@contextmanager
def held_proofs(client, monkeypatch, project_id, count):
    """So many proofs are admitted, and none is ready before the context ends."""
    ready = threading.Event()
    monkeypatch.setattr(draft, "proof_pdf", lambda *_, **__: ready.wait(60) and b"%PDF")
    with ThreadPoolExecutor(count) as pool:
        try:
            path = f"/projects/{project_id}/proof.pdf"
            asked = [
                pool.submit(client.get, path, headers=ASKING if n % 2 else {}) for n in range(count)
            ]
            until(lambda: LONG.admitted == count and len(LONG._line) == count)
            yield ready
        finally:
            ready.set()
    assert all(one.result().content.endswith(b"%PDF") for one in asked)
    assert LONG.admitted == SHORT.admitted == 0


def test_every_route_that_renders_is_queued():
    routes = [route for kind in (screens, api) for one in routers(kind) for route in one.routes]
    rendering = [route for route in routes if route.path.endswith((".pdf", "/revisions"))]
    assert len(rendering) >= 9
    assert [r.path for r in rendering if not inspect.iscoroutinefunction(r.endpoint)] == []
    assert not inspect.iscoroutinefunction(draft.proof_file)


def test_a_full_queue_takes_no_request_thread_and_refuses_only_long_documents(client, monkeypatch):
    large, small = project(client, 300), project(client, 1)
    with held_proofs(client, monkeypatch, large, LONG.places):
        assert (
            client.portal.call(anyio.to_thread.current_default_thread_limiter).borrowed_tokens == 0
        )
        assert client.get("/healthz").status_code == 200
        for short in (small, large):
            assert client.get(f"/projects/{short}/tender.pdf").content.startswith(b"%PDF")
        assert client.post(f"/projects/{small}/revisions", data={"name": "A"}).status_code == 200

        assert client.get(f"/projects/{small}/site-list.pdf").status_code == 200
        assert client.get(f"/projects/{large}/site-list.pdf").status_code == 503
        refused = client.get(f"/projects/{large}/proof.pdf")
        assert (refused.status_code, refused.headers["retry-after"]) == (503, "60")
        assert "Zurzeit warten zu viele andere Dokumente" in refused.text
        client.cookies["language"] = "en"
        issuing = client.post(f"/projects/{large}/revisions", data={"name": "A"}, headers=ASKING)
        _, head, body = unwrapped(issuing)
        assert (head["status"], head["headers"]["retry-after"]) == (503, "60")
        assert b"Nothing was issued" in body


def test_an_issue_that_waits_holds_the_state_at_the_click(client, monkeypatch):
    large, database = project(client, 300), client.app.state.database
    with ThreadPoolExecutor(1) as pool, held_proofs(client, monkeypatch, large, 2) as ready:
        click = pool.submit(client.post, f"/projects/{large}/revisions", data={"name": "A"})
        until(lambda: len(LONG._line) == 3)
        with changing(database, large, "") as change:
            change.add(Terms(bid_contact="Empfang"))
        ready.set()
        page = click.result().text
    assert "Der Entwurf weicht von Revision A ab" in page and "Stand beim Klick" in page
    with database.read() as connection:
        (issued,) = load_tree(connection, large).all(Revision)
    assert issued.snapshot.terms.bid_contact == ""


def test_a_document_that_is_given_up_leaves_the_line():
    queue, stages = Queue(1, 2, 1), []
    watcher = Watcher(lambda stage, _: stages.append(stage))
    watcher.cancelled.set()
    with queue.turn(), watching(watcher), pytest.raises(CancelledError), queue.turn():
        pass
    with queue.turn():
        assert stages == ["waiting"]


def test_a_busy_renderer_says_when_to_try_again(client, monkeypatch):
    def busy(*_, **__):
        raise RenderError("busy")

    monkeypatch.setattr(draft, "proof_pdf", busy)
    answer = client.get(f"/projects/{project(client, 1)}/proof.pdf")
    assert (answer.status_code, answer.headers["Retry-After"]) == (503, "60")
    assert "Zu viele Dokumente" in answer.text
