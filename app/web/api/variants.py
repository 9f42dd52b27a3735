"""POST /api/v1/variants: the same pipes in every sensible build-up."""

from fastapi import APIRouter
from pydantic import BaseModel, Field

from app.sizing.model import EnergyRule
from app.sizing.section.steps import size_section
from app.sizing.section.summary import PipeSummary, summarise
from app.sizing.section.variant_ranking import rank
from app.sizing.section.variants import size_variants
from app.text.problems import InputError
from app.web.api.size import SizeRequest, sized_request
from app.web.visit import CurrentVisit

router = APIRouter()

MOST_PIPES = 200
"""The answer repeats each pipe for some hundred variants."""


class VariantSummary(BaseModel):
    material: str
    barrier: str
    jacket: str
    energy_rule: EnergyRule
    marks: list[str] = Field(description="Any of slimmest and frugal.")
    beaten: bool = Field(description="Another is better, or a pipe has no thickness.")
    pipes: list[PipeSummary]


class VariantsResponse(BaseModel):
    variants: list[VariantSummary] = Field(description="The build-up asked for comes first.")


@router.post("/variants", summary="Size the same pipes in every sensible build-up")
def variants(visit: CurrentVisit, body: SizeRequest) -> VariantsResponse:
    if len(body.pipes) > MOST_PIPES:
        raise InputError("variants_too_many_pipes", "pipes", most=MOST_PIPES)
    asked = sized_request(visit, body)
    if "energy_rule" not in body.model_fields_set:
        section, basis = asked.section.model_copy(update={"energy_rule": None}), asked.basis
        pipes = (one.pipe for one in asked.pipes)
        asked = size_section(section, pipes, basis.catalog, basis.altitude_m, country=basis.country)
    found = size_variants(asked, remedies=True)
    ranking = rank(found)
    rows = {variant: row for row in ranking.rows for variant in row.variants}
    return VariantsResponse(
        variants=[
            VariantSummary(
                **one.build_up._asdict(),
                energy_rule=one.basis.energy_rule,
                marks=ranking.marks(rows[one]),
                beaten=rows[one] not in ranking.leading,
                pipes=[summarise(one.sized, pipe) for pipe in one.sized.pipes],
            )
            for one in found
        ]
    )
