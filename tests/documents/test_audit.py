import io
import re
from dataclasses import replace

import pytest
from PIL import Image
from pypdf import PdfReader

from app.audit import sheets
from app.audit.assessment import assess
from app.audit.model import Audit, Component, Measure, Photo, Survey, Surveyed
from app.catalog.catalog import builtin_catalog
from app.documents.audit.fields import answers
from app.documents.audit.figures import Figures, Overview, summed
from app.documents.audit.report import report_html, report_pdf, sheets_html, sheets_pdf
from app.documents.audit.worked import component_steps, factor_steps, variant_steps
from app.documents.pdf.render import render_pdf
from app.sizing.model import Project
from app.text.words import words
from tests.sizing.test_worked import calculator
from tests.support.pages import MARKUP, pdf_text

DIGEST = "a" * 64
AUDIT = Audit(
    auditor="Auditor",
    fuel="Erdgas",
    fuel_kwh_per_year=1_250_000,
    plant_impression="fair",
    plant_notes=MARKUP,
    ambient_c=22,
    rh_percent=65,
    fuel_price_per_kwh=0.08125,
    boiler_efficiency_percent=85,
    fuel_co2_kg_kwh=0.2,
    electricity_price_per_kwh=0.22,
    chiller_cop=3,
    electricity_co2_kg_kwh=0.1,
    escalation_percent=2,
)


def jpeg():
    file = io.BytesIO()
    Image.new("RGB", (400, 300), "teal").save(file, "JPEG")
    return file.getvalue()


def pipe(name, **fields):
    given = {"dn": 100, "length_m": 40, "hours_per_year": 6000, "medium_c": 90}
    return Component(name=name, **given | fields)


def survey(language="de"):
    hot = pipe(
        "Heißwasser Vorlauf",
        essential=True,
        sign_bare=True,
        bare_valves=2,
        din_touch="not_met",
        notes=MARKUP,
        instrument="contact",
        readings_along="84 86 88",
    )
    variants = (
        Measure(thickness_mm=30, investment=2400),
        Measure(thickness_mm=60, investment=3600, notes=MARKUP),
        Measure(),
    )
    photos = (
        Photo(digest=DIGEST, small_digest=DIGEST, caption=MARKUP),
        Photo(digest="b" * 64, small_digest=DIGEST),
    )
    cold = (Measure(thickness_mm=50, investment=3000, chosen=True), Measure(thickness_mm=3))
    components = (
        Surveyed(hot, variants, photos),
        Surveyed(pipe("Kaltwasser", medium_c=6, dn=50), cold),
        Surveyed(Component(name=MARKUP, component_kind="vessel")),
    )
    project = Project(name="Molkerei", language=language, country="DE")
    return Survey(project, builtin_catalog(), AUDIT, components)


def test_the_report_has_every_part_and_its_photo():
    pdf = report_pdf(assess(survey()), {DIGEST: jpeg()})
    text = pdf_text(pdf)
    for part in (
        "1 Zusammenfassung",
        "Nicht in der Rangliste",
        "0,08125 EUR/kWh",
        "4.1 Heißwasser Vorlauf",
        "84; 86; 88 °C",
        "86,0 °C",
        "Die Bilddatei fehlt.",
        "Kumulierte Kosten in EUR",
        "1 Anlagenteil ließ sich nicht berechnen",
        "mit Tauwasser zu rechnen",
        "Leitfaden für Technische Isolierung",
        "Unterschrift",
    ):
        assert part in text
    assert "".join(MARKUP.split()) in "".join(text.split())
    sizes = {found.image.size for page in PdfReader(io.BytesIO(pdf)).pages for found in page.images}
    assert sizes == {(400, 300)}


@pytest.mark.parametrize("language", ["de", "en"])
def test_markup_stays_text(language):
    given = survey(language)
    project = given.project.model_copy(update={"name": MARKUP})
    assert MARKUP not in report_html(assess(replace(given, project=project)))
    assert MARKUP not in sheets_html(project)


