import io
from decimal import Decimal as D

import openpyxl
import pytest
from lxml import etree

from app.documents.tender import tender_html
from app.exchange.bids.files import read_bid
from app.exchange.gaeb import x83
from app.exchange.workbook.tender import tender_workbook
from app.sizing.model import SectionPlan
from app.sizing.section.steps import size_project
from app.tender.bids import Bid, BidSource, bid_totals, findings
from app.tender.build import TenderBlockedError, build_tender
from app.tender.comparison import compare
from app.tender.estimate import Equivalents, estimate
from app.tender.handover import hand_over
from app.tender.own_positions import OwnPosition
from app.tender.specification import Terms
from app.text.fields import validated
from app.text.problems import InputError
from app.text.words import words
from tests.support.formats import filled, outside_gaeb, saved_by_calc, x84_for
from tests.tender.offers import bid, issued, pipe, plan, section

CELLAR, ROOF = section("Keller", pipe(50)), section("Dach", pipe(50, 4))
TAPE = OwnPosition(name="Band <b>", quantity=D("2.125"), unit="m", estimated_price=8)
SCAFFOLD = OwnPosition(name="Gerüst", quantity=D("12.5"), unit="m2")
HOURS = OwnPosition(name="Regie", quantity=8, unit="hour", optional=True, estimated_price=987)
PRICES = {"01.0010": D(50), "01.0020": D("10.10"), "02.0010": D(20), "02.0020": D(95)}
# 10 × 50 + 2.125 × 10.10 + 12.5 × 20 = 500 + 21.46 + 250, and 8.1 % of it is 62.49.
SUM, GROSS = D("771.46"), D("833.95")


def built(*sections, cellar=(TAPE,), whole=(SCAFFOLD, HOURS), after=(), **project):
    sized = size_project(plan(*sections or (CELLAR,), **project))
    own = {CELLAR.section.id: cellar, sized.project.id: whole}
    return build_tender(sized, {}, Terms(), after, own)


def numbers(tender):
    return {p.label: p.number for p in tender.positions if p.kind == "own"}


def test_own_quantities_are_no_pipe_length_and_no_area():
    tender = built()
    assert [p.number for p in tender.positions] == list(PRICES)
    assert (tender.length_m, tender.area_m2, tender.length_decimals) == (10, 0, 1)
    assert [system.general for system in tender.systems] == [False, True]


def test_they_follow_their_section_when_systems_split_merge_or_empty():
    first = issued(built(CELLAR, ROOF))
    other = section("Dach", pipe(50, 4), place="ceiling")
    split = built(CELLAR, other, after=[first])
    assert [system.number for system in split.systems] == ["01", "03", "02"]
    groups = etree.fromstring(x83(split)).iter("{*}BoQCtgy")
    assert [group.get("RNoPart") for group in groups] == ["01", "02", "03"]
    assert numbers(split) == {"Band <b>": "01.0020", "Gerüst": "02.0010", "Regie": "02.0020"}
    assert numbers(built(CELLAR, ROOF, after=[first, issued(split, "B")])) == numbers(split)
    emptied = built(SectionPlan(CELLAR.section, ()), ROOF, after=[first])
    assert numbers(emptied) == numbers(split) | {"Band <b>": "02.0030"}
    assert emptied.positions[-1].further_text == "Ort: Keller"


def test_an_edited_position_keeps_its_number_and_the_change_is_listed():
    edited = SCAFFOLD.model_copy(update={"unit": "week", "optional": True, "long_text": "bis 6 m"})
    tender = built(whole=(edited, HOURS), after=[issued(built(country="DE"))], country="DE")
    assert [" ".join(change.split()) for change in tender.changes] == [
        "Pos. 02.0010 zählt nicht mehr zur Summe: Bedarfsposition (Gerüst)",
        "Pos. 02.0010 Menge: neu 12,5 Wo., bisher 12,5 m² (Gerüst)",
        "Pos. 02.0010 Text geändert: Gerüst; bis 6 m",
    ]


