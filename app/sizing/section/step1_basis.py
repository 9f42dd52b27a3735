"""Step 1: a section's inputs, with the catalogue's values looked up."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from app.catalog import tables
from app.catalog.catalog import Catalog, builtin_catalog, pick
from app.catalog.entries import Barrier, Bridges, Jacket, Material, Name, Service, Support
from app.catalog.legal import country_rule, rule_table, rules_offered
from app.physics import air
from app.physics.arrays import Array, Values, array
from app.physics.condensation import BARRIER_ALLOWANCE_M
from app.sizing.model import CUSTOM_BARRIER, EnergyRule, Pipe, Section
from app.sizing.section.year_air import YearAir, year_air
from app.text.problems import InputError
from app.text.words import Country, Message

_CUSTOM_NAME = Name(de="Dampfbremse mit eigenem Sperrwert", en="Vapour barrier with its own s_d")


@dataclass(frozen=True)
class Basis:
    section: Section
    catalog: Catalog
    material: Material
    barrier: Barrier
    jacket: Jacket
    support: Support
    bridges: Bridges
    altitude_m: float
    air_permeability_mg_mhpa: float
    vapour_pressure_pa: float
    dew_point_c: float
    country: Country | None = None
    """Without it, only a legal minimum that the section names applies."""
    year: YearAir | None = None
    """With it, `section` holds the year's design air and hours, `dew_point_c` is its highest, and
    `vapour_pressure_pa` the steady one that brings as much moisture."""
    stored: Section | None = None

    @property
    def entered(self) -> Section:
        """The section as the planner has it, for forms and files."""
        return self.stored or self.section

    @property
    def lacks_year_hours(self) -> bool:
        """Whether its climate year has no hour in the months of operation."""
        return self.section.uses_year and self.year is None

    @property
    def awaits_wet_hours(self) -> bool:
        """Whether it has no thickness only because the wet hours allowed are not set yet."""
        return bool(self.year) and not self.is_warm and self.section.wet_hours_allowed is None

    @property
    def sizes_mm(self) -> tuple[float, ...]:
        return self.material.sizes_mm

    @property
    def difference_k(self) -> float:
        # Rounded, so that 22.2 − 2.2 falls into the 20 K column.
        return round(self.section.ambient_c - self.section.medium_c, 9)

    @property
    def is_warm(self) -> bool:
        return self.difference_k < 0

    def _country_rule(self, country: Country | None, service: Service | None) -> str | None:
        section = self.section
        if not (country and service):
            return None
        return country_rule(country, service, section.place, section.ambient_c, self.catalog)

    @cached_property
    def usual_rule(self) -> str | None:
        """The country's minimum for the service."""
        service = self.section.service
        return self._country_rule(self.country, "chilled" if service == "changeover" else service)

    @cached_property
    def usual_warm_rule(self) -> str | None:
        """The same for a changeover pipe's warm season, in the country of the rule named."""
        named = self.section.legal_rule
        country = self.country or (rule_table(named, self.catalog).country if named else None)
        return self._country_rule(country, "heating")

    @property
    def legal_rule(self) -> str | None:
        """The minimum in force."""
        return None if self.section.legal_waiver else self.section.legal_rule or self.usual_rule

    @property
    def usual_energy_rule(self) -> EnergyRule:
        if self.section.service is None or (self.material.family == "pir" and not self.is_warm):
            return "guide"
        return "legal" if self.legal_rule else "none"

    @property
    def energy_rule(self) -> EnergyRule:
        return self.section.energy_rule or self.usual_energy_rule

    @property
    def mean_ambient_c(self) -> float:
        mean_c = self.section.mean_ambient_c
        return self.section.ambient_c if mean_c is None else mean_c

    @property
    def energy_is_upper_bound(self) -> bool:
        return self.section.mean_ambient_c is None and not self.is_warm

    @property
    def seasons(self) -> tuple["Basis", ...]:
        has_warm = self.section.changes_over and self.section.warm_medium_c is not None
        return (self, self.warm_season) if has_warm else (self,)

    def _with(self, **fields: object) -> "Basis":
        return replace(self, section=self.section.model_copy(update=fields))

    @property
    def in_mean_air(self) -> "Basis":
        """For the heat flow alone: its dew point is still the design air's."""
        return self._with(ambient_c=self.mean_ambient_c)

    @cached_property
    def when_new(self) -> "Basis":
        """For the heat flow alone: in still air, with the jacket as bright as it is delivered."""
        new = builtin_catalog().jackets.get(tables.JACKETS_WHEN_NEW.get(self.section.jacket, ""))
        emissivity = min(
            self.jacket.emissivity, self.jacket.energy_emissivity, (new or self.jacket).emissivity
        )
        jacket = self.jacket.model_copy(update={"energy_emissivity": emissivity})
        return replace(self._with(wind_m_s=0), jacket=jacket)

    @cached_property
    def warm_season(self) -> "Basis":
        """A changeover pipe as the heating pipe that it is in winter."""
        section = self.section
        return self._with(
            service="heating",
            medium_c=section.warm_medium_c,
            warm_medium_c=None,
            ambient_c=min(section.ambient_c, self.mean_ambient_c),
            legal_rule=section.warm_legal_rule or self.usual_warm_rule,
            legal_waiver=section.warm_legal_waiver,
        )

    @property
    def needs_barrier(self) -> bool:
        """Whether it would soak without one: PIR's μ is fitted to tables that all have one."""
        return self.material.needs_barrier and self.section.medium_c < self.dew_point_c

    @property
    def by_heat_balance(self) -> bool:
        """Whether step 2 follows Störkmann in place of the guide."""
        return self.section.protection_method == "elastomer" and not self.is_warm

    @property
    def screw_depth_mm(self) -> float:
        return self.section.screw_depth_mm if self.by_heat_balance and self.is_screwed else 0.0

    @property
    def is_screwed(self) -> bool:
        return self.jacket.is_sheet and self.section.jacket_screwed

    @property
    def has_protective_layer(self) -> bool:
        return self.is_screwed and self.section.protective_layer

    @property
    def bedding_mm(self) -> float:
        return self.section.bedding_mm if self.material.bedded else 0.0

    @property
    def barrier_mm(self) -> float | None:
        return self.section.barrier_mm or self.barrier.thickness_mm

    @property
    def summary(self) -> Message:
        """Medium, air and the layers that it has, in one line."""
        section = self.section
        layers = [layer.name for layer in (self.barrier, self.jacket) if layer.kind != "none"]
        key = "warm" if self.is_warm else "changeover" if section.changes_over else "cold"
        values = {
            name: getattr(section, name)
            for name in ("medium_c", "warm_medium_c", "ambient_c", "rh_percent")
        }
        if self.year and not self.is_warm:
            key, values["year"] = f"{key}_year", self.year.source.name
        return Message(f"section.summary.{key}", values | {"layers": [self.material.name, *layers]})

    def material_conductivity(self, first_c: Values, second_c: Values) -> Array:
        """λ_m, with the sizes sold along the last axis."""
        material = self.material
        single = material.conductivity.between(first_c, second_c)
        if material.two_layer_conductivity is None:
            return single
        double = material.two_layer_conductivity.between(first_c, second_c)
        return np.where(array(self.sizes_mm) > material.max_layer_mm, double, single)

    def conductivity(self, first_c: Values, second_c: Values) -> Array:
        """λ_b = λ_m + λ_z, eq. (3), with the sizes sold along the last axis."""
        return self.material_conductivity(first_c, second_c) + self.support.surcharge_w_mk

    def shell_inner_mm(self, outer_diameter_mm: float) -> float:
        """The pipe and its bedding compound (§3.4.5), up to a whole millimetre."""
        if not self.bedding_mm:
            return outer_diameter_mm
        return math.ceil(round(outer_diameter_mm + 2 * self.bedding_mm, 6))

    def finished_diameter_mm(self, outer_diameter_mm: float, thickness_mm: float) -> int:
        """Over all layers. A barrier of unknown thickness counts as 1 mm, as in step 2."""
        covers = 0.0
        if self.barrier.kind != "none":
            covers += self.barrier_mm or BARRIER_ALLOWANCE_M * 1000 / 2
        if self.has_protective_layer:
            covers += self.section.protective_layer_mm or 0
        if self.jacket.kind != "none":
            covers += self.section.jacket_mm or 0
        inner = self.shell_inner_mm(outer_diameter_mm)
        wall_mm = self.material.wall_mm(thickness_mm, outer_diameter_mm)
        return math.ceil(round(inner + 2 * (wall_mm + covers), 6))


