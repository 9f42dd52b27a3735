"""What a service proposes, and what follows an edit."""

import pytest

from app.sizing.model import Pipe, Section
from app.sizing.section.energy_rules import compare_rules
from app.sizing.section.steps import size_section
from app.sizing.services import followed, new_section
from app.text.problems import InputError
from tests.sizing.cases import CATALOG, TABLE_2_2_2, codes

STORED = Section(name="Brine", ambient_c=20, rh_percent=60, medium_c=-20, **TABLE_2_2_2)


def new(country="DE", **given):
    return new_section({"name": "A"} | given, country, CATALOG)


def edit(section, country="DE", **changes):
    return followed(section, section.model_copy(update=changes), country, CATALOG)


def size(section, dn=50, country="DE"):
    return size_section(section, [Pipe(dn=dn, length_m=10)], CATALOG, country=country)


def build_up(section):
    return section.material, section.barrier, section.jacket


@pytest.mark.parametrize(
    ("country", "service", "expected", "energy_rule", "legal_rule"),
    [
        ("CH", "chilled", ("pir", "class_100", "non_metal"), "guide", None),
        ("DE", "chilled", ("fef", "none", "none"), "legal", "de_cold"),
        ("AT", "chilled", ("fef", "none", "none"), "legal", "at_cold_indoors"),
        ("AT", "drinking_cold", ("fef", "none", "none"), "none", None),
        ("DE", "heating", ("mineral_wool_class", "none", "aluminium_foil"), "legal", "de_heating"),
        ("DE", "changeover", ("pir", "class_100", "non_metal"), "guide", "de_cold"),
    ],
)
def test_service_and_country_propose(country, service, expected, energy_rule, legal_rule):
    basis = size(new(country, service=service), country=country).basis
    assert build_up(basis.section) == expected
    assert (basis.energy_rule, basis.legal_rule) == (energy_rule, legal_rule)


@pytest.mark.parametrize("country", ["CH", "DE", "AT"])
@pytest.mark.parametrize("service", ["chilled", "drinking_cold", "heating", "changeover"])
@pytest.mark.parametrize("place", ["visible", "ceiling", "cavity", "walk_in_duct", "closed_duct"])
def test_every_proposal_has_an_answer_without_a_warning(country, service, place):
    sized = size(new(country, service=service, place=place), 25, country)
    assert sized.pipes[0].thickness_mm
    assert [f.notice.code for f in sized.findings if f.notice.level != "info"] == []


@pytest.mark.parametrize("place", ["visible", "cavity", "outdoors"])
def test_german_drinking_water_does_not_start_as_hot_water(place):
    assert size(new(service="drinking_cold", place=place), 80).pipes[0].thickness_mm <= 38


def test_proposals_follow_until_the_planner_sets_them():
    shaft = edit(new(), place="cavity")
    assert (shaft.ambient_c, shaft.rh_percent) == (24, 65)
    own = edit(edit(edit(shaft, rh_percent=70), material="cellular_glass"), place="visible")
    assert (own.ambient_c, own.rh_percent) == (24, 70)
    assert edit(own, service="heating").material == "cellular_glass"
    assert not own.proposed.keys() & {"ambient_c", "rh_percent", "material"}


def test_a_warm_medium_makes_a_heating_pipe_but_a_cold_room_does_not():
    assert edit(new(), medium_c=70).service == "heating"
    assert edit(edit(new(), medium_c=70), medium_c=7).service == "chilled"
    assert new(medium_c=6, ambient_c=2).service == "chilled"
    assert edit(new(service="chilled"), medium_c=70).service == "chilled"


def test_the_barrier_follows_the_material_also_in_a_stored_section():
    foam = edit(STORED, "CH", material="fef")
    assert (foam.barrier, foam.prices_in_force) == ("none", {})
    back = edit(foam, "CH", material="pir")
    assert (back.barrier, back.prices_in_force) == ("class_100", STORED.prices_per_m)
    assert edit(STORED, "CH", material="fef", barrier="pe_tape").barrier == "pe_tape"


