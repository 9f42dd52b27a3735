"""DIN 1988-200, the Swiss table, the product classes, and an office's own table."""

import pytest

from app.catalog.catalog import builtin_catalog
from app.catalog.entries import MinimumTable, Name
from app.catalog.legal import country_rule
from app.sizing.methods.legal.minimum import legal_minimum, rule_notices
from app.tender.conductivity import demanded_conductivity
from app.text.words import words

CATALOG = builtin_catalog()
PIR, FEF, GLASS, WOOL = (
    CATALOG.materials[key] for key in ("pir", "fef", "cellular_glass", "mineral_wool_class")
)


def warnings(notices):
    return {notice.code for notice in notices if notice.level != "info"}


def minimum(rule, dn, material, series="steel_welded", catalog=None):
    size = CATALOG.series[series].by_dn(dn)
    outer_mm = size.outer_diameter_mm
    bore_mm = outer_mm - 2 * size.wall_mm if size.wall_mm else None
    return legal_minimum(
        rule, outer_mm, material, dn=dn, inner_diameter_mm=bore_mm, catalog=catalog
    )


def own_catalog(**fields):
    usual = {"country": "CH", "service": "chilled", "measure": "dn", "bands": [(25, 19), (80, 32)]}
    table = MinimumTable(name=Name(de="Hausnorm"), source="Test", **usual | fields)
    return CATALOG.with_entries({("minimums", "own"): table})


@pytest.mark.parametrize(
    ("service", "ambient_c", "series", "dn", "material", "sold_mm"),
    [
        ("drinking_cold", 28, "stainless_press", 40, FEF, 51),
        ("drinking_cold", 24, "stainless_press", 25, FEF, 13),
        ("drinking_cold", 24, "stainless_press", 20, FEF, 13),
        ("heating", 20, "steel_welded", 80, WOOL, 90),
        ("heating", 20, "steel_welded", 50, WOOL, 60),
        ("heating", 20, "steel_welded", 20, WOOL, 30),
    ],
)
def test_a_german_office_building(service, ambient_c, series, dn, material, sold_mm):
    rule = country_rule("DE", service, "visible", ambient_c, CATALOG)
    found = minimum(rule, dn, material, series)
    assert found.sold_mm == sold_mm
    assert not warnings((*found.notices, *rule_notices(rule, material, service == "heating")))


@pytest.mark.parametrize(
    ("place", "ambient_c", "table_mm"),
    [("visible", 20, 9), ("visible", 20.1, 13), ("ceiling", 15, 13), ("closed_duct", 25, 30)],
)
def test_drinking_water_by_air_and_placement(place, ambient_c, table_mm):
    rule = country_rule("DE", "drinking_cold", place, ambient_c, CATALOG)
    assert minimum(rule, 25, FEF).table_mm == table_mm


@pytest.mark.parametrize(
    ("dns", "wool_mm", "pir_mm"),
    [
        ((10, 15), 40, 30),
        ((20, 32), 50, 40),
        ((40, 50), 60, 50),
        ((65, 80), 80, 60),
        ((100, 150), 100, 80),
        ((175, 200), 120, 80),
    ],
)
def test_the_swiss_table_is_not_converted(dns, wool_mm, pir_mm):
    for dn in dns:
        for material, mm in ((WOOL, wool_mm), (PIR, pir_mm)):
            found = minimum("ch_heating", dn, material)
            assert (found.table_mm, found.sold_mm, found.notices) == (mm, mm, ())


def test_beyond_the_swiss_table():
    wide = minimum("ch_heating", 250, WOOL)
    assert (wide.sold_mm, warnings(wide.notices)) == (120, {"legal_beyond_table"})
    poor = minimum("ch_heating", 15, GLASS)
    assert poor.exact_mm > 40 and warnings(poor.notices) == {"legal_beyond_classes"}
    assert legal_minimum("ch_heating", 40, WOOL, inner_diameter_mm=26.6).sold_mm == 60


def test_an_office_s_table_fills_only_a_gap():
    assert country_rule("CH", "chilled", "visible", 20, CATALOG) is None
    assert country_rule("CH", "chilled", "visible", 20, own_catalog()) == "own"
    assert country_rule("DE", "chilled", "visible", 20, own_catalog(country="DE")) == "de_cold"


def test_an_office_s_table_with_and_without_conversion():
    plain = own_catalog()
    assert [minimum("own", dn, FEF, catalog=plain).sold_mm for dn in (25, 32, 100)] == [19, 32, 32]
    assert warnings(minimum("own", 100, FEF, catalog=plain).notices) == {"legal_beyond_table"}
    converted = own_catalog(reference_w_mk=0.033, reference_c=0)
    assert minimum("own", 25, FEF, catalog=converted).sold_mm == 25
    assert minimum("own", 25, CATALOG.materials["fef_class"], catalog=converted).sold_mm == 19


def test_a_tender_demands_a_class_at_its_own_temperature():
    t = words("de", "DE")
    assert demanded_conductivity(WOOL, t)[1].split() == ["≤", "0,035", "W/(m·K)", "bei", "40", "°C"]
    label, text = demanded_conductivity(CATALOG.materials["fef_class"], t)
    assert (label, text.split()[1]) == ("conductivity", "0,033")
