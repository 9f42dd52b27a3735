"""The thickness for a required standstill under frost."""

from typing import NamedTuple

import numpy as np

from app.physics.arrays import array
from app.sizing.common.sizes import first_size, optional
from app.sizing.common.step import Figure, Sheet, WorkedStep, given, say
from app.sizing.common.terms import equations
from app.sizing.methods.frost.standstill import Bore, FrostCase, standstill

_TENTHS_MM = tuple((np.arange(10, 10_001) / 10).tolist())
"""Trying them all copes with the critical diameter and with the jump to two layers."""


class FrostThickness(NamedTuple):
    hours: float
    exact_mm: float | None
    """Rounded up to a tenth, at least 1 mm; None if 1000 mm fall short."""
    sold_mm: float | None

    @property
    def steps(self) -> tuple[WorkedStep, ...]:
        sheet = Sheet(say("frost.part_required", hours=self.hours))
        if self.exact_mm is None:
            sheet.state("frost.exact", equations(14), say("frost.beyond"))
        else:
            exact, note = Figure(self.exact_mm, 1), say("frost.searched", hours=self.hours)
            sheet.work("frost.exact", equations(14), "s_erf", exact, "mm", note)
        if self.sold_mm is None:
            sheet.state("equal.sold", None, say("no_floor"))
        else:
            sheet.work("equal.sold", None, "s_L", given(self.sold_mm), "mm", say("next_size"))
        return tuple(sheet.steps)


def thickness_for(case: FrostCase, bore: Bore, hours: float) -> FrostThickness:
    """The thinnest from which on every thickness lasts that long."""

    def first(sizes_mm: tuple[float, ...]) -> float | None:
        lasts = standstill(case, bore, array(sizes_mm)).to_ice_h >= hours
        return optional(float(first_size(sizes_mm, lasts)))

    return FrostThickness(hours, first(_TENTHS_MM), first(case.material.sizes_mm))
