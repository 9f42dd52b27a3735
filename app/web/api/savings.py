"""POST /api/v1/savings: what one build-up saves against another."""

from fastapi import APIRouter
from pydantic import BaseModel, Field

from app.audit.savings import SavingsCase, savings
from app.sizing.section.summary import NoticeSummary, summarise_notices
from app.web.choices import current_catalog
from app.web.visit import CurrentVisit

router = APIRouter()


class SavingsResponse(BaseModel):
    """A saving is positive where less heat leaves a warm medium or enters a cold one."""

    saving_kwh_per_year: float
    saving_per_year: float
    payback_years: float | None = Field(description="Null without a saving or an investment.")
    before_w: float
    after_w: float
    before_notices: list[NoticeSummary]
    after_notices: list[NoticeSummary]


@router.post("/savings", summary="Savings and payback of an insulation measure")
def calculate(visit: CurrentVisit, body: SavingsCase) -> SavingsResponse:
    result = savings(body, current_catalog(visit))
    return SavingsResponse(
        saving_kwh_per_year=round(result.saving.kwh, 3),
        saving_per_year=round(result.saving.money or 0, 2),
        payback_years=None if result.payback_years is None else round(result.payback_years, 4),
        before_w=round(result.before_w, 3),
        after_w=round(result.after_w, 3),
        before_notices=summarise_notices(result.before.notices),
        after_notices=summarise_notices(result.after.notices),
    )
