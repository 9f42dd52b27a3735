"""The thickness of a material with the heat flow of a reference layer.

The method is that of "Wärmedurchgang durch Rohrwände", part 2.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from app.catalog.entries import Conductivity, Material
from app.physics import pipe
from app.sizing.common.curve import mean_conductivity
from app.sizing.common.notices import Notice, warning
from app.sizing.common.step import Figure, Sheet, apart, found, given, say
from app.sizing.common.terms import W_MK, conductivity_figures
from app.sizing.methods.curves.validity import beyond_curve

THICKEST_MM = 1000.0
"""Beyond this, a thickness is not reported."""
_SAME_MM = 1e-6
_MK_W = "m·K/W"


class Wall(NamedTuple):
    """A plastic pipe's wall. It counts for the material, not for the reference."""

    thickness_mm: float
    conductivity_w_mk: float


@dataclass(frozen=True)
class Equivalence:
    outer_diameter_mm: float
    reference_mm: float
    reference_w_mk: float
    material: Material
    mean_c: float
    """The temperature at which the material's conductivity is read."""
    h_w_m2k: float = pipe.EQUIVALENCE_H_W_M2K
    wall: Wall | None = None

    @cached_property
    def wall_mk_w(self) -> float:
        if self.wall is None:
            return 0.0
        outer, (wall_mm, conductivity) = self.outer_diameter_mm, self.wall
        return float(pipe.layer_resistance(outer - 2 * wall_mm, outer, conductivity))

    @property
    def reference_mk_w(self) -> float:
        sizes_m = self.outer_diameter_mm / 1000, self.reference_mm / 1000
        return float(pipe.resistance(*sizes_m, self.reference_w_mk, self.h_w_m2k))

    def resistance_mk_w(self, size_mm: float) -> float:
        """Of the material at a thickness, with the wall."""
        conductivity = self.material.conductivity_for(size_mm).at(self.mean_c)
        sizes_m = self.outer_diameter_mm / 1000, size_mm / 1000
        return self.wall_mk_w + float(pipe.resistance(*sizes_m, conductivity, self.h_w_m2k))

    def thickness_for(self, conductivity_w_mk: float) -> float:
        """In mm. The wall enters as more of the same material on a narrower pipe."""
        diameter = self.outer_diameter_mm / 1000
        outer = diameter + self.reference_mm / 500
        core = diameter * math.exp(-2 * math.pi * conductivity_w_mk * self.wall_mk_w)
        reference = self.reference_w_mk * math.log(outer / core) / math.log(outer / diameter)
        on_core = pipe.equivalent_thickness_m(
            core, (outer - core) / 2, reference, conductivity_w_mk, self.h_w_m2k
        )
        return max(1000 * float(on_core) - 500 * (diameter - core), 0.0)

    @cached_property
    def _needed_mm(self) -> tuple[float, ...]:
        """In one layer, then in two if those conduct differently."""
        curves = self.material.curves.values()
        return tuple(self.thickness_for(curve.at(self.mean_c)) for curve in curves)

    def needed_mm(self, size_mm: float) -> float:
        """The equivalent thickness at the conductivity that this size has."""
        return self._needed_mm[-1 if size_mm > self.material.max_layer_mm else 0]

    def suffices(self, size_mm: float) -> bool:
        """At the nominal thickness, which a growing tube only exceeds."""
        return size_mm >= self.needed_mm(size_mm) - _SAME_MM

    @cached_property
    def sold_mm(self) -> float | None:
        """The thinnest size from which on all suffice."""
        thinnest = None
        for size in reversed(self.material.sizes_mm):
            if not self.suffices(size):
                break
            thinnest = size
        return thinnest

    @property
    def _size_mm(self) -> float:
        return self.sold_mm or max(self.material.sizes_mm, default=0)

    @property
    def curve(self) -> Conductivity:
        return self.material.conductivity_for(self._size_mm)

    @property
    def conductivity_w_mk(self) -> float:
        return self.curve.at(self.mean_c)

    @property
    def exact_mm(self) -> float | None:
        """In as many layers as the size sold has; None beyond `THICKEST_MM`."""
        needed = self.needed_mm(self._size_mm)
        return needed if needed <= THICKEST_MM + _SAME_MM else None

    @property
    def shown_mm(self) -> float | None:
        """`exact_mm` rounded up to a tenth."""
        exact = self.exact_mm
        return None if exact is None else math.ceil(10 * (exact - _SAME_MM)) / 10

    def notices(self) -> Iterator[Notice]:
        material = self.material
        yield from beyond_curve(self.mean_c, self.mean_c, self.curve)
        if not material.min_c <= self.mean_c <= material.max_c:
            yield warning("equivalent_material", low=material.min_c, high=material.max_c)

    def work_conductivity(self, sheet: Sheet) -> None:
        sheet.figures |= conductivity_figures(self.curve) | {"θ_m": given(self.mean_c)}
        own = "{λ_0}·exp({b}·{θ_m})"
        if self.curve.lambda_0_w_mk is None:
            own = mean_conductivity(sheet, self.curve, "θ_m", "θ_m")
        at = say("equal.at", mean=self.mean_c)
        conductivity = Figure(self.conductivity_w_mk, 6)
        if self.curve.lambda_0_w_mk is not None and not self.curve.b_per_k:
            sheet.work("own_conductivity", None, "λ_m", given(self.conductivity_w_mk), W_MK)
        else:
            sheet.work("own_conductivity", None, f"λ_m = {own}", conductivity, W_MK, at)

    def work(self, sheet: Sheet) -> None:
        """Adds the steps from the reference thickness to the size sold."""
        diameter_mm, clause = self.outer_diameter_mm, say("equivalence_clause")
        sheet.figures |= {
            "d": given(diameter_mm / 1000),
            "s_T": given(round(self.reference_mm, 3)),
            "λ_T": given(self.reference_w_mk),
            "h": given(self.h_w_m2k),
        }
        self.work_conductivity(sheet)
        outer = given(round((diameter_mm + 2 * self.reference_mm) / 1000, 6))
        sheet.work("equal.outer", None, "D_T = {d} + 2·{s_T}/1000", outer, "m")
        resistance = "R_T = ln({D_T}/{d})/(2·π·{λ_T}) + 1/(π·{h}·{D_T})"
        sheet.work("equal.resistance", clause, resistance, Figure(self.reference_mk_w, 5), _MK_W)
        if self.wall:
            inner = given((diameter_mm - 2 * self.wall.thickness_mm) / 1000)
            sheet.figures |= {"d_i": inner, "λ_W": given(self.wall.conductivity_w_mk)}
            wall = "R_W = ln({d}/{d_i})/(2·π·{λ_W})"
            sheet.work("equal.wall", clause, wall, Figure(self.wall_mk_w, 5), _MK_W)
        self._work_thickness(sheet)

    def _work_thickness(self, sheet: Sheet) -> None:
        exact, diameter_m = self.exact_mm, self.outer_diameter_mm / 1000
        if not exact:
            sheet.state("equivalent", None, say("equal.beyond" if exact is None else "equal.bare"))
            return
        outer = apart(diameter_m + exact / 500, diameter_m, 5)
        sheet.figures["D_e"] = outer
        target = "{R_T} − {R_W}" if self.wall else "{R_T}"
        equation = f"D_e = {{d}}·exp(2·π·{{λ_m}}·({target} − 1/(π·{{h}}·{{D_e}})))"
        clause, iterated = say("equivalence_clause"), say("equal.iterated")
        sheet.work("equivalent_diameter", clause, equation, outer, "m", iterated)
        sheet.work("equivalent", None, "s_e = 1000·({D_e} − {d})/2", found(exact), "mm")
        if not self.material.sizes_mm:
            return
        if self.sold_mm is None:
            sheet.state("equal.sold", None, say("no_floor"))
            return
        notes, single = [say("next_size")], self.material.max_layer_mm
        if self.needed_mm(single) != exact:
            notes.append(say("single_layer", thickness=single, needed=self.needed_mm(single)))
        sheet.work("equal.sold", None, "s_L", given(self.sold_mm), "mm", *notes)
