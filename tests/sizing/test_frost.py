import csv
import math
from pathlib import Path

import numpy as np
import pytest

from app.catalog.catalog import builtin_catalog
from app.sizing.calculators.frost import CALCULATOR
from app.sizing.methods.frost.standstill import FrostCase, bore_of, standstill
from app.sizing.model import Section
from app.sizing.section.floors.floor import Bare
from app.sizing.section.floors.rules import FrostFloor
from app.sizing.section.step1_basis import resolve
from app.text.problems import InputError

CATALOG = builtin_catalog()
WELDED = CATALOG.series["steel_welded"]
TABLE = (Path(__file__).parents[1] / "reference" / "freezing_time.csv").read_text().splitlines()


def run(**fields):
    return CALCULATOR.run(CALCULATOR.model(**dict(CALCULATOR.example) | fields), CATALOG)


def codes(report):
    return {notice.code for notice in report.notices}


@pytest.mark.parametrize("row", list(csv.reader(TABLE))[1:])
def test_table_2_3_3_1(row):
    dn, thickness, *printed = map(float, row)
    report = run(outer_diameter_mm=WELDED.by_dn(dn).outer_diameter_mm, thickness_mm=thickness)
    found = [report["to_0c_hours"], report["standstill_hours"]]
    assert found == pytest.approx(printed, rel=0.09)
    assert found[0] <= printed[0] and found[1] <= printed[1]


@pytest.mark.parametrize("row", list(csv.reader(TABLE))[1:])
def test_no_severer_case_lasts_longer_than_the_print(row):
    dn, thickness, zero_h, ice_h = map(float, row)
    size = WELDED.by_dn(dn)
    own = {"series": "own", "pipe_wall_mm": size.wall_mm, "steel_pipe": True}
    for change in (
        {"frost_air_c": -10.1},
        {"water_c": 9.9},
        {"frost_wind_m_s": 3.1},
        {"thickness_mm": thickness - 0.1},
        {"jacket": "pvc"},
        own,
        own | {"outer_diameter_mm": size.outer_diameter_mm - 0.1},
        own | {"steel_pipe": False},
    ):
        fields = {"outer_diameter_mm": size.outer_diameter_mm, "thickness_mm": thickness}
        report = run(**fields | change | {"standstill_hours": None})
        assert report["to_0c_hours"] <= zero_h and report["standstill_hours"] <= ice_h, change


@pytest.mark.parametrize("row", list(csv.reader(TABLE))[1:])
def test_a_section_gets_no_more_time_than_the_print(row):
    dn, thickness, *printed = map(float, row)
    for ice_percent, hours in zip((0, 25), printed, strict=True):
        section = Section(
            name="Frost",
            medium_c=10,
            ambient_c=20,
            rh_percent=60,
            jacket="metal_dusty",
            supports="insulating",
            bridges="usual",
            standstill_hours=hours + 0.001,
            frost_air_c=-10,
            frost_wind_m_s=3,
            ice_percent=ice_percent,
        )
        size = WELDED.by_dn(dn)
        bare = Bare(size.outer_diameter_mm, (size.outer_diameter_mm - 2 * size.wall_mm,) * 2)
        floor = FrostFloor(resolve(section, CATALOG))
        column = floor.basis.sizes_mm.index(thickness)
        assert not floor.suffices((bare,), np.zeros(1))[0, column]


def test_icing_by_hand():
    # A quarter of a 54.5 mm bore holds 0.5249 kg/m of ice, which gives off 48.84 Wh/m.
    report = run()
    icing = report["standstill_hours"] - report["to_0c_hours"]
    assert icing * report["loss_at_0c_w_m"] == pytest.approx(48.84, abs=0.01)


@pytest.mark.parametrize("material", CATALOG.materials)
def test_the_exact_thickness_is_the_thinnest_that_lasts(material):
    fields = {"material": material, "standstill_hours": 22}
    report = run(**fields, thickness_mm=None)
    exact = report["exact_mm"]
    thinner, enough = (run(**fields, thickness_mm=mm) for mm in (exact - 0.1, exact))
    assert thinner["standstill_hours"] < 22 <= enough["standstill_hours"]
    assert "frost_too_thin" in codes(thinner) - codes(enough)
    assert report.outputs[0].name == "sold_mm"
    assert report["sold_mm"] == min(s for s in CATALOG.materials[material].sizes_mm if s >= exact)


def test_a_standstill_that_the_bridges_rule_out():
    report = run(standstill_hours=2000)
    assert (report["exact_mm"], report["sold_mm"]) == (None, None)
    assert "standstill_unmet" in codes(report)


@pytest.mark.parametrize("air_c", [0, 5])
def test_air_that_does_not_freeze(air_c):
    report = run(frost_air_c=air_c)
    assert (report["standstill_hours"], codes(report)) == (None, {"frost_free"})
    case = FrostCase(10, air_c, 3, 25, CATALOG.materials["pir"], 0.35, 0, 1)
    assert standstill(case, bore_of(60.3), np.array([30, 40])).to_ice_h.tolist() == [math.inf] * 2


def test_water_at_zero_and_much_ice():
    assert run(water_c=0, ice_percent=0)["standstill_hours"] == 0
    assert "frost_much_ice" in codes(run(ice_percent=26)) - codes(run())


@pytest.mark.parametrize("size", [s for s in WELDED.sizes if s.wall_mm], ids=lambda s: s.dn)
def test_an_unknown_wall_never_lengthens_the_time(size):
    case = FrostCase(10, -10, 3, 25, CATALOG.materials["pir"], 0.35, 0.003, 1)
    known = standstill(case, bore_of(size.outer_diameter_mm, WELDED), 40)
    for series in (None, CATALOG.series["steel_seamless"]):
        bore = bore_of(size.outer_diameter_mm, series)
        assert bore.assumed
        assert np.all(np.array(standstill(case, bore, 40)) < known)


def test_an_own_wall_and_an_assumed_one():
    own = run(series="own", pipe_wall_mm=2.9, steel_pipe=True)
    assert own["standstill_hours"] == run()["standstill_hours"]
    assert "frost_wall_assumed" in codes(run(outer_diameter_mm=61)) - codes(own)


@pytest.mark.parametrize(
    ("fields", "culprit"),
    [
        ({"thickness_mm": None, "standstill_hours": None}, "thickness_mm"),
        ({"series": "own"}, "pipe_wall_mm"),
        ({"series": "own", "pipe_wall_mm": 31}, "pipe_wall_mm"),
    ],
)
def test_bad_input_names_its_field(fields, culprit):
    with pytest.raises(InputError) as caught:
        run(**fields)
    assert caught.value.field == culprit
