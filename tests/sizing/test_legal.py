import math
import random
import re
from typing import get_args

import pytest

from app.catalog.catalog import builtin_catalog
from app.catalog.entries import Conductivity
from app.catalog.legal import LegalRule, legal_tables
from app.sizing.calculators import calculators
from app.sizing.methods.legal.minimum import legal_minimum, rule_notices
from app.text.problems import InputError
from app.text.words import words
from tests.sizing.test_worked import calculator, prose
from tests.support.draws import draws

CATALOG = builtin_catalog()
PIR, FEF = CATALOG.materials["pir"], CATALOG.materials["fef"]
RULES = get_args(LegalRule)


def run(key, catalog=CATALOG, **fields):
    chosen = calculators()[key]
    return chosen.run(chosen.model(**dict(chosen.example) | fields), catalog)


def codes(notices):
    return {notice.code for notice in notices}


def resistance(d, s, conductivity):
    outer = d + 2 * s
    return math.log(outer / d) / (2 * math.pi * conductivity) + 100 / (math.pi * outer)


def test_every_rule_has_a_full_row_and_its_words():
    assert sorted(rule for table in legal_tables() for rule in table.rules) == sorted(RULES)
    for table in legal_tables():
        assert {len(cells) for cells in table.rules.values()} == {len(table.up_to) + 1}
        assert table.edition in words()(f"listing.legal_{table.key}")
        assert all(words().has(f"option.legal_rule.{rule}") for rule in table.rules)


@pytest.mark.parametrize(
    ("bore", "cold", "heating"),
    [(22, 9, 20), (22.1, 19, 30), (35, 19, 30), (54.5, 19, 54.5), (100, 19, 100), (150, 19, 100)],
)
def test_the_german_tables(bore, cold, heating):
    found = [legal_minimum(r, bore + 6, PIR, inner_diameter_mm=bore).table_mm for r in RULES[:4]]
    assert found == [cold, heating, heating / 2, 2 * heating]


@pytest.mark.parametrize(
    ("rule", "printed"),
    [
        ("at_heating_unheated", "20 25 30 40 45 55 70 85 100 125 135"),
        ("at_heating_heated", "10 15 15 20 25 30 35 40 50 65 70"),
        ("at_heating_outdoors", "50 50 50 50 55 65 80 90 110 135 145"),
        ("at_cold_indoors", "13 19 19 19 25 25 25 32 32 32 32"),
        ("at_cold_outdoors", "19 25 25 25 32 32 32 38 38 38 38"),
    ],
)
def test_the_austrian_tables(rule, printed):
    dns = 15, 20, 25, 32, 40, 50, 65, 80, 100, 125, 150
    found = [legal_minimum(rule, dn + 10, FEF, dn=dn) for dn in dns]
    assert [one.table_mm for one in found] == list(map(int, printed.split()))
    if "cold" in rule:
        assert [one.sold_mm for one in found] == [one.table_mm for one in found]
        assert [codes(one.notices) for one in found] == [set()] * 10 + [{"legal_misprint"}]


def test_oib_takes_a_share_of_the_outer_diameter():
    found = [[legal_minimum(rule, d, PIR).table_mm for rule in RULES[-4:]] for d in (60, 219.1)]
    assert found == [[40, 20, 20, 6], [100, 50, 50, 6]]


def test_knowing_less_never_errs_thin():
    pipes = [
        (size.outer_diameter_mm, size.dn, size.wall_mm)
        for series in CATALOG.series.values()
        for size in series.sizes
    ]
    for outer, dn, wall in (*pipes, (110, 100, 18.3), (25, 20, 4.2)):
        bore = outer - 2 * wall if wall else None
        for rule in RULES:
            known = legal_minimum(rule, outer, PIR, dn=dn, inner_diameter_mm=bore).table_mm
            assert legal_minimum(rule, outer, PIR, inner_diameter_mm=bore).table_mm >= known
            assert legal_minimum(rule, outer, PIR).table_mm >= known
    assert codes(legal_minimum("de_cold", 26.9, PIR).notices) == {"legal_bore_unknown"}
    assert codes(legal_minimum("at_cold_indoors", 26.9, PIR).notices) == {"legal_dn_unknown"}


@pytest.mark.parametrize(
    ("rule", "mean_c", "reference"),
    [
        ("de_cold", 10, 0.035),
        ("de_heating", 40, 0.035),
        ("at_cold_outdoors", 0, 0.036),
        ("at_heating_heated", 50, 0.047),
        ("at_oib_conditioned", 10, 0.035),
    ],
)
def test_the_heat_flow_is_equal_at_the_tables_temperature(rule, mean_c, reference):
    report = legal_minimum(rule, 60.3, PIR, dn=50, inner_diameter_mm=54.5)
    own = resistance(60.3, report.exact_mm, 0.027 * math.exp(0.0026 * mean_c))
    assert own == pytest.approx(resistance(60.3, report.table_mm, reference))


