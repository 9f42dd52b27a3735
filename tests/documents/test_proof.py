import html
import io
import re

import pytest
from pypdf import PdfReader

from app.catalog.catalog import builtin_catalog
from app.documents.proof.document import proof_html, proof_pdf
from app.sizing.example import example_plan
from app.sizing.model import Item, Pipe, Plan, Project, Section, SectionPlan
from app.sizing.section.steps import size_project
from app.text.words import words

HOSTILE = "<script>{{7*7}}</script> <img src=x> a_b"
TEXT_FIELDS = ("name", "number", "client", "site", "planner")


def section(*pipes, **fields):
    defaults = {"name": "S", "ambient_c": 20, "rh_percent": 60, "medium_c": -20}
    return SectionPlan(Section(**defaults | fields), pipes)


def sized(*sections, **fields):
    return size_project(Plan(Project(**{"name": "P"} | fields), builtin_catalog(), sections))


def shown(project):
    return " ".join(html.unescape(re.sub(r"<[^>]*>", "", proof_html(project))).split())


def awkward_project():
    return sized(
        section(
            Pipe(dn=50, tag=f"tag {HOSTILE}", set_thickness_mm=76, reason=f"reason {HOSTILE}"),
            material="fef",
            **{field: f"{field} of section {HOSTILE}" for field in ("name", "system", "room")},
        ),
        section(Pipe(dn=25, tag="Wet"), rh_percent=98, material="cellular_glass", name="W" * 200),
        section(Pipe(dn=25), medium_c=60),
        section(),
        language="en",
        **{field: f"{field} of project {HOSTILE}" for field in TEXT_FIELDS},
    )


@pytest.fixture(scope="module")
def pdf():
    return PdfReader(io.BytesIO(proof_pdf(awkward_project())))


@pytest.fixture(scope="module")
def printed(pdf):
    return "".join("".join(page.extract_text() for page in pdf.pages).split())


def test_users_text_is_printed_as_text(printed):
    fields = [f"{field} of project" for field in TEXT_FIELDS]
    fields += ["name of section", "system of section", "room of section", "tag", "Reason: reason"]
    for field in fields:
        assert f"{field}{HOSTILE}".replace(" ", "") in printed
    assert not re.search("<script|<img|a<sub>b", proof_html(awkward_project()))


def test_a_pipe_without_a_thickness_is_printed_and_said(pdf, printed):
    assert "2 pipes have no valid thickness" in pdf.pages[0].extract_text()
    assert "DN25:novalidthickness" in printed
    assert "Nothicknessupto120mm" in printed


def test_the_pdf_has_page_numbers_bookmarks_and_signatures(pdf):
    last = pdf.pages[-1].extract_text()
    assert f"Page {len(pdf.pages)} of {len(pdf.pages)}" in last
    assert last.count("Name and signature") == 2
    titles = [" ".join(item.title.split()) for item in pdf.outline if not isinstance(item, list)]
    assert titles[1:3] == ["1 Summary", "2 Method and sources"]


@pytest.mark.parametrize(
    ("language", "phrases"),
    [
        ("de", ["Reserve von θa − θτ", "μ = 55 für PIR", "Tabellenwert", "Optimum 40 mm"]),
        ("en", ["reserve of θa − θτ", "μ = 55 for PIR", "table value", "Optimum 40 mm"]),
    ],
)
def test_the_example_names_its_method_and_every_pipe(language, phrases):
    text = shown(size_project(example_plan(builtin_catalog(), words(language))))
    for phrase in (*phrases, *(f"L{number:02}" for number in range(1, 14)), "81.85"):
        assert phrase in text


def test_the_country_sets_spelling_and_decimal_mark():
    swiss, german = (shown(sized(section(Pipe(dn=50)), country=c)) for c in ("CH", "DE"))
    assert "ß" not in swiss
    assert not re.search(r"\d,\d", swiss)
    assert "Maßgebend" in german
    assert "= 12,00 °C" in german


def test_equal_pipes_share_one_calculation_and_keep_their_reasons():
    pipes = [Pipe(dn=50, tag=f"A{n}") for n in range(20)]
    pipes += [Pipe(dn=50, set_thickness_mm=50, reason=reason) for reason in ("Shaft", "Door")]
    project = sized(section(*pipes), language="en")
    assert proof_html(project).count("drawing cross-section") == 2
    text = shown(project)
    for phrase in ("A11 and 8 more", "A19", "Reason: Shaft", "Reason: Door", "(Shaft; Door)"):
        assert phrase in text


def test_an_empty_project_says_so():
    assert "No pipes have been entered." in shown(sized(language="en"))


def test_items_are_counted_beside_the_pipes():
    wet = section(Pipe(dn=25), rh_percent=98, material="cellular_glass")
    items = (Item(shape="flat", area_m2=12.5), Item(shape="flat", area_m2=2))
    text = shown(sized(SectionPlan(wet.section, wet.pipes, items), language="en"))
    assert "1 pipe and 2 items have no valid thickness" in text
    assert "2 ducts, vessels or surfaces" in text and "cold pipes and items gain" in text


def test_the_summary_repeats_its_column_heads():
    project = sized(section(*(Pipe(dn=50, tag=f"L{n}") for n in range(60))), language="en")
    pages = PdfReader(io.BytesIO(proof_pdf(project))).pages
    assert ["Governed by" in page.extract_text() for page in pages[1:4]] == [True, True, False]
