"""How far a flowing or resting medium moves towards the air's temperature."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

from app.catalog.catalog import Catalog
from app.physics import transient
from app.physics.layers import root
from app.sizing.common.notices import Notice, warning
from app.sizing.methods.heat.case import HeatCase
from app.sizing.methods.heat.flow import HeatFlow, heat_flow

FREEZING_C, BOILING_C = 0.0, 100.0


@dataclass(frozen=True)
class Passage:
    """What the medium goes through. Without `hours` it flows, and `mass` is per hour."""

    extent: float
    """A pipe's length in m, or a wall's area in m²."""
    mass: float
    fluid_kj_kgk: float
    water: bool
    hours: float | None = None
    vessel_kg: float = 0
    vessel_kj_kgk: float = 0

    @property
    def capacity(self) -> float:
        """In kJ/K, or kJ/(h·K) while flowing."""
        return self.mass * self.fluid_kj_kgk + self.vessel_kg * self.vessel_kj_kgk

    @property
    def exposure(self) -> float:
        if self.hours is None:
            return transient.pipe_exposure(self.extent, self.mass, self.fluid_kj_kgk)
        return transient.vessel_exposure(self.extent, self.hours, self.capacity)

    @property
    def span(self) -> float:
        """What the temperature changes along: hours, metres or square metres."""
        return self.hours or self.extent


def span_unit(case: HeatCase, passage: Passage) -> str:
    return "h" if passage.hours else "m" if case.geometry == "pipe" else "m²"


def flow_at(case: HeatCase, catalog: Catalog, medium_c: float) -> HeatFlow:
    return heat_flow(case.model_copy(update={"medium_c": medium_c}), catalog)


def transmittance_curve(case: HeatCase, catalog: Catalog) -> Callable[[float], float]:
    return lambda medium_c: flow_at(case, catalog, medium_c).transmittance


@dataclass(frozen=True)
class Course:
    """The medium's temperature over the passage."""

    case: HeatCase
    passage: Passage
    mean_transmittance: Callable[[float], float]
    """Up to a share of the passage."""

    def temperature_c(self, share: float = 1) -> float:
        k, exposure = self.mean_transmittance(share), share * self.passage.exposure
        return transient.end_temperature_c(self.case.medium_c, self.case.ambient_c, k, exposure)

    @property
    def change_k(self) -> float:
        return abs(self.temperature_c() - self.case.medium_c)

    @property
    def freezes_at(self) -> float | None:
        """Where or when water that starts liquid reaches 0 °C, in the unit of the span."""
        if not (self.passage.water and self.case.medium_c >= FREEZING_C > self.temperature_c()):
            return None
        return self.passage.span * root(lambda share: self.temperature_c(share) - FREEZING_C, 0, 1)

    def notices(self, catalog: Catalog) -> Iterator[Notice]:
        """Those of the start, and what the end adds to them."""
        seen = set()
        for medium_c in (self.case.medium_c, self.temperature_c()):
            for notice in flow_at(self.case, catalog, medium_c).notices:
                if (key := (notice.code, notice.values.get("layer"))) not in seen:
                    seen.add(key)
                    yield notice
        if self.passage.water and self.case.medium_c < FREEZING_C:
            yield warning("medium_is_ice")
        if self.passage.water and self.case.medium_c >= BOILING_C:
            yield warning("medium_boils")
        if (at := self.freezes_at) is not None:
            yield warning("medium_freezes", at=at, unit=span_unit(self.case, self.passage))


def course(case: HeatCase, passage: Passage, catalog: Catalog) -> Course:
    """The transmittance follows the medium's temperature."""
    curve = transmittance_curve(case, catalog)
    mean = transient.mean_transmittance(case.medium_c, case.ambient_c, curve, passage.exposure)
    return Course(case, passage, mean)
