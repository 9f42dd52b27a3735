"""The worked steps of an assessment as the report's appendix prints them."""

import math
from collections.abc import Iterator
from dataclasses import replace

from app.audit.model import Audit
from app.audit.results import ComponentResult, MeasureResult
from app.audit.worked import factors
from app.sizing.common.step import Sheet, WorkedStep, found, given, say
from app.sizing.methods.heat.worked import formula

_PER_YEAR = "{currency}/a"


def _series(ratio: str, level: bool) -> str:
    """A geometric series of n terms. Its closed form is 0/0 where the terms are level."""
    return "{n}" if level else f"(1 − ({ratio})^[{{n}}])/(1 − {ratio})"


def factor_steps(audit: Audit) -> list[WorkedStep]:
    """The escalation factor, which is the same for every variant."""
    rise, interest = 1 + audit.escalation_percent / 100, 1 + audit.interest_percent / 100
    figures = {"n": given(audit.service_life_years), "v_E": given(rise), "v_z": given(interest)}
    sheet = Sheet(say("audit.common"), figures)
    rising = _series("{v_E}/{v_z}", math.isclose(rise, interest))
    level = _series("1/{v_z}", math.isclose(interest, 1))
    equation = f"f = ({rising})/({level})"
    sheet.work("assess.rising", formula(38), equation, found(factors(audit)[0]), "", say("rates"))
    return sheet.steps


def component_steps(result: ComponentResult, audit: Audit) -> list[WorkedStep]:
    """Today's loss, on to the total cost of doing nothing."""
    money = result.today.yearly.money if result.today else None
    sheet = Sheet(say("assess.today"), {"f": found(factors(audit)[0]), "K_0": found(money or 0)})
    if result.total_cost_per_year is not None:
        total = found(result.total_cost_per_year)
        sheet.work("audit.nothing", formula(38), "K_ges = {f}·{K_0}", total, _PER_YEAR)
    return [*result.steps, *sheet.steps]


def variant_steps(component: ComponentResult, result: MeasureResult) -> Iterator[WorkedStep]:
    """Only the variant that counts shows its heat flow, or each would fill a page."""
    before, after = component.today, result.after
    if before is None or after is None:
        return
    for step in result.steps:
        if step.symbol == "K" and before.watts:
            figures = {
                "K_0": found(before.yearly.money or 0),
                "Φ": found(after.watts),
                "Φ_0": found(before.watts),
            }
            yield replace(step, expression="{K_0}·{Φ}/{Φ_0}", figures=figures)
        elif result is component.counted or step.part == say("assess.economy"):
            yield step
