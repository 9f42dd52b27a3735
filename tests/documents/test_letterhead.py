import ast
import io
from pathlib import Path

import pytest
from PIL import Image

import app
from app.documents.letterhead import Letterhead, clean_logo
from app.documents.pdf.render import _address_once
from app.resources import TEMPLATES
from app.text.problems import InputError
from tests.support.catalog import image


@pytest.mark.parametrize(
    ("content", "size", "pixel"),
    [
        (image() + b"trailing bytes", (300, 100), (200, 30, 30)),
        (image(mode="RGBA", colour=(0, 0, 0, 0)), (300, 100), (255, 255, 255)),
        (image(mode="I;16", colour=0x8000), (300, 100), (128, 128, 128)),
        (image("JPEG", "CMYK", (2800, 200), (0, 0, 0, 255)), (1400, 100), (0, 0, 0)),
    ],
    ids=["trailer", "transparent", "16 bit", "CMYK"],
)
def test_a_logo_is_drawn_anew(content, size, pixel):
    cleaned = clean_logo(content)
    logo = Image.open(io.BytesIO(cleaned))
    assert (logo.format, logo.size, logo.getpixel((5, 5))) == ("PNG", size, pixel)
    assert b"trailing" not in cleaned


def test_what_is_no_logo_is_refused():
    for content, code in (
        (b"<svg/>", "logo_unreadable"),
        (image("GIF"), "logo_unreadable"),
        (image()[:80], "logo_unreadable"),
        (image(mode="1", size=(6000, 5000), colour=0), "logo_too_large"),
        (bytes(6 * 2**20), "file_too_large"),
    ):
        with pytest.raises(InputError, match=code):
            clean_logo(content)


def test_no_pdf_goes_without_the_letterhead():
    """Wherever a `*_pdf` function is called or handed on, `letterhead=` goes with it."""
    uses, headed = set(), set()
    for package in ("documents", "store", "web"):
        for path in (Path(app.__file__).parent / package).rglob("*.py"):
            for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
                if isinstance(node, ast.Name) and node.id.endswith("_pdf"):
                    uses.add((path, node.lineno, node.id))
                if isinstance(node, ast.Call) and "letterhead" in (k.arg for k in node.keywords):
                    names = (n for n in (node.func, *node.args) if isinstance(n, ast.Name))
                    headed |= {(path, name.lineno, name.id) for name in names}
    assert len(uses) >= 10
    assert uses - headed == set()
    frames = [
        p for p in (TEMPLATES / "pdf").rglob("*.*") if "<body" in p.read_text(encoding="utf-8")
    ]
    assert [path.name for path in frames] == ["base.html"]


@pytest.mark.parametrize(
    ("planner", "printed"),
    [
        ("A &amp; B\nWeg 1\nBern", "A &amp; B"),
        ("A &amp; B\nWeg 1\nBern\nTel. 12", "A &amp; B\nTel. 12"),
        ("A &amp; B\nWeg 1\nBerneck", "A &amp; B\nWeg 1\nBerneck"),
        ("C\nWeg 1\nBern", "C\nWeg 1\nBern"),
    ],
)
def test_the_cover_prints_the_office_s_address_once(planner, printed):
    fact = '<div class="value planner">{}</div>'.format
    assert _address_once(fact(planner), Letterhead("A & B", "Weg 1\nBern")) == fact(printed)
