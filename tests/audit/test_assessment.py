import random

import pytest
from pytest import approx

from app.audit.assessment import assess
from app.audit.readings import parse_readings
from app.audit.savings import Tariff
from app.catalog.catalog import builtin_catalog
from app.physics.costs import payback_years
from app.sizing.model import Pipe, Section
from app.sizing.section.steps import size_section
from app.text.problems import InputError
from app.text.words import words
from tests.audit.surveys import COLD, OLD, WALL, WARM, WOOL, assessed, codes, part, survey
from tests.sizing.test_worked import calculator
from tests.support.draws import draws

MEASURED = WARM | OLD | {"loss_from": "measured", "readings_along": "30 31 32 33 34"}


def test_the_guides_example_from_its_printed_heat_losses():
    """Tables 24 to 27. The 0.53 printed for 60 mm is a misprint of 4104 / 5403.75."""

    def saving(before_w_m, after_w_m):
        return Tariff(1, 0.05).yearly((before_w_m - after_w_m) * 100, 3000).money

    assert saving(392.41, 52.29) == approx(5101.80, abs=0.005)
    assert saving(392.41, 32.16) == approx(5403.75, abs=0.005)
    assert round(payback_years(2866.29, saving(392.41, 52.29)), 2) == 0.56
    assert round(payback_years(4104, saving(392.41, 32.16)), 2) == 0.76
    assert round(payback_years(4104, saving(52.29, 32.16))) == 14


def test_heat_goes_through_the_boiler_and_cold_through_the_chiller():
    heat = assessed(WARM, co2_price_per_t=100).today
    assert heat.yearly.kwh == approx(heat.specific * 100 * 3)
    assert heat.yearly.co2_kg == approx(heat.yearly.kwh / 0.8 * 0.2)
    assert heat.yearly.money == approx(heat.yearly.kwh / 0.8 * (0.1 + 0.02))
    cold = assessed(COLD).today.yearly
    assert cold.kwh > 0
    assert (cold.money, cold.co2_kg) == approx((cold.kwh / 3 * 0.3, cold.kwh / 3 * 0.1))


@pytest.mark.parametrize(
    ("field", "code", "unknown"),
    [
        ("fuel_price_per_kwh", "assess_no_price", "money"),
        ("boiler_efficiency_percent", "assess_no_efficiency", "money"),
        ("fuel_co2_kg_kwh", "assess_no_factor", "co2_kg"),
    ],
)
def test_no_price_or_factor_is_invented(field, code, unknown):
    result = assess(survey(part(WARM, WOOL), **{field: None}))
    assert codes(result) == {code}
    assert getattr(result.totals.saving, unknown) is None
    assert result.totals.saving.kwh > 0


def test_an_unfinished_survey_names_what_is_missing():
    result = assessed({"name": "Neu", "insulated": True}, {}, ambient_c=None)
    needed = "medium_c ambient_c dn length_m hours_per_year thickness_mm conductivity_w_mk"
    assert result.missing == tuple(needed.split())
    assert result.today is None
    assert (result.measures[0].missing, result.measures[0].valid) == (("thickness_mm",), False)
    assert assessed(WARM | WALL, wind_m_s=2).missing == ("flow_length_m",)
    assert assessed(WARM | {"loss_from": "measured"}).missing == ("readings_along",)


def test_readings_give_their_mean_and_the_representative_point():
    fields = {"readings_along": "30,5; 31.5\n33 °C, 36 39", "readings_around": "38 33,5 30,5"}
    readings = assessed(WARM | fields).readings
    assert (readings.along_mean_c, readings.representative) == (34, 2)
    assert (readings.mean_c, readings.representative_around) == (34, 1)
    for text in ("31 warm", "31,32,33", "3100"):
        with pytest.raises(InputError) as caught:
            parse_readings(text, "readings_around")
        assert caught.value.field == "readings_around"


