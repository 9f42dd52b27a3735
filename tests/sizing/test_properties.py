"""What holds for every input that the models allow."""

import itertools
import math
from typing import get_args

import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from app.catalog.entries import Conductivity, Place
from app.physics import condensation
from app.sizing.model import Section, price_key
from app.sizing.section.barriers import compare_barriers
from app.text.fields import field_spec
from app.text.words import words
from tests.sizing.cases import CATALOG, sized
from tests.support.draws import draws

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")
seeded = settings(
    derandomize=True,
    deadline=None,
    max_examples=draws(150),
    suppress_health_check=list(HealthCheck),
)

DIAMETERS_MM = (4, 17.2, 54, 60.3, 219.1, 1016, 5000)
PIPES = [{"outer_diameter_mm": diameter, "length_m": 1} for diameter in DIAMETERS_MM]
PRICES = {price_key(60.3, size): size for size in (19, 25, 30, 40, 80)}


def allowed(name):
    spec = field_spec(Section, name)
    return st.sampled_from([spec.low, spec.high]) | st.floats(spec.low, spec.high)


SYSTEM = {
    "material": st.sampled_from(list(CATALOG.materials)),
    "barrier": st.sampled_from([*CATALOG.barriers, "custom"]),
    "jacket": st.sampled_from(list(CATALOG.jackets)),
    "supports": st.sampled_from(list(CATALOG.supports)),
    "bridges": st.sampled_from(list(CATALOG.bridges)),
    "cooled": st.booleans(),
}
NUMBERS = [
    name
    for name in Section.model_fields
    if name != "prices_per_m" and field_spec(Section, name).type is float
]
ANYTHING = st.fixed_dictionaries(
    SYSTEM
    | {name: allowed(name) for name in NUMBERS}
    | {
        "place": st.sampled_from(get_args(Place)),
        "altitude_m": st.floats(-100, 4000),
        "economics_adopted": st.booleans(),
        "prices_per_m": st.just(PRICES),
    }
)
# Above sea level no printed cell applies, so that one method decides throughout.
COLD = st.fixed_dictionaries(
    SYSTEM
    | {
        "ambient_c": st.floats(12, 40),
        "rh_percent": st.floats(30, 95),
        "medium_c": st.floats(-60, 12),
        "altitude_m": st.floats(1, 2000),
    }
)


def floors(fields):
    return np.array([s.protection_mm or math.inf for s in sized(PIPES, **fields).sizings])


def assert_sound(section):
    for pipe in section.pipes:
        for option in pipe.sizing.options:
            *values, wet_hours = option
            assert all(math.isfinite(value) for value in values if not isinstance(value, str))
            assert wet_hours is None
        for cost in pipe.sizing.economics.costs if pipe.sizing.economics else ():
            assert math.isfinite(cost.total)
        assert (pipe.chosen is None) == any(n.level == "blocking" for n in pipe.notices)
        if pipe.chosen and not section.basis.is_warm:
            assert pipe.chosen.suffices
            assert pipe.thickness_mm >= pipe.sizing.protection_mm
            assert pipe.chosen.surface_c >= section.basis.dew_point_c - 1e-6
        assert "–" not in words().value(pipe.why)
    for finding in section.findings:
        assert words().value(finding.notice.message)
    assert sum(choice.current for choice in compare_barriers(section)) == 1
    assert math.isfinite(section.heat_gain_kw + section.energy_kwh)


@seeded
@given(ANYTHING | COLD)
def test_any_allowed_input_gives_a_sound_result(fields):
    # A section refuses a mean above its design air, and a warm season that is not warmer.
    if "mean_ambient_c" in fields:
        warm_c = fields["warm_medium_c"]
        fields = fields | {
            "mean_ambient_c": min(fields["mean_ambient_c"], fields["ambient_c"]),
            "warm_medium_c": warm_c if warm_c > fields["medium_c"] else None,
        }
    assert_sound(sized(PIPES, **fields))


@pytest.mark.parametrize("material", CATALOG.materials)
@pytest.mark.parametrize("pipes", [PIPES, []], ids=["pipes", "no pipes"])
def test_the_corners_of_the_input_ranges(material, pipes):
    for ambient, rh, wind in itertools.product((-40, 0, 20, 60), (1, 100), (0, 30)):
        for medium in (-200, ambient - 1e-7, ambient, 650):
            fields = {"ambient_c": ambient, "rh_percent": rh, "medium_c": medium, "wind_m_s": wind}
            assert_sound(sized(pipes, material=material, **fields))


def test_the_steepest_allowed_conductivity_has_a_condensation_limit():
    curve = Conductivity(lambda_0_w_mk=0.02, b_per_k=field_spec(Conductivity, "b_per_k").high)
    limit = condensation.limit(0.06, np.linspace(0.001, 0.2, 20_000), 60, 55, curve.between, 0.9)
    assert np.all(np.diff(limit.medium_c) <= 0)


@seeded
@given(COLD)
def test_thicker_is_never_wetter(fields):
    for sizing in sized(PIPES, **fields).sizings:
        for thin, thick in itertools.pairwise(sizing.options):
            assert thick.lowest_medium_c <= thin.lowest_medium_c
            assert thick.moisture_gain_percent <= thin.moisture_gain_percent
            assert thick.surface_c >= thin.surface_c - 1e-6
            assert thick.suffices >= thin.suffices


@seeded
@given(COLD, st.floats(0, 5))
def test_more_humid_or_colder_is_never_thinner(fields, step):
    before = floors(fields)
    assert np.all(floors(fields | {"rh_percent": fields["rh_percent"] + step}) >= before)
    assert np.all(floors(fields | {"medium_c": fields["medium_c"] - step}) >= before)


@seeded
@given(COLD, st.floats(0, 300), st.floats(0, 100))
def test_a_tighter_barrier_is_never_thicker(fields, sd_m, more_m):
    loose, tight = (fields | {"barrier": "custom", "custom_sd_m": s} for s in (sd_m, sd_m + more_m))
    assert np.all(floors(tight) <= floors(loose))


@seeded
@given(COLD)
def test_the_model_keeps_the_moisture_limit_and_sizes_each_pipe_on_its_own(fields):
    together = sized(PIPES, **fields).pipes
    assert all(p.chosen.moisture_gain_percent <= 3 + 1e-9 for p in together if p.chosen)
    assert sized(PIPES[3:4], **fields).pipes[0].thickness_mm == together[3].thickness_mm