def test_a_sheet_barrier_and_the_prices_go_with_the_jacket():
    sheet = STORED.model_copy(update={"jacket": "stainless", "barrier": "sheet_sealed"})
    foil = edit(sheet, "CH", jacket="pvc")
    assert (foil.barrier, foil.prices_in_force) == ("class_100", {})
    assert edit(foil, "CH", priced_material="").prices_in_force == STORED.prices_per_m


def test_prices_wait_for_confirmation_after_a_change_of_barrier_alone():
    taped = edit(STORED, "CH", barrier="pe_tape")
    assert taped.prices_in_force == {} != STORED.prices_in_force
    assert edit(taped, "CH", barrier=STORED.barrier).prices_in_force == STORED.prices_per_m


def test_a_stored_section_keeps_the_guide_in_any_country():
    assert size(STORED.model_copy(update={"economics_adopted": False})).pipes[0].thickness_mm == 60
    assert size(STORED).requirements == ()


def test_outdoors_asks_for_climate_and_frost():
    outdoors = edit(new(ambient_c=24, rh_percent=60), place="outdoors")
    assert outdoors.jacket == "metal_new"
    assert {"outdoor_climate", "outdoor_frost"} <= codes(size(outdoors))
    answered = edit(edit(outdoors, ambient_c=30), frost_measure="trace_heating")
    assert not {"outdoor_climate", "outdoor_frost"} & codes(size(answered))


def test_the_energy_rules_side_by_side():
    # 19 mm at λ 0.035 are just over 20 mm of this foam, and moisture needs 19 mm.
    section = new(place="ceiling")
    guide, legal, none = compare_rules(size(section))
    assert [one.outcomes[0].option.thickness_mm for one in (legal, none)] == [25, 25]
    assert legal.outcomes[0].finished_diameter_mm == 111
    assert guide.energy_kwh < legal.energy_kwh
    for one in (guide, legal, none):
        pipe = size(edit(section, energy_rule=one.rule)).pipes[0]
        assert (pipe.chosen, pipe.energy_kwh) == (one.outcomes[0].option, one.energy_kwh)


def test_a_reason_switches_the_legal_minimum_off():
    sized = size(new(place="ceiling", legal_waiver="Process cooling"))
    assert (sized.pipes[0].thickness_mm, codes(sized)) == (19, {"no_energy_rule"})


def test_a_changeover_pipe_satisfies_both_seasons():
    # DN 50 has a bore of 54.5 mm, which heating must have at λ 0.035; the foam has 0.040 at 40 °C.
    section = new(service="changeover", material="fef", place="ceiling")
    (pipe,) = size(section).pipes
    assert pipe.governed_by == "warm_season"
    assert pipe.thickness_mm == size(new(service="heating", material="fef")).pipes[0].thickness_mm
    assert pipe.thickness_mm > 54.5 * 0.040 / 0.035
    assert size(edit(section, legal_waiver="Process")).pipes[0].thickness_mm == pipe.thickness_mm
    waived = edit(section, legal_waiver="Process", warm_legal_waiver="Process", flow_limit_w_m=9)
    warm = new(service="heating", material="fef", medium_c=45, ambient_c=24, legal_waiver="-")
    expected = size(edit(warm, flow_limit_w_m=9)).pipes[0].thickness_mm
    assert size(waived).pipes[0].thickness_mm == expected > 19


@pytest.mark.parametrize(
    ("given", "field"),
    [
        ({"ambient_c": 24, "mean_ambient_c": 25}, "mean_ambient_c"),
        ({"service": "changeover", "warm_medium_c": 6}, "warm_medium_c"),
    ],
)
def test_contradictions_are_refused(given, field):
    with pytest.raises(InputError) as raised:
        new(**given)
    assert raised.value.field == field
