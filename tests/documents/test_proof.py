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


def shown(project, **options):
    text = re.sub(r"<[^>]*>", "", proof_html(project, **options).replace("</p>", " "))
    return " ".join(html.unescape(text).split())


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
    for full in (False, True):
        assert not re.search("<script|<img|a<sub>b", proof_html(awkward_project(), full=full))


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
    assert proof_html(project, full=True).count("drawing cross-section") == 2
    text = shown(project, full=True)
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
    pages = PdfReader(io.BytesIO(proof_pdf(project, full=True))).pages
    assert ["Governed by" in page.extract_text() for page in pages[1:4]] == [True, True, False]


def test_the_table_holds_the_guides_example():
    """Guide, 2.3.5: 40 mm by step 2, 60 mm by step 3. Table 2.3.1-1 prints −26 and −6 °C."""
    text = shown(sized(section(Pipe(dn=50, tag="A", length_m=3)), language="en"))
    assert "DN d s2 ha λb θc rD V θF θmin θmin′ s3 s R WBR θs q n" in text
    assert re.search(r"50 60\.3 40 (\S+ ){4}12\.60 \S+ −26\* −6\* 60 60 ", text)
    resistance, bridges, _, flow = map(float, text.partition("−6* 60 60 ")[2].split()[:4])
    assert flow == pytest.approx(40 / resistance + bridges, abs=0.015)
    assert "DN 50 60 185 3.0 Cold protection A " in text


def test_a_warm_section_has_only_its_own_columns_and_method():
    heating = section(Pipe(dn=25), medium_c=70, service="heating", material="mineral_wool")
    text = shown(sized(heating, language="en", country="DE"))
    assert "DN d sT se sG s R WBR θs q " in text
    for unused in ("θF", "Condensation and its reserve", "Economics", "2.3.2-1"):
        assert unused not in text


def test_every_pipe_is_listed_under_its_thickness_with_its_reason():
    pipes = [Pipe(dn=50, tag=f"A{n}") for n in range(400)] + [Pipe(dn=50)] * 2
    pipes += [Pipe(dn=50, tag=tag, set_thickness_mm=50, reason=f"near {tag}") for tag in "XY"]
    text = shown(sized(section(*pipes), language="en"))
    assert ", ".join(f"A{n}" for n in range(400)) + ", 2 without a tag" in text
    for tag in "XY":
        assert f"DN 50 50 165 0.0 Set by planner {tag} Reason: near {tag}" in text
    assert text.count("Worked example") == 1


def test_sections_with_the_same_conditions_share_their_calculation():
    project = sized(
        section(Pipe(dn=50, tag="A"), name="One", room="Cellar"),
        section(Pipe(dn=80, tag="B"), name="Two", room="Attic"),
        section(Pipe(dn=50, tag="C"), name="Three", medium_c=-19),
        language="en",
    )
    _, one, two, three = proof_html(project).split('<h2 id="chapter-')
    assert ["Worked example " in part for part in (one, two, three)] == [True, False, True]
    assert "88.9" in one and "Attic" in two and "see chapter\xa03" in two
    assert ["PIR" in part and "μ" in part for part in (one, three)] == [True, False]


def test_each_formula_is_printed_once_and_every_reference_has_one():
    text = shown(size_project(example_plan(builtin_catalog(), words("en"))))
    assert text.count("V = 1000·π·s·(d + s)") == 1
    defined = re.findall(r" F(\d+) [A-ZØ]", text)
    assert defined == [str(number) for number in range(1, len(defined) + 1)]
    assert set() < set(re.findall(r"\(F(\d+)\)", text)) <= set(defined)


def test_an_extract_says_so_and_keeps_its_chapter_numbers():
    project = sized(
        section(Pipe(dn=50), name="First"), section(Pipe(dn=80), name="Second"), language="en"
    )
    text = shown(project, full=True, sections=[project.sections[1].section.id])
    assert "Extract: 1 of 2 sections" in text and "4 Second" in text and "First" not in text
    assert "Extract" not in shown(project, full=True)


def test_columns_beyond_the_page_go_into_a_further_table():
    floors = {"legal_rule": "de_cold", "standstill_hours": 2, "frost_air_c": -10}
    fields = floors | {"medium_c": 6, "flow_limit_w_m": 20, "surface_limit_c": 15}
    page = proof_html(sized(section(Pipe(dn=50), material="fef", **fields)))
    widths = [float(em) for em in re.findall(r'class="values" style="width: ([\d.]+)em', page)]
    assert len(widths) == 2 and max(widths) <= 65


def test_a_source_that_is_cited_is_listed():
    heating = section(Pipe(dn=25), medium_c=70, service="heating", material="mineral_wool")
    text = shown(sized(heating, language="en", country="DE"))
    assert "Zeitler, eq." in text
    assert "(short: Zeitler)" in text
    assert "Zeitler" not in shown(sized(section(Pipe(dn=25)), language="en"))


def test_the_moisture_limit_over_ice_is_told_from_that_over_water():
    text = shown(sized(section(Pipe(dn=50)), language="en"))
    assert re.search(r"F\d+ Moisture limit below 0 °C θF = 265\.5·ln", text)
