"""The floor that a changeover pipe's warm season sets."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from app.physics.arrays import Array, array
from app.sizing.common.notices import Notice
from app.sizing.common.sizes import Flags
from app.sizing.common.step import Sheet, found, given, say
from app.sizing.common.terms import CELSIUS, kelvin
from app.sizing.section.floors.floor import Bare, Cell, Requirement
from app.sizing.section.floors.heat import LargestChange, LargestHeatFlow, SurfaceTemperature
from app.sizing.section.floors.rules import LegalFloor
from app.sizing.section.grid import heat_gain
from app.sizing.section.step1_basis import Basis
from app.text.words import Message


@dataclass(frozen=True)
class WarmSeason(Requirement):
    """All that would be required of it as a heating pipe."""

    kind = "warm_season"
    symbol = "s_W"
    fields = ("warm_medium_c",)
    options = ("warm_legal_rule", "warm_legal_waiver")
    has_own_inputs = True

    @classmethod
    def applies(cls, basis: Basis) -> bool:
        return basis.section.changes_over

    @cached_property
    def _parts(self) -> tuple[Requirement, ...]:
        warm = self.basis.warm_season
        kinds: list[type[Requirement]] = [LegalFloor, LargestHeatFlow, LargestChange]
        if SurfaceTemperature.is_highest(self.basis):
            kinds.append(SurfaceTemperature)
        chosen = (kind(warm) for kind in kinds if kind.applies(warm))
        return tuple(part for part in chosen if not part.missing)

    @property
    def text(self) -> Message:
        key = "floor.warm_season.with" if self._parts else "floor.warm_season"
        parts = tuple(part.text for part in self._parts)
        return Message(key, {"medium": self.value("warm_medium_c"), "parts": parts})

    def _loss_w_m(self, rows: tuple[Bare, ...]) -> Array:
        diameters_mm = array([bare.outer_diameter_mm for bare in rows])
        return heat_gain(self.basis.warm_season, diameters_mm).total_w_m

    def suffices(self, rows: tuple[Bare, ...], heat_gain_w_m: Array) -> Flags:
        loss_w_m = self._loss_w_m(rows)
        flags = np.ones(loss_w_m.shape, dtype=bool)
        for part in self._parts:
            flags &= part.suffices(rows, loss_w_m)
        return flags

    def notices(self, bare: Bare) -> tuple[Notice, ...]:
        return tuple(notice for part in self._parts for notice in part.notices(bare))

    def work(self, sheet: Sheet, cell: Cell) -> None:
        warm = self.basis.warm_season.section
        loss_w_m = float(self._loss_w_m((cell.bare,))[0, cell.column])
        sheet.figures |= {"θ_a": given(warm.ambient_c), "T_a": kelvin(warm.ambient_c)}
        sheet.work("warm_season.medium", None, "θ_i", given(warm.medium_c), CELSIUS)
        note = say("warm_season.likewise", air=warm.ambient_c)
        sheet.work("heat_flow", None, "q", found(loss_w_m), "W/m", note)
        for part in self._parts:
            part.work(sheet, cell._replace(heat_gain_w_m=loss_w_m))
