"""The outer coefficient of Störkmann's method: from experience or calculated, free or crowded."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Literal, TypeAlias

import numpy as np

from app.catalog.entries import Jacket
from app.physics import surface, vdi2055
from app.physics.arrays import Array, Values, array
from app.sizing.common import terms
from app.sizing.common.notices import Notice, warning
from app.sizing.common.step import Sheet, found, given, say
from app.sizing.common.terms import W_M2K

Rule: TypeAlias = Literal["painted", "galvanised", "aluminium", "calculated"]

EXPERIENCE_W_M2K: Mapping[str, float] = {"painted": 9, "galvanised": 7, "aluminium": 5}
FLAT_AS_PIPE_M = 5.0
"""The guide's eq. (8) has no flat form; it is taken at the largest pipe that can be entered."""
_FOAM_EMISSIVITY = 0.9
_GALVANISED_EMISSIVITY = 0.25


def rule_for(jacket: Jacket) -> Rule:
    """The highest of Störkmann's three values whose surface radiates no better than this one."""
    if jacket.emissivity >= _FOAM_EMISSIVITY:
        return "painted"
    if jacket.kind == "steel" and jacket.emissivity >= _GALVANISED_EMISSIVITY:
        return "galvanised"
    return "aluminium"


@dataclass(frozen=True)
class Outside:
    """A surface at a known temperature in still air. A diameter of None is a flat surface."""

    ambient_c: float
    surface_c: float
    rule: Rule
    emissivity: float
    crowded: bool = False
    crowded_h_w_m2k: float | None = None
    """The planner's assumption, in place of the guide's hindered convection."""

    def free(self, diameter_m: Values | None) -> Array:
        """Calculated, it is VDI 2055's for a horizontal or a vertical run, whichever is lower."""
        if self.rule != "calculated":
            return array(EXPERIENCE_W_M2K[self.rule])
        difference = self.ambient_c - self.surface_c
        convection = vdi2055.free_vertical(difference)
        if diameter_m is not None:
            convection = np.minimum(convection, vdi2055.free_horizontal(difference, diameter_m))
        return convection + vdi2055.radiation(self.emissivity, self.surface_c, self.ambient_c)

    def hindered(self, diameter_m: Values | None) -> Array:
        if self.crowded_h_w_m2k is not None:
            return array(self.crowded_h_w_m2k)
        at_m = FLAT_AS_PIPE_M if diameter_m is None else diameter_m
        return surface.condensation_coefficient(
            self.surface_c, self.ambient_c, at_m, self.emissivity
        )

    def h(self, diameter_m: Values | None) -> Array:
        free = self.free(diameter_m)
        return array(np.minimum(free, self.hindered(diameter_m))) if self.crowded else free

    @property
    def notices(self) -> Iterator[Notice]:
        low, high = vdi2055.FILM_RANGE_C
        if self.rule == "calculated" and not low <= (self.surface_c + self.ambient_c) / 2 <= high:
            yield warning("film_out_of_range", low=low, high=high)

    def work(self, sheet: Sheet, at: str, diameter_m: float | None) -> None:
        """Adds the steps to h_a. The sheet has θ_a, D, and the surface's temperature θ_<at>."""
        theta, symbol = f"{{θ_{at}}}", "h_0" if self.crowded else "h_a"
        sheet.figures |= {
            "ε": given(self.emissivity),
            "T_a": terms.kelvin(self.ambient_c),
            f"T_{at}": terms.kelvin(self.surface_c),
        }
        free, difference = float(self.free(diameter_m)), f"|{{θ_a}} − {theta}|"
        if self.rule == "calculated":
            convection = f"1.74·{difference}^[1/3]"
            if diameter_m is not None:
                volume = diameter_m**3 * abs(self.ambient_c - self.surface_c)
                lying = f"1.22·({difference}/{{D}})^[0.25]"
                if volume > vdi2055.LAMINAR_PIPE_M3K:
                    lying = f"1.21·{difference}^[1/3]"
                convection = f"min({lying}; {convection})"
            radiation = f"4·{{ε}}·5.67·10^[−8]·(({{T_a}} + {{T_{at}}})/2)^[3]"
            clause, equation = say("formula", number="13, 14"), f"{convection} + {radiation}"
            sheet.work("h_condensation", clause, f"{symbol} = {equation}", found(free), W_M2K)
        else:
            note = say(f"elastomer.{self.rule}")
            sheet.work("h_condensation", say("elastomer.source"), symbol, given(free), W_M2K, note)
        if not self.crowded:
            return
        hindered, title = float(self.hindered(diameter_m)), "elastomer.crowded"
        if self.crowded_h_w_m2k is None:
            across = f"{FLAT_AS_PIPE_M:g}" if diameter_m is None else "{D}"
            radiation = terms.radiation("{ε}", f"{{T_{at}}}")
            equation = f"h_e = 0.75·1.5·({difference}/{across})^[0.25] + {radiation}"
            sheet.work(title, say("elastomer.hindered"), equation, found(hindered), W_M2K)
        else:
            sheet.work(title, None, "h_e", given(hindered), W_M2K, say("elastomer.assumed"))
        lower = found(min(free, hindered))
        sheet.work("elastomer.lower", None, "h_a = min({h_0}; {h_e})", lower, W_M2K)
