"""Bids that are valid X84s, in answer to our own call for bids."""

from dataclasses import replace
from decimal import Decimal as D
from pathlib import Path

import pytest
from lxml import etree

from app.exchange.bids.files import read_bid
from app.exchange.gaeb import x83
from app.store.bids import bid_from_file
from app.tender.bids import bid_totals, findings
from app.text.problems import InputError
from app.text.words import words
from tests.support.formats import GAEB_VERSIONS, outside_gaeb, small_tender, x84_for
from tests.tender.offers import issued

HARD = Path(__file__).parent / "hard"
TENDER = replace(small_tender(), revision="A")
CALL = etree.fromstring(x83(TENDER))
PRICES = {position.number: D("12.345") for position in TENDER.positions}
CAPTIONS = [one.findtext("{*}ComplCaption/{*}span") for one in CALL.iter("{*}TextComplement")]


def received(content):
    revision = issued(TENDER)
    bid, source = bid_from_file(read_bid(content, "bid.x84"), "bid.x84", content, revision)
    said = list(findings(bid, source, revision, words("en")))
    return bid, bid_totals(bid, revision.snapshot), said


@pytest.mark.parametrize("version", GAEB_VERSIONS)
@pytest.mark.parametrize("number", ["P-17", ""])
def test_an_answer_is_read_in_each_version(version, number):
    call = etree.fromstring(x83(replace(small_tender(number=number), revision="C")))
    bid = read_bid(x84_for(call, PRICES, version), "bid.x84")
    assert bid.prices == PRICES
    assert (bid.project_name, bid.project_number, bid.revision) == ("Brauerei", number, "C")


def test_the_answers_of_these_tests_are_valid():
    schema = etree.XMLSchema(file=str(outside_gaeb("GAEB_DA_XML_84_3.3_2021-05.xsd")))
    files = [x84_for(CALL, PRICES, entry="A"), *(path.read_bytes() for path in HARD.glob("*.x84"))]
    assert len(files) == 4
    for content in files:
        schema.assertValid(etree.fromstring(content))


def test_each_entry_stands_under_the_caption_of_its_blank():
    bid, _, _ = received(x84_for(CALL, PRICES, entry="Muster"))
    assert bid.reservations.splitlines() == [f"01.0010: {one} Muster" for one in CAPTIONS]
    bid, _, _ = received((HARD / "bid-blanks.x84").read_bytes())
    entries = {1: "B-s2,d0", 2: "Muster PIR", 4: "0,05", 7: "0,8"}
    expected = [f"01.0010: {CAPTIONS[mark - 1]} {text}" for mark, text in entries.items()]
    assert bid.reservations.splitlines() == expected
    assert "Dampfbremse, Dicke" in expected[2]


@pytest.mark.parametrize(
    ("name", "net", "said"),
    [("bid-surcharge", "181.28", "3.00"), ("bid-lump-sum-above", "200.00", "13.64")],
)
def test_a_surcharge_is_counted_and_named(name, net, said):
    bid, totals, notices = received((HARD / f"{name}.x84").read_bytes())
    assert (totals.positions, totals.net) == (176, D(net))
    assert set(bid.unit_prices.values()) == {10}
    assert f"surcharge of {said}" in notices[0]


def test_a_surcharge_on_a_position_goes_into_its_price():
    content = x84_for(CALL, dict.fromkeys(PRICES, D(10)))
    content = content.replace(b"</UP>", b"</UP><DiscountPcnt>-5</DiscountPcnt>", 1)
    bid = read_bid(content, "bid.x84")
    assert (bid.prices["01.0010"], bid.notices[0].key) == (D("10.5"), "bid_file.folded_surcharge")


def test_a_lump_sum_of_several_times_the_positions_is_refused():
    content = (HARD / "bid-lump-sum-above.x84").read_bytes().replace(b">200.00<", b">2000.00<")
    with pytest.raises(InputError) as raised:
        read_bid(content, "bid.x84")
    assert "exceeds the sum" in words("en").problem(raised.value)