def test_the_loss_of_a_measured_wall_by_hand():
    """1.74·12^(1/3) = 3.984, and 0.35·5.67e-8·(305.15⁴ − 293.15⁴)/12 = 2.126 W/(m²·K)."""
    assert assessed(MEASURED | WALL).today.specific == approx(6.110 * 12, rel=1e-3)


def test_readings_that_match_a_build_up_give_its_loss_and_its_added_layer():
    added = WOOL | {"action": "add_layer"}
    built = assessed(WARM | OLD, added)
    readings = {"readings_along": f"{built.surface_c:.6f}", "conductivity_w_mk": None}
    measured = assessed(MEASURED | readings, added)
    assert measured.source == "measured"
    assert measured.today.watts == approx(built.today.watts, rel=1e-5)
    assert measured.measures[0].after.watts == approx(built.measures[0].after.watts, rel=1e-5)


@pytest.mark.parametrize(
    ("fields", "code"),
    [
        ({"jacket_ventilated": "yes"}, "reading_ventilated"),
        ({"foreign_radiation": "yes"}, "reading_radiation"),
        ({"local_wind_m_s": 2}, "reading_wind"),
        ({"instrument": "infrared"}, "reading_infrared"),
        ({"steady_operation": "no"}, "reading_unsteady"),
        ({"readings_along": "22"}, "reading_small_difference"),
        ({"readings_along": "19 45"}, "reading_outside"),
        ({"readings_along": "60"}, "reading_disagrees"),
    ],
)
def test_a_reading_that_says_little_is_warned_of(fields, code):
    assert code not in codes(assessed(MEASURED))
    assert code in {n.code for n in assessed(MEASURED | fields).notices if n.level == "warning"}


def test_an_impossible_mean_gives_way_to_the_build_up():
    result = assessed(MEASURED | {"readings_along": "15"})
    assert (result.source, result.today) == ("build_up", assessed(WARM | OLD).today)
    assert "reading_unusable" in codes(result)


def test_bare_fittings_count_by_equivalent_length():
    result = assessed(WARM | OLD | {"bare_flanges": 4, "bare_valves": 3}, WOOL)
    bare = assessed(WARM, WOOL)
    assert result.today.fittings_w == approx(5 * bare.today.specific)
    assert result.measures[0].saving.kwh == approx(bare.measures[0].saving.kwh * 5 / 100)


def test_total_and_cumulative_cost_with_escalation():
    """Over 2 years at 10 % rise and 5 % interest: f = (1 + 1.1/1.05)/(1 + 1/1.05), b = 0.57."""
    rates = {"interest_percent": 5, "maintenance_percent": 1.5, "overheads_percent": 0.5}
    result = assessed(WARM, WOOL, service_life_years=2, escalation_percent=10, **rates)
    (measure,) = result.measures
    before, after = result.today.yearly.money, measure.after.yearly.money
    assert measure.total_cost_per_year == approx(2.15 / 2.05 * after + 0.57 * 4000)
    assert measure.payback_years == approx(4000 / (before - after))
    assert measure.cumulative[0] == (0, 4000, 0)
    assert measure.cumulative[2] == approx((2, 4000 + 2.1 * after, 2.1 * before))


def test_a_cold_measure_under_the_floor_is_not_ranked():
    """The PIR guide's example: DN 50 at −20 °C needs 40 mm."""
    result = assess(survey(part(COLD, {"thickness_mm": 30, "chosen": True}, {"thickness_mm": 40})))
    thin, enough = result.components[0].measures
    assert (thin.valid, thin.floor_mm, result.ranked) == (False, 40, (enough,))
    assert "at least 40" in words("en").value(thin.notices[0].message)
    assert result.components[0].condensation is True


