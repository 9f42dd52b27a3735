"""The thickness that meets a target: "Leitfaden für Technische Isolierung", 5.4.1.

Formulas 35 to 37 are the heat balance solved for the thickness, so the search runs the balance.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple, TypeAlias

import numpy as np

from app.catalog.catalog import Catalog
from app.physics import transient
from app.sizing.common.notices import Notice, blocking, info, warning
from app.sizing.methods.heat.case import HeatCase, Layer
from app.sizing.methods.heat.flow import HeatFlow, heat_flow
from app.sizing.methods.heat.temperature_change import Passage, transmittance_curve

Goal: TypeAlias = Literal["dry", "surface", "flow", "change"]

THICKEST_MM = 2000
_STEPS_PER_MM = 10
_NOISE = 1e-9


@dataclass(frozen=True)
class Target:
    case: HeatCase
    """Bare."""
    layer: Layer
    """Its thickness is what is sought."""
    goal: Goal
    limit: float
    """A surface temperature, which for `dry` is the dew point, or a flow's or change's size."""
    catalog: Catalog
    passage: Passage | None = None
    """For `change`."""

    @property
    def is_floor(self) -> bool:
        """Whether the value must reach the limit, as a cold surface must, or stay under it."""
        cold = self.case.medium_c < self.case.ambient_c
        return self.goal == "dry" or (self.goal == "surface" and cold)

    def case_at(self, thickness_mm: float) -> HeatCase:
        layer = self.layer.model_copy(update={"thickness_mm": thickness_mm})
        return self.case.model_copy(update={"layers": (layer,) if thickness_mm else ()})

    def flow_at(self, thickness_mm: float) -> HeatFlow:
        return heat_flow(self.case_at(thickness_mm), self.catalog)

    def met_by(self, thickness_mm: float) -> bool:
        if self.passage:
            case = self.case_at(thickness_mm)
            curve = transmittance_curve(case, self.catalog)
            lasts = transient.exposure_until(case.medium_c, case.ambient_c, curve, self.limit)
            return lasts >= self.passage.exposure
        result = self.flow_at(thickness_mm)
        value = abs(result.flow) if self.goal == "flow" else result.surface_c
        return value >= self.limit - _NOISE if self.is_floor else value <= self.limit + _NOISE


class Solution(NamedTuple):
    exact_mm: float | None
    """Rounded up to 0.1 mm. 0 if the bare object meets the target, None if nothing does."""
    sold_mm: float | None
    notices: tuple[Notice, ...]


def _thinnest(met_by: Callable[[float], bool], failing_mm: float, upto_mm: float) -> float | None:
    """Bisection, which ends on a thickness that was calculated to meet the target.

    Past the critical radius everything improves with thickness, and before it the flow only
    rises. So between a thickness that fails and one that does not there is one crossing.
    """
    low, high = math.floor(failing_mm * _STEPS_PER_MM), math.floor(upto_mm * _STEPS_PER_MM)
    if not met_by(high / _STEPS_PER_MM):
        return None
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (low, middle) if met_by(middle / _STEPS_PER_MM) else (middle, high)
    return high / _STEPS_PER_MM


def _curve_change_mm(target: Target) -> float | None:
    """The thickness above which the material has another conductivity."""
    material = target.catalog.materials.get(target.layer.material or "")
    return material.max_layer_mm if material and material.two_layer_conductivity else None


def _never(target: Target) -> Notice | None:
    """The surface approaches the air's temperature, and never reaches it."""
    ambient_c = target.case.ambient_c
    if target.goal == "dry" and target.limit >= ambient_c - _NOISE:
        return blocking("target_saturated")
    if target.goal == "surface" and target.is_floor and target.limit >= ambient_c:
        return blocking("target_above_air", ambient=ambient_c)
    if target.goal == "surface" and not target.is_floor and target.limit <= ambient_c:
        return blocking("target_below_air", ambient=ambient_c)
    return None


def _critical_radius(target: Target) -> tuple[Notice, ...]:
    """On a thin pipe that meets the target bare, insulation can add more surface than it saves."""
    if target.case.geometry == "wall" or target.goal not in ("flow", "change"):
        return ()
    probes = (float(mm) for mm in np.geomspace(THICKEST_MM, 0.1, 30))
    failing_mm = next((mm for mm in probes if not target.met_by(mm)), None)
    if failing_mm is None:
        return ()
    again_mm = _thinnest(target.met_by, failing_mm, THICKEST_MM)
    return (warning("target_critical_radius", upto=again_mm or THICKEST_MM),)


def solve(target: Target, sizes_mm: Sequence[float]) -> Solution:
    """`sizes_mm` ascend. The size that is named has itself been calculated."""
    if target.met_by(0):
        return Solution(0, None, _critical_radius(target))
    if never := _never(target):
        return Solution(None, None, (never,))
    change_mm = _curve_change_mm(target)
    exact_mm = _thinnest(target.met_by, 0, change_mm) if change_mm else None
    exact_mm = exact_mm or _thinnest(target.met_by, change_mm or 0, THICKEST_MM)
    if exact_mm is None:
        return Solution(None, None, (blocking("target_too_thick", most=THICKEST_MM),))
    notices = []
    if change_mm and exact_mm > change_mm:
        notices.append(info("target_two_layers", single=change_mm))
    sold_mm = next((size for size in sizes_mm if target.met_by(size)), None)
    if sizes_mm and sold_mm is None:
        notices.append(warning("target_not_sold", thickest=sizes_mm[-1]))
    return Solution(exact_mm, sold_mm, tuple(notices))
