"""POST /api/v1/calculators/<key>: each calculator, with the fields of its form."""

from collections.abc import Callable
from typing import Annotated, Any

from fastapi import APIRouter, Body
from pydantic import BaseModel, Field

from app.sizing.calculators import calculators
from app.sizing.calculators.calculator import Calculator
from app.sizing.section.summary import NoticeSummary, summarise_notices
from app.text.words import words
from app.web.choices import current_catalog
from app.web.visit import CurrentVisit

router = APIRouter(prefix="/calculators")

Cell = bool | float | str | None


class CalculatorResponse(BaseModel):
    results: dict[str, float | None] = Field(description="Each name ends in its unit.")
    verdict: str = Field(description="One sentence, in English.")
    tables: dict[str, list[dict[str, Cell]]]
    notices: list[NoticeSummary]


def _cell(value: Any) -> Cell:
    return value if isinstance(value, bool | int | float | None) else words("en").value(value)


def _endpoint(calculator: Calculator[Any]) -> Callable[..., CalculatorResponse]:
    def calculate(visit: CurrentVisit, body: Any) -> CalculatorResponse:
        report = calculator.run(body, current_catalog(visit))
        return CalculatorResponse(
            results={output.name: output.value for output in report.outputs},
            verdict=words("en").value(report.verdict),
            tables={
                listing.name: [
                    {
                        column.name: _cell(value)
                        for column, value in zip(listing.columns, row, strict=True)
                    }
                    for row in listing.rows
                ]
                for listing in report.listings
            },
            notices=summarise_notices(report.notices),
        )

    body = Body(examples=[dict(calculator.example)])
    calculate.__annotations__["body"] = Annotated[calculator.model, body]
    return calculate


for _key, _calculator in calculators().items():
    router.add_api_route(
        f"/{_key}",
        _endpoint(_calculator),
        methods=["POST"],
        summary=words("en")(f"calculator.{_key}"),
    )
