"""Step 2 under a climate year."""

import csv
import math
from pathlib import Path

import numpy as np
import pytest

from app.catalog.catalog import builtin_catalog
from app.catalog.entries import Name
from app.catalog.years import ClimateYear, Hours
from app.documents.proof.document import proof_html
from app.sizing.explanation.pipe import worked_steps
from app.sizing.model import Item, Pipe, Plan, Project, Section, SectionPlan
from app.sizing.section.steps import size_project, size_section
from app.sizing.section.summary import summarise
from app.tender.uses import section_use
from app.text.fields import validated
from app.text.problems import InputError
from app.text.words import words
from tests.sizing.test_worked import calculator

ZURICH = Path(__file__).parents[3] / "shared" / "climate" / "SMA_2023_DRY.csv"
SECTION = {"name": "S", "ambient_c": 20, "rh_percent": 50, "medium_c": 6, "energy_rule": "none"}
HOUR = np.arange(8760)
SEASONS = (
    11 - 10 * np.cos(2 * np.pi * HOUR / 8760) - 5 * np.cos(2 * np.pi * HOUR / 24),
    72 + 20 * np.cos(2 * np.pi * HOUR / 24) + 7 * np.sin(HOUR / 37),
)


def year(air_c, rh_percent, hours=8760, start="2001-01-01T00"):
    values = (np.resize(np.asarray(one, dtype=float), hours) for one in (air_c, rh_percent))
    made = Hours(np.datetime64(start) + np.arange(hours), *values)
    return ClimateYear.of(Name(de="Ort <b>"), "", "ort.csv", made, dated=False)


def plan(climate, items=(), **fields):
    section = Section(**SECTION | {"climate_year": "y", "wet_hours_allowed": 0} | fields)
    catalog = builtin_catalog().with_entries({("years", "y"): climate})
    pipes = (Pipe(dn=50, length_m=10),)
    return Plan(Project(name="P"), catalog, (SectionPlan(section, pipes, tuple(items)),))


def sized(climate, items=(), **fields):
    return size_project(plan(climate, items, **fields)).sections[0]


def wet(section):
    return {option.thickness_mm: option.wet_hours for option in section.sizings[0].options}


def codes(section):
    return {finding.notice.code for finding in section.findings}


@pytest.mark.skipif(not ZURICH.exists(), reason="MeteoSwiss's reference year is not at hand")
@pytest.mark.parametrize(
    ("room_c", "medium_c", "jacket", "expected"),
    [
        (None, 6, "non_metal", (227, 106, 35, 11, 1, 0)),
        (None, -8, "metal_new", (3290, 2530, 2009, 1617, 1115, 569)),
        (18, 6, "non_metal", (16, 5, 3, 0, 0, 0)),
        (18, -8, "metal_new", (583, 289, 155, 93, 52, 20)),
    ],
)
def test_the_wet_hours_in_zurich(room_c, medium_c, jacket, expected):
    rows = list(csv.DictReader(ZURICH.read_text().splitlines()))
    zurich = year(*([row[name] for row in rows] for name in ("temp", "relhum")))
    found = wet(sized(zurich, room_c=room_c, medium_c=medium_c, jacket=jacket))
    assert tuple(found[mm] for mm in (30, 40, 50, 60, 80, 120)) == expected


def test_a_constant_year_agrees_with_the_steady_balance():
    # 25 °C and 80 %: p = 2532.7 Pa, so the dew point is 21.31 °C.
    air, dew, medium, found = 25, 21.31, -20, sized(year(25, 80), medium_c=-20, jacket="metal_new")
    lam = 0.027 * math.exp(0.0026 * (medium + dew) / 2) + 0.003
    expected = {}
    for mm in wet(found):
        outer = 0.0603 + mm / 500
        h = 1.125 * ((air - dew) / (outer + 0.002)) ** 0.25
        h += 0.15 * 5.67e-8 * (298.15**4 - (dew + 273.15) ** 4) / (air - dew)
        drawn = (dew - medium) * 2 * lam / ((outer + 0.002) * math.log(outer / 0.0603))
        expected[mm] = 8760 * (drawn > h * (air - dew))
    assert wet(found) == expected
    assert set(expected.values()) == {0, 8760}

    typed = SECTION | {"ambient_c": 25, "rh_percent": 80, "medium_c": -20, "jacket": "metal_new"}
    steady = size_section(Section(**typed), [Pipe(dn=50)], builtin_catalog())
    for one, other in zip(found.sizings[0].options, steady.sizings[0].options, strict=False):
        assert one.moisture_gain_percent == pytest.approx(other.moisture_gain_percent)
        assert one.energy_kwh_m == pytest.approx(other.energy_kwh_m)


def test_the_floor_is_the_first_size_within_the_hours_allowed():
    counts = wet(sized(year(*SEASONS)))
    assert counts[30] > counts[40] > counts[50] > 0
    for allowed, floor_mm in ((counts[40], 40), (counts[40] - 1, 50)):
        section = sized(year(*SEASONS), wet_hours_allowed=allowed)
        assert section.pipes[0].thickness_mm == floor_mm
        assert summarise(section, section.pipes[0]).wet_hours == counts[floor_mm]


