import io
import re
from decimal import Decimal

import pytest
from openpyxl import load_workbook
from pypdf import PdfReader

from app.documents.award import proposal_pdf
from app.documents.letterhead import Letterhead
from app.sizing.model import Section
from app.store.awards import AWARD_KINDS, awarded
from app.store.bids import add_bid
from app.store.change import changing
from app.store.models import now
from app.store.projects import create_project
from app.store.revisions import issue
from app.store.transfer import export_project, import_project
from app.store.tree import load_tree
from app.tender.award import LONGEST_REASON, Awarded, Choice, decide
from app.tender.bids import BidSource
from app.tender.comparison import OwnEstimate, compare
from app.tender.estimate import Equivalents
from app.tender.own_positions import OwnPosition
from app.tender.revision import Issue
from tests.support.pages import MARKUP, save
from tests.tender.offers import bid, draft, issued, pipe, plan, section

FORMULA = '=HYPERLINK("x")'


class Job:
    """10 m of DN 50 with 4 bends, estimated at 40.00 a metre, and 8 optional hours."""

    def __init__(self, client):
        self.client, self.database = client, client.app.state.database
        self.keller = section("K", pipe(50, bends=4), prices_per_m={"60.3x60": 40})
        self.id = create_project(self.database, plan(self.keller), "")
        self.home = f"/projects/{self.id}"
        self.add(OwnPosition(name="Regie", quantity=8, unit="hour", optional=True))
        self.revision = issue(self.database, self.id, Issue(name="A"), "")
        # (300 + 100) × 1.081 = 432.40, and (500 + 100) × 0.9 × 0.98 × 1.081 = 572.07
        self.low = self.bid(FORMULA, 30, 25, 90)
        self.high = self.bid(MARKUP, 50, 25, None, discount_percent=10, cash_discount_percent=2)

    def add(self, model, parent_id=None):
        with changing(self.database, self.id, "") as change:
            change.add(model, parent_id)

    def bid(self, name, *prices, **fields):
        made, _ = bid(name, self.revision, *prices, **fields)
        add_bid(self.database, self.id, self.revision.id, made, "")
        return made.id

    def award(self, bid_id, reason="Termin", **more):
        data = {"awarded_bid": bid_id, "award_reason": reason} | more
        return self.client.post(f"{self.home}/revisions/A/award", data=data)

    def text(self, tail):
        answer = self.client.get(f"{self.home}/{tail}")
        assert answer.status_code == 200 and "<script>alert" not in answer.text
        return " ".join(re.sub(r"<[^>]*>|&nbsp;", " ", answer.text).split())

    def stored(self, project_id=None):
        with self.database.read() as connection:
            return awarded(load_tree(connection, project_id or self.id, AWARD_KINDS))

    def rows(self, sheet):
        book = load_workbook(io.BytesIO(self.client.get(f"{self.home}/comparison.xlsx").content))
        assert all(cell.data_type != "f" for one in book for row in one for cell in row)
        return {row[0]: row[1:] for row in book[sheet].values}


@pytest.fixture
def job(client, no_pdf):
    return Job(client)


def test_the_estimate_has_no_total_until_it_is_whole_and_keeps_its_issued_prices(job):
    for tail in ("bids", "comparison.pdf"):
        text = job.text(tail)
        assert "400.00 Teilsumme, 1 ohne Preis" in text and "Total inkl. MWST – 432.40" in text
        assert "DN 50, Ø 60.3 mm" in text and "Abstand zur Kostenschätzung" not in text
    assert job.rows("Gesamtvergleich")["Total inkl. MWST"][:3] == ("unvollständig", 432.4, 572.07)

    job.add(Equivalents(bends_equivalent_m=Decimal("0.5")))
    with changing(job.database, job.id, "") as change:
        old = change.get(Section, job.keller.section.id)
        change.replace(old.model_copy(update={"prices_per_m": {"60.3x60": 50}}), old.id)
    job.add(pipe(50, 90), old.id)
    # The issued 10 m at the issued 40.00, and 4 bends at today's 25.00: 500 × 1.081
    text = job.text("bids")
    assert "540.50 432.40 572.07" in text and "Für 1 Position gab es damals keinen" in text
    assert "Abstand zur Kostenschätzung −20.0 % +5.8 %" in text
    assert job.rows("Gesamtvergleich")["CHF"][:3] == ("Kostenschätzung", FORMULA, MARKUP)
    assert job.rows("Positionen")["01.0010"][1:8] == (10, "m", 40, 400, "◆", 30, 300)
    job.award(job.high)
    assert "5.8 % über der Kostenschätzung" in job.text("award.pdf")


def test_an_award_needs_a_reason_and_a_whole_bid_as_it_was_seen(job):
    seen = re.search(r'name="seen" value="(\w+)"', job.client.get(f"{job.home}/bids").text)[1]
    partial = job.bid("Halb", 10, None, None)
    assert job.award(job.low, " ").status_code == 422
    assert job.award(job.low, "x" * (LONGEST_REASON + 1)).status_code == 422
    for answer, cause in (
        (job.award(partial, "Mein Grund"), "fehlt 1 Preis"),
        (job.award("0" * 16, "Mein Grund"), "gibt es nicht mehr"),
        (job.award(job.low, "Mein Grund", seen=seen), "inzwischen geändert"),
    ):
        assert answer.status_code == 422 and cause in answer.text and "Mein Grund" in answer.text
    assert job.stored() is None
    assert job.client.get(f"{job.home}/award.pdf").status_code == 422


