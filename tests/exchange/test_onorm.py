"""ÖNORM A 2063: the tender goes out, and a priced one comes back."""

import datetime as dt
from dataclasses import replace
from decimal import Decimal as D
from pathlib import Path
from typing import get_args

import pytest
from lxml import etree
from typer.testing import CliRunner

from app.cli import cli
from app.exchange.bids.files import read_bid
from app.exchange.onorm import NAMESPACE, onlv
from app.store.bids import bid_from_file
from app.store.projects import create_project
from app.tender.bids import bid_totals, findings
from app.tender.build import build_tender
from app.tender.model import Unit
from app.tender.own_positions import OwnPosition, SectionPosition
from app.tender.specification import Terms
from app.text.problems import InputError
from tests.support.formats import example_tender, small_sized, small_tender
from tests.tender.offers import draft, issued, pipe, plan, section

ROOT = Path(__file__).parents[2]
PRICES = ((20, 30), (40, 20), (5, 5), (60, 40), (70, 0), (100, 400))
"""Lohn and Sonstiges for 10.5 m, 4.1 m, 3 bends, 4 fire stops, 10 optional hours, a scaffold.

Lohn: 210 + 164 + 15 + 240 + 100 = 729. Sonstiges: 315 + 82 + 15 + 160 + 400 = 972. Together 1701.
"""


@pytest.fixture(scope="module")
def schema():
    path = ROOT.parent / "shared" / "exchange" / "onorm" / "onlv.xsd"
    if not path.exists():
        pytest.skip("onlv.xsd may not be distributed and is not in ../shared/exchange/onorm")
    return etree.XMLSchema(file=str(path))


def own_tender(*more):
    sized = small_sized(country="AT")
    own = {
        sized.sections[0].section.id: [
            SectionPosition(name="Brandschott", quantity=4),
            SectionPosition(name="Regie", quantity=10, unit="hour", optional=True),
        ],
        sized.project.id: [OwnPosition(name="Gerüst", quantity=1, unit="lump_sum"), *more],
    }
    return replace(build_tender(sized, {}, Terms(), own=own), revision="A")


def with_long_numbers(tender):
    def longer(system):
        positions = tuple(replace(p, number=f"{p.number}0") for p in system.positions)
        return replace(system, positions=positions)

    return replace(tender, systems=tuple(map(longer, tender.systems)))


def append(parent, xml):
    parent.extend(etree.fromstring(f'<x xmlns="{NAMESPACE}">{xml}</x>'))


def sums(tag, before, after, *rates):
    names = ("summe",) if len(rates) == 1 else ("pa1", "pa2")
    given = "".join(f"<{n}-prozent>{r}</{n}-prozent>" for n, r in zip(names, rates, strict=False))
    result = f"<ergebnis><gesamt>{D(after) - D(before)}</gesamt></ergebnis>"
    return (
        f"<{tag}><summe><gesamt>{before}</gesamt></summe>"
        + (f"<nachlass>{given}{result}</nachlass>" if rates else "")
        + f"<summe-inkl-na><gesamt>{after}</gesamt></summe-inkl-na></{tag}>"
    )


def priced(tender, whole=("1701", "1701"), first_group=None):
    """The Angebots-LV that a bidder's program makes of our file."""
    root = etree.fromstring(onlv(tender))
    offer = root[-1]
    offer.tag = f"{{{NAMESPACE}}}angebots-lv"
    firm = "<firma><name>Dämm GmbH</name></firma>"
    append(offer[0], f"<bieter_auftragnehmer>{firm}</bieter_auftragnehmer>")
    for empty, (labour, other) in zip(root.findall(".//{*}nichtangeboten"), PRICES, strict=True):
        position = empty.getparent()
        position.remove(empty)
        amount = D(position.findtext("{*}lvmenge")) * (labour + other)
        append(
            position,
            f"<preis><preisanteil1>{labour}</preisanteil1><preisanteil2>{other}</preisanteil2>"
            f"<gesamt>{labour + other}</gesamt></preis><pospreis>{amount}</pospreis>",
        )
    root.find(".//{*}bl").text = "Fabrikat Nord"
    if first_group:
        append(root.find(".//{*}lg"), sums("lg-summe", *first_group))
    net = D(whole[1])
    vat = round(net / 5, 2)
    append(
        offer,
        sums("lv-summe", *whole) + "<summenormalausfuehrung><summe-des-lv>1701</summe-des-lv>"
        f"<summe-nachlaesse>{net - 1701}</summe-nachlaesse><gesamtpreis>{net}</gesamtpreis>"
        f"<ust><ustsatz>20</ustsatz><ustbetrag>{vat}</ustbetrag></ust>"
        f"<angebotspreis>{net + vat}</angebotspreis></summenormalausfuehrung>",
    )
    return etree.tostring(root, encoding="UTF-8", xml_declaration=True)


def taken(content, tender):
    revision = issued(tender)
    bid, source = bid_from_file(read_bid(content, "a.onlv"), "a.onlv", content, revision)
    found = list(findings(bid, source, revision, tender.words))
    return bid, bid_totals(bid, revision.snapshot), found


@pytest.fixture(scope="module")
def office_building(tmp_path_factory):
    out = tmp_path_factory.mktemp("onorm") / "lv.onlv"
    listed = ROOT / "app/catalog/data/verwaltung-de.csv"
    result = CliRunner().invoke(cli, ["tender", str(listed), "-o", str(out)])
    assert result.exit_code == 0 and "--country AT" in result.stderr
    return etree.parse(out)


def test_the_command_writes_an_austrian_tender_of_the_whole_length(office_building):
    positions = office_building.findall(".//{*}pos-eigenschaften")
    lengths = (p.findtext("{*}lvmenge") for p in positions if p.findtext("{*}einheit") == "m")
    assert sum(map(D, lengths)) == D("1272.5")
    assert office_building.findtext(".//{*}wkz") == "EUR"


