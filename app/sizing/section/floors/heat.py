"""The floors of a surface temperature, a largest heat flow and a largest temperature change."""

import math
from dataclasses import dataclass, replace

import numpy as np

from app.physics import elastomer, transient
from app.physics.arrays import Array, array
from app.sizing.common.curve import mean_conductivity
from app.sizing.common.notices import Notice
from app.sizing.common.sizes import Flags
from app.sizing.common.step import Figure, Sheet, found, given, say
from app.sizing.common.terms import CELSIUS, W_MK, equations
from app.sizing.methods.elastomer.surface import Outside
from app.sizing.section.floors.floor import Bare, Cell, Requirement
from app.sizing.section.grid import heat_gain
from app.sizing.section.step1_basis import Basis
from app.text.words import Message


def _diameters_m(rows: tuple[Bare, ...]) -> Array:
    return array([bare.outer_diameter_mm for bare in rows])[:, None] / 1000


@dataclass(frozen=True)
class SurfaceTemperature(Requirement):
    """The highest of a warm pipe, the lowest of a cold one; in still air and with a bright jacket.

    λ and h are taken with the surface at its limit, which decides the question without iteration.
    """

    kind = "surface"
    symbol = "s_O"
    fields = ("surface_limit_c",)
    holds_for_items = True

    @staticmethod
    def is_highest(basis: Basis) -> bool:
        """Of a changeover pipe, a limit above the air's temperature is for its warm season."""
        return (basis.section.surface_limit_c or 0) > basis.section.ambient_c

    @classmethod
    def applies(cls, basis: Basis) -> bool:
        return super().applies(basis) and not (basis.section.changes_over and cls.is_highest(basis))

    @property
    def text(self) -> Message:
        key = "highest" if self.basis.is_warm else "lowest"
        return Message(f"floor.surface.{key}", {"limit": self.value("surface_limit_c")})

    @property
    def _outside(self) -> Outside:
        basis, limit_c = self.basis, self.value("surface_limit_c")
        return Outside(basis.section.ambient_c, limit_c, "calculated", basis.jacket.emissivity)

    @property
    def _conductivity_w_mk(self) -> Array:
        basis = self.basis
        values = basis.conductivity(basis.section.medium_c, self.value("surface_limit_c"))
        return np.broadcast_to(values, len(basis.sizes_mm))

    def _surface_c(self, rows: tuple[Bare, ...]) -> Array:
        section, diameter_m = self.basis.section, _diameters_m(rows)
        thickness_m = array(self.basis.sizes_mm) / 1000
        return elastomer.surface_c(
            elastomer.flat_equivalent_m(diameter_m, thickness_m),
            section.medium_c,
            section.ambient_c,
            self._conductivity_w_mk,
            self._outside.h(diameter_m + 2 * thickness_m),
        )

    def suffices(self, rows: tuple[Bare, ...], heat_gain_w_m: Array) -> Flags:
        excess_k = self._surface_c(rows) - self.value("surface_limit_c")
        return excess_k <= 0 if self.basis.is_warm else excess_k >= 0

    def notices(self, bare: Bare) -> tuple[Notice, ...]:
        return tuple(self._outside.notices)

    def work(self, sheet: Sheet, cell: Cell) -> None:
        limit, note = given(self.value("surface_limit_c")), say("floors.at_limit")
        sheet.work("floors.limit", None, "θ_G", limit, CELSIUS, note)
        self._outside.work(sheet, "G", sheet.figures["D"].value)
        curve = self.basis.material.conductivity_for(self.basis.sizes_mm[cell.column])
        equation = f"λ_b = {mean_conductivity(sheet, curve, 'θ_i', 'θ_G')} + {{λ_z}}"
        lam = found(self._conductivity_w_mk[cell.column])
        sheet.work("conductivity", equations(1, 3), equation, lam, W_MK)
        sheet.work(
            "surface",
            None,
            "θ_s = {θ_a} + ({θ_i} − {θ_a})/(1 + {h_a}·{D}·ln({D}/{d})/(2·{λ_b}))",
            Figure(float(self._surface_c((cell.bare,))[0, cell.column]), 2),
            CELSIUS,
        )