def test_a_size_counts_with_the_conductivity_of_its_layers():
    glass = legal_minimum("at_cold_outdoors", 114.3, CATALOG.materials["cellular_glass"], dn=100)
    assert resistance(114.3, 60, 0.052) < resistance(114.3, 38, 0.036)
    assert glass.exact_mm < 60
    assert glass.sold_mm == 80


def test_the_calculator_reads_the_series_and_says_what_it_cannot_meet():
    assert run("legal", series="copper", outer_diameter_mm=22)["table_mm"] == 9
    assert run("legal", series="own", outer_diameter_mm=32, pipe_wall_mm=5.4)["table_mm"] == 9
    unmet = run("legal", legal_rule="de_heating_outdoors")
    assert unmet["sold_mm"] is None
    assert codes(unmet.notices) == {"equivalent_not_sold", "legal_scope", "legal_aid"}
    assert "legal_for_cold" in codes(rule_notices("de_cold", FEF, is_warm=True))
    assert "legal_for_warm" in codes(rule_notices("de_heating", FEF, is_warm=False))
    with pytest.raises(InputError, match="legal_dn_unfit"):
        run("legal", series="own", dn=15)


def test_a_plastic_wall_counts_for_the_material():
    wall = {"plastic_pipe": True, "pipe_wall_mm": 5.4, "object_wall_w_mk": 0.24}
    exact = run("equivalent", outer_diameter_mm=32, **wall)["exact_mm"]
    rest = resistance(32, 30, 0.035) - math.log(32 / 21.2) / (2 * math.pi * 0.24)
    assert resistance(32, exact - 0.1, 0.04) < rest <= resistance(32, exact, 0.04)


def test_the_ends_of_the_equivalence():
    assert run("equivalent", conductivity_w_mk=0.035)["exact_mm"] == 30
    assert run("equivalent", conductivity_w_mk=0.5)["exact_mm"] is None
    wall = {"plastic_pipe": True, "pipe_wall_mm": 10, "object_wall_w_mk": 0.1}
    assert run("equivalent", reference_mm=2, **wall)["exact_mm"] == 0


def random_fields(rng, key):
    fields = {
        "outer_diameter_mm": rng.choice([10, 21.3, 60.3, 323.9, round(rng.uniform(8, 900), 1)]),
        "material": rng.choice([*CATALOG.materials, "tabled"]),
    }
    thickness = round(rng.uniform(5, 150), 1)
    return (
        fields
        | {
            "legal": {"legal_rule": rng.choice(RULES)},
            "equivalent": {
                "reference_mm": thickness,
                "plastic_pipe": rng.random() < 0.5,
                "pipe_wall_mm": 2.3,
                "object_wall_w_mk": 0.22,
            },
            "frost": {
                "thickness_mm": thickness,
                "water_c": rng.choice([0, 4, 60]),
                "frost_air_c": rng.choice([-0.5, -12, -35]),
                "frost_wind_m_s": rng.choice([0, 3]),
                "bridges": rng.choice(list(CATALOG.bridges)),
            },
            "barrier": {
                "thickness_mm": thickness,
                "medium_c": rng.choice([-30, 6, 16.4, 18]),
                "barrier": rng.choice(list(CATALOG.barriers)),
                "barrier_model": rng.choice(["section", "barrier_alone"]),
            },
        }[key]
    )


@pytest.mark.parametrize("key", ["legal", "equivalent", "frost", "barrier"])
def test_a_pocket_calculator_gives_every_printed_result(key):
    curve = Conductivity(table=((-20, 0.03), (5, 0.033), (45, 0.04)))
    tabled = {("materials", "tabled"): PIR.model_copy(update={"conductivity": curve})}
    rng, catalog, checked = random.Random(5), CATALOG.with_entries(tabled), 0
    for _ in range(draws(60)):
        t = words(rng.choice(["de", "en"]), rng.choice(["CH", "DE"]))
        steps = run(key, catalog, **random_fields(rng, key)).steps
        assert not re.search(r"\b(inf|nan)\b|[{}]", prose(steps, t))
        for step in (step for step in steps if step.expression):
            printed = calculator(step.result.text(t))
            allowed = 10**-step.result.decimals + 0.003 * abs(printed)
            assert abs(calculator(step.numbers(t)) - printed) <= allowed, step.numbers(t)
            checked += 1
    assert checked > draws(200)
