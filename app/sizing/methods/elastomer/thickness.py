"""The thickness against condensation by Störkmann's exact heat balance, for one pipe or surface."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

from app.catalog.entries import SAME_DIAMETER_MM, Conductivity, Material
from app.physics import air, elastomer
from app.physics.arrays import Array, array, fixed_point
from app.sizing.common.notices import Notice, warning
from app.sizing.methods.elastomer.surface import Outside, Rule


class Size(NamedTuple):
    """A size sold, on the pipe in hand."""

    size_mm: float
    wall_mm: float
    least_mm: float
    required_mm: float

    @property
    def suffices(self) -> bool:
        return self.least_mm >= self.required_mm


def tube_notices(material: Material, diameter_mm: float) -> Iterator[Notice]:
    """Where a pipe beyond the series' last row is credited with that row's thicker tube."""
    last_mm = max((start for start, _, _ in material.tubes), default=diameter_mm)
    if diameter_mm > last_mm + SAME_DIAMETER_MM and any(
        material.wall_mm(size, diameter_mm) > size for size in material.sizes_mm
    ):
        yield warning("beyond_tube_series", last=last_mm)


@dataclass(frozen=True)
class ElastomerCase:
    medium_c: float
    ambient_c: float
    rh_percent: float
    diameter_mm: float | None
    """None for a flat surface."""
    material: Material
    rule: Rule
    emissivity: float
    crowded: bool = False
    crowded_h_w_m2k: float | None = None
    screw_depth_mm: float = 0.0
    round_dew_point: bool = False

    @cached_property
    def true_dew_point_c(self) -> float:
        return float(air.dew_point_c(self.ambient_c, self.rh_percent))

    @property
    def dew_point_c(self) -> float:
        if not self.round_dew_point:
            return self.true_dew_point_c
        return min(math.ceil(round(10 * self.true_dew_point_c, 9)) / 10, self.ambient_c)

    @property
    def outside(self) -> Outside:
        return Outside(
            self.ambient_c,
            self.dew_point_c,
            self.rule,
            self.emissivity,
            self.crowded,
            self.crowded_h_w_m2k,
        )

    def conductivity_w_mk(self, curve: Conductivity) -> float:
        return float(curve.between(self.medium_c, self.dew_point_c))

    def flat_mm(self, curve: Conductivity, h_w_m2k: float) -> float:
        temperatures = self.medium_c, self.ambient_c, self.dew_point_c
        lam = self.conductivity_w_mk(curve)
        return 1000 * float(elastomer.flat_thickness_m(*temperatures, lam, h_w_m2k))

    def outer_m(self, thickness_mm: float) -> float | None:
        return None if self.diameter_mm is None else (self.diameter_mm + 2 * thickness_mm) / 1000

    def exact_mm(self, curve: Conductivity) -> float:
        """Nil above the dew point, and infinite in saturated air."""
        if self.medium_c >= self.dew_point_c:
            return 0.0
        if self.ambient_c - self.dew_point_c < 1e-6:
            return math.inf
        outside, diameter_mm = self.outside, self.diameter_mm

        def step(thickness_mm: Array) -> Array:
            flat_mm = self.flat_mm(curve, float(outside.h(self.outer_m(float(thickness_mm)))))
            if diameter_mm is None:
                return array(flat_mm)
            return 1000 * elastomer.pipe_thickness_m(diameter_mm / 1000, flat_mm / 1000)

        return float(fixed_point(step, 0.0, tolerance=1e-4))

    def required_mm(self, curve: Conductivity) -> float:
        exact_mm = self.exact_mm(curve)
        return exact_mm + self.screw_depth_mm if exact_mm else 0.0

    @cached_property
    def sizes(self) -> tuple[Size, ...]:
        material, diameter_mm = self.material, self.diameter_mm
        curves = {material.conductivity_for(size) for size in material.sizes_mm}
        required = {curve: self.required_mm(curve) for curve in curves}
        return tuple(
            Size(
                size,
                material.wall_mm(size, diameter_mm),
                material.least_mm(size, diameter_mm),
                required[material.conductivity_for(size)],
            )
            for size in material.sizes_mm
        )

    @property
    def sold(self) -> Size | None:
        return next((size for size in self.sizes if size.suffices), None)

    @property
    def curve(self) -> Conductivity:
        """That of the size chosen, or of the thickest."""
        return self.material.conductivity_for((self.sold or self.sizes[-1]).size_mm)

    def over_humidity(self, curve: Conductivity, low: int, high: int) -> list[tuple[float, float]]:
        cases = (replace(self, rh_percent=rh, round_dew_point=False) for rh in range(low, high + 1))
        return [(case.rh_percent, case.exact_mm(curve)) for case in cases]
