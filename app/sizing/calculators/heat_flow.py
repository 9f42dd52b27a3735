"""Heat flow by VDI 2055 through a pipe or wall, bare or in up to four layers."""

from app.catalog.catalog import Catalog
from app.sizing.calculators.calculator import Calculator
from app.sizing.calculators.heat import fields as heat_fields
from app.sizing.calculators.heat import layer_fields as heat_layer_fields
from app.sizing.calculators.heat import report as heat_report
from app.sizing.calculators.report import Report
from app.sizing.methods.heat.flow import heat_flow
from app.sizing.methods.heat.worked import heat_flow_steps
from app.text.words import Message


class HeatFlowInput(heat_layer_fields.LayerFields, heat_fields.CaseFields):
    pass


def run(fields: HeatFlowInput, catalog: Catalog) -> Report:
    case = heat_fields.case_of(fields, heat_layer_fields.layers_of(fields))
    with heat_fields.renaming(heat_layer_fields.LAYER_PATHS):
        result = heat_flow(case, catalog)
    direction = "loss" if result.flow > 0 else "gain" if result.flow < 0 else "none"
    difference_k = abs(case.medium_c - case.ambient_c)
    return Report(
        outputs=tuple(heat_report.heat_outputs(result)),
        verdict=Message(f"heat.verdict.{direction}", {"difference": difference_k}),
        steps=heat_flow_steps(result),
        notices=result.notices,
        build_up=heat_report.build_up(result),
        plots=heat_report.profile_plots(result),
        listings=heat_report.layer_listings(result),
    )


CALCULATOR = Calculator(
    key="heat_flow",
    topic="plant",
    order=10,
    model=HeatFlowInput,
    run=run,
    example={
        "outer_diameter_mm": 60.3,
        "medium_c": 6,
        "ambient_c": 24,
        "rh_percent": 65,
        "layer1_material": "pir",
        "layer1_mm": 40,
        "emissivity": 0.9,
    },
    groups=(
        heat_fields.OBJECT_GROUP,
        *heat_layer_fields.LAYER_GROUPS,
        heat_fields.SURFACE_GROUP,
        *heat_fields.DETAIL_GROUPS,
    ),
    when=heat_fields.CASE_WHEN | heat_layer_fields.LAYER_WHEN,
    shelves=heat_layer_fields.LAYER_SHELVES,
)
