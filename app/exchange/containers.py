"""Opening ZIP archives and XML from outside, within limits."""

import io
import zipfile
import zlib
from typing import IO

from lxml import etree

from app.text.problems import InputError

MEGABYTE = 2**20
_MOST_MEMBERS = 10_000
_BROKEN_ZIP = (
    zipfile.BadZipFile,
    zlib.error,
    NotImplementedError,
    RuntimeError,
    EOFError,
    OSError,
    ValueError,
)


def check_size(content: bytes, most_mb: int) -> None:
    if not content:
        raise InputError("file_empty")
    if len(content) > most_mb * MEGABYTE:
        raise InputError("file_too_large", size=len(content) / MEGABYTE, most=most_mb)


def open_zip(content: bytes, most_unpacked_mb: int) -> zipfile.ZipFile:
    """An archive whose members are intact and together unpack to no more than the limit."""
    return open_zip_file(io.BytesIO(content), most_unpacked_mb, _MOST_MEMBERS)


def open_zip_file(source: IO[bytes], most_unpacked_mb: int, most_members: int) -> zipfile.ZipFile:
    """`open_zip` for an archive that need not fit in memory.

    `zipfile` stops at a member's declared size and then checks its CRC, so a size that lies is
    caught here, before a library that would believe the stream sees it.
    """
    try:
        archive = zipfile.ZipFile(source)
        members = archive.infolist()
        unpacked = sum(member.file_size for member in members)
        fits = len(members) <= most_members and unpacked <= most_unpacked_mb * MEGABYTE
        usual = all(m.compress_type in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for m in members)
        intact = fits and usual and archive.testzip() is None
    except _BROKEN_ZIP:
        raise InputError("file_damaged") from None
    if not fits:
        raise InputError("file_unpacks_too_large", most=most_unpacked_mb)
    if not intact:
        raise InputError("file_damaged")
    return archive


def parse_xml(content: bytes) -> etree._Element:
    """Without a DTD, and so without entities of any kind."""
    parser = etree.XMLParser(
        resolve_entities=False, no_network=True, load_dtd=False, remove_comments=True
    )
    try:
        root = etree.fromstring(content, parser)
    except etree.XMLSyntaxError as error:
        raise InputError("xml_damaged", line=str(error.lineno)) from None
    if root.getroottree().docinfo.internalDTD is not None:
        raise InputError("xml_doctype")
    return root
