"""The s_d that keeps an insulation's moisture within its limit, and how long a barrier lasts."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, TypeAlias

from app.physics import air, diffusion
from app.physics.condensation import BARRIER_ALLOWANCE_M
from app.sizing.common import terms
from app.sizing.common.step import Figure, Sheet, WorkedStep, apart, found, given, say

BarrierModel: TypeAlias = Literal["section", "barrier_alone"]
"""As step 2 of a section, or as the older guideline: no insulation, no deduction for joints."""

_RESISTANCE = "m·h·Pa/mg"
_NO_DROP_PA = 1e-6


@dataclass(frozen=True)
class BarrierCase:
    """For a section, take air, permeability and μ from its `Basis`.

    A section rounds its limit up to a whole degree and may read a printed cell, so near the limit
    its verdict can differ from this exact one.
    """

    medium_c: float
    vapour_pressure_pa: float
    outer_diameter_mm: float
    thickness_mm: float
    mu: float | None
    """None for a vapour-tight material."""
    air_permeability_mg_mhpa: float
    years: float
    allowed_percent: float
    model: BarrierModel = "section"

    @property
    def is_tight(self) -> bool:
        return self.model == "section" and self.mu is None

    @cached_property
    def drop_pa(self) -> float:
        """Nil where the pipe is not below the dew point."""
        drop = self.vapour_pressure_pa - float(air.saturation_pressure_pa(self.medium_c))
        return drop if drop > _NO_DROP_PA else 0.0

    @property
    def stays_dry(self) -> bool:
        return self.is_tight or not self.drop_pa

    @property
    def volume_dm3_m(self) -> float:
        sizes_m = self.outer_diameter_mm / 1000, self.thickness_mm / 1000
        return float(diffusion.volume_dm3_m(*sizes_m))

    def resistance(self, nominal_sd_m: float) -> float:
        diameter, thickness = self.outer_diameter_mm / 1000, self.thickness_mm / 1000
        permeability = self.air_permeability_mg_mhpa
        if self.model == "barrier_alone":
            outer = diameter + 2 * thickness
            return float(diffusion.barrier_resistance(outer, nominal_sd_m, permeability))
        mu = math.inf if self.mu is None else self.mu
        return float(diffusion.resistance(diameter, thickness, nominal_sd_m, mu, permeability))

    @property
    def required_resistance(self) -> float:
        limit = self.years, self.allowed_percent
        return float(diffusion.required_resistance(self.drop_pa, self.volume_dm3_m, *limit))

    @cached_property
    def required_sd_m(self) -> float:
        """The nominal s_d, unrounded; 0 where no barrier is needed. r_D is linear in it."""
        if self.stays_dry:
            return 0.0
        own = self.resistance(0)
        return max((self.required_resistance - own) / (self.resistance(1) - own), 0.0)

    def years_to_limit(self, nominal_sd_m: float) -> float:
        """Infinite where nothing condenses."""
        if self.stays_dry:
            return math.inf
        return self.years * self.resistance(nominal_sd_m) / self.required_resistance


def _drop(sheet: Sheet, case: BarrierCase) -> None:
    pressure, saturated = case.vapour_pressure_pa, float(air.saturation_pressure_pa(case.medium_c))
    a, b = terms.magnus(case.medium_c < 0)
    equation = f"p_i = {air.PRESSURE_AT_0C_PA}·exp({a}·{{θ_i}}/({b} + {{θ_i}}))"
    figure = apart(saturated, pressure, found(saturated).decimals)
    sheet.work("sd.saturation", terms.table("5.6-2"), equation, figure, "Pa")
    if case.drop_pa:
        sheet.figures["p"] = apart(pressure, saturated, found(pressure).decimals)
        sheet.work("sd.drop", None, "Δp = {p} − {p_i}", found(case.drop_pa), "Pa")


def _required(sheet: Sheet, case: BarrierCase) -> None:
    needed, sd = case.required_resistance, found(case.required_sd_m)
    sheet.work("volume", None, "V = 1000·π·{s}·({d} + {s})", found(case.volume_dm3_m), "dm³/m")
    equation = f"r_erf = {diffusion.PERCENT_PER_YEAR}·{{n_F}}·{{Δp}}/({{F}}·{{V}})"
    own = case.resistance(0)
    figure = apart(needed, own, found(needed).decimals)
    sheet.work("sd.resistance", terms.equations(18, 19), equation, figure, _RESISTANCE)
    if case.model == "barrier_alone":
        equation, note = "s_d,erf = {r_erf}·{λ_DL}·π·{D}", say("sd.alone")
    else:
        insulation = "r_Dä = {μ}·ln({D}/{d})/(2·π·{λ_DL})"
        figure = apart(own, needed, found(own).decimals)
        sheet.work("sd.own", terms.equations(15, 17), insulation, figure, _RESISTANCE)
        rest = f"({{r_erf}} − {{r_Dä}})·{{λ_DL}}·π·{{D′}}/{diffusion.JOINT_FACTOR}"
        equation = f"s_d,erf = {rest}" if sd.value else f"s_d,erf = max(0; {rest})"
        note = say("sd.joints")
    sheet.work("sd.required", terms.equations(16, 17), equation, sd, "m", note)


def _lifetime(sheet: Sheet, case: BarrierCase, nominal_sd_m: float) -> None:
    sheet.figures["s_d"] = given(nominal_sd_m)
    equation = f"r_D = {diffusion.JOINT_FACTOR}·{{s_d}}/(π·{{D′}}·{{λ_DL}}) + {{r_Dä}}"
    if case.model == "barrier_alone":
        equation = "r_D = {s_d}/(π·{D}·{λ_DL})"
    resistance = found(case.resistance(nominal_sd_m))
    sheet.work("vapour_resistance", terms.equations(16, 17), equation, resistance, _RESISTANCE)
    years = f"n = {{F}}·{{V}}·{{r_D}}/({diffusion.PERCENT_PER_YEAR}·{{Δp}})"
    lasts = found(case.years_to_limit(nominal_sd_m))
    sheet.work("sd.years", terms.equations(18, 19), years, lasts, "a")


def barrier_steps(case: BarrierCase, nominal_sd_m: float) -> tuple[WorkedStep, ...]:
    """The required s_d, then the years under this barrier. They follow the climate's steps."""
    outer_m = (case.outer_diameter_mm + 2 * case.thickness_mm) / 1000
    figures: dict[str, Figure] = {
        "θ_i": given(case.medium_c),
        "d": given(case.outer_diameter_mm / 1000),
        "s": given(case.thickness_mm / 1000),
        "D": given(outer_m),
        "D′": given(outer_m + BARRIER_ALLOWANCE_M),
        "μ": given(case.mu or 0),
        "λ_DL": given(round(case.air_permeability_mg_mhpa, 6)),
        "F": given(case.allowed_percent),
        "n_F": given(case.years),
    }
    sheet = Sheet(say("sd.part", thickness=case.thickness_mm), figures)
    _drop(sheet, case)
    if case.stays_dry:
        sheet.state("sd.required", None, say("vapour_tight" if case.drop_pa else "sd.no_drop"))
        return tuple(sheet.steps)
    _required(sheet, case)
    sheet.part = say("sd.part_years", sd=nominal_sd_m)
    _lifetime(sheet, case, nominal_sd_m)
    return tuple(sheet.steps)
