"""The project file: a ZIP archive that holds one project whole."""

import datetime as dt
import hashlib
import io
import zipfile
from collections.abc import Iterable
from typing import Annotated, Any, Literal

from pydantic import BaseModel, Field, ValidationError

from app import __version__
from app.exchange.containers import check_size, open_zip
from app.text.fields import Input, Line
from app.text.problems import InputError

FORMAT_VERSION = 1
SUFFIX = ".kaltplan"
LARGEST_MB = 200
LARGEST_UNPACKED_MB = 500
_INDEX = "project.json"
_FILES = "files/"

Id = Annotated[str, Field(pattern=r"^[0-9a-f]{16}$")]
Counter = Annotated[int, Field(ge=0, le=10**9)]


class FilePart(Input):
    id: Id
    parent_id: Id | None
    kind: Line
    position: Counter
    fields: dict[str, Any]


class FileChange(Input):
    revision: Counter
    entry: Counter
    at: dt.datetime
    author: Line
    action: Line
    part_id: Id
    parent_id: Id | None
    kind: Line
    label: Line
    field: Line
    old: Any
    new: Any


class _Header(BaseModel):
    format: Literal["kaltplan-project"]
    version: int = Field(ge=1)


class ProjectFile(Input):
    format: Literal["kaltplan-project"] = "kaltplan-project"
    version: int = FORMAT_VERSION
    written_by: Line = f"Kaltplan {__version__}"
    parts: list[FilePart]
    history: list[FileChange]


def write_project_file(index: ProjectFile, files: Iterable[tuple[str, bytes]]) -> bytes:
    """`files` are SHA-256 digests with their content."""
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr(_INDEX, index.model_dump_json())
        for digest, content in files:
            archive.writestr(_FILES + digest, content)
    return buffer.getvalue()


def read_project_file(content: bytes) -> tuple[ProjectFile, list[bytes]]:
    """The index and the files. Raises `InputError`."""
    check_size(content, LARGEST_MB)
    if not content.startswith(b"PK"):
        raise InputError("not_a_project_file")
    with open_zip(content, LARGEST_UNPACKED_MB) as archive:
        try:
            text = archive.read(_INDEX)
            header = _Header.model_validate_json(text)
        except (KeyError, ValidationError):
            raise InputError("not_a_project_file") from None
        if header.version > FORMAT_VERSION:
            raise InputError("project_file_newer")
        try:
            index = ProjectFile.model_validate_json(text)
        except ValidationError as error:
            where = ".".join(map(str, error.errors()[0]["loc"]))
            raise InputError("project_file_damaged", where=where[:80]) from None
        names = (name for name in archive.namelist() if name.startswith(_FILES) and name != _FILES)
        files = {name.removeprefix(_FILES): archive.read(name) for name in names}
    for digest, file in files.items():
        if hashlib.sha256(file).hexdigest() != digest:
            raise InputError("project_file_damaged", where=_FILES + digest[:12])
    return index, list(files.values())
