"""A camera's picture drawn anew: upright, small, and with nothing but its pixels."""

import io
import struct
from contextlib import suppress
from typing import NamedTuple

from PIL import ExifTags, Image

from app.text.problems import InputError

LARGEST_PHOTO_MB = 30
MOST_MEGAPIXELS = {"JPEG": 80, "PNG": 25, "WEBP": 25}
"""A JPEG can be decoded at a fraction of its size; the others have to fit in memory whole."""
KEPT_PIXELS = 1600
SMALL_PIXELS = 480

_HEIF_BRANDS = (b"heic", b"heix", b"heim", b"heis", b"hevc", b"hevx", b"mif1", b"msf1")
_TURNS = {
    2: Image.Transpose.FLIP_LEFT_RIGHT,
    3: Image.Transpose.ROTATE_180,
    4: Image.Transpose.FLIP_TOP_BOTTOM,
    5: Image.Transpose.TRANSPOSE,
    6: Image.Transpose.ROTATE_270,
    7: Image.Transpose.TRANSVERSE,
    8: Image.Transpose.ROTATE_90,
}
"""By EXIF orientation. `ImageOps.exif_transpose` also rewrites the tags, and fails on bad ones."""
_DAMAGE = (OSError, ValueError, SyntaxError, EOFError, struct.error)


class CleanPhoto(NamedTuple):
    """Two JPEGs."""

    large: bytes
    small: bytes


def clean_photo(content: bytes) -> CleanPhoto:
    """The content decides what it is, not a file name. Raises `InputError`."""
    if len(content) > LARGEST_PHOTO_MB * 2**20:
        raise InputError("file_too_large", "file", size=len(content) / 2**20, most=LARGEST_PHOTO_MB)
    if content[4:8] == b"ftyp" and content[8:12] in _HEIF_BRANDS:
        raise InputError("photo_heic", "file")
    most = MOST_MEGAPIXELS["JPEG" if content.startswith(b"\xff\xd8") else "PNG"]
    too_large = InputError("photo_too_large", "file", most=most)
    try:
        with Image.open(io.BytesIO(content), formats=tuple(MOST_MEGAPIXELS)) as image:
            picture = _redrawn(image) if image.width * image.height <= most * 10**6 else None
    except (Image.DecompressionBombError, Image.DecompressionBombWarning):
        raise too_large from None
    except _DAMAGE:
        raise InputError("photo_unreadable", "file") from None
    if picture is None:
        raise too_large
    return CleanPhoto(_jpeg(picture, KEPT_PIXELS), _jpeg(picture, SMALL_PIXELS))


def _redrawn(image: Image.Image) -> Image.Image:
    image.draft("RGB", (KEPT_PIXELS, KEPT_PIXELS))
    image.load()
    turn = None
    with suppress(*_DAMAGE, TypeError):
        turn = _TURNS.get(image.getexif().get(ExifTags.Base.Orientation, 1))
    if image.mode.startswith("I"):
        # Converting 16-bit grey would clip it to white.
        image = image.point(lambda value: value / 256)
    layer = image.convert("RGBA")
    layer.thumbnail((KEPT_PIXELS, KEPT_PIXELS), Image.Resampling.LANCZOS)
    # A new image has none of the old one's tags, comments and profiles.
    paper = Image.new("RGB", layer.size, "white")
    paper.paste(layer, mask=layer)
    return paper if turn is None else paper.transpose(turn)


def _jpeg(picture: Image.Image, pixels: int) -> bytes:
    scaled, encoded = picture.copy(), io.BytesIO()
    scaled.thumbnail((pixels, pixels), Image.Resampling.LANCZOS)
    scaled.save(encoded, "JPEG", quality=82, optimize=True)
    return encoded.getvalue()
