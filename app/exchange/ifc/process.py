"""Parsing a model in a process of its own, which may crash or be stopped without harm."""

import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from importlib.util import find_spec
from pathlib import Path

from pydantic import ValidationError

import app
from app.exchange.containers import check_size, open_zip
from app.exchange.ifc.elements import LIBRARY_MISSING, TOO_MANY, Model
from app.exchange.ifc.rows import model_table
from app.exchange.lists.table import MOST_PIPES, Table
from app.text.problems import InputError
from app.workers import Check, Finished, Limits, OutOfMemoryError, run

MOST_MODEL_MB = 200
TIME_LIMIT_S = 300.0
MOST_MEMORY_GB = 4
"""A model takes about ten times its size, so this is twice what the largest needs."""


def _unzipped(content: bytes) -> bytes:
    with open_zip(content, MOST_MODEL_MB) as archive:
        names = [
            name
            for name in archive.namelist()
            if name.lower().endswith(".ifc") and not name.startswith("__MACOSX/")
        ]
        if len(names) != 1:
            raise InputError("ifc_one_model", n=len(names))
        return archive.read(names[0])


def step_text(content: bytes) -> bytes:
    """The model itself, unzipped, if it is whole and within the limit. Raises `InputError`."""
    check_size(content, MOST_MODEL_MB)
    if find_spec("ifcopenshell") is None:
        raise InputError("ifc_library_missing")
    if content.startswith(b"PK"):
        content = _unzipped(content)
    content = content.lstrip(b"\xef\xbb\xbf \t\r\n")
    if not content.startswith(b"ISO-10303-21"):
        raise InputError("ifc_damaged")
    # The parser would read half a file without a word, and half the pipes would be missing.
    if b"END-ISO-10303-21" not in content[-65_536:]:
        raise InputError("ifc_cut_off")
    return content


@contextmanager
def on_disk(content: bytes) -> Iterator[Path]:
    """A model, plain or zipped, as a file in a folder that a worker may write to."""
    text = step_text(content)
    with tempfile.TemporaryDirectory(prefix="kaltplan-") as folder:
        path = Path(folder) / "model.ifc"
        path.write_bytes(text)
        yield path


def run_worker(
    module: str, *arguments: str, time_limit_s: float, check: Check, job: bytes = b""
) -> Finished:
    """Under the limits that hold for any model. Raises `InputError`."""
    limits, root = Limits(time_limit_s, MOST_MEMORY_GB), Path(app.__file__).parents[1]
    try:
        done = run("-m", module, *arguments, limits=limits, job=job, cwd=root, check=check)
    except TimeoutError:
        raise InputError("ifc_timeout", seconds=time_limit_s) from None
    except OutOfMemoryError:
        raise InputError("ifc_memory", most=MOST_MEMORY_GB) from None
    if done.returncode == LIBRARY_MISSING:
        raise InputError("ifc_library_missing")
    return done


def read_model(
    content: bytes, *, time_limit_s: float = TIME_LIMIT_S, check: Check = lambda: None
) -> Model:
    """The elements of a model, plain or zipped. Raises `InputError`."""
    with on_disk(content) as path:
        arguments = str(path), str(MOST_PIPES)
        done = run_worker(
            "app.exchange.ifc.worker", *arguments, time_limit_s=time_limit_s, check=check
        )
    if done.returncode == TOO_MANY:
        raise InputError("ifc_too_many", most=MOST_PIPES)
    try:
        return Model.model_validate_json(done.stdout.rstrip().rpartition(b"\n")[2])
    except ValidationError:
        raise InputError("ifc_damaged") from None


def read_ifc(content: bytes, *, time_limit_s: float = TIME_LIMIT_S) -> Table:
    """One row for each pipe segment of a model, plain or zipped. Raises `InputError`."""
    return model_table(read_model(content, time_limit_s=time_limit_s))
