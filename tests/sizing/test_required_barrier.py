import pytest

from app.catalog.catalog import builtin_catalog
from app.sizing.calculators.barrier import CALCULATOR
from app.sizing.model import Pipe, Section
from app.sizing.section.steps import size_section

CATALOG = builtin_catalog()


def run(**fields):
    return CALCULATOR.run(CALCULATOR.model(**dict(CALCULATOR.example) | fields), CATALOG)


def codes(report):
    return {notice.code for notice in report.notices}


def test_the_older_guidelines_example():
    """Its charts give 930 Pa and 65 m; the equations give 64 m."""
    report = run(barrier_model="barrier_alone")
    assert round(report["required_sd_m"]) == 64
    assert report["vapour_drop_pa"] == pytest.approx(930, abs=10)


def test_the_sections_model_by_hand():
    # (217.25·0.67 − 55·ln(140/60)/2π)·π·0.142/0.9
    assert run()["required_sd_m"] == pytest.approx(68.5, abs=0.1)


def test_a_sections_moisture_limit_needs_the_sections_barrier():
    climate = {"ambient_c": 25, "rh_percent": 80}
    section = Section(name="S", medium_c=0, barrier="class_50", **climate)
    sized = size_section(section, [Pipe(dn=50)], CATALOG, 800)
    limit_c = float(sized.grid.protection.moisture_limit_c[0, 1])
    report = run(**climate, medium_c=limit_c, outer_diameter_mm=60.3, altitude_m=800)
    assert report["required_sd_m"] == pytest.approx(50, abs=0.11)


@pytest.mark.parametrize("model", ["section", "barrier_alone"])
def test_the_required_barrier_just_lasts(model):
    fields = {"barrier_model": model, "moisture_years": 25, "barrier": "own"}
    required = run(**fields, custom_sd_m=0)["required_sd_m"]
    weak, enough = (run(**fields, custom_sd_m=sd) for sd in (required - 0.1, required))
    assert (weak["limit_years"], enough["limit_years"]) == (24.9, 25)
    assert "sd_too_low" in codes(weak) - codes(enough)


def test_the_barriers_that_suffice():
    assert {row[1] for row in run().listings[0].rows if row[3]} == {100, 150, 400}


@pytest.mark.parametrize("fields", [{"medium_c": 17}, {"material": "cellular_glass"}])
def test_nothing_condenses(fields):
    report = run(**fields)
    assert (report["required_sd_m"], report["limit_years"]) == (0, None)


def test_notices():
    assert "sd_guideline_range" in codes(run(barrier_model="barrier_alone", medium_c=-5))
    assert "sd_barrier_anyway" in codes(run(medium_c=16.4, barrier="none"))
    assert codes(run(material="fef", barrier="none")) == {"sd_moisture_only"}
