"""A pipe's result as plain data, for the JSON API and the command line."""

from collections.abc import Iterable
from typing import Annotated, Literal

from pydantic import BaseModel, Field, WithJsonSchema

from app.sizing.common.notices import Level, Notice
from app.sizing.model import EnergyRule, ProtectionMethod
from app.sizing.section.floors.chosen import REQUIREMENTS
from app.sizing.section.floors.floor import FloorKind
from app.sizing.section.pipe_results import STEP_GOVERNORS, Governor, SizedPipe
from app.sizing.section.results import SizedSection
from app.text.words import words

_KINDS = [kind.kind for kind in REQUIREMENTS]
_FloorKind = Annotated[FloorKind, WithJsonSchema({"enum": _KINDS})]
_Governor = Annotated[
    Governor, WithJsonSchema({"enum": [*STEP_GOVERNORS, *_KINDS], "type": "string"})
]


class NoticeSummary(BaseModel):
    code: str
    level: Level
    message: str = Field(description="In English.")


class PipeSummary(BaseModel):
    """A step that does not apply, or that no thickness meets, is null."""

    outer_diameter_mm: float
    protection_mm: float | None = Field(description="Step 2: the floor.")
    protection_source: Literal["printed", "calculated"]
    protection_method: ProtectionMethod = Field(description="Step 2: the guide's or Störkmann's.")
    floors_mm: dict[_FloorKind, float | None] = Field(description="The further floors asked for.")
    cold_protection_mm: float | None = Field(description="Step 3.")
    economic_mm: float | None = Field(description="Step 4, where it is adopted.")
    thickness_mm: float | None
    governed_by: _Governor | None
    heat_gain_w_m: float | None = Field(description="Positive towards the medium.")
    surface_c: float | None
    moisture_gain_percent: float | None = Field(description="Vol.-% over the moisture period.")
    moisture_limit_years: float | None = Field(
        None, description="Until the moisture limit at this thickness; null if never."
    )
    moisture_criterion: dict[str, float] = Field(
        default_factory=dict, description="What step 2 proves: limit_percent within years."
    )
    energy_rule: EnergyRule = Field("guide", description="That of step 3.")
    legal_rule: str | None = Field(None, description="The legal minimum in force.")
    energy_kwh_per_m: float | None = Field(
        None, description="Gained or lost a year, in the mean air."
    )
    energy_is_upper_bound: bool = Field(False, description="No mean air temperature was given.")
    layers_mm: list[float] = Field(default_factory=list, description="The inner one first.")
    wet_hours: int | None = Field(None, description="Under a climate year, at this thickness.")
    finished_diameter_mm: int | None
    notices: list[NoticeSummary]


def summarise_notices(notices: Iterable[Notice]) -> list[NoticeSummary]:
    t = words("en")
    return [NoticeSummary(code=n.code, level=n.level, message=t.value(n.message)) for n in notices]


def summarise(section: SizedSection, pipe: SizedPipe) -> PipeSummary:
    sizing, chosen = pipe.sizing, pipe.chosen
    basis, inputs = section.basis, section.section
    years = pipe.moisture_limit_years(inputs)
    return PipeSummary(
        outer_diameter_mm=pipe.outer_diameter_mm,
        protection_mm=sizing.protection_mm,
        protection_source=sizing.protection_source,
        protection_method=section.method,
        floors_mm={floor.kind: floor.thickness_mm for floor in sizing.floors},
        cold_protection_mm=sizing.cold_protection_mm,
        economic_mm=sizing.economic_mm,
        thickness_mm=pipe.thickness_mm,
        governed_by=pipe.governed_by,
        heat_gain_w_m=round(chosen.heat_gain_w_m, 2) if chosen else None,
        surface_c=round(chosen.surface_c, 2) if chosen else None,
        moisture_gain_percent=round(chosen.moisture_gain_percent, 3) if chosen else None,
        moisture_limit_years=years and round(years, 2),
        moisture_criterion={
            "limit_percent": inputs.moisture_limit_percent,
            "years": inputs.moisture_years,
        },
        energy_rule=basis.energy_rule,
        legal_rule=basis.legal_rule,
        energy_kwh_per_m=round(abs(chosen.energy_kwh_m), 2) if chosen else None,
        energy_is_upper_bound=basis.energy_is_upper_bound,
        layers_mm=list(basis.material.layers_mm(chosen.thickness_mm)) if chosen else [],
        wet_hours=round(chosen.wet_hours) if chosen and chosen.wet_hours is not None else None,
        finished_diameter_mm=pipe.finished_diameter_mm,
        notices=summarise_notices((*section.notices, *pipe.notices)),
    )
