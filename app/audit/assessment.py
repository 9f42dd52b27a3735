"""From a survey to losses, savings and a ranking. An unfinished survey raises nothing."""

from app.audit.model import Survey, Surveyed
from app.audit.results import Assessment, ComponentResult, MeasureResult, Totals, Yearly


def assess_component(survey: Survey, surveyed: Surveyed) -> ComponentResult:
    measures = tuple(MeasureResult(surveyed.component, measure) for measure in surveyed.measures)
    return ComponentResult(surveyed, measures=measures)


def assess(survey: Survey) -> Assessment:
    components = tuple(assess_component(survey, surveyed) for surveyed in survey.components)
    nothing = Yearly(0, None, None, None)
    return Assessment(survey, components, (), (), Totals(nothing, nothing, None, None))
