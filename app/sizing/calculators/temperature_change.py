"""The temperature change along a flowing pipe or duct, and in a resting pipe or vessel."""

from collections.abc import Iterator

from app.catalog.catalog import Catalog
from app.sizing.calculators.calculator import Calculator, Group
from app.sizing.calculators.heat import fields as heat_fields
from app.sizing.calculators.heat import layer_fields as heat_layer_fields
from app.sizing.calculators.heat import medium_fields
from app.sizing.calculators.heat import report as heat_report
from app.sizing.calculators.report import Column, Curve, Listing, Output, Plot, Report
from app.sizing.common.step import say
from app.sizing.common.terms import CELSIUS
from app.sizing.methods.heat import temperature_change as change
from app.sizing.methods.heat.flow import heat_flow
from app.sizing.methods.heat.worked import heat_flow_steps
from app.sizing.methods.heat.worked_change import change_steps
from app.text.words import Message

_PLOT_POINTS, _ROWS = 60, 10
_SPANS = {"h": "elapsed_hours", "m": "travelled_m", "m²": "passed_m2"}


class TemperatureChangeInput(
    medium_fields.MediumFields, heat_layer_fields.LayerFields, heat_fields.CaseFields
):
    pass


def _points(course: change.Course, count: int) -> list[tuple[float, float]]:
    shares = (index / count for index in range(count + 1))
    return [(share * course.passage.span, course.temperature_c(share)) for share in shares]


def _plot(course: change.Course, unit: str) -> Plot:
    """The air is drawn only where it leaves room to see the change."""
    case, points = course.case, _points(course, _PLOT_POINTS)
    curves = [Curve(Message("drawing.layer.medium"), points)]
    if 4 * course.change_k >= abs(case.medium_c - case.ambient_c):
        level = [(0, case.ambient_c), (course.passage.span, case.ambient_c)]
        curves.append(Curve(Message("heat.plot.air"), level))
    frozen = course.freezes_at
    return Plot(
        Message("heat.plot.course"),
        Message(f"heat.plot.{_SPANS[unit]}"),
        Message("heat.plot.celsius"),
        tuple(curves),
        bands=() if frozen is None else ((Message("heat.plot.ice"), frozen, course.passage.span),),
    )


def _outputs(course: change.Course) -> Iterator[Output]:
    yield Output("medium_end_c", course.temperature_c(), CELSIUS, 2)
    yield Output("medium_change_k", course.change_k, "K", 2)
    kj = course.passage.capacity * course.change_k
    if course.passage.hours:
        yield Output("exchanged_kwh", kj / 3600, "kWh", 2)
    else:
        yield Output("exchanged_w", kj / 3.6, "W", 0)


def run(fields: TemperatureChangeInput, catalog: Catalog) -> Report:
    case = heat_fields.case_of(fields, heat_layer_fields.layers_of(fields))
    passage = medium_fields.passage_of(fields, case.geometry)
    with heat_fields.renaming(heat_layer_fields.LAYER_PATHS):
        start, course = heat_flow(case, catalog), change.course(case, passage, catalog)
    unit = change.span_unit(case, passage)
    direction = "cools" if start.flow > 0 else "warms" if start.flow < 0 else "stays"
    if course.freezes_at is not None:
        direction = "freezes"
    values = {"change": course.change_k, "start": case.medium_c, "span": passage.span, "unit": unit}
    columns = (Column(_SPANS[unit], unit), Column("medium_now_c", CELSIUS, 2))
    return Report(
        outputs=tuple(_outputs(course)),
        verdict=Message(f"heat.verdict.{direction}", values),
        steps=heat_flow_steps(start, say("heat.start_part")) + change_steps(course),
        notices=tuple(course.notices(catalog)),
        build_up=heat_report.build_up(start),
        plots=(_plot(course, unit),),
        listings=(Listing("medium_course", columns, _points(course, _ROWS)),),
    )


CALCULATOR = Calculator(
    key="temperature_change",
    topic="plant",
    order=60,
    model=TemperatureChangeInput,
    run=run,
    example={
        "outer_diameter_mm": 33.7,
        "medium_c": 6,
        "ambient_c": 28,
        "run_length_m": 150,
        "throughput_kg_h": 400,
        "layer1_material": "pir",
        "layer1_mm": 30,
        "emissivity": 0.9,
    },
    groups=(
        heat_fields.OBJECT_GROUP,
        Group("heat.group.medium", tuple(medium_fields.MediumFields.model_fields)),
        *heat_layer_fields.LAYER_GROUPS,
        heat_fields.SURFACE_GROUP,
        *heat_fields.DETAIL_GROUPS,
    ),
    when=heat_fields.CASE_WHEN | heat_layer_fields.LAYER_WHEN | medium_fields.MEDIUM_WHEN,
    shelves=heat_layer_fields.LAYER_SHELVES,
    units=medium_fields.MEDIUM_UNITS,
)
