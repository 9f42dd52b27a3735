import io
import random

import pytest
from PIL import ExifTags, Image, ImageOps

from app.exchange.photos import LARGEST_PHOTO_MB, clean_photo
from app.text.problems import InputError
from tests.support.catalog import image


def opened(content):
    return Image.open(io.BytesIO(content))


def from_camera(kind="JPEG", orientation=1, size=(400, 200)):
    """Blue with a red top left corner, and with all that a camera tells."""
    picture = Image.new("RGB", size, "blue")
    picture.paste("red", (0, 0, size[0] // 4, size[1] // 4))
    exif = Image.Exif()
    exif[ExifTags.Base.Orientation] = orientation
    exif[ExifTags.Base.Make] = "SECRET"
    exif[ExifTags.IFD.GPSInfo] = {ExifTags.GPS.GPSLatitude: (47.0, 22.0, 0.0)}
    out = io.BytesIO()
    picture.save(out, kind, exif=exif, comment=b"SECRET", xmp=b"SECRET", icc_profile=b"SECRET")
    return out.getvalue()


@pytest.mark.parametrize("kind", ["JPEG", "PNG", "WEBP"])
def test_nothing_but_the_pixels_is_kept(kind):
    content = from_camera(kind)
    assert opened(content).getexif().get_ifd(ExifTags.IFD.GPSInfo)
    for cleaned in clean_photo(content + b"SECRET"):
        assert opened(cleaned).format == "JPEG"
        assert b"SECRET" not in cleaned
        assert not opened(cleaned).getexif()


@pytest.mark.parametrize("orientation", range(1, 9))
def test_a_photo_is_turned_as_a_viewer_would(orientation):
    content = from_camera(orientation=orientation)
    expected, found = ImageOps.exif_transpose(opened(content)), opened(clean_photo(content).large)
    assert found.size == expected.size
    for corner in ((5, 5), (-5, 5), (5, -5), (-5, -5)):
        assert found.getpixel(corner) == pytest.approx(expected.getpixel(corner), abs=10)


def test_a_large_photo_is_scaled_down():
    large, small = clean_photo(from_camera(orientation=6, size=(4000, 3000)))
    assert (opened(large).size, opened(small).size) == ((1200, 1600), (360, 480))


@pytest.mark.parametrize(
    ("kind", "mode", "colour", "expected"),
    [
        ("PNG", "RGBA", (0, 0, 0, 0), (255, 255, 255)),
        ("PNG", "I;16", 32768, (128, 128, 128)),
        ("PNG", "1", 0, (0, 0, 0)),
        ("JPEG", "CMYK", (0, 255, 255, 0), (255, 0, 0)),
    ],
)
def test_every_colour_mode_keeps_its_look(kind, mode, colour, expected):
    cleaned = clean_photo(image(kind, mode, (40, 40), colour)).large
    assert opened(cleaned).getpixel((9, 9)) == pytest.approx(expected, abs=3)


@pytest.mark.parametrize(
    ("make", "code"),
    [
        (lambda: b"", "photo_unreadable"),
        (lambda: b"<svg/>", "photo_unreadable"),
        (lambda: image("GIF"), "photo_unreadable"),
        (lambda: from_camera()[:-400], "photo_unreadable"),
        (lambda: b"\0\0\0\x18ftypheic\0\0\0\0mif1heic", "photo_heic"),
        (lambda: image("PNG", "1", (6000, 5000), 0), "photo_too_large"),
        (lambda: bytes(LARGEST_PHOTO_MB * 2**20 + 1), "file_too_large"),
    ],
)
def test_what_is_no_usable_photo_is_refused(make, code):
    with pytest.raises(InputError) as refusal:
        clean_photo(make())
    assert refusal.value.code == code


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("kind", ["JPEG", "PNG", "WEBP"])
def test_a_damaged_photo_is_read_or_refused(kind):
    chance, whole, codes = random.Random(1), from_camera(kind, 6, (40, 20)), set()
    for _ in range(150):
        content = bytearray(whole)
        content[chance.randrange(len(content))] = chance.randrange(256)
        try:
            assert opened(clean_photo(bytes(content)).small).format == "JPEG"
        except InputError as error:
            codes.add(error.code)
    assert {"photo_unreadable"} <= codes <= {"photo_unreadable", "photo_too_large"}
