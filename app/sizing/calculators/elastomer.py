"""Condensation by Störkmann's exact heat balance."""

from pydantic import Field

from app.catalog.catalog import Catalog, builtin_catalog, pick
from app.catalog.entries import (
    AmbientC,
    Conductivity,
    DiameterMm,
    Emissivity,
    Material,
    MediumC,
    RhPercent,
)
from app.sizing.calculators.calculator import OWN, Calculator, Group, Shelf
from app.sizing.calculators.elastomer_report import report
from app.sizing.calculators.report import Report
from app.sizing.methods.elastomer.surface import Rule
from app.sizing.methods.elastomer.thickness import ElastomerCase
from app.sizing.methods.heat.case import Geometry
from app.sizing.model import CrowdedH, ScrewDepthMm
from app.text.fields import Input, Line
from app.text.problems import InputError

_EMISSIVITY = {"painted": 0.9, "galvanised": 0.25, "aluminium": 0.05}
"""For a crowded run: the catalogue's values for foam and for the bright metals."""


class ElastomerInput(Input):
    medium_c: MediumC
    ambient_c: AmbientC
    rh_percent: RhPercent
    round_dew_point: bool = False
    geometry: Geometry = "pipe"
    outer_diameter_mm: DiameterMm | None = None
    material: Line = Field("fef", description='A catalogue key, or "own".')
    conductivity_w_mk: float | None = Field(None, ge=0.005, le=0.5)
    tolerance_mm: float = Field(0, ge=0, le=10, description='Of an "own" product.')
    surface_rule: Rule = "painted"
    emissivity: Emissivity | None = Field(None, description="For a calculated coefficient.")
    screw_depth_mm: ScrewDepthMm = 0
    crowded: bool = False
    crowded_h_w_m2k: CrowdedH | None = None


def _required(value: float | None, field: str) -> float:
    if value is None:
        raise InputError("required", field)
    return value


def _material(inputs: ElastomerInput, catalog: Catalog) -> Material:
    if inputs.material != OWN:
        return pick(catalog.materials, inputs.material, "material")
    curve = Conductivity(lambda_0_w_mk=_required(inputs.conductivity_w_mk, "conductivity_w_mk"))
    own = {"conductivity": curve, "tolerance_mm": inputs.tolerance_mm}
    return builtin_catalog().materials["fef"].model_copy(update=own)


def run(inputs: ElastomerInput, catalog: Catalog) -> Report:
    is_pipe, rule = inputs.geometry == "pipe", inputs.surface_rule
    case = ElastomerCase(
        inputs.medium_c,
        inputs.ambient_c,
        inputs.rh_percent,
        _required(inputs.outer_diameter_mm, "outer_diameter_mm") if is_pipe else None,
        _material(inputs, catalog),
        rule,
        _EMISSIVITY.get(rule) or _required(inputs.emissivity, "emissivity"),
        inputs.crowded,
        inputs.crowded_h_w_m2k,
        inputs.screw_depth_mm,
        inputs.round_dew_point,
    )
    return report(case)


CALCULATOR = Calculator(
    key="elastomer",
    order=30,
    model=ElastomerInput,
    run=run,
    example={
        "medium_c": 6,
        "ambient_c": 22,
        "rh_percent": 85,
        "round_dew_point": True,
        "outer_diameter_mm": 33.7,
        "material": OWN,
        "conductivity_w_mk": 0.0375,
        "tolerance_mm": 1.5,
        "emissivity": 0.9,
    },
    groups=(
        Group(
            "elastomer.group.climate", ("medium_c", "ambient_c", "rh_percent", "round_dew_point")
        ),
        Group(
            "elastomer.group.object",
            ("geometry", "outer_diameter_mm", "material", "conductivity_w_mk", "tolerance_mm"),
        ),
        Group(
            "elastomer.group.surface",
            ("surface_rule", "emissivity", "screw_depth_mm", "crowded", "crowded_h_w_m2k"),
        ),
    ),
    when={
        "outer_diameter_mm": {"geometry": ("pipe",)},
        "conductivity_w_mk": {"material": (OWN,)},
        "tolerance_mm": {"material": (OWN,)},
        "emissivity": {"surface_rule": ("calculated",)},
        "crowded_h_w_m2k": {"crowded": ("true",)},
    },
    shelves={"material": Shelf("materials", (OWN,))},
)
