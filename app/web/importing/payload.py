"""The parsed sheets travel with the preview page, so that the server keeps nothing."""

import base64
import zlib

from pydantic import Field

from app.exchange.containers import MEGABYTE
from app.exchange.lists.table import MOST_CELLS, MOST_COLUMNS, MOST_ROWS, Table
from app.sizing.model import new_id
from app.text.fields import Input, Line
from app.text.problems import InputError

MOST_PACKED_MB = 16
"""Under the limit of a form's body."""
MOST_UNPACKED_MB = 64


class Upload(Input):
    token: str = Field(default_factory=new_id)
    """Tells this upload from another of the same file."""
    filename: Line = ""
    tables: tuple[Table, ...] = Field(min_length=1)


def pack(upload: Upload) -> str:
    plain = upload.model_dump_json().encode()
    packed = base64.urlsafe_b64encode(zlib.compress(plain)).decode()
    if len(plain) > MOST_UNPACKED_MB * MEGABYTE or len(packed) > MOST_PACKED_MB * MEGABYTE:
        raise InputError("import_too_large")
    return packed


def unpack(packed: str) -> Upload:
    """What comes back from a browser is input like any other."""
    stream = zlib.decompressobj()
    try:
        plain = stream.decompress(base64.urlsafe_b64decode(packed), MOST_UNPACKED_MB * MEGABYTE)
        upload = Upload.model_validate_json(plain) if stream.eof else None
    except (ValueError, zlib.error):
        upload = None
    if upload is None or not all(map(_within_limits, upload.tables)):
        raise InputError("import_lost")
    return upload


def _within_limits(table: Table) -> bool:
    runs = (*(run[:3] for run in table.marks.formats), *table.marks.struck)
    if sum(abs(last - first) for _, first, last in runs) > 3 * MOST_CELLS:
        return False
    return len(table.rows) <= MOST_ROWS and all(len(row) <= MOST_COLUMNS for row in table.rows)