def resolve(
    section: Section, catalog: Catalog, altitude_m: float = 0.0, country: Country | None = None
) -> Basis:
    """Raises `InputError` for a key that the catalogue does not have."""
    if section.barrier == CUSTOM_BARRIER:
        barrier = Barrier(name=_CUSTOM_NAME, source="", nominal_sd_m=section.custom_sd_m)
    else:
        barrier = pick(catalog.barriers, section.barrier, "barrier")
    material = pick(catalog.materials, section.material, "material")
    if section.two_layers and material.can_be_doubled:
        material = material.doubled(always=True)
    for field in ("legal_rule", "warm_legal_rule"):
        if rule := getattr(section, field):
            pick(dict.fromkeys(rules_offered(catalog)), rule, field)
    stored, year = section, None
    if section.uses_year:
        source = pick(catalog.years, section.climate_year, "climate_year")
        year = year_air(source, section.room_c, section.months)
    if year:
        section, dew_point_c = year.design(section), float(year.dew_point_c.max())
        pressure = air.saturation_pressure_pa(section.medium_c) + year.mean_drop_pa(
            section.medium_c
        )
    else:
        dew_point_c = float(air.dew_point_c(section.ambient_c, section.rh_percent))
        pressure = air.vapour_pressure_pa(section.ambient_c, section.rh_percent)
    return Basis(
        year=year,
        stored=stored if year else None,
        country=country,
        section=section,
        catalog=catalog,
        material=material,
        barrier=barrier,
        jacket=pick(catalog.jackets, section.jacket, "jacket").over(barrier),
        support=pick(catalog.supports, section.supports, "supports"),
        bridges=pick(catalog.bridges, section.bridges, "bridges"),
        altitude_m=altitude_m,
        air_permeability_mg_mhpa=tables.air_permeability_mg_mhpa(altitude_m),
        vapour_pressure_pa=float(pressure),
        dew_point_c=dew_point_c,
    )


def barrier_fields(nominal_sd_m: float, catalog: Catalog) -> dict[str, str | float]:
    """The section fields for a bare s_d: its class if there is one, else a custom barrier."""
    for key, barrier in catalog.barriers.items():
        if barrier.kind in ("class", "none") and barrier.nominal_sd_m == nominal_sd_m:
            return {"barrier": key}
    return {"barrier": CUSTOM_BARRIER, "custom_sd_m": nominal_sd_m}


def outer_diameter_mm(pipe: Pipe, catalog: Catalog) -> float:
    """Raises `InputError` for an unknown series, or a DN that the series does not have."""
    if pipe.series:
        pick(catalog.series, pipe.series, "series")
    if pipe.outer_diameter_mm is not None:
        return pipe.outer_diameter_mm
    series = catalog.series.get(pipe.series)
    if series and (size := series.by_dn(pipe.dn or 0)):
        return size.outer_diameter_mm
    known = tuple(str(size.dn) for size in series.sizes if size.dn) if series else ()
    if series is None or not known:
        raise InputError("series_has_no_dn", "dn")
    raise InputError("unknown_dn", "dn", dn=str(pipe.dn), series=series.name, known=known)
