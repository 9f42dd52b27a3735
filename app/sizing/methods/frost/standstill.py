"""How long resting water withstands frost, by the guide's §5.5.

The thermal bridges count while the water cools, too; with R of eq. (10) alone, table 2.3.3-1 is
exceeded by up to 46 %. With all of a steel wall's heat it is still exceeded by up to 8 %.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from app.catalog.catalog import builtin_catalog
from app.catalog.entries import SAME_DIAMETER_MM, Material, PipeSeries
from app.physics import freezing, pipe
from app.physics.arrays import Array, Values, array
from app.sizing.common.notices import Notice, info, warning
from app.sizing.methods.curves.validity import beyond_curve

USUAL_ICE_PERCENT = 25.0
"""The most that §5.5 allows as a rule."""
THICKEST_WALL = 1 / 6
"""Of the outer diameter: an assumption, SDR 6, for a pipe of which nothing else is known."""
_MILDEST_FROST_C = -1e-3
_WALL_SHARES = {17.2: 0.8, 33.7: 0.74, 60.3: 0.57, 114.3: 1.0, 168.3: 0.42, 219.1: 0.55}
"""By outer diameter: the most of a steel wall's heat that keeps within table 2.3.3-1.

The guide does not print its walls. These shares are fitted to its times, and rounded down.
"""


class Bore(NamedTuple):
    outer_diameter_mm: float
    inner_diameter_mm: float
    steel: bool = False
    """The wall's heat capacity counts; any other wall's is left out, which shortens the time."""
    assumed: bool = False


def bore_of(outer_diameter_mm: float, series: PipeSeries | None = None) -> Bore:
    """The wall from the series, or else a thick one that stores no heat.

    Leaving an unknown wall out altogether would fill it with water, and lengthen the time.
    """
    size = series.by_diameter(outer_diameter_mm) if series else None
    if series and size and size.wall_mm:
        inner = outer_diameter_mm - 2 * size.wall_mm
        return Bore(outer_diameter_mm, inner, series.material == "steel")
    share = THICKEST_WALL
    if series and series.material != "plastic":
        # Walls grow slower than diameters, so a smaller steel pipe's proportion errs thick.
        for known in builtin_catalog().series["steel_welded"].sizes:
            if known.wall_mm and known.outer_diameter_mm <= outer_diameter_mm:
                share = known.wall_mm / known.outer_diameter_mm
    return Bore(outer_diameter_mm, round(outer_diameter_mm * (1 - 2 * share), 2), assumed=True)


@dataclass(frozen=True)
class FrostCase:
    water_c: float
    """At the start; not below 0 °C."""
    air_c: float
    wind_m_s: float
    ice_percent: float
    material: Material
    emissivity: float
    """The jacket's `energy_emissivity`."""
    surcharge_w_mk: float
    bridges_percent: float

    @property
    def freezes(self) -> bool:
        return self.air_c <= _MILDEST_FROST_C

    def gain(self, bore: Bore, thickness_mm: Values, water_c: float) -> pipe.HeatGain:
        material = self.material
        one, two = material.conductivity, material.two_layer_conductivity
        doubled = array(thickness_mm) > material.max_layer_mm

        def conductivity(first_c: Values, second_c: Values) -> Array:
            mean = one.between(first_c, second_c)
            if two:
                mean = np.where(doubled, two.between(first_c, second_c), mean)
            return array(mean + self.surcharge_w_mk)

        return pipe.heat_gain(
            bore.outer_diameter_mm / 1000,
            array(thickness_mm) / 1000,
            water_c,
            self.air_c,
            conductivity,
            self.emissivity,
            self.bridges_percent,
            self.wind_m_s,
        )


class Standstill(NamedTuple):
    """Hours from the start, shaped as the thicknesses; infinite in air that does not freeze."""

    to_zero_h: Array
    to_ice_h: Array


def wall_share(bore: Bore) -> float:
    """How much of the wall's heat counts. A diameter that is not printed gets the least share."""
    if not bore.steel:
        return 0.0
    for printed_mm, share in _WALL_SHARES.items():
        if abs(printed_mm - bore.outer_diameter_mm) < SAME_DIAMETER_MM:
            return share
    return min(_WALL_SHARES.values())


def capacity_kj_mk(bore: Bore) -> float:
    inner_m = bore.inner_diameter_mm / 1000
    water = freezing.capacity_kj_mk(inner_m)
    wall = freezing.capacity_kj_mk(inner_m, bore.outer_diameter_mm / 1000) - water
    return water + wall_share(bore) * wall


def standstill(case: FrostCase, bore: Bore, thickness_mm: Values) -> Standstill:
    """Eq. (14). The cooling keeps the resistance of its start, when that is lowest.

    `frost_worked.frost_steps` gives the worked steps for one thickness.
    """
    if not case.freezes:
        never = np.full(np.shape(thickness_mm), np.inf)
        return Standstill(never, never)
    start_w_m = -case.gain(bore, thickness_mm, case.water_c).total_w_m
    resistance = (case.water_c - case.air_c) / start_w_m
    cooling = freezing.cooling_hours(capacity_kj_mk(bore), resistance, case.water_c, case.air_c)
    ice = freezing.ice_kg_m(bore.inner_diameter_mm / 1000, case.ice_percent)
    icing = freezing.icing_hours(ice, -case.gain(bore, thickness_mm, 0).total_w_m)
    return Standstill(cooling, cooling + icing)


def frost_notices(case: FrostCase, bore: Bore) -> Iterator[Notice]:
    material = case.material
    if not case.freezes:
        yield info("frost_free", air=case.air_c)
        return
    if case.ice_percent > USUAL_ICE_PERCENT:
        yield warning("frost_much_ice", usual=USUAL_ICE_PERCENT)
    if case.air_c < material.min_c or case.water_c > material.max_c:
        yield warning("equivalent_material", low=material.min_c, high=material.max_c)
    yield from beyond_curve(case.air_c, case.water_c, *material.curves.values())
    if bore.assumed:
        yield info("frost_wall_assumed", outer=bore.outer_diameter_mm, inner=bore.inner_diameter_mm)
