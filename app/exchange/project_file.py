"""The project file: a ZIP archive that holds one project whole.

It is written and read entry by entry, and both hold the same limits: what is written opens.
"""

import datetime as dt
import hashlib
import io
import json
import zipfile
from collections import Counter as Tally
from collections.abc import Iterable, Iterator
from typing import IO, Annotated, Any, Literal

from pydantic import BaseModel, Field, ValidationError

from app import __version__
from app.exchange.containers import MEGABYTE, open_zip_file
from app.exchange.json_stream import JsonStream, ValueTooLongError
from app.text.fields import Input, Line
from app.text.problems import InputError
from app.text.words import Message

FORMAT_VERSION = 1
SUFFIX = ".kaltplan"
LARGEST_MB = 4000
LARGEST_UNPACKED_MB = 8000
_MOST_ENTRIES = {"parts": 500_000, "history": 10_000_000}
_MOST_FILES = 100_000
_LARGEST_ENTRY_MB = 100
_LARGEST_AT_ONCE_MB = 500
"""Of what has to be in memory whole: all parts together, or one file."""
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


class _Limits:
    """Counts what goes into or comes out of a file, and raises `problem` at the first limit."""

    def __init__(self, problem: str) -> None:
        self._problem = problem
        self._counts: Tally[str] = Tally()

    def passed(self, name: str, most: int) -> InputError:
        return InputError(self._problem, limit=Message(f"file_limit.{name}", {"most": most}))

    def _add(self, name: str, amount: int, most: int, unit: int = 1) -> None:
        self._counts[name] += amount
        if self._counts[name] > most * unit:
            raise self.passed(name, most)

    def entry(self, key: str, length: int) -> None:
        self._add(key, 1, _MOST_ENTRIES[key])
        if key == "parts":
            self._add("parts_size", length, _LARGEST_AT_ONCE_MB, MEGABYTE)
        if length >= _LARGEST_ENTRY_MB * MEGABYTE:
            raise self.passed("entry", _LARGEST_ENTRY_MB)

    def file(self, size: int) -> None:
        self._add("files", 1, _MOST_FILES)
        if size > _LARGEST_AT_ONCE_MB * MEGABYTE:
            raise self.passed("file", _LARGEST_AT_ONCE_MB)

    def archive(self, size: int, unpacked: int) -> None:
        if size > LARGEST_MB * MEGABYTE:
            raise self.passed("size", LARGEST_MB)
        if unpacked > LARGEST_UNPACKED_MB * MEGABYTE:
            raise self.passed("unpacked", LARGEST_UNPACKED_MB)


def write_entries(
    out: IO[bytes],
    parts: Iterable[FilePart],
    history: Iterable[FileChange],
    files: Iterable[tuple[str, bytes]],
    header: ProjectFile | None = None,
) -> None:
    """`files` are SHA-256 digests with their content. Raises `InputError` beyond a limit."""
    limits, header = _Limits("project_beyond_file"), header or ProjectFile(parts=[], history=[])
    with zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED) as archive:
        with io.TextIOWrapper(archive.open(_INDEX, "w", force_zip64=True), "utf-8") as index:
            index.write(header.model_dump_json(exclude={"parts", "history"}).removesuffix("}"))
            for key, entries in (("parts", parts), ("history", history)):
                index.write(f',"{key}":[')
                for number, entry in enumerate(entries):
                    text = entry.model_dump_json()
                    limits.entry(key, len(text))
                    index.write("," + text if number else text)
                index.write("]")
            index.write("}")
        for digest, content in files:
            limits.file(len(content))
            limits.archive(out.tell(), 0)
            is_jpeg = content.startswith(b"\xff\xd8")
            archive.writestr(_FILES + digest, content, zipfile.ZIP_STORED if is_jpeg else None)
    limits.archive(out.tell(), sum(member.file_size for member in archive.infolist()))


def write_project_file(index: ProjectFile, files: Iterable[tuple[str, bytes]]) -> bytes:
    """`write_entries` in memory."""
    buffer = io.BytesIO()
    write_entries(buffer, index.parts, index.history, files, index)
    return buffer.getvalue()


def damaged(where: str) -> InputError:
    return InputError("project_file_damaged", where=where[:80])


