"""A section's inputs as the figures of its worked steps."""

from app.sizing.common.step import Figure, apart, given
from app.sizing.common.terms import conductivity_figures, kelvin
from app.sizing.section.step1_basis import Basis


def dew_point(basis: Basis) -> Figure:
    return apart(basis.dew_point_c, basis.section.ambient_c)


def pipe_figures(basis: Basis, diameter_mm: float, thickness_mm: float) -> dict[str, Figure]:
    return conductivity_figures(basis.material.conductivity_for(thickness_mm)) | {
        "θ_a": given(basis.section.ambient_c),
        "T_a": kelvin(basis.section.ambient_c),
        "θ_i": given(basis.section.medium_c),
        "λ_z": given(basis.support.surcharge_w_mk),
        "d": given(diameter_mm / 1000),
        "s": given(thickness_mm / 1000),
        "D": given((diameter_mm + 2 * thickness_mm) / 1000),
    }
