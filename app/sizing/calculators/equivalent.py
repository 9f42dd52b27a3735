"""The thickness of another conductivity that passes the same heat flow."""

from pydantic import Field

from app.catalog.catalog import Catalog
from app.catalog.entries import DiameterMm, MediumC, ThicknessMm
from app.physics.pipe import EQUIVALENCE_H_W_M2K
from app.sizing.calculators import legal_report as equivalent_report
from app.sizing.calculators.calculator import OWN, Calculator, Group, Shelf
from app.sizing.calculators.heat.fields import needed
from app.sizing.calculators.legal_report import InsulantWMk
from app.sizing.calculators.report import Column, Listing, Output, Report
from app.sizing.common.notices import info
from app.sizing.common.step import Sheet, say
from app.sizing.common.terms import W_MK
from app.sizing.methods.heat.case import PipeWallMm
from app.sizing.methods.legal.equivalent import Equivalence, Wall
from app.text.fields import Input, Line
from app.text.problems import InputError
from app.text.words import Message


class EquivalentInput(Input):
    outer_diameter_mm: DiameterMm
    reference_mm: ThicknessMm
    reference_w_mk: InsulantWMk
    material: Line = Field(OWN, description='A catalogue key, or "own".')
    conductivity_w_mk: InsulantWMk | None = None
    reference_mean_c: MediumC | None = Field(None, description="For a catalogue material.")
    plastic_pipe: bool = False
    pipe_wall_mm: PipeWallMm | None = None
    object_wall_w_mk: float | None = Field(None, ge=0.1, le=500)
    h_w_m2k: float = Field(EQUIVALENCE_H_W_M2K, ge=2, le=100)


def _wall(inputs: EquivalentInput) -> Wall | None:
    if not inputs.plastic_pipe:
        return None
    wall_mm = needed(inputs.pipe_wall_mm, "pipe_wall_mm")
    if 3 * wall_mm > inputs.outer_diameter_mm:
        raise InputError("equivalent_wall", "pipe_wall_mm")
    return Wall(wall_mm, needed(inputs.object_wall_w_mk, "object_wall_w_mk"))


def _sizes(equal: Equivalence) -> Listing:
    sizes = equal.material.sizes_mm
    rows = [(mm, 1 / equal.resistance_mk_w(mm), equal.suffices(mm)) for mm in sizes]
    columns = Column("thickness_mm", "mm"), Column("k_w_mk", W_MK, 4), Column("is_enough")
    marked = sizes.index(equal.sold_mm) if equal.sold_mm else None
    return Listing("equivalent_sizes", columns, rows, marked)


def run(inputs: EquivalentInput, catalog: Catalog) -> Report:
    material = equivalent_report.material_of(inputs.material, inputs.conductivity_w_mk, catalog)
    is_own = inputs.material == OWN
    equal = Equivalence(
        inputs.outer_diameter_mm,
        inputs.reference_mm,
        inputs.reference_w_mk,
        material,
        0 if is_own else needed(inputs.reference_mean_c, "reference_mean_c"),
        inputs.h_w_m2k,
        _wall(inputs),
    )
    sheet = Sheet(say("equal.part"))
    equal.work(sheet)
    values = {
        "thickness": inputs.reference_mm,
        "conductivity": inputs.reference_w_mk,
        "outcome": equivalent_report.outcome(equal),
    }
    return Report(
        outputs=(
            *equivalent_report.thicknesses(equal),
            Output("k_w_mk", 1 / equal.reference_mk_w, W_MK, 4),
            Output("conductivity_w_mk", equal.conductivity_w_mk, W_MK, 4),
        ),
        verdict=Message("equal.verdict", values),
        steps=tuple(sheet.steps),
        notices=(*equivalent_report.shortfall(equal), *equal.notices(), info("equivalent_only")),
        build_up=equivalent_report.build_up(equal),
        listings=() if is_own else (_sizes(equal),),
    )


_PLASTIC = {"plastic_pipe": ("true",)}

CALCULATOR = Calculator(
    key="equivalent",
    order=75,
    model=EquivalentInput,
    run=run,
    example={
        "outer_diameter_mm": 33.7,
        "reference_mm": 30,
        "reference_w_mk": 0.035,
        "conductivity_w_mk": 0.04,
        "reference_mean_c": 40,
    },
    groups=(
        Group(
            "equivalent.reference",
            ("outer_diameter_mm", "reference_mm", "reference_w_mk", "h_w_m2k"),
        ),
        Group("legal.group.material", ("material", "conductivity_w_mk", "reference_mean_c")),
        Group("frost.wall", ("plastic_pipe", "pipe_wall_mm", "object_wall_w_mk")),
    ),
    when={
        "conductivity_w_mk": {"material": (OWN,)},
        "pipe_wall_mm": _PLASTIC,
        "object_wall_w_mk": _PLASTIC,
    },
    shelves={"material": Shelf("materials", (OWN,))},
    topic="equivalent",
)
