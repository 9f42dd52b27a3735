"""What one build-up saves against another: "Leitfaden für Technische Isolierung", 5.4.4."""

from dataclasses import dataclass
from typing import Self

from pydantic import Field, model_validator

from app.audit.model import Amount, Audit
from app.audit.results import Yearly
from app.catalog.catalog import Catalog
from app.physics.costs import energy_kwh, payback_years
from app.sizing.methods.heat.case import HeatCase, Surface
from app.sizing.methods.heat.flow import HeatFlow, heat_flow
from app.sizing.model import Count, EnergyPrice, HoursPerYear
from app.text.fields import Input
from app.text.problems import InputError

FLANGE_M, VALVE_M = 0.5, 1.0
"""5.3.7: the bare pipe that loses as much as a bare flange or valve."""


def equivalent_length_m(flanges: int, valves: int) -> float:
    return flanges * FLANGE_M + valves * VALVE_M


@dataclass(frozen=True)
class Tariff:
    """From heat or cold at a component to what is bought for it."""

    efficiency: float | None
    """The boiler's as a fraction, or the chiller's coefficient of performance."""
    price_per_kwh: float | None
    co2_kg_kwh: float | None = None
    co2_price_per_t: float | None = None

    @classmethod
    def of(cls, audit: Audit, *, cold: bool) -> Self:
        if cold:
            price, factor = audit.electricity_price_per_kwh, audit.electricity_co2_kg_kwh
            return cls(audit.chiller_cop, price, factor, audit.co2_price_per_t)
        percent = audit.boiler_efficiency_percent
        efficiency = None if percent is None else percent / 100
        return cls(
            efficiency, audit.fuel_price_per_kwh, audit.fuel_co2_kg_kwh, audit.co2_price_per_t
        )

    def yearly(self, watts: float, hours: float) -> Yearly:
        """Formula 41, if `watts` is a difference."""
        kwh = float(energy_kwh(watts, hours))
        if self.efficiency is None:
            return Yearly(kwh, None, None, None)
        bought = kwh / self.efficiency
        co2_kg = None if self.co2_kg_kwh is None else bought * self.co2_kg_kwh
        levy = (co2_kg or 0) / 1000 * (self.co2_price_per_t or 0)
        money = None if self.price_per_kwh is None else bought * self.price_per_kwh + levy
        return Yearly(kwh, bought, money, co2_kg)


class SavingsCase(Input):
    """The body of POST /api/v1/savings."""

    before: HeatCase
    after: HeatCase
    length_m: float | None = Field(None, ge=0, le=100_000, description="Of a pipe.")
    area_m2: float | None = Field(None, ge=0, le=100_000, description="Of a wall.")
    bare_flanges: Count = 0
    bare_valves: Count = 0
    bare_surface: Surface | None = Field(
        None, description="Of the bare flanges and valves; by default that of `before`."
    )
    hours_per_year: HoursPerYear
    energy_price_per_kwh: EnergyPrice = Field(description="Of the heat or cold itself.")
    investment: Amount | None = None

    @model_validator(mode="after")
    def _comparable(self) -> Self:
        if self.before.geometry != self.after.geometry:
            raise InputError("savings_geometry", "after.geometry")
        extent = "length_m" if self.before.geometry == "pipe" else "area_m2"
        if getattr(self, extent) is None:
            raise InputError("required", extent)
        for name in ("bare_flanges", "bare_valves"):
            if self.before.geometry == "wall" and getattr(self, name):
                raise InputError("savings_wall_fittings", name)
        return self


@dataclass(frozen=True)
class Savings:
    before: HeatFlow
    after: HeatFlow
    before_w: float
    after_w: float
    saving: Yearly
    payback_years: float | None


def _flow(case: HeatCase, name: str, catalog: Catalog) -> HeatFlow:
    try:
        return heat_flow(case, catalog)
    except InputError as error:
        raise error.at(f"{name}.{error.field}") from None


def savings(case: SavingsCase, catalog: Catalog) -> Savings:
    """Flanges and valves are bare before and insulated after. Raises `InputError`."""
    before, after = _flow(case.before, "before", catalog), _flow(case.after, "after", catalog)
    stripped = {"layers": (), "surface": case.bare_surface or case.before.surface}
    bare = heat_flow(case.before.model_copy(update=stripped), catalog)
    extent = (case.length_m if case.before.geometry == "pipe" else case.area_m2) or 0
    fittings_m = equivalent_length_m(case.bare_flanges, case.bare_valves)
    before_w = abs(before.flow) * extent + abs(bare.flow) * fittings_m
    after_w = abs(after.flow) * extent + abs(after.flow) * fittings_m
    saving = Tariff(1, case.energy_price_per_kwh).yearly(before_w - after_w, case.hours_per_year)
    payback = payback_years(case.investment, saving.money)
    return Savings(before, after, before_w, after_w, saving, payback)
