"""Each printed line is keyed into a calculator, as rounded, and must give its printed result."""

import math
import random
import re

import pytest

from app.catalog.catalog import builtin_catalog
from app.sizing.common.step import Figure, apart, found, given
from app.sizing.explanation.pipe import worked_steps
from app.sizing.model import Pipe, Section, price_key
from app.sizing.section.steps import size_section
from app.text.words import words
from tests.support.draws import draws

CATALOG = builtin_catalog()
KEYS = {"−": "-", "·": "*", "^[": "**(", "]": ")", ",": ".", ";": ","}
FUNCTIONS = {"ln": math.log, "exp": math.exp, "π": math.pi, "max": max, "min": min, "abs": abs}


def calculator(text):
    for printed, key in KEYS.items():
        text = text.replace(printed, key)
    return eval(re.sub(r"\|([^|]+)\|", r"abs(\1)", text), {"__builtins__": {}}, FUNCTIONS)


def steps_for(pipe=None, altitude_m=0, **fields):
    section = Section(**{"name": "S", "ambient_c": 20, "rh_percent": 60, "medium_c": -20} | fields)
    sized = size_section(section, [pipe or Pipe(dn=50)], CATALOG, altitude_m)
    return worked_steps(sized, sized.pipes[0])


def last(steps, symbol):
    return [step for step in steps if step.symbol == symbol][-1]


def prose(steps, t=None):
    t = t or words("en")
    said = (m for s in steps for m in (s.part, s.title, s.clause, *s.notes, s.remark) if m)
    return " ".join(map(t.value, said)).replace("\u00a0", " ")


def random_steps(rng):
    material = rng.choice(list(CATALOG.materials))
    sizes = CATALOG.materials[material].sizes_mm
    diameter = rng.choice([4, 17.2, 22, 60.3, 114.3, 219.1, 1000, round(rng.uniform(6, 600), 1)])
    ambient = rng.choice([20, 25, round(rng.uniform(-40, 60), 1)])
    priced = rng.sample(sizes, rng.choice([0, 2, 5]))
    return steps_for(
        Pipe(
            outer_diameter_mm=diameter,
            set_thickness_mm=rng.choice([None, None, rng.choice(sizes)]),
            reason="Shaft",
        ),
        rng.choice([0, 0, 437, 3100]),
        material=material,
        ambient_c=ambient,
        rh_percent=rng.choice([60, 80, 99.5, 100, rng.randint(1, 99), rng.randint(40, 90)]),
        medium_c=rng.choice([6, -20, ambient, ambient - 0.1, 300, round(rng.uniform(-200, 60), 1)]),
        cooled=rng.random() < 0.85,
        wind_m_s=rng.choice([0, 3.5]),
        hours_per_year=rng.choice([3000, 5500, 8760]),
        moisture_years=rng.choice([10, 25]),
        barrier=rng.choice(list(CATALOG.barriers)),
        jacket=rng.choice(list(CATALOG.jackets)),
        supports=rng.choice(list(CATALOG.supports)),
        bridges=rng.choice(list(CATALOG.bridges)),
        economics_adopted=rng.random() < 0.5,
        energy_price_per_kwh=0.115,
        interest_percent=rng.choice([0, 3, 5.25]),
        escalation_percent=rng.choice([0, 3, -2]),
        overheads_percent=rng.choice([0, 1.5]),
        prices_per_m={price_key(diameter, s): 30 + 1.25 * s for s in priced},
    )


def test_a_pocket_calculator_gives_every_printed_result():
    rng, checked = random.Random(2055), set()
    for _ in range(draws(600)):
        t = words(rng.choice(["de", "en"]), rng.choice(["CH", "DE", "AT"]))
        steps = random_steps(rng)
        assert not re.search(r"\b(inf|nan)\b|[{}]", prose(steps, t))
        for step in (step for step in steps if step.expression):
            printed = calculator(step.result.text(t))
            # What the proof promises: one unit of the last digit and 0.3 %, which for a
            # temperature is of its distance from the air's and at least 0.02 K.
            allowed = 10**-step.result.decimals + 0.003 * abs(printed)
            if step.unit == "°C":
                air = step.figures.get("θ_a", step.result).value
                allowed = 0.02 + 0.003 * abs(printed - air)
            error = abs(calculator(step.numbers(t)) - printed)
            assert error <= allowed, (step.symbol, step.numbers(t), step.outcome(t))
            checked.add(step.symbol)
    assert checked == set(
        re.split(" ", "p θ_τ D′ h_a λ_b θ_c r_D V Δp θ_F θ_min λ_m λ_T D_e s_e")
        + re.split(" ", "R θ_s h_r WBR q Q k f K_D K_E K s n")
        + re.split(" ", "λ_1 λ_2 λ_3 λ_4 λ_5 λ_int")
    )


def test_the_guides_example():
    prices = {price_key(60.3, s): p for s, p in ((30, 71.5), (40, 81.85), (50, 93.35))}
    steps = steps_for(economics_adopted=True, energy_price_per_kwh=0.11, prices_per_m=prices)
    t = words("de", "DE")
    assert last(steps, "θ_τ").outcome(t) == "12,00\u00a0°C"
    assert [last(steps, s).result.value for s in ("s_2", "s_3", "s_4", "s")] == [40, 60, 40, 40]
    assert last(steps, "s").formula(t) == "max(s_2; s_4)"
    assert last(steps, "K_D").numbers(t) == "81,85·0,13000"
    assert last(steps, "K_D").outcome(t) == "10,64\u00a0EUR/(m·a)"
    text = prose(steps)
    assert "reserve of tables 2.3.1: θ_a − θ_τ = 8.0 K" in text
    assert "the table value of" in text
    assert "30 mm do not suffice" in text
    assert "Row DN 50, column 40 K" in text


@pytest.mark.parametrize(
    ("fields", "said", "absent"),
    [
        ({"ambient_c": 21}, "(calculated)", "s_e"),
        ({"material": "cellular_glass"}, "vapour-tight", "r_D"),
        ({"material": "fef", "medium_c": -40}, "No size sold reaches", "s_4"),
        ({"rh_percent": 98}, "no valid thickness", "q"),
        ({"medium_c": 60}, "warmer than the air", "θ_c"),
        ({"cooled": False}, "is not cooled", "s_3"),
    ],
)
def test_special_cases_are_said_in_words(fields, said, absent):
    steps = steps_for(**fields)
    assert said in prose(steps)
    assert absent not in {step.symbol for step in steps}


def test_a_set_thickness_shows_its_reason_and_its_own_heat_gain():
    steps = steps_for(Pipe(dn=50, set_thickness_mm=50, reason="Narrow shaft"))
    assert [step.result.value for step in steps if step.symbol == "s"] == [60, 50]
    assert "Narrow shaft" in prose(steps)
    assert "Heat gain at 50 mm" in prose(steps)


def test_figures_keep_the_digits_that_matter():
    t = words("de", "DE")
    assert given(0.0026).text(t) == "0,0026"
    assert given(8760).text(t) == "8760"
    assert found(0.0298765).text(t) == "0,02988"
    assert apart(19.98765, 20).text(t) == "19,98765"
    assert Figure(-0.001, 2).text(t) == "0,00"
