"""Heat flow by VDI 2055, as "Leitfaden für Technische Isolierung", 5.3, gives it.

Resistances and flows are per metre for a pipe and per square metre for a wall.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from app.catalog.catalog import Catalog, pick
from app.catalog.entries import Conductivity, Material
from app.catalog.tables import simplified_bases
from app.physics import air, layers, vdi2055
from app.physics.arrays import Array, Values, array
from app.sizing.common.notices import Notice, info, warning
from app.sizing.methods.heat.case import HeatCase, Layer
from app.text.problems import InputError

_LOWEST_W_MK = 1e-4
_EXPONENTIAL_RANGE_C = (-40.0, 120.0)
"""Of eq. (1) of "Kälte-Dämmsystem mit PIR-Dämmschalen"."""


class Coefficient(NamedTuple):
    """The outer coefficient, and for the full method its parts."""

    total: float
    free: float | None = None
    forced: float | None = None
    radiation: float | None = None


@dataclass(frozen=True)
class LayerResult:
    layer: Layer
    material: Material | None
    curve: Conductivity
    inner_diameter_mm: float | None
    inner_c: float
    outer_c: float
    conductivity_w_mk: float
    """With the surcharges."""
    resistance: float

    @property
    def limits_c(self) -> tuple[float | None, float | None]:
        low, high = self.layer.min_c, self.layer.max_c
        if self.material is None:
            return low, high
        return (
            self.material.min_c if low is None else low,
            self.material.max_c if high is None else high,
        )

    @property
    def span_c(self) -> tuple[float, float]:
        """The coldest and the hottest face, without the solver's noise."""
        coldest, hottest = sorted((round(self.inner_c, 6), round(self.outer_c, 6)))
        return coldest, hottest

    @property
    def too_cold(self) -> bool:
        return self.limits_c[0] is not None and self.span_c[0] < self.limits_c[0]

    @property
    def too_hot(self) -> bool:
        return self.limits_c[1] is not None and self.span_c[1] > self.limits_c[1]


@dataclass(frozen=True)
class HeatFlow:
    case: HeatCase
    flow: float
    """Positive from the medium outwards, with the hangers' surcharge."""
    transmittance: float
    """k, the flow per kelvin, with that surcharge; it exists at equal temperatures too."""
    surface_c: float
    surface_diameter_mm: float | None
    h: Coefficient
    inner_resistance: float
    pipe_wall_resistance: float
    outer_resistance: float
    layers: tuple[LayerResult, ...]
    dew_point_c: float | None

    @property
    def notices(self) -> tuple[Notice, ...]:
        return (*_method_notices(self), *_layer_notices(self))


def outer_coefficient(case: HeatCase, surface_c: float, diameter_mm: float | None) -> Coefficient:
    """At a surface temperature; `diameter_mm` is the surface's, and None for a wall."""
    surface, difference = case.surface, surface_c - case.ambient_c
    horizontal = diameter_mm is not None and surface.orientation == "horizontal"
    if surface.method == "fixed":
        return Coefficient(surface.h_w_m2k or 0)
    if surface.method == "simplified":
        base = simplified_bases()[str(surface.finish)][not horizontal]
        return Coefficient(float(vdi2055.simplified(base, difference, horizontal=horizontal)))
    diameter_m = (diameter_mm or 0) / 1000
    free = (
        vdi2055.free_horizontal(difference, diameter_m)
        if horizontal
        else vdi2055.free_vertical(difference)
    )
    forced = 0.0
    if surface.wind_m_s and diameter_m:
        forced = float(vdi2055.forced_pipe(surface.wind_m_s, diameter_m))
    elif surface.wind_m_s:
        forced = float(vdi2055.forced_plate(surface.wind_m_s, surface.flow_length_m or 0))
    radiation = float(vdi2055.radiation(surface.emissivity or 0, surface_c, case.ambient_c))
    return Coefficient(
        float(vdi2055.mixed(free, forced)) + radiation, float(free), forced, radiation
    )


def area(diameter_mm: float | None) -> float:
    """Per metre of a pipe, or of one square metre of wall."""
    return 1.0 if diameter_mm is None else math.pi * diameter_mm / 1000


def _shape(inner_diameter_mm: float | None, thickness_mm: float) -> float:
    if inner_diameter_mm is None:
        return thickness_mm / 1000
    return math.log1p(2 * thickness_mm / inner_diameter_mm) / (2 * math.pi)


def _source(case: HeatCase, index: int, catalog: Catalog) -> tuple[Material | None, Conductivity]:
    layer, material = case.layers[index], None
    curve = layer.conductivity
    if curve is None:
        material = pick(catalog.materials, str(layer.material), f"layers.{index}.material")
        curve = material.conductivity_for(layer.thickness_mm)
    temperatures = array(np.linspace(case.medium_c, case.ambient_c, 201))
    values = np.broadcast_to(curve.between(temperatures, temperatures), temperatures.shape)
    if values.min() < _LOWEST_W_MK:
        where = float(temperatures[values.argmin()])
        raise InputError("conductivity_not_positive", f"layers.{index}.conductivity", at=where)
    return material, curve