def test_the_summary_of_forty_long_names_is_one_page():
    given = survey()
    many = tuple(
        Surveyed(
            pipe(f"{n} " + "WWW\n" * 49), (Measure(thickness_mm=40, investment=9e6, chosen=True),)
        )
        for n in range(40)
    )
    html = report_html(assess(replace(given, components=many + given.components)))
    # The components' chapter comes later and is most of the work.
    pdf = render_pdf(str(html).partition('<h2 id="chapter-4"')[0])
    pages = [" ".join(p.extract_text().split()) for p in PdfReader(io.BytesIO(pdf)).pages[1:3]]
    assert "32 weitere Maßnahmen" in pages[0] and "keine zugesicherte Einsparung" in pages[0]
    assert "2 Maßnahmen nach Amortisation" in pages[1]


def test_an_empty_audit_has_a_report():
    html = report_html(assess(replace(survey(), audit=Audit(), components=())))
    assert "keine berechnete Maßnahme" in html and "Brennstoffpreis" not in html


def test_only_answered_fields_are_printed():
    t, catalog = words("en", "DE"), builtin_catalog()
    tank = Component(name="Tank", component_kind="vessel", dn=50, thickness_mm=30, area_m2=12.5)
    assert answers(sheets.WORKMANSHIP, tank, catalog, t) == []
    texts = [answer.text for answer in answers(sheets.TECHNICAL, tank, catalog, t)]
    assert "12.5\u00a0m²" in texts and not {"50", "30\u00a0mm", "0"} & set(texts)


def test_sums_and_charts():
    given = survey()
    variants = tuple(Measure(thickness_mm=mm, investment=100) for mm in (30, 40, 50, 60))
    given = replace(given, components=(Surveyed(pipe("P"), variants), *given.components))
    assessment = assess(given)
    view = Overview(assessment, words("en", "DE"))
    assert [re.findall(r"Variant (\d)", c) for c in view.charts(view.entries[0])] == [
        ["1", "2", "3"],
        ["4"],
    ]
    saving, totals = assessment.totals.saving, assessment.totals
    expected = Figures(saving.kwh, saving.money, saving.co2_kg, 5500, totals.payback_years)
    assert summed(view.counted) == pytest.approx(expected)
    assert summed(view.chosen).investment == 3000


def test_the_blank_sheets_ask_for_every_field():
    pdf = sheets_pdf(survey().project)
    text, t = "".join(pdf_text(pdf).split()), words("de", "DE")
    labels = [sheets.field_label(name, t) for sheet in sheets.SHEETS for name in sheet.fields]
    assert [x for x in labels if "".join(x.replace("_", "").split()) not in text] == []
    assert all(part in text for part in ("EUR/kWh", "h/a", "Mangel", "Infrarot"))
    assert len(PdfReader(io.BytesIO(pdf)).pages) == 6


def appendix(given):
    html = str(report_html(assess(given))).partition('<h2 id="appendix"')[2]
    return " ".join(re.sub(r"<[^>]*>|\u200a", "", html).split())


def test_the_appendix_puts_the_inputs_into_saving_payback_and_cost():
    text = appendix(survey("en"))
    for line in ("QE = Q/η = 74572/0.85", "nRZ = J/E = 2400/7128", "Kges = f·K0 = "):
        assert line in text
    assert (text.count("nRZ ="), text.count("After the measure")) == (3, 2)
    assert appendix(replace(survey(), components=())) == ""


@pytest.mark.parametrize(("interest", "rise"), [(0, 0), (0, 2), (3, 3), (4.5, -1)])
def test_a_pocket_calculator_gives_the_appendix(interest, rise):
    rates = {"interest_percent": interest, "escalation_percent": rise, "co2_price_per_t": 55}
    audit, t = AUDIT.model_copy(update=rates), words("de", "DE")
    steps = factor_steps(audit)
    for component in assess(replace(survey(), audit=audit)).components:
        steps += component_steps(component, audit)
        steps += [step for one in component.measures for step in variant_steps(component, one)]
    worked = [step for step in steps if step.expression]
    assert {"f", "E", "n_RZ", "K", "K_ges"} <= {step.symbol for step in worked}
    for step in worked:
        assert calculator(step.numbers(t)) == pytest.approx(step.result.value, rel=0.003)