@pytest.mark.parametrize(
    ("fields", "measure", "code"),
    [
        (COLD | OLD, {"action": "add_layer", "thickness_mm": 30}, "measure_under_floor"),
        (COLD | WALL, {"thickness_mm": 30}, "measure_under_floor"),
        (COLD | {"rh_percent": 98}, {"thickness_mm": 120}, "measure_no_floor"),
        (COLD, {"thickness_mm": 45}, "measure_refused"),
        (COLD, WOOL, "measure_material_range"),
        (WARM | {"medium_c": 200}, {"thickness_mm": 60}, "measure_material_range"),
        (WARM, WOOL | {"action": "replace"}, "measure_nothing_there"),
        (WARM | OLD, WOOL, "measure_nothing_bare"),
    ],
)
def test_what_must_not_be_built_is_blocked(fields, measure, code):
    (result,) = assessed(fields, measure).measures
    assert not result.valid
    assert code in codes(result)


def test_a_cold_measure_needs_the_humidity():
    (result,) = assessed(COLD, {"thickness_mm": 120}, rh_percent=None).measures
    assert (result.valid, result.notices[0].code) == (False, "measure_needs_humidity")


def test_mineral_wool_is_flagged_in_a_cold_section():
    section = Section(name="S", ambient_c=20, rh_percent=60, medium_c=6, material="mineral_wool")
    sized = size_section(section, [Pipe(dn=50)], builtin_catalog())
    assert "outside_material_range" in codes(sized)


def test_variants_are_alternatives():
    cheap, dear = WOOL | {"thickness_mm": 30, "investment": 1000}, WOOL | {"investment": 9000}
    worse = WOOL | {"action": "replace", "thickness_mm": 20}
    parts = part(WARM, dear, cheap), part(WARM, dear | {"chosen": True}, cheap)
    result = assess(survey(*parts, part(WARM | OLD, worse)))
    assert [m.investment for m in result.ranked] == [1000, 1000, 9000, 9000, 4000]
    assert result.ranked[-1].payback_years is None
    assert [m.investment for m in result.counted] == [1000, 9000]
    assert result.totals.payback_years == approx(
        10_000 / sum(m.saving.money for m in result.counted)
    )


def test_a_measure_that_outlasts_its_service_life_counts_only_if_chosen():
    dear = WOOL | {"action": "replace", "investment": 900_000}
    result = assess(survey(part(WARM | OLD, dear), part(WARM | OLD, dear | {"chosen": True})))
    assert all("measure_never_pays" in codes(m) for m in result.ranked)
    assert len(result.ranked) == 2
    assert [m.measure.chosen for m in result.counted] == [True]
    assert result.totals.investment == 900_000


def random_result(rng):
    fields = rng.choice([WARM, COLD]) | rng.choice([{}, OLD, OLD]) | rng.choice([{}, {}, WALL])
    fields |= {
        "bare_valves": rng.choice([0, 3]),
        "hangers_percent": rng.choice([0, 15]),
        "loss_from": rng.choice(["build_up", "measured"]),
        "readings_along": rng.choice(["15 16,5", "31", "80", "20", "-20"]),
    }
    measure = {
        "action": rng.choice(["insulate", "add_layer", "replace"]),
        "material": rng.choice(list(builtin_catalog().materials)),
        "thickness_mm": rng.choice([32, 50, 80]),
        "covers_fittings": rng.random() < 0.7,
        "investment": rng.choice([None, 0, 2500]),
    }
    return assessed(fields, measure, co2_price_per_t=rng.choice([None, 120]), escalation_percent=3)


def test_every_step_survives_a_pocket_calculator_and_every_text_prints():
    rng, t, checked = random.Random(6), words("en"), 0
    for _ in range(draws(120)):
        component = random_result(rng)
        for result in (component, *component.measures):
            assert all(t.value(notice.message) for notice in result.notices)
            for step in result.steps:
                assert all(t.value(said) for said in (step.part, step.title, *step.notes))
                if step.expression:
                    slack = 10**-step.result.decimals
                    expected = approx(step.result.value, rel=5e-3, abs=slack)
                    assert calculator(step.numbers(t)) == expected, step.formula(t)
                    checked += 1
    assert checked > draws(1000)