def _shell(case: HeatCase, curve: Conductivity, shape: float) -> layers.Shell:
    factor, added = 1 + case.surcharges.joints_percent / 100, case.surcharges.supports_w_mk

    def conductivity(first_c: Values, second_c: Values) -> Array:
        return curve.between(first_c, second_c) * factor + added

    return layers.Shell(shape, conductivity)


def heat_flow(case: HeatCase, catalog: Catalog) -> HeatFlow:
    """Raises `InputError` for an unknown material or a curve that is not positive."""
    bare_mm = case.outer_diameter_mm if case.geometry == "pipe" else None
    diameters = [bare_mm]
    for layer in case.layers:
        diameters.append(None if diameters[-1] is None else diameters[-1] + 2 * layer.thickness_mm)
    sources = [_source(case, index, catalog) for index in range(len(case.layers))]
    shells = [
        _shell(case, curve, _shape(diameter, layer.thickness_mm))
        for layer, (_, curve), diameter in zip(case.layers, sources, diameters, strict=False)
    ]
    bore_mm, wall_r = bare_mm, 0.0
    if wall := case.pipe_wall:
        bore_mm = None if bare_mm is None else bare_mm - 2 * wall.thickness_mm
        wall_r = _shape(bore_mm, wall.thickness_mm) / wall.conductivity_w_mk
    inner_r = 1 / (case.inner_h_w_m2k * area(bore_mm)) if case.inner_h_w_m2k else 0.0

    def conductance(surface_c: float) -> float:
        return outer_coefficient(case, surface_c, diameters[-1]).total * area(diameters[-1])

    faces = layers.balance(
        case.medium_c, case.ambient_c, shells, conductance, inner_r + wall_r
    ).temperatures_c
    results = []
    for index, (layer, shell) in enumerate(zip(case.layers, shells, strict=True)):
        inner_c, outer_c = faces[index : index + 2]
        lam = float(shell.conductivity(inner_c, outer_c))
        results.append(
            LayerResult(
                layer, *sources[index], diameters[index], inner_c, outer_c, lam, shell.shape / lam
            )
        )
    outer_r = 1 / conductance(faces[-1])
    total_r = inner_r + wall_r + sum(result.resistance for result in results) + outer_r
    transmittance = (1 + case.surcharges.hangers_percent / 100) / total_r
    return HeatFlow(
        case=case,
        flow=transmittance * (case.medium_c - case.ambient_c),
        transmittance=transmittance,
        surface_c=faces[-1],
        surface_diameter_mm=diameters[-1],
        h=outer_coefficient(case, faces[-1], diameters[-1]),
        inner_resistance=inner_r,
        pipe_wall_resistance=wall_r,
        outer_resistance=outer_r,
        layers=tuple(results),
        dew_point_c=float(air.dew_point_c(case.ambient_c, case.rh_percent))
        if case.rh_percent
        else None,
    )


def temperature_in_c(case: HeatCase, layer: LayerResult, depth_mm: float) -> float:
    """At a depth from the layer's inner face."""
    shape = _shape(layer.inner_diameter_mm, layer.layer.thickness_mm)
    return layers.temperature_within_c(
        _shell(case, layer.curve, shape).conductivity,
        layer.inner_c,
        layer.outer_c,
        _shape(layer.inner_diameter_mm, depth_mm) / shape,
    )


def _method_notices(result: HeatFlow) -> Iterator[Notice]:
    case, surface = result.case, result.case.surface
    low, high = vdi2055.FILM_RANGE_C
    largest = vdi2055.LARGEST_SIMPLIFIED_DIFFERENCE_K
    if surface.method == "vdi2055" and not low <= (result.surface_c + case.ambient_c) / 2 <= high:
        yield warning("film_out_of_range", low=low, high=high)
    if surface.method == "simplified" and abs(result.surface_c - case.ambient_c) > largest + 1e-6:
        yield warning("simplified_out_of_range", largest=largest)
    if surface.method != "vdi2055" and surface.wind_m_s:
        yield warning("wind_ignored")
    if (surface.method, surface.finish) == ("simplified", "aluminium_bright") and (
        case.geometry == "wall" or surface.orientation == "vertical"
    ):
        yield info("simplified_misprint")
    if result.dew_point_c is not None and result.surface_c < result.dew_point_c - 1e-6:
        yield warning(
            "surface_wet", surface=result.surface_c, dew_point=result.dew_point_c, more=""
        )


def _layer_notices(result: HeatFlow) -> Iterator[Notice]:
    for number, layer in enumerate(result.layers, 1):
        coldest, hottest = layer.span_c
        low, high = layer.limits_c
        if layer.too_hot:
            yield warning("layer_too_hot", layer=number, reached=hottest, limit=high)
        if layer.too_cold:
            yield warning("layer_too_cold", layer=number, reached=coldest, limit=low)
        first, last = layer.curve.range_c
        if layer.material and layer.curve.b_per_k:
            first, last = _EXPONENTIAL_RANGE_C
        if coldest < first or hottest > last:
            yield warning("layer_beyond_curve", layer=number, low=first, high=last)
