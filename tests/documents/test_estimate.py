from app.documents.estimate import estimate_pdf
from app.sizing.section.steps import size_project
from app.tender.estimate import Equivalents, estimate
from tests.support.pages import pdf_text
from tests.tender.offers import draft, pipe, plan, section


def test_an_incomplete_sum_says_so():
    one = section("K", pipe(50, 10, bends=4), prices_per_m={"60.3x60": 90})
    text = pdf_text(estimate_pdf(estimate(draft(one), size_project(plan(one)), Equivalents())))
    assert "1 von 2 Positionen hat keinen Preis" in text
    assert "Total inkl. MWST (unvollständig) 972.90" in text
    assert "4 St. ohne Preis" in text
