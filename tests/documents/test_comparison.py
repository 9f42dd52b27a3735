import io

from pypdf import PdfReader

from app.documents.comparison import comparison_html, comparison_pdf
from app.sizing.model import FITTINGS, Pipe
from app.tender.comparison import compare
from tests.support.pages import MARKUP
from tests.tender.offers import bid, draft, issued, pipe, section


def test_eight_bidders_and_200_positions(tmp_path):
    counts = dict.fromkeys(FITTINGS[:4], 3)
    pipes = (Pipe(outer_diameter_mm=20 + n, length_m=1234.5, **counts) for n in range(40))
    tender = draft(section("K", *pipes), country="DE")
    revision = issued(tender)
    bids = [
        bid(f"Isoliertechnik Beispiel {n} GmbH & Co. KG", revision, *[60 + 10 * n] * 200)
        for n in range(7)
    ]
    bids.append(bid(MARKUP, revision, None, *[85] * 199, cash_discount_percent=2))
    path = tmp_path / "comparison.pdf"
    path.write_bytes(comparison_pdf(tender.project, compare(revision, bids)))
    pages = PdfReader(io.BytesIO(path.read_bytes())).pages
    assert all(page.mediabox.width > page.mediabox.height for page in pages)
    text = " ".join(" ".join(page.extract_text() for page in pages).split())
    assert [p.number for p in tender.positions if p.number not in text] == []
    # 40 × (1234.5 + 12) × 60 × 1.19
    assert "3.560.004,00" in text
    assert all(word in text for word in ("unvollständig", "fehlt", "▲", "▼", "◆", "<script>"))
    fonts = {font["/BaseFont"] for font in pages[2]["/Resources"]["/Font"].values()}
    assert all("Source-Sans-Pro" in font for font in fonts)


def test_more_bidders_get_further_tables():
    tender = draft(section("K", pipe(50)))
    revision = issued(tender)
    bids = [bid(f"Firma {n}", revision, 50 + n) for n in range(9)]
    html = comparison_html(tender.project, compare(revision, bids))
    assert "Gesamtvergleich (2/2)" in html
    assert html.count('class="bidder"') == 2 * 9


def test_long_names_that_start_alike_stay_apart():
    tender = draft(section("K", pipe(50)))
    revision = issued(tender)
    names = [f"Arbeitsgemeinschaft Isoliertechnik Süddeutschland {n}" for n in ("Meier", "Huber")]
    html = comparison_html(tender.project, compare(revision, [bid(n, revision, 50) for n in names]))
    assert all(html.count(f'class="bidder">{name}<') == 2 for name in names)


def test_the_totals_begin_on_the_first_page_however_many_systems_there_are():
    barriers = ("class_50", "class_100", "class_150", "bitumen_2", "bitumen_3")
    places = ("visible", "ceiling", "cavity")
    tender = draft(*(section("K", pipe(50), barrier=b, place=p) for b in barriers for p in places))
    revision = issued(tender)
    assert len(tender.systems) == 15
    made = comparison_pdf(tender.project, compare(revision, [bid("Firma", revision, *[50] * 15)]))
    assert "Gesamtvergleich" in PdfReader(io.BytesIO(made)).pages[0].extract_text()
