"""The office's name, address and logo, which head every PDF."""

import io
from dataclasses import dataclass

from PIL import Image, ImageOps

from app.text.problems import InputError

LARGEST_LOGO_MB = 5
MOST_LOGO_MEGAPIXELS = 25
_KEPT_PIXELS = (1400, 400)
"""About 600 dpi at the size at which it is printed."""


@dataclass(frozen=True)
class Letterhead:
    name: str = ""
    address: str = ""
    logo: bytes | None = None
    """A PNG from `clean_logo`."""

    def __bool__(self) -> bool:
        return bool(self.name or self.address or self.logo)

    @property
    def as_planner(self) -> str:
        """Name and address, one part a line. Empty without a name: the first line is the firm."""
        lines = (line.strip() for line in (self.name, *self.address.splitlines()))
        return "\n".join(filter(None, lines)) if self.name else ""


def _on_white(image: Image.Image) -> Image.Image:
    if image.mode.startswith("I"):
        # Converting 16-bit grey would clip it to white.
        image = image.point(lambda value: value / 256)
    layer = image.convert("RGBA")
    paper = Image.new("RGB", layer.size, "white")
    paper.paste(layer, mask=layer)
    return paper


def clean_logo(content: bytes) -> bytes:
    """A PNG or JPEG drawn anew as an opaque RGB PNG: nothing but its pixels is kept."""
    if len(content) > LARGEST_LOGO_MB * 2**20:
        raise InputError("file_too_large", "logo", size=len(content) / 2**20, most=LARGEST_LOGO_MB)
    too_large = InputError("logo_too_large", "logo", most=MOST_LOGO_MEGAPIXELS)
    try:
        with Image.open(io.BytesIO(content), formats=("PNG", "JPEG")) as image:
            fits = image.width * image.height <= MOST_LOGO_MEGAPIXELS * 10**6
            logo = _on_white(ImageOps.exif_transpose(image)) if fits else None
    except Image.DecompressionBombError:
        raise too_large from None
    except (OSError, ValueError, SyntaxError):
        raise InputError("logo_unreadable", "logo") from None
    if logo is None:
        raise too_large
    logo.thumbnail(_KEPT_PIXELS, Image.Resampling.LANCZOS)
    encoded = io.BytesIO()
    logo.save(encoded, "PNG")
    return encoded.getvalue()
