"""What a bidder reads in a system's description, its conditions and its changes."""

import re

import pytest

from app.documents.tender import tender_html
from app.exchange.onorm import onlv
from app.tender.readiness import without_fire_class
from app.tender.specification import Specification
from tests.tender.offers import draft, issued, pipe, section
from tests.tender.test_build import clauses, items
from tests.tender.test_countries import files, member, tender


@pytest.mark.parametrize(
    ("pipes", "fields", "wanted"),
    [
        ([pipe(50)], {}, {"hangers"}),
        ([pipe(50)], {"support_spacing_m": 2}, {"hangers_supplied"}),
        ([pipe(50, pipe_supports=3)], {}, {"hangers_supplied"}),
        ([pipe(50, pipe_supports=3), pipe(25)], {}, {"hangers_supplied", "other_hangers"}),
    ],
)
def test_supports_that_are_tendered_are_not_provided_by_others(pipes, fields, wanted):
    found = clauses(draft(section("Keller", *pipes, **fields)))
    assert {code for code in found if "hangers" in code} == wanted


@pytest.mark.parametrize(
    ("country", "item"), [("CH", "5.09 Montagehöhe"), ("DE", "Verlegeart, Montagehöhe")]
)
def test_a_system_that_splits_off_says_what_differs(country, item):
    both = section("Keller", pipe(50)), section("Halle", pipe(25, vertical=True))
    first = issued(draft(*both, country=country))
    texts = {both[1].section.id: Specification(working_height="6")}
    changes = draft(*both, after=[first], specifications=texts, country=country).changes
    (line,) = (line for line in changes if "weicht" in line)
    assert re.match(f"Dämmsystem 02 .* Dämmsystem 01 ab, {item}: neu .6 m., bisher .bis 3", line)


@pytest.mark.parametrize(
    ("typed", "printed"),
    [("4,5", "4,5 m"), ("bis 6", "bis 6 m"), ("4–6", "4–6 m"), ("6 m", "6 m"), ("Ebene 2",) * 2],
)
def test_a_bare_working_height_is_in_metres(typed, printed):
    built = tender(member(), texts=Specification(working_height=typed))
    assert items(built.systems[0])["5.09"] == printed


def test_a_german_description_has_no_swiss_numbers_and_no_idle_demands():
    built = tender(member(service="heating", place="cavity"))
    for text in files(built):
        assert "in Hohlräumen; horizontal" in text and "GModG:" in text
        assert re.findall(r"\b(?:1\.03\.1|5\.04)\b|Emissionsgrad|Stützen aus|>ja<", text) == []
    assert "1.03.1" in items(built.systems[0]) and without_fire_class(built) == ["01"]
    assert "1.03.1" in tender_html(tender(member("CH"), country="CH"))


def test_an_onlv_short_text_keeps_its_sizes():
    built = draft(section("Keller", pipe(150, pipe_supports=2)), country="AT")
    (text,) = re.findall("<stichwort>(Gedämmte.*)<", onlv(built).decode())
    assert len(text) <= 60 and re.search(r"168,3.mm, Dämmdicke \d+.mm$", text)
