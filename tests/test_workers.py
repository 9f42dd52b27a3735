import sys
from pathlib import Path

import pytest

from app.documents.pdf import process as pdf_process
from app.documents.pdf.render import RenderError, render_pdf
from app.exchange.ifc import process as ifc_process
from app.exchange.lists import workbooks
from app.text.problems import InputError
from app.text.words import words
from app.workers import Limits, OutOfMemoryError, finish, run, started

AMPLE = Limits(seconds=60, memory_gb=0.1)
WAIT = "import time; time.sleep(600)"
on_linux = pytest.mark.skipif(sys.platform != "linux", reason="memory is watched on Linux only")


def test_job_output_log_and_status_pass_whole():
    code = "import sys; print(sys.stdin.read(), end=''); sys.stderr.write('a\\nb\\n'); sys.exit(7)"
    job = b"x" * 3_000_000
    with started("-c", code) as worker:
        done = finish(worker, job, AMPLE, takes=lambda line: line == b"a\n")
    assert (done.returncode, done.stdout, done.stderr) == (7, job, b"b\n")


@pytest.mark.parametrize("before", ["", "import os; os.close(1); os.close(2); "])
def test_a_worker_past_its_time_is_stopped(before):
    with started("-c", before + WAIT) as worker:
        with pytest.raises(TimeoutError):
            finish(worker, b"x" * 3_000_000, Limits(0.3, 1))
        assert worker.poll() is not None


@on_linux
def test_a_worker_past_its_memory_is_stopped():
    with started("-c", f"held = b'x' * 150_000_000; {WAIT}") as worker:
        with pytest.raises(OutOfMemoryError):
            finish(worker, b"", AMPLE)
        assert worker.poll() is not None


def test_memory_that_is_only_reserved_does_not_count():
    code = "import mmap, time; a = mmap.mmap(-1, 2**29); b = b'x' * 30_000_000; time.sleep(0.2)"
    assert run("-c", code, limits=AMPLE).returncode == 0


def test_memory_that_the_system_refuses_is_named():
    with pytest.raises(OutOfMemoryError):
        run("-c", "bytearray(2**60)", limits=AMPLE)


def test_temporary_files_go_with_the_worker():
    done = run("-c", "import tempfile; print(tempfile.mkstemp()[1])", limits=AMPLE)
    assert not Path(done.stdout.decode().strip()).parent.exists()


@on_linux
def test_a_pdf_past_its_memory_says_so(monkeypatch):
    monkeypatch.setattr(pdf_process, "MOST_MEMORY_GB", 0.001)
    monkeypatch.setattr(pdf_process, "_idle", [])
    with pytest.raises(RenderError, match=r"not enough memory for the PDF \(8"):
        render_pdf("<p>text</p>")


@on_linux
def test_a_model_past_its_memory_says_so(monkeypatch):
    pytest.importorskip("ifcopenshell")
    monkeypatch.setattr(ifc_process, "MOST_MEMORY_GB", 0.001)
    with pytest.raises(InputError) as caught:
        ifc_process.read_ifc(b"ISO-10303-21;END-ISO-10303-21;")
    assert "not enough memory for the model (0.001" in words("en").problem(caught.value)


def test_a_workbook_past_its_time_is_too_large(monkeypatch, tmp_path):
    (tmp_path / "slow.py").write_text(WAIT)
    monkeypatch.setattr(workbooks, "_WORKER", tmp_path / "slow.py")
    monkeypatch.setattr(workbooks, "_LIMITS", Limits(0.01, 1))
    with pytest.raises(InputError) as caught:
        workbooks.workbook_tables(b"PK")
    assert caught.value.code == "list_too_large"
