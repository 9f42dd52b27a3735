"""Parsing a model in a process of its own, which may crash or be stopped without harm."""

import tempfile
from importlib.util import find_spec
from pathlib import Path

from pydantic import ValidationError

import app
from app.exchange.containers import check_size, open_zip
from app.exchange.ifc.elements import LIBRARY_MISSING, TOO_MANY, Model
from app.exchange.ifc.rows import model_table
from app.exchange.lists.table import MOST_PIPES, Table
from app.text.problems import InputError
from app.workers import Limits, OutOfMemoryError, run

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


def read_ifc(content: bytes, *, time_limit_s: float = TIME_LIMIT_S) -> Table:
    """One row for each pipe segment of a model, plain or zipped. Raises `InputError`."""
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
    with tempfile.TemporaryDirectory(prefix="kaltplan-") as folder:
        path = Path(folder) / "model.ifc"
        path.write_bytes(content)
        return model_table(_parse(path, time_limit_s))


def _parse(path: Path, time_limit_s: float) -> Model:
    arguments = "-m", "app.exchange.ifc.worker", str(path), str(MOST_PIPES)
    limits = Limits(time_limit_s, MOST_MEMORY_GB)
    try:
        done = run(*arguments, limits=limits, cwd=Path(app.__file__).parents[1])
    except TimeoutError:
        raise InputError("ifc_timeout", seconds=time_limit_s) from None
    except OutOfMemoryError:
        raise InputError("ifc_memory", most=MOST_MEMORY_GB) from None
    if done.returncode == LIBRARY_MISSING:
        raise InputError("ifc_library_missing")
    if done.returncode == TOO_MANY:
        raise InputError("ifc_too_many", most=MOST_PIPES)
    try:
        return Model.model_validate_json(done.stdout.rstrip().rpartition(b"\n")[2])
    except ValidationError:
        raise InputError("ifc_damaged") from None
