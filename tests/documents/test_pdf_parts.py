"""A document in parts against the same in one piece, with page breaks where it is cut."""

import re
from datetime import date
from io import BytesIO

import pytest
from PIL import Image
from pypdf import PdfReader

from app.documents.letterhead import Letterhead
from app.documents.pdf import parts
from app.documents.pdf.parts import LONG, MAY_SPLIT, PART, split
from app.documents.pdf.render import render_pdf
from app.documents.templating import render
from app.sizing.model import Project
from app.text.words import words

HEAD = "<html><head><title>T</title></head><body>"
CHAPTERS = range(1, 5)


def test_a_short_document_and_one_without_marks_stay_whole():
    for html in (HEAD + f"<p>a</p>{MAY_SPLIT}" * 100, HEAD + "<p>a</p>" * LONG):
        assert split(html) == [html]


def test_parts_are_even_in_number_and_length_and_lose_nothing():
    body = "".join(f"<p>{number:990}</p>{MAY_SPLIT}" for number in range(900))
    pieces = split(HEAD + body)
    assert len(pieces) == 6
    assert all(piece.startswith(HEAD) and 0.7 * PART < len(piece) < PART for piece in pieces)
    assert "".join(piece.removeprefix(HEAD) for piece in pieces) == body


def test_a_mark_at_the_end_makes_no_empty_part():
    assert len(split(f"{HEAD}{'a' * LONG}{MAY_SPLIT}\n</body></html>")) == 1


def chapter(number):
    """Three pages; the third has a picture and a translucent drawing, and refers to chapter 1."""
    page = '<p class="new-page">'
    return f"""{MAY_SPLIT}<h2 id="c{number}" class="new-page">Kapitel {number}</h2>{"x " * 400}
      {MAY_SPLIT}{page}Mitte {number}</p><h3>Punkt {number}</h3>{"y " * 400}
      {MAY_SPLIT}{page}Ende {number} <img src="a.png"></p><a class="toc" href="#c1">Zurück</a>
      <svg width="9" height="9"><g opacity="0.5"><rect width="9" height="9"/></g></svg>
      {"z " * 400}"""


@pytest.fixture(scope="module")
def both():
    context = {"t": words(), "project": Project(name="Halle"), "date": date(2026, 3, 1)}
    contents = "".join(f'<a class="toc" href="#c{n}">Kapitel {n}</a>' for n in CHAPTERS)
    html = (
        str.__str__(render("pdf/base.html", title="Nachweis", **context))
        .replace("</head>", '<link rel="stylesheet" href="proof.css"></head>')
        .replace("</section>", contents + "</section>" + "".join(map(chapter, CHAPTERS)))
    )
    picture = BytesIO()
    Image.new("RGBA", (4, 4), (200, 0, 0, 100)).save(picture, "PNG")
    options = {"images": {"a.png": picture.getvalue()}, "letterhead": Letterhead(name="Büro")}
    whole = render_pdf(html, archive=True, **options)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(parts, "LONG", 0)
        patch.setattr(parts, "PART", 2000)
        assert len(split(html)) >= 6
        cut = render_pdf(html, archive=True, **options)
    return [PdfReader(BytesIO(pdf), strict=True) for pdf in (whole, cut)]


def texts(pdf):
    return [" ".join(page.extract_text().split()) for page in pdf.pages]


def test_page_numbers_running_heads_and_contents_run_through(both):
    whole, cut = map(texts, both)
    assert len(cut) == 13
    for number, text in enumerate(cut, 1):
        assert f"Seite {number} von 13" in text
        assert "Büro · Nachweis" in text
    for number, text in enumerate(cut[1:]):
        assert f"Halle Kapitel {number // 3 + 1}" in text
    assert re.findall(r"Kapitel \d[ .]+(\d+)", cut[0]) == ["2", "5", "8", "11"]
    assert re.search(r"Zurück[ .]+2 ", cut[12])
    assert cut == whole


def test_links_and_bookmarks_cross_the_parts(both):
    def outline(pdf, items):
        page = pdf.get_destination_page_number
        return [outline(pdf, i) if isinstance(i, list) else (i.title, page(i)) for i in items]

    def links(pdf):
        targets = pdf.named_destinations
        found = (one.get_object() for page in pdf.pages for one in page.get("/Annots", ()))
        return [
            (pdf.get_destination_page_number(targets[one["/Dest"]]), one["/Rect"], one["/F"])
            for one in found
        ]

    whole, cut = both
    assert outline(cut, cut.outline)[-2:] == [("Kapitel 4", 10), [("Punkt 4", 11)]]
    assert outline(cut, cut.outline) == outline(whole, whole.outline)
    assert {page for page, *_ in links(cut)} == {1, 4, 7, 10}
    assert links(cut) == links(whole)


def test_the_joined_file_is_archivable_as_the_whole_one_is(both):
    whole, cut = both
    assert cut.metadata == whole.metadata
    assert cut.root_object["/Metadata"].get_data() == whole.root_object["/Metadata"].get_data()
    assert b'pdfaid:part="2"' in cut.root_object["/Metadata"].get_data()
    (intent,) = cut.root_object["/OutputIntents"]
    assert intent["/S"] == "/GTS_PDFA1"
    assert cut.trailer["/ID"]
    files = {}
    for page in cut.pages:
        fonts = page["/Resources"]["/Font"]
        assert set(re.findall(rb"(/\w+) [\d.]+ Tf", page.get_contents().get_data())) <= {
            name.encode() for name in fonts
        }
        for font in (one.get_object() for one in fonts.values()):
            file = font["/DescendantFonts"][0]["/FontDescriptor"]["/FontFile2"].get_data()
            assert files.setdefault(font["/BaseFont"], file) == file
    assert cut.pages[12].images[0].image.getpixel((0, 0)) == (200, 0, 0, 100)
