import os
import signal
import subprocess
import tempfile
import threading

import pytest

from app.documents.pdf import process as pdf_process
from app.documents.pdf.process import NICENESS, CancelledError, Watcher, head_start, watching
from app.documents.pdf.render import render_pdf

PAGE = '<p style="break-after: page">text</p>'


@pytest.fixture
def workers(monkeypatch, tmp_path):
    """The processes that were started. None may leave a temporary file."""
    started, start = [], subprocess.Popen

    def recorded(*arguments, **options):
        started.append(start(*arguments, **options))
        return started[-1]

    monkeypatch.setattr(subprocess, "Popen", recorded)
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    yield started
    assert list(tmp_path.iterdir()) == []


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


def test_a_pdf_waits_its_turn_and_can_be_cancelled_there(workers, monkeypatch):
    monkeypatch.setattr(pdf_process, "_turns", threading.Semaphore(0))
    stages = []
    watcher = Watcher(lambda stage, _: (stages.append(stage), watcher.cancelled.set()))
    with watching(watcher), pytest.raises(CancelledError):
        render_pdf(PAGE)
    assert (stages, workers) == (["waiting"], [])
