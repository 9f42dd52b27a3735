"""Each country's own form, and a tender that holds only what a bidder needs."""

import io
import re
import zipfile

import pytest

from app import __version__
from app.catalog.catalog import builtin_catalog
from app.documents.tender import tender_html
from app.exchange.gaeb import x83
from app.exchange.workbook.tender import tender_workbook
from app.sizing.example import example_plan, german_example_plan
from app.sizing.model import Pipe, Plan, Project, SectionPlan
from app.sizing.section.step1_basis import resolve
from app.sizing.section.steps import size_project
from app.sizing.services import new_section
from app.tender.build import build_tender
from app.tender.relevance import hidden_fields
from app.tender.specification import Specification, Terms, printed_terms, without_example
from app.tender.uses import FOR_THE_BIDDER
from app.text.words import messages, words
from tests.tender.test_build import GUIDE_ITEMS, clauses, items

CATALOG = builtin_catalog()
FAULTS = re.compile(
    "BKZ|Brandkennziffer|Beispiel|Achtung|entfällt|nicht vorgesehen|Dampfbremse|Abzweiger|Reduktion"
    "|Anbieter|Arbeitsgattung|Ausschreibung|Dämmung von Kälteleitungen|«|»"
)


def member(country="DE", **fields):
    section = new_section({"name": "Keller"} | fields, country, CATALOG)
    return SectionPlan(section, (Pipe(dn=50, length_m=10, valves=1),))


def tender(*members, country="DE", terms=None, texts=None):
    sized = size_project(Plan(Project(name="Test", country=country), CATALOG, members))
    return build_tender(sized, {members[0].section.id: texts or Specification()}, terms or Terms())


def files(built):
    with zipfile.ZipFile(io.BytesIO(tender_workbook(built))) as book:
        sheets = "".join(book.read(n).decode() for n in book.namelist() if n.endswith(".xml"))
    return tender_html(built), sheets, x83(built).decode()


@pytest.mark.parametrize(
    ("country", "rules"),
    [("DE", ("DIN 18421", "DIN 4140", "GModG")), ("AT", ("B 2110", "B 2260", "H 5155"))],
)
def test_the_german_building_has_no_swiss_trait_in_any_format(country, rules):
    plan = german_example_plan(CATALOG, words("de", country))
    project = Project(name="Verwaltung", country=country)
    built = build_tender(size_project(Plan(project, CATALOG, plan.sections)), {}, Terms())
    assert float(built.length_m) == 1272.5
    wanted = ("Leistungsverzeichnis", "Wärme- und Kältedämmung", "Abzweige", "Montagehöhe", "„")
    for text in files(built):
        assert FAULTS.findall(text) == []
        assert [word for word in (*wanted, *rules, "Stahl; Kupfer") if word not in text] == []
    assert f"<ProgSystem>Kaltplan {__version__}<" in x83(built).decode()


def test_the_swiss_pir_tender_has_the_whole_form():
    built = build_tender(size_project(example_plan(CATALOG, words())), {}, Terms())
    assert all(items(system).keys() >= GUIDE_ITEMS for system in built.systems)
    assert built.title == "Dämmung von Kälteleitungen"
    assert "«Allgemeine Bedingungen" in built.conditions[0].clauses[0].text


@pytest.mark.parametrize("country", ["CH", "DE"])
@pytest.mark.parametrize("place", ["visible", "outdoors"])
def test_heating_has_no_word_of_vapour(country, place):
    built = tender(member(country, service="heating", place=place), country=country)
    assert built.title.startswith("Wärmedämmung")
    assert re.findall("[Dd]ampf|Tauwasser|Kondensat|kalte|Kälte|zellig", tender_html(built)) == []


def test_a_changeover_pipe_is_cold_and_warm():
    built = tender(member(service="changeover"))
    assert built.holds == "both"
    assert {"corrosion", "caps_sealed", "barrier_closed"} <= clauses(built).keys()


def test_a_system_is_cold_if_any_of_its_sections_is():
    build = {"material": "fef", "jacket": "none", "barrier": "none"}
    built = tender(member(service="heating", medium_c=35, **build), member(**build))
    (system,) = built.systems
    assert "1.09" in items(system) and "no_barrier" in clauses(built)


def test_users_texts_keep_their_words_and_marks():
    own = "«Anbieter» Abzweiger, zum Beispiel"
    terms = Terms(tender_title=own, work_category="Los 2")
    built = tender(member(name=own), terms=terms, texts=Specification(barrier_extra=own))
    assert items(built.systems[0])["2.06"] == own
    assert all(text.count(own) >= 3 and "Gewerk" in text for text in files(built)[::2])


def test_the_contract_basis_can_be_changed_or_removed():
    changed = tender(member(), terms=Terms(contract_basis="Werkvertrag")).conditions[0]
    assert [clause.text for clause in changed.clauses] == ["Werkvertrag"]
    without = tender(member(), terms=Terms(prints_contract_basis=False))
    assert "Vertragsgrundlagen" not in tender_html(without)


def test_a_tender_issued_without_contract_basis_does_not_gain_one():
    t = words("de", "DE")
    assert printed_terms(Terms(), t, issued=Terms()).contract_basis == ""
    assert "VOB/C" in printed_terms(Terms(), t, Terms(prints_contract_basis=False)).contract_basis


@pytest.mark.parametrize(
    "fields", [{"material": "fef_tubes"}, {"material": "mineral_wool", "service": "heating"}]
)
def test_an_example_of_the_catalogue_is_tendered_as_a_requirement(fields):
    built = tender(member(**fields))
    assert items(built.systems[0])["1.01"].startswith("≤")
    assert not any("Beispiel" in text for text in files(built))


@pytest.mark.parametrize("name", ["Wolle (Beispiel)", "Beispiel: Wolle", "Wolle, example"])
def test_an_offices_example_loses_the_word(name):
    assert without_example(name) == "Wolle"


def test_the_assumed_height_does_not_move_the_planners_items():
    found = items(tender(member(), texts=Specification(laying_extra="Nachts")).systems[0])
    assert found["5.09"] == "Nachts" and "annahme" in found["5.10"]


def test_the_page_hides_the_blanks_that_are_not_printed():
    basis = resolve(member().section, CATALOG)
    hidden = hidden_fields(basis, Specification(jacket_product="X"), words("de", "DE"))
    assert {"insulation_bkz", "barrier_product", "jacket_material", "bedding_material"} <= hidden
    assert not {"insulation_fire_class", "jacket_product", "working_height"} & hidden
    assert not hidden_fields(resolve(member("CH").section, CATALOG), Specification(), words())


def test_only_listed_notices_have_a_text_for_the_bidder():
    worded = {key.rpartition(".")[2] for key in messages() if key.startswith("tender.notice.")}
    assert worded == FOR_THE_BIDDER
    built = tender(member(place="outdoors", jacket="pvc", rh_percent=88))
    assert built.systems[0].uses[0].warnings == ()


def test_every_countrys_wording_replaces_a_message():
    variants = [key for key in messages() if key.endswith(".de_at")]
    assert variants and all(key.removesuffix(".de_at") in messages() for key in variants)
