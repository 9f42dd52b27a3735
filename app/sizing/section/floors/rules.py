"""The floors of a legal minimum and of a standstill in frost."""

from dataclasses import dataclass, replace

import numpy as np

from app.catalog.legal import rule_name
from app.physics.arrays import Array, array
from app.sizing.common.notices import Notice, warning
from app.sizing.common.sizes import Flags
from app.sizing.common.step import Sheet
from app.sizing.methods.frost.standstill import Bore, FrostCase, bore_of, frost_notices, standstill
from app.sizing.methods.frost.worked import frost_steps
from app.sizing.methods.legal.minimum import LegalMinimum, legal_minimum, rule_notices
from app.sizing.section.floors.floor import Bare, Cell, Requirement
from app.sizing.section.step1_basis import Basis
from app.text.words import Message


@dataclass(frozen=True)
class LegalFloor(Requirement):
    kind = "legal"
    symbol = "s_G"
    fields = ("legal_rule",)
    options = ("legal_waiver",)
    has_own_inputs = True

    @classmethod
    def applies(cls, basis: Basis) -> bool:
        return basis.legal_rule is not None

    @property
    def missing(self) -> tuple[str, ...]:
        return ()

    @property
    def _rule(self) -> str:
        assert self.basis.legal_rule is not None
        return self.basis.legal_rule

    @property
    def text(self) -> Message:
        return Message("floor.rule", {"rule": rule_name(self._rule, self.basis.catalog)})

    def _minimum(self, bare: Bare) -> LegalMinimum:
        widest_mm = bare.bore_mm[1] if bare.bore_mm else None
        diameter_mm, material = bare.outer_diameter_mm, self.basis.material
        return legal_minimum(
            self._rule,
            diameter_mm,
            material,
            dn=bare.dn,
            inner_diameter_mm=widest_mm,
            catalog=self.basis.catalog,
        )

    def suffices(self, rows: tuple[Bare, ...], heat_gain_w_m: Array) -> Flags:
        each = (self._minimum(bare).equivalence for bare in rows)
        return np.array([[one.suffices(size) for size in self.basis.sizes_mm] for one in each])

    def notices(self, bare: Bare) -> tuple[Notice, ...]:
        basis = self.basis
        general = rule_notices(self._rule, basis.material, basis.is_warm, basis.catalog)
        # Step 3 and the proof give scope and source of the country's own rule.
        if self._rule == basis.usual_rule:
            general = (one for one in general if one.code not in ("legal_scope", "legal_aid"))
        # A changeover pipe is both.
        if basis.section.changes_over:
            general = (one for one in general if one.code != "legal_for_warm")
        return (*general, *self._minimum(bare).notices)

    def work(self, sheet: Sheet, cell: Cell) -> None:
        self._minimum(cell.bare).work(sheet)


@dataclass(frozen=True)
class FrostFloor(Requirement):
    """For water at the section's medium temperature. The pipe wall's heat is left out."""

    kind = "frost"
    symbol = "s_F"
    fields = ("standstill_hours", "frost_air_c")
    options = ("frost_wind_m_s", "ice_percent")

    @property
    def text(self) -> Message:
        section = self.basis.section
        values = {
            "hours": section.standstill_hours,
            "air": section.frost_air_c,
            "ice": section.ice_percent,
        }
        return Message("floor.standstill", values)

    @property
    def _case(self) -> FrostCase:
        basis, section = self.basis, self.basis.section
        return FrostCase(
            water_c=max(section.medium_c, 0),
            air_c=self.value("frost_air_c"),
            wind_m_s=section.frost_wind_m_s,
            ice_percent=section.ice_percent,
            material=basis.material,
            emissivity=basis.jacket.energy_emissivity,
            surcharge_w_mk=basis.support.surcharge_w_mk,
            bridges_percent=basis.bridges.bare_percent,
        )

    def suffices(self, rows: tuple[Bare, ...], heat_gain_w_m: Array) -> Flags:
        case, sizes_mm = self._case, array(self.basis.sizes_mm)
        hours = array([standstill(case, _bore(bare), sizes_mm).to_ice_h for bare in rows])
        return hours >= self.value("standstill_hours")

    def notices(self, bare: Bare) -> tuple[Notice, ...]:
        brine = [warning("floor_not_water")] if self.basis.section.medium_c < 0 else []
        return (*brine, *frost_notices(self._case, _bore(bare)))

    def work(self, sheet: Sheet, cell: Cell) -> None:
        steps = frost_steps(self._case, _bore(cell.bare), self.basis.sizes_mm[cell.column])
        sheet.steps += [replace(step, part=sheet.part) for step in steps]


def _bore(bare: Bare) -> Bore:
    diameter_mm = bare.outer_diameter_mm
    return Bore(diameter_mm, bare.bore_mm[0]) if bare.bore_mm else bore_of(diameter_mm)
