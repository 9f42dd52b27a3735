"""A component with its climate and catalogue values looked up, and the loss that it has today."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass
from functools import cached_property

from app.audit.model import Component, Measure, Survey
from app.audit.readings import READING_FIELDS, parse_readings
from app.audit.results import Loss
from app.audit.savings import Tariff, equivalent_length_m
from app.catalog.catalog import Catalog, pick
from app.catalog.entries import Conductivity
from app.sizing.methods.heat.case import HeatCase, Layer, Surcharges, Surface
from app.sizing.methods.heat.flow import Coefficient, HeatFlow, area, heat_flow, outer_coefficient
from app.sizing.model import Pipe
from app.sizing.section.step1_basis import outer_diameter_mm
from app.text.problems import InputError

OWN_MATERIAL = "own"
_METAL_W_MK = 500.0
"""Stands for a layer across which the readings show no difference at all."""


def bare_diameter_mm(component: Component, catalog: Catalog) -> float | None:
    """A diameter that is entered goes before the DN. Raises `InputError` for an unknown DN."""
    if not component.is_pipe:
        return None
    if component.outer_diameter_mm is not None or component.dn is None:
        return component.outer_diameter_mm
    return outer_diameter_mm(Pipe(series=component.series, dn=component.dn), catalog)


def check_entry(model: Component | Measure, catalog: Catalog, changed: Collection[str]) -> None:
    """Raises `InputError` for a key, DN or reading among `changed`; if that is empty, for any."""
    names = set(changed or type(model).model_fields)
    if "jacket" in names:
        pick(catalog.jackets, model.jacket, "jacket")
    if "material" in names and (isinstance(model, Measure) or model.material != OWN_MATERIAL):
        pick(catalog.materials, model.material, "material")
    if isinstance(model, Measure):
        if "barrier" in names:
            pick(catalog.barriers, model.barrier, "barrier")
        return
    if "series" in names and model.series:
        pick(catalog.series, model.series, "series")
    if names & {"series", "dn"}:
        bare_diameter_mm(model, catalog)
    for name in READING_FIELDS:
        if name in names:
            parse_readings(getattr(model, name), name)


@dataclass(frozen=True)
class Measured:
    """The flow that leaves a surface of known temperature."""

    surface_c: float
    diameter_mm: float | None
    h: Coefficient
    flow: float
    """A magnitude, without the hangers' surcharge."""