@dataclass(frozen=True)
class LargestHeatFlow(Requirement):
    """Of the section's own heat gain or loss, so with its wind and thermal bridges."""

    kind = "heat_flow"
    symbol = "s_q"
    fields = ("flow_limit_w_m",)
    uses_heat_gain = True

    @property
    def text(self) -> Message:
        key = "loss" if self.basis.is_warm else "gain"
        return Message(f"floor.heat_flow.{key}", {"limit": self.value("flow_limit_w_m")})

    def suffices(self, rows: tuple[Bare, ...], heat_gain_w_m: Array) -> Flags:
        return np.abs(heat_gain_w_m) <= self.value("flow_limit_w_m")

    def work(self, sheet: Sheet, cell: Cell) -> None:
        sheet.work("floors.flow", None, "q_L = |{q}|", found(abs(cell.heat_gain_w_m)), "W/m")


@dataclass(frozen=True)
class LargestChange(Requirement):
    """Each diameter is checked as if it made the whole run, so any mix of them holds too.

    The transmittance is the larger of those at the inlet and at the allowed outlet temperature.
    """

    kind = "temperature_change"
    symbol = "s_Δ"
    fields = ("change_limit_k", "run_flow_kg_h", "run_length_m")
    options = ("run_capacity_kj_kgk",)
    uses_heat_gain = True

    @property
    def text(self) -> Message:
        values = {name: self.value(name) for name in (*self.fields, *self.options)}
        return Message("floor.temperature_change", values)

    @property
    def _exposure(self) -> float:
        names = "run_length_m", "run_flow_kg_h", "run_capacity_kj_kgk"
        return transient.pipe_exposure(*map(self.value, names))

    @property
    def _reachable(self) -> bool:
        return self.value("change_limit_k") < abs(self.basis.difference_k)

    @property
    def _outlet_c(self) -> float:
        change_k = math.copysign(self.value("change_limit_k"), self.basis.difference_k)
        return self.basis.section.medium_c + change_k

    def _outlet_w_mk(self, rows: tuple[Bare, ...]) -> Array:
        section = self.basis.section
        outlet = replace(
            self.basis, section=section.model_copy(update={"medium_c": self._outlet_c})
        )
        gain = heat_gain(outlet, array([bare.outer_diameter_mm for bare in rows]))
        return gain.total_w_m / (section.ambient_c - self._outlet_c)

    def suffices(self, rows: tuple[Bare, ...], heat_gain_w_m: Array) -> Flags:
        if not self._reachable:
            return np.ones(heat_gain_w_m.shape, dtype=bool)
        section = self.basis.section
        largest = transient.largest_transmittance(
            section.medium_c, section.ambient_c, self.value("change_limit_k"), self._exposure
        )
        inlet = heat_gain_w_m / self.basis.difference_k
        return np.asarray(np.maximum(inlet, self._outlet_w_mk(rows)) <= largest)

    def work(self, sheet: Sheet, cell: Cell) -> None:
        if not self._reachable:
            sheet.state("floors.change", None, say("floors.air_is_closer"))
            return
        section = self.basis.section
        inlet = cell.heat_gain_w_m / self.basis.difference_k
        outlet = float(self._outlet_w_mk((cell.bare,))[0, cell.column])
        sheet.work("floors.inlet", None, "k_1 = {q}/({θ_a} − {θ_i})", found(inlet), W_MK)
        note = say("floors.likewise", medium=self._outlet_c)
        sheet.work("floors.outlet", None, "k_2", found(outlet), W_MK, note)
        sheet.figures |= {
            "L": given(self.value("run_length_m")),
            "ṁ": given(self.value("run_flow_kg_h")),
            "c": given(self.value("run_capacity_kj_kgk")),
        }
        end_c = transient.end_temperature_c(
            section.medium_c, section.ambient_c, max(inlet, outlet), self._exposure
        )
        sheet.work(
            "floors.change",
            say("derived", source=say("formula", number="42")),
            "Δθ = |{θ_a} − {θ_i}|·(1 − exp(−3.6·max({k_1}; {k_2})·{L}/({ṁ}·{c})))",
            found(abs(end_c - section.medium_c)),
            "K",
        )
