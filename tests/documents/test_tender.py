import io
import re
from dataclasses import replace
from decimal import Decimal

import pytest
from pypdf import PdfReader

from app.catalog.catalog import builtin_catalog
from app.documents.tender import tender_html, tender_pdf
from app.sizing.example import example_plan, german_example_plan
from app.sizing.model import Pipe, Plan, Project, Section, SectionPlan
from app.sizing.section.steps import size_project
from app.tender.build import build_tender
from app.tender.specification import Specification, Terms
from app.text.words import words
from tests.tender.offers import draft, issued, pipe, section

MARKUP = "<script>{{7*7}}<img src=x>"


def read(tender):
    reader = PdfReader(io.BytesIO(tender_pdf(tender)))
    return reader, [" ".join(page.extract_text().split()) for page in reader.pages]


def example(language="de", country="CH"):
    plan = example_plan(builtin_catalog(), words(language))
    plan = replace(plan, project=plan.project.model_copy(update={"country": country}))
    return build_tender(size_project(plan), {}, Terms())


@pytest.fixture(scope="module")
def printed():
    tender = example()
    return tender, *read(tender)


def test_the_printed_metres_add_up_to_the_pipe_list(printed):
    metres = re.findall(r"\d\d\.\d{4} Rohrleitung, \w+ ([\d’'.]+) m", " ".join(printed[2]))
    assert sum(Decimal(re.sub("[’']", "", text)) for text in metres) == Decimal("2192.8")


def test_each_position_stands_under_its_heading_and_the_column_heads(printed):
    tender, _, pages = printed
    for position in tender.positions:
        (page,) = (page for page in pages if f"{position.number} {position.label}" in page)
        assert " ".join(position.size.title.split()) in page.partition(position.number)[0]
        assert "Einheitspreis CHF" in page
    assert "Einheitspreis" not in pages[-1]


def test_positions_that_move_with_their_sum_get_the_column_heads_once():
    """The German building has a page on which a last block fits, but its sum does not."""
    plan = german_example_plan(builtin_catalog(), words("de", "DE"))
    _, pages = read(build_tender(size_project(plan), {}, Terms()))
    for page in pages:
        # A page starts amid positions, or each table on it starts under its own heads.
        tables = len(set(re.findall(r" (\d\d)\.\d{4} ", page)))
        assert page.count("Einheitspreis EUR") == tables


def test_pages_bookmarks_and_metadata(printed):
    _, reader, pages = printed
    assert all(f"Seite {n} von {len(pages)}" in page for n, page in enumerate(pages, 1))
    assert all("B-001 · Neubau Bürohaus" in page for page in pages[1:])
    assert round(reader.pages[0].mediabox.width) == 595
    assert reader.metadata.title == "Ausschreibung – Neubau Bürohaus (Beispiel)"
    marks = [mark.title[0] for mark in reader.outline[1:] if not isinstance(mark, list)]
    assert marks == ["A", "B", "C", "D"]


def test_a_swiss_tender_closes_in_the_swiss_way(printed):
    pages = printed[2]
    for text in ("Rabatt", "Skonto", "MWST 8.1 %", "Total inkl. MWST", "Unterschrift"):
        assert text in pages[-1]
    assert "ß" not in "".join(pages)


@pytest.mark.parametrize(
    ("language", "country", "expected"),
    [
        ("de", "DE", ["MwSt. 19 %", "Nachlass", "EUR", "2.192,8 m", "Außendurchmesser"]),
        ("de", "AT", ["USt. 20 %", "EUR"]),
        ("en", "CH", ["VAT 8.1 %", "CHF", "2,192.8 m", "Unit price"]),
    ],
)
def test_language_and_country(language, country, expected):
    html = " ".join(tender_html(example(language, country)).split())
    assert [text for text in expected if text not in html] == []


def test_markup_in_any_field_is_printed_as_text():
    fields = []

    def marked(*names):
        fields.extend(names)
        return {name: f"{MARKUP}{name}!" for name in names}

    project = Project(**marked("name", "number", "client", "site", "planner"))
    section = Section(
        name=marked("section")["section"], ambient_c=20, rh_percent=60, medium_c=6, place="cavity"
    )
    pipe = Pipe(dn=50, length_m=9, vertical=True, **marked("tag"))
    specification = Specification(**marked(*Specification.model_fields))
    terms = Terms(**marked(*(n for n, f in Terms.model_fields.items() if f.annotation is str)))
    plan = Plan(project, builtin_catalog(), (SectionPlan(section, (pipe,)),))
    tender = build_tender(size_project(plan), {section.id: specification}, terms)
    assert not re.search("<script|<img", tender_html(tender))
    text = "".join(read(tender)[1]).replace(" ", "")
    assert [name for name in fields if f"{MARKUP}{name}!".replace(" ", "") not in text] == []


def test_the_bidders_box_stays_on_a_crowded_cover():
    address = "\n".join(["Zeile"] * 7)
    parties = dict.fromkeys(("client", "site", "planner"), address)
    tender = draft(section("K", pipe(50)), terms=Terms(bid_address=address), **parties)
    assert "Total inkl. MWST" in read(tender)[1][0]


def test_the_overview_follows_a_short_list_of_changes():
    first = issued(draft(section("K", pipe(50))))
    page = read(draft(section("K", pipe(50, 12)), after=[first]))[1][1]
    assert "Änderungen gegenüber Revision A" in page
    assert "A Übersicht Zu dämmen sind 12.0 m Rohrleitung in 1 Dämmsystem." in page