def test_an_unfinished_position_blocks_and_an_empty_one_does_not():
    assert len(built(whole=(OwnPosition(),)).systems) == 1
    with pytest.raises(TenderBlockedError, match=r"Schott.*no quantity"):
        built(whole=(OwnPosition(name="Schott"),))
    with pytest.raises(InputError, match="own_decimals"):
        validated(OwnPosition, {"quantity": "1.2345"})


def test_they_come_back_from_a_workbook_that_calc_has_summed(tmp_path):
    tender = built()
    workbook = tender_workbook(tender)
    cells = [c for s in openpyxl.load_workbook(io.BytesIO(workbook)) for r in s.values for c in r]
    assert 987 not in cells
    priced = filled(workbook, {f"position:{n}": float(price) for n, price in PRICES.items()})
    read = read_bid(saved_by_calc(tmp_path, {"bid": priced}, "xlsx")["bid"], "bid.xlsx")
    assert (read.prices, read.stated_sum, read.stated_total) == (PRICES, SUM, GROSS)
    offer = Bid(name="A", unit_prices=read.prices)
    assert bid_totals(offer, issued(tender).snapshot).gross == GROSS


def test_they_go_out_in_a_valid_x83_and_come_back_from_a_valid_x84():
    tender = built()
    root = etree.fromstring(x83(tender))
    assert [(i.findtext("{*}QU"), i.findtext("{*}Provis")) for i in root.iter("{*}Item")] == [
        *[("m", None)] * 2,
        ("m2", None),
        ("h", "WithoutTotal"),
    ]
    answer, revision = x84_for(root, PRICES), issued(tender)
    read = read_bid(answer, "bid.x84")
    offer = Bid(name="A", unit_prices=read.prices)
    assert (read.prices, bid_totals(offer, revision.snapshot).gross) == (PRICES, GROSS)
    source = BidSource(amounts=read.amounts, stated_sum=read.stated_sum)
    assert list(findings(offer, source, revision, words("en"))) == []
    for phase, document in ((83, root), (84, etree.fromstring(answer))):
        schema = outside_gaeb(f"GAEB_DA_XML_{phase}_3.3_2021-05.xsd")
        etree.XMLSchema(file=str(schema)).assertValid(document)


def test_only_a_missing_optional_price_leaves_the_rank():
    revision = issued(built())
    rows = {"A": (50, 10.1, 20, 9999), "B": (50, 10.1, 21, None), "C": (1, 1, None, 1)}
    found = compare(revision, [bid(name, revision, *prices) for name, prices in rows.items()])
    assert [(o.rank, o.missing_optional) for o in found.offers] == [(1, 0), (2, 1), (None, 0)]
    assert [s[:2] for s in found.systems[1].subtotals] == [(250, 0), (D("262.5"), 0), (0, 1)]
    assert "02.0020" in found.findings(found.offers[1], words("en"))[0]


def test_the_estimate_takes_only_entered_prices_and_step_4_takes_none():
    tender, planned = built(), plan(CELLAR)
    sized = size_project(planned)
    found = estimate(tender, sized, Equivalents())
    assert (found.totals.net, found.priced, found.unpriced) == (17, 1, 2)
    offer = Bid(name="A", unit_prices=PRICES)
    handed = hand_over(offer, issued(tender).snapshot, planned, sized, built(whole=()))
    assert handed.sections[0].prices_per_m == {"60.3x60": 50}
    assert (handed.outdated, handed.out_of_range) == ((), ())


def test_the_priced_line_carries_the_short_text():
    tender = built()
    rows = openpyxl.load_workbook(io.BytesIO(tender_workbook(tender))).worksheets[2].values
    lines = {cell: row[i + 1] for row in rows for i, cell in enumerate(row) if cell in PRICES}
    for number, text in (("02.0010", "Gerüst"), ("02.0020", "Regie")):
        assert lines[number] == text and f"{number}&emsp;{text}<" in tender_html(tender)


def test_a_lump_sum_is_one():
    with pytest.raises(TenderBlockedError, match="quantity 1"):
        built(whole=[OwnPosition(name="Gerüst", quantity=2, unit="lump_sum")])
