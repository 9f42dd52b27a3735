import os
import signal
import subprocess
import tempfile
import threading

import pytest

from app.documents.pdf import process as pdf_process
from app.documents.pdf.parts import LONG, MAY_SPLIT
from app.documents.pdf.process import (
    NICENESS,
    CancelledError,
    Watcher,
    head_start,
    stop_idle_workers,
    turn,
    watching,
)
from app.documents.pdf.render import RenderError, render_pdf
from app.text.words import words

PAGE = '<p style="break-after: page">text</p>'
PADDING = f"<!-- {'x' * LONG} -->"


@pytest.fixture
def workers(monkeypatch, tmp_path):
    """The processes that were started. None may leave a temporary file."""
    started, start = [], subprocess.Popen

    def recorded(*arguments, **options):
        started.append(start(*arguments, **options))
        return started[-1]

    monkeypatch.setattr(pdf_process, "_idle", [])
    monkeypatch.setattr(subprocess, "Popen", recorded)
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    yield started
    stop_idle_workers()
    assert list(tmp_path.iterdir()) == []
    assert all(worker.poll() is not None for worker in started)


def test_a_worker_with_a_head_start_reports_each_page(workers):
    reports = []
    with head_start(), watching(Watcher(lambda *report: reports.append(report))):
        assert len(workers) == 1
        assert render_pdf(PAGE * 2).startswith(b"%PDF")
    assert len(workers) == 1
    assert reports == [("starting", 0), ("layout", 1), ("layout", 2), ("saving", 2)]


def test_a_head_start_that_is_not_used_leaves_no_process(workers):
    with head_start():
        pass
    assert workers[0].returncode == -signal.SIGKILL


def test_a_worker_stays_for_the_next_pdf_and_ends_with_its_server(workers, tmp_path):
    first = render_pdf(PAGE)
    render_pdf('<link rel="stylesheet" href="base.css"><h2>other</h2>')
    assert render_pdf(PAGE) == first
    assert len(workers) == 1
    workers[0].stdin.close()  # As when the server is killed.
    assert workers[0].wait(30) == 0
    assert list(tmp_path.iterdir()) == []
    assert render_pdf(PAGE) == first


def test_the_worker_yields_to_requests_and_is_killed_on_cancelling(workers):
    niceness = []

    def report(stage, pages):
        if pages == 1:
            niceness.append(os.getpriority(os.PRIO_PROCESS, workers[0].pid))
            watcher.cancelled.set()

    watcher = Watcher(report)
    with watching(watcher), pytest.raises(CancelledError):
        render_pdf('<link rel="stylesheet" href="base.css">' + PAGE * 1000)
    assert workers[0].returncode == -signal.SIGKILL
    assert niceness == [min(19, os.nice(0) + NICENESS)]


def test_cancelling_a_document_in_parts_stops_both_workers(workers):
    watcher = Watcher(lambda stage, _: stage == "layout" and watcher.cancelled.set())
    with watching(watcher), pytest.raises(CancelledError):
        render_pdf("<body>" + (PAGE * 1200 + MAY_SPLIT) * 2)
    assert [worker.returncode for worker in workers] == [-signal.SIGKILL] * 2


def test_a_part_that_fails_fails_the_document(workers):
    with pytest.raises(RenderError, match=r"missing\.png"):
        render_pdf(f'<body>{PAGE * 3000}{MAY_SPLIT}<img src="missing.png">')
    assert all(worker.returncode is not None for worker in workers)


def test_a_pdf_waits_its_turn_and_can_be_cancelled_there(workers, monkeypatch):
    monkeypatch.setattr(pdf_process, "_short", pdf_process.Line(0))
    stages = []
    watcher = Watcher(lambda stage, _: (stages.append(stage), watcher.cancelled.set()))
    with watching(watcher), pytest.raises(CancelledError):
        render_pdf(PAGE)
    assert (stages, workers) == (["waiting"], [])


def test_a_waiting_document_starts_when_a_place_is_free(monkeypatch):
    monkeypatch.setattr(pdf_process, "_long", pdf_process.Line(1))
    waiting, served = threading.Event(), threading.Event()

    def second():
        with turn(Watcher(lambda *_: waiting.set()), long=True):
            served.set()

    with turn(Watcher(), long=True):
        threading.Thread(target=second).start()
        assert waiting.wait(30)
        assert not served.is_set()
    assert served.wait(30)


def test_a_full_queue_of_long_documents_refuses_and_lets_a_short_one_pass(monkeypatch):
    monkeypatch.setattr(pdf_process, "_long", pdf_process.Line(1))
    monkeypatch.setattr(pdf_process, "MOST_WAITING", 0)
    with turn(Watcher(), long=True):
        with pytest.raises(RenderError) as caught:
            render_pdf(PAGE + PADDING)
        assert render_pdf(PAGE).startswith(b"%PDF")
    assert caught.value.code == "busy"
    assert "zu viele PDFs" in words().value(caught.value.message)
