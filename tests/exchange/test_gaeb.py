import datetime as dt
from dataclasses import replace
from decimal import Decimal as D

import pytest
from lxml import etree
from pygaeb import GAEBParser

from app.exchange.bids.files import read_bid
from app.exchange.gaeb import x83
from app.tender.specification import Terms
from tests.support.formats import example_tender, outside_gaeb, small_tender

MARKUP = "<b>Müller & Söhne</b> ]]> \t\"'"


def awkward_tender(client):
    line, day = (MARKUP * 10)[:200], dt.date(2030, 1, 2)
    lines = f"{line}\n\n{line}"
    terms = Terms(
        work_category=line,
        bid_address=lines,
        preliminary_remarks=lines,
        bid_deadline=day,
        bid_valid_until=day,
        work_start=day,
        work_end=day,
    )
    tender = small_tender(line, terms, lines, name=line, number=line, client=client)
    return replace(tender, revision="AB", previous="AA", changes=(MARKUP,))


@pytest.mark.parametrize("client", ["X" * 500, "Bau AG\nWeg 1\n8000 Zürich", "a\n\nb\nc\nd\ne"])
def test_it_is_valid_against_the_schema(client):
    schema = etree.XMLSchema(file=str(outside_gaeb("GAEB_DA_XML_83_3.3_2021-05.xsd")))
    for tender in (example_tender(), small_tender(language="en"), awkward_tender(client)):
        schema.assertValid(etree.fromstring(x83(tender)))


def test_pygaeb_reads_the_same_positions(tmp_path):
    tender = example_tender()
    (tmp_path / "tender.X83").write_bytes(x83(tender))
    items = list(GAEBParser.parse(tmp_path / "tender.X83").award.boq.iter_items())
    assert [(item.full_oz, item.qty, item.short_text.split()) for item in items] == [
        (p.number, p.quantity, p.short_text.split()) for p in tender.positions
    ]
    assert sum(item.qty for item in items if item.unit == "m") == D("2192.8")


def test_it_carries_conditions_descriptions_and_blanks():
    tender = example_tender()
    root = etree.fromstring(x83(tender))
    remarks = "".join(text for remark in root.iter("{*}Remark") for text in remark.itertext())
    items = [item for s in tender.systems for block in s.blocks for item in block.items]
    assert all(clause.text in remarks for c in tender.conditions for clause in c.clauses)
    assert all(item.value in remarks for item in items if item.value)
    blanks = root.findall(".//{*}Item//{*}TextComplement[@Kind='Bidder']")
    assert len(blanks) == sum(item.value is None for item in items) > 0


def test_markup_stays_text():
    root = etree.fromstring(x83(awkward_tender("")))
    assert root.find(".//{*}b") is None
    assert root.findtext(".//{*}LblPrj").startswith("<b>Müller & Söhne</b>")


def test_the_certification_bid_is_read():
    bid = read_bid(outside_gaeb("bvbs_3.3.x84").read_bytes(), "bvbs_3.3.x84")
    assert (bid.bidder, bid.currency, bid.vat_percent) == ("BVBS", "EUR", 19)
    assert sum(bid.amounts.values()) == bid.stated_sum == D("2000000.00")
    assert bid.stated_total == D("2380000.00")
    assert [bid.prices[f"001.001.0010{index}"] for index in ("", ".1", ".A")] == [5000, 500, 600]
    assert (bid.prices["002.001.0030"], bid.quantities["002.001.0030"]) == (85000, 1)
    assert [notice.key for notice in bid.notices] == ["bid_file.markup"]