def test_moisture_can_decide_and_drying_earns_no_credit():
    half = year(25, [80] * 4380 + [5] * 4380)
    fields = {"wet_hours_allowed": 8760, "barrier": "custom", "custom_sd_m": 50}
    whole, found = sized(year(25, 80), **fields), sized(half, **fields)
    gains = [one.sizings[0].options[0].moisture_gain_percent for one in (found, whole)]
    assert gains[0] == pytest.approx(gains[1] / 2)
    assert whole.sizings[0].protection_cause == "moisture"
    assert found.pipes[0].thickness_mm < whole.pipes[0].thickness_mm


UNSOLVED = [
    (year(25, 60), {"wet_hours_allowed": None}, "wet_hours_missing"),
    (year(15, 100), {}, "too_many_wet_hours"),
    (year(25, 60, 24), {"first_month": 6, "last_month": 8}, "year_without_hours"),
]


@pytest.mark.parametrize(("climate", "fields", "code"), UNSOLVED)
def test_without_a_basis_there_is_no_thickness(climate, fields, code):
    section = sized(climate, [Item(shape="flat", area_m2=1)], **fields)
    assert code in codes(section)
    assert (section.pipes[0].thickness_mm, section.items[0].thickness_mm) == (None, None)


def test_only_the_months_of_operation_count():
    section = sized(year(15, 100), first_month=11, last_month=2)
    assert wet(section)[30] == section.section.hours_per_year == 24 * (30 + 31 + 31 + 28)
    assert section.basis.entered.hours_per_year == 8760
    assert not codes(section) & {"year_partial", "summer_missing"}


def test_several_years_count_as_one_and_part_of_one_is_not_scaled_up():
    assert wet(sized(year(15, 100, 3 * 8760)))[30] == 8760
    january = sized(year(15, 100, 500))
    assert wet(january)[30] == 500
    assert {"year_partial", "summer_missing"} <= codes(january)
    assert "summer_missing" not in codes(sized(year(25, 60, 2208, "2001-06-01T00")))


def test_air_colder_than_the_medium_brings_no_energy():
    assert sized(year([-4, 26], 40)).basis.mean_ambient_c == (6 + 26) / 2


def test_a_flat_surface_is_wet_longer_than_a_pipe():
    section = sized(year(*SEASONS), [Item(shape="flat", area_m2=1)], wet_hours_allowed=150)
    assert section.items[0].thickness_mm > section.pipes[0].thickness_mm


def test_stoerkmanns_method_is_refused_and_heating_takes_no_year():
    with pytest.raises(InputError, match="year_with_other_method"):
        validated(Section, SECTION | {"climate_year": "y", "protection_method": "elastomer"})
    assert sized(year(25, 60), service="heating", medium_c=70).basis.year is None


@pytest.mark.parametrize("packed", ["", "AAAA", "é", year(20, 50).packed[:-8]])
def test_damaged_hours_are_refused(packed):
    with pytest.raises(InputError, match="year_damaged"):
        validated(ClimateYear, dict(year(20, 50)) | {"packed": packed})


@pytest.mark.parametrize("medium_c", [6, -8, -30])
def test_the_deciding_hour_is_dry_and_can_be_keyed_in(medium_c):
    section = sized(year(*SEASONS), medium_c=medium_c, room_c=15, wet_hours_allowed=200)
    steps = worked_steps(section, section.pipes[0])
    for step in (step for step in steps if step.calculates):
        keyed = calculator(step.numbers(words("en")))
        assert keyed == pytest.approx(step.result.value, rel=5e-3), step.symbol
    results = {step.symbol: step.result.value for step in steps if step.result}
    assert 0 < results["q_i"] <= results["q_a"]


@pytest.mark.parametrize("full", [False, True])
def test_the_proof_names_the_file_and_the_tender_the_basis(full):
    items = [Item(shape="flat", area_m2=1)]
    project = size_project(plan(year(*SEASONS), items, wet_hours_allowed=150, first_month=5))
    html = proof_html(project, full=full)
    assert "ort.csv" in html and "Ort &lt;b&gt;" in html and "Massgebende Stunde" in html
    assert "nan" not in html.lower().split()
    design = section_use(1, project.sections[0], words("en")).conditions.replace("\u00a0", " ")
    assert "“Ort <b>”, running May to December, condensation allowed for 150 h/a" in design


def test_room_air_outdoors_is_warned_of():
    climate = year(*SEASONS)
    outdoors, left_over = (sized(climate, place="outdoors", room_c=c) for c in (None, 15))
    assert wet(left_over)[30] < wet(outdoors)[30]
    assert codes(left_over) - codes(outdoors) >= {"room_air_outdoors"}
    assert "outdoor_climate" not in codes(left_over), "its fields are hidden under a year"
    assert "room_air_outdoors" not in codes(sized(climate, room_c=15))