def newer(where: str) -> InputError:
    return InputError("project_file_newer", where=where[:80])


def refusal(error: ValidationError, *path: object) -> InputError:
    """A field that this version does not know outweighs whatever else is wrong."""
    errors = error.errors(include_input=False)
    unknown = next((found for found in errors if found["type"] == "extra_forbidden"), None)
    where = ".".join(map(str, (*path, *(unknown or errors[0])["loc"])))
    return newer(where) if unknown else damaged(where)


class ProjectReader:
    """An open project file. Everything raises `InputError`."""

    def __init__(self, source: IO[bytes]) -> None:
        size = source.seek(0, io.SEEK_END)
        source.seek(0)
        if not size:
            raise InputError("file_empty")
        if size > LARGEST_MB * MEGABYTE:
            raise InputError("file_too_large", size=size / MEGABYTE, most=LARGEST_MB)
        if source.read(2) != b"PK":
            raise InputError("not_a_project_file")
        self._archive = open_zip_file(source, LARGEST_UNPACKED_MB, _MOST_FILES + 2)
        self._limits = _Limits("project_file_beyond")
        self.header: dict[str, Any] = {}
        """The index with its lists left empty, as far as `entries` has read."""

    def _check_version(self) -> None:
        try:
            version = _Header.model_validate(self.header).version
        except ValidationError:
            raise InputError("not_a_project_file") from None
        if version > FORMAT_VERSION:
            raise newer(f"version {version}")

    def _listed(self, key: str, stream: JsonStream) -> Iterator[FilePart | FileChange]:
        if self.header.keys() >= _Header.model_fields.keys():
            self._check_version()
        model = FilePart if key == "parts" else FileChange
        for number, text in enumerate(stream.elements()):
            self._limits.entry(key, len(text))
            try:
                yield model.model_validate_json(text)
            except ValidationError as error:
                raise refusal(error, key, number) from None

    def _index(self, stream: JsonStream) -> Iterator[FilePart | FileChange]:
        for key in stream.names():
            if key in self.header:
                raise damaged(key)
            if key in _MOST_ENTRIES and stream.peek() == "[":
                self.header[key] = []
                yield from self._listed(key, stream)
            elif key in ProjectFile.model_fields:
                self.header[key] = json.loads(stream.value())
            elif self.header.get("format") == "kaltplan-project":
                raise newer(ascii(key)[1:-1])
            else:
                stream.value()
                self.header["…"] = None
        if stream.peek():
            raise ValueError("text after the end")

    def entries(self) -> Iterator[FilePart | FileChange]:
        """In the file's order. The file is sound only once the last has been taken."""
        try:
            with io.TextIOWrapper(self._archive.open(_INDEX), "utf-8-sig") as text:
                yield from self._index(JsonStream(text, _LARGEST_ENTRY_MB * MEGABYTE))
        except InputError:
            raise
        except ValueTooLongError:
            raise self._limits.passed("entry", _LARGEST_ENTRY_MB) from None
        except (KeyError, ValueError):
            self._check_version()
            raise damaged(_INDEX) from None
        self._check_version()
        try:
            ProjectFile.model_validate(self.header)
        except ValidationError as error:
            raise refusal(error) from None

    @property
    def digests(self) -> list[str]:
        names = dict.fromkeys(self._archive.namelist())
        return [n.removeprefix(_FILES) for n in names if n.startswith(_FILES) and n != _FILES]

    def files(self) -> Iterator[bytes]:
        """One in memory at a time."""
        for digest in self.digests:
            self._limits.file(self._archive.getinfo(_FILES + digest).file_size)
            content = self._archive.read(_FILES + digest)
            if hashlib.sha256(content).hexdigest() != digest:
                raise damaged(_FILES + digest[:12])
            yield content


def read_project_file(content: bytes) -> tuple[ProjectFile, list[bytes]]:
    """The index and the files, all in memory. Raises `InputError`."""
    reader = ProjectReader(io.BytesIO(content))
    entries = list(reader.entries())
    lists = {
        "parts": [entry for entry in entries if isinstance(entry, FilePart)],
        "history": [entry for entry in entries if isinstance(entry, FileChange)],
    }
    return ProjectFile.model_validate(reader.header | lists), list(reader.files())