@dataclass(frozen=True)
class Site:
    """What calculates a flow may be used only once nothing is `missing`."""

    survey: Survey
    component: Component

    @property
    def catalog(self) -> Catalog:
        return self.survey.catalog

    @property
    def ambient_c(self) -> float | None:
        own = self.component.ambient_c
        return self.survey.audit.ambient_c if own is None else own

    @property
    def design_ambient_c(self) -> float | None:
        """A cold part is sized for the warmest air, and loses energy in the mean."""
        known = self.component.highest_ambient_c, self.survey.audit.highest_ambient_c
        highest = next((value for value in known if value is not None), None)
        if not self.cold or highest is None or self.ambient_c is None:
            return self.ambient_c
        return max(highest, self.ambient_c)

    @property
    def rh_percent(self) -> float | None:
        return self.component.rh_percent or self.survey.audit.rh_percent

    @property
    def wind_m_s(self) -> float:
        """The plant's wind does not reach the indoor components of a plant that has both kinds."""
        component, audit = self.component, self.survey.audit
        if component.local_wind_m_s is not None:
            return component.local_wind_m_s
        return 0.0 if audit.setting == "both" and not component.outdoors else audit.wind_m_s

    @property
    def cold(self) -> bool:
        medium_c, ambient_c = self.component.medium_c, self.ambient_c
        return medium_c is not None and ambient_c is not None and medium_c < ambient_c

    @cached_property
    def diameter_mm(self) -> float | None:
        try:
            return bare_diameter_mm(self.component, self.catalog)
        except InputError:
            return None

    @property
    def surface_diameter_mm(self) -> float | None:
        if self.diameter_mm is None or not self.component.insulated:
            return self.diameter_mm
        return round(self.diameter_mm + 2 * (self.component.thickness_mm or 0), 6)

    @property
    def extent(self) -> float:
        """In m of pipe, or in m²."""
        return (self.component.length_m if self.component.is_pipe else self.component.area_m2) or 0

    @property
    def fittings_m(self) -> float:
        component = self.component
        length_m = equivalent_length_m(component.bare_flanges, component.bare_valves)
        return length_m if component.is_pipe else 0.0

    @property
    def emissivity(self) -> float:
        """Of the surface as it is found."""
        jacket = self.catalog.jackets.get(self.component.jacket)
        covered = jacket if self.component.insulated else None
        return covered.emissivity if covered else self.component.bare_emissivity

    @property
    def tariff(self) -> Tariff:
        return Tariff.of(self.survey.audit, cold=self.cold)

    def missing(self) -> Iterator[str]:
        """The fields that build-up and measurement both need."""
        component = self.component
        absent = {
            "medium_c": component.medium_c is None,
            "ambient_c": self.ambient_c is None,
            "dn": component.is_pipe and self.diameter_mm is None,
            "length_m": component.is_pipe and not (self.extent or self.fittings_m),
            "area_m2": not (component.is_pipe or self.extent),
            "flow_length_m": not (component.is_pipe or component.flow_length_m) and self.wind_m_s,
            "hours_per_year": component.hours_per_year is None,
            "thickness_mm": component.insulated and component.thickness_mm is None,
            "jacket": component.insulated and component.jacket not in self.catalog.jackets,
        }
        return (name for name, is_absent in absent.items() if is_absent)

    @property
    def missing_for_build_up(self) -> tuple[str, ...]:
        component = self.component
        if not component.insulated:
            return ()
        if component.material == OWN_MATERIAL:
            return () if component.conductivity_w_mk else ("conductivity_w_mk",)
        return () if component.material in self.catalog.materials else ("material",)

    def _case(self, layers: tuple[Layer, ...], emissivity: float) -> HeatCase:
        component = self.component
        assert component.medium_c is not None
        assert self.ambient_c is not None
        return HeatCase(
            geometry="pipe" if component.is_pipe else "wall",
            outer_diameter_mm=self.diameter_mm,
            medium_c=component.medium_c,
            ambient_c=self.ambient_c,
            layers=layers,
            surface=Surface(
                emissivity=emissivity,
                orientation=component.orientation,
                wind_m_s=self.wind_m_s,
                flow_length_m=component.flow_length_m,
            ),
            surcharges=Surcharges(hangers_percent=component.hangers_percent),
        )

    def flow(self, layers: tuple[Layer, ...], emissivity: float) -> HeatFlow:
        return heat_flow(self._case(layers, emissivity), self.catalog)

    @cached_property
    def bare(self) -> HeatFlow:
        return self.flow((), self.component.bare_emissivity)

    def _constant_layer(self, conductivity_w_mk: float) -> Layer:
        curve = Conductivity(polynomial=(conductivity_w_mk,))
        return Layer(thickness_mm=self.component.thickness_mm or 0, conductivity=curve)

    def build_up(self) -> HeatFlow:
        component = self.component
        if not component.insulated:
            return self.bare
        if component.material == OWN_MATERIAL:
            layer = self._constant_layer(component.conductivity_w_mk or 0)
        else:
            layer = Layer(thickness_mm=component.thickness_mm or 0, material=component.material)
        return self.flow((layer,), self.emissivity)

    def measured(self, surface_c: float) -> Measured:
        case, diameter_mm = self._case((), self.emissivity), self.surface_diameter_mm
        h = outer_coefficient(case, surface_c, diameter_mm)
        flow = h.total * area(diameter_mm) * abs(surface_c - case.ambient_c)
        return Measured(surface_c, diameter_mm, h, flow)

    def calibrated(self, measured: Measured) -> Layer:
        """The insulation that is there, with the conductivity that explains the readings."""
        shape = self.flow((self._constant_layer(1),), self.emissivity).layers[0].resistance
        drop_k = abs(self.bare.case.medium_c - measured.surface_c)
        conductivity = measured.flow * shape / drop_k if drop_k else _METAL_W_MK
        return self._constant_layer(min(max(conductivity, 1e-3), _METAL_W_MK))

    def loss(self, specific: float, fittings_specific: float, surface_c: float) -> Loss:
        fittings_w = fittings_specific * self.fittings_m
        watts = specific * self.extent + fittings_w
        yearly = self.tariff.yearly(watts, self.component.hours_per_year or 0)
        return Loss(specific, fittings_w, watts, yearly, surface_c)