def test_the_award_keeps_its_figures_until_it_is_recorded_anew(job):
    assert f'href="{job.home}/site"' in job.award(job.high, MARKUP).text
    proposal = job.text("award.pdf")
    assert "CHF 572.07 inkl. MWST" in proposal and "Rang 2, CHF 139.67 über Rang 1" in proposal
    assert "Kostenschätzung ist unvollständig" in proposal and "für 1 davon keinen" in proposal
    price = f"bid.{job.high}.unit_prices.01.0010"
    assert save(job.client, f"{job.home}/bids/{job.high}", {price: ("50", "20")})[0] == 200
    job.add(issued(draft(job.keller), "B"))
    contract = job.text("contract.pdf")
    assert "10 m 50.00 500.00" in contract and "Vertragssumme inkl. MWST 572.07" in contract
    assert "nicht angeboten" in contract and "HYPERLINK" not in contract
    for text in (contract, job.text("award.pdf"), job.text("bids")):
        assert "nach der Vergabe geändert" in text and "neueste Revision ist B" in text
    job.award(job.high)
    assert "10 m 20.00 200.00" in job.text("contract.pdf")
    job.client.post(f"{job.home}/bids/{job.low}/delete")
    proposal = job.text("award.pdf")
    assert "432.40" in proposal and "Andere Angebote wurden nach der Vergabe" in proposal


def test_withdrawing_the_history_and_the_project_file(job):
    job.award(job.low, "Bester Preis. " * 100)
    assert job.client.post(f"{job.home}/bids/{job.low}/delete").status_code == 422
    page = job.client.post(f"{job.home}/award/withdraw").text
    undo = re.search(r'action="([^"]*/undo/\d+)"', page)[1]
    assert job.stored() is None
    job.client.post(undo)
    assert job.stored().bid.id == job.low
    job.award(job.high)
    job.client.post(undo)
    assert job.stored().bid.id == job.high
    history = job.text("history")
    assert all(s in history for s in ("Vergabe zurückgezogen", "Bester Preis", "Termin"))
    copy = job.stored(import_project(job.database, export_project(job.database, job.id)[1], ""))
    assert (copy.bid.name, copy.award.winner.totals.gross) == (MARKUP, Decimal("572.07"))
    assert not (copy.bid_edited or copy.ranking_changed)


def test_a_bid_in_another_currency_is_not_held_against_the_estimate(job):
    job.add(Equivalents(bends_equivalent_m=1))
    job.add(BidSource(currency="EUR"), job.low)
    job.award(job.low)
    proposal, contract = job.text("award.pdf"), job.text("contract.pdf")
    assert "EUR 432.40 inkl." in proposal and "weder umgerechnet" in proposal
    assert "der Kostenschätzung" not in proposal
    assert "Betrag EUR" in contract and "CHF" not in contract


def crowded_award(country="CH", reason="Wegen WICHTIGER Gründe, namentlich Montage.\n"):
    lines = "Sehr lange Bezeichnung der Überbauung am Wasser\n" * 6
    texts = {"client": lines, "site": lines, "planner": lines, "number": "2026-017"}
    tender = draft(section("K", pipe(50, 9000)), name="Überbauung " * 18, country=country, **texts)
    revision = issued(tender)
    terms = {"discount_percent": 12.5, "cash_discount_percent": 2, "cash_discount_days": 30}
    name = "Arbeitsgemeinschaft Wärmedämmung " * 5
    bids = [bid(f"{n} {name}", revision, 150 + n, reservations="Ja", **terms) for n in range(10)]
    compared = compare(revision, bids, OwnEstimate(revision, {"01.0010": Decimal(140)}))
    last = bids[-1][0]
    choice = Choice(awarded_bid=last.id, award_reason=(reason * 200)[:1494] + " Ende.")
    award = decide(compared, choice, "planner", now())
    return tender.project, Awarded(award, last, compare(revision, bids[1:]), "B")


def test_the_proposal_stays_on_one_page():
    content = proposal_pdf(*crowded_award(), letterhead=Letterhead("Büro", "Weg 1"))
    (page,) = PdfReader(io.BytesIO(content)).pages
    text = " ".join(page.extract_text().split())
    assert all(s in text for s in ("Ende.", "2 weitere Angebote", "10 ►", "Unterschrift"))


def test_the_papers_of_warm_pipes_do_not_call_them_cold(job):
    warm = {"service": "heating", "medium_c": 70, "legal_rule": "de_heating"}
    heating = section("H", pipe(50), prices_per_m={"60.3x50": 35, "60.3x60": 40}, **warm)
    job.id = create_project(job.database, plan(heating, country="DE"), "")
    job.home = f"/projects/{job.id}"
    job.revision = issue(job.database, job.id, Issue(name="A"), "")
    job.bid("Nord", 30)
    assert "Wärmedämmung an technischen Anlagen · nicht für" in job.text("estimate.pdf")
    assert "Dämmarbeiten an technischen Anlagen · vertraulich" in job.text("comparison.pdf")
