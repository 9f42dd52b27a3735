"""What the calculators of a legal minimum and of an equivalent thickness share."""

from collections.abc import Iterator
from typing import Annotated

from pydantic import Field

from app.catalog.catalog import Catalog, builtin_catalog, pick
from app.catalog.entries import Conductivity, Material, Name
from app.sizing.calculators.calculator import OWN
from app.sizing.calculators.heat.fields import needed
from app.sizing.calculators.report import BuildUp, Output, Stratum
from app.sizing.common.notices import Notice, warning
from app.sizing.methods.legal.equivalent import THICKEST_MM, Equivalence
from app.text.words import Message

InsulantWMk = Annotated[float, Field(ge=0.005, le=0.5)]


def material_of(key: str, conductivity_w_mk: float | None, catalog: Catalog) -> Material:
    """An own material has one conductivity and no sizes."""
    if key != OWN:
        return pick(catalog.materials, key, "material")
    curve = Conductivity(lambda_0_w_mk=needed(conductivity_w_mk, "conductivity_w_mk"))
    own = {"name": Name(de="–"), "conductivity": curve, "sizes_mm": (), "mu": None}
    return builtin_catalog().materials["pir"].model_copy(update=own)


def thicknesses(equal: Equivalence) -> tuple[Output, Output]:
    """The size sold leads, if there is one."""
    exact, sold = (
        Output("exact_mm", equal.shown_mm, "mm", 1),
        Output("sold_mm", equal.sold_mm, "mm"),
    )
    return (sold, exact) if equal.sold_mm else (exact, sold)


def outcome(equal: Equivalence) -> Message:
    if not equal.shown_mm:
        return Message("worked.equal.beyond" if equal.shown_mm is None else "worked.equal.bare")
    values = {"exact": equal.shown_mm, "conductivity": equal.conductivity_w_mk}
    return Message("equal.outcome", values)


def shortfall(equal: Equivalence) -> Iterator[Notice]:
    if equal.exact_mm is None:
        yield warning("equivalent_beyond", most=THICKEST_MM)
    elif equal.material.sizes_mm and equal.sold_mm is None:
        yield warning("equivalent_not_sold", thickest=equal.material.sizes_mm[-1])


def build_up(equal: Equivalence) -> BuildUp:
    strata, inner_mm = [], equal.outer_diameter_mm
    if equal.wall:
        strata.append(Stratum(Message("frost.wall"), equal.wall.thickness_mm, "wall"))
        inner_mm -= 2 * equal.wall.thickness_mm
    if thickness_mm := equal.sold_mm or equal.shown_mm:
        named = Message("choice.plain", {"name": equal.material.name})
        label = named if equal.material.sizes_mm else Message("drawing.layer.insulation")
        strata.append(Stratum(label, thickness_mm))
    return BuildUp(inner_mm, tuple(strata))