def test_tenders_are_valid(schema, office_building):
    line = ("<b>Müller & Söhne</b> ]]> \t\"'" * 10)[:200]
    terms = Terms(tender_title=line, preliminary_remarks=line, bid_deadline=dt.date(2030, 1, 2))
    texts = dict.fromkeys(("name", "number", "client", "planner"), line)
    awkward = replace(small_tender(line, terms, line, **texts), revision="AB", previous="AA")
    units = own_tender(*(OwnPosition(name="x", quantity=1, unit=unit) for unit in get_args(Unit)))
    schema.assertValid(office_building)
    for tender in (example_tender(), awkward, units, with_long_numbers(units)):
        root = etree.fromstring(onlv(tender))
        schema.assertValid(root)
        assert root.find(".//{*}b") is None


def test_it_carries_conditions_descriptions_positions_and_blanks():
    tender = example_tender()
    root = etree.fromstring(onlv(tender))
    text = "".join(root.itertext())
    items = [item for s in tender.systems for block in s.blocks for item in block.items]
    assert all(clause.text in text for c in tender.conditions for clause in c.clauses)
    assert all(item.value in text for item in items if item.value)
    assert len(root.findall(".//{*}bl")) == sum(item.value is None for item in items) > 0
    found = [D(quantity.text) for quantity in root.iter("{*}lvmenge")]
    assert found == [position.quantity for position in tender.positions]


def test_a_millimetre_is_rounded_in_the_open():
    content = onlv(draft(section("K", pipe(50, 10.125)), country="AT")).decode()
    assert "<lvmenge>10.13<" in content and "gewertet wird mit 10,125" in content


@pytest.mark.parametrize("shape", [replace, with_long_numbers])
def test_own_and_optional_positions_come_back(shape):
    tender = shape(own_tender())
    bid, totals, found = taken(priced(tender), tender)
    assert [bid.unit_prices[p.number] for p in tender.positions] == [50, 60, 10, 100, 70, 500]
    assert (bid.name, totals.net, totals.gross, found) == ("Dämm GmbH", 1701, D("2041.20"), [])
    assert bid.reservations.endswith(": Fabrikat Nord") and "\n" not in bid.reservations
    assert onlv(tender).count(b"<eventualposition/>") == 1


ADJUSTED = [
    (("1701", "1615.95", -5), None, 5, 0),
    (("1701", "1615.95", 5), None, 5, 0),
    (("1701", "1735.02", 2), None, None, 1),
    # 10 % of 729 and 5 % of 972 are 121.50.
    (("1701", "1579.50", -10, -5), None, D("7.142857"), 1),
    # 72.90 more and 48.60 less.
    (("1701", "1725.30", 10, -5), None, None, 1),
    # The first group is all but the scaffold.
    (("1580.90", "1549.28", -2), ("1201", "1080.90", -10), 2, 1),
]


@pytest.mark.parametrize(("whole", "group", "discount", "notices"), ADJUSTED)
def test_nachlass_and_aufschlag_give_the_stated_total(whole, group, discount, notices):
    tender = own_tender()
    bid, totals, found = taken(priced(tender, whole, group), tender)
    assert (totals.net, bid.discount_percent, len(found)) == (D(whole[1]), discount, notices)


def test_the_priced_samples_are_valid(schema):
    for whole, group, *_ in ADJUSTED:
        schema.assertValid(etree.fromstring(priced(own_tender(), whole, group)))


def test_shares_that_do_not_add_up_are_named():
    tender = own_tender()
    _, totals, found = taken(priced(tender).replace(b"anteil1>20<", b"anteil1>21<"), tender)
    assert totals.net == 1701 and len(found) == 1 and "51,00" in found[0]


@pytest.mark.parametrize(
    ("old", "new", "code"),
    [
        (b"angebots-lv", b"ausschreibungs-lv", "bid_file_onorm_tender"),
        (b"angebots-lv", b"vertrags-lv", "bid_file_onorm_kind"),
        (b"<onlv", b'<!DOCTYPE onlv [<!ENTITY a "b">]><onlv', "xml_doctype"),
        (b"</onlv>", b"", "xml_damaged"),
        (b"<gesamt>50<", b"<gesamt>50,5<", "bid_file_gaeb_number"),
        (b"<gesamt>50<", b"<gesamt>100000000000<", "bid_file_too_high"),
        (b'grundtextnr nr="20"', b'grundtextnr nr="10"', "bid_file_twice"),
        (b"prozent>-10<", b"prozent>-110<", "bid_file_percent"),
        (b"anteil1>20<", b"anteil1>21<", "bid_file_no_shares"),
        (b"summe-inkl-na", b"other", "bid_file_no_sums"),
    ],
)
def test_a_faulty_file_is_refused_with_its_cause(old, new, code):
    content = priced(own_tender(), ("1701", "1579.50", -10, -5))
    with pytest.raises(InputError) as refusal:
        read_bid(content.replace(old, new), "a.onlv")
    assert refusal.value.values.get("cause", refusal.value).code == code


def test_an_austrian_project_offers_and_issues_the_file(client, no_pdf):
    made = plan(section("K", pipe(50)), country="AT")
    home = "/projects/" + create_project(client.app.state.database, made, "")
    assert f"{home}/tender.onlv" in client.get(f"{home}/tender").text
    assert b"<lvmenge>10.00<" in client.get(f"{home}/tender.onlv").content
    client.post(f"{home}/revisions", data={"name": "A"})
    assert b" Rev. A</lvbezeichnung>" in client.get(f"{home}/revisions/A/tender.onlv").content
