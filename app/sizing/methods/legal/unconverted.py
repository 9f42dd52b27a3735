"""A table whose thicknesses hold as they stand, for a class of conductivities or for any."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from app.sizing.common.notices import Notice, warning
from app.sizing.common.step import Sheet, given, say
from app.sizing.methods.legal.equivalent import Equivalence


@dataclass(frozen=True)
class Unconverted(Equivalence):
    """Beyond `reference_w_mk` the table is silent, and its thickness is converted after all."""

    better_w_mk: float = 0.0
    better_mm: float = 0.0
    """What suffices up to `better_w_mk`."""

    def thickness_for(self, conductivity_w_mk: float) -> float:
        if conductivity_w_mk > self.reference_w_mk:
            return super().thickness_for(conductivity_w_mk)
        return self.better_mm if conductivity_w_mk <= self.better_w_mk else self.reference_mm

    @property
    def is_better(self) -> bool:
        return self.conductivity_w_mk <= self.better_w_mk

    @property
    def is_beyond(self) -> bool:
        return self.conductivity_w_mk > self.reference_w_mk

    def notices(self) -> Iterator[Notice]:
        if math.isfinite(self.reference_w_mk):
            yield from super().notices()
        if self.is_beyond:
            own = round(self.conductivity_w_mk, 4)
            yield warning("legal_beyond_classes", own=own, most=self.reference_w_mk)

    def work(self, sheet: Sheet) -> None:
        if self.is_beyond:
            super().work(sheet)
            return
        if math.isfinite(self.reference_w_mk):
            self.work_conductivity(sheet)
        if self.sold_mm:
            sheet.work("equal.sold", None, "s_L", given(self.sold_mm), "mm", say("next_size"))
        elif self.material.sizes_mm:
            sheet.state("equal.sold", None, say("no_floor"))
