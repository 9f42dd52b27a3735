import io
import subprocess
import sys

import pytest
from fontTools.ttLib import TTFont
from PIL import Image
from pypdf import PdfReader

from app.documents.pdf.render import RenderError, render_pdf
from app.resources import FONTS
from app.text.words import words


@pytest.mark.parametrize("style", ["Regular", "Semibold"])
def test_the_font_has_the_symbols(style):
    glyphs = TTFont(FONTS / f"SourceSansPro-{style}.ttf").getBestCmap()
    assert [sign for sign in "λεθμφπΔ−≤≥→Ø’\u2007" if ord(sign) not in glyphs] == []


def test_symbols_are_set_in_our_font():
    pdf = render_pdf('<link rel="stylesheet" href="base.css"><p>λ ≤ Δθ → μ</p>')
    (page,) = PdfReader(io.BytesIO(pdf)).pages
    assert "λ ≤" in page.extract_text()
    fonts = [font["/BaseFont"] for font in page["/Resources"]["/Font"].values()]
    assert fonts and all("Source-Sans-Pro" in font for font in fonts)


def test_a_file_that_is_not_ours_is_refused(tmp_path):
    foreign = tmp_path / "base.css"
    foreign.write_text("p { color: red }")
    with pytest.raises(RenderError, match=r"Error fetching .*base\.css"):
        render_pdf(f'<link rel="stylesheet" href="{foreign.as_uri()}"><p>text</p>')


def test_images_are_served_under_their_names_and_no_others():
    images = {}
    for url, kind, size in (("photos/a.jpg", "JPEG", (40, 30)), ("b.png", "PNG", (10, 20))):
        file = io.BytesIO()
        Image.new("RGB", size, "teal").save(file, kind)
        images[url] = file.getvalue()
    pdf = render_pdf('<img src="photos/a.jpg"><img src="b.png">', images=images)
    (page,) = PdfReader(io.BytesIO(pdf)).pages
    assert sorted(found.image.size for found in page.images) == [(10, 20), (40, 30)]
    with pytest.raises(RenderError, match=r"photos/b\.jpg"):
        render_pdf('<img src="photos/b.jpg">', images=images)


def test_the_time_limit_stops_the_process():
    with pytest.raises(RenderError) as caught:
        render_pdf("<p>text</p>", time_limit_s=0.001)
    assert "nach 0.001\u00a0Sekunden" in words().value(caught.value.message)


def test_missing_pango_names_the_package(tmp_path, monkeypatch):
    (tmp_path / "weasyprint.py").write_text("raise OSError('cannot load library')")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    monkeypatch.setattr("app.documents.pdf.process._idle", [])
    with pytest.raises(RenderError, match=r"libpango-1\.0-0"):
        render_pdf("<p>text</p>")


def test_the_server_does_not_load_weasyprint():
    code = "import sys, app.documents.tender; sys.exit('weasyprint' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
